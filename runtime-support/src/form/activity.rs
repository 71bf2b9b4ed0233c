//! Notices whether another program writes to the terminal, without coming between the two.

/// Watches standard output from its making. Only Linux can tell; elsewhere nothing is noticed.
#[derive(Debug)]
pub(crate) struct Activity {
    #[cfg(target_os = "linux")]
    events: Option<std::os::fd::OwnedFd>,
}

#[cfg(target_os = "linux")]
impl Activity {
    pub(crate) fn watch() -> Self {
        use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

        let events = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok();
        let is_watching =
            |events: &_| inotify::add_watch(events, "/proc/self/fd/1", WatchFlags::MODIFY).is_ok();
        Self { events: events.filter(is_watching) }
    }

    pub(crate) fn has_seen_output(&self) -> bool {
        self.events.as_ref().is_some_and(|events| rustix::io::read(events, &mut [0; 256]).is_ok())
    }
}

#[cfg(not(target_os = "linux"))]
impl Activity {
    pub(crate) fn watch() -> Self {
        Self {}
    }

    pub(crate) fn has_seen_output(&self) -> bool {
        false
    }
}
