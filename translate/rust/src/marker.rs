//! Comments and source places, carried through `syn` and the printer.
//!
//! Each is a statement that is one identifier, which `print` replaces afterwards. No name from
//! the source starts with two underscores, and the printer never breaks an identifier.

use std::fmt::Write;

use rekindle_base::source::Place;
use syn::{Attribute, Stmt};

use super::build;
use super::declare::text_attribute;

/// A marker, as `print` reads it back.
pub(super) enum Marker {
    Comment(String),
    /// The places in the next statement, each after the count of logical operators before it.
    Below(Vec<(usize, Place)>),
    /// The same, for the test of the `else if` that this marker follows.
    Above(Vec<(usize, Place)>),
    /// The struct literal that follows goes on one line.
    OneLine,
}

fn statement(name: &str) -> Stmt {
    build::statement(build::variable(&build::ident(name)))
}

/// A `//` comment on a line of its own.
pub fn comment(text: &str) -> Stmt {
    let mut name = "__comment_".to_owned();
    let nibbles = comment_text(text).into_bytes().into_iter().flat_map(|b| [b >> 4, b & 15]);
    name.extend(nibbles.filter_map(|nibble| char::from_digit(nibble.into(), 16)));
    statement(&name)
}

/// Keeps the short struct literal that follows on one line, which the printer would not.
pub fn one_line() -> Stmt {
    statement("__one_line")
}

/// Says where the next statement came from.
pub fn place(place: Place) -> Stmt {
    statement(&encode("__below", &[(0, place)]))
}

pub fn arm_place(place: Place) -> Attribute {
    let text = encode("__below", &[(0, place)]) + ";";
    text_attribute("comment", &text)
}

/// Whether a statement is a comment or a place. No other statement is a bare name.
pub fn is_marker(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Expr(syn::Expr::Path(_), Some(_)))
}

/// For a marker of places, the same places for a `match` arm.
pub fn on_arm(statement: &Stmt) -> Option<Attribute> {
    let Stmt::Expr(syn::Expr::Path(name), _) = statement else { return None };
    let text = format!("{};", name.path.get_ident()?);
    matches!(decode(&text)?, Marker::Below(_)).then(|| text_attribute("comment", &text))
}

pub fn test_below(places: &[(usize, Place)]) -> Option<Stmt> {
    (!places.is_empty()).then(|| statement(&encode("__below", places)))
}

pub fn test_above(places: &[(usize, Place)]) -> Option<Stmt> {
    (!places.is_empty()).then(|| statement(&encode("__above", places)))
}

fn encode(kind: &str, places: &[(usize, Place)]) -> String {
    let mut name = kind.to_owned();
    for (operators, Place { file, line, number }) in places {
        let _ = write!(name, "_{operators}x{file}x{line}");
        let _ = number.iter().try_for_each(|number| write!(name, "x{number}"));
    }
    name
}

pub(super) fn decode(line: &str) -> Option<Marker> {
    let name = line.strip_prefix("//").unwrap_or(line).strip_prefix("__")?.strip_suffix(';')?;
    let (kind, rest) = name.split_once('_')?;
    let place = |part: &str| {
        let mut numbers = part.split('x').map_while(|number| number.parse::<u32>().ok());
        let operators = numbers.next()? as usize;
        Some((
            operators,
            Place { file: numbers.next()?, line: numbers.next()?, number: numbers.next() },
        ))
    };
    let places = || rest.split('_').map(place).collect::<Option<Vec<_>>>();
    match kind {
        "below" => places().map(Marker::Below),
        "above" => places().map(Marker::Above),
        "one" => Some(Marker::OneLine),
        _ => {
            let byte = |at| u8::from_str_radix(rest.get(at..at + 2)?, 16).ok();
            let bytes: Option<Vec<u8>> = (0..rest.len()).step_by(2).map(byte).collect();
            String::from_utf8(bytes?).ok().map(Marker::Comment)
        }
    }
}

/// What follows the slashes: one line, starting with a space, with nothing that rustc refuses.
pub fn comment_text(text: &str) -> String {
    let text = text.strip_prefix(' ').unwrap_or(text).trim_end();
    let mut safe = String::from(if text.is_empty() { "" } else { " " });
    for letter in text.chars() {
        match letter {
            '\t' => safe.push(' '),
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                safe.extend(letter.escape_unicode())
            }
            _ if letter.is_control() => safe.extend(letter.escape_unicode()),
            _ => safe.push(letter),
        }
    }
    safe
}

/// The author's comments for an item or a field: documentation where rustdoc would read them as
/// plain prose, else ordinary comments.
pub fn documentation(lines: &[String]) -> Vec<Attribute> {
    match prose(lines) {
        Some(prose) => prose.iter().map(|line| text_attribute("doc", line)).collect(),
        None => remarks(lines),
    }
}

/// Ordinary comments for an item, a field or a `match` arm.
pub fn remarks(lines: &[String]) -> Vec<Attribute> {
    let lines = lines.iter().filter(|_| lines.iter().any(|line| !line.trim().is_empty()));
    lines.map(|line| text_attribute("comment", &comment_text(line))).collect()
}

/// The comments that head a file.
pub fn heading(lines: &[String]) -> String {
    match prose(lines) {
        Some(prose) => prose.iter().map(|line| format!("//!{line}\n")).collect(),
        None => lines.iter().map(|line| format!("//{}\n", comment_text(line))).collect(),
    }
}

fn prose(lines: &[String]) -> Option<Vec<String>> {
    let is_prose = |line: &str| {
        let is_list = line.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(['.', ')']);
        let is_markup = line.contains(['`', '[', '<', '*', '\\']) || line.contains("://");
        line.is_empty() || (line.starts_with(char::is_alphanumeric) && !is_list && !is_markup)
    };
    let has_words = lines.iter().any(|line| !line.trim().is_empty());
    (has_words && lines.iter().all(|line| is_prose(line.trim())))
        .then(|| lines.iter().map(|line| comment_text(line.trim())).collect())
}
