//! A floating-point value with a bound on its error.

use super::radix::power;
use super::{Fitted, Target, Value};

/// Twice the most by which one operation rounds, relative to its result.
const ROUNDING: f64 = f64::EPSILON;
/// The most that an exact division drops, as it keeps at least 38 places.
const CUT: f64 = 1e-38;
const LARGEST_EXPONENT: u64 = 1 << 20;

/// The exact result is within `error` of `value`. Either is NaN where nothing is known.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    value: f64,
    error: f64,
}

impl Estimate {
    pub(super) const UNKNOWN: Self = Self { value: f64::NAN, error: f64::NAN };
    const ONE: Self = Self::exactly(1.0);

    #[inline]
    pub(super) const fn exactly(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    #[inline]
    pub(super) fn of(number: Value) -> Self {
        let (Ok(units), -22..=22) = (i64::try_from(number.units()), number.scale()) else {
            return Self::UNKNOWN;
        };
        if number.is_poisoned() {
            return Self::UNKNOWN;
        }
        let value = units as f64 * ten_to(-number.scale());
        Self { value, error: value.abs() * 2.0 * ROUNDING }
    }

    /// A result just worked out, whose operands were off by enough to move it `inherited`.
    #[inline]
    fn rounded(value: f64, inherited: f64) -> Self {
        Self { value, error: inherited + value.abs() * ROUNDING + CUT }
    }

    #[inline]
    pub(super) fn negated(self) -> Self {
        Self { value: -self.value, ..self }
    }

    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        Self::rounded(self.value + other.value, self.error + other.error)
    }

    #[inline]
    pub(super) fn times(self, other: Self) -> Self {
        let inherited =
            self.value.abs() * other.error + (other.value.abs() + other.error) * self.error;
        Self::rounded(self.value * other.value, inherited)
    }

    /// Whether the exact result is surely not zero, nor nearly.
    #[inline]
    fn is_clear_of_zero(self) -> bool {
        self.value.abs() > 4.0 * self.error
    }

    #[inline]
    pub(super) fn over(self, divisor: Self) -> Self {
        if !divisor.is_clear_of_zero() {
            return Self::UNKNOWN;
        }
        let value = self.value / divisor.value;
        let inherited = self.error + value.abs() * divisor.error;
        Self::rounded(value, inherited / (divisor.value.abs() - divisor.error))
    }

    pub(super) fn raised(self, exponent: i64) -> Self {
        let (mut result, mut square, mut count) = (Self::ONE, self, exponent.unsigned_abs());
        if !self.is_clear_of_zero() || count > LARGEST_EXPONENT {
            return Self::UNKNOWN;
        }
        while count > 0 {
            if count & 1 == 1 {
                result = result.times(square);
            }
            (square, count) = (square.times(square), count >> 1);
        }
        if exponent < 0 { Self::ONE.over(result) } else { result }
    }

    #[inline]
    pub(super) fn root(self) -> Self {
        let value = self.value.sqrt();
        if self.is_clear_of_zero() {
            Self::rounded(value, self.error / value)
        } else {
            Self::UNKNOWN
        }
    }

    /// What the exact result would store, if every number within the error stores the same.
    #[inline]
    pub(super) fn fit(self, target: Target) -> Option<Fitted> {
        if target.scale().abs() > 22 {
            return None;
        }
        let unit = ten_to(target.scale());
        let units = self.value.abs() * unit + if target.is_rounded() { 0.5 } else { 0.0 };
        // Doubled, since the bound was itself rounded.
        let error = 2.0 * (self.error * unit + units * 2.0 * ROUNDING);
        let (least, most) = ((units - error) as i64, (units + error) as i64);
        (error < 0.5 && least == most)
            .then(|| target.take_small(if self.value < 0.0 { -most } else { most }))
    }
}

/// `10^exponent`, which is exact from 0 to 22.
#[inline]
fn ten_to(exponent: i32) -> f64 {
    let exact = power(exponent.abs()) as f64;
    if exponent < 0 { 1.0 / exact } else { exact }
}
