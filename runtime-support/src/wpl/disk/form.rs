//! How a text file is written: its encoding and its line ends.

use std::borrow::Cow;

/// Windows-1252 at 0x80 to 0x9F. Elsewhere it agrees with Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
const PADDING: [char; 2] = ['\0', '\x1a'];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Encoding {
    #[default]
    Utf8,
    Utf16Little,
    Utf16Big,
    Windows1252,
    /// ASCII with the high bit set.
    Apple,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::wpl) struct Form {
    encoding: Encoding,
    has_byte_order_mark: bool,
    /// `None` where the file has no line end to go by.
    line_end: Option<&'static str>,
    /// Zeros or control-Z follow the text, so more cannot simply be added after them.
    pub(super) is_padded: bool,
}

impl Form {
    /// A file's text with LF line ends, and its form. The error is the cause.
    pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Self), String> {
        let (mut text, encoding) = match utf16_kind(&bytes) {
            Some(encoding) => (utf16(&bytes, encoding).ok_or("it is damaged UTF-16")?, encoding),
            // A short line of Apple text can happen to be valid UTF-8.
            None if bytes.ends_with(b"\x8D")
                && bytes.iter().all(|b| matches!(b, 0x8D | 0xA0..)) =>
            {
                single_byte(&bytes)
            }
            None => match String::from_utf8(bytes) {
                Ok(text) => (text, Encoding::Utf8),
                Err(other) => single_byte(other.as_bytes()),
            },
        };
        let has_byte_order_mark = text.starts_with('\u{feff}');
        if has_byte_order_mark {
            text.remove(0);
        }
        let length = text.trim_end_matches(PADDING).len();
        let is_padded = length < text.len();
        text.truncate(length);
        if let Some(at) = memchr::memchr(0, text.as_bytes()) {
            let line = text[..at].replace("\r\n", "\n").matches(['\r', '\n']).count() + 1;
            return Err(format!("line {line} holds a zero byte, as binary files do"));
        }
        let first_end = memchr::memchr2(b'\r', b'\n', text.as_bytes());
        let line_end = first_end.and_then(|at| {
            ["\r\n", "\r", "\n"].into_iter().find(|end| text[at..].starts_with(end))
        });
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Ok((text, Self { encoding, has_byte_order_mark, line_end, is_padded }))
    }

    /// This form, with whatever it leaves open taken from `other`.
    pub(in crate::wpl) fn or(self, other: Self) -> Self {
        Self { line_end: self.line_end.or(other.line_end), is_padded: false, ..self }
    }

    /// Whether the encoding is only the likeliest of several that the bytes fit.
    pub(super) fn is_guess(self) -> bool {
        self.encoding == Encoding::Windows1252
    }

    pub(super) fn in_utf8(self) -> Self {
        Self { encoding: Encoding::Utf8, ..self }
    }

    /// The form for text that follows other text in a file.
    pub(super) fn continued(self) -> Self {
        Self { has_byte_order_mark: false, ..self }
    }

    /// The error is a character that the encoding lacks.
    pub(super) fn encode(self, text: &str) -> Result<Cow<'_, [u8]>, char> {
        let usual_end = if self.encoding == Encoding::Apple { "\r" } else { "\n" };
        let mut text = match self.line_end.unwrap_or(usual_end) {
            "\n" => Cow::Borrowed(text),
            end => Cow::Owned(text.replace('\n', end)),
        };
        if self.has_byte_order_mark {
            text.to_mut().insert(0, '\u{feff}');
        }
        let apple = |letter: char| letter.is_ascii().then_some(letter as u8 | 0x80).ok_or(letter);
        Ok(match (self.encoding, text) {
            (Encoding::Utf8, Cow::Borrowed(text)) => Cow::Borrowed(text.as_bytes()),
            (Encoding::Utf8, Cow::Owned(text)) => Cow::Owned(text.into_bytes()),
            (Encoding::Utf16Little, text) => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            (Encoding::Utf16Big, text) => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            (Encoding::Windows1252, text) => {
                text.chars().map(windows_byte).collect::<Result<_, _>>()?
            }
            (Encoding::Apple, text) => text.chars().map(apple).collect::<Result<_, _>>()?,
        })
    }
}

/// A line from the keyboard.
pub(in crate::wpl) fn typed_text(line: Vec<u8>) -> String {
    String::from_utf8(line).unwrap_or_else(|other| windows_text(other.as_bytes()))
}

/// With no byte-order mark, mostly-ASCII text in UTF-16 has a zero in every second byte.
fn utf16_kind(bytes: &[u8]) -> Option<Encoding> {
    let (units, _) = bytes[..bytes.len().min(512)].as_chunks::<2>();
    let is_high = |high: usize| {
        let ascii = units.iter().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count();
        units.len() >= 2 && ascii * 4 >= units.len() * 3
    };
    match bytes {
        [0xFF, 0xFE, ..] => Some(Encoding::Utf16Little),
        [0xFE, 0xFF, ..] => Some(Encoding::Utf16Big),
        _ if is_high(1) => Some(Encoding::Utf16Little),
        _ => is_high(0).then_some(Encoding::Utf16Big),
    }
}

fn utf16(bytes: &[u8], encoding: Encoding) -> Option<String> {
    let unit = if encoding == Encoding::Utf16Big { u16::from_be_bytes } else { u16::from_le_bytes };
    let (pairs, []) = bytes.as_chunks::<2>() else { return None };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect::<Result<_, _>>().ok()
}

/// Apple text is told by its spaces and line ends, or by having no plain character at all.
fn single_byte(bytes: &[u8]) -> (String, Encoding) {
    let count = |wanted: &[u8]| bytes.iter().filter(|byte| wanted.contains(byte)).count();
    if count(b"\xA0\x8D") > 4 * count(b" \n\r") || !bytes.iter().any(|b| matches!(b, 0x20..0x80)) {
        return (bytes.iter().map(|byte| char::from(byte & 0x7F)).collect(), Encoding::Apple);
    }
    (windows_text(bytes), Encoding::Windows1252)
}

fn windows_text(bytes: &[u8]) -> String {
    let table: Vec<char> = WINDOWS_1252.chars().collect();
    let special = |byte: u8| table.get(usize::from(byte.wrapping_sub(0x80))).copied();
    bytes.iter().map(|&byte| special(byte).unwrap_or(char::from(byte))).collect()
}

fn windows_byte(letter: char) -> Result<u8, char> {
    let plain = u8::try_from(letter).ok().filter(|byte| !matches!(byte, 0x80..0xA0));
    let special = || WINDOWS_1252.chars().zip(0x80..).find(|(known, _)| *known == letter);
    plain.or_else(|| Some(special()?.1)).ok_or(letter)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_reads_as_the_same_text_and_is_written_back_unchanged() {
        let little: Vec<u8> =
            "\u{feff}a é€\r\nb\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = "a b\nc\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms: [(&[u8], &str); 6] = [
            (b"a b\rc\r", "a b\nc\n"),
            (b"\xE1\xA0\xE2\x8D\xE3\x8D", "a b\nc\n"),
            (&big, "a b\nc\n"),
            (b"a \xE9\x80\r\nb\r\n", "a é€\nb\n"),
            ("\u{feff}a é€\nb\n".as_bytes(), "a é€\nb\n"),
            (&little, "a é€\nb\n"),
        ];
        for (bytes, clean) in forms {
            let (text, form) = Form::decode(bytes.to_vec()).unwrap();
            assert_eq!(text, clean);
            assert_eq!(form.encode(&text).unwrap(), bytes);
        }
    }

    #[test]
    fn padding_is_dropped_and_a_binary_file_is_refused() {
        assert_eq!(Form::decode(b"one\r\n\x1a\x1a".to_vec()).unwrap().0, "one\n");
        assert!(Form::decode(b"PK\x03\x04\0\0\x08 data".to_vec()).unwrap_err().contains("binary"));
    }
}
