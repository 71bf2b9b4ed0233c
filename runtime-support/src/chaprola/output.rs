//! PRINT and DEBUG.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use super::format::{self, Format};
use super::{Field, Machine, user};
use crate::host::{LastWords, Resource, Tracked, files};
use crate::{Fault, Host, Result, Stop};

/// Where PRINT 2 stores the operator's line.
const REPLY: Field = user(1, 80);
const BUFFER_BYTES: usize = 64 << 10;

#[derive(Debug, Default)]
pub(super) struct Output {
    pub print_file: Option<Tracked<TextFile>>,
    pub debug_file: Option<Tracked<TextFile>>,
    pub held: Option<Tracked<HeldLines>>,
    is_debugging: bool,
}

impl Output {
    pub(super) fn flush(&mut self) -> Result<()> {
        for file in self.print_file.iter().chain(&self.debug_file) {
            file.lock().flush()?;
        }
        Ok(())
    }
}

/// While a form has the console, the lines that wait for it.
#[derive(Debug, Default)]
pub(super) struct HeldLines(pub Vec<u8>);

impl Resource for HeldLines {
    fn close(&mut self, last_words: &mut LastWords) {
        last_words.output.append(&mut self.0);
    }
}

#[derive(Debug)]
pub(super) struct TextFile {
    name: String,
    writer: BufWriter<File>,
}

impl Resource for TextFile {
    fn save(&mut self) {
        // What could not be written is kept, so the next flush meets the failure again.
        let _ = self.flush();
    }

    fn close(&mut self, last_words: &mut LastWords) {
        if let Err(Stop::Fault(fault)) = self.flush() {
            last_words.errors.push(fault.to_string());
        }
    }
}

impl TextFile {
    pub(super) fn create(host: &Host, name: &str) -> Result<Tracked<Self>> {
        let path = host.path(name);
        let file = files::create(&path).map_err(|error| unwritable(name, &error))?;
        let writer = BufWriter::with_capacity(BUFFER_BYTES, file);
        let file = host.track(Self { name: name.to_owned(), writer });
        if !files::is_regular(&path) {
            file.allow_stalling();
        }
        Ok(file)
    }

    fn flush(&mut self) -> Result<()> {
        self.writer.flush().map_err(|error| unwritable(&self.name, &error))
    }

    fn write_line(&mut self, line: &[u8]) -> Result<()> {
        let written = self.writer.write_all(line).and_then(|()| self.writer.write_all(b"\n"));
        written.map_err(|error| unwritable(&self.name, &error))
    }
}

fn append_line(output: &mut Vec<u8>, line: &[u8]) {
    output.extend_from_slice(line);
    output.push(b'\n');
}

fn unwritable(name: &str, error: &io::Error) -> Stop {
    Fault::unplaced(format!("cannot write {name}: {error}")).into()
}

impl Machine {
    /// PRINT 0: writes a line to the print file, or to standard output if none is named.
    ///
    /// # Errors
    /// A fault if it cannot be written.
    pub fn print(&mut self, line: Field) -> Result<()> {
        let line = line.within([&self.primary, &self.secondary, &self.user, &self.system]);
        match (&mut self.output.print_file, &mut self.output.held) {
            (Some(file), _) => file.lock().write_line(line),
            (None, Some(held)) => {
                append_line(&mut held.lock().0, line);
                Ok(())
            }
            (None, None) => self.host.write_with(|output| append_line(output, line)),
        }
    }

    /// PRINT 1: shows a line on the console, and waits for the operator to end one.
    ///
    /// # Errors
    /// The end of input ends the run, as the break key did. Under the entry host it is a fault.
    #[track_caller]
    pub fn pause(&mut self, prompt: Field) -> Result<()> {
        self.converse(prompt).map(drop)
    }

    /// PRINT 2: as [`pause`](Self::pause), and stores the reply at 5001, padded to 80 characters.
    ///
    /// # Errors
    /// As for [`pause`](Self::pause).
    #[track_caller]
    pub fn ask(&mut self, prompt: Field) -> Result<()> {
        let reply = self.converse(prompt)?;
        if reply.trim_ascii_end().len() > REPLY.range().len() {
            self.host.warn("PRINT 2 keeps only the first 80 characters of this reply");
        }
        self.set(REPLY, reply);
        Ok(())
    }

    #[track_caller]
    fn converse(&mut self, prompt: Field) -> Result<Vec<u8>> {
        if self.output.held.is_some() {
            return Err(Stop::fault("PRINT 1 and PRINT 2 are for the report host, not for a form"));
        }
        // The operator may be about to look at what has been printed.
        self.output.flush()?;
        self.host.write_with(|output| append_line(output, &self[prompt]))?;
        self.host.read_line()?.ok_or(Stop::Exit(0))
    }

    /// DEBUG ON and DEBUG OFF.
    pub fn set_debug(&mut self, is_on: bool) {
        self.output.is_debugging = is_on;
    }

    /// Notes in the debug file, while DEBUG is on, that a source line has set a register.
    ///
    /// # Errors
    /// A fault if the file cannot be written.
    pub fn trace(&mut self, line: u32, register: &str, value: f64) -> Result<()> {
        let Output { debug_file: Some(file), is_debugging: true, .. } = &mut self.output else {
            return Ok(());
        };
        let mut number = [0; 22];
        format::put(&mut number, value, Format::Exponent(14));
        let number = String::from_utf8_lossy(number.trim_ascii());
        file.lock().write_line(format!("{line:5} {register} = {number}").as_bytes())
    }
}
