//! Locks on whole files, which other programs heed. Closing a handle releases its lock.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

/// Waits for the lock, so it belongs in `Host::wait`.
pub(crate) fn lock(file: &File) -> io::Result<()> {
    file.lock()
}

pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
    file.try_lock()
}

pub(crate) fn unlock(file: &File) -> io::Result<()> {
    file.unlock()
}

/// Whether some process has locked the file at `path` for itself.
pub(crate) fn is_locked(path: &Path) -> bool {
    File::open(path)
        .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}
