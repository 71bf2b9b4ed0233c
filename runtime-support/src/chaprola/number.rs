//! Reading numbers from fields, and the arithmetic that can fail.

use super::{Field, Machine};
use crate::{Result, Stop};

/// The powers of ten by which a number of 15 digits divides with one rounding.
pub(super) const POWERS: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
/// A number this small, other than zero, is not legal.
const TOO_SMALL: f64 = 1e-7;

/// LET's division.
///
/// # Errors
/// A fault if the divisor is zero.
#[inline]
#[track_caller]
pub fn divide(dividend: f64, divisor: f64) -> Result<f64> {
    if divisor == 0.0 {
        return Err(Stop::fault("division by zero"));
    }
    Ok(dividend / divisor)
}

impl Machine {
    /// GET: the number in a field. A blank field gives zero.
    ///
    /// # Errors
    /// A fault if the field holds anything else.
    #[inline]
    #[track_caller]
    pub fn get(&self, field: Field) -> Result<f64> {
        match parse(&self[field]) {
            Some(value) => Ok(value),
            None if self.is_blank(field) => Ok(0.0),
            None => Err(self.not_a_number(field)),
        }
    }

    /// IF LEGAL.
    #[inline]
    #[must_use]
    pub fn is_legal(&self, field: Field) -> bool {
        parse(&self[field]).is_some_and(|value| value == 0.0 || value.abs() > TOO_SMALL)
    }

    #[cold]
    #[track_caller]
    fn not_a_number(&self, field: Field) -> Stop {
        let (text, position) = (String::from_utf8_lossy(&self[field]), field.position());
        Stop::fault(format!("GET found {text:?} at {position}, which is not a number"))
    }
}

pub(super) fn parse(mut text: &[u8]) -> Option<f64> {
    while let [b' ', rest @ ..] | [rest @ .., b' '] = text {
        text = rest;
    }
    let (sign, unsigned) = match text {
        [b'-', rest @ ..] => (-1.0, rest),
        [b'+', rest @ ..] => (1.0, rest),
        _ => (1.0, text),
    };
    Some(sign * short_decimal(unsigned).or_else(|| any_form(unsigned))?)
}

/// The usual case: at most 15 digits, and perhaps a point.
fn short_decimal(text: &[u8]) -> Option<f64> {
    if text.len() >= POWERS.len() || matches!(text, [] | [b'.']) {
        return None;
    }
    let (mut whole, mut places) = (0, None);
    for (index, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole * 10 + i64::from(byte - b'0'),
            b'.' if places.is_none() => places = Some(text.len() - index - 1),
            _ => return None,
        }
    }
    Some(places.map_or(whole as f64, |places| whole as f64 / POWERS[places]))
}

#[cold]
fn any_form(text: &[u8]) -> Option<f64> {
    let value = match text {
        // The manual's own octal number has an 8 in it, so any digit passes.
        [octal @ .., b'b' | b'B'] if !octal.is_empty() && octal.iter().all(u8::is_ascii_digit) => {
            octal.iter().fold(0.0, |sum, digit| sum * 8.0 + f64::from(digit - b'0'))
        }
        [b'0'..=b'9' | b'.', ..] => std::str::from_utf8(text).ok()?.parse().ok()?,
        _ => return None,
    };
    Some(value).filter(|value: &f64| value.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_real_numbers_parse() {
        let good = [(" -12.5 ", -12.5), ("+.5", 0.5), ("7.", 7.0), ("1.5e2", 150.0), ("17b", 15.0)];
        for (text, value) in good {
            assert_eq!(parse(text.as_bytes()), Some(value), "{text}");
        }
        for text in ["", ".", "-", "1 2", "--1", "1.2.3", "$5", "1,0", "inf", "1E", "1E999", "b"] {
            assert_eq!(parse(text.as_bytes()), None, "{text}");
        }
    }

    #[test]
    fn the_short_way_agrees_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..20_000 {
            let mut text: String = (0..random.usize(1..19)).map(|_| random.digit(10)).collect();
            if random.bool() {
                text.insert(random.usize(..=text.len()), '.');
            }
            assert_eq!(parse(text.as_bytes()), text.parse().ok(), "{text}");
        }
    }
}
