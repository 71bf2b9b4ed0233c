//! Seeded WPL programs, built many to an executable.

use std::fmt::Write;
use std::fs;
use std::process::Command;

use fastrand::Rng;
use rekindle_tests::{Outcome, Sandbox, root};

use crate::sandbox;

/// Builds `programs` behind a main one that runs the one whose number is in `$D`.
fn build_together(programs: &[String]) -> Sandbox {
    let sandbox = sandbox().with("main.wpl", " PDO P$D\n");
    for (number, program) in programs.iter().enumerate() {
        sandbox.write(&format!("p{number}.wpl"), program);
    }
    sandbox.rekindle("build main.wpl --dev -o all").success();
    sandbox
}

fn random_program(random: &mut Rng) -> String {
    let count = random.usize(4..16);
    let mut program = String::new();
    for line in 0..count {
        let (label, small) = (random.usize(..count), random.usize(..3));
        let command = match random.usize(..16) {
            0..3 => format!("PPR{line} (X) $A"),
            3 | 4 => format!("PGO L{label}"),
            5 | 6 => format!("PSR L{label}"),
            7 | 8 => "PRT".to_owned(),
            9 => format!("PSX {}{small}", random.choice(["", "+", "-"]).unwrap()),
            10 => format!("PCS/(X)/{small}/"),
            11 => format!("PAS{}=$A", random.choice(["-1", "2", "a/a", "(X)"]).unwrap()),
            12 => random.choice(["PSX $A", "PCS/$A/2/", "PCS!2!$A!"]).unwrap().to_owned(),
            13 => random.choice(["PGO L(X)", "PSR L$A", "PGO L$A"]).unwrap().to_owned(),
            14 => "PSX +1".to_owned(),
            _ => random.choice(["PQT", "P note"]).unwrap().to_owned(),
        };
        writeln!(program, "L{line} {command}").unwrap();
    }
    program
}

/// What a program prints and its status, step by step as the manual has it. `None` if it runs on.
fn interpret(program: &str) -> Option<(String, i32)> {
    let lines: Vec<(&str, &str)> = program.lines().map(|l| l.split_once(' ').unwrap()).collect();
    let (mut next, mut x, mut a) = (0, 0_u16, String::new());
    let (mut calls, mut printed) = (Vec::new(), String::new());
    for _ in 0..500 {
        let Some((_, command)) = lines.get(next) else { return Some((printed, 0)) };
        next += 1;
        let argument = command[3..].trim_end_matches("=$A").replace("(X)", &x.to_string());
        let argument = argument.replace("$A", &a);
        let target = lines.iter().position(|(label, _)| *label == argument.trim());
        match (&command[..3], target) {
            ("PPR", _) => writeln!(printed, "{argument}").unwrap(),
            ("PAS", _) => a = argument,
            ("PGO", Some(target)) => next = target,
            ("PSR", Some(target)) if calls.len() < 32 => {
                calls.push(std::mem::replace(&mut next, target))
            }
            ("PRT", _) if !calls.is_empty() => next = calls.pop()?,
            ("PGO" | "PSR" | "PRT", _) => return Some((printed, 1)),
            ("PQT", _) => return Some((printed, 0)),
            ("PCS", _) => {
                let fields: Vec<&str> = argument.split(&argument[..1]).collect();
                next += usize::from(fields[1] != fields[2]);
            }
            ("PSX", _) => {
                let is_signed = argument.trim().starts_with(['+', '-']);
                let value: i32 = argument.trim().parse().unwrap_or(0);
                x = (if is_signed { i32::from(x) + value } else { value }) as u16;
                next += usize::from(is_signed && x == 0);
            }
            _ => {}
        }
    }
    None
}

#[test]
fn random_flow_does_what_an_interpreter_does() {
    let mut random = Rng::with_seed(6);
    let programs = std::iter::repeat_with(|| random_program(&mut random));
    let prints =
        |program: &String| interpret(program).is_some_and(|(text, _)| text.lines().count() > 1);
    let programs: Vec<String> = programs.filter(prints).take(120).collect();
    let sandbox = build_together(&programs);
    for (number, program) in programs.iter().enumerate() {
        let mut command = Command::new(sandbox.path("all"));
        let outcome = Outcome::of(command.arg(format!("--set=D={number}")), "");
        assert_eq!(
            Some((outcome.stdout, outcome.status.unwrap())),
            interpret(program),
            "{program}"
        );
    }
}

#[test]
fn a_cycle_with_two_entries_builds_inside_a_flat_dispatcher() {
    // Each test jumps past all the later ones, which would nest too deeply as blocks.
    let tests = (0..70).map(|n| format!(" PCS/(X)/{n}/\n PGO L{n}\n"));
    let targets = (0..70).rev().map(|n| format!("L{n} PPR{n}\n"));
    let cycle = " PCS/(Y)/1/\n PGO TWO\nONE PPRone\nTWO PPRtwo\n PSZ -1\n PGO ONE\n";
    let program = format!(" PSX 1\n PSZ 2\n{}{cycle}", tests.chain(targets).collect::<String>());
    let printed = sandbox().with("deep.wpl", program).rekindle("run deep.wpl").success();
    assert_eq!(printed, "1\n0\none\ntwo\none\ntwo\n");
}

fn mutated(source: &str, random: &mut Rng) -> String {
    const PIECES: [&str; 24] = [
        "$A",
        "(X)",
        "=$B",
        "/",
        "!",
        "<",
        "#",
        "=",
        "?",
        "+",
        "\\",
        "{",
        "\"",
        "é",
        " ",
        "\n",
        "\n ",
        "\n PRT\n",
        "\n PCP\n",
        "\n Y\n",
        "\n PSR $A\n",
        "\n OA$C#\n",
        "\n G$D\n",
        "\n PCS/a/b/\n",
    ];
    let mut lines: Vec<String> = source.lines().map(str::to_owned).collect();
    for _ in 0..random.usize(1..6) {
        let (one, other) = (random.usize(..lines.len()), random.usize(..lines.len()));
        let at = lines[one].floor_char_boundary(random.usize(..=lines[one].len()));
        match random.usize(..5) {
            0 => lines.swap(one, other),
            1 => lines[one] = lines[other].clone(),
            2 => lines[one].truncate(at),
            _ => lines[one].insert_str(at, random.choice(PIECES).unwrap()),
        }
    }
    lines.join("\n")
}

#[test]
fn rustc_builds_every_mutated_sample_that_check_accepts() {
    let read = |name| fs::read_to_string(root().join(format!("samples/wpl/{name}/{name}.wpl")));
    let samples = ["library", "reminders", "respell"].map(|name| read(name).unwrap());
    let (mut random, trial, mut accepted) = (Rng::with_seed(12), sandbox(), Vec::new());
    for sample in samples.iter().cycle().take(90) {
        let mutant = mutated(&sample.replace("LOAN\n", "P0\n"), &mut random);
        trial.write("p0.wpl", &mutant);
        match trial.rekindle("check p0.wpl") {
            Outcome { status: Some(0), .. } => accepted.push(mutant),
            refused => assert!(refused.failure().contains("p0.wpl:")),
        }
    }
    assert!(accepted.len() > 45, "only {} were accepted", accepted.len());
    build_together(&accepted);
}
