//! Breaks one long line of Rust, much as rustfmt would.

use super::indentation;
use super::scan::{Outline, follows_operand};

const WIDTH: usize = 100;
/// The room that a line has, however deep it stands.
const LEAST_ROOM: usize = 60;
const STEP: usize = 4;
/// Elements up to this long share lines.
const SHORT_ELEMENT: usize = 12;

const ASSIGNMENTS: [&str; 7] = ["=", "+=", "-=", "*=", "/=", "&=", "|="];
/// Loosest first.
const OPERATORS: [&[&str]; 5] =
    [&["||"], &["&&"], &["==", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];

/// The lines for a statement, or for the head of a block with its brace.
pub(super) fn statement(text: &str, indent: usize) -> Vec<String> {
    let mut lines = Lines(Vec::new());
    match text.strip_suffix(" {").filter(|_| !fits(text, indent)) {
        Some(head) => {
            lines.wrap(head, indent);
            let has_several = lines.0.len() > 1;
            match lines.0.last_mut().filter(|last| has_several && indentation(last) == indent) {
                Some(last) => last.push_str(" {"),
                None => lines.push("{", indent),
            }
        }
        None => lines.wrap(text, indent),
    }
    lines.0
}

fn fits(text: &str, indent: usize) -> bool {
    text.len() <= WIDTH.saturating_sub(indent).max(LEAST_ROOM)
}

/// The places of the spaces before those of `operators` that are outside all brackets.
fn find(text: &str, outline: &Outline, operators: &[&str]) -> Vec<usize> {
    let is_operator = |pair: &&[usize]| operators.contains(&&text[pair[0] + 1..pair[1]]);
    outline.spaces.windows(2).filter(is_operator).map(|pair| pair[0]).collect()
}

/// The pieces of `text` that start at each of `places`, after the one that starts it.
fn split<'a>(text: &'a str, places: &[usize]) -> Vec<&'a str> {
    let starts = std::iter::once(0).chain(places.iter().copied());
    let ends = places.iter().copied().chain([text.len()]);
    starts.zip(ends).map(|(start, end)| text[start..end].trim()).collect()
}

/// The dots at which a chain of calls breaks: none unless two of them have arguments.
fn links(text: &str, outline: &Outline) -> Vec<usize> {
    let is_call = |&(open, _): &(usize, usize)| text.as_bytes()[open] == b'(';
    let calls: Vec<(usize, usize)> = outline.groups.iter().copied().filter(is_call).collect();
    let mut with_arguments = (0..calls.len()).filter(|&at| calls[at].1 > calls[at].0 + 1);
    let (Some(first), Some(_)) = (with_arguments.next(), with_arguments.next()) else {
        return Vec::new();
    };
    let link = |pair: &[(usize, usize)]| {
        let name = text[pair[0].1 + 1..pair[1].0].trim_start_matches('?');
        (name.starts_with('.') && !name[1..].contains(['.', ' '])).then(|| pair[1].0 - name.len())
    };
    calls[first.saturating_sub(1)..].windows(2).filter_map(link).collect()
}

struct Lines(Vec<String>);

impl Lines {
    fn push(&mut self, text: &str, indent: usize) {
        self.0.push(" ".repeat(indent) + text);
    }

    fn wrap(&mut self, text: &str, indent: usize) {
        if fits(text, indent) {
            return self.push(text, indent);
        }
        let outline = Outline::of(text);
        let value = find(text, &outline, &ASSIGNMENTS).first().and_then(|&before| {
            let after = before + 1 + text[before + 1..].find(' ')?;
            fits(&text[after + 1..], indent + STEP).then_some(vec![after])
        });
        let operators = OPERATORS.iter().map(|level| find(text, &outline, level));
        let mut choices = value.into_iter().chain(operators).chain([links(text, &outline)]);
        if let Some(places) = choices.find(|places| !places.is_empty()) {
            for (number, piece) in split(text, &places).into_iter().enumerate() {
                self.wrap(piece, if number == 0 { indent } else { indent + STEP });
            }
            return;
        }
        let groups = outline.groups.iter().filter(|(open, close)| close - open > 1);
        match groups.max_by_key(|(open, close)| close - open) {
            Some(&(open, close)) => self.open_up(text, open, close, indent),
            None => self.push(text, indent),
        }
    }

    /// Gives what is between the brackets at `open` and `close` lines of its own.
    fn open_up(&mut self, text: &str, open: usize, close: usize, indent: usize) {
        let inside = &text[open + 1..close];
        let outline = Outline::of(inside);
        let is_attribute = text[..open].ends_with('#');
        if let [(first, last)] = outline.groups[..]
            && last + 1 == inside.len()
            && last > first + 1
            && (is_attribute || matches!(&inside[..first], "" | "&" | "&mut "))
        {
            return self.open_up(text, open + 1 + first, open + 1 + last, indent);
        }
        let is_call = (text.as_bytes()[open] == b'(') && follows_operand(text, open);
        let takes_comma = (is_call || !outline.commas.is_empty())
            && !(outline.has_semicolon || text.starts_with('#') || inside.ends_with(','));
        let listed = if takes_comma { format!("{inside},") } else { inside.to_owned() };
        let places: Vec<usize> = outline.commas.iter().map(|comma| comma + 1).collect();
        let mut elements = split(&listed, &places);
        elements.retain(|element| !element.is_empty());
        self.push(&text[..=open], indent);
        if fits(&listed, indent + STEP) || elements.iter().all(|each| each.len() <= SHORT_ELEMENT) {
            self.fill(&elements, indent + STEP);
        } else {
            elements.iter().for_each(|element| self.wrap(element, indent + STEP));
        }
        self.push(&text[close..], indent);
    }

    fn fill(&mut self, elements: &[&str], indent: usize) {
        let mut line = String::new();
        for element in elements {
            let longer =
                if line.is_empty() { (*element).to_owned() } else { format!("{line} {element}") };
            if fits(&longer, indent) {
                line = longer;
            } else {
                self.push(&std::mem::replace(&mut line, (*element).to_owned()), indent);
            }
        }
        self.push(&line, indent);
    }
}
