//! A block: the entries of one index between two keys, in order.

use std::cmp::Ordering;

/// What redb's page of 4096 bytes leaves for a block, before three copies of a boundary key.
const PAGE_ROOM: usize = 4096 - 48;
const END_BYTES: usize = size_of::<u32>();

/// All the keys of an index have one length, which is that of `low`.
#[derive(Debug, Default)]
pub(super) struct Block {
    /// The lowest key that belongs here.
    pub(super) low: Box<[u8]>,
    /// The `low` of the next block.
    pub(super) high: Option<Box<[u8]>>,
    keys: Vec<u8>,
    /// Where each value ends in `values`.
    ends: Vec<u32>,
    values: Vec<u8>,
    pub(super) is_changed: bool,
}

impl Block {
    /// The only block of an empty index.
    pub(super) fn whole(key_bytes: usize) -> Self {
        Self { low: vec![0; key_bytes].into(), ..Self::default() }
    }

    pub(super) fn decode(low: &[u8], bytes: &[u8]) -> Option<Self> {
        let (count, rest) = bytes.split_first_chunk()?;
        let count = u32::from_le_bytes(*count) as usize;
        let (high, rest) = match rest.split_first()? {
            (0, rest) => (None, rest),
            (_, rest) => rest.split_at_checked(low.len()).map(|(high, rest)| (Some(high), rest))?,
        };
        let (keys, rest) = rest.split_at_checked(count.checked_mul(low.len())?)?;
        let (ends, values) = rest.split_at_checked(count.checked_mul(END_BYTES)?)?;
        let ends: Vec<_> = ends.as_chunks().0.iter().map(|&end| u32::from_le_bytes(end)).collect();
        let is_whole =
            ends.is_sorted() && ends.last().map_or(0, |&end| end as usize) == values.len();
        is_whole.then(|| Self {
            low: low.into(),
            high: high.map(Box::from),
            keys: keys.to_vec(),
            ends,
            values: values.to_vec(),
            is_changed: false,
        })
    }

    pub(super) fn encode(&self, output: &mut Vec<u8>) {
        output.extend((self.len() as u32).to_le_bytes());
        output.push(self.high.is_some().into());
        output.extend_from_slice(self.high.as_deref().unwrap_or_default());
        output.extend_from_slice(&self.keys);
        output.extend(self.ends.iter().flat_map(|end| end.to_le_bytes()));
        output.extend_from_slice(&self.values);
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// About how much memory the block takes, with its place in the cache.
    #[inline]
    pub(super) fn memory(&self) -> usize {
        self.keys.capacity() + self.ends.capacity() * END_BYTES + self.values.capacity() + 300
    }

    #[inline]
    pub(super) fn is_overfull(&self) -> bool {
        let bytes = self.keys.len() + self.len() * END_BYTES + self.values.len();
        bytes + 3 * self.low.len() > PAGE_ROOM && self.len() > 1
    }

    /// Whether the keys rise, and all belong here.
    pub(super) fn is_in_order(&self) -> bool {
        (0..self.len()).all(|index| self.covers(self.key(index)))
            && (1..self.len()).all(|index| self.key(index - 1) < self.key(index))
    }

    #[inline]
    pub(super) fn covers(&self, key: &[u8]) -> bool {
        compare(&self.low, key).is_le() && self.ends_after(key)
    }

    #[inline]
    pub(super) fn ends_after(&self, key: &[u8]) -> bool {
        self.high.as_ref().is_none_or(|high| compare(key, high).is_lt())
    }

    #[inline]
    pub(super) fn key(&self, index: usize) -> &[u8] {
        &self.keys[index * self.low.len()..][..self.low.len()]
    }

    #[inline]
    pub(super) fn value(&self, index: usize) -> &[u8] {
        &self.values[self.start(index)..self.ends[index] as usize]
    }

    #[inline]
    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before] as usize)
    }

    /// Touches all that a search may need, so that the processor fetches it together instead of
    /// waiting at each step.
    #[inline]
    pub(super) fn prefetch(&self) {
        const LINE_BYTES: usize = 64;
        let keys = self.keys.iter().step_by(LINE_BYTES.max(self.low.len())).map(|&b| u32::from(b));
        let ends = self.ends.iter().step_by(LINE_BYTES / END_BYTES).copied();
        std::hint::black_box(keys.fold(0, u32::wrapping_add) ^ ends.fold(0, u32::wrapping_add));
    }

    /// Where `key` is, or where it would go.
    #[inline]
    pub(super) fn search(&self, key: &[u8]) -> Result<usize, usize> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            match compare(self.key(middle), key) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return Ok(middle),
            }
        }
        Err(low)
    }

    pub(super) fn insert(&mut self, index: usize, key: &[u8], value: &[u8]) {
        resize_part(&mut self.keys, index * key.len(), 0, key.len()).copy_from_slice(key);
        let start = self.start(index) as u32;
        resize_part(&mut self.ends, index, 0, 1)[0] = start;
        self.replace(index, value);
    }

    pub(super) fn replace(&mut self, index: usize, value: &[u8]) {
        let (start, old) = (self.start(index), self.value(index).len());
        resize_part(&mut self.values, start, old, value.len()).copy_from_slice(value);
        if old != value.len() {
            let growth = (value.len() as u32).wrapping_sub(old as u32);
            self.ends[index..].iter_mut().for_each(|end| *end = end.wrapping_add(growth));
        }
        self.is_changed = true;
    }

    pub(super) fn remove(&mut self, index: usize) {
        self.replace(index, &[]);
        self.ends.remove(index);
        resize_part(&mut self.keys, index * self.low.len(), self.low.len(), 0);
    }

    /// Keeps the entries before `index`, and gives a block of the rest. That one takes over the
    /// spare capacity, as records mostly arrive in rising order.
    pub(super) fn split(&mut self, index: usize) -> Self {
        let (boundary, start): (Box<[u8]>, _) = (self.key(index).into(), self.start(index));
        let lower = Self {
            keys: self.keys.drain(..index * boundary.len()).collect(),
            ends: self.ends.drain(..index).collect(),
            values: self.values.drain(..start).collect(),
            high: Some(boundary.clone()),
            low: std::mem::replace(&mut self.low, boundary),
            is_changed: true,
        };
        self.ends.iter_mut().for_each(|end| *end -= start as u32);
        std::mem::replace(self, lower)
    }
}

/// Compares keys of one length eight bytes at a time, which beats a call of `memcmp`.
#[inline]
fn compare(one: &[u8], other: &[u8]) -> Ordering {
    let (Some(one_last), Some(other_last)) = (one.last_chunk(), other.last_chunk()) else {
        return one.iter().cmp(other);
    };
    let mut words = one.as_chunks().0.iter().zip(other.as_chunks().0);
    let (one, other) = words.find(|(one, other)| one != other).unwrap_or((one_last, other_last));
    u64::from_be_bytes(*one).cmp(&u64::from_be_bytes(*other))
}

/// Makes the `old` items at `start` into `new` items, and gives those. Capacity grows slowly.
#[inline]
fn resize_part<T: Copy + Default>(
    items: &mut Vec<T>,
    start: usize,
    old: usize,
    new: usize,
) -> &mut [T] {
    if old != new {
        let (before, after) = (items.len(), items.len() + new - old);
        if after > items.capacity() {
            items.reserve_exact(after - before + after / 8);
        }
        items.resize(before.max(after), T::default());
        items.copy_within(start + old..before, start + new);
        items.truncate(after);
    }
    &mut items[start..start + new]
}
