//! MOVE from text to a number.

use super::radix::{self, power};
use super::{Fitted, Numeric, Short, Target, Value, Wide};

/// The number in `text`, fitted to `target`.
///
/// A `lenient` target, which is a zoned one, reads only the digits that it has room for, and so
/// overlooks bad characters around them.
pub fn moved(text: &[u8], decimal_point: u8, target: Target, lenient: bool) -> Fitted {
    if text.len() <= 18 && text.iter().all(u8::is_ascii_digit) {
        return Value::new(radix::read_many(text) as i128, 0).fit(target);
    }
    let whole_room = lenient.then(|| target.modulus().ilog10() as i32 - target.scale());
    read(text, decimal_point, target.scale(), whole_room).unwrap_or(Wide::ZERO).fit(target)
}

/// Reads a sign, digits and a point, passing over spaces and the separator of thousands.
pub fn read(text: &[u8], decimal_point: u8, scale: i32, whole_room: Option<i32>) -> Option<Wide> {
    let (negative, mut text) = match text.trim_ascii_start() {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        all => (false, all),
    };
    let whole = text.iter().take_while(|byte| **byte != decimal_point);
    // The power of ten just above the next digit.
    let mut place = whole.filter(|byte| byte.is_ascii_digit()).count() as i32;
    while let (Some(room), [first, rest @ ..]) = (whole_room, text)
        && place > room
    {
        (place, text) = (place - i32::from(first.is_ascii_digit()), rest);
    }
    let separator = if decimal_point == b',' { b'.' } else { b',' };
    let (mut magnitude, mut past_point) = (Short::ZERO, false);
    for &byte in text {
        match byte {
            _ if place <= -scale && whole_room.is_some() => break,
            b'0'..=b'9' if place <= -scale => {}
            b'0'..=b'9' => {
                // Higher digits than these reach no field.
                if place + scale <= 128 {
                    magnitude.multiply_add(10, u64::from(byte - b'0'));
                }
                place -= 1;
            }
            _ if byte == decimal_point && !past_point => past_point = true,
            _ if byte == separator || byte.is_ascii_whitespace() => {}
            _ => return None,
        }
    }
    Some(Wide::from_parts(negative, magnitude, -place))
}

/// The number whose `digits` digits repeat `pattern`, or zero if that is not digits.
pub fn repeated(pattern: &[u8], digits: usize, scale: i32) -> Value {
    if !pattern.iter().all(u8::is_ascii_digit) {
        return Value::new(0, 0);
    }
    let places = pattern.iter().cycle().zip((0..digits as i32).rev());
    Value::new(places.map(|(digit, place)| i128::from(digit - b'0') * power(place)).sum(), scale)
}
