//! From COBOL source text to its syntax tree.
//!
//! `text` cuts lines into words and carries out directives, COPY and REPLACE. `token` divides the
//! words into tokens, `parser` builds the tree, and `lower` restates Report Writer, the debug
//! module and screens in plain COBOL.

mod parser;
mod reading;
mod short_names;
#[cfg(test)]
mod tests;
mod token;

use rekindle_base::job::Job;
use rekindle_base::source::FileId;

use crate::ast;
use reading::with_parser;

/// Parses the programs in `file`. What has an error is reported to `job` and left out.
pub(crate) fn parse(job: &mut Job, file: FileId) -> ast::SourceUnit {
    with_parser(job, file, |parser| parser.source_unit())
}

/// Parses a file of data description entries. The first need not be at level 1.
pub(crate) fn parse_copybook(job: &mut Job, file: FileId) -> ast::Program {
    with_parser(job, file, |parser| parser.copybook())
}
