//! The HP 2000's one kind of number, and its arithmetic.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use super::errors::undefined;
use super::{decimal, firmware, session};

/// The bits of an `f64` below the 23 that the HP keeps.
const DROPPED_BITS: u32 = 30;
pub(super) const LARGEST: f64 = f64::from_bits(((1023 + 127) << 52) - (1 << DROPPED_BITS));
pub(super) const SMALLEST: f64 = f64::from_bits((1023 - 129) << 52);

/// A number with 23 significant bits, which rounds as the HP did: sums to nearest, with ties
/// away from zero.
///
/// It starts undefined, and any use but a plain copy then stops the program. Overflow, underflow
/// and division by zero give a warning and a stand-in value. A comparison subtracts, so it can
/// overflow and underflow too.
#[derive(Clone, Copy, Debug)]
pub struct Real(pub(super) f64);

/// The nearest [`Real`] to a Rust number.
#[inline]
#[track_caller]
pub fn real(value: impl Into<Real>) -> Real {
    value.into()
}

/// Rounds to 23 bits, with no regard to the exponent's range.
#[inline]
pub(super) const fn nearest(exact: f64) -> f64 {
    let bits = exact.to_bits().wrapping_add(1 << (DROPPED_BITS - 1));
    f64::from_bits(bits & (u64::MAX << DROPPED_BITS))
}

impl Real {
    /// The value of a variable that nothing has set.
    pub const UNDEFINED: Self = Self(f64::NAN);
    /// The largest number, which also stands in for an overflow.
    pub const MAX: Self = Self(LARGEST);
    pub(super) const ZERO: Self = Self(0.0);
    pub(super) const ONE: Self = Self(1.0);

    /// A numeral as the HP read it, which is not always the nearest number. Undefined if `numeral`
    /// is not one.
    #[must_use]
    pub const fn of(numeral: &str) -> Self {
        match decimal::read(numeral.as_bytes()) {
            Some((value, used)) if used == numeral.len() => Self(within_range(value)),
            _ => Self::UNDEFINED,
        }
    }

    /// The value, unless it is undefined.
    #[must_use]
    pub fn get(self) -> Option<f64> {
        Some(self.0).filter(|value| !value.is_nan())
    }

    /// Itself, after the check that a plain copy would miss.
    #[inline]
    #[must_use]
    #[track_caller]
    pub fn defined(self) -> Self {
        if self.0.is_nan() {
            undefined()
        }
        self
    }

    #[inline]
    #[track_caller]
    pub(super) fn rounded(exact: f64) -> Self {
        let value = nearest(exact);
        let size = value.to_bits() << 1;
        // Zero wraps round to pass the first test. An undefined operand fails the second.
        if size.wrapping_sub(1) < (SMALLEST.to_bits() << 1) - 1 || size > LARGEST.to_bits() << 1 {
            return out_of_range(value);
        }
        Self(value)
    }

    /// For a number as it was read: the stand-in, with its warning, if it is out of range.
    #[track_caller]
    pub(super) fn in_range(self) -> Self {
        if self.0.is_nan() { self } else { Self::rounded(self.0) }
    }

    /// A fraction from one half up to one, and its power of two. Zero gives zeros.
    pub(super) fn split(self) -> (f64, i32) {
        if self.0 == 0.0 {
            return (0.0, 0);
        }
        let exponent = ((self.0.to_bits() >> 52) & 0x7FF) as i32 - 1022;
        (self.0 * two_to(-exponent), exponent)
    }

    /// The machine's two's-complement fraction, in units of 2^-23, and its exponent. Not for zero.
    #[inline]
    pub(super) fn unpacked(self) -> (i32, i32) {
        const HALF: i32 = 1 << 22;
        let bits = self.0.to_bits();
        let size = (bits >> DROPPED_BITS) as i32 & (HALF - 1) | HALF;
        let exponent = ((bits >> 52) & 0x7FF) as i32 - 1022;
        match if self.0 < 0.0 { -size } else { size } {
            fraction if fraction == -HALF => (2 * fraction, exponent - 1),
            fraction => (fraction, exponent),
        }
    }

    /// The machine's two words: the fraction, the exponent, and the exponent's sign.
    pub(super) fn to_words(self) -> u32 {
        let (fraction, exponent) = match self.unpacked() {
            _ if self.0 == 0.0 => (0, 0),
            (fraction, ..-128) => (fraction / 2 - 1, -128),
            parts => parts,
        };
        (fraction << 8) as u32 | u32::from((exponent as u8).rotate_left(1))
    }

    pub(super) fn from_words(words: u32) -> Self {
        let exponent = i32::from((words as u8).rotate_right(1) as i8);
        Self(within_range(f64::from(words as i32 >> 8) * two_to(exponent - 23)))
    }
}

pub(super) const fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

pub(super) const fn within_range(value: f64) -> f64 {
    if value.abs() < SMALLEST { 0.0 } else { value.clamp(-LARGEST, LARGEST) }
}

#[cold]
#[track_caller]
fn out_of_range(value: f64) -> Real {
    if Real(value).defined().0.abs() < 1.0 {
        session::warn("underflow");
        return Real::ZERO;
    }
    session::warn("overflow");
    Real::MAX
}

#[cold]
#[track_caller]
fn divided_by_zero(dividend: Real) -> Real {
    let _ = dividend.defined();
    session::warn("divide by zero");
    Real::MAX
}

impl Default for Real {
    fn default() -> Self {
        Self::UNDEFINED
    }
}

/// As `PRINT` shows it, without the padding.
impl std::fmt::Display for Real {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.get() {
            Some(_) => f.pad(decimal::shown(*self).0.trim_start()),
            None => f.pad("undefined"),
        }
    }
}

impl From<i32> for Real {
    #[inline]
    fn from(value: i32) -> Self {
        let exact = f64::from(value);
        Self(if value.unsigned_abs() <= 1 << 23 { exact } else { nearest(exact) })
    }
}

impl From<f64> for Real {
    #[inline]
    fn from(value: f64) -> Self {
        Self(if value.is_nan() { f64::NAN } else { within_range(nearest(value)) })
    }
}

impl From<bool> for Real {
    #[inline]
    fn from(holds: bool) -> Self {
        Self(f64::from(u8::from(holds)))
    }
}

impl Neg for Real {
    type Output = Self;

    #[inline]
    #[track_caller]
    fn neg(self) -> Self {
        Self(0.0 - self.defined().0)
    }
}

/// Whether a result needs no rounding. An undefined one counts, since it needs no more work.
#[inline]
fn fits(exact: f64) -> bool {
    exact.to_bits().trailing_zeros() >= DROPPED_BITS
}

#[inline]
#[track_caller]
fn product(left: Real, right: Real) -> Real {
    let exact = left.0 * right.0;
    Real::rounded(if fits(exact) { exact } else { firmware::product(left, right) })
}

#[inline]
#[track_caller]
fn quotient(dividend: Real, divisor: Real) -> Real {
    if divisor.0 == 0.0 {
        return divided_by_zero(dividend);
    }
    let exact = dividend.0 / divisor.0;
    Real::rounded(if fits(exact) { exact } else { firmware::quotient(dividend, divisor) })
}

macro_rules! operator {
    ($kind:ident $name:ident, $assigning:ident $assign:ident, |$a:ident, $b:ident| $result:expr) => {
        operator!(@one $kind $name, |$a, $b| $result, Real Real, Real i32, Real f64, i32 Real, f64 Real);

        impl<T> $assigning<T> for Real where Self: $kind<T, Output = Self> {
            #[inline]
            #[track_caller]
            fn $assign(&mut self, other: T) {
                *self = self.$name(other);
            }
        }
    };
    (@one $kind:ident $name:ident, |$a:ident, $b:ident| $result:expr, $($left:ident $right:ident),*) => {$(
        impl $kind<$right> for $left {
            type Output = Real;

            #[inline]
            #[track_caller]
            fn $name(self, other: $right) -> Real {
                let ($a, $b) = (real(self), real(other));
                $result
            }
        }
    )*};
}

operator!(Add add, AddAssign add_assign, |a, b| Real::rounded(a.0 + b.0));
operator!(Sub sub, SubAssign sub_assign, |a, b| Real::rounded(a.0 - b.0));
operator!(Mul mul, MulAssign mul_assign, |a, b| product(a, b));
operator!(Div div, DivAssign div_assign, |a, b| quotient(a, b));

/// A comparison with a whole number, whose difference is always in range.
#[inline]
#[track_caller]
fn order_with_whole(number: Real, whole: i32) -> Ordering {
    let number = number.defined().0;
    let whole = real(whole).0;
    if number == whole {
        Ordering::Equal
    } else if number < whole {
        Ordering::Less
    } else {
        Ordering::Greater
    }
}

/// The HP compared by subtracting, so a difference that underflows counts as none.
///
/// Here and in [`order`], the warning comes only where it changes the answer, which keeps the usual
/// way through short. An undefined operand fails every test, and so reaches [`out_of_range`].
#[inline]
#[track_caller]
fn are_equal(left: Real, right: Real) -> bool {
    let difference = left.0 - right.0;
    if difference.abs() >= SMALLEST {
        return false;
    }
    if difference != 0.0 {
        out_of_range(difference);
    }
    true
}

/// A difference that overflows counts as positive, whatever its sign.
#[inline]
#[track_caller]
fn order(left: Real, right: Real) -> Ordering {
    /// Anything smaller in size rounds to a number.
    const OVERFLOW: f64 = LARGEST + two_to(103);
    let difference = left.0 - right.0;
    // One test of the bits says that it is negative and in range.
    let from_smallest = difference.to_bits().wrapping_sub((-SMALLEST).to_bits());
    if from_smallest < OVERFLOW.to_bits() - SMALLEST.to_bits() {
        Ordering::Less
    } else if difference >= SMALLEST {
        Ordering::Greater
    } else if difference == 0.0 || out_of_range(difference).0 == 0.0 {
        Ordering::Equal
    } else {
        Ordering::Greater
    }
}

macro_rules! comparisons {
    ($($left:ident $right:ident: |$a:ident, $b:ident| $are_equal:expr, $order:expr;)*) => {$(
        impl PartialEq<$right> for $left {
            #[inline]
            #[track_caller]
            fn eq(&self, &$b: &$right) -> bool {
                let $a = *self;
                $are_equal
            }
        }

        impl PartialOrd<$right> for $left {
            #[inline]
            #[track_caller]
            fn partial_cmp(&self, &$b: &$right) -> Option<Ordering> {
                let $a = *self;
                Some($order)
            }

            comparisons!(@test $right, lt is_lt, le is_le, gt is_gt, ge is_ge);
        }
    )*};
    // Each is written out, because the trait's own would hide the caller's line from a fault.
    // `!=` does hide it, so translations check its operands first.
    (@test $right:ident, $($name:ident $test:ident),*) => {$(
        #[inline]
        #[track_caller]
        fn $name(&self, other: &$right) -> bool {
            self.partial_cmp(other).is_some_and(Ordering::$test)
        }
    )*};
}

comparisons! {
    Real Real: |a, b| are_equal(a, b), order(a, b);
    Real f64: |a, b| are_equal(a, real(b)), order(a, real(b));
    f64 Real: |a, b| are_equal(real(a), b), order(real(a), b);
    Real i32: |a, b| a.defined().0 == real(b).0, order_with_whole(a, b);
    i32 Real: |a, b| real(a).0 == b.defined().0, order_with_whole(b, a).reverse();
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rounds a whole number to 23 bits in integer arithmetic.
    fn oracle(exact: i128) -> f64 {
        let dropped = (128 - exact.unsigned_abs().leading_zeros()).saturating_sub(23);
        let size = (exact.abs() + ((1 << dropped) >> 1)) >> dropped << dropped;
        (size * exact.signum()) as f64
    }

    #[test]
    fn sums_round_to_nearest_with_ties_away() {
        let mut random = fastrand::Rng::with_seed(23);
        for _ in 0..50_000 {
            let mut draw = || i128::from(random.i32(-(1 << 23)..1 << 23)) << random.u32(0..36);
            let (a, b) = (draw(), draw());
            let (x, y) = (real(a as f64), real(b as f64));
            assert_eq!([(x + y).0, (x - y).0], [a + b, a - b].map(oracle));
            assert_eq!(Real::from_words(x.to_words()).0, x.0);
        }
        assert_eq!((real(8_388_608) + 5).0, 8_388_614.0);
    }

    #[test]
    fn a_comparison_has_the_sign_of_the_difference() {
        let mut random = fastrand::Rng::with_seed(24);
        for _ in 0..50_000 {
            // The last byte holds the exponent: the two least, the two greatest, and zero.
            let mut draw = || {
                let exponent = [0x01, 0x03, 0xFC, 0xFE, 0][random.usize(..5)];
                Real::from_words(random.u32(..) << 8 | exponent)
            };
            let a = draw();
            let b = draw();
            let sign = (a - b).0.partial_cmp(&0.0);
            assert_eq!(a.partial_cmp(&b), sign, "{a:?} {b:?}");
            assert_eq!(a == b, sign == Some(Ordering::Equal), "{a:?} {b:?}");
        }
    }

    #[test]
    fn the_ends_of_the_range_have_stand_ins() {
        assert_eq!((real(-1e30) * 1e30).0, LARGEST);
        assert_eq!((real(-1) / 0).0, LARGEST);
        assert_eq!((real(1e-30) * 1e-30).0, 0.0);
        assert_eq!(Real::MAX.to_string(), "1.70141E+38");
        assert_eq!(real(-1).to_words(), 0x8000_0000);
    }
}
