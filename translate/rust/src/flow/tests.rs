//! Runs the Rust that comes out for random graphs, beside that of the general dispatcher.

use std::collections::HashMap;

use quote::ToTokens;
use syn::{BinOp, Expr, Stmt, parse_quote};

use super::*;
use crate::{build, print};

const STEPS: usize = 200;

enum Flow {
    Break(Option<String>),
    Continue(Option<String>),
    End,
}

/// An interpreter for the Rust that these tests give. Tests and choices answer from a seeded stream.
struct Machine {
    answers: fastrand::Rng,
    trace: Vec<String>,
    variables: HashMap<String, String>,
}

fn text(tokens: &impl ToTokens) -> String {
    tokens.to_token_stream().to_string()
}

impl Machine {
    fn trace(statements: &[Stmt], seed: u64) -> Vec<String> {
        let answers = fastrand::Rng::with_seed(seed);
        let mut machine = Self { answers, trace: Vec::new(), variables: HashMap::new() };
        assert!(matches!(machine.block(statements), Ok(()) | Err(Flow::End)));
        machine.trace
    }

    fn record(&mut self, event: &Expr) -> Result<(), Flow> {
        self.trace.push(text(event));
        if self.trace.len() < STEPS { Ok(()) } else { Err(Flow::End) }
    }

    fn block(&mut self, statements: &[Stmt]) -> Result<(), Flow> {
        for statement in statements {
            match statement {
                Stmt::Expr(expression, _) => self.run(expression)?,
                Stmt::Local(syn::Local {
                    pat: syn::Pat::Ident(name), init: Some(init), ..
                }) => {
                    self.variables.insert(text(&name.ident), text(&init.expr));
                }
                Stmt::Local(syn::Local { init: Some(init), .. }) => _ = self.test(&init.expr)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn test(&mut self, test: &Expr) -> Result<bool, Flow> {
        Ok(match test {
            Expr::Unary(not) => !self.test(&not.expr)?,
            Expr::Binary(b) if matches!(b.op, BinOp::Or(_)) => {
                self.test(&b.left)? || self.test(&b.right)?
            }
            Expr::Binary(b) => self.test(&b.left)? && self.test(&b.right)?,
            call => self.record(call).map(|()| self.answers.bool())?,
        })
    }

    fn repeat(
        &mut self,
        label: Option<&syn::Label>,
        test: Option<&Expr>,
        body: &syn::Block,
    ) -> Result<(), Flow> {
        let own = label.map(|label| text(&label.name));
        while test.map_or(Ok(true), |test| self.test(test))? {
            match self.block(&body.stmts) {
                Err(Flow::Break(to)) if to.is_none() || to == own => break,
                Err(Flow::Continue(to)) if to.is_none() || to == own => {}
                other => other?,
            }
        }
        Ok(())
    }

    fn run(&mut self, expression: &Expr) -> Result<(), Flow> {
        match expression {
            Expr::Call(_) => self.record(expression),
            Expr::Return(leave) => {
                leave.expr.iter().try_for_each(|e| self.record(e)).and(Err(Flow::End))
            }
            Expr::Break(jump) => Err(Flow::Break(jump.label.as_ref().map(text))),
            Expr::Continue(jump) => Err(Flow::Continue(jump.label.as_ref().map(text))),
            Expr::Loop(l) => self.repeat(l.label.as_ref(), None, &l.body),
            Expr::While(l) => self.repeat(l.label.as_ref(), Some(&l.cond), &l.body),
            Expr::If(branch) => match (self.test(&branch.cond)?, &branch.else_branch) {
                (true, _) => self.block(&branch.then_branch.stmts),
                (false, otherwise) => otherwise.iter().try_for_each(|(_, tail)| self.run(tail)),
            },
            Expr::Block(b) => match (self.block(&b.block.stmts), &b.label) {
                (Err(Flow::Break(Some(to))), Some(own)) if to == text(&own.name) => Ok(()),
                (Err(Flow::Break(None) | Flow::Continue(None)), Some(_)) => panic!("needs a label"),
                (other, _) => other,
            },
            Expr::Assign(a) => Ok(_ = self.variables.insert(text(&a.left), text(&a.right))),
            Expr::Match(choice) => {
                let index = match self.variables.get(&text(&choice.expr)) {
                    Some(value) => {
                        choice.arms.iter().position(|arm| text(&arm.pat) == *value).unwrap()
                    }
                    None => self
                        .record(&choice.expr)
                        .map(|()| self.answers.usize(..choice.arms.len()))?,
                };
                self.run(&choice.arms[index].body)
            }
            _ => Ok(()),
        }
    }
}

fn act(number: u32) -> Node {
    Node::run(build::call("act", [build::int(number.into())]), None)
}

fn test(number: u32) -> Condition {
    Condition::new(build::call("test", [build::int(number.into())]), None)
}

fn label(number: usize) -> Label {
    Label::named(&format!("line_{number}"))
}

fn jump_if(number: u32, to: usize) -> Node {
    Node::If(test(number), vec![Node::Goto(label(to))], Vec::new())
}

fn random_nodes(random: &mut fastrand::Rng, labels: usize, depth: usize) -> Vec<Node> {
    let node = |_| {
        let (number, to) = (random.u32(..1000), random.usize(..labels));
        let kind = random.usize(..if depth < 2 { 22 } else { 18 });
        let mut inner = || random_nodes(random, labels, depth + 1);
        match kind {
            0..7 => vec![act(number)],
            7..12 => vec![jump_if(number, to)],
            12..15 => vec![act(number), Node::Goto(label(to))],
            15 => vec![Node::Comment(format!("remark {number}"))],
            16 => vec![Node::If(test(number), vec![Node::Return], Vec::new())],
            17 => vec![Node::give(build::call("stop", [build::int(number.into())]), None)],
            18 | 19 => vec![Node::If(test(number), inner(), inner())],
            20 => vec![Loop::new("repeat", Head::While(test(number))).around(inner())],
            _ => {
                let arms =
                    [parse_quote!(1), parse_quote!(2), parse_quote!(_)].map(|p| (p, inner()));
                vec![Node::Match(Box::new(build::call("choose", [])), None, arms.into())]
            }
        }
    };
    (0..[2, 1, 3, 0][labels % 4].max(2 - depth.min(2))).flat_map(node).collect()
}

/// rustc warns of a statement after one that never completes.
fn assert_no_dead_code(nodes: &[Node]) {
    let live: Vec<_> = nodes.iter().filter(|node| !node.is_comment()).collect();
    assert!(live.iter().rev().skip(1).all(|node| !node.diverges()), "{nodes:#?}");
    nodes.iter().flat_map(Node::children).for_each(|body| assert_no_dead_code(body));
}

fn comments(nodes: &[Node]) -> usize {
    let mut count = 0;
    nodes.iter().for_each(|node| node.walk(&mut |node| count += usize::from(node.is_comment())));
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
        let (blocks, exit) = graph::blocks(program.clone(), &mut findings);
        let plain =
            lower::function(vec![Node::Block(exit, dispatch::general(blocks, &mut findings))]);

        let mut findings = Findings::default();
        let tree = tidy::function(resolve(program.clone(), &mut findings));
        irreducible += usize::from(!findings.dispatchers.is_empty());
        assert_no_dead_code(&tree);
        assert_eq!(comments(&tree), comments(&program), "seed {seed}");
        let structured = lower::function(tree);
        for run in 0..4 {
            assert_eq!(
                Machine::trace(&structured, run),
                Machine::trace(&plain, run),
                "seed {seed}"
            );
        }
    }
    assert!(irreducible > 100, "only {irreducible} graphs needed a dispatcher");
}

fn printed(body: Vec<Node>) -> String {
    let statements = structure(body).statements;
    let text = print::items(vec![parse_quote!(fn f() { #(#statements)* })]).text;
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn common_shapes_come_out_as_a_person_writes_them() {
    let (at, go) = (|n| Node::Label(label(n)), |n| Node::Goto(label(n)));
    assert_eq!(
        printed(vec![at(1), jump_if(1, 2), act(1), go(1), at(2), act(2)]),
        "fn f() { while !test(1) { act(1); } act(2); }"
    );
    assert_eq!(
        printed(vec![jump_if(1, 1), act(1), go(2), at(1), act(2), at(2), act(3)]),
        "fn f() { if test(1) { act(2); } else { act(1); } act(3); }"
    );
    assert_eq!(
        printed(vec![jump_if(1, 1), jump_if(2, 1), act(1), at(1), act(2)]),
        "fn f() { if !test(1) && !test(2) { act(1); } act(2); }"
    );
    assert_eq!(
        printed(vec![at(1), act(1), jump_if(1, 1), act(2)]),
        "fn f() { loop { act(1); if !test(1) { break; } } act(2); }"
    );
}

#[test]
fn long_runs_of_jumps_stay_shallow() {
    let skips = (0..5000).flat_map(|n| [jump_if(1, n), act(1), Node::Label(label(n))]);
    assert!(structure(skips.collect()).findings.dispatchers.is_empty());

    let crossing =
        (0..2000).flat_map(|n| [Node::Label(label(n)), jump_if(1, (n + 2).min(1999)), act(1)]);
    assert_eq!(structure(crossing.collect()).findings.dispatchers.len(), 1);
}
