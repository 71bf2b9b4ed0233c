//! One source of an application, translated apart from the others.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::inventory::Inventory;
use super::project::copybooks::SharedRecord;
use super::{Detail, Message, identity, stem};
use crate::cobol::Routine;
use crate::job::{Job, Reading};
use crate::options::Language;
use crate::pipeline::is_startup;
use crate::rust::print::Printed;

/// How many of a program's errors are drawn with their source line.
const MOST_DRAWN: usize = 3;

/// Other sources are named here by their identity.
#[derive(Debug)]
pub(crate) struct Member {
    pub path: PathBuf,
    pub identity: PathBuf,
    pub language: Language,
    /// Its first program's.
    pub name: String,
    pub lines: usize,
    pub reading: Option<Reading>,
    pub messages: Vec<Message>,
    /// Its first errors, as a terminal shows them.
    pub drawn: Vec<String>,
    /// Whether its job had no error.
    pub is_sound: bool,
    /// Whether it could be a main program, as it takes no arguments.
    pub can_start: bool,
    pub calls: BTreeSet<PathBuf>,
    /// Whether some call takes its program's name from data, and the sources that its literals name.
    pub calls_by_name: bool,
    pub mentions: BTreeSet<PathBuf>,
    /// Copybooks and screen files, by identity, each with the path by which it was found.
    pub copies: BTreeMap<PathBuf, PathBuf>,
    pub inventory: Inventory,
    pub features: BTreeSet<&'static str>,
    /// COBOL has one for each outermost program. Other languages have a whole executable's files.
    pub parts: Vec<Part>,
    /// The files that the places in `parts` count into.
    pub files: Vec<PathBuf>,
    /// What held in this translation, of its own programs and of those that it calls.
    pub facts: BTreeSet<Fact>,
}

/// A file of Rust.
#[derive(Debug, Default)]
pub(crate) struct Part {
    pub module: String,
    pub printed: Printed,
    /// The type of the module's program, if that can be a main program.
    pub start: Option<String>,
    /// An expression for each entry that a call by name can reach.
    pub callees: Vec<String>,
    /// The other programs' modules that it names.
    pub imports: BTreeSet<String>,
    /// The records that it takes from copybooks.
    pub records: Vec<SharedRecord>,
}

/// Something about a program that both it and its callers must be translated by.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fact {
    pub source: PathBuf,
    pub program: String,
    pub truth: Truth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Truth {
    /// Its parameters are addresses, as a caller's arguments may overlap or be missing.
    TakesAddresses,
    /// It holds on to the address of its parameter of this number, counted over all entries.
    KeepsAddress(usize),
    /// An NPS MICRO-COBOL program calls it.
    IsNps,
}

/// What a translation is told of the rest of the application.
pub(crate) struct Setting<'a> {
    pub detail: Detail,
    /// The source of each COBOL program, by its key.
    pub directory: Arc<HashMap<Routine, PathBuf>>,
    /// The module of each COBOL program, by its source and its key.
    pub modules: &'a HashMap<(PathBuf, Routine), String>,
    pub facts: &'a BTreeSet<Fact>,
}

impl Member {
    pub(super) fn new(path: &Path, language: Language) -> Self {
        Self {
            path: path.to_owned(),
            identity: identity(path),
            language,
            name: stem(path),
            lines: 0,
            reading: None,
            messages: Vec::new(),
            drawn: Vec::new(),
            is_sound: false,
            can_start: true,
            calls: BTreeSet::new(),
            calls_by_name: false,
            mentions: BTreeSet::new(),
            copies: BTreeMap::new(),
            inventory: Inventory::default(),
            features: BTreeSet::new(),
            parts: Vec::new(),
            files: Vec::new(),
            facts: BTreeSet::new(),
        }
    }

    /// Translates the job's input, which is this member's source.
    pub(super) fn translate(&mut self, job: &mut Job, setting: &Setting<'_>) {
        if let Some(&input) = job.inputs.first() {
            self.lines = job.sources[input].text.lines().count();
            if self.language == Language::Cobol {
                crate::cobol::translate_apart(job, setting, self);
                self.reading = job.readings.first().copied();
            } else {
                self.translate_run_unit(job, setting.detail);
            }
        }
        self.is_sound = !job.diagnostics.has_errors();
        for diagnostic in std::mem::take(&mut job.diagnostics).into_sorted() {
            let mut message = Message::of(&diagnostic, &job.sources);
            message.origin = message.origin.map(|origin| self.identify(&origin));
            let is_own = message.origin.as_ref().is_none_or(|origin| !self.calls.contains(origin));
            if message.is_error() && is_own && self.drawn.len() < MOST_DRAWN {
                self.drawn.push(diagnostic.render(&job.sources, false));
            }
            self.messages.push(message);
        }
        if setting.detail == Detail::Rust {
            self.files = job.sources.files().iter().map(|file| file.path.clone()).collect();
        }
    }

    /// Whether it is the program that Apple Writer starts.
    pub(super) fn is_startup(&self) -> bool {
        self.language == Language::Wpl && is_startup(&self.path)
    }

    /// The identity of a path, which is most often this member's own.
    pub(crate) fn identify(&self, path: &Path) -> PathBuf {
        if path == self.path { self.identity.clone() } else { identity(path) }
    }

    /// Outside COBOL, programs that run together share their state, and so are translated together.
    fn translate_run_unit(&mut self, job: &mut Job, detail: Detail) {
        let package = job.translate();
        for path in job.sources.files().iter().map(|file| &file.path).filter(|path| path.is_file())
        {
            let other = self.identify(path);
            let is_toml =
                path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("toml"));
            if is_toml || job.options.screens.contains(path) {
                self.copies.insert(other, path.clone());
            } else if other != self.identity {
                self.calls.insert(other);
            }
        }
        let Some(package) = package else { return };
        self.features.clone_from(&package.features);
        self.name.clone_from(&package.name);
        if detail == Detail::Rust {
            let part = |(name, printed): (String, Printed)| Part {
                module: name.trim_end_matches(".rs").to_owned(),
                printed,
                ..Part::default()
            };
            self.parts = package.print_executable(&job.sources).into_iter().map(part).collect();
        }
    }
}
