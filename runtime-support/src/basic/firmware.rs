//! Products and quotients as the HP 2100's microcode formed them, before rounding.
//!
//! It worked in 16-bit halves and dropped some low bits, so about one result in fifty rounds the
//! other way from the true one. A result that fits in 23 bits always comes out exact.

use super::Real;
use super::real::two_to;

/// A two's-complement fraction's high 16 bits and low 8 bits, and its exponent.
#[inline]
fn halves(number: Real) -> (i32, i32, i32) {
    let (fraction, exponent) = number.unpacked();
    (fraction >> 8, fraction & 0xFF, exponent)
}

/// Neither may be zero or undefined.
#[inline]
pub(super) fn product(left: Real, right: Real) -> f64 {
    let ((a, a_low, a_exponent), (b, b_low, b_exponent)) = (halves(left), halves(right));
    let fraction = ((a * b) >> 1) + ((a * b_low + b * a_low) >> 9);
    f64::from(fraction) * two_to(a_exponent + b_exponent - 29)
}

/// Divides by the divisor's high half, and then corrects for its low half. Neither may be zero or
/// undefined.
#[inline]
pub(super) fn quotient(dividend: Real, divisor: Real) -> f64 {
    let ((a, a_exponent), (b, b_low, b_exponent)) = (dividend.unpacked(), halves(divisor));
    let (high, remainder) = ((a << 6) / b, (a << 6) % b);
    let low = ((remainder >> 1) << 16) / b;
    let correction = (-((b_low << 21) / b) * high) >> 16;
    f64::from((high << 15) + low + (correction << 2)) * two_to(a_exponent - b_exponent - 29)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basic::real;

    #[test]
    fn results_are_within_half_a_place_so_exact_ones_are_kept() {
        let mut random = fastrand::Rng::with_seed(2100);
        for _ in 0..100_000 {
            let mut draw = || {
                real(random.i32(1..1 << 23) >> random.u32(..23) | 1) * [1, -1][random.usize(..2)]
            };
            let (a, b) = (draw(), draw());
            for (formed, exact) in [(product(a, b), a.0 * b.0), (quotient(a, b), a.0 / b.0)] {
                assert!((formed - exact).abs() < two_to(Real(exact).split().1 - 24), "{a:?} {b:?}");
            }
        }
    }

    #[test]
    fn a_quotient_that_the_hp_rounded_down() {
        assert_eq!((real(29189) / 27664 / (real(29) / 7)).to_string(), ".254685");
    }
}
