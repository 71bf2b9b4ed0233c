//! The command line: help, encodings, and the projects that `translate -o` writes.

use std::fs;
use std::process::Command;

use rekindle_tests::{Outcome, Sandbox};

use crate::sandbox;

pub fn displaying(text: &str) -> String {
    format!("PROGRAM-ID. GREET.\nPROCEDURE DIVISION.\nDISPLAY \"{text}\".\n")
}

fn with_project() -> Sandbox {
    let sandbox = sandbox().with("greet.cbl", displaying("one"));
    sandbox.rekindle("translate greet.cbl -o out").success();
    sandbox
}

#[test]
fn every_command_has_an_example_a_manual_page_and_a_completion() {
    let sandbox = sandbox();
    let help = sandbox.rekindle("--help").success();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = names.filter(|name| *name != "help").collect();
    assert!(commands.contains(&"run"));
    sandbox.rekindle("man -o pages").success();
    let completions = sandbox.rekindle("completions bash").success();
    let manual = fs::read_to_string(rekindle_tests::root().join("docs/command-line.md")).unwrap();
    for command in commands {
        assert!(sandbox.rekindle(&format!("{command} --help")).success().contains("Example"));
        assert!(sandbox.path(&format!("pages/rekindle-{command}.1")).exists(), "{command}");
        assert!(completions.contains(&format!("rekindle,{command})")), "{command}");
        assert!(manual.contains(&format!("`rekindle {command}")), "the docs lack {command}");
    }
    assert!(sandbox.rekindle("man").success().contains(".TH rekindle 1"));
}

#[test]
fn a_wrong_call_ends_with_status_2() {
    for call in ["", "run", "build a.cbl", "check a.cbl --lang c", "check a.cbl --encoding morse"] {
        assert_eq!(sandbox().rekindle(call).status, Some(2), "{call}");
    }
}

#[test]
fn a_guessed_encoding_is_warned_of_until_it_is_named() {
    let main = "PROGRAM-ID. P.\nPROCEDURE DIVISION.\nCOPY WORDS.\nCALL \"GREET\".\n";
    let sandbox = sandbox()
        .with("Café menu/MAIN.CBL", main)
        .with("Café menu/words.cpy", b"*> Words\r\nDISPLAY \"caf\x82\".\r\n")
        .with("Café menu/other.cbl", displaying("a"))
        .with("Café menu/unrelated.cbl", b"*> not \xE9 used here\n");
    let translate = |flags: &[&str]| {
        Outcome::of(sandbox.command(["translate", "Café menu/MAIN.CBL"]).args(flags), "")
    };
    let guessed = translate(&[]).stderr;
    assert!(guessed.contains("words.cpy:2:13") && guessed.contains("--encoding"), "{guessed}");
    assert!(!guessed.contains("unrelated"), "{guessed}");
    let named = translate(&["--encoding", "cp850"]);
    assert_eq!(named.stderr, "");
    assert!(named.success().contains("café"));
}

#[test]
fn a_project_builds_with_plain_cargo_and_carries_the_licences() {
    let sandbox = with_project();
    let mut cargo = Command::new("cargo");
    cargo.args(["run", "--quiet"]).current_dir(sandbox.path("out"));
    let ran = Outcome::of(cargo.env("CARGO_TARGET_DIR", env!("CARGO_TARGET_TMPDIR")), "");
    assert_eq!(ran.stderr, "");
    assert_eq!(ran.success(), "one\n");
    for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
        let ours = fs::read(rekindle_tests::root().join(licence)).unwrap();
        assert_eq!(sandbox.read(&format!("out/rekindle-runtime/{licence}")), ours);
    }
}

#[test]
fn edits_are_kept_and_a_conflict_changes_nothing() {
    let sandbox = with_project();
    sandbox.write("out/src/main.rs", "mine");
    let again = sandbox.rekindle("translate greet.cbl -o out");
    assert!(again.stderr.contains("kept your edits to src/main.rs"), "{}", again.stderr);
    again.success();
    sandbox.write("greet.cbl", displaying("two"));
    fs::remove_file(sandbox.path("out/Cargo.toml")).unwrap();
    assert!(sandbox.rekindle("translate greet.cbl -o out").failure().contains("was edited"));
    assert_eq!(sandbox.read("out/src/main.rs"), b"mine");
    assert!(!sandbox.path("out/Cargo.toml").exists());
    sandbox.rekindle("translate greet.cbl -o out --force").success();
    assert!(String::from_utf8(sandbox.read("out/src/main.rs")).unwrap().contains("two"));
}

#[test]
fn an_unedited_project_follows_its_source() {
    let sandbox = with_project().with("greet.cbl", displaying("two")).with("out/notes", "mine");
    sandbox.rekindle("translate greet.cbl -o out").success();
    assert!(String::from_utf8(sandbox.read("out/src/main.rs")).unwrap().contains("two"));
    assert_eq!(sandbox.read("out/notes"), b"mine");
}

#[test]
fn files_that_rekindle_did_not_write_are_never_replaced() {
    let sandbox = sandbox().with("greet.cbl", displaying("one")).with("out/Cargo.toml", "mine");
    let refusal = sandbox.rekindle("translate greet.cbl -o out").failure();
    assert!(refusal.contains("Cargo.toml was not written by rekindle"), "{refusal}");
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 1);
}

#[test]
fn no_output_replaces_a_source() {
    let screen = "version = 1\npicture = 'Bin __'\n[[field]]\nname = 'bin'\n";
    let files = [
        ("main.cbl", "PROGRAM-ID. P.\nPROCEDURE DIVISION.\nCOPY WORDS.\nCALL \"GREET\".\n"),
        ("WORDS", "DISPLAY \"a\".\n"),
        ("greet.cbl", &displaying("one")),
        ("unused.cpy", "01 A PIC X.\n"),
        ("unused.bas", "10 END\n"),
        ("MEMBER", "10 PRINT 1\n20 END\n"),
        ("form.jpl", "return\n"),
        ("out/Cargo.toml", screen),
        ("pages/index.html", screen),
    ];
    let sandbox = sandbox();
    for (name, text) in files {
        sandbox.write(name, text);
    }
    let mut calls: Vec<_> =
        files[..7].iter().map(|file| format!("build main.cbl -o {}", file.0)).collect();
    calls.push("build main.cbl -o out/../WORDS".into());
    calls.push("build form.jpl --screen pages/index.html -o pages/index.html".into());
    calls.push("translate form.jpl --screen out/Cargo.toml -o out --force".into());
    calls.push("report form.jpl --screen pages/index.html -o pages --force".into());
    for call in calls {
        let refusal = sandbox.rekindle(&call).failure();
        assert!(refusal.contains("a source"), "{call}: {refusal}");
    }
    for (name, text) in files {
        assert_eq!(sandbox.read(name), text.as_bytes(), "{name}");
    }
    for _ in 0..2 {
        sandbox.rekindle("build --dev main.cbl -o GREET").success();
    }
}
