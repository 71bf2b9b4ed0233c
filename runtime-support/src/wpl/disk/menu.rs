//! The `O` menu.

use std::fmt::Write;
use std::io;
use std::path::Path;

use super::store::refuse_locked;
use super::{Disk, cannot, named};
use crate::Result;
use crate::host::files;
use crate::wpl::{argument, at_caller};

impl Disk {
    /// `OA`: a line for each entry of a folder, in order: `*` if it is locked, `TEXT` or `DIR`, its
    /// size in bytes, and its name.
    #[track_caller]
    pub fn catalog(&self, folder: &str) -> Result<String> {
        at_caller(catalog(&self.existing_path(folder)).map_err(cannot("list", folder)))
    }

    /// `OA`: shows a folder's catalog on the screen.
    #[track_caller]
    pub fn show_catalog(&self, folder: &str) -> Result<()> {
        self.host.write(self.catalog(folder)?.as_bytes())
    }

    /// `OB`: renames a file, but never over another. A bare new name stays in the old folder.
    #[track_caller]
    pub fn rename(&self, old: &str, new: &str) -> Result<()> {
        let new = match (old.rsplit_once('/'), at_caller(named(new))?.trim()) {
            (Some((folder, _)), new) if !new.contains('/') => format!("{folder}/{new}"),
            (_, new) => new.to_owned(),
        };
        let mut target = self.own_path(&new);
        self.change("rename", old, |path| {
            refuse_locked(path)?;
            if target == path {
                // The names differ in their case at most.
                target.set_file_name(new.rsplit('/').next().unwrap_or(&new));
            } else if files::exists(&target) {
                return Err(io::Error::other(format!("{new} exists already")));
            }
            files::rename(path, &target)
        })?;
        self.state().names.note(&target);
        Ok(())
    }

    /// `OC`: makes a file read-only.
    #[track_caller]
    pub fn lock(&self, name: &str) -> Result<()> {
        self.change("lock", name, files::make_read_only)
    }

    /// `OD`: lets a file's owner write to it again.
    #[track_caller]
    pub fn unlock(&self, name: &str) -> Result<()> {
        self.change("unlock", name, files::make_writable)
    }

    /// `OE`: deletes a file or an empty folder.
    #[track_caller]
    pub fn delete(&self, name: &str) -> Result<()> {
        self.change("delete", name, |path| {
            refuse_locked(path)?;
            if files::is_folder(path) { files::remove_folder(path) } else { files::remove(path) }
        })
    }

    /// `OF`: shows the drives and volumes that are mounted.
    pub fn show_volumes(&self) -> Result<()> {
        let mounts = self.state().names.mounts.clone();
        let lines = mounts.iter().map(|(name, folder)| format!("{name} {}\n", folder.display()));
        let mut lines: Vec<String> = lines.collect();
        lines.sort();
        self.host.write(lines.concat().as_bytes())
    }

    /// `OG`: makes a folder.
    #[track_caller]
    pub fn make_folder(&self, name: &str) -> Result<()> {
        self.change("make the folder", name, |path| {
            files::create_folder(path).inspect(|()| self.state().names.note(path))
        })
    }

    /// `OH`: sets the folder for names that have no drive or volume.
    #[track_caller]
    pub fn set_prefix(&self, folder: &str) -> Result<()> {
        let path = self.without_prefix(|| self.existing_path(folder));
        at_caller(files::names_in(&path).map_err(cannot("set the prefix to", folder)))?;
        folder.trim().clone_into(&mut self.state().names.prefix);
        Ok(())
    }

    /// The name by which `DO` knows the program in the file `path`: capitals, with no drive,
    /// folder or `.WPL`.
    #[must_use]
    pub fn program_name(path: &str) -> String {
        argument::program_name(path)
    }

    #[track_caller]
    fn change(
        &self,
        verb: &str,
        name: &str,
        action: impl FnOnce(&Path) -> io::Result<()>,
    ) -> Result<()> {
        let path = self.own_path(at_caller(named(name))?);
        self.state().store.forget();
        let outcome = action(&path).map_err(|error| match self.state().names.namesake(&path) {
            Some(other) => {
                let other = other.file_name().unwrap_or_default().display();
                io::Error::other(format!("no file is spelt so; {other} differs in letter case"))
            }
            None => error,
        });
        at_caller(outcome.map_err(cannot(verb, name)))
    }
}

fn catalog(folder: &Path) -> io::Result<String> {
    let mut names = files::names_in(folder)?;
    names.retain(|name| !name.as_encoded_bytes().starts_with(b"."));
    names.sort();
    let mut text = String::new();
    for name in names {
        let path = folder.join(&name);
        let entry = files::entry_metadata(&path)?;
        let lock = if entry.permissions().readonly() { '*' } else { ' ' };
        let (kind, size) = if entry.is_dir() { ("DIR", 0) } else { ("TEXT", entry.len()) };
        let _ = writeln!(text, "{lock}{kind:4} {size:9} {}", name.display());
    }
    Ok(text)
}
