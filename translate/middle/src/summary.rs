//! What the programs of one source show to the rest of an application. No language is in it.

use std::collections::{BTreeMap, BTreeSet};

use rekindle_base::source::Span;

use crate::layout::Kind;

/// The records of all programs in a run unit, every byte of which is set when its program starts.
pub const MOST_STORAGE_BYTES: u64 = 4 << 30;

/// A source of an application. Threads take these numbers in any order, so nothing goes by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceId(pub usize);

/// A program, by its number among those of its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RoutineId {
    pub source: SourceId,
    pub number: usize,
}

/// What a call asks for. A program may have the name of a function.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RoutineName {
    pub text: String,
    pub is_function: bool,
}

impl RoutineName {
    /// The form in which names are compared.
    pub fn key(text: &str, is_function: bool) -> Self {
        Self { text: text.trim().to_uppercase(), is_function }
    }
}

/// What a caller must know of a program. Its declarations alone give that.
#[derive(Clone, Debug)]
pub struct Signature {
    pub name: String,
    /// In its own source's job.
    pub span: Span,
    pub is_function: bool,
    /// Another program holds it, and other sources cannot call it.
    pub is_contained: bool,
    /// Its own start, and then any other way in.
    pub entries: Vec<Entry>,
    pub result: Option<Parameter>,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    /// `None` for one that is declared wrongly.
    pub parameters: Vec<Option<Parameter>>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub kind: Kind,
    pub size: u64,
    pub is_by_value: bool,
}

/// A record of one source, by a number of its front end's choice.
pub type RecordId = usize;

/// What checking a source shows.
#[derive(Debug, Default)]
pub struct Summary {
    /// One for each [`Signature`].
    pub routines: Vec<Routine>,
    /// The records that more than one name reaches, whatever other sources do.
    pub shared: BTreeSet<RecordId>,
    /// The records whose address is taken.
    pub addressed: BTreeSet<RecordId>,
    /// The bytes that its records take, by the name under which sources share them, if any.
    pub storage: BTreeMap<Option<String>, u64>,
    /// Text that a call by name might be given: whole literals, in the form of keys.
    pub literals: BTreeSet<String>,
    /// The starts of such names, which the program completes.
    pub stems: BTreeSet<String>,
    /// Text within which such names may stand.
    pub tables: String,
}

#[derive(Debug, Default)]
pub struct Routine {
    /// The record of each parameter, for each entry.
    pub parameters: Vec<Vec<RecordId>>,
    /// It can be called while it is running.
    pub may_recur: bool,
    /// It needs nothing from a caller, and so can be a main program.
    pub can_start: bool,
    /// The records that keep their values from one call to the next.
    pub lasting: Vec<RecordId>,
    pub calls: Vec<Call>,
}

#[derive(Debug)]
pub struct Call {
    pub callee: Callee,
    /// For each argument, its record if it is passed by reference.
    pub references: Vec<Option<Reference>>,
    /// Two of those may have a byte in common.
    pub overlaps: bool,
    pub omits_argument: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Known(RoutineId),
    /// The name is held in data.
    ByName,
    /// No source has the name, so only Rust code can supply it.
    Missing,
}

#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub record: RecordId,
    /// The record is made for the call, so no address of it is kept.
    pub is_temporary: bool,
}

impl Summary {
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.routines.iter().flat_map(|routine| &routine.calls)
    }

    /// Whether the text of a call by name might be `name`, though no literal is.
    pub fn hints_at(&self, name: &str) -> bool {
        /// Less text than this would match programs' names by chance.
        const SHORTEST_PIECE: usize = 3;
        let mut starts = (SHORTEST_PIECE..name.len()).filter_map(|length| name.get(..length));
        starts.any(|start| self.stems.contains(start))
            || name.len() >= SHORTEST_PIECE && self.tables.contains(name)
    }
}
