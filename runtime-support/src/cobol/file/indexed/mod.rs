//! Indexed files. From the top down: positions and commits here, `records` with their keys, a
//! `tree` of cached `block`s for each key, the `store` that keeps blocks in redb, and the
//! `medium` that checks redb's pages.

mod backend;
mod block;
mod draft;
mod envelope;
mod header;
mod layout;
mod medium;
mod opening;
mod records;
#[cfg(feature = "internal")]
mod salvage;
mod squeeze;
mod store;
mod tree;
#[cfg(feature = "internal")]
mod upkeep;

use std::path::Path;
use std::time::{Duration, Instant};

pub use layout::{IndexedLayout, Key};
#[cfg(feature = "internal")]
pub use upkeep::IndexedFile;

use super::position::{Direction, Position, Relation};
use super::status::{Attempt, Failure, Reporter, Status};
use super::{Access, Description, Mode, deliver, settings};
use records::Records;
use tree::Spot;

const DEFAULT_MEMORY: usize = 128 << 20;
/// A change commits if the last commit is this old, so that a killed program loses little.
const COMMIT_INTERVAL: Duration = Duration::from_secs(1);
/// The interval stretches so that commits take no more than about this fraction of the time.
const COMMIT_SHARE: u32 = 20;

#[derive(Debug)]
pub(super) struct Indexed {
    records: Records,
    /// The file's index for each of the program's keys.
    indexes: Vec<usize>,
    fixed_length: Option<usize>,
    min: usize,
    memory: usize,
    position: Position,
    /// The index of the key of reference, and the entry in it that `position` refers to.
    reference: usize,
    current: Vec<u8>,
    wanted: Vec<u8>,
    padded: Vec<u8>,
    next_commit: Instant,
    is_changed: bool,
    has_changed_since_tick: bool,
    /// What stopped a change halfway. From then on the file stays as it was last committed.
    breakdown: Option<Failure>,
}

impl Indexed {
    #[track_caller]
    pub(super) fn open(
        description: &Description,
        reporter: &Reporter,
        path: &Path,
        mode: Mode,
    ) -> Attempt<Self> {
        let Description { min, max, .. } = *description;
        let declared = IndexedLayout { min, max, keys: description.keys.clone() };
        declared.check()?;
        let memory = settings::memory(&reporter.host, "REKINDLE_INDEX_MEMORY", DEFAULT_MEMORY)?;
        let (store, layout) = opening::open(reporter, path, mode, &declared)?;
        let indexes = layout.find_keys(&declared, mode)?;
        let mut records = Records::new(store, layout.keys);
        for (key, &index) in declared.keys.iter().zip(&indexes) {
            if !key.allows_duplicates {
                records.keep_unique(index);
            }
        }
        Ok(Self {
            indexes,
            records,
            fixed_length: min.is_none().then_some(max),
            min: min.unwrap_or(max),
            memory,
            position: Position::Opened,
            reference: 0,
            current: Vec::new(),
            wanted: Vec::new(),
            padded: Vec::new(),
            next_commit: Instant::now() + COMMIT_INTERVAL,
            is_changed: false,
            has_changed_since_tick: false,
            breakdown: None,
        })
    }

    /// Gives the status and the length of the record.
    pub(super) fn read(
        &mut self,
        direction: Direction,
        area: &mut [u8],
    ) -> Attempt<(Status, usize)> {
        self.prepare()?;
        let relation = self.position.step(direction)?;
        let spot = self.records.find(self.reference, relation, &self.current)?;
        self.deliver(spot.ok_or(Status::AT_END)?, direction, area)
    }

    pub(super) fn read_key(&mut self, key: usize, area: &mut [u8]) -> Attempt<(Status, usize)> {
        let spot = self.seek(Relation::Equal, key, usize::MAX, area)?;
        self.deliver(spot, Direction::Next, area)
    }

    pub(super) fn start(
        &mut self,
        relation: Relation,
        key: usize,
        length: usize,
        record: &[u8],
    ) -> Attempt {
        let spot = self.seek(relation, key, length, record)?;
        self.records.entry(self.reference, spot).clone_into(&mut self.current);
        self.position = Position::Found;
        Ok(Status::SUCCESS)
    }

    pub(super) fn write(&mut self, record: &[u8], access: Access) -> Attempt {
        self.prepare()?;
        if access == Access::Sequential {
            self.records.key(0).extract(record, &mut self.wanted);
            if self.records.find(0, Relation::GreaterOrEqual, &self.wanted)?.is_some() {
                return Err(Status::OUT_OF_SEQUENCE.into());
            }
        }
        self.change(record, Records::insert)
    }

    pub(super) fn rewrite(&mut self, record: &[u8], access: Access) -> Attempt {
        self.prepare()?;
        if access == Access::Sequential {
            self.records.key(0).extract(record, &mut self.wanted);
            if self.wanted != self.records.primary() {
                return Err(Status::OUT_OF_SEQUENCE.into());
            }
        }
        self.change(record, Records::replace)
    }

    /// Deletes the record with the key that `record` holds, or else the one just read.
    pub(super) fn delete(&mut self, record: Option<&[u8]>) -> Attempt {
        self.prepare()?;
        let outcome = self.records.remove(record);
        self.settle(outcome)
    }

    pub(super) fn commit(&mut self) -> Attempt<()> {
        self.breakdown.clone().map_or(Ok(()), Err)?;
        if !std::mem::take(&mut self.is_changed) {
            return Ok(());
        }
        let began = Instant::now();
        self.records.commit().map_err(|failure| self.break_down(&failure))?;
        self.next_commit = Instant::now() + COMMIT_INTERVAL.max(began.elapsed() * COMMIT_SHARE);
        Ok(())
    }

    /// Commits once the changes have paused. While they go on, they commit by the clock themselves.
    pub(super) fn tick(&mut self) {
        if !std::mem::take(&mut self.has_changed_since_tick) {
            // The next statement reports the breakdown.
            let _ = self.commit();
        }
    }

    #[inline]
    fn prepare(&mut self) -> Attempt<()> {
        if let Some(failure) = &self.breakdown {
            return Err(failure.clone());
        }
        self.records.trim(self.memory).map_err(|failure| self.break_down(&failure))
    }

    /// Makes a key the key of reference, and finds an entry by its first `length` bytes.
    fn seek(
        &mut self,
        relation: Relation,
        key: usize,
        length: usize,
        record: &[u8],
    ) -> Attempt<Spot> {
        self.prepare()?;
        self.position = Position::Lost;
        self.reference = *self.indexes.get(key).ok_or(Status::UNSUITED)?;
        self.records.key(self.reference).extract(record, &mut self.wanted);
        self.wanted.truncate(length);
        Ok(self.records.find(self.reference, relation, &self.wanted)?.ok_or(Status::NOT_FOUND)?)
    }

    fn deliver(
        &mut self,
        spot: Spot,
        direction: Direction,
        area: &mut [u8],
    ) -> Attempt<(Status, usize)> {
        self.records.fetch(self.reference, spot)?;
        self.records.entry(self.reference, spot).clone_into(&mut self.current);
        self.position = Position::Read;
        deliver(self.records.record(), area);
        let length = self.records.record().len();
        let status = if self.records.has_twin(self.reference, spot, direction == Direction::Next)? {
            Status::DUPLICATE_ALLOWED
        } else if length < self.min {
            Status::WRONG_LENGTH_READ
        } else {
            Status::SUCCESS
        };
        Ok((status, length))
    }

    #[inline]
    fn change(
        &mut self,
        record: &[u8],
        edit: impl FnOnce(&mut Records, &[u8]) -> Attempt,
    ) -> Attempt {
        let mut record = record;
        if let Some(length) = self.fixed_length.filter(|&length| length > record.len()) {
            record.clone_into(&mut self.padded);
            self.padded.resize(length, b' ');
            record = &self.padded;
        }
        let outcome = edit(&mut self.records, record);
        self.settle(outcome)
    }

    #[inline]
    fn settle(&mut self, outcome: Attempt) -> Attempt {
        self.is_changed |= outcome.is_ok();
        self.has_changed_since_tick |= outcome.is_ok();
        match outcome {
            Err(failure) if !failure.status.is_invalid_key() => Err(self.break_down(&failure)),
            Ok(status) if Instant::now() >= self.next_commit => self.commit().map(|()| status),
            other => other,
        }
    }

    #[cold]
    fn break_down(&mut self, failure: &Failure) -> Failure {
        let cause = format!("{}; the file stays as it was at its last commit", failure.cause());
        self.breakdown.insert(Failure::because(failure.status, cause)).clone()
    }
}

fn damaged() -> Failure {
    Failure::damage(
        "it is damaged or cut short; `rekindle data check --salvage` saves what is left",
    )
}
