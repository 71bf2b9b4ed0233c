//! A file that is made beside another and then takes its name, so that it is never seen half made.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use super::{Access, LockedFile, OpenError, Sharing};
use crate::Host;

/// Dropping it removes the draft, unless that has been installed. The draft must still be locked
/// then, or it might by now be another program's.
pub(crate) struct DraftName {
    path: Option<PathBuf>,
    target: PathBuf,
}

impl DraftName {
    /// Opens the draft, which may hold what a killed program left in it.
    pub(crate) fn beside(host: &Host, target: &Path) -> Result<(LockedFile, Self), OpenError> {
        let target = behind_links(target);
        let name = target.file_name().unwrap_or_default().to_string_lossy();
        // The name is fixed, so that its lock keeps two programs from making the file at once.
        let path = target.with_file_name(format!(".{name}.rekindle-new"));
        if path.symlink_metadata().is_ok_and(|old| !old.is_file() || has_other_names(&old)) {
            fs::remove_file(&path).map_err(OpenError::Io)?;
        }
        let mut draft = LockedFile::open(host, &path, Access::Update, Sharing::Never)?;
        draft.will_be_named(&target);
        Ok((draft, Self { path: Some(path), target }))
    }

    /// Gives `draft` the target's owner and mode, or says why it could not stand in for the target.
    pub(crate) fn make_alike(&self, draft: &File) -> Result<(), String> {
        let Ok(old) = self.target.metadata() else { return Ok(()) };
        if has_other_names(&old) {
            return Err("it has other hard links".to_owned());
        }
        take_owner_and_mode(draft, &old)
            .map_err(|error| format!("its owner cannot be kept: {error}"))
    }

    /// The draft's contents must be on the disk by now.
    pub(crate) fn install(&mut self) -> io::Result<()> {
        if let Some(path) = &self.path {
            fs::rename(path, &self.target)?;
        }
        self.path = None;
        // The name must outlast a power cut as the contents do, on systems that can see to it.
        let folder = self.target.with_file_name(".");
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Drop for DraftName {
    fn drop(&mut self) {
        if let Some(path) = &self.path {
            let _ = fs::remove_file(path);
        }
    }
}

fn take_owner_and_mode(file: &File, other: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let own = file.metadata()?;
        if (own.uid(), own.gid()) != (other.uid(), other.gid()) {
            fchown(file, Some(other.uid()), Some(other.gid()))?;
        }
    }
    // A change of owner clears some of the mode, so this comes second.
    file.set_permissions(other.permissions())
}

/// Where symbolic links lead, even if nothing is there yet.
fn behind_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(next) = path.read_link() else { break };
        path.pop();
        path.push(next);
    }
    path
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}
