//! Buffered output and line input, on the process's streams or in memory.

use std::io::{self, BufRead, Cursor, IsTerminal, Read, Write};

use super::Host;
use crate::{Fault, Result, Stop};

const BUFFER_BYTES: usize = 64 << 10;
/// Input with no line ends must not fill the memory.
const LONGEST_LINE: usize = 16 << 20;
/// What a shell reports for a process that a closed pipe ended.
const CLOSED_PIPE_STATUS: i32 = 141;

#[derive(Debug, Default)]
pub(super) struct Console {
    /// Output goes to the process's streams; otherwise it stays in `output` and `errors`.
    is_standard: bool,
    output_is_terminal: bool,
    supplied_input: Option<Cursor<Vec<u8>>>,
    has_read: bool,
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
        let mut line = Vec::new();
        let limit = LONGEST_LINE as u64;
        match &mut self.supplied_input {
            Some(input) => input.take(limit).read_until(b'\n', &mut line)?,
            None if self.is_standard => {
                io::stdin().lock().take(limit).read_until(b'\n', &mut line)?
            }
            None => 0,
        };
        if line.len() == LONGEST_LINE {
            return Err(io::Error::other("a line is longer than 16 MB"));
        }
        if !std::mem::replace(&mut self.has_read, true) && line.starts_with(b"\xEF\xBB\xBF") {
            line.drain(..3);
        }
        if line.is_empty() {
            return Ok(None);
        }
        line.pop_if(|last| *last == b'\n');
        line.pop_if(|last| *last == b'\r');
        Ok(Some(line))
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
    fn lines_lose_their_ends_and_a_byte_order_mark() {
        let host = Host::captured().with_input("\u{feff}one\r\n\nlast");
        let lines: Vec<_> = std::iter::from_fn(|| host.read_line().unwrap()).collect();
        assert_eq!(lines, [&b"one"[..], b"", b"last"]);
    }
}
