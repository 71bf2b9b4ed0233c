//! Random COBOL programs against what GnuCOBOL 3.1.2 printed for them.
//!
//! After a change to the generator, record each seed again:
//!
//! ```text
//! cargo run -p rekindle-tests --example random_cobol -- 3 --print > random.cbl
//! cobc -x -free random.cbl && ./random > tests/e2e/cobol_random/3.out
//! ```

use std::fs;
use std::process::Command;

use rekindle_tests::{random_cobol, root};

use crate::sandbox;

fn check(seed: u64, flags: &str) {
    let sandbox = sandbox().with("random.cbl", random_cobol::program(seed));
    sandbox.rekindle(&format!("build random.cbl -o random {flags}")).success();
    let output = Command::new(sandbox.path("random")).output().unwrap();
    assert!(output.status.success(), "seed {seed}: {}", output.stderr.escape_ascii());
    let recorded = fs::read(root().join(format!("tests/e2e/cobol_random/{seed}.out"))).unwrap();
    let lines = |text: &[u8]| -> Vec<String> {
        text.split(|byte| *byte == b'\n').map(|line| line.escape_ascii().to_string()).collect()
    };
    let (ours, theirs) = (lines(&output.stdout), lines(&recorded));
    for (line, (ours, theirs)) in (1..).zip(ours.iter().zip(&theirs)) {
        assert_eq!(ours, theirs, "seed {seed}, line {line}");
    }
    assert_eq!(ours.len(), theirs.len(), "seed {seed}");
}

#[test]
fn random_programs_print_what_gnucobol_printed() {
    (0..8).for_each(|seed| check(seed, "--dev"));
}

#[test]
fn optimised_random_programs_print_what_gnucobol_printed() {
    (8..10).for_each(|seed| check(seed, ""));
}
