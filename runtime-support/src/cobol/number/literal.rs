//! Decimal constants.

use super::Value;

/// An exact decimal constant of up to 38 digits, such as `dec!(0.00894)` or `dec!(-1.5)`.
///
/// ```
/// use rekindle_runtime::cobol::dec;
///
/// assert!(dec!(0.1) + dec!(0.2) == dec!(0.3));
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __dec {
    ($($number:tt)+) => {
        const { $crate::cobol::Value::literal(::core::stringify!($($number)+)) }
    };
}

impl Value {
    #[doc(hidden)]
    #[must_use]
    pub const fn literal(text: &str) -> Self {
        let (mut rest, mut units, mut scale) = (text.as_bytes(), 0_i128, 0);
        let (mut negative, mut past_point) = (false, false);
        while let [first, others @ ..] = rest {
            match *first {
                b'0'..=b'9' => {
                    assert!(units < 10_i128.pow(37), "a decimal has at most 38 digits");
                    units = units * 10 + (*first - b'0') as i128;
                    scale += past_point as i32;
                }
                b'.' if !past_point => past_point = true,
                b'-' if rest.len() == text.len() => negative = true,
                b' ' | b'_' => {}
                _ => panic!("a decimal is digits, with at most a minus sign and a point"),
            }
            rest = others;
        }
        Self::new(if negative { -units } else { units }, scale)
    }
}
