//! What a front end is given.

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::files::{Disk, Files};
use crate::options::{Dialect, Format, Options, TAB_WIDTHS};
use crate::source::{FileId, LiteralBytes, SavedForm, Sources, Span};

/// One translation in progress.
#[derive(Debug)]
pub struct Job {
    pub options: Options,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    /// The files that the user named, the main program first.
    pub inputs: Vec<FileId>,
    /// What the user wants all literals in, whatever their sources are in.
    pub charset: Option<LiteralBytes>,
    /// The first literal outside ASCII, and the bytes that it became.
    pub first_letters: Option<(Span, LiteralBytes)>,
    /// How each COBOL source was read.
    pub readings: Vec<Reading>,
}

/// What was chosen, or found out, of a source's form.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub file: FileId,
    pub dialect: Dialect,
    pub format: Format,
}

impl Reading {
    /// The values of `--dialect` and `--format`.
    pub fn names(self) -> [&'static str; 2] {
        let dialect = match self.dialect {
            Dialect::Gnucobol => "gnucobol",
            Dialect::Nps => "nps",
        };
        let format = match self.format {
            Format::Fixed => "fixed",
            Format::Free => "free",
        };
        [dialect, format]
    }
}

impl std::fmt::Display for Reading {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [dialect, format] = self.names();
        write!(f, "dialect {dialect}, {format} format")
    }
}

impl Job {
    pub fn new(options: &Options) -> Self {
        Self::among(Disk::shared(), options)
    }

    /// A job that reads its sources from `files`.
    pub fn among(files: Arc<dyn Files>, options: &Options) -> Self {
        let mut job = Self {
            options: options.clone(),
            sources: Sources::new(files, &options.include),
            diagnostics: Diagnostics::default(),
            inputs: Vec::new(),
            charset: None,
            first_letters: None,
            readings: Vec::new(),
        };
        job.sources.saved_form = SavedForm {
            encoding: job.parse_option(options.encoding.as_deref()),
            tab_width: job.tab_width(),
        };
        job.charset = job.parse_option(options.charset.as_deref());
        job
    }

    fn parse_option<T: FromStr<Err = String>>(&mut self, value: Option<&str>) -> Option<T> {
        value?.parse().map_err(|unknown| self.report(Diagnostic::unplaced(unknown))).ok()
    }

    fn tab_width(&mut self) -> Option<usize> {
        let width = self.options.tab_width?;
        if !TAB_WIDTHS.contains(&width) {
            self.report(Diagnostic::unplaced(format!(
                "a tab's width is from 1 to 12, not {width}"
            )));
            return None;
        }
        Some(width.into())
    }

    /// A job over one source that is already in memory, as if it were the file `name`.
    pub fn of_text(name: &str, text: &str, options: &Options) -> Self {
        let mut job = Self::new(options);
        job.inputs.push(job.sources.add(name.as_ref(), text));
        job
    }

    /// Warns of each file read so far whose encoding was guessed.
    pub fn report_guesses(&mut self) {
        for (file, doubt) in self.sources.take_doubts() {
            self.report(Diagnostic::of_doubt(file, doubt));
        }
    }

    /// Reads a file that the user named.
    pub fn add_input(&mut self, path: &Path) {
        match self.sources.read(path) {
            Ok(file) if self.inputs.contains(&file) => {}
            Ok(file) => self.inputs.push(file),
            Err(message) => self.report(Diagnostic::unplaced(message)),
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }
}
