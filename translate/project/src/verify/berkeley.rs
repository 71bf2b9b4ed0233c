//! Reads the records of a Berkeley DB B-tree, in which GnuCOBOL keeps an indexed file by default.

const MAGIC: u32 = 0x0005_3162;
const PAGE_HEADER: usize = 26;
const LEAF_PAGE: u8 = 5;
const INLINE_ITEM: u8 = 1;
const OVERFLOW_ITEM: u8 = 3;
const DELETED: u8 = 0x80;

pub(super) fn is_btree(bytes: &[u8]) -> bool {
    number(bytes, 12, 4) == Some(MAGIC as usize)
}

/// The records in the order of their keys, or `None` if the file is damaged.
pub(super) fn records(bytes: &[u8]) -> Option<Vec<Vec<u8>>> {
    let size =
        number(bytes, 20, 4).filter(|&size| size >= 512 && bytes.len().is_multiple_of(size))?;
    let pages: Vec<&[u8]> = bytes.chunks_exact(size).collect();
    let mut entries = Vec::new();
    for page in pages.iter().filter(|page| page[25] == LEAF_PAGE) {
        // Keys and records take turns.
        for pair in (0..number(page, 20, 2)?).step_by(2) {
            let [key, record] =
                [pair, pair + 1].map(|at| page.get(number(page, PAGE_HEADER + 2 * at, 2)?..));
            if record?.get(2)? & DELETED == 0 {
                entries.push((item(key?, &pages)?, item(record?, &pages)?));
            }
        }
    }
    entries.sort();
    Some(entries.into_iter().map(|(_, record)| record).collect())
}

fn item(bytes: &[u8], pages: &[&[u8]]) -> Option<Vec<u8>> {
    match *bytes.get(2)? {
        INLINE_ITEM => Some(bytes.get(3..3 + number(bytes, 0, 2)?)?.to_vec()),
        OVERFLOW_ITEM => {
            let (mut next, length, mut whole) =
                (number(bytes, 4, 4)?, number(bytes, 8, 4)?, Vec::new());
            for _ in pages {
                let page = pages.get(next)?;
                whole.extend(page.get(PAGE_HEADER..PAGE_HEADER + number(page, 22, 2)?)?);
                next = number(page, 16, 4)?;
                if next == 0 {
                    return (whole.len() == length).then_some(whole);
                }
            }
            None
        }
        _ => None,
    }
}

/// Files have the byte order of the machine that made them. Only little-endian ones are read.
fn number(bytes: &[u8], at: usize, size: usize) -> Option<usize> {
    Some(
        bytes
            .get(at..at + size)?
            .iter()
            .rev()
            .fold(0, |value, &byte| value << 8 | usize::from(byte)),
    )
}
