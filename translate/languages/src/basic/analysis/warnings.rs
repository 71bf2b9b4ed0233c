//! What the interpreter let pass before a run, though it cannot be what the author meant.

use std::collections::{BTreeMap, BTreeSet};

use rekindle_base::diagnostic::Diagnostic;
use rekindle_runtime::basic::tools::check_format;

use super::Checked;
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{
    Datum, Declaration, Expr, Line, Name, Print, PrintItem, Source, Statement, Target, Text, Using,
    Value, Variable,
};

pub(super) fn find(checked: &Checked) -> Vec<Diagnostic> {
    let mut warnings: Vec<_> = checked.lines.iter().filter_map(bad_format).collect();
    warnings.extend(short_strings(checked));
    warnings
}

fn warning(line: &Line, message: &str) -> Diagnostic {
    Diagnostic::warning(line.span, format!("line {}: {message}", line.number))
}

/// The HP looked at a format only when `PRINT USING` came to it.
fn bad_format(line: &Line) -> Option<Diagnostic> {
    let (Statement::Declaration(Declaration::Image(format))
    | Statement::Print(Print { using: Some(Using::Text(Text::Literal(format))), .. })) =
        &line.statement
    else {
        return None;
    };
    let why = check_format(format).err()?;
    Some(warning(line, &format!("bad format: {why}")).help("printing with it is a fault"))
}

/// One warning for each string that has no `DIM`, and is used as if it held more than a character.
fn short_strings(checked: &Checked) -> Vec<Diagnostic> {
    let declared = declared_strings(checked);
    let tested = tested_strings(checked);
    let printed = printed_strings(checked);
    let has_long_data = checked.statements().any(|(_, statement)| match statement {
        Statement::Declaration(Declaration::Data(items)) => {
            items.iter().any(|item| matches!(item, Datum::Text(text) if text.len() > 1))
        }
        _ => false,
    });
    let mut first_uses = BTreeMap::new();
    for line in &checked.lines {
        let mut uses = long_uses(checked, &line.statement);
        let may_read_long = match line.statement {
            Statement::Read(Source::Data, _) => has_long_data,
            Statement::Read(..) | Statement::Linput(..) | Statement::Enter { .. } => true,
            _ => false,
        };
        for target in line.statement.targets() {
            // A reply that is tested for its first letter is meant to be cut.
            if let Target::Text(name, _) = target
                && may_read_long
                && printed.contains(name)
                && !tested.contains(name)
            {
                uses.push((*name, "what is read into it is cut"));
            }
        }
        for (name, result) in uses.into_iter().filter(|(name, _)| !declared.contains(name)) {
            first_uses.entry(name).or_insert((line, result));
        }
    }
    let warn = |(name, (line, result)): (Name, (&Line, &str))| {
        let message = format!("{name}$ has no DIM, so it holds one character, and {result}");
        warning(line, &message).help(format!("give it room, as in DIM {name}$[72]"))
    };
    first_uses.into_iter().map(warn).collect()
}

/// The strings that `statement` needs to be longer than a character, with what goes wrong if not.
fn long_uses(checked: &Checked, statement: &Statement) -> Vec<(Name, &'static str)> {
    const PAST_THE_END: &str = "this position is past its end";
    let is_far = |positions: &[Expr]| {
        positions.iter().any(|position| position.constant().is_some_and(|at| at >= 1.5))
    };
    let mut uses = Vec::new();
    statement.walk(&mut |part| match part {
        Part::Number(Expr::CompareTexts(left, _, right)) => {
            for (one, other) in [(left, right), (right, left)] {
                if let (Some(name), Text::Literal(text)) = (whole_variable(one), &**other)
                    && text.len() > 1
                {
                    uses.push((name, "never equals this text"));
                }
            }
        }
        Part::Number(Expr::Pos(searched, wanted)) => {
            if let (Some(name), Text::Literal(text)) = (whole_variable(searched), &**wanted)
                && text.len() > 1
            {
                uses.push((name, "never holds this text"));
            }
        }
        Part::Text(Text::Variable(name, positions)) if is_far(positions) => {
            uses.push((*name, PAST_THE_END));
        }
        _ => {}
    });
    let stores_long = match statement {
        Statement::Let(_, Value::Text(Text::Literal(text))) => text.len() > 1,
        Statement::Let(_, Value::Text(text)) => {
            whole_variable(text).is_some_and(|name| checked.variables[&Variable::Text(name)] != [1])
        }
        Statement::Convert(Value::Number(_), ..) => true,
        _ => false,
    };
    for target in statement.targets() {
        match target {
            Target::Text(name, positions) if is_far(positions) => uses.push((*name, PAST_THE_END)),
            Target::Text(name, _) if stores_long => uses.push((*name, "this value is cut")),
            _ => {}
        }
    }
    uses
}

fn whole_variable(text: &Text) -> Option<Name> {
    match text {
        Text::Variable(name, positions) if positions.is_empty() => Some(*name),
        Text::Upper(inner) => whole_variable(inner),
        _ => None,
    }
}

fn declared_strings(checked: &Checked) -> BTreeSet<Name> {
    let mut names = BTreeSet::new();
    for (_, statement) in checked.statements() {
        if let Statement::Declaration(Declaration::Dim(all) | Declaration::Com(all)) = statement {
            names.extend(all.iter().filter_map(|(variable, _)| match variable {
                Variable::Text(name) => Some(*name),
                _ => None,
            }));
        }
    }
    names
}

fn tested_strings(checked: &Checked) -> BTreeSet<Name> {
    let mut names = BTreeSet::new();
    for (_, statement) in checked.statements() {
        statement.walk(&mut |part| {
            if let Part::Number(Expr::CompareTexts(left, _, right) | Expr::Pos(left, right)) = part
            {
                names.extend([left, right].into_iter().filter_map(|side| whole_variable(side)));
            }
        });
    }
    names
}

fn printed_strings(checked: &Checked) -> BTreeSet<Name> {
    let mut names = BTreeSet::new();
    for (_, statement) in checked.statements() {
        let Statement::Print(print) = statement else { continue };
        for item in &print.items {
            if let PrintItem::Value(Value::Text(text)) = item {
                names.extend(whole_variable(text));
            }
        }
    }
    names
}
