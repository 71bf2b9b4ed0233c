//! The thread on which translations run.

/// Trees are walked by recursion, to a depth that each front end limits. Untouched pages are free.
/// The smaller sizes are for a small machine or a limit on address space, which refuse the first.
const STACK_SIZES: [usize; 4] = [1 << 30, 256 << 20, 64 << 20, 16 << 20];

/// What the user is told of a panic.
pub const BUG: &str = "rekindle failed on this source; this is a bug in rekindle";

/// Runs `work` on a thread whose stack suits the translator. A bug there becomes the error.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, String> {
    let mut work = Some(work);
    let mut refusal = String::new();
    for size in STACK_SIZES {
        let ended = std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(size);
            let thread = builder.spawn_scoped(scope, || work.take().map(|work| work()));
            thread.map(|thread| thread.join().ok().flatten())
        });
        match ended {
            Ok(done) => return done.ok_or_else(|| BUG.to_owned()),
            Err(error) => refusal = format!("cannot start a thread: {error}"),
        }
    }
    Err(refusal)
}
