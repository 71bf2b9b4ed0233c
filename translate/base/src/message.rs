//! A diagnostic that outlives its job.

use std::path::PathBuf;

use crate::diagnostic::{Diagnostic, Problem, Severity};
use crate::source::Sources;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub severity: Severity,
    pub kind: Problem,
    pub subjects: Vec<String>,
    pub code: Option<&'static str>,
    pub text: String,
    pub help: Option<String>,
    pub place: Option<Position>,
    /// The program's source that holds the place, or that copies it in.
    pub origin: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    pub file: PathBuf,
    pub line: u32,
    pub column: usize,
}

impl Message {
    pub fn of(diagnostic: &Diagnostic, sources: &Sources) -> Self {
        let place = diagnostic.span.map(|span| {
            let file = &sources[span.file];
            let line = file.line_of(span.start);
            let before = file.text.get(file.line_start(line)..span.start as usize);
            let column = before.unwrap_or_default().chars().count() + 1;
            Position { file: file.path.clone(), line, column }
        });
        let sites = std::iter::successors(diagnostic.span, |span| sources[span.file].included_from);
        Self {
            severity: diagnostic.severity,
            kind: diagnostic.kind,
            subjects: diagnostic.subjects.clone(),
            code: diagnostic.code,
            text: diagnostic.message.clone(),
            help: diagnostic.help.clone(),
            place,
            origin: sites.last().map(|span| sources[span.file].path.clone()),
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// `file:line`, or nothing.
    pub fn location(&self) -> String {
        let shown = |place: &Position| format!("{}:{}", place.file.display(), place.line);
        self.place.as_ref().map(shown).unwrap_or_default()
    }
}
