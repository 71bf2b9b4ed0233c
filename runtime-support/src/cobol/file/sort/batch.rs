//! Sorting the records that fit in memory.
//!
//! Records stay where they were put. What is sorted is one integer for each: twelve bytes of its
//! normalised key, then its offset, which keeps equal keys in order. Where those twelve bytes tie,
//! the next twelve take their place and that stretch is sorted again.

use std::thread;

pub(super) const PREFIX_BYTES: usize = 12;
const LENGTH_BYTES: usize = 4;
/// Fewer entries than this are not worth another thread.
const PARALLEL_ENTRIES: usize = 1 << 14;

/// The sizes of an item: the normalised key, the record's length if that varies, and the record.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Item {
    /// At least `PREFIX_BYTES`.
    pub(super) key_bytes: usize,
    pub(super) fixed_length: Option<usize>,
}

impl Item {
    /// How far a record lies from the start of its item.
    #[inline]
    pub(super) fn head(self) -> usize {
        self.key_bytes + if self.fixed_length.is_some() { 0 } else { LENGTH_BYTES }
    }

    /// The length of the record that follows `head`.
    #[inline]
    pub(super) fn length(self, head: &[u8]) -> usize {
        let stored = || head.last_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes) as usize);
        self.fixed_length.unwrap_or_else(stored)
    }
}

#[derive(Debug, Default)]
pub(super) struct Batch {
    item: Item,
    /// The items, each without the part of its key that its entry holds.
    arena: Vec<u8>,
    entries: Vec<u128>,
}

impl Batch {
    pub(super) fn new(item: Item) -> Self {
        Self { item, ..Self::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.arena.len() + size_of_val(&*self.entries)
    }

    pub(super) fn clear(&mut self) {
        self.arena.clear();
        self.entries.clear();
    }

    /// The caller keeps `bytes` below 4 GB.
    #[inline]
    pub(super) fn push(&mut self, key: &[u8], record: &[u8]) {
        let (prefix, rest) = key.split_at(PREFIX_BYTES);
        self.entries.push(entry(prefix, self.arena.len()));
        if !rest.is_empty() {
            self.arena.extend_from_slice(rest);
        }
        if self.item.fixed_length.is_none() {
            self.arena.extend((record.len() as u32).to_le_bytes());
        }
        self.arena.extend_from_slice(record);
    }

    pub(super) fn sort(&mut self) {
        let threads = thread::available_parallelism().map_or(1, usize::from);
        let tails = Tails { arena: &self.arena, bytes: self.item.key_bytes - PREFIX_BYTES };
        sort_in_parallel(&mut self.entries, threads);
        if tails.bytes > 0 {
            tails.settle_ties(&mut self.entries, threads);
        }
    }

    /// The item at this place in the order: the start of its key, and all the rest.
    #[inline]
    pub(super) fn item(&self, index: usize) -> ([u8; PREFIX_BYTES], &[u8]) {
        let entry = self.entries[index];
        let [prefix @ .., _, _, _, _] = entry.to_be_bytes();
        let head = self.item.head() - PREFIX_BYTES;
        let rest = &self.arena[offset(entry)..];
        (prefix, &rest[..head + self.item.length(&rest[..head])])
    }

    #[inline]
    pub(super) fn record(&self, index: usize) -> &[u8] {
        &self.item(index).1[self.item.head() - PREFIX_BYTES..]
    }

    /// Touches the records from `index` on in a tight loop every so often, so that the processor
    /// fetches many at once instead of waiting for each in turn.
    #[inline]
    pub(super) fn prefetch(&self, index: usize) {
        const STRIDE: usize = 32;
        if index.is_multiple_of(STRIDE) {
            let last = self.item.head() - PREFIX_BYTES + self.item.fixed_length.unwrap_or(1) - 1;
            let byte = |at| self.arena.get(at).copied().unwrap_or(0);
            let ahead = self.entries[index..].iter().take(STRIDE).map(|&entry| offset(entry));
            std::hint::black_box(ahead.fold(0, |sum, at| sum ^ byte(at) ^ byte(at + last)));
        }
    }
}

#[inline]
fn entry(prefix: &[u8], offset: usize) -> u128 {
    let mut bytes = [0; 16];
    bytes[..prefix.len()].copy_from_slice(prefix);
    u128::from_be_bytes(bytes) | offset as u128
}

#[inline]
fn offset(entry: u128) -> usize {
    entry as u32 as usize
}

fn ties(one: &u128, other: &u128) -> bool {
    one >> 32 == other >> 32
}

fn sort_in_parallel(entries: &mut [u128], threads: usize) {
    if threads < 2 || entries.len() < PARALLEL_ENTRIES {
        entries.sort_unstable();
    } else if !entries.is_sorted() {
        let middle = entries.len() / threads * (threads / 2);
        entries.select_nth_unstable(middle);
        on_both_sides(entries, middle, threads, &sort_in_parallel);
    }
}

/// Shares the threads between the entries before `middle` and the rest.
fn on_both_sides(
    entries: &mut [u128],
    middle: usize,
    threads: usize,
    work: &(impl Fn(&mut [u128], usize) + Sync),
) {
    let (low, high) = entries.split_at_mut(middle);
    let has_helper = thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, || work(low, threads / 2));
        work(high, threads - threads / 2);
        helper.is_ok()
    });
    if !has_helper {
        work(low, 1);
    }
}

/// The parts of the keys that the entries have no room for.
struct Tails<'a> {
    arena: &'a [u8],
    bytes: usize,
}

impl Tails<'_> {
    fn settle_ties(&self, entries: &mut [u128], threads: usize) {
        if threads > 1 && entries.len() >= PARALLEL_ENTRIES {
            let central = entries[entries.len() / 2];
            let middle = entries.partition_point(|entry| entry >> 32 < central >> 32);
            if middle > entries.len() / 4 {
                let work = |entries: &mut [u128], threads| self.settle_ties(entries, threads);
                return on_both_sides(entries, middle, threads, &work);
            }
        }
        let mut pending = Vec::new();
        for stretch in entries.chunk_by_mut(ties).filter(|stretch| stretch.len() > 1) {
            let prefix = stretch[0] >> 32 << 32;
            pending.push((0..stretch.len(), 0));
            while let Some((range, depth)) = pending.pop() {
                let mut start = range.start;
                let tied = &mut stretch[range];
                let length = PREFIX_BYTES.min(self.bytes - depth);
                for slot in tied.iter_mut() {
                    let at = offset(*slot);
                    *slot = entry(&self.arena[at + depth..][..length], at);
                }
                sort_in_parallel(tied, threads);
                if depth + length < self.bytes {
                    for count in tied.chunk_by(ties).map(<[_]>::len) {
                        pending
                            .extend((count > 1).then_some((start..start + count, depth + length)));
                        start += count;
                    }
                }
            }
            stretch.iter_mut().for_each(|slot| *slot = prefix | offset(*slot) as u128);
        }
    }
}
