//! Variables that are only ever numbers, and arithmetic that can fail.

use std::ops::{Bound, Index, RangeBounds};

use super::sealed::Sealed;
use crate::{Fault, figure};

/// A number that was never given a value: zero in arithmetic, and empty as text.
pub const BLANK: f64 = -0.0;

/// What `math` keeps when it is given no precision.
pub(super) const USUAL_DECIMALS: usize = 2;

pub(super) fn is_blank(value: f64) -> bool {
    value.to_bits() == BLANK.to_bits()
}

#[inline]
#[track_caller]
pub(super) fn finite(value: f64) -> f64 {
    if value.is_finite() { value } else { too_large() }
}

#[cold]
#[track_caller]
fn too_large() -> ! {
    Fault::new("the result is too large").raise()
}

#[inline]
#[track_caller]
fn rounded(value: f64, decimals: usize) -> f64 {
    let Some(rounded) = figure::round(value, decimals) else { too_large() };
    rounded
}

/// Stores into a variable that is only ever a number.
pub trait Number: Sealed {
    /// Rounds to two decimals, as `math` does.
    fn set(&mut self, value: f64);
    /// Rounds to the decimals of a precision.
    fn set_rounded(&mut self, value: f64, decimals: usize);
    /// Keeps every digit.
    fn set_exact(&mut self, value: f64);
    /// Takes the value of another variable, which may be [`BLANK`].
    fn copy(&mut self, value: f64);
}

impl Number for f64 {
    #[inline]
    #[track_caller]
    fn set(&mut self, value: f64) {
        *self = rounded(value, USUAL_DECIMALS);
    }

    #[inline]
    #[track_caller]
    fn set_rounded(&mut self, value: f64, decimals: usize) {
        *self = rounded(value, decimals);
    }

    #[inline]
    fn set_exact(&mut self, value: f64) {
        *self = value + 0.0;
    }

    #[inline]
    fn copy(&mut self, value: f64) {
        *self = value;
    }
}

/// The index of an occurrence, which counts from 1 and loses its fraction.
#[inline]
#[track_caller]
pub(super) fn occurrence(name: &str, number: f64, count: usize) -> usize {
    #[cold]
    #[track_caller]
    fn missing(name: &str, number: f64, count: usize) -> ! {
        let number = number.trunc() + 0.0;
        Fault::new(format!("`{name}` has no occurrence {number}; it has 1 to {count}")).raise()
    }
    let index = (number as i64 as usize).wrapping_sub(1);
    if index < count { index } else { missing(name, number, count) }
}

/// An array that holds only numbers. It counts from 1, and starts [`BLANK`].
#[derive(Clone, Debug)]
pub struct Numbers {
    name: &'static str,
    values: Vec<f64>,
}

impl Numbers {
    /// An array, with the name that faults give it.
    #[must_use]
    pub fn new(name: &'static str, occurrences: usize) -> Self {
        Self { name, values: vec![BLANK; occurrences] }
    }

    #[inline]
    #[track_caller]
    fn slot(&mut self, number: f64) -> &mut f64 {
        let index = occurrence(self.name, number, self.values.len());
        &mut self.values[index]
    }

    /// As [`Number::set`].
    #[inline]
    #[track_caller]
    pub fn set(&mut self, occurrence: f64, value: f64) {
        self.slot(occurrence).set(value);
    }

    /// As [`Number::set_rounded`].
    #[inline]
    #[track_caller]
    pub fn set_rounded(&mut self, occurrence: f64, value: f64, decimals: usize) {
        self.slot(occurrence).set_rounded(value, decimals);
    }

    /// As [`Number::set_exact`].
    #[inline]
    #[track_caller]
    pub fn set_exact(&mut self, occurrence: f64, value: f64) {
        self.slot(occurrence).set_exact(value);
    }

    /// As [`Number::copy`].
    #[inline]
    #[track_caller]
    pub fn copy(&mut self, occurrence: f64, value: f64) {
        self.slot(occurrence).copy(value);
    }

    /// `@sum`.
    #[must_use]
    pub fn sum(&self) -> f64 {
        self.values.iter().sum()
    }
}

impl Index<f64> for Numbers {
    type Output = f64;

    #[inline]
    #[track_caller]
    fn index(&self, number: f64) -> &f64 {
        &self.values[occurrence(self.name, number, self.values.len())]
    }
}

/// A quotient. Division by zero is a fault.
#[inline]
#[must_use]
#[track_caller]
pub fn divide(dividend: f64, divisor: f64) -> f64 {
    if divisor == 0.0 { Fault::new("division by zero").raise() } else { dividend / divisor }
}

/// `base ^ exponent`. A result that is no number is a fault.
#[must_use]
#[track_caller]
pub fn power(base: f64, exponent: f64) -> f64 {
    match base.powf(exponent) {
        result if result.is_finite() => result,
        _ => Fault::new(format!("{} ^ {exponent} has no value", base + 0.0)).raise(),
    }
}

/// A number as text with this many decimals.
#[must_use]
#[track_caller]
pub fn fixed(value: f64, decimals: usize) -> String {
    figure::write(finite(value), decimals)
}

/// As [`fixed`], with blanks before it to make up `width`.
#[must_use]
#[track_caller]
pub fn padded(value: f64, width: usize, decimals: usize) -> String {
    let digits = fixed(value, decimals);
    " ".repeat(width.saturating_sub(digits.len())) + &digits
}

/// A number as text with no more decimals than it needs.
#[must_use]
#[track_caller]
pub fn shortest(value: f64) -> String {
    (finite(value) + 0.0).to_string()
}

/// `text`, or nothing if `value` is [`BLANK`].
#[must_use]
pub fn unless_blank(value: f64, text: String) -> String {
    if is_blank(value) { String::new() } else { text }
}

/// The count of a `break` that stands within `depth` loops.
#[must_use]
#[track_caller]
pub fn loops_to_leave(count: f64, depth: usize) -> usize {
    match count as usize {
        loops @ 1.. if loops <= depth => loops,
        _ => Fault::new(format!("cannot break out of {} loops from within {depth}", count + 0.0))
            .raise(),
    }
}

/// The values of the index of a `for`, which goes up by 1 through `range`.
#[inline]
pub fn counting(range: impl RangeBounds<f64>) -> Count {
    let next = match range.start_bound() {
        Bound::Included(first) | Bound::Excluded(first) => *first,
        Bound::Unbounded => 0.0,
    };
    let last = match range.end_bound() {
        Bound::Included(last) => *last,
        Bound::Excluded(end) => end.next_down(),
        Bound::Unbounded => f64::INFINITY,
    };
    Count { next, last, step: 1.0, is_whole: is_whole(next) }
}

#[inline]
fn is_whole(value: f64) -> bool {
    f64::from(value as i32) == value
}

/// See [`counting`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Count {
    next: f64,
    last: f64,
    step: f64,
    /// No step will need rounding.
    is_whole: bool,
}

impl Count {
    /// Goes up by `step` instead.
    #[inline]
    pub fn by(self, step: f64) -> Self {
        Self { step, is_whole: self.is_whole && is_whole(step), ..self }
    }
}

impl Iterator for Count {
    type Item = f64;

    #[inline]
    fn next(&mut self) -> Option<f64> {
        let index = Some(self.next).filter(|index| *index <= self.last)?;
        self.next += self.step;
        if !self.is_whole {
            self.next.set(self.next);
        }
        Some(index)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Text;
    use super::*;

    #[test]
    fn a_stored_number_is_what_its_text_would_read_as() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let value = (random.f64() - 0.5) * 10_f64.powi(random.i32(-3..19));
            let value = if random.bool() { value.trunc() } else { value };
            let (mut stored, decimals) = (BLANK, random.usize(0..10));
            stored.set_rounded(value, decimals);
            assert_eq!(stored.to_bits(), fixed(value, decimals).number().to_bits(), "{value}");
        }
    }

    #[test]
    fn an_index_is_rounded_after_each_step() {
        assert!(counting(0.125..0.43).by(0.1).eq([0.125, 0.23, 0.33]));
        assert!(counting(1.0..=3.0).eq([1.0, 2.0, 3.0]));
    }
}
