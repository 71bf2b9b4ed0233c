//! Samples with small random changes: each is refused with a message, or gives Rust that type-checks.
//!
//! For a longer search, `MUTANTS` sets how many are made of each program, `MUTANT_SEED` which ones,
//! and `MUTANT_FOLDER` names other programs than the samples.

#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use rekindle_tests::{Outcome, root};

use crate::sandbox;

/// Stops short of an executable, and fails so that nothing enters the cache.
pub const TYPE_CHECKER: &str = r#"case "$*" in
*--crate-name=program*) rustc "$@" --emit=metadata && echo type-checked >&2; exit 1 ;;
*) exec rustc "$@" ;;
esac"#;

const NUMBERS: [&str; 10] =
    ["0", "1", "2", "-1", "1.5", "256", "9999", "65536", "4294967296", "99999999999999999999"];
const PICTURES: [&str; 12] = [
    "X",
    "X(5000)",
    "9",
    "S9(18) COMP",
    "S9(30)V9(8)",
    "9(4) COMP-5",
    "S9(5)V99 COMP-3",
    "ZZ9.99-",
    "XXBX",
    "9PP",
    "VPP9",
    "S999 SIGN LEADING SEPARATE",
];

/// Each word of a line, with where it starts and the word before it.
fn words(line: &str) -> Vec<(usize, &str, &str)> {
    let is_break = |letter: char| !letter.is_alphanumeric() && !"-_$".contains(letter);
    let mut before = "";
    let words = line.split(is_break).filter(|word| !word.is_empty());
    let start = |word: &str| word.as_ptr().addr() - line.as_ptr().addr();
    words.map(|word| (start(word), std::mem::replace(&mut before, word), word)).collect()
}

/// Gives a line with one word changed. The new one follows the same word elsewhere, if any does,
/// so that the program often still parses.
fn reworded(line: &str, lines: &[String], random: &mut Rng) -> Option<String> {
    let (start, before, word) = random.choice(words(line))?;
    let all: Vec<_> = lines.iter().flat_map(|line| words(line)).collect();
    let alike: Vec<_> = all.iter().filter(|other| other.1 == before && other.2 != word).collect();
    let new = match word.parse::<f64>() {
        Ok(_) => random.choice(NUMBERS)?,
        Err(_) => random.choice(alike).or_else(|| random.choice(&all))?.2,
    };
    Some([&line[..start], new, &line[start + word.len()..]].concat())
}

fn mutate(lines: &mut Vec<String>, random: &mut Rng) {
    let at = random.usize(..lines.len());
    let near = (at + random.usize(1..5)).min(lines.len() - 1);
    match random.u8(..8) {
        0 => lines[at].clear(),
        1 => lines.insert(near, lines[at].clone()),
        2 => lines.swap(at, near),
        _ if let Some((name, _)) = lines[at].split_once(" PIC ") => {
            lines[at] = format!("{name} PIC {}.", PICTURES[random.usize(..PICTURES.len())]);
        }
        _ => lines[at] = reworded(&lines[at], lines, random).unwrap_or_default(),
    }
}

fn programs(folder: &Path, suffix: &str) -> Vec<PathBuf> {
    let mut entries: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    let within =
        |entry: PathBuf| if entry.is_dir() { programs(&entry, suffix) } else { vec![entry] };
    let files = entries.into_iter().flat_map(within);
    files.filter(|file| file.extension().is_some_and(|own| own == suffix)).collect()
}

fn check_mutants(suffix: &str) {
    let setting = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let folder = std::env::var_os("MUTANT_FOLDER").map_or(root().join("samples"), PathBuf::from);
    let mut random = Rng::with_seed(setting("MUTANT_SEED", 1));
    let (mut accepted, mut findings) = (0, String::new());
    for program in programs(&folder, suffix) {
        let sandbox = sandbox();
        sandbox.copy_files(program.parent().unwrap());
        let rustc = sandbox.script("type-checker", TYPE_CHECKER);
        let name = program.file_name().unwrap().to_str().unwrap();
        let text = String::from_utf8_lossy(&sandbox.read(name)).into_owned();
        for _ in 0..setting("MUTANTS", 5) {
            let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
            (0..random.u8(1..3)).for_each(|_| mutate(&mut lines, &mut random));
            let mutant = lines.join("\n");
            sandbox.write(name, &mutant);
            let mut build = sandbox.command(["build", "--dev", name, "-o", "built"]);
            let Outcome { status, stderr, .. } = Outcome::of(build.env("RUSTC", &rustc), "");
            if status == Some(0) || stderr.contains("type-checked") {
                accepted += 1;
            } else if status != Some(1) || stderr.contains("bug in rekindle") {
                findings += &format!("=== {}\n{mutant}\n{stderr}\n", program.display());
            }
        }
    }
    println!("{accepted} mutants were accepted and type-checked");
    assert!(findings.is_empty(), "{findings}");
    assert!(accepted > 0);
}

#[test]
fn cobol() {
    check_mutants("cbl");
}

#[test]
fn basic() {
    check_mutants("bas");
}

#[test]
fn jpl() {
    check_mutants("jpl");
}

#[test]
fn wpl() {
    check_mutants("wpl");
}

#[test]
fn chaprola() {
    check_mutants("chp");
}
