//! Opening a file, with no lock.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::Path;

/// What a handle may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
    Update,
    Append,
}

/// Whether the file must be there, and what becomes of it if it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Disposition {
    Old,
    OldOrNew,
    /// It is emptied, or made.
    Replace,
    New,
}

pub(crate) fn open(path: &Path, access: Access, disposition: Disposition) -> io::Result<File> {
    OpenOptions::new()
        .read(matches!(access, Access::Read | Access::Update))
        .write(matches!(access, Access::Write | Access::Update))
        .append(access == Access::Append)
        .create(disposition != Disposition::Old)
        .truncate(disposition == Disposition::Replace)
        .create_new(disposition == Disposition::New)
        .open(path)
}

pub(crate) fn open_to_read(path: &Path) -> io::Result<File> {
    open(path, Access::Read, Disposition::Old)
}

pub(crate) fn open_to_update(path: &Path) -> io::Result<File> {
    open(path, Access::Update, Disposition::Old)
}

pub(crate) fn create(path: &Path) -> io::Result<File> {
    open(path, Access::Write, Disposition::Replace)
}

pub(crate) fn create_new(path: &Path) -> io::Result<File> {
    open(path, Access::Update, Disposition::New)
}

pub(crate) fn read(path: &Path) -> io::Result<Vec<u8>> {
    fs::read(path)
}

/// Writes over the file in place. `replace` never leaves it half written.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::write(path, bytes)
}
