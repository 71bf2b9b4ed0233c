//! A system without signals, where any read may wait.

use std::time::Duration;

use crate::host::ending::Arrivals;

#[derive(Default)]
pub(in crate::host) struct Signals(());

impl Signals {
    pub(in crate::host) fn catch(&mut self, _: &Arrivals) {}

    pub(in crate::host) fn wait(&mut self, limit: Duration) {
        std::thread::sleep(limit);
    }
}

pub(crate) struct SignalMask;

impl SignalMask {
    pub(crate) fn block() -> Self {
        Self
    }

    pub(crate) fn restore(&self) {}
}

pub(in crate::host) fn die_of(signal: i32) -> ! {
    std::process::exit(128 + signal)
}

pub(in crate::host) fn output_may_stall() -> bool {
    true
}

pub(in crate::host) trait Readable {
    fn is_ready(&self) -> bool {
        false
    }
}

impl<T> Readable for T {}
