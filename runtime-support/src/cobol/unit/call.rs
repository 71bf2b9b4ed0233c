//! CALL and CANCEL.

use std::borrow::Cow;
use std::panic::{self, AssertUnwindSafe};

use super::arguments::write_back;
use super::directory::Identity;
use super::routines::Request;
use super::{Argument, Arguments, Callee, Exception, Pointer, Program, RunUnit};
use crate::cobol::{Field, Numeric, Source};
use crate::embed::call_back;
use crate::{Fault, Host, Result, Stop};

/// The name that an item holds: its text up to any NUL, without the spaces after it.
pub(super) fn name_in<'a>(host: &Host, text: &'a impl Source) -> Cow<'a, str> {
    let bytes = text.source_bytes();
    let end = bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len());
    host.letters_of(bytes[..end].trim_ascii_end())
}

/// What a program knows of the call that it is running in.
#[derive(Default)]
pub(super) struct Frame {
    pub program: &'static str,
    nested_callees: &'static [Callee],
    /// It is empty where Rust called, and `None` in a main program.
    caller: Option<&'static str>,
    pub argument_sizes: Vec<usize>,
}

impl Frame {
    pub(super) fn belongs_to<P: Program>(&mut self) {
        self.program = P::NAME;
        self.nested_callees = P::NESTED_CALLEES;
    }

    #[inline]
    pub(super) fn open(&mut self, caller: &'static str, arguments: &[Argument<'_>]) {
        self.caller = Some(caller);
        self.argument_sizes.clear();
        self.argument_sizes.extend(arguments.iter().map(|argument| argument.size));
    }
}

impl RunUnit {
    /// CALL.
    ///
    /// # Errors
    /// STOP RUN or a fault in the callee, or a fault if it is running already and may not recur.
    #[inline]
    #[track_caller]
    pub fn call<'a, P: Program>(&mut self, arguments: impl AsMut<[Argument<'a>]>) -> Result<()> {
        self.call_entry::<P>(0, arguments)
    }

    /// CALL of a program's ENTRY statement of this number, counting from 1.
    ///
    /// # Errors
    /// As for [`call`](Self::call).
    #[inline]
    #[track_caller]
    pub fn call_entry<'a, P: Program>(
        &mut self,
        entry: usize,
        mut arguments: impl AsMut<[Argument<'a>]>,
    ) -> Result<()> {
        let slot = self.admit(&const { Identity::of::<P>() })?;
        self.activate::<P>(slot, entry, arguments.as_mut())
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
        let name = name_in(&self.host, &name);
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
        self.dispatch(&name_in(&self.host, &name), arguments.as_mut())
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
        if let Some(callee) = self.state.programs.find(name, self.frame.nested_callees) {
            let slot = self.admit(&callee.program)?;
            return (callee.activate)(self, slot, callee.entry, arguments).map(|()| true);
        }
        let (mark, mut given) = (self.memory.mark(), Arguments::new(arguments, 0));
        let outcome = if let Some(known) = self.state.programs.registered(name) {
            let Some(mut routine) = self.state.programs.registered[known].1.take() else {
                return Err(Stop::fault(format!("`{name}` is called while it is running")));
            };
            self.return_code.set(0);
            let outcome = call_back(|| routine(&mut given, self));
            self.state.programs.registered[known].1.get_or_insert(routine);
            outcome
        } else if let Some(status) = (Request { arguments: &mut given, unit: self }).run(name)? {
            self.return_code.set(status);
            Ok(())
        } else {
            self.state.exception.set(Some(Exception::ProgramNotFound));
            return Ok(false);
        };
        write_back(arguments, &mut self.memory);
        self.memory.release(mark);
        outcome.map(|()| true)
    }

    /// The slot of a program, if it may be entered now.
    #[inline]
    #[track_caller]
    fn admit(&mut self, program: &Identity) -> Result<usize> {
        let slot = self.state.programs.slot(program);
        if self.state.programs.slots[slot].activations > 0 {
            self.check_recursion(program)?;
        }
        Ok(slot)
    }

    #[inline]
    pub(super) fn adopt_charset_of<P: Program>(&self) {
        if let Some(charset) = P::CHARSET {
            self.host.adopt_charset(charset);
        }
    }

    /// Lends the run unit to the program in `slot`, and runs one of its entries.
    #[inline]
    pub(super) fn activate<P: Program>(
        &mut self,
        slot: usize,
        entry: usize,
        arguments: &mut [Argument<'_>],
    ) -> Result<()> {
        let (mut program, mark) = (self.state.programs.slots[slot].take::<P>(), self.memory.mark());
        let unit = program.unit();
        if P::IS_CONTAINED {
            unit.return_code = self.return_code;
        }
        unit.frame.open(self.frame.program, arguments);
        self.adopt_charset_of::<P>();
        self.hand_over(unit);
        let enter = || program.enter(&mut Arguments::new(arguments, entry));
        // An embedded program can be called again after a fault, so the callee must outlive one.
        let outcome = panic::catch_unwind(AssertUnwindSafe(enter));
        program.unit().hand_over(self);
        self.return_code = program.unit().return_code;
        write_back(arguments, &mut self.memory);
        self.memory.release(mark);
        self.state.programs.slots[slot].put_back(program);
        if P::IS_INITIAL {
            self.forget(&const { Identity::of::<P>() });
        }
        match outcome {
            Ok(Ok(()) | Err(Stop::Return)) => Ok(()),
            Ok(stop) => stop,
            Err(fault) => panic::resume_unwind(fault),
        }
    }

    #[track_caller]
    fn check_recursion(&self, program: &Identity) -> Result<()> {
        if program.is_recursive {
            return self.check_depth();
        }
        Err(Stop::fault(format!(
            "`{}` is called while it is running, and is not RECURSIVE",
            program.name
        )))
    }

    /// CANCEL: the program's files close, and its next call starts from its initial state.
    #[track_caller]
    pub fn cancel<P: Program>(&mut self) {
        self.cancel_program(&const { Identity::of::<P>() });
    }

    /// CANCEL by a name that is known only now. A name that nothing has is no fault.
    #[track_caller]
    pub fn cancel_named(&mut self, name: impl Source) {
        let nested = self.frame.nested_callees;
        if let Some(callee) =
            self.state.programs.find(name_in(&self.host, &name).trim_start(), nested)
        {
            self.cancel_program(&callee.program);
        }
    }

    #[track_caller]
    fn cancel_program(&mut self, program: &Identity) {
        let slot = self.state.programs.slot(program);
        if self.state.programs.slots[slot].activations > 0 {
            Fault::new(format!("`{}` is cancelled while it is running", program.name)).raise();
        }
        self.forget(program);
    }

    pub(super) fn forget(&mut self, program: &Identity) {
        let (slot, prefix) = (self.state.programs.slot(program), format!("{}/", program.name));
        self.state.programs.slots[slot].idle.clear();
        self.memory.forget(&prefix);
        self.files.forget(&prefix);
        program.contained.iter().for_each(|inner| self.forget(&inner.program));
    }

    /// Whether the running program was called by another.
    #[must_use]
    pub fn is_called(&self) -> bool {
        self.frame.caller.is_some()
    }

    /// NUMBER-OF-CALL-PARAMETERS.
    #[must_use]
    pub fn argument_count_of_call(&self) -> i64 {
        self.frame.argument_sizes.len() as i64
    }

    /// FUNCTION MODULE-CALLER-ID: empty in the main program.
    #[must_use]
    pub fn caller(&self) -> &'static str {
        self.frame.caller.unwrap_or_default()
    }

    /// `SET pointer TO ENTRY name`. It is null if nothing has the name.
    pub fn program_pointer(&mut self, name: impl Source) -> Pointer {
        let (name, programs) = (name_in(&self.host, &name), &mut self.state.programs);
        let callee = programs.find(&name, self.frame.nested_callees);
        if programs.find(&name, &[]).is_none() {
            programs.nested_pointed_to.extend(callee);
        }
        if callee.is_none() && programs.registered(&name).is_none() {
            return Pointer::null();
        }
        let number =
            programs.pointed_to.iter().position(|known| *known == name).unwrap_or_else(|| {
                programs.pointed_to.push(name.into_owned());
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
