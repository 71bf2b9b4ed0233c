//! An indexed file's record lengths and keys.

use std::fmt;
use std::io::{self, Read};
use std::path::Path;
use std::str::FromStr;

use super::super::Mode;
use super::super::disk::INDEXED_MARK;
use super::super::status::{Attempt, Failure, Status};
use super::header::{HEADER_BYTES, Header};

/// A record key or an alternate key.
///
/// As text it is `OFFSET:LENGTH`, with `+` between the parts of a split key, and then
/// `,duplicates` and `,suppress=CODE` where they apply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key {
    pub(super) parts: Vec<(usize, usize)>,
    pub(super) allows_duplicates: bool,
    pub(super) suppressed: Option<u8>,
}

impl Key {
    /// The `length` bytes at `offset` in the record.
    #[must_use]
    pub fn new(offset: usize, length: usize) -> Self {
        Self { parts: vec![(offset, length)], allows_duplicates: false, suppressed: None }
    }

    /// Adds a part to a split key.
    #[must_use]
    pub fn and(mut self, offset: usize, length: usize) -> Self {
        self.parts.push((offset, length));
        self
    }

    /// Lets records share a value of an alternate key. They are read in the order of writing.
    #[must_use]
    pub fn duplicates(self) -> Self {
        Self { allows_duplicates: true, ..self }
    }

    /// Leaves a record out of an alternate index when its key is all this character.
    #[must_use]
    pub fn suppress(self, character: u8) -> Self {
        Self { suppressed: Some(character), ..self }
    }

    pub(super) fn length(&self) -> usize {
        self.parts.iter().map(|(_, length)| length).sum()
    }

    /// The length of this key in its index, where a serial number tells duplicates apart.
    pub(super) fn entry_bytes(&self) -> usize {
        self.length() + if self.allows_duplicates { size_of::<u64>() } else { 0 }
    }

    /// Whether a program that declares its key so can use this one of the file's. It cannot write
    /// duplicates where the file has no room for them.
    fn serves(&self, declared: &Self, mode: Mode) -> bool {
        self.parts == declared.parts
            && self.suppressed == declared.suppressed
            && (self.allows_duplicates || !declared.allows_duplicates || mode == Mode::Input)
    }

    /// Replaces `value` with the key of `record`, which counts as padded with spaces.
    #[inline]
    pub(super) fn extract(&self, record: &[u8], value: &mut Vec<u8>) {
        value.clear();
        for &(offset, length) in &self.parts {
            let end = value.len() + length;
            let part = record.get(offset..).unwrap_or_default();
            value.extend_from_slice(&part[..part.len().min(length)]);
            value.resize(end, b' ');
        }
    }

    pub(super) fn omits(&self, value: &[u8]) -> bool {
        self.suppressed.is_some_and(|character| value.iter().all(|&byte| byte == character))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (offset, length)) in self.parts.iter().enumerate() {
            write!(f, "{}{offset}:{length}", if index == 0 { "" } else { "+" })?;
        }
        if self.allows_duplicates {
            f.write_str(",duplicates")?;
        }
        self.suppressed.map_or(Ok(()), |code| write!(f, ",suppress={code}"))
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = || {
            let mut words = text.split(',');
            let parts = words.next()?.split('+').map(|part| {
                let (offset, length) = part.split_once(':')?;
                Some((offset.parse().ok()?, length.parse().ok()?))
            });
            let mut key = Self { parts: parts.collect::<Option<_>>()?, ..Self::new(0, 0) };
            for word in words {
                key = match word {
                    "duplicates" => key.duplicates(),
                    _ => key.suppress(word.strip_prefix("suppress=")?.parse().ok()?),
                };
            }
            Some(key)
        };
        parse().ok_or_else(|| format!("{text:?} is not a key such as 0:8 or 8:20+40:2,duplicates"))
    }
}

/// What an indexed file says of itself. It is public only for `rekindle data`.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct IndexedLayout {
    pub min: Option<usize>,
    pub max: usize,
    pub keys: Vec<Key>,
}

impl IndexedLayout {
    /// The layout of the file at `path`, or `None` if it is not an indexed file.
    pub fn of(path: &Path) -> io::Result<Option<Self>> {
        let mut bytes = Vec::new();
        crate::host::files::open_to_read(path)?
            .take(HEADER_BYTES as u64)
            .read_to_end(&mut bytes)?;
        if !bytes.starts_with(INDEXED_MARK) && Header::spare(&bytes).is_none() {
            return Ok(None);
        }
        Ok(Some(Header::parse(&bytes)?.layout))
    }

    pub(super) fn check(&self) -> Attempt<()> {
        let fits = |&(offset, length): &(usize, usize)| {
            length > 0 && offset.checked_add(length).is_some_and(|end| end <= self.max)
        };
        let cause = match self.keys.iter().find(|key| !key.parts.iter().all(fits)) {
            Some(key) => format!("the key {key} is not within a record of {} bytes", self.max),
            None if self.max > 1 << 28 => "its records are longer than 256 MB".to_owned(),
            None => match self.keys.first() {
                Some(Key { allows_duplicates: false, suppressed: None, .. }) => return Ok(()),
                _ => "the record key must be unique, and present in every record".to_owned(),
            },
        };
        Err(Failure::because(Status::PERMANENT_ERROR, cause))
    }

    /// Which of the file's keys each of a program's is. It need not name all the alternates.
    pub(super) fn find_keys(&self, declared: &Self, mode: Mode) -> Attempt<Vec<usize>> {
        if self.max != declared.max {
            let (ours, theirs) = (self.max, declared.max);
            return Err(other_format(format!("its records have {ours} bytes, not {theirs}")));
        }
        let find = |(number, key): (usize, &Key)| {
            let candidates = if number == 0 { 0..1 } else { 1..self.keys.len() };
            let serving = candidates.filter(|&index| self.keys[index].serves(key, mode));
            serving.min_by_key(|&index| self.keys[index] != *key).ok_or_else(|| {
                let keys: Vec<_> = self.keys.iter().map(Key::to_string).collect();
                let kind = if number == 0 { "record" } else { "alternate" };
                other_format(format!(
                    "the program's {kind} key is at {key} (offset:length), but the file has {}",
                    keys.join(" and ")
                ))
            })
        };
        declared.keys.iter().enumerate().map(find).collect()
    }
}

pub(super) fn other_format(cause: impl Into<String>) -> Failure {
    Failure::because(Status::OTHER_FORMAT, cause)
}
