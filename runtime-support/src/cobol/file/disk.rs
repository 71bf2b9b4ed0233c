//! An open file of the operating system, locked against other programs.

use std::fs::{self, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::Mode;
use super::status::{Attempt, Failure, Status};
use crate::Host;

/// How an indexed file begins.
pub(super) const INDEXED_MARK: &[u8] = b"rekindle indexed file\n";

#[derive(Debug)]
pub(super) struct Disk {
    file: fs::File,
    path: PathBuf,
    /// Where the system's own offset stands, if that is known. A pipe is never asked to seek.
    offset: Option<u64>,
    is_regular: bool,
    host: Host,
    holds_lock: bool,
    /// The run had the file open for writing already.
    has_writer: bool,
}

/// Whether one run may have a file open twice, although one of the two writes to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sharing {
    WithinRun,
    Never,
}

impl Disk {
    /// Opens and locks a file, leaving its contents alone. Only INPUT does not create it.
    pub(super) fn open(host: &Host, path: &Path, mode: Mode, sharing: Sharing) -> Attempt<Self> {
        loop {
            let writes = mode != Mode::Input;
            let reads = match mode {
                Mode::Input | Mode::InputOutput => true,
                Mode::Extend => path.is_file() || !path.exists(),
                Mode::Output => false,
            };
            let open = || OpenOptions::new().read(reads).write(writes).create(writes).open(path);
            // A named pipe opens only when its other end does.
            let is_special = path.metadata().is_ok_and(|file| !file.is_file());
            let opened = if is_special { host.wait(open)? } else { open() };
            let file = opened.map_err(|error| cannot_open(path, error))?;
            let metadata = file.metadata()?;
            if metadata.is_dir() {
                return Err(is_a_folder());
            }
            let is_regular = metadata.is_file();
            let mut disk = Self {
                file,
                path: path.into(),
                offset: Some(0),
                is_regular,
                host: host.clone(),
                holds_lock: false,
                has_writer: false,
            };
            if !is_regular {
                return Ok(disk);
            }
            disk.lock(writes, sharing)?;
            // OPEN OUTPUT of an indexed file may have put another in its place meanwhile.
            if fs::metadata(path).is_ok_and(|now| is_same_file(&metadata, &now)) {
                return Ok(disk);
            }
        }
    }

    fn lock(&mut self, writes: bool, sharing: Sharing) -> Attempt<()> {
        match if writes { self.file.try_lock() } else { self.file.try_lock_shared() } {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) if !self.host.holds_lock(&self.path) => {
                return Err(Status::IN_USE.into());
            }
            Err(TryLockError::WouldBlock) if sharing == Sharing::Never => {
                return Err(Failure::because(Status::IN_USE, "this run already has the file open"));
            }
            // Beside the run's own reader, a shared lock still keeps other writers out.
            Err(TryLockError::WouldBlock) if self.file.try_lock_shared().is_ok() => {}
            Err(TryLockError::WouldBlock) => {
                self.has_writer = true;
                return Ok(());
            }
            // Some file systems have no locks.
            Err(TryLockError::Error(_)) => return Ok(()),
        }
        self.host.note_lock(&self.path);
        self.holds_lock = true;
        Ok(())
    }

    pub(super) fn has_writer(&self) -> bool {
        self.has_writer
    }

    pub(super) fn is_regular(&self) -> bool {
        self.is_regular
    }

    /// The size of a regular file; 0 for a pipe or a device.
    pub(super) fn length(&self) -> io::Result<u64> {
        Ok(if self.is_regular { self.file.metadata()?.len() } else { 0 })
    }

    pub(super) fn set_length(&self, length: u64) -> io::Result<()> {
        if self.length()? == length { Ok(()) } else { self.file.set_len(length) }
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        if self.is_regular { self.file.sync_data() } else { Ok(()) }
    }

    /// Reads until `buffer` holds `wanted` bytes or the file ends, and gives the count.
    pub(super) fn read(&mut self, at: u64, buffer: &mut [u8], wanted: usize) -> io::Result<usize> {
        self.seek(at)?;
        let mut count = 0;
        while count < wanted {
            let room = &mut buffer[count..];
            let arrived = match self.is_regular {
                true => self.file.read(room),
                false => self.host.read_stream(&self.file, room),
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
        self.file.write_all(bytes)?;
        self.offset = Some(at + bytes.len() as u64);
        Ok(())
    }

    fn seek(&mut self, at: u64) -> io::Result<()> {
        if self.offset.take() != Some(at) && self.is_regular {
            self.file.seek(SeekFrom::Start(at))?;
        }
        Ok(())
    }

    #[cfg(feature = "indexed")]
    pub(super) fn take_owner_and_mode(&self, other: &fs::Metadata) -> io::Result<()> {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let own = self.file.metadata()?;
            if (own.uid(), own.gid()) != (other.uid(), other.gid()) {
                fchown(&self.file, Some(other.uid()), Some(other.gid()))?;
            }
        }
        // A change of owner clears some of the mode, so this comes second.
        self.file.set_permissions(other.permissions())
    }

    /// Lists the lock under the name that the file is about to get.
    #[cfg(feature = "indexed")]
    pub(super) fn will_be_named(&mut self, path: &Path) {
        if self.holds_lock {
            self.host.forget_lock(&self.path);
            self.host.note_lock(path);
        }
        self.path = path.into();
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        if self.holds_lock {
            self.host.forget_lock(&self.path);
            // Closing would not be enough while a child process has a copy of the handle.
            let _ = self.file.unlock();
        }
    }
}

fn cannot_open(path: &Path, error: io::Error) -> Failure {
    match (error.kind(), path.parent()) {
        (ErrorKind::NotFound, Some(folder)) => {
            let cause = format!("the folder {} does not exist", folder.display());
            Failure::because(Status::PERMANENT_ERROR, cause)
        }
        (ErrorKind::IsADirectory, _) => is_a_folder(),
        _ => error.into(),
    }
}

fn is_a_folder() -> Failure {
    Failure::because(Status::MODE_DENIED, "it is a folder")
}

#[cfg(unix)]
fn is_same_file(one: &fs::Metadata, other: &fs::Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

#[cfg(not(unix))]
fn is_same_file(_: &fs::Metadata, _: &fs::Metadata) -> bool {
    true
}

pub(super) fn is_absent(path: &Path) -> bool {
    let is_missing = |kind| matches!(kind, ErrorKind::NotFound | ErrorKind::NotADirectory);
    path.metadata().is_err_and(|error| is_missing(error.kind()))
}
