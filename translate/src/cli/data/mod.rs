//! `rekindle data`: between the files that programs keep and flat ones.

mod basic;
mod cobol;
mod signs;
mod upkeep;

use std::fs::{self, TryLockError};
use std::path::{Path, PathBuf};

use clap::Subcommand;

use super::{Result, cannot, messages};

#[derive(Subcommand)]
pub(super) enum Command {
    /// Copy the records of a program's file to a flat file
    #[command(
        after_help = "Examples:\n  rekindle data export master.idx master.txt --format lines\n  \
        rekindle data export bins.rel bins.dat --relative --length 40 --numbered"
    )]
    Export {
        /// The program's file
        file: PathBuf,
        /// The flat file to write
        flat: PathBuf,
        /// Replace the flat file if it exists
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        cobol: cobol::Options,
    },
    /// Make a program's file from a flat file
    #[command(after_help = "Example:\n  \
        rekindle data import master.txt master.idx --format lines --length 80 --key 0:8")]
    Import {
        /// The flat file
        flat: PathBuf,
        /// The program's file to write
        file: PathBuf,
        /// Replace the program's file if it exists
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        cobol: cobol::Options,
        #[command(flatten)]
        keys: cobol::Keys,
    },
    /// Read all of an indexed file and look for damage; the status is 1 if there is any
    #[command(after_help = "Example:\n  rekindle data check master.idx --salvage saved.idx")]
    Check {
        /// The indexed file, which is not changed
        file: PathBuf,
        /// Make a new indexed file of the records that can still be read
        #[arg(long, value_name = "TO")]
        salvage: Option<PathBuf>,
        /// Replace that file if it exists
        #[arg(long, requires = "salvage")]
        force: bool,
    },
    /// Give back the room of an indexed file's deleted records
    Compact {
        /// The indexed file
        file: PathBuf,
    },
}

pub(super) fn run(command: Command) -> Result<()> {
    let report = match command {
        Command::Export { file, flat, force, cobol } => {
            produce(&file, &flat, force, |draft| match basic::export(&file, draft)? {
                Some(report) => Ok(report),
                None => cobol::export(&file, draft, &cobol),
            })?
        }
        Command::Import { flat, file, force, cobol, keys } => {
            produce(&flat, &file, force, |draft| {
                if basic::is_export(&flat) {
                    basic::import(&flat, draft)
                } else {
                    cobol::import(&flat, draft, &cobol, keys)
                }
            })?
        }
        Command::Check { file, salvage, force } => upkeep::check(&file, salvage.as_deref(), force)?,
        Command::Compact { file } => upkeep::compact(&file)?,
    };
    messages::say(&report);
    Ok(())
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
