//! The statements that act on records: READ, START, WRITE, REWRITE and DELETE.

use super::position::{Direction, Position};
use super::sequential::Motion;
use super::status::{Attempt, Failure};
use super::{Access, Advance, Connection, File, FileError, Mode, Relation, State};
use super::{Status, deliver_padded};

/// The kinds of statement that error codes tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Open,
    Close,
    Read,
    Change,
}

/// Each statement gives its file status, as an error unless it begins with 0.
impl File {
    /// READ NEXT. What `area` holds beyond a short record stays, except that a line is padded.
    #[inline]
    #[track_caller]
    pub fn read(&mut self, area: &mut (impl AsMut<[u8]> + ?Sized)) -> Result<Status, FileError> {
        let area = area.as_mut();
        if let Connection::Private(State::Reading(reader)) = &mut self.state
            && reader.read_plain(area)
        {
            self.record_length = area.len();
            self.watch_signs(area);
            return Ok(Status::SUCCESS);
        }
        self.read_in(Direction::Next, area)
    }

    /// READ PREVIOUS.
    #[track_caller]
    pub fn read_previous(
        &mut self,
        area: &mut (impl AsMut<[u8]> + ?Sized),
    ) -> Result<Status, FileError> {
        self.read_in(Direction::Previous, area.as_mut())
    }

    /// READ by the relative key, or by the record key that `area` holds.
    #[inline]
    #[track_caller]
    pub fn read_key(
        &mut self,
        area: &mut (impl AsMut<[u8]> + ?Sized),
    ) -> Result<Status, FileError> {
        self.read_by(0, area.as_mut())
    }

    /// READ by the alternate key with this number, as `area` holds it.
    #[track_caller]
    pub fn read_alternate(
        &mut self,
        key: usize,
        area: &mut (impl AsMut<[u8]> + ?Sized),
    ) -> Result<Status, FileError> {
        self.read_by(key, area.as_mut())
    }

    /// START on an indexed file, by the first `length` bytes of a key that `record` holds.
    #[cfg(feature = "indexed")]
    #[track_caller]
    pub fn start(
        &mut self,
        relation: Relation,
        key: usize,
        length: usize,
        record: &(impl AsRef<[u8]> + ?Sized),
    ) -> Result<Status, FileError> {
        let outcome = match (self.is_readable(), &mut *self.state.lock()) {
            (true, State::Indexed(file)) => file.start(relation, key, length, record.as_ref()),
            (is_readable, state) => Err(refuse_keyed_read(is_readable, state)),
        };
        self.conclude(Verb::Read, outcome)
    }

    /// START on a relative file, by the relative key.
    #[track_caller]
    pub fn start_relative(&mut self, relation: Relation) -> Result<Status, FileError> {
        let outcome = match (self.is_readable(), &mut *self.state.lock()) {
            (true, State::Relative(file)) => file.start(relation, self.relative_key),
            (is_readable, state) => Err(refuse_keyed_read(is_readable, state)),
        };
        self.conclude(Verb::Read, outcome)
    }

    /// WRITE. In a file of fixed-length records, a short one is padded with spaces.
    #[inline]
    #[track_caller]
    pub fn write(&mut self, record: &(impl AsRef<[u8]> + ?Sized)) -> Result<Status, FileError> {
        let record = record.as_ref();
        if self.plain_length == Some(record.len()) && self.state.write_plain(record) {
            return Ok(Status::SUCCESS);
        }
        self.write_with(record, Motion::Plain)
    }

    /// WRITE AFTER ADVANCING.
    #[inline]
    #[track_caller]
    pub fn write_after(
        &mut self,
        record: &(impl AsRef<[u8]> + ?Sized),
        advance: Advance,
    ) -> Result<Status, FileError> {
        self.write_with(record.as_ref(), Motion::After(advance))
    }

    /// WRITE BEFORE ADVANCING.
    #[inline]
    #[track_caller]
    pub fn write_before(
        &mut self,
        record: &(impl AsRef<[u8]> + ?Sized),
        advance: Advance,
    ) -> Result<Status, FileError> {
        self.write_with(record.as_ref(), Motion::Before(advance))
    }

    /// REWRITE.
    #[inline]
    #[track_caller]
    pub fn rewrite(&mut self, record: &(impl AsRef<[u8]> + ?Sized)) -> Result<Status, FileError> {
        let outcome = self.try_rewrite(record.as_ref());
        self.conclude(Verb::Change, outcome)
    }

    /// DELETE of the record that was just read or, with random access, of the relative key's.
    #[track_caller]
    pub fn delete(&mut self) -> Result<Status, FileError> {
        let outcome = self.try_delete();
        self.conclude(Verb::Change, outcome)
    }

    /// DELETE of the record whose record key `record` holds.
    #[cfg(feature = "indexed")]
    #[track_caller]
    pub fn delete_key(
        &mut self,
        record: &(impl AsRef<[u8]> + ?Sized),
    ) -> Result<Status, FileError> {
        let outcome = match (self.require_update(), &mut *self.state.lock()) {
            (Ok(Access::Keyed), State::Indexed(file)) => Some(file.delete(Some(record.as_ref()))),
            _ => None,
        };
        let outcome = outcome.unwrap_or_else(|| self.try_delete());
        self.conclude(Verb::Change, outcome)
    }

    #[track_caller]
    fn read_in(&mut self, direction: Direction, area: &mut [u8]) -> Result<Status, FileError> {
        let outcome = self.try_read(direction, area);
        self.conclude_read(outcome, area)
    }

    #[inline]
    #[track_caller]
    fn try_read(&mut self, direction: Direction, area: &mut [u8]) -> Attempt<(Status, usize)> {
        if !self.is_readable() {
            return Err(Status::READ_DENIED.into());
        }
        match (&mut *self.state.lock(), direction) {
            (State::Reading(reader), Direction::Next) => reader.read(area),
            (State::Relative(file), _) => {
                let (number, length) = file.read(direction, area)?;
                self.relative_key = number;
                Ok((Status::SUCCESS, length))
            }
            #[cfg(feature = "indexed")]
            (State::Indexed(file), _) => file.read(direction, area),
            (State::Absent(position), _) => {
                position.step(direction).and(Err(Status::AT_END.into()))
            }
            (State::Keyboard(position), Direction::Next) => {
                position.step(direction)?;
                let host = self.host.as_ref().ok_or(Status::READ_DENIED)?;
                let line = host.read_typed_line()?.ok_or(Status::AT_END)?;
                *position = Position::Read;
                deliver_padded(&line, area);
                Ok((Status::SUCCESS, line.len().min(self.description.max)))
            }
            _ => Err(Status::UNSUITED.into()),
        }
    }

    #[track_caller]
    fn read_by(&mut self, key: usize, area: &mut [u8]) -> Result<Status, FileError> {
        let outcome = match (self.is_readable(), &mut *self.state.lock()) {
            (true, State::Relative(file)) if key == 0 => {
                file.read_key(self.relative_key, area).map(|length| (Status::SUCCESS, length))
            }
            #[cfg(feature = "indexed")]
            (true, State::Indexed(file)) => file.read_key(key, area),
            (is_readable, state) => Err(refuse_keyed_read(is_readable, state)),
        };
        self.conclude_read(outcome, area)
    }

    #[track_caller]
    fn write_with(&mut self, record: &[u8], motion: Motion) -> Result<Status, FileError> {
        let outcome = self.try_write(record, motion, self.description.access);
        self.conclude(Verb::Change, outcome)
    }

    #[inline]
    #[track_caller]
    pub(super) fn try_write(&mut self, record: &[u8], motion: Motion, access: Access) -> Attempt {
        let is_allowed = matches!(
            (self.mode, access),
            (Some(Mode::Output), _)
                | (Some(Mode::Extend), Access::Sequential)
                | (Some(Mode::InputOutput), Access::Keyed)
        );
        if !is_allowed || !self.is_open() {
            return Err(Status::WRITE_DENIED.into());
        }
        if !self.description.allows_length(record.len()) {
            return Err(Status::WRONG_LENGTH.into());
        }
        match (&mut *self.state.lock(), access) {
            (State::Writing(writer), _) => writer.write(record, motion, &mut self.page),
            (State::Relative(file), Access::Keyed) => file.write(self.relative_key, record),
            (State::Relative(file), Access::Sequential) => {
                self.relative_key = file.append(record, self.relative_key)?;
                Ok(Status::SUCCESS)
            }
            #[cfg(feature = "indexed")]
            (State::Indexed(file), _) => file.write(record, self.description.access),
            _ => Err(Status::WRITE_DENIED.into()),
        }
    }

    fn try_rewrite(&mut self, record: &[u8]) -> Attempt {
        let access = self.require_update()?;
        let rewrites_last_read = self.description.conventions.rewrites_last_read;
        let access = if rewrites_last_read { self.require_read()? } else { access };
        if !self.description.allows_length(record.len()) {
            return Err(Status::WRONG_LENGTH.into());
        }
        match &mut *self.state.lock() {
            State::Reading(reader) => reader.rewrite(record),
            State::Relative(file) => {
                file.rewrite((access == Access::Keyed).then_some(self.relative_key), record)
            }
            #[cfg(feature = "indexed")]
            State::Indexed(file) => file.rewrite(record, access),
            _ => Err(Status::UPDATE_DENIED.into()),
        }
    }

    fn try_delete(&mut self) -> Attempt {
        let is_keyed = self.require_update()? == Access::Keyed;
        match &mut *self.state.lock() {
            State::Reading(reader) => reader.delete(),
            State::Relative(file) => file.delete(is_keyed.then_some(self.relative_key)),
            #[cfg(feature = "indexed")]
            State::Indexed(file) if !is_keyed => file.delete(None),
            _ => Err(Status::UNSUITED.into()),
        }
    }

    #[inline]
    fn is_readable(&self) -> bool {
        self.is_open() && matches!(self.mode, Some(Mode::Input | Mode::InputOutput))
    }

    /// How REWRITE and DELETE are to find their record, if they are allowed.
    fn require_update(&self) -> Attempt<Access> {
        if !self.is_open() || self.mode != Some(Mode::InputOutput) {
            return Err(Status::UPDATE_DENIED.into());
        }
        match self.description.access {
            Access::Keyed => Ok(Access::Keyed),
            Access::Sequential => self.require_read(),
        }
    }

    fn require_read(&self) -> Attempt<Access> {
        if self.follows_read { Ok(Access::Sequential) } else { Err(Status::NOT_AFTER_READ.into()) }
    }

    #[inline]
    #[track_caller]
    fn conclude_read(
        &mut self,
        outcome: Attempt<(Status, usize)>,
        area: &[u8],
    ) -> Result<Status, FileError> {
        self.follows_read = outcome.is_ok();
        self.release_warnings();
        match outcome {
            Ok((status, length)) => {
                self.record_length = length;
                self.watch_signs(area);
                Ok(status)
            }
            Err(failure) => Err(self.fail(Verb::Read, failure)),
        }
    }

    #[inline]
    #[track_caller]
    pub(super) fn conclude(&mut self, verb: Verb, outcome: Attempt) -> Result<Status, FileError> {
        self.follows_read = false;
        self.release_warnings();
        match outcome {
            Ok(status) => Ok(status),
            Err(failure) => Err(self.fail(verb, failure)),
        }
    }

    #[inline]
    fn release_warnings(&self) {
        if let Some(host) = &self.host {
            host.release_warnings();
        }
    }

    #[track_caller]
    pub(super) fn fail(&self, verb: Verb, failure: Failure) -> FileError {
        let failure = match self.error_code(verb, failure.status) {
            Some(code) => failure.with_code(code),
            None => failure,
        };
        failure.on_file(&self.name, self.host.as_ref())
    }

    fn error_code(&self, verb: Verb, status: Status) -> Option<&'static str> {
        if !self.description.conventions.has_error_codes {
            return None;
        }
        let is_random = self.description.access == Access::Keyed;
        Some(match (verb, status, self.mode) {
            (Verb::Open, Status::ALREADY_OPEN, _) => "OE",
            (Verb::Open, _, Some(Mode::Input)) => "NF",
            (Verb::Open, _, Some(Mode::Output)) => "ME",
            (Verb::Open, ..) => "OP",
            (Verb::Close, ..) => "CL",
            (_, Status::WRITE_DENIED, _) if is_random => "W3",
            (_, Status::WRITE_DENIED, _) => "W1",
            (_, Status::OUT_OF_SEQUENCE, _) => "W2",
            (_, Status::DUPLICATE, _) => "W4",
            (_, Status::READ_DENIED, _) => "W5",
            (_, Status::UPDATE_DENIED, _) => "W6",
            (_, Status::NOT_AFTER_READ, _) => "W7",
            (Verb::Change, Status::NO_SPACE | Status::PERMANENT_ERROR, _) => "W8",
            _ => return None,
        })
    }
}

fn refuse_keyed_read(is_readable: bool, state: &mut State) -> Failure {
    if let State::Absent(position) = state {
        *position = Position::Lost;
        return Status::NOT_FOUND.into();
    }
    if is_readable { Status::UNSUITED } else { Status::READ_DENIED }.into()
}
