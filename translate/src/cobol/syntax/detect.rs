//! What can be told about a source without parsing it.

use super::keywords::{Reserved, keyword};
use super::text::{Card, is_compiler_options};
use crate::options::{Dialect, Format};

/// Whether a file with no telling suffix is COBOL.
pub(crate) fn looks_like(text: &str) -> bool {
    let text = text[..text.floor_char_boundary(1 << 16)].to_ascii_uppercase();
    code_lines(&text).any(|line| {
        let mut words = line.split([' ', '\t', '.']).filter(|word| !word.is_empty());
        matches!(
            (words.next(), words.next()),
            (Some("PROGRAM-ID" | "FUNCTION-ID"), _)
                | (Some("IDENTIFICATION" | "ID" | "PROCEDURE"), Some("DIVISION"))
        )
    })
}

/// The names by which the programs, functions and entry points in `text` can be called.
pub(crate) fn program_names(text: &str) -> Vec<String> {
    let is_gap = |letter: char| letter == '.' || letter.is_whitespace();
    let words = code_lines(text).flat_map(|line| line.split(is_gap));
    let mut words = words.filter(|word| !word.is_empty()).peekable();
    let mut names = Vec::new();
    while let Some(word) = words.next() {
        let is = |wanted: &str| word.eq_ignore_ascii_case(wanted);
        if is("PROGRAM-ID") || is("FUNCTION-ID") {
            names.extend(words.next());
            if words.next_if(|word| word.eq_ignore_ascii_case("AS")).is_some() {
                names.extend(words.next());
            }
        } else if is("ENTRY") {
            names.extend(words.next_if(|word| word.starts_with(['"', '\''])));
        }
    }
    names.into_iter().map(|name| name.trim_matches(['"', '\'']).to_owned()).collect()
}

/// Each line's program text, without comments. Continuations and directives are not followed.
fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    let is_fixed = format(text) == Look::Is(Format::Fixed);
    text.lines().filter_map(move |line| {
        let card = Card::of(line);
        let code = if is_fixed { &line[card.start..card.end] } else { line };
        let is_comment =
            (is_fixed && matches!(card.indicator, '*' | '/')) || code.trim_start().starts_with('*');
        (!is_comment).then(|| code.split_once("*>").map_or(code, |(code, _)| code))
    })
}

/// What a file's columns tell of its format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    Is(Format),
    /// It would be fixed but for text past column 72, which may be code or may be remarks.
    Overlong,
    Either,
}

/// The format of the lines before any directive that sets it.
pub(super) fn format(text: &str) -> Look {
    let (mut fixed, mut free, mut overlong) = (0, 0, 0);
    for line in text.lines().take(5000) {
        let code = line.trim_start();
        if code.starts_with(">>") || code.starts_with('$') {
            if code.to_ascii_uppercase().contains("SOURCE") {
                break;
            }
            continue;
        }
        if code.is_empty()
            || is_compiler_options(code)
            || code.starts_with('*') && !line.starts_with("      *")
        {
            continue;
        }
        let card = Card::of(line);
        let margin = &line[..card.margin_end];
        if margin.len() == 6 && margin.bytes().all(|byte| byte.is_ascii_digit()) {
            fixed += 1;
        } else if starts_code(margin, code) || !" *-/Dd".contains(card.indicator) {
            free += 1;
        } else if card.indicator != ' ' {
            let is_name = line[card.start..].starts_with(|next: char| next.is_ascii_alphabetic());
            fixed +=
                usize::from(!(code.starts_with("*>") || code.starts_with(['D', 'd']) && is_name));
        } else if has_deck_label(card, line) {
            fixed += 1;
        } else {
            let is_label =
                card.has_identification(line) && line[..card.end].trim_end().ends_with('.');
            overlong += usize::from(!is_label && !line[card.end..].trim().is_empty());
        }
    }
    match (fixed, free) {
        (0, 0) if overlong > 0 => Look::Overlong,
        (0, 0) => Look::Either,
        _ if free >= fixed => Look::Is(Format::Free),
        _ => Look::Is(Format::Fixed),
    }
}

/// Whether columns 73 to 80 hold a label, and not the end of code that happens to stop there.
fn has_deck_label(card: Card, line: &str) -> bool {
    let (code, tail) = (&line[..card.end], line[card.end..].trim_end());
    let stands_apart = code.ends_with("  ") || code.trim_end().ends_with('.');
    card.has_identification(line)
        && tail.len() == 8
        && (stands_apart || tail.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether what stands in the first six columns is program text and not a sequence number.
fn starts_code(margin: &str, code: &str) -> bool {
    if margin.trim_start().is_empty() {
        return false;
    }
    let mut words = code.split_whitespace();
    let first = words.next().unwrap_or_default().trim_end_matches('.').to_ascii_uppercase();
    let is_level = first.len() <= 2
        && first.parse::<u8>().is_ok()
        && code.get(first.len()..).is_some_and(|rest| rest.contains(char::is_alphabetic))
        && (margin.split_whitespace().count() > 1 || code.to_ascii_uppercase().contains(" PIC"));
    let is_paragraph = code.starts_with(char::is_alphabetic) && margin.trim_end().ends_with('.');
    is_level
        || is_paragraph
        || first == "COPY"
        || keyword(&first, Dialect::Gnucobol).reserved != Reserved::No
}

/// NPS MICRO-COBOL, if the source has a mark of that dialect and nothing that it lacks.
pub(super) fn dialect(text: &str) -> Dialect {
    const LATER: [&str; 5] = ["END-PERFORM", "END-READ", "END-EVALUATE", "GOBACK", "SPECIAL-NAMES"];
    let mut is_marked = false;
    let mut before = ["", ""];
    for line in code_lines(text) {
        is_marked |= line.strip_prefix(':').is_some_and(|rest| !rest.contains(':'));
        // Words in literals tell nothing.
        let quoted = line.split(['"', '\'']).enumerate();
        let parts = quoted.map(|(index, part)| if index % 2 == 0 { part } else { "'" });
        for word in parts.flat_map(str::split_whitespace).map(|word| word.trim_end_matches('.')) {
            let is = |word: &str, wanted: &str| word.eq_ignore_ascii_case(wanted);
            let [second_last, last] = before;
            if LATER.iter().any(|later| is(word, later))
                || word.starts_with(">>")
                || is(last, "FILE") && is(word, "STATUS")
                || is(last, "LINE") && is(word, "SEQUENTIAL")
            {
                return Dialect::Gnucobol;
            }
            let is_assigned = is(last, "ASSIGN") || is(second_last, "ASSIGN") && is(last, "TO");
            let is_computer = is(last, "SOURCE-COMPUTER") || is(last, "OBJECT-COMPUTER");
            is_marked |= is_assigned && word.contains('.')
                || is_computer && (word.starts_with("808") || is(word, "Z80") || is(word, "NPS"));
            before = [last, word];
        }
    }
    if is_marked { Dialect::Nps } else { Dialect::Gnucobol }
}
