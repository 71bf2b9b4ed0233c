//! Messages and prompts.

use super::first_characters;
use crate::{Host, Result, Stop};

const MOST_CHARACTERS: usize = 128;
const BELL: char = '\x07';
const CLEAR: char = '\x1c';

/// The screen and the keyboard.
#[derive(Clone, Debug)]
pub struct Screen {
    host: Host,
}

impl Screen {
    /// The console of `host`.
    #[must_use]
    pub fn new(host: &Host) -> Self {
        Self { host: host.clone() }
    }

    /// `PR`: shows up to 128 characters as a line.
    ///
    /// # Errors
    /// A fault if the output cannot be written.
    pub fn say(&self, message: &str) -> Result<()> {
        self.write(first_characters(message, MOST_CHARACTERS))?;
        self.host.write(b"\n")
    }

    /// `IN`: shows up to 128 characters and reads a line.
    ///
    /// # Errors
    /// The end of the input ends the run, with status 0. Input that is not text is a fault.
    #[track_caller]
    pub fn ask(&self, prompt: &str) -> Result<String> {
        self.write(first_characters(prompt, MOST_CHARACTERS))?;
        let line = self.host.read_text()?.ok_or(Stop::Exit(0))?;
        if line.contains('\0') {
            return Err(Stop::fault("the input holds a zero byte, as binary files do"));
        }
        Ok(line)
    }

    /// The bell and clear-screen characters act on a terminal, and are dropped elsewhere.
    pub(super) fn write(&self, text: &str) -> Result<()> {
        if !text.contains([BELL, CLEAR]) {
            return self.host.write(text.as_bytes());
        }
        let text = if self.host.is_terminal() {
            text.replace(CLEAR, "\x1b[2J\x1b[H")
        } else {
            text.replace([BELL, CLEAR], "")
        };
        self.host.write(text.as_bytes())
    }
}
