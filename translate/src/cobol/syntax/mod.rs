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
#[cfg(test)]
mod tests;
mod text;
mod token;

pub(crate) use detect::{looks_like, program_names};

use crate::diagnostic::Diagnostic;
use crate::job::Job;
use crate::options::{Dialect, Format};
use crate::source::FileId;
use parser::Parser;

/// Parses the programs in `file`. What has an error is reported to `job` and left out.
pub(crate) fn parse(job: &mut Job, file: FileId) -> ast::SourceUnit {
    with_parser(job, file, |parser| parser.source_unit())
}

/// Parses a file of data description entries. The first need not be at level 1.
pub(crate) fn parse_copybook(job: &mut Job, file: FileId) -> Vec<ast::DataEntry> {
    with_parser(job, file, |parser| parser.copybook())
}

/// Text outside columns 7 to 72 that looks like code is code, unless the source parses only
/// without it.
fn with_parser<T>(job: &mut Job, file: FileId, parse: fn(&mut Parser) -> T) -> T {
    let dialect = job.options.dialect.unwrap_or_else(|| detect::dialect(&job.sources[file].text));
    let mut attempt = |guess| {
        let earlier = std::mem::take(&mut job.diagnostics);
        let text = text::read(job, file, dialect, guess);
        let upper = text.letters.to_ascii_uppercase();
        let (tokens, comments) = token::divide(&text, &upper, dialect);
        let tree = parse(&mut Parser::new(job, dialect, &text, &tokens, comments));
        let is_doubtful = text.may_be_fixed && !text.is_abandoned;
        (tree, std::mem::replace(&mut job.diagnostics, earlier), is_doubtful)
    };
    let (mut tree, mut messages, is_doubtful) = attempt(Format::Free);
    if is_doubtful
        && messages.has_errors()
        && let (fixed, remarks, _) = attempt(Format::Fixed)
        && !remarks.has_errors()
    {
        (tree, messages) = (fixed, remarks);
    }
    messages.into_sorted().into_iter().for_each(|message| job.report(message));
    tree
}

/// Gives a message the code that NPS MICRO-COBOL has for it, in programs of that dialect.
fn with_nps_code(diagnostic: Diagnostic, dialect: Dialect, code: &'static str) -> Diagnostic {
    if dialect == Dialect::Nps { diagnostic.code(code) } else { diagnostic }
}
