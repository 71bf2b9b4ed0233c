//! `rekindle data`: between the files that programs keep and flat ones.

mod basic;
mod cobol;
mod signs;
mod upkeep;

use std::fs::{self, TryLockError};
use std::path::Path;

use crate::failure::{Result, cannot};
pub use cobol::{Keys, Options};
pub use rekindle_runtime::cobol::Key;
pub use upkeep::{check, compact};

/// Gives a line for the user.
pub fn export(file: &Path, flat: &Path, force: bool, options: &Options) -> Result<String> {
    produce(file, flat, force, |draft| match basic::export(file, draft)? {
        Some(report) => Ok(report),
        None => cobol::export(file, draft, options),
    })
}

/// Gives a line for the user.
pub fn import(
    flat: &Path,
    file: &Path,
    force: bool,
    options: &Options,
    keys: Keys,
) -> Result<String> {
    produce(flat, file, force, |draft| {
        if basic::is_export(flat) {
            basic::import(flat, draft)
        } else {
            cobol::import(flat, draft, options, keys)
        }
    })
}

/// Has `write` make a draft with the name of `target`, which takes its place only if all went well.
fn produce<T>(
    source: &Path,
    target: &Path,
    force: bool,
    write: impl FnOnce(&Path) -> Result<T>,
) -> Result<T> {
    let shown = target.display();
    source.metadata().map_err(cannot("read", source))?;
    let existing = target.canonicalize().ok();
    let mut _lock = None;
    if let Some(existing) = &existing {
        if !existing.is_file() {
            return Err(format!("{shown} is not an ordinary file").into());
        } else if source.canonicalize().is_ok_and(|source| source == *existing) {
            return Err(format!("{shown} is the file to be read; choose another name").into());
        } else if !force {
            return Err(format!("{shown} exists; --force replaces it").into());
        }
        let file = fs::File::open(existing).map_err(cannot("replace", target))?;
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(format!("a program is using {shown}").into());
        }
        _lock = Some(file);
    }
    let place = existing.as_deref().unwrap_or(target);
    let folder = place.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // The error's own text would name the temporary folder.
    let drafts = tempfile::tempdir_in(folder)
        .map_err(|error| cannot("write", target)(error.kind().into()))?;
    let draft = drafts.path().join(target.file_name().unwrap_or_default());
    let outcome = write(&draft)?;
    if let Ok(old) = place.metadata() {
        // Only the superuser can give a file away, but its group may be one of the user's own.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, chown};
            let _ = chown(&draft, Some(old.uid()), Some(old.gid()))
                .or_else(|_| chown(&draft, None, Some(old.gid())));
        }
        fs::set_permissions(&draft, old.permissions()).map_err(cannot("replace", target))?;
    }
    fs::rename(&draft, place).map_err(cannot("write", target))?;
    Ok(outcome)
}
