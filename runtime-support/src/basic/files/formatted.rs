//! BASIC-formatted files. `docs/basic.md` describes their bytes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::Failure;
use crate::basic::Real;
use crate::host::{WholeChange, files};

const MAGIC: &[u8; 10] = b"\x89HP BASIC\n";
const VERSION: u16 = 1;
const HEADER_BYTES: usize = 16;
const END_OF_FILE: [u8; 2] = [0xFF, 0xFF];
const END_OF_RECORD: [u8; 2] = [0xFF, 0xFE];
/// The first byte of a string's first word; the second is its length.
const STRING: u8 = 2;

/// What a record holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Stored {
    Number(Real),
    Text(Vec<u8>),
    EndOfFile,
}

impl Stored {
    fn bytes(&self, mask: &[u8]) -> Vec<u8> {
        let mut bytes = match self {
            Self::Number(number) => number.to_words().to_be_bytes().to_vec(),
            Self::Text(text) => {
                let text = &text[..text.len().min(255)];
                [&[STRING, text.len() as u8], text, &b" "[..text.len() % 2]].concat()
            }
            Self::EndOfFile => return END_OF_FILE.to_vec(),
        };
        scramble(&mut bytes, mask);
        bytes
    }

    /// The item that starts `bytes`, and its size. `None` at the end of a record.
    fn at(bytes: &[u8], mask: &[u8]) -> io::Result<Option<(Self, usize)>> {
        let size = match bytes.first_chunk() {
            None | Some(&END_OF_RECORD) => return Ok(None),
            Some(&END_OF_FILE) => return Ok(Some((Self::EndOfFile, 2))),
            Some(&[STRING, length]) => 2 + usize::from(length).next_multiple_of(2),
            Some([0, 0] | [0x40..0xC0, _]) => 4,
            Some(_) => usize::MAX,
        };
        let mut item = bytes.get(..size).ok_or_else(|| damaged("a record is damaged"))?.to_vec();
        scramble(&mut item, mask);
        let item = match item[..] {
            [STRING, length, ..] => Self::Text(item[2..][..length.into()].to_vec()),
            _ => Self::Number(Real::from_words(item.iter().fold(0, |w, &b| w << 8 | u32::from(b)))),
        };
        Ok(Some((item, size)))
    }
}

/// Hides an item's value under a mask, or reveals it again. Its kind, size and padding stay plain.
fn scramble(item: &mut [u8], mask: &[u8]) {
    let hidden = match item[0] {
        _ if mask.is_empty() => return,
        0 => return,
        STRING => {
            let length = usize::from(item[1]);
            &mut item[2..][..length]
        }
        _ => &mut item[1..3],
    };
    let mut key = mask.iter().fold(0_u32, |key, &b| key.wrapping_mul(31).wrapping_add(b.into()));
    for byte in hidden {
        key = key.wrapping_mul(48_828_125).wrapping_add(244_355_009);
        *byte ^= key.to_be_bytes()[0];
    }
}

fn damaged(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.into())
}

/// An open file, with the one record that it is at.
#[derive(Debug)]
pub(super) struct Formatted {
    pub file: File,
    records: usize,
    mask: Vec<u8>,
    /// From 0. One past the last is the physical end.
    record: usize,
    offset: usize,
    buffer: Vec<u8>,
    is_loaded: bool,
    is_changed: bool,
    /// The records before this one that the statement has filled. They are saved with it.
    filled: Vec<u8>,
    /// The statement named a record, and must stay within it.
    pub is_direct: bool,
}

impl Formatted {
    /// The number of records and the words in each, or `None` for a file of another kind.
    pub(super) fn shape_of(file: &mut File) -> io::Result<Option<(usize, usize)>> {
        let mut header = Vec::new();
        if file.metadata()?.is_file() {
            file.take(HEADER_BYTES as u64).read_to_end(&mut header)?;
            file.rewind()?;
        }
        let Some(fields) = header.strip_prefix(MAGIC) else { return Ok(None) };
        let fields: Vec<u16> =
            fields.as_chunks().0.iter().map(|&b| u16::from_be_bytes(b)).collect();
        match fields[..] {
            [VERSION, records @ 1..=32767, words @ 64..=256] => {
                let (records, words) = (usize::from(records), usize::from(words));
                let is_whole =
                    file.metadata()?.len() == (HEADER_BYTES + records * words * 2) as u64;
                if is_whole {
                    Ok(Some((records, words)))
                } else {
                    Err(damaged("its length is wrong"))
                }
            }
            [version, ..] if version != VERSION => Err(damaged(format!(
                "it has format version {version}, and only {VERSION} is known"
            ))),
            _ => Err(damaged("its header is damaged")),
        }
    }

    pub(super) fn new(file: File, (records, words): (usize, usize), mask: &[u8]) -> Self {
        let (mask, buffer) = (mask.to_vec(), vec![0; words * 2]);
        let (record, offset, is_loaded, is_changed, is_direct) = (0, 0, false, false, false);
        Self {
            file,
            records,
            mask,
            record,
            offset,
            buffer,
            filled: Vec::new(),
            is_loaded,
            is_changed,
            is_direct,
        }
    }

    /// Moves to `bytes` before the record.
    fn seek_before(&mut self, bytes: usize) -> io::Result<u64> {
        let record_start = HEADER_BYTES + self.record * self.buffer.len();
        self.file.seek(SeekFrom::Start((record_start - bytes) as u64))
    }

    fn load(&mut self) -> Result<(), Failure> {
        if self.record >= self.records {
            return Err(Failure::End);
        }
        if !self.is_loaded {
            self.seek_before(0)?;
            self.file.read_exact(&mut self.buffer)?;
            self.is_loaded = true;
        }
        Ok(())
    }

    pub(super) fn save(&mut self) -> io::Result<()> {
        if !self.filled.is_empty() {
            let filled = std::mem::take(&mut self.filled);
            self.seek_before(filled.len())?;
            self.file.write_all(&filled)?;
        }
        if std::mem::take(&mut self.is_changed) {
            self.seek_before(0)?;
            self.file.write_all(&self.buffer)?;
        }
        Ok(())
    }

    pub(super) fn abandon_changes(&mut self) {
        self.filled.clear();
        self.is_changed = false;
    }

    /// Makes the next use read the disc again, where another process may have written.
    pub(super) fn forget(&mut self) {
        self.is_loaded = false;
    }

    fn move_to(&mut self, record: usize) -> io::Result<()> {
        self.save()?;
        (self.record, self.offset, self.is_loaded) = (record, 0, false);
        Ok(())
    }

    pub(super) fn position(&mut self, record: i32) -> Result<(), Failure> {
        if record < 1 || record as usize > self.records {
            return Err(Failure::End);
        }
        self.is_direct = true;
        Ok(self.move_to(record as usize - 1)?)
    }

    pub(super) fn record_number(&self) -> usize {
        self.record + 1
    }

    pub(super) fn is_at_last_record(&self) -> bool {
        self.record_number() == self.records
    }

    pub(super) fn items_before(&mut self) -> Result<usize, Failure> {
        let (mut at, mut count) = (0, 0);
        while at < self.offset {
            self.load()?;
            let Some((_, size)) = Stored::at(&self.buffer[at..], &[])? else { break };
            (at, count) = (at + size, count + 1);
        }
        Ok(count)
    }

    /// The next item of this record and its size.
    pub(super) fn peek_in_record(&mut self) -> Result<Option<(Stored, usize)>, Failure> {
        self.load()?;
        match Stored::at(&self.buffer[self.offset..], &self.mask)? {
            Some((Stored::EndOfFile, _)) => Err(Failure::End),
            found => Ok(found),
        }
    }

    pub(super) fn peek(&mut self) -> Result<(Stored, usize), Failure> {
        loop {
            match self.peek_in_record()? {
                Some(found) => return Ok(found),
                None if self.is_direct => return Err(Failure::End),
                None => self.move_to(self.record + 1)?,
            }
        }
    }

    pub(super) fn pass(&mut self, size: usize) {
        self.offset += size;
    }

    /// Ends the record here with `mark`, if there is room for one.
    fn mark(&mut self, mark: [u8; 2]) {
        let rest = &mut self.buffer[self.offset..];
        rest.fill(0);
        rest.iter_mut().zip(mark).for_each(|(byte, mark)| *byte = mark);
        self.is_changed = true;
    }

    pub(super) fn empty_record(&mut self) -> Result<(), Failure> {
        self.load()?;
        self.mark(END_OF_RECORD);
        Ok(())
    }

    pub(super) fn write(&mut self, item: &Stored) -> Result<(), Failure> {
        let bytes = item.bytes(&self.mask);
        self.load()?;
        if self.offset + bytes.len() > self.buffer.len() {
            if self.is_direct && *item == Stored::EndOfFile {
                return Ok(());
            }
            if self.is_direct || bytes.len() > self.buffer.len() {
                return Err(Failure::End);
            }
            self.mark(END_OF_RECORD);
            self.filled.extend_from_slice(&self.buffer);
            self.record += 1;
            self.offset = 0;
            self.is_loaded = false;
            self.is_changed = false;
            match self.load() {
                // The physical end serves as the mark.
                Err(Failure::End) if *item == Stored::EndOfFile => return Ok(()),
                loaded => loaded?,
            }
        }
        if *item == Stored::EndOfFile {
            self.mark(END_OF_FILE);
        } else {
            self.buffer[self.offset..][..bytes.len()].copy_from_slice(&bytes);
            self.offset += bytes.len();
            self.mark(END_OF_RECORD);
        }
        Ok(())
    }

    /// Replaces the next item. A string is cut or padded to the old one's length.
    pub(super) fn update(&mut self, mut item: Stored) -> Result<(), Failure> {
        match (self.peek()?.0, &mut item) {
            (Stored::Number(_), Stored::Number(_)) => {}
            (Stored::Text(old), Stored::Text(new)) => new.resize(old.len(), b' '),
            _ => return Err(Failure::WrongType),
        }
        let bytes = item.bytes(&self.mask);
        self.buffer[self.offset..][..bytes.len()].copy_from_slice(&bytes);
        (self.offset, self.is_changed) = (self.offset + bytes.len(), true);
        Ok(self.save()?)
    }
}

/// A whole file.
#[derive(Debug, PartialEq)]
pub struct Contents {
    pub words: usize,
    pub records: Vec<Vec<Stored>>,
}

impl Contents {
    /// `None` for a file of another kind.
    pub fn read(path: &Path) -> io::Result<Option<Self>> {
        let mut file = files::open_to_read(path)?;
        let Some((_, words)) = Formatted::shape_of(&mut file)? else { return Ok(None) };
        let record = |mut bytes: &[u8]| {
            let mut items = Vec::new();
            while items.last() != Some(&Stored::EndOfFile)
                && let Some((item, size)) = Stored::at(bytes, &[])?
            {
                items.push(item);
                bytes = &bytes[size..];
            }
            Ok(items)
        };
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let records =
            bytes[HEADER_BYTES..].chunks(words * 2).map(record).collect::<io::Result<_>>()?;
        Ok(Some(Self { words, records }))
    }

    pub fn bytes(&self) -> io::Result<Vec<u8>> {
        if !(1..=32767).contains(&self.records.len()) || !(64..=256).contains(&self.words) {
            let limits = "a file has 1 to 32767 records of 64 to 256 words";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, limits));
        }
        let fields = [VERSION, self.records.len() as u16, self.words as u16].map(u16::to_be_bytes);
        let mut bytes = [&MAGIC[..], fields.as_flattened()].concat();
        for (items, number) in self.records.iter().zip(1..) {
            let end = bytes.len() + self.words * 2;
            bytes.extend(items.iter().flat_map(|item| item.bytes(&[])));
            if bytes.len() > end {
                return Err(damaged(format!("record {number} is over {} words", self.words)));
            }
            bytes.extend(END_OF_RECORD.iter().filter(|_| items.last() != Some(&Stored::EndOfFile)));
            bytes.resize(end, 0);
        }
        Ok(bytes)
    }
}

/// Makes a new file with an end-of-file mark at the start of each record.
pub fn create(path: &Path, records: usize, words: usize) -> io::Result<()> {
    let records = vec![vec![Stored::EndOfFile]; records.min(1 << 15)];
    let bytes = Contents { words, records }.bytes()?;
    let _whole = WholeChange::begin();
    files::create_new(path)?.write_all(&bytes).inspect_err(|_| drop(files::remove(path)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basic::real;

    #[test]
    fn items_come_back_under_the_same_mask() {
        let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(12));
        for mask in ["", "KEY"] {
            let path = folder.path().join(format!("F{mask}"));
            create(&path, 200, 64).unwrap();
            let file = File::options().read(true).write(true).open(&path).unwrap();
            let mut file = Formatted::new(file, (200, 64), mask.as_bytes());
            let item = |_| match random.usize(..60) {
                length @ ..30 => Stored::Text((0..length).map(|_| random.u8(..)).collect()),
                30 => Stored::Number(real(0)),
                _ => Stored::Number(Real::from_words(random.u32(..))),
            };
            let items: Vec<Stored> = (0..1000).map(item).collect();
            items.iter().for_each(|item| file.write(item).unwrap());
            file.move_to(0).unwrap();
            for item in &items {
                let (found, size) = file.peek().unwrap();
                assert_eq!(found, *item);
                file.pass(size);
            }
            let plain = Contents::read(&path).unwrap().unwrap();
            assert_eq!(plain.records.concat().starts_with(&items), mask.is_empty());
            assert_eq!(plain.bytes().unwrap(), std::fs::read(&path).unwrap());
        }
    }

    #[test]
    fn a_damaged_file_is_an_error() {
        let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(13));
        let items = vec![Stored::Number(real(1.5)), Stored::Text(b"ABC".to_vec())];
        let whole = Contents { words: 64, records: vec![items] }.bytes().unwrap();
        let refused = (0..300).filter(|_| {
            let mut bytes = whole.clone();
            bytes[random.usize(..28)] = random.u8(..);
            std::fs::write(folder.path().join("F"), bytes).unwrap();
            Contents::read(&folder.path().join("F")).is_err()
        });
        assert!(refused.count() > 50);
    }
}
