//! Small programs above their Rust, a file for each family of statements.
//!
//! In a `.cases` file, `=== title` starts a case, with any flags after a colon, and `--- name`
//! starts a further file of it. `cargo insta review` shows what a change does to the snapshots.

use std::fmt::Write;
use std::fs;

use rekindle_tests::Sandbox;

/// Cases of this family are shown with all that starts and enters a program.
const WHOLE: &str = "whole";

/// A COBOL case may be just its data, a blank line and its statements.
fn completed(text: &str) -> String {
    if text.contains("PROGRAM-ID") {
        return text.to_owned();
    }
    let (data, statements) = text.split_once("\n\n").unwrap_or(("", text));
    let start = match data.split(' ').next() {
        Some("SELECT") => "ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.",
        Some("SPECIAL-NAMES.") => "ENVIRONMENT DIVISION. CONFIGURATION SECTION.",
        _ => "DATA DIVISION. WORKING-STORAGE SECTION.",
    };
    format!("PROGRAM-ID. EXAMPLE. {start}\n{data}\nPROCEDURE DIVISION.\n{statements}")
}

/// The Rust without the items that are alike in every translation.
fn essentials(rust: &str) -> String {
    const ROUTINE: [&str; 5] =
        ["use ", "// `mod source_map`", "fn main(", "impl Program for", "mod source_map {"];
    let is_routine = |item: &&str| ROUTINE.iter().any(|start| item.starts_with(start));
    let mut items = Vec::new();
    let mut start = 0;
    for (at, _) in rust.match_indices("\n\n").chain([(rust.len(), "")]) {
        if !rust[at..].trim_start_matches('\n').starts_with(' ') {
            items.push(rust[start..at].trim_matches('\n'));
            start = at;
        }
    }
    items.retain(|item| !is_routine(item) && !item.contains("SourceMap"));
    items.join("\n\n").replace("\n// `mod source_map` is below.", "")
}

fn shown(case: &str, suffix: &str, is_whole: bool) -> String {
    let (heading, text) = case.split_once('\n').unwrap();
    let flags = heading.split_once(": ").map_or("", |(_, flags)| flags);
    let sandbox = Sandbox::new(env!("CARGO_BIN_EXE_rekindle-under-test"));
    let mut files = text.split("--- ");
    let main = files.next().unwrap();
    sandbox.write(
        &format!("example.{suffix}"),
        if suffix == "cbl" { completed(main) } else { main.to_owned() },
    );
    for (name, text) in files.filter_map(|file| file.split_once('\n')) {
        sandbox.write(name, text);
    }
    let format = if suffix == "cbl" { "--format free" } else { "" };
    let rust = sandbox.rekindle(&format!("translate example.{suffix} {format} {flags}")).success();
    let rust = if is_whole { rust } else { essentials(&rust) };
    format!("=== {heading}\n{}\n\n{}\n\n", text.trim_end(), rust.trim_end())
}

fn check(language: &str, suffix: &str) {
    insta::glob!(&format!("{language}/*.cases"), |path| {
        let family = path.file_stem().unwrap().to_str().unwrap();
        let mut snapshot = String::new();
        for case in fs::read_to_string(path).unwrap().split("=== ").skip(1) {
            let _ = write!(snapshot, "{}", shown(case, suffix, family == WHOLE));
        }
        insta::with_settings!(
            { snapshot_path => language, prepend_module_to_snapshot => false, snapshot_suffix => "", omit_expression => true },
            { insta::assert_snapshot!(family, snapshot) }
        );
    });
}

#[test]
fn cobol() {
    check("cobol", "cbl");
}

#[test]
fn basic() {
    check("basic", "bas");
}

#[test]
fn jpl() {
    check("jpl", "jpl");
}

#[test]
fn wpl() {
    check("wpl", "wpl");
}

#[test]
fn chaprola() {
    check("chaprola", "chp");
}
