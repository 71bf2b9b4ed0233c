//! Warnings with a code of two letters, which the end of the run counts, as NPS MICRO-COBOL has.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::Host;
use crate::host::Service;

#[derive(Debug)]
struct ExecutionErrors(AtomicU64);

impl Service for ExecutionErrors {
    fn start(_: &Host) -> Self {
        Self(AtomicU64::new(0))
    }

    fn take_summary(&self) -> Option<String> {
        let count = self.0.swap(0, Relaxed);
        (count > 0).then(|| format!("{count} EXECUTION ERROR(S)"))
    }
}

/// Counts one, and warns of it as `Host::warn_later` does.
#[track_caller]
pub(super) fn report(host: &Host, code: &str, message: &str) {
    host.service::<ExecutionErrors>().0.fetch_add(1, Relaxed);
    host.warn_later(&format!("{code}: {message}"));
}
