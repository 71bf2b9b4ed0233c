//! Floats that come from the source.

use std::f64::consts;

use syn::Expr;

use super::build;

/// The decimal places that a float always keeps of a number below ten.
const MOST_EXACT_PLACES: usize = 14;

/// A float. Clippy refuses one that looks like a constant cut short, such as 3.14, but a quotient
/// of two exact numbers is rounded once, and so is the very same value.
pub fn real(value: f64) -> Expr {
    use consts::*;
    let circle = [PI, TAU, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, FRAC_PI_6, FRAC_PI_8];
    let inverses = [FRAC_1_PI, FRAC_2_PI, FRAC_2_SQRT_PI, FRAC_1_SQRT_2, SQRT_2];
    let logarithms = [E, LN_2, LN_10, LOG2_10, LOG2_E, LOG10_2, LOG10_E];
    let constants = [&circle[..], &inverses, &logarithms, &[EULER_GAMMA, GOLDEN_RATIO]].concat();
    let places = value.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let scale = 10_u64.pow(places.min(MOST_EXACT_PLACES) as u32) as f64;
    if places < 2 || constants.iter().all(|near| (near - value.abs()).abs() * scale >= 1.0) {
        return build::float(value);
    }
    // A power of two scales any float exactly.
    let scale = if places > MOST_EXACT_PLACES { (1_u64 << 54) as f64 } else { scale };
    build::binary(build::float((value * scale).round()), "/", build::float(scale))
}

#[cfg(test)]
mod tests {
    use quote::ToTokens;

    use super::*;

    #[test]
    fn a_number_near_a_constant_keeps_its_value() {
        for text in ["3.14", "6.28318", "0.30103", "3.141592653589793", "0.3183098861837907"] {
            let written = real(text.parse().unwrap()).to_token_stream().to_string();
            let (dividend, divisor) = written.split_once(" / ").unwrap();
            let quotient = dividend.parse::<f64>().unwrap() / divisor.parse::<f64>().unwrap();
            assert_eq!(quotient.to_string(), text);
        }
    }
}
