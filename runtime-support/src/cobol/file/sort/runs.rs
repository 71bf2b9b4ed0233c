//! Sorted runs in a temporary file, and their merging.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::fs;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use super::super::window::BUFFER_BYTES;
use super::batch::{Batch, Item};
use crate::host::files::WorkFile;

#[derive(Debug)]
pub(super) struct Runs {
    work: WorkFile,
    extents: Vec<Range<u64>>,
}

impl Runs {
    pub(super) fn create(folder: &Path) -> io::Result<Self> {
        Ok(Self { work: WorkFile::create(folder, "sort")?, extents: Vec::new() })
    }

    pub(super) fn add(&mut self, sorted: &Batch) -> io::Result<()> {
        let start = self.extents.last().map_or(0, |extent| extent.end);
        self.work.file.seek(SeekFrom::Start(start))?;
        let mut output = BufWriter::with_capacity(BUFFER_BYTES, &self.work.file);
        for index in 0..sorted.len() {
            sorted.prefetch(index);
            let (prefix, rest) = sorted.item(index);
            output.write_all(&prefix)?;
            output.write_all(rest)?;
        }
        self.extents.push(start..output.stream_position()?);
        Ok(())
    }

    pub(super) fn merge(self, item: Item, memory: usize) -> io::Result<Merge> {
        let buffer_bytes = (memory / self.extents.len().max(1)).min(BUFFER_BYTES);
        let mut heap = BinaryHeap::new();
        for (number, extent) in self.extents.iter().enumerate() {
            let mut run = Box::new(Run { number, unread: extent.clone(), ..Run::default() });
            if run.advance(&self.work.file, item, buffer_bytes)? {
                heap.push(Reverse(run));
            }
        }
        Ok(Merge { runs: self, item, buffer_bytes, heap, has_begun: false })
    }
}

#[derive(Debug)]
pub(super) struct Merge {
    runs: Runs,
    item: Item,
    buffer_bytes: usize,
    heap: BinaryHeap<Reverse<Box<Run>>>,
    has_begun: bool,
}

impl Merge {
    pub(super) fn next(&mut self) -> io::Result<Option<&[u8]>> {
        if std::mem::replace(&mut self.has_begun, true)
            && let Some(mut first) = self.heap.peek_mut()
            && !first.0.advance(&self.runs.work.file, self.item, self.buffer_bytes)?
        {
            PeekMut::pop(first);
        }
        Ok(self.heap.peek().map(|Reverse(run)| &run.buffer[run.start + self.item.head()..run.end]))
    }
}

/// Runs compare by their current keys, then by age, which keeps the merge stable.
#[derive(Debug, Default, PartialEq, Eq)]
struct Run {
    prefix: u128,
    /// The rest of the key, if it is longer than `prefix`.
    tail: Vec<u8>,
    number: usize,
    buffer: Vec<u8>,
    /// Where the current item lies in the buffer.
    start: usize,
    end: usize,
    unread: Range<u64>,
}

impl Ord for Run {
    #[inline]
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (self.prefix, &self.tail, self.number).cmp(&(other.prefix, &other.tail, other.number))
    }
}

impl PartialOrd for Run {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Run {
    /// Moves to the next item, if there is one.
    fn advance(&mut self, file: &fs::File, item: Item, buffer_bytes: usize) -> io::Result<bool> {
        self.start = self.end;
        if self.start == self.buffer.len() && self.unread.is_empty() {
            return Ok(false);
        }
        let length = item.head() + item.length(self.fill(file, item.head(), buffer_bytes)?);
        self.fill(file, length, buffer_bytes)?;
        self.end = self.start + length;
        let key = &self.buffer[self.start..][..item.key_bytes];
        let (first, tail) = key.split_at(key.len().min(16));
        let mut prefix = [0; 16];
        prefix[..first.len()].copy_from_slice(first);
        self.prefix = u128::from_be_bytes(prefix);
        tail.clone_into(&mut self.tail);
        Ok(true)
    }

    /// The first `length` bytes of the current item.
    fn fill(
        &mut self,
        mut file: &fs::File,
        length: usize,
        buffer_bytes: usize,
    ) -> io::Result<&[u8]> {
        if self.buffer.len() < self.start + length {
            self.buffer.drain(..std::mem::take(&mut self.start));
            let kept = self.buffer.len();
            let room = (length.max(buffer_bytes) - kept) as u64;
            let count = room.min(self.unread.end - self.unread.start);
            self.buffer.resize(kept + count as usize, 0);
            file.seek(SeekFrom::Start(self.unread.start))?;
            file.read_exact(&mut self.buffer[kept..])?;
            self.unread.start += count;
        }
        self.buffer.get(self.start..self.start + length).ok_or(io::ErrorKind::UnexpectedEof.into())
    }
}
