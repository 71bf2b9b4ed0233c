//! The part of an indexed file after its header, as pages that are checked when they are read.
//!
//! redb trusts what it reads, and a changed bit could make it panic, go back to an older commit or
//! write over live data. So in version 2 it is never given a page that does not match its sum.
//!
//! A page of sums comes before each 512 pages. redb writes only pages that no commit uses, so a
//! crash can leave wrong sums only for those. The exception is its first page, which it changes
//! in place: that holds its own sum, in the same sector as the rest of its contents.

use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use xxhash_rust::xxh3::xxh3_64;

use super::super::disk::Disk;
use super::header::Version;

pub(super) const PAGE_BYTES: usize = 4096;
const PAGE: u64 = PAGE_BYTES as u64;
const SUM_BYTES: usize = size_of::<u64>();
const GROUP_PAGES: u64 = (PAGE_BYTES / SUM_BYTES) as u64;
const FIRST_PAGE_SUM: Range<usize> = 504..512;
/// Enough for a file of 4 GB.
const MOST_CACHED_GROUPS: usize = 2048;

#[derive(Clone, Debug)]
pub(super) struct SharedMedium(Arc<Mutex<Medium>>);

#[derive(Debug)]
pub(super) struct Medium {
    pub disk: Disk,
    pub version: Version,
    /// As redb sees it.
    length: u64,
    sums: HashMap<u64, Sums>,
    /// The last read that did not match its sums.
    pub damage: Option<Range<u64>>,
}

#[derive(Debug)]
struct Sums {
    bytes: Vec<u8>,
    is_changed: bool,
}

impl SharedMedium {
    pub(super) fn new(disk: Disk, version: Version) -> io::Result<Self> {
        let stored = disk.length()?.saturating_sub(version.header_bytes());
        let length = match version {
            Version::One => stored,
            Version::Two => stored.saturating_sub(stored.div_ceil((GROUP_PAGES + 1) * PAGE) * PAGE),
        };
        let medium = Medium { disk, version, length, sums: HashMap::new(), damage: None };
        Ok(Self(Arc::new(Mutex::new(medium))))
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Medium> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Medium {
    pub(super) fn length(&self) -> u64 {
        self.length
    }

    pub(super) fn set_length(&mut self, length: u64) -> io::Result<()> {
        self.disk.set_length(self.place_of(length.saturating_sub(1)) + 1)?;
        self.sums.retain(|group, _| group * GROUP_PAGES * PAGE < length);
        self.length = length;
        Ok(())
    }

    /// Empties the file, and begins it again in version 2 with this header.
    pub(super) fn begin_again(&mut self, header: &[u8]) -> io::Result<()> {
        self.version = Version::Two;
        self.length = 0;
        self.sums.clear();
        self.disk.set_length(0)?;
        self.disk.write(0, header)
    }

    pub(super) fn read(&mut self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        if self.version == Version::One {
            return self.read_unchecked(offset, out);
        }
        let skipped = (offset % PAGE) as usize;
        if skipped > 0 || !out.len().is_multiple_of(PAGE_BYTES) {
            let mut pages = vec![0; (skipped + out.len()).next_multiple_of(PAGE_BYTES)];
            self.read(offset - skipped as u64, &mut pages)?;
            out.copy_from_slice(&pages[skipped..][..out.len()]);
            return Ok(());
        }
        self.read_unchecked(offset, out)?;
        let extent = offset..offset + out.len() as u64;
        for (number, page) in (offset / PAGE..).zip(out.chunks_mut(PAGE_BYTES)) {
            let mut stored = [0; SUM_BYTES];
            if number == 0 {
                stored.swap_with_slice(&mut page[FIRST_PAGE_SUM]);
            } else {
                stored.copy_from_slice(&self.sums_of(number)?.bytes[sum_range(number)]);
            }
            if stored != sum(number, page) {
                self.damage = Some(extent);
                return Err(ErrorKind::InvalidData.into());
            }
        }
        Ok(())
    }

    pub(super) fn read_unchecked(&mut self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        if offset.saturating_add(out.len() as u64) > self.length {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        for (place, part) in self.stretches(offset, out.len()) {
            if self.disk.read(place, &mut out[part.clone()], part.len())? < part.len() {
                return Err(ErrorKind::UnexpectedEof.into());
            }
        }
        Ok(())
    }

    pub(super) fn write(&mut self, offset: u64, data: &[u8]) -> io::Result<()> {
        if self.version == Version::Two {
            if offset + data.len() as u64 <= FIRST_PAGE_SUM.start as u64 {
                return self.write_in_first_page(offset as usize, data);
            }
            if offset == 0 || !offset.is_multiple_of(PAGE) || !data.len().is_multiple_of(PAGE_BYTES)
            {
                return Err(io::Error::other("this version of redb writes part of a page"));
            }
            for (number, page) in (offset / PAGE..).zip(data.chunks(PAGE_BYTES)) {
                let sums = self.sums_of(number)?;
                sums.bytes[sum_range(number)].copy_from_slice(&sum(number, page));
                sums.is_changed = true;
            }
        }
        for (place, part) in self.stretches(offset, data.len()) {
            self.disk.write(place, &data[part])?;
        }
        Ok(())
    }

    fn write_in_first_page(&mut self, offset: usize, data: &[u8]) -> io::Result<()> {
        // This write may be the one that commits the other pages.
        self.write_sums()?;
        let mut page = vec![0; PAGE_BYTES];
        self.read_unchecked(0, &mut page)?;
        page[offset..][..data.len()].copy_from_slice(data);
        page[FIRST_PAGE_SUM].fill(0);
        let sum = sum(0, &page);
        page[FIRST_PAGE_SUM].copy_from_slice(&sum);
        self.disk.write(self.place_of(0), &page[..FIRST_PAGE_SUM.end])
    }

    pub(super) fn sync(&mut self) -> io::Result<()> {
        self.write_sums()?;
        self.disk.sync()
    }

    fn write_sums(&mut self) -> io::Result<()> {
        for (&group, sums) in &mut self.sums {
            if sums.is_changed {
                self.disk.write(place_of_sums(group), &sums.bytes)?;
                sums.is_changed = false;
            }
        }
        Ok(())
    }

    fn sums_of(&mut self, page: u64) -> io::Result<&mut Sums> {
        let group = page / GROUP_PAGES;
        let mut bytes = Vec::new();
        if !self.sums.contains_key(&group) {
            if self.sums.len() >= MOST_CACHED_GROUPS {
                self.write_sums()?;
                self.sums.clear();
            }
            bytes.resize(PAGE_BYTES, 0);
            self.disk.read(place_of_sums(group), &mut bytes, PAGE_BYTES)?;
        }
        Ok(self.sums.entry(group).or_insert(Sums { bytes, is_changed: false }))
    }

    /// Where a byte is in the file.
    fn place_of(&self, offset: u64) -> u64 {
        let sum_pages = match self.version {
            Version::One => 0,
            Version::Two => offset / (GROUP_PAGES * PAGE) + 1,
        };
        self.version.header_bytes() + sum_pages * PAGE + offset
    }

    /// The parts of `length` bytes at `offset` that no page of sums divides, with their places.
    fn stretches(&self, offset: u64, length: usize) -> Vec<(u64, Range<usize>)> {
        let mut stretches = Vec::new();
        let mut done = 0;
        while done < length {
            let at = offset + done as u64;
            let room = (GROUP_PAGES * PAGE - at % (GROUP_PAGES * PAGE)) as usize;
            let end = length.min(done + room);
            stretches.push((self.place_of(at), done..end));
            done = end;
        }
        stretches
    }
}

/// The page's number is part of its sum, so that a page in the wrong place is noticed.
fn sum(number: u64, page: &[u8]) -> [u8; SUM_BYTES] {
    xxh3_64(page).wrapping_add(number).to_le_bytes()
}

fn sum_range(page: u64) -> Range<usize> {
    let start = (page % GROUP_PAGES) as usize * SUM_BYTES;
    start..start + SUM_BYTES
}

fn place_of_sums(group: u64) -> u64 {
    Version::Two.header_bytes() + group * (GROUP_PAGES + 1) * PAGE
}
