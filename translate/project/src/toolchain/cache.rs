//! The cache of built runtimes and executables.
//!
//! Entries are named by their content and appear by a rename, so an interrupted build or a second
//! process never leaves a half-written one. Each is checked against its digest before it is used.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use rekindle_base::files::files_under;

use crate::disk::{digest, digest_of_file, write_whole};
use crate::failure::{Result, cannot};

const MOST_PROGRAM_BYTES: u64 = 512 << 20;
const MOST_RUNTIME_BYTES: u64 = 2 << 30;
/// Another process may be about to run an executable that is newer than this.
const GRACE: Duration = Duration::from_secs(60);
const KEY_SUFFIX: &str = "key";

pub struct Cache {
    pub root: PathBuf,
}

impl Cache {
    pub fn open() -> Result<Self> {
        let chosen = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
        let base = chosen.filter(|path| path.is_absolute()).or_else(dirs::cache_dir);
        let base =
            base.ok_or_else(|| "there is no cache directory; set XDG_CACHE_HOME".to_owned())?;
        let root = base.join("rekindle");
        fs::create_dir_all(&root).map_err(|error| {
            let root = root.display();
            format!(
                "cannot create the cache at {root}: {error}; XDG_CACHE_HOME chooses another place"
            )
        })?;
        Ok(Self { root })
    }

    /// Holds each executable under its own digest, and that digest under the key of its build.
    fn programs(&self) -> PathBuf {
        self.root.join("programs")
    }

    fn executable(&self, digest: &str) -> PathBuf {
        self.programs().join(digest).with_extension(std::env::consts::EXE_EXTENSION)
    }

    /// The executable that was kept under `key`, if it is intact. It then counts as just used.
    pub(super) fn find_program(&self, key: &str) -> Option<PathBuf> {
        let entry = self.programs().join(key).with_extension(KEY_SUFFIX);
        let digest = fs::read_to_string(&entry).ok()?;
        let executable = self.executable(&digest);
        for path in [&entry, &executable] {
            // A cache that cannot be written to still serves.
            let _ = File::open(path).ok()?.set_modified(SystemTime::now());
        }
        (digest_of_file(&executable)? == digest && can_run(&executable)).then_some(executable)
    }

    /// Moves an executable in from the scratch folder, and gives its new path.
    pub(super) fn keep_program(&self, key: &str, built: &Path) -> Result<PathBuf> {
        let bytes = fs::read(built).map_err(cannot("read", built))?;
        let digest = digest([&*bytes]);
        let executable = self.executable(&digest);
        fs::create_dir_all(self.programs())
            .and_then(|()| fs::rename(built, &executable))
            .map_err(cannot("write", &executable))?;
        write_whole(&self.programs().join(key).with_extension(KEY_SUFFIX), digest.as_bytes())?;
        Ok(executable)
    }

    pub(super) fn runtimes(&self) -> PathBuf {
        self.root.join("runtimes")
    }

    /// Where builds in progress keep their files.
    pub(super) fn scratch(&self) -> PathBuf {
        self.root.join("scratch")
    }

    /// The lock that builds share and that removal takes alone. It ends when the file is dropped.
    fn lock_file(&self) -> Result<File> {
        let path = self.root.join("lock");
        File::create(&path).map_err(cannot("create", &path))
    }

    /// Keeps runtimes and scratch files from being removed, for as long as the result lives.
    pub(super) fn hold(&self) -> Result<File> {
        let lock = self.lock_file()?;
        lock.lock_shared().map_err(cannot("lock", &self.root))?;
        Ok(lock)
    }

    pub fn summary(&self) -> String {
        let megabytes = |bytes: u64| bytes.div_ceil(1 << 20);
        let row = |what: &str, folder: PathBuf, most: u64| {
            format!("{what}: {} MB of at most {} MB\n", megabytes(size(&folder)), megabytes(most))
        };
        format!("{}\n", self.root.display())
            + &row("programs", self.programs(), MOST_PROGRAM_BYTES)
            + &row("runtimes", self.runtimes(), MOST_RUNTIME_BYTES)
    }

    pub fn clear(&self) -> Result<()> {
        let lock = self.lock_file()?;
        lock.lock().map_err(cannot("lock", &self.root))?;
        [self.programs(), self.runtimes(), self.scratch()]
            .iter()
            .try_for_each(|folder| remove(folder))
    }

    /// Removes the executables used longest ago, down to the limit, and what killed builds left.
    pub(super) fn trim_programs(&self) -> Result<()> {
        let entry = |path: PathBuf| {
            let metadata = path.metadata().ok()?;
            Some((metadata.modified().ok()?, metadata.len(), path))
        };
        let mut entries: Vec<_> =
            files_under(&self.programs()).into_iter().filter_map(entry).collect();
        entries.sort();
        let mut kept = 0;
        for (used, bytes, path) in entries.into_iter().rev() {
            kept += bytes;
            if kept > MOST_PROGRAM_BYTES && used.elapsed().is_ok_and(|age| age > GRACE) {
                // Another process may have removed it first.
                let _ = fs::remove_file(path);
            }
        }
        let lock = self.lock_file()?;
        if lock.try_lock().is_ok() { remove(&self.scratch()) } else { Ok(()) }
    }

    /// Starts the runtimes afresh once they pass their limit, unless a build is using them.
    pub(super) fn trim_runtimes(&self) -> Result<()> {
        let lock = self.lock_file()?;
        if lock.try_lock().is_ok() && size(&self.runtimes()) > MOST_RUNTIME_BYTES {
            remove(&self.runtimes())?;
        }
        Ok(())
    }
}

/// A cache that was restored from an archive may have lost its modes.
#[cfg(unix)]
fn can_run(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata().is_ok_and(|file| file.permissions().mode() & 0o100 != 0)
}

#[cfg(not(unix))]
fn can_run(_: &Path) -> bool {
    true
}

fn size(folder: &Path) -> u64 {
    files_under(folder).iter().filter_map(|file| file.metadata().ok()).map(|file| file.len()).sum()
}

fn remove(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder).map_err(cannot("remove", folder))
    } else {
        Ok(())
    }
}
