//! Routines for folders, whole files and streams of bytes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use jiff::Timestamp;

use super::{FAILED, Request};
use crate::cobol::file::mapped_path;
use crate::host::WholeChange;
use crate::host::files::{self, Access, Disposition};

const END_OF_FILE: i64 = 10;
const NOT_FOUND: i64 = 35;
/// The flag with which CBL_READ_FILE also gives the file's size.
const WANTS_SIZE: i64 = 128;

/// The open streams. A handle is a place in the list, counting from 1.
#[derive(Default)]
pub(in crate::cobol::unit) struct Handles(Vec<Option<File>>);

fn status<T>(outcome: io::Result<T>) -> i64 {
    outcome.map_or(FAILED, |_| 0)
}

impl Request<'_, '_, '_> {
    pub(super) fn file_routine(&mut self, name: &str) -> Option<i64> {
        Some(match name {
            "CBL_OPEN_FILE" => self.open(false),
            "CBL_CREATE_FILE" => self.open(true),
            "CBL_READ_FILE" => self.read().unwrap_or(-1),
            "CBL_WRITE_FILE" => self.write().unwrap_or(-1),
            "CBL_CLOSE_FILE" => self.slot().and_then(Option::take).map_or(-1, |_| 0),
            // Nothing is held back.
            "CBL_FLUSH_FILE" => 0,
            "CBL_DELETE_FILE" | "C$DELETE" => status(files::remove(&self.path(1))),
            "CBL_RENAME_FILE" => status(files::rename(&self.path(1), &self.path(2))),
            "CBL_COPY_FILE" => self.copy().map_or(-1, |_| 0),
            "C$COPY" => status(self.copy()),
            "CBL_CHECK_FILE_EXIST" | "C$FILEINFO" => {
                self.describe(name == "C$FILEINFO").map_or(NOT_FOUND, |()| 0)
            }
            "CBL_CREATE_DIR" | "C$MAKEDIR" => status(files::create_folder(&self.plain_path(1))),
            "CBL_DELETE_DIR" => status(files::remove_folder(&self.plain_path(1))),
            "CBL_CHANGE_DIR" => self.change_folder(),
            "C$CHDIR" => {
                let status = self.change_folder();
                self.set_binary(2, status);
                status
            }
            "CBL_GET_CURRENT_DIR" => self.current_folder(),
            _ => return None,
        })
    }

    fn name(&mut self, number: usize) -> Option<String> {
        Some(self.text(number).replace('"', "")).filter(|name| !name.is_empty())
    }

    /// A file's name is mapped as ASSIGN's is. An empty one leads nowhere.
    fn path(&mut self, number: usize) -> PathBuf {
        let Some(name) = self.name(number) else { return PathBuf::new() };
        self.unit.host.allocate(&name, mapped_path).into_path()
    }

    /// A folder's name is not mapped, as in GnuCOBOL.
    fn plain_path(&mut self, number: usize) -> PathBuf {
        self.name(number).map(|name| self.unit.host.directory().join(name)).unwrap_or_default()
    }

    fn open(&mut self, creates: bool) -> i64 {
        let wanted = self.number(2) & 0x3F;
        self.set_binary(5, -1);
        let (access, disposition) = match wanted {
            2 => (Access::Write, Disposition::Replace),
            1 | 3 if creates => (Access::Update, Disposition::Replace),
            1 => (Access::Read, Disposition::Old),
            3 => (Access::Update, Disposition::Old),
            _ => return -1,
        };
        let Ok(file) = files::open(&self.path(1), access, disposition) else { return NOT_FOUND };
        let files = &mut self.unit.state.handles.0;
        let at = files.iter().position(Option::is_none).unwrap_or(files.len());
        files.resize_with(files.len().max(at + 1), || None);
        files[at] = Some(file);
        self.set_binary(5, at as i64 + 1);
        0
    }

    fn slot(&mut self) -> Option<&mut Option<File>> {
        let at = usize::try_from(self.binary(1)).ok()?.checked_sub(1)?;
        self.unit.state.handles.0.get_mut(at)
    }

    /// The file of the first argument, at the offset that the second gives.
    fn positioned(&mut self) -> Option<&mut File> {
        let offset = u64::try_from(self.binary(2)).ok()?;
        let file = self.slot()?.as_mut()?;
        file.seek(SeekFrom::Start(offset)).ok().map(|_| file)
    }

    fn read(&mut self) -> Option<i64> {
        let (length, mut bytes) = (self.length(3).min(self.bytes(5).len()), Vec::new());
        self.positioned()?.take(length as u64).read_to_end(&mut bytes).ok()?;
        self.bytes(5)[..bytes.len()].copy_from_slice(&bytes);
        if self.number(4) & WANTS_SIZE != 0 {
            let size = self.slot()?.as_ref()?.metadata().ok()?.len();
            self.set_binary(2, size as i64);
        }
        Some(if bytes.is_empty() && length > 0 { END_OF_FILE } else { 0 })
    }

    fn write(&mut self) -> Option<i64> {
        const PERMANENT_ERROR: i64 = 30;
        let length = self.length(3);
        let bytes = self.bytes(5).get(..length)?.to_vec();
        // Only a file that can seek gets this far, so the write cannot stall.
        let file = self.positioned()?;
        let _whole = WholeChange::begin();
        Some(file.write_all(&bytes).map_or(PERMANENT_ERROR, |()| 0))
    }

    fn copy(&mut self) -> io::Result<()> {
        files::copy(&self.path(1), &self.path(2))
    }

    /// The size and the time of the last change: as two decimal numbers, or a byte for each part.
    fn describe(&mut self, is_decimal: bool) -> Option<()> {
        let mut facts = files::metadata(&self.path(1));
        if is_decimal {
            // GnuCOBOL's C$FILEINFO does not map names, so programs may count on either.
            facts = facts.or_else(|_| files::metadata(&self.plain_path(1)));
        }
        let facts = facts.ok()?;
        let at = Timestamp::try_from(facts.modified().ok()?).ok()?;
        let at = self.unit.host.time_zone().to_datetime(at);
        let mut details = facts.len().to_be_bytes().to_vec();
        if is_decimal {
            for format in ["%Y%m%d", "%H%M%S00"] {
                details.extend(at.strftime(format).to_string().parse::<u32>().ok()?.to_be_bytes());
            }
        } else {
            details.extend([at.day() as u8, at.month() as u8]);
            details.extend(at.year().to_be_bytes());
            details.extend([at.hour(), at.minute(), at.second(), 0].map(|part| part as u8));
        }
        self.bytes(2).iter_mut().zip(details).for_each(|(to, from)| *to = from);
        Some(())
    }

    fn change_folder(&mut self) -> i64 {
        let folder =
            files::real_path(&self.plain_path(1)).ok().filter(|folder| files::is_folder(folder));
        folder.map(|folder| self.unit.host.set_directory(folder)).map_or(FAILED, |()| 0)
    }

    fn current_folder(&mut self) -> i64 {
        if self.number(1) != 0 {
            return FAILED + 1;
        }
        let Ok(folder) = files::real_path(&self.unit.host.directory().join(".")) else {
            return FAILED;
        };
        let mut name = folder.to_string_lossy().into_owned();
        if name.contains(' ') {
            name = format!("\"{name}\"");
        }
        let length = self.length(2).min(self.bytes(3).len());
        let (room, fits) = (&mut self.bytes(3)[..length], name.len() <= length);
        crate::cobol::Chars::new_mut(room).set(if fits { &name } else { "" });
        if fits { 0 } else { FAILED }
    }
}
