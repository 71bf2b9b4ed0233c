//! Errors, warnings and notes about a source, gathered over a whole run.

use std::collections::HashSet;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::source::{Doubt, FileId, Sources, Span, Topic};

pub use crate::problem::Problem;

/// More errors than this help nobody, and a file that is not a program would give thousands.
const MOST_ERRORS: usize = 100;
const MOST_REMARKS: usize = 1000;
/// The longest line that is drawn under a message.
const MOST_SNIPPET_BYTES: usize = 2000;

/// How much a message matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    /// The source cannot be translated.
    Error,
    /// It translates, but probably not as its author meant.
    Warning,
    /// A fact about the translation, such as where it needs a dispatcher.
    Note,
}

impl Severity {
    /// The word that heads a message.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub kind: Problem,
    /// What it is about, where supplying or supporting just that would be the cure.
    pub subjects: Vec<String>,
    /// What is shown beside its severity: a short name, or the original compiler's code for its kind.
    pub code: Option<&'static str>,
    pub message: String,
    pub span: Option<Span>,
    pub related: Vec<(Span, String)>,
    pub help: Option<String>,
}

impl Problem {
    pub fn error(self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self, Severity::Error, Some(span), message.into())
    }

    /// An error about a file as a whole.
    pub fn unplaced(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self, Severity::Error, None, message.into())
    }

    pub fn warning(self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self, Severity::Warning, Some(span), message.into())
    }

    pub fn unplaced_warning(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self, Severity::Warning, None, message.into())
    }

    /// Only `check` and `report` show notes.
    pub fn note(self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self, Severity::Note, Some(span), message.into())
    }
}

impl Diagnostic {
    fn new(kind: Problem, severity: Severity, span: Option<Span>, message: String) -> Self {
        Self {
            severity,
            kind,
            subjects: Vec::new(),
            code: None,
            message,
            span,
            related: Vec::new(),
            help: None,
        }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Problem::Syntax, Severity::Error, Some(span), message.into())
    }

    /// An error about a file as a whole.
    pub fn unplaced(message: impl Into<String>) -> Self {
        Self::new(Problem::Syntax, Severity::Error, None, message.into())
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Problem::Syntax, Severity::Warning, Some(span), message.into())
    }

    /// Only `check` and `report` show notes.
    pub fn note(span: Span, message: impl Into<String>) -> Self {
        Self::new(Problem::Syntax, Severity::Note, Some(span), message.into())
    }

    /// Says where the Rust needs a dispatcher, and why.
    pub fn dispatcher(span: Span, why: &str) -> Self {
        Problem::Dispatcher
            .note(span, format!("this part needs a dispatcher: {why}"))
            .code("dispatcher")
    }

    /// Says where code starts that can never run.
    pub fn unreachable(span: Span) -> Self {
        Problem::Unreachable.note(span, "nothing reaches this code").code("unreachable")
    }

    /// Says what was assumed of a file.
    pub fn of_doubt(file: FileId, doubt: Doubt) -> Self {
        let span = Span::new(file, doubt.offset, doubt.offset + 1);
        let (kind, code) = match doubt.topic {
            Topic::Encoding => (Problem::Encoding, "encoding"),
            _ => (Problem::Layout, "layout"),
        };
        kind.warning(span, doubt.assumption).code(code).help(doubt.help)
    }

    /// A source that was saved in a form we do not know can read as one long comment.
    pub fn no_statements(file: FileId) -> Self {
        Problem::NoProgram
            .warning(Span::new(file, 0, 0), "this source has no statements, so it does nothing")
            .code("empty")
            .help("if it should have some, see that each is on a line of its own")
    }

    /// Says that the literals at two places have their letters in different encodings.
    pub fn mixed_encodings(span: Span, first: Span) -> Self {
        let message = "this literal's file has another encoding, so its letters have other bytes";
        Problem::Encoding
            .warning(span, message)
            .code("encoding")
            .related(first, "than these")
            .help("give all literals one encoding: --charset utf-8")
    }

    pub fn about(mut self, subject: impl Into<String>) -> Self {
        self.subjects.push(subject.into());
        self
    }

    /// The same message, where the files of its job have come after `earlier` others.
    pub(crate) fn shifted(mut self, earlier: usize) -> Self {
        let related = self.related.iter_mut().map(|(span, _)| span);
        for span in self.span.iter_mut().chain(related) {
            *span = span.shifted(earlier);
        }
        self
    }

    pub fn code(self, code: &'static str) -> Self {
        Self { code: Some(code), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    /// Offers the candidate nearest to a misspelt `name`, if one is near enough.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let (name, tolerance) = (name.to_uppercase(), name.len().div_ceil(3));
        let nearest = candidates
            .into_iter()
            .filter(|candidate| {
                candidate.len().abs_diff(name.len()) <= tolerance && name.len() < 200
            })
            .map(|candidate| (strsim::osa_distance(&name, &candidate.to_uppercase()), candidate))
            .min();
        match nearest {
            Some((distance, near)) if distance <= tolerance && distance < name.len() => {
                self.help(format!("did you mean `{near}`?"))
            }
            _ => self,
        }
    }

    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let title = level.primary_title(&self.message);
        let mut group = Group::with_title(match self.code {
            Some(code) => title.id(code),
            None => title,
        });
        let mut marks = Vec::new();
        if let Some(span) = self.span {
            marks.push((span, AnnotationKind::Primary, ""));
            let site = |span: &Span| sources[span.file].included_from;
            let sites = std::iter::successors(site(&span), site).take(4);
            marks.extend(sites.map(|site| (site, AnnotationKind::Context, "copied in here")));
        }
        marks.extend(self.related.iter().map(|(s, text)| (*s, AnnotationKind::Context, &**text)));
        for (span, kind, label) in marks {
            let file = &sources[span.file];
            let start = file.text.floor_char_boundary(span.start as usize);
            // A span at the very end of the text belongs to the last line.
            let start = start.min(file.text.trim_end_matches('\n').len());
            let line = file.line_of(start as u32);
            let line_start = file.line_start(line);
            let text = file.text[line_start..file.line_start(line + 1)].trim_end_matches('\n');
            let text = &text[..text.floor_char_boundary(MOST_SNIPPET_BYTES)];
            let within = |at: usize| text.ceil_char_boundary(at - line_start);
            let mark = kind.span(within(start)..within(start.max(span.end as usize)));
            let snippet = Snippet::source(text).line_start(file.shown_line(line) as usize);
            let snippet = snippet.path(file.path_in_messages());
            group = group
                .element(snippet.annotation(mark.label(Some(label).filter(|l| !l.is_empty()))));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// The messages of one run. The same message at the same place counts once.
#[derive(Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    seen: HashSet<(Option<Span>, String)>,
    errors: usize,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let is_error = diagnostic.severity == Severity::Error;
        let has_room = if is_error { !self.is_full() } else { self.kept.len() < MOST_REMARKS };
        if has_room && self.seen.insert((diagnostic.span, diagnostic.message.clone())) {
            self.errors += usize::from(is_error);
            self.kept.push(diagnostic);
        }
    }

    /// Gives each message the code that `table` has for its kind.
    pub fn apply_codes(&mut self, table: fn(Problem) -> Option<&'static str>) {
        for diagnostic in &mut self.kept {
            diagnostic.code = table(diagnostic.kind).or(diagnostic.code);
        }
    }

    /// In the order in which they came.
    pub(crate) fn into_list(self) -> Vec<Diagnostic> {
        self.kept
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// Whether further errors would be dropped, so that looking for more is wasted.
    pub fn is_full(&self) -> bool {
        self.errors >= MOST_ERRORS
    }

    /// The messages in source order.
    pub fn into_sorted(mut self) -> Vec<Diagnostic> {
        self.kept.sort_by_key(|diagnostic| diagnostic.span);
        if self.is_full() {
            self.kept.push(
                Problem::TooManyErrors.unplaced(format!("stopped after {MOST_ERRORS} errors")),
            );
        }
        self.kept
    }
}
