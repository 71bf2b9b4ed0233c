//! What is at a path. Symbolic links are followed unless a function says otherwise.

use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub(crate) fn metadata(path: &Path) -> io::Result<Metadata> {
    path.metadata()
}

/// The same, or that of the link itself if it leads nowhere.
pub(crate) fn entry_metadata(path: &Path) -> io::Result<Metadata> {
    path.metadata().or_else(|_| path.symlink_metadata())
}

pub(crate) fn exists(path: &Path) -> bool {
    path.exists()
}

/// Unlike `!exists`, this is false for a file that may be there but cannot be looked at.
pub(crate) fn is_absent(path: &Path) -> bool {
    let is_missing = |kind| matches!(kind, ErrorKind::NotFound | ErrorKind::NotADirectory);
    path.metadata().is_err_and(|error| is_missing(error.kind()))
}

pub(crate) fn is_regular(path: &Path) -> bool {
    path.is_file()
}

/// Whether something other than a regular file is there, such as a pipe or a device.
pub(crate) fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| !file.is_file())
}

pub(crate) fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

/// The path that all names of an existing file share, hard links aside.
pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

/// The same, or `path` itself if nothing is there.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// The entries of a folder, in no order.
pub(crate) fn names_in(folder: &Path) -> io::Result<Vec<OsString>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
}

/// As many of them as can be read.
pub(crate) fn readable_names_in(folder: &Path) -> Vec<OsString> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.file_name()).collect()
}

/// A file's length and time, by which another program's change is noticed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    pub(crate) fn of(metadata: &Metadata) -> Self {
        Self { length: metadata.len(), modified: metadata.modified().ok() }
    }
}
