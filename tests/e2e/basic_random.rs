//! Random and mutated BASIC programs.

use std::fs;
use std::process::Command;

use fastrand::Rng;
use rekindle_runtime::basic::{Real, abs, has_passed, int, max, real, round};
use rekindle_tests::{Outcome, Sandbox, root};

use crate::basic::words;
use crate::sandbox;

const NAMES: [&str; 6] = ["I", "J", "K", "A", "B", "X"];
/// The variable that steps through pseudo-random values.
const X: usize = 5;

enum Expr {
    Literal(&'static str),
    Variable(usize),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    Call(&'static str, Box<Expr>),
    Remainder(Box<Expr>, i32),
}

/// Lines are named by position.
enum Line {
    Let(usize, Expr),
    Print(Expr),
    If(Expr, usize),
    Goto(Expr, [usize; 2]),
    Gosub(usize),
    Return,
    For(usize, [Expr; 3]),
    Next(usize),
    End,
}

fn binary(left: Expr, operator: &'static str, right: Expr) -> Expr {
    Expr::Binary(Box::new(left), operator, Box::new(right))
}

impl Expr {
    fn random(random: &mut Rng, depth: u32) -> Self {
        let inner = |random: &mut Rng| Self::random(random, depth - 1);
        match random.u32(..if depth == 0 { 4 } else { 10 }) {
            0 => Self::Literal(random.choice(["0", "1", "2", "3", "7", "2.5", "3000"]).unwrap()),
            1..=3 => Self::Variable(random.usize(..NAMES.len())),
            4 => Self::Call(random.choice(["INT", "ABS"]).unwrap(), Box::new(inner(random))),
            5 => Self::Remainder(Box::new(inner(random)), random.i32(2..6)),
            6 => Self::Call("INT", Box::new(binary(inner(random), "/", Self::Literal("3")))),
            _ => binary(
                inner(random),
                random.choice(["+", "-", "-", "*", "MAX", "<"]).unwrap(),
                inner(random),
            ),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Literal(digits) => (*digits).to_owned(),
            Self::Variable(name) => NAMES[*name].to_owned(),
            Self::Binary(left, operator, right) => {
                format!("({} {operator} {})", left.text(), right.text())
            }
            Self::Call(name, argument) => format!("{name}({})", argument.text()),
            Self::Remainder(x, by) => format!("({0}-INT({0}/{by})*{by})", x.text()),
        }
    }

    fn value(&self, values: &[Real]) -> Real {
        match self {
            Self::Literal(digits) => real(digits.parse::<f64>().unwrap()),
            Self::Variable(name) => values[*name],
            Self::Call("INT", argument) => int(argument.value(values)),
            Self::Call(_, argument) => abs(argument.value(values)),
            Self::Remainder(x, by) => x.value(values) - int(x.value(values) / *by) * *by,
            Self::Binary(left, operator, right) => {
                match (left.value(values), *operator, right.value(values)) {
                    (a, "+", b) => a + b,
                    (a, "-", b) => a - b,
                    (a, "*", b) => a * b,
                    (a, "/", b) => a / b,
                    (a, "<", b) => real(a < b),
                    (a, _, b) => max(a, b),
                }
            }
        }
    }
}

fn random_program(random: &mut Rng) -> Vec<Line> {
    let mut lines: Vec<Line> =
        (0..NAMES.len()).map(|name| Line::Let(name, Expr::Literal("2"))).collect();
    let (first, count, wildness) = (lines.len(), random.usize(20..50), random.u32(1..6));
    let subroutines = [count * 2 / 3, count * 5 / 6];
    let coin = |by| Expr::Remainder(Box::new(Expr::Variable(X)), by);
    let mut open: Vec<usize> = Vec::new();
    while lines.len() < count || !open.is_empty() {
        let at = lines.len();
        let is_wild = random.u32(..10) < wildness;
        let mut target = || {
            if is_wild { random.usize(first..count) } else { (at + random.usize(2..5)).min(count) }
        };
        let targets = [target(), target()];
        let ends_part = subroutines.iter().chain([&count]).any(|&start| at + 1 == start);
        let closes =
            at + open.len() + 1 >= *subroutines.iter().find(|&&start| start > at).unwrap_or(&count);
        lines.push(match (random.u32(..16), random.usize(..3)) {
            _ if closes && !open.is_empty() => Line::Next(open.pop().unwrap()),
            _ if ends_part => {
                if at < subroutines[0] {
                    Line::End
                } else {
                    Line::Return
                }
            }
            (0..=2, name) if !open.contains(&name) && !closes => {
                open.push(name);
                let step = random.choice(["1", "1", "1", "2", "-1", ".5"]).unwrap();
                let ends = [
                    Expr::Remainder(Box::new(Expr::random(random, 1)), 3),
                    binary(coin(4), "+", Expr::Literal("1")),
                ];
                let [low, high] = ends;
                let limit = if random.bool() { high } else { Expr::Literal("3") };
                Line::For(
                    name,
                    if step == "-1" {
                        [limit, low, Expr::Literal(step)]
                    } else {
                        [low, limit, Expr::Literal(step)]
                    },
                )
            }
            (3..=4, _) if !open.is_empty() => Line::Next(open.pop().unwrap()),
            (5..=6, _) => {
                Line::If(binary(Expr::random(random, 0), "<", Expr::random(random, 1)), targets[0])
            }
            (7, _) => Line::Goto(coin(5), targets),
            (8..=9, which) if at < subroutines[1] => Line::Gosub(if is_wild {
                targets[0]
            } else {
                subroutines[which.min(1).max(usize::from(at >= subroutines[0]))]
            }),
            (10, _) => {
                let grown = binary(
                    binary(Expr::Variable(X), "*", Expr::Literal("75")),
                    "+",
                    Expr::Literal("74"),
                );
                Line::Let(X, Expr::Remainder(Box::new(grown), 257))
            }
            (11..=12, _) => Line::Let(
                if is_wild { random.usize(..X) } else { random.usize(3..X) },
                Expr::random(random, 2),
            ),
            _ => Line::Print(Expr::random(random, 2)),
        });
    }
    lines.push(Line::End);
    lines
}

fn listing(lines: &[Line]) -> String {
    let statement = |line: &Line| match line {
        Line::Let(name, value) => format!("{}=({})", NAMES[*name], value.text()),
        Line::Print(value) => format!("PRINT {};", value.text()),
        Line::If(test, to) => format!("IF {} THEN {}", test.text(), to + 1),
        Line::Goto(choice, [a, b]) => format!("GOTO {} OF {},{}", choice.text(), a + 1, b + 1),
        Line::Gosub(to) => format!("GOSUB {}", to + 1),
        Line::Return => "RETURN".to_owned(),
        Line::For(name, [a, b, c]) => {
            format!("FOR {}={} TO {} STEP {}", NAMES[*name], a.text(), b.text(), c.text())
        }
        Line::Next(name) => format!("NEXT {}", NAMES[*name]),
        Line::End => "END".to_owned(),
    };
    lines.iter().zip(1..).map(|(line, number)| format!("{number} {}\n", statement(line))).collect()
}

/// What the HP's interpreter prints, and its status. `None` if it runs long or nests deep.
fn interpret(lines: &[Line]) -> Option<(String, i32)> {
    let (mut values, mut printed) = ([Real::UNDEFINED; NAMES.len()], Vec::new());
    let (mut at, mut returns, mut loops) =
        (0, Vec::new(), Vec::<(usize, Real, Real, usize)>::new());
    for _ in 0..2000 {
        at += 1;
        match &lines[at - 1] {
            Line::Let(name, value) => values[*name] = value.value(&values),
            Line::Print(value) => printed.push(value.value(&values).to_string()),
            Line::If(test, to) => at = if test.value(&values) == 0 { at } else { *to },
            Line::Goto(choice, to) => {
                at = *to.get((round(choice.value(&values)) - 1) as usize).unwrap_or(&at)
            }
            Line::Gosub(_) if returns.len() == 20 => return None,
            Line::Gosub(to) => returns.push(std::mem::replace(&mut at, *to)),
            Line::Return if returns.is_empty() => return Some((printed.join(" "), 1)),
            Line::Return => at = returns.pop()?,
            Line::End => return Some((printed.join(" "), 0)),
            Line::For(name, [start, limit, step]) => {
                loops.retain(|active| active.0 != *name);
                values[*name] = start.value(&values);
                let (limit, step) = (limit.value(&values), step.value(&values));
                if has_passed(values[*name], limit, step) {
                    at += 1 + lines[at..]
                        .iter()
                        .position(|line| matches!(line, Line::Next(n) if n == name))?;
                } else {
                    loops.push((*name, limit, step, at));
                }
            }
            Line::Next(name) => {
                let Some(found) = loops.iter().position(|active| active.0 == *name) else {
                    continue;
                };
                let (_, limit, step, body) = loops[found];
                values[*name] += step;
                let has_ended = has_passed(values[*name], limit, step);
                loops.truncate(found + usize::from(!has_ended));
                at = if has_ended { at } else { body };
            }
        }
    }
    None
}

/// Builds `programs` into one executable, which runs the one whose name is typed.
fn linked(programs: &[String], flags: &str) -> Sandbox {
    let sandbox = sandbox().with("menu.bas", "10 DIM A$[6]\n20 LINPUT A$\n30 CHAIN A$\n40 END\n");
    let mut command = format!("build --dev -o menu {flags} menu.bas");
    for (number, program) in programs.iter().enumerate() {
        sandbox.write(&format!("p{number}.bas"), program);
        command += &format!(" p{number}.bas");
    }
    sandbox.rekindle(&command).success();
    sandbox
}

/// `BASIC_SEED` chooses other programs.
fn seeded() -> Rng {
    Rng::with_seed(std::env::var("BASIC_SEED").map_or(1972, |seed| seed.parse().unwrap()))
}

#[test]
fn random_programs_print_what_an_interpreter_prints() {
    let mut random = seeded();
    let cases = std::iter::repeat_with(|| random_program(&mut random)).filter_map(|lines| {
        Some((listing(&lines), interpret(&lines).filter(|(printed, _)| printed.len() > 20)?))
    });
    let (programs, wanted): (Vec<_>, Vec<_>) = cases.take(120).unzip();
    for (count, flags) in [(programs.len(), ""), (10, "--plain")] {
        let sandbox = linked(&programs[..count], flags);
        for (number, (printed, status)) in wanted[..count].iter().enumerate() {
            let outcome =
                Outcome::of(&mut Command::new(sandbox.path("menu")), format!("P{number}\n"));
            let found = words(&outcome.stdout.replace('-', " -").replace("E -", "E-"));
            assert_eq!(
                (&found, outcome.status),
                (printed, Some(*status)),
                "{}{}",
                programs[number],
                outcome.stderr
            );
        }
    }
}

#[test]
fn rustc_builds_whatever_check_accepts() {
    const PIECES: &str = "1 0 .5 9999 1E38 - * / ^ , ; ( ) = # \" $ I K X A$ W[1,1] C[K,K] FND(K) RND(0) NOT AND OR \
        MIN TO STEP END LEN(D$) TAB(3) TYP(0) ↑ '7 RETURN PRINT READ INPUT MAT";
    let pieces: Vec<&str> = PIECES.split_whitespace().collect();
    let samples = ["sonar", "depot", "trend"]
        .map(|name| root().join(format!("samples/basic/{name}/{name}.bas")));
    let samples = samples.map(|path| fs::read_to_string(path).unwrap());
    let (mut random, sandbox, mut accepted) = (seeded(), sandbox(), Vec::new());
    for sample in samples.iter().cycle().take(150) {
        let mut lines: Vec<(&str, String)> = sample
            .lines()
            .filter_map(|line| line.split_once(' '))
            .map(|(n, text)| (n, text.to_owned()))
            .collect();
        let (one, other) = (random.usize(..lines.len()), random.usize(..lines.len()));
        let at = random.usize(..lines[one].1.len());
        match random.u32(..4) {
            0 => lines[one].1 = lines[other].1.clone(),
            1 => {
                lines[one].1 = format!(
                    "{} {}",
                    random.choice(["GOTO", "GOSUB", "IF ERROR THEN"]).unwrap(),
                    lines[other].0
                )
            }
            _ => lines[one]
                .1
                .replace_range(at..at + random.usize(..2), pieces[random.usize(..pieces.len())]),
        }
        let mutant: String =
            lines.iter().map(|(number, text)| format!("{number} {text}\n")).collect();
        sandbox.write("p.bas", &mutant);
        let outcome = sandbox.rekindle("check p.bas");
        if outcome.status == Some(0) {
            accepted.push(mutant);
        } else {
            outcome.failure();
        }
    }
    assert!(accepted.len() > 30, "only {} were accepted", accepted.len());
    linked(&accepted, "");
}
