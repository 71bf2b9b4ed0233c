//! Sequential files of a copybook's records, for Rust that was written by hand.

use std::marker::PhantomData;
use std::path::Path;

use super::settings::format_variable;
use super::{File, FileError, Mode, Outcome, Span, Status};
use crate::cobol::Record;
use crate::{Fault, Host};

/// A record that knows which of its bytes are not text. `copybook!` implements it.
pub trait Layout: Record + Default {
    /// The packed, binary and signed fields.
    fn spans() -> Vec<Span>;

    /// The bytes that are in use, which OCCURS DEPENDING ON can make fewer than all.
    fn used_length(&self) -> usize {
        size_of::<Self>()
    }
}

/// The records of a sequential file, in order. It ends after an error.
///
/// ```
/// use rekindle_runtime::cobol::{Alphanumeric, RecordReader, RecordWriter, Text};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("PORTS");
/// let mut ports = RecordWriter::create(&path, "cp037")?;
/// ports.write(&Text::<4>::new("OSLO"))?;
/// ports.close()?;
/// assert_eq!(std::fs::read(&path).unwrap(), b"\xD6\xE2\xD3\xD6");
///
/// for port in RecordReader::<Text<4>>::open(&path, "cp037")? {
///     assert_eq!(port?, "OSLO");
/// }
/// # Ok::<(), rekindle_runtime::Fault>(())
/// ```
#[derive(Debug)]
pub struct RecordReader<R> {
    opened: Option<Opened>,
    count: u64,
    record: PhantomData<R>,
}

/// Writes records to a sequential file. See [`RecordReader`] for an example.
#[derive(Debug)]
pub struct RecordWriter<R> {
    opened: Opened,
    record: PhantomData<R>,
}

#[derive(Debug)]
struct Opened {
    file: File,
    host: Host,
    /// Whether each record in the file has a length of its own.
    is_counted: bool,
    /// How much the host had been warned of when the file was opened.
    warned: usize,
}

impl Opened {
    fn new<R: Layout>(path: &Path, format: &str, mode: Mode) -> Result<Self, Fault> {
        let name = path.to_str().filter(|name| !name.is_empty());
        let name = name.ok_or_else(|| Fault::unplaced(format!("{path:?} cannot name a file")))?;
        let host = Host::captured().with_variable("REKINDLE_FORMAT", format);
        let is_counted = ["rdw", "bdw"].iter().any(|word| format.to_lowercase().contains(word));
        let file = File::sequential(name, size_of::<R>()).layout(&R::spans());
        let mut file = if is_counted { file.varying(0) } else { file };
        file.open(&host, mode).map_err(|error| {
            Fault::unplaced(error.to_string().replace("REKINDLE_FORMAT", "the format"))
        })?;
        Ok(Self { file, warned: host.error_output().len(), host, is_counted })
    }

    /// What a COBOL program would be warned of and survive is an error here.
    fn read<R: Layout>(&mut self, number: u64) -> Result<Option<R>, Fault> {
        let mut record = R::default();
        let outcome = self.file.read(&mut record);
        let is_whole = matches!(outcome, Ok(Status::SUCCESS));
        if outcome.at_end().map_err(fault)? {
            return Ok(None);
        }
        if let warning @ [_, ..] = &self.host.error_output()[self.warned..] {
            let warning = String::from_utf8_lossy(warning);
            let advice = format!("set {}=", format_variable(&self.file.name));
            let warning = warning.replace(&advice, "give the format ");
            return Err(Fault::unplaced(warning.trim_start_matches("warning: ").trim_end()));
        }
        let (found, wanted) = (self.file.record_length, record.used_length());
        if !is_whole || (self.is_counted && found < wanted) {
            let name = &self.file.name;
            let cause = format!("{name}: record {number} has {found} bytes, not {wanted}");
            return Err(Fault::unplaced(cause));
        }
        Ok(Some(record))
    }
}

fn fault(error: FileError) -> Fault {
    Fault::unplaced(error.to_string())
}

impl<R: Layout> RecordReader<R> {
    /// Opens a file whose `format` is in the words of `REKINDLE_FORMAT`, such as `"cp037,rdw"`.
    /// With `""`, the records have a fixed length and are as a translated program holds them.
    ///
    /// # Errors
    /// The file cannot be opened, or the format has an unknown word.
    pub fn open(path: impl AsRef<Path>, format: &str) -> Result<Self, Fault> {
        let opened = Some(Opened::new::<R>(path.as_ref(), format, Mode::Input)?);
        Ok(Self { opened, count: 0, record: PhantomData })
    }
}

impl<R: Layout> Iterator for RecordReader<R> {
    type Item = Result<R, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        self.count += 1;
        let outcome = self.opened.as_mut()?.read(self.count).transpose();
        if !matches!(outcome, Some(Ok(_))) {
            self.opened = None;
        }
        outcome
    }
}

impl<R: Layout> RecordWriter<R> {
    /// Creates or replaces a file, whose `format` is as for [`RecordReader::open`].
    ///
    /// # Errors
    /// The file cannot be created, or the format has an unknown word.
    pub fn create(path: impl AsRef<Path>, format: &str) -> Result<Self, Fault> {
        let opened = Opened::new::<R>(path.as_ref(), format, Mode::Output)?;
        Ok(Self { opened, record: PhantomData })
    }

    /// Adds a record.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn write(&mut self, record: &R) -> Result<(), Fault> {
        let bytes: &[u8] = record.as_ref();
        let length = if self.opened.is_counted { record.used_length() } else { bytes.len() };
        self.opened.file.write(&bytes[..length.min(bytes.len())]).map(drop).map_err(fault)
    }

    /// Writes what is still buffered. Dropping does too, but hides a failure.
    ///
    /// # Errors
    /// The file cannot be written.
    pub fn close(mut self) -> Result<(), Fault> {
        self.opened.file.close().map(drop).map_err(fault)
    }
}

impl<const N: usize> Layout for crate::cobol::Text<N> {
    fn spans() -> Vec<Span> {
        Vec::new()
    }
}
