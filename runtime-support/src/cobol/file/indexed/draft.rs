//! A file that is made beside another and then takes its name, so that it is never seen half made.

use std::fs;
use std::path::{Path, PathBuf};

use super::super::Mode;
use super::super::disk::{Disk, Sharing};
use super::super::status::{Attempt, Failure, Status};
use super::header::Version;
use super::medium::SharedMedium;
use crate::Host;

/// Dropping it removes the draft, unless that has been installed.
pub(super) struct Draft {
    pub medium: SharedMedium,
    path: Option<PathBuf>,
    target: PathBuf,
}

impl Draft {
    /// Fails if the draft could not stand in for `target`, with its owner, mode and links.
    pub(super) fn beside(host: &Host, target: &Path) -> Attempt<Self> {
        let target = behind_links(target);
        let name = target.file_name().unwrap_or_default().to_string_lossy();
        // The name is fixed, so that its lock keeps two programs from making the file at once, and
        // what a killed one leaves is used again.
        let path = target.with_file_name(format!(".{name}.rekindle-new"));
        if path.symlink_metadata().is_ok_and(|old| !old.is_file() || has_other_names(&old)) {
            fs::remove_file(&path)?;
        }
        let mut disk = Disk::open(host, &path, Mode::InputOutput, Sharing::Never)?;
        disk.will_be_named(&target);
        let medium = SharedMedium::new(disk, Version::Two)?;
        let draft = Self { medium, path: Some(path), target };
        if let Ok(old) = draft.target.metadata() {
            if has_other_names(&old) {
                return Err(Failure::because(Status::MODE_DENIED, "it has other hard links"));
            }
            draft.medium.lock().disk.take_owner_and_mode(&old).map_err(|error| {
                Failure::because(Status::MODE_DENIED, format!("its owner cannot be kept: {error}"))
            })?;
        }
        Ok(draft)
    }

    pub(super) fn install(mut self) -> Attempt<()> {
        self.medium.lock().sync()?;
        if let Some(path) = &self.path {
            fs::rename(path, &self.target)?;
        }
        self.path = None;
        // The name must outlast a power cut as the contents do, on systems that can see to it.
        let folder = self.target.with_file_name(".");
        let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(path) = &self.path {
            let _ = fs::remove_file(path);
        }
    }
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
fn has_other_names(file: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &fs::Metadata) -> bool {
    false
}
