//! Arithmetic that gives what [`Wide`] gives, but seldom has to use it.
//!
//! The operators only gather their operands. The store then takes the cheapest way that is sure
//! to give the same digits: 128 bits if the operands turn out small and nothing feeds on a
//! quotient; floating point if its error is too small to reach the last digit; else `Wide`.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Estimate, Fitted, Numeric, Quotient, Target, Value, Wide};
use crate::cobol::{Show, function};

/// An expression that is worked out when it is stored or compared. See [`Numeric::formula`].
#[derive(Clone, Copy)]
pub struct Formula<N>(pub(super) N);

impl<N: Numeric> Formula<N> {
    /// The number to the power `exponent`. Where there is no such number, storing it is a size error.
    #[inline]
    pub fn pow<R: Numeric>(self, exponent: R) -> Formula<Power<N, R>> {
        Formula(Power(self.0, exponent))
    }

    /// The same, but zero to the power of zero is a size error too, and not 1.
    #[inline]
    pub fn checked_pow<R: Numeric>(self, exponent: R) -> Formula<Power<N, R, true>> {
        Formula(Power(self.0, exponent))
    }

    /// FUNCTION SQRT.
    #[inline]
    pub fn sqrt(self) -> Formula<Root<N>> {
        Formula(Root(self.0))
    }
}

impl<N: Numeric> Numeric for Formula<N> {
    fn wide(self) -> Wide {
        self.0.wide()
    }

    #[inline]
    fn to_i64(self) -> i64 {
        let fitted = self.fit(const { Target::digits(18, true).checked() });
        if fitted.is_something() { fitted.0 as i64 } else { self.wide().to_i64() }
    }

    #[inline]
    fn fit(self, target: Target) -> Fitted {
        if let Some(value) = self.0.as_value() {
            return value.fit(target);
        }
        if let Some(quotient) = self.0.as_quotient() {
            return quotient.fit(target);
        }
        self.0.estimate().fit(target).unwrap_or_else(|| fit_exactly(self.0, target))
    }

    #[inline]
    fn as_value(self) -> Option<Value> {
        self.0.as_value()
    }

    #[inline]
    fn estimate(self) -> Estimate {
        self.0.estimate()
    }
}

impl<N: Numeric> Show for Formula<N> {
    fn show(&self, out: &mut Vec<u8>, decimal_point: u8) {
        self.wide().show(out, decimal_point);
    }
}

#[cold]
fn fit_exactly(number: impl Numeric, target: Target) -> Fitted {
    number.wide().fit(target)
}

#[derive(Clone, Copy)]
pub struct Sum<L, R>(L, R);

impl<L: Numeric, R: Numeric> Numeric for Sum<L, R> {
    fn wide(self) -> Wide {
        self.0.wide().plus(&self.1.wide())
    }

    #[inline]
    fn as_value(self) -> Option<Value> {
        let (left, right) = (self.0.as_value()?, self.1.as_value()?);
        left.can_add(right).then(|| left.plus(right))
    }

    #[inline]
    fn estimate(self) -> Estimate {
        self.0.estimate().plus(self.1.estimate())
    }
}

#[derive(Clone, Copy)]
pub struct Product<L, R>(L, R);

impl<L: Numeric, R: Numeric> Numeric for Product<L, R> {
    fn wide(self) -> Wide {
        self.0.wide().times(&self.1.wide())
    }

    #[inline]
    fn as_value(self) -> Option<Value> {
        product(self.0.as_value()?, self.1.as_value()?)
    }

    #[inline]
    fn estimate(self) -> Estimate {
        self.0.estimate().times(self.1.estimate())
    }
}

/// The product, if it has room and a scale that the operations on a [`Value`] are made for.
#[inline]
fn product(left: Value, right: Value) -> Option<Value> {
    (left.can_multiply(right) && (left.scale() + right.scale()).abs() <= 38)
        .then(|| left.times(right))
}

#[derive(Clone, Copy)]
pub struct Ratio<L, R>(L, R);

impl<L: Numeric, R: Numeric> Numeric for Ratio<L, R> {
    fn wide(self) -> Wide {
        self.0.wide().over(&self.1.wide())
    }

    #[inline]
    fn as_quotient(self) -> Option<Quotient> {
        Some(Quotient::new(self.0.as_value()?, self.1.as_value()?))
    }

    #[inline]
    fn estimate(self) -> Estimate {
        self.0.estimate().over(self.1.estimate())
    }
}

#[derive(Clone, Copy)]
pub struct Negation<N>(N);

impl<N: Numeric> Numeric for Negation<N> {
    fn wide(self) -> Wide {
        self.0.wide().negated()
    }

    #[inline]
    fn as_value(self) -> Option<Value> {
        self.0.as_value().map(Value::negated)
    }

    #[inline]
    fn estimate(self) -> Estimate {
        self.0.estimate().negated()
    }
}

#[derive(Clone, Copy)]
pub struct Power<L, R, const CHECKED: bool = false>(L, R);

impl<L: Numeric, R: Numeric, const CHECKED: bool> Power<L, R, CHECKED> {
    #[inline]
    fn whole_exponent(self) -> Option<i64> {
        let exponent = self.1.as_value().filter(|exponent| !exponent.is_poisoned())?;
        Some(exponent.to_i64()).filter(|whole| exponent == *whole)
    }
}

impl<L: Numeric, R: Numeric, const CHECKED: bool> Numeric for Power<L, R, CHECKED> {
    fn wide(self) -> Wide {
        if CHECKED { self.0.wide().checked_pow(self.1) } else { self.0.wide().pow(self.1) }
    }

    #[inline]
    fn as_value(self) -> Option<Value> {
        let base = self.0.as_value()?;
        match self.whole_exponent()? {
            2 => product(base, base),
            // The scale of other powers of a fraction would not be a constant.
            count @ 1..=127 if base.scale() == 0 && !base.is_poisoned() => Some(Value::new(
                i64::try_from(base.units()).ok()?.checked_pow(count as u32)?.into(),
                0,
            )),
            _ => None,
        }
    }

    #[inline]
    fn estimate(self) -> Estimate {
        self.whole_exponent().map_or(Estimate::UNKNOWN, |count| self.0.estimate().raised(count))
    }
}

#[derive(Clone, Copy)]
pub struct Root<N>(N);

impl<N: Numeric> Numeric for Root<N> {
    fn wide(self) -> Wide {
        function::sqrt(self.0)
    }

    #[inline]
    fn estimate(self) -> Estimate {
        self.0.estimate().root()
    }
}

macro_rules! operators {
    ($($name:ident $method:ident => $node:ty, |$left:ident, $right:ident| $result:expr;)*) => {$(
        impl<L: Numeric, R: Numeric> $name<R> for Formula<L> {
            type Output = Formula<$node>;

            #[inline]
            fn $method(self, $right: R) -> Self::Output {
                let $left = self.0;
                Formula($result)
            }
        }
    )*};
}

operators! {
    Add add => Sum<L, R>, |left, right| Sum(left, right);
    Sub sub => Sum<L, Negation<R>>, |left, right| Sum(left, Negation(right));
    Mul mul => Product<L, R>, |left, right| Product(left, right);
    Div div => Ratio<L, R>, |left, right| Ratio(left, right);
}

impl<N: Numeric> Neg for Formula<N> {
    type Output = Formula<Negation<N>>;

    #[inline]
    fn neg(self) -> Self::Output {
        Formula(Negation(self.0))
    }
}
