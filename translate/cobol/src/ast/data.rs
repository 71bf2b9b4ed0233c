//! The data division.

use rekindle_base::source::Span;

use super::{Expr, Name, Reference, ValueRange};

/// An FD or SD entry with its records.
#[derive(Clone, Debug, Default)]
pub(crate) struct FileDescription {
    pub name: Name,
    /// SD.
    pub is_sort: bool,
    pub is_external: bool,
    pub is_global: bool,
    pub record_size: Option<RecordSize>,
    /// RECORDING MODE: true for V, U and S, false for F.
    pub variable_recording: Option<bool>,
    pub linage: Option<Box<Linage>>,
    pub code_set: Option<Name>,
    /// VALUE OF FILE-ID: the file's name, in place of the one in ASSIGN.
    pub file_id: Option<Expr>,
    pub records: Vec<DataEntry>,
    pub comments: Vec<String>,
}

/// The RECORD clause. `CONTAINS n` gives only `most`.
#[derive(Clone, Debug)]
pub(crate) struct RecordSize {
    /// Written with VARYING or TO.
    pub is_varying: bool,
    pub least: Option<u32>,
    pub most: Option<u32>,
    pub depending: Option<Reference>,
}

#[derive(Clone, Debug)]
pub(crate) struct Linage {
    pub lines: Expr,
    pub footing: Option<Expr>,
    pub top: Option<Expr>,
    pub bottom: Option<Expr>,
}

/// A data description entry with all that is subordinate to it.
#[derive(Clone, Debug, Default)]
pub(crate) struct DataEntry {
    /// 1 to 49, or 77.
    pub level: u8,
    /// None for FILLER.
    pub name: Option<Name>,
    pub redefines: Option<Name>,
    /// TYPEDEF. The parser takes such entries out.
    pub is_type: bool,
    /// The type or item of TYPE, USAGE or SAME AS, until the parser copies in its description.
    pub like: Option<Box<Reference>>,
    /// In upper case (but for a lower-case currency symbol), with constants substituted.
    pub picture: Option<Picture>,
    /// As written on this entry; a group's is not passed down.
    pub usage: Option<Usage>,
    pub sign: Option<SignClause>,
    pub occurs: Option<Box<Occurs>>,
    /// A literal, figurative, NULL, or a constant's expression, which may hold `LENGTH OF`.
    pub value: Option<Expr>,
    pub is_justified: bool,
    pub is_synchronized: bool,
    pub is_blank_when_zero: bool,
    /// The name that it is shared by: its own, or the literal of `EXTERNAL AS`.
    pub external: Option<String>,
    pub is_global: bool,
    pub is_based: bool,
    /// ANY LENGTH or ANY NUMERIC.
    pub is_any_length: bool,
    pub children: Vec<DataEntry>,
    pub conditions: Vec<ConditionName>,
    /// The level 66 entries after a record.
    pub renames: Vec<Renames>,
    pub comments: Vec<String>,
    /// From the level number to the period.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub text: String,
    /// A constant for each `()` in the text. Each has a LENGTH OF, which only the layout can tell.
    pub counts: Vec<Expr>,
    pub span: Span,
}

impl Picture {
    pub(crate) fn new(text: impl Into<String>, span: Span) -> Self {
        Self { text: text.into(), counts: Vec::new(), span }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    Display,
    /// BINARY, COMP, COMP-4.
    Binary,
    /// COMP-5.
    NativeBinary,
    /// COMP-X.
    CompactBinary,
    /// COMP-3, PACKED-DECIMAL.
    Packed,
    /// COMP-6.
    UnsignedPacked,
    /// BINARY-CHAR, BINARY-LONG, SIGNED-INT and their kin, which take no picture.
    Integer {
        bytes: u8,
        is_signed: bool,
    },
    /// COMP-1, FLOAT-SHORT.
    Float,
    /// COMP-2, FLOAT-LONG.
    Double,
    Index,
    Pointer,
    ProgramPointer,
    National,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SignClause {
    pub is_leading: bool,
    pub is_separate: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Occurs {
    /// A number, unless a constant made of `LENGTH OF` gave it. None for UNBOUNDED.
    pub most: Option<Expr>,
    pub depending: Option<Reference>,
    pub keys: Vec<SortKey>,
    pub indexes: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct SortKey {
    pub item: Reference,
    pub is_descending: bool,
}

/// A level 66 entry.
#[derive(Clone, Debug)]
pub(crate) struct Renames {
    pub name: Name,
    pub first: Reference,
    pub last: Option<Reference>,
    pub comments: Vec<String>,
}

/// A level 88 entry.
#[derive(Clone, Debug)]
pub(crate) struct ConditionName {
    pub name: Name,
    pub values: Vec<ValueRange>,
    pub when_false: Option<Expr>,
    pub comments: Vec<String>,
}
