//! Strings, substrings and the string functions.

use std::cmp::Ordering;

use super::errors::Error;
use super::{Real, Subscript, reply};

const LONGEST: usize = 255;

/// A string variable that holds up to `SIZE` characters of one byte. What does not fit is cut off.
#[derive(Clone)]
pub struct Text<const SIZE: usize> {
    /// Blank past the length, since that is what a substring reads there.
    bytes: [u8; LONGEST],
    length: u8,
}

/// Characters that belong to a string or a literal.
#[derive(Clone, Copy, Debug)]
pub struct Chars<'a>(pub &'a [u8]);

/// The part of a string that a statement stores into.
#[derive(Debug)]
pub struct Window<'a> {
    bytes: &'a mut [u8],
    length: &'a mut u8,
    start: usize,
    end: Option<usize>,
}

impl<const SIZE: usize> Text<SIZE> {
    /// The empty string.
    #[must_use]
    pub fn new() -> Self {
        const { assert!(SIZE <= LONGEST) };
        Self { bytes: [b' '; LONGEST], length: 0 }
    }

    /// `A$ = value`.
    #[inline]
    pub fn set(&mut self, value: impl AsRef<[u8]>) {
        self.window_from(1).set(value);
    }

    /// `A$[first] = value`, which replaces all that follows.
    #[inline]
    #[track_caller]
    pub fn set_from(&mut self, first: impl Subscript, value: impl AsRef<[u8]>) {
        self.window_from(first).set(value);
    }

    /// `A$[first,last] = value`, which is cut or padded to fit.
    #[inline]
    #[track_caller]
    pub fn set_part(
        &mut self,
        first: impl Subscript,
        last: impl Subscript,
        value: impl AsRef<[u8]>,
    ) {
        self.window(first, last).set(value);
    }

    /// `A$[first,last]`. Positions past the end read as blanks.
    #[inline]
    #[track_caller]
    pub fn part(&self, first: impl Subscript, last: impl Subscript) -> Chars<'_> {
        let (start, end) = bounds(first.rounded(), last.rounded());
        match self.bytes.get(start..end) {
            Some(part) => Chars(part),
            None => self.past_the_longest(start, end),
        }
    }

    #[cold]
    #[track_caller]
    fn past_the_longest(&self, start: usize, end: usize) -> Chars<'_> {
        if start < usize::from(self.length) {
            return Chars(&self.bytes[start..]);
        }
        Chars(&[b' '; LONGEST][..LONGEST.min(end - start)])
    }

    /// `A$[first,last]` without the blanks past the end, which an assignment that sets a string's
    /// length does not copy.
    #[inline]
    #[track_caller]
    pub fn trimmed_part(&self, first: impl Subscript, last: impl Subscript) -> Chars<'_> {
        let (start, end) = bounds(first.rounded(), last.rounded());
        Chars(self.bytes.get(start..end.min(self.length.into())).unwrap_or_default())
    }

    /// `A$[first]`: from there to the end.
    #[inline]
    #[track_caller]
    pub fn part_from(&self, first: impl Subscript) -> Chars<'_> {
        self.part(first, i32::from(self.length))
    }

    /// `A$[first,last]` as a place to read into.
    #[inline]
    #[track_caller]
    pub fn window(&mut self, first: impl Subscript, last: impl Subscript) -> Window<'_> {
        let (start, end) = bounds(first.rounded(), last.rounded());
        self.opening(start, Some(end.min(SIZE)))
    }

    /// `A$[first]` as a place to read into.
    #[inline]
    #[track_caller]
    pub fn window_from(&mut self, first: impl Subscript) -> Window<'_> {
        let (start, _) = bounds(first.rounded(), i32::MAX);
        self.opening(start, None)
    }

    #[inline]
    #[track_caller]
    fn opening(&mut self, start: usize, end: Option<usize>) -> Window<'_> {
        if start > usize::from(self.length) {
            gap(start, self.length);
        }
        Window { bytes: &mut self.bytes[..SIZE], length: &mut self.length, start, end }
    }
}

#[inline]
#[track_caller]
fn bounds(first: i32, last: i32) -> (usize, usize) {
    if first < 1 || last < first - 1 {
        bad_bounds(first, last);
    }
    (first as usize - 1, last as usize)
}

#[cold]
#[track_caller]
fn bad_bounds(first: i32, last: i32) -> ! {
    if first < 1 {
        Error::Subscript.raise(format_args!("a substring starts at {first}"));
    }
    Error::StringLength.raise(format_args!("from {first} to {last}"))
}

#[cold]
#[track_caller]
fn gap(start: usize, length: u8) -> ! {
    Error::StringGap.raise(format_args!("position {} of a string of {length}", start + 1))
}

impl Window<'_> {
    pub(super) fn reborrowed(&mut self) -> Window<'_> {
        Window { bytes: self.bytes, length: self.length, ..*self }
    }

    #[inline]
    pub(super) fn set(&mut self, value: impl AsRef<[u8]>) {
        let (value, length) = (value.as_ref(), usize::from(*self.length));
        let room = &mut self.bytes[self.start..];
        let room_end = self.end.map_or(room.len(), |end| end - self.start);
        // Programs mostly work a character at a time.
        if let ([letter], 1, Some(end)) = (value, room_end, self.end) {
            room[0] = *letter;
            *self.length = length.max(end) as u8;
            return;
        }
        let count = value.len().min(room_end);
        room[..count].copy_from_slice(&value[..count]);
        let stored = self.start + count;
        if let Some(rest) = self.bytes.get_mut(stored..self.end.unwrap_or(length)) {
            rest.fill(b' ');
        }
        *self.length = self.end.map_or(stored, |end| end.max(length)) as u8;
    }
}

impl Chars<'_> {
    /// A copy, for storing into the string that these characters came from.
    #[must_use]
    pub fn copied(self) -> Text<LONGEST> {
        let mut text = Text::new();
        text.set(self);
        text
    }
}

impl<const SIZE: usize> Default for Text<SIZE> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const SIZE: usize> AsRef<[u8]> for Text<SIZE> {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length)]
    }
}

impl AsRef<[u8]> for Chars<'_> {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self.0
    }
}

impl<const SIZE: usize> std::fmt::Display for Text<SIZE> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&String::from_utf8_lossy(self.as_ref()))
    }
}

impl<const SIZE: usize> std::fmt::Debug for Text<SIZE> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?}", self.to_string())
    }
}

macro_rules! compares_as_bytes {
    ($kind:ty $(, $size:ident)?) => {
        impl<T: AsRef<[u8]> $(, const $size: usize)?> PartialEq<T> for $kind {
            #[inline]
            fn eq(&self, other: &T) -> bool {
                match (self.as_ref(), other.as_ref()) {
                    ([left], [right]) => left == right,
                    (left, right) => left == right,
                }
            }
        }

        impl<T: AsRef<[u8]> $(, const $size: usize)?> PartialOrd<T> for $kind {
            #[inline]
            fn partial_cmp(&self, other: &T) -> Option<Ordering> {
                Some(self.as_ref().cmp(other.as_ref()))
            }
        }
    };
}

compares_as_bytes!(Text<SIZE>, SIZE);
compares_as_bytes!(Chars<'_>);

/// `LEN`.
#[inline]
pub fn len(text: impl AsRef<[u8]>) -> i32 {
    text.as_ref().len() as i32
}

/// `NUM`: the code of the first character, or 0 if there is none.
#[inline]
pub fn num(text: impl AsRef<[u8]>) -> i32 {
    text.as_ref().first().map_or(0, |&code| code.into())
}

/// `POS`: where `wanted` first starts in `text`, or 0.
#[inline]
pub fn pos(text: impl AsRef<[u8]>, wanted: impl AsRef<[u8]>) -> i32 {
    let found = match (text.as_ref(), wanted.as_ref()) {
        (_, []) => Some(0),
        (text, [letter]) => text.iter().position(|other| other == letter),
        (text, wanted) => text.windows(wanted.len()).position(|w| w[0] == wanted[0] && w == wanted),
    };
    found.map_or(0, |at| at as i32 + 1)
}

/// `CHR$`.
#[inline]
#[track_caller]
pub fn chr(code: impl Subscript) -> Chars<'static> {
    static CODES: [u8; 256] = {
        let (mut codes, mut code) = ([0; 256], 0);
        while code < codes.len() {
            (codes[code], code) = (code as u8, code + 1);
        }
        codes
    };
    let code = code.rounded();
    match CODES.get(code as usize) {
        Some(letter) => Chars(std::slice::from_ref(letter)),
        None => Error::Argument.raise(format_args!("CHR$ of {code}")),
    }
}

/// `UPS$`.
pub fn ups(text: impl AsRef<[u8]>) -> Text<LONGEST> {
    let mut upper = Chars(text.as_ref()).copied();
    upper.bytes.make_ascii_uppercase();
    upper
}

/// `CONVERT` to a string: the digits that `PRINT` shows, with no blanks.
#[track_caller]
pub fn decimal_text(number: impl Into<Real>) -> Text<LONGEST> {
    Chars(number.into().defined().to_string().as_bytes()).copied()
}

/// `CONVERT` to a number: `None` unless the whole string is one.
pub fn number_in(text: impl AsRef<[u8]>) -> Option<Real> {
    reply::converted_number(text.as_ref())
}

impl Real {
    /// `CONVERT` with no line to go to: a string that is no number stops the program.
    #[track_caller]
    pub fn converted(text: impl AsRef<[u8]>) -> Self {
        let text = text.as_ref();
        match number_in(text) {
            Some(number) => number,
            None => {
                Error::WrongType.raise(format_args!("\"{}\" is no number", text.escape_ascii()))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stores_and_reads_agree_with_a_plain_vector() {
        let mut random = fastrand::Rng::with_seed(72);
        let (mut text, mut model) = (Text::<12>::new(), Vec::new());
        for _ in 0..20_000 {
            let value: Vec<u8> = (0..random.usize(..6)).map(|_| random.u8(b'A'..=b'Z')).collect();
            let start = random.usize(..=model.len());
            let end = start + random.usize(..5);
            let padded = model.iter().copied().chain(std::iter::repeat(b' '));
            let part: Vec<u8> = padded.take(end).skip(start).collect();
            assert_eq!(text.part(start as i32 + 1, end as i32), part);
            if random.bool() {
                text.set_from(start as i32 + 1, &value);
                model.splice(start.., value);
            } else {
                text.set_part(start as i32 + 1, end as i32, &value);
                let padded = value.into_iter().chain(std::iter::repeat(b' '));
                model.splice(start..end.min(model.len()), padded.take(end - start));
            }
            model.truncate(12);
            assert_eq!(text, model);
        }
    }
}
