//! The files that a run has locked, so that it can tell its own locks from another program's.

use std::path::Path;

use super::Host;

impl Host {
    pub(crate) fn note_lock(&self, path: &Path) {
        self.machine().locked_files.push(path.into());
    }

    pub(crate) fn forget_lock(&self, path: &Path) {
        let locked = &mut self.machine().locked_files;
        if let Some(index) = locked.iter().position(|other| other == path) {
            locked.swap_remove(index);
        }
    }

    pub(crate) fn holds_lock(&self, path: &Path) -> bool {
        let Ok(path) = path.canonicalize() else { return false };
        self.machine()
            .locked_files
            .iter()
            .any(|other| other.canonicalize().is_ok_and(|o| o == path))
    }
}
