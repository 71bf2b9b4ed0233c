//! Tokens. Line ends matter only in that a statement number must be the first thing on its line.

use rekindle_base::diagnostic::{Diagnostic, Diagnostics};
use rekindle_base::source::{FileId, SourceFile, Span};

const CARD_TEXT_COLUMNS: usize = 72;
const SEQUENCE_DIGITS: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// In upper case.
    Word(String),
    /// With no sign.
    Number(f64),
    Text(String),
    Symbol(char),
    Comment(String),
    /// An error that has been reported already.
    Bad,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
    pub follows_blank_line: bool,
}

/// The tokens of a file, ending in `End`; or `None` if there are more than `most`.
pub(super) fn tokens(
    file: FileId,
    source: &SourceFile,
    most: usize,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Token>> {
    let (mut tokens, mut follows_blank_line) = (Vec::new(), false);
    let margins = Margins::of(&source.text);
    for (start, line) in source.lines() {
        let (indent, text) = margins.within(line);
        let (first, end, mut rest) = (tokens.len(), start + indent + text.len(), text.trim_start());
        while !rest.is_empty() {
            let follows_blank =
                !text[..text.len() - rest.len()].ends_with(|c: char| !c.is_whitespace());
            let (length, kind) = token(rest, follows_blank);
            let span = Span::new(file, end - rest.len(), end - rest.len() + length);
            let kind = kind.unwrap_or_else(|message| {
                diagnostics.push(Diagnostic::error(span, message));
                Kind::Bad
            });
            tokens.push(Token {
                kind,
                span,
                starts_line: tokens.len() == first,
                follows_blank_line,
            });
            rest = rest[length..].trim_start();
            if tokens.len() > most {
                return None;
            }
        }
        follows_blank_line = tokens.len() == first;
    }
    let span = Span::new(file, source.text.len(), source.text.len());
    tokens.push(Token { kind: Kind::End, span, starts_line: true, follows_blank_line });
    Some(tokens)
}

/// Sequence numbers are taken as such only where every line has one.
struct Margins {
    has_left: bool,
    has_right: bool,
}

impl Margins {
    fn of(text: &str) -> Self {
        let lines = || text.lines().map(str::trim_end).filter(|line| !line.is_empty());
        let are_digits = |text: &[u8]| text.iter().all(u8::is_ascii_digit);
        let has_left = |line: &str| line.as_bytes().get(..SEQUENCE_DIGITS).is_some_and(are_digits);
        let has_right = |line: &str| {
            let label: Vec<char> = line.chars().skip(CARD_TEXT_COLUMNS).take(9).collect();
            label.len() == 8
                && label.iter().all(char::is_ascii_alphanumeric)
                && label[5..].iter().all(char::is_ascii_digit)
        };
        Self { has_left: lines().all(has_left), has_right: lines().all(has_right) }
    }

    /// The program's part of a line, after its offset.
    fn within<'a>(&self, line: &'a str) -> (usize, &'a str) {
        let right = line.char_indices().nth(CARD_TEXT_COLUMNS).filter(|_| self.has_right);
        let line = right.map_or(line, |(end, _)| &line[..end]);
        let left = if self.has_left { SEQUENCE_DIGITS } else { 0 };
        (left, line.get(left..).unwrap_or_default())
    }
}

/// The token that starts `rest`, after its length in bytes.
fn token(rest: &str, follows_blank: bool) -> (usize, Result<Kind, String>) {
    let run = |test: fn(char) -> bool| rest.find(|c| !test(c)).unwrap_or(rest.len());
    let mut letters = rest.chars();
    let (first, second) = (letters.next().unwrap_or(' '), letters.next().unwrap_or(' '));
    match first {
        '.' if follows_blank && second.is_whitespace() => {
            (rest.len(), Ok(Kind::Comment(rest[1..].trim_end().to_owned())))
        }
        '.' if !second.is_ascii_digit() => {
            (rest.len(), Err("a comment's period needs a blank on each side".to_owned()))
        }
        '0'..='9' | '.' => number(rest),
        '"' => match rest[1..].find('"') {
            Some(length) => (length + 2, Ok(Kind::Text(rest[1..=length].to_owned()))),
            None if rest.contains(['“', '”']) => (rest.len(), Err(typographic_quote())),
            None => (rest.len(), Err("this text has no closing quotation mark".to_owned())),
        },
        '“' | '”' | '„' | '‘' | '’' => (rest.len(), Err(typographic_quote())),
        '\'' => (rest.len(), Err("text goes between double quotation marks".to_owned())),
        '–' | '—' | '−' => {
            (first.len_utf8(), Err("this is a typographic dash; use the plain `-`".to_owned()))
        }
        '=' | '+' | '-' | '*' | '/' | ';' => (1, Ok(Kind::Symbol(first))),
        '<' | '>' => (1, Err("comparisons are written LT, LE, EQ, NE, GE and GT".to_owned())),
        _ if first.is_alphabetic() => {
            let length = run(char::is_alphanumeric);
            (length, Ok(Kind::Word(rest[..length].to_uppercase())))
        }
        _ => (first.len_utf8(), Err(format!("the character {first:?} has no meaning here"))),
    }
}

fn typographic_quote() -> String {
    "this line has a typographic quotation mark; use the plain `\"`".to_owned()
}

fn number(rest: &str) -> (usize, Result<Kind, String>) {
    let ends = |&(at, letter): &(usize, char)| {
        let is_exponent_sign = matches!(letter, '+' | '-') && rest[..at].ends_with(['E', 'e']);
        !(letter.is_alphanumeric() || letter == '.' || is_exponent_sign)
    };
    let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
    let kind = match rest[..length].parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(Kind::Number(value)),
        Ok(_) => Err("this number is too large for a register".to_owned()),
        Err(_) => Err("this is not a number".to_owned()),
    };
    (length, kind)
}
