//! A translated project carries only the parts of the runtime that it uses.

use std::fs;
use std::path::Path;
use std::process::Command;

use rekindle_tests::{Outcome, Sandbox, root};

use crate::sandbox;

/// The folders that only some features need.
const PARTS: [&str; 7] = ["basic", "chaprola", "cobol", "cobol/file/indexed", "form", "jpl", "wpl"];

fn parts_in(sandbox: &Sandbox) -> Vec<&'static str> {
    let is_there = |part: &&str| sandbox.path("out/rekindle-runtime/src").join(part).exists();
    PARTS.into_iter().filter(is_there).collect()
}

fn assert_only_for_programs(folder: &Path) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            assert_only_for_programs(&path);
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        assert!(!text.contains("#[test]"), "{} has a test", path.display());
        assert!(!path.ends_with("salvage.rs") && !path.ends_with("internal.rs"));
    }
}

fn cargo(sandbox: &Sandbox, arguments: &str) -> Outcome {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(arguments.split(' ')).current_dir(sandbox.path("."));
    cargo.env("CARGO_TARGET_DIR", env!("CARGO_TARGET_TMPDIR"));
    cargo.env("REKINDLE_NOW", "1985-06-03T09:30:00");
    Outcome::of(&mut cargo, fs::read(sandbox.path("stdin")).unwrap_or_default())
}

/// The sample's project has just these parts, builds with no warning, and prints what it should.
fn check(sample: &str, sources: &str, parts: &[&str]) {
    let folder = root().join("samples").join(sample);
    let sandbox = sandbox();
    sandbox.copy_files(&folder);
    sandbox.rekindle(&format!("translate {sources} -o out")).success();
    assert_eq!(parts_in(&sandbox), parts);
    assert_only_for_programs(&sandbox.path("out/rekindle-runtime"));

    let flags = fs::read_to_string(folder.join("flags")).unwrap_or_default();
    let arguments = if flags.starts_with("-- ") { flags.trim_end() } else { "--" };
    let ran = cargo(&sandbox, &format!("run --quiet --manifest-path out/Cargo.toml {arguments}"));
    assert_eq!(ran.stderr, "");
    assert_eq!(ran.success(), fs::read_to_string(folder.join("expected/stdout")).unwrap());
}

#[test]
fn basic() {
    check("basic/trend", "trend.bas", &["basic"]);
}

#[test]
fn chaprola() {
    check("chaprola/payroll", "payroll.chp", &["chaprola"]);
}

#[test]
fn cobol() {
    check("cobol/loan", "loan.cbl", &["cobol"]);
}

#[test]
fn cobol_with_indexed_files() {
    check("cobol/stockroom", "stockroom.cbl", &["cobol", "cobol/file/indexed"]);
}

#[test]
fn jpl_with_a_form() {
    check("jpl/order", "order.jpl --screen order.toml", &["form", "jpl"]);
}

#[test]
fn wpl() {
    check("wpl/respell", "respell.wpl", &["wpl"]);
}

#[test]
fn a_folder_has_the_parts_of_all_its_programs() {
    let sandbox = sandbox().with("app/a.bas", "10 END\n").with("app/b.chp", "STOP\n");
    sandbox.rekindle("translate app -o out").success();
    assert_eq!(parts_in(&sandbox), ["basic", "chaprola"]);
}

#[test]
fn the_copy_follows_an_edited_manifest_and_sheds_only_unedited_files() {
    let sandbox = sandbox().with("a.bas", "10 END\n");
    let translate = || sandbox.rekindle("translate a.bas -o out");
    translate().success();
    let manifest = String::from_utf8(sandbox.read("out/Cargo.toml")).unwrap();
    let wider = manifest.replace("default-features = false, features = [", "features = ['forms', ");
    sandbox.write("out/Cargo.toml", &wider);
    let too_soon = cargo(&sandbox, "build --quiet --manifest-path out/Cargo.toml").stderr;
    assert!(too_soon.contains("translate again to add `form` to this copy"), "{too_soon}");
    translate().success();
    assert_eq!(parts_in(&sandbox), PARTS);
    assert_eq!(sandbox.read("out/Cargo.toml"), wider.as_bytes());

    // The project now has the whole runtime, as one from the first release has.
    sandbox.write("out/Cargo.toml", manifest);
    sandbox.write("out/rekindle-runtime/src/jpl/text.rs", "edited");
    sandbox.write("out/rekindle-runtime/src/wpl/notes", "added");
    let narrowed = translate();
    assert!(narrowed.stderr.contains("kept rekindle-runtime/src/jpl/text.rs"), "{narrowed:?}");
    narrowed.success();
    assert_eq!(parts_in(&sandbox), ["basic", "jpl", "wpl"]);
    for (folder, file, text) in [("jpl", "text.rs", "edited"), ("wpl", "notes", "added")] {
        let folder = sandbox.path("out/rekindle-runtime/src").join(folder);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        assert_eq!(fs::read_to_string(folder.join(file)).unwrap(), text);
    }
}
