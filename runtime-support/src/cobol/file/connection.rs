//! The state of a file. While it can hold unsaved changes, the host can reach it too.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::status::Attempt;
use super::{position, relative, sequential};
use crate::Host;
use crate::host::{Guard, LastWords, Resource, Tracked};

#[derive(Debug, Default)]
pub(super) enum State {
    #[default]
    Closed,
    /// An optional input file that is not there.
    Absent(position::Position),
    Keyboard(position::Position),
    Reading(sequential::Reader),
    Writing(sequential::Writer),
    Relative(relative::Relative),
    #[cfg(feature = "indexed")]
    Indexed(Box<super::indexed::Indexed>),
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a box would slow each READ")]
pub(super) enum Connection {
    /// There is nothing to save, so statements take no lock.
    Private(State),
    Changing(Tracked<Changing>),
}

#[derive(Debug)]
pub(super) struct Changing {
    name: Arc<str>,
    pub state: State,
}

/// The state, for the length of one statement.
pub(super) enum Locked<'a> {
    Private(&'a mut State),
    Changing(Guard<'a, Changing>),
}

impl Default for Connection {
    fn default() -> Self {
        Self::Private(State::Closed)
    }
}

impl Connection {
    /// For a file that is open in any mode but INPUT.
    pub(super) fn for_changes(host: &Host, name: &Arc<str>, state: State) -> Self {
        let is_regular = match &state {
            State::Writing(writer) => match writer.disk() {
                Some(disk) => disk.is_regular(),
                // The console has the only buffer.
                None => return Self::Private(state),
            },
            State::Reading(reader) => reader.disk().is_regular(),
            State::Relative(file) => file.disk().is_regular(),
            _ => true,
        };
        // Reading from a device is a wait, for which no lock may be held.
        if !is_regular && !matches!(state, State::Writing(_)) {
            return Self::Private(state);
        }
        let file = host.track(Changing { name: Arc::clone(name), state });
        if !is_regular {
            file.allow_stalling();
        }
        Self::Changing(file)
    }

    #[inline]
    pub(super) fn is_open(&self) -> bool {
        !matches!(self, Self::Private(State::Closed))
    }

    /// Adds a record that only has to be copied to a buffer, or else says no. Programs are often
    /// built unoptimised, so this is not inlined in them.
    pub(super) fn write_plain(&self, record: &[u8]) -> bool {
        let Self::Changing(file) = self else { return false };
        match &mut file.lock().state {
            State::Writing(writer) => writer.write_plain(record),
            _ => false,
        }
    }

    #[inline]
    pub(super) fn lock(&mut self) -> Locked<'_> {
        match self {
            Self::Private(state) => Locked::Private(state),
            Self::Changing(file) => Locked::Changing(file.lock()),
        }
    }
}

impl Deref for Locked<'_> {
    type Target = State;

    #[inline]
    fn deref(&self) -> &State {
        match self {
            Self::Private(state) => state,
            Self::Changing(file) => &file.state,
        }
    }
}

impl DerefMut for Locked<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut State {
        match self {
            Self::Private(state) => state,
            Self::Changing(file) => &mut file.state,
        }
    }
}

impl State {
    /// Puts all changes on the disk.
    pub(super) fn commit(&mut self) -> Attempt<()> {
        match self {
            Self::Closed | Self::Absent(_) | Self::Keyboard(_) => Ok(()),
            Self::Reading(reader) => reader.commit(),
            Self::Writing(writer) => writer.commit(),
            Self::Relative(file) => file.commit(),
            #[cfg(feature = "indexed")]
            Self::Indexed(file) => file.commit(),
        }
    }

    /// Saves the changes and leaves the file closed, even if that fails.
    pub(super) fn close(&mut self) -> Attempt<()> {
        match std::mem::take(self) {
            Self::Writing(writer) => writer.close(),
            mut other => other.commit(),
        }
    }
}

impl Resource for Changing {
    fn save(&mut self) {
        // What could not be written is kept, so a later statement meets the failure again.
        let _ = match &mut self.state {
            State::Reading(reader) => reader.flush(),
            State::Writing(writer) => writer.flush(),
            State::Relative(file) => file.flush(),
            other => other.commit(),
        };
    }

    #[cfg(feature = "indexed")]
    fn tick(&mut self) {
        match &mut self.state {
            State::Indexed(file) => file.tick(),
            _ => self.save(),
        }
    }

    fn close(&mut self, last_words: &mut LastWords) {
        if let Err(failure) = self.state.close() {
            last_words.errors.push(format!("cannot close {}: {}", self.name, failure.cause()));
        }
    }
}
