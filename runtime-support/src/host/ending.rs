//! How the program and the thread that acts on a signal keep out of each other's way.
//!
//! Signals belong to the process, so this state does too. In a process that embeds a program,
//! nothing ever sets it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, LazyLock, Mutex, MutexGuard, PoisonError};

/// What the signal handlers set.
#[derive(Default)]
pub(super) struct Arrivals {
    /// The number of a signal that nothing can hold off, or 0.
    pub fatal: Arc<AtomicUsize>,
    /// The same for Ctrl-C.
    pub interrupt: Arc<AtomicUsize>,
}

struct State {
    /// BASIC's `BRK(0)`.
    holds_interrupt: bool,
    was_interrupted: bool,
    signal: Option<i32>,
    open_changes: usize,
}

pub(super) static ARRIVALS: LazyLock<Arrivals> = LazyLock::new(Arrivals::default);
static STATE: Mutex<State> = Mutex::new(State {
    holds_interrupt: false,
    was_interrupted: false,
    signal: None,
    open_changes: 0,
});
static CHANGE_ENDED: Condvar = Condvar::new();
static IS_CLOSING: AtomicBool = AtomicBool::new(false);

/// The state, with any signal that has arrived taken into it.
fn state() -> MutexGuard<'static, State> {
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    let arrived = |flag: &AtomicUsize| Some(flag.swap(0, Ordering::SeqCst) as i32);
    let fatal = arrived(&ARRIVALS.fatal).filter(|&signal| signal != 0);
    let interrupt = arrived(&ARRIVALS.interrupt).filter(|&signal| signal != 0);
    state.signal = state.signal.or(fatal);
    if state.holds_interrupt {
        state.was_interrupted |= interrupt.is_some();
    } else {
        state.signal = state.signal.or(interrupt);
    }
    state
}

/// The signal that is ending the process.
pub(super) fn signal() -> Option<i32> {
    state().signal
}

/// While Ctrl-C is held, it only leaves a note for `take_interrupt`.
pub(crate) fn hold_interrupt(is_held: bool) {
    state().holds_interrupt = is_held;
}

pub(crate) fn take_interrupt() -> bool {
    std::mem::take(&mut state().was_interrupted)
}

/// For the end of a wait. Ctrl-C also ends a command or a pipe that the program waits for, and the
/// program must not act on that.
pub(crate) fn halt_if_signalled() {
    let state = state();
    if state.signal.is_some() && state.open_changes == 0 {
        drop(state);
        halt();
    }
}

#[inline]
pub(super) fn halt_if_closing() {
    if IS_CLOSING.load(Ordering::Relaxed) {
        halt();
    }
}

#[cold]
fn halt() -> ! {
    loop {
        std::thread::park();
    }
}

/// Waits for each [`WholeChange`] to end. From then on the program halts at any use of a resource.
pub(super) fn begin_closing() {
    let _state = CHANGE_ENDED.wait_while(state(), |state| state.open_changes > 0);
    IS_CLOSING.store(true, Ordering::SeqCst);
}

/// While this lives, a signal waits. It is for work on disk files that must not stop halfway, so
/// its holder must not wait for a person, a pipe or a lock.
#[must_use]
pub(crate) struct WholeChange(());

impl WholeChange {
    pub(crate) fn begin() -> Self {
        let mut state = state();
        if state.signal.is_some() && state.open_changes == 0 {
            drop(state);
            halt();
        }
        state.open_changes += 1;
        Self(())
    }

    /// Nothing for a pipe or a device, which could keep the signal waiting for ever.
    pub(crate) fn of(path: &std::path::Path) -> Option<Self> {
        (!super::files::is_special(path)).then(Self::begin)
    }
}

impl Drop for WholeChange {
    fn drop(&mut self) {
        let mut state = state();
        state.open_changes -= 1;
        if state.signal.is_some() {
            CHANGE_ENDED.notify_all();
        }
    }
}
