//! Signs, parts of numbers, and finance.

use super::whole;
use crate::cobol::number::Target;
use crate::cobol::number::encoding::Encoding;
use crate::cobol::{Exact, Field, Floating, Number, Numeric, Quotient, Value, Wide};

/// The factorial of anything larger is a size error.
const LARGEST_FACTORIAL: i64 = 10_000;

/// An argument of [`abs`].
pub trait Absolute: Numeric {
    /// The result. For a field it is the field's own type, and so shows as the field does.
    type Output: Numeric;

    #[doc(hidden)]
    fn absolute(self) -> Self::Output;
}

macro_rules! absolutes {
    ($([$($generics:tt)*] $name:ty => $output:ty, |$x:ident| $result:expr;)*) => {$(
        impl<$($generics)*> Absolute for $name {
            type Output = $output;

            #[inline]
            fn absolute(self) -> $output {
                let $x = self;
                $result
            }
        }
    )*};
}

absolutes! {
    [E: Encoding, const S: i32] Number<E, S> => Self, |x| Self::new(x.value().absolute());
    [const N: usize] Floating<N> => Self, |x| Self::from_f64(x.to_f64().abs());
    [] Value => Value, |x| x.abs();
    [] i64 => Value, |x| x.value().abs();
    [] Quotient => Wide, |x| x.wide().abs();
    [] Wide => Wide, |x| x.abs();
}

/// ABS.
#[inline]
pub fn abs<N: Absolute>(x: N) -> N::Output {
    x.absolute()
}

/// SIGN: -1, 0 or 1.
#[inline]
pub fn sign(x: impl Numeric) -> Value {
    whole(x.compare(0) as i8)
}

/// INTEGER-PART: `x` without its fraction, to 38 digits.
#[inline]
pub fn integer_part(x: impl Numeric) -> Value {
    let fitted = x.fit(const { Target::digits(38, true) });
    whole(if fitted.is_something() { fitted.0 } else { 0 }).poisoned_if(!fitted.is_something())
}

/// INTEGER: the greatest whole number that is not above `x`.
#[inline]
pub fn integer(x: impl Numeric) -> Value {
    let cut = integer_part(x);
    cut - i64::from(cut <= 0 && x.compare(cut).is_lt())
}

/// FRACTION-PART.
pub fn fraction_part(x: impl Numeric) -> Wide {
    x.wide() - x.wide().truncated(0)
}

/// FACTORIAL.
pub fn factorial(count: impl Numeric) -> Wide {
    match count.to_i64() {
        ..0 => Wide::ZERO,
        count @ ..=LARGEST_FACTORIAL => (1..=count).fold(Wide::ONE, |product, next| product * next),
        _ => Wide::POISONED,
    }
}

/// ANNUITY: the payment for each of `periods` that repays a loan of 1 at `rate`.
pub fn annuity(rate: impl Numeric, periods: impl Numeric) -> Wide {
    let (rate, periods) = (rate.wide(), periods.to_i64());
    if rate < 0 || periods < 1 {
        Wide::ZERO
    } else if rate == 0 {
        Wide::ONE / periods
    } else {
        let repaid = Wide::ONE - (rate + 1).pow(-periods);
        rate / repaid
    }
}

/// PRESENT-VALUE of `amounts`, one at the end of each period, discounted at `rate`.
pub fn present_value(rate: impl Numeric, amounts: impl IntoIterator<Item = impl Numeric>) -> Wide {
    let (growth, mut discount, mut total) = (rate.wide() + 1, Wide::ONE, Wide::ZERO);
    for amount in amounts {
        discount = discount * growth;
        total = total + amount.wide() / discount;
    }
    total
}
