//! Programs and the outline of their procedure divisions.

use std::collections::HashMap;

use rekindle_base::source::Span;
use rekindle_runtime::encoding::Charset;

use super::{DataEntry, Environment, FileDescription, Name, OpenMode, Statement};

/// Everything in one source file.
#[derive(Clone, Debug)]
pub(crate) struct SourceUnit {
    pub programs: Vec<Program>,
    pub conventions: &'static crate::conventions::Conventions,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    /// In the letter case that the source has.
    pub name: Name,
    /// `AS "literal"`: the name by which others call it.
    pub external_name: Option<String>,
    /// Declared with FUNCTION-ID.
    pub is_function: bool,
    pub is_initial: bool,
    pub is_common: bool,
    pub is_recursive: bool,
    /// Comments up to the end of the configuration section, and comment-entries (`AUTHOR. ...`).
    pub comments: Vec<String>,
    /// A nested program has only what it declares itself, but for `decimal_comma` and `currency`.
    pub environment: Environment,
    pub data: DataDivision,
    pub procedure: ProcedureDivision,
    pub nested: Vec<Program>,
    /// Some declaration was dropped with an error (a missing copybook, EXEC SQL INCLUDE, EXEC
    /// CICS's own fields), so an unknown name is no news.
    pub lacks_declarations: bool,
    /// It has EXEC blocks, whose precompiler would declare more.
    pub has_exec: bool,
    /// The literals that its STRING statements start with, of which programs' names may be made.
    pub stems: Vec<Vec<u8>>,
    /// The code page of its text, unless that is UTF-8.
    pub charset: Option<Charset>,
    /// The literals that a code page has changed, each with that page.
    pub encoded: HashMap<Vec<u8>, Charset>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct DataDivision {
    pub files: Vec<FileDescription>,
    pub working_storage: Vec<DataEntry>,
    pub local_storage: Vec<DataEntry>,
    pub linkage: Vec<DataEntry>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ProcedureDivision {
    pub using: Vec<Parameter>,
    /// The header says CHAINING: `using` is filled from the command line.
    pub is_chaining: bool,
    pub returning: Option<Name>,
    /// Declaratives come first.
    pub sections: Vec<Section>,
    /// The header.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: Name,
    pub by_value: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Section {
    /// None for the paragraphs before the first section header.
    pub name: Option<Name>,
    /// The segment number. From 50 up, ALTERs are undone when control enters from another one.
    pub segment: Option<u8>,
    /// It stands among the DECLARATIVES, so the program does not start in it or fall out of it.
    pub is_declarative: bool,
    /// None in a declarative section that is only ever performed.
    pub use_after_error: Option<UseAfterError>,
    pub comments: Vec<String>,
    pub paragraphs: Vec<Paragraph>,
}

/// `USE [GLOBAL] AFTER STANDARD ERROR PROCEDURE ON ...`
#[derive(Clone, Debug)]
pub(crate) struct UseAfterError {
    pub is_global: bool,
    pub files: Vec<Name>,
    /// Given in place of `files`.
    pub mode: Option<OpenMode>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Paragraph {
    /// None for the sentences before a section's first paragraph header.
    pub name: Option<Name>,
    pub comments: Vec<String>,
    pub sentences: Vec<Sentence>,
}

/// The statements up to a period.
pub(crate) type Sentence = Vec<Statement>;

/// `paragraph [OF section]`, or a section.
#[derive(Clone, Debug)]
pub(crate) struct ProcedureName {
    pub name: Name,
    pub section: Option<Name>,
}
