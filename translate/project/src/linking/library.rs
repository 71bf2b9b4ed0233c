//! The sources that an application has asked for, each parsed when it is first needed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rekindle_base::diagnostic::Problem;
use rekindle_base::files::Files;
use rekindle_base::job::Job;
use rekindle_base::options::{Dialect, Options, Stage};
use rekindle_base::source::Lent;
use rekindle_middle::graph;
use rekindle_middle::summary::{RoutineName, Signature, SourceId, Summary};
use rekindle_rust::FrontEnd;
use rekindle_rust::stages::{Parsed, Stages};

use super::directory::Directory;
use super::surroundings::Around;
use super::{Facts, Graph, Work, guarded};

/// Beyond this much text, a project's sources are read again rather than held in memory.
const MOST_HELD_BYTES: usize = 2 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// One main program, with the sources that the user named beside it.
    RunUnit,
    /// Every program of some folders.
    Project,
}

pub(crate) struct Library<'a> {
    pub(super) purpose: Purpose,
    stages: &'a Stages,
    options: Options,
    files: Arc<dyn Files>,
    pub directory: Directory<'a>,
    /// In a run unit: the sources that the user named, whose programs any call means first.
    pub(super) named: Vec<SourceId>,
    shelf: Mutex<Shelf>,
    /// The dialect of each source that is not for it to show.
    dialects: HashMap<SourceId, Dialect>,
    /// The programs that only a whole parse shows.
    pub(super) learned: HashMap<RoutineName, SourceId>,
    held_bytes: AtomicUsize,
}

#[derive(Default)]
struct Shelf {
    slots: Vec<Arc<Slot>>,
    by_identity: HashMap<PathBuf, SourceId>,
}

#[derive(Default)]
struct Slot {
    path: PathBuf,
    identity: PathBuf,
    /// Its text, if another job has read that.
    lent: Option<Lent>,
    signatures: OnceLock<Vec<Arc<Signature>>>,
    /// Stage 1, if a caller needed that before the source's own turn.
    parsed: Mutex<Option<Parse>>,
}

struct Parse {
    job: Job,
    tree: Option<Box<dyn Parsed>>,
}

impl Parse {
    fn signatures(&self) -> Vec<Arc<Signature>> {
        self.tree.as_ref().map(|tree| tree.signatures()).unwrap_or_default()
    }
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Library<'a> {
    /// Programs are looked for by their names in `homes`, besides where the options say.
    pub(crate) fn new(
        purpose: Purpose,
        (front_end, stages): (&'a FrontEnd, &'a Stages),
        options: &Options,
        files: Arc<dyn Files>,
        homes: Vec<PathBuf>,
    ) -> Self {
        Self {
            purpose,
            stages,
            options: options.clone(),
            directory: Directory::new(front_end, stages, options, files.clone(), homes),
            files,
            named: Vec::new(),
            shelf: Mutex::default(),
            dialects: HashMap::new(),
            learned: HashMap::new(),
            held_bytes: AtomicUsize::new(0),
        }
    }

    pub(crate) fn source(&self, path: &Path) -> SourceId {
        self.shelve(path, None)
    }

    pub(super) fn add_named(&mut self, text: Lent) {
        let id = self.shelve(&text.file.path.clone(), Some(text));
        self.named.push(id);
    }

    fn shelve(&self, path: &Path, lent: Option<Lent>) -> SourceId {
        let identity = self.files.identity(path);
        let Shelf { slots, by_identity } = &mut *locked(&self.shelf);
        *by_identity.entry(identity.clone()).or_insert_with(|| {
            slots.push(Arc::new(Slot { path: path.to_owned(), identity, lent, ..Slot::default() }));
            SourceId(slots.len() - 1)
        })
    }

    fn slot(&self, id: SourceId) -> Arc<Slot> {
        locked(&self.shelf).slots[id.0].clone()
    }

    pub(crate) fn identity(&self, id: SourceId) -> PathBuf {
        self.slot(id).identity.clone()
    }

    /// Whether there is room to hold on to what a job has made. It then counts as held.
    pub(crate) fn may_hold(&self, job: &Job) -> bool {
        let bytes: usize = job.sources.files().iter().map(|file| file.text.len()).sum();
        self.purpose == Purpose::RunUnit
            || self.held_bytes.fetch_add(bytes, Ordering::Relaxed) <= MOST_HELD_BYTES
    }

    fn parse(&self, id: SourceId, slot: &Slot) -> Parse {
        let mut job = Job::among(self.files.clone(), &self.options);
        job.options.dialect = job.options.dialect.or(self.dialects.get(&id).copied());
        match &slot.lent {
            Some(text) => job.adopt_input(text.clone()),
            None => job.add_input(&slot.path),
        }
        let tree = if job.inputs.is_empty() { None } else { guarded(&mut job, self.stages.parse) };
        Parse { job, tree }
    }

    pub(super) fn signatures(&self, id: SourceId) -> Vec<Arc<Signature>> {
        let slot = self.slot(id);
        let read = || {
            let parse = self.parse(id, &slot);
            let signatures = parse.signatures();
            if self.may_hold(&parse.job) {
                *locked(&slot.parsed) = Some(parse);
            }
            signatures
        };
        slot.signatures.get_or_init(read).clone()
    }

    /// Stages 1 and 2. They give the same each time, for as long as nothing more is learned.
    pub(crate) fn examine(&self, id: SourceId) -> (Facts, Work) {
        let slot = self.slot(id);
        let mut fresh = None;
        let signatures = slot
            .signatures
            .get_or_init(|| fresh.insert(self.parse(id, &slot)).signatures())
            .clone();
        let held = fresh.or_else(|| locked(&slot.parsed).take());
        let Parse { mut job, tree } = held.unwrap_or_else(|| self.parse(id, &slot));
        let dialect_of_callees = tree.as_ref().and_then(|tree| tree.dialect_of_callees());
        let mut around = Around::new(self, id, &slot.path, &job);
        let checked = tree.and_then(|tree| guarded(&mut job, |job| tree.check(job, &mut around)));
        let (summary, checked) = checked
            .map_or((Summary::default(), None), |(summary, checked)| (summary, Some(checked)));
        if signatures.is_empty() && !job.diagnostics.has_errors() {
            job.report(
                Problem::NoProgram.unplaced(format!("{} holds no program", slot.path.display())),
            );
        }
        job.report_guesses();
        job.dump(Stage::Summary, || format!("{signatures:#?}\n{summary:#?}\n"));
        let copied = job.sources.files().iter().filter(|file| file.included_from.is_some());
        let facts = Facts {
            id,
            path: slot.path.clone(),
            signatures,
            summary,
            is_sound: !job.diagnostics.has_errors(),
            calls: around.found,
            copies: copied
                .map(|file| (self.files.identity(&file.path), file.path.clone()))
                .collect(),
            mentions: Vec::new(),
            missing: around.missing,
            dialect_of_callees,
        };
        (facts, Work { job, checked })
    }

    /// The other sources whose programs' names a source's text holds, whole or in pieces.
    pub(super) fn mentions(&self, facts: &Facts) -> Vec<SourceId> {
        let mut names: Vec<&str> = facts.summary.literals.iter().map(String::as_str).collect();
        if facts.has_open_call() {
            names
                .extend(self.directory.program_names().filter(|name| facts.summary.hints_at(name)));
        }
        let mut mentions = Vec::new();
        for name in names {
            let paths = self.directory.declarers_of(&RoutineName::key(name, false), &facts.path);
            let Some(path) = paths.first() else { continue };
            let id = self.source(path);
            if id != facts.id && !facts.calls.contains(&id) && !mentions.contains(&id) {
                mentions.push(id);
            }
        }
        mentions
    }

    /// Takes in what one source shows of how another is to be read. Gives whether any of it is new,
    /// in which case all must be examined again.
    pub(super) fn learn_from(&mut self, sources: &[&Facts]) -> bool {
        let has_learned = self.learn_dialects(sources) | self.learn_names(sources);
        if has_learned {
            for slot in &mut locked(&self.shelf).slots {
                let Slot { path, identity, lent, .. } = &**slot;
                *slot = Arc::new(Slot {
                    path: path.clone(),
                    identity: identity.clone(),
                    lent: lent.clone(),
                    ..Slot::default()
                });
            }
            self.held_bytes.store(0, Ordering::Relaxed);
        }
        has_learned
    }

    /// Some dialects hold for all that a main program runs with.
    fn learn_dialects(&mut self, sources: &[&Facts]) -> bool {
        let mut has_learned = false;
        let is_main = |at: usize| {
            if self.purpose == Purpose::RunUnit { at == 0 } else { sources[at].can_start() }
        };
        let mains: Vec<usize> = (0..sources.len())
            .filter(|&at| is_main(at) && sources[at].dialect_of_callees.is_some())
            .collect();
        let Some(dialect) = mains.first().and_then(|&main| sources[main].dialect_of_callees) else {
            return false;
        };
        let successors = Graph::of(sources).successors();
        let is_reached = graph::spread(sources.len(), mains, |at| successors[at].iter().copied());
        for (facts, is_reached) in sources.iter().zip(is_reached) {
            if (is_reached || self.purpose == Purpose::RunUnit)
                && facts.dialect_of_callees != Some(dialect)
            {
                has_learned |= self.dialects.insert(facts.id, dialect).is_none();
            }
        }
        has_learned
    }

    /// A quick look misses a name that is continued or copied in.
    fn learn_names(&mut self, sources: &[&Facts]) -> bool {
        let mut declared = HashMap::new();
        for facts in sources.iter().rev() {
            for (_, signature) in facts.outermost() {
                let keys = signature
                    .entries
                    .iter()
                    .map(|entry| RoutineName::key(&entry.name, signature.is_function));
                declared.extend(keys.map(|key| (key, facts.id)));
            }
        }
        let known = self.learned.len();
        for name in sources.iter().flat_map(|facts| &facts.missing) {
            if let Some(&source) = declared.get(name) {
                self.learned.entry(name.clone()).or_insert(source);
            }
        }
        self.learned.len() > known
    }
}
