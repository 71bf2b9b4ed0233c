//! A buffer over one stretch of a file, for reading and for changes in place.

use std::io;
use std::ops::Range;

use super::disk::Disk;

/// Large enough to make system calls rare, and small enough to stay in the processor's cache.
pub(super) const BUFFER_BYTES: usize = 128 << 10;

#[derive(Debug)]
pub(super) struct Window {
    disk: Disk,
    buffer: Vec<u8>,
    /// The file offset of the buffer's first byte.
    start: u64,
    filled: usize,
    changed: Range<usize>,
    /// How far to read ahead. It grows while access is sequential.
    reach: usize,
}

impl Window {
    pub(super) fn new(disk: Disk) -> Self {
        Self { disk, buffer: Vec::new(), start: 0, filled: 0, changed: 0..0, reach: 4096 }
    }

    pub(super) fn disk(&self) -> &Disk {
        &self.disk
    }

    pub(super) fn into_disk(self) -> Disk {
        self.disk
    }

    /// What the buffer holds from `offset` on.
    #[inline]
    pub(super) fn buffered(&self, offset: u64) -> &[u8] {
        let from = usize::try_from(offset.wrapping_sub(self.start)).unwrap_or(usize::MAX);
        self.buffer.get(from..self.filled).unwrap_or_default()
    }

    /// At least `length` bytes from `offset` on, or all up to the end of the file.
    #[inline]
    pub(super) fn get(&mut self, offset: u64, length: usize) -> io::Result<&[u8]> {
        if self.buffered(offset).len() < length {
            self.load(offset, length)?;
        }
        Ok(self.buffered(offset))
    }

    fn load(&mut self, offset: u64, length: usize) -> io::Result<()> {
        self.flush()?;
        let kept = self.buffered(offset).len();
        self.reach = if self.touches(offset) { (self.reach * 2).max(length) } else { 0 };
        self.reach = self.reach.min(BUFFER_BYTES);
        self.buffer.copy_within(self.filled - kept..self.filled, 0);
        (self.start, self.filled) = (offset, kept);
        let end = length.max(self.reach);
        self.reserve(end);
        let room = &mut self.buffer[kept..end];
        self.filled += self.disk.read(offset + kept as u64, room, length - kept)?;
        Ok(())
    }

    /// Makes room to change `length` bytes from `offset` on. The caller fills them all.
    pub(super) fn put(&mut self, offset: u64, length: usize) -> io::Result<&mut [u8]> {
        let limit = self.filled.max(BUFFER_BYTES) as u64;
        if !self.touches(offset) || offset - self.start + length as u64 > limit {
            self.flush()?;
            (self.start, self.filled) = (offset, 0);
        }
        let from = (offset - self.start) as usize;
        let to = from + length;
        self.reserve(to);
        self.filled = self.filled.max(to);
        self.changed = match &self.changed {
            changed if changed.is_empty() => from..to,
            changed => changed.start.min(from)..changed.end.max(to),
        };
        Ok(&mut self.buffer[from..to])
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        if !self.changed.is_empty() {
            let at = self.start + self.changed.start as u64;
            self.disk.write(at, &self.buffer[self.changed.clone()])?;
            self.changed = 0..0;
        }
        Ok(())
    }

    /// Forgets the changes that have not been written.
    pub(super) fn discard(&mut self) {
        (self.filled, self.changed) = (0, 0..0);
    }

    pub(super) fn commit(&mut self) -> io::Result<()> {
        self.flush()?;
        self.disk.sync()
    }

    fn touches(&self, offset: u64) -> bool {
        (self.start..=self.start + self.filled as u64).contains(&offset)
    }

    fn reserve(&mut self, length: usize) {
        if self.buffer.len() < length {
            self.buffer.resize(length, 0);
        }
    }
}
