//! Short ways to write the nodes of generated COBOL.

use rekindle_base::source::Span;

use crate::ast::{
    Arithmetic, Combine, Comparison, Condition, ConditionName, DataEntry, Expr, Figurative,
    Handlers, Name, Number, Paragraph, Perform, PerformBody, Picture, ProcedureName, Program,
    Reference, Relation, Repeat, Rounding, Section, Sign, Statement, StatementKind, Target,
    ValueRange,
};

pub(super) fn name(text: &str, span: Span) -> Name {
    Name { text: text.to_owned(), span }
}

pub(super) fn item(text: &str, span: Span) -> Reference {
    Reference { name: name(text, span), span, ..Reference::default() }
}

pub(super) fn value(item: &Reference) -> Expr {
    Expr::Reference(item.clone())
}

pub(crate) fn number(value: impl Into<i64>, span: Span) -> Expr {
    let value = value.into();
    let sign = (value < 0).then_some(Sign::Minus);
    Expr::Number(Number { sign, digits: value.unsigned_abs().to_string(), scale: 0, span })
}

pub(super) fn text(text: &str, span: Span) -> Expr {
    Expr::Text(text.into(), span)
}

pub(super) fn spaces(span: Span) -> Expr {
    Expr::Figurative(Figurative::Space, span)
}

pub(super) fn compare(left: Expr, relation: Relation, right: Expr) -> Condition {
    Condition::Compare(Comparison { left, relation, right }.into())
}

/// A test of a condition-name.
pub(super) fn holds(condition: &Reference) -> Condition {
    Condition::Bare { operand: value(condition), implied: None }
}

pub(super) fn not(condition: Condition) -> Condition {
    Condition::Not(condition.into())
}

pub(super) fn set(condition: &Reference, value: bool) -> Statement {
    let kind = StatementKind::SetCondition { names: vec![condition.clone()], value };
    Statement { kind, span: condition.span }
}

pub(super) fn assign(target: &Reference, source: Expr) -> Statement {
    Statement {
        kind: StatementKind::Move { source, targets: vec![target.clone()] },
        span: target.span,
    }
}

pub(super) fn add(target: &Reference, value: Expr) -> Statement {
    arithmetic(Combine::Add, target, value)
}

pub(super) fn compute(target: &Reference, value: Expr) -> Statement {
    arithmetic(Combine::Assign, target, value)
}

fn arithmetic(combine: Combine, target: &Reference, value: Expr) -> Statement {
    let targets = vec![Target { item: target.clone(), rounding: Rounding::Truncation }];
    let size_error = Handlers::default();
    let statement = Arithmetic { value, combine, targets, remainder: None, size_error };
    Statement { kind: StatementKind::Arithmetic(statement.into()), span: target.span }
}

pub(super) fn when(condition: Condition, then: Vec<Statement>, span: Span) -> Statement {
    either(condition, then, Vec::new(), span)
}

pub(super) fn either(
    condition: Condition,
    then: Vec<Statement>,
    otherwise: Vec<Statement>,
    span: Span,
) -> Statement {
    Statement { kind: StatementKind::If { condition, then, otherwise }, span }
}

pub(crate) fn perform(procedure: &str, span: Span) -> Statement {
    let first = ProcedureName { name: name(procedure, span), section: None };
    repeated(PerformBody::Range { first, last: None }, Repeat::Once, span)
}

pub(super) fn until(condition: Condition, body: Vec<Statement>, span: Span) -> Statement {
    repeated(PerformBody::Inline(body), Repeat::Until { condition, test_after: false }, span)
}

pub(super) fn repeated(body: PerformBody, repeat: Repeat, span: Span) -> Statement {
    Statement { kind: StatementKind::Perform(Perform { body, repeat }.into()), span }
}

pub(super) fn paragraph(title: &str, statements: Vec<Statement>, span: Span) -> Paragraph {
    Paragraph { name: Some(name(title, span)), comments: Vec::new(), sentences: vec![statements] }
}

/// Adds a section that is only ever performed, after the other declaratives.
pub(super) fn add_declarative(program: &mut Program, title: Name, paragraphs: Vec<Paragraph>) {
    let sections = &mut program.procedure.sections;
    let end = sections.iter().take_while(|section| section.is_declarative).count();
    sections.insert(
        end,
        Section { name: Some(title), is_declarative: true, paragraphs, ..Section::default() },
    );
}

/// An elementary item. An empty `title` makes a filler.
pub(crate) fn field(title: &str, picture: &str, span: Span) -> DataEntry {
    let picture = Some(Picture::new(picture, span));
    DataEntry { picture, ..group(title, Vec::new(), span) }
}

pub(super) fn group(title: &str, mut children: Vec<DataEntry>, span: Span) -> DataEntry {
    children.iter_mut().for_each(deepen);
    let name = (!title.is_empty()).then(|| name(title, span));
    DataEntry { level: 1, name, children, span, ..DataEntry::default() }
}

fn deepen(entry: &mut DataEntry) {
    entry.level = (entry.level + 1).min(49);
    entry.children.iter_mut().for_each(deepen);
}

/// An item that is off at first, with the condition-name `condition`.
pub(super) fn flag(condition: &Reference) -> DataEntry {
    let span = condition.span;
    let mut flag = field(&format!("{}-FLAG", condition.name.text), "X", span);
    flag.value = Some(text("N", span));
    flag.conditions.push(ConditionName {
        name: condition.name.clone(),
        values: vec![ValueRange { first: text("Y", span), last: None }],
        when_false: flag.value.clone(),
        comments: Vec::new(),
    });
    flag
}
