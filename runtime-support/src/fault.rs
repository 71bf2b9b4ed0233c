//! The ways in which a program ends early.

use std::fmt;
use std::panic::{self, AssertUnwindSafe, Location};

use crate::source_map::{Place, SourceMap};

/// What a translated procedure gives back when it can end the program.
pub type Result<T, E = Stop> = std::result::Result<T, E>;

/// Why control leaves a procedure other than by returning to its caller.
#[derive(Debug)]
#[non_exhaustive]
pub enum Stop {
    /// The whole run ends with this exit status.
    Exit(i32),
    /// The current program ends, and whatever started it carries on.
    Return,
    /// Every open procedure is abandoned, and the program resumes at the label with this number.
    Jump(usize),
    /// The run failed.
    Fault(Fault),
}

impl Stop {
    /// A fault at the caller's line.
    #[cold]
    #[track_caller]
    pub fn fault(message: impl Into<String>) -> Self {
        Self::Fault(Fault::new(message))
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// Takes a stop from within a subroutine as the normal end of the program that called it.
///
/// # Errors
/// Any other way in which the program ended early.
#[cfg(any(feature = "chaprola", feature = "wpl"))]
pub fn until_stop(ended: Result<()>) -> Result<()> {
    match ended {
        Err(Stop::Return) => Ok(()),
        other => other,
    }
}

/// Gives a fault from deep within the runtime the place of the statement that called it.
#[track_caller]
pub(crate) fn at_caller<T>(result: Result<T>) -> Result<T> {
    match result {
        Err(Stop::Fault(fault)) => Err(fault.at(Location::caller()).into()),
        other => other,
    }
}

/// Does `work`, and gives a fault that it raises as an error. Any other panic goes on unwinding.
pub(crate) fn caught<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let fault = payload.downcast::<Fault>().unwrap_or_else(|other| panic::resume_unwind(other));
        Err(Stop::Fault(*fault))
    })
}

/// A run-time error, with its cause and its place in the legacy source.
///
/// ```
/// use rekindle_runtime::Fault;
///
/// let fault = Fault::new("no rate for zone 9");
/// assert_eq!((fault.message(), fault.place()), ("no rate for zone 9", None));
/// ```
#[derive(Clone, Debug)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    rust_line: Option<RustLine>,
    place: Option<Place>,
}

#[derive(Clone, Debug)]
struct RustLine {
    file: String,
    line: u32,
    column: u32,
}

impl Fault {
    /// A fault at the caller's line.
    #[cold]
    #[track_caller]
    pub fn new(message: impl Into<String>) -> Self {
        Self::unplaced(message).at(Location::caller())
    }

    /// A fault that no one statement caused.
    pub(crate) fn unplaced(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), rust_line: None, place: None }))
    }

    pub(crate) fn at(mut self, location: &Location<'_>) -> Self {
        let (line, column) = (location.line(), location.column());
        self.0.rust_line = Some(RustLine { file: location.file().to_owned(), line, column });
        self
    }

    /// Adds what the program was working on, in parentheses after the cause.
    pub(crate) fn noting(mut self, circumstance: &str) -> Self {
        self.0.message = format!("{} ({circumstance})", self.0.message);
        self
    }

    pub(crate) fn placed(mut self, map: &SourceMap) -> Self {
        if let (None, Some(rust)) = (self.0.place, &self.0.rust_line) {
            self.0.place = map.find(&rust.file, rust.line, rust.column);
        }
        self
    }

    /// Stops the program from code that gives no `Result`, as a bad index does.
    ///
    /// The stack unwinds as far as [`Host::run`](crate::Host::run), with no panic message.
    #[cold]
    pub fn raise(self) -> ! {
        if cfg!(panic = "abort") {
            // Nothing will catch it, so this is the only chance to say why.
            let map = SourceMap::running();
            panic!("{}", map.into_iter().fold(self, Self::placed));
        }
        panic::resume_unwind(Box::new(self))
    }

    /// The cause.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The legacy statement that failed, where it is known.
    #[must_use]
    pub fn place(&self) -> Option<Place> {
        self.0.place
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.place {
            Some(place) => write!(f, "{place}: {}", self.0.message),
            None => f.write_str(&self.0.message),
        }
    }
}

impl std::error::Error for Fault {}
