//! What each language offers.

use rekindle_base::job::Job;
use rekindle_base::options::Language;

use crate::package::Package;

/// One language's way in.
pub struct FrontEnd {
    pub language: Language,
    /// Whether a text with no telling suffix is in this language.
    pub looks_like: fn(&str) -> bool,
    /// Reports every fault that it finds, and gives `None` only after reporting an error.
    pub translate: fn(&mut Job) -> Option<Package>,
}

impl FrontEnd {
    /// Translates the job's main program and what it uses. Gives `None` if there are errors.
    pub fn run(&self, job: &mut Job) -> Option<Package> {
        let package = (self.translate)(job);
        job.report_guesses();
        package.filter(|_| !job.diagnostics.has_errors())
    }
}
