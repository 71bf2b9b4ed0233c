//! Translates every source, on all cores, until what they know of one another is settled.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::job::Job;
use rekindle_base::options::Language;
use rekindle_base::source::Sources;
use rekindle_base::stack::{BUG, on_deep_stack};
use rekindle_cobol::Routine;
use rekindle_rust::Names;

use super::discover::{Search, Source, text_of};
use super::{Detail, Fact, Member, Message, Progress, Setting, Truth, identity, stem};

/// Modules that a project has already, or that generated code names.
const NOT_MODULES: &str = "bin copybooks core function lib main rekindle_runtime source_map std";

pub(super) fn survey(
    sources: Vec<Source>,
    search: &Search,
    detail: Detail,
    progress: Progress<'_>,
) -> Result<Vec<Member>, String> {
    let directory = Directory::of(&sources, search)?;
    let is_program =
        |source: &Source| source.is_named || !directory.copybooks.contains(&source.path);
    let (mut pending, mut fragments): (Vec<_>, Vec<_>) = sources.into_iter().partition(is_program);
    let mut known: HashSet<PathBuf> = pending.iter().map(|source| identity(&source.path)).collect();
    let (mut members, mut facts) = (BTreeMap::new(), BTreeSet::new());
    let (done, mut total) = (AtomicUsize::new(0), 0);
    while !(pending.is_empty() && fragments.is_empty()) {
        if pending.is_empty() {
            // One that nothing copies may be a damaged program, and must not go unmentioned.
            let copied: HashSet<&PathBuf> =
                members.values().flat_map(|member: &Member| member.copies.keys()).collect();
            pending.extend(
                fragments.drain(..).filter(|fragment| !copied.contains(&identity(&fragment.path))),
            );
        }
        total += pending.len();
        progress(done.load(Ordering::Relaxed), total);
        let translated = in_parallel(&pending, |source, (): &mut ()| {
            let (directory, modules) = (directory.seen_from(&source.path), &directory.modules);
            let setting = Setting { detail, directory, modules, facts: &facts };
            let member = translate(source, search, &setting);
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, total);
            member
        })?;
        pending.clear();
        for member in translated {
            facts.extend(member.facts.iter().cloned());
            let mentions = member.mentions.iter().filter(|_| member.calls_by_name);
            for path in
                member.calls.iter().chain(mentions).filter(|&path| known.insert(path.clone()))
            {
                pending.push(Source {
                    path: shortened(path),
                    language: member.language,
                    is_named: false,
                });
            }
            members.insert(member.identity.clone(), member);
        }
        let stale = members.values().filter(|member| is_stale(member, &facts));
        pending.extend(stale.map(|member| Source {
            path: member.path.clone(),
            language: member.language,
            is_named: false,
        }));
    }
    if members.is_empty() {
        return Err("these sources hold no program".to_owned());
    }
    Ok(members.into_values().collect())
}

/// Whether something has since been learnt of the member's programs or callees.
fn is_stale(member: &Member, facts: &BTreeSet<Fact>) -> bool {
    let of_callees = member.calls.iter().flat_map(|callee| Fact::about(facts, callee));
    let for_callers = of_callees.filter(|fact| matches!(fact.truth, Truth::KeepsAddress(_)));
    Fact::about(facts, &member.identity).chain(for_callers).any(|fact| !member.facts.contains(fact))
}

/// A path from the working directory, where it lies within that.
fn shortened(path: &Path) -> PathBuf {
    path.strip_prefix(identity(Path::new("."))).unwrap_or(path).to_owned()
}

fn translate(source: &Source, search: &Search, setting: &Setting<'_>) -> Member {
    let options = search.options_for(&source.path, source.language);
    let mut job = Job::among(search.files.clone(), &options);
    job.add_input(&source.path);
    let mut member = Member::new(&source.path, source.language);
    let ended =
        catch_unwind(AssertUnwindSafe(|| super::member::translate(&mut member, &mut job, setting)));
    if ended.is_err() {
        let bug = Diagnostic::unplaced(BUG);
        (member.messages, member.is_sound) = (vec![Message::of(&bug, &job.sources)], false);
    }
    // With all that it was told among its facts, only news can make it stale.
    for source in std::iter::once(&member.identity).chain(&member.calls) {
        member.facts.extend(Fact::about(setting.facts, source).cloned());
    }
    member
}

/// Which COBOL source declares which program.
#[derive(Default)]
struct Directory {
    first: Arc<HashMap<Routine, PathBuf>>,
    /// For each folder, its programs whose names an earlier folder has too.
    rivals: HashMap<PathBuf, Vec<(Routine, PathBuf)>>,
    modules: HashMap<(PathBuf, Routine), String>,
    /// Files with a program's suffix that have no divisions.
    copybooks: HashSet<PathBuf>,
}

impl Directory {
    fn of(sources: &[Source], search: &Search) -> Result<Self, String> {
        let cobol = sources.iter().filter(|source| source.language == Language::Cobol);
        let mut paths: Vec<PathBuf> = cobol.map(|source| source.path.clone()).collect();
        let homes: BTreeSet<PathBuf> =
            paths.iter().filter_map(|path| Some(path.parent()?.to_owned())).collect();
        let mut lister = Sources::default();
        for folder in homes.iter().chain(&search.options.include) {
            paths.extend(lister.files_in(folder, Language::Cobol.suffixes()));
        }
        let mut seen = HashSet::new();
        paths.retain(|path| seen.insert(identity(path)));
        let declared = in_parallel(&paths, |path, (): &mut ()| {
            text_of(path, &search.options).map(|text| rekindle_cobol::programs_in(&text))
        })?;
        let (mut directory, mut first) = (Self::default(), HashMap::new());
        let mut modules = Names::reserving(NOT_MODULES);
        for (path, names) in paths.into_iter().zip(declared) {
            let Some(names) = names else { continue };
            let Some(mut names) = names else {
                directory.copybooks.insert(path);
                continue;
            };
            if names.is_empty() {
                names.push(Routine { name: stem(&path), is_function: false });
            }
            for Routine { name, is_function } in names {
                let key = Routine::key(&name, is_function);
                let module = directory.modules.entry((identity(&path), key.clone()));
                module.or_insert_with(|| modules.value(&name).to_string());
                if *first.entry(key.clone()).or_insert_with(|| path.clone()) != path {
                    let home = path.parent().unwrap_or(&path).to_owned();
                    directory.rivals.entry(home).or_default().push((key, path.clone()));
                }
            }
        }
        Ok(Self { first: Arc::new(first), ..directory })
    }

    /// Of two programs with one name, a source means the one beside it.
    fn seen_from(&self, source: &Path) -> Arc<HashMap<Routine, PathBuf>> {
        let mut names = self.first.clone();
        if let Some(rivals) = source.parent().and_then(|home| self.rivals.get(home)) {
            let is_elsewhere =
                |(name, _): &&(Routine, PathBuf)| self.first[name].parent() != source.parent();
            Arc::make_mut(&mut names).extend(rivals.iter().rev().filter(is_elsewhere).cloned());
        }
        names
    }
}

/// The result of `work` for each item, in order. Each thread has a state of its own.
fn in_parallel<T: Sync, State: Default, R: Send>(
    items: &[T],
    work: impl Fn(&T, &mut State) -> R + Sync,
) -> Result<Vec<R>, String> {
    let next = AtomicUsize::new(0);
    let share = || {
        let (mut state, mut results) = (State::default(), Vec::new());
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(at) else { return results };
            results.push((at, work(item, &mut state)));
        }
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut results = Vec::with_capacity(items.len());
    let mut failure = "cannot start a thread".to_owned();
    std::thread::scope(|scope| {
        let start =
            |_| std::thread::Builder::new().spawn_scoped(scope, || on_deep_stack(share)).ok();
        let threads: Vec<_> = (0..cores.min(items.len())).map_while(start).collect();
        for thread in threads {
            match thread.join().unwrap_or_else(|_| Err(BUG.to_owned())) {
                Ok(done) => results.extend(done),
                Err(cause) => failure = cause,
            }
        }
    });
    // A thread that could not start has left its share to the others.
    if results.len() < items.len() {
        return Err(failure);
    }
    results.sort_by_key(|(at, _)| *at);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
