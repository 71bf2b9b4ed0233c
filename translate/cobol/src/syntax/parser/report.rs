//! The report section. Its statements become PERFORMs of the paragraphs that `lower` writes.

use super::data::Levels;
use super::{Parsed, Parser};
use crate::ast::{Name, Reference, Statement, StatementKind};
use crate::desugar::{Group, GroupKind, Page, Report, ReportEntry, Spacing, Sum, perform};
use crate::syntax::token::{Kind, Token};
use crate::text::keywords::Reserved;

/// The most that a line or column number, and the controls of one report, can be.
const MOST_POSITION: u32 = 9999;
const MOST_CONTROLS: usize = 100;

impl Parser<'_> {
    pub(super) fn report_descriptions(&mut self) {
        while !self.at_section() {
            let mut report = Report::default();
            if self.report_description(&mut report).is_err() {
                self.skip_entry();
            }
            report.comments = self.comments_so_far();
            let mut levels = Levels::new(|entry: &mut ReportEntry| &mut entry.children);
            while !self.at_section() && !self.is("RD") {
                let mut entry = ReportEntry { span: self.span(), ..ReportEntry::default() };
                match self.report_entry(&report, &mut entry) {
                    Ok(level) => levels.push(level, entry),
                    Err(_) => self.skip_entry(),
                }
            }
            for (index, entry) in levels.finish().into_iter().enumerate() {
                match entry.kind {
                    Some(kind) => report.groups.push(Group::new(&report.name, index, kind, entry)),
                    None => drop(self.error(entry.span, "a report group needs a TYPE clause")),
                }
            }
            self.scope.reports.extend((!report.name.text.is_empty()).then_some(report));
        }
    }

    fn report_description(&mut self, report: &mut Report) -> Parsed<()> {
        self.expect("RD")?;
        let name = self.declare()?;
        let Some((_, file)) =
            self.scope.report_files.iter().find(|(known, _)| known.text == name.text)
        else {
            return Err(self.error(name.span, format!("no FD has `REPORT IS {}`", name.text)));
        };
        (report.file, report.name) = (file.clone(), name);
        while !self.is(".") && !self.at_next_entry() {
            if self.eat("CODE") {
                self.eat("IS");
                report.code = self.text_literal()?;
            } else if self.eat_any(&["CONTROL", "CONTROLS"]) {
                self.skip(&["IS", "ARE", "FINAL"]);
                while self.at_name() && report.controls.len() < MOST_CONTROLS {
                    report.controls.push(self.qualified_name()?);
                }
            } else if self.eat("PAGE") {
                report.page = Some(self.page()?);
            } else if !self.eat_after("IS", "GLOBAL") {
                return Err(self.expected("CODE, CONTROL or PAGE"));
            }
        }
        self.period()
    }

    fn report_position(&mut self) -> Parsed<u32> {
        let (span, position) = (self.span(), self.integer()?);
        if position > MOST_POSITION {
            return Err(
                self.error(span, format!("a line or column cannot be over {MOST_POSITION}"))
            );
        }
        Ok(position)
    }

    fn page(&mut self) -> Parsed<Page> {
        let start = self.span();
        self.skip(&["LIMIT", "LIMITS", "IS", "ARE"]);
        let limit = self.report_position()?;
        self.eat_any(&["LINE", "LINES"]);
        if matches!(self.ahead(1).text, "COLUMNS" | "COLS") {
            self.at += 2;
        }
        let mut lines = [None; 4];
        while let Some(index) =
            self.choose(&[("HEADING", 0), ("FIRST", 1), ("LAST", 2), ("FOOTING", 3)])
        {
            self.skip(&["DETAIL", "DE", "IS"]);
            lines[index] = Some(self.report_position()?);
        }
        let heading = lines[0].unwrap_or(1);
        let first_detail = lines[1].unwrap_or(heading);
        let last_detail = lines[2].or(lines[3]).unwrap_or(limit);
        let footing = lines[3].unwrap_or(last_detail);
        if ![1, heading, first_detail, last_detail, footing, limit].is_sorted() {
            let message =
                "HEADING, FIRST DETAIL, LAST DETAIL, FOOTING and the limit must not decrease";
            return Err(self.error(self.since(start), message));
        }
        Ok(Page { limit, heading, first_detail, last_detail, footing })
    }

    /// Gives the entry's level.
    fn report_entry(&mut self, report: &Report, entry: &mut ReportEntry) -> Parsed<u8> {
        let level = self.level()?;
        let token = self.token();
        let is_name = token.kind == Kind::Word && token.keyword.reserved == Reserved::No;
        entry.name = self.parse_if(is_name, Self::declare)?;
        self.eat("FILLER");
        while !self.is(".") && !self.at_next_entry() {
            self.report_clause(report, entry)?;
        }
        self.period()?;
        (entry.span, entry.comments) = (self.since(entry.span), self.comments_so_far());
        Ok(level)
    }

    fn report_clause(&mut self, report: &Report, entry: &mut ReportEntry) -> Parsed<()> {
        if self.eat("TYPE") {
            self.eat("IS");
            entry.kind = Some(self.group_kind(report)?);
        } else if self.eat("LINE") {
            self.skip(&["NUMBER", "IS"]);
            let starts_page = self.next_page();
            entry.line = Some(if starts_page { Spacing::Plus(1) } else { self.spacing()? });
            entry.starts_page = starts_page || self.next_page();
        } else if self.eat_phrase(&["NEXT", "GROUP"]) {
            self.eat("IS");
            entry.next_group =
                Some(if self.next_page() { Spacing::NextPage } else { self.spacing()? });
        } else if self.eat_any(&["COLUMN", "COL"]) {
            self.skip(&["NUMBER", "IS"]);
            entry.column = Some(self.spacing()?);
        } else if self.eat("SOURCE") {
            self.eat("IS");
            entry.source = Some(self.expression()?);
        } else if self.eat("SUM") {
            self.eat("OF");
            let operands = self.references()?;
            entry
                .sums
                .push(Sum { operands, upon: self.after("UPON", Self::names)?.unwrap_or_default() });
        } else if self.eat("RESET") {
            self.eat("ON");
            entry.reset = Some(self.control_level(report)?);
        } else if self.eat("GROUP") {
            self.eat("INDICATE");
            entry.is_indicated = true;
        } else if self.eat_phrase(&["PRESENT", "WHEN"]) {
            entry.present_when = Some(self.condition()?);
        } else if self.is_any(&["OCCURS", "REDEFINES"]) {
            return Err(self.unsupported(self.span(), &format!("{} in a report", self.word())));
        } else {
            self.data_clause(&mut entry.field)?;
            self.require_known_width(entry.field.picture.as_ref())?;
        }
        Ok(())
    }

    fn next_page(&mut self) -> bool {
        self.eat_phrase(&["NEXT", "PAGE"]) || self.eat_phrase(&["ON", "NEXT", "PAGE"])
    }

    fn spacing(&mut self) -> Parsed<Spacing> {
        let spacing = if self.eat_any(&["PLUS", "+"]) { Spacing::Plus } else { Spacing::At };
        self.report_position().map(spacing)
    }

    fn group_kind(&mut self, report: &Report) -> Parsed<GroupKind> {
        let kind = match (self.word(), self.ahead(1).text) {
            ("REPORT", "HEADING") | ("RH", _) => GroupKind::ReportHeading,
            ("PAGE", "HEADING") | ("PH", _) => GroupKind::PageHeading,
            ("CONTROL", "HEADING") | ("CH", _) => GroupKind::ControlHeading(0),
            ("DETAIL" | "DE", _) => GroupKind::Detail,
            ("CONTROL", "FOOTING") | ("CF", _) => GroupKind::ControlFooting(0),
            ("PAGE", "FOOTING") | ("PF", _) => GroupKind::PageFooting,
            ("REPORT", "FOOTING") | ("RF", _) => GroupKind::ReportFooting,
            _ => return Err(self.expected("a type of report group")),
        };
        self.at += 1 + usize::from(self.is_any(&["REPORT", "PAGE", "CONTROL"]));
        Ok(match kind {
            GroupKind::ControlHeading(_) => GroupKind::ControlHeading(self.control_level(report)?),
            GroupKind::ControlFooting(_) => GroupKind::ControlFooting(self.control_level(report)?),
            kind => kind,
        })
    }

    /// 0 for FINAL, then from 1 for the report's controls, the major one first.
    fn control_level(&mut self, report: &Report) -> Parsed<usize> {
        self.eat_any(&["ON", "FOR"]);
        if self.eat("FINAL") || !self.at_name() {
            return Ok(0);
        }
        let item = self.qualified_name()?;
        let is_same = |control: &Reference| {
            let mut qualifiers = control.qualifiers.iter().zip(&item.qualifiers);
            control.name.text == item.name.text && qualifiers.all(|(a, b)| a.text == b.text)
        };
        let level = report.controls.iter().position(is_same).map(|index| index + 1);
        level.ok_or_else(|| {
            self.error(item.span, format!("`{}` is not a control of this report", item.name.text))
        })
    }

    fn report_named(&mut self, name: &Name) -> Parsed<&Report> {
        match self.scope.reports.iter().position(|report| report.name.text == name.text) {
            Some(index) => Ok(&self.scope.reports[index]),
            None => {
                Err(self
                    .error(name.span, format!("`{}` is not a report of this program", name.text)))
            }
        }
    }

    /// The indexes of a report and of its group that `name` stands for.
    fn report_group(&mut self, name: &Reference) -> Parsed<(usize, usize)> {
        let reports = self.scope.reports.iter().enumerate();
        let reports = reports
            .filter(|(_, report)| name.qualifiers.iter().all(|of| of.text == report.name.text));
        let groups = reports.flat_map(|(index, report)| {
            let groups = report.groups.iter().enumerate();
            groups
                .filter(|(_, group)| group.is_called(&name.name))
                .map(move |(group, _)| (index, group))
        });
        match groups.take(2).collect::<Vec<_>>()[..] {
            [found] => Ok(found),
            [] => Err(self.error(name.span, format!("`{}` is not a report group", name.name.text))),
            _ => Err(self.error(
                name.span,
                format!("several report groups are called `{}`", name.name.text),
            )),
        }
    }

    pub(super) fn use_before_reporting(&mut self, section: Name) -> Parsed<()> {
        let name = self.qualified_name()?;
        let (report, group) = self.report_group(&name)?;
        self.scope.reports[report].groups[group].use_before = Some(section);
        self.scope.reporting_on = Some(report);
        Ok(())
    }

    pub(super) fn generate(&mut self) -> Parsed<StatementKind> {
        let name = self.qualified_name()?;
        let summary =
            self.scope.reports.iter_mut().find(|report| report.name.text == name.name.text);
        if let Some(report) = summary {
            report.is_summarised = true;
            return Ok(perform(&report.paragraph("GENERATE"), name.span).kind);
        }
        let (report, group) = self.report_group(&name)?;
        let group = &self.scope.reports[report].groups[group];
        if group.kind != GroupKind::Detail {
            return Err(self.error(name.span, "only a report or a DETAIL group can be generated"));
        }
        Ok(perform(&group.paragraph("GENERATE"), name.span).kind)
    }

    pub(super) fn initiate_or_terminate(
        &mut self,
        verb: &Token,
        list: &mut Vec<Statement>,
    ) -> Parsed<StatementKind> {
        loop {
            let name = self.name()?;
            let statement = perform(&self.report_named(&name)?.paragraph(verb.text), name.span);
            if !self.at_name() {
                return Ok(statement.kind);
            }
            list.push(statement);
        }
    }

    pub(super) fn suppress(&mut self) -> Parsed<StatementKind> {
        let span = self.previous().span;
        self.eat("PRINTING");
        match self.scope.reporting_on {
            Some(report) => Ok(self.scope.reports[report].suppress(span).kind),
            None => Err(self.error(span, "SUPPRESS must be in a USE BEFORE REPORTING section")),
        }
    }
}
