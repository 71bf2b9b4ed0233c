//! The machine as a program sees it: console, clock, files and environment.

#[cfg(feature = "cobol")]
mod charset;
mod clock;
mod console;
mod ending;
pub(crate) mod files;
mod input;
mod lines;
mod resources;
mod services;
mod shell;
mod system;
mod waiting;
mod warnings;
mod watcher;

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::io::IsTerminal;
use std::panic::Location;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use jiff::tz::TimeZone;

use crate::{Fault, Place, Result, SourceMap};
use console::Console;
pub(crate) use ending::{WholeChange, halt_if_signalled};
#[cfg(feature = "basic")]
pub(crate) use ending::{hold_interrupt, take_interrupt};
pub(crate) use resources::{Guard, LastWords, Resource, Tracked};
pub(crate) use services::Service;
pub(crate) use system::SignalMask;

/// Where a program's input, output, time and files come from. Clones share one machine.
///
/// ```
/// use rekindle_runtime::Host;
///
/// let host = Host::captured().with_input("12\n").with_clock("1985-06-01T09:30:00");
/// assert_eq!(host.read_line().unwrap().unwrap(), b"12");
/// host.write(b"done\n").unwrap();
/// assert_eq!(host.output(), b"done\n");
/// ```
#[derive(Clone, Debug)]
pub struct Host(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    /// Never locked during a wait, unlike `console` and `input`.
    machine: Mutex<Machine>,
    console: Tracked<Console>,
    input: Mutex<input::Input>,
    is_standard: bool,
    output_is_terminal: bool,
    #[cfg(feature = "cobol")]
    charset: std::sync::OnceLock<crate::encoding::Charset>,
    has_warnings: AtomicBool,
    /// Whether the machine was used since a run last finished. A call that only computes ends
    /// without taking the lock.
    is_used: AtomicBool,
}

#[derive(Debug, Default)]
struct Machine {
    resources: Vec<Weak<resources::Slot<dyn Resource>>>,
    services: services::Services,
    directory: PathBuf,
    arguments: Vec<String>,
    /// `None` hides a variable of the process.
    variables: HashMap<String, Option<String>>,
    inherits_variables: bool,
    late_fault: Option<Fault>,
    time_zone: Option<(String, TimeZone)>,
    warnings: String,
    /// What `is_first_time` has been asked.
    occasions: HashSet<String>,
}

impl Default for Host {
    fn default() -> Self {
        Self::standard()
    }
}

impl AsRef<Host> for Host {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl Host {
    /// The process's own console, arguments, environment and working directory.
    #[must_use]
    pub fn standard() -> Self {
        let arguments = std::env::args_os().skip(1).map(|a| a.to_string_lossy().into_owned());
        let machine = Mutex::new(Machine {
            arguments: arguments.collect(),
            inherits_variables: true,
            ..Machine::default()
        });
        Self(Arc::new(Shared {
            machine,
            console: Tracked::new(Console::standard()),
            is_standard: true,
            output_is_terminal: std::io::stdout().is_terminal(),
            ..Shared::default()
        }))
    }

    /// A host with no input, arguments or environment, which keeps what the program prints.
    #[must_use]
    pub fn captured() -> Self {
        Self(Arc::default())
    }

    /// Resolves the program's file names against `directory`.
    #[must_use]
    pub fn with_directory(self, directory: impl Into<PathBuf>) -> Self {
        self.machine().directory = directory.into();
        self
    }

    /// Gives the program these command-line arguments.
    #[must_use]
    pub fn with_arguments(self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.machine().arguments = arguments.into_iter().map(Into::into).collect();
        self
    }

    /// Sets an environment variable for the program alone.
    #[must_use]
    pub fn with_variable(self, name: &str, value: &str) -> Self {
        self.set_variable(name, value);
        self
    }

    /// Fixes the clock at a local date and time such as `1985-06-01T09:30:00`, as `REKINDLE_NOW`
    /// does. Text in another form is a fault when the program reads the clock.
    #[must_use]
    pub fn with_clock(self, now: &str) -> Self {
        self.with_variable("REKINDLE_NOW", now)
    }

    /// Fixes the random numbers, as `REKINDLE_SEED` does.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        self.with_variable("REKINDLE_SEED", &seed.to_string())
    }

    /// The command-line arguments, without the program's name.
    #[must_use]
    pub fn arguments(&self) -> Vec<String> {
        self.machine().arguments.clone()
    }

    /// The value of an environment variable.
    #[must_use]
    pub fn variable(&self, name: &str) -> Option<String> {
        let machine = self.machine();
        machine.variables.get(name).cloned().unwrap_or_else(|| {
            let value = machine.inherits_variables.then(|| std::env::var_os(name))??;
            Some(value.to_string_lossy().into_owned())
        })
    }

    pub(crate) fn set_variable(&self, name: &str, value: &str) {
        self.machine().variables.insert(name.to_owned(), Some(value.to_owned()));
    }

    pub(crate) fn unset_variable(&self, name: &str) {
        self.machine().variables.insert(name.to_owned(), None);
    }

    /// True only once for each `occasion`.
    pub(crate) fn is_first_time(&self, occasion: &str) -> bool {
        self.machine().occasions.insert(occasion.to_owned())
    }

    /// The seed that the user fixed, if any.
    #[track_caller]
    pub(crate) fn fixed_seed(&self) -> Option<u64> {
        let text = self.variable("REKINDLE_SEED")?;
        match text.trim().parse() {
            Ok(seed) => Some(seed),
            Err(_) => Fault::new(format!("REKINDLE_SEED is {text:?}, not a whole number")).raise(),
        }
    }

    /// The fixed seed, else a fresh one.
    #[track_caller]
    pub(crate) fn seed(&self) -> u64 {
        self.fixed_seed().unwrap_or_else(|| RandomState::new().hash_one(0))
    }

    /// The legacy statement behind a line of the running program.
    pub(crate) fn place(&self, location: &Location<'_>) -> Option<Place> {
        SourceMap::running()?.find(location.file(), location.line(), location.column())
    }

    /// Makes the run fail once it ends: for an error met in a destructor, which cannot return one.
    pub(crate) fn fail_at_exit(&self, message: impl Into<String>) {
        self.machine().late_fault.get_or_insert_with(|| Fault::unplaced(message));
    }

    /// The same, for a fault that has a place.
    pub(crate) fn fail_at_exit_with(&self, fault: Fault) {
        self.machine().late_fault.get_or_insert(fault);
    }

    #[inline]
    pub(crate) fn finish(&self) -> Result<()> {
        if self.0.is_used.load(Ordering::Relaxed) { self.finish_used() } else { Ok(()) }
    }

    fn finish_used(&self) -> Result<()> {
        self.release_warnings();
        self.finish_services()?;
        let late_fault = self.machine().late_fault.take();
        let flushed = self.flush_at_finish();
        late_fault.map_or(flushed, |fault| Err(fault.into()))
    }

    fn machine(&self) -> MutexGuard<'_, Machine> {
        // Faults unwind, and leave nothing here half done.
        let machine = self.0.machine.lock().unwrap_or_else(PoisonError::into_inner);
        self.0.is_used.store(true, Ordering::Relaxed);
        machine
    }
}
