//! What a search looks for, and the matching of it against UTF-8.

use std::ops::Range;

use memchr::memmem::{self, Finder};

use super::text_of;

/// Text to look for. A reference to any string is a pattern with no wildcards.
#[derive(Clone, Copy, Debug)]
pub struct Pattern<'a> {
    pub(super) text: &'a str,
    pub(super) wildcards: Option<[char; 2]>,
}

impl<'a> Pattern<'a> {
    /// Text in which `any_run` matches as few characters as it can, and `any_character` just one.
    #[must_use]
    pub fn with_wildcards(text: &'a str, any_run: char, any_character: char) -> Self {
        Self { text, wildcards: Some([any_run, any_character]) }
    }

    /// The text that every match starts with.
    pub(super) fn prefix(self) -> &'a str {
        let end = self.wildcards.and_then(|wildcards| self.text.find(wildcards));
        &self.text[..end.unwrap_or(self.text.len())]
    }

    pub(super) fn matcher(self) -> Matcher<'a> {
        let any_character = self.wildcards.map(|[_, any_character]| any_character);
        let mut pieces = self.text.split(|c| self.wildcards.is_some_and(|[run, _]| c == run));
        let first = Piece::new(pieces.next().unwrap_or(""), any_character);
        Matcher { first, later: pieces.map(|text| Piece::new(text, any_character)).collect() }
    }
}

impl<'a, T: AsRef<str> + ?Sized> From<&'a T> for Pattern<'a> {
    fn from(text: &'a T) -> Self {
        Self { text: text.as_ref(), wildcards: None }
    }
}

/// The part of a file from one marker to the next.
#[derive(Clone, Copy, Debug)]
pub struct Markers<'a> {
    pub(super) first: Pattern<'a>,
    last: Pattern<'a>,
    are_excluded: bool,
    takes_every: bool,
}

impl<'a> Markers<'a> {
    /// From `first` through `last`. An empty marker is the file's start or its end.
    pub fn new(first: impl Into<Pattern<'a>>, last: impl Into<Pattern<'a>>) -> Self {
        Self { first: first.into(), last: last.into(), are_excluded: false, takes_every: false }
    }

    /// Option `N`: without the markers themselves.
    #[must_use]
    pub fn excluded(self) -> Self {
        Self { are_excluded: true, ..self }
    }

    /// Option `A`: every such part, one after another.
    #[must_use]
    pub fn every(self) -> Self {
        Self { takes_every: true, ..self }
    }

    /// The marked text, and how far the search went.
    pub(super) fn extract(self, text: &[u8]) -> (Option<String>, usize) {
        let (first, last) = (self.first.matcher(), self.last.matcher());
        let (mut parts, mut at) = (None::<Vec<u8>>, 0);
        while let Some(opening) = first.first(text, at) {
            let closing = match self.last.text {
                "" => Some(text.len()..text.len()),
                _ => last.first(text, opening.end),
            };
            let Some(closing) = closing else { break };
            let part = match self.are_excluded {
                true => opening.end..closing.start,
                false => opening.start..closing.end,
            };
            parts.get_or_insert_default().extend_from_slice(&text[part]);
            if !self.takes_every || closing.end == at {
                return (parts.map(text_of), closing.end);
            }
            at = closing.end;
        }
        (parts.map(text_of), text.len())
    }
}

/// A pattern that is ready to search: its pieces, with a run of anything between each two.
pub(super) struct Matcher<'a> {
    first: Piece<'a>,
    later: Vec<Piece<'a>>,
}

impl Matcher<'_> {
    /// The first match that starts at or after `from`.
    #[inline]
    pub(super) fn first(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        let mut found = self.first.first(text, from)?;
        for piece in &self.later {
            found.end = piece.first(text, found.end)?.end;
        }
        Some(found)
    }

    /// The last match.
    pub(super) fn last(&self, text: &[u8]) -> Option<Range<usize>> {
        let mut pieces = self.later.iter().rev().chain([&self.first]);
        let mut found = pieces.next()?.last(text)?;
        for piece in pieces {
            found.start = piece.last(&text[..found.start])?.start;
        }
        Some(found)
    }
}

/// Literal texts, with any one character between each two.
struct Piece<'a> {
    head: Finder<'a>,
    tail: Vec<&'a str>,
}

impl<'a> Piece<'a> {
    fn new(text: &'a str, any_character: Option<char>) -> Self {
        let mut literals = text.split(|letter| Some(letter) == any_character);
        Self { head: Finder::new(literals.next().unwrap_or("")), tail: literals.collect() }
    }

    #[inline]
    fn first(&self, text: &[u8], mut from: usize) -> Option<Range<usize>> {
        loop {
            let start = from + self.head.find(text.get(from..)?)?;
            match self.end_of_match(text, start) {
                Some(end) => return Some(start..end),
                None => from = start + 1,
            }
        }
    }

    fn last(&self, text: &[u8]) -> Option<Range<usize>> {
        let (head, mut until) = (memmem::FinderRev::new(self.head.needle()), text.len());
        loop {
            let start = head.rfind(&text[..until])?;
            match self.end_of_match(text, start) {
                Some(end) => return Some(start..end),
                None => until = (start + head.needle().len()).checked_sub(1)?,
            }
        }
    }

    /// Where the piece ends, given that its head is at `start`.
    #[inline]
    fn end_of_match(&self, text: &[u8], start: usize) -> Option<usize> {
        let mut end = start + self.head.needle().len();
        for literal in &self.tail {
            end += character_length(*text.get(end)?)?;
            end += text.get(end..)?.starts_with(literal.as_bytes()).then_some(literal.len())?;
        }
        Some(end)
    }
}

/// The length of the UTF-8 character that starts with `byte`; `None` within a character.
pub(super) fn character_length(byte: u8) -> Option<usize> {
    match byte.leading_ones() {
        0 => Some(1),
        1 => None,
        length => Some(length as usize),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The length of the shortest match at the start of `text`, by trying everything.
    fn shortest(pattern: &[char], text: &[char]) -> Option<usize> {
        match pattern {
            [] => Some(0),
            ['=', rest @ ..] => {
                (0..=text.len()).filter_map(|run| Some(run + shortest(rest, &text[run..])?)).min()
            }
            [wanted, rest @ ..] => {
                text.first().filter(|letter| *wanted == '?' || *letter == wanted)?;
                Some(1 + shortest(rest, &text[1..])?)
            }
        }
    }

    fn expected(pattern: &[char], text: &[char]) -> Option<Range<usize>> {
        (0..=text.len()).find_map(|start| Some(start..start + shortest(pattern, &text[start..])?))
    }

    #[test]
    fn wildcards_match_as_a_plain_search_does_in_both_directions() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut letters = |most: usize, from: &[char]| -> Vec<char> {
            (0..random.usize(..=most)).map(|_| *random.choice(from).unwrap()).collect()
        };
        for _ in 0..5000 {
            let mut pattern = letters(4, &['a', 'é', '?', '=']);
            let mut text = letters(8, &['a', 'é', '\n']);
            let (sought, whole) = (String::from_iter(&pattern), String::from_iter(&text));
            let matcher = Pattern::with_wildcards(&sought, '=', '?').matcher();
            let counted = |found: Range<usize>| {
                whole[..found.start].chars().count()..whole[..found.end].chars().count()
            };
            let first = matcher.first(whole.as_bytes(), 0).map(counted);
            assert_eq!(first, expected(&pattern, &text), "{sought:?} in {whole:?}");
            pattern.reverse();
            text.reverse();
            let mirrored =
                expected(&pattern, &text).map(|m| text.len() - m.end..text.len() - m.start);
            assert_eq!(
                matcher.last(whole.as_bytes()).map(counted),
                mirrored,
                "{sought:?} {whole:?}"
            );
        }
    }

    #[test]
    fn markers_take_one_part_or_every_part() {
        let part = |markers: Markers| markers.extract(b"a[1]b[2]c[3").0;
        assert_eq!(part(Markers::new("[", "]")).unwrap(), "[1]");
        assert_eq!(part(Markers::new("[", "]").excluded().every()).unwrap(), "12");
        assert_eq!(part(Markers::new("", "b")).unwrap(), "a[1]b");
        assert_eq!(part(Markers::new("c", "").every()).unwrap(), "c[3");
        assert_eq!(part(Markers::new("c", "]")), None);
    }
}
