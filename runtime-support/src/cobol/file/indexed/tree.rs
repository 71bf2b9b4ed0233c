//! One index: an ordered map of bytes, as a cache of blocks over the store.
//!
//! A block that is not cached is in the store as it should be. So the stored block with the
//! greatest `low` up to a key is the right one whenever no cached block covers that key.

use std::collections::BTreeMap;

use super::super::Relation;
use super::super::status::Attempt;
use super::block::Block;
use super::store::Store;

/// A key whose first sixteen bytes compare as one number. Short keys need no allocation.
type Boundary = (u128, Box<[u8]>);

/// A place among the entries, good until the tree changes or sheds blocks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spot {
    block: usize,
    index: usize,
}

#[derive(Debug)]
pub(super) struct Tree {
    number: usize,
    key_bytes: usize,
    blocks: Vec<Block>,
    vacant: Vec<usize>,
    by_low: BTreeMap<Boundary, usize>,
    /// The next search is most often at or near the last.
    recent: Option<Spot>,
    /// Blocks are shed in a sweep through the keys, which has come this far.
    sweep: Boundary,
    memory: usize,
}

impl Tree {
    pub(super) fn new(number: usize, key_bytes: usize) -> Self {
        Self {
            number,
            key_bytes,
            blocks: Vec::new(),
            vacant: Vec::new(),
            by_low: BTreeMap::new(),
            recent: None,
            sweep: Boundary::default(),
            memory: 0,
        }
    }

    pub(super) fn key_bytes(&self) -> usize {
        self.key_bytes
    }

    #[inline]
    pub(super) fn memory(&self) -> usize {
        self.memory
    }

    #[inline]
    pub(super) fn key(&self, spot: Spot) -> &[u8] {
        self.blocks[spot.block].key(spot.index)
    }

    #[inline]
    pub(super) fn value(&self, spot: Spot) -> &[u8] {
        self.blocks[spot.block].value(spot.index)
    }

    /// Where `key` is, or where it would go.
    pub(super) fn search(&mut self, store: &mut Store, key: &[u8]) -> Attempt<Result<Spot, Spot>> {
        let block = match self.recent {
            Some(spot) if self.blocks[spot.block].covers(key) => {
                if spot.index < self.blocks[spot.block].len() && self.key(spot) == key {
                    return Ok(Ok(spot));
                }
                spot.block
            }
            _ => self.block_for(store, key)?,
        };
        let found = self.blocks[block].search(key);
        let (Ok(index) | Err(index)) = found;
        let spot = Spot { block, index };
        self.recent = Some(spot);
        Ok(found.map(|_| spot).map_err(|_| spot))
    }

    /// The entry that has this relation to `key`.
    pub(super) fn find(
        &mut self,
        store: &mut Store,
        relation: Relation,
        key: &[u8],
    ) -> Attempt<Option<Spot>> {
        use Relation::{Equal, First, Greater, GreaterOrEqual, Last, LessOrEqual};
        let (relation, found) = match relation {
            First => (GreaterOrEqual, self.search(store, &vec![0; self.key_bytes])?),
            Last => (LessOrEqual, self.search(store, &vec![0xFF; self.key_bytes])?),
            _ => (relation, self.search(store, key)?),
        };
        let spot = match (relation, found) {
            (Equal, found) => found.ok(),
            (GreaterOrEqual | LessOrEqual, Ok(spot)) => Some(spot),
            (Greater, Ok(spot)) => self.after(store, spot)?,
            (Greater | GreaterOrEqual, Err(spot)) => self.at_or_after(store, spot)?,
            (_, Ok(spot) | Err(spot)) => self.before(store, spot)?,
        };
        self.recent = spot.or(self.recent);
        Ok(spot)
    }

    pub(super) fn after(&mut self, store: &mut Store, spot: Spot) -> Attempt<Option<Spot>> {
        self.at_or_after(store, Spot { index: spot.index + 1, ..spot })
    }

    fn at_or_after(&mut self, store: &mut Store, mut spot: Spot) -> Attempt<Option<Spot>> {
        while spot.index == self.blocks[spot.block].len() {
            let Some(high) = self.blocks[spot.block].high.clone() else { return Ok(None) };
            spot = Spot { block: self.block_for(store, &high)?, index: 0 };
        }
        Ok(Some(spot))
    }

    pub(super) fn before(&mut self, store: &mut Store, mut spot: Spot) -> Attempt<Option<Spot>> {
        while spot.index == 0 {
            let Some(block) = self.block_before(store, spot.block)? else { return Ok(None) };
            spot = Spot { block, index: self.blocks[block].len() };
        }
        Ok(Some(Spot { index: spot.index - 1, ..spot }))
    }

    pub(super) fn insert(&mut self, spot: Spot, key: &[u8], value: &[u8]) {
        self.change(spot, |block| block.insert(spot.index, key, value));
    }

    pub(super) fn replace(&mut self, spot: Spot, value: &[u8]) {
        self.change(spot, |block| block.replace(spot.index, value));
    }

    /// An emptied block gives its range of keys to the one before.
    pub(super) fn remove(&mut self, store: &mut Store, spot: Spot) -> Attempt<()> {
        self.blocks[spot.block].remove(spot.index);
        if self.blocks[spot.block].len() == 0
            && let Some(before) = self.block_before(store, spot.block)?
        {
            let emptied = self.forget(spot.block);
            self.blocks[before].high = emptied.high;
            self.blocks[before].is_changed = true;
            store.remove(self.number, &emptied.low)?;
        }
        Ok(())
    }

    /// Hands all changed blocks to the store.
    pub(super) fn save(&mut self, store: &mut Store) -> Attempt<()> {
        store.put(self.number, self.by_low.values().map(|&block| &self.blocks[block]))?;
        self.blocks.iter_mut().for_each(|block| block.is_changed = false);
        Ok(())
    }

    /// Frees about a sixteenth of the cache.
    pub(super) fn shed(&mut self, store: &mut Store) -> Attempt<()> {
        let onward = self.by_low.range(&self.sweep..).chain(self.by_low.range(..&self.sweep));
        let count = self.by_low.len() / 16 + 1;
        let leaving: Vec<_> = onward.map(|(_, &block)| block).take(count).collect();
        store.put(self.number, leaving.iter().map(|&block| &self.blocks[block]))?;
        for block in leaving {
            self.sweep = self.forget(block).high.map(|high| boundary(&high)).unwrap_or_default();
        }
        Ok(())
    }

    #[inline]
    fn change(&mut self, spot: Spot, edit: impl FnOnce(&mut Block)) {
        let block = &mut self.blocks[spot.block];
        self.memory -= block.memory();
        edit(block);
        let upper = block.is_overfull().then(|| {
            // A file that is loaded in order gets full blocks.
            let is_appending = block.high.is_none() && spot.index + 1 == block.len();
            block.split(if is_appending { spot.index } else { block.len() / 2 })
        });
        self.memory += block.memory();
        if let Some(upper) = upper {
            self.remember(upper);
        }
    }

    fn block_for(&mut self, store: &mut Store, key: &[u8]) -> Attempt<usize> {
        if let Some((_, &block)) = self.by_low.range(..=boundary(key)).next_back() {
            self.blocks[block].prefetch();
            if self.blocks[block].ends_after(key) {
                return Ok(block);
            }
        }
        let block = store.get(self.number, key)?;
        Ok(self.remember(block))
    }

    fn block_before(&mut self, store: &mut Store, block: usize) -> Attempt<Option<usize>> {
        let mut key = self.blocks[block].low.clone();
        let Some(last) = key.iter().rposition(|&byte| byte != 0) else { return Ok(None) };
        key[last] -= 1;
        key[last + 1..].fill(0xFF);
        self.block_for(store, &key).map(Some)
    }

    fn remember(&mut self, block: Block) -> usize {
        let slot = self.vacant.pop().unwrap_or_else(|| {
            self.blocks.push(Block::default());
            self.blocks.len() - 1
        });
        self.memory += block.memory();
        self.by_low.insert(boundary(&block.low), slot);
        self.blocks[slot] = block;
        slot
    }

    fn forget(&mut self, slot: usize) -> Block {
        let block = std::mem::take(&mut self.blocks[slot]);
        self.memory -= block.memory();
        self.by_low.remove(&boundary(&block.low));
        self.vacant.push(slot);
        self.recent = None;
        block
    }
}

#[inline]
fn boundary(key: &[u8]) -> Boundary {
    let (first, rest) = key.split_at(key.len().min(16));
    let mut prefix = [0; 16];
    prefix[..first.len()].copy_from_slice(first);
    (u128::from_be_bytes(prefix), rest.into())
}
