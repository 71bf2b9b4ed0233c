//! Mainframe records: EBCDIC text and overpunched signs, around fields that are not text.

use super::settings::Format;
use crate::encoding::CodePage;

/// Some bytes of a record that a change of character set must not treat as text.
#[derive(Clone, Debug)]
pub struct Span {
    role: Role,
    offsets: Vec<usize>,
    length: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Text,
    Binary,
    Sign,
}

impl Span {
    /// A packed, binary or floating-point field, which is left intact.
    #[must_use]
    pub fn binary(offset: usize, length: usize) -> Self {
        Self { role: Role::Binary, offsets: vec![offset], length }
    }

    /// The digit of a DISPLAY number that also holds its sign.
    #[must_use]
    pub fn sign(offset: usize) -> Self {
        Self { role: Role::Sign, offsets: vec![offset], length: 1 }
    }

    /// Repeats the span in a table of `count` elements that are `stride` bytes long.
    #[must_use]
    pub fn times(mut self, count: usize, stride: usize) -> Self {
        let element = |index| self.offsets.iter().map(move |offset| offset + index * stride);
        self.offsets = (0..count).flat_map(element).collect();
        self
    }
}

/// EBCDIC's NL, which ends lines on a mainframe.
pub(super) const NEW_LINE: u8 = 0x15;
pub(super) const LINE_FEED: u8 = 0x25;

/// Turns records from the file's characters into the program's, and back.
#[derive(Debug)]
pub(super) struct Conversion {
    roles: Vec<Role>,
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
        let mut roles = vec![Role::Text; length];
        for span in layout {
            for &offset in &span.offsets {
                roles.iter_mut().skip(offset).take(span.length).for_each(|role| *role = span.role);
            }
        }
        let same: [u8; 256] = std::array::from_fn(|code| code as u8);
        let decode = format.code_page.map_or(same, CodePage::to_latin1);
        let mut encode = same;
        for code in same {
            encode[usize::from(decode[usize::from(code)])] = code;
        }
        let (mut decode_sign, mut encode_sign) = (decode, encode);
        for (punched, native) in b"{ABCDEFGHI}JKLMNOPQR".iter().zip(b"0123456789pqrstuvwxy") {
            let code = match format.code_page {
                // The zones C and D are the same in all code pages, whatever they print as.
                Some(_) => (native & 0x0F) | if native.is_ascii_digit() { 0xC0 } else { 0xD0 },
                None => *punched,
            };
            decode_sign[usize::from(code)] = *native;
            encode_sign[usize::from(*native)] = code;
        }
        Some(Box::new(Self {
            roles,
            decoding: [decode, same, decode_sign],
            encoding: [encode, same, encode_sign],
            is_ebcdic: format.code_page.is_some(),
        }))
    }

    pub(super) fn is_ebcdic(&self) -> bool {
        self.is_ebcdic
    }

    pub(super) fn decode(&self, record: &mut [u8]) {
        self.convert(&self.decoding, record);
    }

    pub(super) fn encode(&self, record: &mut [u8]) {
        self.convert(&self.encoding, record);
    }

    fn convert(&self, tables: &[[u8; 256]; 3], record: &mut [u8]) {
        for (byte, &role) in record.iter_mut().zip(&self.roles) {
            *byte = tables[role as usize][usize::from(*byte)];
        }
    }
}
