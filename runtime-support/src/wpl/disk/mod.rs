//! Files: their names, their text, and the commands of the `O` menu.

mod form;
mod menu;
mod names;
mod store;
mod text_file;

pub(super) use form::Form;

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::host::files::{self, Access, Disposition};
use crate::{Host, Result, Stop};
use names::Names;
use store::Store;
use text_file::TextFile;

/// The drives. Each is the host's directory until it is mounted elsewhere. A file is read by its name
/// in any letter case, and changed only by its exact name. Clones share one set of drives. A command
/// that fails gives a fault.
#[derive(Clone, Debug)]
pub struct Disk {
    host: Host,
    state: Arc<Mutex<State>>,
}

#[derive(Debug, Default)]
struct State {
    names: Names,
    store: Store,
    /// The files whose encoding has been warned of.
    guessed: HashSet<PathBuf>,
}

impl Disk {
    /// The files of `host`.
    #[must_use]
    pub fn new(host: &Host) -> Self {
        Self { host: host.clone(), state: Arc::default() }
    }

    /// Keeps the files of a drive such as `.D2`, or of a volume such as `/LETTERS`, in `folder`.
    pub fn mount(&self, drive: &str, folder: impl Into<PathBuf>) {
        self.state().names.mounts.insert(names::mount_name(drive), folder.into());
    }

    pub(super) fn host(&self) -> &Host {
        &self.host
    }

    pub(super) fn has(&self, name: &str) -> bool {
        files::is_regular(&self.existing_path(name))
    }

    /// `name`, with its last part spelt as the file that it reads is.
    pub(super) fn spelling(&self, name: &str) -> String {
        let name = name.trim();
        let (folder, written) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
        let path = self.existing_path(name);
        match path.file_name().and_then(|actual| actual.to_str()) {
            Some(actual) if actual.to_uppercase() == written.to_uppercase() => {
                format!("{folder}{actual}")
            }
            _ => name.to_owned(),
        }
    }

    pub(super) fn read(&self, name: &str) -> Result<Arc<TextFile>> {
        let path = self.existing_path(named(name)?);
        let file = self.state().store.read(&path).map_err(cannot("load", name))?;
        if file.form.is_guess() && self.state().guessed.insert(path) {
            let before = file.text.split(|letter: char| !letter.is_ascii()).next();
            let line = crate::encoding::line_after(before.unwrap_or_default());
            self.host.warn(&format!(
                "{name} is not UTF-8, so it is read as Windows-1252; see its line {line}"
            ));
        }
        Ok(file)
    }

    /// Replaces a file, which keeps its form. A new one gets the form `usual`.
    pub(super) fn write(&self, name: &str, text: &str, usual: Option<Form>) -> Result<()> {
        let path = self.path_to_save(named(name)?);
        let usual = usual.unwrap_or_default();
        let old = self.state().store.form(&path).and_then(io::Result::ok);
        let mut form = old.unwrap_or(usual).or(usual);
        let bytes = form.encode(text).unwrap_or_else(|letter| {
            self.host.warn(&format!("{name} is saved as UTF-8, since its encoding lacks {letter}"));
            form = form.in_utf8();
            form.encode(text).unwrap_or(text.as_bytes().into())
        });
        let mut state = self.state();
        state.store.replace(&path, &bytes, form).map_err(cannot("save", name))?;
        state.names.note(&path);
        Ok(())
    }

    pub(super) fn append(&self, name: &str, text: &str, usual: Option<Form>) -> Result<()> {
        let path = self.own_path(named(name)?);
        if self.state().names.namesake(&path).is_some() {
            // The new file hides the other from the program, so it must start with the same text.
            let other = self.read(name)?;
            return self.write(name, &(other.text.clone() + text), Some(other.form));
        }
        let old = self.state().store.form(&path);
        let Some(old) = old.transpose().map_err(cannot("add to", name))? else {
            return self.write(name, text, usual);
        };
        let form = old.or(usual.unwrap_or_default());
        match form.continued().encode(text) {
            Ok(bytes) if !old.is_padded => {
                self.state().store.append(&path, &bytes, form).map_err(cannot("add to", name))
            }
            _ => self.write(name, &(self.read(name)?.text.clone() + text), usual),
        }
    }

    /// Opens a file for the printer, emptying it unless its path is among those already `begun`.
    pub(super) fn open_for_printing(
        &self,
        name: &str,
        begun: &mut HashSet<PathBuf>,
    ) -> Result<File> {
        let path = self.path_to_save(name);
        let opened = store::refuse_locked(&path).and_then(|()| {
            if begun.contains(&path) {
                return files::open(&path, Access::Append, Disposition::OldOrNew);
            }
            let file = files::create(&path)?;
            let mut state = self.state();
            state.names.note(&path);
            state.store.forget();
            begun.insert(path);
            Ok(file)
        });
        opened.map_err(cannot("print to", name))
    }

    /// Does `work` with names that the program's prefix has no say in, as the command line's.
    pub(super) fn without_prefix<T>(&self, work: impl FnOnce() -> T) -> T {
        let prefix = std::mem::take(&mut self.state().names.prefix);
        let outcome = work();
        self.state().names.prefix = prefix;
        outcome
    }

    fn own_path(&self, name: &str) -> PathBuf {
        self.state().names.own_path(&self.host, name)
    }

    /// The same, with a warning if the Apple would have replaced a file that now stays.
    fn path_to_save(&self, name: &str) -> PathBuf {
        let path = self.own_path(name);
        let other = self.state().names.namesake(&path);
        if let Some(other) = other {
            let other = other.file_name().unwrap_or_default().display();
            let name = name.trim();
            self.host.warn(&format!(
                "{name} is a new file; {other} is spelt otherwise, and stays as it is"
            ));
        }
        path
    }

    fn existing_path(&self, name: &str) -> PathBuf {
        self.state().names.existing_path(&self.host, name)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn named(name: &str) -> Result<&str> {
    if name.trim().is_empty() { Err(Stop::fault("the file's name is empty")) } else { Ok(name) }
}

pub(super) fn cannot<'a>(verb: &'a str, name: &'a str) -> impl FnOnce(io::Error) -> Stop + 'a {
    move |error| {
        let cause = match error.kind() {
            ErrorKind::NotFound => "file not found".to_owned(),
            ErrorKind::NotADirectory => {
                "a file is named as if it were a folder; for markers, use ! in place of /"
                    .to_owned()
            }
            _ => error.to_string(),
        };
        Stop::fault(format!("cannot {verb} {}: {cause}", name.trim()))
    }
}

/// A kind of settings file: a heading that gives its version, then a value on each line.
pub(super) struct ValueFile {
    pub suffix: &'static str,
    pub heading: &'static str,
}

impl ValueFile {
    pub(super) fn read(&self, disk: &Disk, name: &str) -> Result<Vec<String>> {
        let name = self.full_name(name)?;
        let file = disk.read(&name)?;
        let mut lines = file.text.lines().filter(|line| !line.trim().is_empty());
        if lines.next().map(str::trim) != Some(self.heading) {
            let heading = self.heading;
            return Err(Stop::fault(format!("cannot load {name}: it does not start `{heading}`")));
        }
        Ok(lines.map(str::to_owned).collect())
    }

    pub(super) fn write(
        &self,
        disk: &Disk,
        name: &str,
        values: impl Iterator<Item = String>,
    ) -> Result<()> {
        let text = values.fold(format!("{}\n", self.heading), |text, value| text + &value + "\n");
        disk.write(&self.full_name(name)?, &text, None)
    }

    fn full_name(&self, name: &str) -> Result<String> {
        let name = named(name)?.trim();
        let has_suffix = name.to_uppercase().ends_with(self.suffix);
        Ok(format!("{name}{}", if has_suffix { "" } else { self.suffix }))
    }
}
