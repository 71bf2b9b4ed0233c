//! Printing by a format.

use super::Real;
use super::decimal::{self, Scaled};
use super::errors::Error;
use super::format::{Format, Step};
use super::printer::{Piece, Printer};
use crate::Result;

/// A format, and how far a statement has got through it.
#[derive(Debug)]
pub(super) struct Using {
    format: Format,
    at: usize,
    /// For each open group, its first step and the runs that it has left.
    groups: Vec<(usize, u8)>,
}

impl Using {
    pub(super) fn new(text: &[u8]) -> Result<Self> {
        let bad = |why| Error::Format.because(format!("{why}: {}", String::from_utf8_lossy(text)));
        Ok(Self { format: Format::parse(text).map_err(bad)?, at: 0, groups: Vec::new() })
    }

    /// Prints all that comes before the next field, or before the end.
    fn advance(&mut self, printer: &mut Printer) {
        while let Some(step) = self.format.steps.get(self.at) {
            match step {
                Step::Text(_) | Step::Number(_) => return,
                Step::Literal(text) => printer.write(text),
                Step::NewLine => printer.end_line(),
                Step::Open(runs) => self.groups.push((self.at, *runs)),
                Step::Close => {
                    if let Some((first, runs @ 2..)) = self.groups.pop() {
                        self.groups.push((first, runs - 1));
                        self.at = first;
                    }
                }
            }
            self.at += 1;
        }
    }

    pub(super) fn print(&mut self, piece: Piece, printer: &mut Printer) -> Result<()> {
        self.advance(printer);
        let steps = &self.format.steps;
        if self.at == steps.len() {
            if !steps.iter().any(|step| matches!(step, Step::Text(_) | Step::Number(_))) {
                return Ok(());
            }
            self.at = 0;
            self.advance(printer);
        }
        match (piece, &self.format.steps[self.at]) {
            (Piece::Number(number), Step::Number(places)) => print_number(number, places, printer),
            (Piece::Text(text), Step::Text(places)) => {
                let mut letters = text.iter().copied();
                let fill =
                    |&place| if place == b'A' { letters.next().unwrap_or(b' ') } else { b' ' };
                printer.write(&places.iter().map(fill).collect::<Vec<u8>>());
            }
            (Piece::Number(_), _) => return Err(Error::Format.because("a number for an A field")),
            (Piece::Text(_), _) => return Err(Error::Format.because("a string for a D field")),
            _ => return printer.travel(piece),
        }
        self.at += 1;
        Ok(())
    }

    pub(super) fn finish(&mut self, printer: &mut Printer) {
        self.advance(printer);
        match self.format.carriage {
            None => printer.end_line(),
            Some(b'+') => printer.write(b"\r"),
            Some(b'-') => printer.write(b"\n"),
            Some(_) => {}
        }
    }
}

fn print_number(number: Real, places: &[u8], printer: &mut Printer) {
    let sign = if number.0 < 0.0 { b'-' } else { b'+' };
    let Some((cells, exponent)) = cells(number, places) else {
        let (digits, exponent) = decimal::six_digits(number);
        let (sign, (first, rest)) = (char::from(sign), digits.split_at(1));
        printer.end_line();
        printer.write(format!("{sign}{first}.{rest}E{exponent:+03}").as_bytes());
        return printer.end_line();
    };
    let mut cells = cells.into_iter();
    let mut floating_sign = None;
    for (at, &place) in places.iter().enumerate() {
        let is_sign = place == b'S' || (place == b'D' && minus_takes_a_place(number, places));
        if is_sign && !places[..at].contains(&b'D') {
            floating_sign = Some(sign);
            continue;
        }
        let letter = match place {
            b'S' => sign,
            b'D' => cells.next().unwrap_or(b' '),
            b'X' => b' ',
            other => other,
        };
        printer.write(floating_sign.take_if(|_| letter != b' ').as_slice());
        printer.write(&[letter]);
    }
    if let Some(exponent) = exponent {
        printer.write(format!("{exponent:+03}").as_bytes());
    }
}

/// Whether the first `D` serves as an `S`.
fn minus_takes_a_place(number: Real, places: &[u8]) -> bool {
    number.0 < 0.0 && !places.contains(&b'S')
}

/// What goes in each `D` place that a minus does not take, and the exponent if the field has one.
/// `None` if it cannot fit.
fn cells(number: Real, places: &[u8]) -> Option<(Vec<u8>, Option<i32>)> {
    let count = |places: &[u8]| places.iter().filter(|&&place| place == b'D').count();
    let point = places.iter().position(|&place| place == b'.').unwrap_or(places.len());
    let whole = count(&places[..point]).checked_sub(minus_takes_a_place(number, places).into())?;
    let fraction = count(&places[point..]);
    let (digits, exponent) = if places.contains(&b'E') {
        let (digits, exponent) = floating(Scaled::of(number), whole, fraction)?;
        (digits, Some(if number.0 == 0.0 { 0 } else { exponent }))
    } else {
        (fixed(Scaled::of(number), whole, fraction, point < places.len()), None)
    };
    let mut cells = vec![b' '; (whole + fraction).checked_sub(digits.len())?];
    cells.extend(digits);
    Some((cells, exponent))
}

fn fixed(mut scaled: Scaled, whole: usize, fraction: usize, has_point: bool) -> Vec<u8> {
    let mut zeros = if scaled.exponent < 0 && has_point { scaled.raise() as usize } else { 0 };
    let mut digits: Vec<u8> = (0..scaled.lower()).map(|_| scaled.digit()).collect();
    if digits.is_empty() && (whole > 0 || fraction == 0) {
        digits.push(b'0');
    }
    for _ in 0..fraction {
        digits.push(if zeros > 0 { b'0' } else { scaled.digit() });
        zeros = zeros.saturating_sub(1);
    }
    if zeros == 0 {
        scaled.round(&mut digits);
    }
    digits
}

fn floating(mut scaled: Scaled, whole: usize, fraction: usize) -> Option<(Vec<u8>, i32)> {
    /// More digits than this are noise, so blanks take their places where they can.
    const USEFUL: usize = 7;
    let exponent = scaled.reduce();
    let whole = whole.min(USEFUL.saturating_sub(fraction).max(1));
    let mut digits: Vec<u8> = (0..whole + fraction).map(|_| scaled.digit()).collect();
    let carried = scaled.round(&mut digits);
    digits.truncate(whole + fraction);
    (!digits.is_empty()).then_some((digits, exponent + i32::from(carried) - whole as i32))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basic::real;

    fn printed(format: &[u8], number: Real) -> Option<String> {
        let (mut using, mut printer) = (Using::new(format).ok()?, Printer::default());
        using.print(Piece::Number(number), &mut printer).ok()?;
        String::from_utf8(printer.printed).ok()
    }

    #[test]
    fn a_fixed_field_is_within_half_a_place_of_its_number() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..5000 {
            let number = real((random.f64() - 0.5) * 10_f64.powi(random.i32(-4..5)));
            let places = random.i32(1..4);
            let text = printed(format!("6D.{places}D").as_bytes(), number).unwrap();
            assert_eq!(text.len(), 7 + places as usize);
            let error = (text.trim().parse::<f64>().unwrap() - number.0).abs();
            // The HP's scaling by ten cuts off bits, which can tip a near tie the other way.
            let cut_off = number.0.abs() * 2_f64.powi(-25);
            assert!(error <= 0.501 * 10_f64.powi(-places) + cut_off, "{number} as {text}");
        }
    }

    #[test]
    fn a_minus_stands_directly_before_the_number() {
        let fields = [
            ("DXDXD", -1.0, "   -1"),
            ("DXDXD", -12.0, " -1 2"),
            ("DDXDDD.D", -123.0, "  -123.0"),
            ("DXX.DD", -0.5, "  -.50"),
            ("DDD", -7.0, " -7"),
            ("SXDD", -7.0, "  -7"),
        ];
        for (format, number, wanted) in fields {
            assert_eq!(printed(format.as_bytes(), real(number)).unwrap(), wanted, "{format}");
        }
    }

    #[test]
    fn any_text_is_a_format_or_an_error() {
        const LETTERS: &[u8] = b"DDDAXSE.,/()\"'#+-0129 ";
        let mut random = fastrand::Rng::with_seed(8);
        let accepted = (0..30_000).filter(|_| {
            let text: Vec<u8> =
                (0..random.usize(..9)).map(|_| LETTERS[random.usize(..LETTERS.len())]).collect();
            printed(&text, Real::from_words(random.u32(..))).is_some()
        });
        assert!(accepted.count() > 500);
    }
}
