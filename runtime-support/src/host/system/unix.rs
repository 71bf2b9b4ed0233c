//! Signals and readiness on Unix.
//!
//! The `unsafe` calls are given only pointers to live local values of the types that they expect,
//! and keep none. All those types are plain C structures, for which zeros are a valid value.

#![expect(unsafe_code, reason = "no safe call says whether a signal is ignored")]

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::net::UnixStream;
use std::time::Duration;
use std::{mem, ptr};

use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::low_level;

use crate::host::ending::Arrivals;

const ENDING_SIGNALS: [i32; 4] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];

/// Where the handlers wake the watcher.
#[derive(Default)]
pub(in crate::host) struct Signals(Option<UnixStream>);

impl Signals {
    /// Has the signals that end a process set `arrivals` instead. One that is ignored, as under
    /// `nohup`, stays so.
    pub(in crate::host) fn catch(&mut self, arrivals: &Arrivals) {
        let Ok((bell, listener)) = UnixStream::pair() else { return };
        self.0 = Some(listener);
        for signal in ENDING_SIGNALS.into_iter().filter(|&signal| !is_ignored(signal)) {
            let flag = if signal == SIGINT { &arrivals.interrupt } else { &arrivals.fatal };
            // With no handler the signal still ends the program; with no bell, the next tick does.
            let _ = signal_hook::flag::register_usize(signal, flag.clone(), signal as usize)
                .and_then(|_| low_level::pipe::register(signal, bell.try_clone()?));
        }
    }

    /// Returns after `limit`, or sooner for a signal.
    pub(in crate::host) fn wait(&mut self, limit: Duration) {
        let Some(listener) = &mut self.0 else { return std::thread::sleep(limit) };
        if poll(listener, limit) && !matches!(listener.read(&mut [0; 64]), Ok(1..)) {
            self.0 = None;
        }
    }
}

fn is_ignored(signal: i32) -> bool {
    // SAFETY: see the top of the file. With no new action, nothing is changed.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// The signals that a thread had blocked.
pub(crate) struct SignalMask(libc::sigset_t);

impl SignalMask {
    /// Keeps the ending signals from this thread and those that it starts, and gives the old mask.
    pub(crate) fn block() -> Self {
        // SAFETY: see the top of the file.
        unsafe {
            let mut blocked: libc::sigset_t = mem::zeroed();
            let mut old: libc::sigset_t = mem::zeroed();
            libc::sigemptyset(&raw mut blocked);
            for signal in ENDING_SIGNALS {
                libc::sigaddset(&raw mut blocked, signal);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, &raw const blocked, &raw mut old);
            Self(old)
        }
    }

    /// Gives the calling thread this mask.
    pub(crate) fn restore(&self) {
        // SAFETY: see the top of the file.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &raw const self.0, ptr::null_mut()) };
    }
}

/// Ends the process as `signal` does when nothing catches it.
pub(in crate::host) fn die_of(signal: i32) -> ! {
    // The first process of a container is immune to its own signals.
    if std::process::id() != 1 {
        let _ = low_level::emulate_default_handler(signal);
    }
    low_level::exit(128 + signal)
}

/// Whether standard output is anything but a disk file.
pub(in crate::host) fn output_may_stall() -> bool {
    let output = io::stdout().as_fd().try_clone_to_owned().map(File::from);
    !output.and_then(|output| output.metadata()).is_ok_and(|output| output.is_file())
}

pub(in crate::host) trait Readable: AsFd {
    /// Whether a read would return at once.
    fn is_ready(&self) -> bool {
        poll(&self.as_fd(), Duration::ZERO)
    }
}

impl<T: AsFd> Readable for T {}

fn poll(source: &impl AsFd, limit: Duration) -> bool {
    let fd = source.as_fd().as_raw_fd();
    let mut request = libc::pollfd { fd, events: libc::POLLIN, revents: 0 };
    // SAFETY: see the top of the file. There is one request, as the count says.
    unsafe { libc::poll(&raw mut request, 1, limit.as_millis() as i32) > 0 }
}
