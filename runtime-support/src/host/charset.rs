//! A COBOL program whose text is in a one-byte code page, where it meets a person or the system.
//! Both of those use UTF-8. Files and pipes keep the program's bytes.

use std::borrow::Cow;
use std::io::{self, IsTerminal};

use super::Host;
use crate::Result;
use crate::encoding::{Charset, lenient_text};

impl Host {
    /// The first program with a code page settles it for the run.
    pub(crate) fn adopt_charset(&self, charset: Charset) {
        self.0.charset.get_or_init(|| charset);
    }

    pub(crate) fn charset(&self) -> Option<Charset> {
        self.0.charset.get().copied()
    }

    /// The letters that the program means by `bytes`.
    pub(crate) fn letters_of<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        match (self.charset(), str::from_utf8(bytes)) {
            (Some(charset), _) if !bytes.is_ascii() => charset.decode(bytes).into(),
            (_, Ok(text)) => text.into(),
            (_, Err(_)) => lenient_text(bytes).into(),
        }
    }

    /// The bytes that the program has for `text`.
    #[track_caller]
    pub(crate) fn bytes_for(&self, text: &str) -> Vec<u8> {
        let Some(charset) = self.charset() else { return text.into() };
        let mut bytes = Vec::with_capacity(text.len());
        for letter in text.chars() {
            let byte = charset.byte_of(letter.into());
            if byte.is_none() && self.is_first_time(&format!("no byte for {letter}")) {
                self.warn(&format!("the program's code page has no `{letter}`, so it gets a `?`"));
            }
            bytes.push(byte.unwrap_or(b'?'));
        }
        bytes
    }

    /// As `write_with`, for the program's own text.
    #[inline]
    pub(crate) fn print_with(&self, append: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        let charset = self.0.output_is_terminal.then(|| self.charset()).flatten();
        self.write_with(|output| {
            let start = output.len();
            append(output);
            if let Some(charset) = charset {
                let letters = charset.decode(&output.split_off(start));
                output.extend(letters.bytes());
            }
        })
    }

    /// As `write_error`, for the program's own text.
    pub(crate) fn print_error(&self, bytes: &[u8]) {
        match self.charset() {
            Some(charset) if self.is_standard() && io::stderr().is_terminal() => {
                self.write_error(charset.decode(bytes).as_bytes());
            }
            _ => self.write_error(bytes),
        }
    }

    /// As `read_line`, in the program's own bytes if a person typed the line.
    #[track_caller]
    pub(crate) fn read_typed_line(&self) -> Result<Option<Vec<u8>>> {
        let Some(line) = self.read_line()? else { return Ok(None) };
        let is_typed = || self.reads_process_input() && io::stdin().is_terminal();
        match str::from_utf8(&line) {
            Ok(text) if self.charset().is_some() && is_typed() => Ok(Some(self.bytes_for(text))),
            _ => Ok(Some(line)),
        }
    }
}
