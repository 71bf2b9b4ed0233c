//! What a front end is given.

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::options::Options;
use crate::source::{FileId, Sources};

/// One translation in progress.
#[derive(Debug)]
pub(crate) struct Job {
    pub options: Options,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    /// The files that the user named, the main program first.
    pub inputs: Vec<FileId>,
}

impl Job {
    pub(crate) fn new(options: &Options) -> Self {
        let (mut sources, mut diagnostics) =
            (Sources::new(&options.include), Diagnostics::default());
        match options.encoding.as_deref().map(str::parse).transpose() {
            Ok(charset) => sources.charset = charset,
            Err(unknown) => diagnostics.push(Diagnostic::unplaced(unknown)),
        }
        Self { options: options.clone(), sources, diagnostics, inputs: Vec::new() }
    }

    /// A job over one source that is already in memory, as if it were the file `name`.
    pub(crate) fn of_text(name: &str, text: &str, options: &Options) -> Self {
        let mut job = Self::new(options);
        job.inputs.push(job.sources.add(name.as_ref(), text));
        job
    }

    /// Warns of each file read so far whose encoding was guessed.
    pub(crate) fn report_guesses(&mut self) {
        self.sources.take_warnings().into_iter().for_each(|warning| self.report(warning));
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }
}
