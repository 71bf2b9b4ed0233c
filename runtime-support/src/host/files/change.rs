//! Changes to a file as a whole.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::host::WholeChange;

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

pub(crate) fn rename(old: &Path, new: &Path) -> io::Result<()> {
    fs::rename(old, new)
}

pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    fs::create_dir(path)
}

pub(crate) fn remove_folder(path: &Path) -> io::Result<()> {
    fs::remove_dir(path)
}

/// Refuses to copy a file onto itself, which would empty it.
pub(crate) fn copy(from: &Path, to: &Path) -> io::Result<()> {
    let from = from.canonicalize()?;
    if to.canonicalize().is_ok_and(|to| to == from) {
        return Err(ErrorKind::InvalidInput.into());
    }
    let _whole = from.is_file().then(|| WholeChange::of(to));
    fs::copy(from, to).map(drop)
}

pub(crate) fn make_read_only(path: &Path) -> io::Result<()> {
    let mut permissions = path.metadata()?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(path, permissions)
}

/// Lets the file's owner write to it.
pub(crate) fn make_writable(path: &Path) -> io::Result<()> {
    let mut permissions = path.metadata()?.permissions();
    // Clearing the read-only flag on Unix would let everyone write.
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        permissions.set_mode(permissions.mode() | 0o200);
    }
    #[cfg(not(unix))]
    permissions.set_readonly(false);
    fs::set_permissions(path, permissions)
}

/// What a file's new contents must outlast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Durability {
    Kill,
    PowerCut,
}

/// Writes a new file beside the one at `path`, and then gives it the name and the permissions.
pub(crate) fn replace(path: &Path, bytes: &[u8], durability: Durability) -> io::Result<()> {
    static SERIAL: AtomicUsize = AtomicUsize::new(0);
    let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
    let draft = path.with_file_name(format!(".saving-{}-{serial}", std::process::id()));
    let permissions = path.metadata().ok().map(|old| old.permissions());
    let _whole = WholeChange::begin();
    let written = fill(File::create_new(&draft)?, permissions, bytes, durability);
    let renamed = written.and_then(|()| fs::rename(&draft, path));
    if renamed.is_err() {
        let _ = fs::remove_file(draft);
    }
    renamed
}

fn fill(
    mut file: File,
    permissions: Option<Permissions>,
    bytes: &[u8],
    durability: Durability,
) -> io::Result<()> {
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    file.write_all(bytes)?;
    if durability == Durability::PowerCut {
        file.sync_data()?;
    }
    Ok(())
}
