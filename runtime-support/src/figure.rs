//! Numbers kept as text, as the fields of a form and JPL's variables keep them.

/// Below this, a float holds every whole number and its halves.
const EXACT: f64 = 4_503_599_627_370_496.0;
const POWERS: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// Collects a sign that comes before the digits, the digits and one point, and ignores the rest.
#[inline]
pub(crate) fn read(text: &str) -> f64 {
    let (mut whole, mut digits, mut decimals) = (0_u64, 0, 0);
    let (mut is_negative, mut has_point) = (false, false);
    for byte in text.bytes() {
        match byte {
            b'0'..=b'9' => {
                whole = whole.wrapping_mul(10).wrapping_add(u64::from(byte - b'0'));
                digits += 1;
                decimals += usize::from(has_point);
            }
            b'.' => has_point = true,
            b'-' if digits == 0 && !has_point => is_negative = true,
            _ => {}
        }
    }
    let magnitude = if digits < POWERS.len() && decimals == 0 {
        whole as i64 as f64
    } else if digits < POWERS.len() {
        whole as f64 / POWERS[decimals]
    } else {
        read_long(text, decimals)
    };
    if is_negative { 0.0 - magnitude } else { magnitude }
}

/// Whether the text is a number and nothing else. Commas must part thousands, so that a decimal
/// comma is never misread.
pub(crate) fn is_amount(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    whole.split(',').all(is_digits)
        && whole.split(',').skip(1).all(|group| group.len() == 3)
        && is_digits(fraction)
        && whole.len() + fraction.len() > 0
}

#[cold]
fn read_long(text: &str, decimals: usize) -> f64 {
    let digits: String = text.chars().filter(char::is_ascii_digit).collect();
    format!("{digits}e-{decimals}").parse().unwrap_or(0.0)
}

/// `value` in units of its last decimal, with a half rounded away from zero.
#[inline]
fn units(value: f64, decimals: usize) -> Option<i64> {
    let scaled = value * POWERS.get(decimals)?;
    // The largest float below a half, so that the sum itself never rounds up.
    (scaled.abs() < EXACT).then(|| (scaled + 0.499_999_999_999_999_94_f64.copysign(scaled)) as i64)
}

/// What [`write`] would read back as, if the value is finite.
#[inline]
pub(crate) fn round(value: f64, decimals: usize) -> Option<f64> {
    // Adding this and taking it away gives the nearest whole number, or for a half the even one.
    const SHIFT: f64 = 1.5 * EXACT;
    let nearest = |value: f64| (value + SHIFT) - SHIFT;
    // Most values are whole, and need no division.
    if (1..=6).contains(&decimals)
        && value.abs() < 1e9
        && nearest(value).to_bits() == value.to_bits()
    {
        return Some(value);
    }
    let scale = POWERS.get(decimals).copied().unwrap_or(f64::NAN);
    let (scaled, units) = (value * scale, nearest(value * scale));
    if scaled.abs() < EXACT / 2.0 && (units - scaled).abs() < 0.5 {
        return Some(units / scale);
    }
    round_with_care(value, decimals)
}

#[cold]
fn round_with_care(value: f64, decimals: usize) -> Option<f64> {
    match units(value, decimals) {
        Some(units) => Some(units as f64 / POWERS[decimals]),
        None => value.is_finite().then(|| read(&write(value, decimals))),
    }
}

pub(crate) fn write(value: f64, decimals: usize) -> String {
    let Some(units) = units(value, decimals) else { return format!("{:.decimals$}", value + 0.0) };
    let mut bytes = [0; 24];
    let (mut start, mut rest, mut written) = (bytes.len(), units.unsigned_abs(), 0);
    let mut prepend = |byte| {
        start -= 1;
        bytes[start] = byte;
    };
    while rest > 0 || written <= decimals {
        if written == decimals && decimals > 0 {
            prepend(b'.');
        }
        prepend(b'0' + (rest % 10) as u8);
        (rest, written) = (rest / 10, written + 1);
    }
    if units < 0 {
        prepend(b'-');
    }
    std::str::from_utf8(&bytes[start..]).unwrap_or_default().to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rounded_number_is_what_its_text_reads_as() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..20_000 {
            let value = (random.f64() - 0.5) * 10_f64.powi(random.i32(-6..22));
            let value = if random.bool() { (value * 8.0).round() / 8.0 } else { value };
            let decimals = random.usize(0..18);
            let (text, rounded) = (write(value, decimals), round(value, decimals).unwrap());
            assert_eq!(read(&text).to_bits(), rounded.to_bits(), "{value} to {decimals}");
            assert_eq!(text.parse::<f64>().unwrap(), rounded, "{value} to {decimals}");
        }
    }

    #[test]
    fn halves_round_outward_and_stray_characters_are_ignored() {
        assert_eq!([write(2.5, 0), write(-0.125, 2), write(-0.001, 2)], ["3", "-0.13", "0.00"]);
        assert_eq!(
            [read("$1,234.50"), read(" -7-1"), read("1.2.3"), read("")],
            [1234.5, -71.0, 1.23, 0.0]
        );
    }
}
