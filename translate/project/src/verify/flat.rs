//! Divides a sequential or relative file into its records.

use rekindle_base::inventory::{DataFile, Organization};
use rekindle_runtime::encoding::CodePage;

/// The bytes before a varying record, and before a relative one.
const VARYING_PREFIX: usize = 4;
const SLOT_PREFIX: usize = 8;
const EBCDIC_LINE_ENDS: &[u8] = b"\x15\x25";

/// How a file is stored, in the words of `REKINDLE_FORMAT`.
#[derive(Default)]
pub(super) struct Format {
    words: String,
    page: Option<CodePage>,
}

impl Format {
    pub(super) fn of(words: &str, organization: Organization) -> Self {
        if organization == Organization::Relative {
            return Self::default();
        }
        let words = words.to_lowercase();
        let page = words.rsplit([',', ' ']).find_map(|word| match word {
            "cp037" | "cp1140" => Some(CodePage::Cp037),
            "cp500" => Some(CodePage::Cp500),
            "cp1047" => Some(CodePage::Cp1047),
            _ => None,
        });
        // An indexed file may have been unloaded to a flat one, but is never converted.
        Self { words, page: page.filter(|_| organization != Organization::Indexed) }
    }

    /// A record's bytes as a program would see them if they were all text.
    pub(super) fn text(&self, stored: &[u8]) -> Vec<u8> {
        match self.page.map(CodePage::to_latin1) {
            Some(table) => stored.iter().map(|&byte| table[usize::from(byte)]).collect(),
            None => stored.to_vec(),
        }
    }

    /// What does not divide as declared is taken as lines.
    pub(super) fn records<'a>(&self, bytes: &'a [u8], file: Option<&DataFile>) -> Vec<&'a [u8]> {
        file.and_then(|file| self.as_declared(bytes, file)).unwrap_or_else(|| {
            let ends = if self.page.is_some() { EBCDIC_LINE_ENDS } else { b"\n" };
            let mut lines: Vec<_> = bytes.split(|byte| ends.contains(byte)).collect();
            lines.pop_if(|last| last.is_empty());
            lines
        })
    }

    fn as_declared<'a>(&self, bytes: &'a [u8], file: &DataFile) -> Option<Vec<&'a [u8]>> {
        let says = |word: &str| self.words.contains(word);
        match file.organization {
            _ if says("bdw") => {
                let blocks = varying(bytes, VARYING_PREFIX)?.into_iter();
                let blocks = blocks.map(|block| varying(block, VARYING_PREFIX));
                Some(blocks.collect::<Option<Vec<_>>>()?.concat())
            }
            _ if says("rdw") => varying(bytes, VARYING_PREFIX),
            _ if says("lines") => None,
            Organization::Lines if !says("fixed") => None,
            Organization::Relative => {
                let record = |slot: &'a [u8]| {
                    let (length, record) = slot.split_first_chunk::<SLOT_PREFIX>()?;
                    record.get(..usize::try_from(u64::from_le_bytes(*length)).ok()?)
                };
                bytes.chunks(SLOT_PREFIX + file.length).map(record).collect()
            }
            _ if file.varies && !says("fixed") => varying(bytes, 0),
            _ => (file.length > 0 && bytes.len().is_multiple_of(file.length))
                .then(|| bytes.chunks(file.length).collect()),
        }
    }
}

/// `included` is how much of a record's prefix its length counts.
fn varying(mut bytes: &[u8], included: usize) -> Option<Vec<&[u8]>> {
    let mut records = Vec::new();
    while !bytes.is_empty() {
        let (&[high, low, 0, 0], rest) = bytes.split_first_chunk::<VARYING_PREFIX>()? else {
            return None;
        };
        let (record, rest) = rest.split_at_checked(
            usize::from(u16::from_be_bytes([high, low])).checked_sub(included)?,
        )?;
        records.push(record);
        bytes = rest;
    }
    Some(records)
}
