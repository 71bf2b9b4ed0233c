//! Conditions that a program survives.

use std::panic::Location;
use std::sync::atomic::Ordering::Relaxed;

use super::Host;

impl Host {
    /// Reports a condition at the caller's legacy line.
    #[track_caller]
    pub(crate) fn warn(&self, message: &str) {
        self.warn_later(message);
        self.release_warnings();
    }

    /// The same, for the holder of a resource's lock, who must not wait for the console.
    #[track_caller]
    pub(crate) fn warn_later(&self, message: &str) {
        let line = match self.place(Location::caller()) {
            Some(place) => format!("warning: {place}: {message}\n"),
            None => format!("warning: {message}\n"),
        };
        self.machine().warnings.push_str(&line);
        self.0.has_warnings.store(true, Relaxed);
    }

    /// Writes what `warn_later` has kept.
    #[inline]
    pub(crate) fn release_warnings(&self) {
        if self.0.has_warnings.load(Relaxed) {
            self.write_warnings();
        }
    }

    #[cold]
    fn write_warnings(&self) {
        self.write_error(self.take_warnings().as_bytes());
    }

    pub(super) fn take_warnings(&self) -> String {
        self.0.has_warnings.store(false, Relaxed);
        std::mem::take(&mut self.machine().warnings)
    }
}
