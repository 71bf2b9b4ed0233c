//! Work on all cores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rekindle_base::stack::on_deep_stack;

/// The result of `work` for each item, in order. The caller's stack must be deep too, as it takes
/// its share, and all of it if no thread can be started.
pub(crate) fn in_parallel<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let count = items.len();
    let items: Vec<Mutex<Option<T>>> =
        items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    let next = AtomicUsize::new(0);
    let share = || {
        let mut results = Vec::new();
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(at) else { return results };
            let item = item.lock().unwrap_or_else(PoisonError::into_inner).take();
            results.extend(item.map(|item| (at, work(item))));
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut results = std::thread::scope(|scope| {
        let start =
            |_| std::thread::Builder::new().spawn_scoped(scope, || on_deep_stack(share)).ok();
        let helpers: Vec<_> = (1..cores.min(count)).map_while(start).collect();
        let mut results = share();
        for helper in helpers {
            results.extend(helper.join().into_iter().flatten().flatten());
        }
        results
    });
    assert_eq!(results.len(), count, "a thread failed");
    results.sort_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}
