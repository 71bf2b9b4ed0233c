//! GENERATE and TERMINATE: finding control breaks, and printing their footings and headings.

use super::lines::indicator;
use super::{GroupKind, Writer};
use crate::ast::{DataDivision, DataEntry, Reference, Relation, Statement};
use crate::desugar::build::{
    assign, compare, either, field, holds, not, paragraph, perform, set, value, when,
};
use crate::desugar::{each_item, qualifies, width};

impl Writer<'_> {
    /// Where the control at `level` is kept: `age` is OLD or NEW.
    fn saved(&self, age: &str, level: usize) -> Reference {
        let name = &self.report.controls[level - 1].name.text;
        self.report.state(&format!("{age}-{name}-{level}"))
    }

    /// Items like the controls, to hold their values before and after a break.
    pub(super) fn saved_controls(&mut self, data: &DataDivision) -> Vec<DataEntry> {
        let mut saved = Vec::new();
        for (control, level) in self.report.controls.iter().zip(1..) {
            let mut found = None;
            each_item(data, &mut |entry, holders| {
                let is_named =
                    entry.name.as_ref().is_some_and(|name| name.text == control.name.text);
                found = found
                    .or((is_named && qualifies(&control.qualifiers, holders)).then_some(entry));
            });
            if found.is_none() {
                self.error(
                    control.span,
                    format!(
                        "the control `{}` is not a data item of this program",
                        control.name.text
                    ),
                );
            }
            for age in ["OLD", "NEW"] {
                let picture = format!("X({})", found.map_or(1, width));
                let mut copy = field(&self.saved(age, level).name.text, &picture, control.span);
                if let Some(entry) = found.filter(|entry| entry.children.is_empty()) {
                    (copy.picture, copy.usage, copy.sign) =
                        (entry.picture.clone(), entry.usage, entry.sign);
                } else if let Some(entry) = found {
                    (copy.picture, copy.usage) = (None, entry.usage);
                    copy.children = entry.children.iter().filter_map(as_filler).collect();
                }
                saved.push(copy);
            }
        }
        saved
    }

    fn save(&self, age: &str) -> impl Iterator<Item = Statement> {
        let controls = self.report.controls.iter().zip(1..);
        controls.map(move |(control, level)| assign(&self.saved(age, level), value(control)))
    }

    fn restore(&self, age: &str) -> impl Iterator<Item = Statement> {
        let controls = self.report.controls.iter().zip(1..);
        controls.map(move |(control, level)| assign(control, value(&self.saved(age, level))))
    }

    /// `statements`, run when the break is at `level` or above.
    fn at_break(&self, level: usize, statements: Vec<Statement>) -> Option<Statement> {
        let report = self.report;
        let reaches = compare(
            value(&report.state("BREAK-LEVEL")),
            Relation::LessOrEqual,
            report.number(level as u32),
        );
        (!statements.is_empty()).then(|| when(reaches, statements, report.name.span))
    }

    pub(super) fn generate_and_terminate(&mut self) {
        let (report, span) = (self.report, self.report.name.span);
        let details = || report.groups.iter().filter(|group| group.kind == GroupKind::Detail);
        for detail in details() {
            let mut statements = vec![report.perform("CHECK-CONTROLS-OF")];
            statements.extend(self.counters.subtotals(Some(detail)));
            statements.push(perform(&detail.paragraph("PRINT"), span));
            self.paragraphs.push(paragraph(
                &detail.paragraph("GENERATE"),
                statements,
                detail.entry.span,
            ));
        }
        if report.is_summarised {
            let mut statements = vec![report.perform("CHECK-CONTROLS-OF")];
            statements.extend(self.counters.subtotals(details().next()));
            self.add_paragraph("GENERATE", statements);
        }

        let break_level = report.state("BREAK-LEVEL");
        let mut ending =
            vec![assign(&break_level, report.number(0)), report.perform("END-CONTROLS-OF")];
        ending.extend(
            [GroupKind::PageFooting, GroupKind::ReportFooting]
                .into_iter()
                .filter_map(|kind| report.print(kind)),
        );
        ending.extend(report.page.map(|_| report.perform("FILL-PAGE-OF")));
        ending.push(set(&report.state("HAS-STARTED"), false));
        self.add_paragraph(
            "TERMINATE",
            vec![when(holds(&report.state("HAS-STARTED")), ending, span)],
        );

        self.check_controls();
        self.start_and_end_controls();
    }

    fn check_controls(&mut self) {
        let (report, span) = (self.report, self.report.name.span);
        let (has_started, break_level) = (report.state("HAS-STARTED"), report.state("BREAK-LEVEL"));
        let mut first = vec![set(&has_started, true)];
        first.extend(
            [GroupKind::ReportHeading, GroupKind::PageHeading]
                .into_iter()
                .filter_map(|kind| report.print(kind)),
        );
        first.extend([assign(&break_level, report.number(0)), report.perform("START-CONTROLS-OF")]);
        let mut later = Vec::new();
        for (index, control) in report.controls.iter().enumerate().rev() {
            let has_changed =
                compare(value(control), Relation::NotEqual, value(&self.saved("OLD", index + 1)));
            let mut on_break = vec![assign(&break_level, report.number(index as u32 + 1))];
            on_break.extend(
                ["END-CONTROLS-OF", "START-CONTROLS-OF"].map(|action| report.perform(action)),
            );
            later = vec![either(has_changed, on_break, later, span)];
        }
        let is_first = not(holds(&has_started));
        self.add_paragraph("CHECK-CONTROLS-OF", vec![either(is_first, first, later, span)]);
    }

    fn start_and_end_controls(&mut self) {
        let report = self.report;
        let levels = 0..=report.controls.len();
        let mut start: Vec<_> = self.save("OLD").collect();
        start.extend(
            report.groups.iter().filter_map(indicator).map(|indicator| set(&indicator, true)),
        );
        start.extend(levels.clone().filter_map(|level| {
            self.at_break(
                level,
                report.print(GroupKind::ControlHeading(level)).into_iter().collect(),
            )
        }));
        self.add_paragraph("START-CONTROLS-OF", start);

        // Footings see the controls as they were before the break.
        let mut end: Vec<_> = self.save("NEW").chain(self.restore("OLD")).collect();
        end.extend(levels.rev().filter_map(|level| {
            let mut statements = self.counters.totals(level);
            statements.extend(report.print(GroupKind::ControlFooting(level)));
            statements.extend(self.counters.resets(Some(level)));
            self.at_break(level, statements)
        }));
        end.extend(self.restore("NEW"));
        self.add_paragraph("END-CONTROLS-OF", end);
    }
}

/// An entry that takes the same bytes and has no names.
fn as_filler(entry: &DataEntry) -> Option<DataEntry> {
    let mut filler = DataEntry {
        name: None,
        value: None,
        conditions: Vec::new(),
        comments: Vec::new(),
        ..entry.clone()
    };
    filler.children = entry.children.iter().filter_map(as_filler).collect();
    if let Some(occurs) = &mut filler.occurs {
        (occurs.keys, occurs.indexes) = (Vec::new(), Vec::new());
    }
    entry.redefines.is_none().then_some(filler)
}
