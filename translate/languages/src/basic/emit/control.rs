//! The lines of a procedure, and the jumps and calls among them.

use std::collections::BTreeMap;
use std::ops::Range;

use rekindle_rust::flow::{Condition, Label, Node};
use rekindle_rust::{Names, build};
use syn::{Pat, parse_quote};

use super::typed::{Kind, Typed};
use super::{Emitter, ask};
use crate::basic::analysis::Passage;
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{Expr, HUGE, Statement, Target, Text};

fn literal_pattern(number: impl Into<i128>) -> Pat {
    let number = build::int(number.into());
    parse_quote!(#number)
}

impl Emitter<'_> {
    pub(super) fn label(&self, at: usize) -> Label {
        Label::named(&format!("line {}", self.number(at)))
    }

    pub(super) fn method_name(&self, entry: usize) -> String {
        format!("sub_{}", self.number(entry))
    }

    /// Writes the procedure's lines that lie in `range`.
    pub(super) fn lines(&mut self, range: Range<usize>) {
        let mut from = range.start;
        while let Some(&at) = self.procedure.lines.range(from..range.end).next() {
            (self.at, self.temporaries) = (Some(at), Names::default());
            self.nodes.push(Node::Label(self.label(at)));
            let comments = self.unreached_before(at);
            self.nodes.extend(comments.into_iter().map(Node::Comment));
            let last = self.line(at);
            self.at = Some(last);
            let is_counted_next = self.ends_with_jump_back(last);
            let passage = |to| self.analysis.procedures.passage(self.procedure, last, to);
            if self.analysis.graph.falls_through[last]
                && !is_counted_next
                && passage(last + 1) != Passage::Jump
            {
                self.jump(last + 1);
            }
            from = last + 1;
        }
    }

    /// The remarks and dead statements just before a line, the first time that they are asked for.
    pub(super) fn unreached_before(&mut self, at: usize) -> Vec<String> {
        let first = (0..at).rfind(|&at| self.analysis.graph.is_reached[at]).map_or(0, |at| at + 1);
        (first..at).filter_map(|at| self.comment(at)).collect()
    }

    pub(super) fn comment(&mut self, at: usize) -> Option<String> {
        let line = &self.analysis.checked.lines[at];
        let text = match &line.statement {
            Statement::Remark(text) => text.clone(),
            Statement::Declaration(_) | Statement::End => return None,
            _ => {
                let text = &self.sources[line.span.file].text
                    [line.span.start as usize..line.span.end as usize];
                format!("Never runs: {}", text.trim())
            }
        };
        self.commented.insert(at).then_some(text)
    }

    /// Writes a line, or a whole loop. Gives the last line that it covered.
    fn line(&mut self, at: usize) -> usize {
        let analysis = self.analysis;
        let position = |line: &u16| analysis.checked.position(*line);
        match &analysis.checked.lines[at].statement {
            Statement::Remark(text) if !self.commented.contains(&at) => {
                self.nodes.push(Node::Comment(text.clone()))
            }
            Statement::Remark(_) | Statement::Declaration(_) => {}
            Statement::Let(targets, value) => self.assignment(targets, value),
            Statement::Matrix(target, value) => self.matrix_assignment(target, value),
            Statement::Goto(selector, lines) => self.select(selector.as_ref(), lines, Self::jump),
            Statement::Gosub(selector, lines) => self.select(selector.as_ref(), lines, Self::gosub),
            Statement::Return => self.give_back(at),
            Statement::End => self.end(),
            Statement::If(test, line) => self.jump_if(self.truth(test), position(line)),
            Statement::IfEnd(file, line) => {
                self.run(build::attempt(ask(
                    "files",
                    "if_end",
                    [self.number_of(file), build::int((*line).into())],
                )));
            }
            Statement::IfError(line) => {
                self.run(ask("system", "if_error", [build::int((*line).into())]))
            }
            Statement::For(head) => return self.start_loop(at, head),
            Statement::Next(_) => self.step_loop(at, None),
            Statement::Chain { result, name, line } => {
                self.chain(result.as_ref(), name, line.as_ref())
            }
            Statement::Print(print) => self.print(print),
            Statement::Read(source, targets) => self.read(source, targets),
            Statement::Restore(line) => {
                self.run(ask("data", "restore", [build::int((*line).into())]))
            }
            Statement::Linput(file, target) => self.line_input(file.as_ref(), target),
            Statement::Enter { port, timed } => self.enter(port.as_ref(), timed.as_ref()),
            Statement::Convert(value, target, otherwise) => {
                self.conversion(value, target, *otherwise)
            }
            Statement::Service(service, values, result) => {
                self.service(*service, values, result.as_ref())
            }
        }
        at
    }

    pub(super) fn stop(&mut self, why: syn::Expr) {
        self.nodes.push(Node::give(build::call("Err", [why]), self.place()));
    }

    /// The `RETURN` at `at`.
    fn give_back(&mut self, at: usize) {
        let place = Some(self.place_of(at));
        if self.procedure.entry.is_none() {
            let fault = build::call("Stop::fault", [build::string("RETURN with no prior GOSUB")]);
            return self.nodes.push(Node::give(build::call("Err", [fault]), place));
        }
        if self.analysis.procedures.must_note(at) {
            self.nodes.push(Node::run(ask("gosubs", "note_return", []), place));
        }
        self.nodes.push(Node::Return);
    }

    /// Runs on into the subroutine at `entry`, whose `RETURN` is this procedure's too.
    fn tail_call(&mut self, entry: usize) {
        self.run(build::attempt(self.call_of(entry)));
        if self.procedure.entry.is_some() {
            return self.nodes.push(Node::Return);
        }
        match self.analysis.procedures.stray_returns.get(&entry).map(Vec::as_slice) {
            Some(&[only]) => self.give_back(only),
            _ => self.stop(ask("gosubs", "stray_return", [])),
        }
    }

    fn end(&mut self) {
        match self.procedure.entry {
            Some(_) => self.stop(build::call("Stop::Exit", [build::int(0)])),
            None => self.nodes.push(Node::Return),
        }
    }

    pub(super) fn escape(&mut self, to: usize) {
        self.stop(build::call("Stop::Jump", [build::int(self.number(to).into())]));
    }

    /// Goes from the current line to the one at `to`.
    pub(super) fn jump(&mut self, to: usize) {
        let from = self.at.unwrap_or(to);
        match (
            self.analysis.procedures.passage(self.procedure, from, to),
            &self.analysis.checked.lines[to].statement,
        ) {
            (Passage::Escape, _) => self.escape(to),
            (Passage::TailCall, _) => self.tail_call(to),
            (Passage::Jump, Statement::Next(_)) if self.analysis.is_stray(from, to) => {
                self.at = Some(to);
                self.step_loop(to, Some(from));
                self.jump(to + 1);
                self.at = Some(from);
            }
            (Passage::Jump, Statement::End) => self.end(),
            (Passage::Jump, Statement::Return) if self.procedure.entry.is_some() => {
                self.give_back(to)
            }
            (Passage::Jump, _) => self.nodes.push(Node::Goto(self.label(to))),
        }
    }

    pub(super) fn branch(&mut self, test: syn::Expr, then: Vec<Node>, otherwise: Vec<Node>) {
        let reads = self.at.map(|at| self.analysis.checked.reads(at).0).unwrap_or_default();
        let are_defined = reads.iter().all(|name| !self.ranges().variable(name).may_be_undefined);
        // `contains` turns a test round, which changes the sign of a difference that overflows.
        let mut has_huge_constant = false;
        if let Some(at) = self.at {
            self.analysis.checked.lines[at].statement.walk(&mut |part| {
                has_huge_constant |=
                    matches!(part, Part::Number(Expr::Literal(n)) if n.value > HUGE);
            });
        }
        let allows_ranges = are_defined && !has_huge_constant;
        let condition = Condition::new(test, self.place()).allowing_ranges(allows_ranges);
        self.nodes.push(Node::If(condition, then, otherwise));
    }

    pub(super) fn jump_if(&mut self, test: syn::Expr, to: usize) {
        let jump = self.nested(|this| this.jump(to));
        self.branch(test, jump, Vec::new());
    }

    fn choose(&mut self, value: syn::Expr, mut arms: Vec<(Pat, Vec<Node>)>) {
        match &mut arms[..] {
            [] => self.run(value),
            [(Pat::Range(_) | Pat::Or(_), _)] => {
                let (pattern, body) = arms.remove(0);
                self.branch(build::matches(pattern, value), body, Vec::new());
            }
            [(pattern, body)] => self.branch(
                build::binary(value, "==", parse_quote!(#pattern)),
                std::mem::take(body),
                Vec::new(),
            ),
            _ => {
                arms.push((parse_quote!(_), Vec::new()));
                self.nodes.push(Node::Match(Box::new(value), self.place(), arms));
            }
        }
    }

    /// Where `value` is `Some` of the number of one of `lines`, goes `offset` lines past that one.
    pub(super) fn jump_by_number(&mut self, value: syn::Expr, lines: &[usize], offset: usize) {
        let arm = |&line: &usize| {
            let number = literal_pattern(self.number(line));
            (parse_quote!(Some(#number)), self.nested(|this| this.jump(line + offset)))
        };
        let arms = lines.iter().map(arm).collect();
        self.choose(value, arms);
    }

    /// A plain `GOTO` or `GOSUB`, or one with `OF`.
    fn select(&mut self, selector: Option<&Expr>, lines: &[u16], go: fn(&mut Self, usize)) {
        let checked = self.analysis.checked;
        let Some(selector) = selector else { return go(self, checked.position(lines[0])) };
        let value = match self.typed(selector) {
            Typed(value, Kind::Real | Kind::Fraction) => build::call("round", [value]),
            whole => whole.integer(),
        };
        let mut choices: BTreeMap<u16, Vec<u16>> = BTreeMap::new();
        lines
            .iter()
            .zip(1..)
            .for_each(|(&line, choice)| choices.entry(line).or_default().push(choice));
        let mut choices: Vec<_> = choices.into_iter().collect();
        choices.sort_by_key(|(_, numbers)| numbers[0]);
        let arm = |(line, numbers): (u16, Vec<u16>)| {
            let each = numbers.iter().map(|&number| literal_pattern(number));
            let pattern = match numbers[..] {
                [first, _, .., last] if usize::from(last - first) + 1 == numbers.len() => {
                    let (first, last) = (literal_pattern(first), literal_pattern(last));
                    parse_quote!(#first..=#last)
                }
                _ => parse_quote!(#(#each)|*),
            };
            (pattern, self.nested(|this| go(this, checked.position(line))))
        };
        let arms = choices.into_iter().map(arm).collect();
        self.choose(value, arms);
    }

    fn call_of(&self, entry: usize) -> syn::Expr {
        let name = self.method_name(entry);
        if self.analysis.graph.handlers.is_empty() {
            return build::method(build::path("self"), &name, []);
        }
        build::call("trapping", [build::path("self"), build::path(&format!("Self::{name}"))])
    }

    fn gosub(&mut self, entry: usize) {
        let procedures = &self.analysis.procedures;
        let escapes: Vec<usize> = procedures.subroutines[&entry].escapes.iter().copied().collect();
        if procedures.counts_depth {
            self.run(ask("gosubs", "enter", []));
        }
        if escapes.is_empty() || self.procedure.entry.is_some() {
            self.run(build::attempt(self.call_of(entry)));
        } else {
            let caught = build::method(
                self.call_of(entry),
                "left_for",
                [build::borrow_mut(build::own("gosubs"))],
            );
            self.jump_by_number(build::attempt(caught), &escapes, 0);
        }
        if procedures.counts_depth {
            self.run(ask("gosubs", "leave", []));
        }
    }

    fn chain(&mut self, result: Option<&Target>, name: &Text, line: Option<&Expr>) {
        let line = line.map_or_else(|| build::path("FIRST_LINE"), |line| self.number_of(line));
        let arguments = [self.text_argument(name), line];
        match result {
            Some(result) => self.store(
                result,
                Typed(build::attempt(ask("system", "try_chain", arguments)), Kind::Integer),
            ),
            None => self.stop(ask("system", "chain", arguments)),
        }
    }
}
