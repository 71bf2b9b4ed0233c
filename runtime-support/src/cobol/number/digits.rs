//! Numbers as text: what MOVE sends and what DISPLAY prints.

use super::{Natural, Numeric, Quotient, Value, Wide, radix};
use crate::cobol::{Chars, Show};

const ROOM: usize = 63;

/// The digits of a number, as text.
#[derive(Clone, Copy)]
pub struct Digits {
    bytes: [u8; ROOM],
    length: u8,
}

impl Digits {
    #[inline]
    pub(super) fn zeros(length: usize) -> Self {
        Self { bytes: [b'0'; ROOM], length: length.min(ROOM) as u8 }
    }

    #[inline]
    pub(super) fn first_mut(&mut self, count: usize) -> &mut [u8] {
        &mut self.bytes[..count]
    }

    /// The leading digits of a function's result.
    pub(super) fn of_result(result: &Wide) -> Self {
        with_result_digits(result, |all, _| {
            let mut digits = Self::zeros(all.len());
            let length = digits.len();
            digits.bytes[..length].copy_from_slice(&all[..length]);
            digits
        })
    }

    #[inline]
    fn chars(&self) -> &Chars {
        Chars::new(&self.bytes[..self.length as usize])
    }
}

crate::__characters!([] Digits, Digits::chars);

/// GnuCOBOL keeps a result in 9 or 20 digits if it can, and else in as many as it has.
fn with_result_digits<R>(result: &Wide, receive: impl FnOnce(&[u8], i32) -> R) -> R {
    let result = result.trimmed();
    let zeros = (-result.scale()).clamp(0, result.magnitude().spare_digits() as i32);
    let (magnitude, scale) = (result.magnitude().raised(zeros as u32), result.scale() + zeros);
    let count = match magnitude.digit_count() {
        ..=9 if scale < 10 => 9,
        _ if magnitude.bits() < 64 && scale < 19 => 20,
        count => count as usize,
    };
    let digits = &mut [0; Natural::DIGITS][..count];
    magnitude.write(digits);
    receive(digits, scale)
}

/// Writes digits with their point, which may lie before the first.
pub(super) fn show_scaled(out: &mut Vec<u8>, digits: &[u8], scale: i32, decimal_point: u8) {
    let places = scale.max(0) as usize;
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
    out.extend_from_slice(whole);
    if places > 0 {
        out.push(decimal_point);
        out.resize(out.len() + places - fraction.len(), b'0');
        out.extend_from_slice(fraction);
    }
}

pub(super) fn show_integer(out: &mut Vec<u8>, units: i128, count: usize, signed: bool) {
    out.extend(signed.then_some(if units < 0 { b'-' } else { b'+' }));
    let start = out.len();
    out.resize(start + count, 0);
    radix::write_many(&mut out[start..], units.unsigned_abs());
}

impl Show for Wide {
    fn show(&self, out: &mut Vec<u8>, decimal_point: u8) {
        out.extend(self.is_negative().then_some(b'-'));
        with_result_digits(self, |digits, scale| show_scaled(out, digits, scale, decimal_point));
    }
}

impl Show for Value {
    fn show(&self, out: &mut Vec<u8>, decimal_point: u8) {
        self.wide().show(out, decimal_point);
    }
}

impl Show for Quotient {
    fn show(&self, out: &mut Vec<u8>, decimal_point: u8) {
        self.wide().show(out, decimal_point);
    }
}

/// As an index: a sign and at least nine digits.
impl Show for i64 {
    fn show(&self, out: &mut Vec<u8>, _: u8) {
        let count = self.unsigned_abs().checked_ilog10().map_or(0, |log| log as usize + 1);
        show_integer(out, i128::from(*self), count.max(9), true);
    }
}
