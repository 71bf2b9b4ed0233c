//! Reading and writing whole text files, with a memory of the ones that have not changed.

use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Form, TextFile};
use crate::host::WholeChange;
use crate::host::files::{self, Access, Disposition, Durability, Stamp};
use crate::wpl::MOST_DOCUMENT_BYTES;

/// A document at its limit takes up to this much as UTF-16 with CR LF.
const MOST_FILE_BYTES: u64 = 4 * MOST_DOCUMENT_BYTES as u64 + 2;
const MOST_REMEMBERED_BYTES: usize = 2 * MOST_DOCUMENT_BYTES;

#[derive(Debug, Default)]
pub(super) struct Store {
    /// Keys here and below are real paths, so that two names for a file share an entry.
    read: HashMap<PathBuf, (Stamp, Arc<TextFile>)>,
    remembered_bytes: usize,
    written: HashMap<PathBuf, (Stamp, Form)>,
}

impl Store {
    pub(super) fn read(&mut self, path: &Path) -> io::Result<Arc<TextFile>> {
        let metadata = files::metadata(path)?;
        let stamp = Stamp::of(&metadata);
        let path = files::identity(path);
        if let Some((_, file)) = self.read.get(&path).filter(|(old, _)| *old == stamp) {
            return Ok(Arc::clone(file));
        }
        let mut bytes = Vec::with_capacity(metadata.len().min(MOST_FILE_BYTES) as usize);
        if metadata.len() > MOST_FILE_BYTES
            || files::open_to_read(&path)?.take(MOST_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64
                > MOST_FILE_BYTES
        {
            return Err(io::Error::other(format!("it is over {} MB", MOST_FILE_BYTES >> 20)));
        }
        let (text, form) = Form::decode(bytes).map_err(io::Error::other)?;
        if self.remembered_bytes > MOST_REMEMBERED_BYTES {
            self.forget();
        }
        self.remembered_bytes += text.len();
        let file = Arc::new(TextFile::new(text, form));
        self.read.insert(path, (stamp, Arc::clone(&file)));
        Ok(file)
    }

    pub(super) fn forget(&mut self) {
        self.read.clear();
        self.remembered_bytes = 0;
    }

    /// The form of the text that is in a file now, if there is any.
    pub(super) fn form(&mut self, path: &Path) -> Option<io::Result<Form>> {
        let metadata =
            files::metadata(path).ok().filter(|file| file.is_file() && file.len() > 0)?;
        match self.written.get(&files::identity(path)) {
            Some((old, form)) if *old == Stamp::of(&metadata) => Some(Ok(*form)),
            _ => Some(self.read(path).map(|file| file.form)),
        }
    }

    /// Writes a new file beside the old one, and then gives it the name.
    pub(super) fn replace(&mut self, path: &Path, bytes: &[u8], form: Form) -> io::Result<()> {
        if files::is_special(path) {
            return files::write(path, bytes);
        }
        refuse_locked(path)?;
        let path = files::identity(path);
        // What a power cut must not lose is the user's file, not a work file of this run.
        let must_last = files::exists(&path) && !self.written.contains_key(&path);
        let durability = if must_last { Durability::PowerCut } else { Durability::Kill };
        files::replace(&path, bytes, durability)?;
        self.wrote(&path, form)
    }

    /// Adds to a file. After a failure it has its old length again.
    pub(super) fn append(&mut self, path: &Path, bytes: &[u8], form: Form) -> io::Result<()> {
        refuse_locked(path)?;
        let _whole = WholeChange::of(path);
        let mut file = files::open(path, Access::Append, Disposition::Old)?;
        let length = file.metadata()?.len();
        file.write_all(bytes).inspect_err(|_| _ = file.set_len(length))?;
        self.wrote(path, form)
    }

    fn wrote(&mut self, path: &Path, form: Form) -> io::Result<()> {
        let stamp = Stamp::of(&files::metadata(path)?);
        let path = files::identity(path);
        if let Some((_, file)) = self.read.remove(&path) {
            self.remembered_bytes -= file.text.len();
        }
        self.written.insert(path, (stamp, form));
        Ok(())
    }
}

/// Renaming and removing pay no heed to a file's own permissions, so they are checked here.
pub(super) fn refuse_locked(path: &Path) -> io::Result<()> {
    match files::metadata(path) {
        Ok(file) if file.permissions().readonly() => Err(io::Error::other("it is locked")),
        _ => Ok(()),
    }
}
