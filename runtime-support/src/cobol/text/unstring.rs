//! The UNSTRING statement.

use super::chars::find;
use super::inspect::leading;
use super::{Chars, Operand};
use crate::cobol::Numeric;

/// One alternative of DELIMITED BY.
#[derive(Clone, Copy, Debug)]
pub struct Delimiter<'a> {
    bytes: &'a [u8],
    all: bool,
}

/// DELIMITED BY `text`.
#[inline]
pub fn delimiter<'a>(text: impl Operand<'a>) -> Delimiter<'a> {
    Delimiter { bytes: text.into_bytes(), all: false }
}

/// DELIMITED BY ALL `text`: a run of them counts as one.
#[inline]
pub fn delimiter_all<'a>(text: impl Operand<'a>) -> Delimiter<'a> {
    Delimiter { bytes: text.into_bytes(), all: true }
}

/// An UNSTRING statement under way.
#[derive(Debug)]
pub struct Pieces<'a, const N: usize> {
    delimiters: [Delimiter<'a>; N],
    /// What has not been examined.
    rest: &'a [u8],
    /// The pointer once all has been.
    end: i64,
    tally: i64,
    bad_pointer: bool,
}

/// The characters for one receiver of an UNSTRING.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    text: &'a [u8],
    delimiter: &'a [u8],
}

impl Chars {
    /// Starts an UNSTRING. Where two delimiters match at one place, the earlier is taken.
    #[inline]
    #[must_use]
    pub fn unstring<'a, const N: usize>(&'a self, delimiters: [Delimiter<'a>; N]) -> Pieces<'a, N> {
        Pieces { delimiters, rest: &self.0, end: self.length() + 1, tally: 0, bad_pointer: false }
    }
}

impl<'a, const N: usize> Pieces<'a, N> {
    /// WITH POINTER, before the first piece. A pointer outside the item is an overflow.
    #[inline]
    #[must_use]
    pub fn at(self, pointer: impl Numeric) -> Self {
        let pointer = pointer.to_i64();
        let start = usize::try_from(pointer.wrapping_sub(1)).ok();
        match start.and_then(|start| self.rest.get(start..)) {
            Some(rest @ [_, ..]) => Self { rest, ..self },
            _ => Self { rest: &[], end: pointer, bad_pointer: true, ..self },
        }
    }

    /// The next piece, if characters are left. With no delimiters it is `width` characters long.
    #[inline]
    pub fn next(&mut self, width: usize) -> Option<Piece<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let found = match self.delimiters.as_slice() {
            [] => None,
            [only] => find(self.rest, only.bytes).map(|at| (at, *only)),
            several => find_any(self.rest, several),
        };
        let unfound = if N == 0 { width.min(self.rest.len()) } else { self.rest.len() };
        let (length, Delimiter { bytes, all }) = found.unwrap_or((unfound, delimiter("")));
        let (text, rest) = self.rest.split_at(length);
        self.rest = &rest[bytes.len() * if all { leading(rest, bytes) } else { 1 }..];
        self.tally += 1;
        Some(Piece { text, delimiter: bytes })
    }

    /// The same, for a receiver whose width is known only now.
    #[inline]
    pub fn next_of(&mut self, width: impl Numeric) -> Option<Piece<'a>> {
        self.next(usize::try_from(width.to_i64()).unwrap_or(0))
    }

    /// The place of the first character that has not been examined, counting from 1.
    #[inline]
    #[must_use]
    pub fn pointer(&self) -> i64 {
        self.end - self.rest.len() as i64
    }

    /// How many pieces have been taken.
    #[inline]
    #[must_use]
    pub fn tally(&self) -> i64 {
        self.tally
    }

    /// Whether characters are left, or the pointer was outside the item.
    #[inline]
    #[must_use]
    pub fn overflowed(&self) -> bool {
        self.bad_pointer || !self.rest.is_empty()
    }
}

fn find_any<'a>(text: &[u8], delimiters: &[Delimiter<'a>]) -> Option<(usize, Delimiter<'a>)> {
    text.iter().enumerate().find_map(|(at, byte)| {
        let starts_here = |it: &&Delimiter<'_>| {
            it.bytes.first() == Some(byte) && text[at..].starts_with(it.bytes)
        };
        Some((at, *delimiters.iter().find(starts_here)?))
    })
}

impl<'a> Piece<'a> {
    /// DELIMITER IN: what ended the piece, which is nothing at the end of the item.
    #[inline]
    #[must_use]
    pub fn delimiter(&self) -> &'a Chars {
        Chars::new(self.delimiter)
    }

    /// COUNT IN: how many characters the piece has.
    #[inline]
    #[must_use]
    pub fn count(&self) -> i64 {
        self.text.len() as i64
    }

    #[inline]
    fn chars(&self) -> &Chars {
        Chars::new(self.text)
    }
}

crate::__characters!([] Piece<'_>, Piece::chars);
