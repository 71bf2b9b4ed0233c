//! The file statements.

mod ascii;
mod channels;
pub(super) mod formatted;
pub(super) mod library;

use std::fs::TryLockError;
use std::io;

use super::errors::{Error, at_caller, or_raise};
use super::printer::Piece;
use super::session::Port;
use super::{Data, Input, Item, Output, Subscript, Target, terminal};
use crate::host::files;
use crate::{Host, Result, Stop};
pub(super) use channels::Channels;
use channels::{Channel, Kind, restriction_path};
use formatted::Stored;

#[derive(Debug)]
enum Failure {
    End,
    WrongType,
    Io(io::Error),
    Other(Stop),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// What `ASSIGN` lets other processes do with a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// `NR`: anything.
    Shared,
    /// `WR`: only read it.
    SoleWriter,
    /// `RR`: nothing.
    Sole,
}

/// A program's files, by number. Number 0 is the terminal.
///
/// A method that gives a `Result` fails with a fault for an unusable file, and with a
/// [`Stop::Jump`] for an end of file that `IF END` traps.
#[derive(Clone, Debug, Default)]
pub struct Files(Port);

impl Files {
    /// The files in the directory of `host`.
    #[must_use]
    pub fn new(host: &Host) -> Self {
        Self(Port::new(host))
    }

    #[track_caller]
    fn with<T>(
        &self,
        file: i32,
        work: impl FnOnce(&mut Channel) -> Result<T, Failure>,
    ) -> Result<T> {
        let mut state = self.0.state();
        state.last_file = Some(file);
        at_caller(state.channels.with(file, work))
    }

    /// `FILES`: gives the next numbers to these files. `*` keeps a number for `ASSIGN`.
    #[track_caller]
    pub fn open(&self, names: &[&str]) -> Result<()> {
        for &name in names {
            self.0.state().channels.0.push(None);
            let number = self.0.state().channels.0.len() as i32;
            let cause = match name {
                "*" => continue,
                _ => match self.assign(name, number)? {
                    3 => "does not exist; the CREATE command of `rekindle basic` makes one",
                    6 => "is in use",
                    _ => continue,
                },
            };
            return at_caller(Err(Error::File.because(format!("{name} {cause}"))));
        }
        Ok(())
    }

    /// `ASSIGN`: gives its return code.
    #[track_caller]
    pub fn assign(&self, name: impl AsRef<[u8]>, file: impl Subscript) -> Result<i32> {
        self.assign_with(name, file, "", Access::Shared)
    }

    /// `ASSIGN` with a mask, which may be empty, and a restriction.
    #[track_caller]
    pub fn assign_with(
        &self,
        name: impl AsRef<[u8]>,
        file: impl Subscript,
        mask: impl AsRef<[u8]>,
        access: Access,
    ) -> Result<i32> {
        let (file, name) = (file.rounded(), name.as_ref());
        let closed = self.close(file)?;
        if closed != 0 || name.trim_ascii() == b"*" {
            return Ok(closed);
        }
        let Some(plain) = library::plain_name(name) else { return Ok(3) };
        let exact = library::find_exactly(&self.0.host, name);
        let Some(path) = exact.clone().or_else(|| library::find(&self.0.host, &plain)) else {
            return Ok(3);
        };
        let (mut channel, mut code) = match Channel::open(path.clone(), mask.as_ref()) {
            Ok(opened) => opened,
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                return at_caller(Err(Error::File.because(format!("{}: {error}", path.display()))));
            }
            Err(_) => return Ok(3),
        };
        if let (Kind::Ascii(ascii), None) = (&mut channel.kind, exact) {
            ascii.protect(plain);
        }
        if !files::is_regular(&path) {
            self.0.allow_stalling();
        }
        let channels = &mut self.0.state().channels;
        let is_ours =
            channels.0.iter().flatten().any(|c| c.path == path && c.restriction.is_some());
        let is_restricted = |access| !is_ours && files::is_locked(&restriction_path(&path, access));
        if is_restricted(Access::Sole) {
            return Ok(6);
        }
        if is_restricted(Access::SoleWriter) {
            if access == Access::Sole {
                return Ok(7);
            }
            (channel.is_read_only, code) = (true, 1);
        } else if access != Access::Shared && !is_ours {
            let token = files::create(&restriction_path(&path, access)).ok();
            channel.restriction = token.filter(|token| files::try_lock(token).is_ok());
            if channel.restriction.is_none() {
                return Ok(7);
            }
        }
        channels.place(file).map(|place| place.insert(channel));
        Ok(code)
    }

    /// `ASSIGN *`: gives 0, or 4 for a number that `FILES` did not reserve.
    #[track_caller]
    pub fn close(&self, file: impl Subscript) -> Result<i32> {
        let (file, channels) = (file.rounded(), &mut self.0.state().channels);
        at_caller(channels.close(file))?;
        Ok(if channels.place(file).is_some() { 0 } else { 4 })
    }

    /// `CREATE`: gives its return code.
    #[track_caller]
    pub fn create(
        &self,
        name: impl AsRef<[u8]>,
        records: impl Subscript,
        words: impl Subscript,
    ) -> i32 {
        let designator = name.as_ref();
        let name = match library::new_name(designator) {
            Ok(name) => name,
            Err(rule) => {
                self.0.warn(&format!("{} is not made: {rule}", designator.escape_ascii()));
                return 2;
            }
        };
        if library::is_taken(&self.0.host, &name) {
            return 1;
        }
        let (records, words) = (records.rounded() as usize, words.rounded() as usize);
        match formatted::create(&self.0.host.path(&name), records, words).map_err(|e| e.kind()) {
            Ok(()) => 0,
            Err(io::ErrorKind::AlreadyExists) => 1,
            Err(io::ErrorKind::QuotaExceeded) => 3,
            Err(io::ErrorKind::StorageFull) => 4,
            Err(_) => 2,
        }
    }

    /// `PURGE`: gives its return code.
    #[track_caller]
    pub fn purge(&self, name: impl AsRef<[u8]>) -> i32 {
        let Some(path) = library::find_exactly(&self.0.host, name.as_ref()) else {
            let Some(name) = library::plain_name(name.as_ref()) else { return 3 };
            let Some(other) = library::find(&self.0.host, &name) else { return 3 };
            let other = other.file_name().unwrap_or_default().display();
            self.0.warn(&format!("{other} is not spelt {name}, so PURGE leaves it"));
            return if library::is_taken(&self.0.host, &name) { 2 } else { 3 };
        };
        let tokens =
            [Access::Sole, Access::SoleWriter].map(|access| restriction_path(&path, access));
        let is_open = self.0.state().channels.0.iter().flatten().any(|open| open.path == path);
        if is_open || tokens.iter().chain([&path]).any(|path| files::is_locked(path)) {
            return 1;
        }
        for token in &tokens {
            let _ = files::remove(token);
        }
        if files::is_regular(&path) && files::remove(&path).is_ok() { 0 } else { 2 }
    }

    /// `IF END #file THEN line`.
    #[track_caller]
    pub fn if_end(&self, file: impl Subscript, line: usize) -> Result<()> {
        self.with(file.rounded(), |channel| {
            channel.trap = Some(line);
            Ok(())
        })
    }

    #[track_caller]
    fn start(&self, file: i32, record: Option<i32>) -> Result<()> {
        if file == 0 && record.is_none() {
            self.0.state().last_file = Some(0);
            return Ok(());
        }
        self.with(file, |channel| match (&mut channel.kind, record) {
            (Kind::Ascii(ascii), Some(1)) => Ok(ascii.rewind()?),
            (_, Some(record)) => channel.formatted()?.position(record),
            (Kind::Formatted(formatted), None) => {
                formatted.is_direct = false;
                Ok(())
            }
            (Kind::Ascii(_), None) => Ok(()),
        })
    }

    /// Starts `PRINT #file`.
    #[track_caller]
    pub fn write(&self, file: impl Subscript) -> Output<'_> {
        Output::new(&self.0, file.rounded(), self.start(file.rounded(), None))
    }

    /// Starts `PRINT #file,record`, which first empties the record.
    #[track_caller]
    pub fn write_record(&self, file: impl Subscript, record: impl Subscript) -> Output<'_> {
        let empty = |channel: &mut Channel| channel.writable()?.formatted()?.empty_record();
        let file = file.rounded();
        Output::new(&self.0, file, self.seek(file, record).and_then(|()| self.with(file, empty)))
    }

    /// Starts `READ #file`.
    #[track_caller]
    pub fn read(&self, file: impl Subscript) -> Input<'_> {
        Input::new(&self.0, file.rounded(), self.start(file.rounded(), None))
    }

    /// Starts `READ #file,record`, which must stay within the record.
    #[track_caller]
    pub fn read_record(&self, file: impl Subscript, record: impl Subscript) -> Input<'_> {
        Input::new(&self.0, file.rounded(), self.seek(file, record))
    }

    /// Carries on with a `READ` statement after [`Input::pause`].
    pub fn resume(&self) -> Input<'_> {
        Input::new(&self.0, self.0.state().last_file.unwrap_or(0), Ok(()))
    }

    /// `READ #file,record` with no items.
    #[track_caller]
    pub fn seek(&self, file: impl Subscript, record: impl Subscript) -> Result<()> {
        self.start(file.rounded(), Some(record.rounded()))
    }

    /// `LINPUT #file`.
    #[track_caller]
    pub fn read_line(&self, file: impl Subscript, mut target: impl Target) -> Result<()> {
        let line = match file.rounded() {
            0 => at_caller(self.0.typed_line(""))?,
            file => self.with(file, |channel| match &mut channel.kind {
                Kind::Ascii(ascii) => ascii.line(),
                Kind::Formatted(_) => Err(io::Error::other("LINPUT needs an ASCII file").into()),
            })?,
        };
        terminal::store(target.slot(), &line);
        Ok(())
    }

    /// `UPDATE`.
    #[track_caller]
    pub fn update(&self, file: impl Subscript, item: impl Item) -> Result<()> {
        let item = match item.piece() {
            Piece::Number(number) => Stored::Number(number),
            Piece::Text(text) => Stored::Text(text.to_vec()),
            _ => Stored::EndOfFile,
        };
        self.start(file.rounded(), None)?;
        self.with(file.rounded(), |channel| channel.writable()?.formatted()?.update(item))
    }

    /// `ADVANCE`: gives the number of items that the end of the file kept it from passing.
    #[track_caller]
    pub fn advance(&self, file: impl Subscript, count: impl Subscript) -> Result<i32> {
        let mut left = count.rounded().max(0);
        self.start(file.rounded(), None)?;
        self.with(file.rounded(), |channel| {
            let file = channel.formatted()?;
            while left > 0 {
                match file.peek() {
                    Err(Failure::End) => break,
                    found => file.pass(found?.1),
                }
                left -= 1;
            }
            Ok(left)
        })
    }

    /// `TYP`: 1 for a number, 2 for a string, 3 at the end of the file, and for a negative file
    /// number, 4 at the end of any record but the last. File 0 is `data`.
    #[track_caller]
    pub fn typ(&self, file: impl Subscript, data: &Data) -> i32 {
        if file.rounded() == 0 { data.kind() } else { self.kind(file) }
    }

    /// `TYP` of a file that is not 0.
    #[track_caller]
    pub fn kind(&self, file: impl Subscript) -> i32 {
        let number = file.rounded();
        or_raise(self.0.state().channels.with(number.abs(), |channel| {
            let found = match &mut channel.kind {
                Kind::Ascii(ascii) => return Ok(if ascii.is_at_end()? { 3 } else { 2 }),
                // The end of the last record is the end of the file.
                Kind::Formatted(file) if number < 0 => match file.peek_in_record() {
                    Ok(None) if file.is_at_last_record() => Err(Failure::End),
                    found => found,
                },
                Kind::Formatted(file) => {
                    file.is_direct = false;
                    file.peek().map(Some)
                }
            };
            match found {
                Ok(Some((Stored::Number(_), _))) => Ok(1),
                Ok(Some(_)) => Ok(2),
                Err(Failure::End) => Ok(3),
                other => other.map(|_| 4),
            }
        }))
    }

    /// `REC`.
    #[track_caller]
    pub fn rec(&self, file: impl Subscript) -> i32 {
        let record = |channel: &mut Channel| Ok(channel.formatted()?.record_number() as i32);
        or_raise(self.0.state().channels.with(file.rounded(), record))
    }

    /// `ITM`.
    #[track_caller]
    pub fn itm(&self, file: impl Subscript) -> i32 {
        let items = |channel: &mut Channel| Ok(channel.formatted()?.items_before()? as i32);
        or_raise(self.0.state().channels.with(file.rounded(), items))
    }

    /// `LOCK` with no return variable, which waits for its turn.
    #[track_caller]
    pub fn lock(&self, file: impl Subscript) -> Result<()> {
        let locked = self.0.state().channels.locked_paths();
        let handle = self.with(file.rounded(), |channel| {
            // The program would wait for itself.
            if !channel.is_locked && locked.contains(&channel.path) {
                return Err(io::Error::other("it is locked already, under another number").into());
            }
            Ok(channel.file().try_clone()?)
        })?;
        // The copy shares its lock with the original.
        let waited = self.0.host.wait(|| files::lock(&handle))?;
        self.with(file.rounded(), |_| Ok(waited?))?;
        self.try_lock(file).map(drop)
    }

    /// `LOCK` with a return variable: gives 0, 1 if it is locked already, or 2 for a bad number.
    #[track_caller]
    pub fn try_lock(&self, file: impl Subscript) -> Result<i32> {
        self.with_lock(file.rounded(), |channel| match files::try_lock(channel.file()) {
            Err(TryLockError::WouldBlock) => Ok(1),
            Err(TryLockError::Error(error)) => Err(error.into()),
            Ok(()) => {
                channel.formatted().into_iter().for_each(|formatted| formatted.forget());
                Ok(std::mem::replace(&mut channel.is_locked, true).into())
            }
        })
    }

    /// `UNLOCK`: gives 0, 1 if it was not locked, or 2 for a bad number.
    #[track_caller]
    pub fn unlock(&self, file: impl Subscript) -> Result<i32> {
        self.with_lock(file.rounded(), |channel| {
            files::unlock(channel.file())?;
            Ok((!std::mem::take(&mut channel.is_locked)).into())
        })
    }

    #[track_caller]
    fn with_lock(&self, file: i32, work: fn(&mut Channel) -> Result<i32, Failure>) -> Result<i32> {
        let is_open = matches!(self.0.state().channels.place(file), Some(Some(_)));
        if is_open { self.with(file, work) } else { Ok(2) }
    }
}
