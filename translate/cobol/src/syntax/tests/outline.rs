//! Trees as short text, for tests to compare.

use crate::ast::{
    Condition, Expr, Handlers, Object, PerformBody, Program, Reference, Repeat, Statement,
    StatementKind,
};

fn joined<T>(items: impl IntoIterator<Item = T>, gap: &str, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(gap)
}

pub(super) fn procedure(program: &Program) -> String {
    let paragraphs = program.procedure.sections.iter().flat_map(|section| &section.paragraphs);
    joined(paragraphs, " ", |paragraph| {
        let name = paragraph.name.as_ref().map_or(String::new(), |name| format!("{}: ", name.text));
        name + &joined(&paragraph.sentences, " ", |sentence| list(sentence) + ".")
    })
}

fn reference(item: &Reference) -> String {
    let mut text =
        joined([&item.name].into_iter().chain(&item.qualifiers), "/", |name| name.text.clone());
    if !item.subscripts.is_empty() {
        text += &format!("[{}]", joined(&item.subscripts, ", ", expr));
    }
    if let Some(part) = &item.refmod {
        text += &format!("[{}:{}]", expr(&part.start), joined(&part.length, "", expr));
    }
    text
}

pub(super) fn expr(operand: &Expr) -> String {
    match operand {
        Expr::Reference(item) => reference(item),
        Expr::Number(number) => {
            let (whole, fraction) =
                number.digits.split_at(number.digits.len() - number.scale as usize);
            let sign = number.sign.map_or("", |sign| ["+", "-"][sign as usize]);
            format!("{sign}{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." })
        }
        Expr::Text(text, _) => format!("<{}>", text.escape_ascii()),
        Expr::All(text, _) => format!("all <{}>", text.escape_ascii()),
        Expr::Figurative(figurative, _) => format!("{figurative:?}"),
        Expr::Function(call) => {
            format!("{}({})", call.name.text, joined(&call.arguments, ", ", expr))
        }
        Expr::LengthOf(operand, _) => format!("length {}", expr(operand)),
        Expr::Negate(operand, _) => format!("(-{})", expr(operand)),
        Expr::Binary(left, operator, right) => {
            format!(
                "({} {} {})",
                expr(left),
                ["+", "-", "*", "/", "**"][*operator as usize],
                expr(right)
            )
        }
        other => variant(other),
    }
}

fn variant(node: &impl std::fmt::Debug) -> String {
    format!("{node:?}").chars().take_while(char::is_ascii_alphabetic).collect()
}

fn condition(test: &Condition) -> String {
    let relation = |relation| ["=", "<>", "<", "<=", ">", ">="][relation as usize];
    match test {
        Condition::Compare(test) => {
            format!("{} {} {}", expr(&test.left), relation(test.relation), expr(&test.right))
        }
        Condition::Class(operand, class) => format!("{} is {}", expr(operand), variant(class)),
        Condition::Bare { operand, implied: None } => expr(operand),
        Condition::Bare { operand, implied: Some(implied) } => {
            format!("[{} {}] {}", expr(&implied.0), relation(implied.1), expr(operand))
        }
        Condition::Not(inner) => format!("not {}", condition(inner)),
        Condition::And(parts) => format!("({})", joined(parts, " and ", condition)),
        Condition::Or(parts) => format!("({})", joined(parts, " or ", condition)),
    }
}

fn list(statements: &[Statement]) -> String {
    joined(statements, "; ", |statement| self::statement(&statement.kind))
}

fn block(word: &str, statements: &[Statement]) -> String {
    if statements.is_empty() { String::new() } else { format!(" {word}{{{}}}", list(statements)) }
}

fn handlers(phrases: &Handlers) -> String {
    block("on ", &phrases.on) + &block("not ", &phrases.not_on)
}

fn object(object: &Object) -> String {
    match object {
        Object::Condition(test) => condition(test),
        Object::Range { range, is_negated } => {
            let ends = [&range.first].into_iter().chain(&range.last);
            format!("{}{}", if *is_negated { "not " } else { "" }, joined(ends, "..", expr))
        }
        other => format!("{other:?}"),
    }
}

fn statement(statement: &StatementKind) -> String {
    use StatementKind as Kind;
    match statement {
        Kind::Comment(lines) => format!("//{}", lines.join("|")),
        Kind::Move { source, targets } => {
            format!("{} := {}", joined(targets, " ", reference), expr(source))
        }
        Kind::Arithmetic(sum) => {
            let targets = sum.targets.iter().map(|target| &target.item).chain(&sum.remainder);
            let operator = ["=", "+=", "-=", "*=", "/="][sum.combine as usize];
            format!(
                "{} {operator} {}{}",
                joined(targets, " ", reference),
                expr(&sum.value),
                handlers(&sum.size_error)
            )
        }
        Kind::If { condition: test, then, otherwise } => {
            format!("if {}{}{}", condition(test), block("", then), block("else ", otherwise))
        }
        Kind::Evaluate(evaluate) => {
            let branches = joined(&evaluate.branches, "", |branch| {
                let whens =
                    joined(&branch.whens, " | ", |objects| joined(objects, " also ", object));
                format!(" when {whens}{}", block("", &branch.body))
            });
            format!(
                "evaluate {}{branches}{}",
                joined(&evaluate.subjects, " ", variant),
                block("other ", &evaluate.other)
            )
        }
        Kind::Perform(perform) => {
            let repeat = match &perform.repeat {
                Repeat::Once => String::new(),
                Repeat::Until { condition: test, .. } => format!(" until {}", condition(test)),
                other => format!(" {}", variant(other)),
            };
            match &perform.body {
                PerformBody::Inline(body) => format!("perform{repeat}{}", block("", body)),
                PerformBody::Range { first, last } => {
                    format!(
                        "perform {}{repeat}",
                        joined([first].into_iter().chain(last), "..", |end| end.name.text.clone())
                    )
                }
            }
        }
        Kind::GoTo(Some(target)) => format!("go {}", target.name.text),
        Kind::SetCondition { names, value } => {
            format!("{} := {value}", joined(names, " ", reference))
        }
        Kind::Display(display) => {
            format!("show {}{}", joined(&display.items, " ", expr), handlers(&display.exception))
        }
        Kind::Call(call) => format!("call {}{}", expr(&call.program), handlers(&call.exception)),
        Kind::Read(read) => format!("read {}{}", read.file.text, handlers(&read.at_end)),
        Kind::Write(write) => {
            format!("write {}{}", joined(&write.from, "", expr), handlers(&write.end_of_page))
        }
        Kind::Inspect(inspect) => {
            format!(
                "inspect {}",
                joined(&inspect.tallying, " ", |tally| format!(
                    "{}:{}",
                    reference(&tally.counter),
                    variant(&tally.pattern)
                ))
            )
        }
        other => variant(other),
    }
}
