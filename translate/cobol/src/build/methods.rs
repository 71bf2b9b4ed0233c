//! Paragraphs as methods, by the plan.

use std::rc::Rc;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_middle::ir::{self, Failure, Label, Node, ProcedureId, Sort};

use super::Builder;
use super::transfer::Scheme;
use crate::checked::Op;
use crate::plan::{Part, Plan, Procedure, Transfer};

/// The procedure of the first entry, if it can be that entry's method: nothing else calls it.
fn merged_entry(plan: &Plan) -> Option<usize> {
    let outside = plan.procedures.iter().flat_map(|procedure| procedure.outside.values());
    let is_called = outside
        .chain(plan.performs.values())
        .any(|transfer| *transfer == Transfer::Escape(plan.entries[0]));
    (!is_called && plan.resumed.is_empty()).then_some(plan.entries[0])
}

impl<'a> Builder<'a> {
    /// The methods that hold the program's paragraphs, after one for each of its entries.
    pub(super) fn methods(&mut self) -> Vec<ProcedureId> {
        self.flow.labels =
            self.program.paragraphs.iter().map(|paragraph| Label::fresh(&paragraph.name)).collect();
        match Plan::of(self.program).filter(|_| !self.job.options.plain) {
            Some(plan) => self.planned(Rc::new(plan)),
            None => self.dispatched(),
        }
    }

    pub(super) fn declare_method(&mut self, sort: Sort, title: &str) -> ProcedureId {
        let name = self.unit.symbols.declare(self.catalogue[self.id].methods, sort, title);
        self.unit.add_procedure(ir::Procedure::new(name))
    }

    pub(super) fn declare_entry(&mut self, number: usize) -> ProcedureId {
        match number {
            0 => self.declare_method(Sort::Own, "run"),
            _ => self.declare_method(
                Sort::Method,
                &format!("ENTER-{}", self.program.entries[number].name),
            ),
        }
    }

    /// Makes the sequence that has been built the body of `method`.
    pub(super) fn finish(&mut self, method: ProcedureId, comments: Vec<String>) {
        self.unit[method].body = std::mem::take(&mut self.out);
        self.unit[method].comments = comments;
    }

    fn planned(&mut self, plan: Rc<Plan>) -> Vec<ProcedureId> {
        for &paragraph in &plan.unreachable {
            self.job.report(Diagnostic::unreachable(self.program.paragraphs[paragraph].span));
        }
        let merged = merged_entry(&plan);
        let mut order: Vec<usize> =
            (0..plan.procedures.len()).filter(|&index| Some(index) != merged).collect();
        order.sort_by_key(|&index| {
            let procedure = &plan.procedures[index];
            (
                procedure.entry,
                matches!(procedure.parts[..], [Part::Call { .. }, ..]),
                procedure.exit.is_none(),
            )
        });
        let mut methods = vec![self.declare_entry(0)];
        self.flow.methods = vec![methods[0]; plan.procedures.len()];
        self.declare_procedures(&order, &plan);
        self.declare_resumed(&plan);
        self.flow.scheme = Scheme::Planned(plan.clone());

        self.skipped(0, &plan);
        for (number, &index) in plan.entries.iter().enumerate() {
            if number > 0 {
                methods.push(self.declare_entry(number));
            }
            self.flow.is_entry = number == 0 && merged.is_some();
            if self.flow.is_entry {
                self.procedure(methods[number], index, &plan);
            } else {
                self.start_at(index, &plan);
                self.finish(methods[number], Vec::new());
            }
        }
        self.flow.is_entry = false;
        for index in order {
            methods.push(self.flow.methods[index]);
            self.procedure(self.flow.methods[index], index, &plan);
        }
        methods
    }

    /// `order` has those that start at one paragraph side by side.
    fn declare_procedures(&mut self, order: &[usize], plan: &Plan) {
        let mut before = "";
        for &index in order {
            let procedure = &plan.procedures[index];
            let title = self.title(procedure);
            let name = match procedure.exit {
                _ if title != before => title.to_owned(),
                Some(exit) => format!("{title}-THRU-{}", self.program.paragraphs[exit].name),
                None => format!("{title}-ONWARD"),
            };
            let method = self.declare_method(Sort::Method, &name);
            if procedure.never_returns {
                self.unit[method].failure = Failure::Possible;
            }
            self.flow.methods[index] = method;
            before = title;
        }
    }

    /// The paragraph after which a procedure is named: its first, unless that has no header.
    pub(super) fn title(&self, procedure: &Procedure) -> &'a str {
        let paragraphs = &self.program.paragraphs;
        let is_silent = |at: usize| {
            !paragraphs[at].has_header && paragraphs[at].body.is_empty() && !paragraphs[at].is_last
        };
        &paragraphs[(procedure.entry..).find(|&at| !is_silent(at)).unwrap_or(procedure.entry)].name
    }

    fn remark(&mut self, comments: &[String]) {
        if comments.iter().any(|line| !line.is_empty()) {
            self.out.extend(comments.iter().cloned().map(Node::Comment));
        }
    }

    /// Keeps the comments of the paragraphs from `first` on that are not written anywhere.
    fn skipped(&mut self, first: usize, plan: &Plan) {
        for at in (first..self.program.paragraphs.len()).take_while(|&at| !plan.is_placed[at]) {
            let paragraph = &self.program.paragraphs[at];
            self.remark(&paragraph.comments);
            if plan.unreachable.binary_search(&at).is_ok() {
                self.out.push(Node::Comment(format!(
                    "{} is left out: nothing reaches it.",
                    paragraph.name
                )));
            }
            self.comments_of(&paragraph.body);
        }
    }

    /// Builds the plan's procedure at `index` as `method`.
    fn procedure(&mut self, method: ProcedureId, index: usize, plan: &Plan) {
        let procedure = &plan.procedures[index];
        let paragraphs = &self.program.paragraphs;
        self.flow.current = index;
        self.place = Some(self.job.sources.place(paragraphs[procedure.entry].span));
        if plan.recursive.contains(&index) {
            self.check_depth();
        }
        self.out.push(Node::Goto(self.flow.labels[procedure.entry].clone()));
        // The comments before its first statement head the method.
        let mut heading = Vec::new();
        let mut has_code = false;
        for part in &procedure.parts {
            let (Part::Inline(first) | Part::Call { first, .. }) = *part;
            self.out.push(Node::Label(self.flow.labels[first].clone()));
            match *part {
                Part::Inline(_) => {
                    let paragraph = &paragraphs[first];
                    let is_busy =
                        paragraph.body.iter().any(|op| !matches!(op, Op::At(_) | Op::Comment(_)));
                    if has_code || first < procedure.entry {
                        self.remark(&paragraph.comments);
                        if is_busy && paragraph.has_header {
                            self.out.push(Node::Comment(paragraph.name.clone()));
                        }
                    } else {
                        heading.extend_from_slice(&paragraph.comments);
                    }
                    has_code |= is_busy;
                    let body = self.sequence(&paragraph.body);
                    self.out.extend(body);
                    self.skipped(first + 1, plan);
                    self.complete(first, Some(first + 1), procedure);
                }
                Part::Call { procedure: callee, last, next, .. } => {
                    has_code = true;
                    if plan.procedures[callee].never_returns {
                        self.out.push(Node::give(self.invoke(callee), self.place));
                    } else {
                        self.run(self.invoke(callee).attempt());
                        self.complete(last, next, procedure);
                    }
                }
            }
        }
        self.finish(method, heading);
    }

    /// Adds what follows when control falls off the end of the paragraph `last`, if it ever does.
    fn complete(&mut self, last: usize, next: Option<usize>, procedure: &Procedure) {
        if procedure.exit == Some(last) {
            self.out.push(Node::Return);
        } else if self.program.paragraphs[last].is_last {
            self.exit_program();
        } else if let Some(next) =
            next.filter(|&at| procedure.outside.contains_key(&at) || procedure.starts_part(at))
        {
            self.go_to(next);
        }
    }
}
