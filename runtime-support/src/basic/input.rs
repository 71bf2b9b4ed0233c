//! One `INPUT` or `READ #` statement.

use super::errors::at_caller;
use super::reply::{Found, Reply};
use super::session::Port;
use super::{Matrix, Real, Text, Window};
use crate::Result;

/// A place that a statement reads into: a number, a string, a substring or a whole array.
pub trait Target {
    #[doc(hidden)]
    fn slot(&mut self) -> Slot<'_>;
}

#[derive(Debug)]
pub enum Slot<'a> {
    Numbers(&'a mut [Real]),
    Text(Window<'a>),
}

impl Target for &mut Real {
    fn slot(&mut self) -> Slot<'_> {
        Slot::Numbers(std::slice::from_mut(self))
    }
}

impl<const ROWS: usize, const COLUMNS: usize> Target for &mut Matrix<ROWS, COLUMNS> {
    fn slot(&mut self) -> Slot<'_> {
        Slot::Numbers(&mut self.elements)
    }
}

impl<const SIZE: usize> Target for &mut Text<SIZE> {
    fn slot(&mut self) -> Slot<'_> {
        Slot::Text(self.window_from(1))
    }
}

impl Target for Window<'_> {
    fn slot(&mut self) -> Slot<'_> {
        Slot::Text(self.reborrowed())
    }
}

/// A statement that reads several items. Its last call says whether it went well; an end of file
/// that `IF END` traps is a [`Stop::Jump`](crate::Stop::Jump).
#[derive(Debug)]
#[must_use]
pub struct Input<'a> {
    port: &'a Port,
    /// 0 is the terminal.
    file: i32,
    outcome: Result<()>,
}

/// How far the terminal's current `INPUT` has got.
#[derive(Debug, Default)]
pub(super) struct Typing {
    reply: Option<Reply>,
    items: usize,
}

impl<'a> Input<'a> {
    pub(super) fn new(port: &'a Port, file: i32, outcome: Result<()>) -> Self {
        Self { port, file, outcome }
    }

    #[track_caller]
    fn fill(&self, slot: Slot) -> Result<()> {
        match (slot, self.file) {
            (Slot::Numbers(numbers), 0) => {
                for number in numbers {
                    *number = self.typed(Reply::number)?.in_range();
                }
            }
            (Slot::Text(mut window), 0) => window.set(self.typed(Reply::text)?),
            (Slot::Numbers(numbers), file) => {
                let read = self.port.state().channels.read(file, Slot::Numbers(numbers));
                for number in numbers {
                    *number = number.in_range();
                }
                read?;
            }
            (slot, file) => self.port.state().channels.read(file, slot)?,
        }
        Ok(())
    }

    /// The next item, asked for until it comes.
    #[track_caller]
    fn typed<T>(&self, take: fn(&mut Reply) -> Found<T>) -> Result<T> {
        let Typing { mut reply, items } = std::mem::take(&mut self.port.state().typing);
        let mut prompt = "?";
        loop {
            match reply.as_mut().map(take) {
                Some(Found::Item(item)) => {
                    self.port.state().typing = Typing { reply, items: items + 1 };
                    return Ok(item);
                }
                Some(Found::Nothing) => prompt = "??",
                Some(Found::Bad) => {
                    self.port.warn(&format!("bad input, retype from item {}", items + 1));
                    prompt = "?";
                }
                None => {}
            }
            reply = Some(Reply::new(self.port.typed_line(prompt)?));
        }
    }

    /// Reads an item, with more to follow.
    #[track_caller]
    pub fn take(mut self, mut target: impl Target) -> Self {
        if self.outcome.is_ok() {
            self.outcome = self.fill(target.slot());
        }
        self
    }

    /// Breaks off, so that a subscript can use what was just read. `resume` carries on.
    ///
    /// # Errors
    /// The first thing that went wrong in the statement.
    #[track_caller]
    pub fn pause(self) -> Result<()> {
        at_caller(self.outcome)
    }

    /// Reads the last item.
    ///
    /// # Errors
    /// The first thing that went wrong in the statement. The end of typed input ends the run.
    #[track_caller]
    pub fn last(self, target: impl Target) -> Result<()> {
        let this = self.take(target);
        let typing = std::mem::take(&mut this.port.state().typing);
        if typing.reply.is_some_and(|mut reply| !reply.is_used_up()) {
            this.port.warn("extra input");
        }
        this.pause()
    }
}
