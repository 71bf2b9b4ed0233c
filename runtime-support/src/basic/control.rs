//! What loops, subroutines and traps need at run time.

use std::panic::Location;

use super::errors::{self, Error};
use super::session::Port;
use super::{Real, real};
use crate::fault::caught;
use crate::{Fault, Result, SourceMap, Stop};

const DEEPEST_GOSUB: u32 = 20;

/// Whether a loop's variable is beyond its limit. A zero step counts as positive.
#[inline]
#[track_caller]
pub fn has_passed(value: impl Into<Real>, limit: impl Into<Real>, step: impl Into<Real>) -> bool {
    if step.into() < 0 { value.into() < limit.into() } else { value.into() > limit.into() }
}

/// The values of `FOR first TO limit STEP step`.
#[inline]
#[track_caller]
pub fn steps(
    first: impl Into<Real>,
    limit: impl Into<Real>,
    step: impl Into<Real>,
) -> impl Iterator<Item = Real> {
    let (mut next, limit, step) =
        (real(first).defined(), real(limit).defined(), real(step).defined());
    std::iter::from_fn(move || {
        let value = Some(next).filter(|&value| !has_passed(value, limit, step))?;
        next += step;
        Some(value)
    })
}

/// The same for small whole numbers.
#[inline]
pub fn whole_steps(mut next: i32, limit: i32, step: i32) -> impl Iterator<Item = i32> {
    std::iter::from_fn(move || {
        let value =
            Some(next).filter(|&next| if step < 0 { next >= limit } else { next <= limit })?;
        next += step;
        Some(value)
    })
}

/// The interpreter's list of active loops, for those that jumps enter or subroutines disturb.
#[derive(Debug, Default)]
pub struct Loops(Vec<Active>);

#[derive(Debug)]
struct Active {
    variable: &'static str,
    line: usize,
    limit: Real,
    step: Real,
}

impl Loops {
    /// The `FOR` at `line`, which replaces any loop on `variable`. Says whether its body runs.
    #[track_caller]
    pub fn start(
        &mut self,
        line: usize,
        variable: &'static str,
        value: Real,
        limit: impl Into<Real>,
        step: impl Into<Real>,
    ) -> bool {
        let (limit, step) = (limit.into(), step.into());
        let runs = !has_passed(value, limit, step);
        self.0.retain(|active| active.variable != variable);
        self.0.extend(runs.then_some(Active { variable, line, limit, step }));
        runs
    }

    /// `NEXT`: the line of the `FOR` whose body runs again, if any does.
    #[track_caller]
    pub fn step(&mut self, variable: &str, value: &mut Real) -> Option<usize> {
        let at = self.0.iter().rposition(|active| active.variable == variable)?;
        let Active { line, limit, step, .. } = self.0[at];
        *value += step;
        let runs = !has_passed(*value, limit, step);
        self.0.truncate(at + usize::from(runs));
        runs.then_some(line)
    }
}

/// What is known of `GOSUB`s, in a program where they can pass the limit of 20, or where a `RETURN`
/// may have none.
#[derive(Debug, Default)]
pub struct Gosubs {
    depth: u32,
    abandoned: u32,
    last_return: Option<&'static Location<'static>>,
}

impl Gosubs {
    /// Counts a call.
    #[track_caller]
    pub fn enter(&mut self) {
        if self.depth == DEEPEST_GOSUB {
            Error::GosubDepth.raise("20 are open already");
        }
        self.depth += 1;
    }

    /// Counts a return.
    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Notes a `RETURN` that the main line may have run into.
    #[inline]
    #[track_caller]
    pub fn note_return(&mut self) {
        self.last_return = Some(Location::caller());
    }

    /// The fault of the `RETURN` that was noted last, which had no `GOSUB`.
    #[must_use]
    #[track_caller]
    pub fn stray_return(&self) -> Stop {
        let location = self.last_return.unwrap_or(Location::caller());
        Fault::unplaced(errors::STRAY_RETURN).at(location).into()
    }
}

/// Catches the jump that a statement or a subroutine ends with. Any other stop stays an error.
pub trait Trap {
    /// The line that `IF END` sends control to.
    fn end_trap(self) -> Result<Option<usize>>;

    /// The line that a subroutine left for by `GOTO`. Its return address stays among `gosubs`.
    #[track_caller]
    fn left_for(self, gosubs: &mut Gosubs) -> Result<Option<usize>>;

    /// Whether the statement met an end of file.
    fn at_end(self) -> Result<bool>;
}

impl Trap for Result<()> {
    fn end_trap(self) -> Result<Option<usize>> {
        match self {
            Err(Stop::Jump(line)) => Ok(Some(line)),
            other => other.map(|()| None),
        }
    }

    fn left_for(self, gosubs: &mut Gosubs) -> Result<Option<usize>> {
        let line = self.end_trap()?;
        gosubs.abandoned += u32::from(line.is_some());
        if gosubs.abandoned > DEEPEST_GOSUB {
            Error::GosubDepth.raise("20 were left by GOTO, and never returned");
        }
        Ok(line)
    }

    fn at_end(self) -> Result<bool> {
        Ok(self.end_trap()?.is_some())
    }
}

/// Runs a procedure of a program that has `IF ERROR`. After a fault that is trapped, it runs again
/// and is given the line to resume at.
///
/// # Errors
/// Whatever else stops the procedure.
pub fn trapping<P>(
    program: &mut P,
    procedure: fn(&mut P, Option<usize>) -> Result<()>,
) -> Result<()> {
    let mut resume = None;
    loop {
        let fault = match caught(|| procedure(program, resume)) {
            Err(Stop::Fault(fault)) => fault,
            other => return other,
        };
        let Some(port) = Port::running() else { return Err(fault.into()) };
        let fault = SourceMap::running().into_iter().fold(fault, Fault::placed);
        let mut state = port.state();
        // A fault of no statement, such as a full standard output, would only come again.
        let (number, line) =
            (errors::number_of(&fault), fault.place().and_then(|place| place.number));
        let Some(handler) = state.error_trap.filter(|_| number.is_some() || line.is_some()) else {
            return Err(fault.into());
        };
        state.last_error = (number.unwrap_or(99), line.unwrap_or(0) as i32);
        resume = Some(handler);
    }
}
