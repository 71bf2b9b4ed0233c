//! Blocks in a redb database, changed a transaction at a time. Nothing else knows redb's tables.

use std::cell::Cell;
use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use redb::{
    Database, ReadableDatabase, ReadableTable, TableDefinition, TableError, WriteTransaction,
};

use super::super::Mode;
use super::super::disk::{Disk, Sharing};
use super::super::status::{Attempt, Failure, Status};
use super::backend::Backend;
use super::block::Block;
use super::damaged;
use super::layout::{HEADER_BYTES, IndexedLayout};
use crate::Host;
use crate::host::WholeChange;

/// Blocks have their own cache, so this is for little more than redb's branch pages.
const CACHE_BYTES: usize = 1 << 20;

type Bytes = &'static [u8];

pub(super) struct Store {
    transaction: Option<WriteTransaction>,
    /// Only `drop` takes it.
    database: Option<Database>,
}

/// Abandons what was not committed. redb walks its pages here too, so it may panic at a damaged one.
impl Drop for Store {
    fn drop(&mut self) {
        catch_quietly(|| drop(self.transaction.take()));
        catch_quietly(|| drop(self.database.take()));
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Store").finish_non_exhaustive()
    }
}

impl Store {
    /// Opens the file, and gives its own layout. A file of no bytes has no records yet.
    pub(super) fn open(
        host: &Host,
        path: &Path,
        mode: Mode,
        declared: &IndexedLayout,
    ) -> Attempt<(Self, IndexedLayout)> {
        let is_writable = mode != Mode::Input;
        let access = if is_writable { Mode::InputOutput } else { Mode::Input };
        let mut disk = Disk::open(host, path, access, Sharing::Never)?;
        let size = disk.length()?;
        if is_writable && !disk.is_regular() {
            return Err(Failure::because(Status::MODE_DENIED, "it is not an ordinary file"));
        } else if mode == Mode::Output || (is_writable && size == 0) {
            return Ok((Self::create(host, path, declared)?, declared.clone()));
        } else if size == 0 {
            return Ok((Self::on(disk, false)?, declared.clone()));
        }
        let mut header = [0; HEADER_BYTES];
        disk.read(0, &mut header, HEADER_BYTES)?;
        let layout = IndexedLayout::parse(&header)?;
        layout.find_keys(declared)?;
        if size <= HEADER_BYTES as u64 {
            return Err(damaged());
        }
        Ok((Self::on(disk, is_writable)?, layout))
    }

    /// Makes the file beside `path` and then moves it there, so that it is never seen half made.
    fn create(host: &Host, path: &Path, layout: &IndexedLayout) -> Attempt<Self> {
        let _whole = WholeChange::begin();
        let path = path.canonicalize()?;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let draft = path.with_file_name(format!(".{name}.rekindle-new"));
        let mut disk = Disk::open(host, &draft, Mode::InputOutput, Sharing::Never)?;
        disk.will_be_named(&path);
        let made = (|| {
            disk.set_length(0)?;
            std::fs::set_permissions(&draft, path.metadata()?.permissions())?;
            disk.write(0, &layout.header()?)?;
            let store = Self::on(disk, true)?;
            std::fs::rename(&draft, &path)?;
            Ok(store)
        })();
        if made.is_err() {
            let _ = std::fs::remove_file(&draft);
        } else if let Some(folder) = path.parent() {
            // The name must outlast a power cut as the contents do, on systems that can see to it.
            let _ = std::fs::File::open(folder).and_then(|folder| folder.sync_all());
        }
        made
    }

    fn on(disk: Disk, is_writable: bool) -> Attempt<Self> {
        let backend = Backend::new(disk, is_writable)?;
        let database = guarded(|| {
            Ok(Database::builder().set_cache_size(CACHE_BYTES).create_with_backend(backend)?)
        })?;
        Ok(Self { transaction: None, database: Some(database) })
    }

    /// The block with the greatest `low` up to `key`, unless the table is empty.
    pub(super) fn get(&mut self, table: &str, key: &[u8]) -> Attempt<Option<Block>> {
        guarded(|| match &self.transaction {
            Some(transaction) => last_up_to(&transaction.open_table(definition(table))?, key),
            None => match self.database()?.begin_read()?.open_table(definition(table)) {
                Err(TableError::TableDoesNotExist(_)) => Ok(None),
                table => last_up_to(&table?, key),
            },
        })
    }

    /// Stores those of the blocks that have changed.
    pub(super) fn put<'a>(
        &mut self,
        table: &str,
        blocks: impl Iterator<Item = &'a Block>,
    ) -> Attempt<()> {
        let mut changed = blocks.filter(|block| block.is_changed).peekable();
        if changed.peek().is_none() {
            return Ok(());
        }
        guarded(|| {
            let mut table = self.transaction()?.open_table(definition(table))?;
            let mut bytes = Vec::new();
            for block in changed {
                block.encode(&mut bytes);
                table.insert(&*block.low, &*bytes)?;
            }
            Ok(())
        })
    }

    pub(super) fn remove(&mut self, table: &str, low: &[u8]) -> Attempt<()> {
        guarded(|| {
            self.transaction()?.open_table(definition(table))?.remove(low)?;
            Ok(())
        })
    }

    pub(super) fn commit(&mut self) -> Attempt<()> {
        guarded(|| Ok(self.transaction.take().map_or(Ok(()), WriteTransaction::commit)?))
    }

    fn database(&self) -> Result<&Database, redb::Error> {
        self.database.as_ref().ok_or(redb::Error::DatabaseClosed)
    }

    fn transaction(&mut self) -> Result<&WriteTransaction, redb::Error> {
        let transaction = match self.transaction.take() {
            Some(transaction) => transaction,
            None => {
                let mut transaction = self.database()?.begin_write()?;
                transaction.set_quick_repair(true);
                transaction
            }
        };
        Ok(self.transaction.insert(transaction))
    }
}

fn definition(table: &str) -> TableDefinition<'_, Bytes, Bytes> {
    TableDefinition::new(table)
}

fn last_up_to(
    table: &impl ReadableTable<Bytes, Bytes>,
    key: &[u8],
) -> Result<Option<Block>, redb::Error> {
    let Some((low, bytes)) = table.range(..=key)?.next_back().transpose()? else { return Ok(None) };
    let block = Block::decode(low.value(), bytes.value());
    block.map(Some).ok_or_else(|| redb::Error::Corrupted(String::new()))
}

/// redb trusts its pages, and may panic at one that something else has altered.
fn guarded<T>(work: impl FnOnce() -> Result<T, redb::Error>) -> Attempt<T> {
    use std::io::ErrorKind::{InvalidData, UnexpectedEof};
    let outcome = catch_quietly(work).ok_or_else(damaged)?;
    outcome.map_err(|error| match error {
        redb::Error::Io(error) if matches!(error.kind(), InvalidData | UnexpectedEof) => damaged(),
        redb::Error::Io(error) => error.into(),
        redb::Error::Corrupted(_) => damaged(),
        other => Failure::because(Status::PERMANENT_ERROR, other.to_string()),
    })
}

/// Gives `None` if `work` panics, and prints nothing. Other panics reach the hook as before.
fn catch_quietly<T>(work: impl FnOnce() -> T) -> Option<T> {
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    // The hook cannot be changed during a panic.
    if !std::thread::panicking() {
        HOOK.call_once(|| {
            let others = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !IS_QUIET.get() {
                    others(info);
                }
            }));
        });
    }
    let was_quiet = IS_QUIET.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_QUIET.set(was_quiet);
    outcome.ok()
}
