//! The thread of an executable that saves its work by the clock, and closes its files on a signal.

use std::io::{self, Write};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use super::resources::{LastWords, Resource, Slot};
use super::system::{self, Signals};
use super::{Host, ending};

const TICK: Duration = Duration::from_millis(500);
/// How long a signal waits for a pipe or a terminal to take what is left.
const PATIENCE: Duration = Duration::from_secs(1);

impl Host {
    /// Starts the watcher. Without a thread for it, signals keep their usual effect.
    pub(crate) fn watch(&self) {
        let host = self.clone();
        let (sender, started) = mpsc::channel();
        let watcher = thread::Builder::new().spawn(move || {
            let mut signals = Signals::default();
            signals.catch(&ending::ARRIVALS);
            let _ = sender.send(());
            loop {
                signals.wait(TICK);
                match ending::signal() {
                    Some(signal) => host.end_by(signal),
                    None => host.tick(),
                }
            }
        });
        if watcher.is_ok() {
            let _ = started.recv();
        }
    }

    /// Each resource gets a thread, so that a full pipe or a long commit holds up no other.
    fn tick(&self) {
        let mut resources = self.resources();
        resources.push(self.0.console.0.clone());
        for resource in resources {
            if resource.is_ticking.swap(true, Relaxed) {
                continue;
            }
            let slot = Arc::clone(&resource);
            let ticker = thread::Builder::new().spawn(move || {
                slot.lock().tick();
                slot.is_ticking.store(false, Relaxed);
            });
            if ticker.is_err() {
                resource.is_ticking.store(false, Relaxed);
            }
        }
    }

    /// Later signals change nothing: `timeout` and a closing terminal each send two.
    fn end_by(&self, signal: i32) -> ! {
        ending::begin_closing();
        let LastWords { output, mut errors } = close_all(self.resources());
        let console = self.0.console.0.clone();
        let flushing = Task::start(move || {
            let mut last_words = LastWords { output, errors: Vec::new() };
            console.lock().close(&mut last_words);
            last_words
        });
        let limit = system::output_may_stall().then(|| Instant::now() + PATIENCE);
        errors.extend(flushing.finish(limit).errors);
        let mut report = self.take_warnings();
        for error in errors {
            report += &format!("error: {error}\n");
        }
        let reporting = Task::start(move || {
            let _ = io::stderr().write_all(report.as_bytes());
            LastWords::default()
        });
        reporting.finish(Some(Instant::now() + PATIENCE));
        system::die_of(signal)
    }
}

/// A disk file is waited for however long it takes.
fn close_all(resources: Vec<Arc<Slot<dyn Resource>>>) -> LastWords {
    let mut tasks = Vec::new();
    for resource in resources {
        let limit = resource.may_stall.load(Relaxed).then(|| Instant::now() + PATIENCE);
        let task = Task::start(move || {
            let mut last_words = LastWords::default();
            let mut locked = resource.lock();
            locked.close(&mut last_words);
            // The program may be queueing for the lock, and must not find its file closed.
            std::mem::forget(locked);
            last_words
        });
        tasks.push((task, limit));
    }
    let mut all = LastWords::default();
    for (task, limit) in tasks {
        let last_words = task.finish(limit);
        all.output.extend(last_words.output);
        all.errors.extend(last_words.errors);
    }
    all
}

/// Work that can be abandoned.
struct Task(mpsc::Receiver<LastWords>);

impl Task {
    fn start(work: impl FnOnce() -> LastWords + Clone + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        let job = move || drop(sender.send(work()));
        if thread::Builder::new().spawn(job.clone()).is_err() {
            job();
        }
        Self(receiver)
    }

    fn finish(self, limit: Option<Instant>) -> LastWords {
        let last_words = match limit {
            Some(limit) => {
                self.0.recv_timeout(limit.saturating_duration_since(Instant::now())).ok()
            }
            None => self.0.recv().ok(),
        };
        last_words.unwrap_or_default()
    }
}
