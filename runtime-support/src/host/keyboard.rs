//! Input with a time limit, and Ctrl-C.

use std::io::{self, BufRead, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::{Host, ending};
use crate::{Result, Stop};

/// Set for a program that BASIC's workspace runs: to `terminal` unless its output goes to a file.
pub const WORKSPACE: &str = "REKINDLE_WORKSPACE";

#[derive(Debug, Default)]
pub(super) struct Keyboard {
    /// From a thread that is still waiting, after a time-out. It takes none of the input.
    arrival: Option<Receiver<()>>,
    holds_interrupt: bool,
}

impl Host {
    /// Whether the input is a script that also holds the workspace's commands.
    fn shares_input(&self) -> bool {
        self.reads_process_input()
            && self.variable(WORKSPACE).is_some()
            && !io::stdin().is_terminal()
    }

    /// Flushes the output, and says whether input or its end came within `limit`.
    pub(crate) fn wait_for_input(&self, limit: Duration) -> Result<bool> {
        self.flush()?;
        if !self.reads_process_input() || self.shares_input() {
            return Ok(true);
        }
        let earlier = self.machine().keyboard.arrival.take();
        let arrival = earlier.unwrap_or_else(|| {
            let (sender, arrival) = mpsc::channel();
            std::thread::spawn(move || {
                // The read that follows meets any error again, and reports it.
                let _ = io::stdin().lock().fill_buf();
                sender.send(())
            });
            arrival
        });
        let has_timed_out =
            self.wait(|| arrival.recv_timeout(limit))? == Err(RecvTimeoutError::Timeout);
        self.machine().keyboard.arrival = has_timed_out.then_some(arrival);
        Ok(!has_timed_out)
    }

    /// As `read_line`, but where input is shared it takes nothing past the line's end.
    #[track_caller]
    pub(crate) fn read_line_sparingly(&self) -> Result<Option<Vec<u8>>> {
        self.machine().keyboard.arrival = None;
        if !self.shares_input() {
            return self.read_line();
        }
        match self.wait(read_unbuffered_line)? {
            Ok(line) => Ok(line),
            Err(error) => Err(Stop::fault(format!("cannot read standard input: {error}"))),
        }
    }

    pub(crate) fn is_interruptible(&self) -> bool {
        !self.machine().keyboard.holds_interrupt
    }

    /// Makes Ctrl-C only leave a note for `take_interrupt`.
    pub(crate) fn hold_interrupt(&self) {
        self.machine().keyboard.holds_interrupt = true;
        if self.reads_process_input() {
            ending::hold_interrupt(true);
        }
    }

    pub(crate) fn allow_interrupt(&self) {
        let was_held = std::mem::take(&mut self.machine().keyboard.holds_interrupt);
        if was_held && self.reads_process_input() {
            ending::hold_interrupt(false);
        }
    }

    pub(crate) fn take_interrupt(&self) -> bool {
        let listens = !self.is_interruptible() && self.reads_process_input();
        listens && ending::take_interrupt()
    }
}

/// A line of standard input, read a byte at a time so that another process can have the rest.
pub fn read_unbuffered_line() -> io::Result<Option<Vec<u8>>> {
    const LONGEST: u64 = 1 << 20;
    #[cfg(unix)]
    let input = std::fs::File::from(std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()?);
    #[cfg(not(unix))]
    let input = io::stdin();
    let mut line = Vec::new();
    io::BufReader::with_capacity(1, io::Read::take(input, LONGEST)).read_until(b'\n', &mut line)?;
    let has_ended = line.is_empty();
    line.pop_if(|last| *last == b'\n');
    line.pop_if(|last| *last == b'\r');
    Ok((!has_ended).then_some(line))
}
