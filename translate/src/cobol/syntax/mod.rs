//! From COBOL source text to its syntax tree.
//!
//! `text` cuts lines into words and carries out directives, COPY and REPLACE. `token` divides the
//! words into tokens, `parser` builds the tree, and `lower` restates Report Writer, the debug
//! module and screens in plain COBOL.

pub(crate) mod ast;
mod detect;
mod keywords;
mod lower;
mod parser;
mod reading;
mod short_names;
#[cfg(test)]
mod tests;
mod text;
mod token;

pub(crate) use detect::{Routine, looks_like, routines};

use crate::diagnostic::Diagnostic;
use crate::job::Job;
use crate::options::Dialect;
use crate::source::FileId;
use reading::with_parser;

/// Parses the programs in `file`. What has an error is reported to `job` and left out.
pub(crate) fn parse(job: &mut Job, file: FileId) -> ast::SourceUnit {
    with_parser(job, file, |parser| parser.source_unit())
}

/// Parses a file of data description entries. The first need not be at level 1.
pub(crate) fn parse_copybook(job: &mut Job, file: FileId) -> ast::Program {
    with_parser(job, file, |parser| parser.copybook())
}

/// Gives a message the code that NPS MICRO-COBOL has for it, in programs of that dialect.
fn with_nps_code(diagnostic: Diagnostic, dialect: Dialect, code: &'static str) -> Diagnostic {
    if dialect == Dialect::Nps { diagnostic.code(code) } else { diagnostic }
}
