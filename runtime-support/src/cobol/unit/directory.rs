//! The programs of a run unit, and the state that each keeps between calls.

use std::any::{Any, TypeId};

use super::{Argument, Arguments, Program, RunUnit};
use crate::Result;

/// How many places the table of recent callees has.
const RECENT: usize = 256;

/// An entry of a program, as a value.
#[derive(Clone, Copy, Debug)]
pub struct Callee {
    pub(super) name: &'static str,
    pub(super) entry: usize,
    pub(super) program: Identity,
    /// `RunUnit::activate` for the program's type.
    pub(super) activate: fn(&mut RunUnit, usize, usize, &mut [Argument<'_>]) -> Result<()>,
}

impl Callee {
    /// The start of `P`'s procedure division.
    #[must_use]
    pub const fn of<P: Program>() -> Self {
        Self {
            name: P::NAME,
            entry: 0,
            program: Identity::of::<P>(),
            activate: RunUnit::activate::<P>,
        }
    }

    /// The same program's ENTRY statement of this number, counting from 1.
    #[must_use]
    pub const fn entry(self, entry: usize, name: &'static str) -> Self {
        Self { name, entry, ..self }
    }
}

/// What tells a program from others. It leads to none of the program's own code, so that a CALL of
/// a literal can be the only use of that, and the compiler can inline it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Identity {
    pub name: &'static str,
    id: TypeId,
    /// Its place in the table of recent callees.
    hash: u8,
    pub is_recursive: bool,
    pub contained: &'static [Callee],
}

impl Identity {
    pub(super) const fn of<P: Program>() -> Self {
        let (mut hash, mut rest) = (0_u8, P::NAME.as_bytes());
        while let [letter, others @ ..] = rest {
            (hash, rest) = (hash.wrapping_mul(37).wrapping_add(*letter), others);
        }
        Self {
            name: P::NAME,
            id: TypeId::of::<P>(),
            hash,
            is_recursive: P::IS_RECURSIVE,
            contained: P::CONTAINED,
        }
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
    /// The nested programs among those, which a pointer lets any program call.
    pub nested_pointed_to: Vec<&'static Callee>,
}

pub(super) struct Slot {
    id: TypeId,
    /// The state that the last call left; one for each depth, if the program recurs.
    pub idle: Vec<Box<dyn Any + Send>>,
    pub activations: u32,
}

impl Slot {
    /// The program as its last call left it, or else in its initial state.
    #[inline]
    pub(super) fn take<P: Program>(&mut self) -> Box<P> {
        #[cold]
        #[inline(never)]
        fn initial<P: Program>() -> Box<P> {
            let mut program = Box::<P>::default();
            program.unit().frame.belongs_to::<P>();
            program
        }
        self.activations += 1;
        self.idle.pop().and_then(|program| program.downcast().ok()).unwrap_or_else(initial)
    }

    #[inline]
    pub(super) fn put_back(&mut self, program: Box<dyn Any + Send>) {
        self.activations -= 1;
        self.idle.push(program);
    }
}

impl Directory {
    #[inline]
    pub(super) fn slot(&mut self, program: &Identity) -> usize {
        let recent = self.recent.get(usize::from(program.hash)).map(|&slot| slot as usize);
        recent
            .filter(|&slot| self.slots[slot].id == program.id)
            .unwrap_or_else(|| self.search(program))
    }

    #[cold]
    fn search(&mut self, program: &Identity) -> usize {
        let slot = self.slots.iter().position(|slot| slot.id == program.id).unwrap_or_else(|| {
            self.slots.push(Slot { id: program.id, idle: Vec::new(), activations: 0 });
            self.slots.len() - 1
        });
        self.recent.resize(RECENT, 0);
        self.recent[usize::from(program.hash)] = slot as u32;
        slot
    }

    pub(super) fn registered(&self, name: &str) -> Option<usize> {
        self.registered.iter().position(|(known, _)| known.eq_ignore_ascii_case(name))
    }

    /// The program called `name`, for a caller that sees the `nested` ones.
    pub(super) fn find(&self, name: &str, nested: &'static [Callee]) -> Option<&'static Callee> {
        let among = |callees: &'static [Callee]| {
            let exact = callees.iter().find(|callee| callee.name == name);
            exact.or_else(|| callees.iter().find(|callee| callee.name.eq_ignore_ascii_case(name)))
        };
        let mut pointed_to = self.nested_pointed_to.iter().copied();
        let outermost = among(nested).or_else(|| among(self.by_name));
        outermost.or_else(|| pointed_to.find(|callee| callee.name.eq_ignore_ascii_case(name)))
    }
}
