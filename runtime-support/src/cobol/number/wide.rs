//! Intermediate results that may pass 38 digits.

use std::cmp::Ordering;

use super::natural::{MOST_LIMBS, SHORT_LIMBS};
use super::{Digits, Fitted, Limbs, Natural, Numeric, Short, Target, radix};
use crate::cobol::function::real;

/// A decimal with 150 significant digits and no use of the heap.
///
/// A result that is longer loses its low digits. Division keeps 38 more places than its operands
/// call for, as GnuCOBOL's does.
#[derive(Clone, Copy)]
pub struct Wide {
    magnitude: Short,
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
        let magnitude = Short::new(units.unsigned_abs());
        Self { magnitude, scale, negative: units < 0, poisoned: false }
    }

    pub(crate) fn from_parts<const N: usize>(
        negative: bool,
        mut magnitude: Limbs<N>,
        mut scale: i32,
    ) -> Self {
        if magnitude.bits() > KEPT_BITS {
            let surplus = (magnitude.bits() - KEPT_BITS) * 302 / 1000 + 1;
            magnitude.drop_digits(surplus);
            scale -= surplus as i32;
        }
        if scale.abs() > SCALE_LIMIT {
            return if scale > 0 || magnitude.is_zero() { Self::ZERO } else { Self::POISONED };
        }
        let negative = negative && !magnitude.is_zero();
        Self { magnitude: magnitude.resized(), scale, negative, poisoned: false }
    }

    pub(crate) fn magnitude(&self) -> Natural {
        self.magnitude.resized()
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

    /// Whether [`align`](Self::align) can do without the larger room.
    fn is_near(&self, other: &Self) -> bool {
        let coarser = if self.scale < other.scale { self } else { other };
        self.scale.abs_diff(other.scale) <= coarser.magnitude.spare_digits()
    }

    /// Both magnitudes at one scale. Where there is no room, the finer loses digits, all of them
    /// far below the first 150 of the other.
    #[inline]
    fn align<const N: usize>(&self, other: &Self) -> (Limbs<N>, Limbs<N>, i32) {
        let (mut ours, mut theirs) = (self.magnitude.resized(), other.magnitude.resized());
        let (coarser, finer) = if self.scale < other.scale {
            (&mut ours, &mut theirs)
        } else {
            (&mut theirs, &mut ours)
        };
        let gap = other.scale.abs_diff(self.scale);
        let raise = if coarser.is_zero() { gap } else { gap.min(coarser.spare_digits()) };
        coarser.raise(raise);
        finer.drop_digits(gap - raise);
        (ours, theirs, self.scale.min(other.scale) + raise as i32)
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        if self.poisoned || other.poisoned {
            Self::POISONED
        } else if self.is_near(other) {
            self.add_in::<SHORT_LIMBS>(other)
        } else {
            self.add_in::<MOST_LIMBS>(other)
        }
    }

    fn add_in<const N: usize>(&self, other: &Self) -> Self {
        let (ours, theirs, scale) = self.align::<N>(other);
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
        let (negative, scale) = (self.negative != other.negative, self.scale + other.scale);
        if self.magnitude.can_multiply(&other.magnitude) {
            Self::from_parts(negative, self.magnitude.times(&other.magnitude), scale)
        } else {
            Self::from_parts(negative, self.magnitude().times(&other.magnitude()), scale)
        }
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
        let raise = (scale - self.scale + divisor.scale).max(0) as u32;
        if raise <= self.magnitude.spare_digits() {
            self.divide_in::<SHORT_LIMBS>(divisor, raise)
        } else {
            self.divide_in::<MOST_LIMBS>(divisor, raise.min(self.magnitude().spare_digits()))
        }
    }

    fn divide_in<const N: usize>(&self, divisor: &Self, raise: u32) -> Self {
        let dividend = self.magnitude.resized::<N>().raised(raise);
        let (quotient, _) = dividend.divide(&divisor.magnitude.resized());
        let scale = self.scale - divisor.scale + raise as i32;
        Self::from_parts(self.negative != divisor.negative, quotient, scale)
    }

    pub(crate) fn remainder(&self, divisor: &Self) -> Self {
        if self.poisoned || divisor.poisoned {
            return Self::POISONED;
        }
        if self.abs().order(&divisor.abs()).is_lt() {
            return *self;
        }
        let (ours, theirs, scale) = self.align::<MOST_LIMBS>(divisor);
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

    /// The same, but zero to the power of zero is a size error too, and not 1.
    #[must_use]
    pub fn checked_pow(self, exponent: impl Numeric) -> Self {
        let exponent = exponent.wide();
        if self.is_zero() && exponent.is_zero() { Self::POISONED } else { self.raise_to(&exponent) }
    }

    fn raise_to(&self, exponent: &Self) -> Self {
        if self.poisoned || exponent.poisoned {
            return Self::POISONED;
        }
        if self.is_zero() {
            return if exponent.is_zero() { Self::ONE } else { Self::ZERO };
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
            let order = if self.is_near(other) {
                let (ours, theirs, _) = self.align::<SHORT_LIMBS>(other);
                ours.order(&theirs)
            } else {
                let (ours, theirs, _) = self.align::<MOST_LIMBS>(other);
                ours.order(&theirs)
            };
            if self.negative { order.reverse() } else { order }
        })
    }

    /// The magnitude in units of the place `scale`, where that is easily seen to fit a `u128`.
    fn small_units(&self, scale: i32, rounded: bool) -> Option<u128> {
        let mut magnitude = self.magnitude;
        if self.scale <= scale {
            let unit = (scale - self.scale <= 38).then(|| radix::power(scale - self.scale))?;
            return magnitude.to_u128()?.checked_mul(unit as u128);
        }
        magnitude.drop_digits(self.scale.abs_diff(scale) - u32::from(rounded));
        let up = rounded && magnitude.divide_by(10) >= 5;
        magnitude.to_u128()?.checked_add(up.into())
    }

    /// The magnitude of a number with at most `scale` places, in units of that place.
    fn units_at(&self, scale: i32) -> Natural {
        // More zeros change neither whether it fits a field nor what is left when it is cut.
        self.magnitude().raised(scale.abs_diff(self.scale).min(64))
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
        if let Some(magnitude) = self.small_units(target.scale(), target.is_rounded()) {
            return target.take(self.negative, magnitude);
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
