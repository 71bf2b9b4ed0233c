//! An elementary item's kind and size, from its PICTURE, USAGE and other clauses.

use rekindle_base::diagnostic::Problem;

use super::picture::{self, Flaw};
use super::{Kind, Number, Representation};
use crate::ast::{self, SignClause, Usage};

/// The clauses that a group passes down, and the program's conventions.
#[derive(Clone, Copy)]
pub(super) struct Context {
    pub usage: Option<Usage>,
    pub sign: Option<SignClause>,
    pub currency: char,
    pub decimal_comma: bool,
    pub binary_is_display: bool,
}

/// The digits that COMP-X holds in one to eight bytes.
const COMPACT_DIGITS: [u32; 8] = [2, 4, 7, 9, 12, 14, 16, 18];

pub(super) fn elementary(entry: &ast::DataEntry, context: Context) -> Result<(Kind, u64), Flaw> {
    let usage = match context.usage {
        Some(Usage::Binary) if context.binary_is_display => Usage::Display,
        usage => usage.unwrap_or(Usage::Display),
    };
    if let Some(format) = without_picture(usage) {
        return match entry.picture {
            Some(_) => Err((Problem::Picture, "an item of this usage takes no picture".to_owned())),
            None => Ok(format),
        };
    }
    let (kind, size) = match (&entry.picture, &entry.value) {
        _ if usage == Usage::National => {
            return Err((Problem::Unsupported, "national characters are not supported".into()));
        }
        (Some(picture), _) => {
            picture::parse(&picture.text, context.currency, context.decimal_comma)?
        }
        (None, Some(ast::Expr::Text(text, _))) if !text.is_empty() => {
            (Kind::TEXT, text.len() as u64)
        }
        (None, _) => {
            return Err((
                Problem::Picture,
                "an item with nothing under it needs a PICTURE".to_owned(),
            ));
        }
    };
    match kind {
        Kind::Text { .. } if entry.is_any_length => Ok((Kind::AnyLength, 1)),
        _ if entry.is_any_length => {
            Err((Problem::Unsupported, "only text can be of ANY LENGTH".to_owned()))
        }
        Kind::Text { .. }
            if matches!(usage, Usage::CompactBinary | Usage::NativeBinary) && size <= 8 =>
        {
            let digits = COMPACT_DIGITS[size as usize - 1];
            stored(
                Number {
                    digits,
                    scale: 0,
                    is_signed: false,
                    representation: Representation::Compact,
                },
                usage,
                None,
            )
        }
        _ if entry.is_blank_when_zero && usage != Usage::Display => {
            Err((Problem::Picture, "BLANK WHEN ZERO is only for USAGE DISPLAY".to_owned()))
        }
        Kind::Number(number) if entry.is_blank_when_zero && !number.is_signed => {
            let picture =
                entry.picture.as_ref().map(|picture| picture.text.clone()).unwrap_or_default();
            let Number { digits, scale, .. } = number;
            Ok((Kind::EditedNumber { picture, digits, scale, is_blank_when_zero: true }, size))
        }
        Kind::Number(number) if entry.sign.is_some() && !number.is_signed => {
            Err((Problem::Sign, "a SIGN clause needs an S in the picture".to_owned()))
        }
        Kind::Number(number) if !entry.is_blank_when_zero => stored(number, usage, context.sign),
        _ if usage != Usage::Display => {
            Err((Problem::Picture, "only a plain number can have this usage".to_owned()))
        }
        Kind::EditedNumber { picture, digits, scale, .. } => {
            let is_blank_when_zero = entry.is_blank_when_zero;
            Ok((Kind::EditedNumber { picture, digits, scale, is_blank_when_zero }, size))
        }
        _ if entry.is_blank_when_zero => {
            Err((Problem::Picture, "BLANK WHEN ZERO needs a number with no S".to_owned()))
        }
        Kind::Text { is_alphabetic, .. } => {
            Ok((Kind::Text { is_alphabetic, is_justified: entry.is_justified }, size))
        }
        kind => Ok((kind, size)),
    }
}

/// A machine integer.
pub(super) fn integer(bytes: u8, is_signed: bool) -> (Kind, u64) {
    let digits = [3, 5, 10, 20][bytes.ilog2() as usize];
    let representation = Representation::Integer { bytes };
    (Kind::Number(Number { digits, scale: 0, is_signed, representation }), bytes.into())
}

fn without_picture(usage: Usage) -> Option<(Kind, u64)> {
    let float = |bytes: u8| {
        let representation = Representation::Float { bytes };
        (
            Kind::Number(Number { digits: 34, scale: 17, is_signed: true, representation }),
            bytes.into(),
        )
    };
    match usage {
        Usage::Integer { bytes, is_signed } => Some(integer(bytes, is_signed)),
        Usage::Index => Some(integer(4, true)),
        Usage::Float => Some(float(4)),
        Usage::Double => Some(float(8)),
        Usage::Pointer | Usage::ProgramPointer => Some((Kind::Pointer, 8)),
        _ => None,
    }
}

fn stored(number: Number, usage: Usage, sign: Option<SignClause>) -> Result<(Kind, u64), Flaw> {
    let digits = u64::from(number.digits);
    let binary_bytes =
        [2, 4, 9].iter().filter(|&&most| digits > most).fold(1, |bytes, _| bytes * 2);
    let (representation, size) = match usage {
        Usage::Display => {
            let sign = sign.filter(|_| number.is_signed);
            let (is_leading, is_separate) =
                sign.map_or((false, false), |s| (s.is_leading, s.is_separate));
            (Representation::Zoned { is_leading, is_separate }, digits + u64::from(is_separate))
        }
        Usage::UnsignedPacked if !number.is_signed => {
            (Representation::UnsignedPacked, digits.div_ceil(2))
        }
        Usage::Packed | Usage::UnsignedPacked => (Representation::Packed, digits / 2 + 1),
        _ if digits > 18 => {
            return Err((Problem::Digits, "a binary item can have 18 digits".to_owned()));
        }
        Usage::CompactBinary if number.is_signed => {
            return Err((Problem::Sign, "COMP-X has no sign".to_owned()));
        }
        Usage::CompactBinary => (
            Representation::Compact,
            1 + COMPACT_DIGITS.iter().filter(|&&most| number.digits > most).count() as u64,
        ),
        Usage::NativeBinary => (Representation::NativeBinary, binary_bytes),
        _ => (Representation::Binary, binary_bytes),
    };
    Ok((Kind::Number(Number { representation, ..number }), size))
}

/// The boundary that SYNCHRONIZED puts an item on.
pub(super) fn alignment(kind: &Kind, size: u64) -> u64 {
    use Representation::{Packed, UnsignedPacked, Zoned};
    match kind {
        Kind::Number(Number { representation: Zoned { .. } | Packed | UnsignedPacked, .. }) => 1,
        Kind::Number(_) | Kind::Pointer if size.is_power_of_two() => size,
        _ => 1,
    }
}
