//! Exact decimal numbers: the fields that hold them and the results of arithmetic on them.
//!
//! A field loads as a [`Value`], an `i128` with a scale. Scales and sizes are constants, which the
//! optimiser folds away, so a statement becomes plain integer arithmetic and one range check.
//! What does not fit in 64 bits leaves by a cold call, and what does not fit in 128 uses [`Wide`].

mod binary;
mod convert;
mod digits;
mod estimate;
mod field;
mod float;
mod formula;
mod literal;
mod natural;
mod operators;
mod packed;
mod quotient;
pub(super) mod radix;
pub(super) mod scan;
mod target;
mod value;
mod wide;
mod zoned;

use std::cmp::Ordering;

pub use binary::{Binary, Compact, Int, NativeBinary, SignedBinary, SignedNativeBinary};
pub use convert::NumberError;
pub use digits::Digits;
use estimate::Estimate;
pub use field::{Number, Signed, Unsigned};
pub use float::{Double, Float, Floating};
pub use formula::Formula;
pub(crate) use natural::Natural;
use natural::{Limbs, Short};
pub use packed::{Comp6, Packed, SignedPacked};
pub use quotient::Quotient;
pub(super) use target::{Fitted, Target};
pub use value::Value;
pub use wide::{Rounding, Wide};
pub use zoned::{Leading, LeadingSeparate, SignedZoned, Trailing, TrailingSeparate, Zoned};

use super::Source;

/// The parts that the numeric field types are made of.
pub(super) mod encoding {
    pub use super::binary::{BinaryBytes, BinaryKind, IntBytes, Integer, Sizes, Width};
    pub use super::field::{Bytes, Encoding};
    pub use super::packed::{PackedBytes, PackedKind};
    pub use super::zoned::{SignForm, ZonedBytes};
}

/// Anything with a numeric value: a field, an `i64`, or the result of arithmetic.
pub trait Numeric: Copy {
    #[doc(hidden)]
    const FLOATING: bool = false;

    /// Whether GnuCOBOL would add it to a binary field as a machine integer.
    #[doc(hidden)]
    const SMALL_WHOLE: bool = false;

    /// The value in the form that has room for any expression.
    fn wide(self) -> Wide;

    /// Starts an expression that gives what [`wide`](Self::wide) would, only faster. Its type grows
    /// with each operator, so it suits up to a dozen of them.
    #[inline]
    fn formula(self) -> Formula<Self> {
        Formula(self)
    }

    /// The digits that a MOVE to an alphanumeric item sends: no sign and no point.
    fn digits(self) -> Digits {
        self.wide().digits()
    }

    /// The whole part, or the nearest end of the range of `i64`.
    fn to_i64(self) -> i64 {
        self.wide().to_i64()
    }

    /// Orders two numbers by value.
    #[inline]
    fn compare<N: Numeric>(self, other: N) -> Ordering {
        if Self::FLOATING || N::FLOATING {
            return float::compare(&self.wide(), &other.wide(), N::FLOATING);
        }
        match (self.as_value(), other.as_value()) {
            (Some(left), Some(right)) => left.order(right),
            _ => self.wide().order(&other.wide()),
        }
    }

    /// The value with `scale` digits after the point, as ROUNDED MODE gives it.
    fn rounded(self, scale: i32, rounding: Rounding) -> Wide {
        self.wide().round(scale, rounding)
    }

    #[doc(hidden)]
    fn fit(self, target: Target) -> Fitted {
        self.wide().fit(target)
    }

    #[doc(hidden)]
    #[inline]
    fn as_value(self) -> Option<Value> {
        None
    }

    #[doc(hidden)]
    #[inline]
    fn as_quotient(self) -> Option<Quotient> {
        None
    }

    #[doc(hidden)]
    #[inline]
    fn estimate(self) -> Estimate {
        self.as_value().map_or(Estimate::UNKNOWN, Estimate::of)
    }

    /// MOVE, which between zoned fields, or fields of one type, copies the bytes as they are.
    #[doc(hidden)]
    #[inline]
    fn move_to<E: encoding::Encoding, const SCALE: i32>(self, field: &mut Number<E, SCALE>) {
        field.assign(self);
    }
}

/// A number of at most 38 digits, on which `+ - * %` give a [`Value`] and `/` a [`Quotient`].
pub trait Exact: Numeric {
    /// The number as an operand.
    fn value(self) -> Value;

    /// FUNCTION MOD: the remainder with the sign of `divisor`, or zero when that is zero.
    #[inline]
    fn modulo(self, divisor: impl Exact) -> Value {
        self.value().floored_remainder(divisor.value())
    }

    /// The value without the digits past `scale` places after the point.
    #[inline]
    fn truncated(self, scale: i32) -> Value {
        Quotient::new(self.value(), Value::new(1, 0)).truncated(scale)
    }
}

/// A numeric data item. A store whose value came from a division by zero changes nothing.
pub trait Field: Numeric + Default {
    /// A field that holds `value`, cut to fit.
    #[inline]
    fn new(value: impl Numeric) -> Self {
        let mut field = Self::default();
        field.set(value);
        field
    }

    /// Stores `value`, dropping the digits that do not fit at either end.
    fn set(&mut self, value: impl Numeric);

    /// Stores `value` rounded half away from zero, dropping high digits that do not fit.
    fn set_rounded(&mut self, value: impl Numeric);

    /// Stores `value` and gives `true`, or on a size error changes nothing and gives `false`.
    fn try_set(&mut self, value: impl Numeric) -> bool;

    /// [`try_set`](Self::try_set), rounding half away from zero.
    fn try_set_rounded(&mut self, value: impl Numeric) -> bool;

    /// Stores the number written in `text`, or zero when it holds something else.
    #[inline]
    fn set_text(&mut self, text: impl Source) {
        self.set_text_with(text, b'.');
    }

    /// [`set_text`](Self::set_text) for a program with its own decimal point.
    fn set_text_with(&mut self, text: impl Source, decimal_point: u8);

    /// Whether the bytes are valid digits and a valid sign.
    fn is_numeric(&self) -> bool;
}
