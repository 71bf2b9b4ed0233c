//! Buffered output, on the process's streams or in memory.

use std::io::{self, Write};
use std::sync::atomic::Ordering;

use super::{Guard, Host, LastWords, Resource};
use crate::{Fault, Result, Stop};

const BUFFER_BYTES: usize = 64 << 10;
/// What a shell reports for a process that a closed pipe ended.
const CLOSED_PIPE_STATUS: i32 = 141;

#[derive(Debug, Default)]
pub(super) struct Console {
    /// Output goes to the process's streams; otherwise it stays in `output` and `errors`.
    is_standard: bool,
    output: Vec<u8>,
    errors: Vec<u8>,
    /// Why a flush failed that the program did not ask for. Its next output hears of it.
    failure: Option<Stop>,
}

impl Console {
    pub(super) fn standard() -> Self {
        Self { is_standard: true, ..Self::default() }
    }

    fn flush(&mut self) -> Result<()> {
        if let Some(failure) = self.failure.take() {
            self.output.clear();
            return Err(failure);
        }
        if !self.is_standard || self.output.is_empty() {
            return Ok(());
        }
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(&self.output).and_then(|()| stdout.flush());
        self.output.clear();
        written.map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Stop::Exit(CLOSED_PIPE_STATUS),
            _ => Fault::unplaced(format!("cannot write to standard output: {error}")).into(),
        })
    }
}

impl Resource for Console {
    fn save(&mut self) {
        self.failure = self.flush().err();
    }

    fn close(&mut self, last_words: &mut LastWords) {
        self.output.append(&mut last_words.output);
        if let Err(Stop::Fault(fault)) = self.flush() {
            last_words.errors.push(fault.to_string());
        }
    }
}

impl Host {
    /// What the program has printed, on a captured host.
    #[must_use]
    pub fn output(&self) -> Vec<u8> {
        self.console().output.clone()
    }

    /// What the program has written to standard error, on a captured host.
    #[must_use]
    pub fn error_output(&self) -> Vec<u8> {
        self.console().errors.clone()
    }

    /// Prints `bytes`.
    ///
    /// # Errors
    /// A closed pipe ends the run quietly; any other failure is a fault.
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.write_with(|output| output.extend_from_slice(bytes))
    }

    /// Prints whatever `append` adds to the buffer. `append` must not use the host.
    pub(crate) fn write_with(&self, append: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        let mut console = self.console();
        append(&mut console.output);
        if self.0.output_is_terminal
            || console.output.len() >= BUFFER_BYTES
            || console.failure.is_some()
        {
            console.flush()?;
        }
        Ok(())
    }

    /// Writes to standard error, after what was printed before.
    pub(crate) fn write_error(&self, bytes: &[u8]) {
        if let Err(Stop::Fault(fault)) = self.flush() {
            self.machine().late_fault.get_or_insert(fault);
        }
        if self.is_standard() {
            // There is nowhere left to report that standard error failed.
            let _ = io::stderr().write_all(bytes);
        } else {
            self.console().errors.extend_from_slice(bytes);
        }
    }

    pub(crate) fn flush(&self) -> Result<()> {
        self.console().flush()
    }

    pub(super) fn flush_at_finish(&self) -> Result<()> {
        let mut console = self.console();
        self.0.is_used.store(false, Ordering::Relaxed);
        console.flush()
    }

    /// Leaves a failure for the next output.
    pub(super) fn flush_quietly(&self) {
        self.console().save();
    }

    /// Whether the console is the process's own, which a child process can share.
    pub(crate) fn is_standard(&self) -> bool {
        self.0.is_standard
    }

    #[inline]
    fn console(&self) -> Guard<'_, Console> {
        let console = self.0.console.lock();
        self.0.is_used.store(true, Ordering::Relaxed);
        console
    }
}
