//! Report Writer. A report becomes a record with its counters, a record for each line that it
//! prints, and a section with paragraphs for INITIATE, GENERATE and TERMINATE.

mod controls;
mod lines;
mod paging;
mod sums;

use rekindle_base::diagnostic::Problem;
use rekindle_base::job::Job;
use rekindle_base::source::Span;

use super::build::{
    self, add_declarative, assign, field, flag, group, item, number, paragraph, set,
};
use super::width;
use crate::ast::{
    Condition, DataEntry, Expr, Name, Organization, Paragraph, Program, Reference, Statement,
};

const COUNTER_PICTURE: &str = "9(10)";

#[derive(Default)]
pub(crate) struct Report {
    pub name: Name,
    pub file: Name,
    /// What starts each of its lines in the file.
    pub code: Vec<u8>,
    /// The major one first. Their levels count from 1, and FINAL is level 0.
    pub controls: Vec<Reference>,
    pub page: Option<Page>,
    pub groups: Vec<Group>,
    /// Some GENERATE names the report itself.
    pub is_summarised: bool,
    pub comments: Vec<String>,
}

#[derive(Clone, Copy)]
pub(crate) struct Page {
    pub limit: u32,
    pub heading: u32,
    pub first_detail: u32,
    pub last_detail: u32,
    pub footing: u32,
}

pub(crate) struct Group {
    /// A name that no other group of the program has.
    title: String,
    pub kind: GroupKind,
    entry: ReportEntry,
    /// The section with its USE BEFORE REPORTING.
    pub use_before: Option<Name>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GroupKind {
    ReportHeading,
    PageHeading,
    ControlHeading(usize),
    Detail,
    ControlFooting(usize),
    PageFooting,
    ReportFooting,
}

#[derive(Default)]
pub(crate) struct ReportEntry {
    pub name: Option<Name>,
    pub kind: Option<GroupKind>,
    pub line: Option<Spacing>,
    /// LINE ... ON NEXT PAGE.
    pub starts_page: bool,
    pub next_group: Option<Spacing>,
    pub column: Option<Spacing>,
    /// Its picture, value and other clauses of an ordinary item.
    pub field: DataEntry,
    pub source: Option<Expr>,
    pub sums: Vec<Sum>,
    /// The level of the control that RESET names.
    pub reset: Option<usize>,
    pub is_indicated: bool,
    pub present_when: Option<Condition>,
    pub children: Vec<ReportEntry>,
    pub comments: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spacing {
    At(u32),
    Plus(u32),
    NextPage,
}

pub(crate) struct Sum {
    pub operands: Vec<Reference>,
    pub upon: Vec<Name>,
}

impl Report {
    pub(crate) fn paragraph(&self, action: &str) -> String {
        format!("{action}-{}", self.name.text)
    }

    pub(crate) fn suppress(&self, span: Span) -> Statement {
        Statement { span, ..set(&self.state("IS-SUPPRESSED"), true) }
    }

    /// An item of the writer's own. The report's name keeps it apart from the program's items.
    fn state(&self, what: &str) -> Reference {
        item(&format!("{}-{what}", self.name.text), self.name.span)
    }

    fn register(&self, register: &str) -> Reference {
        Reference { qualifiers: vec![self.name.clone()], ..item(register, self.name.span) }
    }

    fn perform(&self, action: &str) -> Statement {
        build::perform(&self.paragraph(action), self.name.span)
    }

    fn number(&self, value: u32) -> Expr {
        number(value, self.name.span)
    }

    fn group(&self, kind: GroupKind) -> Option<&Group> {
        self.groups.iter().find(|group| group.kind == kind)
    }

    /// The statement that prints the group of this kind, if there is one.
    fn print(&self, kind: GroupKind) -> Option<Statement> {
        self.group(kind).map(|group| build::perform(&group.paragraph("PRINT"), group.entry.span))
    }
}

impl Group {
    pub(crate) fn new(report: &Name, index: usize, kind: GroupKind, entry: ReportEntry) -> Self {
        let title = match (&entry.name, kind) {
            (Some(name), _) => name.text.clone(),
            (None, GroupKind::ReportHeading) => "HEADING".to_owned(),
            (None, GroupKind::PageHeading) => "PAGE-HEADING".to_owned(),
            (None, GroupKind::ControlHeading(level)) => format!("CONTROL-HEADING-{level}"),
            (None, GroupKind::Detail) => format!("DETAIL-{index}"),
            (None, GroupKind::ControlFooting(level)) => format!("CONTROL-FOOTING-{level}"),
            (None, GroupKind::PageFooting) => "PAGE-FOOTING".to_owned(),
            (None, GroupKind::ReportFooting) => "FOOTING".to_owned(),
        };
        Self { title: format!("{}-{title}", report.text), kind, entry, use_before: None }
    }

    pub(crate) fn paragraph(&self, action: &str) -> String {
        format!("{action}-{}", self.title)
    }

    pub(crate) fn is_called(&self, name: &Name) -> bool {
        self.entry.name.as_ref().is_some_and(|own| own.text == name.text)
    }

    /// Its entries, in the order written.
    fn entries(&self) -> Vec<&ReportEntry> {
        let (mut entries, mut waiting) = (Vec::new(), vec![&self.entry]);
        while let Some(entry) = waiting.pop() {
            entries.push(entry);
            waiting.extend(entry.children.iter().rev());
        }
        entries
    }
}

/// Writes the COBOL for one report.
struct Writer<'a> {
    job: &'a mut Job,
    report: &'a Report,
    /// The file's record.
    record: Reference,
    counters: sums::Counters<'a>,
    lines: Vec<DataEntry>,
    paragraphs: Vec<Paragraph>,
}

pub(crate) fn reports(job: &mut Job, program: &mut Program, reports: &[Report]) {
    for report in reports {
        let span = report.name.span;
        let record = item(&format!("{}-REPORT-LINE", report.file.text), span);
        let counters = sums::Counters::of(report, program.environment.decimal_comma);
        let mut writer =
            Writer { job, report, record, counters, lines: Vec::new(), paragraphs: Vec::new() };
        let controls = writer.saved_controls(&program.data);
        writer.initiate();
        writer.generate_and_terminate();
        report.groups.iter().for_each(|group| writer.print_group(group));
        writer.paging();

        let widest = writer.lines.iter().map(width).max().unwrap_or(1);
        writer.add_record(program, widest);
        let mut state = vec![
            field("LINE-COUNTER", COUNTER_PICTURE, span),
            field("PAGE-COUNTER", COUNTER_PICTURE, span),
        ];
        let numbers =
            ["LINES-WRITTEN", "NEXT-GROUP-LINE", "BREAK-LEVEL"].map(|what| report.state(what));
        state.extend(numbers.iter().map(|number| field(&number.name.text, COUNTER_PICTURE, span)));
        state.extend(
            ["HAS-STARTED", "HAS-BODY", "IS-SUPPRESSED"].map(|what| flag(&report.state(what))),
        );
        state.extend(
            report.groups.iter().filter_map(lines::indicator).map(|indicator| flag(&indicator)),
        );
        state.extend(writer.counters.declarations());
        let state = DataEntry {
            comments: report.comments.clone(),
            ..group(&report.name.text, state, span)
        };
        program
            .data
            .working_storage
            .extend([state].into_iter().chain(controls).chain(writer.lines));
        add_declarative(program, report.state("WRITER").name, writer.paragraphs);
    }
}

impl Writer<'_> {
    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.job.report(Problem::Declaration.error(span, message));
    }

    fn add_paragraph(&mut self, action: &str, statements: Vec<Statement>) {
        let report = self.report;
        self.paragraphs.push(paragraph(&report.paragraph(action), statements, report.name.span));
    }

    fn initiate(&mut self) {
        let report = self.report;
        let mut statements = vec![
            assign(&report.register("LINE-COUNTER"), report.number(0)),
            assign(&report.register("PAGE-COUNTER"), report.number(1)),
            assign(&report.state("LINES-WRITTEN"), report.number(0)),
            assign(&report.state("NEXT-GROUP-LINE"), report.number(0)),
            set(&report.state("HAS-STARTED"), false),
            set(&report.state("HAS-BODY"), false),
        ];
        statements.extend(self.counters.resets(None));
        self.add_paragraph("INITIATE", statements);
    }

    /// Makes the report's file one of lines, with a record wide enough for all its reports.
    fn add_record(&self, program: &mut Program, widest: u32) {
        let mut selected = program.environment.files.iter_mut();
        if let Some(file) = selected.find(|file| file.name.text == self.report.file.text) {
            file.organization = Some(Organization::LineSequential);
        }
        let files = &mut program.data.files;
        let Some(file) = files.iter_mut().find(|file| file.name.text == self.report.file.text)
        else {
            return;
        };
        let title = &self.record.name.text;
        let is_ours =
            |record: &DataEntry| record.name.as_ref().is_some_and(|name| name.text == *title);
        let so_far = file
            .records
            .extract_if(.., |record| is_ours(record))
            .map(|record| width(&record))
            .max();
        let stated = file.record_size.as_ref().and_then(|size| size.most);
        let width = stated.unwrap_or(widest.max(so_far.unwrap_or(1)));
        file.records.push(field(title, &format!("X({width})"), self.record.span));
    }
}
