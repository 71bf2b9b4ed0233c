//! Debugging on data items and files.

use rekindle_base::source::Span;

use super::parts::{Use, bodies, handlers, uses, uses_in_condition};
use super::{Debugger, Watch};
use crate::ast::{
    Condition, Exit, Expr, Name, Perform, PerformBody, Reference, Repeat, Statement, StatementKind,
    Varying,
};
use crate::desugar::build::{add, assign, compute, item, repeated, until, value};
use crate::desugar::qualifies;

impl Debugger<'_> {
    /// The statement, with the triggers for the items and files that it uses.
    pub(super) fn watch_items(&self, mut statement: Statement) -> Vec<Statement> {
        let span = statement.span;
        if self.watches.items.is_empty() && self.watches.files.is_empty() {
            return vec![statement];
        }
        let mut triggers = self.triggers(uses(&statement.kind), span);
        let mut before = Vec::new();
        match &mut statement.kind {
            StatementKind::Perform(perform) if !triggers.is_empty() => {
                return self.watch_loop(perform, triggers, span);
            }
            StatementKind::If { .. }
            | StatementKind::Evaluate(_)
            | StatementKind::Search(_)
            | StatementKind::GoToDepending { .. }
            | StatementKind::StopRun(_) => before = std::mem::take(&mut triggers),
            // The section sees the record as it is about to be written.
            StatementKind::Write(write)
            | StatementKind::Rewrite(write)
            | StatementKind::Release(write)
                if !triggers.is_empty() =>
            {
                before.extend(write.from.take().map(|from| assign(&write.record, from)));
                before.append(&mut triggers);
            }
            StatementKind::Open(files) => triggers
                .extend(files.iter().filter_map(|open| self.file_trigger(&open.file, false, span))),
            StatementKind::Close(files) => triggers.extend(
                files.iter().filter_map(|close| self.file_trigger(&close.file, false, span)),
            ),
            StatementKind::Delete { file, .. } => {
                triggers.extend(self.file_trigger(file, false, span))
            }
            StatementKind::Start(start) => {
                triggers.extend(self.file_trigger(&start.file, false, span))
            }
            StatementKind::Read(read) => triggers.extend(self.file_trigger(&read.file, true, span)),
            _ => {}
        }
        let needs_success =
            matches!(statement.kind, StatementKind::Read(_) | StatementKind::Return(_));
        let mut phrases = handlers(&mut statement.kind).into_iter();
        if let Some(phrases) = phrases.find(|phrases| phrases.is_written()) {
            if !needs_success && !phrases.on.is_empty() {
                phrases.on.splice(..0, triggers.clone());
            }
            phrases.not_on.splice(..0, triggers.drain(..));
        }
        [before, vec![statement], triggers].into_iter().flatten().collect()
    }

    fn file_trigger(&self, file: &Name, shows_record: bool, span: Span) -> Option<Statement> {
        let (section, record) = self.watches.files.get(&file.text)?;
        let mut details = vec![self.set_line(span)];
        let record = record.as_ref().filter(|_| shows_record);
        details.extend(record.map(|record| assign(&item("DEBUG-CONTENTS", span), value(record))));
        Some(self.trigger(section, &file.text, details, span))
    }

    /// One trigger for each watched item among `uses`, however often it comes.
    fn triggers(&self, uses: Vec<Use>, span: Span) -> Vec<Statement> {
        let mut seen: Vec<&Watch> = Vec::new();
        let mut triggers = Vec::new();
        for Use { item, counts_as_change } in uses {
            let mut watches = self.watches.items.get(&item.name.text).into_iter().flatten();
            if let Some(watch) = watches.find(|watch| qualifies(&item.qualifiers, &watch.holders))
                && (counts_as_change || watch.all_references)
                && !seen.iter().any(|&seen| std::ptr::eq(seen, watch))
            {
                seen.push(watch);
                triggers.push(self.item_trigger(watch, item, span));
            }
        }
        triggers
    }

    fn item_trigger(&self, watch: &Watch, used: &Reference, span: Span) -> Statement {
        let mut details = vec![self.set_line(span)];
        for (subscript, position) in used.subscripts.iter().zip(1..=3) {
            details.push(self.store(&item(&format!("DEBUG-SUB-{position}"), span), subscript));
        }
        let whole = Reference { refmod: None, ..used.clone() };
        details.push(assign(&item("DEBUG-CONTENTS", span), Expr::Reference(whole)));
        let names: Vec<&str> =
            [&used.name].into_iter().chain(&used.qualifiers).map(|name| &*name.text).collect();
        self.trigger(&watch.section, &names.join(" OF "), details, span)
    }

    fn is_index(&self, operand: &Expr) -> bool {
        match operand {
            Expr::Reference(item) => self.watches.indexes.contains(&item.name.text),
            Expr::Binary(left, ..) => self.is_index(left),
            _ => false,
        }
    }

    fn store(&self, target: &Reference, number: &Expr) -> Statement {
        if !self.is_index(number) && !self.is_index(&value(target)) {
            return compute(target, number.clone());
        }
        Statement {
            kind: StatementKind::Set { targets: vec![value(target)], value: number.clone() },
            span: target.span,
        }
    }

    fn changed(&self, item: &Reference, span: Span) -> Vec<Statement> {
        self.triggers(vec![Use { item, counts_as_change: true }], span)
    }

    /// A PERFORM's section runs each time that a watched item is set, stepped or tested.
    fn watch_loop(
        &self,
        perform: &mut Perform,
        triggers: Vec<Statement>,
        span: Span,
    ) -> Vec<Statement> {
        let mut body = match perform.body.clone() {
            PerformBody::Inline(body) => body,
            range @ PerformBody::Range { .. } => vec![repeated(range, Repeat::Once, span)],
        };
        let can_be_spelt_out = !leaves_loop(&mut body);
        match &perform.repeat {
            Repeat::Varying { loops, test_after: false } if can_be_spelt_out => {
                let mut statements: Vec<_> =
                    loops.iter().flat_map(|varying| self.restart(varying, span)).collect();
                for (index, varying) in loops.iter().enumerate().rev() {
                    body.push(self.step(varying));
                    body.extend(self.changed(&varying.item, span));
                    body.extend(
                        loops
                            .get(index + 1)
                            .into_iter()
                            .flat_map(|inner| self.restart(inner, span)),
                    );
                    body = self.tested_loop(&varying.until, body, span);
                }
                statements.extend(body);
                statements
            }
            Repeat::Until { condition, test_after: false } if can_be_spelt_out => {
                self.tested_loop(condition, body, span)
            }
            Repeat::Times(_) => vec![repeated(perform.body.clone(), perform.repeat.clone(), span)]
                .into_iter()
                .chain(triggers)
                .collect(),
            repeat => {
                vec![repeated(PerformBody::Inline([triggers, body].concat()), repeat.clone(), span)]
            }
        }
    }

    fn restart(&self, varying: &Varying, span: Span) -> Vec<Statement> {
        [vec![self.store(&varying.item, &varying.from)], self.changed(&varying.item, span)].concat()
    }

    fn step(&self, Varying { item, by, .. }: &Varying) -> Statement {
        if !self.is_index(&value(item)) {
            return add(item, by.clone());
        }
        let kind = StatementKind::SetBy {
            targets: vec![item.clone()],
            amount: by.clone(),
            is_down: false,
        };
        Statement { kind, span: item.span }
    }

    fn tested_loop(
        &self,
        condition: &Condition,
        mut body: Vec<Statement>,
        span: Span,
    ) -> Vec<Statement> {
        let mut statements = self.triggers(uses_in_condition(condition), span);
        body.extend(statements.clone());
        statements.push(until(condition.clone(), body, span));
        statements
    }
}

/// Whether there is an EXIT PERFORM among the statements.
fn leaves_loop(statements: &mut [Statement]) -> bool {
    statements.iter_mut().any(|statement| {
        matches!(statement.kind, StatementKind::Exit(Exit::Perform | Exit::PerformCycle))
            || bodies(&mut statement.kind).into_iter().any(|body| leaves_loop(body))
    })
}
