//! Starting, calls that do not nest, and the errors of control flow.

use super::{Document, Printer};
use crate::{Result, Stop};

const MOST_CALLS: usize = 32;

/// The open calls of a program whose subroutines cannot be functions.
#[derive(Debug, Default)]
pub struct Calls {
    open: Vec<u32>,
    closed: u32,
}

impl Calls {
    /// `SR`: remembers the call that is on `line` of the source.
    ///
    /// # Errors
    /// A fault if 32 calls are open already.
    #[track_caller]
    pub fn open(&mut self, line: u32) -> Result<()> {
        if self.open.len() == MOST_CALLS {
            return Err(Stop::fault(format!("more than {MOST_CALLS} subroutine calls are open")));
        }
        self.open.push(line);
        Ok(())
    }

    /// `RT`: ends the latest call.
    ///
    /// # Errors
    /// A fault if no call is open.
    #[track_caller]
    pub fn close(&mut self) -> Result<()> {
        let Some(line) = self.open.pop() else { return Err(return_without_call()) };
        self.closed = line;
        Ok(())
    }

    /// The line of the call that was ended last.
    #[must_use]
    pub fn closed(&self) -> u32 {
        self.closed
    }
}

/// Loads `SYS.TAB` and `SYS.PRT` where they exist, as Apple Writer does before it runs `STARTUP`.
/// One that cannot be used gives a warning.
#[track_caller]
pub fn boot(document: &mut Document, printer: &mut Printer) {
    let disk = document.disk().clone();
    let tabs = disk.has(".D1/SYS.TAB").then(|| document.load_tabs(".D1/SYS"));
    let values = disk.has(".D1/SYS.PRT").then(|| printer.load_values(".D1/SYS"));
    for loaded in [tabs, values] {
        if let Some(Err(Stop::Fault(fault))) = loaded {
            disk.host().warn(fault.message());
        }
    }
}

/// The fault of a `GO` or `SR` to a label that the program lacks.
#[track_caller]
#[must_use]
pub fn no_such_label(label: &str) -> Stop {
    Stop::fault(format!("Label not found --> {label}"))
}

/// The fault of a `DO` whose variable names a program that is not in this executable.
#[track_caller]
#[must_use]
pub fn no_such_program(name: &str) -> Stop {
    Stop::fault(format!(
        "the program {name} was not translated with this one; name its file as a further source"
    ))
}

/// The fault of an `RT` with no call open.
#[track_caller]
#[must_use]
pub fn return_without_call() -> Stop {
    Stop::fault("RT without SR: there is no subroutine call to return from")
}
