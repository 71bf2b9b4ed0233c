//! The environment division.

use rekindle_base::source::Span;

use super::{Expr, Name, Reference};

/// Mnemonic names and symbolic characters are not here: each use has been resolved.
#[derive(Clone, Debug, Default)]
pub(crate) struct Environment {
    /// PROGRAM COLLATING SEQUENCE: the name of an alphabet.
    pub collating_sequence: Option<Name>,
    pub alphabets: Vec<Alphabet>,
    pub classes: Vec<ClassDefinition>,
    pub switch_statuses: Vec<SwitchStatus>,
    /// None for the usual `$`.
    pub currency: Option<Currency>,
    /// For pictures and NUMVAL. Numeric literals have already been read by it.
    pub decimal_comma: bool,
    /// NUMERIC SIGN IS TRAILING SEPARATE.
    pub separate_signs: bool,
    pub cursor: Option<Reference>,
    pub crt_status: Option<Reference>,
    /// REPOSITORY's user-defined functions, each with its `AS` literal.
    pub functions: Vec<(Name, Option<String>)>,
    pub files: Vec<FileControl>,
    /// Each SAME RECORD AREA clause. Other SAME clauses have no effect and are dropped.
    pub same_record_areas: Vec<Vec<Name>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    pub name: Name,
    pub order: AlphabetOrder,
}

#[derive(Clone, Debug)]
pub(crate) enum AlphabetOrder {
    /// NATIVE, STANDARD-1, STANDARD-2 or ASCII.
    Native,
    Ebcdic,
    /// The positions from lowest to highest, each with the bytes that share it (ALSO). THRU and
    /// ordinals are expanded; no byte comes twice; bytes not listed follow in their native order.
    Listed(Vec<Vec<u8>>),
}

#[derive(Clone, Debug)]
pub(crate) struct ClassDefinition {
    pub name: Name,
    pub members: Vec<std::ops::RangeInclusive<u8>>,
}

/// `SWITCH-n ON STATUS IS name`: a condition-name.
#[derive(Clone, Debug)]
pub(crate) struct SwitchStatus {
    pub name: Name,
    pub switch: u8,
    pub is_on: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Currency {
    /// What editing inserts.
    pub text: Vec<u8>,
    /// What stands for it in pictures.
    pub symbol: char,
}

/// A SELECT entry.
#[derive(Clone, Debug)]
pub(crate) struct FileControl {
    pub name: Name,
    pub is_optional: bool,
    pub assign: Assign,
    /// None where neither the entry nor its device says.
    pub organization: Option<Organization>,
    pub access: Access,
    pub relative_key: Option<Reference>,
    pub record_key: Option<RecordKey>,
    pub alternate_keys: Vec<RecordKey>,
    pub status: Option<Reference>,
    pub collating_sequence: Option<Name>,
    pub comments: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Assign {
    /// A literal, an unquoted NPS file name, or `EXTERNAL word`.
    Path(String),
    /// A data item if one has this name; otherwise the file's own name, which is `written`.
    Word { reference: Reference, written: String },
    /// KEYBOARD: standard input.
    Keyboard,
    /// DISPLAY: standard output.
    Display,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Organization {
    Sequential,
    LineSequential,
    Relative,
    Indexed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Access {
    #[default]
    Sequential,
    Random,
    Dynamic,
}

#[derive(Clone, Debug)]
pub(crate) struct RecordKey {
    pub name: Reference,
    /// A split key, `name SOURCE IS a b`: `name` is then no data item. Usually empty.
    pub parts: Vec<Reference>,
    pub duplicates: bool,
    /// SUPPRESS WHEN: a key that is all this value is left out of the index.
    pub suppress: Option<Expr>,
}
