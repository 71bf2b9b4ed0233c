//! The lines of a report group: their records, and the paragraph that fills and writes them.

use rekindle_base::source::Span;

use super::{Group, GroupKind, ReportEntry, Spacing, Writer};
use crate::ast::{Condition, DataEntry, Expr, Name, Picture, Reference, Statement};
use crate::desugar::build::{
    assign, compute, either, field, group, holds, item, not, paragraph, perform, set, spaces,
    value, when,
};
use crate::desugar::width;

/// One printed line.
pub(super) struct Line<'a> {
    pub spacing: Spacing,
    pub starts_page: bool,
    present_when: Option<&'a Condition>,
    fields: Vec<&'a ReportEntry>,
    pub span: Span,
}

/// The condition under which a group's GROUP INDICATE fields show, if it has any.
pub(super) fn indicator(group: &Group) -> Option<Reference> {
    let has_any = group.entries().iter().any(|entry| entry.is_indicated);
    has_any.then(|| item(&format!("{}-IS-INDICATED", group.title), group.entry.span))
}

impl<'a> Writer<'a> {
    pub(super) fn print_group(&mut self, group: &'a Group) {
        let (report, span) = (self.report, group.entry.span);
        let lines = self.lines_of(group);
        let mut statements = self.before_group(group, &lines);
        for (index, line) in lines.iter().enumerate() {
            let title = match lines.len() {
                1 => format!("{}-LINE", group.title),
                _ => format!("{}-LINE-{}", group.title, index + 1),
            };
            let mut steps = self.move_down(group, line, index);
            let record = item(&title, line.span);
            steps.extend(self.fill_line(group, line, &record));
            steps.push(self.write(value(&record)));
            statements.extend(only_when(
                line.present_when.filter(|_| line.span != span),
                steps,
                span,
            ));
        }
        statements.extend(self.after_group(group));
        statements.extend(indicator(group).map(|indicator| set(&indicator, false)));
        statements = only_when(group.entry.present_when.as_ref(), statements, span);
        if let Some(section) = &group.use_before {
            let suppressed = report.state("IS-SUPPRESSED");
            let unless_suppressed = when(not(holds(&suppressed)), statements, span);
            statements =
                vec![set(&suppressed, false), perform(&section.text, span), unless_suppressed];
        }
        let mut paragraph = paragraph(&group.paragraph("PRINT"), statements, span);
        paragraph.comments =
            group.entries().into_iter().flat_map(|entry| entry.comments.clone()).collect();
        self.paragraphs.push(paragraph);
    }

    fn lines_of(&mut self, group: &'a Group) -> Vec<Line<'a>> {
        let mut lines: Vec<Line> = Vec::new();
        for entry in group.entries() {
            let is_field = entry.column.is_some();
            let continues_line = |spacing| {
                is_field
                    && lines.last().is_some_and(|last| {
                        last.spacing == spacing && matches!(spacing, Spacing::At(_))
                    })
            };
            if let Some(spacing) = entry.line.filter(|&spacing| !continues_line(spacing)) {
                let present_when = entry.present_when.as_ref().filter(|_| !is_field);
                lines.push(Line {
                    spacing,
                    starts_page: entry.starts_page,
                    present_when,
                    fields: Vec::new(),
                    span: entry.span,
                });
            } else if entry.present_when.is_some()
                && !is_field
                && !std::ptr::eq(entry, &group.entry)
            {
                self.error(
                    entry.span,
                    "PRESENT WHEN is supported on a group, a line or a printed item",
                );
            }
            if !entry.sums.is_empty() && !matches!(group.kind, GroupKind::ControlFooting(_)) {
                self.error(entry.span, "SUM can only be used in a control footing");
            }
            match lines.last_mut() {
                Some(line) if is_field => line.fields.push(entry),
                None if is_field => {
                    self.error(entry.span, "an item with a COLUMN must be on a LINE")
                }
                _ => {}
            }
        }
        lines
    }

    /// Declares the line's record, and gives the statements that fill it.
    fn fill_line(&mut self, owner: &Group, line: &Line, record: &Reference) -> Vec<Statement> {
        let (mut fields, mut moves) = (Vec::new(), Vec::new());
        let code = &self.report.code;
        if !code.is_empty() {
            let value = Some(Expr::Text(code.clone(), line.span));
            fields.push(DataEntry { value, ..filler(code.len() as u32, line.span) });
        }
        let mut used = 0_u32;
        for entry in &line.fields {
            let column = match entry.column {
                Some(Spacing::Plus(gap)) => used.saturating_add(gap),
                Some(Spacing::At(column)) => column,
                _ => continue,
            };
            let mut printed = DataEntry { level: 1, span: entry.span, ..entry.field.clone() };
            if let (None, Some(Expr::Text(text, span))) = (&printed.picture, &printed.value) {
                printed.picture = Some(Picture::new(format!("X({})", text.len()), *span));
            }
            if column <= used || printed.picture.is_none() {
                self.error(
                    entry.span,
                    "a printed item needs a picture, and a column after the item before it",
                );
                continue;
            }
            fields.extend((column > used + 1).then(|| filler(column - used - 1, entry.span)));
            used = (column - 1).saturating_add(width(&printed));
            let conditions =
                indicator(owner).filter(|_| entry.is_indicated).map(|indicator| holds(&indicator));
            let condition = conditions
                .into_iter()
                .chain(entry.present_when.clone())
                .reduce(|a, b| Condition::And(vec![a, b]));
            let source = self.counters.of_entry(entry).map(value).or_else(|| self.source(entry));
            let Some(source) = source.or_else(|| printed.value.take_if(|_| condition.is_some()))
            else {
                fields.push(printed);
                continue;
            };
            let place = |title: &str| Reference {
                qualifiers: vec![record.name.clone()],
                ..item(title, entry.span)
            };
            let target = place(&field_name(entry, &source, column));
            printed.name = Some(target.name.clone());
            let is_arithmetic = matches!(source, Expr::Binary(..) | Expr::Negate(..));
            let fill =
                if is_arithmetic { compute(&target, source) } else { assign(&target, source) };
            if let Some(condition) = condition {
                // A group around the field can be blanked even where the field is numeric.
                let area = place(&format!("{}-AREA", target.name.text));
                moves.push(either(
                    condition,
                    vec![fill],
                    vec![assign(&area, spaces(entry.span))],
                    entry.span,
                ));
                printed = group(&area.name.text, vec![printed], entry.span);
            } else {
                moves.push(fill);
            }
            fields.push(printed);
        }
        fields.extend(fields.is_empty().then(|| filler(1, line.span)));
        self.lines.push(group(&record.name.text, fields, line.span));
        moves
    }

    /// Within a report, the two counters need no qualifier.
    fn source(&self, entry: &ReportEntry) -> Option<Expr> {
        let mut source = entry.source.clone()?;
        if let Expr::Reference(Reference { name, qualifiers, .. }) = &mut source
            && qualifiers.is_empty()
            && matches!(&*name.text, "LINE-COUNTER" | "PAGE-COUNTER")
        {
            qualifiers.push(Name { span: name.span, ..self.report.name.clone() });
        }
        Some(source)
    }
}

fn field_name(entry: &ReportEntry, source: &Expr, column: u32) -> String {
    let name = match (&entry.name, source) {
        (Some(name), _) | (None, Expr::Reference(Reference { name, .. })) => &name.text,
        _ => "FIELD",
    };
    format!("{name}-AT-{column}")
}

fn filler(width: u32, span: Span) -> DataEntry {
    DataEntry { value: Some(spaces(span)), ..field("", &format!("X({width})"), span) }
}

fn only_when(
    condition: Option<&Condition>,
    statements: Vec<Statement>,
    span: Span,
) -> Vec<Statement> {
    match condition {
        Some(condition) => vec![when(condition.clone(), statements, span)],
        None => statements,
    }
}
