//! The macros as their users meet them, in one binary so that the tests link once.

#![forbid(unsafe_code)]

mod basic;
mod chaprola;
mod cobol;
mod copybook;
mod jpl;
mod names;
mod outside;
mod wpl;

use std::fs;
use std::path::{Path, PathBuf};

use rekindle_runtime::Host;

fn printed(host: &Host) -> String {
    String::from_utf8(host.output()).unwrap()
}

/// Where trybuild builds. The outside crates share it, so that the translator is built once.
fn shared_target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild")
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy_folder(&from, &to) } else { _ = fs::copy(from, to).unwrap() }
    }
}

#[test]
fn uses_that_compile_and_uses_that_do_not() {
    // The cases name files beside the manifest that trybuild writes for them.
    let home = shared_target().join(env!("CARGO_PKG_NAME"));
    copy_folder(Path::new("legacy"), &home.join("legacy"));
    let cases = trybuild::TestCases::new();
    cases.pass("ui/pass/*.rs");
    cases.compile_fail("ui/fail/*.rs");
}
