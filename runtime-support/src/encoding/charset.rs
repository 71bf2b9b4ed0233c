//! Between text and the bytes that a one-byte code page has for it.

use super::Charset;

/// The character whose UTF-8 starts `text`, and the text after it.
const fn split_letter(text: &[u8]) -> Option<(u32, &[u8])> {
    let [first, ..] = *text else { return None };
    let marks = first.leading_ones();
    let (own, rest) = text.split_at(if marks == 0 { 1 } else { marks as usize });
    let mut letter = first as u32 & (0x7F >> marks);
    let mut at = 1;
    while at < own.len() {
        letter = letter << 6 | (own[at] & 0x3F) as u32;
        at += 1;
    }
    Some((letter, rest))
}

impl Charset {
    pub(crate) const fn byte_of(self, letter: u32) -> Option<u8> {
        if letter < 0x80 {
            return Some(letter as u8);
        }
        let mut rest = self.upper_half().as_bytes();
        let mut byte = 0x80_u8;
        while let Some((known, after)) = split_letter(rest) {
            if known == letter && known != char::REPLACEMENT_CHARACTER as u32 {
                return Some(byte);
            }
            rest = after;
            byte = byte.wrapping_add(1);
        }
        None
    }

    pub(crate) fn letter(self, byte: u8) -> char {
        let upper = byte.checked_sub(0x80).and_then(|at| self.upper_half().chars().nth(at.into()));
        upper.unwrap_or(byte.into())
    }

    /// The bytes for `text`.
    ///
    /// # Errors
    /// The first character that the page lacks.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        text.chars().map(|letter| self.byte_of(letter.into()).ok_or(letter)).collect()
    }

    /// The text that `bytes` stand for.
    #[must_use]
    pub fn decode(self, bytes: &[u8]) -> String {
        bytes.iter().map(|&byte| self.letter(byte)).collect()
    }

    #[doc(hidden)]
    #[must_use]
    pub const fn count_letters(text: &str) -> usize {
        let mut rest = text.as_bytes();
        let mut count = 0;
        while let Some((_, after)) = split_letter(rest) {
            rest = after;
            count += 1;
        }
        count
    }

    #[doc(hidden)]
    #[must_use]
    pub const fn encode_constant<const N: usize>(self, text: &str) -> [u8; N] {
        let mut bytes = [0; N];
        let mut rest = text.as_bytes();
        let mut at = 0;
        while let Some((letter, after)) = split_letter(rest) {
            bytes[at] = self.byte_of(letter).expect("the code page lacks a character of this text");
            rest = after;
            at += 1;
        }
        bytes
    }
}

/// A literal as the bytes that a [`Charset`] has for it, worked out at compile time.
///
/// ```
/// use rekindle_runtime::cobol::encoded;
///
/// assert_eq!(encoded!(Windows1252, "5 € net"), b"5 \x80 net");
/// assert_eq!(encoded!(Cp850, "café"), b"caf\x82");
/// ```
#[cfg(feature = "cobol")]
#[doc(hidden)]
#[macro_export]
macro_rules! __encoded {
    ($page:ident, $text:literal $(,)?) => {
        &const {
            $crate::cobol::Charset::$page
                .encode_constant::<{ $crate::cobol::Charset::count_letters($text) }>($text)
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_byte_that_has_a_character_comes_back_from_it() {
        for &(name, page) in Charset::NAMED {
            assert_eq!(Charset::count_letters(page.upper_half()), 128, "{name}");
            for byte in 0..=u8::MAX {
                let letter = page.decode(&[byte]);
                let wanted = if letter == "\u{fffd}" { Err('\u{fffd}') } else { Ok(vec![byte]) };
                assert_eq!(page.encode(&letter), wanted, "{name}");
            }
        }
        assert_eq!(Charset::Latin1.encode("5 €"), Err('€'));
    }
}
