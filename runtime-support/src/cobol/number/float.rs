//! COMP-1 and COMP-2.

use std::cmp::Ordering;
use std::io::Write;

use super::{Estimate, Field, Natural, Numeric, Short, Wide, scan};
use crate::cobol::{Initialize, Record, Show, Source};

/// Up to so many places, conversion is exact and needs only shifts and short divisions.
const EASY_PLACES: i32 = 190;

/// A little-endian IEEE 754 number of `N` bytes. Arithmetic on it is decimal, through [`Wide`].
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Floating<const N: usize>([u8; N]);

/// A COMP-1 field.
pub type Float = Floating<4>;

/// A COMP-2 field.
pub type Double = Floating<8>;

impl<const N: usize> Floating<N> {
    /// The number as Rust has it.
    #[inline]
    #[must_use]
    pub fn to_f64(self) -> f64 {
        match bytemuck::try_cast(self.0) {
            Ok(bytes) => f32::from_le_bytes(bytes).into(),
            Err(_) => f64::from_le_bytes(bytemuck::cast(self.0)),
        }
    }

    /// The nearest field to `number`.
    #[must_use]
    pub fn from_f64(number: f64) -> Self {
        const { assert!(N == 4 || N == 8, "a floating-point field has 4 or 8 bytes") };
        let single = bytemuck::try_cast((number as f32).to_le_bytes());
        Self(single.unwrap_or_else(|_| bytemuck::cast(number.to_le_bytes())))
    }

    fn store(&mut self, value: &Wide) -> bool {
        let field = Self::from_f64(to_f64(value));
        let fits = !value.is_poisoned() && field.to_f64().is_finite();
        if fits {
            *self = field;
        }
        fits
    }
}

/// The exact value of `number`, or zero if it has none.
pub(crate) fn from_f64(number: f64) -> Wide {
    if number == 0.0 || !number.is_finite() {
        return Wide::ZERO;
    }
    let (exponent, fraction) =
        ((number.to_bits() >> 52) as i64 & 0x7FF, number.to_bits() << 12 >> 12);
    let mantissa = if exponent == 0 { fraction } else { fraction | 1 << 52 };
    let twos = exponent.max(1) - 1075 + i64::from(mantissa.trailing_zeros());
    let odd = Short::new((mantissa >> mantissa.trailing_zeros()).into());
    if (-EASY_PLACES..=0).contains(&(twos as i32)) {
        return Wide::from_parts(number < 0.0, odd.times_fives(-twos as u32), -twos as i32);
    }
    let factor = if twos < 0 { Wide::new(5, 1) } else { Wide::new(2, 0) };
    Wide::from_parts(number < 0.0, odd, 0).times(&factor.pow(twos.abs()))
}

/// The nearest `f64` towards zero, which is the one that GnuCOBOL stores.
fn to_f64(value: &Wide) -> f64 {
    let magnitude = match value.scale() {
        places @ 0..=EASY_PLACES => {
            // Enough binary places that the division leaves over 53 bits.
            let limbs =
                (places as u32 * 10 / 3 + 128).saturating_sub(value.magnitude().bits()) / 64;
            let mut scaled = value.magnitude().limbs_up(limbs as usize);
            scaled.drop_digits(places as u32);
            scaled.to_f64() / 2_f64.powi(64 * limbs as i32)
        }
        _ => extreme_to_f64(&value.abs()),
    };
    if value.is_negative() { -magnitude } else { magnitude }
}

fn extreme_to_f64(value: &Wide) -> f64 {
    let mut text = [b' '; Natural::DIGITS];
    let (digits, mut exponent) = text.split_at_mut(value.magnitude().digit_count() as usize + 1);
    value.magnitude().write(digits);
    let parsed = write!(exponent, "e{}", -value.scale())
        .ok()
        .and_then(|()| str::from_utf8(text.trim_ascii_end()).ok()?.parse::<f64>().ok());
    let nearest = parsed.unwrap_or_default();
    if from_f64(nearest).order(value).is_gt() { nearest.next_down() } else { nearest }
}

/// Compares as GnuCOBOL does when either side is floating: to seven digits, unless the right side is
/// a machine integer.
pub(super) fn compare(left: &Wide, right: &Wide, is_right_floating: bool) -> Ordering {
    let is_integer =
        !is_right_floating && right.scale() == 0 && right.magnitude().digit_count() <= 18;
    let near = !is_integer && left.minus(right).abs().order(&left.abs().shifted(-7)).is_lt();
    if near { Ordering::Equal } else { left.order(right) }
}

/// Writes `number` as C's `%G` does, but with no zeros before the exponent.
fn show(out: &mut Vec<u8>, number: f64, precision: i32) {
    let scientific = format!("{number:.*e}", precision as usize - 1);
    let Some((mantissa, Ok(exponent))) =
        scientific.split_once('e').map(|(mantissa, exponent)| (mantissa, exponent.parse::<i32>()))
    else {
        return out.extend(scientific.bytes());
    };
    let (digits, suffix) = if (-4..precision).contains(&exponent) {
        (format!("{number:.*}", (precision - 1 - exponent) as usize), String::new())
    } else {
        (mantissa.to_owned(), format!("E{exponent:+}"))
    };
    let digits = if digits.contains('.') {
        digits.trim_end_matches('0').trim_end_matches('.')
    } else {
        &digits
    };
    out.extend(digits.bytes());
    out.extend(suffix.bytes());
}

impl<const N: usize> Default for Floating<N> {
    fn default() -> Self {
        Self([0; N])
    }
}

impl<const N: usize> Numeric for Floating<N> {
    const FLOATING: bool = true;

    fn wide(self) -> Wide {
        from_f64(self.to_f64())
    }

    #[inline]
    fn estimate(self) -> Estimate {
        Estimate::exactly(self.to_f64())
    }
}

impl<const N: usize> Field for Floating<N> {
    fn set(&mut self, value: impl Numeric) {
        self.store(&value.wide());
    }

    fn set_rounded(&mut self, value: impl Numeric) {
        self.store(&value.wide());
    }

    fn try_set(&mut self, value: impl Numeric) -> bool {
        self.store(&value.wide())
    }

    fn try_set_rounded(&mut self, value: impl Numeric) -> bool {
        self.store(&value.wide())
    }

    fn set_text_with(&mut self, text: impl Source, decimal_point: u8) {
        self.store(&scan::read(text.source_bytes(), decimal_point, 64, None).unwrap_or_default());
    }

    fn is_numeric(&self) -> bool {
        self.to_f64().is_finite()
    }
}

impl<const N: usize> Show for Floating<N> {
    /// As in GnuCOBOL, with a point even where the program's is a comma.
    fn show(&self, out: &mut Vec<u8>, _: u8) {
        show(out, self.to_f64(), 2 * N as i32);
    }
}

impl<const N: usize> Initialize for Floating<N> {
    fn initialize(&mut self) {
        *self = Self::default();
    }
}

impl<const N: usize> Record for Floating<N> {}

impl<const N: usize> AsRef<[u8]> for Floating<N> {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl<const N: usize> AsMut<[u8]> for Floating<N> {
    fn as_mut(&mut self) -> &mut [u8] {
        &mut self.0
    }
}
