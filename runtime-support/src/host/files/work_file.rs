//! Files that last only as long as their handle, such as a sort's.

use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

use crate::Host;
use crate::host::WholeChange;

#[derive(Debug)]
pub(crate) struct WorkFile {
    pub file: File,
    /// Dropped after `file`, for systems that do not remove an open file.
    _name: TemporaryName,
}

#[derive(Debug)]
struct TemporaryName(Option<PathBuf>);

/// Where the host's work files go.
pub(crate) fn work_folder(host: &Host) -> PathBuf {
    match host.variable("TMPDIR") {
        Some(folder) if !folder.is_empty() => host.directory().join(folder),
        _ => std::env::temp_dir(),
    }
}

impl WorkFile {
    /// `purpose` is part of its name.
    pub(crate) fn create(folder: &Path, purpose: &str) -> io::Result<Self> {
        let unique = RandomState::new().hash_one(0);
        let path = folder.join(format!("rekindle-{purpose}-{unique:016x}"));
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let _whole = WholeChange::begin();
        let file = options.read(true).write(true).create_new(true).open(&path)?;
        // With its name gone at once, not even a killed program leaves the file behind.
        let name = TemporaryName(fs::remove_file(&path).err().map(|_| path));
        Ok(Self { file, _name: name })
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            let _ = fs::remove_file(path);
        }
    }
}
