//! The programs of a run unit, and the state that each keeps between calls.

use std::any::TypeId;

use super::{Argument, Arguments, Program, RunUnit};
use crate::Result;

/// How many places the table of recent callees has.
const RECENT: usize = 256;

/// `Program`, as an object.
pub(super) trait Instance: Send {
    /// Runs it with the caller's run unit, and leaves its RETURN-CODE there.
    fn run(&mut self, caller: &mut RunUnit, arguments: &mut Arguments<'_, '_>) -> Result<()>;
}

impl<P: Program> Instance for P {
    fn run(&mut self, caller: &mut RunUnit, arguments: &mut Arguments<'_, '_>) -> Result<()> {
        if P::IS_CONTAINED {
            self.unit().return_code = caller.return_code;
        }
        caller.hand_over(self.unit());
        let activation = Activation { caller, callee: self };
        activation.callee.enter(arguments)
    }
}

/// A program that holds the run unit, and gives it back however the call ends.
struct Activation<'a, P: Program> {
    caller: &'a mut RunUnit,
    callee: &'a mut P,
}

impl<P: Program> Drop for Activation<'_, P> {
    #[inline]
    fn drop(&mut self) {
        self.callee.unit().hand_over(self.caller);
        self.caller.return_code = self.callee.unit().return_code;
        self.caller.state.programs.close_frame();
    }
}

/// An entry of a program, as a value.
#[derive(Clone, Copy, Debug)]
pub struct Callee {
    pub(super) name: &'static str,
    pub(super) entry: usize,
    pub(super) program: &'static str,
    id: TypeId,
    /// Its place in the table of recent callees.
    hash: u8,
    pub(super) make: fn() -> Box<dyn Instance>,
    pub(super) is_initial: bool,
    pub(super) is_recursive: bool,
    pub(super) contained: &'static [Self],
}

impl Callee {
    /// The start of `P`'s procedure division.
    #[must_use]
    pub const fn of<P: Program>() -> Self {
        let (mut hash, mut rest) = (0_u8, P::NAME.as_bytes());
        while let [letter, others @ ..] = rest {
            (hash, rest) = (hash.wrapping_mul(37).wrapping_add(*letter), others);
        }
        Self {
            name: P::NAME,
            entry: 0,
            program: P::NAME,
            id: TypeId::of::<P>(),
            hash,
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
    pub slots: Vec<Slot>,
    /// For each hash of a name, the slot that it last led to.
    recent: Vec<u32>,
    pub by_name: &'static [Callee],
    /// A routine is out of its place while it runs.
    pub registered: Vec<(String, Option<Routine>)>,
    /// The names that program pointers stand for.
    pub pointed_to: Vec<String>,
    /// Every open CALL. The first program has the first slot, and a frame only if Rust called it.
    frames: Vec<Frame>,
    /// The sizes of their arguments.
    sizes: Vec<usize>,
}

struct Frame {
    slot: usize,
    first_size: usize,
}

pub(super) struct Slot {
    id: TypeId,
    name: &'static str,
    /// The state that the last call left; one for each depth, if the program recurs.
    pub idle: Vec<Box<dyn Instance>>,
    pub activations: u32,
}

impl Directory {
    #[inline]
    pub(super) fn slot(&mut self, callee: &Callee) -> usize {
        let recent = self.recent.get(usize::from(callee.hash)).map(|&slot| slot as usize);
        recent
            .filter(|&slot| self.slots[slot].id == callee.id)
            .unwrap_or_else(|| self.search(callee))
    }

    #[cold]
    fn search(&mut self, callee: &Callee) -> usize {
        let slot = self.slots.iter().position(|slot| slot.id == callee.id).unwrap_or_else(|| {
            self.slots.push(Slot {
                id: callee.id,
                name: callee.program,
                idle: Vec::new(),
                activations: 0,
            });
            self.slots.len() - 1
        });
        self.recent.resize(RECENT, 0);
        // So that even the first call from Rust allocates nothing.
        self.frames.reserve(1);
        self.sizes.reserve(32);
        self.recent[usize::from(callee.hash)] = slot as u32;
        slot
    }

    #[inline]
    pub(super) fn open_frame(&mut self, slot: usize, arguments: &[Argument<'_>]) {
        self.slots[slot].activations += 1;
        self.frames.push(Frame { slot, first_size: self.sizes.len() });
        self.sizes.extend(arguments.iter().map(Argument::size));
    }

    #[inline]
    pub(super) fn close_frame(&mut self) {
        if let Some(Frame { slot, first_size }) = self.frames.pop() {
            self.slots[slot].activations -= 1;
            self.sizes.truncate(first_size);
        }
    }

    pub(super) fn is_called(&self) -> bool {
        !self.frames.is_empty()
    }

    /// The name of the program that called the running one; empty if none did.
    pub(super) fn caller(&self) -> &'static str {
        match self.frames[..] {
            [] | [Frame { slot: 0, .. }] => "",
            [_] => self.slots[0].name,
            [.., Frame { slot, .. }, _] => self.slots[slot].name,
        }
    }

    pub(super) fn argument_sizes(&self) -> &[usize] {
        &self.sizes[self.frames.last().map_or(0, |frame| frame.first_size)..]
    }

    pub(super) fn registered(&self, name: &str) -> Option<usize> {
        self.registered.iter().position(|(known, _)| known.eq_ignore_ascii_case(name))
    }

    pub(super) fn find(&self, name: &str) -> Option<&'static Callee> {
        let exact = self.by_name.iter().find(|callee| callee.name == name);
        exact.or_else(|| self.by_name.iter().find(|callee| callee.name.eq_ignore_ascii_case(name)))
    }
}
