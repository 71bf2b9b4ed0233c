//! Finding a file by the name that another file uses for it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::Files;

#[derive(Clone, Debug)]
pub struct Finder {
    pub files: Arc<dyn Files>,
    pub include_folders: Vec<PathBuf>,
}

impl Finder {
    /// Each file called `name` in `homes` and then in the include folders, the likeliest first.
    pub fn find(&self, homes: &[PathBuf], name: &str, suffixes: &[&str]) -> Vec<PathBuf> {
        if Path::new(name).is_absolute() {
            return Vec::from_iter(self.files.is_file(name.as_ref()).then(|| name.into()));
        }
        // With a suffix first: the bare name may well be an executable built from that source.
        let names = suffixes.iter().map(|suffix| format!("{name}.{suffix}"));
        let names: Vec<_> = names.chain([name.to_owned()]).collect();
        let mut found = Vec::new();
        for folder in homes.iter().chain(&self.include_folders) {
            found.extend(names.iter().filter_map(|name| self.descend(folder, name)));
        }
        found.retain(|path| self.files.is_file(path));
        found
    }

    pub(super) fn list(&self, home: &Path, suffixes: &[&str]) -> Vec<PathBuf> {
        self.list_where(home, |name| {
            name.rsplit_once('.').is_some_and(|(_, suffix)| suffixes.contains(&suffix))
        })
    }

    /// `is_wanted` is given each name in lower case.
    pub(super) fn list_where(&self, home: &Path, is_wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
        let mut found = Vec::new();
        for folder in [home].into_iter().chain(self.include_folders.iter().map(PathBuf::as_path)) {
            let listing = self.files.listing(folder);
            let wanted = listing.iter().filter(|entry| is_wanted(&entry.lower_case));
            found.extend(wanted.map(|entry| folder.join(&entry.name)));
        }
        found.retain(|path| self.files.is_file(path));
        found
    }

    fn descend(&self, folder: &Path, name: &str) -> Option<PathBuf> {
        name.split(['/', '\\']).try_fold(folder.to_owned(), |path, part| {
            if matches!(part, "" | "." | "..") {
                return Some(path.join(part));
            }
            let listing = self.files.listing(&path);
            let lower_case = part.to_lowercase();
            let first = listing.partition_point(|entry| entry.lower_case < lower_case);
            let alike = listing[first..].iter().take_while(|entry| entry.lower_case == lower_case);
            Some(path.join(&alike.min_by_key(|entry| entry.name != part)?.name))
        })
    }
}

#[cfg(test)]
#[expect(clippy::disallowed_methods, reason = "tests lay out sources")]
mod tests {
    use super::*;
    use crate::files::Disk;

    #[test]
    fn a_name_matches_in_any_case_under_an_include_folder() {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(root.path().join("copy/Lib")).unwrap();
        std::fs::write(root.path().join("copy/Lib/Rates.CPY"), "").unwrap();
        let finder =
            Finder { files: Disk::shared(), include_folders: vec![root.path().join("copy")] };
        let homes = [root.path().to_owned()];
        let found = finder.find(&homes, "LIB/RATES", &["cpy"]);
        assert_eq!(found, [root.path().join("copy/Lib/Rates.CPY")]);
        assert!(finder.find(&homes, "LIB", &["cpy"]).is_empty());
    }
}
