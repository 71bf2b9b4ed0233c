//! The encodings that a user can name.

use std::str::FromStr;

use rekindle_runtime::encoding::{Charset, CodePage, Encoding, line_after};

use super::cards::CARD_COLUMNS;

/// How a source that is not plainly Unicode was saved.
#[derive(Clone, Copy, Debug)]
pub enum SourceEncoding {
    /// One of the WHATWG Encoding Standard.
    Standard(&'static encoding_rs::Encoding),
    Dos(Charset),
    Ebcdic(CodePage),
    Apple,
}

/// The bytes that a source's own compiler would have kept for its literals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LiteralBytes {
    #[default]
    Utf8,
    OneEach(Charset),
    /// An encoding such as Shift_JIS, by its name.
    Other(&'static str),
}

impl FromStr for SourceEncoding {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let lower = name.to_ascii_lowercase().replace("ibm", "cp").replace("cp-", "cp");
        let standard = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        Ok(match (lower.as_str(), standard) {
            ("cp437", _) => Self::Dos(Charset::Cp437),
            ("cp850", _) => Self::Dos(Charset::Cp850),
            ("cp037" | "ebcdic", _) => Self::Ebcdic(CodePage::Cp037),
            ("cp500", _) => Self::Ebcdic(CodePage::Cp500),
            ("cp1047", _) => Self::Ebcdic(CodePage::Cp1047),
            ("apple", _) => Self::Apple,
            ("latin-1", _) => Self::Standard(encoding_rs::WINDOWS_1252),
            (_, Some(standard)) => Self::Standard(standard),
            (_, None) => {
                return Err(format!(
                    "there is no encoding called {name:?}; try utf-8, windows-1252, iso-8859-2, \
                     macintosh, shift_jis, cp437, cp850, cp037, cp500, cp1047 or apple"
                ));
            }
        })
    }
}

impl SourceEncoding {
    /// The error is the cause.
    pub(super) fn decode(self, bytes: Vec<u8>) -> Result<String, String> {
        match self {
            Self::Standard(encoding) => {
                let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes);
                match text.split_once(char::REPLACEMENT_CHARACTER).filter(|_| is_damaged) {
                    Some((before, _)) => {
                        Err(format!("line {} is not {}", line_after(before), encoding.name()))
                    }
                    None => Ok(text.into_owned()),
                }
            }
            Self::Dos(page) => Ok(page.decode(&bytes)),
            Self::Ebcdic(page) => Ok(ebcdic_cards(&bytes, page)),
            Self::Apple => Ok(Encoding::Apple.decode(bytes)?),
        }
    }

    pub(super) fn literal_bytes(self) -> LiteralBytes {
        match self {
            Self::Standard(encoding) if encoding.output_encoding() == encoding_rs::UTF_8 => {
                LiteralBytes::Utf8
            }
            Self::Standard(encoding) => {
                let name = encoding.name().trim_end_matches("-I");
                let page = Charset::NAMED.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
                page.map_or(LiteralBytes::Other(name), |&(_, page)| LiteralBytes::OneEach(page))
            }
            Self::Dos(page) => LiteralBytes::OneEach(page),
            // The runtime turns EBCDIC data into this too.
            Self::Ebcdic(_) => LiteralBytes::OneEach(Charset::Latin1),
            Self::Apple => LiteralBytes::Utf8,
        }
    }
}

impl FromStr for LiteralBytes {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let encoding = name.parse().ok();
        let is_ascii_based = |encoding: &SourceEncoding| match encoding {
            SourceEncoding::Standard(standard) => standard.is_ascii_compatible(),
            other => matches!(other, SourceEncoding::Dos(_)),
        };
        match encoding.filter(is_ascii_based).map(SourceEncoding::literal_bytes) {
            Some(bytes @ (Self::Utf8 | Self::OneEach(_))) => Ok(bytes),
            Some(Self::Other(_)) | None => Err(format!(
                "there is no charset called {name:?}; try utf-8, or a code page of one byte for \
                 each character such as windows-1252, iso-8859-2, koi8-r or cp850"
            )),
        }
    }
}

/// With no line ends, every 80 bytes are a line.
pub(super) fn ebcdic_cards(bytes: &[u8], page: CodePage) -> String {
    const NEW_LINE: u8 = 0x15;
    let table = page.to_latin1();
    let letter =
        |&byte: &u8| if byte == NEW_LINE { '\n' } else { char::from(table[usize::from(byte)]) };
    if bytes.iter().map(letter).any(|letter| matches!(letter, '\n' | '\r')) {
        return bytes.iter().map(letter).collect();
    }
    let cards = bytes.chunks(CARD_COLUMNS).map(|card| card.iter().map(letter).collect::<String>());
    cards.map(|card| card.trim_end_matches(' ').to_owned() + "\n").collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runtimes_code_pages_are_those_that_sources_are_read_by() {
        for &(name, page) in Charset::NAMED.iter().filter(|(_, page)| *page != Charset::Latin1) {
            let encoding: SourceEncoding = name.parse().unwrap();
            assert_eq!(encoding.literal_bytes(), LiteralBytes::OneEach(page));
            for byte in 0..=u8::MAX {
                let read = encoding.decode(vec![byte]).unwrap_or("\u{fffd}".to_owned());
                assert_eq!(read, page.decode(&[byte]), "{name} {byte:X}");
            }
        }
    }
}
