//! Templates as Rust expressions.

use rekindle_runtime::wpl::argument::Field;
use rekindle_runtime::wpl::number as leading_number;
use rekindle_rust::build;
use syn::{Expr, parse_quote};

use crate::wpl::syntax::Variable;
use crate::wpl::syntax::template::{self, is_literal, lone_variable, variable_of};

pub(super) fn variable(variable: Variable) -> Expr {
    build::field(build::own("vars"), &build::ident(variable.name()))
}

/// A value that has the methods of `str`.
pub(super) fn string(template: &str) -> Expr {
    match lone_variable(template) {
        _ if is_literal(template) => build::string(template),
        Some(lone) if lone.is_string() => variable(lone),
        Some(lone) => build::method(variable(lone), "to_string", []),
        None => {
            let escaped = template.replace('{', "{{").replace('}', "}}");
            let format = escaped.replace(|letter| variable_of(letter).is_some(), "{}");
            let values = template::variables(template).map(variable);
            parse_quote!(format!(#format #(, #values)*))
        }
    }
}

/// An argument for a `&str`.
pub(super) fn text(template: &str) -> Expr {
    if is_literal(template) { string(template) } else { build::borrow(string(template)) }
}

/// A `u16`.
pub(super) fn number(template: &str) -> Expr {
    match lone_variable(template) {
        _ if is_literal(template) => build::int(leading_number(template).into()),
        Some(lone) if !lone.is_string() => variable(lone),
        _ => build::call("number", [text(template)]),
    }
}

pub(super) fn character(letter: char) -> Expr {
    parse_quote!(#letter)
}

pub(super) fn pattern(field: &Field) -> Expr {
    with_wildcards(text(&field.text), field)
}

/// `text`, which is the field's, as a pattern.
pub(super) fn with_wildcards(text: Expr, field: &Field) -> Expr {
    let Some(wildcards) = field.wildcards else { return text };
    let [any_run, any_character] = [wildcards.any_run, wildcards.any_character].map(character);
    build::call("Pattern::with_wildcards", [text, any_run, any_character])
}
