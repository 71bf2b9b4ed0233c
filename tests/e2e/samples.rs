//! Every sample prints what it should, and its stored translation is current.
//!
//! A sample is a folder `samples/LANGUAGE/NAME` whose main program is `NAME.*`. Beside the sources
//! and data it has `expected/stdout`, `expected/translation.rs`, any files that the run must leave
//! under `expected/`, and optionally `stdin` and `flags`. `UPDATE_SAMPLES=1` rewrites the first two.

use std::fs;
use std::path::{Path, PathBuf};

use rekindle_tests::root;

use crate::sandbox;

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries
}

fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

fn check_sample(folder: &Path) {
    const SUFFIXES: [&str; 5] = ["cbl", "bas", "jpl", "wpl", "chp"];
    let sandbox = sandbox();
    for file in entries(folder).iter().filter(|file| file.is_file()) {
        sandbox.write(name(file), fs::read(file).unwrap());
    }
    let mains = SUFFIXES.map(|suffix| format!("{}.{suffix}", name(folder)));
    let main = mains.iter().find(|main| folder.join(main).exists()).unwrap();
    let flags = fs::read_to_string(folder.join("flags")).unwrap_or_default();
    let translator_flags =
        flags.split(" -- ").next().filter(|flags| !flags.starts_with("-- ")).unwrap_or("");
    let translation = sandbox.rekindle(&format!("translate {main} {translator_flags}")).success();
    let input = fs::read(folder.join("stdin")).unwrap_or_default();
    let printed = sandbox.rekindle_with_input(&format!("run {main} {flags}"), input).success();
    for (file, text) in [("translation.rs", translation), ("stdout", printed)] {
        if std::env::var_os("UPDATE_SAMPLES").is_some() {
            fs::create_dir_all(folder.join("expected")).unwrap();
            fs::write(folder.join("expected").join(file), &text).unwrap();
        }
        assert!(folder.join("expected").join(file).exists(), "{} lacks {file}", folder.display());
        sandbox.write(file, text);
    }
    for expected in entries(&folder.join("expected")) {
        let is_current = sandbox.read(name(&expected)) == fs::read(&expected).unwrap();
        assert!(is_current, "{} differs; see UPDATE_SAMPLES in this test", expected.display());
    }
}

fn check_samples(language: &str) {
    let samples = entries(&root().join("samples").join(language));
    assert!(!samples.is_empty());
    samples.iter().for_each(|sample| check_sample(sample));
}

#[test]
fn cobol() {
    check_samples("cobol");
}

#[test]
fn basic() {
    check_samples("basic");
}

#[test]
fn jpl() {
    check_samples("jpl");
}

#[test]
fn wpl() {
    check_samples("wpl");
}

#[test]
fn chaprola() {
    check_samples("chaprola");
}
