//! Screen files: versioned TOML that describes a form, for any language that has forms.

mod emit;
mod fields;
mod read;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use read::{read, read_all};

use rekindle_base::source::Span;

/// A screen file that has passed its checks.
#[derive(Debug, Default)]
pub(crate) struct Screen {
    /// The file's stem, unless the file gives another.
    pub name: String,
    /// The start of the file.
    pub span: Span,
    pub comments: Vec<String>,
    /// Its rows, with blanks where the fields are.
    picture: Vec<String>,
    status: Option<String>,
    enter_transmits: bool,
    /// The fields in the file's order, then the LDB entries. A field's index is its `FieldId`.
    pub fields: Vec<Field>,
    /// Runs when the screen opens.
    pub entry: Option<Hook>,
    pub keys: Vec<(Key, Hook)>,
}

#[derive(Debug, Default)]
pub(crate) struct Field {
    pub name: Option<String>,
    pub span: Span,
    /// The row and column, from 1. An LDB entry has none.
    origin: Option<(usize, usize)>,
    pub length: usize,
    pub occurrences: usize,
    is_across: bool,
    /// Rows from one occurrence to the next, or columns between them.
    distance: usize,
    values: Vec<String>,
    /// The runtime's builder methods that take no argument.
    flags: Vec<&'static str>,
    decimals: Option<usize>,
    date_format: Option<String>,
    is_system_date: bool,
    colours: [Option<&'static str>; 2],
    attributes: Vec<&'static str>,
    /// Where its bytes start in a record, from 1.
    pub position: Option<usize>,
    pub entry: Option<Hook>,
    pub validation: Option<Hook>,
    /// A nameless procedure that runs after validation; the span is that of its text.
    pub procedure: Option<Hook>,
}

/// Text that the program's language gives a meaning to, such as the name of a procedure.
#[derive(Clone, Debug)]
pub(crate) struct Hook {
    pub text: String,
    pub span: Span,
}

/// A key that can be bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    /// The name of a variant of the runtime's `Key`.
    Named(&'static str),
    Function(u8),
}

impl Field {
    /// Whether the user can type in it.
    pub(crate) fn is_open(&self) -> bool {
        self.origin.is_some() && !self.flags.contains(&"protected")
    }
}

impl Screen {
    /// How many fields have a number: each occurrence on the screen has its own.
    pub(crate) fn numbered_fields(&self) -> usize {
        self.fields.iter().filter(|field| field.origin.is_some()).map(|f| f.occurrences).sum()
    }

    /// Whether there is anything to show, besides LDB entries.
    pub(crate) fn is_visible(&self) -> bool {
        !self.picture.is_empty() || self.numbered_fields() > 0
    }
}

/// Whether a TOML file that was found by its name is a screen. It may have nothing to do with forms.
pub fn looks_like(text: &str) -> bool {
    text.contains("picture") || text.contains("[[field]]")
}
