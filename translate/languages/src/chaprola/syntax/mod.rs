//! From a procedure's text to its statements.

mod ast;
mod command;
mod lexer;
mod operand;
mod parser;
mod revival;

pub(super) use ast::*;
pub(super) use parser::parse;

/// Whether most of the first lines start with a verb, and one is a command of Chaprola alone.
pub(super) fn looks_like(text: &str) -> bool {
    let is_number = |word: &str| word.parse::<i32>().is_ok();
    let is_register = |word: &str| word.strip_prefix('R').is_some_and(is_number);
    let is_telling = |words: &[&str]| match words {
        ["GET" | "FIND", register, "FROM", ..] | ["PUT", register, "INTO", ..] => {
            is_register(register)
        }
        ["MOVE", .., start, length] => is_number(start) && is_number(length),
        ["PRINT", "0" | "1" | "2", length, ..] => is_number(length) || is_register(length),
        _ => false,
    };
    let (mut lines, mut commands, mut telling) = (0, 0, 0);
    for line in text.lines().take(500).map(str::to_uppercase) {
        let words = line.split_whitespace().take_while(|word| *word != ".");
        let words: Vec<&str> = words.skip_while(|word| is_number(word)).collect();
        lines += usize::from(!words.is_empty());
        commands += usize::from(words.first().is_some_and(|verb| command::VERBS.contains(verb)));
        telling += usize::from(is_telling(&words));
    }
    telling > 0 && commands * 2 > lines
}
