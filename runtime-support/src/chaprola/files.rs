//! OPEN, READ, WRITE and FIND.
//!
//! Only one secondary file is open at a time, so a report with two look-ups opens both again for
//! every record. Files therefore stay loaded once opened, the primary among them; a file under two
//! names, or in both roles, is loaded once and sees its own changes.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::data_file::{self, DataFile};
use super::index::Index;
use super::memory::{RECORD_BYTES, Region};
use super::{Field, Machine, placed};
use crate::host::files;
use crate::{Host, Result, Stop};

/// The most keys of one file that FIND remembers.
const MOST_INDEXES: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Files {
    /// Whether OPEN may skip asking the disk if a loaded file has changed, as within one report.
    pub is_batch: bool,
    pub primary: Option<usize>,
    secondary: Option<usize>,
    loaded: Vec<Loaded>,
    has_open_failed: bool,
    is_at_end: bool,
}

#[derive(Debug)]
pub(super) struct Loaded {
    /// What messages call it.
    title: String,
    /// What the program calls it.
    names: Vec<String>,
    pub data: DataFile,
    /// The keys for which FIND has warned.
    unsorted: Vec<Range<usize>>,
}

impl Loaded {
    #[cold]
    pub(super) fn cannot(&self, verb: &str, error: &io::Error) -> String {
        format!("cannot {verb} {}: {error}", self.title)
    }

    /// Copies a record, counted from 0, to the start of `area`.
    #[inline]
    pub(super) fn read(&mut self, record: usize, area: &mut [u8]) -> Result<(), String> {
        match self.data.record(record) {
            Ok(text) => area[..text.len()].copy_from_slice(text),
            Err(error) => return Err(self.cannot("read", &error)),
        }
        Ok(())
    }

    pub(super) fn write(&mut self, record: usize, area: &[u8]) -> Result<(), String> {
        self.data.write(record, area).map_err(|error| self.cannot("write", &error))
    }

    /// The record with `key` in `columns`, and a warning if this is the first sight of disorder.
    fn find(
        &mut self,
        columns: Range<usize>,
        key: &[u8],
    ) -> io::Result<(Option<usize>, Option<String>)> {
        let data = &mut self.data;
        if data.count() == 0 {
            return Ok((None, None));
        }
        if columns.end > data.length() {
            let (end, length) = (columns.end, data.length());
            return Err(io::Error::other(format!(
                "the key ends in column {end}, and its records have {length} characters"
            )));
        }
        let mut indexes = std::mem::take(&mut data.indexes);
        let known = indexes.iter().position(|index| index.columns == columns);
        if known.is_none() {
            indexes.truncate(MOST_INDEXES - 1);
            indexes.insert(0, Index::of(data, columns.clone())?);
        }
        let index = &indexes[known.unwrap_or(0)];
        let found = index.find(data, key)?;
        let news = index.out_of_order.filter(|_| !self.unsorted.contains(&columns));
        data.indexes = indexes;
        let warning = news.map(|record| {
            let (name, first, last) = (&self.title, columns.start + 1, columns.end);
            self.unsorted.push(columns);
            format!(
                "{name} is not sorted on columns {first} to {last}, so FIND may miss records: \
                 record {} belongs before record {record}",
                record + 1
            )
        });
        Ok((found, warning))
    }
}

/// The regular file that a program means by `name`, with or without the suffix of data files.
pub(super) fn locate(host: &Host, name: &str) -> Option<PathBuf> {
    let spellings = [name.to_owned(), name.to_uppercase(), name.to_lowercase()];
    let names = spellings.iter().flat_map(|name| ["", ".DA", ".da"].map(|end| name.clone() + end));
    let path = names.map(|name| host.path(&name)).find(|path| files::is_regular(path))?;
    files::real_path(&path).ok()
}

/// The file or link that is spelt `name`, with or without the suffix. Defining and deleting heed no
/// other, which could be anything: `stock` may be the program that uses `STOCK`.
fn exact_entry(host: &Host, name: &str) -> Option<PathBuf> {
    let paths = [host.path(name), host.path(&format!("{name}.DA"))];
    paths.into_iter().find(|path| files::is_regular(path))
}

impl Files {
    /// Loads the file called `name`. Gives `None` if it is not there or may not be read.
    #[track_caller]
    pub(super) fn load(
        &mut self,
        host: &Host,
        name: &str,
        length: usize,
    ) -> Result<Option<usize>, String> {
        let suits = |data: &DataFile| length == 0 || length == data.length();
        let named = self.loaded.iter().position(|file| file.names.iter().any(|n| n == name));
        if self.is_batch && named.is_some_and(|slot| suits(&self.loaded[slot].data)) {
            return Ok(named);
        }
        let Some(path) = locate(host, name) else { return Ok(None) };
        let known = self.slot_of(&path);
        if let Some(file) = known.map(|slot| &mut self.loaded[slot]) {
            if named.is_none() {
                file.names.push(name.to_owned());
            }
            if suits(&file.data) && !file.data.was_changed_by_another() {
                return Ok(known);
            }
            if known == self.primary && !suits(&file.data) {
                let length = file.data.length();
                return Err(format!("{name} is the primary file, whose record length is {length}"));
            }
        }
        let data = match DataFile::open(&path, length) {
            Ok(data) => data,
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return Ok(None),
            Err(error) => return Err(format!("cannot read {name}: {error}")),
        };
        if length == 0 && data.is_one_open_line() {
            host.warn(&format!("{name} has no line end, so it is read as one record"));
        }
        match known {
            Some(slot) => self.loaded[slot].data = data,
            None => {
                self.loaded.push(Loaded {
                    title: name.to_owned(),
                    names: vec![name.to_owned()],
                    data,
                    unsorted: Vec::new(),
                });
            }
        }
        Ok(known.or(Some(self.loaded.len() - 1)))
    }

    fn slot_of(&self, path: &Path) -> Option<usize> {
        self.loaded.iter().position(|file| file.data.path == path)
    }

    /// Forgets a file that is about to be deleted. That must not be the primary file,
    /// nor one that another program is writing.
    fn give_up(&mut self, path: &Path) -> Option<File> {
        if let Some(slot) = self.slot_of(path) {
            if self.primary == Some(slot) {
                return None;
            }
            self.loaded.remove(slot);
            self.primary = self.primary.map(|primary| primary - usize::from(primary > slot));
        }
        data_file::open_locked(path).ok()
    }

    #[inline]
    pub(super) fn slot(&mut self, slot: usize) -> &mut Loaded {
        &mut self.loaded[slot]
    }

    /// Lets other programs write the files, while this one waits for its operator.
    pub(super) fn unlock(&mut self) -> Result<(), String> {
        let unlock = |file: &mut Loaded| file.data.unlock().map_err(|e| file.cannot("unlock", &e));
        self.loaded.iter_mut().try_for_each(unlock)
    }

    #[inline]
    #[track_caller]
    fn open_file(&mut self, command: &str) -> Result<&mut Loaded> {
        match self.secondary {
            Some(slot) => Ok(&mut self.loaded[slot]),
            None => Err(self.none_open(command)),
        }
    }

    #[cold]
    #[track_caller]
    fn none_open(&self, command: &str) -> Stop {
        let why = if self.has_open_failed { "; the last OPEN failed" } else { "" };
        Stop::fault(format!("{command} with no secondary file open{why}"))
    }
}

impl Machine {
    /// OPEN: makes a file the secondary file. A `length` of zero is measured from its first line.
    ///
    /// # Errors
    /// A fault if a record has the wrong length. A file that is not there only sets FOERR.
    #[track_caller]
    pub fn open(&mut self, name: &str, length: f64) -> Result<()> {
        let length = record_length(length)?;
        self.files.secondary = None;
        self.files.secondary = placed(self.files.load(&self.host, name, length))?;
        self.files.has_open_failed = self.files.secondary.is_none();
        let Some(file) = self.files.secondary.map(|slot| self.files.slot(slot)) else {
            return Ok(());
        };
        placed(file.data.hold().map_err(|error| file.cannot("read", &error)))
    }

    /// OPEN "+name": makes an empty file unless there is one of that name, and opens it.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    #[track_caller]
    pub fn define(&mut self, name: &str, length: f64) -> Result<()> {
        record_length(length)?;
        self.files.secondary = None;
        self.files.has_open_failed = true;
        if exact_entry(&self.host, name).is_none() {
            self.warn_of_namesake(name, "a new file is made");
            if files::create_new(&self.host.path(name)).is_err() {
                return Ok(());
            }
            // An earlier OPEN may have taken the name for that namesake's.
            for file in &mut self.files.loaded {
                file.names.retain(|known| known != name);
            }
        }
        self.open(name, length)
    }

    /// OPEN "-name": deletes a file, or only the link to one. No secondary file is open afterwards.
    #[track_caller]
    pub fn delete(&mut self, name: &str) {
        self.files.secondary = None;
        self.files.has_open_failed = true;
        let Some(entry) = exact_entry(&self.host, name) else {
            return self.warn_of_namesake(name, "it is not deleted");
        };
        let is_free =
            files::real_path(&entry).is_ok_and(|path| self.files.give_up(&path).is_some());
        self.files.has_open_failed = !is_free || files::remove(&entry).is_err();
    }

    #[track_caller]
    fn warn_of_namesake(&self, name: &str, result: &str) {
        if let Some(other) = locate(&self.host, name) {
            let other = other.file_name().unwrap_or_default().display();
            self.host.warn(&format!("{other} is not spelt {name}, so {result}"));
        }
    }

    /// IF FOERR: whether the last OPEN failed.
    #[inline]
    #[must_use]
    pub fn has_open_failed(&self) -> bool {
        self.files.has_open_failed
    }

    /// IF EOF: whether the last READ found no record.
    #[inline]
    #[must_use]
    pub fn is_at_end(&self) -> bool {
        self.files.is_at_end
    }

    /// READ: loads a record, counted from 1, or sets EOF if there is none of that number.
    ///
    /// # Errors
    /// A fault if no file is open, or it cannot be read.
    #[inline]
    #[track_caller]
    pub fn read(&mut self, record: f64) -> Result<()> {
        let file = self.files.open_file("READ")?;
        let record = (record as usize).wrapping_sub(1);
        let is_at_end = record >= file.data.count();
        if !is_at_end {
            placed(file.read(record, &mut self.secondary))?;
        }
        self.files.is_at_end = is_at_end;
        Ok(())
    }

    /// WRITE: replaces a record, counted from 1, or past the end adds one.
    ///
    /// # Errors
    /// A fault if no file is open, the number is below 1, or the file cannot be written.
    #[track_caller]
    pub fn write(&mut self, record: f64) -> Result<()> {
        let file = self.files.open_file("WRITE")?;
        match (record as usize).checked_sub(1) {
            Some(record) => placed(file.write(record, &self.secondary)),
            None => Err(Stop::fault(format!("WRITE of record {record}; records count from 1"))),
        }
    }

    /// WRITE 32000: adds a record at the end, however long the file is.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    #[track_caller]
    pub fn append(&mut self) -> Result<()> {
        self.write(f64::INFINITY)
    }

    /// FIND: the number of the first record whose `field` equals `key`, or zero. It warns, once,
    /// if the file is not sorted on that field.
    ///
    /// # Errors
    /// A fault if no file is open, or `field` is not within its records.
    #[track_caller]
    pub fn find(&mut self, field: Field, key: Field) -> Result<f64> {
        if field.region != Region::Secondary {
            let position = field.position();
            return Err(Stop::fault(format!("FIND searches a negative position, not {position}")));
        }
        let key = key.within([&self.primary, &self.secondary, &self.user, &self.system]);
        let file = self.files.open_file("FIND")?;
        let found = file.find(field.range(), key);
        let (record, warning) = placed(found.map_err(|error| file.cannot("search", &error)))?;
        if let Some(warning) = warning {
            self.host.warn(&warning);
        }
        Ok(record.map_or(0.0, |record| (record + 1) as f64))
    }
}

#[inline]
#[track_caller]
fn record_length(length: f64) -> Result<usize> {
    if length <= -1.0 || length as usize > RECORD_BYTES {
        return Err(Stop::fault(format!("a record has up to 5000 characters, not {length}")));
    }
    Ok(length as usize)
}
