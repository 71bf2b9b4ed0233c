//! The result of a division.

use super::target::divide_small;
use super::{Fitted, Numeric, Target, Value, Wide};

/// An exact fraction, which is divided out once, when the scale of its receiver is known.
#[derive(Clone, Copy)]
pub struct Quotient {
    dividend: Value,
    divisor: i128,
}

impl Quotient {
    #[inline]
    pub(super) const fn new(dividend: Value, divisor: Value) -> Self {
        let shift = Value::new(1, -divisor.scale()).poisoned_if(divisor.is_poisoned());
        Self { dividend: dividend.times(shift), divisor: divisor.units() }
    }

    #[inline]
    pub(super) const fn plus(self, other: Value) -> Self {
        let other = other.times(Value::new(self.divisor, 0));
        Self { dividend: self.dividend.plus(other), divisor: self.divisor }
    }

    #[inline]
    pub(super) const fn negated(self) -> Self {
        Self { dividend: self.dividend.negated(), divisor: self.divisor }
    }

    /// The quotient to `scale` places, from which DIVIDE finds its REMAINDER.
    #[inline]
    #[must_use]
    pub fn truncated(self, scale: i32) -> Value {
        let shift = scale - self.dividend.scale();
        let units = match divide_small(self.dividend.units(), self.divisor, shift, false) {
            Some(units) => units as i128,
            None => truncate_large(self.dividend, self.divisor, scale),
        };
        Value::new(units, scale).poisoned_if(self.dividend.is_poisoned() || self.divisor == 0)
    }
}

#[cold]
fn truncate_large(dividend: Value, divisor: i128, scale: i32) -> i128 {
    let fitted = Target::digits(38, true).scaled(scale).take_large(dividend, divisor);
    if fitted.is_something() { fitted.0 } else { 0 }
}

#[inline]
fn fit(dividend: Value, divisor: i128, target: Target) -> Fitted {
    let shift = target.scale() - dividend.scale();
    match divide_small(dividend.units(), divisor, shift, target.is_rounded()) {
        Some(units) if !dividend.is_poisoned() && target.holds(units) => Fitted(units as i128),
        _ => target.take_large(dividend, divisor),
    }
}

impl Numeric for Quotient {
    fn wide(self) -> Wide {
        self.dividend.wide().over(&Wide::new(self.divisor, 0))
    }

    #[inline]
    fn to_i64(self) -> i64 {
        match divide_small(self.dividend.units(), self.divisor, -self.dividend.scale(), false) {
            Some(whole) => whole,
            None => self.wide().to_i64(),
        }
    }

    #[inline]
    fn fit(self, target: Target) -> Fitted {
        fit(self.dividend, self.divisor, target)
    }
}
