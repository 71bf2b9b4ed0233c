//! The files that make up a built runtime, with their digests, by which damage is noticed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use rekindle_base::files::files_under;

use crate::disk;
use crate::failure::{Result, cannot};

/// A file in a runtime's package with a line for each library: its digest, a space and its path.
const LIST: &str = "libraries";
const SUFFIXES: [&str; 5] = ["rlib", "rmeta", "so", "dylib", "dll"];

pub(super) struct Libraries {
    pub runtime: PathBuf,
    /// All that the runtime needs.
    pub dependencies: Vec<PathBuf>,
}

impl Libraries {
    /// Those that `package` lists, if each is still as it was built.
    pub(super) fn intact(home: &Path, package: &Path) -> Option<Self> {
        let mut paths = Vec::new();
        for (path, digest) in listed(home, package) {
            if disk::digest_of_file(&path)? != digest {
                return None;
            }
            paths.push(path);
        }
        // The runtime comes last, so a list that was cut short lacks it.
        let runtime = paths.pop().filter(|path| is_runtime(path))?;
        Some(Self { runtime, dependencies: paths })
    }

    /// From the files that cargo reported, if the runtime is among them.
    pub(super) fn among(mut files: Vec<PathBuf>) -> Option<Self> {
        files.retain(|file| is_library(file));
        let runtime = files.remove(files.iter().position(|file| is_runtime(file))?);
        Some(Self { runtime, dependencies: files })
    }

    pub(super) fn list_in(&self, home: &Path, package: &Path) -> Result<()> {
        let mut list = String::new();
        for path in self.dependencies.iter().chain([&self.runtime]) {
            let bytes = fs::read(path).map_err(cannot("read", path))?;
            let relative = path.strip_prefix(home).unwrap_or(path);
            list += &format!("{} {}\n", disk::digest([&*bytes]), relative.display());
        }
        disk::write_whole(&package.join(LIST), list.as_bytes())
    }

    pub(super) fn folders(&self) -> BTreeSet<&Path> {
        self.dependencies.iter().filter_map(|path| path.parent()).collect()
    }
}

pub(super) fn are_listed_in(package: &Path) -> bool {
    package.join(LIST).exists()
}

/// Removes each library in `target` that no package vouches for. Cargo goes by a file's age, and
/// would pass a damaged one on to the next runtime.
pub(super) fn remove_doubtful(home: &Path, target: &Path) -> Result<()> {
    let mut digests = BTreeMap::<PathBuf, Vec<String>>::new();
    for package in fs::read_dir(home).map_err(cannot("read", home))?.flatten() {
        for (path, digest) in listed(home, &package.path()) {
            digests.entry(path).or_default().push(digest);
        }
    }
    for path in files_under(target).into_iter().filter(|path| is_library(path)) {
        let is_sound = digests.get(&path).is_some_and(|known| {
            disk::digest_of_file(&path).is_some_and(|digest| known.contains(&digest))
        });
        if !is_sound {
            fs::remove_file(&path).map_err(cannot("remove", &path))?;
        }
    }
    Ok(())
}

fn listed(home: &Path, package: &Path) -> Vec<(PathBuf, String)> {
    let list = fs::read_to_string(package.join(LIST)).unwrap_or_default();
    let entries = list.lines().filter_map(|line| line.split_once(' '));
    entries.map(|(digest, path)| (home.join(path), digest.to_owned())).collect()
}

fn is_library(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| SUFFIXES.iter().any(|known| suffix == *known))
}

fn is_runtime(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("librekindle_runtime") && name.ends_with(".rlib")
}
