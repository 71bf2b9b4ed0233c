//! UTF-8 with a gap at the last edit, so that edits in order cost only their own length.

use std::ops::Range;

use crate::wpl::MOST_DOCUMENT_BYTES;
use crate::{Result, Stop};

#[derive(Debug, Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    gap: Range<usize>,
}

impl Buffer {
    pub(super) fn len(&self) -> usize {
        self.bytes.len() - self.gap.len()
    }

    pub(super) fn clear(&mut self) {
        self.gap = 0..self.bytes.len();
    }

    pub(super) fn halves(&self) -> [&[u8]; 2] {
        [&self.bytes[..self.gap.start], &self.bytes[self.gap.end..]]
    }

    /// The text before `at`.
    pub(super) fn before(&mut self, at: usize) -> &[u8] {
        self.move_gap(at.max(self.gap.start));
        &self.bytes[..at]
    }

    /// The text from `at` on.
    #[inline]
    pub(super) fn after(&mut self, at: usize) -> &[u8] {
        self.move_gap(at.min(self.gap.start));
        &self.bytes[at + self.gap.len()..]
    }

    /// Changes nothing if the result would be too large.
    #[inline]
    pub(super) fn replace(&mut self, range: Range<usize>, text: &[u8]) -> Result<()> {
        let length = self.len() - range.len() + text.len();
        if length > self.bytes.len() {
            self.grow(length)?;
        }
        self.move_gap(range.start);
        self.gap = range.start + text.len()..self.gap.end + range.len();
        self.bytes[range.start..self.gap.start].copy_from_slice(text);
        Ok(())
    }

    #[inline]
    fn move_gap(&mut self, to: usize) {
        let Range { start, end } = self.gap;
        if to < start {
            self.bytes.copy_within(to..start, end - (start - to));
        } else if to > start {
            self.bytes.copy_within(end..end + (to - start), start);
        }
        self.gap = to..to + (end - start);
    }

    #[cold]
    fn grow(&mut self, length: usize) -> Result<()> {
        if length > MOST_DOCUMENT_BYTES {
            let limit = MOST_DOCUMENT_BYTES >> 20;
            return Err(Stop::fault(format!("the document is full: its limit is {limit} MB")));
        }
        let (old, new) = (self.bytes.len(), (length + length / 4 + 1024).min(MOST_DOCUMENT_BYTES));
        self.bytes.resize(new, 0);
        self.bytes.copy_within(self.gap.end..old, self.gap.end + (new - old));
        self.gap.end += new - old;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_what_a_plain_vector_would() {
        let mut random = fastrand::Rng::with_seed(3);
        let (mut buffer, mut plain) = (Buffer::default(), Vec::new());
        for _ in 0..2000 {
            let start = random.usize(..=plain.len());
            let end = random.usize(start..=plain.len().min(start + 20));
            let text: Vec<u8> = (0..random.usize(..30)).map(|_| random.u8(..)).collect();
            buffer.replace(start..end, &text).unwrap();
            plain.splice(start..end, text);
            let at = random.usize(..=plain.len());
            if random.bool() {
                assert_eq!(buffer.before(at), &plain[..at]);
            } else {
                assert_eq!(buffer.after(at), &plain[at..]);
            }
        }
        assert_eq!(buffer.halves().concat(), plain);
    }
}
