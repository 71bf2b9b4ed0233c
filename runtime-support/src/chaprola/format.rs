//! PUT: numbers as text.
//!
//! Every format cuts and none rounds. What is cut is the number to 15 significant digits, so that
//! the binary error in 0.29 does not make it 0.28.

use super::number::POWERS;
use super::{Field, Machine};
use crate::{Result, Stop};

const SIGNIFICANT: usize = 15;

/// How PUT writes a number. The `u8` is the count of digits after the point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `I 0`: `  1250`.
    Integer,
    /// `I 1`: `001250`.
    ZeroFilled,
    /// `F`: `1250.75`.
    Fixed(u8),
    /// `E`: `1.25E+03`.
    Exponent(u8),
    /// `D`: `$1,250.75`.
    Dollars(u8),
}

impl Format {
    /// Format `I`, with its last operand computed.
    #[must_use]
    pub fn integer(digits: u8) -> Self {
        if digits == 1 { Self::ZeroFilled } else { Self::Integer }
    }
}

/// A computed count of digits for a [`Format`].
///
/// # Errors
/// A fault unless it is from 0 to 255.
#[track_caller]
pub fn digits(count: f64) -> Result<u8> {
    if !(0.0..256.0).contains(&count.trunc()) {
        return Err(Stop::fault(format!("PUT takes from 0 to 255 digits, not {count}")));
    }
    Ok(count as u8)
}

impl Machine {
    /// PUT: writes a number at the right of a field, or fills it with asterisks if it does not fit.
    #[inline]
    pub fn put(&mut self, field: Field, value: f64, format: Format) {
        put(&mut self[field], value, format);
    }
}

pub(super) fn put(field: &mut [u8], value: f64, format: Format) {
    if !value.is_finite() || write(Writer { free: field }, value, format).is_none() {
        field.fill(b'*');
    }
}

fn write(mut writer: Writer, value: f64, format: Format) -> Option<()> {
    let (places, has_commas) = match format {
        Format::Exponent(places) => return exponent_form(writer, value, places.into()),
        Format::Integer | Format::ZeroFilled => (0, false),
        Format::Fixed(places) => (places.into(), false),
        Format::Dollars(places) => (places.into(), true),
    };
    let is_zero = match quickly_scaled(value.abs(), places) {
        Some(scaled) => {
            let mut rest = scaled;
            let digits = std::iter::from_fn(|| {
                let digit = (rest > 0).then_some(b'0' + (rest % 10) as u8);
                rest /= 10;
                digit
            });
            writer.decimal(digits, places, has_commas)?;
            scaled == 0
        }
        None => {
            let digits = scaled_digits(value.abs(), places);
            writer.decimal(digits.iter().rev().copied(), places, has_commas)?;
            digits.is_empty()
        }
    };
    let is_negative = value < 0.0 && !is_zero;
    if has_commas {
        writer.push(b'$')?;
    }
    while format == Format::ZeroFilled && writer.free.len() > usize::from(is_negative) {
        writer.push(b'0')?;
    }
    writer.finish(is_negative)
}

fn exponent_form(mut writer: Writer, value: f64, places: usize) -> Option<()> {
    let (mut digits, exponent) = significant_digits(value.abs());
    digits.resize(places + 1, b'0');
    format!("E{exponent:+03}").bytes().rev().try_for_each(|byte| writer.push(byte))?;
    writer.decimal(digits.into_iter().rev(), places, false)?;
    writer.finish(value < 0.0)
}

/// The magnitude times ten to `places`, cut; or `None` where floats alone cannot be sure of it.
fn quickly_scaled(magnitude: f64, places: usize) -> Option<u64> {
    let scaled = Some(magnitude * POWERS.get(places)?).filter(|&scaled| scaled < 1e13)?;
    let cut = scaled as i64;
    // Half of the fifteenth digit is between 5e-16 and 5e-15 of a number; the product errs by 2e-16.
    let gap = (cut + 1) as f64 - scaled;
    if gap > scaled * 6e-15 {
        return Some(cut as u64);
    }
    (gap < scaled * 3e-16).then_some(cut as u64 + 1)
}

/// The digits of the magnitude times ten to `places`, cut. Zero has none.
fn scaled_digits(magnitude: f64, places: usize) -> Vec<u8> {
    let (mut digits, exponent) = significant_digits(magnitude);
    let count = if magnitude == 0.0 { 0 } else { places.saturating_add_signed(exponent + 1) };
    digits.resize(count, b'0');
    digits
}

/// The significant digits, and the power of ten that the first one counts.
fn significant_digits(magnitude: f64) -> (Vec<u8>, isize) {
    let text = format!("{magnitude:.*e}", SIGNIFICANT - 1);
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    (mantissa.bytes().filter(u8::is_ascii_digit).collect(), exponent.parse().unwrap_or(0))
}

/// Fills a field from the right. Each step gives `None` when there is no room.
struct Writer<'a> {
    free: &'a mut [u8],
}

impl Writer<'_> {
    fn push(&mut self, byte: u8) -> Option<()> {
        *self.free.split_off_last_mut()? = byte;
        Some(())
    }

    /// `digits` come last first.
    fn decimal(
        &mut self,
        mut digits: impl Iterator<Item = u8>,
        places: usize,
        has_commas: bool,
    ) -> Option<()> {
        for _ in 0..places {
            self.push(digits.next().unwrap_or(b'0'))?;
        }
        if places > 0 {
            self.push(b'.')?;
        }
        self.push(digits.next().unwrap_or(b'0'))?;
        for (written, digit) in (1_u32..).zip(digits) {
            if has_commas && written % 3 == 0 {
                self.push(b',')?;
            }
            self.push(digit)?;
        }
        Some(())
    }

    fn finish(mut self, is_negative: bool) -> Option<()> {
        if is_negative {
            self.push(b'-')?;
        }
        self.free.fill(b' ');
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::Format::*;
    use super::*;

    #[test]
    fn each_format_cuts_and_justifies() {
        let cases = [
            (91.99, Integer, "   91"),
            (-91.99, ZeroFilled, "-0091"),
            (-0.9, Integer, " 0"),
            (0.29, Fixed(2), " 0.29"),
            (-0.004, Fixed(2), " 0.00"),
            (12.5, Fixed(0), " 12"),
            (0.1, Fixed(18), "0.100000000000000000"),
            (1e20, Integer, "100000000000000000000"),
            (-1_234_567.899, Dollars(2), " -$1,234,567.89"),
            (999.0, Dollars(0), "$999"),
            (0.000_479_9, Exponent(2), " 4.79E-04"),
            (-3e100, Exponent(0), "-3E+100"),
            (0.0, Exponent(1), "0.0E+00"),
            (1000.0, Dollars(2), "********"),
            (-100.0, ZeroFilled, "***"),
            (f64::INFINITY, Fixed(1), "*****"),
        ];
        for (value, format, wanted) in cases {
            let mut field = vec![b'?'; wanted.len()];
            put(&mut field, value, format);
            assert_eq!(String::from_utf8_lossy(&field), wanted, "{value} {format:?}");
        }
    }

    #[test]
    fn the_quick_way_agrees_with_the_decimal_digits() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut quick = 0;
        for _ in 0..50_000 {
            let size = 10_u64.pow(random.u32(1..15));
            let whole = if random.u8(..8) == 0 { size } else { random.u64(1..size) };
            let near = whole as f64 / POWERS[random.usize(..7)];
            let value = f64::from_bits(near.to_bits() + 4 - random.u64(..60));
            let places = random.usize(..7);
            let Some(scaled) = quickly_scaled(value, places) else { continue };
            let digits = scaled_digits(value, places);
            let wanted = digits.iter().fold(0, |sum, digit| sum * 10 + u64::from(digit - b'0'));
            assert_eq!(scaled, wanted, "{value:e} to {places}");
            quick += 1;
        }
        assert!(quick > 10_000);
    }
}
