//! Waits. Before each, the program's work is saved, so that not even a kill there loses any.

use std::fs::File;
use std::io::{self, Read};
use std::time::Duration;

use super::system::Readable;
use super::{Host, ending};
use crate::Result;

impl Host {
    /// Does `waiting`, which may take any time. The caller must hold no resource's lock.
    pub(crate) fn wait<T>(&self, waiting: impl FnOnce() -> T) -> Result<T> {
        // Files come first, so that whoever sees a prompt knows that they are safe.
        self.save_resources();
        self.flush()?;
        let outcome = waiting();
        ending::halt_if_signalled();
        Ok(outcome)
    }

    pub(crate) fn sleep(&self, time: Duration) -> Result<()> {
        if time.is_zero() { self.flush() } else { self.wait(|| std::thread::sleep(time)) }
    }

    /// Reads from a pipe or a device.
    pub(crate) fn read_stream(&self, mut stream: &File, buffer: &mut [u8]) -> io::Result<usize> {
        self.save_unless_ready(stream);
        let count = stream.read(buffer);
        ending::halt_if_signalled();
        count
    }

    /// A program that is fed faster than it reads must not pay for a commit at each read.
    pub(super) fn save_unless_ready(&self, source: &impl Readable) {
        if !source.is_ready() {
            self.save_resources();
            self.flush_quietly();
        }
    }
}
