//! Conversions for Rust code that calls a translated program.

use std::fmt;
use std::str::FromStr;

use super::encoding::Encoding;
use super::{Exact, Field, Floating, Natural, Number, Numeric, Quotient, Value, Wide, digits};

/// Why a conversion was refused. Unlike a MOVE, a conversion never changes the number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberError {
    /// The text is not a decimal number.
    Syntax,
    /// The number is too large for its receiver, has too many places, or needs a sign.
    Range,
}

impl fmt::Display for NumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "the text is not a decimal number",
            Self::Range => "the number does not fit",
        })
    }
}

impl std::error::Error for NumberError {}

/// So that `?` serves in a Rust routine that COBOL calls.
impl From<NumberError> for crate::Stop {
    fn from(error: NumberError) -> Self {
        Self::fault(error.to_string())
    }
}

impl FromStr for Value {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = whole.bytes().chain(fraction.bytes());
        if whole.len() + fraction.len() == 0 || !digits.clone().all(|byte| byte.is_ascii_digit()) {
            return Err(NumberError::Syntax);
        }
        if whole.trim_start_matches('0').len() + fraction.len() > 38 {
            return Err(NumberError::Range);
        }
        let units = digits.fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
        Ok(Self::new(if text.starts_with('-') { -units } else { units }, fraction.len() as i32))
    }
}

impl<E: Encoding, const SCALE: i32> FromStr for Number<E, SCALE> {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        text.parse::<Value>()?.try_into()
    }
}

impl<E: Encoding, const SCALE: i32> TryFrom<Value> for Number<E, SCALE> {
    type Error = NumberError;

    fn try_from(value: Value) -> Result<Self, NumberError> {
        let mut field = Self::default();
        if field.try_set(value) && field == value { Ok(field) } else { Err(NumberError::Range) }
    }
}

impl<E: Encoding, const SCALE: i32> From<Number<E, SCALE>> for Value {
    fn from(field: Number<E, SCALE>) -> Self {
        field.value()
    }
}

macro_rules! integers {
    ($($name:ty)*) => {$(
        impl From<$name> for Value {
            fn from(integer: $name) -> Self {
                Self::new(integer as i128, 0)
            }
        }

        impl<E: Encoding, const SCALE: i32> TryFrom<$name> for Number<E, SCALE> {
            type Error = NumberError;

            fn try_from(integer: $name) -> Result<Self, NumberError> {
                Value::from(integer).try_into()
            }
        }

        impl<E: Encoding, const SCALE: i32> TryFrom<Number<E, SCALE>> for $name {
            type Error = NumberError;

            fn try_from(field: Number<E, SCALE>) -> Result<Self, NumberError> {
                let whole = field.truncated(0);
                whole.units().try_into().ok().filter(|_| whole == field).ok_or(NumberError::Range)
            }
        }
    )*};
}

integers!(i8 u8 i16 u16 i32 u32 i64 u64 i128 isize usize);

impl<const N: usize> From<Floating<N>> for f64 {
    fn from(field: Floating<N>) -> Self {
        field.to_f64()
    }
}

/// Plain decimal notation, with as many places as the number's scale.
impl fmt::Display for Wide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_poisoned() {
            return f.pad("NaN");
        }
        let all = &mut [0; Natural::DIGITS][..self.magnitude().digit_count() as usize];
        self.magnitude().write(all);
        let mut text = Vec::new();
        digits::show_scaled(&mut text, all, self.scale(), b'.');
        if text.first().is_none_or(|first| *first == b'.') {
            text.insert(0, b'0');
        } else {
            text.resize(text.len() + (-self.scale()).max(0) as usize, b'0');
        }
        f.pad_integral(!self.is_negative(), "", &String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Wide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

macro_rules! formats {
    ($([$($generics:tt)*] $name:ty, $convert:ident;)*) => {$(
        impl<$($generics)*> fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.$convert(), f)
            }
        }

        impl<$($generics)*> fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

formats! {
    [E: Encoding, const SCALE: i32] Number<E, SCALE>, wide;
    [const N: usize] Floating<N>, to_f64;
    [] Value, wide;
    [] Quotient, wide;
}

#[cfg(feature = "rust_decimal")]
mod with_rust_decimal {
    use rust_decimal::Decimal;

    use super::{Encoding, Exact, Number, NumberError, Value};

    impl From<Decimal> for Value {
        fn from(decimal: Decimal) -> Self {
            Self::new(decimal.mantissa(), decimal.scale() as i32)
        }
    }

    impl<E: Encoding, const SCALE: i32> TryFrom<Decimal> for Number<E, SCALE> {
        type Error = NumberError;

        fn try_from(decimal: Decimal) -> Result<Self, NumberError> {
            Value::from(decimal).try_into()
        }
    }

    impl<E: Encoding, const SCALE: i32> TryFrom<Number<E, SCALE>> for Decimal {
        type Error = NumberError;

        fn try_from(field: Number<E, SCALE>) -> Result<Self, NumberError> {
            let value = field.truncated(SCALE.max(0));
            Self::try_from_i128_with_scale(value.units(), value.scale() as u32)
                .map_err(|_| NumberError::Range)
        }
    }
}
