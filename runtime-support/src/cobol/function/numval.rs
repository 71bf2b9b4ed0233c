//! NUMVAL and its kin, which read a number from free text.

use super::whole;
use crate::cobol::{Source, Value, Wide};

/// How a program writes numbers: its decimal point and currency sign.
#[derive(Clone, Copy, Debug)]
pub struct Notation<'a> {
    point: u8,
    currency: &'a [u8],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Plain,
    Currency,
    Floating,
}

/// A number, or the place of the first character that spoils it.
type Reading<T> = Result<T, usize>;

macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident, $test:ident: $form:ident;)*) => {$(
        $(#[$doc])*
        ///
        /// Text in another form gives zero.
        pub fn $name(text: impl Source) -> Wide {
            Notation::PLAIN.$name(text)
        }

        #[doc = concat!("Zero if [`", stringify!($name), "`] can read `text`, ")]
        /// or else the place of the first character in error.
        pub fn $test(text: impl Source) -> Value {
            Notation::PLAIN.$test(text)
        }

        impl Notation<'_> {
            #[doc = concat!("[`", stringify!($name), "`] in this notation.")]
            pub fn $name(self, text: impl Source) -> Wide {
                self.read(text.source_bytes(), Form::$form).unwrap_or_default()
            }

            #[doc = concat!("[`", stringify!($test), "`] in this notation.")]
            pub fn $test(self, text: impl Source) -> Value {
                whole(self.read(text.source_bytes(), Form::$form).err().unwrap_or(0) as i64)
            }
        }
    )*};
}

functions! {
    /// NUMVAL: digits and a point, with a sign before or after.
    numval, test_numval: Plain;
    /// NUMVAL-C: a number that may have a currency sign and separators of thousands.
    numval_c, test_numval_c: Currency;
    /// NUMVAL-F: a number that may have an exponent.
    numval_f, test_numval_f: Floating;
}

impl<'a> Notation<'a> {
    /// A full stop and a dollar sign.
    pub const PLAIN: Self = Self { point: b'.', currency: b"$" };

    /// DECIMAL-POINT IS COMMA.
    #[must_use]
    pub const fn decimal_comma(self) -> Self {
        Self { point: b',', ..self }
    }

    /// Another currency sign, less the spaces around it.
    #[must_use]
    pub fn currency(self, sign: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        Self { currency: sign.as_ref().trim_ascii(), ..self }
    }

    fn read(self, text: &[u8], form: Form) -> Reading<Wide> {
        let mut reader = Reader { rest: text, length: text.len() };
        let mut negative = reader.sign();
        if form == Form::Currency && reader.word(self.currency) {
            negative = negative.or_else(|| reader.sign());
        }
        let separator = if self.point == b'.' { b',' } else { b'.' };
        let mut number =
            reader.number(self.point, (form == Form::Currency).then_some(separator))?;
        if form == Form::Floating && reader.word(b"E") {
            number = number.shifted(reader.exponent()?);
        } else if negative.is_none() {
            negative = reader.sign();
            if negative.is_none() && form != Form::Floating {
                negative = Some(reader.credit()?);
            }
        }
        reader.skip_spaces();
        match (reader.rest, negative) {
            ([_, ..], _) => Err(reader.place()),
            (_, Some(true)) => Ok(-number),
            _ => Ok(number),
        }
    }
}

struct Reader<'a> {
    rest: &'a [u8],
    length: usize,
}

impl Reader<'_> {
    fn place(&self) -> usize {
        self.length - self.rest.len() + 1
    }

    fn skip_spaces(&mut self) {
        while let [b' ', rest @ ..] = self.rest {
            self.rest = rest;
        }
    }

    /// Takes `word` in either case, after any spaces.
    fn word(&mut self, word: &[u8]) -> bool {
        self.skip_spaces();
        let split = self.rest.split_at_checked(word.len());
        let found = split.filter(|(head, _)| head.eq_ignore_ascii_case(word));
        found.inspect(|(_, rest)| self.rest = rest).is_some()
    }

    /// Whether a sign is a minus, if there is one.
    fn sign(&mut self) -> Option<bool> {
        if self.word(b"-") { Some(true) } else { self.word(b"+").then_some(false) }
    }

    /// Whether CR or DB follows.
    fn credit(&mut self) -> Reading<bool> {
        if self.word(b"CR") || self.word(b"DB") {
            Ok(true)
        } else if matches!(self.rest, [b'C' | b'D' | b'c' | b'd', ..]) {
            Err(self.place() + 1)
        } else {
            Ok(false)
        }
    }

    fn number(&mut self, point: u8, separator: Option<u8>) -> Reading<Wide> {
        self.skip_spaces();
        let (mut units, mut places, mut has_digit) = (0_i128, None, false);
        while let [byte, rest @ ..] = self.rest {
            match (*byte, places) {
                (b'0'..=b'9', _) if units >= 10_i128.pow(37) => return Err(self.place()),
                (b'0'..=b'9', _) => {
                    (units, has_digit) = (units * 10 + i128::from(byte - b'0'), true);
                    places = places.map(|places: i32| places.saturating_add(1));
                }
                (byte, None) if byte == point => places = Some(0),
                (byte, None) if has_digit && Some(byte) == separator => {}
                _ => break,
            }
            self.rest = rest;
        }
        if !has_digit {
            self.skip_spaces();
            return Err(self.place());
        }
        Ok(Wide::new(units, 0).shifted(-places.unwrap_or(0)))
    }

    fn exponent(&mut self) -> Reading<i32> {
        let negative = self.sign() == Some(true);
        self.skip_spaces();
        let count = self.rest.iter().take(4).take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = self.rest.split_at(count);
        self.rest = rest;
        let exponent = digits.iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'));
        match (count, negative) {
            (0, _) => Err(self.place()),
            (_, true) => Ok(-exponent),
            (_, false) => Ok(exponent),
        }
    }
}
