//! Saving the records of a damaged file.
//!
//! In version 2, a search of the file's bytes finds each block of records that matches its sum.
//! Some are old copies in free pages, so redb's tree is asked which are current. Where the tree
//! itself is lost, the newest copy is taken, and counted as doubtful.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Bound, Range};

use super::super::status::Attempt;
use super::DEFAULT_MEMORY;
use super::block::Block;
use super::envelope::{self, Envelope, HEAD_BYTES, MARK};
use super::header::{Header, Version};
use super::medium::{PAGE_BYTES, SharedMedium};
use super::records::Records;
use super::store::{Store, Usage};

type KeyBytes = Box<[u8]>;

/// What a salvage saved. It is public only for `rekindle data`.
#[doc(hidden)]
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Salvage {
    pub records: u64,
    /// How many of those may have been changed or deleted since.
    pub doubtful: u64,
    /// Records that were left out, as they are too long or repeat a unique key.
    pub refused: u64,
    /// The record keys of which nothing is known: from one, if not from the start, up to another.
    pub lost: Vec<(Option<KeyBytes>, Option<KeyBytes>)>,
    /// Without sums, a record that was saved may itself be damaged.
    pub has_sums: bool,
}

struct Salvager<'a> {
    medium: &'a SharedMedium,
    key_bytes: usize,
    longest_record: usize,
    target: Records,
    /// The ranges of keys that have been dealt with, by their lows. None touches another.
    covered: BTreeMap<KeyBytes, Option<KeyBytes>>,
    report: Salvage,
}

/// A block that the search found.
struct Found {
    offset: u64,
    stamp: u64,
}

pub(super) fn run(medium: &SharedMedium, header: &Header, target: Records) -> Attempt<Salvage> {
    let mut salvager = Salvager {
        medium,
        key_bytes: target.key(0).length(),
        longest_record: header.layout.max,
        target,
        covered: BTreeMap::new(),
        report: Salvage { has_sums: header.version == Version::Two, ..Salvage::default() },
    };
    match header.version {
        Version::One => salvager.walk_from_both_ends()?,
        Version::Two => salvager.search_and_confirm()?,
    }
    salvager.target.commit()?;
    salvager.report.lost = salvager.gaps();
    Ok(salvager.report)
}

impl Salvager<'_> {
    fn walk_from_both_ends(&mut self) -> Attempt<()> {
        let mut taken = BTreeSet::new();
        for is_forward in [true, false] {
            let Ok(mut store) = Store::open(self.medium, Usage::Read) else { break };
            // A damaged tree could lead round in a circle.
            let mut most_blocks = self.medium.lock().length() / 64;
            let mut outcome = Ok(());
            let _ = store.walk(0, is_forward, |block| {
                if block.low.len() == self.key_bytes && taken.insert(block.low.clone()) {
                    outcome = self.take(&block);
                }
                most_blocks = most_blocks.saturating_sub(1);
                outcome.is_ok() && most_blocks > 0
            });
            outcome?;
        }
        Ok(())
    }

    fn search_and_confirm(&mut self) -> Attempt<()> {
        let mut unconfirmed = Vec::new();
        let mut store = Store::open(self.medium, Usage::Read).ok();
        for (low, copies) in self.search()? {
            let Some(tree) = &mut store else {
                unconfirmed.extend(copies);
                continue;
            };
            self.medium.lock().damage = None;
            if let Ok(current) = tree.get_exactly(0, &low) {
                current.map_or(Ok(()), |block| self.take(&block))?;
                continue;
            }
            let damage = self.medium.lock().damage.take();
            match damage.filter(|page| self.holds_blocks(page)) {
                // The tree led to this page, so a copy anywhere else is an old one.
                Some(page) => {
                    for copy in copies.iter().filter(|copy| page.contains(&copy.offset)) {
                        self.take_at(copy.offset)?;
                    }
                }
                None => unconfirmed.extend(copies),
            }
            store = Store::open(self.medium, Usage::Read).ok();
        }
        let confirmed = self.report.records;
        unconfirmed.sort_by_key(|copy| Reverse(copy.stamp));
        for copy in unconfirmed {
            self.take_at(copy.offset)?;
        }
        self.report.doubtful = self.report.records - confirmed;
        Ok(())
    }

    /// The sound blocks of records, by their lows.
    fn search(&self) -> Attempt<BTreeMap<KeyBytes, Vec<Found>>> {
        let mut found = BTreeMap::<_, Vec<_>>::new();
        let length = self.medium.lock().length();
        for start in (0..length).step_by(PAGE_BYTES) {
            let end = length.min(start + (PAGE_BYTES + MARK.len() - 1) as u64);
            // A sector that the disk cannot read is just more damage.
            let Some(page) = self.bytes(start..end) else { continue };
            for place in memchr::memmem::find_iter(&page, MARK) {
                let offset = start + place as u64;
                if let Some(Envelope { stamp, block, .. }) = self.envelope_at(offset) {
                    found.entry(block.low).or_default().push(Found { offset, stamp });
                }
            }
        }
        Ok(found)
    }

    fn bytes(&self, extent: Range<u64>) -> Option<Vec<u8>> {
        let mut bytes = vec![0; (extent.end - extent.start) as usize];
        self.medium.lock().read_unchecked(extent.start, &mut bytes).ok()?;
        Some(bytes)
    }

    fn holds_blocks(&self, page: &Range<u64>) -> bool {
        self.bytes(page.clone()).is_some_and(|bytes| memchr::memmem::find(&bytes, MARK).is_some())
    }

    fn envelope_at(&self, offset: u64) -> Option<Envelope> {
        let head = self.bytes(offset..offset + HEAD_BYTES as u64)?;
        let length = envelope::claimed_length(head.first_chunk()?);
        // A block is at most a page and one more record, with its keys.
        if length > 8 * (PAGE_BYTES + self.longest_record + self.key_bytes) {
            return None;
        }
        let bytes = self.bytes(offset..offset + length as u64)?;
        envelope::open(&bytes, self.key_bytes).filter(|envelope| envelope.index == 0)
    }

    fn take_at(&mut self, offset: u64) -> Attempt<()> {
        self.envelope_at(offset).map_or(Ok(()), |envelope| self.take(&envelope.block))
    }

    /// Saves the block's records, but for those whose keys an earlier block has dealt with.
    fn take(&mut self, block: &Block) -> Attempt<()> {
        for entry in 0..block.len() {
            let key = block.key(entry);
            // With no sums, a block may claim keys that are not its own.
            if self.report.has_sums && self.is_covered(key) {
                continue;
            }
            self.target.trim(DEFAULT_MEMORY)?;
            if block.covers(key)
                && self.target.adopt(key, block.value(entry), self.longest_record)?
            {
                self.report.records += 1;
            } else {
                self.report.refused += 1;
            }
        }
        if block.covers(&block.low) {
            self.cover(block.low.clone(), block.high.clone());
        }
        Ok(())
    }

    fn is_covered(&self, key: &[u8]) -> bool {
        let up_to_key = (Bound::Unbounded, Bound::Included(key));
        let last = self.covered.range::<[u8], _>(up_to_key).next_back();
        last.is_some_and(|(_, high)| high.as_deref().is_none_or(|high| key < high))
    }

    /// Adds a range, and joins it with those that it touches.
    fn cover(&mut self, mut low: KeyBytes, mut high: Option<KeyBytes>) {
        loop {
            let end = high.as_deref().map_or(Bound::Unbounded, Bound::Included);
            let last = self.covered.range::<[u8], _>((Bound::Unbounded, end)).next_back();
            let touching = last.filter(|(_, end)| end.as_ref().is_none_or(|end| *end >= low));
            let Some((other_low, other_high)) = touching else { break };
            let other_low = other_low.clone();
            high = high.zip(other_high.clone()).map(|(one, other)| one.max(other));
            self.covered.remove(&other_low);
            low = low.min(other_low);
        }
        self.covered.insert(low, high);
    }

    fn gaps(&self) -> Vec<(Option<KeyBytes>, Option<KeyBytes>)> {
        let mut gaps = Vec::new();
        let mut from = None;
        for (low, high) in &self.covered {
            if low.iter().any(|&byte| byte != 0) {
                gaps.push((from, Some(low.clone())));
            }
            if high.is_none() {
                return gaps;
            }
            from = high.clone();
        }
        gaps.push((from, None));
        gaps
    }
}
