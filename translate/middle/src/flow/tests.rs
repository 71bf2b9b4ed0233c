//! Runs what comes out for random graphs, beside the general dispatcher.

#![expect(clippy::wildcard_enum_match_arm, reason = "the programs here use only a few nodes")]

use std::collections::HashMap;

use super::*;
use crate::dump;
use crate::ir::{Condition, Expr, Head, Junction, Loop, Pattern, Procedure, Sort, Statement, Unit};

const STEPS: usize = 200;

crate::builtins! {
    in "";
    ACT Function "act" (Value) -> Nothing [Acts];
    TEST Function "test" (Value) -> Truth [Acts];
    STOP Function "stop" (Value);
    CHOOSE Function "choose" -> Integer [Acts];
}

enum Exit {
    To(Label),
    End,
}

/// An interpreter for structured nodes. Tests and choices answer from a seeded stream.
struct Machine {
    answers: fastrand::Rng,
    trace: Vec<Expr>,
    selections: HashMap<usize, usize>,
}

impl Machine {
    fn trace(nodes: &[Node], seed: u64) -> Vec<Expr> {
        let answers = fastrand::Rng::with_seed(seed);
        let mut machine = Self { answers, trace: Vec::new(), selections: HashMap::new() };
        assert!(matches!(machine.sequence(nodes), Ok(()) | Err(Exit::End)), "a jump leads nowhere");
        machine.trace
    }

    fn record(&mut self, event: &Expr) -> Result<(), Exit> {
        self.trace.push(event.clone());
        if self.trace.len() < STEPS { Ok(()) } else { Err(Exit::End) }
    }

    fn sequence(&mut self, nodes: &[Node]) -> Result<(), Exit> {
        nodes.iter().try_for_each(|node| self.run(node))
    }

    fn test(&mut self, test: &Expr) -> Result<bool, Exit> {
        Ok(match test {
            Expr::Not(test) => !self.test(test)?,
            Expr::Logic(first, Junction::Or, second) => self.test(first)? || self.test(second)?,
            Expr::Logic(first, Junction::And, second) => self.test(first)? && self.test(second)?,
            call => self.record(call).map(|()| self.answers.bool())?,
        })
    }

    fn repeat(&mut self, repeat: &Loop) -> Result<(), Exit> {
        loop {
            if let Head::While(condition) = &repeat.head
                && !self.test(&condition.test)?
            {
                return Ok(());
            }
            match self.sequence(&repeat.body) {
                Err(Exit::To(label)) if label == repeat.end => return Ok(()),
                Err(Exit::To(label)) if label == repeat.again => {}
                other => other?,
            }
        }
    }

    fn run(&mut self, node: &Node) -> Result<(), Exit> {
        match node {
            Node::Do(statement, _) => match &**statement {
                Statement::Evaluate(call) => self.record(call),
                Statement::Let(_, test) => self.test(test).map(drop),
                Statement::Select(selector, choice)
                | Statement::Selector(selector, Some(choice)) => {
                    self.selections.insert(selector.number, *choice);
                    Ok(())
                }
                _ => Ok(()),
            },
            Node::Leave(value, _) => self.record(value).and(Err(Exit::End)),
            Node::Return => Err(Exit::End),
            Node::Goto(label) => Err(Exit::To(label.clone())),
            Node::Comment(_) => Ok(()),
            Node::Label(_) => panic!("a label is left"),
            Node::Loop(repeat) => self.repeat(repeat),
            Node::If(condition, then, otherwise) => {
                let taken = if self.test(&condition.test)? { then } else { otherwise };
                self.sequence(taken)
            }
            Node::Block(own, body) => match self.sequence(body) {
                Err(Exit::To(label)) if label == *own => Ok(()),
                other => other,
            },
            Node::Match(value, _, arms) => {
                let taken = match &**value {
                    Expr::Selected(selector) => self.selections[&selector.number],
                    value => self.record(value).map(|()| self.answers.usize(..arms.len()))?,
                };
                self.sequence(&arms[taken].1)
            }
        }
    }
}

fn act(number: u32) -> Node {
    Node::run(ACT.call([Expr::int(number)]), None)
}

fn test(number: u32) -> Condition {
    Condition::new(TEST.call([Expr::int(number)]), None)
}

fn label(number: usize) -> Label {
    Label::named(&format!("line_{number}"))
}

fn jump_if(number: u32, to: usize) -> Node {
    Node::If(test(number), vec![Node::Goto(label(to))], Vec::new())
}

fn random_nodes(random: &mut fastrand::Rng, labels: usize, depth: usize) -> Vec<Node> {
    let node = |_| {
        let number = random.u32(..1000);
        let to = random.usize(..labels);
        let kind = random.usize(..if depth < 2 { 22 } else { 18 });
        let mut inner = || random_nodes(random, labels, depth + 1);
        match kind {
            0..7 => vec![act(number)],
            7..12 => vec![jump_if(number, to)],
            12..15 => vec![act(number), Node::Goto(label(to))],
            15 => vec![Node::Comment(format!("remark {number}"))],
            16 => vec![Node::If(test(number), vec![Node::Return], Vec::new())],
            17 => vec![Node::give(STOP.call([Expr::int(number)]), None)],
            18 | 19 => vec![Node::If(test(number), inner(), inner())],
            20 => vec![Loop::new("repeat", Head::While(test(number))).around(inner())],
            _ => {
                let arms = [Pattern::int(1), Pattern::int(2), Pattern::Any].map(|p| (p, inner()));
                vec![Node::Match(Box::new(CHOOSE.call([])), None, arms.into())]
            }
        }
    };
    (0..[2, 1, 3, 0][labels % 4].max(2 - depth.min(2))).flat_map(node).collect()
}

/// rustc warns of a statement after one that never completes.
fn assert_no_dead_code(nodes: &[Node]) {
    let live: Vec<_> = nodes.iter().filter(|node| !node.is_comment()).collect();
    assert!(live.iter().rev().skip(1).all(|node| !node.diverges()), "{nodes:#?}");
    for body in nodes.iter().flat_map(Node::children) {
        assert_no_dead_code(body);
    }
}

fn comments(nodes: &[Node]) -> usize {
    let mut count = 0;
    for node in nodes {
        node.walk(&mut |node| count += usize::from(node.is_comment()));
    }
    count
}

#[test]
fn random_graphs_do_what_the_general_dispatcher_does() {
    let mut irreducible = 0;
    for seed in 0..1400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let labels = random.usize(1..14);
        let mut program = Vec::new();
        for number in 0..labels {
            program.push(Node::Label(label(number)));
            program.extend(random_nodes(&mut random, labels, 0));
        }
        let mut findings = Findings::default();
        let (blocks, exit) = blocks::of(program.clone(), &mut findings);
        let plain = [Node::Block(exit, dispatch::general(blocks, &mut findings))];

        let mut findings = Findings::default();
        let tree = tidy::function(resolve(program.clone(), &mut findings));
        irreducible += usize::from(!findings.dispatchers.is_empty());
        assert_no_dead_code(&tree);
        assert_eq!(comments(&tree), comments(&program), "seed {seed}");
        for run in 0..4 {
            assert_eq!(Machine::trace(&tree, run), Machine::trace(&plain, run), "seed {seed}");
        }
    }
    assert!(irreducible > 100, "only {irreducible} graphs needed a dispatcher");
}

fn printed(mut body: Vec<Node>) -> String {
    structure(&mut body);
    let mut unit = Unit::default();
    let scope = unit.symbols.scope("", &[]);
    let name = unit.symbols.declare(scope, Sort::Own, "f");
    let text = dump::procedure(&unit, &Procedure { body, ..Procedure::new(name) });
    text.lines().skip(1).map(|line| line[2..].replace("  ", "| ")).collect::<Vec<_>>().join("; ")
}

#[test]
fn common_shapes_come_out_as_a_person_writes_them() {
    let at = |n| Node::Label(label(n));
    let go = |n| Node::Goto(label(n));
    assert_eq!(
        printed(vec![at(1), jump_if(1, 2), act(1), go(1), at(2), act(2)]),
        "while not TEST(1); | ACT(1); ACT(2)"
    );
    assert_eq!(
        printed(vec![jump_if(1, 1), act(1), go(2), at(1), act(2), at(2), act(3)]),
        "if TEST(1); | ACT(2); else; | ACT(1); ACT(3)"
    );
    assert_eq!(
        printed(vec![jump_if(1, 1), jump_if(2, 1), act(1), at(1), act(2)]),
        "if (not TEST(1) and not TEST(2)); | ACT(1); ACT(2)"
    );
    assert_eq!(
        printed(vec![at(1), act(1), jump_if(1, 1), act(2)]),
        "loop line_1; | ACT(1); | if not TEST(1); | | go to line_1; ACT(2)"
    );
}

#[test]
fn long_runs_of_jumps_stay_shallow() {
    let skips = (0..5000).flat_map(|n| [jump_if(1, n), act(1), Node::Label(label(n))]);
    assert!(structure(&mut skips.collect()).dispatchers.is_empty());

    let crossing =
        (0..2000).flat_map(|n| [Node::Label(label(n)), jump_if(1, (n + 2).min(1999)), act(1)]);
    assert_eq!(structure(&mut crossing.collect()).dispatchers.len(), 1);
}
