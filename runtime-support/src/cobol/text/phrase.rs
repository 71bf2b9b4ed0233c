//! INSPECT with several phrases, which compete for each character in one pass.

use std::ops::Range;

use super::inspect::{Replacement, end_before, start_after, trailing};
use super::{Chars, Operand};

/// One phrase of TALLYING or REPLACING.
#[derive(Clone, Debug)]
#[must_use]
pub struct Phrase<'a> {
    kind: Kind,
    pattern: &'a [u8],
    by: Replacement<'a>,
    before: Option<&'a [u8]>,
    after: Option<&'a [u8]>,
    /// Whether BEFORE was written last, and so looks only past the AFTER delimiter.
    before_is_last: bool,
    /// Where the phrase can still match.
    region: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Characters,
    All,
    Leading,
    First,
    Trailing,
}

impl<'a> Phrase<'a> {
    fn new(kind: Kind, pattern: &'a [u8]) -> Self {
        let by = Replacement { bytes: &[], repeats: false };
        Self { kind, pattern, by, before: None, after: None, before_is_last: false, region: 0..0 }
    }

    /// CHARACTERS.
    pub fn characters() -> Self {
        Self::new(Kind::Characters, b" ")
    }

    /// ALL `pattern`.
    pub fn all(pattern: impl Operand<'a>) -> Self {
        Self::new(Kind::All, pattern.into_bytes())
    }

    /// LEADING `pattern`.
    pub fn leading(pattern: impl Operand<'a>) -> Self {
        Self::new(Kind::Leading, pattern.into_bytes())
    }

    /// FIRST `pattern`.
    pub fn first(pattern: impl Operand<'a>) -> Self {
        Self::new(Kind::First, pattern.into_bytes())
    }

    /// TRAILING `pattern`.
    pub fn trailing(pattern: impl Operand<'a>) -> Self {
        Self::new(Kind::Trailing, pattern.into_bytes())
    }

    /// BY `replacement`.
    pub fn by(self, replacement: impl Operand<'a>) -> Self {
        let repeats = replacement.repeats() || self.kind == Kind::Characters;
        Self { by: Replacement { bytes: replacement.into_bytes(), repeats }, ..self }
    }

    /// BEFORE INITIAL `delimiter`.
    pub fn before(self, delimiter: impl Operand<'a>) -> Self {
        Self { before: Some(delimiter.into_bytes()), before_is_last: true, ..self }
    }

    /// AFTER INITIAL `delimiter`.
    pub fn after(self, delimiter: impl Operand<'a>) -> Self {
        Self { after: Some(delimiter.into_bytes()), before_is_last: false, ..self }
    }

    fn find_region(&mut self, text: &[u8]) {
        let mut start = self.after.map_or(0, |delimiter| start_after(text, delimiter));
        let from = if self.before_is_last { start } else { 0 };
        let end = self.before.map_or(text.len(), |it| from + end_before(&text[from..], it));
        if self.kind == Kind::Trailing && start < end {
            start = end - trailing(&text[start..end], self.pattern) * self.pattern.len();
        }
        self.region = if self.pattern.is_empty() { 0..0 } else { start..end };
    }

    fn matches(&self, text: &[u8], at: usize) -> bool {
        at >= self.region.start
            && at + self.pattern.len() <= self.region.end
            && (self.kind == Kind::Characters
                || text[at] == self.pattern[0] && text[at..].starts_with(self.pattern))
    }
}

impl Chars {
    /// TALLYING: how often each phrase matches. At each place, the first phrase that can does.
    #[must_use]
    pub fn tally<const N: usize>(&self, mut phrases: [Phrase<'_>; N]) -> [i64; N] {
        let mut counts = [0; N];
        tally(&self.0, &mut phrases, &mut counts);
        counts
    }

    /// REPLACING. At each place the first phrase that can match does, and nothing is replaced twice.
    pub fn replace<const N: usize>(&mut self, mut phrases: [Phrase<'_>; N]) {
        replace(&mut self.0, &mut phrases);
    }
}

fn tally(text: &[u8], phrases: &mut [Phrase<'_>], counts: &mut [i64]) {
    phrases.iter_mut().for_each(|phrase| phrase.find_region(text));
    let mut at = 0;
    while at < text.len() {
        at += compete(text, at, phrases).map_or(1, |winner| {
            counts[winner] += 1;
            phrases[winner].pattern.len()
        });
    }
}

fn replace(text: &mut [u8], phrases: &mut [Phrase<'_>]) {
    phrases.iter_mut().for_each(|phrase| phrase.find_region(text));
    let mut at = 0;
    while at < text.len() {
        at += compete(text, at, phrases).map_or(1, |winner| {
            let length = phrases[winner].pattern.len();
            phrases[winner].by.put(&mut text[at..at + length], length);
            length
        });
    }
}

/// Finds the phrase that takes the characters at `at`, and retires those whose turn is over.
fn compete(text: &[u8], at: usize, phrases: &mut [Phrase<'_>]) -> Option<usize> {
    let mut winner = None;
    for (number, phrase) in phrases.iter_mut().enumerate() {
        let wins = winner.is_none() && phrase.matches(text, at);
        if wins {
            winner = Some(number);
        }
        let is_over = match phrase.kind {
            Kind::First => wins,
            Kind::Leading => !wins && at >= phrase.region.start,
            Kind::Characters | Kind::All | Kind::Trailing => false,
        };
        if is_over {
            phrase.region = 0..0;
        }
    }
    winner
}
