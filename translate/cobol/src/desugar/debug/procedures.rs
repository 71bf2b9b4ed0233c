//! Debugging on procedures. Each transfer of control notes its cause, and a watched procedure
//! starts by passing that on.

use std::collections::{HashMap, HashSet};

use rekindle_base::source::Span;

use super::Debugger;
use super::parts::bodies;
use crate::ast::{
    Exit, Name, Paragraph, PerformBody, ProcedureName, Program, Repeat, Section, SortEnd,
    Statement, StatementKind,
};
use crate::desugar::build::{assign, item, name, paragraph, repeated, spaces, text, value};

/// Each procedure name, with the section of each procedure that has it.
pub(super) fn by_name(program: &Program) -> HashMap<&str, Vec<Vec<&str>>> {
    let mut procedures: HashMap<_, Vec<_>> = HashMap::new();
    for section in &program.procedure.sections {
        let holder: Vec<&str> = section.name.iter().map(|name| &*name.text).collect();
        if let [name] = holder[..] {
            procedures.entry(name).or_default().push(Vec::new());
        }
        for name in section.paragraphs.iter().filter_map(|paragraph| paragraph.name.as_ref()) {
            procedures.entry(&*name.text).or_default().push(holder.clone());
        }
    }
    procedures
}

pub(super) fn altered(program: &mut Program) -> HashSet<String> {
    fn gather(statements: &mut [Statement], altered: &mut HashSet<String>) {
        for statement in statements {
            if let StatementKind::Alter(pairs) = &statement.kind {
                altered.extend(pairs.iter().map(|(paragraph, _)| paragraph.name.text.clone()));
            }
            bodies(&mut statement.kind).into_iter().for_each(|body| gather(body, altered));
        }
    }
    let mut altered = HashSet::new();
    let paragraphs =
        program.procedure.sections.iter_mut().flat_map(|section| &mut section.paragraphs);
    paragraphs
        .flat_map(|paragraph| &mut paragraph.sentences)
        .for_each(|sentence| gather(sentence, &mut altered));
    altered
}

pub(super) fn first_statement(program: &Program) -> Option<Span> {
    let section = program.procedure.sections.iter().find(|section| !section.is_declarative)?;
    section.name.as_ref().or(section.paragraphs.first()?.name.as_ref()).map(|name| name.span)
}

fn last_statement(paragraph: &Paragraph) -> Option<&Statement> {
    paragraph
        .sentences
        .iter()
        .flatten()
        .rfind(|statement| !matches!(statement.kind, StatementKind::Comment(_)))
}

impl Debugger<'_> {
    fn watches_procedures(&self) -> bool {
        self.watches.all_procedures.is_some() || !self.watches.procedures.is_empty()
    }

    /// Notes why control is about to reach a procedure.
    pub(super) fn cause(&self, cause: &str, span: Span) -> Vec<Statement> {
        if !self.watches_procedures() {
            return Vec::new();
        }
        let cause = if cause.is_empty() { spaces(span) } else { text(cause, span) };
        vec![
            assign(&item("DEBUG-CAUSE", span), cause),
            assign(&item("DEBUG-CAUSE-LINE", span), self.line(span)),
        ]
    }

    /// The debugging section for a procedure, which is in `section` if that is given.
    fn watcher(&self, procedure: &Name, section: Option<&str>) -> Option<&str> {
        let watches = self.watches.procedures.get(&procedure.text).into_iter().flatten();
        let mut watches = watches.filter(|watch| {
            section.is_none() || watch.holders.first().map(String::as_str) == section
        });
        watches.next().map(|watch| &*watch.section).or(self.watches.all_procedures.as_deref())
    }

    fn entry(&self, procedure: Option<&Name>, section: Option<&str>) -> Option<Statement> {
        let (procedure, span) = (procedure?, procedure?.span);
        let details = [("DEBUG-LINE", "DEBUG-CAUSE-LINE"), ("DEBUG-CONTENTS", "DEBUG-CAUSE")];
        let details = details.map(|(to, from)| assign(&item(to, span), value(&item(from, span))));
        Some(self.trigger(
            self.watcher(procedure, section)?,
            &procedure.text,
            details.to_vec(),
            span,
        ))
    }

    pub(super) fn rewrite_section(&mut self, section: &mut Section) {
        for mut paragraph in std::mem::take(&mut section.paragraphs) {
            let last = last_statement(&paragraph);
            let falls_through =
                !matches!(last.map(|last| &last.kind), Some(StatementKind::GoTo(_)));
            let end = last.map(|last| last.span).or(paragraph.name.as_ref().map(|name| name.span));
            paragraph.sentences.iter_mut().for_each(|sentence| self.rewrite_list(sentence));
            if let Some(entry) =
                self.entry(paragraph.name.as_ref(), section.name.as_ref().map(|name| &*name.text))
            {
                paragraph.sentences.insert(0, vec![entry]);
            }
            let cause = end.filter(|_| falls_through).map(|end| self.cause("FALL THROUGH", end));
            paragraph.sentences.extend(cause.filter(|cause| !cause.is_empty()));
            let jump = self.split_off_jump(&mut paragraph);
            section.paragraphs.extend([paragraph].into_iter().chain(jump));
        }
        let mut opening = Vec::new();
        if let Some(declarative) = &section.use_after_error {
            opening.extend(self.cause("USE PROCEDURE", declarative.span));
        }
        if let Some(entry) = self.entry(section.name.as_ref(), None) {
            let then = self.cause("FALL THROUGH", entry.span);
            opening.extend([entry].into_iter().chain(then));
        }
        if !opening.is_empty() {
            if section.paragraphs.first().is_none_or(|first| first.name.is_some()) {
                section.paragraphs.insert(0, Paragraph::default());
            }
            section.paragraphs[0].sentences.insert(0, opening);
        }
    }

    /// The paragraph that takes over the GO TO of `paragraph`, if that is altered. ALTER needs a
    /// GO TO that stands alone, with no debugging statements before it.
    fn jump_of(&self, paragraph: &Name) -> Option<Name> {
        let is_split = self.watches_procedures() && self.altered.contains(&paragraph.text);
        is_split.then(|| name(&format!("{}-JUMP", paragraph.text), paragraph.span))
    }

    fn split_off_jump(&self, paragraph: &mut Paragraph) -> Option<Paragraph> {
        let name = Some(self.jump_of(paragraph.name.as_ref()?)?);
        let is_jump = |statement: &mut Statement| matches!(statement.kind, StatementKind::GoTo(_));
        let last =
            paragraph.sentences.iter_mut().rev().find_map(|sentence| sentence.pop_if(is_jump));
        Some(Paragraph {
            name,
            comments: Vec::new(),
            sentences: last.into_iter().map(|jump| vec![jump]).collect(),
        })
    }

    /// Makes a range that ends with a paragraph that is split end with its second part.
    fn extend_range(&self, first: &ProcedureName, last: &mut Option<ProcedureName>) {
        let end = last.as_ref().unwrap_or(first);
        if let Some(name) = self.jump_of(&end.name) {
            *last = Some(ProcedureName { name, section: end.section.clone() });
        }
    }

    /// Rewrites a statement that transfers control, and gives what goes before and after it.
    pub(super) fn watch_transfers(
        &mut self,
        statement: &mut Statement,
    ) -> (Vec<Statement>, Vec<Statement>) {
        let span = statement.span;
        let (mut before, mut after) = (Vec::new(), Vec::new());
        match &mut statement.kind {
            _ if !self.watches_procedures() => {}
            StatementKind::GoTo(_) | StatementKind::GoToDepending { .. } => {
                before = self.cause("", span)
            }
            StatementKind::Exit(Exit::Paragraph | Exit::Section) => {
                before = self.cause("FALL THROUGH", span)
            }
            StatementKind::Perform(perform)
                if matches!(perform.body, PerformBody::Range { .. }) =>
            {
                if let PerformBody::Range { first, last } = &mut perform.body {
                    self.extend_range(first, last);
                }
                before = self.cause("PERFORM LOOP", span);
                if !matches!(perform.repeat, Repeat::Once) {
                    before.push(repeated(perform.body.clone(), Repeat::Once, span));
                    perform.body = PerformBody::Inline(std::mem::take(&mut before));
                }
            }
            StatementKind::Alter(pairs) => {
                after.extend(pairs.iter().filter_map(|(altered, target)| {
                    let section = self
                        .watcher(&altered.name, altered.section.as_ref().map(|name| &*name.text))?;
                    let contents =
                        assign(&item("DEBUG-CONTENTS", span), text(&target.name.text, span));
                    Some(self.trigger(
                        section,
                        &altered.name.text,
                        vec![self.set_line(span), contents],
                        span,
                    ))
                }));
                for (altered, _) in pairs {
                    altered.name =
                        self.jump_of(&altered.name).unwrap_or_else(|| altered.name.clone());
                }
            }
            StatementKind::Sort(sort) => {
                self.watch_sort_end(&mut sort.input, "SORT INPUT", span);
                self.watch_sort_end(
                    &mut sort.output,
                    if sort.is_merge { "MERGE OUTPUT" } else { "SORT OUTPUT" },
                    span,
                );
            }
            _ => {}
        }
        (before, after)
    }

    /// Has the sort reach its procedure through a paragraph that notes the cause.
    fn watch_sort_end(&mut self, end: &mut SortEnd, cause: &str, span: Span) {
        let SortEnd::Procedure { first, last } = end else { return };
        self.extend_range(first, last);
        let title = format!("DEBUG-{}-{}", cause.replace(' ', "-"), self.helpers.len() + 1);
        let first =
            std::mem::replace(first, ProcedureName { name: name(&title, span), section: None });
        let mut statements = self.cause(cause, span);
        statements.push(repeated(
            PerformBody::Range { first, last: last.take() },
            Repeat::Once,
            span,
        ));
        self.helpers.push(paragraph(&title, statements, span));
    }
}
