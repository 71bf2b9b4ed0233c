//! The records of an indexed file, and the alternate indexes that are kept in step with them.
//!
//! Index 0 maps a record key to a serial number for each key that allows duplicates, then the
//! squeezed record with its key blanked. Each other index maps a key's value, followed by that
//! serial number if it allows duplicates, to the record key.

mod repair;

use super::super::status::{Attempt, Status};
use super::super::{Relation, deliver};
use super::layout::Key;
use super::store::Store;
use super::tree::{Spot, Tree};
use super::{damaged, squeeze};

#[derive(Debug)]
pub(super) struct Records {
    store: Store,
    keys: Vec<Key>,
    /// Whether a change may not repeat each key. A program can ask that where the file does not.
    is_unique: Vec<bool>,
    trees: Vec<Tree>,
    /// Each key's serial number for the record in hand.
    serials: Vec<u64>,
    /// No serial number is used twice in one opening, so a READ NEXT never misses a new record.
    next_serial: u64,
    /// The record in hand: the one that was last fetched.
    record: Vec<u8>,
    primary: Vec<u8>,
    entry: Vec<u8>,
    scratch: Vec<u8>,
}

impl Records {
    pub(super) fn new(store: Store, keys: Vec<Key>) -> Self {
        let tree = |(number, key): (usize, &Key)| Tree::new(number, key.entry_bytes());
        Self {
            store,
            trees: keys.iter().enumerate().map(tree).collect(),
            serials: vec![0; keys.len()],
            is_unique: keys.iter().map(|key| !key.allows_duplicates).collect(),
            keys,
            next_serial: 0,
            record: Vec::new(),
            primary: Vec::new(),
            entry: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub(super) fn keep_unique(&mut self, index: usize) {
        self.is_unique[index] = true;
    }

    #[inline]
    pub(super) fn key(&self, index: usize) -> &Key {
        &self.keys[index]
    }

    #[inline]
    pub(super) fn entry(&self, index: usize, spot: Spot) -> &[u8] {
        self.trees[index].key(spot)
    }

    /// The record key of the record that was last fetched or changed.
    pub(super) fn primary(&self) -> &[u8] {
        &self.primary
    }

    #[inline]
    pub(super) fn record(&self) -> &[u8] {
        &self.record
    }

    /// The entry whose first bytes have this relation to `start`.
    pub(super) fn find(
        &mut self,
        index: usize,
        relation: Relation,
        start: &[u8],
    ) -> Attempt<Option<Spot>> {
        let tree = &mut self.trees[index];
        if start.len() == tree.key_bytes() {
            return tree.find(&mut self.store, relation, start);
        }
        let is_past_equals = matches!(relation, Relation::Greater | Relation::LessOrEqual);
        start.clone_into(&mut self.scratch);
        self.scratch.resize(tree.key_bytes(), if is_past_equals { 0xFF } else { 0 });
        if relation != Relation::Equal {
            return tree.find(&mut self.store, relation, &self.scratch);
        }
        let spot = tree.find(&mut self.store, Relation::GreaterOrEqual, &self.scratch)?;
        Ok(spot.filter(|&spot| tree.key(spot).starts_with(start)))
    }

    /// Makes the record behind an entry the one in hand.
    pub(super) fn fetch(&mut self, index: usize, spot: Spot) -> Attempt<()> {
        let spot = match index {
            0 => spot,
            _ => {
                self.trees[index].value(spot).clone_into(&mut self.primary);
                if self.primary.len() != self.trees[0].key_bytes() {
                    return Err(damaged());
                }
                self.trees[0].search(&mut self.store, &self.primary)?.map_err(|_| damaged())?
            }
        };
        let primary = self.trees[0].key(spot);
        primary.clone_into(&mut self.primary);
        unpack(&self.keys, primary, self.trees[0].value(spot), &mut self.serials, &mut self.record)
    }

    /// Whether the entry beside this one has the same value of the key.
    pub(super) fn has_twin(&mut self, index: usize, spot: Spot, is_forward: bool) -> Attempt<bool> {
        if !self.keys[index].allows_duplicates {
            return Ok(false);
        }
        let (tree, length) = (&mut self.trees[index], self.keys[index].length());
        let beside = match is_forward {
            true => tree.after(&mut self.store, spot)?,
            false => tree.before(&mut self.store, spot)?,
        };
        Ok(beside.is_some_and(|other| tree.key(other)[..length] == tree.key(spot)[..length]))
    }

    pub(super) fn insert(&mut self, record: &[u8]) -> Attempt {
        self.keys[0].extract(record, &mut self.primary);
        let Err(spot) = self.trees[0].search(&mut self.store, &self.primary)? else {
            return Err(Status::DUPLICATE.into());
        };
        let status = self.index_alternates(record, false)?;
        self.encode(record);
        self.trees[0].insert(spot, &self.primary, &self.entry);
        Ok(status)
    }

    pub(super) fn replace(&mut self, record: &[u8]) -> Attempt {
        self.keys[0].extract(record, &mut self.primary);
        let spot = self.find_old()?;
        let status = self.index_alternates(record, true)?;
        self.encode(record);
        self.trees[0].replace(spot, &self.entry);
        Ok(status)
    }

    /// Removes the record with the same record key as `record`, or else the last one fetched.
    pub(super) fn remove(&mut self, record: Option<&[u8]>) -> Attempt {
        if let Some(record) = record {
            self.keys[0].extract(record, &mut self.primary);
        }
        let spot = self.find_old()?;
        for index in 1..self.keys.len() {
            self.remove_entry(index)?;
        }
        self.trees[0].remove(&mut self.store, spot)?;
        Ok(Status::SUCCESS)
    }

    /// Finds the record with the key `primary`, and fetches it if its other keys will be needed.
    fn find_old(&mut self) -> Attempt<Spot> {
        let found = self.trees[0].search(&mut self.store, &self.primary)?;
        let spot = found.map_err(|_| Status::NOT_FOUND)?;
        if self.keys.len() > 1 {
            self.fetch(0, spot)?;
        }
        Ok(spot)
    }

    /// Enters `record` in the alternate indexes, in place of the record in hand if `has_old`.
    /// Nothing changes if it would repeat a unique key.
    fn index_alternates(&mut self, record: &[u8], has_old: bool) -> Attempt {
        for index in 1..self.keys.len() {
            if self.is_unique[index] && self.is_new_value(index, record, has_old) {
                let value = std::mem::take(&mut self.entry);
                let twin = self.find(index, Relation::Equal, &value);
                self.entry = value;
                if twin?.is_some() {
                    return Err(Status::DUPLICATE.into());
                }
            }
        }
        let mut status = Status::SUCCESS;
        for index in 1..self.keys.len() {
            if self.is_new_value(index, record, has_old) {
                if has_old {
                    self.remove_entry(index)?;
                }
                if self.add_entry(index)? {
                    status = Status::DUPLICATE_ALLOWED;
                }
            }
        }
        Ok(status)
    }

    /// Leaves the record's value of a key in `entry`, and says whether the old record's differs.
    fn is_new_value(&mut self, index: usize, record: &[u8], has_old: bool) -> bool {
        self.keys[index].extract(record, &mut self.entry);
        self.keys[index].extract(&self.record, &mut self.scratch);
        !has_old || self.entry != self.scratch
    }

    /// Adds `entry` to an index, and says whether its value was there already.
    fn add_entry(&mut self, index: usize) -> Attempt<bool> {
        let (key, tree) = (&self.keys[index], &mut self.trees[index]);
        if key.omits(&self.entry) {
            return Ok(false);
        }
        let length = self.entry.len();
        self.entry.resize(tree.key_bytes(), 0xFF);
        let Err(spot) = tree.search(&mut self.store, &self.entry)? else { return Err(damaged()) };
        if !key.allows_duplicates {
            tree.insert(spot, &self.entry, &self.primary);
            return Ok(false);
        }
        let last = tree.before(&mut self.store, spot)?.map(|last| tree.key(last));
        let twin = last.and_then(|last| last.strip_prefix(&self.entry[..length])?.first_chunk());
        let twin = twin.map(|&serial| u64::from_be_bytes(serial));
        let serial = twin.map_or(0, |serial| serial.saturating_add(1)).max(self.next_serial);
        self.serials[index] = serial;
        self.entry[length..].copy_from_slice(&serial.to_be_bytes());
        let Err(spot) = tree.search(&mut self.store, &self.entry)? else { return Err(damaged()) };
        tree.insert(spot, &self.entry, &self.primary);
        Ok(twin.is_some())
    }

    /// Takes the record in hand out of an index.
    fn remove_entry(&mut self, index: usize) -> Attempt<()> {
        let (key, tree) = (&self.keys[index], &mut self.trees[index]);
        key.extract(&self.record, &mut self.scratch);
        if key.omits(&self.scratch) {
            return Ok(());
        }
        if key.allows_duplicates {
            self.scratch.extend(self.serials[index].to_be_bytes());
            self.next_serial = self.next_serial.max(self.serials[index].saturating_add(1));
        }
        let spot = tree.search(&mut self.store, &self.scratch)?.map_err(|_| damaged())?;
        tree.remove(&mut self.store, spot)
    }

    /// Leaves the stored form of `record` in `entry`.
    fn encode(&mut self, record: &[u8]) {
        self.entry.clear();
        for (key, serial) in self.keys.iter().zip(&self.serials) {
            if key.allows_duplicates {
                self.entry.extend(serial.to_be_bytes());
            }
        }
        record.clone_into(&mut self.scratch);
        for &(offset, length) in &self.keys[0].parts {
            self.scratch[offset.min(record.len())..record.len().min(offset + length)].fill(b' ');
        }
        squeeze::squeeze(&self.scratch, &mut self.entry);
    }

    /// Brings the caches within `memory` bytes.
    #[inline]
    pub(super) fn trim(&mut self, memory: usize) -> Attempt<()> {
        while self.trees.iter().map(Tree::memory).sum::<usize>() > memory
            && let Some(largest) = self.trees.iter_mut().max_by_key(|tree| tree.memory())
        {
            largest.shed(&mut self.store)?;
        }
        Ok(())
    }

    pub(super) fn commit(&mut self) -> Attempt<()> {
        for tree in &mut self.trees {
            tree.save(&mut self.store)?;
        }
        self.store.commit()
    }
}

/// Gives the serial numbers and the record that an entry of index 0 holds.
#[inline]
fn unpack(
    keys: &[Key],
    mut primary: &[u8],
    mut value: &[u8],
    serials: &mut [u64],
    record: &mut Vec<u8>,
) -> Attempt<()> {
    for (key, serial) in keys.iter().zip(serials) {
        if key.allows_duplicates {
            let (bytes, rest) = value.split_first_chunk().ok_or_else(damaged)?;
            *serial = u64::from_be_bytes(*bytes);
            value = rest;
        }
    }
    squeeze::expand(value, record);
    for &(offset, length) in &keys[0].parts {
        deliver(&primary[..length], record.get_mut(offset..).unwrap_or_default());
        primary = &primary[length..];
    }
    Ok(())
}
