//! The files that a program has open, by number.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::ascii::Ascii;
use super::formatted::{Formatted, Stored};
use super::{Access, Failure};
use crate::basic::errors::Error;
use crate::basic::input::Slot;
use crate::basic::printer::{Piece, Printer};
use crate::basic::reply::Reply;
use crate::host::files;
use crate::{Result, Stop};

/// A place for each number that `FILES` reserved.
#[derive(Debug, Default)]
pub(in crate::basic) struct Channels(pub(super) Vec<Option<Channel>>);

#[derive(Debug)]
pub(super) struct Channel {
    pub path: PathBuf,
    pub kind: Kind,
    pub trap: Option<usize>,
    pub is_read_only: bool,
    pub is_locked: bool,
    /// Held while this process keeps others from reading or from writing.
    pub restriction: Option<File>,
}

#[derive(Debug)]
pub(super) enum Kind {
    Formatted(Formatted),
    Ascii(Ascii),
}

impl Channel {
    /// Opens a file, and gives the code that `ASSIGN` returns: 0, or 2 if it is read-only.
    pub(super) fn open(path: PathBuf, mask: &[u8]) -> io::Result<(Self, i32)> {
        let writable = files::open_to_update(&path);
        let is_read_only = writable.is_err();
        let mut file = writable.or_else(|_| files::open_to_read(&path))?;
        let kind = match Formatted::shape_of(&mut file)? {
            Some(shape) => Kind::Formatted(Formatted::new(file, shape, mask)),
            None => Kind::Ascii(Ascii::new(file)),
        };
        let channel =
            Self { path, kind, trap: None, is_read_only, is_locked: false, restriction: None };
        Ok((channel, if is_read_only { 2 } else { 0 }))
    }

    pub(super) fn file(&self) -> &File {
        match &self.kind {
            Kind::Formatted(formatted) => &formatted.file,
            Kind::Ascii(ascii) => ascii.reader.get_ref(),
        }
    }

    pub(super) fn formatted(&mut self) -> Result<&mut Formatted, Failure> {
        match &mut self.kind {
            Kind::Formatted(formatted) => Ok(formatted),
            Kind::Ascii(_) => Err(io::Error::other("this needs a BASIC-formatted file").into()),
        }
    }

    pub(super) fn writable(&mut self) -> io::Result<&mut Self> {
        if self.is_read_only { Err(io::Error::other("it is read-only")) } else { Ok(self) }
    }
}

/// The hidden file whose lock stands for a restriction on `path`.
pub(super) fn restriction_path(path: &Path, access: Access) -> PathBuf {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    path.with_file_name(format!(".{name}.{}", if access == Access::Sole { "rr" } else { "wr" }))
}

impl Channels {
    pub(super) fn place(&mut self, number: i32) -> Option<&mut Option<Channel>> {
        self.0.get_mut((number as usize).wrapping_sub(1))
    }

    pub(super) fn locked_paths(&self) -> Vec<PathBuf> {
        let locked = self.0.iter().flatten().filter(|channel| channel.is_locked);
        locked.map(|channel| channel.path.clone()).collect()
    }

    /// Does `work` on an open file. An end of file becomes the jump that `IF END` asked for.
    pub(super) fn with<T>(
        &mut self,
        number: i32,
        work: impl FnOnce(&mut Channel) -> Result<T, Failure>,
    ) -> Result<T> {
        let Some(Some(channel)) = self.place(number) else {
            return Err(Error::File.because(format!("#{number} is not open")));
        };
        work(channel).map_err(|failure| {
            let name = channel.path.file_name().unwrap_or_default().to_string_lossy();
            let file = match &channel.kind {
                Kind::Ascii(Ascii { lines_read: line @ 1.., .. }) => format!("{name}:{line}"),
                _ => name.into_owned(),
            };
            match (failure, channel.trap) {
                (Failure::End, Some(line)) => Stop::Jump(line),
                (Failure::End, None) => Error::EndOfFile.because(format!("#{number}, {file}")),
                (Failure::WrongType, _) => Error::WrongType.because(format!("#{number}, {file}")),
                (Failure::Io(error), _) => Error::File.because(format!("{file}: {error}")),
                (Failure::Other(stop), _) => stop,
            }
        })
    }

    /// Stores `piece` in a BASIC-formatted file, or does `print` on an ASCII file.
    pub(in crate::basic) fn write(
        &mut self,
        number: i32,
        piece: Option<Piece>,
        has_format: bool,
        print: impl FnOnce(&mut Printer) -> Result<()>,
    ) -> Result<()> {
        self.with(number, |channel| {
            if let (Kind::Ascii(ascii), Some(Piece::Control(24))) = (&mut channel.kind, piece) {
                return Ok(ascii.rewind()?);
            }
            match (&mut channel.writable()?.kind, piece) {
                (Kind::Ascii(ascii), _) => {
                    ascii.start_writing()?;
                    print(&mut ascii.printer).map_err(Failure::Other)
                }
                _ if has_format => Err(io::Error::other("PRINT USING needs an ASCII file").into()),
                (Kind::Formatted(file), Some(Piece::Number(n))) => file.write(&Stored::Number(n)),
                (Kind::Formatted(file), Some(Piece::Text(t))) => {
                    file.write(&Stored::Text(t.into()))
                }
                (Kind::Formatted(_), _) => Ok(()),
            }
        })
    }

    pub(in crate::basic) fn mark_end(&mut self, number: i32) -> Result<()> {
        self.with(number, |channel| match &mut channel.writable()?.kind {
            Kind::Formatted(file) => file.write(&Stored::EndOfFile),
            Kind::Ascii(ascii) => Ok(ascii.start_writing().and_then(|()| ascii.end_open_line())?),
        })
    }

    /// Every statement's work reaches the disc, so that neither a fault nor Ctrl-C loses any.
    pub(in crate::basic) fn save(&mut self, number: i32) -> Result<()> {
        self.with(number, |channel| match &mut channel.kind {
            Kind::Formatted(file) => Ok(file.save()?),
            Kind::Ascii(ascii) => Ok(ascii.save()?),
        })
    }

    pub(in crate::basic) fn read(&mut self, number: i32, slot: Slot) -> Result<()> {
        self.with(number, |channel| {
            match (&mut channel.kind, slot) {
                (Kind::Ascii(ascii), Slot::Text(mut text)) => text.set(ascii.item(Reply::text)?),
                (Kind::Ascii(ascii), Slot::Numbers(numbers)) => {
                    for number in numbers {
                        *number = ascii.item(Reply::number)?;
                    }
                }
                (Kind::Formatted(file), Slot::Text(mut window)) => {
                    let (Stored::Text(text), size) = file.peek()? else {
                        return Err(Failure::WrongType);
                    };
                    window.set(text);
                    file.pass(size);
                }
                (Kind::Formatted(file), Slot::Numbers(numbers)) => {
                    for number in numbers {
                        let (Stored::Number(n), size) = file.peek()? else {
                            return Err(Failure::WrongType);
                        };
                        *number = n;
                        file.pass(size);
                    }
                }
            }
            Ok(())
        })
    }

    pub(super) fn close(&mut self, number: i32) -> Result<()> {
        if !matches!(self.place(number), Some(Some(_))) {
            return Ok(());
        }
        let saved = self.with(number, |channel| match &mut channel.kind {
            Kind::Formatted(file) => Ok(file.save()?),
            Kind::Ascii(ascii) => Ok(ascii.end_open_line()?),
        });
        self.place(number).map(Option::take);
        saved
    }

    /// Forgets what a statement that will never end has written so far.
    pub(in crate::basic) fn abandon_statement(&mut self) {
        for channel in self.0.iter_mut().flatten() {
            match &mut channel.kind {
                Kind::Formatted(file) => file.abandon_changes(),
                Kind::Ascii(ascii) => ascii.abandon_changes(),
            }
        }
    }

    pub(in crate::basic) fn close_all(&mut self) -> Result<()> {
        let closed: Vec<_> = (1..=self.0.len() as i32).map(|number| self.close(number)).collect();
        self.0.clear();
        closed.into_iter().collect()
    }
}
