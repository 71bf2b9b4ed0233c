//! A file that is locked against other programs for as long as it is open: shared if it is only
//! read, and otherwise exclusively.

use std::fs::{File, Metadata, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Access, Disposition};
use crate::host::Service;
use crate::{Host, Stop};

#[derive(Debug)]
pub(crate) struct LockedFile {
    pub file: File,
    /// A pipe or a device is not, and has no lock.
    pub is_regular: bool,
    /// The run had the file open for writing already.
    pub has_writer: bool,
    /// The name under which `locks` lists it, if it holds a lock.
    listed_as: Option<PathBuf>,
    locks: Arc<RunLocks>,
}

/// Whether one run may have a file open twice, although one of the two writes to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    WithinRun,
    Never,
}

#[derive(Debug)]
pub(crate) enum OpenError {
    HeldByAnother,
    HeldByThisRun,
    Folder,
    /// A file cannot be made here, since this folder is not there.
    NoFolder(PathBuf),
    Io(io::Error),
    /// The console failed when it was flushed for a wait.
    Stopped(Stop),
}

/// The files that a run has locked, so that it can tell its own locks from another program's.
#[derive(Debug)]
struct RunLocks(Mutex<Vec<PathBuf>>);

impl LockedFile {
    /// Leaves the file's contents alone. Any access but reading creates it.
    pub(crate) fn open(
        host: &Host,
        path: &Path,
        access: Access,
        sharing: Sharing,
    ) -> Result<Self, OpenError> {
        let disposition =
            if access == Access::Read { Disposition::Old } else { Disposition::OldOrNew };
        let open = || super::open(path, access, disposition);
        loop {
            // A named pipe opens only when its other end does.
            let opened = match super::is_special(path) {
                true => host.wait(open).map_err(OpenError::Stopped)?,
                false => open(),
            };
            let file = opened.map_err(|error| match (error.kind(), path.parent()) {
                (ErrorKind::NotFound, Some(folder)) => OpenError::NoFolder(folder.into()),
                (ErrorKind::IsADirectory, _) => OpenError::Folder,
                _ => OpenError::Io(error),
            })?;
            let metadata = file.metadata().map_err(OpenError::Io)?;
            if metadata.is_dir() {
                return Err(OpenError::Folder);
            }
            let mut locked = Self {
                file,
                is_regular: metadata.is_file(),
                has_writer: false,
                listed_as: None,
                locks: host.service(),
            };
            if !locked.is_regular {
                return Ok(locked);
            }
            locked.lock(path, access, sharing)?;
            // A draft may have taken the file's place meanwhile.
            if path.metadata().is_ok_and(|now| is_same_file(&metadata, &now)) {
                return Ok(locked);
            }
        }
    }

    fn lock(&mut self, path: &Path, access: Access, sharing: Sharing) -> Result<(), OpenError> {
        let attempt =
            if access == Access::Read { self.file.try_lock_shared() } else { self.file.try_lock() };
        match attempt {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) if !self.locks.include(path) => {
                return Err(OpenError::HeldByAnother);
            }
            Err(TryLockError::WouldBlock) if sharing == Sharing::Never => {
                return Err(OpenError::HeldByThisRun);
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
        self.locks.paths().push(path.into());
        self.listed_as = Some(path.into());
        Ok(())
    }

    /// Lists the lock under the name that the file is about to get.
    pub(super) fn will_be_named(&mut self, path: &Path) {
        if let Some(listed_as) = &mut self.listed_as {
            self.locks.forget(listed_as);
            self.locks.paths().push(path.into());
            *listed_as = path.into();
        }
    }
}

impl Drop for LockedFile {
    fn drop(&mut self) {
        if let Some(path) = &self.listed_as {
            self.locks.forget(path);
            // Closing would not be enough while a child process has a copy of the handle.
            let _ = self.file.unlock();
        }
    }
}

impl Service for RunLocks {
    fn start(_: &Host) -> Self {
        Self(Mutex::default())
    }
}

impl RunLocks {
    fn paths(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn include(&self, path: &Path) -> bool {
        let Ok(path) = path.canonicalize() else { return false };
        self.paths().iter().any(|other| other.canonicalize().is_ok_and(|other| other == path))
    }

    fn forget(&self, path: &Path) {
        let mut paths = self.paths();
        if let Some(index) = paths.iter().position(|other| other == path) {
            paths.swap_remove(index);
        }
    }
}

#[cfg(unix)]
fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

#[cfg(not(unix))]
fn is_same_file(_: &Metadata, _: &Metadata) -> bool {
    true
}
