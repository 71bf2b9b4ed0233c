//! The way in for the fuzz targets. Only `cargo fuzz` compiles it.

use std::path::{Path, PathBuf};

use crate::job::Job;
use crate::options::Options;
use crate::pipeline::on_deep_stack;

/// Checks a program, draws its messages and prints its Rust. A panic here is a finding.
pub fn translate(main: &Path, screens: Vec<PathBuf>) {
    let work = || {
        let mut job = Job::of_paths(&[main.to_owned()], &Options { screens, ..Options::default() });
        let package = job.translate();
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
