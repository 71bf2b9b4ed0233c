//! An open file that is read and written at offsets, and the statuses for one that will not open.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::Mode;
use super::status::{Attempt, Failure, Status};
use crate::Host;
use crate::host::files::{self, Access, LockedFile, OpenError, Sharing};

/// How an indexed file begins.
pub(super) const INDEXED_MARK: &[u8] = b"rekindle indexed file\n";

#[derive(Debug)]
pub(super) struct Disk {
    locked: LockedFile,
    /// Where the system's own offset stands, if that is known. A pipe is never asked to seek.
    offset: Option<u64>,
    host: Host,
}

impl Disk {
    /// Opens and locks a file, leaving its contents alone. Only INPUT does not create it.
    pub(super) fn open(host: &Host, path: &Path, mode: Mode, sharing: Sharing) -> Attempt<Self> {
        let access = match mode {
            Mode::Input => Access::Read,
            Mode::Output => Access::Write,
            Mode::Extend if files::is_special(path) => Access::Write,
            Mode::Extend | Mode::InputOutput => Access::Update,
        };
        let locked = LockedFile::open(host, path, access, sharing).map_err(cannot_open)?;
        Ok(Self::new(host, locked))
    }

    pub(super) fn new(host: &Host, locked: LockedFile) -> Self {
        Self { locked, offset: Some(0), host: host.clone() }
    }

    pub(super) fn file(&self) -> &std::fs::File {
        &self.locked.file
    }

    /// Whether the run had the file open for writing already.
    pub(super) fn has_writer(&self) -> bool {
        self.locked.has_writer
    }

    pub(super) fn is_regular(&self) -> bool {
        self.locked.is_regular
    }

    /// The size of a regular file; 0 for a pipe or a device.
    pub(super) fn length(&self) -> io::Result<u64> {
        Ok(if self.is_regular() { self.file().metadata()?.len() } else { 0 })
    }

    pub(super) fn set_length(&self, length: u64) -> io::Result<()> {
        if self.length()? == length { Ok(()) } else { self.file().set_len(length) }
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        if self.is_regular() { self.file().sync_data() } else { Ok(()) }
    }

    /// Reads until `buffer` holds `wanted` bytes or the file ends, and gives the count.
    pub(super) fn read(&mut self, at: u64, buffer: &mut [u8], wanted: usize) -> io::Result<usize> {
        self.seek(at)?;
        let mut count = 0;
        while count < wanted {
            let room = &mut buffer[count..];
            let arrived = match self.is_regular() {
                true => self.file().read(room),
                false => self.host.read_stream(self.file(), room),
            };
            match arrived {
                Ok(0) => break,
                Ok(more) => count += more,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.offset = Some(at + count as u64);
        Ok(count)
    }

    pub(super) fn write(&mut self, at: u64, bytes: &[u8]) -> io::Result<()> {
        self.seek(at)?;
        self.file().write_all(bytes)?;
        self.offset = Some(at + bytes.len() as u64);
        Ok(())
    }

    fn seek(&mut self, at: u64) -> io::Result<()> {
        if self.offset.take() != Some(at) && self.is_regular() {
            self.file().seek(SeekFrom::Start(at))?;
        }
        Ok(())
    }
}

pub(super) fn cannot_open(error: OpenError) -> Failure {
    match error {
        OpenError::HeldByAnother => Status::IN_USE.into(),
        OpenError::HeldByThisRun => {
            Failure::because(Status::IN_USE, "this run already has the file open")
        }
        OpenError::Folder => Failure::because(Status::MODE_DENIED, "it is a folder"),
        OpenError::NoFolder(folder) => {
            let cause = format!("the folder {} does not exist", folder.display());
            Failure::because(Status::PERMANENT_ERROR, cause)
        }
        OpenError::Io(error) => error.into(),
        OpenError::Stopped(stop) => stop.into(),
    }
}
