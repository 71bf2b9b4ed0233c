//! Functions of text.

use std::cell::Cell;

use super::statistics::first_by;
use super::whole;
use crate::cobol::{
    Alphanumeric, Buffer, Chars, Collation, Numeric, SPACES, Show, Source, Text, Value,
};

/// LENGTH.
#[inline]
pub fn length(text: impl Source) -> Value {
    whole(text.source_bytes().len() as i64)
}

/// STORED-CHAR-LENGTH: the length without the spaces at the end.
#[inline]
pub fn stored_char_length(text: impl Source) -> Value {
    length(without_trailing(text.source_bytes()))
}

/// UPPER-CASE.
#[inline]
pub fn upper_case(text: impl Source) -> Buffer {
    Buffer::mapped(text.source_bytes(), u8::to_ascii_uppercase)
}

/// LOWER-CASE.
#[inline]
pub fn lower_case(text: impl Source) -> Buffer {
    Buffer::mapped(text.source_bytes(), u8::to_ascii_lowercase)
}

/// REVERSE.
#[inline]
pub fn reverse(text: impl Source) -> Buffer {
    let mut result = Buffer::new(text.source_bytes());
    result.bytes_mut().reverse();
    result
}

#[inline]
fn without_leading(text: &[u8]) -> &[u8] {
    &text[Chars::new(text).count_leading(SPACES) as usize..]
}

#[inline]
fn without_trailing(text: &[u8]) -> &[u8] {
    &text[..text.len() - Chars::new(text).count_trailing(SPACES) as usize]
}

/// TRIM. Nothing is left of text that is all spaces.
#[inline]
pub fn trim(text: impl Source) -> Buffer {
    Buffer::new(without_leading(without_trailing(text.source_bytes())))
}

/// TRIM with LEADING.
#[inline]
pub fn trim_leading(text: impl Source) -> Buffer {
    Buffer::new(without_leading(text.source_bytes()))
}

/// TRIM with TRAILING.
#[inline]
pub fn trim_trailing(text: impl Source) -> Buffer {
    Buffer::new(without_trailing(text.source_bytes()))
}

/// CONCATENATE, of a tuple of texts.
pub fn concatenate(texts: impl Show) -> Buffer {
    thread_local! {
        static SCRATCH: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
    }
    // The room is kept between calls, so that only the first allocates.
    let mut joined = SCRATCH.take();
    joined.clear();
    texts.show(&mut joined, b'.');
    let result = Buffer::new(&joined);
    SCRATCH.set(joined);
    result
}

/// SUBSTITUTE: at each place, the first of `pairs` whose first text matches gives its second.
pub fn substitute<const N: usize>(text: impl Source, pairs: [(&[u8], &[u8]); N]) -> Buffer {
    substituted(text.source_bytes(), &pairs, <[u8]>::eq)
}

/// SUBSTITUTE-CASE: [`substitute`], matching letters of either case.
pub fn substitute_case<const N: usize>(text: impl Source, pairs: [(&[u8], &[u8]); N]) -> Buffer {
    substituted(text.source_bytes(), &pairs, <[u8]>::eq_ignore_ascii_case)
}

fn substituted(
    mut text: &[u8],
    pairs: &[(&[u8], &[u8])],
    same: fn(&[u8], &[u8]) -> bool,
) -> Buffer {
    let mut result = Buffer::default();
    while let Some(first) = text.get(..1) {
        let starts = |old: &[u8]| text.get(..old.len()).is_some_and(|head| same(head, old));
        let found = pairs.iter().find(|(old, _)| !old.is_empty() && starts(old));
        let (old, new) = found.copied().unwrap_or((first, first));
        result.push(new);
        text = &text[old.len()..];
    }
    result
}

/// CHAR: the character at `place` in the native order, from 1.
#[inline]
pub fn char(place: impl Numeric) -> Text<1> {
    Text::new([u8::try_from(place.to_i64().wrapping_sub(1)).unwrap_or(0)])
}

/// CHAR in a program with its own collating sequence.
pub fn char_in(order: &Collation, place: impl Numeric) -> Text<1> {
    let place = place.to_i64();
    let code = order.weights().iter().position(|weight| i64::from(*weight) + 1 == place);
    Text::new([code.unwrap_or(0) as u8])
}

/// ORD: the place of the first character in the native order, from 1.
#[inline]
pub fn ord(text: impl Source) -> Value {
    whole(text.source_bytes().first().map_or(0, |code| i64::from(*code) + 1))
}

/// ORD in a program with its own collating sequence.
pub fn ord_in(order: &Collation, text: impl Source) -> Value {
    let first = text.source_bytes().first();
    whole(first.map_or(0, |code| i64::from(order.weights()[usize::from(*code)]) + 1))
}

fn greatest<T: AsRef<[u8]>>(list: impl IntoIterator<Item = T>) -> Option<(T, i64)> {
    first_by(list, |a, b| Chars::new(b.as_ref()).compare(a))
}

fn least<T: AsRef<[u8]>>(list: impl IntoIterator<Item = T>) -> Option<(T, i64)> {
    first_by(list, |a, b| Chars::new(a.as_ref()).compare(b))
}

/// MAX, of texts.
pub fn max_text(list: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Buffer {
    greatest(list).map(|(text, _)| Buffer::new(text.as_ref())).unwrap_or_default()
}

/// MIN, of texts.
pub fn min_text(list: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Buffer {
    least(list).map(|(text, _)| Buffer::new(text.as_ref())).unwrap_or_default()
}

/// ORD-MAX, of texts.
pub fn ord_max_text(list: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Value {
    whole(greatest(list).map_or(0, |(_, place)| place))
}

/// ORD-MIN, of texts.
pub fn ord_min_text(list: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Value {
    whole(least(list).map_or(0, |(_, place)| place))
}

/// LOCALE-COMPARE in the C locale: `<`, `=` or `>`.
pub fn locale_compare(left: impl Source, right: impl Source) -> Text<1> {
    let order = Chars::new(left.source_bytes()).compare(right);
    Text::new([b'='.wrapping_add_signed(order as i8)])
}

/// HEX-OF: two hexadecimal digits for each byte.
pub fn hex_of(text: impl Source) -> Buffer {
    spelled(text.source_bytes(), 4)
}

/// BIT-OF: eight binary digits for each byte.
pub fn bit_of(text: impl Source) -> Buffer {
    spelled(text.source_bytes(), 1)
}

/// HEX-TO-CHAR. What is not a digit counts as zero.
pub fn hex_to_char(text: impl Source) -> Buffer {
    gathered(text.source_bytes(), 4)
}

/// BIT-TO-CHAR. What is not a digit counts as zero.
pub fn bit_to_char(text: impl Source) -> Buffer {
    gathered(text.source_bytes(), 1)
}

fn spelled(bytes: &[u8], bits: usize) -> Buffer {
    let mut result = Buffer::default();
    for byte in bytes {
        for shift in (0..8).step_by(bits).rev() {
            result.push(&[b"0123456789ABCDEF"[usize::from(byte >> shift) & ((1 << bits) - 1)]]);
        }
    }
    result
}

fn gathered(digits: &[u8], bits: usize) -> Buffer {
    let value = |digit: &u8| core::primitive::char::from(*digit).to_digit(1 << bits).unwrap_or(0);
    let mut result = Buffer::default();
    for group in digits.chunks_exact(8 / bits) {
        result.push(&[group.iter().fold(0, |byte, digit| byte << bits | value(digit) as u8)]);
    }
    result
}
