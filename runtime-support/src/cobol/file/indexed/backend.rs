//! The part of an indexed file after its header page, as storage for redb.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use redb::{BackendError, StorageBackend};

use super::super::disk::Disk;
use super::layout::HEADER_BYTES;

const START: u64 = HEADER_BYTES as u64;

#[derive(Debug)]
pub(super) struct Backend(Mutex<Storage>);

#[derive(Debug)]
struct Storage {
    disk: Disk,
    length: u64,
    /// For OPEN INPUT, what redb writes stays here. So a file that a crash left can be recovered
    /// and read without changing it, even where it is read-only.
    patches: Option<Vec<(u64, Vec<u8>)>>,
}

impl Backend {
    pub(super) fn new(disk: Disk, is_writable: bool) -> io::Result<Self> {
        let length = disk.length()?.saturating_sub(START);
        Ok(Self(Mutex::new(Storage { disk, length, patches: (!is_writable).then(Vec::new) })))
    }

    fn storage(&self) -> MutexGuard<'_, Storage> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl StorageBackend for Backend {
    fn len(&self) -> Result<u64, BackendError> {
        Ok(self.storage().length)
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        let storage = &mut *self.storage();
        let end = offset.saturating_add(out.len() as u64);
        if end > storage.length {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        let count = storage.disk.read(START + offset, out, out.len())?;
        out[count..].fill(0);
        for (at, patch) in storage.patches.iter().flatten() {
            let (from, to) = (offset.max(*at), end.min(at + patch.len() as u64));
            if from < to {
                let shared = &patch[(from - at) as usize..(to - at) as usize];
                out[(from - offset) as usize..][..shared.len()].copy_from_slice(shared);
            }
        }
        Ok(())
    }

    fn set_len(&self, length: u64) -> Result<(), BackendError> {
        let mut storage = self.storage();
        if storage.patches.is_none() {
            storage.disk.set_length(START + length)?;
        }
        storage.length = length;
        Ok(())
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        let storage = self.storage();
        Ok(if storage.patches.is_none() { storage.disk.sync() } else { Ok(()) }?)
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        let storage = &mut *self.storage();
        match &mut storage.patches {
            Some(patches) => patches.push((offset, data.to_vec())),
            None => storage.disk.write(START + offset, data)?,
        }
        Ok(())
    }
}
