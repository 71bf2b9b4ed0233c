//! What the workspace needs to know of one line.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;

use super::syntax;
use super::syntax::ast::{Reference, Statement};

pub struct TypedLine {
    /// The line numbers in its statement.
    pub references: Vec<Reference>,
    pub is_restore: bool,
    /// Whether it does anything when it runs.
    pub acts: bool,
}

impl TypedLine {
    /// Reads a numbered line, whose text is at `span`.
    pub fn of(text: &str, span: Span) -> Result<Self, Box<Diagnostic>> {
        let line = syntax::line(text, span)?;
        Ok(Self {
            references: line.references,
            is_restore: matches!(line.statement, Statement::Restore(_)),
            acts: line.statement.acts(),
        })
    }
}
