//! Input with a time limit, and Ctrl-C.

use std::io::{self, BufRead, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::session::Port;
use crate::{Result, Stop, host};

/// Set for a program that BASIC's workspace runs: to `terminal` unless its output goes to a file.
pub const WORKSPACE: &str = "REKINDLE_WORKSPACE";

#[derive(Debug, Default)]
pub(super) struct Keyboard {
    /// From a thread that is still waiting, after a time-out. It takes none of the input.
    arrival: Mutex<Option<Receiver<()>>>,
    holds_interrupt: AtomicBool,
}

impl Keyboard {
    fn swap_arrival(&self, new: Option<Receiver<()>>) -> Option<Receiver<()>> {
        std::mem::replace(&mut self.arrival.lock().unwrap_or_else(PoisonError::into_inner), new)
    }
}

impl Port {
    /// Whether the input is a script that also holds the workspace's commands.
    fn shares_input(&self) -> bool {
        self.host.reads_process_input()
            && self.host.variable(WORKSPACE).is_some()
            && !io::stdin().is_terminal()
    }

    /// Flushes the output, and says whether input or its end came within `limit`.
    pub(super) fn wait_for_input(&self, limit: Duration) -> Result<bool> {
        self.host.flush()?;
        if !self.host.reads_process_input() || self.shares_input() {
            return Ok(true);
        }
        let earlier = self.keyboard().swap_arrival(None);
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
            self.host.wait(|| arrival.recv_timeout(limit))? == Err(RecvTimeoutError::Timeout);
        self.keyboard().swap_arrival(has_timed_out.then_some(arrival));
        Ok(!has_timed_out)
    }

    /// As `read_line`, but where input is shared it takes nothing past the line's end.
    #[track_caller]
    pub(super) fn read_line_sparingly(&self) -> Result<Option<Vec<u8>>> {
        self.keyboard().swap_arrival(None);
        if !self.shares_input() {
            return self.host.read_line();
        }
        match self.host.wait(read_unbuffered_line)? {
            Ok(line) => Ok(line),
            Err(error) => Err(Stop::fault(format!("cannot read standard input: {error}"))),
        }
    }

    pub(super) fn is_interruptible(&self) -> bool {
        !self.keyboard().holds_interrupt.load(Relaxed)
    }

    /// Makes Ctrl-C only leave a note for `take_interrupt`.
    pub(super) fn hold_interrupt(&self) {
        self.keyboard().holds_interrupt.store(true, Relaxed);
        if self.host.reads_process_input() {
            host::hold_interrupt(true);
        }
    }

    pub(super) fn allow_interrupt(&self) {
        let was_held = self.keyboard().holds_interrupt.swap(false, Relaxed);
        if was_held && self.host.reads_process_input() {
            host::hold_interrupt(false);
        }
    }

    pub(super) fn take_interrupt(&self) -> bool {
        let listens = !self.is_interruptible() && self.host.reads_process_input();
        listens && host::take_interrupt()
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
