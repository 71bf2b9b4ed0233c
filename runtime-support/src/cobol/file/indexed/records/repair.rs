//! Checking that the indexes are in step, and building them again.

use super::super::super::Relation;
use super::super::super::status::Attempt;
use super::super::damaged;
use super::Records;

impl Records {
    /// Counts the records, after seeing that each index has an entry for each and no other.
    pub(in super::super) fn audit(&mut self, longest_record: usize, memory: usize) -> Attempt<u64> {
        let mut expected = vec![0; self.keys.len()];
        for index in 0..self.keys.len() {
            let mut count = 0;
            let mut last = Vec::new();
            let mut relation = Relation::First;
            while let Some(spot) = self.trees[index].find(&mut self.store, relation, &last)? {
                self.fetch(index, spot)?;
                let is_in_order = count == 0 || *self.entry(index, spot) > *last;
                self.entry(index, spot).clone_into(&mut last);
                let is_the_records_own = self.entry_for(index) && self.entry == last;
                if !is_in_order || !is_the_records_own || self.record.len() > longest_record {
                    return Err(damaged());
                }
                if index == 0 {
                    for (other, expected) in expected.iter_mut().enumerate() {
                        *expected += u64::from(self.entry_for(other));
                    }
                }
                count += 1;
                relation = Relation::Greater;
                self.trim(memory)?;
            }
            if count != expected[index] {
                return Err(damaged());
            }
        }
        Ok(expected[0])
    }

    /// Adds a record as another file stored it, which keeps its place among duplicates. Says no if
    /// it makes no sense, or repeats a unique key.
    pub(in super::super) fn adopt(
        &mut self,
        key: &[u8],
        value: &[u8],
        longest_record: usize,
    ) -> Attempt<bool> {
        key.clone_into(&mut self.primary);
        let unpacked = super::unpack(&self.keys, key, value, &mut self.serials, &mut self.record);
        if unpacked.is_err() || self.record.len() > longest_record {
            return Ok(false);
        }
        for index in 0..self.keys.len() {
            while self.entry_for(index)
                && self.trees[index].search(&mut self.store, &self.entry)?.is_ok()
            {
                if !self.keys[index].allows_duplicates {
                    return Ok(false);
                }
                self.serials[index] = self.serials[index].wrapping_add(1);
            }
        }
        for index in 1..self.keys.len() {
            if self.entry_for(index)
                && let Err(spot) = self.trees[index].search(&mut self.store, &self.entry)?
            {
                self.trees[index].insert(spot, &self.entry, key);
            }
        }
        let record = self.record.clone();
        self.encode(&record);
        let Err(spot) = self.trees[0].search(&mut self.store, key)? else { return Err(damaged()) };
        self.trees[0].insert(spot, key, &self.entry);
        Ok(true)
    }

    /// Leaves in `entry` what an index should have for the record in hand, or says that it has none.
    fn entry_for(&mut self, index: usize) -> bool {
        if index == 0 {
            self.entry.clone_from(&self.primary);
            return true;
        }
        let key = &self.keys[index];
        key.extract(&self.record, &mut self.entry);
        let is_omitted = key.omits(&self.entry);
        if key.allows_duplicates {
            self.entry.extend(self.serials[index].to_be_bytes());
        }
        !is_omitted
    }
}
