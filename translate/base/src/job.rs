//! What a front end is given.

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Diagnostics, Problem};
use crate::files::{Disk, Files};
use crate::options::{Dialect, Format, Options, Stage, TAB_WIDTHS};
use crate::source::{FileId, Lent, LiteralBytes, SavedForm, Sources, Span};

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
    /// What `--dump` asks for.
    pub dumped: String,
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
            dumped: String::new(),
        };
        job.sources.saved_form = SavedForm {
            encoding: job.parse_option(options.encoding.as_deref()),
            tab_width: job.tab_width(),
        };
        job.charset = job.parse_option(options.charset.as_deref());
        job
    }

    fn parse_option<T: FromStr<Err = String>>(&mut self, value: Option<&str>) -> Option<T> {
        value?.parse().map_err(|unknown| self.report(Problem::WrongOption.unplaced(unknown))).ok()
    }

    fn tab_width(&mut self) -> Option<usize> {
        let width = self.options.tab_width?;
        if !TAB_WIDTHS.contains(&width) {
            self.report(
                Problem::WrongOption
                    .unplaced(format!("a tab's width is from 1 to 12, not {width}")),
            );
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
            Ok(file) => self.note_input(file),
            Err(message) => self.report(Problem::Unreadable.unplaced(message)),
        }
    }

    /// Takes as an input a file that another job has read.
    pub fn adopt_input(&mut self, file: Lent) {
        let file = self.sources.adopt(file);
        self.note_input(file);
    }

    fn note_input(&mut self, file: FileId) {
        if self.inputs.is_empty() {
            let folders = self.options.estate.folders_around(&self.sources[file].path);
            self.sources.also_search(folders);
        }
        if !self.inputs.contains(&file) {
            self.inputs.push(file);
        }
    }

    /// Keeps what `text` gives, if the user asked to see `stage`.
    pub fn dump(&mut self, stage: Stage, text: impl FnOnce() -> String) {
        if self.options.dump == Some(stage) {
            self.dumped += &text();
        }
    }

    /// Takes in the files and the messages of a job whose program runs with this one's.
    pub fn absorb(&mut self, other: Self) {
        let earlier = self.sources.files().len();
        self.sources.append(other.sources);
        for diagnostic in other.diagnostics.into_list() {
            self.report(diagnostic.shifted(earlier));
        }
        for reading in other.readings {
            self.readings.push(Reading { file: reading.file.shifted(earlier), ..reading });
        }
        self.dumped += &other.dumped;
        if let Some((span, bytes)) = other.first_letters {
            let span = span.shifted(earlier);
            let (first, usual) = *self.first_letters.get_or_insert((span, bytes));
            if bytes != usual {
                self.report(Diagnostic::mixed_encodings(span, first));
            }
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }
}
