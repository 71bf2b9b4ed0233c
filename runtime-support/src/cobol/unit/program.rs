//! What every translated program is.

use super::arguments::write_back;
use super::directory::Identity;
use super::{Argument, Arguments, Callee, RunUnit, by_reference};
use crate::cobol::{Charset, Field, Numeric, gnucobol};
use crate::embed::call_back;
use crate::{Host, Result, Stop};

/// A translated program. Its state is the value, and its `Default` is the initial state.
pub trait Program: Default + Send + 'static {
    /// The name by which CALL knows it.
    const NAME: &'static str;
    /// It is in its initial state on every call.
    const IS_INITIAL: bool = false;
    /// As a main program it is given the command line as a job's PARM: a binary length, then the text.
    const TAKES_PARM: bool = false;
    /// It may be called while it is running.
    const IS_RECURSIVE: bool = false;
    /// It is written inside another program, whose RETURN-CODE it shares.
    const IS_CONTAINED: bool = false;
    /// The programs written inside it, which are cancelled with it.
    const CONTAINED: &'static [Callee] = &[];
    /// For a main program: those that a CALL can reach by a name held in data.
    const CALLEES: &'static [Callee] = &[];
    /// The nested programs that its own CALLs can reach in that way, before any other.
    const NESTED_CALLEES: &'static [Callee] = &[];
    /// The code page of its text, unless that is UTF-8. A terminal is shown its letters by this.
    const CHARSET: Option<Charset> = None;

    /// Where the program keeps the run unit while it runs.
    fn unit(&mut self) -> &mut RunUnit;

    /// Takes the parameters from a CALL's arguments, and runs the procedure division.
    ///
    /// # Errors
    /// Whatever ends the program other than running to its end.
    fn enter(&mut self, arguments: &mut Arguments<'_, '_>) -> Result<()>;

    /// The program in its initial state, as the first of a new run unit on `host`.
    #[must_use]
    fn new(host: &Host) -> Self {
        if let Err(Stop::Fault(fault)) = gnucobol::configure(host) {
            host.warn(fault.message());
        }
        let mut program = Self::default();
        let unit = program.unit();
        unit.host = host.clone();
        unit.adopt_charset_of::<Self>();
        unit.state.programs.by_name = Self::CALLEES;
        unit.frame.belongs_to::<Self>();
        // So that even the first call from Rust allocates nothing.
        unit.frame.argument_sizes.reserve(32);
        let slot = unit.state.programs.slot(&const { Identity::of::<Self>() });
        unit.state.programs.slots[slot].activations = 1;
        program
    }

    /// Runs the program as a main program.
    ///
    /// # Errors
    /// The exit status, or the fault that stopped it.
    fn start(host: &Host) -> Result<()> {
        Self::start_among(host, Self::CALLEES)
    }

    /// The same, with these as the programs that a CALL can reach by a name held in data.
    ///
    /// # Errors
    /// As for [`start`](Self::start).
    fn start_among(host: &Host, callees: &'static [Callee]) -> Result<()> {
        gnucobol::configure(host)?;
        let mut program = Self::new(host);
        program.unit().state.programs.by_name = callees;
        let outcome = if Self::TAKES_PARM {
            let text = program.unit().command_line();
            let length = i16::try_from(text.len())
                .map_err(|_| Stop::fault("the command line is too long for a PARM"))?;
            let mut parm = [&length.to_be_bytes()[..], &text].concat();
            program.enter(&mut Arguments::new(&mut [by_reference(&mut parm)], 0))
        } else {
            program.enter(&mut Arguments::new(&mut [], 0))
        };
        #[cfg(feature = "forms")]
        if matches!(outcome, Ok(()) | Err(Stop::Return | Stop::Exit(_))) {
            program.unit().wait_at_exit()?;
        }
        match outcome {
            Ok(()) | Err(Stop::Return) => Err(program.unit().stop_run()),
            stop => stop,
        }
    }

    /// Runs an entry of the run unit's first program as a CALL would, and gives RETURN-CODE.
    ///
    /// # Errors
    /// STOP RUN, or a fault.
    #[inline]
    fn call_from_rust<'a>(
        &mut self,
        entry: usize,
        mut arguments: impl AsMut<[Argument<'a>]>,
    ) -> Result<i32> {
        let (unit, arguments) = (self.unit(), arguments.as_mut());
        let mark = unit.memory.mark();
        unit.frame.open("", arguments);
        let outcome = call_back(|| self.enter(&mut Arguments::new(arguments, entry)));
        let unit = self.unit();
        write_back(arguments, &mut unit.memory);
        unit.memory.release(mark);
        let status = unit.return_code.to_i64() as i32;
        if Self::IS_INITIAL {
            let mut fresh = Self::default();
            std::mem::swap(unit, fresh.unit());
            fresh.unit().return_code.set(0);
            fresh.unit().forget(&const { Identity::of::<Self>() });
            *self = fresh;
        }
        match outcome {
            Ok(()) | Err(Stop::Return) => Ok(status),
            Err(stop) => Err(stop),
        }
    }
}
