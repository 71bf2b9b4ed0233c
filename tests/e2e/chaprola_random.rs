//! Seeded random Chaprola: jumps against an interpreter, and mutants against rustc.

use std::fmt::Write;

use fastrand::Rng;
use rekindle_tests::root;

use crate::chaprola::{built, run};
use crate::sandbox;

const STEPS: usize = 18;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// Counts in R1, and prints the step's index.
    Mark,
    IfBelow(u32),
    IfAbove(u32),
    Semicolon,
    Goto(usize),
    Call(usize),
    Return,
    Stop,
}

fn random_steps(random: &mut Rng) -> Vec<Step> {
    let step = |_| match random.u8(..20) {
        0..5 => Step::Mark,
        5..8 => Step::IfBelow(random.u32(..12)),
        8 => Step::IfAbove(random.u32(..4)),
        9..12 => Step::Semicolon,
        12..14 => Step::Goto(random.usize(..STEPS)),
        14..17 => Step::Call(random.usize(..STEPS)),
        17..19 => Step::Return,
        _ => Step::Stop,
    };
    (2..STEPS).map(step).chain([Step::Semicolon, Step::Stop]).collect()
}

/// What the steps print and the fault that ends them, if they end.
fn interpret(steps: &[Step]) -> Option<(String, &'static str)> {
    let (mut at, mut count, mut returns, mut printed) = (0, 0, Vec::new(), String::new());
    for _ in 0..2000 {
        at += 1;
        let semicolon = || at + steps[at..].iter().position(|s| *s == Step::Semicolon).unwrap();
        match steps[at - 1] {
            Step::Mark => {
                count += 1;
                writeln!(printed, "{:2}", at - 1).unwrap();
            }
            Step::IfBelow(limit) if count >= limit => at = semicolon(),
            Step::IfAbove(limit) if count <= limit => at = semicolon(),
            Step::IfBelow(_) | Step::IfAbove(_) | Step::Semicolon => {}
            Step::Goto(target) => at = target,
            Step::Call(_) if returns.len() == 9 => return Some((printed, "nine CALLs")),
            Step::Call(target) => returns.push(std::mem::replace(&mut at, target)),
            Step::Return if returns.is_empty() => return Some((printed, "no CALL open")),
            Step::Return => at = returns.pop()?,
            Step::Stop => return Some((printed, "")),
        }
    }
    None
}

/// The steps, numbered from `base`.
fn source(steps: &[Step], base: usize) -> String {
    let line = |(index, step): (usize, &Step)| {
        let text = match step {
            Step::Mark => format!("LET R1 = R1 + 1 MOVE \"{index:2}\" 5001 2 PRINT 0 2"),
            Step::IfBelow(limit) => format!("IF R1 LT {limit}"),
            Step::IfAbove(limit) => format!("IF R1 GT {limit}"),
            Step::Semicolon => ";".to_owned(),
            Step::Goto(target) => format!("GOTO {}", base + target),
            Step::Call(target) => format!("CALL {}", base + target),
            Step::Return => "RETURN".to_owned(),
            Step::Stop => "STOP".to_owned(),
        };
        format!("{} {text}\n", base + index)
    };
    steps.iter().enumerate().map(line).collect()
}

/// One build holds all the programs, and the primary record chooses among them.
#[test]
fn any_tangle_of_jumps_and_calls_runs_as_interpreted() {
    let mut random = Rng::with_seed(7);
    let programs: Vec<_> = std::iter::repeat_with(|| random_steps(&mut random))
        .filter_map(|steps| Some((interpret(&steps).filter(|(out, _)| out.len() > 6)?, steps)))
        .take(100)
        .collect();
    let (mut choices, mut bodies, mut keys) = (String::new(), String::new(), String::new());
    for (index, (_, steps)) in programs.iter().enumerate() {
        let base = 1 + index * STEPS;
        writeln!(choices, "IF EQUAL \"{index:3}\" 1 3 GOTO {base} ;").unwrap();
        writeln!(keys, "{index:3}").unwrap();
        bodies += &source(steps, base);
    }
    let sandbox = built(&(choices + &bodies)).with("KEYS", keys);
    for (number, ((printed, fault), steps)) in (1..).zip(&programs) {
        let outcome = run(&sandbox, &format!("--primary KEYS --first {number} --last {number}"));
        let is_right = outcome.stdout == *printed
            && outcome.stderr.contains(fault)
            && (outcome.status == Some(0)) == fault.is_empty();
        assert!(is_right, "{}{outcome:?}", source(steps, 1));
    }
}

/// The mutants that `check` accepts are built together, as the procedures of one program.
#[test]
fn rustc_builds_whatever_check_accepts() {
    let payroll = std::fs::read_to_string(root().join("samples/chaprola/payroll/payroll.chp"));
    let payroll = payroll.unwrap();
    let operands = ["R1", "R6", "0", "1", "-1", "3.14", "1E300", "5001", "-0", "100"];
    let (mut random, sandbox, mut accepted) = (Rng::with_seed(7), sandbox(), Vec::new());
    for number in 0..60 {
        let mut lines: Vec<String> = payroll.lines().map(str::to_owned).collect();
        for _ in 0..4 {
            let (at, other) = (random.usize(..lines.len()), random.usize(..lines.len()));
            let mut words: Vec<&str> = lines[at].split(' ').collect();
            let word = random.usize(..words.len());
            if words[word].trim_start_matches('R').parse::<f64>().is_ok() {
                words[word] = operands[other % operands.len()];
                lines[at] = words.join(" ");
            } else {
                lines.swap(at, other);
            }
        }
        let name = format!("m{number}.chp");
        sandbox.write(&name, lines.join("\n"));
        let checked = sandbox.rekindle(&format!("check {name}"));
        if checked.status == Some(0) {
            accepted.push(name);
        } else {
            checked.failure();
        }
    }
    assert!(accepted.len() > 20);
    sandbox.rekindle(&format!("build {} --dev -o all.exe", accepted.join(" "))).success();
}
