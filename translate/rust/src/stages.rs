//! The stages of a language whose sources are translated apart, and agree by way of `link`.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use rekindle_base::inventory::Inventory;
use rekindle_base::job::Job;
use rekindle_base::options::Dialect;
use rekindle_base::source::Sources;
use rekindle_middle::link::Decision;
use rekindle_middle::summary::{Parameter, RoutineId, RoutineName, Signature, SourceId, Summary};
use syn::Ident;

use crate::interface::Call;
use crate::names::Names;
use crate::package::Module;

pub struct Stages {
    /// The names that a text can be called by, from a quick look.
    pub routines: fn(&str) -> Vec<RoutineName>,
    /// Stage 1, for the job's one input.
    pub parse: fn(&mut Job) -> Box<dyn Parsed>,
}

pub trait Parsed: Send {
    fn signatures(&self) -> Vec<Arc<Signature>>;

    /// The dialect of what it calls, if that is not for those sources to show.
    fn dialect_of_callees(&self) -> Option<Dialect>;

    /// Stage 2. Every error in the source has been reported after this.
    fn check(
        self: Box<Self>,
        job: &mut Job,
        around: &mut dyn Surroundings,
    ) -> (Summary, Box<dyn Checked>);
}

/// What a source can ask of its application while it is checked.
pub trait Surroundings {
    fn source(&self) -> SourceId;

    /// Whether its first program may be run as a main program.
    fn may_be_main(&self) -> bool;

    /// What a name means, if another source has it.
    fn find(&mut self, name: &str, is_function: bool) -> Option<Target>;

    /// The names that a misspelt one may have meant.
    fn known_names(&mut self) -> Vec<String>;
}

/// The surroundings of a source that has none.
pub struct Alone;

impl Surroundings for Alone {
    fn source(&self) -> SourceId {
        SourceId(0)
    }

    fn may_be_main(&self) -> bool {
        true
    }

    fn find(&mut self, _: &str, _: bool) -> Option<Target> {
        None
    }

    fn known_names(&mut self) -> Vec<String> {
        Vec::new()
    }
}

/// A program, and which of its entries is meant.
#[derive(Clone, Debug)]
pub struct Target {
    pub routine: RoutineId,
    pub entry: usize,
    pub signature: Arc<Signature>,
}

impl Target {
    pub fn parameters(&self) -> &[Option<Parameter>] {
        &self.signature.entries[self.entry].parameters
    }
}

pub trait Checked: Send {
    fn inventory(&self, sources: &Sources) -> Inventory;

    /// Stages 4 to 6, for a source that has no errors.
    fn write(self: Box<Self>, job: &mut Job, placement: Placement<'_>) -> Written;
}

/// Where a source's Rust goes.
pub struct Placement<'a> {
    pub source: SourceId,
    pub decision: &'a Decision,
    /// The module of each program that no other holds.
    pub modules: &'a HashMap<RoutineId, String>,
    /// `None` in a project, where no module is the root and copybooks' records are shared.
    pub root: Option<&'a Root<'a>>,
}

/// The main program of a run unit that is one crate, or one embedded module.
pub struct Root<'a> {
    pub main: RoutineId,
    /// The programs that it lists, for calls by name.
    pub listed: &'a [(RoutineId, Arc<Signature>)],
    /// The methods that an embedded `Instance` has so far.
    pub call_names: RefCell<Names>,
}

#[derive(Default)]
pub struct Written {
    /// One for each program that no other holds.
    pub programs: Vec<ProgramModule>,
    /// The runtime's features that it needs.
    pub features: BTreeSet<&'static str>,
    /// Whether it can recur deeper than a caller's stack may allow.
    pub recurs: bool,
}

pub struct ProgramModule {
    pub routine: RoutineId,
    pub module: Module,
    /// The program's type.
    pub kind: Ident,
    /// How Rust code calls each entry, where there is a root.
    pub calls: Vec<Call>,
    /// An expression for each entry, by which a project's library lists it.
    pub callees: Vec<String>,
    /// The other programs' modules that it names.
    pub imports: BTreeSet<String>,
    pub records: Vec<SharedRecord>,
}

/// A record that a program takes from a copybook. Its types have names that do not depend on the program.
#[derive(Debug, Default)]
pub struct SharedRecord {
    /// The copybook's identity, and where the record starts in it.
    pub copybook: PathBuf,
    pub start: u32,
    /// A digest of its fields.
    pub shape: u128,
    pub types: Vec<SharedType>,
    /// The types that the program names, each with the name that it has there.
    pub imports: Vec<(String, String)>,
    /// The program's own comments on the record.
    pub comments: Vec<String>,
}

#[derive(Debug, Default)]
pub struct SharedType {
    pub name: String,
    pub text: String,
    /// A program has only the setters that it calls.
    pub methods: Vec<SharedMethod>,
}

#[derive(Debug)]
pub struct SharedMethod {
    pub name: String,
    /// A digest of what it does.
    pub meaning: u128,
    /// Its lines, as they stand in an `impl`.
    pub text: String,
}
