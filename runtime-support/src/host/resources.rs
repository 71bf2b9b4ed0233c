//! What a program holds that must not be lost: buffered output, uncommitted changes, a terminal.
//!
//! A program that only computes never calls the runtime, so another thread must be able to reach
//! these. Each is behind a lock, which the program holds for one statement at a time.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use spin::mutex::SpinMutex;

use super::{Host, ending};

/// Something that the host looks after once it is given to [`Host::track`].
pub(crate) trait Resource: Debug + Send + 'static {
    /// Makes the work so far outlast the process. A failure must show at the next use.
    fn save(&mut self) {}

    /// An executable calls this twice a second, on another thread.
    fn tick(&mut self) {
        self.save();
    }

    /// A signal is ending the process, and the program will not use this again.
    fn close(&mut self, last_words: &mut LastWords);
}

/// What resources leave for the console, which is closed after them.
#[derive(Debug, Default)]
pub(crate) struct LastWords {
    pub output: Vec<u8>,
    pub errors: Vec<String>,
}

pub(crate) type Guard<'a, T> = spin::mutex::SpinMutexGuard<'a, T>;

/// The program's handle on a resource.
#[derive(Debug, Default)]
pub(crate) struct Tracked<T>(pub(super) Arc<Slot<T>>);

#[derive(Debug, Default)]
pub(super) struct Slot<T: ?Sized> {
    /// It leads to a pipe or a device, where a write may never return.
    pub may_stall: AtomicBool,
    pub is_ticking: AtomicBool,
    /// Each WRITE takes this, and it is almost always free. A lock that queues costs twice as much.
    resource: SpinMutex<T>,
}

// Faults unwind, and leave nothing here half done.
impl<T: ?Sized> RefUnwindSafe for Slot<T> {}

impl<T: ?Sized> Slot<T> {
    #[inline]
    pub(super) fn lock(&self) -> Guard<'_, T> {
        self.resource.try_lock().unwrap_or_else(|| self.lock_when_free())
    }

    #[cold]
    fn lock_when_free(&self) -> Guard<'_, T> {
        const LONGEST_PAUSE: Duration = Duration::from_millis(10);
        let mut pause = Duration::from_micros(10);
        loop {
            std::thread::sleep(pause);
            if let Some(guard) = self.resource.try_lock() {
                return guard;
            }
            pause = LONGEST_PAUSE.min(pause + pause / 4);
        }
    }
}

impl<T> Tracked<T> {
    pub(super) fn new(resource: T) -> Self {
        Self(Arc::new(Slot {
            may_stall: AtomicBool::new(false),
            is_ticking: AtomicBool::new(false),
            resource: SpinMutex::new(resource),
        }))
    }

    /// Never returns once a signal is closing the resources. The holder must not wait, nor use the
    /// console or another resource, or this one could not be closed.
    #[inline]
    pub(crate) fn lock(&self) -> Guard<'_, T> {
        ending::halt_if_closing();
        self.0.lock()
    }

    /// Says that the resource leads to a pipe or a device, so a signal waits only briefly for it.
    pub(crate) fn allow_stalling(&self) {
        self.0.may_stall.store(true, Relaxed);
    }
}

impl Host {
    /// Saves `resource` before each wait and by the clock, and closes it on a signal.
    pub(crate) fn track<T: Resource>(&self, resource: T) -> Tracked<T> {
        let tracked = Tracked::new(resource);
        let resources = &mut self.machine().resources;
        resources.retain(|resource| resource.strong_count() > 0);
        resources.push(Arc::<Slot<T>>::downgrade(&tracked.0));
        tracked
    }

    /// Those that may stall come last.
    pub(super) fn resources(&self) -> Vec<Arc<Slot<dyn Resource>>> {
        let mut resources: Vec<_> =
            self.machine().resources.iter().filter_map(|resource| resource.upgrade()).collect();
        resources.sort_by_cached_key(|resource| resource.may_stall.load(Relaxed));
        resources
    }

    pub(crate) fn save_resources(&self) {
        for resource in self.resources() {
            resource.lock().save();
        }
    }
}
