//! The encodings that a user can name.

use std::str::FromStr;

use rekindle_runtime::encoding::{CodePage, Encoding, line_after};

const CARD_COLUMNS: usize = 80;

/// The upper halves of DOS's code pages, which `encoding_rs` lacks.
const CP437: &str = concat!(
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐",
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
);
const CP850: &str = concat!(
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐",
    "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}",
);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Charset {
    /// One of the WHATWG Encoding Standard.
    Standard(&'static encoding_rs::Encoding),
    Dos(&'static str),
    Ebcdic(CodePage),
    Apple,
}

impl FromStr for Charset {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let lower = name.to_ascii_lowercase().replace("ibm", "cp").replace("cp-", "cp");
        Ok(match lower.as_str() {
            "cp437" => Self::Dos(CP437),
            "cp850" => Self::Dos(CP850),
            "cp037" | "ebcdic" => Self::Ebcdic(CodePage::Cp037),
            "cp500" => Self::Ebcdic(CodePage::Cp500),
            "cp1047" => Self::Ebcdic(CodePage::Cp1047),
            "apple" => Self::Apple,
            "latin-1" => Self::Standard(encoding_rs::WINDOWS_1252),
            _ => Self::Standard(encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| {
                format!(
                    "there is no encoding called {name:?}; try utf-8, windows-1252, iso-8859-2, \
                     macintosh, shift_jis, cp437, cp850, cp037, cp500, cp1047 or apple"
                )
            })?),
        })
    }
}

impl Charset {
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
            Self::Dos(upper) => {
                let table: Vec<char> = ('\0'..='\x7f').chain(upper.chars()).collect();
                Ok(bytes.iter().map(|&byte| table[usize::from(byte)]).collect())
            }
            Self::Ebcdic(page) => Ok(ebcdic_cards(&bytes, page)),
            Self::Apple => Ok(Encoding::Apple.decode(bytes)?),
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
