//! The one path for a language whose sources are translated apart. A single program is an
//! application of one.
//!
//! 1. [`gather`] checks each source, and all that those call, in a job of its own. A callee is only
//!    parsed for its caller, which needs no more than its signatures.
//! 2. [`decide`] links them, by their summaries.
//! 3. [`Work::write`] then gives each source's Rust.
//!
//! `run_unit` makes one crate of that, and `application` a project.

mod directory;
mod library;
pub(crate) mod run_unit;
mod surroundings;

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::job::Job;
use rekindle_base::options::{Dialect, Stage};
use rekindle_base::stack::BUG;
use rekindle_middle::graph;
use rekindle_middle::link::{self, Decision};
use rekindle_middle::summary::{
    Callee, MOST_STORAGE_BYTES, RoutineId, RoutineName, Signature, SourceId, Summary,
};
use rekindle_rust::Names;
use rekindle_rust::stages::{Checked, Placement, Written};

use crate::parallel::in_parallel;

#[cfg(feature = "tools")]
pub(crate) use directory::Glance;
pub(crate) use library::{Library, Purpose};

/// What checking a source has shown.
pub(crate) struct Facts {
    pub id: SourceId,
    pub path: PathBuf,
    pub signatures: Vec<Arc<Signature>>,
    pub summary: Summary,
    pub is_sound: bool,
    /// The sources that its statements name, in the order of their first use.
    pub calls: Vec<SourceId>,
    /// The identity of each copybook, and the path by which it was found.
    pub copies: Vec<(PathBuf, PathBuf)>,
    /// The others that its text names, which a call by name might mean.
    pub mentions: Vec<SourceId>,
    /// What it asked for in vain.
    missing: Vec<RoutineName>,
    dialect_of_callees: Option<Dialect>,
}

/// A source between its check and its Rust.
pub(crate) struct Work {
    pub job: Job,
    /// `None` if it could not be read.
    pub checked: Option<Box<dyn Checked>>,
}

impl Facts {
    /// Its first program that can be more than a function.
    pub(crate) fn main(&self) -> Option<RoutineId> {
        let number = self.signatures.iter().position(|signature| !signature.is_function)?;
        Some(RoutineId { source: self.id, number })
    }

    pub(crate) fn can_start(&self) -> bool {
        self.main()
            .and_then(|main| self.summary.routines.get(main.number))
            .is_some_and(|main| main.can_start)
    }

    /// Whether some call takes its program's name from data.
    pub(crate) fn calls_by_name(&self) -> bool {
        self.summary.calls().any(|call| call.callee == Callee::ByName)
    }

    /// Whether some call is looked up only when it is made.
    fn has_open_call(&self) -> bool {
        self.summary.calls().any(|call| !matches!(call.callee, Callee::Known(_)))
    }

    /// Its programs that no other holds.
    fn outermost(&self) -> impl Iterator<Item = (RoutineId, &Arc<Signature>)> {
        let numbered =
            self.signatures.iter().enumerate().filter(|(_, signature)| !signature.is_contained);
        numbered.map(|(number, signature)| (RoutineId { source: self.id, number }, signature))
    }
}

impl Work {
    /// Stages 4 to 6, unless the source has errors.
    pub(crate) fn write(&mut self, placement: Placement<'_>) -> Option<Written> {
        let checked = self.checked.take().filter(|_| !self.job.diagnostics.has_errors())?;
        self.job.dump(Stage::Linked, || format!("{:#?}\n", placement.decision));
        guarded(&mut self.job, |job| checked.write(job, placement))
    }
}

/// A bug that one source brings out is that source's error.
pub(crate) fn guarded<T>(job: &mut Job, work: impl FnOnce(&mut Job) -> T) -> Option<T> {
    let ended = catch_unwind(AssertUnwindSafe(|| work(job)));
    ended.map_err(|_| job.report(Problem::Bug.unplaced(BUG))).ok()
}

/// Checks `roots` and every source that they lead to, and gives them in that order, each with what
/// `keep` makes of its work. Each of `reserves` is a root too, unless something copies it.
pub(crate) fn gather<T: Send>(
    library: &mut Library<'_>,
    roots: &[SourceId],
    reserves: &[SourceId],
    keep: impl Fn(&Library<'_>, &Facts, Work) -> T + Sync,
) -> Vec<(Facts, T)> {
    loop {
        let mut gathered: Vec<(Facts, T)> = Vec::new();
        let mut seen: HashSet<SourceId> = HashSet::new();
        let mut wave = roots.to_vec();
        let mut reserves = reserves.to_vec();
        loop {
            wave.retain(|&id| seen.insert(id));
            if wave.is_empty() {
                let copies = gathered.iter().flat_map(|(facts, _)| &facts.copies);
                let copied: HashSet<&PathBuf> = copies.map(|(identity, _)| identity).collect();
                wave.extend(
                    reserves
                        .drain(..)
                        .filter(|&id| !copied.contains(&library.identity(id)) && seen.insert(id)),
                );
            }
            if wave.is_empty() {
                break;
            }
            let first = gathered.len();
            gathered.extend(in_parallel(wave, |id| {
                let (facts, work) = library.examine(id);
                let kept = keep(library, &facts, work);
                (facts, kept)
            }));
            wave = gathered[first..].iter().flat_map(|(facts, _)| &facts.calls).copied().collect();
            if wave.iter().all(|id| seen.contains(id)) {
                wave = mentioned(library, &mut gathered);
            }
        }
        if !library.learn_from(&Vec::from_iter(gathered.iter().map(|(facts, _)| facts))) {
            return gathered;
        }
    }
}

/// Finds what the sources mention, where that matters, and gives those that a call by name can reach.
fn mentioned<T>(library: &Library<'_>, gathered: &mut [(Facts, T)]) -> Vec<SourceId> {
    let is_open = |facts: &Facts| match library.purpose {
        Purpose::RunUnit => facts.has_open_call(),
        Purpose::Project => facts.calls_by_name(),
    };
    if library.purpose == Purpose::RunUnit && !gathered.iter().any(|(facts, _)| is_open(facts)) {
        return Vec::new();
    }
    for (facts, _) in gathered.iter_mut().filter(|(facts, _)| facts.mentions.is_empty()) {
        facts.mentions = library.mentions(facts);
    }
    let all = Vec::from_iter(gathered.iter().map(|(facts, _)| facts));
    let is_live = match library.purpose {
        Purpose::RunUnit => vec![true; all.len()],
        Purpose::Project => Graph::of(&all).runs_with_call_by_name(),
    };
    all.iter()
        .zip(is_live)
        .filter(|(_, is_live)| *is_live)
        .flat_map(|(facts, _)| &facts.mentions)
        .copied()
        .collect()
}

/// Which sources lead to which, by their places in a list.
pub(crate) struct Graph<'a> {
    sources: &'a [&'a Facts],
    pub calls: graph::Edges,
    pub mentions: graph::Edges,
}

impl<'a> Graph<'a> {
    pub(crate) fn of(sources: &'a [&'a Facts]) -> Self {
        let places: HashMap<SourceId, usize> =
            sources.iter().map(|facts| facts.id).zip(0..).collect();
        let placed =
            |ids: &[SourceId]| ids.iter().filter_map(|id| places.get(id)).copied().collect();
        Self {
            sources,
            calls: sources.iter().map(|facts| placed(&facts.calls)).collect(),
            mentions: sources.iter().map(|facts| placed(&facts.mentions)).collect(),
        }
    }

    /// The sources for which `holds`, and all that call one of them, however indirectly.
    pub(crate) fn with_callers(&self, holds: impl Fn(&Facts) -> bool) -> Vec<bool> {
        let callers = graph::reversed(&self.calls);
        let seeds = (0..self.sources.len()).filter(|&at| holds(self.sources[at]));
        graph::spread(self.sources.len(), seeds, |at| callers[at].iter().copied())
    }

    /// For each source, whether some run unit has both it and a call by name.
    fn runs_with_call_by_name(&self) -> Vec<bool> {
        let leads_to_one = self.with_callers(Facts::calls_by_name);
        let seeds = (0..self.sources.len()).filter(|&at| leads_to_one[at]);
        graph::spread(self.sources.len(), seeds, |at| {
            self.calls[at].iter().chain(&self.mentions[at]).copied()
        })
    }

    /// For each source, the others that can run because it does.
    pub(crate) fn successors(&self) -> graph::Edges {
        let mut edges = self.calls.clone();
        for (at, is_live) in self.runs_with_call_by_name().into_iter().enumerate() {
            if is_live {
                edges[at].extend(&self.mentions[at]);
            }
        }
        edges
    }
}

/// Stage 3, over those of `sources` that are sound. `groups` has one number for each source.
pub(crate) fn decide(sources: &[&Facts], groups: &[usize]) -> HashMap<SourceId, Decision> {
    let sound = sources.iter().zip(groups).filter(|(facts, _)| facts.is_sound);
    let members: Vec<_> = sound
        .map(|(facts, &group)| link::Member { id: facts.id, summary: &facts.summary, group })
        .collect();
    members.iter().map(|member| member.id).zip(link::link(&members)).collect()
}

/// A module for each program that no other holds, but for `root`, which has the crate's own.
pub(crate) fn name_modules(
    sources: &[&Facts],
    reserved: &str,
    root: Option<RoutineId>,
) -> HashMap<RoutineId, String> {
    let mut names = Names::reserving("core function lib main rekindle_runtime source_map std");
    names.reserve(reserved);
    let mut modules = HashMap::new();
    for (id, signature) in sources.iter().flat_map(|facts| facts.outermost()) {
        modules.insert(
            id,
            if Some(id) == root {
                "main".to_owned()
            } else {
                names.value(&signature.name).to_string()
            },
        );
    }
    modules
}

/// An error if these sources, which run together, have more data than a run unit may.
pub(crate) fn excess_storage<'a>(
    sources: impl IntoIterator<Item = &'a Facts>,
) -> Option<Diagnostic> {
    let mut total: u64 = 0;
    let mut shared = HashSet::new();
    for (name, bytes) in sources.into_iter().flat_map(|facts| &facts.summary.storage) {
        if name.as_ref().is_none_or(|name| shared.insert(name)) {
            total = total.saturating_add(*bytes);
        }
    }
    let message = format!(
        "the data of the programs that run together is over the limit of {} GB",
        MOST_STORAGE_BYTES >> 30
    );
    (total > MOST_STORAGE_BYTES).then(|| Problem::Storage.unplaced(message))
}
