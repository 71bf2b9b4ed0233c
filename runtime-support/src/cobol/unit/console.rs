//! DISPLAY, ACCEPT and the operator.

use std::time::Duration;

use super::RunUnit;
use crate::cobol::execution_errors;
use crate::cobol::{Field, Numeric, Record, Show};
use crate::{Result, Stop};

/// Shows numbers as DECIMAL-POINT IS COMMA has them.
#[derive(Clone, Copy, Debug)]
pub struct DecimalComma<T>(pub T);

impl<T: Show> Show for DecimalComma<T> {
    fn show(&self, out: &mut Vec<u8>, _: u8) {
        self.0.show(out, b',');
    }
}

pub(super) fn shown(items: &dyn Show) -> Vec<u8> {
    let mut text = Vec::new();
    items.show(&mut text, b'.');
    text
}

impl RunUnit {
    fn print(&self, items: &dyn Show, end: &[u8]) -> Result<()> {
        #[cfg(feature = "forms")]
        if self.state.screen.is_open.get() {
            return self.print_on_screen(items, !end.is_empty());
        }
        self.host.print_with(|out| {
            items.show(out, b'.');
            out.extend_from_slice(end);
        })
    }

    /// DISPLAY of one item, or of a tuple of them.
    ///
    /// # Errors
    /// A closed pipe ends the run; any other failure to write is a fault.
    pub fn display(&self, items: impl Show) -> Result<()> {
        self.print(&items, b"\n")
    }

    /// DISPLAY WITH NO ADVANCING.
    ///
    /// # Errors
    /// As for [`display`](Self::display).
    pub fn display_inline(&self, items: impl Show) -> Result<()> {
        self.print(&items, b"")
    }

    /// DISPLAY UPON SYSERR.
    pub fn display_error(&self, items: impl Show) {
        self.display_error_inline((items, "\n"));
    }

    /// DISPLAY UPON SYSERR WITH NO ADVANCING.
    pub fn display_error_inline(&self, items: impl Show) {
        self.host.print_error(&shown(&items));
    }

    /// ACCEPT: the next line of input.
    ///
    /// # Errors
    /// The end of the input ends the run, with a warning, so that a prompt never loops.
    #[track_caller]
    pub fn accept(&self) -> Result<Vec<u8>> {
        if let Some(line) = self.accept_if_any()? {
            return Ok(line);
        }
        Err(self.out_of_input())
    }

    #[track_caller]
    pub(super) fn out_of_input(&self) -> Stop {
        self.host.warn("the input has ended, so the program stops at this ACCEPT");
        self.stop_run()
    }

    /// ACCEPT into a zoned item: the first `size` characters of the next line.
    ///
    /// # Errors
    /// As for [`accept`](Self::accept).
    #[track_caller]
    pub fn accept_up_to(&self, size: usize) -> Result<Vec<u8>> {
        let mut line = self.accept()?;
        line.truncate(size);
        Ok(line)
    }

    /// NPS's ACCEPT into a zoned item with `places` decimal places. Digits fill it from the left,
    /// so the line comes back with the point where the item implies it.
    ///
    /// # Errors
    /// As for [`accept`](Self::accept).
    #[track_caller]
    pub fn accept_digits(&self, size: usize, places: usize) -> Result<Vec<u8>> {
        let mut line = self.accept()?;
        line.truncate(line.trim_ascii_end().len());
        let sign = usize::from(matches!(line[..], [b'+' | b'-', ..]));
        let whole_digits = size.saturating_sub(places);
        let digits = &line[sign..];
        if digits.len() <= whole_digits || !digits.iter().all(u8::is_ascii_digit) {
            return Ok(line);
        }
        if digits.len() < size {
            self.host.warn(&format!(
                "this item has {size} digits, and those typed are taken as its first"
            ));
        }
        line.insert(sign + whole_digits, b'.');
        Ok(line)
    }

    /// ACCEPT with ON EXCEPTION: the next line of input, if there is one.
    ///
    /// # Errors
    /// A fault if the input cannot be read.
    #[track_caller]
    pub fn accept_if_any(&self) -> Result<Option<Vec<u8>>> {
        #[cfg(feature = "forms")]
        if self.state.screen.is_open.get() {
            return self.read_on_screen();
        }
        self.host.read_typed_line()
    }

    /// STOP with a literal: shows it, and waits for a line if there is any input.
    ///
    /// # Errors
    /// A fault if the console fails.
    #[track_caller]
    pub fn pause(&self, message: impl Show) -> Result<()> {
        self.display(message)?;
        self.accept_if_any().map(drop)
    }

    /// NPS's STOP with a literal, after which the operator chooses whether to go on.
    ///
    /// # Errors
    /// The run ends on an `S`, or at the end of the input.
    #[track_caller]
    pub fn ask_operator(&self, message: impl Show) -> Result<()> {
        self.display(message)?;
        self.display("OPERATOR ENTER A <CR> TO CONTINUE\n    OR ENTER AN \"S\" TO TERMINATE.")?;
        match self.accept_if_any()? {
            Some(answer) if !matches!(answer.trim_ascii_start(), [b'S' | b's', ..]) => Ok(()),
            _ => Err(self.stop_run()),
        }
    }

    /// CONTINUE AFTER so many seconds.
    ///
    /// # Errors
    /// What was displayed is flushed first, which may fail.
    pub fn sleep(&self, seconds: impl Numeric) -> Result<(), Stop> {
        let nanoseconds = (seconds.wide() * 1_000_000_000).to_i64();
        self.wait(Duration::from_nanos(nanoseconds.try_into().unwrap_or(0)))
    }

    pub(super) fn wait(&self, time: Duration) -> Result<()> {
        self.host.sleep(time)
    }

    /// Reports and counts one of NPS's run-time warnings.
    #[track_caller]
    pub fn execution_error(&self, code: &str, message: &str) {
        execution_errors::report(&self.host, code, message);
        self.host.release_warnings();
    }

    /// NPS's warnings about an operand of arithmetic that is not a number.
    #[track_caller]
    pub fn check_numeric(&self, operand: impl Field + Record) {
        if operand.is_numeric() {
            return;
        }
        let bytes = operand.text().as_bytes();
        let has_digits = |digits: &[u8]| digits.iter().all(u8::is_ascii_digit);
        let is_signed = operand.digits().len() < bytes.len();
        if is_signed && (has_digits(&bytes[1..]) || has_digits(&bytes[..bytes.len() - 1])) {
            self.execution_error(
                "SI",
                &format!("the sign of {:?} is neither + nor -", operand.text()),
            );
        } else {
            self.execution_error("NE", &format!("{:?} is not numeric", operand.text()));
        }
    }
}
