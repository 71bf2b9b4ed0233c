//! The numeric functions.
//!
//! Each uses the approximation that the HP used, in 23-bit steps, so the last digit agrees too.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E};

use super::errors::Error;
use super::real::two_to;
use super::{Real, Subscript, real, session};

/// `ABS`.
#[inline]
#[track_caller]
pub fn abs(x: impl Into<Real>) -> Real {
    Real(x.into().defined().0.abs())
}

/// `SGN`: -1, 0 or 1.
#[inline]
#[track_caller]
pub fn sgn(x: impl Into<Real>) -> i32 {
    let x = x.into().defined().0;
    i32::from(x > 0.0) - i32::from(x < 0.0)
}

/// `INT`: the largest whole number that is not above `x`.
#[inline]
#[track_caller]
pub fn int(x: impl Into<Real>) -> Real {
    let x = x.into();
    if x.0.abs() < two_to(23) { Real(f64::from(floor(x))) } else { x.defined() }
}

/// `INT` as a Rust integer, which stops at a thousand million either way.
#[inline]
#[track_caller]
pub fn floor(x: impl Into<Real>) -> i32 {
    let x = x.into().defined().0.clamp(-1e9, 1e9);
    let cut = x as i32;
    cut - i32::from(f64::from(cut) > x)
}

/// The smallest whole number that is not below `x`, within the same bounds as [`floor`].
#[inline]
#[track_caller]
pub fn ceiling(x: impl Into<Real>) -> i32 {
    -floor(-x.into())
}

/// The nearest whole number, with halves going up, as `GOTO ... OF` takes it.
#[inline]
#[track_caller]
pub fn round(x: impl Subscript) -> i32 {
    x.rounded()
}

/// `a MIN b`.
#[inline]
#[track_caller]
pub fn min(a: impl Into<Real>, b: impl Into<Real>) -> Real {
    let a = a.into().defined();
    let b = b.into().defined();
    if a.0 < b.0 { a } else { b }
}

/// `a MAX b`.
#[inline]
#[track_caller]
pub fn max(a: impl Into<Real>, b: impl Into<Real>) -> Real {
    let a = a.into().defined();
    let b = b.into().defined();
    if a.0 > b.0 { a } else { b }
}

/// `base ^ exponent`: by multiplying where the exponent is whole, else by logarithms.
#[inline]
#[track_caller]
pub fn power(base: impl Into<Real>, exponent: impl Into<Real>) -> Real {
    let (mut base, exponent) = (base.into().defined(), exponent.into().defined());
    let count = exponent.0 as i16;
    if base.0 == 0.0 || f64::from(count) != exponent.0 {
        return real_power(base, exponent);
    }
    let (mut left, mut result) = (count.unsigned_abs(), Real::ONE);
    while left != 0 {
        if left & 1 == 1 {
            result *= base;
        }
        left >>= 1;
        if left != 0 {
            base = base * base;
        }
    }
    if count < 0 { 1 / result } else { result }
}

#[track_caller]
fn real_power(base: Real, exponent: Real) -> Real {
    match (sgn(base), sgn(exponent)) {
        (0, 0) => Error::Argument.raise("zero to the power of zero"),
        (0, 1) => Real::ZERO,
        (0, _) => {
            session::warn("zero to a negative power");
            Real::MAX
        }
        (1, _) => exp(log(base) * exponent),
        _ => Error::Argument.raise(format_args!("{base} to the real power {exponent}")),
    }
}

fn scaled(x: Real, exponent: i32) -> Real {
    real(x.0 * two_to(exponent))
}

/// `SQR`: a straight-line guess and two of Newton's steps.
#[track_caller]
pub fn sqr(x: impl Into<Real>) -> Real {
    let x = x.into();
    if x < 0 {
        Error::Argument.raise(format_args!("SQR of {x}"));
    }
    if x == 0 {
        return Real::ZERO;
    }
    let (fraction, exponent) = x.split();
    let is_odd = exponent & 1 == 1;
    let x = Real(if is_odd { fraction / 2.0 } else { fraction });
    let guess = if is_odd { x * 0.875 + 0.27863 } else { x * 0.578_125 + 0.421_875 };
    let better = scaled(x / guess + guess, -1);
    scaled(x / better + better, (exponent >> 1) - i32::from(!is_odd))
}

/// `EXP`.
#[track_caller]
pub fn exp(x: impl Into<Real>) -> Real {
    let x = x.into() * LOG2_E;
    let whole = floor(x);
    if whole >= 124 {
        session::warn("EXP overflow");
        return Real::MAX;
    }
    if whole < -120 {
        return Real::ZERO;
    }
    let x = x - whole;
    let square = x * x;
    let tail = 617.972_269_5 / (square + 87.417_497_202);
    scaled(x / (0.034_657_359_03 * square + 9.954_595_782_1 - x - tail) + 0.5, whole + 1)
}

/// `LOG`: the natural logarithm.
#[track_caller]
pub fn log(x: impl Into<Real>) -> Real {
    let x = x.into();
    if x < 0 {
        Error::Argument.raise(format_args!("LOG of {x}"));
    }
    if x == 0 {
        session::warn("LOG of zero");
        return -Real::MAX;
    }
    let (fraction, exponent) = x.split();
    let u = (Real(fraction) - FRAC_1_SQRT_2) / (Real(fraction) + FRAC_1_SQRT_2);
    ((-2.639_857_703_5 / (u * u - 1.656_762_630_1) + 1.292_007_098_7) * u - 0.5 + exponent) * LN_2
}

/// `x` times a Chebyshev series in `2x² - 1`, whose coefficients come highest first.
#[track_caller]
fn odd_series(x: Real, coefficients: &[f64]) -> Real {
    let argument = (x * x * 2 - 1) * 2;
    let (mut older, mut old, mut sum) = (Real::ZERO, Real::ZERO, real(coefficients[0]));
    for &coefficient in &coefficients[1..] {
        (older, old) = (old, sum);
        sum = old * argument - older + coefficient;
    }
    (sum - older) * 0.5 * x
}

/// Brings `turns` to between -1 and 1 with a period of 4, and says whether it was reflected.
#[track_caller]
fn folded(turns: Real) -> (Real, bool) {
    let periods = floor(scaled(turns + 1, -2));
    if !(-16384..16384).contains(&periods) {
        Error::Argument.raise("the argument of SIN, COS or TAN is too big");
    }
    let turns = turns - 4 * periods;
    if turns < 1 { (turns, false) } else { (2 - turns, true) }
}

/// `SIN`.
#[track_caller]
pub fn sin(x: impl Into<Real>) -> Real {
    const SERIES: [f64; 5] =
        [1.18496e-6, -1.365_875e-4, 9.118_016e-3, -0.285_261_569_2, 2.552_557_924_8];
    odd_series(folded(x.into() * FRAC_2_PI).0, &SERIES)
}

/// `COS`.
#[track_caller]
pub fn cos(x: impl Into<Real>) -> Real {
    sin(x.into() + FRAC_PI_2)
}

/// `TAN`.
#[track_caller]
pub fn tan(x: impl Into<Real>) -> Real {
    const SERIES: [f64; 8] = [
        1.4458e-8,
        2.013_766e-7,
        2.804_816e-6,
        3.906_637e-5,
        5.441_703_8e-4,
        7.586_101_578e-3,
        0.106_753_928_57,
        1.770_147_422_7,
    ];
    let (turns, is_reflected) = folded(x.into() * (2.0 * FRAC_2_PI));
    let tangent = odd_series(turns, &SERIES);
    if is_reflected { 1 / tangent } else { tangent }
}

/// `ATN`.
#[track_caller]
pub fn atn(x: impl Into<Real>) -> Real {
    const SERIES: [f64; 10] = [
        -1.33034e-8,
        8.64888e-8,
        -5.699_186e-7,
        3.821_037e-6,
        -2.621_519_6e-5,
        1.857_429_7e-4,
        -1.381_195_004e-3,
        0.011_135_842_06,
        -0.105_892_924_5,
        1.762_747_174,
    ];
    let x = x.into();
    if (-1.0..1.0).contains(&x.defined().0) {
        return odd_series(x, &SERIES);
    }
    real(FRAC_PI_2.copysign(x.0)) - odd_series(1 / x, &SERIES)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_approximations_are_good_to_about_six_digits() {
        let mut random = fastrand::Rng::with_seed(2000);
        for _ in 0..5000 {
            let x = real(random.f64() * 8.0 - 4.0);
            let size = abs(x) + 0.01;
            let pairs = [
                (sin(x), x.0.sin()),
                (cos(x), x.0.cos()),
                (tan(x / 3), (x / 3).0.tan()),
                (atn(x), x.0.atan()),
                (exp(x), x.0.exp()),
                (log(size), size.0.ln()),
                (sqr(size), size.0.sqrt()),
                (power(size, -3), size.0.powi(-3)),
            ];
            for (which, (ours, exact)) in pairs.into_iter().enumerate() {
                assert!((ours.0 - exact).abs() < 3e-6 * exact.abs().max(1.0), "{which} of {x}");
            }
        }
    }

    #[test]
    fn results_that_the_hp_printed() {
        assert_eq!((power(sqr(2), 2) - 2).to_string(), "4.76837E-07");
        assert_eq!(int(Real::of("2.3") * 100).to_string(), "230");
        assert_eq!(int(-2.5).to_string(), "-3");
    }
}
