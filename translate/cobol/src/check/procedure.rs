//! The outline of a procedure division, and the statements that jump within it.

use std::collections::HashMap;

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;
use rekindle_middle::ir::Label;

use super::Checker;
use crate::ast::{self, Relation, StatementKind};
use crate::builtins::run_unit;
use crate::checked::{Entry, Num, Op, Paragraph, Pattern, Range, Term};
use crate::data::{ItemId, Kind, ProgramId, Representation, Section};

/// From this segment number up, a segment is in its initial state each time control enters it.
const FIRST_INDEPENDENT_SEGMENT: u8 = 50;

/// A procedure's paragraphs, with the number of the section that holds it, if it is not one.
type Procedure = (Range, Option<usize>);

#[derive(Default)]
pub(super) struct Outline {
    names: HashMap<(ProgramId, String), Vec<Procedure>>,
    /// Each section's name and paragraphs.
    sections: Vec<(Option<String>, Range)>,
    /// The USE AFTER ERROR procedures in force, the nearest program's first.
    pub declaratives: Vec<(ProgramId, ast::UseAfterError, Range)>,
    section: usize,
    paragraph: usize,
}

/// The labels that statements have jumped to, and that are yet to be placed.
#[derive(Default)]
pub(super) struct Exits {
    sentence: Option<Label>,
    paragraph: Option<Label>,
    /// For each open inline PERFORM: its end, and the end of its body.
    pub performs: Vec<[Option<Label>; 2]>,
}

impl Checker<'_> {
    pub(super) fn procedure_division(&mut self) {
        let nesting: Vec<ProgramId> = self.data().nesting(self.id).collect();
        let programs: Vec<_> =
            nesting.iter().map(|id| self.source.programs[id.0].clone()).collect();
        // A containing program is busy while this one runs, so its GLOBAL declaratives are copied in.
        let mut sections: Vec<(ProgramId, &ast::Section)> = Vec::new();
        for (&id, program) in nesting.iter().zip(&programs) {
            let own = &program.procedure.sections;
            let is_global = |section: &ast::Section| {
                section.use_after_error.as_ref().is_some_and(|u| u.is_global)
            };
            let wanted = |section: &&ast::Section| {
                id == self.id || (section.is_declarative && own.iter().any(is_global))
            };
            sections.extend(own.iter().filter(wanted).map(|section| (id, section)));
        }
        let procedure = &programs[0].procedure;
        for (number, &(scope, section)) in sections.iter().enumerate() {
            self.outline_section(scope, section, procedure.span);
            let next = sections.get(number + 1);
            if next.is_none_or(|(other, next)| {
                *other != scope || next.is_declarative != section.is_declarative
            }) {
                self.program.paragraphs.last_mut().into_iter().for_each(|last| last.is_last = true);
            }
        }
        let start = sections.iter().position(|(_, section)| !section.is_declarative);
        let start = start.map(|at| self.outline.sections[at].1.first);
        let paragraph = start.unwrap_or_else(|| self.add_paragraph("START", None, 0));
        self.program.paragraphs.last_mut().into_iter().for_each(|last| last.is_last = true);
        let using = procedure.using.iter().filter(|_| !procedure.is_chaining);
        let result = procedure.returning.iter().filter(|_| programs[0].is_function);
        let parameters = self.parameters(using.map(|parameter| &parameter.name).chain(result));
        self.program.takes_parm = !programs[0].is_function && self.is_parm(&parameters);
        if procedure.is_chaining {
            self.program.paragraphs[paragraph].body =
                self.capture(|this| this.chain(&procedure.using)).0;
        }
        self.program.entries.push(Entry { name: self.program.name.clone(), paragraph, parameters });
        for (number, (scope, section)) in sections.into_iter().enumerate() {
            (self.scope, self.outline.section) = (scope, number);
            self.outline.paragraph = self.outline.sections[number].1.first;
            section.paragraphs.iter().for_each(|paragraph| self.paragraph(paragraph));
        }
        self.scope = self.id;
        self.give_result_at_end();
        self.finish_alterations();
    }

    /// Whether the parameters are one group: a binary halfword for a length, and then text.
    fn is_parm(&self, parameters: &[ItemId]) -> bool {
        let (data, &[parameter]) = (self.data(), parameters) else { return false };
        let [length, text, ..] = data[parameter].children[..] else { return false };
        let is_binary = matches!(data[length].kind, Kind::Number(number) if number.representation == Representation::Binary);
        is_binary && data[length].extent() == 2 && !data[text].kind.is_numeric()
    }

    fn add_paragraph(&mut self, name: &str, header: Option<Span>, segment: u8) -> usize {
        let (name, span) = (name.to_owned(), header.unwrap_or(self.program.span));
        self.program.paragraphs.push(Paragraph {
            name,
            has_header: header.is_some(),
            span,
            segment,
            ..Paragraph::default()
        });
        self.program.paragraphs.len() - 1
    }

    /// Numbers a section's paragraphs. An ENTRY starts another, and an empty one ends the section.
    fn outline_section(&mut self, scope: ProgramId, section: &ast::Section, division: Span) {
        let (number, segment) = (self.outline.sections.len(), section.segment.unwrap_or(0));
        let title = section.name.as_ref().map_or("START", |name| &name.text);
        let before = self.program.paragraphs.last().map_or(segment, |last| last.segment);
        if segment >= FIRST_INDEPENDENT_SEGMENT && segment != before {
            let gap = self.add_paragraph(&format!("ENTER-{title}"), None, before);
            self.program.paragraphs[gap].body.push(Op::EnterSegment(segment));
        }
        let first = self.add_paragraph(title, section.name.as_ref().map(|name| name.span), segment);
        self.program.paragraphs[first].comments.clone_from(&section.comments);
        if section.name.is_none() {
            self.program.paragraphs[first].span = division;
        }
        for paragraph in &section.paragraphs {
            let first = match &paragraph.name {
                Some(name) => self.add_paragraph(&name.text, Some(name.span), segment),
                None => self.program.paragraphs.len() - 1,
            };
            self.program.paragraphs[first].comments.extend(paragraph.comments.iter().cloned());
            for statement in paragraph.sentences.iter().flatten() {
                if let StatementKind::Entry { name, .. } = &statement.kind {
                    self.add_paragraph(&name.text, Some(name.span), segment);
                }
            }
            let range = Range { first, last: self.program.paragraphs.len() - 1 };
            if let Some(name) = &paragraph.name {
                self.outline
                    .names
                    .entry((scope, name.text.clone()))
                    .or_default()
                    .push((range, Some(number)));
            }
        }
        let range =
            Range { first, last: self.add_paragraph(&format!("{title}-END"), None, segment) };
        let name = section.name.as_ref().map(|name| name.text.clone());
        name.iter().for_each(|name| {
            self.outline.names.entry((scope, name.clone())).or_default().push((range, None))
        });
        self.outline.sections.push((name, range));
        let in_force =
            section.use_after_error.iter().filter(|used| scope == self.id || used.is_global);
        self.outline.declaratives.extend(in_force.map(|used| (scope, used.clone(), range)));
    }

    fn parameters<'n>(&mut self, names: impl Iterator<Item = &'n ast::Name>) -> Vec<ItemId> {
        let mut items = Vec::new();
        for name in names {
            let Some(item) = self.item(&name.into()) else { continue };
            let root = self.data().root(item);
            let is_record = self.data()[item]
                .parent
                .is_none_or(|area| area == root && self.data()[item].offset == 0);
            if self.data()[item].section != Section::Linkage || !is_record || items.contains(&root)
            {
                let message =
                    format!("`{}` must be a record of the LINKAGE SECTION, named once", name.text);
                self.error::<()>(Problem::Operand, name.span, message);
            }
            items.push(root);
        }
        items
    }

    fn paragraph(&mut self, paragraph: &ast::Paragraph) {
        self.outline.paragraph += usize::from(paragraph.name.is_some());
        for sentence in &paragraph.sentences {
            for statement in sentence {
                self.locals = 0;
                let StatementKind::Entry { name, using } = &statement.kind else {
                    self.statement(statement);
                    continue;
                };
                self.close_paragraph();
                self.outline.paragraph += 1;
                let parameters = self.parameters(using.iter().map(|parameter| &parameter.name));
                let (name, paragraph) = (name.text.clone(), self.outline.paragraph);
                self.program.entries.push(Entry { name, paragraph, parameters });
            }
            self.out.extend(self.exits.sentence.take().map(Op::Label));
        }
        self.close_paragraph();
    }

    fn close_paragraph(&mut self) {
        let labels = [self.exits.sentence.take(), self.exits.paragraph.take()];
        self.out.extend(labels.into_iter().flatten().map(Op::Label));
        self.program.paragraphs[self.outline.paragraph].body.append(&mut self.out);
    }

    pub(super) fn procedure(&mut self, procedure: &ast::ProcedureName) -> Option<Range> {
        let (name, span) = (&procedure.name.text, procedure.name.span);
        let outline = &self.outline;
        let mut found = outline.names.get(&(self.scope, name.clone())).cloned().unwrap_or_default();
        if let Some(section) = &procedure.section {
            found.retain(|(_, home)| {
                home.is_some_and(|home| outline.sections[home].0.as_ref() == Some(&section.text))
            });
        } else if found.iter().any(|(_, home)| *home == Some(outline.section)) {
            found.retain(|(_, home)| *home == Some(outline.section));
        }
        match found[..] {
            [(range, _)] => Some(range),
            [] if self.syntax.lacks_declarations => None,
            [] => {
                let known = outline.names.keys().map(|(_, name)| name.as_str());
                let unknown = Problem::UnknownLabel
                    .error(span, format!("there is no paragraph or section `{name}`"));
                let unknown = unknown.suggest(name, known);
                self.refuse(unknown)
            }
            [(first, _), (second, _), ..] => {
                let twice = Problem::Duplicate
                    .error(span, format!("more than one procedure is called `{name}`"))
                    .related(self.program.paragraphs[first.first].span, "one is here")
                    .related(self.program.paragraphs[second.first].span, "and another here");
                self.refuse(twice)
            }
        }
    }

    pub(super) fn range(
        &mut self,
        first: &ast::ProcedureName,
        last: Option<&ast::ProcedureName>,
    ) -> Option<Range> {
        let (first, last) = (self.procedure(first), last.map(|last| self.procedure(last)));
        Some(Range { first: first?.first, last: last.unwrap_or(first)?.last })
    }

    /// `transfer`, after what entering the segment of `paragraph` brings about.
    pub(super) fn entering(&self, paragraph: usize, transfer: Op) -> Vec<Op> {
        let [here, there] =
            [self.outline.paragraph, paragraph].map(|at| self.program.paragraphs[at].segment);
        let enters = there >= FIRST_INDEPENDENT_SEGMENT && there != here;
        enters.then_some(Op::EnterSegment(there)).into_iter().chain([transfer]).collect()
    }

    pub(super) fn go_to(&mut self, target: Option<&ast::ProcedureName>) -> Option<()> {
        let Some(target) = target else {
            let paragraph = self.outline.paragraph;
            self.program.alterations.entry(paragraph).or_insert_with(|| vec![None]);
            return self.emit(Op::AlteredGoTo(paragraph));
        };
        let paragraph = self.procedure(target)?.first;
        self.out.extend(self.entering(paragraph, Op::GoTo(paragraph)));
        Some(())
    }

    pub(super) fn go_to_depending(
        &mut self,
        targets: &[ast::ProcedureName],
        selector: &ast::Expr,
    ) -> Option<()> {
        let (ranges, selector) = (self.each(targets, Self::procedure), self.whole(selector));
        let (ranges, selector) = (ranges?, selector?);
        let mut past_the_end = Vec::new();
        if self.conventions.statements.counts_execution_errors {
            let is_past = Term::Typed(selector.clone())
                .compare(Relation::Greater, Term::Int(targets.len() as u64));
            let message = "the value is greater than the number of procedures in GO ... DEPENDING";
            past_the_end.push(Op::when(is_past, vec![execution_error("GD", message)]));
        }
        let jump = |range: &Range| self.entering(range.first, Op::GoTo(range.first));
        if let [only] = &ranges[..] {
            let is_one = Term::Typed(selector).compare(Relation::Equal, Term::Number(Num::int(1)));
            return self.emit(Op::If(is_one, jump(only), past_the_end));
        }
        let arms = ranges
            .iter()
            .zip(1..)
            .map(|(range, at)| (Pattern::Numbers(vec![at..=at]), jump(range)));
        let arms = arms.chain([(Pattern::Other, past_the_end)]).collect();
        self.emit(Op::Match(Term::Whole(selector), arms))
    }

    pub(super) fn alter(
        &mut self,
        from: &ast::ProcedureName,
        to: &ast::ProcedureName,
    ) -> Option<()> {
        let (paragraph, target) = (self.procedure(from), self.procedure(to));
        let (paragraph, target) = (paragraph?.first, target?.first);
        let targets = self.program.alterations.entry(paragraph).or_insert_with(|| vec![None]);
        targets.push(Some(target));
        self.emit(Op::Alter { paragraph, target })
    }

    /// Makes the GO TO of each altered paragraph a choice, whose first option is the one written.
    fn finish_alterations(&mut self) {
        for (paragraph, mut targets) in std::mem::take(&mut self.program.alterations) {
            let Paragraph { body, span, name, .. } = &mut self.program.paragraphs[paragraph];
            let first = body
                .iter_mut()
                .find(|op| !matches!(op, Op::At(_) | Op::Comment(_) | Op::EnterSegment(_)));
            match first {
                Some(Op::AlteredGoTo(_)) => {}
                Some(op @ Op::GoTo(_)) => {
                    if let Op::GoTo(written) = std::mem::replace(op, Op::AlteredGoTo(paragraph)) {
                        targets[0] = Some(written);
                    }
                }
                _ => {
                    let (span, message) =
                        (*span, format!("`{name}` must hold just a GO TO to be altered"));
                    self.error::<()>(Problem::Operand, span, message);
                }
            }
            let mut seen = std::collections::HashSet::new();
            targets.retain(|&target| seen.insert(target));
            self.program.alterations.insert(paragraph, targets);
        }
    }

    pub(super) fn next_sentence(&mut self) -> Option<()> {
        let label = self.exits.sentence.get_or_insert_with(|| Label::fresh("sentence")).clone();
        self.emit(Op::Jump(label))
    }

    pub(super) fn exit(&mut self, exit: ast::Exit, span: Span) -> Option<()> {
        let (slot, name) = match (exit, self.exits.performs.last_mut()) {
            (ast::Exit::Section, _) => {
                return self.emit(Op::GoTo(self.outline.sections[self.outline.section].1.last));
            }
            (ast::Exit::Paragraph, _) => (&mut self.exits.paragraph, "paragraph"),
            (ast::Exit::Perform, Some([end, _])) => (end, "perform"),
            (ast::Exit::PerformCycle, Some([_, cycle])) => (cycle, "cycle"),
            (_, None) => {
                return self.error(
                    Problem::Syntax,
                    span,
                    "EXIT PERFORM is only for an inline PERFORM",
                );
            }
        };
        let label = slot.get_or_insert_with(|| Label::fresh(name)).clone();
        self.emit(Op::Jump(label))
    }
}

/// One of the conditions that NPS counts, and goes on after.
pub(super) fn execution_error(code: &str, message: &str) -> Op {
    Op::Run(
        Term::RunUnit
            .dot(run_unit::EXECUTION_ERROR, [code, message].map(|text| Term::Str(text.to_owned()))),
    )
}
