//! The fatal errors of a running program, and the numbers that `SYS(0)` gives for them.

use std::fmt::Display;

pub(super) use crate::fault::at_caller;
use crate::{Fault, Result, Stop};

/// An error's number is its place in this list, from 1. New ones go at the end.
#[derive(Clone, Copy, Debug)]
pub(super) enum Error {
    Undefined,
    Subscript,
    StringGap,
    StringLength,
    OutOfData,
    WrongType,
    GosubDepth,
    Argument,
    Dimensions,
    Singular,
    EndOfFile,
    File,
    Format,
    Chain,
}

pub(super) const STRAY_RETURN: &str = "RETURN with no prior GOSUB";

const TITLES: [&str; 15] = [
    "undefined value accessed",
    "subscript out of bounds",
    "non-contiguous string created",
    "negative string length",
    "out of data",
    "data of wrong type",
    "GOSUBs nested too deep",
    "bad argument",
    "dimensions not compatible",
    "nearly singular matrix",
    "end of file or record",
    "file error",
    "bad format",
    "cannot chain",
    STRAY_RETURN,
];

impl Error {
    /// A fault that [`at_caller`] has yet to give a line.
    pub(super) fn because(self, cause: impl Display) -> Stop {
        Fault::unplaced(format!("{}: {cause}", TITLES[self as usize])).into()
    }

    #[cold]
    #[track_caller]
    pub(super) fn raise(self, cause: impl Display) -> ! {
        Fault::new(format!("{}: {cause}", TITLES[self as usize])).raise()
    }
}

#[cold]
#[track_caller]
pub(super) fn undefined() -> ! {
    Fault::new(TITLES[Error::Undefined as usize]).raise()
}

pub(super) fn number_of(fault: &Fault) -> Option<i32> {
    let found = (1..).zip(TITLES).find(|(_, title)| fault.message().starts_with(title));
    found.map(|(number, _)| number)
}

/// The value of `result`, for code that can only unwind.
#[track_caller]
pub(super) fn or_raise<T>(result: Result<T>) -> T {
    match at_caller(result) {
        Ok(value) => value,
        Err(Stop::Fault(fault)) => fault.raise(),
        Err(other) => Fault::new(format!("the program was stopped: {other:?}")).raise(),
    }
}
