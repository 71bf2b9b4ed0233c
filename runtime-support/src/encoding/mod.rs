//! The encodings in which people save text. The translator reads sources with these too.

mod charset;
mod charset_tables;
mod code_page;

use std::borrow::Cow;

pub use charset_tables::Charset;
pub use code_page::CodePage;
#[cfg(feature = "cobol")]
pub(crate) use code_page::latin1_to_cp037;

/// An encoding that a text's own bytes suggest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// ASCII too.
    #[default]
    Utf8,
    /// UTF-16 as Windows writes it.
    Utf16Little,
    /// UTF-16 with the high byte first.
    Utf16Big,
    /// Only a guess: any other code page fits the same bytes.
    Windows1252,
    /// ASCII with the high bit set.
    Apple,
    /// UTF-32 with the low byte first.
    Utf32Little,
    /// UTF-32 with the high byte first.
    Utf32Big,
}

impl Encoding {
    /// The likeliest encoding of a whole file.
    #[must_use]
    pub fn of(bytes: &[u8]) -> Self {
        let count = |wanted: &[u8]| bytes.iter().filter(|byte| wanted.contains(byte)).count();
        if let Some(wide) = Self::wide_of(bytes) {
            wide
        } else if bytes.ends_with(b"\x8D") && bytes.iter().all(|b| matches!(b, 0x8D | 0xA0..)) {
            // A short line of Apple text can happen to be valid UTF-8.
            Self::Apple
        } else if str::from_utf8(bytes).is_ok() {
            Self::Utf8
        } else if count(b"\xA0\x8D") > 4 * count(b" \n\r")
            || !bytes.iter().any(|byte| matches!(byte, 0x20..0x80))
        {
            Self::Apple
        } else {
            Self::Windows1252
        }
    }

    /// UTF-16 or UTF-32, if a file that starts so is in one.
    pub(crate) fn wide_of(start: &[u8]) -> Option<Self> {
        Self::utf32_of(start).or_else(|| Self::utf16_of(start))
    }

    /// What to tell the owner of a data file in a wide encoding.
    pub(crate) fn advice(self) -> &'static str {
        if self.unit_bytes() == 4 { "UTF-32; save it as UTF-8" } else { "UTF-16; save it as UTF-8" }
    }

    pub(crate) fn unit_bytes(self) -> usize {
        match self {
            Self::Utf8 | Self::Windows1252 | Self::Apple => 1,
            Self::Utf16Little | Self::Utf16Big => 2,
            Self::Utf32Little | Self::Utf32Big => 4,
        }
    }

    /// Text in UTF-32 has two zeros in nearly every four bytes, and always at the same end.
    fn utf32_of(start: &[u8]) -> Option<Self> {
        let (units, _) = start[..start.len().min(512)].as_chunks::<4>();
        let is_text = |read: fn([u8; 4]) -> u32| {
            let letters = units.iter().map(|&unit| read(unit));
            let is_plain = |letter: &u32| matches!(letter, 0x09..=0x0D | 0x20..0x7F | 0xFEFF);
            let plain = letters.clone().filter(is_plain).count();
            units.len() >= 2 && plain * 2 > units.len() && letters.max() <= Some(char::MAX.into())
        };
        if is_text(u32::from_le_bytes) {
            return Some(Self::Utf32Little);
        }
        is_text(u32::from_be_bytes).then_some(Self::Utf32Big)
    }

    /// With no byte-order mark, mostly-ASCII text in UTF-16 has a zero in every second byte.
    fn utf16_of(start: &[u8]) -> Option<Self> {
        let (units, _) = start[..start.len().min(512)].as_chunks::<2>();
        let is_high = |high: usize| {
            let ascii = units.iter().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count();
            units.len() >= 2 && ascii * 4 >= units.len() * 3
        };
        match start {
            [0xFF, 0xFE, ..] => Some(Self::Utf16Little),
            [0xFE, 0xFF, ..] => Some(Self::Utf16Big),
            _ if is_high(1) => Some(Self::Utf16Little),
            _ => is_high(0).then_some(Self::Utf16Big),
        }
    }

    /// The text, with any byte-order mark still on it.
    ///
    /// # Errors
    /// The cause, if the bytes are not in this encoding.
    pub fn decode(self, bytes: Vec<u8>) -> Result<String, &'static str> {
        match self {
            Self::Utf8 => String::from_utf8(bytes).map_err(|_| "it is damaged UTF-8"),
            Self::Utf16Little | Self::Utf16Big => {
                let (pairs, rest) = bytes.as_chunks::<2>();
                let letters = char::decode_utf16(pairs.iter().map(|&pair| self.unit(pair)));
                let text = letters.collect::<Result<_, _>>().ok();
                text.filter(|_| rest.is_empty()).ok_or("it is damaged UTF-16")
            }
            Self::Utf32Little | Self::Utf32Big => {
                let read =
                    if self == Self::Utf32Big { u32::from_be_bytes } else { u32::from_le_bytes };
                let (units, rest) = bytes.as_chunks::<4>();
                let text: Option<String> =
                    units.iter().map(|&unit| char::from_u32(read(unit))).collect();
                text.filter(|_| rest.is_empty()).ok_or("it is damaged UTF-32")
            }
            Self::Windows1252 => Ok(Charset::Windows1252.decode(&bytes)),
            Self::Apple => Ok(bytes.iter().map(|byte| char::from(byte & 0x7F)).collect()),
        }
    }

    fn unit(self, pair: [u8; 2]) -> u16 {
        if self == Self::Utf16Big { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) }
    }

    /// The error is a character that the encoding lacks.
    pub(crate) fn encode(self, text: Cow<'_, str>) -> Result<Cow<'_, [u8]>, char> {
        let apple = |letter: char| letter.is_ascii().then_some(letter as u8 | 0x80).ok_or(letter);
        Ok(match (self, text) {
            (Self::Utf8, Cow::Borrowed(text)) => Cow::Borrowed(text.as_bytes()),
            (Self::Utf8, Cow::Owned(text)) => Cow::Owned(text.into_bytes()),
            (Self::Utf16Little, text) => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            (Self::Utf16Big, text) => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            (Self::Utf32Little, text) => {
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect()
            }
            (Self::Utf32Big, text) => {
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect()
            }
            (Self::Windows1252, text) => Charset::Windows1252.encode(&text)?.into(),
            (Self::Apple, text) => text.chars().map(apple).collect::<Result<_, _>>()?,
        })
    }
}

/// What is UTF-8 is read as that, and every other byte as Windows-1252.
#[must_use]
pub fn lenient_text(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| Charset::Windows1252.letter(byte)));
    }
    text
}

/// The line, from 1, that begins after or continues `before`, whatever its line ends are.
#[must_use]
pub fn line_after(before: &str) -> usize {
    before.replace("\r\n", "\n").matches(['\r', '\n']).count() + 1
}
