//! File statuses, and the errors that carry them.

use std::fmt;
use std::io::{self, ErrorKind};
use std::panic::Location;
use std::sync::Arc;

use crate::cobol::execution_errors;
use crate::{Fault, Host, Stop};

/// The two characters of a FILE STATUS item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Status([u8; 2]);

impl Status {
    pub(super) const SUCCESS: Self = Self(*b"00");
    pub(super) const DUPLICATE_ALLOWED: Self = Self(*b"02");
    pub(super) const WRONG_LENGTH_READ: Self = Self(*b"04");
    pub(super) const OPTIONAL_ABSENT: Self = Self(*b"05");
    pub(super) const NOT_A_REEL: Self = Self(*b"07");
    pub(super) const AT_END: Self = Self(*b"10");
    pub(super) const NUMBER_TOO_LARGE: Self = Self(*b"14");
    pub(super) const OUT_OF_SEQUENCE: Self = Self(*b"21");
    pub(super) const DUPLICATE: Self = Self(*b"22");
    pub(super) const NOT_FOUND: Self = Self(*b"23");
    pub(super) const KEY_OUT_OF_BOUNDS: Self = Self(*b"24");
    pub(super) const PERMANENT_ERROR: Self = Self(*b"30");
    pub(super) const BAD_NAME: Self = Self(*b"31");
    pub(super) const NO_SPACE: Self = Self(*b"34");
    pub(super) const NO_FILE: Self = Self(*b"35");
    pub(super) const MODE_DENIED: Self = Self(*b"37");
    pub(super) const CLOSED_WITH_LOCK: Self = Self(*b"38");
    pub(super) const OTHER_FORMAT: Self = Self(*b"39");
    pub(super) const ALREADY_OPEN: Self = Self(*b"41");
    pub(super) const NOT_OPEN: Self = Self(*b"42");
    pub(super) const NOT_AFTER_READ: Self = Self(*b"43");
    pub(super) const WRONG_LENGTH: Self = Self(*b"44");
    pub(super) const NO_NEXT_RECORD: Self = Self(*b"46");
    pub(super) const READ_DENIED: Self = Self(*b"47");
    pub(super) const WRITE_DENIED: Self = Self(*b"48");
    pub(super) const UPDATE_DENIED: Self = Self(*b"49");
    pub(super) const BAD_LINAGE: Self = Self(*b"57");
    pub(super) const IN_USE: Self = Self(*b"61");
    pub(super) const UNSUITED: Self = Self(*b"91");

    /// Whether the statement did its work: the status begins with 0.
    #[inline]
    #[must_use]
    pub fn is_success(self) -> bool {
        self.0[0] == b'0'
    }

    /// Whether this is the AT END condition: the status begins with 1.
    #[inline]
    #[must_use]
    pub fn is_at_end(self) -> bool {
        self.0[0] == b'1'
    }

    /// Whether this is the INVALID KEY condition: the status begins with 2.
    #[inline]
    #[must_use]
    pub fn is_invalid_key(self) -> bool {
        self.0[0] == b'2'
    }

    /// Whether the file does not exist: the status is 35.
    #[inline]
    #[must_use]
    pub fn is_absent(self) -> bool {
        self == Self::NO_FILE
    }

    fn meaning(self) -> &'static str {
        match self {
            Self::AT_END => "there are no more records",
            Self::NUMBER_TOO_LARGE => "the record's number is too large for the relative key",
            Self::OUT_OF_SEQUENCE => "the record's key is out of sequence",
            Self::DUPLICATE => "a record with this key is already there",
            Self::NOT_FOUND => "there is no record with this key",
            Self::KEY_OUT_OF_BOUNDS => "the record's number is out of range",
            Self::BAD_NAME => "the file's name is blank",
            Self::NO_FILE => "the file does not exist",
            Self::CLOSED_WITH_LOCK => "the file was closed with lock",
            Self::ALREADY_OPEN => "the file is already open",
            Self::NOT_OPEN => "the file is not open",
            Self::NOT_AFTER_READ => "the last statement on the file was not a successful READ",
            Self::WRONG_LENGTH => "the record's length is not allowed",
            Self::NO_NEXT_RECORD => "there is no next record, as the last READ or START failed",
            Self::READ_DENIED => "the file is not open for reading",
            Self::WRITE_DENIED => "the file is not open in a mode that allows WRITE",
            Self::UPDATE_DENIED => "the file is not open for I-O",
            Self::BAD_LINAGE => "the LINAGE values do not describe a page",
            Self::IN_USE => "another program is using the file",
            Self::UNSUITED => "the statement does not suit the file's organisation or keys",
            _ => "the statement failed",
        }
    }
}

impl Default for Status {
    fn default() -> Self {
        Self::SUCCESS
    }
}

impl AsRef<[u8]> for Status {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.escape_ascii())
    }
}

impl fmt::Debug for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Status({self})")
    }
}

/// The result of work on a file, before the file's name and the statement's place are added.
pub(super) type Attempt<T = Status> = Result<T, Failure>;

#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub(super) status: Status,
    details: Option<Box<Details>>,
}

#[derive(Clone, Debug, Default)]
struct Details {
    cause: Option<String>,
    code: Option<&'static str>,
    /// Hears the cause if the program takes only the status.
    listener: Option<Host>,
    /// The run is to end quietly with this exit status.
    exit: Option<i32>,
    #[cfg(feature = "indexed")]
    is_damage: bool,
}

impl Failure {
    /// A failure whose status does not tell the whole cause.
    #[cold]
    pub(super) fn because(status: Status, cause: impl Into<String>) -> Self {
        let details = Details { cause: Some(cause.into()), ..Details::default() };
        Self { status, details: Some(Box::new(details)) }
    }

    /// The file's bytes are not as they were written.
    #[cfg(feature = "indexed")]
    #[cold]
    pub(super) fn damage(cause: &str) -> Self {
        let mut failure = Self::because(Status::PERMANENT_ERROR, cause);
        failure.details.get_or_insert_default().is_damage = true;
        failure
    }

    #[cfg(feature = "indexed")]
    pub(super) fn is_damage(&self) -> bool {
        self.details.as_ref().is_some_and(|details| details.is_damage)
    }

    pub(super) fn with_code(mut self, code: &'static str) -> Self {
        self.details.get_or_insert_default().code = Some(code);
        self
    }

    pub(super) fn cause(&self) -> &str {
        let cause = self.details.as_ref().and_then(|details| details.cause.as_deref());
        cause.unwrap_or(self.status.meaning())
    }

    #[track_caller]
    pub(super) fn on_file(mut self, name: &Arc<str>, host: Option<&Host>) -> FileError {
        // Programs test for a missing file as a matter of course.
        if let Some(details) = &mut self.details
            && details.cause.is_some()
            && self.status != Status::NO_FILE
        {
            details.listener = host.cloned();
        }
        FileError { failure: self, name: Arc::clone(name), location: Location::caller() }
    }
}

impl From<Status> for Failure {
    #[inline]
    fn from(status: Status) -> Self {
        Self { status, details: None }
    }
}

impl From<io::Error> for Failure {
    #[cold]
    fn from(error: io::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                Status::NO_SPACE
            }
            ErrorKind::PermissionDenied
            | ErrorKind::ReadOnlyFilesystem
            | ErrorKind::IsADirectory => Status::MODE_DENIED,
            _ => Status::PERMANENT_ERROR,
        };
        Self::because(status, error.to_string())
    }
}

#[cfg(feature = "indexed")]
impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        let kind =
            if failure.is_damage() { io::ErrorKind::InvalidData } else { io::ErrorKind::Other };
        Self::new(kind, failure.cause())
    }
}

/// What the console reports, for a file that is assigned to it.
impl From<Stop> for Failure {
    #[cold]
    fn from(stop: Stop) -> Self {
        let details = match stop {
            Stop::Fault(fault) => return Self::because(Status::PERMANENT_ERROR, fault.message()),
            Stop::Exit(status) => Details { exit: Some(status), ..Details::default() },
            Stop::Return | Stop::Jump(_) => Details::default(),
        };
        Self { status: Status::PERMANENT_ERROR, details: Some(Box::new(details)) }
    }
}

/// An unsuccessful statement on a file. `?` turns it into a fault that names the file and the cause.
#[derive(Clone, Debug)]
pub struct FileError {
    failure: Failure,
    name: Arc<str>,
    location: &'static Location<'static>,
}

impl FileError {
    /// The file status.
    #[inline]
    #[must_use]
    pub fn status(&self) -> Status {
        self.failure.status
    }

    #[cold]
    #[track_caller]
    fn explain(&self) {
        if let Some(Details { listener: Some(host), .. }) = self.failure.details.as_deref() {
            host.warn(&self.to_string());
        }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Details { code: Some(code), .. }) = self.failure.details.as_deref() {
            write!(f, "{code}: ")?;
        }
        if !self.name.is_empty() {
            write!(f, "{}: ", self.name)?;
        }
        write!(f, "{} (file status {})", self.failure.cause(), self.status())
    }
}

impl std::error::Error for FileError {}

impl From<FileError> for Stop {
    #[cold]
    fn from(error: FileError) -> Self {
        match error.failure.details.as_deref() {
            Some(&Details { exit: Some(status), .. }) => Self::Exit(status),
            _ => Fault::unplaced(error.to_string()).at(error.location).into(),
        }
    }
}

/// The ways in which a program takes the result of a statement on a file.
pub trait Outcome {
    /// Whether the AT END condition arose.
    ///
    /// # Errors
    /// Any other failure.
    fn at_end(self) -> Result<bool, FileError>;

    /// Whether the INVALID KEY condition arose.
    ///
    /// # Errors
    /// Any other failure.
    fn invalid_key(self) -> Result<bool, FileError>;

    /// The file status, for a program that handles failures itself. A cause that the status would
    /// hide is given as a warning.
    #[track_caller]
    fn status(self) -> Status;
}

impl Outcome for Result<Status, FileError> {
    #[inline]
    fn at_end(self) -> Result<bool, FileError> {
        match self {
            Err(error) if error.status().is_at_end() => Ok(true),
            other => other.map(|_| false),
        }
    }

    #[inline]
    fn invalid_key(self) -> Result<bool, FileError> {
        match self {
            Err(error) if error.status().is_invalid_key() => Ok(true),
            other => other.map(|_| false),
        }
    }

    #[inline]
    fn status(self) -> Status {
        match self {
            Ok(status) => status,
            Err(error) => {
                error.explain();
                error.status()
            }
        }
    }
}

/// Tells the user of conditions that a statement survives, once the statement is over.
#[derive(Clone, Debug)]
pub(super) struct Reporter {
    pub(super) host: Host,
    pub(super) name: Arc<str>,
}

impl Reporter {
    #[cold]
    #[track_caller]
    pub(super) fn warn(&self, message: &str) {
        self.host.warn_later(&format!("{}: {message}", self.name));
    }

    #[cold]
    #[track_caller]
    pub(super) fn execution_error(&self, code: &str, message: &str) {
        execution_errors::report(&self.host, code, &format!("{}: {message}", self.name));
    }

    #[cold]
    #[track_caller]
    pub(super) fn missing_end_mark(&self, number: u64) {
        self.execution_error("EM", &format!("record {number} does not end with CR LF"));
    }
}
