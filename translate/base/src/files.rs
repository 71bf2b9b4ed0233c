//! Where sources come from. The front ends reach the disk only through this.

#![expect(clippy::disallowed_methods, reason = "this is the one place that reads the disk")]

use std::collections::HashMap;
use std::fmt::Debug;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

pub trait Files: Debug + Send + Sync {
    /// The start of a file, up to `limit` bytes.
    fn read(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>>;

    fn is_file(&self, path: &Path) -> bool;

    /// What tells one file from another, however it is named.
    fn identity(&self, path: &Path) -> PathBuf;

    /// The entries of a folder, in order. One that cannot be read has none.
    fn listing(&self, folder: &Path) -> Arc<[Entry]>;
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub lower_case: String,
    pub name: String,
}

/// The real files. It lists each folder once, however many jobs share it.
#[derive(Debug, Default)]
pub struct Disk {
    listings: Mutex<HashMap<PathBuf, Arc<[Entry]>>>,
}

impl Disk {
    pub fn shared() -> Arc<dyn Files> {
        Arc::new(Self::default())
    }
}

impl Files for Disk {
    fn read(&self, path: &Path, limit: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        identity(path)
    }

    fn listing(&self, folder: &Path) -> Arc<[Entry]> {
        let mut listings = self.listings.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = listings.get(folder) {
            return known.clone();
        }
        let mut entries = Vec::new();
        for entry in std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten()
        {
            if let Ok(name) = entry.file_name().into_string() {
                entries.push(Entry { lower_case: name.to_lowercase(), name });
            }
        }
        entries.sort();
        listings.entry(folder.to_owned()).or_insert(entries.into()).clone()
    }
}

/// What tells one file on the disk from another, however it is named.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// How many of their first steps two paths have in common.
pub fn nearness(one: &Path, other: &Path) -> usize {
    one.components().zip(other.components()).take_while(|(a, b)| a == b).count()
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// The files in a folder and the folders within it, in order. Hidden ones and links to folders
/// are not entered. A folder that cannot be read is listed as if it were a file.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let mut pending = vec![folder.to_owned()];
    while let Some(folder) = pending.pop() {
        let Ok(entries) = std::fs::read_dir(&folder) else {
            if folder.exists() {
                files.push(folder);
            }
            continue;
        };
        for entry in entries.flatten() {
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            if is_folder { &mut pending } else { &mut files }.push(entry.path());
        }
    }
    files.sort();
    files
}
