//! COBOL's files: sequential, line sequential, relative, indexed, and those of SORT and MERGE.
//!
//! A [`File`] holds what SELECT and FD declare. `statements` applies the rules that depend on the
//! open mode and the access mode, and hands the rest to one module for each organisation.

mod connection;
mod conventions;
mod disk;
mod ebcdic;
#[cfg(feature = "indexed")]
mod indexed;
mod layout;
mod open;
mod overpunch;
mod position;
mod relative;
mod sequential;
mod settings;
mod sort;
mod statements;
mod status;
mod typed;
mod window;

use std::sync::Arc;

#[cfg(all(feature = "indexed", feature = "internal"))]
pub use indexed::IndexedFile;
#[cfg(feature = "indexed")]
pub use indexed::{IndexedLayout, Key};
pub use layout::Span;
pub use position::Relation;
pub use sequential::{Advance, Linage};
pub(super) use settings::mapped_path;
pub use sort::{SortFile, SortKey};
pub use status::{FileError, Outcome, Status};
pub use typed::{Layout, RecordReader, RecordWriter};

use crate::Host;
use crate::host::files::Allocation;
use connection::{Connection, State};
use conventions::Conventions;

/// A file as SELECT and FD declare it, open or closed. Dropping it closes it.
///
/// ```
/// use rekindle_runtime::Host;
/// use rekindle_runtime::cobol::{File, Mode, Outcome};
///
/// # let folder = tempfile::tempdir().unwrap();
/// let host = Host::captured().with_directory(folder.path());
/// let mut parts = File::line_sequential("parts.txt", 8);
/// parts.open(&host, Mode::Output)?;
/// parts.write("HINGE")?;
/// parts.close()?;
///
/// let mut part = [0; 8];
/// parts.open(&host, Mode::Input)?;
/// while !parts.read(&mut part).at_end()? {
///     assert_eq!(&part, b"HINGE   ");
/// }
/// # Ok::<(), rekindle_runtime::Stop>(())
/// ```
#[derive(Debug, Default)]
pub struct File {
    name: Arc<str>,
    /// The bytes of an assigned name that is not ASCII. Only the host knows their code page.
    name_bytes: Option<Box<[u8]>>,
    description: Description,
    state: Connection,
    /// The length of records that WRITE only has to copy, if there is one.
    plain_length: Option<usize>,
    mode: Option<Mode>,
    /// The host of the last OPEN.
    host: Option<Host>,
    /// CLOSE WITH LOCK has shut the file for the rest of the run.
    is_locked: bool,
    /// The last statement was a successful READ, as a sequential REWRITE or DELETE requires.
    follows_read: bool,
    record_length: usize,
    relative_key: i64,
    page: sequential::Page,
    sign_watch: Option<Box<overpunch::SignWatch>>,
}

/// How a file is opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// OPEN INPUT.
    Input,
    /// OPEN OUTPUT, which replaces the file.
    Output,
    /// OPEN I-O.
    InputOutput,
    /// OPEN EXTEND.
    Extend,
}

#[derive(Clone, Debug, Default)]
struct Description {
    organization: Organization,
    access: Access,
    max: usize,
    /// The shortest record, where lengths vary.
    min: Option<usize>,
    is_optional: bool,
    conventions: Conventions,
    /// The highest number that the relative key item holds.
    key_limit: Option<i64>,
    layout: Vec<Span>,
    #[cfg(feature = "indexed")]
    keys: Vec<Key>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Organization {
    #[default]
    Sequential,
    LineSequential,
    Relative,
    #[cfg(feature = "indexed")]
    Indexed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Access {
    #[default]
    Sequential,
    /// Random or dynamic: changes go by key.
    Keyed,
}

impl File {
    /// A sequential file of records that are `length` bytes long.
    #[must_use]
    pub fn sequential(name: &str, length: usize) -> Self {
        Self::new(name, length, Organization::Sequential)
    }

    /// A text file whose lines are up to `length` bytes long.
    #[must_use]
    pub fn line_sequential(name: &str, length: usize) -> Self {
        Self::new(name, length, Organization::LineSequential)
    }

    /// A file of records that are numbered from 1.
    #[must_use]
    pub fn relative(name: &str, length: usize) -> Self {
        Self::new(name, length, Organization::Relative)
    }

    /// A file of records in the order of their record key.
    #[cfg(feature = "indexed")]
    #[must_use]
    pub fn indexed(name: &str, length: usize, key: Key) -> Self {
        Self::new(name, length, Organization::Indexed).alternate(key)
    }

    /// The lines of the host's input.
    #[must_use]
    pub fn keyboard(length: usize) -> Self {
        Self::line_sequential(Allocation::STANDARD_INPUT, length)
    }

    /// The lines of the host's output.
    #[must_use]
    pub fn display(length: usize) -> Self {
        Self::line_sequential(Allocation::STANDARD_OUTPUT, length)
    }

    fn new(name: &str, max: usize, organization: Organization) -> Self {
        let mut file = Self::default();
        file.name = name.trim_end().into();
        file.description = Description { organization, max: max.max(1), ..Description::default() };
        file
    }

    /// Lets records be as short as `min` bytes.
    #[must_use]
    pub fn varying(mut self, min: usize) -> Self {
        self.description.min = Some(min.min(self.description.max));
        self
    }

    /// Lets OPEN succeed when the file is not there.
    #[must_use]
    pub fn optional(mut self) -> Self {
        self.description.is_optional = true;
        self
    }

    /// ACCESS RANDOM.
    #[must_use]
    pub fn random(mut self) -> Self {
        self.description.access = Access::Keyed;
        self
    }

    /// ACCESS DYNAMIC.
    #[must_use]
    pub fn dynamic(self) -> Self {
        self.random()
    }

    /// Follows NPS MICRO-COBOL, where CR LF ends each record and errors have two-letter codes.
    #[must_use]
    pub fn nps(mut self) -> Self {
        self.description.conventions = Conventions::NPS;
        self
    }

    /// Says how many digits the RELATIVE KEY item has.
    #[must_use]
    pub fn key_digits(mut self, digits: u32) -> Self {
        self.description.key_limit = 10_i64.checked_pow(digits).map(|limit| limit - 1);
        self
    }

    /// Adds an alternate key. They are numbered from 1; the record key is 0.
    #[cfg(feature = "indexed")]
    #[must_use]
    pub fn alternate(mut self, key: Key) -> Self {
        self.description.keys.push(key);
        self
    }

    /// Divides the file into pages, and makes it a text file.
    #[must_use]
    pub fn linage(mut self, linage: Linage) -> Self {
        self.description.organization = Organization::LineSequential;
        self.set_linage(linage);
        self
    }

    /// Says which bytes of a record are not text, for a file that came from a mainframe.
    #[must_use]
    pub fn layout(mut self, spans: &[Span]) -> Self {
        self.description.layout = spans.to_vec();
        self.sign_watch = overpunch::SignWatch::of(spans, self.description.max);
        self
    }

    /// Names the file for the next OPEN. An open file keeps its name.
    pub fn assign(&mut self, name: &(impl AsRef<[u8]> + ?Sized)) {
        if !self.is_open() {
            let name = name.as_ref().split(|&byte| byte == 0).next().unwrap_or_default();
            let name = name.trim_ascii_end();
            self.name = crate::encoding::lenient_text(name).into();
            self.name_bytes = (!name.is_ascii()).then(|| name.into());
        }
    }

    /// Sets the shape of the pages that begin from now on.
    pub fn set_linage(&mut self, linage: Linage) {
        self.page.declare(linage);
    }

    /// Chooses the record of a relative file that the next statement acts on.
    #[inline]
    pub fn set_relative_key(&mut self, number: i64) {
        self.relative_key = number;
    }

    /// The number of the record that was last chosen, or read or written in sequence.
    #[inline]
    #[must_use]
    pub fn relative_key(&self) -> i64 {
        self.relative_key
    }

    /// The length of the last record read.
    #[inline]
    #[must_use]
    pub fn record_length(&self) -> i64 {
        self.record_length as i64
    }

    /// LINAGE-COUNTER: the current line of the page's body.
    #[must_use]
    pub fn linage_counter(&self) -> i64 {
        self.page.counter()
    }

    /// Whether the last WRITE reached the footing or overflowed the page.
    #[must_use]
    pub fn end_of_page(&self) -> bool {
        self.page.has_ended()
    }

    /// The mode of the last OPEN, even one that failed.
    #[must_use]
    pub fn mode(&self) -> Option<Mode> {
        self.mode
    }

    /// Whether the file is open.
    #[must_use]
    pub fn is_open(&self) -> bool {
        self.state.is_open()
    }
}

impl Drop for File {
    fn drop(&mut self) {
        if let (Err(failure), Some(host)) = (self.shut(), &self.host) {
            host.fail_at_exit(format!("cannot close {}: {}", self.name, failure.cause()));
        }
    }
}

impl Description {
    fn allows_length(&self, length: usize) -> bool {
        (self.min.unwrap_or(0)..=self.max).contains(&length)
    }

    /// The bytes that a record of `length` bytes takes once it is padded.
    fn padded_length(&self, length: usize) -> usize {
        if self.min.is_some() { length } else { self.max }
    }

    fn is_sequential(&self) -> bool {
        matches!(self.organization, Organization::Sequential | Organization::LineSequential)
    }
}

/// Copies as much of `record` as fits, and leaves the rest of `area` alone.
#[inline]
fn deliver(record: &[u8], area: &mut [u8]) {
    let length = record.len().min(area.len());
    area[..length].copy_from_slice(&record[..length]);
}

/// Copies as much of `record` as fits, and fills the rest of `area` with spaces.
#[inline]
fn deliver_padded(record: &[u8], area: &mut [u8]) {
    deliver(record, area);
    if let Some(rest) = area.get_mut(record.len()..) {
        rest.fill(b' ');
    }
}
