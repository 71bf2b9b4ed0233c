//! What can be told about a source without parsing it.

use rekindle_base::options::{Dialect, Format};
use rekindle_middle::summary::RoutineName;

use super::keywords::{Reserved, keyword};
use super::{Card, USUAL_TAB_WIDTH, is_compiler_options};

/// Whether a file with no telling suffix is COBOL.
pub(crate) fn looks_like(text: &str) -> bool {
    has_header(text, |header| starts_program(header) || matches!(header, ["PROCEDURE", "DIVISION"]))
}

/// Whether a text has a program of its own, which a copybook for a part of one does not.
pub(crate) fn holds_program(text: &str) -> bool {
    has_header(text, starts_program)
}

fn starts_program(header: [&str; 2]) -> bool {
    matches!(header, ["PROGRAM-ID" | "FUNCTION-ID", _] | ["IDENTIFICATION" | "ID", "DIVISION"])
}

fn has_header(text: &str, is_wanted: impl Fn([&str; 2]) -> bool) -> bool {
    let text = text[..text.floor_char_boundary(1 << 16)].to_ascii_uppercase();
    code_lines(&text, None).any(|line| {
        let mut words = words(line);
        is_wanted([(); 2].map(|()| words.next().unwrap_or_default()))
    })
}

/// The outermost programs and functions in `text`, and their entry points.
pub(crate) fn routines(text: &str) -> Vec<RoutineName> {
    /// A program's names, which count unless a later END PROGRAM shows that another contains it.
    struct Open {
        first_name: usize,
        own_name: String,
    }
    let unquoted = |word: &str| word.trim_matches(['"', '\'']).trim().to_owned();
    let mut words = code_lines(text, None).flat_map(words).peekable();
    let mut found: Vec<(usize, RoutineName)> = Vec::new();
    let mut open: Vec<Open> = Vec::new();
    while let Some(word) = words.next() {
        let is = |wanted: &str| word.eq_ignore_ascii_case(wanted);
        let mut next_is =
            |wanted: &str| words.next_if(|next| next.eq_ignore_ascii_case(wanted)).is_some();
        if is("TO") || is("OF") {
            // This is the address of an entry, and does not declare it.
            next_is("ENTRY");
        } else if is("END") && (next_is("PROGRAM") || next_is("FUNCTION")) {
            let name = unquoted(words.next().unwrap_or_default());
            let ended = open.iter().rposition(|open| open.own_name.eq_ignore_ascii_case(&name));
            let Some(ended) = ended.or(open.len().checked_sub(1)) else { continue };
            let first = open[ended].first_name;
            let inner = found[first..].iter().position(|(program, _)| *program != first);
            found.truncate(inner.map_or(found.len(), |inner| first + inner));
            open.truncate(ended);
        } else if is("PROGRAM-ID") || is("FUNCTION-ID") {
            let own_name = unquoted(words.next().unwrap_or_default());
            let alias =
                words.next_if(|word| word.eq_ignore_ascii_case("AS")).and_then(|_| words.next());
            let name = alias.map_or_else(|| own_name.clone(), unquoted);
            open.push(Open { first_name: found.len(), own_name });
            found.push((found.len(), RoutineName { text: name, is_function: is("FUNCTION-ID") }));
        } else if is("ENTRY")
            && let Some(program) = open.last()
            && let Some(name) = words.next_if(|word| word.starts_with(['"', '\'']))
        {
            found.push((
                program.first_name,
                RoutineName { text: unquoted(name), is_function: false },
            ));
        }
    }
    let routines = found.into_iter().map(|(_, routine)| routine);
    routines.filter(|routine| !routine.text.is_empty()).collect()
}

/// The words of a line, without periods. A literal is one word, with its quotes.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    let is_gap = |letter: char| letter == '.' || letter.is_whitespace();
    std::iter::from_fn(move || {
        line = line.trim_start_matches(is_gap);
        let end = match line.chars().next()? {
            _ if line.starts_with("*>") => return None,
            quote @ ('"' | '\'') => line[1..].find(quote).map(|length| length + 2),
            _ => line.find(|letter| is_gap(letter) || matches!(letter, '"' | '\'')),
        };
        let (word, rest) = line.split_at(end.unwrap_or(line.len()));
        line = rest;
        Some(word)
    })
}

/// Each line's program text, without comment lines. Continuations and directives are not followed.
fn code_lines(text: &str, named: Option<Format>) -> impl Iterator<Item = &str> {
    let look = named.map_or_else(|| format(text, USUAL_TAB_WIDTH), Look::Is);
    let is_fixed = look == Look::Is(Format::Fixed);
    text.lines().filter_map(move |line| {
        let card = Card::of(line, USUAL_TAB_WIDTH);
        let code = match card.indicator {
            _ if !is_fixed => line,
            '*' | '/' => return None,
            // NPS has code straight after a sequence number.
            first if first.is_ascii_alphanumeric() && !line[card.start..].starts_with(' ') => {
                &line[card.margin_end..card.end]
            }
            _ => &line[card.start..card.end],
        };
        (!code.trim_start().starts_with('*')).then_some(code)
    })
}

/// What a file's columns tell of its format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    Is(Format),
    /// It would be fixed but for text past column 72, which may be code or may be remarks.
    Overlong,
    Either,
}

/// The format of the lines before any directive that sets it.
pub(crate) fn format(text: &str, tab_width: usize) -> Look {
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
        let card = Card::of(line, tab_width);
        let margin = &line[..card.margin_end];
        // Only in the fixed format can anything stand before a directive.
        let after_margin = line[card.margin_end..].trim_start().to_ascii_uppercase();
        if after_margin.starts_with(">>") && after_margin.contains("SOURCE") && free == 0 {
            return Look::Is(Format::Fixed);
        }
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
    is_level || is_paragraph || first == "COPY" || keyword(&first, true).reserved != Reserved::No
}

/// NPS MICRO-COBOL, if the source has a mark of that dialect and nothing that it lacks.
pub(crate) fn dialect(text: &str, format: Option<Format>) -> Dialect {
    const LATER: [&str; 5] = ["END-PERFORM", "END-READ", "END-EVALUATE", "GOBACK", "SPECIAL-NAMES"];
    let mut is_marked = false;
    let mut before = ["", ""];
    let mut names_computer = false;
    for line in code_lines(text, format) {
        let line = line.split_once("*>").map_or(line, |(code, _)| code);
        is_marked |= line.strip_prefix(':').is_some_and(|rest| !rest.contains(':'));
        // Words in literals tell nothing.
        let quoted = line.split(['"', '\'']).enumerate();
        let parts = quoted.map(|(index, part)| if index % 2 == 0 { part } else { "'" });
        for written in parts.flat_map(str::split_whitespace) {
            let word = written.trim_end_matches('.');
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
            is_marked |=
                is_assigned && word.contains('.') || is_computer && word.starts_with("808");
            names_computer |= is_computer;
            is_marked |= names_computer && is_eight_bit_computer(word);
            names_computer &= !written.ends_with('.');
            before = [last, word];
        }
    }
    if is_marked || has_code_in_column_7(text) { Dialect::Nps } else { Dialect::Gnucobol }
}

/// Whether a word of a computer's name, such as `INTEL-8080`, tells of one that CP/M ran on.
fn is_eight_bit_computer(word: &str) -> bool {
    let word = word.to_ascii_uppercase().replace("Z-80", "Z80");
    let is_chip =
        |part: &str| ["8080", "I8080", "8085", "Z80"].iter().any(|chip| part.starts_with(chip));
    word.split(['-', '_', ',']).any(|part| is_chip(part) || matches!(part, "NPS" | "CP/M"))
}

/// Whether the first header follows its sequence number at once, as with NPS's $S toggle.
fn has_code_in_column_7(text: &str) -> bool {
    text.lines().take(100).filter_map(|line| line.split_at_checked(6)).any(|(number, code)| {
        let header = code.split_whitespace().next().filter(|_| !code.starts_with(' '));
        number.bytes().all(|byte| byte.is_ascii_digit())
            && header.is_some_and(|header| header.eq_ignore_ascii_case("IDENTIFICATION"))
    })
}
