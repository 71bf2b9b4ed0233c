//! SORT and MERGE: stable, on all cores, and within a memory budget.

mod batch;
mod key;
mod runs;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

pub use key::SortKey;

use super::sequential::Motion;
use super::statements::Verb;
use super::status::{Attempt, Failure};
use super::{Access, File, FileError, Mode, Outcome, Status, deliver_padded, settings};
use crate::Host;
use crate::host::WholeChange;
use crate::host::files::{self, is_regular};
use batch::{Batch, Item, PREFIX_BYTES};
use runs::{Merge, Runs};

const DEFAULT_MEMORY: usize = 128 << 20;

/// The file of an SD entry. MERGE is a sort of its files in turn, since equal keys keep their order.
///
/// Each statement gives a file status, as an error unless it begins with 0.
#[derive(Debug, Default)]
pub struct SortFile {
    name: Arc<str>,
    max: usize,
    min: Option<usize>,
    host: Option<Host>,
    phase: Phase,
    /// The files of USING, by their real paths.
    inputs: Vec<PathBuf>,
    record_length: usize,
}

#[derive(Debug, Default)]
enum Phase {
    #[default]
    Idle,
    Gathering(Gathering),
    /// The records are all in memory, and this many have been returned.
    Returning(Batch, usize),
    Merging(Merge),
    Ended,
    Failed(Failure),
}

#[derive(Debug)]
struct Gathering {
    keys: Vec<SortKey>,
    item: Item,
    /// How long a record must be to hold all its keys.
    key_reach: usize,
    normal_key: Vec<u8>,
    padded: Vec<u8>,
    batch: Batch,
    memory: usize,
    folder: PathBuf,
    runs: Option<Runs>,
}

impl SortFile {
    /// A sort file of records that are `length` bytes long. The name is for messages.
    #[must_use]
    pub fn new(name: &str, length: usize) -> Self {
        Self { name: name.into(), max: length.max(1), ..Self::default() }
    }

    /// Lets records be as short as `min` bytes.
    #[must_use]
    pub fn varying(self, min: usize) -> Self {
        Self { min: Some(min.min(self.max)), ..self }
    }

    /// Begins a SORT or MERGE on these keys, the most significant first.
    pub fn begin(&mut self, host: &impl AsRef<Host>, keys: &[SortKey]) {
        let host = host.as_ref();
        let fixed_length = self.min.is_none().then_some(self.max);
        self.phase =
            Gathering::new(host, keys, fixed_length).map_or_else(Phase::Failed, Phase::Gathering);
        self.host = Some(host.clone());
        self.inputs.clear();
    }

    /// Ends the SORT or MERGE, and frees its memory and its temporary file.
    pub fn end(&mut self) {
        self.phase = Phase::Idle;
    }

    /// RELEASE. A record is padded with spaces or cut to a length that the file allows.
    #[inline]
    #[track_caller]
    pub fn release(&mut self, record: &(impl AsRef<[u8]> + ?Sized)) -> Result<Status, FileError> {
        match self.try_release(record.as_ref()) {
            Ok(()) => Ok(Status::SUCCESS),
            Err(failure) => Err(self.fail(failure)),
        }
    }

    /// RETURN. A short record is padded with spaces.
    #[inline]
    #[track_caller]
    pub fn read(&mut self, area: &mut (impl AsMut<[u8]> + ?Sized)) -> Result<Status, FileError> {
        match self.try_read(area.as_mut()) {
            Ok(()) => Ok(Status::SUCCESS),
            Err(failure) => Err(self.fail(failure)),
        }
    }

    /// The length of the last record returned.
    #[inline]
    #[must_use]
    pub fn record_length(&self) -> i64 {
        self.record_length as i64
    }

    /// USING: opens `file`, releases all its records and closes it.
    #[track_caller]
    pub fn using(&mut self, file: &mut File) -> Result<Status, FileError> {
        let host = self.host()?;
        file.open(&host, Mode::Input)?;
        self.inputs.extend(real_path(&host, file));
        let released = self.release_all(file);
        released.and(file.close())
    }

    /// GIVING: opens the files, writes all the records to each and closes them.
    #[track_caller]
    pub fn giving<const N: usize>(
        &mut self,
        mut files: [&mut File; N],
    ) -> Result<Status, FileError> {
        // An output file may be one of the inputs, and must not be emptied for a sort that failed.
        if let Err(failure) = self.finish_gathering() {
            return Err(self.fail(failure));
        }
        let host = self.host()?;
        // A file that is sorted onto itself would lose its records if a signal stopped this halfway.
        let outputs: Vec<_> = files.iter().filter_map(|file| real_path(&host, file)).collect();
        let is_in_place = outputs.iter().any(|path| self.inputs.contains(path));
        let _whole =
            (is_in_place && outputs.iter().all(|path| is_regular(path))).then(WholeChange::begin);
        let mut outcome = Ok(Status::SUCCESS);
        let mut opened = 0;
        while outcome.is_ok() && opened < N {
            outcome = files[opened].open(&host, Mode::Output);
            opened += usize::from(outcome.is_ok());
        }
        if outcome.is_ok() {
            outcome = self.write_all(&mut files);
        }
        for file in &mut files[..opened] {
            outcome = outcome.and(file.close());
        }
        outcome
    }

    #[track_caller]
    fn release_all(&mut self, file: &mut File) -> Result<Status, FileError> {
        let mut area = vec![b' '; file.description.max];
        while !file.read(&mut area).at_end()? {
            self.release(&area[..file.record_length])?;
        }
        Ok(Status::SUCCESS)
    }

    #[track_caller]
    fn write_all(&mut self, files: &mut [&mut File]) -> Result<Status, FileError> {
        let longest = files.iter().map(|file| file.description.max).fold(self.max, usize::max);
        let mut area = vec![b' '; longest];
        while !self.read(&mut area).at_end()? {
            for file in &mut *files {
                let (min, max) = (file.description.min.unwrap_or(0), file.description.max);
                let length = self.record_length.clamp(min, max);
                let outcome = file.try_write(&area[..length], Motion::Plain, Access::Sequential);
                file.conclude(Verb::Change, outcome)?;
            }
        }
        Ok(Status::SUCCESS)
    }

    fn try_release(&mut self, record: &[u8]) -> Attempt<()> {
        let Phase::Gathering(gathering) = &mut self.phase else {
            return Err(self.refusal(Status::WRITE_DENIED, "RELEASE is outside an input procedure"));
        };
        let length = record.len().clamp(self.min.unwrap_or(self.max), self.max);
        // A sort that has lost a record must not go on as if it were whole.
        gathering
            .add(record, length)
            .inspect_err(|failure| self.phase = Phase::Failed(failure.clone()))
    }

    fn try_read(&mut self, area: &mut [u8]) -> Attempt<()> {
        let record = match &mut self.phase {
            Phase::Returning(batch, returned) => (*returned < batch.len()).then(|| {
                batch.prefetch(*returned);
                *returned += 1;
                batch.record(*returned - 1)
            }),
            Phase::Merging(merge) => merge.next()?,
            Phase::Ended => return Err(Status::NO_NEXT_RECORD.into()),
            _ => return self.finish_gathering().and_then(|()| self.try_read(area)),
        };
        let Some(record) = record else {
            self.phase = Phase::Ended;
            return Err(Status::AT_END.into());
        };
        deliver_padded(record, area);
        self.record_length = record.len();
        Ok(())
    }

    fn finish_gathering(&mut self) -> Attempt<()> {
        self.phase = match std::mem::take(&mut self.phase) {
            Phase::Gathering(gathering) => gathering.finish().unwrap_or_else(Phase::Failed),
            other => other,
        };
        match self.phase {
            Phase::Idle | Phase::Failed(_) => {
                Err(self.refusal(Status::READ_DENIED, "RETURN is outside an output procedure"))
            }
            _ => Ok(()),
        }
    }

    #[track_caller]
    fn host(&self) -> Result<Host, FileError> {
        match &self.host {
            Some(host) => Ok(host.clone()),
            None => Err(self.fail(Status::NOT_OPEN.into())),
        }
    }

    #[cold]
    fn refusal(&self, status: Status, cause: &str) -> Failure {
        match &self.phase {
            Phase::Failed(failure) => failure.clone(),
            _ => Failure::because(status, cause),
        }
    }

    #[track_caller]
    fn fail(&self, failure: Failure) -> FileError {
        failure.on_file(&self.name, self.host.as_ref())
    }
}

fn real_path(host: &Host, file: &File) -> Option<PathBuf> {
    files::real_path(file.allocation(host).ok()?.path()).ok()
}

impl Gathering {
    fn new(host: &Host, keys: &[SortKey], fixed_length: Option<usize>) -> Attempt<Self> {
        let keys: Vec<_> = keys.iter().copied().filter(|key| key.end() > 0).collect();
        let key_bytes = keys.iter().map(SortKey::width).sum::<usize>().max(PREFIX_BYTES);
        let item = Item { key_bytes, fixed_length };
        let budget = settings::memory(host, "REKINDLE_SORT_MEMORY", DEFAULT_MEMORY)?;
        Ok(Self {
            item,
            key_reach: keys.iter().map(SortKey::end).max().unwrap_or(0),
            keys,
            normal_key: vec![0; key_bytes],
            padded: Vec::new(),
            batch: Batch::new(item),
            // An eighth is left for buffers and the program. Offsets in a batch have 32 bits.
            memory: (budget - budget / 8).min(u32::MAX as usize),
            folder: files::work_folder(host),
            runs: None,
        })
    }

    /// Adds `record`, padded or cut to `length`.
    #[inline]
    fn add(&mut self, record: &[u8], length: usize) -> Attempt<()> {
        if self.batch.bytes() >= self.memory {
            self.spill()?;
        }
        let mut record = record;
        if record.len() < length.max(self.key_reach) {
            record.clone_into(&mut self.padded);
            self.padded.resize(length.max(self.key_reach), b' ');
            record = &self.padded;
        }
        let mut start = 0;
        for key in &self.keys {
            key.normalise(record, &mut self.normal_key[start..][..key.width()]);
            start += key.width();
        }
        self.batch.push(&self.normal_key, &record[..length]);
        Ok(())
    }

    #[cold]
    fn spill(&mut self) -> Attempt<()> {
        self.try_spill().map_err(|error| {
            let cause = format!("cannot write sort data in {}: {error}", self.folder.display());
            Failure::because(Failure::from(error).status, cause)
        })
    }

    fn try_spill(&mut self) -> io::Result<()> {
        let runs = match &mut self.runs {
            Some(runs) => runs,
            none => none.insert(Runs::create(&self.folder)?),
        };
        self.batch.sort();
        runs.add(&self.batch)?;
        self.batch.clear();
        Ok(())
    }

    fn finish(mut self) -> Attempt<Phase> {
        if self.runs.is_some() {
            self.spill()?;
        }
        let Some(runs) = self.runs else {
            self.batch.sort();
            return Ok(Phase::Returning(self.batch, 0));
        };
        drop(self.batch);
        Ok(Phase::Merging(runs.merge(self.item, self.memory)?))
    }
}
