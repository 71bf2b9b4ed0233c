//! Chaprola: its memory, its data files, and the hosts that run a procedure.
//!
//! ```
//! use rekindle_runtime::Host;
//! use rekindle_runtime::chaprola::{Format, Machine, user};
//!
//! let host = Host::captured();
//! let mut machine = Machine::new(&host);
//! machine.put(user(1, 10), 1250.759, Format::Dollars(2));
//! machine.print(user(1, 10)).unwrap();
//! assert_eq!(host.output(), b" $1,250.75\n");
//! ```

mod data_file;
#[cfg(feature = "forms")]
mod entry;
mod files;
mod flags;
mod format;
mod index;
mod journal;
mod layout;
mod memory;
mod number;
mod output;
mod report;

pub use crate::fault::until_stop;
#[cfg(feature = "forms")]
pub use entry::{Screen, start_with_screens};
pub use format::{Format, digits};
pub use memory::{Field, at, character, primary, secondary, system, user};
pub use number::divide;
pub use report::start;

use std::panic::Location;

use crate::{Fault, Host, Result, Stop};
use memory::{BUFFER_BYTES, RECORD_BYTES};

/// All that a procedure works on, other than its registers.
#[derive(Debug)]
pub struct Machine {
    /// The primary record: positions 1 to 5000.
    pub primary: [u8; RECORD_BYTES],
    /// The secondary record: positions -1 to -5000.
    pub secondary: [u8; RECORD_BYTES],
    /// The user buffer, from which lines are printed: positions 5001 to 6000.
    pub user: [u8; BUFFER_BYTES],
    /// The system text: positions 6001 to 7000.
    pub system: [u8; BUFFER_BYTES],
    host: Host,
    files: files::Files,
    output: output::Output,
    last_return: Option<&'static Location<'static>>,
}

impl Machine {
    /// A machine with blank memory and no open file.
    #[must_use]
    pub fn new(host: &Host) -> Self {
        Self {
            primary: [b' '; RECORD_BYTES],
            secondary: [b' '; RECORD_BYTES],
            user: [b' '; BUFFER_BYTES],
            system: [b' '; BUFFER_BYTES],
            host: host.clone(),
            files: files::Files::default(),
            output: output::Output::default(),
            last_return: None,
        }
    }

    /// Notes a RETURN that the main line may have run into.
    #[inline]
    #[track_caller]
    pub fn note_return(&mut self) {
        self.last_return = Some(Location::caller());
    }

    /// The fault of the RETURN that was noted last, which had no CALL.
    #[must_use]
    #[track_caller]
    pub fn stray_return(&self) -> Stop {
        let location = self.last_return.unwrap_or(Location::caller());
        Fault::unplaced("RETURN with no CALL open").at(location).into()
    }
}

impl Default for Machine {
    fn default() -> Self {
        Self::new(&Host::standard())
    }
}

/// One run of a procedure, as a method of the program that holds the registers.
pub type Procedure<P> = fn(&mut P) -> Result<()>;

/// A translated program, as the hosts see it.
pub trait Program: Sized + 'static {
    /// The procedures by name, the main one first.
    const PROCEDURES: &[(&str, Procedure<Self>)];

    /// The program's memory and files.
    fn machine(&mut self) -> &mut Machine;
}

/// The number of open CALLs. Only subroutines that could pass the limit of nine count them.
#[derive(Clone, Copy, Debug)]
pub struct Calls(u8);

impl Calls {
    /// The count in the main line.
    pub const NONE: Self = Self(0);
    const MOST: u8 = 9;

    /// The count within one more CALL.
    ///
    /// # Errors
    /// A fault if that is the tenth.
    #[inline]
    #[track_caller]
    pub fn deeper(self) -> Result<Self> {
        if self.0 == Self::MOST {
            return Err(Stop::fault("CALL with nine CALLs already open"));
        }
        Ok(Self(self.0 + 1))
    }
}

/// Makes a cause into a fault at the statement that is running. A closure would lose that place.
#[inline]
#[track_caller]
fn placed<T>(outcome: Result<T, String>) -> Result<T> {
    match outcome {
        Ok(value) => Ok(value),
        Err(cause) => Err(Stop::fault(cause)),
    }
}

// A program must be able to move to another thread.
const _: () = {
    const fn is_send<T: Send>() {}
    is_send::<Machine>();
};
