//! Between numbers and decimal digits.
//!
//! The HP scaled by ten in a 31-bit fraction and cut off what did not fit. Printed digits show
//! that, so this does the same.

use super::Real;
use super::real::{nearest, two_to};

/// Eight tenths, in 15 bits.
const EIGHT_TENTHS: u32 = 26214;

/// A magnitude: `fraction / 2^31 * 2^exponent`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scaled {
    fraction: u32,
    pub exponent: i32,
}

impl Scaled {
    pub(super) fn of(number: Real) -> Self {
        let (fraction, exponent) = number.split();
        Self { fraction: (fraction.abs() * two_to(31)) as u32, exponent }
    }

    const fn normalise(&mut self) {
        match self.fraction.leading_zeros() {
            32 => self.exponent = 0,
            0 => (self.fraction, self.exponent) = (self.fraction >> 1, self.exponent + 1),
            zeros => {
                self.fraction <<= zeros - 1;
                self.exponent -= zeros as i32 - 1;
            }
        }
    }

    const fn multiply_by_ten(&mut self) {
        self.fraction += self.fraction >> 2;
        self.exponent += 3;
        self.normalise();
    }

    const fn divide_by_ten(&mut self) {
        let low = (self.fraction & 0xFFFE) * EIGHT_TENTHS;
        let low = (low + (low >> 16)) >> 16;
        let high = (self.fraction >> 16) * EIGHT_TENTHS;
        let sum = (high & 0xFFFF) + (high >> 16) + low;
        // The machine had one carry bit for these two additions.
        let carry = if sum > 0xFFFF { 1 << 16 } else { 0 };
        self.fraction = (high & 0xFFFF_0000) + carry + (sum & 0xFFFF);
        self.exponent -= 2;
        self.normalise();
    }

    /// Raises a small number to a tenth or more, and gives the number of places that took.
    pub(super) fn raise(&mut self) -> i32 {
        let mut places = 0;
        self.multiply_by_ten();
        while self.exponent <= 0 {
            self.multiply_by_ten();
            places += 1;
        }
        self.divide_by_ten();
        places
    }

    /// Lowers a large number to below one, and gives the number of places that took.
    pub(super) fn lower(&mut self) -> i32 {
        let mut places = 0;
        while self.exponent > 0 {
            self.divide_by_ten();
            places += 1;
        }
        places
    }

    /// Scales to between a tenth and one, and gives the power of ten that was taken out.
    pub(super) fn reduce(&mut self) -> i32 {
        if self.exponent == 0 { 0 } else { -self.raise() + self.lower() }
    }

    /// Takes the next digit after the point.
    pub(super) fn digit(&mut self) -> u8 {
        self.multiply_by_ten();
        if self.exponent <= 0 {
            return b'0';
        }
        let point = 31 - self.exponent;
        let digit = self.fraction >> point;
        self.fraction -= digit << point;
        self.normalise();
        b'0' + digit as u8
    }

    /// Rounds `digits` by the next one. If that gives them a new first digit, says so.
    pub(super) fn round(&mut self, digits: &mut Vec<u8>) -> bool {
        if self.digit() < b'5' {
            return false;
        }
        for digit in digits.iter_mut().rev() {
            if *digit < b'9' {
                *digit += 1;
                return false;
            }
            *digit = b'0';
        }
        digits.insert(0, b'1');
        true
    }
}

/// The unsigned numeral that starts `text`, and its length. The value may be out of range.
pub(super) const fn read(text: &[u8]) -> Option<(f64, usize)> {
    /// Far outside the HP's range, and inside an `f64`'s.
    const MOST_PLACES: i32 = 400;
    let mut number = Scaled { fraction: 0, exponent: 0 };
    let (mut at, mut places, mut has_point, mut has_digit) = (0, 0, false, false);
    while at < text.len() && (text[at].is_ascii_digit() || (text[at] == b'.' && !has_point)) {
        if text[at] == b'.' {
            has_point = true;
        } else {
            number.multiply_by_ten();
            if number.fraction == 0 {
                number.exponent = 4;
            }
            if number.exponent < 36 {
                number.fraction += ((text[at] - b'0') as u32) << 27 >> (number.exponent - 4);
            }
            number.normalise();
            places -= has_point as i32;
            has_digit = true;
        }
        at += 1;
    }
    if !has_digit {
        return None;
    }
    if at < text.len() && text[at].eq_ignore_ascii_case(&b'E') {
        let is_negative = at + 1 < text.len() && text[at + 1] == b'-';
        let is_signed = is_negative || (at + 1 < text.len() && text[at + 1] == b'+');
        let (first, mut power) = (at + 1 + is_signed as usize, 0);
        at = first;
        while at < text.len() && text[at].is_ascii_digit() && power < MOST_PLACES {
            power = power * 10 + (text[at] - b'0') as i32;
            at += 1;
        }
        if at == first || power >= MOST_PLACES {
            return None;
        }
        places += if is_negative { -power } else { power };
    }
    while places != 0 {
        if places > 0 {
            number.multiply_by_ten()
        } else {
            number.divide_by_ten()
        }
        places -= places.signum();
    }
    let exponent = match number.exponent {
        ..-900 => -900,
        900.. => 900,
        exponent => exponent,
    };
    Some((nearest(number.fraction as f64 * two_to(exponent - 31)), at))
}

/// Six rounded digits, and the power of ten of the first.
pub(super) fn six_digits(number: Real) -> (String, i32) {
    let mut scaled = Scaled::of(number);
    let exponent = scaled.reduce() - 1;
    let mut digits: Vec<u8> = (0..6).map(|_| scaled.digit()).collect();
    let carried = scaled.round(&mut digits);
    (digits[..6].iter().map(|&digit| char::from(digit)).collect(), exponent + i32::from(carried))
}

/// A number as `PRINT` shows it, after its sign position, and the width of its field.
pub(super) fn shown(number: Real) -> (String, usize) {
    let (sign, size) = (if number.0 < 0.0 { '-' } else { ' ' }, number.0.abs());
    let whole = size as u32;
    if whole < 32768 && f64::from(whole) == size {
        return (format!("{sign}{whole}"), if whole < 1000 { 6 } else { 9 });
    }
    let (digits, exponent) = six_digits(number);
    let significant = digits.trim_end_matches('0');
    let places = significant.len() as i32 - 1 - exponent;
    if exponent < 0 && places <= 6 {
        (format!("{sign}.{significant:0>0$}", places as usize), 12)
    } else if (0..6).contains(&exponent) && size < 999_999.5 {
        let (whole, fraction) = digits.split_at(exponent as usize + 1);
        (format!("{sign}{whole}.{}", fraction.trim_end_matches('0')), 12)
    } else {
        (format!("{sign}{}.{}E{exponent:+03}", &digits[..1], &digits[1..]), 15)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_has_its_digits_and_width() {
        let forms = [
            ("999", " 999", 6),
            ("32767", " 32767", 9),
            ("32768", " 32768.", 12),
            ("999999.5", " 9.99999E+05", 15),
            ("9.999999", " 10.", 12),
            (".012345", " .012345", 12),
            (".0000125", " 1.25000E-05", 15),
            (".09999999", " .1", 12),
            ("1E-38", " 1.00000E-38", 15),
        ];
        for (numeral, text, width) in forms {
            assert_eq!(shown(Real::of(numeral)), (text.to_owned(), width), "{numeral}");
        }
    }

    #[test]
    fn six_digits_survive_reading_and_printing() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..20_000 {
            let (digits, exponent) = (random.u32(100_000..1_000_000), random.i32(-37..37));
            let number = Real::of(&format!("{digits}E{}", exponent - 5));
            assert_eq!(six_digits(number), (digits.to_string(), exponent));
        }
    }
}
