//! Intermediate results that may pass 38 digits.

use std::cmp::Ordering;

use super::{Digits, Fitted, Natural, Numeric, Target};
use crate::cobol::function::real;

/// A decimal with 150 significant digits and no use of the heap.
///
/// A result that is longer loses its low digits. Division keeps 38 more places than its operands
/// call for, as GnuCOBOL's does.
#[derive(Clone, Copy)]
pub struct Wide {
    magnitude: Natural,
    scale: i32,
    negative: bool,
    /// It came from a division by zero, or another operation with no result.
    poisoned: bool,
}

/// The modes of the ROUNDED phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rounding {
    /// Any remainder raises the magnitude.
    AwayFromZero,
    /// To the nearest; a half raises the magnitude. This is plain ROUNDED.
    NearestAwayFromZero,
    /// To the nearest; a half goes to the even neighbour.
    NearestEven,
    /// To the nearest; a half is dropped.
    NearestTowardZero,
    /// Any remainder is a size error.
    Prohibited,
    /// Up.
    TowardGreater,
    /// Down.
    TowardLesser,
    /// Any remainder is dropped.
    Truncation,
}

const KEPT_BITS: u32 = 512;
const EXTRA_PLACES: i32 = 38;
/// Past this power of ten a result is too large to be a number, or too small to tell from zero.
const SCALE_LIMIT: i32 = 1_000_000;

impl Wide {
    pub(crate) const ZERO: Self = Self::new(0, 0);
    pub(crate) const ONE: Self = Self::new(1, 0);
    pub(crate) const POISONED: Self = Self { poisoned: true, ..Self::ZERO };

    pub(crate) const fn new(units: i128, scale: i32) -> Self {
        let magnitude = Natural::new(units.unsigned_abs());
        Self { magnitude, scale, negative: units < 0, poisoned: false }
    }

    pub(crate) fn from_parts(negative: bool, mut magnitude: Natural, mut scale: i32) -> Self {
        if magnitude.bits() > KEPT_BITS {
            let surplus = (magnitude.bits() - KEPT_BITS) * 302 / 1000 + 1;
            magnitude.drop_digits(surplus);
            scale -= surplus as i32;
        }
        if scale.abs() > SCALE_LIMIT {
            return if scale > 0 || magnitude.is_zero() { Self::ZERO } else { Self::POISONED };
        }
        Self { magnitude, scale, negative: negative && !magnitude.is_zero(), poisoned: false }
    }

    pub(crate) const fn magnitude(&self) -> &Natural {
        &self.magnitude
    }

    pub(crate) const fn scale(&self) -> i32 {
        self.scale
    }

    pub(crate) const fn is_negative(&self) -> bool {
        self.negative
    }

    pub(crate) const fn is_zero(&self) -> bool {
        self.magnitude.is_zero()
    }

    pub(crate) const fn is_poisoned(&self) -> bool {
        self.poisoned
    }

    /// How many digits stand before the point; negative when zeros follow it.
    pub(crate) fn whole_digits(&self) -> i32 {
        self.magnitude.digit_count() as i32 - self.scale
    }

    pub(crate) fn negated(mut self) -> Self {
        self.negative = !self.negative && !self.is_zero();
        self
    }

    pub(crate) fn abs(self) -> Self {
        Self { negative: false, ..self }
    }

    /// The number times `10^places`.
    pub(crate) fn shifted(self, places: i32) -> Self {
        if self.poisoned {
            return self;
        }
        let places = places.clamp(-3 * SCALE_LIMIT, 3 * SCALE_LIMIT);
        Self::from_parts(self.negative, self.magnitude, self.scale - places)
    }

    /// The same number with no zeros at the end of its fraction.
    pub(crate) fn trimmed(mut self) -> Self {
        if self.is_zero() {
            self.scale = 0;
        }
        for step in [16, 4, 1] {
            while self.scale >= step && !self.magnitude.is_odd() {
                let mut shorter = self.magnitude;
                if shorter.drop_digits(step as u32) {
                    break;
                }
                (self.magnitude, self.scale) = (shorter, self.scale - step);
            }
        }
        self
    }

    /// Both magnitudes at one scale. Where there is no room, the finer loses digits, all of them
    /// far below the first 150 of the other.
    fn align(&self, other: &Self) -> (Natural, Natural, i32) {
        if self.scale > other.scale {
            let (theirs, ours, scale) = other.align(self);
            return (ours, theirs, scale);
        }
        let gap = other.scale.abs_diff(self.scale);
        let raise = if self.is_zero() { gap } else { gap.min(self.magnitude.spare_digits()) };
        let mut theirs = other.magnitude;
        theirs.drop_digits(gap - raise);
        (self.magnitude.raised(raise), theirs, self.scale + raise as i32)
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        if self.poisoned || other.poisoned {
            return Self::POISONED;
        }
        let (ours, theirs, scale) = self.align(other);
        if self.negative == other.negative {
            Self::from_parts(self.negative, ours.plus(&theirs), scale)
        } else if ours.order(&theirs).is_ge() {
            Self::from_parts(self.negative, ours.minus(&theirs), scale)
        } else {
            Self::from_parts(other.negative, theirs.minus(&ours), scale)
        }
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        if self.poisoned || other.poisoned {
            return Self::POISONED;
        }
        let product = self.magnitude.times(&other.magnitude);
        Self::from_parts(self.negative != other.negative, product, self.scale + other.scale)
    }

    pub(crate) fn over(&self, divisor: &Self) -> Self {
        self.divide_to(divisor, (self.scale - divisor.scale).max(0) + EXTRA_PLACES)
    }

    /// The quotient to at least `scale` places, or to as many as there is room for.
    pub(crate) fn divide_to(&self, divisor: &Self, scale: i32) -> Self {
        if self.poisoned || divisor.is_zero() {
            return Self::POISONED;
        }
        if self.is_zero() {
            return Self::ZERO;
        }
        let natural_scale = self.scale - divisor.scale;
        let raise = ((scale - natural_scale).max(0) as u32).min(self.magnitude.spare_digits());
        let (quotient, _) = self.magnitude.raised(raise).divide(&divisor.magnitude);
        Self::from_parts(self.negative != divisor.negative, quotient, natural_scale + raise as i32)
    }

    pub(crate) fn remainder(&self, divisor: &Self) -> Self {
        if self.poisoned || divisor.poisoned {
            return Self::POISONED;
        }
        if self.abs().order(&divisor.abs()).is_lt() {
            return *self;
        }
        let (ours, theirs, scale) = self.align(divisor);
        if theirs.is_zero() {
            return Self::ZERO;
        }
        Self::from_parts(self.negative, ours.divide(&theirs).1, scale)
    }

    /// FUNCTION MOD: the remainder with the sign of `divisor`, or zero when that is zero.
    #[must_use]
    pub fn modulo(self, divisor: impl Numeric) -> Self {
        self.floored_remainder(&divisor.wide())
    }

    fn floored_remainder(&self, divisor: &Self) -> Self {
        let left = self.remainder(divisor);
        if left.is_zero() || left.negative == divisor.negative { left } else { left.plus(divisor) }
    }

    /// The number to the power `exponent`. Where there is no such number, storing it is a size error.
    #[must_use]
    pub fn pow(self, exponent: impl Numeric) -> Self {
        self.raise_to(&exponent.wide())
    }

    fn raise_to(&self, exponent: &Self) -> Self {
        if self.poisoned || exponent.poisoned || self.is_zero() && exponent.is_zero() {
            return Self::POISONED;
        }
        if self.is_zero() {
            return Self::ZERO;
        }
        let exponent = exponent.trimmed();
        if exponent.scale > 0 {
            return real::power(self, &exponent);
        }
        let (mut result, mut square) = (Self::ONE, self.trimmed());
        let mut count = exponent.to_i64().unsigned_abs();
        while count > 0 {
            if count & 1 == 1 {
                result = result.times(&square);
            }
            count >>= 1;
            if count > 0 {
                square = square.times(&square);
            }
        }
        match exponent.negative {
            true if result.poisoned => Self::ZERO,
            true => Self::ONE.over(&result).trimmed(),
            false => result,
        }
    }

    /// The value without the digits past `scale` places after the point.
    #[must_use]
    pub fn truncated(self, scale: i32) -> Self {
        self.round(scale, Rounding::Truncation)
    }

    pub(crate) fn round(self, scale: i32, rounding: Rounding) -> Self {
        if self.scale <= scale || self.poisoned {
            return self;
        }
        let mut magnitude = self.magnitude;
        let beyond = magnitude.drop_digits(self.scale.abs_diff(scale) - 1);
        let next = magnitude.divide_by(10);
        let inexact = next > 0 || beyond;
        let raise = match rounding {
            Rounding::AwayFromZero => inexact,
            Rounding::NearestAwayFromZero => next >= 5,
            Rounding::NearestEven => next > 5 || next == 5 && (beyond || magnitude.is_odd()),
            Rounding::NearestTowardZero => next > 5 || next == 5 && beyond,
            Rounding::Prohibited if inexact => return Self::POISONED,
            Rounding::TowardGreater => inexact && !self.negative,
            Rounding::TowardLesser => inexact && self.negative,
            Rounding::Prohibited | Rounding::Truncation => false,
        };
        magnitude.multiply_add(1, raise.into());
        Self::from_parts(self.negative, magnitude, scale)
    }

    pub(crate) fn order(&self, other: &Self) -> Ordering {
        other.negative.cmp(&self.negative).then_with(|| {
            let (ours, theirs, _) = self.align(other);
            if self.negative { theirs.order(&ours) } else { ours.order(&theirs) }
        })
    }

    /// The magnitude of a number with at most `scale` places, in units of that place.
    fn units_at(&self, scale: i32) -> Natural {
        // More zeros change neither whether it fits a field nor what is left when it is cut.
        self.magnitude.raised(scale.abs_diff(self.scale).min(64))
    }
}

impl Default for Wide {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Numeric for Wide {
    #[inline]
    fn wide(self) -> Wide {
        self
    }

    fn digits(self) -> Digits {
        Digits::of_result(&self)
    }

    fn to_i64(self) -> i64 {
        let whole = self.truncated(0).units_at(0).to_u128();
        let whole = whole.map_or(1 << 64, |whole| whole.min(1 << 64) as i128);
        (if self.negative { -whole } else { whole }).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    fn fit(self, target: Target) -> Fitted {
        if self.poisoned {
            return Fitted::NOTHING;
        }
        let rounding =
            if target.is_rounded() { Rounding::NearestAwayFromZero } else { Rounding::Truncation };
        let units = self.round(target.scale(), rounding).units_at(target.scale());
        match units.to_u128() {
            Some(magnitude) => target.take(self.negative, magnitude),
            None if target.is_checked() => Fitted::NOTHING,
            None => {
                let (_, low) = units.divide(&Natural::new(target.modulus()));
                target.take(self.negative, low.to_u128().unwrap_or_default())
            }
        }
    }
}
