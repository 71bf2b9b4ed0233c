//! Buffered output and line input, on the process's streams or in memory.

use std::io::{self, Cursor, IsTerminal, Write};

use super::Host;
use super::lines::Lines;
use crate::encoding::lenient_text;
use crate::{Fault, Result, Stop};

const BUFFER_BYTES: usize = 64 << 10;
/// What a shell reports for a process that a closed pipe ended.
const CLOSED_PIPE_STATUS: i32 = 141;

#[derive(Debug, Default)]
pub(super) struct Console {
    /// Output goes to the process's streams; otherwise it stays in `output` and `errors`.
    is_standard: bool,
    output_is_terminal: bool,
    supplied_input: Option<Cursor<Vec<u8>>>,
    lines: Lines,
    has_guessed_encoding: bool,
    output: Vec<u8>,
    errors: Vec<u8>,
}

impl Console {
    pub(super) fn standard() -> Self {
        let output_is_terminal = io::stdout().is_terminal();
        Self { is_standard: true, output_is_terminal, ..Self::default() }
    }

    pub(super) fn reads_process_input(&self) -> bool {
        self.is_standard && self.supplied_input.is_none()
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        if !self.is_standard || self.output.is_empty() {
            return Ok(());
        }
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(&self.output).and_then(|()| stdout.flush());
        self.output.clear();
        written.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Stop::Exit(CLOSED_PIPE_STATUS),
            _ => Fault::unplaced(format!("cannot write to standard output: {error}")).into(),
        })
    }

    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        match &mut self.supplied_input {
            Some(input) => self.lines.next(input),
            None if self.is_standard => self.lines.next(&mut io::stdin().lock()),
            None => Ok(None),
        }
    }
}

impl Host {
    /// Gives the program `input` in place of the keyboard.
    #[must_use]
    pub fn with_input(self, input: impl Into<Vec<u8>>) -> Self {
        self.machine().console.supplied_input = Some(Cursor::new(input.into()));
        self
    }

    /// What the program has printed, on a captured host.
    #[must_use]
    pub fn output(&self) -> Vec<u8> {
        self.machine().console.output.clone()
    }

    /// What the program has written to standard error, on a captured host.
    #[must_use]
    pub fn error_output(&self) -> Vec<u8> {
        self.machine().console.errors.clone()
    }

    /// Prints `bytes`.
    ///
    /// # Errors
    /// A closed pipe ends the run quietly; any other failure is a fault.
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.write_with(|output| output.extend_from_slice(bytes))
    }

    /// Prints whatever `append` adds to the buffer. `append` must not use the host.
    pub(crate) fn write_with(&self, append: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        let console = &mut self.machine().console;
        append(&mut console.output);
        if console.output_is_terminal || console.output.len() >= BUFFER_BYTES {
            console.flush()?;
        }
        Ok(())
    }

    /// Writes to standard error, after what was printed before.
    pub(crate) fn write_error(&self, bytes: &[u8]) {
        let mut machine = self.machine();
        if let Err(Stop::Fault(fault)) = machine.console.flush() {
            machine.late_fault.get_or_insert(fault);
        }
        if machine.console.is_standard {
            // There is nowhere left to report that standard error failed.
            let _ = io::stderr().write_all(bytes);
        } else {
            machine.console.errors.extend_from_slice(bytes);
        }
    }

    pub(crate) fn flush(&self) -> Result<()> {
        self.machine().console.flush()
    }

    /// Flushes the output and reads a line, without its line end. Gives `None` at the end of input.
    ///
    /// # Errors
    /// A fault if the input cannot be read.
    #[track_caller]
    pub fn read_line(&self) -> Result<Option<Vec<u8>>> {
        self.flush()?;
        let line = self.machine().console.read_line();
        match line {
            Ok(line) => Ok(line),
            Err(error) => Err(Stop::fault(format!("cannot read standard input: {error}"))),
        }
    }

    /// The same line as text, for the languages that count characters and not bytes.
    #[track_caller]
    pub(crate) fn read_text(&self) -> Result<Option<String>> {
        let line = match self.read_line()?.map(String::from_utf8).transpose() {
            Ok(text) => return Ok(text),
            Err(other) => lenient_text(other.as_bytes()),
        };
        if !std::mem::replace(&mut self.machine().console.has_guessed_encoding, true) {
            self.warn(&format!("the input is not UTF-8, so it is read as Windows-1252: {line:?}"));
        }
        Ok(Some(line))
    }

    /// Whether the console is the process's own, which a child process can share.
    pub(crate) fn is_standard(&self) -> bool {
        self.machine().console.is_standard
    }

    /// Whether a person is typing the input and watching the output.
    pub(crate) fn is_terminal(&self) -> bool {
        let console = &self.machine().console;
        console.output_is_terminal && console.supplied_input.is_none() && io::stdin().is_terminal()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guessed_encoding_is_warned_of_once() {
        let host = Host::captured().with_input(*b"caf\xE9\n\x805\n");
        let lines: Vec<_> = std::iter::from_fn(|| host.read_text().unwrap()).collect();
        assert_eq!(lines, ["café", "€5"]);
        let warning = "warning: the input is not UTF-8, so it is read as Windows-1252: \"café\"\n";
        assert_eq!(host.error_output(), warning.as_bytes());
    }
}
