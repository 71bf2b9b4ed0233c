//! Finding a file by the name that another file uses for it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

#[derive(Debug, Default)]
pub(super) struct Finder {
    include_folders: Vec<PathBuf>,
    pub listings: HashMap<PathBuf, Listing>,
}

/// A folder's entries as (lower-case name, name), sorted.
type Listing = Vec<(String, String)>;

impl Finder {
    pub(super) fn new(include_folders: &[PathBuf]) -> Self {
        Self { include_folders: include_folders.to_vec(), listings: HashMap::new() }
    }

    pub(super) fn find(
        &mut self,
        homes: &[PathBuf],
        name: &str,
        suffixes: &[&str],
    ) -> Vec<PathBuf> {
        if Path::new(name).is_absolute() {
            return Vec::from_iter(Path::new(name).is_file().then(|| name.into()));
        }
        // With a suffix first: the bare name may well be an executable built from that source.
        let names = suffixes.iter().map(|suffix| format!("{name}.{suffix}"));
        let names: Vec<_> = names.chain([name.to_owned()]).collect();
        let mut found = Vec::new();
        for folder in [homes, &self.include_folders].concat() {
            for name in &names {
                found.extend(self.descend(&folder, name).filter(|path| path.is_file()));
            }
        }
        found
    }

    pub(super) fn list(&mut self, home: &Path, suffixes: &[&str]) -> Vec<PathBuf> {
        self.list_where(home, |name| {
            name.rsplit_once('.').is_some_and(|(_, suffix)| suffixes.contains(&suffix))
        })
    }

    /// `is_wanted` is given each name in lower case.
    pub(super) fn list_where(
        &mut self,
        home: &Path,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Vec<PathBuf> {
        let mut found = Vec::new();
        for folder in [&[home.to_owned()][..], &self.include_folders].concat() {
            let wanted = self.listing(&folder).iter().filter(|(lower, _)| is_wanted(lower));
            found.extend(wanted.map(|(_, name)| folder.join(name)).filter(|path| path.is_file()));
        }
        found
    }

    fn descend(&mut self, folder: &Path, name: &str) -> Option<PathBuf> {
        name.split(['/', '\\']).try_fold(folder.to_owned(), |path, part| {
            if matches!(part, "" | "." | "..") {
                return Some(path.join(part));
            }
            let (listing, lower) = (self.listing(&path), part.to_lowercase());
            let first = listing.partition_point(|(entry, _)| *entry < lower);
            let alike = listing[first..].iter().take_while(|(entry, _)| *entry == lower);
            let (_, entry) = alike.min_by_key(|(_, entry)| entry != part)?;
            Some(path.join(entry))
        })
    }

    fn listing(&mut self, folder: &Path) -> &Listing {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten();
            let names = entries.flatten().filter_map(|entry| entry.file_name().into_string().ok());
            let mut listing: Listing = names.map(|name| (name.to_lowercase(), name)).collect();
            listing.sort();
            listing
        })
    }
}

/// The files in a folder and the folders within it, in order. Hidden ones and links to folders
/// are not entered. A folder that cannot be read is listed as if it were a file.
pub(crate) fn files_under(folder: &Path) -> Vec<PathBuf> {
    let (mut files, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        let Ok(entries) = std::fs::read_dir(&folder) else {
            files.extend(folder.exists().then_some(folder));
            continue;
        };
        for entry in entries.flatten() {
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            if is_folder { &mut pending } else { &mut files }.push(entry.path());
        }
    }
    files.sort();
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_matches_in_any_case_under_an_include_folder() {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(root.path().join("copy/Lib")).unwrap();
        std::fs::write(root.path().join("copy/Lib/Rates.CPY"), "").unwrap();
        let mut finder = Finder::new(&[root.path().join("copy")]);
        let homes = [root.path().to_owned()];
        let found = finder.find(&homes, "LIB/RATES", &["cpy"]);
        assert_eq!(found, [root.path().join("copy/Lib/Rates.CPY")]);
        assert!(finder.find(&homes, "LIB", &["cpy"]).is_empty());
    }
}
