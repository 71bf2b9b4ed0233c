//! An indexed file as storage for redb.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use redb::{BackendError, StorageBackend};

use super::medium::{PAGE_BYTES, SharedMedium};

const PAGE: u64 = PAGE_BYTES as u64;

#[derive(Debug)]
pub(super) struct Writable(pub SharedMedium);

impl StorageBackend for Writable {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(self.0.lock().length())
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        Ok(self.0.lock().read(offset, out)?)
    }

    fn set_len(&self, length: u64) -> Result<(), BackendError> {
        Ok(self.0.lock().set_length(length)?)
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        Ok(self.0.lock().sync()?)
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        Ok(self.0.lock().write(offset, data)?)
    }
}

/// What redb writes stays in memory. So a file that a crash left can be recovered and read without
/// changing it, even where it is read-only.
#[derive(Debug)]
pub(super) struct ReadOnly(Mutex<Overlay>);

#[derive(Debug)]
struct Overlay {
    medium: SharedMedium,
    length: u64,
    written: BTreeMap<u64, Vec<u8>>,
}

impl ReadOnly {
    pub(super) fn new(medium: SharedMedium) -> Self {
        let length = medium.lock().length();
        Self(Mutex::new(Overlay { medium, length, written: BTreeMap::new() }))
    }

    fn overlay(&self) -> MutexGuard<'_, Overlay> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Overlay {
    fn page(&self, number: u64) -> io::Result<Vec<u8>> {
        if let Some(page) = self.written.get(&number) {
            return Ok(page.clone());
        }
        let mut page = vec![0; PAGE_BYTES];
        self.medium.lock().read(number * PAGE, &mut page)?;
        Ok(page)
    }

    /// All the pages that hold some of these bytes.
    fn pages(&self, offset: u64, length: usize) -> io::Result<Vec<u8>> {
        let mut pages = Vec::new();
        for number in offset / PAGE..(offset + length as u64).div_ceil(PAGE) {
            pages.extend(self.page(number)?);
        }
        Ok(pages)
    }
}

impl StorageBackend for ReadOnly {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(self.overlay().length)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        let overlay = self.overlay();
        let numbers = offset / PAGE..offset.saturating_add(out.len() as u64).div_ceil(PAGE);
        if overlay.written.range(numbers).next().is_none() {
            return Ok(overlay.medium.lock().read(offset, out)?);
        }
        let pages = overlay.pages(offset, out.len())?;
        out.copy_from_slice(&pages[(offset % PAGE) as usize..][..out.len()]);
        Ok(())
    }

    fn set_len(&self, length: u64) -> Result<(), BackendError> {
        self.overlay().length = length;
        Ok(())
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        Ok(())
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        let mut overlay = self.overlay();
        let skipped = (offset % PAGE) as usize;
        let is_whole = skipped == 0 && data.len().is_multiple_of(PAGE_BYTES);
        let mut pages =
            if is_whole { vec![0; data.len()] } else { overlay.pages(offset, data.len())? };
        pages[skipped..][..data.len()].copy_from_slice(data);
        for (number, page) in (offset / PAGE..).zip(pages.chunks(PAGE_BYTES)) {
            overlay.written.insert(number, page.to_vec());
        }
        Ok(())
    }
}
