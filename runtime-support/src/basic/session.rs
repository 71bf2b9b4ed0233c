//! What the programs of one run share, and the way from an operator's warning to their host.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use super::Linked;
use super::files::Channels;
use super::input::Typing;
use super::keyboard::{Keyboard, WORKSPACE};
use super::printer::Printer;
use crate::host::{Guard, LastWords, Resource, Service, Tracked};
use crate::{Host, Result, Stop};

thread_local! {
    /// An operator has no argument through which to reach the host.
    static RUNNING: RefCell<Option<Port>> = const { RefCell::new(None) };
}

/// A host, with the state that BASIC keeps on it.
#[derive(Clone, Debug)]
pub(super) struct Port {
    pub host: Host,
    shared: Arc<Shared>,
}

#[derive(Debug)]
struct Shared {
    state: Tracked<State>,
    /// Apart from the rest, so that a draw takes no lock.
    random: AtomicU32,
    keyboard: Keyboard,
}

#[derive(Debug, Default)]
pub(super) struct State {
    pub printer: Printer,
    pub typing: Typing,
    pub channels: Channels,
    pub last_file: Option<i32>,
    pub error_trap: Option<usize>,
    /// The number and the line of the last error that was trapped.
    pub last_error: (i32, i32),
    pub library: &'static [Linked],
    pub chained_to: Option<&'static Linked>,
    pub start_line: usize,
}

impl Service for Shared {
    fn start(host: &Host) -> Self {
        Self {
            state: host.track(State::default()),
            random: AtomicU32::default(),
            keyboard: Keyboard::default(),
        }
    }
}

/// Each statement saves its own work, so there is only closing to do.
impl Resource for State {
    fn close(&mut self, last_words: &mut LastWords) {
        self.channels.abandon_statement();
        if let Err(Stop::Fault(fault)) = self.channels.close_all() {
            last_words.errors.push(fault.to_string());
        }
    }
}

impl Default for Port {
    fn default() -> Self {
        Self::new(&Host::captured())
    }
}

impl Port {
    pub(super) fn new(host: &Host) -> Self {
        Self { host: host.clone(), shared: host.service() }
    }

    pub(super) fn running() -> Option<Self> {
        RUNNING.with_borrow(Clone::clone)
    }

    pub(super) fn state(&self) -> Guard<'_, State> {
        self.shared.state.lock()
    }

    /// Says that a file is a pipe or a device, which a signal must not wait for.
    pub(super) fn allow_stalling(&self) {
        self.shared.state.allow_stalling();
    }

    #[inline]
    pub(super) fn random(&self) -> &AtomicU32 {
        &self.shared.random
    }

    pub(super) fn keyboard(&self) -> &Keyboard {
        &self.shared.keyboard
    }

    /// Hands the host what has been printed.
    pub(super) fn send(&self) -> Result<()> {
        const LINE_BYTES: usize = 128;
        // The state must not stay locked while a full pipe is waited for.
        let room = Vec::with_capacity(LINE_BYTES);
        let printed = std::mem::replace(&mut self.state().printer.printed, room);
        self.host.write(&printed)
    }

    fn send_or_fail_at_exit(&self) {
        if let Err(Stop::Fault(fault)) = self.send() {
            self.host.fail_at_exit(fault.message());
        }
    }

    #[track_caller]
    pub(super) fn warn(&self, message: &str) {
        self.send_or_fail_at_exit();
        self.host.warn(message);
    }
}

#[cold]
#[track_caller]
pub(super) fn warn(message: &str) {
    if let Some(port) = Port::running() {
        port.warn(message);
    }
}

/// A run in progress. While it lasts, warnings reach the host; dropping it ends a line that was
/// left open, and closes the files.
#[derive(Debug)]
#[must_use]
pub struct Session {
    pub(super) port: Port,
    outer: Option<Port>,
}

impl Session {
    pub(super) fn start(port: &Port) -> Self {
        Self { port: port.clone(), outer: RUNNING.replace(Some(port.clone())) }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        RUNNING.set(self.outer.take());
        let mut state = self.port.state();
        if state.printer.is_open
            || self.port.host.variable(WORKSPACE).is_some_and(|to| to == "terminal")
        {
            state.printer.end_line();
        }
        if let Err(Stop::Fault(fault)) = state.channels.close_all() {
            self.port.host.fail_at_exit(fault.message());
        }
        drop(state);
        self.port.send_or_fail_at_exit();
        *self.port.state() = State::default();
        self.port.random().store(0, std::sync::atomic::Ordering::Relaxed);
        self.port.allow_interrupt();
    }
}
