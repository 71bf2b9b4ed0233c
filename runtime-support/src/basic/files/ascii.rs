//! ASCII files, which are plain text.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};

use super::Failure;
use crate::basic::printer::Printer;
use crate::basic::reply::{Found, Reply};
use crate::encoding::Encoding;

/// The longest record that the HP allowed.
const WIDTH: usize = 510;
const LONGEST_LINE: usize = 1 << 20;
const CONTROL_Z: u8 = 0x1A;

#[derive(Debug)]
pub(super) struct Ascii {
    pub reader: BufReader<File>,
    pub printer: Printer,
    /// The line that `READ` is part of the way through.
    reply: Reply,
    /// What followed the position has been cut off.
    is_writing: bool,
    /// The line that was read last is the file's last, and nothing ends it.
    lacks_line_end: bool,
    pub lines_read: usize,
    /// What has been saved ends within a line.
    is_saved_open: bool,
    /// The program's name for a file that is spelt otherwise, and so keeps what it held.
    other_name: Option<String>,
}

impl Ascii {
    pub(super) fn new(file: File) -> Self {
        let (reader, printer) = (BufReader::new(file), Printer::of_width(WIDTH));
        let reply = Reply::default();
        Self {
            reader,
            printer,
            reply,
            is_writing: false,
            lacks_line_end: false,
            lines_read: 0,
            is_saved_open: false,
            other_name: None,
        }
    }

    /// Lets the file be added to, but not overwritten: the program calls it `name`, which it is not.
    pub(super) fn protect(&mut self, name: String) {
        self.other_name = Some(name);
    }

    /// Makes the position the end of the file.
    pub(super) fn start_writing(&mut self) -> io::Result<()> {
        if self.is_writing {
            return Ok(());
        }
        let metadata = self.reader.get_ref().metadata()?;
        if metadata.is_file() {
            let position = self.reader.stream_position()?;
            if let Some(name) = self.other_name.as_ref().filter(|_| position < metadata.len()) {
                return Err(io::Error::other(format!(
                    "it is not spelt {name}, so it is not overwritten; rename it, or set DD_{name} to it"
                )));
            }
            self.reader.seek(SeekFrom::Start(position))?;
            self.reader.get_ref().set_len(position)?;
            if self.lacks_line_end {
                self.printer.end_line();
            }
        }
        self.is_writing = true;
        Ok(())
    }

    pub(super) fn save(&mut self) -> io::Result<()> {
        let written = self.reader.get_mut().write_all(&self.printer.printed);
        self.printer.printed.clear();
        self.is_saved_open = self.printer.is_open;
        written
    }

    pub(super) fn abandon_changes(&mut self) {
        self.printer.printed.clear();
        self.printer.is_open = self.is_saved_open;
    }

    pub(super) fn end_open_line(&mut self) -> io::Result<()> {
        if self.printer.is_open {
            self.printer.end_line();
        }
        self.save()
    }

    pub(super) fn rewind(&mut self) -> io::Result<()> {
        self.end_open_line()?;
        (self.reply, self.lines_read) = (Reply::default(), 0);
        (self.is_writing, self.lacks_line_end) = (false, false);
        self.reader.rewind()
    }

    pub(super) fn is_at_end(&mut self) -> io::Result<bool> {
        Ok(self.reply.is_used_up() && matches!(self.reader.fill_buf()?, [] | [CONTROL_Z, ..]))
    }

    pub(super) fn line(&mut self) -> Result<Vec<u8>, Failure> {
        self.reply = Reply::default();
        if self.is_at_end()? {
            return Err(Failure::End);
        }
        if self.lines_read == 0 {
            match self.reader.fill_buf()? {
                [0xEF, 0xBB, 0xBF, ..] => self.reader.consume(3),
                start if let Some(wide) = Encoding::wide_of(start) => {
                    return Err(io::Error::other(format!("it is {}", wide.advice())).into());
                }
                _ => {}
            }
        }
        let mut line = Vec::new();
        let end = loop {
            let ahead = self.reader.fill_buf()?;
            let length = ahead.iter().take_while(|b| !matches!(**b, b'\n' | b'\r' | CONTROL_Z));
            let (text, rest) = ahead.split_at(length.count());
            let (length, end) = (text.len(), rest.first().copied());
            line.extend_from_slice(text);
            self.reader.consume(length);
            if line.len() > LONGEST_LINE {
                return Err(io::Error::other("a line is longer than 1 MB").into());
            }
            if end.is_some() || length == 0 {
                break end;
            }
        };
        self.lacks_line_end = matches!(end, None | Some(CONTROL_Z));
        self.reader.consume((!self.lacks_line_end).into());
        if end == Some(b'\r') && self.reader.fill_buf()?.starts_with(b"\n") {
            self.reader.consume(1);
        }
        self.lines_read += 1;
        Ok(line)
    }

    /// The next item, read as `INPUT` would.
    pub(super) fn item<T>(&mut self, take: fn(&mut Reply) -> Found<T>) -> Result<T, Failure> {
        while self.reply.is_used_up() {
            self.reply = Reply::new(self.line()?);
        }
        match take(&mut self.reply) {
            Found::Item(item) => Ok(item),
            Found::Nothing | Found::Bad => Err(Failure::WrongType),
        }
    }
}
