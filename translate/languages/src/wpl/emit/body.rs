//! A routine's statements as flow nodes: jumps, calls, chaining and the skip.

use std::collections::{BTreeSet, HashMap};

use rekindle_base::source::{Place, Sources};
use rekindle_rust::build::{self, attempt};
use rekindle_rust::flow::{Condition, Label, Node};
use syn::{Expr, Ident, Pat, Stmt, parse_quote};

use super::Plan;
use super::action::{Action, Test, action};
use super::text::{string, text};
use crate::wpl::analysis::{Link, Routine};
use crate::wpl::syntax::Command;
use crate::wpl::syntax::template::is_literal;

/// Where every `RT` goes on, in a program that keeps a stack of calls.
const RETURNING: &str = "returning";

/// What the routines of one program have in common.
pub(super) struct Writer<'a> {
    pub plan: &'a Plan,
    pub link: &'a Link,
    pub sources: &'a Sources,
    /// One for each statement, and one for the end.
    pub labels: Vec<Label>,
    /// The method that starts at each subroutine's first statement.
    pub subroutines: HashMap<usize, Ident>,
    /// The comments that are written above a method rather than in it.
    pub headings: BTreeSet<usize>,
    /// The statements that a later `GO` leads back to.
    pub loop_heads: BTreeSet<usize>,
}

fn fail(stop: Expr, place: Option<Place>) -> Node {
    Node::give(build::call("Err", [stop]), place)
}

fn call_own(method: &Ident, place: Option<Place>) -> Node {
    Node::run(attempt(build::method(build::path("self"), &method.to_string(), [])), place)
}

impl Writer<'_> {
    /// `strays` are comments that no routine reaches, to be kept in their order.
    pub(super) fn body(&self, routine: &Routine, strays: &BTreeSet<usize>) -> Vec<Node> {
        let is_main = std::ptr::eq(routine, &self.link.routines.main);
        let mut nodes = Vec::new();
        if routine.members.first() != Some(&routine.entry) {
            nodes.push(self.go_to(routine.entry));
        }
        for &index in routine.members.union(strays) {
            nodes.push(Node::Label(self.labels[index].clone()));
            nodes.extend(self.statement(index, is_main));
        }
        if self.link.routines.stack_because.is_some() {
            nodes.push(Node::Label(Label::named(RETURNING)));
            nodes.extend(self.back_to_caller());
        }
        nodes
    }

    pub(super) fn place(&self, index: usize) -> Option<Place> {
        self.link.program.statements.get(index).map(|statement| self.sources.place(statement.span))
    }

    fn statement(&self, index: usize, is_main: bool) -> Vec<Node> {
        let (program, place) = (&self.link.program, self.place(index));
        let quit = || if is_main { Node::Return } else { fail(build::path("Stop::Return"), place) };
        let has_stack = self.link.routines.stack_because.is_some();
        match program.statements.get(index).map_or(&Command::Quit, |statement| &statement.command) {
            Command::Comment(_) if self.headings.contains(&index) => Vec::new(),
            Command::Comment(text) if text.is_empty() => Vec::new(),
            Command::Comment(text) => vec![Node::Comment(text.clone())],
            Command::Quit => vec![quit()],
            Command::Go(label) => self.by_label(index, &label.0, |target| vec![self.go_to(target)]),
            Command::Call(label) if has_stack => self.by_label(index, &label.0, |target| {
                let open = build::method(build::path("calls"), "open", [self.line(index)]);
                vec![Node::run(attempt(open), place), self.go_to(target)]
            }),
            Command::Call(label) => self.by_label(index, &label.0, |target| {
                vec![call_own(&self.subroutines[&target], place)]
            }),
            Command::Return if has_stack => {
                let close = attempt(build::method(build::path("calls"), "close", []));
                vec![Node::run(close, place), Node::Goto(Label::named(RETURNING))]
            }
            Command::Return if is_main => vec![fail(build::call("return_without_call", []), place)],
            Command::Return => vec![Node::Return],
            Command::Do(name) => self.chain(index, &name.0, &quit()),
            _ => self.with_skip(index, is_main),
        }
    }

    fn action(&self, index: usize) -> Action {
        let program = &self.link.program;
        action(&program.statements[index].command, &program.known[index], self.plan)
    }

    fn steps(&self, index: usize, steps: Vec<Stmt>) -> Vec<Node> {
        steps.into_iter().map(|step| Node::Do(Box::new(step), self.place(index))).collect()
    }

    /// A copy of the statement at `index`, if it is better written within the test before it than
    /// jumped over. Jumping over a loop's first statement would be a second way into the loop.
    fn within_test(&self, index: usize, is_main: bool) -> Option<Vec<Node>> {
        if let Command::Do(_) = self.link.program.statements[index].command {
            return Some(self.statement(index, is_main));
        }
        let Action { steps, test } =
            self.loop_heads.contains(&index).then(|| self.action(index))?;
        (test.is_none() && !steps.is_empty()).then(|| self.steps(index, steps))
    }

    fn go_to(&self, index: usize) -> Node {
        Node::Goto(self.labels[index].clone())
    }

    fn line(&self, index: usize) -> Expr {
        build::int(self.place(index).map_or(0, |place| place.line).into())
    }

    fn with_skip(&self, index: usize, is_main: bool) -> Vec<Node> {
        let (program, place) = (&self.link.program, self.place(index));
        let Action { steps, test } = self.action(index);
        let mut nodes = self.steps(index, steps);
        let is_moot = program.statements.get(index + 1).is_none_or(|next| next.command.is_idle());
        nodes.extend(match test {
            Some(Test::Acting(test)) if is_moot => Some(Node::run(test, place)),
            Some(Test::Acting(test) | Test::Pure(test)) if !is_moot => {
                if let Some(copy) = self.within_test(index + 1, is_main) {
                    let passed = Node::If(Condition::new(test, place), copy, Vec::new());
                    nodes.extend([passed, self.go_to(index + 2)]);
                    return nodes;
                }
                let failed = Condition::new(build::not(test), place);
                Some(Node::If(failed, vec![self.go_to(index + 2)], Vec::new()))
            }
            Some(Test::Never) if !is_moot => Some(self.go_to(index + 2)),
            _ => None,
        });
        nodes
    }

    /// Does `reach` for the statement that a `GO` or `SR` names.
    fn by_label(&self, index: usize, name: &str, reach: impl Fn(usize) -> Vec<Node>) -> Vec<Node> {
        let (program, place) = (&self.link.program, self.place(index));
        let targets = program.targets(index);
        let missing = |label| fail(build::call("no_such_label", [label]), place);
        match targets.first() {
            None => vec![missing(text(name))],
            Some(&target) if is_literal(name) => reach(target),
            Some(_) => {
                let arm = |target: usize| -> (Pat, _) {
                    let label = program.statements[target].label.as_deref().unwrap_or("");
                    (parse_quote!(#label), reach(target))
                };
                let mut arms: Vec<_> = targets.into_iter().map(arm).collect();
                arms.push((parse_quote!(label), vec![missing(build::path("label"))]));
                vec![Node::Match(Box::new(build::method(string(name), "trim", [])), place, arms)]
            }
        }
    }

    fn back_to_caller(&self) -> Vec<Node> {
        let closed = build::method(build::path("calls"), "closed", []);
        let is_call = |index: usize| {
            let command = &self.link.program.statements[index].command;
            matches!(command, Command::Call(_)) && !self.link.program.targets(index).is_empty()
        };
        let members = self.link.routines.main.members.range(..self.link.program.end()).copied();
        let calls: Vec<usize> = members.filter(|&index| is_call(index)).collect();
        match calls[..] {
            [] => vec![Node::Return],
            [only] => vec![self.go_to(only + 1)],
            [first, second] => {
                let is_first = Condition::new(build::binary(closed, "==", self.line(first)), None);
                vec![
                    Node::If(is_first, vec![self.go_to(first + 1)], Vec::new()),
                    self.go_to(second + 1),
                ]
            }
            [.., last] => {
                let arm = |&call: &usize| -> (Pat, _) {
                    let line = self.line(call);
                    let pattern = if call == last { parse_quote!(_) } else { parse_quote!(#line) };
                    (pattern, vec![self.go_to(call + 1)])
                };
                vec![Node::Match(Box::new(closed), None, calls.iter().map(arm).collect())]
            }
        }
    }

    fn chain(&self, index: usize, name: &str, quit: &Node) -> Vec<Node> {
        let place = self.place(index);
        let start = |target: usize| match &self.plan.variants {
            Some(variants) => {
                let program = build::path(&format!("Program::{}", variants[target]));
                Node::run(build::assign(build::own("next"), build::call("Some", [program])), place)
            }
            None => call_own(&self.plan.methods[target], place),
        };
        let missing = |name| fail(build::call("no_such_program", [name]), place);
        let targets = self.link.chains_to.get(&index).map_or(&[][..], Vec::as_slice);
        match targets {
            [] => vec![missing(text(name))],
            [target] if is_literal(name) => vec![start(*target), quit.clone()],
            _ => {
                let arm = |&target: &usize| -> (Pat, _) {
                    let name = &self.plan.names[target];
                    (parse_quote!(#name), vec![start(target)])
                };
                let mut arms: Vec<_> = targets.iter().map(arm).collect();
                arms.push((parse_quote!(name), vec![missing(build::path("name"))]));
                let name =
                    build::method(build::call("Disk::program_name", [text(name)]), "as_str", []);
                vec![Node::Match(Box::new(name), place, arms), quit.clone()]
            }
        }
    }
}
