//! Blocks in a redb database, changed a transaction at a time. Nothing else knows redb's tables.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::time::SystemTime;

use redb::{
    Builder, CompactionMode, Database, ReadOnlyDatabase, ReadOnlyTable, ReadableDatabase,
    ReadableTable, TableDefinition, TableError, WriteTransaction,
};

use super::super::status::{Attempt, Failure, Status};
use super::backend::{ReadOnly, Writable};
use super::block::Block;
use super::header::{self, Version};
use super::layout::IndexedLayout;
use super::medium::SharedMedium;
use super::{damaged, envelope};

/// Blocks have their own cache, so this is for little more than redb's branch pages.
const CACHE_BYTES: usize = 1 << 20;

type Bytes = &'static [u8];

pub(super) struct Store {
    version: Version,
    transaction: Option<WriteTransaction>,
    /// At most one of these is open. With neither, the file is a device that reads as empty.
    database: Option<Database>,
    reader: Option<ReadOnlyDatabase>,
    stamp: u64,
    /// After one failure, redb refuses all work without repeating the cause.
    first_failure: Option<Failure>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Usage {
    Read,
    /// To read, after redb has checked all its pages.
    CheckAndRead,
    Write,
}

/// Abandons what was not committed.
impl Drop for Store {
    fn drop(&mut self) {
        let _ = panic::catch_unwind(AssertUnwindSafe(|| drop(self.transaction.take())));
        let _ = panic::catch_unwind(AssertUnwindSafe(|| drop(self.database.take())));
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Store").finish_non_exhaustive()
    }
}

impl Store {
    pub(super) fn empty() -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self {
            version: Version::One,
            transaction: None,
            database: None,
            reader: None,
            stamp: now.as_nanos() as u64,
            first_failure: None,
        }
    }

    pub(super) fn open(medium: &SharedMedium, usage: Usage) -> Attempt<Self> {
        // redb would take this for a new database.
        if medium.lock().length() == 0 {
            return Err(damaged());
        }
        Self::on(medium, usage)
    }

    /// Replaces all that `medium` holds with a file of no records.
    pub(super) fn create(medium: &SharedMedium, layout: &IndexedLayout) -> Attempt<Self> {
        medium.lock().begin_again(&header::bytes_for(layout)?)?;
        let mut store = Self::on(medium, Usage::Write)?;
        for (index, key) in layout.keys.iter().enumerate() {
            let mut first = Block::whole(key.entry_bytes());
            first.is_changed = true;
            store.put(index, [&first].into_iter())?;
        }
        store.commit()?;
        Ok(store)
    }

    fn on(medium: &SharedMedium, usage: Usage) -> Attempt<Self> {
        let mut store = Self::empty();
        store.version = medium.lock().version;
        let mut builder = Builder::new();
        builder
            .set_cache_size(CACHE_BYTES)
            .set_check_integrity_on_open(usage == Usage::CheckAndRead);
        if usage == Usage::Read {
            // This reads the least, but refuses a file that a crash has left.
            let open = || builder.open_read_only_with_backend(ReadOnly::new(medium.clone()));
            store.reader = panic::catch_unwind(AssertUnwindSafe(open)).ok().and_then(Result::ok);
            if store.reader.is_some() {
                return Ok(store);
            }
        }
        store.database = Some(store.guarded(|_| {
            Ok(match usage {
                Usage::Write => builder.create_with_backend(Writable(medium.clone()))?,
                _ => builder.create_with_backend(ReadOnly::new(medium.clone()))?,
            })
        })?);
        Ok(store)
    }

    /// The block that `key` belongs in.
    pub(super) fn get(&mut self, index: usize, key: &[u8]) -> Attempt<Block> {
        let found = self.guarded(|store| match &store.transaction {
            Some(transaction) => {
                store.last_up_to(&transaction.open_table(definition(&name(index)))?, index, key)
            }
            None => match store.committed_table(index)? {
                Some(table) => store.last_up_to(&table, index, key),
                None => Ok(None),
            },
        })?;
        match found {
            Some(block) if block.low.len() == key.len() && block.covers(key) => Ok(block),
            // Only version 1 has no block for an index with no entries.
            None if self.version == Version::One => Ok(Block::whole(key.len())),
            _ => Err(damaged()),
        }
    }

    /// The committed block that begins at `low`, found without looking at any other.
    pub(super) fn get_exactly(&mut self, index: usize, low: &[u8]) -> Attempt<Option<Block>> {
        self.guarded(|store| {
            let Some(table) = store.committed_table(index)? else { return Ok(None) };
            table.get(low)?.map(|bytes| store.decode(index, low, bytes.value())).transpose()
        })
    }

    /// Shows `visit` the committed blocks that can be decoded, from one end, until it says no.
    pub(super) fn walk(
        &mut self,
        index: usize,
        is_forward: bool,
        mut visit: impl FnMut(Block) -> bool,
    ) -> Attempt<()> {
        self.guarded(|store| {
            let Some(table) = store.committed_table(index)? else { return Ok(()) };
            let mut entries = table.range(..)?;
            while let Some(entry) = if is_forward { entries.next() } else { entries.next_back() } {
                let (low, bytes) = entry?;
                let Some(block) = Block::decode(low.value(), bytes.value()) else { continue };
                if !visit(block) {
                    break;
                }
            }
            Ok(())
        })
    }

    /// Stores those of the blocks that have changed.
    pub(super) fn put<'a>(
        &mut self,
        index: usize,
        blocks: impl Iterator<Item = &'a Block>,
    ) -> Attempt<()> {
        let mut changed = blocks.filter(|block| block.is_changed).peekable();
        if changed.peek().is_none() {
            return Ok(());
        }
        self.stamp += 1;
        let stamp = (self.version == Version::Two).then_some(self.stamp);
        self.guarded(|store| {
            let mut table = store.transaction()?.open_table(definition(&name(index)))?;
            let mut bytes = Vec::new();
            for block in changed {
                bytes.clear();
                match stamp {
                    Some(stamp) => envelope::seal(block, index, stamp, &mut bytes),
                    None => block.encode(&mut bytes),
                }
                table.insert(&*block.low, &*bytes)?;
            }
            Ok(())
        })
    }

    pub(super) fn remove(&mut self, index: usize, low: &[u8]) -> Attempt<()> {
        self.guarded(|store| {
            store.transaction()?.open_table(definition(&name(index)))?.remove(low)?;
            Ok(())
        })
    }

    pub(super) fn commit(&mut self) -> Attempt<()> {
        self.guarded(|store| {
            Ok(store.transaction.take().map_or(Ok(()), WriteTransaction::commit)?)
        })
    }

    /// Moves the pages together and closes the file. It is not safe against a crash.
    pub(super) fn close_compactly(mut self) -> Attempt<()> {
        self.guarded(|store| {
            let mut database = store.database.take().ok_or(redb::Error::DatabaseClosed)?;
            database.compact(CompactionMode::Balanced)?;
            Ok(database.close()?)
        })
    }

    fn committed_table(
        &self,
        index: usize,
    ) -> Result<Option<ReadOnlyTable<Bytes, Bytes>>, redb::Error> {
        let transaction = match (&self.database, &self.reader) {
            (Some(database), _) => database.begin_read()?,
            (None, Some(reader)) => reader.begin_read()?,
            (None, None) => return Ok(None),
        };
        match transaction.open_table(definition(&name(index))) {
            Err(TableError::TableDoesNotExist(_)) => Ok(None),
            table => Ok(Some(table?)),
        }
    }

    fn transaction(&mut self) -> Result<&WriteTransaction, redb::Error> {
        let transaction = match self.transaction.take() {
            Some(transaction) => transaction,
            None => {
                let database = self.database.as_ref().ok_or(redb::Error::DatabaseClosed)?;
                let mut transaction = database.begin_write()?;
                // This also commits in two phases, so recovery never reads a half-written page.
                transaction.set_quick_repair(true);
                transaction
            }
        };
        Ok(self.transaction.insert(transaction))
    }

    fn last_up_to(
        &self,
        table: &impl ReadableTable<Bytes, Bytes>,
        index: usize,
        key: &[u8],
    ) -> Result<Option<Block>, redb::Error> {
        let last = table.range(..=key)?.next_back().transpose()?;
        last.map(|(low, bytes)| self.decode(index, low.value(), bytes.value())).transpose()
    }

    fn decode(&self, index: usize, low: &[u8], bytes: &[u8]) -> Result<Block, redb::Error> {
        let block = match self.version {
            // Earlier releases could commit damage that they had not noticed.
            Version::One => Block::decode(low, bytes).filter(Block::is_in_order),
            Version::Two => envelope::open(bytes, low.len())
                .filter(|envelope| envelope.index == index && *envelope.block.low == *low)
                .map(|envelope| envelope.block),
        };
        block.ok_or_else(|| redb::Error::Corrupted(String::new()))
    }

    /// redb may panic at a damaged page. Only the salvage of version 1 should ever show it one.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, redb::Error>) -> Attempt<T> {
        use std::io::ErrorKind::{InvalidData, UnexpectedEof};
        let failure = match panic::catch_unwind(AssertUnwindSafe(|| work(self))) {
            Ok(Ok(value)) => return Ok(value),
            Ok(Err(redb::Error::Io(error))) => match error.kind() {
                InvalidData | UnexpectedEof => damaged(),
                _ => error.into(),
            },
            Ok(Err(redb::Error::Corrupted(_) | redb::Error::UpgradeRequired(_))) | Err(_) => {
                damaged()
            }
            Ok(Err(other)) => Failure::because(Status::PERMANENT_ERROR, other.to_string()),
        };
        Err(self.first_failure.get_or_insert(failure).clone())
    }
}

fn name(index: usize) -> String {
    format!("key {index}")
}

fn definition(name: &str) -> TableDefinition<'_, Bytes, Bytes> {
    TableDefinition::new(name)
}
