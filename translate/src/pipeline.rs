//! From source files to Rust: the one path that the command line, macros and build scripts share.

use std::path::{Path, PathBuf};

use crate::diagnostic::Diagnostic;
use crate::job::Job;
use crate::options::{Language, Options};
use crate::rust::Package;
use crate::source;

/// Trees are walked by recursion, to a depth that each front end limits. Untouched pages are free.
/// The smaller sizes are for a small machine or a limit on address space, which refuse the first.
const STACK_SIZES: [usize; 4] = [1 << 30, 256 << 20, 64 << 20, 16 << 20];

/// What the user is told of a panic.
pub(crate) const BUG: &str = "rekindle failed on this source; this is a bug in rekindle";

/// One language's way in.
pub(crate) struct FrontEnd {
    pub language: Language,
    /// Whether a text with no telling suffix is in this language.
    pub looks_like: fn(&str) -> bool,
    /// Reports every fault that it finds, and gives `None` only after reporting an error.
    pub translate: fn(&mut Job) -> Option<Package>,
}

/// In the order in which they are asked to recognise a text.
const FRONT_ENDS: &[FrontEnd] = &[
    crate::cobol::FRONT_END,
    crate::basic::FRONT_END,
    crate::jpl::FRONT_END,
    crate::chaprola::FRONT_END,
    crate::wpl::FRONT_END,
];

/// Runs `work` on a thread whose stack suits the translator. A bug there becomes the error.
pub(crate) fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, String> {
    let (mut work, mut refusal) = (Some(work), String::new());
    for size in STACK_SIZES {
        let ended = std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(size);
            let thread = builder.spawn_scoped(scope, || work.take().map(|work| work()));
            thread.map(|thread| thread.join().ok().flatten())
        });
        match ended {
            Ok(done) => return done.ok_or_else(|| BUG.to_owned()),
            Err(error) => refusal = format!("cannot start a thread: {error}"),
        }
    }
    Err(refusal)
}

/// The language of a text whose file has no telling suffix.
#[cfg(feature = "cli")]
pub(crate) fn language_of_text(text: &str) -> Option<Language> {
    FRONT_ENDS
        .iter()
        .find(|front_end| (front_end.looks_like)(text))
        .map(|front_end| front_end.language)
}

impl Job {
    /// A job over the files that the user named. A folder stands for the sources in it.
    pub(crate) fn of_paths(paths: &[PathBuf], options: &Options) -> Self {
        let mut job = Self::new(options);
        for path in paths {
            // Reading a folder that cannot be listed as a file gives the cause.
            let files = if path.read_dir().is_ok() { sources_in(path) } else { vec![path.clone()] };
            if files.is_empty() {
                job.report(Diagnostic::unplaced(format!(
                    "{} holds no source files",
                    path.display()
                )));
            }
            for file in files {
                match job.sources.read(&file) {
                    Ok(file) if job.inputs.contains(&file) => {}
                    Ok(file) => job.inputs.push(file),
                    Err(message) => job.report(Diagnostic::unplaced(message)),
                }
            }
        }
        job
    }

    /// Translates the main program and what it uses. Gives `None` if there are errors.
    pub(crate) fn translate(&mut self) -> Option<Package> {
        let package = self.run_front_end();
        self.report_guesses();
        package.filter(|_| !self.diagnostics.has_errors())
    }

    fn run_front_end(&mut self) -> Option<Package> {
        let main =
            &self.sources[*self.inputs.first().filter(|_| !self.diagnostics.has_errors())?];
        let language = self.options.language.or_else(|| Language::of_path(&main.path));
        let front_end = FRONT_ENDS.iter().find(|front_end| match language {
            Some(language) => front_end.language == language,
            None => (front_end.looks_like)(&main.text),
        });
        let Some(front_end) = front_end else {
            let message = format!("cannot tell the language of {}", main.path.display());
            self.report(Diagnostic::unplaced(message).help("name it with --lang"));
            return None;
        };
        (front_end.translate)(self)
    }
}

fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = source::files_under(folder);
    let starts = |file: &Path| file.parent() == Some(folder) && is_startup(file);
    files.retain(|file| Language::of_path(file).is_some() || starts(file));
    files.sort_by_key(|file| !starts(file));
    files
}

/// Apple Writer runs the program of this name on a disk.
pub(crate) fn is_startup(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    name.eq_ignore_ascii_case("startup") || name.eq_ignore_ascii_case("startup.wpl")
}
