//! What `rekindle data` does to a whole indexed file.

use std::io;
use std::path::Path;

use super::super::Mode;
use super::super::disk::Disk;
use super::super::status::{Attempt, Status};
use super::header::{Header, Version};
use super::medium::SharedMedium;
use super::records::Records;
use super::salvage::{self, Salvage};
use super::store::{Store, Usage};
use super::{DEFAULT_MEMORY, damaged, opening};
use crate::Host;
use crate::host::files::{self, Sharing};

/// A sound indexed file. It is public only for `rekindle data`.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct IndexedFile {
    pub version: u32,
    pub records: u64,
}

impl IndexedFile {
    /// Reads all of the file, and sees that its keys are in step. Damage is `InvalidData`.
    pub fn check(path: &Path) -> io::Result<Self> {
        let (medium, header) = open(&Host::captured(), path, Mode::Input)?;
        if header.version == Version::Two {
            let bytes = Header::bytes_on(&mut medium.lock().disk)?;
            Header::spare(&bytes).ok_or_else(damaged)?;
        }
        Ok(audit(&medium, &header)?)
    }

    /// Writes the file again without its spare room, and gives what it was before.
    pub fn compact(path: &Path) -> io::Result<Self> {
        let host = Host::captured();
        let (medium, header) = open(&host, path, Mode::InputOutput)?;
        let file = audit(&medium, &header)?;
        opening::rewrite(&host, path, &mut Store::open(&medium, Usage::Read)?, &header.layout)?;
        Ok(file)
    }

    /// Makes a new file at `target` of the records that can still be read. For a file of version 1,
    /// the caller's panic hook may hear of panics that are then caught.
    pub fn salvage(path: &Path, target: &Path) -> io::Result<Salvage> {
        let host = Host::captured();
        let mut disk = open_disk(&host, path, Mode::Input)?;
        let bytes = Header::bytes_on(&mut disk)?;
        let header =
            Header::parse(&bytes).or_else(|failure| Header::spare(&bytes).ok_or(failure))?;
        let store = opening::create(&host, target, &header.layout)?;
        let store = store.ok_or(io::ErrorKind::AlreadyExists)?;
        let medium = SharedMedium::new(disk, header.version)?;
        Ok(salvage::run(&medium, &header, Records::new(store, header.layout.keys.clone()))?)
    }
}

fn open_disk(host: &Host, path: &Path, mode: Mode) -> Attempt<Disk> {
    if files::is_absent(path) {
        return Err(Status::NO_FILE.into());
    } else if !files::is_regular(path) {
        return Err(opening::not_ordinary());
    }
    Disk::open(host, path, mode, Sharing::Never)
}

fn open(host: &Host, path: &Path, mode: Mode) -> Attempt<(SharedMedium, Header)> {
    let mut disk = open_disk(host, path, mode)?;
    let header = Header::parse(&Header::bytes_on(&mut disk)?)?;
    Ok((SharedMedium::new(disk, header.version)?, header))
}

fn audit(medium: &SharedMedium, header: &Header) -> Attempt<IndexedFile> {
    let store = Store::open(medium, Usage::CheckAndRead)?;
    let mut records = Records::new(store, header.layout.keys.clone());
    let records = records.audit(header.layout.max, DEFAULT_MEMORY)?;
    Ok(IndexedFile { version: if header.version == Version::One { 1 } else { 2 }, records })
}
