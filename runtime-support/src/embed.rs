//! What a program that is embedded in other Rust code needs.

use std::panic::{self, AssertUnwindSafe, Location};

use crate::launch::{on_deep_stack, status, unwound};
use crate::{Fault, Host, Result, SourceMap, Stop};

/// The way from Rust into a translated program. Output is flushed before control comes back, and
/// nothing unwinds through it. The `Instance` of an embedded module holds one.
///
/// ```
/// use rekindle_runtime::{Boundary, Fault, Host, SourceMap, Stop};
///
/// static MAP: SourceMap = SourceMap::new(&[], &[]);
/// let boundary = Boundary::new(&Host::captured(), &MAP);
/// assert_eq!(boundary.run(|| Err(Stop::Exit(8))).unwrap(), 8);
/// let fault = boundary.run(|| Fault::new("bad subscript").raise()).unwrap_err();
/// assert_eq!(fault.message(), "bad subscript");
/// ```
#[derive(Debug)]
pub struct Boundary {
    host: Host,
    map: &'static SourceMap,
}

impl Boundary {
    /// For a program that runs on `host`, and whose faults `map` places.
    #[must_use]
    pub fn new(host: &Host, map: &'static SourceMap) -> Self {
        Self { host: host.clone(), map }
    }

    /// The host that the program runs on.
    #[must_use]
    pub fn host(&self) -> &Host {
        &self.host
    }

    /// Gives the status that `program` returned, or with which it ended the run.
    ///
    /// # Errors
    /// The fault that stopped it.
    #[inline]
    pub fn run(&self, program: impl FnOnce() -> Result<i32>) -> Result<i32, Fault> {
        self.host.enter(self.map, program).or_else(status)
    }

    /// Gives the value that `procedure` returned.
    ///
    /// # Errors
    /// The fault that stopped it, or one that says that it ended the run and so gave no value.
    #[inline]
    pub fn call<T>(&self, procedure: impl FnOnce() -> Result<T>) -> Result<T, Fault> {
        self.host.enter(self.map, procedure).map_err(|stop| match stop {
            Stop::Fault(fault) => fault,
            Stop::Exit(status) => Fault::unplaced(format!("the run ended with status {status}")),
            Stop::Return | Stop::Jump(_) => Fault::unplaced("the procedure was abandoned"),
        })
    }

    /// Does `work` on a thread with as deep a stack as a translated executable has, and waits.
    pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
        on_deep_stack(work)
    }
}

impl Drop for Boundary {
    fn drop(&mut self) {
        // `Instance::close` is for callers who want to hear of a failure here.
        let _ = self.host.flush();
    }
}

/// Runs a Rust function that a legacy statement calls. A fault or a panic in it is placed at that
/// statement, and nothing unwinds.
#[inline]
#[track_caller]
pub(crate) fn call_back<T>(function: impl FnOnce() -> Result<T>) -> Result<T> {
    let fault = match panic::catch_unwind(AssertUnwindSafe(function)) {
        Ok(Err(Stop::Fault(fault))) => fault,
        Ok(other) => return other,
        Err(payload) => unwound(payload),
    };
    // The function may itself have called a legacy program, which is then the better place.
    Err(SourceMap::running().into_iter().fold(fault, Fault::placed).at(Location::caller()).into())
}

/// `require::forms!("message")` stops the build with the message if that feature is off.
#[doc(hidden)]
pub mod require {
    #[doc(hidden)]
    #[macro_export]
    macro_rules! __feature_is_on {
        ($message:literal) => {};
    }

    macro_rules! features {
        ($($name:ident $feature:literal)*) => {$(
            #[cfg(feature = $feature)]
            pub use __feature_is_on as $name;
            #[cfg(not(feature = $feature))]
            pub use core::compile_error as $name;
        )*};
    }

    features! {
        basic "basic" chaprola "chaprola" cobol "cobol" forms "forms" indexed "indexed" jpl "jpl"
        wpl "wpl"
    }
}
