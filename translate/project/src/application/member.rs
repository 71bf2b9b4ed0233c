//! One source of an application, and what its translation gave.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rekindle_base::inventory::Inventory;
use rekindle_base::job::{Job, Reading};
use rekindle_base::options::Language;
use rekindle_rust::print::Printed;
use rekindle_rust::stages::SharedRecord;

use super::{Message, identity, stem};
use crate::front_ends;

const MOST_DRAWN: usize = 3;

/// How much a survey keeps of each program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    Findings,
    Layouts,
    Rust,
}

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
    /// What `--dump` asked for.
    pub dumped: String,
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
    /// The module that defines each of those, once they have been shared out.
    pub homes: Vec<String>,
}

impl Member {
    pub(super) fn new(path: &Path, language: Language) -> Self {
        let identity = identity(path);
        Self {
            path: path.to_owned(),
            identity,
            language,
            name: stem(path),
            lines: 0,
            reading: None,
            messages: Vec::new(),
            drawn: Vec::new(),
            dumped: String::new(),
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
        }
    }

    /// The identity of a path, which is most often this member's own.
    pub(super) fn identify(&self, path: &Path) -> PathBuf {
        if path == self.path { self.identity.clone() } else { identity(path) }
    }

    /// Keeps what is wanted of its finished job.
    pub(super) fn conclude(&mut self, job: Job, detail: Detail) {
        self.lines = job.inputs.first().map_or(0, |&input| job.sources[input].text.lines().count());
        self.reading = job.readings.first().copied();
        self.is_sound = !job.diagnostics.has_errors();
        self.dumped = job.dumped;
        for diagnostic in job.diagnostics.into_sorted() {
            let mut message = Message::of(&diagnostic, &job.sources);
            message.origin = message.origin.map(|origin| self.identify(&origin));
            let is_own = message.origin.as_ref().is_none_or(|origin| !self.calls.contains(origin));
            if message.is_error() && is_own && self.drawn.len() < MOST_DRAWN {
                self.drawn.push(diagnostic.render(&job.sources, false));
            }
            self.messages.push(message);
        }
        if detail == Detail::Rust {
            self.files = job.sources.files().iter().map(|file| file.path.clone()).collect();
        }
    }
}

/// Whether it is the program that Apple Writer starts.
pub(super) fn is_startup(member: &Member) -> bool {
    member.language == Language::Wpl && front_ends::is_startup(&member.path)
}
