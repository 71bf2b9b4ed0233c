//! A main program and all that it can call, as one crate.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::job::Job;
use rekindle_base::source::Span;
use rekindle_middle::summary::{RoutineId, RoutineName};
use rekindle_rust::interface::Interface;
use rekindle_rust::stages::{Placement, Root, Stages, Written};
use rekindle_rust::{FrontEnd, Names, Package, build};

use super::{Facts, Graph, Library, Purpose, Work, decide, excess_storage, gather, name_modules};

/// Gives `None` after reporting an error.
pub(crate) fn translate(job: &mut Job, front_end: &FrontEnd, stages: &Stages) -> Option<Package> {
    let first = job.sources[job.inputs[0]].path.clone();
    let home = first.parent().unwrap_or(Path::new("")).to_owned();
    let mut library = Library::new(
        Purpose::RunUnit,
        (front_end, stages),
        &job.options,
        job.sources.finder().files.clone(),
        vec![home],
    );
    for input in job.inputs.clone() {
        library.add_named(job.sources.lend(input));
    }
    let named = library.named.clone();
    let (facts, works): (Vec<Facts>, Vec<Work>) =
        gather(&mut library, &named, &[], |_, _, work| work).into_iter().unzip();
    job.sources.depend_on(library.directory.files_read());
    drop(library);

    let chosen = choose(&Vec::from_iter(&facts), named.len(), job);
    let sources: Vec<&Facts> = chosen.iter().map(|&at| &facts[at]).collect();
    let mut works: Vec<Option<Work>> = works.into_iter().map(Some).collect();
    let works: Vec<Work> = chosen.iter().filter_map(|&at| works[at].take()).collect();
    report_namesakes(&sources, &works, named.len(), job);
    let main = sources[..named.len()].iter().find_map(|facts| facts.main());
    if sources.iter().all(|facts| facts.is_sound) {
        let no_program =
            || Problem::NoProgram.unplaced(format!("{} holds no program to run", first.display()));
        if let Some(error) = if main.is_some() {
            excess_storage(sources.iter().copied())
        } else {
            Some(no_program())
        } {
            job.report(error);
        }
        if let Some(main) = main.filter(|_| !job.diagnostics.has_errors()) {
            return write(&sources, works, main, job);
        }
    }
    for work in works {
        job.absorb(work.job);
    }
    None
}

/// The sources of the run unit, by their places in `all`, whose first `named` the user named. One
/// that only a call by name might mean is left out if it cannot be translated.
fn choose(all: &[&Facts], named: usize, job: &mut Job) -> Vec<usize> {
    let graph = Graph::of(all);
    let is_unusable = graph.with_callers(|facts| !facts.is_sound);
    let mut chosen = Vec::from_iter(0..named);
    let mut seen: HashSet<usize> = chosen.iter().copied().collect();
    let mut is_open = false;
    let mut mentioners = 0;
    let mut next = 0;
    while let Some(&at) = chosen.get(next) {
        next += 1;
        chosen.extend(graph.calls[at].iter().filter(|&&callee| seen.insert(callee)));
        is_open |= all[at].has_open_call();
        while is_open && mentioners < next {
            let usable = graph.mentions[chosen[mentioners]]
                .iter()
                .filter(|&&mentioned| !is_unusable[mentioned]);
            chosen.extend(usable.filter(|&&mentioned| seen.insert(mentioned)));
            mentioners += 1;
        }
    }
    let mentioned = chosen[..mentioners].iter().flat_map(|&at| &graph.mentions[at]);
    for &left_out in mentioned.filter(|at| !seen.contains(at)) {
        job.report(unusable(&all[left_out].path));
    }
    chosen
}

fn unusable(path: &Path) -> Diagnostic {
    let path = path.display();
    let message =
        format!("{path} cannot be translated, so a CALL that takes its name from data will fail");
    Problem::UnusableProgram
        .unplaced_warning(message)
        .help(format!("see why: rekindle check {path}"))
}

/// A folder may hold a routine both alone and in a library of them, but the user must not name both.
fn report_namesakes(sources: &[&Facts], works: &[Work], named: usize, job: &mut Job) {
    let mut owners: HashMap<RoutineName, (usize, Span)> = HashMap::new();
    // The job is to absorb each of the others in turn.
    let mut earlier_files = job.sources.files().len();
    for (at, (facts, work)) in sources.iter().zip(works).enumerate() {
        for (_, signature) in facts.outermost() {
            let span = signature.span.shifted(earlier_files);
            for entry in &signature.entries {
                let key = RoutineName::key(&entry.name, signature.is_function);
                let (owner, first) = *owners.entry(key).or_insert((at, span));
                let message = format!("another program is called `{}`", entry.name);
                let twice = match owner == at {
                    true => continue,
                    false if at < named => Problem::Duplicate.error(span, message),
                    false => Problem::Duplicate
                        .warning(span, message)
                        .help("a CALL goes to the one that its source finds first"),
                };
                job.report(twice.related(first, "that one is here"));
            }
        }
        earlier_files += work.job.sources.files().len();
    }
}

fn write(sources: &[&Facts], works: Vec<Work>, main: RoutineId, job: &mut Job) -> Option<Package> {
    let decisions = decide(sources, &vec![0; sources.len()]);
    let modules = name_modules(sources, "", Some(main));
    let mut listed = Vec::new();
    if sources.iter().any(|facts| facts.has_open_call()) {
        listed.extend(
            sources
                .iter()
                .flat_map(|facts| facts.outermost())
                .map(|(id, signature)| (id, signature.clone())),
        );
        // A CALL reaches a function only if no program has its name.
        listed.sort_by_key(|(_, signature)| signature.is_function);
    }
    let root = Root { main, listed: &listed, call_names: RefCell::new(Names::reserving("run")) };
    let mut all = Written::default();
    for (facts, mut work) in sources.iter().zip(works) {
        work.job.sources.follow(&job.sources);
        let placement = Placement {
            source: facts.id,
            decision: &decisions[&facts.id],
            modules: &modules,
            root: Some(&root),
        };
        let written = work.write(placement).unwrap_or_default();
        job.absorb(work.job);
        all.programs.extend(written.programs);
        all.features.extend(written.features);
        all.recurs |= written.recurs;
    }
    let Written { mut programs, features, recurs } = all;
    let calls = programs.iter_mut().flat_map(|program| program.calls.drain(..)).collect();
    let own = programs.remove(programs.iter().position(|program| program.routine == main)?);
    let facts = sources.iter().find(|facts| facts.id == main.source)?;
    let package = Package {
        name: facts.signatures[main.number].name.clone(),
        root: own.module,
        modules: programs.into_iter().map(|program| program.module).collect(),
        start: build::path(&format!("{}::start", own.kind)),
        features,
        interface: Interface { kind: own.kind, calls, recurs },
        programs: sources.iter().map(|facts| facts.signatures.len()).sum(),
    };
    Some(package).filter(|_| !job.diagnostics.has_errors())
}

#[cfg(all(test, feature = "cobol"))]
mod tests {
    use rekindle_rust::trial::Trial;

    #[test]
    fn a_long_chain_of_calls_raises_the_limit_of_rustc() {
        let first_line = |programs: usize| {
            let program = |at: usize| {
                let next = (at + 1) % programs;
                format!(
                    "PROGRAM-ID. P{at}. PROCEDURE DIVISION. CALL 'P{next}'. END PROGRAM P{at}.\n"
                )
            };
            let text: String = (0..programs).map(program).collect();
            let rust = Trial::of(crate::front_ends::translate, "no-such-folder/p.cbl", &text)
                .rust
                .unwrap();
            rust.lines().next().unwrap().to_owned()
        };
        assert_eq!(first_line(61), "#![recursion_limit = \"256\"]");
        assert_eq!(first_line(60), "pub mod p1;");
    }
}
