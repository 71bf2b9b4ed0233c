//! The statements that act on a whole file: OPEN, CLOSE, COMMIT and DELETE FILE.

use super::disk::Disk;
use super::position::Position;
use super::relative::Relative;
use super::sequential::{Reader, Writer};
use super::statements::Verb;
use super::status::{Attempt, Failure, Reporter};
use super::{Connection, State, Status, settings};
use super::{File, FileError, Mode, Organization};
use crate::Host;
use crate::host::files::{self, Allocation, Sharing};

/// Each statement gives its file status, as an error unless it begins with 0.
impl File {
    /// OPEN.
    #[track_caller]
    pub fn open(&mut self, host: &impl AsRef<Host>, mode: Mode) -> Result<Status, FileError> {
        let outcome = self.try_open(host.as_ref(), mode);
        self.conclude(Verb::Open, outcome)
    }

    /// OPEN WITH NO REWIND.
    #[track_caller]
    pub fn open_no_rewind(
        &mut self,
        host: &impl AsRef<Host>,
        mode: Mode,
    ) -> Result<Status, FileError> {
        let status = self.open(host, mode)?;
        Ok(if status == Status::SUCCESS { Status::NOT_A_REEL } else { status })
    }

    /// OPEN INPUT REVERSED, which reads the records from the last to the first.
    #[track_caller]
    pub fn open_reversed(&mut self, host: &impl AsRef<Host>) -> Result<Status, FileError> {
        let mut outcome = self.try_open(host.as_ref(), Mode::Input);
        if let (Ok(_), Connection::Private(State::Reading(reader))) = (&outcome, &mut self.state)
            && let Err(failure) = reader.reverse()
        {
            self.state = Connection::default();
            outcome = Err(failure);
        }
        self.conclude(Verb::Open, outcome)
    }

    /// CLOSE.
    #[track_caller]
    pub fn close(&mut self) -> Result<Status, FileError> {
        let outcome = self.require_open().and_then(|()| self.shut());
        self.conclude(Verb::Close, outcome.map(|()| Status::SUCCESS))
    }

    /// CLOSE WITH LOCK, after which the file cannot be opened again.
    #[track_caller]
    pub fn close_with_lock(&mut self) -> Result<Status, FileError> {
        self.is_locked |= self.is_open();
        self.close()
    }

    /// CLOSE WITH NO REWIND.
    #[track_caller]
    pub fn close_no_rewind(&mut self) -> Result<Status, FileError> {
        self.close().map(|_| Status::NOT_A_REEL)
    }

    /// CLOSE REEL or UNIT, which leaves a disk file open.
    #[track_caller]
    pub fn close_reel(&mut self) -> Result<Status, FileError> {
        let outcome = self.require_open().map(|()| Status::NOT_A_REEL);
        self.conclude(Verb::Close, outcome)
    }

    /// COMMIT: puts all changes safely on the disk. A closed file has none.
    #[track_caller]
    pub fn commit(&mut self) -> Result<Status, FileError> {
        match self.save() {
            Ok(()) => Ok(Status::SUCCESS),
            Err(failure) => Err(self.fail(Verb::Close, failure)),
        }
    }

    /// UNLOCK. Locks cover whole files until they are closed, so this only commits.
    #[track_caller]
    pub fn unlock(&mut self) -> Result<Status, FileError> {
        self.commit()
    }

    /// DELETE FILE. A file that is not there gives status 35, but is no error.
    #[track_caller]
    pub fn delete_file(&mut self, host: &impl AsRef<Host>) -> Result<Status, FileError> {
        let outcome = self.try_delete_file(host.as_ref());
        self.conclude(Verb::Open, outcome)
    }

    pub(super) fn allocation(&self, host: &Host) -> Attempt<Allocation> {
        let decoded = self.name_bytes.as_deref().map(|bytes| host.letters_of(bytes));
        let mut name = decoded.as_deref().unwrap_or(&self.name);
        if self.description.conventions.has_drives {
            name = settings::without_drive(name);
        }
        if name.is_empty() {
            return Err(Status::BAD_NAME.into());
        }
        Ok(host.allocate(name, settings::mapped_path))
    }

    /// The same, in another letter case if that is allowed. Such a file must never be replaced.
    #[track_caller]
    fn allocation_to_open(&self, host: &Host, mode: Mode) -> Attempt<Allocation> {
        let exact = self.allocation(host)?;
        let ignores_case = self.description.conventions.ignores_case;
        let Some(other) = ignores_case.then(|| exact.in_other_case()).flatten() else {
            return Ok(exact);
        };
        if mode != Mode::Output {
            return Ok(other);
        }
        let other = other.path().file_name().unwrap_or_default().display();
        host.warn_later(&format!("{} is made beside {other}, which is left alone", self.name));
        Ok(exact)
    }

    fn try_delete_file(&mut self, host: &Host) -> Attempt {
        self.require_closed(host)?;
        let path = self.allocation(host)?.into_path();
        if files::is_absent(&path) {
            return Ok(Status::NO_FILE);
        }
        let _lock = Disk::open(host, &path, Mode::InputOutput, Sharing::Never)?;
        files::remove(&path)?;
        Ok(Status::SUCCESS)
    }

    #[track_caller]
    fn try_open(&mut self, host: &Host, mode: Mode) -> Attempt {
        if !self.is_open() {
            self.mode = Some(mode);
        }
        self.require_closed(host)?;
        let allocation = self.allocation_to_open(host, mode)?;
        let path = allocation.path();
        let is_absent =
            mode != Mode::Output && !self.is_console(&allocation, mode) && files::is_absent(path);
        if is_absent && !self.description.is_optional {
            return Err(match path == host.directory().join(&*self.name) {
                true => Status::NO_FILE.into(),
                false => {
                    Failure::because(Status::NO_FILE, format!("{} does not exist", path.display()))
                }
            });
        }
        if matches!(mode, Mode::Output | Mode::Extend) {
            self.page.open()?;
        }
        let state = match is_absent && mode == Mode::Input {
            true => State::Absent(Position::Opened),
            false => self.connect(host, &allocation, mode)?,
        };
        self.plain_length = match &state {
            State::Writing(writer) => Some(writer.plain_length()),
            _ => None,
        };
        self.state = match mode {
            Mode::Input => Connection::Private(state),
            _ => Connection::for_changes(host, &self.name, state),
        };
        Ok(if is_absent { Status::OPTIONAL_ABSENT } else { Status::SUCCESS })
    }

    #[track_caller]
    fn connect(&self, host: &Host, allocation: &Allocation, mode: Mode) -> Attempt<State> {
        let path = allocation.path();
        let description = &self.description;
        let reporter = Reporter { host: host.clone(), name: self.name.clone() };
        let disk = || Disk::open(host, path, mode, Sharing::WithinRun);
        Ok(match (description.organization, mode) {
            (_, Mode::Input) if self.is_console(allocation, mode) => {
                State::Keyboard(Position::Opened)
            }
            _ if self.is_console(allocation, mode) => {
                State::Writing(Writer::create(description, reporter, || Ok(None))?)
            }
            #[cfg(feature = "indexed")]
            (Organization::Indexed, _) => State::Indexed(
                super::indexed::Indexed::open(description, &reporter, path, mode)?.into(),
            ),
            (Organization::Relative, _) => {
                // Even OPEN OUTPUT reads, to see whether a slot is taken.
                let access = if mode == Mode::Input { mode } else { Mode::InputOutput };
                let disk = Disk::open(host, path, access, Sharing::WithinRun)?;
                check_sharing(&disk, access, &reporter)?;
                State::Relative(Relative::open(description, reporter, disk, mode)?)
            }
            (_, Mode::Output) => {
                State::Writing(Writer::create(description, reporter, || disk().map(Some))?)
            }
            (_, Mode::Extend) => State::Writing(Writer::extend(description, reporter, disk()?)?),
            _ => {
                let disk = disk()?;
                check_sharing(&disk, mode, &reporter)?;
                State::Reading(Reader::open(description, reporter, disk, mode)?)
            }
        })
    }

    /// Whether the file shares the host's console with ACCEPT or DISPLAY.
    fn is_console(&self, allocation: &Allocation, mode: Mode) -> bool {
        match mode {
            Mode::Input => {
                let is_text = self.description.organization == Organization::LineSequential;
                is_text && allocation.is_standard_input()
            }
            Mode::InputOutput => false,
            _ => self.description.is_sequential() && allocation.is_standard_output(),
        }
    }

    fn require_open(&self) -> Attempt<()> {
        if self.is_open() { Ok(()) } else { Err(Status::NOT_OPEN.into()) }
    }

    fn require_closed(&mut self, host: &Host) -> Attempt<()> {
        if self.is_open() {
            return Err(Status::ALREADY_OPEN.into());
        }
        self.host = Some(host.clone());
        if self.is_locked { Err(Status::CLOSED_WITH_LOCK.into()) } else { Ok(()) }
    }

    fn save(&mut self) -> Attempt<()> {
        if self.mode == Some(Mode::Input) { Ok(()) } else { self.state.lock().commit() }
    }

    /// Leaves the file closed, even if that fails.
    pub(super) fn shut(&mut self) -> Attempt<()> {
        let mut connection = std::mem::take(&mut self.state);
        if self.mode == Some(Mode::Input) { Ok(()) } else { connection.lock().close() }
    }
}

/// Each open file has a buffer of its own, so two that changed records in place would undo each
/// other's work.
#[track_caller]
fn check_sharing(disk: &Disk, mode: Mode, reporter: &Reporter) -> Attempt<()> {
    const CAUSE: &str = "this run already has the file open for writing";
    match (disk.has_writer(), mode) {
        (false, _) => {}
        (true, Mode::Input) => reporter.warn(&format!("{CAUSE}, so the last changes may not show")),
        (true, _) => return Err(Failure::because(Status::IN_USE, CAUSE)),
    }
    Ok(())
}
