//! FIND: a binary search of a sorted file.

use std::cmp::Ordering;
use std::io;
use std::ops::Range;

use super::data_file::DataFile;

const PREFIX_BYTES: usize = 8;

/// What is known of one key of a file. Records count from 0.
#[derive(Debug)]
pub(super) struct Index {
    pub columns: Range<usize>,
    /// The start of each record's key, as a number that sorts as the key does.
    prefixes: Vec<u64>,
    /// A record that was seen to sort before the one ahead of it.
    pub out_of_order: Option<usize>,
}

#[inline]
fn prefix(key: &[u8]) -> u64 {
    key.iter().take(PREFIX_BYTES).fold(0, |prefix, &byte| prefix << 8 | u64::from(byte))
}

impl Index {
    pub(super) fn of(data: &mut DataFile, columns: Range<usize>) -> io::Result<Self> {
        let mut index = Self { columns, prefixes: Vec::new(), out_of_order: None };
        let mut before = Vec::new();
        for record in 0..data.count() {
            let key = index.key(data, record)?;
            if *key < *before {
                index.out_of_order.get_or_insert(record);
            }
            index.prefixes.push(prefix(key));
            key.clone_into(&mut before);
        }
        Ok(index)
    }

    fn key<'a>(&self, data: &'a mut DataFile, record: usize) -> io::Result<&'a [u8]> {
        Ok(&data.record(record)?[self.columns.clone()])
    }

    /// Takes in a record that was just replaced or added.
    pub(super) fn update(&mut self, data: &mut DataFile, record: usize) -> io::Result<()> {
        self.prefixes.resize(data.count(), 0);
        self.prefixes[record] = prefix(self.key(data, record)?);
        for later in record.max(1)..data.count().min(record + 2) {
            let before = self.key(data, later - 1)?.to_vec();
            if *self.key(data, later)? < *before {
                self.out_of_order.get_or_insert(later);
            }
        }
        Ok(())
    }

    /// The first record with this key, if the file is sorted.
    pub(super) fn find(&self, data: &mut DataFile, key: &[u8]) -> io::Result<Option<usize>> {
        let wanted = prefix(key);
        let mut low = self.prefixes.partition_point(|&prefix| prefix < wanted);
        if key.len() <= PREFIX_BYTES {
            return Ok((self.prefixes.get(low) == Some(&wanted)).then_some(low));
        }
        let mut high = low + self.prefixes[low..].partition_point(|&prefix| prefix == wanted);
        let mut found = None;
        while low < high {
            let middle = low.midpoint(high);
            match self.key(data, middle)?.cmp(key) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => (found, high) = (Some(middle), middle),
                Ordering::Greater => high = middle,
            }
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_agrees_with_a_scan() {
        let mut random = fastrand::Rng::with_seed(7);
        let file = tempfile::NamedTempFile::new().unwrap();
        for length in 1..=11 {
            let mut key = || (0..length).map(|_| random.u8(b'a'..=b'b')).collect::<Vec<u8>>();
            let mut keys: Vec<_> = (0..300).map(|_| key()).collect();
            keys.sort();
            std::fs::write(&file, keys.join(&b'\n')).unwrap();
            let mut data = DataFile::open(file.path(), 0).unwrap();
            let index = Index::of(&mut data, 0..length).unwrap();
            assert_eq!(index.out_of_order, None);
            for wanted in (0..200).map(|_| key()) {
                let first = keys.iter().position(|key| *key == wanted);
                assert_eq!(index.find(&mut data, &wanted).unwrap(), first);
            }
        }
    }
}
