//! Where on the page a group goes: the standard's presentation rules.
//!
//! Pages are made of lines alone, with no form feeds, as GnuCOBOL makes them.

use super::lines::{Line, indicator};
use super::{Group, GroupKind, Page, Spacing, Writer};
use crate::ast::{
    Condition, Expr, Handlers, Operator, Reference, Relation, Statement, StatementKind, Write,
};
use crate::desugar::build::{add, assign, compare, either, holds, set, spaces, until, value, when};

fn is_body(kind: GroupKind) -> bool {
    matches!(kind, GroupKind::ControlHeading(_) | GroupKind::Detail | GroupKind::ControlFooting(_))
}

impl Writer<'_> {
    fn line_counter(&self) -> Reference {
        self.report.register("LINE-COUNTER")
    }

    fn line_is(&self, relation: Relation, line: u32) -> Condition {
        compare(value(&self.line_counter()), relation, self.report.number(line))
    }

    fn go_to_line(&self, line: u32) -> Statement {
        assign(&self.line_counter(), self.report.number(line))
    }

    /// Moves down to `line`, unless the page is past it.
    fn reach_line(&self, line: u32) -> Statement {
        when(self.line_is(Relation::Less, line), vec![self.go_to_line(line)], self.report.name.span)
    }

    pub(super) fn write(&self, line: Expr) -> Statement {
        let write = Write {
            record: self.record.clone(),
            from: Some(line),
            advancing: None,
            end_of_page: Handlers::default(),
            invalid_key: Handlers::default(),
        };
        Statement { kind: StatementKind::Write(write.into()), span: self.record.span }
    }

    /// Starts a new page if the group needs one, and goes to where its region starts.
    pub(super) fn before_group(&mut self, group: &Group, lines: &[Line]) -> Vec<Statement> {
        let (report, span) = (self.report, group.entry.span);
        let Some(page) = report.page else {
            if lines.iter().any(|line| line.starts_page || matches!(line.spacing, Spacing::At(_))) {
                self.error(span, "an absolute LINE or NEXT PAGE needs a PAGE clause in the RD");
            }
            return Vec::new();
        };
        let Some(first) = lines.first() else { return Vec::new() };
        if let Some(past) =
            lines.iter().find(|line| matches!(line.spacing, Spacing::At(line) if line > page.limit))
        {
            self.error(past.span, format!("this line is past the page's limit of {}", page.limit));
        }
        let is_relative = matches!(first.spacing, Spacing::Plus(_));
        match group.kind {
            GroupKind::ReportFooting if first.starts_page => vec![report.perform("TURN-PAGE-OF")],
            GroupKind::ReportHeading | GroupKind::PageHeading
                if is_relative && page.heading > 1 =>
            {
                vec![self.reach_line(page.heading - 1)]
            }
            GroupKind::PageFooting | GroupKind::ReportFooting if is_relative => {
                vec![self.reach_line(page.footing)]
            }
            kind if is_body(kind) => {
                let is_full = self.page_is_full(group, lines, page);
                vec![when(is_full, vec![report.perform("NEW-PAGE-OF")], span)]
            }
            _ => Vec::new(),
        }
    }

    fn page_is_full(&self, group: &Group, lines: &[Line], page: Page) -> Condition {
        let has_body = holds(&self.report.state("HAS-BODY"));
        let is_footing = matches!(group.kind, GroupKind::ControlFooting(_));
        let last_line = if is_footing { page.footing } else { page.last_detail };
        let steps =
            lines.iter().map(|line| if let Spacing::Plus(step) = line.spacing { step } else { 0 });
        let height = steps.fold(0, u32::saturating_add);
        match lines[0].spacing {
            _ if lines[0].starts_page => has_body,
            Spacing::At(line) => self.line_is(Relation::GreaterOrEqual, line),
            _ => Condition::And(vec![
                has_body,
                self.line_is(Relation::Greater, last_line.saturating_sub(height)),
            ]),
        }
    }

    /// Sets LINE-COUNTER to the line, and writes the blank lines above it.
    pub(super) fn move_down(&self, group: &Group, line: &Line, index: usize) -> Vec<Statement> {
        let (report, span) = (self.report, group.entry.span);
        let has_body = report.state("HAS-BODY");
        let page = report.page.filter(|_| index == 0 && is_body(group.kind));
        let step = |lines| add(&self.line_counter(), report.number(lines));
        let mut statements = vec![match (line.spacing, page) {
            (Spacing::Plus(lines), Some(page)) => {
                let at_top = vec![step(1), self.reach_line(page.first_detail)];
                either(holds(&has_body), vec![step(lines)], at_top, span)
            }
            (Spacing::Plus(lines), None) => step(lines),
            (Spacing::At(line), _) => self.go_to_line(line),
            (Spacing::NextPage, _) => step(1),
        }];
        statements.extend(page.map(|_| set(&has_body, true)));
        statements.push(report.perform("SKIP-LINES-OF"));
        statements
    }

    /// Carries out NEXT GROUP.
    pub(super) fn after_group(&self, group: &Group) -> Vec<Statement> {
        let (report, span) = (self.report, group.entry.span);
        let statements = match (group.entry.next_group, report.page.filter(|_| is_body(group.kind)))
        {
            (Some(Spacing::NextPage), _)
                if group.kind == GroupKind::ReportHeading && report.page.is_some() =>
            {
                vec![report.perform("TURN-PAGE-OF")]
            }
            (None, _) | (Some(Spacing::NextPage), None) => return Vec::new(),
            (Some(Spacing::NextPage), Some(page)) => vec![self.reach_line(page.footing)],
            (Some(Spacing::At(line)), None) => vec![self.reach_line(line)],
            (Some(Spacing::At(line)), Some(page)) => {
                let on_next_page = vec![
                    assign(&report.state("NEXT-GROUP-LINE"), report.number(line)),
                    self.reach_line(page.footing),
                ];
                vec![either(
                    self.line_is(Relation::Less, line),
                    vec![self.go_to_line(line)],
                    on_next_page,
                    span,
                )]
            }
            (Some(Spacing::Plus(step)), page) => {
                let stop = |page: Page| {
                    when(
                        self.line_is(Relation::Greater, page.footing),
                        vec![self.go_to_line(page.footing)],
                        span,
                    )
                };
                [add(&self.line_counter(), report.number(step))]
                    .into_iter()
                    .chain(page.map(stop))
                    .collect()
            }
        };
        match group.kind {
            // Only the highest footing of a break has its say.
            GroupKind::ControlFooting(level) => {
                let is_highest = compare(
                    value(&report.state("BREAK-LEVEL")),
                    Relation::Equal,
                    report.number(level as u32),
                );
                vec![when(is_highest, statements, span)]
            }
            _ => statements,
        }
    }

    /// The paragraphs that write blank lines and change pages.
    pub(super) fn paging(&mut self) {
        let (report, span) = (self.report, self.report.name.span);
        let written = report.state("LINES-WRITTEN");
        let blank = if report.code.is_empty() {
            spaces(span)
        } else {
            Expr::Text(report.code.clone(), span)
        };
        let blank_line = vec![self.write(blank), add(&written, report.number(1))];
        let next = Expr::Binary(value(&written).into(), Operator::Add, report.number(1).into());
        let is_there = compare(next, Relation::GreaterOrEqual, value(&self.line_counter()));
        self.add_paragraph(
            "SKIP-LINES-OF",
            vec![until(is_there, blank_line.clone(), span), add(&written, report.number(1))],
        );
        let Some(page) = report.page else { return };

        let is_full = compare(value(&written), Relation::GreaterOrEqual, report.number(page.limit));
        self.add_paragraph("FILL-PAGE-OF", vec![until(is_full, blank_line, span)]);
        let turn = vec![
            report.perform("FILL-PAGE-OF"),
            add(&report.register("PAGE-COUNTER"), report.number(1)),
            self.go_to_line(0),
            assign(&written, report.number(0)),
            set(&report.state("HAS-BODY"), false),
        ];
        self.add_paragraph("TURN-PAGE-OF", turn);

        let mut new_page: Vec<_> = report.print(GroupKind::PageFooting).into_iter().collect();
        new_page.push(report.perform("TURN-PAGE-OF"));
        new_page.extend(report.print(GroupKind::PageHeading));
        new_page.extend(
            report.groups.iter().filter_map(indicator).map(|indicator| set(&indicator, true)),
        );
        if report.groups.iter().any(|group| matches!(group.entry.next_group, Some(Spacing::At(_))))
        {
            let saved = report.state("NEXT-GROUP-LINE");
            let is_saved = compare(value(&saved), Relation::Greater, report.number(0));
            let resume =
                vec![assign(&self.line_counter(), value(&saved)), assign(&saved, report.number(0))];
            new_page.push(when(is_saved, resume, span));
        }
        self.add_paragraph("NEW-PAGE-OF", new_page);
    }
}
