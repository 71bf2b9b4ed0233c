//! Routines as methods: CALL, RETURN, STOP, GOTO and IF.

use std::collections::{BTreeSet, HashMap, HashSet};

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::job::Job;
use rekindle_base::source::{Place, Sources};
use rekindle_rust::flow::{self, Condition, Findings, Label, Node};
use rekindle_rust::methods::{self, Method};
use rekindle_rust::{Names, build, marker};
use syn::{Expr, Ident, ImplItem, parse_quote};

use super::command::Commands;
use super::parts;
use crate::chaprola::analysis::{Routine, Unit};
use crate::chaprola::syntax::{Command, Statement, Test};

/// Past this many IFs under one semicolon, the others are guards that jump to it.
const DEEPEST_IF: usize = 8;

/// The methods of one procedure. The first is `entry`, which runs it once.
pub(super) fn methods(
    unit: &Unit,
    entry: &Ident,
    commands: &mut Commands,
    names: &mut Names,
    job: &mut Job,
) -> Vec<ImplItem> {
    let outline = Outline::of(unit, entry, names, &job.sources);
    let mut order: Vec<usize> = (0..unit.routines.len()).collect();
    order.sort_by_key(|&index| unit.routines[index].head);
    let mut all = Vec::new();
    for index in order {
        let routine = &unit.routines[index];
        let mut writer = Writer { outline: &outline, routine, commands, targets: BTreeSet::new() };
        let mut body = flow::structure(writer.body());
        outline.report(std::mem::take(&mut body.findings), job);
        let mut method = Method::new(outline.methods[index].clone(), body);
        method.is_entry = index == 0;
        method.parameters.extend(routine.counts_calls.then(|| parse_quote!(calls: Calls)));
        method.attributes =
            marker::documentation(&unit.procedure.statements[routine.head].comments);
        all.extend(parts::cut(method, names));
    }
    let main_line = &outline.methods[0];
    let wrapper = (main_line != entry).then(|| {
        parse_quote! {
            pub fn #entry(&mut self) -> Result<()> {
                until_stop(self.#main_line())
            }
        }
    });
    let mut finished = methods::finish(all, &[]);
    if let (Some(_), Some(ImplItem::Fn(main_line))) = (&wrapper, finished.first_mut()) {
        main_line.vis = syn::Visibility::Inherited;
    }
    wrapper.into_iter().chain(finished).collect()
}

/// What all the routines of a procedure need to know of each other.
struct Outline<'a> {
    unit: &'a Unit,
    places: Vec<Place>,
    labels: Vec<Label>,
    /// The name of each routine.
    methods: Vec<Ident>,
    headed_by: HashMap<usize, usize>,
    is_live: Vec<bool>,
    /// For each statement, the first from there on that a GOTO names or that heads a routine.
    next_target: Vec<usize>,
    /// The RETURNs that the main line can run into by way of a routine that has several.
    noted_returns: BTreeSet<usize>,
}

impl<'a> Outline<'a> {
    fn of(unit: &'a Unit, entry: &Ident, names: &mut Names, sources: &Sources) -> Self {
        let statements = &unit.procedure.statements;
        let places: Vec<Place> = statements.iter().map(|s| sources.place(s.span)).collect();
        let label = |(statement, place): (&Statement, &Place)| match statement.number {
            Some(number) => Label::fresh(&format!("at {number}")),
            None => Label::fresh(&format!("line {}", place.line)),
        };
        let labels = statements.iter().zip(&places).map(label).collect();
        let prefix = if entry == "run" { "" } else { &unit.procedure.name };
        let stops = |routine: &Routine| {
            routine.members.iter().any(|&at| matches!(statements[at].command, Command::Stop))
        };
        let name = |routine: &Routine| match statements[routine.head].number {
            _ if routine.head == 0 && !unit.routines[1..].iter().any(stops) => entry.clone(),
            _ if routine.head == 0 => names.method(&format!("{prefix} main line")),
            Some(number) if routine.is_called => names.method(&format!("{prefix} sub {number}")),
            Some(number) => names.method(&format!("{prefix} go on at {number}")),
            None => names.method(&format!("{prefix} go on at line {}", places[routine.head].line)),
        };
        let methods = unit.routines.iter().map(name).collect();
        let (mut is_live, mut next_target) =
            (vec![false; statements.len()], vec![usize::MAX; statements.len()]);
        for routine in &unit.routines {
            next_target[routine.head] = routine.head;
            for &at in &routine.members {
                is_live[at] = true;
                if let Command::Goto(target) = statements[at].command {
                    next_target[target] = target;
                }
            }
        }
        for at in (1..statements.len()).rev() {
            next_target[at - 1] = next_target[at - 1].min(next_target[at]);
        }
        let headed_by = unit.routines.iter().map(|routine| routine.head).zip(0..).collect();
        let onward = unit.routines[0].successors.iter().map(|&next| &unit.routines[next].returns);
        let noted_returns = onward.filter(|returns| returns.len() > 1).flatten().copied().collect();
        Self { unit, places, labels, methods, headed_by, is_live, next_target, noted_returns }
    }

    fn statement(&self, at: usize) -> &'a Statement {
        &self.unit.procedure.statements[at]
    }

    fn report(&self, findings: Findings, job: &mut Job) {
        for dispatcher in findings.dispatchers {
            let entries: HashSet<&Label> = dispatcher.entries.iter().collect();
            let first = self.labels.iter().position(|label| entries.contains(label)).unwrap_or(0);
            job.report(Diagnostic::dispatcher(self.statement(first).span, dispatcher.why));
        }
    }
}

struct Writer<'a, 'b> {
    outline: &'a Outline<'a>,
    routine: &'a Routine,
    commands: &'a mut Commands<'b>,
    /// The statements to which it jumps.
    targets: BTreeSet<usize>,
}

impl Writer<'_, '_> {
    fn body(&mut self) -> Vec<Node> {
        let (labels, mut nodes) = (&self.outline.labels, Vec::new());
        let mut falls_into = Some(self.routine.head);
        let mut done = 0;
        for &at in &self.routine.members {
            if at < done {
                continue;
            }
            nodes.extend(falls_into.filter(|&to| to != at).map(|to| self.jump(to)));
            nodes.push(Node::Label(labels[at].clone()));
            let falls;
            (done, falls) = self.statement(at, 0, &mut nodes);
            falls_into = falls.then_some(done);
        }
        nodes.extend(falls_into.map(|to| self.jump(to)));
        for &head in self.targets.difference(&self.routine.members) {
            nodes.extend(self.go_on_at(head));
        }
        let wanted: HashSet<&Label> = self.targets.iter().map(|&at| &labels[at]).collect();
        nodes.retain(|node| !matches!(node, Node::Label(label) if !wanted.contains(label)));
        nodes
    }

    /// Writes a statement, and an IF's body with it where nothing else leads into that. Gives the
    /// first statement after them, and whether control falls into it.
    fn statement(&mut self, at: usize, depth: usize, nodes: &mut Vec<Node>) -> (usize, bool) {
        let (statement, place) = (self.outline.statement(at), Some(self.outline.places[at]));
        let above = statement.comments.iter().filter(|_| at != self.routine.head);
        nodes.extend(above.chain(&statement.remark).cloned().map(Node::Comment));
        match &statement.command {
            Command::Nothing => {}
            Command::Set(register, source) => {
                let line =
                    Some(self.outline.places[at].line).filter(|_| self.outline.unit.is_traced[at]);
                let assignment = self.commands.assignment(*register, source);
                let trace = line.map(|line| self.commands.trace(*register, line));
                nodes
                    .extend(assignment.into_iter().chain(trace).map(|step| Node::run(step, place)));
            }
            Command::Do(action) => nodes.push(Node::run(self.commands.action(action), place)),
            Command::Call(target) => nodes.extend(self.call(*target, place)),
            Command::If(test, skip) => return (self.branch(at, test, *skip, depth, nodes), true),
            Command::Goto(target) => {
                self.keep_dead_comments(at, nodes);
                nodes.push(self.jump(*target));
                return (at + 1, false);
            }
            Command::Return | Command::Stop => {
                self.keep_dead_comments(at, nodes);
                let is_return = matches!(statement.command, Command::Return);
                if !self.is_main_line() && self.outline.noted_returns.contains(&at) {
                    nodes.push(Node::run(parse_quote!(self.machine.note_return()), place));
                }
                nodes.push(self.end(is_return, place));
                return (at + 1, false);
            }
        }
        (at + 1, true)
    }

    /// Adds the comments of the statements after `at` that can never run.
    fn keep_dead_comments(&self, at: usize, nodes: &mut Vec<Node>) {
        let dead = (at + 1..self.outline.places.len()).take_while(|&at| !self.outline.is_live[at]);
        for Statement { comments, remark, .. } in dead.map(|at| self.outline.statement(at)) {
            nodes.extend(comments.iter().chain(remark).cloned().map(Node::Comment));
        }
    }

    fn branch(
        &mut self,
        at: usize,
        test: &Test,
        skip: usize,
        depth: usize,
        nodes: &mut Vec<Node>,
    ) -> usize {
        let (test, place) = (self.commands.test(test), Some(self.outline.places[at]));
        if depth == DEEPEST_IF || self.outline.next_target[at + 1] < skip {
            let guard = Condition::new(build::not(test), place).allowing_ranges(true);
            nodes.push(Node::If(guard, vec![self.jump(skip)], Vec::new()));
            return at + 1;
        }
        let (mut body, mut next, mut falls) = (Vec::new(), at + 1, true);
        while falls && next < skip {
            (next, falls) = self.statement(next, depth + 1, &mut body);
        }
        nodes.push(Node::If(Condition::new(test, place).allowing_ranges(true), body, Vec::new()));
        skip
    }

    fn is_main_line(&self) -> bool {
        self.routine.head == 0
    }

    fn end(&self, is_return: bool, place: Option<Place>) -> Node {
        match (is_return, self.is_main_line()) {
            (true, false) | (false, true) => Node::Return,
            (true, true) => {
                Node::give(parse_quote!(Err(Stop::fault("RETURN with no CALL open"))), place)
            }
            (false, false) => Node::give(parse_quote!(Err(Stop::Return)), place),
        }
    }

    /// The count of open CALLs.
    fn calls(&self) -> Expr {
        build::path(if self.is_main_line() { "Calls::NONE" } else { "calls" })
    }

    /// Runs the routine that starts at `head`, telling it `calls` if it counts them.
    fn enter(&self, head: usize, calls: Expr, place: Option<Place>) -> (Node, &Routine) {
        let index = self.outline.headed_by[&head];
        let (routine, name) = (&self.outline.unit.routines[index], &self.outline.methods[index]);
        let arguments = routine.counts_calls.then_some(calls);
        let call = build::method(build::path("self"), &name.to_string(), arguments);
        (Node::run(build::attempt(call), place), routine)
    }

    fn call(&self, target: usize, place: Option<Place>) -> Vec<Node> {
        let deeper = || build::attempt(build::method(self.calls(), "deeper", []));
        let (call, callee) = self.enter(target, deeper(), place);
        let needs_check = self.routine.can_be_ninth && !callee.counts_calls;
        needs_check.then(|| Node::run(deeper(), place)).into_iter().chain([call]).collect()
    }

    fn jump(&mut self, to: usize) -> Node {
        self.targets.insert(to);
        Node::Goto(self.outline.labels[to].clone())
    }

    /// Where the jumps to another routine lead: a call of it in tail position.
    fn go_on_at(&self, head: usize) -> [Node; 3] {
        let place = Some(self.outline.places[head]);
        let (call, successor) = self.enter(head, self.calls(), place);
        let end = match successor.returns.first() {
            None => Node::Return,
            Some(_) if self.is_main_line() && successor.returns.len() > 1 => {
                Node::give(parse_quote!(Err(self.machine.stray_return())), place)
            }
            Some(&first) => self.end(true, Some(self.outline.places[first])),
        };
        [Node::Label(self.outline.labels[head].clone()), call, end]
    }
}
