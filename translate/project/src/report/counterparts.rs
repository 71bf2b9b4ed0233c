//! Which lines of Rust come from which lines of source.

use std::collections::{BTreeSet, HashMap, VecDeque};

use rekindle_rust::print::Mapping;

/// A file's number on its side of the page, and a line in it, from 1.
pub(super) type Line = (usize, usize);

/// Pairs of a source line and a Rust line.
pub(super) type Pairs = BTreeSet<(Line, Line)>;

/// The statements of one Rust file, by its table of places. `source_number` gives the number on the
/// page of a file in that table.
pub(super) fn statements(
    pairs: &mut Pairs,
    (number, text): (usize, &str),
    places: &[Mapping],
    source_number: impl Fn(u32) -> Option<usize>,
) {
    let lines: Vec<&str> = text.lines().collect();
    let indent = |line: &str| line.len() - line.trim_start().len();
    for (at, mapping) in places.iter().enumerate() {
        let Some((file, place)) =
            mapping.place.and_then(|place| Some((source_number(place.file)?, place)))
        else {
            continue;
        };
        let Some(first) = lines.get(mapping.line - 1) else { continue };
        let end =
            places.get(at + 1).map_or(lines.len() + 1, |next| next.line).max(mapping.line + 1);
        // A place holds until the next, but the ends of enclosing blocks are not its own.
        let own = (mapping.line..end).take_while(|&line| indent(lines[line - 1]) >= indent(first));
        let code = own.filter(|&line| !lines[line - 1].trim_start().starts_with("//"));
        pairs.extend(code.map(|line| ((file, place.line as usize), (number, line))));
    }
}

/// Gives the later lines of a COBOL statement the Rust of its first.
pub(super) fn continuations(pairs: &mut Pairs, sources: &[&str]) {
    for (file, text) in sources.iter().enumerate() {
        let mut open: Vec<Line> = Vec::new();
        for (line, text) in (1..).zip(text.lines()) {
            let own = pairs.range(((file, line), (0, 0))..((file, line + 1), (0, 0)));
            let own: Vec<Line> = own.map(|(_, rust)| *rust).collect();
            let first = words(text).next().unwrap_or_default().to_uppercase();
            let is_break = first.is_empty()
                || first.starts_with("END-")
                || ["ELSE", "WHEN", "NOT", "AT"].contains(&&*first);
            if is_break || !own.is_empty() {
                open = own;
            } else {
                pairs.extend(open.iter().map(|&rust| ((file, line), rust)));
            }
            if text.split_whitespace().any(|word| word.ends_with('.')) {
                open.clear();
            }
        }
    }
}

/// COBOL's data entries and paragraphs have no places, so they are matched by name, in order.
pub(super) fn declarations(pairs: &mut Pairs, sources: &[&str], rust: &[&str]) {
    const OPENINGS: [&str; 5] = ["pub struct ", "pub type ", "pub fn ", "fn ", "pub "];
    let mut declared: HashMap<(String, &str), VecDeque<Line>> = HashMap::new();
    for (file, text) in rust.iter().enumerate() {
        for (line, text) in (1..).zip(text.lines()) {
            let opened = OPENINGS
                .iter()
                .find_map(|opening| Some((*opening, text.trim_start().strip_prefix(opening)?)));
            let Some((opening, rest)) = opened else { continue };
            let name = rest.split([' ', ':', '(']).next().unwrap_or_default();
            declared.entry((key(name), opening)).or_default().push_back((file, line));
        }
    }
    let is_statement = |pairs: &Pairs, line: Line| {
        pairs.range((line, (0, 0))..).next().is_some_and(|(own, _)| *own == line)
    };
    for (file, text) in sources.iter().enumerate() {
        for (line, text) in (1..).zip(text.lines()) {
            let is_prefix = |word: &&str| {
                word.bytes().all(|byte| byte.is_ascii_digit())
                    || word.eq_ignore_ascii_case("SELECT")
            };
            let name = words(text)
                .find(|word| !is_prefix(word))
                .filter(|_| !is_statement(pairs, (file, line)));
            let Some(name) = name.map(key) else { continue };
            let found = OPENINGS
                .iter()
                .filter_map(|&opening| declared.get_mut(&(name.clone(), opening))?.pop_front());
            pairs.extend(found.map(|rust| ((file, line), rust)));
        }
    }
}

/// The words of a line of COBOL, without a sequence number. A comment has none.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let is_numbered =
        line.as_bytes().get(..6).is_some_and(|margin| margin.iter().all(u8::is_ascii_digit));
    let code = if is_numbered { &line[6..] } else { line }.trim_start();
    let code = if code.starts_with(['*', '/']) { "" } else { code };
    code.split([' ', '\t', '.']).filter(|word| !word.is_empty())
}

/// What a name keeps in Rust: `100-READ-CARD` becomes `read_card_100`.
fn key(name: &str) -> String {
    let letters =
        name.chars().filter(char::is_ascii_alphabetic).map(|letter| letter.to_ascii_lowercase());
    letters.chain(name.chars().filter(char::is_ascii_digit)).collect()
}
