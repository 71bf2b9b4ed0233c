//! The result of addition, subtraction and multiplication.

use std::cmp::Ordering;

use super::radix::{power, small_power};
use super::target::divide_small;
use super::{Exact, Fitted, Numeric, Target, Wide};

/// An exact decimal of up to 38 digits.
///
/// Operators do not check that their result has room: an expression that could pass 38 digits
/// must start from [`Numeric::formula`] or [`Numeric::wide`].
#[derive(Clone, Copy, Default)]
pub struct Value {
    units: i128,
    /// The scale in the low half, and [`POISON`]. With only two fields a value travels in
    /// registers, where the optimiser sees that the scale is constant.
    form: u32,
}

/// Marks what came from a division by zero.
const POISON: u32 = 1 << 16;

impl Value {
    /// The number `units / 10^scale`.
    #[inline]
    #[must_use]
    pub const fn new(units: i128, scale: i32) -> Self {
        Self { units, form: scale as u16 as u32 }
    }

    /// The number without its point.
    #[inline]
    #[must_use]
    pub const fn units(self) -> i128 {
        self.units
    }

    /// How many digits stand after the point.
    #[inline]
    #[must_use]
    pub const fn scale(self) -> i32 {
        self.form as i16 as i32
    }

    #[inline]
    pub(crate) const fn is_poisoned(self) -> bool {
        self.form & POISON != 0
    }

    #[inline]
    pub(crate) const fn poisoned_if(self, poisoned: bool) -> Self {
        Self { units: self.units, form: self.form | if poisoned { POISON } else { 0 } }
    }

    /// A result of `self` and `other`, which is poisoned if either is.
    #[inline]
    const fn with(self, other: Self, units: i128, scale: i32) -> Self {
        Self { units, form: scale as u16 as u32 | (self.form | other.form) & POISON }
    }

    #[inline]
    const fn common_scale(self, other: Self) -> i32 {
        if self.scale() > other.scale() { self.scale() } else { other.scale() }
    }

    #[inline]
    const fn units_at(self, scale: i32) -> i128 {
        self.units.wrapping_mul(power(scale - self.scale()))
    }

    #[inline]
    const fn is_small(self) -> bool {
        self.units as i64 as i128 == self.units
    }

    /// Whether a sum or difference surely has room.
    #[inline]
    pub(super) const fn can_add(self, other: Self) -> bool {
        self.can_multiply(other) && self.scale().abs_diff(other.scale()) <= 18
    }

    #[inline]
    pub(super) const fn can_multiply(self, other: Self) -> bool {
        self.is_small() && other.is_small()
    }

    #[inline]
    pub(super) const fn can_divide(self, _: Self) -> bool {
        true
    }

    #[inline]
    pub(crate) const fn plus(self, other: Self) -> Self {
        let scale = self.common_scale(other);
        self.with(other, self.units_at(scale).wrapping_add(other.units_at(scale)), scale)
    }

    #[inline]
    pub(crate) const fn minus(self, other: Self) -> Self {
        let scale = self.common_scale(other);
        self.with(other, self.units_at(scale).wrapping_sub(other.units_at(scale)), scale)
    }

    #[inline]
    pub(crate) const fn times(self, other: Self) -> Self {
        self.with(other, self.units.wrapping_mul(other.units), self.scale() + other.scale())
    }

    #[inline]
    pub(crate) const fn negated(self) -> Self {
        Self { units: self.units.wrapping_neg(), form: self.form }
    }

    #[inline]
    pub(crate) const fn abs(self) -> Self {
        Self { units: self.units.wrapping_abs(), form: self.form }
    }

    #[inline]
    pub(crate) fn remainder(self, divisor: Self) -> Self {
        let scale = self.common_scale(divisor);
        self.with(divisor, remainder(self.units_at(scale), divisor.units_at(scale), false), scale)
    }

    #[inline]
    pub(crate) fn floored_remainder(self, divisor: Self) -> Self {
        let scale = self.common_scale(divisor);
        self.with(divisor, remainder(self.units_at(scale), divisor.units_at(scale), true), scale)
    }

    #[inline]
    pub(crate) fn order(self, other: Self) -> Ordering {
        let shift = other.scale() - self.scale();
        let small = |value: Self| value.units as i64 as i128;
        match shift {
            0 => self.units.cmp(&other.units),
            1..=18 if self.is_small() => {
                (small(self) * small_power(shift) as i128).cmp(&other.units)
            }
            -18..=-1 if other.is_small() => {
                self.units.cmp(&(small(other) * small_power(-shift) as i128))
            }
            _ => self.order_large(other),
        }
    }

    #[cold]
    fn order_large(self, other: Self) -> Ordering {
        self.wide().order(&other.wide())
    }

    #[cold]
    fn large_to_i64(self) -> i64 {
        self.wide().to_i64()
    }
}

#[inline]
fn remainder(dividend: i128, divisor: i128, floored: bool) -> i128 {
    if (dividend | divisor) as u128 >> 63 == 0 && divisor != 0 {
        return (dividend as u64 % divisor as u64) as i128;
    }
    let left = signed_remainder(dividend, divisor, floored);
    // Saying that the result is no larger than the divisor keeps what follows in 64 bits.
    if divisor as i64 as i128 == divisor { left as i64 as i128 } else { left }
}

#[cold]
fn signed_remainder(dividend: i128, divisor: i128, floored: bool) -> i128 {
    let left = dividend.checked_rem(divisor).unwrap_or(0);
    if floored && left != 0 && (left < 0) != (divisor < 0) { left + divisor } else { left }
}

impl Numeric for Value {
    fn wide(self) -> Wide {
        if self.is_poisoned() { Wide::POISONED } else { Wide::new(self.units, self.scale()) }
    }

    #[inline]
    fn to_i64(self) -> i64 {
        match divide_small(self.units, 1, -self.scale(), false) {
            Some(whole) => whole,
            None => self.large_to_i64(),
        }
    }

    #[inline]
    fn fit(self, target: Target) -> Fitted {
        match divide_small(self.units, 1, target.scale() - self.scale(), target.is_rounded()) {
            Some(units) if !self.is_poisoned() => target.take_small(units),
            _ => target.take_large(self, 1),
        }
    }

    #[inline]
    fn as_value(self) -> Option<Value> {
        Some(self)
    }
}

impl Exact for Value {
    #[inline]
    fn value(self) -> Value {
        self
    }
}

impl Numeric for i64 {
    const SMALL_WHOLE: bool = true;

    fn wide(self) -> Wide {
        Wide::new(self.into(), 0)
    }

    #[inline]
    fn to_i64(self) -> i64 {
        self
    }

    #[inline]
    fn fit(self, target: Target) -> Fitted {
        self.value().fit(target)
    }

    #[inline]
    fn as_value(self) -> Option<Value> {
        Some(self.value())
    }
}

impl Exact for i64 {
    #[inline]
    fn value(self) -> Value {
        Value::new(self as i128, 0)
    }
}
