//! Paragraphs as methods, and the transfers of control between them.

use std::collections::BTreeMap;
use std::rc::Rc;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_rust::declare::field;
use rekindle_rust::flow::{self, Label, Node};
use rekindle_rust::methods::Method;
use rekindle_rust::{Names, build, marker};
use syn::{Expr, Field, Ident, Item, parse_quote};

use super::Emitter;
use crate::analysis::{Part, Plan, Procedure, Transfer};
use crate::checked::{Op, Range};

/// How control moves within the program that is being written.
#[derive(Default)]
pub(super) struct Flow {
    /// `None` where one dispatcher runs all the paragraphs.
    pub plan: Option<Rc<Plan>>,
    /// The method for each of the plan's procedures, or else for each paragraph.
    pub methods: Vec<Ident>,
    pub labels: Vec<Label>,
    /// The procedure that is being written.
    current: usize,
    /// It is the entry method itself, so leaving the program is a plain return.
    pub is_entry: bool,
    /// The enum of places to resume at, or of all paragraphs, with the variant for each.
    pub places: Option<(Ident, BTreeMap<usize, Ident>)>,
    /// For each altered paragraph: its field, its enum, and a variant for each target.
    switches: BTreeMap<usize, (Ident, Ident, Vec<Ident>)>,
}

impl Emitter<'_> {
    /// Declares an enum and a field for each GO TO that ALTER changes.
    pub(super) fn declare_switches(
        &mut self,
        names: &mut Names,
        items: &mut Vec<Item>,
    ) -> Vec<Field> {
        let (paragraphs, mut fields) = (&self.program.paragraphs, Vec::new());
        for (&paragraph, targets) in
            self.program.alterations.iter().filter(|(_, targets)| targets.len() > 1)
        {
            let title = format!("{}-TARGET", paragraphs[paragraph].name);
            let (name, kind) =
                (names.value(&title), self.unit.names.new_type(self.unit.data, self.id, &title));
            let variants = Names::variants(
                targets
                    .iter()
                    .map(|target| target.map_or("UNSET", |target| &paragraphs[target].name)),
            );
            let about = format!(" Where the GO TO in {} leads.", paragraphs[paragraph].name);
            items.push(parse_quote!(#[doc = #about] #[derive(Default)] pub enum #kind { #[default] #(#variants),* }));
            fields.push(field(Vec::new(), &name, parse_quote!(#kind)));
            self.flow.switches.insert(paragraph, (name, kind, variants));
        }
        fields
    }

    pub(super) fn altered_go_to(&mut self, paragraph: usize) {
        let targets = &self.program.alterations[&paragraph];
        let mut bodies = targets
            .iter()
            .map(|target| self.sequence(Vec::from_iter(target.map(Op::GoTo)).as_slice()))
            .collect::<Vec<_>>();
        let Some((name, kind, variants)) = self.flow.switches.get(&paragraph) else {
            return self.out.append(&mut bodies[0]);
        };
        let arms =
            variants.iter().map(|variant| parse_quote!(#kind::#variant)).zip(bodies).collect();
        self.out.push(Node::Match(Box::new(build::own(&name.to_string())), self.place, arms));
    }

    /// Points an altered GO TO at `target`, or else back at the one that is written.
    pub(super) fn alter(&mut self, paragraph: usize, target: Option<usize>) {
        let choice = self.program.alterations[&paragraph]
            .iter()
            .position(|known| target.is_none() || *known == target);
        if let Some(((name, kind, variants), choice)) =
            self.flow.switches.get(&paragraph).zip(choice)
        {
            let store = build::assign(
                build::own(&name.to_string()),
                build::path(&format!("{kind}::{}", variants[choice])),
            );
            self.run(store);
        }
    }

    pub(super) fn enter_segment(&mut self, segment: u8) {
        let program = self.program;
        let altered = program
            .alterations
            .keys()
            .filter(|&&paragraph| program.paragraphs[paragraph].segment == segment);
        altered.for_each(|&paragraph| self.alter(paragraph, None));
    }

    pub(super) fn call(&self, method: usize) -> Expr {
        build::method(build::path("self"), &self.flow.methods[method].to_string(), [])
    }

    /// A variant of the enum of places.
    pub(super) fn place_named(&self, key: usize) -> Expr {
        let named =
            self.flow.places.iter().map(|(kind, variants)| format!("{kind}::{}", variants[&key]));
        build::path(&named.collect::<String>())
    }

    pub(super) fn stop(&mut self, stop: Expr) {
        self.out.push(Node::give(build::call("Err", [stop]), self.place));
    }

    pub(super) fn exit_program(&mut self) {
        if self.flow.is_entry {
            self.out.push(Node::Return)
        } else {
            self.stop(build::path("Stop::Return"))
        }
    }

    pub(super) fn stop_run(&mut self) {
        if self.flow.is_entry
            && self.unit.programs.len() == 1
            && self.program.entries[0].parameters.is_empty()
        {
            return self.out.push(Node::Return);
        }
        self.stop(build::method(build::own("unit"), "stop_run", []));
    }

    pub(super) fn check_depth(&mut self) {
        self.unit.checks_depth.set(true);
        self.run(build::attempt(build::method(build::own("unit"), "check_depth", [])));
    }

    fn transfer(&mut self, transfer: Transfer, plan: &Plan) {
        match transfer {
            Transfer::Return => self.out.push(Node::Return),
            Transfer::Tail(procedure) => {
                self.run(build::attempt(self.call(procedure)));
                self.out.push(Node::Return);
            }
            Transfer::Escape(procedure) if plan.resumed.contains(&procedure) => {
                let place = self.place_named(procedure);
                self.stop(parse_quote!(Stop::Jump(#place as usize)));
            }
            Transfer::Escape(procedure) => {
                self.out.push(Node::give(self.call(procedure), self.place))
            }
        }
    }

    pub(super) fn go_to(&mut self, paragraph: usize) {
        let Some(plan) = self.flow.plan.clone() else {
            self.run(build::assign(
                build::own("jump"),
                build::call("Some", [self.place_named(paragraph)]),
            ));
            return self.out.push(Node::Return);
        };
        match plan.procedures[self.flow.current].outside.get(&paragraph) {
            Some(&transfer) => self.transfer(transfer, &plan),
            None => self.out.push(Node::Goto(self.flow.labels[paragraph].clone())),
        }
    }

    pub(super) fn perform(&mut self, range: Range) {
        let Some(plan) = self.flow.plan.clone() else {
            let ends = [range.first, range.last].map(|paragraph| self.place_named(paragraph));
            return self.run(build::attempt(build::method(build::path("self"), "perform", ends)));
        };
        match plan.performs[&range] {
            Transfer::Tail(procedure) => self.run(build::attempt(self.call(procedure))),
            escape => self.transfer(escape, &plan),
        }
    }

    /// The paragraph after which a procedure is named: its first, unless that has no header.
    pub(super) fn title(&self, procedure: &Procedure) -> &str {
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
    pub(super) fn skipped(&mut self, first: usize, plan: &Plan) {
        let program = self.program;
        for at in (first..program.paragraphs.len()).take_while(|&at| !plan.is_placed[at]) {
            let paragraph = &program.paragraphs[at];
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

    /// Adds a procedure's parts to the sequence, and gives the comments that head it.
    pub(super) fn procedure(&mut self, index: usize, plan: &Plan) -> Vec<String> {
        let (procedure, paragraphs) = (&plan.procedures[index], &self.program.paragraphs);
        self.flow.current = index;
        self.place = Some(self.job.sources.place(paragraphs[procedure.entry].span));
        if plan.recursive.contains(&index) {
            self.check_depth();
        }
        self.out.push(Node::Goto(self.flow.labels[procedure.entry].clone()));
        let (mut heading, mut has_code) = (Vec::new(), false);
        for part in &procedure.parts {
            let (Part::Inline(first) | Part::Call { first, .. }) = *part;
            self.out.push(Node::Label(self.flow.labels[first].clone()));
            let paragraph = &paragraphs[first];
            let (last, next) = match *part {
                Part::Inline(_) => {
                    let is_busy =
                        paragraph.body.iter().any(|op| !matches!(op, Op::At(_) | Op::Comment(_)));
                    if has_code || first < procedure.entry {
                        self.remark(&paragraph.comments);
                        self.out.extend(
                            (is_busy && paragraph.has_header)
                                .then(|| Node::Comment(paragraph.name.clone())),
                        );
                    } else {
                        heading.extend(paragraph.comments.iter().cloned());
                    }
                    has_code |= is_busy;
                    let body = self.sequence(&paragraph.body);
                    self.out.extend(body);
                    self.skipped(first + 1, plan);
                    (first, Some(first + 1))
                }
                Part::Call { procedure: callee, .. } if plan.procedures[callee].never_returns => {
                    self.out.push(Node::give(self.call(callee), self.place));
                    has_code = true;
                    continue;
                }
                Part::Call { last, procedure: callee, next, .. } => {
                    self.run(build::attempt(self.call(callee)));
                    has_code = true;
                    (last, next)
                }
            };
            let is_part =
                |at: &usize| procedure.outside.contains_key(at) || procedure.starts_part(*at);
            match next.filter(is_part) {
                _ if procedure.exit == Some(last) => self.out.push(Node::Return),
                _ if paragraphs[last].is_last => self.exit_program(),
                Some(next) => self.go_to(next),
                // The paragraph never completes.
                None => {}
            }
        }
        heading
    }

    /// Structures the sequence that has been written, as the method `name`.
    pub(super) fn method(&mut self, name: Ident, heading: &[String]) -> Method {
        let mut body = flow::structure(std::mem::take(&mut self.out));
        for dispatcher in std::mem::take(&mut body.findings.dispatchers) {
            let first =
                self.flow.labels.iter().position(|label| dispatcher.entries.contains(label));
            let span = first.map_or(self.program.span, |first| self.program.paragraphs[first].span);
            self.job.report(Diagnostic::dispatcher(span, dispatcher.why));
        }
        Method { attributes: marker::documentation(heading), ..Method::new(name, body) }
    }
}
