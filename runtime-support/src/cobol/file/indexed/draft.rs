//! An indexed file that is made beside another, and then takes its name.

use std::path::Path;

use super::super::disk::{Disk, cannot_open};
use super::super::status::{Attempt, Failure, Status};
use super::header::Version;
use super::medium::SharedMedium;
use crate::Host;
use crate::host::files::DraftName;

/// Dropping it removes the draft, unless that has been installed.
pub(super) struct Draft {
    /// Dropped first, while `medium` holds the lock.
    name: DraftName,
    pub medium: SharedMedium,
}

impl Draft {
    /// Fails if the draft could not stand in for `target`, with its owner, mode and links.
    pub(super) fn beside(host: &Host, target: &Path) -> Attempt<Self> {
        let (file, name) = DraftName::beside(host, target).map_err(cannot_open)?;
        let medium = SharedMedium::new(Disk::new(host, file), Version::Two)?;
        let draft = Self { name, medium };
        let alike = draft.name.make_alike(draft.medium.lock().disk.file());
        alike.map_err(|cause| Failure::because(Status::MODE_DENIED, cause))?;
        Ok(draft)
    }

    pub(super) fn install(mut self) -> Attempt<()> {
        self.medium.lock().sync()?;
        Ok(self.name.install()?)
    }
}
