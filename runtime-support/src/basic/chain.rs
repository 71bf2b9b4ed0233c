//! `CHAIN` and `COM`.

use super::errors::Error;
use super::{Matrix, Real, Session, Text};
use crate::{Host, Result, Stop};

/// Where `CHAIN` starts a program when it names no line.
pub const FIRST_LINE: i32 = 0;

/// A program that takes part in a chain.
pub trait Program {
    /// Runs this program alone, as far as its end or its `CHAIN`.
    ///
    /// # Errors
    /// What stopped it.
    fn start(&mut self) -> Result<()>;

    /// Its `COM` variables, in order.
    fn common(&mut self) -> Vec<&mut dyn Common>;
}

/// A program that `CHAIN` can name.
#[derive(Debug)]
pub struct Linked {
    pub(super) names: &'static [&'static str],
    pub(super) lines: &'static [usize],
    load: fn(&Host) -> Box<dyn Program>,
}

impl Linked {
    /// With its names, the lines at which `CHAIN` may start it, and the way to make a fresh one.
    #[must_use]
    pub const fn new(
        names: &'static [&'static str],
        lines: &'static [usize],
        load: fn(&Host) -> Box<dyn Program>,
    ) -> Self {
        Self { names, lines, load }
    }
}

/// A variable that `COM` can carry from one program to the next.
pub trait Common {
    #[doc(hidden)]
    fn carried(&self) -> Carried;
    /// Says whether `value` is of this kind and size.
    #[doc(hidden)]
    fn receive(&mut self, value: &Carried) -> bool;
}

#[derive(Debug)]
pub enum Carried {
    Number(Real),
    Text(Vec<u8>),
    Array { elements: Vec<Real>, columns: usize },
}

impl Common for Real {
    fn carried(&self) -> Carried {
        Carried::Number(*self)
    }

    fn receive(&mut self, value: &Carried) -> bool {
        let Carried::Number(number) = value else { return false };
        *self = *number;
        true
    }
}

impl<const SIZE: usize> Common for Text<SIZE> {
    fn carried(&self) -> Carried {
        Carried::Text(self.as_ref().to_vec())
    }

    fn receive(&mut self, value: &Carried) -> bool {
        let Carried::Text(text) = value else { return false };
        self.set(text);
        true
    }
}

impl<const ROWS: usize, const COLUMNS: usize> Common for Matrix<ROWS, COLUMNS> {
    fn carried(&self) -> Carried {
        Carried::Array { elements: self.elements.clone(), columns: self.columns }
    }

    fn receive(&mut self, value: &Carried) -> bool {
        match value {
            Carried::Array { elements, columns } if elements.len() <= ROWS * COLUMNS => {
                self.elements.clone_from(elements);
                self.columns = *columns;
                true
            }
            _ => false,
        }
    }
}

/// Runs `first`, and each program of `library` that is chained to. `first` ends up with the last
/// values of its `COM` variables.
///
/// # Errors
/// What stopped the last program.
pub fn run_chain(
    session: Session,
    first: &mut dyn Program,
    library: &'static [Linked],
) -> Result<()> {
    let port = &session.port;
    port.state().library = library;
    let carried = |program: &mut dyn Program| -> Vec<Carried> {
        program.common().iter().map(|variable| variable.carried()).collect()
    };
    let mut outcome = first.start();
    let mut common = carried(first);
    while let Err(Stop::Return) = outcome {
        let mut state = port.state();
        let Some(linked) = state.chained_to.take() else { break };
        state.channels.close_all()?;
        state.error_trap = None;
        drop(state);
        let mut program = (linked.load)(&port.host);
        for ((variable, value), place) in program.common().into_iter().zip(&common).zip(1..) {
            if !variable.receive(value) {
                let name = linked.names.join(" or ");
                let cause = format!("item {place} of COM is of another kind or size in {name}");
                return Err(Error::Chain.because(cause));
            }
        }
        outcome = program.start();
        common = carried(&mut *program);
    }
    for (variable, value) in first.common().into_iter().zip(&common) {
        variable.receive(value);
    }
    outcome
}
