//! From a listing to a syntax tree.

pub(crate) mod ast;
mod cursor;
mod expr;
mod foreign;
mod io;
mod statement;
mod walk;

use std::collections::BTreeMap;

use rekindle_base::diagnostic::{Diagnostic, Diagnostics};
use rekindle_base::source::{FileId, SourceFile, Span};

use ast::{Line, Program, Statement};
pub use cursor::LAST_LINE;
use cursor::{Cursor, Parsed};
pub(crate) use walk::Part;

/// The most characters in a statement other than a remark.
const LONGEST_STATEMENT: usize = 1000;

/// The number that starts a line, and the statement after it, which may be empty.
pub fn split_number(text: &str) -> Option<(u16, &str)> {
    let mut cursor = Cursor::new(text, Span::default());
    let number = cursor.integer("", 1, LAST_LINE).ok()?;
    Some((number, cursor.rest().trim_start_matches(cursor::is_blank)))
}

pub(super) fn looks_like(text: &str) -> bool {
    const SAMPLE: usize = 40;
    let lines: Vec<&str> = text.lines().filter(|line| !is_blank(line)).take(SAMPLE).collect();
    let understood = lines.iter().filter(|text| line(text, Span::default()).is_ok()).count();
    understood * 2 > lines.len()
}

fn is_blank(text: &str) -> bool {
    text.chars().all(cursor::is_blank)
}

/// One numbered line, whose text is at `span`.
pub(crate) fn line(text: &str, span: Span) -> Parsed<Line> {
    let mut cursor = Cursor::new(text, span);
    let number = cursor.integer("a line number", 1, LAST_LINE)?;
    let start = cursor.position();
    if text.trim_end().len() > start + LONGEST_STATEMENT && !cursor.sees("REM") {
        return cursor
            .fail(start, format!("a statement has at most {LONGEST_STATEMENT} characters"));
    }
    let statement = cursor.statement().map_err(|mut error| {
        if let Some((what, instead)) = foreign::construct(&text[start..]) {
            error.message = format!("{what} belongs to another BASIC, not to HP 2000 BASIC");
            *error = error.clone().help(instead).code("other-basic");
        }
        error.message = format!("line {number}: {}", error.message);
        error
    })?;
    Ok(Line { number, span, statement, references: cursor.references })
}

/// A warning for a heading that is a numbered statement with a few stray characters before it.
fn hidden_line(text: &str, span: Span) -> Option<Diagnostic> {
    const MOST_STRAY: usize = 8;
    let mut starts = text.char_indices().take(MOST_STRAY);
    starts.any(|(at, _)| line(&text[at..], span).is_ok()).then(|| {
        Diagnostic::warning(span, "this line does not start with its number, so it never runs")
    })
}

/// The program that typing in the listing would have left.
pub(super) fn parse(
    file: FileId,
    source: &SourceFile,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let (mut header, mut unnumbered) = (Vec::new(), Vec::new());
    let mut typed: BTreeMap<u16, (Span, &str)> = BTreeMap::new();
    let mut is_sound = true;
    for (start, text) in source.lines().filter(|(_, text)| !is_blank(text)) {
        let span = Span::new(file, start, start + text.len());
        let mut start = Cursor::new(text, span);
        // No line could have the number 0, so archives give it to their own remarks.
        if typed.is_empty() && start.take("0REM") {
            header.push(start.rest().trim().to_owned());
            continue;
        }
        if !start.sees_digit() {
            if typed.is_empty() {
                hidden_line(text, span).into_iter().for_each(|warning| diagnostics.push(warning));
                header.push(text.trim().to_owned());
            } else {
                unnumbered.push(span);
            }
            continue;
        }
        for span in unnumbered.drain(..) {
            let help = "if it is the rest of the line above, join the two";
            diagnostics.push(Diagnostic::error(span, "this line has no number").help(help));
            is_sound = false;
        }
        let Some((number, rest)) = split_number(text) else {
            let message = format!("a line number is from 1 to {LAST_LINE} in HP 2000 BASIC");
            diagnostics.push(Diagnostic::error(span, message).help("is this another BASIC?"));
            is_sound = false;
            continue;
        };
        let earlier = if rest.is_empty() {
            typed.remove(&number)
        } else {
            typed.insert(number, (span, text))
        };
        if let Some((earlier, _)) = earlier.filter(|&(_, earlier)| earlier != text) {
            let warning =
                Diagnostic::warning(span, format!("this replaces an earlier line {number}"));
            diagnostics.push(warning.related(earlier, "the earlier one"));
        }
    }
    if let Some(&span) = unnumbered.first() {
        diagnostics
            .push(Diagnostic::warning(span, "the text after the last numbered line is ignored"));
    }
    let mut lines = Vec::new();
    for &(span, text) in typed.values() {
        let parsed = line(text, span).map_err(|error| diagnostics.push(*error));
        is_sound &= parsed.is_ok();
        lines.extend(parsed);
    }
    let Some(last) = lines.last().filter(|_| is_sound) else {
        if is_sound {
            let message = format!("{} has no numbered lines", source.path.display());
            diagnostics.push(Diagnostic::unplaced(message));
        }
        return None;
    };
    if lines.iter().all(|line| matches!(line.statement, Statement::Remark(_))) {
        diagnostics.push(Diagnostic::no_statements(file));
    }
    if !matches!(last.statement, Statement::End) {
        let (number, span) = (last.number + 1, last.span);
        diagnostics
            .push(Diagnostic::warning(span, "the last statement is not END, so one is added"));
        lines.push(Line { number, span, statement: Statement::End, references: Vec::new() });
    }
    Some(Program { file, header, lines })
}
