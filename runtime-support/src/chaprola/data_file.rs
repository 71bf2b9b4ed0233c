//! A file of fixed-length records, read through a window and changed in place.

use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::index::Index;
use super::journal;
use super::layout::{Layout, is_line_end};
use crate::host::files::{self, Stamp};

/// The window on a file that is read in order.
const WINDOW_BYTES: usize = 64 << 10;
/// The window after a jump, where the neighbours are unlikely to be wanted.
const JUMP_BYTES: usize = 1 << 10;
/// A secondary file up to this size is held whole.
const MOST_HELD_BYTES: u64 = 64 << 20;

/// Records count from 0 here.
#[derive(Debug)]
pub(super) struct DataFile {
    pub path: PathBuf,
    /// The keys by which FIND has searched the file.
    pub indexes: Vec<Index>,
    file: File,
    /// The file is open for writing, and locked against other programs that would write it.
    is_locked: bool,
    /// The size and time when it was read, to notice another program's changes.
    stamp: Stamp,
    layout: Layout,
    count: usize,
    window: Vec<u8>,
    window_first: usize,
    window_count: usize,
}

impl DataFile {
    /// Opens a file and checks every record, so that a bad one stops a run before it changes any.
    pub(super) fn open(path: &Path, length: usize) -> io::Result<Self> {
        journal::recover(path)?;
        let file = files::open_to_read(path)?;
        let stamp = Stamp::of(&file.metadata()?);
        let layout = Layout::of(&file, stamp.length, length)?;
        let mut data = Self {
            path: path.to_owned(),
            indexes: Vec::new(),
            file,
            is_locked: false,
            stamp,
            layout,
            count: layout.count(),
            window: Vec::new(),
            window_first: 0,
            window_count: 0,
        };
        while data.window_first + data.window_count < data.count {
            data.slide(data.window_first + data.window_count, WINDOW_BYTES)?;
            layout.check(&data.file, data.window_first, &data.window)?;
        }
        Ok(data)
    }

    #[inline]
    pub(super) fn length(&self) -> usize {
        self.layout.length
    }

    #[inline]
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Whether it is one record with nothing after it, as a file with no line ends would seem.
    pub(super) fn is_one_open_line(&self) -> bool {
        self.count == 1 && self.layout.end == self.stamp.length
    }

    pub(super) fn was_changed_by_another(&self) -> bool {
        !self.is_locked
            && !files::metadata(&self.path).is_ok_and(|now| Stamp::of(&now) == self.stamp)
    }

    /// Lets other programs write the file.
    pub(super) fn unlock(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.is_locked) {
            self.stamp = Stamp::of(&self.file.metadata()?);
            files::unlock(&self.file)?;
        }
        Ok(())
    }

    /// Reads the whole file into the window, unless it is large.
    pub(super) fn hold(&mut self) -> io::Result<()> {
        if self.window_count < self.count && self.layout.end <= MOST_HELD_BYTES {
            self.slide(0, usize::MAX)?;
        }
        Ok(())
    }

    fn slide(&mut self, first: usize, bytes: usize) -> io::Result<()> {
        let count = (bytes / self.layout.stride()).clamp(1, self.count - first);
        (self.window_first, self.window_count) = (first, 0);
        self.layout.read(&self.file, first, count, &mut self.window)?;
        self.window_count = count;
        Ok(())
    }

    /// Where a record is in the window.
    #[inline]
    fn held(&self, record: usize) -> Option<usize> {
        let place = record.wrapping_sub(self.window_first);
        (place < self.window_count).then(|| place * self.layout.stride())
    }

    /// A record that the file had when it was counted.
    #[inline]
    pub(super) fn record(&mut self, record: usize) -> io::Result<&[u8]> {
        let start = match self.held(record) {
            Some(start) => start,
            None if record >= self.count => {
                return Err(io::Error::other("another program has shortened it"));
            }
            None => {
                let is_next = record == self.window_first + self.window_count;
                self.slide(record, if is_next { WINDOW_BYTES } else { JUMP_BYTES })?;
                0
            }
        };
        Ok(&self.window[start..start + self.layout.length])
    }

    /// Replaces a record with the start of `area`, or past the end adds one. It is on the disk,
    /// as other programs see that, when this returns.
    pub(super) fn write(&mut self, record: usize, area: &[u8]) -> io::Result<()> {
        let (record, text) = (record.min(self.count), &area[..self.layout.length]);
        if text.is_empty() {
            return Err(io::Error::other("it is empty, and its record length was not given"));
        }
        if let Some(column) = text.iter().position(|&byte| is_line_end(byte)) {
            let (number, column) = (record + 1, column + 1);
            let cause = format!("record {number} would have a line end in column {column}");
            return Err(io::Error::other(cause));
        }
        self.lock()?;
        if record == self.count {
            self.append(text)?;
        } else {
            journal::write(
                &self.file,
                &self.path,
                self.stamp.length,
                self.layout.offset(record),
                text,
            )?;
            if let Some(start) = self.held(record) {
                self.window[start..start + text.len()].copy_from_slice(text);
            }
        }
        let mut indexes = std::mem::take(&mut self.indexes);
        indexes.iter_mut().try_for_each(|index| index.update(self, record))?;
        self.indexes = indexes;
        Ok(())
    }

    fn append(&mut self, text: &[u8]) -> io::Result<()> {
        let Layout { line_end, end, .. } = self.layout;
        // The last record may lack its line end, so that is written again.
        let bytes = [if self.count == 0 { &[] } else { line_end }, text, line_end].concat();
        journal::write(&self.file, &self.path, self.stamp.length, end, &bytes)?;
        self.stamp.length = self.stamp.length.max(end + bytes.len() as u64);
        self.layout.end = self.layout.offset(self.count) + text.len() as u64;
        if self.window_count == self.count && self.layout.end <= MOST_HELD_BYTES {
            self.window.extend(text.iter().chain(line_end));
            self.window_count += 1;
        }
        self.count += 1;
        Ok(())
    }

    pub(super) fn lock(&mut self) -> io::Result<()> {
        if self.is_locked {
            return Ok(());
        }
        let file = open_locked(&self.path)?;
        if self.was_changed_by_another() {
            return Err(io::Error::other("another program has changed it since it was opened"));
        }
        (self.file, self.is_locked) = (file, true);
        Ok(())
    }
}

/// Opens a file for writing, unless another program is writing it.
pub(super) fn open_locked(path: &Path) -> io::Result<File> {
    let file = files::open_to_update(path)?;
    match files::try_lock(&file) {
        Err(TryLockError::WouldBlock) => Err(io::Error::other("another program is writing it")),
        // Some file systems have no locks.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn opened(bytes: &[u8], length: usize) -> (tempfile::TempDir, io::Result<DataFile>) {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("D"), bytes).unwrap();
        let data = DataFile::open(&folder.path().join("D"), length);
        (folder, data)
    }

    fn records(data: &mut DataFile) -> Vec<Vec<u8>> {
        (0..data.count()).map(|record| data.record(record).unwrap().to_vec()).collect()
    }

    #[test]
    fn each_saved_form_reads_alike_and_is_kept_by_writes() {
        let forms = [
            ("ab \ncd \n", "xyz\ncd \nnew\n"),
            ("ab \ncd ", "xyz\ncd \nnew\n"),
            ("ab \r\ncd \r\n\r\n", "xyz\r\ncd \r\nnew\r\n"),
            ("ab \rcd \r\x1a\x1a", "xyz\rcd \rnew\r"),
            ("\u{feff}ab \ncd \n", "\u{feff}xyz\ncd \nnew\n"),
            ("ab cd ", "xyzcd new"),
        ];
        for (before, after) in forms {
            let (_folder, data) = opened(before.as_bytes(), 3);
            let mut data = data.unwrap();
            assert_eq!(records(&mut data), [b"ab ", b"cd "], "{before:?}");
            data.write(0, b"xyz").unwrap();
            data.write(31_999, b"new").unwrap();
            assert_eq!(records(&mut data), [b"xyz", b"cd ", b"new"], "{before:?}");
            assert_eq!(fs::read_to_string(&data.path).unwrap(), after);
        }
    }

    #[test]
    fn a_bad_record_is_named() {
        let cases = [
            ("abc\nde\nfgh\n", "record 2 has 2 characters, not 3"),
            ("abc\nd\ne\n", "record 2 has 1 characters, not 3"),
            ("abc\ndefg", "record 2 has 4 characters, not 3"),
            ("abc\n\ndef\n", "record 2 has 0 characters, not 3"),
            ("ab\r\ncd\r\n", "record 1 has 2 characters, not 3"),
            ("abc\ndef\r\nghi\n", "record 2 does not have the same line end as the first"),
            (
                "éa\nab\n",
                "record 2 has 2 characters, not 3; a letter outside ASCII may count as several",
            ),
            ("abcdefg", "record 3 has 1 characters, not 3"),
            ("\0a\0b\0c\0\n", "it is in UTF-16; save it as UTF-8"),
        ];
        for (text, cause) in cases {
            assert_eq!(opened(text.as_bytes(), 3).1.unwrap_err().to_string(), cause);
        }
    }

    #[test]
    fn any_bytes_give_whole_records_or_an_error() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..1500 {
            let bytes: Vec<u8> =
                (0..random.usize(..12)).map(|_| b"aaab\n\r\x1a"[random.usize(..7)]).collect();
            let (_folder, Ok(mut data)) = opened(&bytes, random.usize(..4)) else { continue };
            let letters = |text: &[u8]| text.iter().filter(|b| b.is_ascii_alphabetic()).count();
            assert_eq!(letters(&records(&mut data).concat()), letters(&bytes), "{bytes:?}");
        }
    }

    #[test]
    fn writes_beyond_the_window_match_a_model() {
        let mut random = fastrand::Rng::with_seed(7);
        let mut model = vec![vec![b'-'; 700]; 300];
        let (folder, data) = opened(&model.join(&b"\r\n"[..]), 0);
        let mut data = data.unwrap();
        for _ in 0..400 {
            let (record, text) =
                (random.usize(..model.len() + 30), vec![random.u8(b'a'..=b'z'); 700]);
            data.write(record, &text).unwrap();
            match model.get_mut(record) {
                Some(old) => *old = text,
                None => model.push(text),
            }
            let other = random.usize(..model.len());
            assert_eq!(data.record(other).unwrap(), model[other]);
        }
        assert_eq!(records(&mut DataFile::open(&data.path, 700).unwrap()), model);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn two_writers_never_overwrite_each_other() {
        let (_folder, first) = opened(b"abc\n", 3);
        let mut first = first.unwrap();
        let mut second = DataFile::open(&first.path, 3).unwrap();
        first.write(1, b"one").unwrap();
        assert!(second.write(1, b"two").unwrap_err().to_string().contains("is writing"));
        first.unlock().unwrap();
        assert!(second.write(1, b"two").unwrap_err().to_string().contains("has changed"));
        assert_eq!(fs::read(&first.path).unwrap(), b"abc\none\n");
    }
}
