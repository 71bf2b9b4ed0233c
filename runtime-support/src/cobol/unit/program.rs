//! CALL and CANCEL.

use std::any::TypeId;
use std::borrow::Cow;

use super::routines::Request;
use super::{Argument, Arguments, Exception, Pointer, RunUnit, by_reference};
use crate::cobol::{Field, Numeric, Source};
use crate::embed::call_back;
use crate::{Fault, Host, Result, Stop};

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
        let mut program = Self::default();
        let unit = program.unit();
        unit.host = host.clone();
        unit.state.programs.by_name = Self::CALLEES;
        unit.state.programs.running = Self::NAME;
        let slot = unit.state.programs.slot(TypeId::of::<Self>());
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
        let (mark, programs) = (unit.memory.mark(), &mut unit.state.programs);
        (programs.depth, programs.first_size) = (1, 0);
        programs.sizes.clear();
        programs.sizes.extend(arguments.iter().map(Argument::size));
        let mut arguments = Arguments::new(arguments, entry);
        let outcome = call_back(|| self.enter(&mut arguments));
        let unit = self.unit();
        arguments.write_back(&mut unit.memory);
        unit.memory.release(mark);
        unit.state.programs.depth = 0;
        let status = unit.return_code.to_i64() as i32;
        if Self::IS_INITIAL {
            let mut fresh = Self::default();
            std::mem::swap(unit, fresh.unit());
            fresh.unit().return_code.set(0);
            fresh.unit().forget(&Callee::of::<Self>());
            *self = fresh;
        }
        match outcome {
            Ok(()) | Err(Stop::Return) => Ok(status),
            Err(stop) => Err(stop),
        }
    }
}

/// `Program`, as an object.
trait Instance: Send {
    /// Runs it with the caller's run unit, and leaves its RETURN-CODE there.
    fn run(
        &mut self,
        caller: &mut RunUnit,
        slot: usize,
        arguments: &mut Arguments<'_, '_>,
    ) -> Result<()>;
}

impl<P: Program> Instance for P {
    fn run(
        &mut self,
        caller: &mut RunUnit,
        slot: usize,
        arguments: &mut Arguments<'_, '_>,
    ) -> Result<()> {
        if !P::IS_CONTAINED {
            caller.return_code = self.unit().return_code;
        }
        std::mem::swap(caller, self.unit());
        let activation = Activation { caller, callee: self, slot };
        activation.callee.enter(arguments)
    }
}

/// An entry of a program, as a value.
#[derive(Clone, Copy, Debug)]
pub struct Callee {
    name: &'static str,
    entry: usize,
    program: &'static str,
    id: TypeId,
    make: fn() -> Box<dyn Instance>,
    is_initial: bool,
    is_recursive: bool,
    contained: &'static [Self],
}

impl Callee {
    /// The start of `P`'s procedure division.
    #[must_use]
    pub const fn of<P: Program>() -> Self {
        Self {
            name: P::NAME,
            entry: 0,
            program: P::NAME,
            id: TypeId::of::<P>(),
            make: || Box::new(P::default()),
            is_initial: P::IS_INITIAL,
            is_recursive: P::IS_RECURSIVE,
            contained: P::CONTAINED,
        }
    }

    /// The same program's ENTRY statement of this number, counting from 1.
    #[must_use]
    pub const fn entry(self, entry: usize, name: &'static str) -> Self {
        Self { name, entry, ..self }
    }
}

type Routine = Box<dyn FnMut(&mut Arguments<'_, '_>, &mut RunUnit) -> Result<()> + Send>;

/// The programs that have been called, and those that can be.
#[derive(Default)]
pub(super) struct Directory {
    slots: Vec<Slot>,
    by_name: &'static [Callee],
    /// A routine is out of its place while it runs.
    registered: Vec<(String, Option<Routine>)>,
    /// The names that program pointers stand for.
    pointed_to: Vec<String>,
    depth: usize,
    running: &'static str,
    caller: &'static str,
    /// The sizes of the arguments of every open CALL, and where the last one's start.
    sizes: Vec<usize>,
    first_size: usize,
}

struct Slot {
    id: TypeId,
    /// The state that the last call left; one for each depth, if the program recurs.
    idle: Vec<Box<dyn Instance>>,
    activations: u32,
}

impl Directory {
    #[inline]
    fn slot(&mut self, id: TypeId) -> usize {
        self.slots.iter().position(|slot| slot.id == id).unwrap_or_else(|| {
            self.slots.push(Slot { id, idle: Vec::new(), activations: 0 });
            self.slots.len() - 1
        })
    }

    fn registered(&self, name: &str) -> Option<usize> {
        self.registered.iter().position(|(known, _)| known.eq_ignore_ascii_case(name))
    }

    pub(super) fn argument_sizes(&self) -> &[usize] {
        &self.sizes[self.first_size..]
    }

    fn find(&self, name: &str) -> Option<Callee> {
        let exact = self.by_name.iter().find(|callee| callee.name == name);
        exact
            .or_else(|| self.by_name.iter().find(|callee| callee.name.eq_ignore_ascii_case(name)))
            .copied()
    }
}

/// A program that holds the run unit, and gives it back however the call ends.
struct Activation<'a, P: Program> {
    caller: &'a mut RunUnit,
    callee: &'a mut P,
    slot: usize,
}

impl<P: Program> Drop for Activation<'_, P> {
    fn drop(&mut self) {
        std::mem::swap(self.caller, self.callee.unit());
        self.callee.unit().return_code = self.caller.return_code;
        let programs = &mut self.caller.state.programs;
        programs.slots[self.slot].activations -= 1;
        programs.depth -= 1;
    }
}

pub(super) fn trimmed(text: &impl Source) -> String {
    name_in(text).into_owned()
}

fn name_in(text: &impl Source) -> Cow<'_, str> {
    let bytes = text.source_bytes();
    let end = bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len());
    String::from_utf8_lossy(bytes[..end].trim_ascii_end())
}

impl RunUnit {
    /// CALL.
    ///
    /// # Errors
    /// STOP RUN or a fault in the callee, or a fault if it is running already and may not recur.
    #[track_caller]
    pub fn call<'a, P: Program>(&mut self, arguments: impl AsMut<[Argument<'a>]>) -> Result<()> {
        self.call_entry::<P>(0, arguments)
    }

    /// CALL of a program's ENTRY statement of this number, counting from 1.
    ///
    /// # Errors
    /// As for [`call`](Self::call).
    #[track_caller]
    pub fn call_entry<'a, P: Program>(
        &mut self,
        entry: usize,
        mut arguments: impl AsMut<[Argument<'a>]>,
    ) -> Result<()> {
        self.activate(&Callee { entry, ..Callee::of::<P>() }, arguments.as_mut())
    }

    /// Calls a user-defined function, which leaves RETURN-CODE alone. The last argument takes the result.
    ///
    /// # Errors
    /// As for [`call`](Self::call).
    #[track_caller]
    pub fn call_function<'a, P: Program>(
        &mut self,
        arguments: impl AsMut<[Argument<'a>]>,
    ) -> Result<()> {
        let kept = self.return_code;
        self.call::<P>(arguments).map(|()| self.return_code = kept)
    }

    /// CALL by a name that is known only now.
    ///
    /// # Errors
    /// As for [`call`](Self::call), or a fault if nothing has the name.
    #[track_caller]
    pub fn call_named<'a>(
        &mut self,
        name: impl Source,
        mut arguments: impl AsMut<[Argument<'a>]>,
    ) -> Result<()> {
        let name = name_in(&name);
        if self.dispatch(&name, arguments.as_mut())? {
            return Ok(());
        }
        Err(Stop::fault(format!(
            "no program `{name}` was translated with this one or registered from Rust; name its source too"
        )))
    }

    /// CALL with ON EXCEPTION. Gives whether anything has the name.
    ///
    /// # Errors
    /// As for [`call`](Self::call).
    #[track_caller]
    pub fn try_call<'a>(
        &mut self,
        name: impl Source,
        mut arguments: impl AsMut<[Argument<'a>]>,
    ) -> Result<bool> {
        self.dispatch(&name_in(&name), arguments.as_mut())
    }

    /// Lets a CALL of `name`, for which there is no COBOL source, run `routine`.
    pub fn register(
        &mut self,
        name: &str,
        routine: impl FnMut(&mut Arguments<'_, '_>, &mut Self) -> Result<()> + Send + 'static,
    ) {
        let programs = &mut self.state.programs;
        match programs.registered(name) {
            Some(known) => programs.registered[known].1 = Some(Box::new(routine)),
            None => programs.registered.push((name.to_owned(), Some(Box::new(routine)))),
        }
    }

    #[track_caller]
    fn dispatch(&mut self, name: &str, arguments: &mut [Argument<'_>]) -> Result<bool> {
        let name = name.trim_start();
        if let Some(callee) = self.state.programs.find(name) {
            return self.activate(&callee, arguments).map(|()| true);
        }
        let (mark, mut arguments) = (self.memory.mark(), Arguments::new(arguments, 0));
        let outcome = if let Some(known) = self.state.programs.registered(name) {
            let Some(mut routine) = self.state.programs.registered[known].1.take() else {
                return Err(Stop::fault(format!("`{name}` is called while it is running")));
            };
            self.return_code.set(0);
            let outcome = call_back(|| routine(&mut arguments, self));
            self.state.programs.registered[known].1.get_or_insert(routine);
            outcome
        } else if let Some(status) =
            (Request { arguments: &mut arguments, unit: self }).run(name)?
        {
            self.return_code.set(status);
            Ok(())
        } else {
            self.state.exception.set(Some(Exception::ProgramNotFound));
            return Ok(false);
        };
        arguments.write_back(&mut self.memory);
        self.memory.release(mark);
        outcome.map(|()| true)
    }

    #[inline]
    #[track_caller]
    fn activate(&mut self, callee: &Callee, arguments: &mut [Argument<'_>]) -> Result<()> {
        let slot = self.state.programs.slot(callee.id);
        if self.state.programs.slots[slot].activations > 0 {
            if !callee.is_recursive {
                return Err(Stop::fault(format!(
                    "`{}` is called while it is running, and is not RECURSIVE",
                    callee.name
                )));
            }
            self.check_depth()?;
        }
        let programs = &mut self.state.programs;
        let mut instance = programs.slots[slot].idle.pop().unwrap_or_else(callee.make);
        programs.slots[slot].activations += 1;
        programs.depth += 1;
        let outer = (programs.first_size, programs.caller);
        (programs.first_size, programs.caller) = (programs.sizes.len(), programs.running);
        programs.running = callee.program;
        programs.sizes.extend(arguments.iter().map(Argument::size));
        let (mark, mut arguments) = (self.memory.mark(), Arguments::new(arguments, callee.entry));
        let outcome = instance.run(self, slot, &mut arguments);
        arguments.write_back(&mut self.memory);
        self.memory.release(mark);
        let programs = &mut self.state.programs;
        programs.sizes.truncate(programs.first_size);
        programs.running = programs.caller;
        (programs.first_size, programs.caller) = outer;
        programs.slots[slot].idle.push(instance);
        if callee.is_initial {
            self.forget(callee);
        }
        if matches!(outcome, Err(Stop::Return)) { Ok(()) } else { outcome }
    }

    /// CANCEL: the program's files close, and its next call starts from its initial state.
    #[track_caller]
    pub fn cancel<P: Program>(&mut self) {
        self.cancel_callee(&Callee::of::<P>());
    }

    /// CANCEL by a name that is known only now. A name that nothing has is no fault.
    #[track_caller]
    pub fn cancel_named(&mut self, name: impl Source) {
        if let Some(callee) = self.state.programs.find(trimmed(&name).trim_start()) {
            self.cancel_callee(&callee);
        }
    }

    #[track_caller]
    fn cancel_callee(&mut self, callee: &Callee) {
        let slot = self.state.programs.slot(callee.id);
        if self.state.programs.slots[slot].activations > 0 {
            Fault::new(format!("`{}` is cancelled while it is running", callee.name)).raise();
        }
        self.forget(callee);
    }

    fn forget(&mut self, callee: &Callee) {
        let (slot, prefix) = (self.state.programs.slot(callee.id), format!("{}/", callee.program));
        self.state.programs.slots[slot].idle.clear();
        self.memory.forget(&prefix);
        self.files.forget(&prefix);
        callee.contained.iter().for_each(|inner| self.forget(inner));
    }

    /// Whether the running program was called by another.
    #[must_use]
    pub fn is_called(&self) -> bool {
        self.state.programs.depth > 0
    }

    /// NUMBER-OF-CALL-PARAMETERS.
    #[must_use]
    pub fn argument_count_of_call(&self) -> i64 {
        self.state.programs.argument_sizes().len() as i64
    }

    /// FUNCTION MODULE-CALLER-ID: empty in the main program.
    #[must_use]
    pub fn caller(&self) -> &'static str {
        self.state.programs.caller
    }

    /// `SET pointer TO ENTRY name`. It is null if nothing has the name.
    pub fn program_pointer(&mut self, name: impl Source) -> Pointer {
        let (name, programs) = (trimmed(&name), &mut self.state.programs);
        if programs.find(&name).is_none() && programs.registered(&name).is_none() {
            return Pointer::null();
        }
        let number =
            programs.pointed_to.iter().position(|known| *known == name).unwrap_or_else(|| {
                programs.pointed_to.push(name);
                programs.pointed_to.len() - 1
            });
        Pointer::null().offset(number as i64 + 1)
    }

    /// The name of the program that a pointer from [`program_pointer`](Self::program_pointer) stands for.
    #[must_use]
    #[track_caller]
    pub fn program_at(&self, pointer: Pointer) -> String {
        let number =
            pointer.program_number().and_then(|number| usize::try_from(number.to_i64() - 1).ok());
        match number.and_then(|number| self.state.programs.pointed_to.get(number)) {
            Some(name) => name.clone(),
            None => Fault::new("this pointer does not lead to a program").raise(),
        }
    }
}
