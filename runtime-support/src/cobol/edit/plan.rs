//! A numeric picture, worked out into the places of its digits, sign and suppression.

use std::hint::select_unpredictable;

use super::Edited;
use super::picture::{Options, Picture, take_run};
use crate::cobol::Value;
use crate::cobol::number::{Target, radix};

const MOST_DIGITS: usize = 38;

pub struct Plan<Characters: ?Sized> {
    pub target: Target,
    pub digits: usize,
    /// The place of each digit, and then the end of the field.
    places: [u16; MOST_DIGITS + 1],
    /// Leading zeros, and what is inserted among them, are suppressed from here...
    suppress_from: usize,
    /// ...up to here at most.
    suppress_to: usize,
    fill: u8,
    /// What floats before the first digit, when the number is positive and when negative.
    floating: Option<[u8; 2]>,
    /// The place of a fixed sign, and what it reads when the number is negative.
    sign: Option<(usize, &'static [u8])>,
    /// What zero fills the field with, if it is not edited as other numbers are.
    zero_fill: Option<u8>,
    /// The place of the decimal point.
    point: Option<usize>,
    /// The field for a positive number, but for its digits.
    template: Characters,
}

impl<const N: usize> Plan<[u8; N]> {
    pub const fn new(mut picture: &[u8], options: Options) -> Self {
        let mut plan = Self {
            target: Target::digits(0, false),
            digits: 0,
            places: [N as u16; MOST_DIGITS + 1],
            suppress_from: N,
            suppress_to: N,
            fill: b' ',
            floating: None,
            sign: None,
            zero_fill: None,
            point: None,
            template: [b' '; N],
        };
        let floating = floating_symbol(picture, options);
        let (mut at, mut scale, mut past_point, mut has_nine) = (0, 0, false, false);
        while let Some((symbol, mut count)) = take_run(&mut picture) {
            let symbol = if symbol == b'$' { options.currency_sign() } else { symbol };
            if symbol == b'P' && plan.digits > 0 {
                scale -= count as i32;
            } else if matches!(symbol, b'P' | b'V') || symbol == options.point() {
                scale += if symbol == b'P' { count as i32 } else { 0 };
                past_point = true;
                plan.stop_suppression(at);
            } else if symbol == b'9' {
                has_nine = true;
                plan.stop_suppression(at);
            }
            while count > 0 && !matches!(symbol, b'P' | b'V' | b'S') {
                if plan.place(symbol, at, symbol == floating, options) {
                    plan.places[plan.digits] = at as u16;
                    plan.digits += 1;
                    scale += past_point as i32;
                }
                (at, count) = (at + 1, count - 1);
            }
        }
        let signed = plan.sign.is_some() || matches!(floating, b'+' | b'-');
        plan.target = Target::digits(plan.digits, signed).scaled(scale);
        if options.is_blank_when_zero() {
            plan.zero_fill = Some(b' ');
        } else if !has_nine {
            plan.zero_fill = Some(plan.fill);
        }
        plan
    }

    const fn stop_suppression(&mut self, at: usize) {
        if at < self.suppress_to {
            self.suppress_to = at;
        }
    }

    /// Notes one character of the field, and tells whether it is a digit.
    const fn place(&mut self, symbol: u8, at: usize, floats: bool, options: Options) -> bool {
        if (floats || matches!(symbol, b'Z' | b'*')) && at < self.suppress_from {
            self.suppress_from = at;
        }
        match symbol {
            _ if floats => {
                let pair = match symbol {
                    b'+' => *b"+-",
                    b'-' => *b" -",
                    currency => [currency; 2],
                };
                return self.floating.replace(pair).is_some();
            }
            b'9' | b'Z' => return true,
            b'*' => {
                self.fill = b'*';
                return true;
            }
            b'+' => {
                self.template[at] = b'+';
                self.sign = Some((at, b"-"));
            }
            b'-' => self.sign = Some((at, b"-")),
            b'C' => self.sign = Some((at, b"CR")),
            b'D' => self.sign = Some((at, b"DB")),
            b'R' | b'B' => {}
            _ => self.template[at] = symbol,
        }
        if symbol == options.point() {
            self.point = Some(at);
        }
        false
    }

    /// Edits `units`, which have been fitted to the target of `P`.
    ///
    /// There is a copy for each picture, in which the loops unroll into straight code.
    #[inline]
    pub fn write<P: Picture>(field: &mut [u8; N], units: i128) {
        let plan = Edited::<N, P>::PLAN;
        if let (0, Some(fill)) = (units, plan.zero_fill) {
            return Plan::<[u8]>::fill_for_zero(plan, field, fill);
        }
        let (mut digits, magnitude) = ([0; MOST_DIGITS], units.unsigned_abs());
        radix::write(&mut digits[..plan.digits], magnitude);
        *field = plan.template;
        let mut at = 0;
        while at < plan.digits {
            field[plan.places[at] as usize] = digits[at];
            at += 1;
        }
        if plan.suppress_from < plan.suppress_to {
            let zeros = plan.digits - radix::count(magnitude, plan.digits);
            let end = (plan.places[zeros] as usize).min(plan.suppress_to);
            let mut at = plan.suppress_from;
            while at < plan.suppress_to {
                field[at] = select_unpredictable(at < end, plan.fill, field[at]);
                at += 1;
            }
            if let Some(pair) = plan.floating {
                field[end - 1] = pair[(units < 0) as usize];
            }
        }
        if let (..0, Some((at, sign))) = (units, plan.sign) {
            field[at..at + sign.len()].copy_from_slice(sign);
        }
    }
}

impl Plan<[u8]> {
    fn fill_for_zero(&self, field: &mut [u8], fill: u8) {
        field.fill(fill);
        if let (b'*', Some(at)) = (fill, self.point) {
            field[at] = self.template[at];
        }
    }

    /// The number that `field` shows.
    pub fn read(&self, field: &[u8]) -> Value {
        let digits = self.places[..self.digits].iter().map(|place| field[usize::from(*place)]);
        let units = digits.fold(0, |sum, digit| {
            sum * 10 + if digit.is_ascii_digit() { i128::from(digit - b'0') } else { 0 }
        });
        let negative = field.contains(&b'-') || field.ends_with(b"CR") || field.ends_with(b"DB");
        Value::new(if negative { -units } else { units }, self.target.scale())
    }
}

/// The sign or currency symbol that occurs more than once, or a null.
const fn floating_symbol(mut picture: &[u8], options: Options) -> u8 {
    let mut counts = [0; 256];
    while let Some((symbol, count)) = take_run(&mut picture) {
        let symbol = if symbol == b'$' { options.currency_sign() } else { symbol };
        counts[symbol as usize] += count;
        let can_float = matches!(symbol, b'+' | b'-') || symbol == options.currency_sign();
        if can_float && counts[symbol as usize] > 1 {
            return symbol;
        }
    }
    0
}
