//! How the records of a data file lie on the disk, and whether each has the right length.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use super::memory::RECORD_BYTES;
use crate::encoding::Encoding;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
const CONTROL_Z: u8 = 0x1A;
/// How much of each end of a file is read to learn its layout.
const PROBE_BYTES: u64 = 16 << 10;

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    /// Of a record, without its line end. Zero for an empty file that was opened with no length.
    pub length: usize,
    pub line_end: &'static [u8],
    /// Where the first record starts.
    start: u64,
    /// Where the last record's text ends. Only line ends and padding follow.
    pub end: u64,
}

pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Replaces `bytes` by up to `count` bytes from `offset`.
pub(super) fn read_at(
    mut file: &File,
    offset: u64,
    count: u64,
    bytes: &mut Vec<u8>,
) -> io::Result<()> {
    bytes.clear();
    bytes.reserve(count as usize);
    file.seek(SeekFrom::Start(offset))?;
    file.take(count).read_to_end(bytes).map(drop)
}

impl Layout {
    /// A `length` of zero is measured from the first line.
    pub(super) fn of(file: &File, size: u64, length: usize) -> io::Result<Self> {
        let (mut head, mut tail) = (Vec::new(), Vec::new());
        read_at(file, 0, PROBE_BYTES, &mut head)?;
        if let Some(wide) = Encoding::wide_of(&head) {
            return Err(io::Error::other(format!("it is in {}", wide.advice())));
        }
        let text = head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&head);
        let start = (head.len() - text.len()) as u64;
        let tail_start = size.saturating_sub(PROBE_BYTES).max(start);
        read_at(file, tail_start, PROBE_BYTES, &mut tail)?;
        let end = tail_start + without_padding(&tail).len() as u64;
        let first_end = text.iter().position(|&byte| is_line_end(byte));
        let line_end: &[u8] = match first_end.map(|at| &text[at..]) {
            Some([b'\r', b'\n', ..]) => b"\r\n",
            Some([b'\r', ..]) => b"\r",
            None if length > 0 && end > start => b"",
            _ => b"\n",
        };
        let measured = first_end.unwrap_or((end - start) as usize);
        let length = if length > 0 || end == start { length } else { measured };
        if length > RECORD_BYTES || (length == 0 && end > start) {
            let cause = format!("its first line has {length} characters; give its record length");
            return Err(io::Error::other(cause));
        }
        Ok(Self { length, line_end, start, end })
    }

    #[inline]
    pub(super) fn stride(&self) -> usize {
        self.length + self.line_end.len()
    }

    /// The number of records, counting one that is cut short.
    pub(super) fn count(&self) -> usize {
        match self.end - self.start {
            0 => 0,
            size => (size + self.line_end.len() as u64).div_ceil(self.stride() as u64) as usize,
        }
    }

    /// Where a record starts. Records count from 0 here, and from 1 in messages.
    pub(super) fn offset(&self, record: usize) -> u64 {
        self.start + record as u64 * self.stride() as u64
    }

    /// Reads `count` records from `first`, each with its line end even if the last one lacks it.
    pub(super) fn read(
        &self,
        file: &File,
        first: usize,
        count: usize,
        records: &mut Vec<u8>,
    ) -> io::Result<()> {
        let (from, to) = (self.offset(first), self.offset(first + count).min(self.end));
        read_at(file, from, to - from, records)?;
        if (records.len() as u64) < to - from {
            return Err(io::Error::other("another program has shortened it"));
        }
        if to == self.end && records.len() < count * self.stride() {
            records.extend_from_slice(self.line_end);
        }
        Ok(())
    }

    /// Fails at the first of `records` that is not whole. They were read from `first`.
    pub(super) fn check(&self, file: &File, first: usize, records: &[u8]) -> io::Result<()> {
        let is_ended = |record: &[u8]| {
            record.len() == self.stride() && record[self.length..].iter().eq(self.line_end)
        };
        let each = || records.chunks(self.stride());
        if each().all(is_ended) && line_ends(records) == each().len() * self.line_end.len() {
            return Ok(());
        }
        let is_whole = |record: &[u8]| is_ended(record) && line_ends(record) == self.line_end.len();
        let bad = first + each().take_while(|record| is_whole(record)).count();
        let (offset, mut rest) = (self.offset(bad), Vec::new());
        read_at(file, offset, PROBE_BYTES.min(self.end.saturating_sub(offset)), &mut rest)?;
        let line = rest.split(|&byte| is_line_end(byte)).next().unwrap_or_default();
        let (number, found, wanted) = (bad + 1, line.len(), self.length);
        let mut opening = Vec::new();
        read_at(file, self.start, wanted as u64, &mut opening)?;
        let is_plain = line.is_ascii() && opening.is_ascii();
        let note = if is_plain { "" } else { "; a letter outside ASCII may count as several" };
        Err(io::Error::other(if found == wanted {
            format!("record {number} does not have the same line end as the first")
        } else {
            format!("record {number} has {found} characters, not {wanted}{note}")
        }))
    }
}

/// Counts in bytes, a block at a time, which the compiler turns into vector instructions.
fn line_ends(text: &[u8]) -> usize {
    let in_block = |block: &[u8]| block.iter().map(|&byte| u8::from(is_line_end(byte))).sum::<u8>();
    text.chunks(224).map(|block| usize::from(in_block(block))).sum()
}

fn without_padding(mut text: &[u8]) -> &[u8] {
    while let [rest @ .., CONTROL_Z] = text {
        text = rest;
    }
    while let [rest @ .., b'\n' | b'\r'] = text {
        text = rest;
    }
    text
}
