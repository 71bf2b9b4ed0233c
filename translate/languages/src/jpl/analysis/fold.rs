//! Builds tests and numbers, leaving out what Rust's lints would call pointless.

use std::cmp::Ordering;

use super::ir::{Number, Test, Text};

fn holds(operator: &str, order: Ordering) -> Test {
    Test::Constant(match operator {
        "<" => order.is_lt(),
        ">" => order.is_gt(),
        "<=" => order.is_le(),
        ">=" => order.is_ge(),
        "!=" => order.is_ne(),
        _ => order.is_eq(),
    })
}

/// Whether leaving a number out can hide no fault and no `@abort`.
fn is_inert(number: &Number) -> bool {
    match number {
        Number::Constant(_) | Number::Exit => true,
        Number::Of(text) => text.local().is_some(),
        Number::Negative(inner) => is_inert(inner),
        Number::Arithmetic("+" | "-" | "*", left, right) => is_inert(left) && is_inert(right),
        _ => false,
    }
}

pub(super) fn numbers(operator: &'static str, left: Number, right: Number) -> Test {
    match (&left, &right) {
        (Number::Constant(left), Number::Constant(right)) => holds(operator, left.total_cmp(right)),
        _ if left == right && is_inert(&left) => holds(operator, Ordering::Equal),
        _ => Test::Numbers(operator, left, right),
    }
}

pub(super) fn texts(operator: &'static str, left: Text, right: Text) -> Test {
    match (&left, &right) {
        (Text::Constant(left), Text::Constant(right)) => holds(operator, left.cmp(right)),
        _ if left == right && left.local().is_some() => holds(operator, Ordering::Equal),
        // No text comes before the empty one.
        (_, Text::Constant(empty)) if empty.is_empty() && operator == ">" => {
            Test::Texts("!=", left, right)
        }
        (_, Text::Constant(empty)) if empty.is_empty() && operator == "<=" => {
            Test::Texts("==", left, right)
        }
        _ => Test::Texts(operator, left, right),
    }
}

pub(super) fn not(test: Test) -> Test {
    match test {
        Test::Constant(truth) => Test::Constant(!truth),
        test => Test::Not(Box::new(test)),
    }
}

pub(super) fn logic(operator: &'static str, left: Test, right: Test) -> Test {
    let neutral = Test::Constant(operator == "&&");
    match left {
        _ if left == neutral => right,
        Test::Constant(_) => left,
        _ if right == neutral || right == left => left,
        _ => Test::Logic(operator, Box::new(left), Box::new(right)),
    }
}

pub(super) fn negative(number: Number) -> Number {
    match number {
        Number::Constant(value) => Number::Constant(0.0 - value),
        Number::Negative(inner) => *inner,
        number => Number::Negative(Box::new(number)),
    }
}

pub(super) fn arithmetic(operator: &'static str, left: Number, right: Number) -> Number {
    match (operator, left, right) {
        ("-", left, right) if left == right && is_inert(&left) => Number::Constant(0.0),
        ("/", Number::Constant(left), Number::Constant(right)) if left == right && left != 0.0 => {
            Number::Constant(1.0)
        }
        ("*", Number::Constant(-1.0), other) | ("*", other, Number::Constant(-1.0)) => {
            negative(other)
        }
        (_, left, right) => Number::Arithmetic(operator, Box::new(left), Box::new(right)),
    }
}
