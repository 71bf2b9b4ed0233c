//! How a text file is written: its encoding and its line ends.

use std::borrow::Cow;

use crate::encoding::{Encoding, line_after};

const PADDING: [char; 2] = ['\0', '\x1a'];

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
        let encoding = Encoding::of(&bytes);
        let mut text = encoding.decode(bytes)?;
        let has_byte_order_mark = text.starts_with('\u{feff}');
        if has_byte_order_mark {
            text.remove(0);
        }
        let length = text.trim_end_matches(PADDING).len();
        let is_padded = length < text.len();
        text.truncate(length);
        if let Some(at) = memchr::memchr(0, text.as_bytes()) {
            let line = line_after(&text[..at]);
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
        self.encoding.encode(text)
    }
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
