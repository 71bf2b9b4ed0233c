//! Random and damaged JPL. `JPL_SEED` picks other programs.

use fastrand::Rng;
use rekindle_tests::root;

use crate::sandbox;

const VARIABLES: [&str; 6] = ["a", "b", "c", "d", "p", "r"];
/// Stands after each command's word. It becomes nothing, or an expansion that gives nothing.
const GAP: char = '~';

fn random() -> Rng {
    Rng::with_seed(std::env::var("JPL_SEED").map_or(1, |seed| seed.parse().unwrap()))
}

struct Writer {
    random: Rng,
    lines: Vec<String>,
    indices: Vec<&'static str>,
    /// How often, in a hundred, a store is of text.
    text_rate: u8,
}

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.random.usize(..choices.len())].to_owned()
    }

    fn target(&mut self) -> String {
        match self.random.u8(..8) {
            0 => format!("q[{}]", self.random.u8(1..5)),
            1 if let Some(index) = self.indices.last() => format!("q[{index}]"),
            _ => self.pick(&VARIABLES),
        }
    }

    fn operand(&mut self) -> String {
        match (self.random.u8(..10), self.indices.last()) {
            (0, Some(index)) => format!(":{index}"),
            (1, Some(index)) => (*index).to_owned(),
            (..=3, _) => self.pick(&["0", "1", "2", "-1", "7", "0.125", "3.14", "10"]),
            _ => self.target(),
        }
    }

    fn number(&mut self, depth: u8) -> String {
        match self.random.u8(..if depth == 0 { 1 } else { 8 }) {
            0..=2 => self.operand(),
            3 => format!("-({}) / 3", self.number(depth - 1)),
            4 => format!("{} * {}", self.operand(), self.pick(&["0.5", "-1", "1.1", "2 ^ -1"])),
            5 if self.random.u8(..3) == 0 => self.pick(&["@sum(q)", "(a < b)"]),
            _ => format!(
                "{} {} {}",
                self.number(depth - 1),
                self.pick(&["+", "-"]),
                self.number(depth - 1)
            ),
        }
    }

    fn test(&mut self, depth: u8) -> String {
        let relation = self.pick(&["=", "!=", "<", "<=", ">", ">="]);
        match self.random.u8(..if depth == 0 { 5 } else { 9 }) {
            0 => self.target(),
            1 => format!("{} {relation} {}", self.target(), self.pick(&["''", "'1'", "'2.00'"])),
            2..=4 => format!("{} {relation} {}", self.number(1), self.operand()),
            5 => format!("!({})", self.test(depth - 1)),
            6 => format!(
                "a {relation} 1 {} 7 {} a",
                self.pick(&["&", "|"]),
                self.pick(&["<", "<=", ">", ">="])
            ),
            _ => format!(
                "{} {} {}",
                self.test(depth - 1),
                self.pick(&["&&", "|"]),
                self.test(depth - 1)
            ),
        }
    }

    fn block(&mut self, depth: u8) {
        self.lines.push("{".to_owned());
        (0..self.random.u8(1..5)).for_each(|_| self.statement(depth));
        self.lines.push("}".to_owned());
    }

    fn text_store(&mut self) -> String {
        let (target, source) = (self.target(), self.target());
        match self.random.u8(..5) {
            0 => format!(
                "cat {GAP}{target} {}",
                self.pick(&["'yes'", "' 4'", "'$5'", "'007'", "'é'"])
            ),
            1 => format!("cat {GAP}{target}{} {source}(1,3)", self.pick(&["(2,2)", "(3)"])),
            2 => format!("cat {GAP}{target} {target} {source}(2,1)"),
            3 => format!("cat {GAP}{target} {source}(2)"),
            _ => format!("cat {GAP}{target} '<:{source}(1,4)>'"),
        }
    }

    fn statement(&mut self, depth: u8) {
        let line = match self.random.u8(..if depth == 0 { 11 } else { 15 }) {
            _ if self.random.u8(..100) < self.text_rate => self.text_store(),
            0..=3 => {
                let precision = self.pick(&["", "", "", "", "", "%1.0 ", "%8.3 "]);
                format!("math {GAP}{precision}{} = {}", self.target(), self.number(2))
            }
            4 => format!("cat {GAP}{} {}", self.target(), self.operand()),
            5 => format!("cat {GAP}{} {}", self.target(), self.pick(&["", "'1'", "'2.50'"])),
            6 => format!("msg {GAP}emsg '[:{}]'", self.target()),
            7 => format!("jpl twice{GAP}.jpl ':{}' {}", self.target(), self.pick(&["", "3"])),
            8 => format!("if {GAP}{}\n{}", self.test(1), self.pick(&["cat n 'a'", "cat n 'b'"])),
            9 => self.pick(&["math ~:n = :n + 1", "if ~:n > 1\nmsg emsg 'big'"]),
            10 if !self.indices.is_empty() => {
                format!("if {GAP}{}\n{}", self.test(1), self.pick(&["next", "break"]))
            }
            10..=12 => {
                let test = self.test(2);
                self.lines.push(format!("if {GAP}{test}"));
                self.block(depth.saturating_sub(1));
                self.lines.push("else".to_owned());
                return self.block(depth.saturating_sub(1));
            }
            _ => {
                let index = ["i", "j"][self.indices.len()];
                let (limit, step) =
                    (self.pick(&["<= 3", "< 4", "< 3 & 1"]), self.pick(&["1", "1", "1.5"]));
                self.lines
                    .push(format!("for {index} = 1 while ({GAP}{index} {limit}) step {step}"));
                self.indices.push(index);
                self.block(depth - 1);
                self.indices.pop();
                return;
            }
        };
        self.lines.push(line);
    }
}

/// Each procedure runs twice: as the translator resolves it, and with every line left to the
/// runtime's evaluator, which keeps nothing but text.
#[test]
fn resolved_lines_do_what_evaluated_ones_do() {
    let (mut random, sandbox) = (random(), sandbox());
    let mut mains = [String::new(), String::new()];
    let forms = [("", "vars e\n"), (":e ", "vars e(1)\ncat e\n")];
    for (form, (gap, opening)) in forms.iter().enumerate() {
        let body = "vars x y\nparms x y\nif ~x > y\nreturn ~x * 2\nreturn ~y".replace(GAP, gap);
        sandbox.write(&format!("twice{form}.jpl"), format!("{opening}{body}"));
    }
    for number in 0..24 {
        let text_rate = [0, 5, 25][number % 3];
        let mut writer =
            Writer { random: random.fork(), lines: Vec::new(), indices: Vec::new(), text_rate };
        (0..8).for_each(|_| writer.statement(2));
        let argument = writer.pick(&["", "2", "1.5", "x"]);
        let ending = "math z = a + b + c + d + p + r + @sum(q)\nmsg emsg z";
        let body = format!(
            "vars a b c d p r q[4] i j n z\nparms p\nretvar r\ncat n 'c'\n{}\n{ending}\n",
            writer.lines.join("\n")
        );
        for (form, (gap, opening)) in forms.iter().enumerate() {
            let body = body.replace("twice~", &format!("twice{form}")).replace(GAP, gap);
            sandbox.write(&format!("p{number}-{form}.jpl"), format!("{opening}{body}"));
            mains[form] += &format!("msg emsg 'p{number}'\njpl p{number}-{form}.jpl {argument}\n");
        }
    }
    sandbox.write("main.jpl", mains.join("msg emsg 'again'\n"));
    let printed = sandbox.rekindle("run main.jpl").success();
    let (resolved, evaluated) = printed.split_once("again\n").unwrap();
    assert_eq!(resolved, evaluated);
    assert!(resolved.lines().count() > 48);
}

#[test]
fn a_damaged_sample_is_refused_or_builds() {
    const SCRAPS: [&str; 22] = [
        ":",
        ":*",
        "\"",
        "{",
        "}",
        "\n",
        "(",
        ")",
        "[1]",
        "(2,1)",
        "#",
        "-",
        "!",
        "%",
        "\\",
        " k ",
        ":row",
        "é",
        "\nvars k(4)\n",
        "\nreturn\n",
        "\nretvar total\n",
        "\nelse\n",
    ];
    let (mut random, sandbox, mut sources) = (random(), sandbox(), Vec::new());
    for sample in ["samples/jpl/loan", "samples/jpl/order"] {
        for path in
            std::fs::read_dir(root().join(sample)).unwrap().map(|entry| entry.unwrap().path())
        {
            if let (Ok(text), Some(name)) = (std::fs::read_to_string(&path), path.file_name()) {
                sandbox.write(name.to_str().unwrap(), &text);
                sources
                    .extend(path.extension().is_some_and(|suffix| suffix == "jpl").then_some(text));
            }
        }
    }
    sources.sort();
    let mut accepted = Vec::new();
    for number in 0..150 {
        let mut words: Vec<&str> =
            sources[random.usize(..sources.len())].split_inclusive([' ', '\n']).collect();
        let (at, other) = (random.usize(..words.len()), random.usize(..words.len()));
        match random.u8(..4) {
            0 => drop(words.remove(at)),
            1 => words[at] = words[other],
            _ => words.insert(at, SCRAPS[random.usize(..SCRAPS.len())]),
        }
        let name = format!("m{number}.jpl");
        sandbox.write(&name, words.concat());
        let outcome = sandbox.rekindle(&format!("check {name} --screen order.toml"));
        if outcome.status == Some(0) { accepted.push(name) } else { drop(outcome.failure()) }
    }
    assert!((20..140).contains(&accepted.len()), "{}", accepted.len());
    sandbox
        .rekindle(&format!("build --dev {} --screen order.toml -o all", accepted.join(" ")))
        .success();
}
