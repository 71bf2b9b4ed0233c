//! Starting a program, and turning the way it ended into a status.

use std::any::Any;
use std::cell::Cell;
use std::io::Write;
use std::panic::{self, AssertUnwindSafe};
use std::process::ExitCode;

use crate::host::{SignalMask, halt_if_signalled};
use crate::{Fault, Host, Result, SourceMap, Stop};

/// Legacy programs keep large records in their state, and unoptimised code copies them through
/// the stack. Pages that are never touched cost nothing.
const STACK_BYTES: usize = 512 << 20;

thread_local! {
    /// Only a panic hook can see where a panic began; it leaves the fault here for `Host::run`.
    static LAST_PANIC: Cell<Option<Fault>> = const { Cell::new(None) };
}

/// The `main` of a translated executable: runs it on the process's console, and reports a fault.
///
/// On HUP, INT, QUIT or TERM, it closes the program's files and then ends as the signal would.
pub fn main(map: &'static SourceMap, program: fn(&Host) -> Result<()>) -> ExitCode {
    #[allow(clippy::disallowed_methods, reason = "the process is the program's own")]
    panic::set_hook(Box::new(|info| {
        let fault = panic_fault(info.payload());
        LAST_PANIC.set(info.location().map(|location| fault.at(location)));
    }));
    let host = Host::standard();
    // Only the program's own thread takes signals, so it knows of one before it sees the effects.
    let usual_mask = SignalMask::block();
    host.watch();
    let outcome = on_deep_stack(|| {
        usual_mask.restore();
        host.run(map, program)
    });
    usual_mask.restore();
    halt_if_signalled();
    match outcome {
        Ok(status) => ExitCode::from(status.to_le_bytes()[0]),
        Err(fault) => {
            // With standard error gone too, the status is all that is left to say.
            let _ = writeln!(std::io::stderr(), "error: {fault}");
            ExitCode::FAILURE
        }
    }
}

impl Host {
    /// Runs a program to its end and gives its exit status. Output is flushed, and nothing unwinds
    /// into the caller.
    ///
    /// # Errors
    /// The fault that stopped the program, placed in the legacy source by `map`.
    pub fn run(
        &self,
        map: &'static SourceMap,
        program: impl FnOnce(&Self) -> Result<()>,
    ) -> Result<i32, Fault> {
        self.enter(map, || program(self).map(|()| 0)).or_else(status)
    }

    /// Runs `work` and flushes its output. A fault that it raised or gave comes back placed.
    #[inline]
    pub(crate) fn enter<T>(
        &self,
        map: &'static SourceMap,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let outer_map = SourceMap::swap_running(Some(map));
        let ended = panic::catch_unwind(AssertUnwindSafe(work))
            .unwrap_or_else(|payload| Err(unwound(payload).into()));
        let finished = self.finish();
        SourceMap::swap_running(outer_map);
        match (ended, finished) {
            (Ok(value), Ok(())) => Ok(value),
            (Err(Stop::Fault(fault)), _) | (_, Err(Stop::Fault(fault))) => {
                Err(fault.placed(map).into())
            }
            // A closed pipe gives the status, unless the program has a failure of its own to report.
            (Err(Stop::Exit(0)), Err(stop)) => Err(stop),
            (Err(stop @ Stop::Exit(_)), _) | (_, Err(stop)) | (Err(stop), _) => Err(stop),
        }
    }
}

/// The exit status of a run that ended early.
pub(crate) fn status(stop: Stop) -> Result<i32, Fault> {
    match stop {
        Stop::Fault(fault) => Err(fault),
        Stop::Exit(status) => Ok(status),
        Stop::Return | Stop::Jump(_) => Ok(0),
    }
}

/// Runs `work`, which must not unwind, on a thread whose stack suits a legacy program.
pub(crate) fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let done = std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = builder.spawn_scoped(scope, || work.take().map(|work| work())).ok()?;
        thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
    });
    // A limit on address space can refuse the large stack.
    done.or_else(|| work.map(|work| work())).expect("the work ran there, or is still here")
}

pub(crate) fn unwound(payload: Box<dyn Any + Send>) -> Fault {
    match payload.downcast::<Fault>() {
        Ok(fault) => *fault,
        Err(payload) => LAST_PANIC.take().unwrap_or_else(|| panic_fault(&*payload)),
    }
}

fn panic_fault(payload: &(dyn Any + Send)) -> Fault {
    let text = payload.downcast_ref::<&str>().copied();
    let text = text.or_else(|| payload.downcast_ref::<String>().map(String::as_str));
    Fault::unplaced(text.unwrap_or("the program failed for an unknown cause"))
}

#[cfg(test)]
mod tests {
    use super::*;

    static NO_MAP: SourceMap = SourceMap::new(&[], &[]);

    #[test]
    fn a_raised_fault_comes_back_as_an_error_after_earlier_output() {
        let host = Host::captured();
        let outcome = host.run(&NO_MAP, |host| {
            host.write(b"before\n")?;
            Fault::new("bad index").raise()
        });
        assert_eq!(outcome.unwrap_err().message(), "bad index");
        assert_eq!(host.output(), b"before\n");
    }

    #[test]
    fn a_late_fault_outweighs_a_clean_exit() {
        let outcome = Host::captured().run(&NO_MAP, |host| {
            host.fail_at_exit("disk full");
            Err(Stop::Exit(0))
        });
        assert_eq!(outcome.unwrap_err().message(), "disk full");
    }
}
