//! The run unit: what the programs of one run share, and how they call each other.

mod arguments;
mod call;
mod console;
mod directory;
mod environment;
mod files;
mod memory;
mod program;
mod routines;
#[cfg(feature = "forms")]
mod screen;

use std::cell::{Cell, RefCell};

pub use arguments::{
    Argument, Arguments, Parameter, Parameters, by_address, by_content, by_reference, by_value,
    omitted,
};
pub use console::DecimalComma;
pub use directory::Callee;
pub use files::{SharedFile, SharedFiles};
pub use memory::{Based, Memory, Pointer};
pub use program::Program;
#[cfg(feature = "forms")]
pub use screen::{Prompt, Spot};

use super::function::Random;
use super::{Alphanumeric, Field, Numeric, Signed, Source, Text, Unsigned, Wide};
use crate::{Host, Result, Stop};

/// How much stack a PERFORM that is entered again before it has finished may use up.
const MOST_RECURSION_BYTES: usize = 64 << 20;

/// What the programs of one run share. The running program holds it, and a CALL hands it on,
/// which is why its parts are boxed.
///
/// ```
/// use rekindle_runtime::cobol::*;
///
/// let (mut unit, mut rate) = (RunUnit::default(), Zoned::<2>::default());
/// unit.register("TAX-RATE", |arguments, unit| {
///     let (rate,): (&mut Zoned<2>,) = arguments.records(unit)?;
///     rate.set(15);
///     Ok(())
/// });
/// unit.call_named("TAX-RATE", [by_reference(&mut rate)])?;
/// assert_eq!(rate, 15);
/// # Ok::<(), Stop>(())
/// ```
pub struct RunUnit {
    /// The machine that the programs run on.
    pub host: Host,
    /// RETURN-CODE. Each program has its own, and a CALL brings back the callee's.
    pub return_code: Signed<9>,
    /// The records that more than one name can reach.
    pub memory: Box<Memory>,
    /// The files that more than one program can reach.
    pub files: Box<SharedFiles>,

    state: Box<State>,
    frame: call::Frame,
}

#[derive(Default)]
struct State {
    programs: directory::Directory,
    environment: RefCell<environment::Environment>,
    random: RefCell<Random>,
    /// The highest stack address that `check_depth` has seen.
    stack_top: Cell<usize>,
    handles: routines::Handles,
    #[cfg(feature = "forms")]
    screen: screen::Screen,
    crt_status: Cell<i64>,
    exception: Cell<Option<Exception>>,
    /// The RETURNING item of the last program that had one.
    returned: RefCell<Vec<u8>>,
}

/// A condition that ON EXCEPTION can catch, with its number.
#[derive(Clone, Copy)]
enum Exception {
    Accept = 0x0601,
    ProgramNotFound = 0x0B05,
}

impl RunUnit {
    /// Gives `next` all that programs share. RETURN-CODE and the frame stay.
    #[inline]
    fn hand_over(&mut self, next: &mut Self) {
        std::mem::swap(&mut self.host, &mut next.host);
        std::mem::swap(&mut self.memory, &mut next.memory);
        std::mem::swap(&mut self.files, &mut next.files);
        std::mem::swap(&mut self.state, &mut next.state);
    }

    /// The way out of STOP RUN, with RETURN-CODE as the exit status.
    #[must_use]
    pub fn stop_run(&self) -> Stop {
        Stop::Exit(self.return_code.to_i64() as i32)
    }

    /// FUNCTION EXCEPTION-STATUS: the name of the last failure of a CALL or an ACCEPT.
    #[must_use]
    pub fn exception_name(&self) -> Text<31> {
        Text::new(match self.state.exception.get() {
            None => "",
            Some(Exception::Accept) => "EC-IMP-ACCEPT",
            Some(Exception::ProgramNotFound) => "EC-PROGRAM-NOT-FOUND",
        })
    }

    /// ACCEPT FROM EXCEPTION STATUS: its number.
    #[must_use]
    pub fn exception_number(&self) -> Unsigned<9> {
        Unsigned::new(self.state.exception.get().map_or(0, |exception| exception as i64))
    }

    /// CRT STATUS: the key that ended the last ACCEPT on the screen, and 0 for Enter.
    #[must_use]
    pub fn crt_status(&self) -> Unsigned<4> {
        Unsigned::new(self.state.crt_status.get())
    }

    /// Leaves the bytes of a program's RETURNING item for its caller.
    pub fn give(&self, item: impl Source) {
        item.source_bytes().clone_into(&mut self.state.returned.borrow_mut());
    }

    /// What the program that has just returned gave.
    #[must_use]
    pub fn returned(&self) -> Vec<u8> {
        self.state.returned.take()
    }

    /// FUNCTION RANDOM.
    #[track_caller]
    pub fn random(&self) -> Wide {
        self.state.random.borrow_mut().next(&self.host).wide()
    }

    /// FUNCTION RANDOM with a seed.
    pub fn random_from(&self, seed: impl Numeric) -> Wide {
        self.state.random.borrow_mut().seeded(seed).wide()
    }

    /// Stops a PERFORM or a CALL that recurs without end, before the stack overflows.
    ///
    /// # Errors
    /// A fault once the recursion is too deep.
    #[track_caller]
    pub fn check_depth(&self) -> Result<()> {
        let marker = 0_u8;
        let here = std::ptr::from_ref(&marker).addr();
        let top = self.state.stack_top.get();
        // A much higher or lower address belongs to another thread's stack.
        if here > top || top - here > 2 * MOST_RECURSION_BYTES {
            self.state.stack_top.set(here);
        } else if top - here > MOST_RECURSION_BYTES {
            return Err(Stop::fault("PERFORM or CALL keeps starting again without finishing"));
        }
        Ok(())
    }
}

// A derived one would be compiled again for each program of an application.
impl Default for RunUnit {
    fn default() -> Self {
        let (host, return_code, memory, files, state, frame) = Default::default();
        Self { host, return_code, memory, files, state, frame }
    }
}

impl std::fmt::Debug for RunUnit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RunUnit").field("return_code", &self.return_code).finish_non_exhaustive()
    }
}

/// The first `length` bytes of a record, or all of it if it is shorter.
#[inline]
pub fn first_bytes(record: &(impl AsRef<[u8]> + ?Sized), length: impl Numeric) -> &[u8] {
    let bytes = record.as_ref();
    &bytes[..usize::try_from(length.to_i64()).unwrap_or(0).min(bytes.len())]
}
