//! The way in for the fuzz targets. Only `cargo fuzz` compiles it.

use std::path::{Path, PathBuf};

use rekindle_base::options::Options;
use rekindle_base::stack::on_deep_stack;
use rekindle_project::front_ends;

/// Checks a program, draws its messages and prints its Rust. A panic here is a finding.
pub fn translate(main: &Path, screens: Vec<PathBuf>) {
    let work = || {
        let mut options = Options::default();
        options.screens = screens;
        let mut job = front_ends::job_of_paths(&[main.to_owned()], &options);
        let package = front_ends::translate(&mut job);
        assert!(package.is_some() || job.diagnostics.has_errors(), "refused without an error");
        for diagnostic in job.diagnostics.into_sorted() {
            diagnostic.render(&job.sources, false);
        }
        if let Some(package) = package {
            package.print_executable(&job.sources);
        }
    };
    on_deep_stack(work).unwrap();
}
