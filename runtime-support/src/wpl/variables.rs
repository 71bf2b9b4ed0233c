//! The four string and three numeric variables.

use std::fmt::{self, Write};
use std::ops::Deref;

use super::{argument, first_characters};

const MOST_CHARACTERS: usize = 64;

/// All the variables that WPL has. They start empty or 0, and survive `DO`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variables {
    /// `$A`
    pub a: Text,
    /// `$B`
    pub b: Text,
    /// `$C`
    pub c: Text,
    /// `$D`
    pub d: Text,
    /// `(X)`
    pub x: u16,
    /// `(Y)`
    pub y: u16,
    /// `(Z)`
    pub z: u16,
}

impl Variables {
    /// Replaces each variable's name in `text` by its value.
    pub(super) fn substitute(&self, text: &str) -> String {
        let Self { a, b, c, d, x, y, z } = self;
        let values: [&dyn fmt::Display; 7] = [a, b, c, d, x, y, z];
        argument::substitute(text, |variable, pasted| _ = write!(pasted, "{}", values[variable]))
    }
}

/// A string variable: at most 64 characters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text(String);

impl Text {
    /// Stores the first 64 characters of `text`.
    pub fn set(&mut self, text: &str) {
        self.0.clear();
        self.0.push_str(first_characters(text, MOST_CHARACTERS));
    }

    /// Stores what was found, if anything was, and tells whether it was.
    pub fn set_if_found(&mut self, found: Option<String>) -> bool {
        found.map(|text| self.set(&text)).is_some()
    }

    /// The test `CS /self/other/`. It is equality, unless a `/` in a value ends a string early.
    #[must_use]
    pub fn is(&self, other: &str) -> bool {
        let mut fields = self.0.split('/').chain(other.split('/'));
        fields.next() == fields.next()
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl PartialEq<&str> for Text {
    fn eq(&self, other: &&str) -> bool {
        self.0 == *other
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// The leading digits of `text`, modulo 65,536; 0 if there are none.
#[must_use]
pub fn number(text: &str) -> u16 {
    let digits = text.trim_start().bytes().take_while(u8::is_ascii_digit);
    digits.fold(0, |value: u16, digit| value.wrapping_mul(10).wrapping_add((digit - b'0').into()))
}

/// `SX` with an argument that may bring a sign. False if it added or subtracted and reached 0.
pub fn set_number(variable: &mut u16, argument: &str) -> bool {
    let (sign, digits) = argument::signed(argument);
    *variable = match sign {
        None => number(digits),
        Some('+') => variable.wrapping_add(number(digits)),
        Some(_) => variable.wrapping_sub(number(digits)),
    };
    sign.is_none() || *variable != 0
}

/// `CS`: whether the two strings of an argument such as `!one!two!` are equal.
#[must_use]
pub fn compare(argument: &str) -> bool {
    argument::comparison(argument).is_none_or(|(_, left, right)| left == right)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn is_agrees_with_splitting_the_whole_argument() {
        let mut random = fastrand::Rng::with_seed(6);
        let mut word = || -> String {
            (0..random.usize(..4)).map(|_| random.choice(['a', 'b', '/']).unwrap()).collect()
        };
        for _ in 0..2000 {
            let (left, right) = (Text(word()), word());
            assert_eq!(left.is(&right), compare(&format!("/{left}/{right}/")), "{left} {right}");
        }
    }

    #[test]
    fn a_string_is_cut_by_characters() {
        let mut text = Text::default();
        text.set(&"é".repeat(70));
        assert_eq!(&*text, "é".repeat(64));
    }

    #[test]
    fn only_a_sign_can_skip() {
        let mut x = 5;
        assert!(!set_number(&mut x, " - 5"));
        assert!(set_number(&mut x, "none"));
        assert!(set_number(&mut x, "-1 left"));
        assert_eq!(x, 65_535);
    }
}
