//! The text at the start of an indexed file, which gives its version and its layout.

use xxhash_rust::xxh3::xxh3_64;

use super::super::disk::{Disk, INDEXED_MARK};
use super::super::status::{Attempt, Failure, Status};
use super::damaged;
use super::layout::{IndexedLayout, other_format};
use super::medium::PAGE_BYTES;

/// The most that any version's header takes.
pub(super) const HEADER_BYTES: usize = 2 * PAGE_BYTES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Version {
    One,
    /// Everything has a sum, and the header's page has a spare copy.
    Two,
}

impl Version {
    pub(super) fn header_bytes(self) -> u64 {
        match self {
            Self::One => PAGE_BYTES as u64,
            Self::Two => HEADER_BYTES as u64,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub version: Version,
    pub layout: IndexedLayout,
}

impl Header {
    pub(super) fn bytes_on(disk: &mut Disk) -> Attempt<Vec<u8>> {
        let mut bytes = vec![0; HEADER_BYTES];
        let count = disk.read(0, &mut bytes, HEADER_BYTES)?;
        bytes.truncate(count);
        Ok(bytes)
    }

    pub(super) fn parse(bytes: &[u8]) -> Attempt<Self> {
        if bytes.is_empty() {
            return Err(Failure::damage("it is damaged or cut short: it has 0 bytes"));
        }
        let header = Self::of_page(&bytes[..bytes.len().min(PAGE_BYTES)]);
        match (header, Self::spare(bytes)) {
            (Ok(header), spare) if header.version == Version::Two || spare.is_none() => Ok(header),
            (Err(failure), None) => Err(failure),
            _ => Err(damaged()),
        }
    }

    /// The second copy, if there is a sound one.
    pub(super) fn spare(bytes: &[u8]) -> Option<Self> {
        let header = Self::of_page(bytes.get(PAGE_BYTES..)?).ok()?;
        (header.version == Version::Two).then_some(header)
    }

    fn of_page(page: &[u8]) -> Attempt<Self> {
        let Some(text) = page.strip_prefix(INDEXED_MARK) else {
            return Err(other_format(
                "it is not one of rekindle's indexed files; \
                 `rekindle data import` makes one from a sequential file",
            ));
        };
        let text = String::from_utf8_lossy(text);
        let mut lines: Vec<_> = text.trim_end_matches('\0').lines().collect();
        let version = match lines.first().copied() {
            Some("version 1") => Version::One,
            Some("version 2") => Version::Two,
            Some(line)
                if line.strip_prefix("version ").is_some_and(|number| !number.is_empty()) =>
            {
                return Err(other_format(format!("its format is {line}; this is version 2")));
            }
            _ => return Err(damaged()),
        };
        if version == Version::Two {
            lines.pop();
        }
        let layout = lines.get(1..).and_then(layout_of).ok_or_else(damaged)?;
        // This checks the sum, and the padding too.
        if version == Version::Two && page_for(&layout).as_deref() != Some(page) {
            return Err(damaged());
        }
        Ok(Self { version, layout })
    }
}

/// The header of a new file.
pub(super) fn bytes_for(layout: &IndexedLayout) -> Attempt<Vec<u8>> {
    let too_long = || Failure::because(Status::PERMANENT_ERROR, "it has too many keys");
    Ok(page_for(layout).ok_or_else(too_long)?.repeat(2))
}

fn page_for(layout: &IndexedLayout) -> Option<Vec<u8>> {
    let min = layout.min.map(|min| format!("{min} to ")).unwrap_or_default();
    let mut page = INDEXED_MARK.to_vec();
    page.extend(format!("version 2\nrecord {min}{}\n", layout.max).bytes());
    for key in &layout.keys {
        page.extend(format!("key {key}\n").bytes());
    }
    page.extend(format!("sum {:016x}\n", xxh3_64(&page)).bytes());
    let fits = page.len() <= PAGE_BYTES;
    page.resize(PAGE_BYTES, 0);
    fits.then_some(page)
}

fn layout_of(lines: &[&str]) -> Option<IndexedLayout> {
    let (lengths, keys) = lines.split_first()?;
    let lengths = lengths.strip_prefix("record ")?;
    let (min, max) = match lengths.split_once(" to ") {
        Some((min, max)) => (Some(min.parse().ok()?), max),
        None => (None, lengths),
    };
    let keys = keys.iter().map(|line| line.strip_prefix("key ")?.parse().ok());
    let layout = IndexedLayout { min, max: max.parse().ok()?, keys: keys.collect::<Option<_>>()? };
    layout.check().is_ok().then_some(layout)
}
