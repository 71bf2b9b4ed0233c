//! Line input, from the process's own or from memory.

use std::io::{self, BufRead, Cursor, IsTerminal, Read, StdinLock};
use std::sync::{MutexGuard, PoisonError};

use super::lines::Lines;
use super::{Host, ending};
use crate::encoding::lenient_text;
use crate::{Result, Stop};

#[derive(Debug, Default)]
pub(super) struct Input {
    supplied: Option<Cursor<Vec<u8>>>,
    lines: Lines,
    /// How much is left in the buffer of standard input.
    buffered: usize,
    has_guessed_encoding: bool,
}

/// Standard input, which saves the program's work whenever it is about to wait.
struct StandardInput<'a> {
    host: &'a Host,
    stdin: StdinLock<'static>,
    buffered: &'a mut usize,
}

impl BufRead for StandardInput<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if *self.buffered > 0 {
            return self.stdin.fill_buf();
        }
        self.host.save_unless_ready(&self.stdin);
        let arrived = self.stdin.fill_buf();
        ending::halt_if_signalled();
        arrived.inspect(|bytes| *self.buffered = bytes.len())
    }

    fn consume(&mut self, count: usize) {
        *self.buffered = self.buffered.saturating_sub(count);
        self.stdin.consume(count);
    }
}

impl Read for StandardInput<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl Host {
    /// Gives the program `input` in place of the keyboard.
    #[must_use]
    pub fn with_input(self, input: impl Into<Vec<u8>>) -> Self {
        self.input().supplied = Some(Cursor::new(input.into()));
        self
    }

    /// Flushes the output and reads a line, without its line end. Gives `None` at the end of input.
    ///
    /// # Errors
    /// A fault if the input cannot be read.
    #[track_caller]
    pub fn read_line(&self) -> Result<Option<Vec<u8>>> {
        let Input { supplied, lines, buffered, .. } = &mut *self.input();
        if supplied.is_none() && self.is_standard() && *buffered == 0 {
            self.save_unless_ready(&io::stdin());
        }
        self.flush()?;
        let line = match supplied {
            Some(supplied) => lines.next(supplied),
            None if self.is_standard() => {
                lines.next(&mut StandardInput { host: self, stdin: io::stdin().lock(), buffered })
            }
            None => Ok(None),
        };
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
        if !std::mem::replace(&mut self.input().has_guessed_encoding, true) {
            self.warn(&format!("the input is not UTF-8, so it is read as Windows-1252: {line:?}"));
        }
        Ok(Some(line))
    }

    pub(crate) fn reads_process_input(&self) -> bool {
        self.is_standard() && self.input().supplied.is_none()
    }

    /// Whether a person is typing the input and watching the output.
    pub(crate) fn is_terminal(&self) -> bool {
        self.0.output_is_terminal && self.reads_process_input() && io::stdin().is_terminal()
    }

    fn input(&self) -> MutexGuard<'_, Input> {
        self.0.input.lock().unwrap_or_else(PoisonError::into_inner)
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
