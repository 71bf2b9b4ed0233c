//! A main program and all that it runs, as the files of one crate.

use std::fmt::Write;
use std::path::PathBuf;

use rekindle_base::diagnostic::Severity;
use rekindle_base::job::Job;

use crate::application::project::package_names;
use crate::failure::{Failure, Result};
use crate::{console, front_ends};

pub struct Translation {
    pub name: String,
    /// The name and text of each file under `src`, `main.rs` first.
    pub files: Vec<(String, String)>,
    pub features: Vec<&'static str>,
    pub sources: Vec<PathBuf>,
}

impl Translation {
    /// Translates, and shows the errors and warnings.
    pub fn of(mut job: Job) -> Result<Self> {
        let package = front_ends::translate(&mut job);
        console::print(&job.dumped)?;
        console::show(&job.diagnostics.into_sorted(), &job.sources, Severity::Warning);
        let package = package.ok_or(Failure::Reported)?;
        let name = package_names().value(&package.name).to_string();
        let features = package.features.iter().copied().collect();
        let printed = package.print_executable(&job.sources);
        let files = printed.into_iter().map(|(name, printed)| (name, printed.text)).collect();
        Ok(Self { name, files, features, sources: job.sources.paths_read() })
    }

    /// The whole crate in one file, with each module written in place.
    pub fn as_one_text(&self) -> String {
        let (_, root) = &self.files[0];
        let mut modules = String::new();
        let mut text = String::new();
        for line in root.lines() {
            let declared = line.strip_suffix(';').and_then(|line| line.split_once("mod "));
            let file = declared.map(|(_, name)| format!("{name}.rs"));
            match self.files.iter().find(|(name, _)| Some(name) == file.as_ref()) {
                Some((_, body)) if !line.starts_with([' ', '/']) => {
                    let _ = write!(modules, "\n{} {{\n{body}}}\n", line.trim_end_matches(';'));
                    // The source map counts lines, so the others keep their numbers.
                    let _ = writeln!(text, "// `{}` is below.", line.trim_end_matches(';'));
                }
                _ => _ = writeln!(text, "{line}"),
            }
        }
        text + &modules
    }
}
