//! The user's terminal.

use std::time::{Duration, Instant};

use super::errors::{Error, at_caller};
use super::input::{Slot, Typing};
use super::session::Port;
use super::{Input, Item, Output, Real, Session, Subscript, Target, real, reply};
use crate::{Host, Result, Stop};

const TIMED_OUT: i32 = -256;

/// Where `PRINT`, `INPUT`, `LINPUT` and `ENTER` go. Terminals on one host share a carriage.
///
/// Every method that gives a `Result` fails if the host cannot be read or written, and ends the
/// run at the end of input.
#[derive(Clone, Debug, Default)]
pub struct Terminal(Port);

impl Terminal {
    /// The terminal of `host`.
    #[must_use]
    pub fn new(host: &Host) -> Self {
        Self(Port::new(host))
    }

    /// Starts a run, which lasts until the result is dropped.
    pub fn session(&self) -> Session {
        Session::start(&self.0)
    }

    /// Starts a `PRINT` statement.
    pub fn output(&self) -> Output<'_> {
        Output::new(&self.0, 0, Ok(()))
    }

    /// Starts a `PRINT` statement with its first item.
    #[track_caller]
    pub fn put(&self, item: impl Item) -> Output<'_> {
        self.output().put(item)
    }

    /// Starts a `PRINT USING` statement.
    pub fn using(&self, format: impl AsRef<[u8]>) -> Output<'_> {
        self.output().using(format)
    }

    /// `PRINT item;`
    #[track_caller]
    pub fn print(&self, item: impl Item) -> Result<()> {
        self.output().print(item)
    }

    /// `PRINT item`
    #[track_caller]
    pub fn print_line(&self, item: impl Item) -> Result<()> {
        self.output().print_line(item)
    }

    /// `PRINT`
    #[track_caller]
    pub fn end_line(&self) -> Result<()> {
        self.output().end_line()
    }

    /// Starts an `INPUT` statement of several items.
    pub fn ask(&self) -> Input<'_> {
        self.0.state().typing = Typing::default();
        self.resume()
    }

    /// Carries on with an `INPUT` statement after [`Input::pause`].
    pub fn resume(&self) -> Input<'_> {
        Input::new(&self.0, 0, Ok(()))
    }

    /// `INPUT` of one item.
    #[track_caller]
    pub fn input(&self, target: impl Target) -> Result<()> {
        self.ask().last(target)
    }

    /// `INPUT` of one number.
    #[track_caller]
    pub fn input_number(&self) -> Result<Real> {
        let mut number = Real::UNDEFINED;
        self.input(&mut number)?;
        Ok(number)
    }

    /// `LINPUT`: a whole line, with no prompt.
    #[track_caller]
    pub fn input_line(&self, mut target: impl Target) -> Result<()> {
        store(target.slot(), &at_caller(self.0.typed_line(""))?);
        Ok(())
    }

    /// `ENTER`: gives the seconds taken, negated if a number was wanted and not typed, or -256
    /// once `seconds` have passed.
    #[track_caller]
    pub fn enter(&self, seconds: impl Subscript, mut target: impl Target) -> Result<Real> {
        let seconds = seconds.rounded();
        if seconds < 1 {
            Error::Argument.raise(format_args!("ENTER allows {seconds} seconds"));
        }
        let (port, started, seconds) = (&self.0, Instant::now(), seconds.min(255));
        port.send()?;
        if !port.wait_for_input(Duration::from_secs(seconds.unsigned_abs().into()))? {
            return Ok(real(TIMED_OUT));
        }
        let line = port.line()?;
        if port.host.is_terminal() {
            port.take_echo();
            port.state().printer.owes_no_line_end = true;
        }
        let taken = (started.elapsed().as_secs() as i32 + 1).min(seconds);
        Ok(real(if store(target.slot(), &line) { taken } else { -taken }))
    }
}

/// Stores a whole line, unless a number is wanted and it is none.
#[track_caller]
pub(super) fn store(slot: Slot, line: &[u8]) -> bool {
    match slot {
        Slot::Text(mut window) => window.set(line),
        Slot::Numbers(numbers) => match reply::entered_number(line) {
            Some(number) => numbers.fill(number),
            None => return false,
        },
    }
    true
}

impl Port {
    #[track_caller]
    fn line(&self) -> Result<Vec<u8>> {
        let line = self.read_line_sparingly()?;
        if line.is_none() {
            self.state().printer.end_line();
            self.warn("the input ended, so the program stops here");
        }
        line.ok_or(Stop::Exit(0))
    }

    fn take_echo(&self) {
        let printer = &mut self.state().printer;
        (printer.column, printer.is_open, printer.owes_no_line_end) = (0, false, false);
    }

    #[track_caller]
    pub(super) fn typed_line(&self, prompt: &str) -> Result<Vec<u8>> {
        self.state().printer.write(prompt.as_bytes());
        self.send()?;
        let line = self.line()?;
        if self.host.is_terminal() {
            self.take_echo();
        } else {
            self.state().printer.end_line();
            self.send()?;
        }
        Ok(line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basic::Text;

    #[test]
    fn input_asks_again_from_the_bad_item() {
        let host = Host::captured().with_input("X1 2;3\n\n-.5E1,\"A,B\",7\n");
        let (mut a, mut b, mut text) = (Real::UNDEFINED, Real::UNDEFINED, Text::<9>::new());
        Terminal::new(&host).ask().take(&mut a).take(&mut b).last(&mut text).unwrap();
        assert_eq!(format!("{a} {b} {text}"), "12 -5 A,B");
        assert_eq!(host.output(), b"?\n?\n??\n");
        let warnings = "warning: bad input, retype from item 2\nwarning: extra input\n";
        assert_eq!(host.error_output(), warnings.as_bytes());
    }
}
