//! Mainframe records: EBCDIC text and overpunched signs, around fields that are not text.

use super::layout::{Layout, Role, Span};
use super::overpunch::{NATIVE, PUNCHED};
use super::settings::Format;
use crate::encoding::CodePage;

/// EBCDIC's NL, which ends lines on a mainframe.
pub(super) const NEW_LINE: u8 = 0x15;
pub(super) const LINE_FEED: u8 = 0x25;

/// Turns records from the file's characters into the program's, and back.
#[derive(Debug)]
pub(super) struct Conversion {
    layout: Layout,
    /// One table for each role.
    decoding: [[u8; 256]; 3],
    encoding: [[u8; 256]; 3],
    is_ebcdic: bool,
}

impl Conversion {
    pub(super) fn new(format: Format, layout: &[Span], length: usize) -> Option<Box<Self>> {
        if format.code_page.is_none() && !format.has_overpunch {
            return None;
        }

        let same: [u8; 256] = std::array::from_fn(|code| code as u8);
        let decode = format.code_page.map_or(same, CodePage::to_latin1);
        let mut encode = same;
        for code in same {
            encode[usize::from(decode[usize::from(code)])] = code;
        }
        let (mut decode_sign, mut encode_sign) = (decode, encode);
        for (punched, native) in PUNCHED.iter().zip(NATIVE) {
            let code = match format.code_page {
                // The zones C and D are the same in all code pages, whatever they print as.
                Some(_) => (native & 0x0F) | if native.is_ascii_digit() { 0xC0 } else { 0xD0 },
                None => *punched,
            };
            decode_sign[usize::from(code)] = *native;
            encode_sign[usize::from(*native)] = code;
        }
        Some(Box::new(Self {
            layout: Layout::new(layout, length),
            decoding: [decode, same, decode_sign],
            encoding: [encode, same, encode_sign],
            is_ebcdic: format.code_page.is_some(),
        }))
    }

    pub(super) fn is_ebcdic(&self) -> bool {
        self.is_ebcdic
    }

    pub(super) fn decode(&self, record: &mut [u8]) {
        let [text, _, sign] = &self.decoding;
        let roles =
            self.layout.roles(record, |byte| [text, sign].map(|table| table[usize::from(byte)]));
        convert(&self.decoding, &roles, record);
    }

    pub(super) fn encode(&self, record: &mut [u8]) {
        let roles = self.layout.roles(record, |byte| [byte; 2]);
        convert(&self.encoding, &roles, record);
    }
}

fn convert(tables: &[[u8; 256]; 3], roles: &[Role], record: &mut [u8]) {
    for (byte, &role) in record.iter_mut().zip(roles) {
        *byte = tables[role as usize][usize::from(*byte)];
    }
}
