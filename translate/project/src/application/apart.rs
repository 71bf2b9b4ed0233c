//! The members of a language whose sources are translated apart, so that the work grows with the
//! application and not with the sum of its run units.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::options::Language;
use rekindle_middle::graph;
use rekindle_middle::summary::SourceId;
use rekindle_rust::FrontEnd;
use rekindle_rust::stages::{Placement, Stages};

use super::discover::Source;
use super::{Detail, Member, Part, Survey};
use crate::linking::{self, Facts, Glance, Graph, Library, Purpose, Work};
use crate::parallel::in_parallel;

/// Modules that a project has and a run unit has not.
const PROJECT_MODULES: &str = "bin copybooks";

/// A source that has been checked.
enum State {
    /// It has errors, so that is all.
    Concluded(Box<Member>),
    Held(Box<Work>),
    /// There was no room for its work, which must be done again.
    Dropped,
}

impl Survey<'_> {
    pub(super) fn apart(
        &self,
        front_end: &FrontEnd,
        stages: &Stages,
        sources: &[&Source],
    ) -> Vec<Member> {
        let language = front_end.language;
        let homes: BTreeSet<&Path> =
            sources.iter().filter_map(|source| source.path.parent()).collect();
        let homes = homes.into_iter().map(Path::to_owned).collect();
        let options = self.search.options_for(Path::new(""), language);
        let mut library = Library::new(
            Purpose::Project,
            (front_end, stages),
            &options,
            self.search.files.clone(),
            homes,
        );
        let is_program = |source: &Source| {
            source.is_named || !matches!(library.directory.glance(&source.path), Glance::Fragment)
        };
        let mut roots = Vec::new();
        // One that nothing copies may be a damaged program, and must not go unmentioned.
        let mut fragments = Vec::new();
        for (source, is_program) in
            in_parallel(sources.to_vec(), |source| (source, is_program(source)))
        {
            if is_program { &mut roots } else { &mut fragments }.push(library.source(&source.path));
        }
        self.expect(2 * roots.len());
        let gathered = linking::gather(&mut library, &roots, &fragments, |library, facts, work| {
            self.step();
            if !facts.is_sound {
                State::Concluded(Box::new(self.member(facts, work, language, None)))
            } else if library.may_hold(&work.job) {
                State::Held(Box::new(work))
            } else {
                State::Dropped
            }
        });
        let (facts, states): (Vec<Facts>, Vec<State>) = gathered.into_iter().unzip();
        let facts = Vec::from_iter(&facts);
        let graph = Graph::of(&facts);
        let decisions = linking::decide(&facts, &groups(&graph));
        let modules = linking::name_modules(&facts, PROJECT_MODULES, None);
        let excesses = excesses(&facts, &graph);

        in_parallel(facts.iter().zip(states).collect(), |(facts, state)| {
            let finish = |mut work: Work| {
                if let Some(excess) = excesses.get(&facts.id) {
                    work.job.report(excess.clone());
                }
                let placement = Placement {
                    source: facts.id,
                    decision: &decisions[&facts.id],
                    modules: &modules,
                    root: None,
                };
                self.member(facts, work, language, Some(placement))
            };
            let mut member = match state {
                State::Concluded(member) => *member,
                State::Held(work) => finish(*work),
                State::Dropped => finish(library.examine(facts.id).1),
            };
            member.calls = facts.calls.iter().map(|&id| library.identity(id)).collect();
            member.mentions = facts.mentions.iter().map(|&id| library.identity(id)).collect();
            self.step();
            member
        })
    }

    /// Without a placement, it gets no Rust.
    fn member(
        &self,
        facts: &Facts,
        mut work: Work,
        language: Language,
        placement: Option<Placement<'_>>,
    ) -> Member {
        let mut member = Member::new(&facts.path, language);
        let main = facts.main();
        if let Some(first) = facts.signatures.get(main.map_or(0, |main| main.number)) {
            member.name.clone_from(&first.name);
            member.can_start = facts.can_start();
        }
        member.calls_by_name = facts.calls_by_name();
        member.copies = facts.copies.iter().cloned().collect();
        if let Some(checked) = work.checked.as_ref().filter(|_| self.detail >= Detail::Layouts) {
            member.inventory = checked.inventory(&work.job.sources);
        }
        let written = placement.and_then(|placement| work.write(placement)).unwrap_or_default();
        member.features = written.features;
        for program in written.programs.into_iter().filter(|_| self.detail == Detail::Rust) {
            member.parts.push(Part {
                module: program.module.name.clone(),
                printed: program.module.print(),
                start: (Some(program.routine) == main).then(|| program.kind.to_string()),
                callees: program.callees,
                imports: program.imports,
                records: program.records,
                homes: Vec::new(),
            });
        }
        member.conclude(work.job, self.detail);
        member
    }
}

/// An error for each source that would start a run unit with too much data.
fn excesses(sources: &[&Facts], graph: &Graph<'_>) -> HashMap<SourceId, Diagnostic> {
    let mut errors = HashMap::new();
    if linking::excess_storage(sources.iter().copied()).is_none() {
        return errors;
    }
    let successors = graph.successors();
    for (main, facts) in sources.iter().enumerate().filter(|(_, facts)| facts.can_start()) {
        let is_reached = graph::spread(sources.len(), [main], |at| successors[at].iter().copied());
        let reached = sources
            .iter()
            .zip(is_reached)
            .filter(|(facts, is_reached)| *is_reached && facts.is_sound);
        errors.extend(
            linking::excess_storage(reached.map(|(facts, _)| *facts))
                .map(|error| (facts.id, error)),
        );
    }
    errors
}

/// A number for each source, which is the same for any two that can run together.
fn groups(graph: &Graph<'_>) -> Vec<usize> {
    let mut edges = graph.successors();
    for (at, callers) in graph::reversed(&edges).into_iter().enumerate() {
        edges[at].extend(callers);
    }
    let mut groups = vec![0; edges.len()];
    for (group, members) in graph::components(&edges).into_iter().enumerate() {
        for member in members {
            groups[member] = group;
        }
    }
    groups
}
