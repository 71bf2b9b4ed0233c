//! The items of a typed line, or of a line of an ASCII file.

use super::real::{LARGEST, within_range};
use super::{Real, decimal};

#[derive(Debug, Default)]
pub(super) struct Reply {
    line: Vec<u8>,
    at: usize,
    /// An item has been taken, so a comma must come before the next.
    needs_comma: bool,
}

pub(super) enum Found<T> {
    Item(T),
    /// The line has no more.
    Nothing,
    Bad,
}

impl Reply {
    pub(super) fn new(line: Vec<u8>) -> Self {
        Self { line, at: 0, needs_comma: false }
    }

    fn peek(&mut self) -> Option<u8> {
        self.at = self.line.len() - self.line[self.at..].trim_ascii_start().len();
        self.line.get(self.at).copied()
    }

    pub(super) fn is_used_up(&mut self) -> bool {
        self.peek().is_none()
    }

    fn passes_comma(&mut self) -> bool {
        if !std::mem::replace(&mut self.needs_comma, true) || self.is_used_up() {
            return true;
        }
        self.at += 1;
        self.line[self.at - 1] == b',' && !self.is_used_up()
    }

    /// Letters before a number are passed over, and blanks within it mean nothing. The number may
    /// be out of range.
    pub(super) fn number(&mut self) -> Found<Real> {
        if !self.passes_comma() {
            return Found::Bad;
        }
        loop {
            match self.line.get(self.at) {
                None => return Found::Nothing,
                Some(b'"') => return Found::Bad,
                Some(b'0'..=b'9' | b'+' | b'-' | b'.') => break,
                Some(_) => self.at += 1,
            }
        }
        let Some((number, used)) = signed_number(&self.line[self.at..]) else { return Found::Bad };
        self.at += used;
        Found::Item(number)
    }

    /// Text without quotes runs to the end of the line, commas and all.
    pub(super) fn text(&mut self) -> Found<Vec<u8>> {
        if !self.passes_comma() {
            return Found::Bad;
        }
        let Some(first) = self.peek() else { return Found::Nothing };
        let rest = &self.line[self.at + usize::from(first == b'"')..];
        let end = rest.iter().position(|&letter| letter == b'"');
        self.at = self.line.len() - end.map_or(0, |end| rest.len() - end - 1);
        Found::Item(rest[..end.unwrap_or(rest.len())].to_vec())
    }
}

/// The number that starts `text`, which may be out of range, and the count of bytes that it takes.
fn signed_number(text: &[u8]) -> Option<(Real, usize)> {
    let kept = text.iter().zip(1..).filter(|(letter, _)| !letter.is_ascii_whitespace());
    let (packed, ends): (Vec<u8>, Vec<usize>) = kept.take_while(|&(&l, _)| l != b',').unzip();
    let signs = usize::from(matches!(packed.first(), Some(b'+' | b'-')));
    let (size, used) = match &packed[signs..] {
        // The HP needed no digit on either side of a point.
        numeral @ [b'.', ..] => {
            let (size, used) = decimal::read(&[b"0", numeral].concat())?;
            (size, used - 1)
        }
        numeral => decimal::read(numeral)?,
    };
    let value = if packed[0] == b'-' { 0.0 - size } else { size };
    Some((Real(value), ends[signs + used - 1]))
}

/// The number that is all of `text`, which may be out of range.
fn sole_number(text: &[u8]) -> Option<Real> {
    let (number, used) = signed_number(text)?;
    text[used..].trim_ascii().is_empty().then_some(number)
}

/// The number that `ENTER` takes from a line: all that comes before a comma.
#[track_caller]
pub(super) fn entered_number(line: &[u8]) -> Option<Real> {
    Some(sole_number(line.split(|&letter| letter == b',').next()?)?.in_range())
}

/// The number that `CONVERT` finds in `text`.
pub(super) fn converted_number(text: &[u8]) -> Option<Real> {
    let number = sole_number(text).filter(|number| number.0.abs() <= LARGEST)?;
    text.iter().any(u8::is_ascii_digit).then_some(Real(within_range(number.0)))
}
