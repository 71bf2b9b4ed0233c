//! One source of an application, translated apart from the others.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rekindle_base::files::{identity, stem};
use rekindle_base::inventory::Inventory;
use rekindle_base::job::Reading;
use rekindle_base::message::Message;
use rekindle_base::options::Language;
use rekindle_rust::print::Printed;

use crate::text::Routine;

/// Other sources are named here by their identity.
#[derive(Debug)]
pub struct Member {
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
pub struct Part {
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
pub struct Fact {
    pub source: PathBuf,
    pub program: String,
    pub truth: Truth,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    /// Its parameters are addresses, as a caller's arguments may overlap or be missing.
    TakesAddresses,
    /// It holds on to the address of its parameter of this number, counted over all entries.
    KeepsAddress(usize),
    /// An NPS MICRO-COBOL program calls it.
    IsNps,
}

/// What a translation is told of the rest of the application.
pub struct Setting<'a> {
    pub detail: Detail,
    /// The source of each COBOL program, by its key.
    pub directory: Arc<HashMap<Routine, PathBuf>>,
    /// The module of each COBOL program, by its source and its key.
    pub modules: &'a HashMap<(PathBuf, Routine), String>,
    pub facts: &'a BTreeSet<Fact>,
}

impl Member {
    pub fn new(path: &Path, language: Language) -> Self {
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

    /// The identity of a path, which is most often this member's own.
    pub fn identify(&self, path: &Path) -> PathBuf {
        if path == self.path { self.identity.clone() } else { identity(path) }
    }
}
/// A record that a program takes from a copybook. Its types have names that do not depend on the program.
#[derive(Debug, Default)]
pub struct SharedRecord {
    /// The copybook's identity, and where the record starts in it.
    pub copybook: PathBuf,
    pub start: u32,
    /// A digest of the types, without their comments.
    pub shape: u128,
    pub types: Vec<SharedType>,
    /// The types that the program names, each with the name that it has there.
    pub imports: Vec<(String, String)>,
    /// The program's own comments on the record.
    pub comments: Vec<String>,
    /// The module that defines it, once [`share`] has chosen one.
    pub module: String,
}

#[derive(Debug, Default)]
pub struct SharedType {
    pub name: String,
    pub text: String,
    /// The name and text of each. A program has only the setters that it calls.
    pub methods: Vec<(String, String)>,
}

/// How much a survey keeps of each program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Findings,
    Layouts,
    Rust,
}

impl Fact {
    pub fn about<'a>(
        facts: &'a BTreeSet<Self>,
        source: &'a Path,
    ) -> impl Iterator<Item = &'a Self> {
        let truth = Truth::TakesAddresses;
        let least = Self { source: source.to_owned(), program: String::new(), truth };
        facts.range(least..).take_while(move |fact| fact.source == source)
    }
}
