//! OPEN of an indexed file: finding it, making it, or bringing it up to the present version.

use std::path::Path;

use super::super::Mode;
use super::super::disk::Disk;
use super::super::status::{Attempt, Failure, Reporter, Status};
use super::block::Block;
use super::damaged;
use super::draft::Draft;
use super::header::{Header, Version};
use super::layout::IndexedLayout;
use super::medium::SharedMedium;
use super::store::{Store, Usage};
use crate::Host;
use crate::host::WholeChange;
use crate::host::files::{Sharing, is_absent};

/// Gives the file's own layout too, which suits the declared one.
#[track_caller]
pub(super) fn open(
    reporter: &Reporter,
    path: &Path,
    mode: Mode,
    declared: &IndexedLayout,
) -> Attempt<(Store, IndexedLayout)> {
    let host = &reporter.host;
    if mode != Mode::Input
        && is_absent(path)
        && let Some(store) = create(host, path, declared)?
    {
        return Ok((store, declared.clone()));
    }
    let access = if mode == Mode::Input { Mode::Input } else { Mode::InputOutput };
    let mut disk = Disk::open(host, path, access, Sharing::Never)?;
    match mode {
        Mode::Input if !disk.is_regular() => return Ok((Store::empty(), declared.clone())),
        _ if !disk.is_regular() => return Err(not_ordinary()),
        Mode::Output => return Ok((replace(host, path, disk, declared)?, declared.clone())),
        _ => {}
    }
    let Header { version, layout } = Header::parse(&Header::bytes_on(&mut disk)?)?;
    layout.find_keys(declared, mode)?;
    let medium = SharedMedium::new(disk, version)?;
    let store = match (version, mode) {
        (Version::One, Mode::Input) => Store::open(&medium, Usage::CheckAndRead)?,
        (Version::One, _) => upgrade(reporter, path, &medium, &layout)?,
        (Version::Two, Mode::Input) => Store::open(&medium, Usage::Read)?,
        (Version::Two, _) => Store::open(&medium, Usage::Write)?,
    };
    Ok((store, layout))
}

pub(super) fn not_ordinary() -> Failure {
    Failure::because(Status::MODE_DENIED, "it is not an ordinary file")
}

/// Gives `None` if another program has made the file meanwhile.
pub(super) fn create(host: &Host, path: &Path, layout: &IndexedLayout) -> Attempt<Option<Store>> {
    let _whole = WholeChange::begin();
    let draft = Draft::beside(host, path)?;
    if !is_absent(path) {
        return Ok(None);
    }
    let store = Store::create(&draft.medium, layout)?;
    draft.install()?;
    Ok(Some(store))
}

fn replace(host: &Host, path: &Path, old: Disk, layout: &IndexedLayout) -> Attempt<Store> {
    let _whole = WholeChange::begin();
    if let Ok(draft) = Draft::beside(host, path) {
        let store = Store::create(&draft.medium, layout)?;
        if draft.install().is_ok() {
            return Ok(store);
        }
    }
    // A kill in the midst of this leaves a damaged file, but no record that was still wanted.
    Store::create(&SharedMedium::new(old, Version::Two)?, layout)
}

/// A file that cannot be replaced is still changed, in its old version.
#[track_caller]
fn upgrade(
    reporter: &Reporter,
    path: &Path,
    old: &SharedMedium,
    layout: &IndexedLayout,
) -> Attempt<Store> {
    let mut source = Store::open(old, Usage::CheckAndRead)?;
    match rewrite(&reporter.host, path, &mut source, layout) {
        Ok(new) => Store::open(&new, Usage::Write),
        Err(failure) if failure.is_damage() => Err(failure),
        Err(failure) => {
            let cause = failure.cause();
            reporter.warn(&format!("it stays in format version 1, which has no sums: {cause}"));
            drop(source);
            Store::open(old, Usage::Write)
        }
    }
}

/// Puts a copy of `source`, in the present version and with no spare room, in the place of `path`.
pub(super) fn rewrite(
    host: &Host,
    path: &Path,
    source: &mut Store,
    layout: &IndexedLayout,
) -> Attempt<SharedMedium> {
    let _whole = WholeChange::begin();
    let draft = Draft::beside(host, path)?;
    let mut target = Store::create(&draft.medium, layout)?;
    for (index, key) in layout.keys.iter().enumerate() {
        copy_index(source, &mut target, index, key.entry_bytes())?;
    }
    target.commit()?;
    target.close_compactly()?;
    let medium = draft.medium.clone();
    draft.install()?;
    Ok(medium)
}

fn copy_index(
    source: &mut Store,
    target: &mut Store,
    index: usize,
    key_bytes: usize,
) -> Attempt<()> {
    let mut filling = Block::whole(key_bytes);
    let mut next = Some(filling.low.clone());
    while let Some(low) = next {
        let block = source.get(index, &low)?;
        if block.low != low {
            return Err(damaged());
        }
        for entry in 0..block.len() {
            let place = filling.len();
            filling.insert(place, block.key(entry), block.value(entry));
            if filling.is_overfull() {
                let rest = filling.split(place);
                target.put(index, [&filling].into_iter())?;
                filling = rest;
            }
        }
        next = block.high;
    }
    target.put(index, [&filling].into_iter())
}
