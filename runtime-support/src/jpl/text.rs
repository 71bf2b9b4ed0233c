//! Text as JPL reads it: as a number, a truth, a date, or in parts.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::number::is_blank;
use super::sealed::Sealed;
use crate::{Fault, calendar, figure};

/// A text that doubles in a loop must not take all the memory.
const LONGEST: usize = 16 << 20;
const SHORT: usize = 64;
pub(super) const USUAL_DATE: &str = "MM/DD/YY";

#[inline]
#[track_caller]
pub(super) fn check_length(length: usize) {
    if length > LONGEST {
        Fault::new("a text has grown past the limit of 16 MB").raise();
    }
}

/// The bytes that the first `count` characters take, or all of them if there are fewer.
#[inline]
pub(super) fn offset(text: &str, count: usize) -> usize {
    let bytes = &text.as_bytes()[..count.min(text.len())];
    if bytes.is_ascii() { bytes.len() } else { wide_offset(text, count) }
}

#[cold]
fn wide_offset(text: &str, count: usize) -> usize {
    text.char_indices().nth(count).map_or(text.len(), |(offset, _)| offset)
}

fn long_part(text: &str, before: usize, length: usize) -> &str {
    let rest = &text[offset(text, before)..];
    &rest[..offset(rest, length)]
}

/// An index of a substring, which may not be below `least`.
#[inline]
#[track_caller]
fn whole(number: f64, least: i64, what: &str) -> usize {
    #[cold]
    #[track_caller]
    fn refuse(whole: i64, what: &str) -> ! {
        Fault::new(format!("the {what} of a substring cannot be {whole}")).raise()
    }
    match number as i64 {
        whole if whole >= least => whole as usize,
        whole => refuse(whole, what),
    }
}

/// The value of a text that starts with a digit or a sign.
#[inline]
fn as_number(text: &str) -> Option<f64> {
    let first = text.bytes().find(|&byte| byte != b' ')?;
    matches!(first, b'0'..=b'9' | b'+' | b'-').then(|| figure::read(text))
}

/// The conversions and substrings of JPL. Positions count characters from 1.
pub trait Text: Sealed {
    /// Its sign, digits and first point, as a number. An empty text is [`BLANK`](super::BLANK).
    fn number(&self) -> f64;
    /// Whether it is a number other than zero, or starts with `y` or `Y`.
    fn is_true(&self) -> bool;
    /// `@date`: the day number of month/day/year. Anything else is a fault.
    fn date(&self) -> f64;
    /// `name(start, length)`.
    fn part(&self, start: f64, length: f64) -> &str;
    /// `name(start)`.
    fn rest(&self, start: f64) -> &str;
    /// A copy with `text` in place of a part, cut or padded to fit.
    fn with_part(&self, start: f64, length: f64, text: &str) -> String;
    /// A copy with `text` in place of all from `start`.
    fn with_rest(&self, start: f64, text: &str) -> String;
    /// As it must be written between quotes.
    fn escaped(&self) -> String;
}

impl Text for str {
    #[inline]
    fn number(&self) -> f64 {
        if self.is_empty() { super::BLANK } else { figure::read(self) }
    }

    fn is_true(&self) -> bool {
        as_number(self).map_or(self.starts_with(['y', 'Y']), |number| number != 0.0)
    }

    #[track_caller]
    fn date(&self) -> f64 {
        day_of(self, USUAL_DATE, calendar::LAST_YEAR)
    }

    #[inline]
    #[track_caller]
    fn part(&self, start: f64, length: f64) -> &str {
        let (before, length) = (whole(start, 1, "start") - 1, whole(length, 0, "length"));
        // In a short text, one test of the whole serves for every part that a loop takes.
        if self.len() <= SHORT && self.is_ascii() {
            return &self[before.min(self.len())..before.saturating_add(length).min(self.len())];
        }
        long_part(self, before, length)
    }

    #[inline]
    #[track_caller]
    fn rest(&self, start: f64) -> &str {
        &self[offset(self, whole(start, 1, "start") - 1)..]
    }

    #[track_caller]
    fn with_part(&self, start: f64, length: f64, text: &str) -> String {
        let mut copy = self.to_owned();
        copy.set_part(start, length, text);
        copy
    }

    #[track_caller]
    fn with_rest(&self, start: f64, text: &str) -> String {
        let kept = &self[..self.len() - self.rest(start).len()];
        kept.with_part(start, text.chars().count() as f64, text)
    }

    fn escaped(&self) -> String {
        let escape = |letter| "\\\"'`".contains(letter).then_some('\\');
        self.chars().flat_map(|letter| escape(letter).into_iter().chain([letter])).collect()
    }
}

#[track_caller]
pub(super) fn day_of(text: &str, format: &str, last_year: i16) -> f64 {
    match calendar::read(text, format, last_year) {
        Some(date) => calendar::day_number(date) as f64,
        None => Fault::new(format!("{text:?} is not a date in the form {format}")).raise(),
    }
}

/// Stores into a variable that is text of any length.
pub trait TextVariable: Sealed {
    /// `cat name text`.
    fn set<'a>(&mut self, text: impl Into<Cow<'a, str>>);
    /// `cat name name text`.
    fn append(&mut self, text: &str);
    /// `cat name(start, length) text`.
    fn set_part(&mut self, start: f64, length: f64, text: &str);
}

impl TextVariable for String {
    #[inline]
    #[track_caller]
    fn set<'a>(&mut self, text: impl Into<Cow<'a, str>>) {
        match text.into() {
            Cow::Borrowed(text) => text.clone_into(self),
            Cow::Owned(text) => *self = text,
        }
        check_length(self.len());
    }

    #[inline]
    #[track_caller]
    fn append(&mut self, text: &str) {
        self.push_str(text);
        check_length(self.len());
    }

    #[track_caller]
    fn set_part(&mut self, start: f64, length: f64, text: &str) {
        let (before, length) = (whole(start, 1, "start") - 1, whole(length, 0, "length"));
        check_length(before.saturating_add(length));
        let pad = |text: &mut String, count: usize, has: usize| {
            text.extend(std::iter::repeat_n(' ', count.saturating_sub(has)));
        };
        if offset(self, before) == self.len() {
            pad(self, before, self.chars().count());
        }
        let first = offset(self, before);
        let end = first + offset(&self[first..], length);
        let mut text = Cow::Borrowed(&text[..offset(text, length)]);
        let has = text.chars().count();
        if has < length {
            pad(text.to_mut(), length, has);
        }
        self.replace_range(first..end, &text);
    }
}

/// The value of a variable in a comparison: an `f64` or a `&str`.
pub trait Operand: Sealed {
    /// The number, if it looks like one.
    #[doc(hidden)]
    fn as_number(&self) -> Option<f64>;
    /// Whether anything stands beside that number, as in `14 Mill Lane`.
    #[doc(hidden)]
    fn has_more(&self) -> bool;
    /// Enough of its text to order it against one that is no number.
    #[doc(hidden)]
    fn as_text(&self) -> &str;
}

impl Operand for f64 {
    #[inline]
    fn as_number(&self) -> Option<f64> {
        (!is_blank(*self)).then_some(*self)
    }

    #[inline]
    fn has_more(&self) -> bool {
        false
    }

    fn as_text(&self) -> &str {
        match self.as_number() {
            Some(..0.0) => "-",
            Some(_) => "0",
            None => "",
        }
    }
}

impl Operand for &str {
    #[inline]
    fn as_number(&self) -> Option<f64> {
        as_number(self)
    }

    #[inline]
    fn has_more(&self) -> bool {
        !self.bytes().all(|byte| byte.is_ascii_digit())
            && !figure::is_amount(self.trim_matches(' '))
    }

    fn as_text(&self) -> &str {
        if as_number(self).is_some() { self.trim_start_matches(' ') } else { self }
    }
}

/// Compares two variables: as numbers if both are, else as text. Beside a number, a text that only
/// starts like one has its numeric value, but is never equal.
#[inline]
pub fn compare(left: impl Operand, right: impl Operand) -> Ordering {
    if let (Some(left_value), Some(right_value)) = (left.as_number(), right.as_number())
        && !(left.has_more() && right.has_more())
    {
        let by_value = left_value.partial_cmp(&right_value).unwrap_or(Ordering::Equal);
        return by_value.then_with(|| left.has_more().cmp(&right.has_more()));
    }
    left.as_text().cmp(right.as_text())
}

#[cfg(test)]
mod tests {
    use super::super::{BLANK, padded};
    use super::*;

    #[test]
    fn parts_count_characters_and_pad_with_blanks() {
        assert_eq!(("señor".part(3.0, 2.9), "señor".rest(9.0)), ("ño", ""));
        assert_eq!("añ".with_part(4.0, 3.0, "é"), "añ é  ");
        assert_eq!("señor".with_part(2.0, 2.0, "xyz"), "sxyor");
        assert_eq!("señor".with_rest(4.0, "a"), "seña");
    }

    #[test]
    fn only_whole_numbers_are_equal_by_their_digits() {
        for (left, right) in [("7", " 7.00"), ("1,250.5", "+1250.50"), ("007", "7 ")] {
            assert_eq!(compare(left, right), Ordering::Equal, "{left} {right}");
        }
        let rising = [
            ("14 Mill Lane", "14 Quay Road"),
            ("40A", "5B"),
            ("1/23/85", "12/3/85"),
            ("12", "1,2"),
            ("14", "14 Mill Lane"),
            ("9", "12 boxes"),
            ("9", "12"),
            ("1.2.3", "1.23.0"),
        ];
        for (left, right) in rising {
            assert_eq!(compare(left, right), Ordering::Less, "{left} {right}");
            assert_eq!(compare(right, left), Ordering::Greater, "{right} {left}");
        }
    }

    #[test]
    fn a_number_compares_as_its_text_would() {
        for (value, text) in
            [(BLANK, String::new()), (7.0, padded(7.0, 6, 2)), (-3.0, padded(-3.0, 0, 0))]
        {
            for other in ["", " ", "!", ".5", "10", "-4", "+7", ":", "a", "7 Mill Lane", "-3x"] {
                assert_eq!(compare(value, other), compare(text.as_str(), other), "{text} {other}");
            }
        }
    }
}
