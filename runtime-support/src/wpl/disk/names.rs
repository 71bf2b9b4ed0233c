//! From a name as a program writes it to a path on this machine.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use crate::Host;
use crate::host::files::{self, exists};
use crate::wpl::argument;

#[derive(Debug, Default)]
pub(super) struct Names {
    /// Folders by the name of a drive or volume, in capitals and without its `.` or `/`.
    pub mounts: HashMap<String, PathBuf>,
    /// What goes before a name that has no drive or volume.
    pub prefix: String,
    /// Each folder's entries by their names in capitals, so that a save need not list it again.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
    /// The files that the program has saved, by their paths in capitals.
    saved: HashMap<String, PathBuf>,
}

pub(super) fn mount_name(drive: &str) -> String {
    drive.trim().trim_matches(['.', '/']).to_uppercase()
}

fn in_capitals(path: &Path) -> String {
    let parts = path.components().filter(|part| *part != Component::CurDir);
    PathBuf::from_iter(parts).to_string_lossy().to_uppercase()
}

impl Names {
    /// The file to make, replace, rename or remove for `name`. It is spelt just so, unless the
    /// program has itself saved it under another letter case: `memo` may have nothing to do with `MEMO`.
    pub(super) fn own_path(&mut self, host: &Host, name: &str) -> PathBuf {
        let written = self.as_written(host, name.trim());
        let (Some(folder), Some(file), false) =
            (written.parent(), written.file_name(), exists(&written))
        else {
            return written;
        };
        let path = self.in_any_case(folder).join(file);
        let saved = self.saved.get(&in_capitals(&path)).filter(|saved| exists(saved));
        saved.filter(|_| !exists(&path)).cloned().unwrap_or(path)
    }

    /// The file that `name` means, in any letter case.
    fn path(&mut self, host: &Host, name: &str) -> PathBuf {
        let path = self.own_path(host, name);
        self.in_any_case(&path)
    }

    /// The file that differs only in letter case from `path`, which does not exist.
    pub(super) fn namesake(&mut self, path: &Path) -> Option<PathBuf> {
        Some(self.in_any_case(path)).filter(|other| other != path && exists(other))
    }

    fn in_any_case(&mut self, path: &Path) -> PathBuf {
        if exists(path) {
            return path.to_owned();
        }
        let mut found = PathBuf::new();
        for part in path.components() {
            let entry = match part {
                Component::Normal(part) if !exists(&found.join(part)) => {
                    self.listing(&found).get(&part.to_string_lossy().to_uppercase())
                }
                _ => None,
            };
            let entry = entry.filter(|entry| exists(&found.join(entry)));
            found.push(entry.map_or(part.as_os_str(), OsString::as_os_str));
        }
        found
    }

    /// The file to read for `name`, which should be there even if it was not when its folder was listed.
    pub(super) fn existing_path(&mut self, host: &Host, name: &str) -> PathBuf {
        let written = self.as_written(host, name.trim());
        if exists(&written) {
            return written;
        }
        let path = self.path(host, name);
        if exists(&path) {
            return path;
        }
        self.listings.clear();
        self.path(host, name)
    }

    /// Records that the program has made `path`.
    pub(super) fn note(&mut self, path: &Path) {
        self.saved.insert(in_capitals(path), path.to_owned());
        let listing = path.parent().and_then(|folder| self.listings.get_mut(folder));
        if let (Some(listing), Some(name)) = (listing, path.file_name()) {
            listing.insert(name.to_string_lossy().to_uppercase(), name.to_owned());
        }
    }

    fn as_written(&self, host: &Host, name: &str) -> PathBuf {
        let is_rooted = name.starts_with('/') || argument::drive(name).is_some();
        let name = match self.prefix.trim_end_matches('/') {
            prefix if prefix.is_empty() || is_rooted => name.to_owned(),
            prefix => format!("{prefix}/{name}"),
        };
        let mounted = name.strip_prefix(['.', '/']).and_then(|rest| {
            let (device, rest) = rest.split_once('/').unwrap_or((rest, ""));
            Some(self.mounts.get(&device.to_uppercase())?.join(rest))
        });
        let path = match mounted {
            Some(path) => host.path("").join(path),
            None => host.path(argument::drive(&name).map_or(&name, |(_, rest)| rest)),
        };
        Path::new(".").join(path)
    }

    fn listing(&mut self, folder: &Path) -> &HashMap<String, OsString> {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let mut names = files::readable_names_in(folder);
            // Of names that differ only in case, the first in order wins on every machine.
            names.sort_by(|a, b| b.cmp(a));
            names.into_iter().map(|name| (name.to_string_lossy().to_uppercase(), name)).collect()
        })
    }
}
