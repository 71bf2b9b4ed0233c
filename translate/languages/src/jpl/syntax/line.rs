//! A command's text, with its colon expansions picked out.

use std::rc::Rc;

use rekindle_base::source::Span;

pub(super) const QUOTES: [char; 3] = ['"', '\'', '`'];
/// Expansions within the subscripts of expansions go no deeper; the rest stays text.
const DEEPEST_HOLE: usize = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub units: Vec<Unit>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Unit {
    pub piece: Piece,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Letter(char),
    Hole(Rc<Hole>),
}

/// `:name` or `:*name`.
#[derive(Debug)]
pub(crate) struct Hole {
    /// The name, with its subscript and substring.
    pub reference: Line,
    pub is_recursive: bool,
}

pub(super) fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || "_.$".contains(letter)
}

pub(super) fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_.$".contains(letter)
}

impl Unit {
    pub(crate) fn letter(&self) -> Option<char> {
        match self.piece {
            Piece::Letter(letter) => Some(letter),
            Piece::Hole(_) => None,
        }
    }

    pub(crate) fn hole(&self) -> Option<&Rc<Hole>> {
        match &self.piece {
            Piece::Letter(_) => None,
            Piece::Hole(hole) => Some(hole),
        }
    }

    pub(super) fn is(&self, test: impl FnOnce(char) -> bool) -> bool {
        self.letter().is_some_and(test)
    }
}

impl Line {
    /// Text in which a colon is only a colon.
    pub(crate) fn plain(text: &str, span: Span) -> Self {
        Self { units: text.chars().map(|c| Unit { piece: Piece::Letter(c), span }).collect(), span }
    }

    /// With the expansions among its letters picked out.
    pub(crate) fn expanded(self) -> Self {
        Self { units: scan(&self.units, 0), ..self }
    }

    /// `":name"`, where this is the name.
    pub(crate) fn as_quoted_expansion(&self) -> Self {
        let mut line = Self::plain("\":\"", self.span);
        line.units[1].piece =
            Piece::Hole(Rc::new(Hole { reference: self.clone(), is_recursive: false }));
        line
    }

    /// Some of its units. An empty line keeps a place for messages.
    pub(super) fn of(&self, units: &[Unit]) -> Self {
        let span = units.first().zip(units.last()).map_or(self.span, |(a, z)| a.span.to(z.span));
        Self { units: units.to_vec(), span }
    }

    pub(crate) fn joined(parts: &[&Self], span: Span) -> Self {
        Self { units: parts.iter().flat_map(|part| part.units.iter().cloned()).collect(), span }
    }

    pub(super) fn trimmed(&self) -> Self {
        let is_text = |unit: &Unit| !unit.is(char::is_whitespace);
        let end = self.units.iter().rposition(is_text).map_or(0, |last| last + 1);
        self.of(&self.units[self.units.iter().position(is_text).unwrap_or(0)..end])
    }

    /// The first run of units that are not blank, and what follows it.
    pub(crate) fn first_word(&self) -> (Self, Self) {
        let units = self.trimmed().units;
        let (word, rest) =
            units.split_at(units.iter().take_while(|u| !u.is(char::is_whitespace)).count());
        (self.of(word), self.of(rest).trimmed())
    }

    /// Its text, if it has no expansions.
    pub(crate) fn constant(&self) -> Option<String> {
        self.units.iter().map(Unit::letter).collect()
    }

    /// Its text as it was written, less escapes.
    pub(crate) fn source(&self) -> String {
        let text = |unit: &Unit| match &unit.piece {
            Piece::Letter(letter) => letter.to_string(),
            Piece::Hole(hole) => hole.source(),
        };
        self.units.iter().map(text).collect()
    }

    /// Each unit, and whether it is between quotes. Among arguments, only a word can start them.
    pub(crate) fn quoting(&self, is_arguments: bool) -> impl Iterator<Item = (&Unit, bool)> {
        let (mut open, mut is_escaped, mut starts_word) = (None, false, true);
        self.units.iter().map(move |unit| {
            let was_open = open.is_some();
            match unit.letter() {
                _ if std::mem::take(&mut is_escaped) => {}
                Some('\\') if was_open => is_escaped = true,
                letter if was_open && letter == open => open = None,
                Some(quote)
                    if !was_open && QUOTES.contains(&quote) && (starts_word || !is_arguments) =>
                {
                    open = Some(quote);
                }
                _ => {}
            }
            starts_word = was_open || unit.is(char::is_whitespace);
            (unit, was_open || open.is_some())
        })
    }

    /// The expansions outside quotes.
    pub(crate) fn bare_holes(&self, is_arguments: bool) -> impl Iterator<Item = &Rc<Hole>> {
        self.quoting(is_arguments)
            .filter_map(|(unit, is_quoted)| unit.hole().filter(|_| !is_quoted))
    }

    /// With `value` in place of each expansion outside quotes that is written like `hole`.
    pub(crate) fn substituted(&self, hole: &Hole, value: &str, is_arguments: bool) -> Self {
        let source = hole.source();
        let units = self.quoting(is_arguments).flat_map(|(unit, is_quoted)| match unit.hole() {
            Some(other) if !is_quoted && other.source() == source => {
                Self::plain(value, unit.span).units
            }
            _ => vec![unit.clone()],
        });
        Self { units: units.collect(), span: self.span }
    }
}

impl Hole {
    pub(crate) fn source(&self) -> String {
        format!(":{}{}", if self.is_recursive { "*" } else { "" }, self.reference.source())
    }
}

fn scan(mut letters: &[Unit], depth: usize) -> Vec<Unit> {
    let mut units = Vec::new();
    while let [first, rest @ ..] = letters {
        let is = |at: usize, wanted: char| letters.get(at).and_then(Unit::letter) == Some(wanted);
        let name = if is(1, '*') { 2 } else { 1 };
        if (is(0, '\\') || is(0, ':')) && is(1, ':') {
            units.push(rest[0].clone());
            letters = &rest[1..];
        } else if is(0, ':')
            && depth < DEEPEST_HOLE
            && let length @ 1.. = reference_length(&letters[name..])
        {
            let (written, span) =
                (&letters[name..][..length], first.span.to(letters[name + length - 1].span));
            let reference = Line { units: scan(written, depth + 1), span };
            let piece = Piece::Hole(Rc::new(Hole { reference, is_recursive: name == 2 }));
            units.push(Unit { piece, span });
            letters = &letters[name + length..];
        } else {
            units.push(first.clone());
            letters = rest;
        }
    }
    units
}

/// How many letters make a name or field number, with one subscript and one substring.
fn reference_length(letters: &[Unit]) -> usize {
    let run = |from: usize, test: fn(char) -> bool| {
        letters.iter().skip(from).take_while(|u| u.is(test)).count()
    };
    let mut length = match letters.first().and_then(Unit::letter) {
        Some('#') => match (run(1, |c| "+-".contains(c)), run(2, |c| c.is_ascii_digit())) {
            (1, digits @ 1..) => 2 + digits,
            _ => 1 + run(1, |c| c.is_ascii_digit()),
        },
        Some(letter) if starts_name(letter) => run(0, is_in_name),
        _ => return 0,
    };
    for (open, close) in [('[', ']'), ('(', ')')] {
        let mut depth = 0;
        let inside =
            letters[length..].iter().filter_map(Unit::letter).take_while(|c| !QUOTES.contains(c));
        let end = inside.take(200).position(|letter| {
            depth += i32::from(letter == open) - i32::from(letter == close);
            depth <= 0
        });
        length += end.filter(|&end| end > 1).map_or(0, |end| end + 1);
    }
    length
}
