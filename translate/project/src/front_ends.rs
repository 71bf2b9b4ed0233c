//! The front ends, and the choice among them.

use std::path::{Path, PathBuf};

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::files::files_under;
use rekindle_base::job::Job;
use rekindle_base::options::{Language, Options};
use rekindle_rust::{FrontEnd, Package, Way};

use crate::linking::run_unit;

/// In the order in which they are asked to recognise a text.
pub(crate) const FRONT_ENDS: &[FrontEnd] = &[
    #[cfg(feature = "cobol")]
    rekindle_cobol::FRONT_END,
    #[cfg(feature = "basic")]
    rekindle_languages::basic::FRONT_END,
    #[cfg(feature = "jpl")]
    rekindle_languages::jpl::FRONT_END,
    #[cfg(feature = "chaprola")]
    rekindle_languages::chaprola::FRONT_END,
    #[cfg(feature = "wpl")]
    rekindle_languages::wpl::FRONT_END,
];

/// The language of a text whose file has no telling suffix.
pub fn language_of_text(text: &str) -> Option<Language> {
    let front_end = FRONT_ENDS.iter().find(|front_end| (front_end.looks_like)(text))?;
    Some(front_end.language)
}

/// A job over the files that the user named. A folder stands for the sources in it.
pub fn job_of_paths(paths: &[PathBuf], options: &Options) -> Job {
    let mut job = Job::new(options);
    for path in paths {
        // Reading a folder that cannot be listed as a file gives the cause.
        let files = if path.read_dir().is_ok() { sources_in(path) } else { vec![path.clone()] };
        if files.is_empty() {
            job.report(
                Problem::NoProgram.unplaced(format!("{} holds no source files", path.display())),
            );
        }
        for file in files {
            job.add_input(&file);
        }
    }
    job
}

/// Translates the main program and what it uses. Gives `None` if there are errors.
pub fn translate(job: &mut Job) -> Option<Package> {
    let package = front_end_for(job).and_then(|front_end| match &front_end.way {
        Way::Together(translate) => translate(job),
        Way::Apart(stages) => run_unit::translate(job, front_end, stages),
    });
    job.report_guesses();
    package.filter(|_| !job.diagnostics.has_errors())
}

fn front_end_for(job: &mut Job) -> Option<&'static FrontEnd> {
    if job.diagnostics.has_errors() {
        return None;
    }
    let main = &job.sources[*job.inputs.first()?];
    let language = job.options.language.or_else(|| Language::of_path(&main.path));
    let Some(language) = language.or_else(|| language_of_text(&main.text)) else {
        let message = format!("cannot tell the language of {}", main.path.display());
        job.report(Problem::WrongOption.unplaced(message).help("name it with --lang"));
        return None;
    };
    let front_end = FRONT_ENDS.iter().find(|front_end| front_end.language == language);
    if front_end.is_none() {
        job.report(left_out(language));
    }
    front_end
}

/// Only the macros can be built without a front end.
pub(crate) fn left_out(language: Language) -> Diagnostic {
    let feature = format!("{language:?}").to_lowercase();
    Problem::WrongOption
        .unplaced(format!("this needs the feature `{feature}` of rekindle-macros"))
        .help(format!("add `features = [\"{feature}\"]` to that dependency in Cargo.toml"))
}

fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = files_under(folder);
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
