//! Roots, logarithms and trigonometry, to the 96 digits that GnuCOBOL gives.
//!
//! Each function brings its argument near zero, then sums a power series in binary fixed point.
//! An argument outside a function's domain gives zero.

use std::sync::LazyLock;

use crate::cobol::number::Natural;
use crate::cobol::{Numeric, Rounding, Wide};

const RESULT_DIGITS: i32 = 96;
const WORKING_DIGITS: i32 = 112;
const FRACTION_LIMBS: usize = 6;
const HALF: Wide = Wide::new(5, 1);
const TWO: Wide = Wide::new(2, 0);

static LOG_2: LazyLock<Wide> = LazyLock::new(|| log_near_one(&TWO));
static LOG_10: LazyLock<Wide> = LazyLock::new(|| *LOG_2 * 3 + log_near_one(&Wide::new(125, 2)));
/// By Machin's formula.
static HALF_PI: LazyLock<Wide> = LazyLock::new(|| {
    let of_inverse = |number: i64| small_atan(&divide(&Wide::ONE, &number.wide()));
    of_inverse(5) * 8 - of_inverse(239) * 2
});

macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident($x:ident) = $result:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name($x: impl Numeric) -> Wide {
            fn compute($x: &Wide) -> Wide {
                $result
            }
            apply(compute, &$x.wide())
        }
    )*};
}

functions! {
    /// SQRT, which is exact for an exact square.
    sqrt(x) = if x.is_negative() { Wide::ZERO } else { square_root(x) };
    /// EXP.
    exp(x) = exponential(x);
    /// EXP10.
    exp10(x) = Wide::new(10, 0).pow(*x);
    /// LOG, the natural logarithm.
    log(x) = if *x <= 0 { Wide::ZERO } else { logarithm(x) };
    /// LOG10.
    log10(x) = if *x <= 0 { Wide::ZERO } else { divide(&logarithm(x), &LOG_10) };
    /// SIN, of radians.
    sin(x) = sine(x, 0);
    /// COS, of radians.
    cos(x) = sine(x, 1);
    /// TAN, of radians.
    tan(x) = divide(&sine(x, 0), &sine(x, 1));
    /// ASIN, in radians.
    asin(x) = if x.abs() > 1 { Wide::ZERO } else { arcsine(x) };
    /// ACOS, in radians.
    acos(x) = if x.abs() > 1 { Wide::ZERO } else { HALF_PI.minus(&arcsine(x)) };
    /// ATAN, in radians.
    atan(x) = arctangent(x);
}

/// PI.
#[must_use]
pub fn pi() -> Wide {
    finish(&HALF_PI.times(&TWO))
}

/// E.
#[must_use]
pub fn e() -> Wide {
    exp(1)
}

/// `base` to a power that is not whole.
pub(crate) fn power(base: &Wide, exponent: &Wide) -> Wide {
    if base.is_negative() {
        Wide::POISONED
    } else if *exponent == HALF {
        sqrt(*base)
    } else {
        finish(&exponential(&logarithm(base).times(exponent)))
    }
}

fn apply(function: fn(&Wide) -> Wide, x: &Wide) -> Wide {
    if x.is_poisoned() { *x } else { finish(&function(x)) }
}

fn finish(result: &Wide) -> Wide {
    result.round(RESULT_DIGITS - result.whole_digits(), Rounding::NearestAwayFromZero).trimmed()
}

fn divide(dividend: &Wide, divisor: &Wide) -> Wide {
    dividend.divide_to(divisor, WORKING_DIGITS - dividend.whole_digits() + divisor.whole_digits())
}

/// Splits `x` into a whole number of `unit` and a remainder of at most half of one.
fn reduce(x: &Wide, unit: &Wide) -> (Wide, Wide) {
    let count = x.divide_to(unit, 1).round(0, Rounding::NearestAwayFromZero);
    (count, x.minus(&count.times(unit)))
}

/// Sums the terms for `k` from 0, where `x` is small.
///
/// `divisors(k)` gives what the running power of `x` is divided by for good, and what for this
/// term only.
fn series(x: &Wide, divisors: fn(u64) -> (u64, u64)) -> Wide {
    let mut ratio = x.magnitude().raised((-x.scale()).max(0) as u32).limbs_up(FRACTION_LIMBS);
    ratio.drop_digits(x.scale().max(0) as u32);
    let mut power = Natural::new(1).limbs_up(FRACTION_LIMBS);
    let mut sums = [power, Natural::ZERO];
    for k in 1.. {
        let (lasting, passing) = divisors(k);
        power = power.times(&ratio).limbs_down(FRACTION_LIMBS);
        power.divide_by(lasting);
        if power.is_zero() {
            break;
        }
        let mut term = power;
        term.divide_by(passing);
        let sum = &mut sums[usize::from(x.is_negative() && k % 2 == 1)];
        *sum = sum.plus(&term);
    }
    let total = sums[0].minus(&sums[1]).raised(WORKING_DIGITS as u32);
    Wide::from_parts(false, total.limbs_down(FRACTION_LIMBS), WORKING_DIGITS)
}

fn square_root(x: &Wide) -> Wide {
    let odd = x.scale().rem_euclid(2);
    let (square, scale) = (x.magnitude().raised(odd as u32), x.scale() + odd);
    if let Some(small) = square.to_u128()
        && small.isqrt().pow(2) == small
    {
        return Wide::from_parts(false, Natural::new(small.isqrt()), scale / 2);
    }
    let places = WORKING_DIGITS - square.digit_count() as i32 / 2;
    Wide::from_parts(false, square.raised(2 * places as u32).square_root(), scale / 2 + places)
}

fn exponential(x: &Wide) -> Wide {
    if x.abs() > 10_000_000 {
        return if x.is_negative() { Wide::ZERO } else { Wide::POISONED };
    }
    let (tens, rest) = reduce(x, &LOG_10);
    series(&rest, |k| (k, 1)).shifted(tens.to_i64() as i32)
}

fn logarithm(x: &Wide) -> Wide {
    // Scale to between 0.3 and 3, and then to between 0.7 and 1.5, leaving alone what is near 1.
    let tens = (*x * 33).whole_digits() - 2;
    let (mut near_one, mut twos) = (x.shifted(-tens), 0);
    while near_one > Wide::new(15, 1) {
        (near_one, twos) = (near_one * HALF, twos + 1);
    }
    while near_one < Wide::new(7, 1) {
        (near_one, twos) = (near_one * TWO, twos - 1);
    }
    log_near_one(&near_one) + *LOG_2 * twos + *LOG_10 * i64::from(tens)
}

fn log_near_one(x: &Wide) -> Wide {
    let y = divide(&x.minus(&Wide::ONE), &x.plus(&Wide::ONE));
    series(&(y * y), |k| (1, 2 * k + 1)) * y * TWO
}

/// The sine of `x` plus so many right angles.
fn sine(x: &Wide, right_angles: i64) -> Wide {
    // No digit of the angle within its turn is known.
    if x.whole_digits() > RESULT_DIGITS {
        return Wide::POISONED;
    }
    let (count, angle) = reduce(x, &HALF_PI);
    let (quadrant, square) = ((count + right_angles).modulo(4).to_i64(), -(angle * angle));
    let result = match quadrant % 2 {
        0 => series(&square, |k| (2 * k * (2 * k + 1), 1)) * angle,
        _ => series(&square, |k| (2 * k * (2 * k - 1), 1)),
    };
    if quadrant < 2 { result } else { -result }
}

fn arctangent(x: &Wide) -> Wide {
    if x.is_negative() {
        return -arctangent(&x.abs());
    }
    if *x > 1 {
        return HALF_PI.minus(&arctangent(&divide(&Wide::ONE, x)));
    }
    let halved = |x: Wide| divide(&x, &(square_root(&(x * x + 1)) + 1));
    small_atan(&halved(halved(*x))) * 4
}

fn small_atan(x: &Wide) -> Wide {
    series(&-x.times(x), |k| (1, 2 * k + 1)).times(x)
}

fn arcsine(x: &Wide) -> Wide {
    if x.abs() == 1 {
        return HALF_PI.times(x);
    }
    arctangent(&divide(x, &square_root(&Wide::ONE.minus(&x.times(x)))))
}
