//! From syntax to a checked program.
//!
//! `walk` works out what text each variable can hold at each line. That decides which expansions
//! can be resolved now (`expansion`), and afterwards which variables can be numbers (`kinds`).
//! What callers pass is known to the procedures that they call, so each is walked until that settles.

mod bindings;
mod calls;
mod commands;
mod content;
mod expansion;
mod fold;
pub(super) mod ir;
mod kinds;
mod library;
mod values;
mod walk;

use std::collections::{BTreeSet, HashMap};

use rekindle_base::diagnostic::{Diagnostic, Severity};
use rekindle_base::job::Job;
use rekindle_base::source::Span;

use crate::screen::Screen;
use content::Content;
use ir::{Action, Program, Trigger};
use library::Library;
use walk::Findings;

/// Gives `None` after reporting an error.
pub(super) fn program(job: &mut Job, screen: Option<Screen>) -> Option<Program> {
    let mut library = Library::new(job, screen);
    let mut roots: Vec<usize> =
        library.job.inputs.clone().into_iter().map(|file| library.add(file)).collect();
    let bindings = bindings::of_screen(&mut library);
    let mut callers = Callers::default();
    roots.iter().for_each(|&root| callers.pass(root, None));
    for (trigger, actions) in &bindings {
        for action in actions {
            let Action::Procedure(procedure) = *action else { continue };
            let number = Content::number(None);
            let standard = [number.clone(), Content::anything(), number.clone(), number];
            callers.pass(
                procedure,
                matches!(trigger, Trigger::Enter(_) | Trigger::Validate(_)).then_some(&standard),
            );
            roots.push(procedure);
        }
    }
    let mut all = callers.settle(&mut library);
    let needed = reached(&all, roots);
    let is_dispatching =
        needed.iter().any(|&index| all[index].as_ref().is_some_and(|found| found.calls_by_name));
    keep_sound(&mut all, &needed, is_dispatching, &mut library);
    if library.job.diagnostics.has_errors() {
        return None;
    }
    kinds::choose(&mut all);
    mark_calls(&mut all, is_dispatching);
    let functions = functions(&all, &bindings);
    let procedures = all.into_iter().map(|found| Some(found?.procedure)).collect();
    Some(Program { procedures, screen: library.screen, bindings, functions })
}

/// What each procedure has been passed so far: `None` if that can be anything.
#[derive(Default)]
struct Callers {
    arguments: HashMap<usize, Option<Vec<Content>>>,
    pending: BTreeSet<usize>,
}

fn argument(arguments: &[Content], position: usize) -> Content {
    arguments.get(position).cloned().unwrap_or_else(|| Content::constant("")).as_parameter()
}

impl Callers {
    fn pass(&mut self, procedure: usize, passed: Option<&[Content]>) {
        let before = self.arguments.get(&procedure);
        let merged = before.map_or(passed, Option::as_deref).zip(passed).map(|(before, passed)| {
            (0..before.len().max(passed.len()))
                .map(|at| argument(before, at).or(&argument(passed, at)))
                .collect()
        });
        if before != Some(&merged) {
            self.arguments.insert(procedure, merged);
            self.pending.insert(procedure);
        }
    }

    fn settle(mut self, library: &mut Library) -> Vec<Option<Findings>> {
        let (mut all, mut is_dispatching) = (Vec::new(), false);
        while let Some(index) = self.pending.pop_first() {
            let (body, passed) =
                (library.routines[index].body.clone(), self.arguments[&index].clone());
            let arguments = |position| {
                passed.as_ref().map_or_else(Content::anything, |passed| argument(passed, position))
            };
            let mut found = walk::procedure(library, &body, &arguments);
            let name = library.job.sources[library.routines[index].file].name();
            found.procedure.name = name
                [..name.to_ascii_lowercase().strip_suffix(".jpl").map_or(name.len(), str::len)]
                .into();
            found.diagnostics.extend(library.routines[index].errors.iter().cloned());
            found.calls.iter().for_each(|(callee, passed)| self.pass(*callee, passed.as_deref()));
            if found.calls_by_name && !std::mem::replace(&mut is_dispatching, true) {
                library.add_neighbours();
            }
            if is_dispatching {
                (0..library.routines.len()).for_each(|routine| self.pass(routine, None));
            }
            all.resize_with(library.routines.len(), || None);
            all[index] = Some(found);
            if self.pending.is_empty() {
                let loaded = all.iter().flatten().flat_map(|found: &Findings| &found.loads);
                let idle: Vec<usize> =
                    loaded.copied().filter(|loaded| !self.arguments.contains_key(loaded)).collect();
                idle.into_iter().for_each(|loaded| self.pass(loaded, None));
            }
        }
        all
    }
}

fn callees(found: &Findings) -> impl Iterator<Item = usize> {
    found.calls.iter().map(|(callee, _)| *callee).chain(found.loads.iter().copied())
}

fn reached(all: &[Option<Findings>], mut pending: Vec<usize>) -> BTreeSet<usize> {
    let mut reached = BTreeSet::new();
    while let Some(index) = pending.pop() {
        if reached.insert(index) {
            pending.extend(all[index].iter().flat_map(callees));
        }
    }
    reached
}

/// Reports on the procedures that are needed. One that is there only in case data names it is left
/// out if it, or what it calls, has errors.
fn keep_sound(
    all: &mut [Option<Findings>],
    needed: &BTreeSet<usize>,
    is_dispatching: bool,
    library: &mut Library,
) {
    let has_errors =
        |found: &Findings| found.diagnostics.iter().any(|found| found.severity == Severity::Error);
    let is_spare = |all: &[Option<Findings>], index: usize| {
        let is_unsound = |found: &Findings| {
            has_errors(found) || callees(found).any(|callee| all[callee].is_none())
        };
        !needed.contains(&index)
            && all[index].as_ref().is_some_and(|found| !is_dispatching || is_unsound(found))
    };
    while let Some(index) = (0..all.len()).find(|&index| is_spare(all, index)) {
        all[index] = None;
        if is_dispatching {
            let start = Span::new(library.routines[index].file, 0, 0);
            library.job.report(Diagnostic::warning(
                start,
                "this routine is left out, as it or one that it calls has errors",
            ));
        }
    }
    all.iter_mut()
        .flatten()
        .flat_map(|found| found.diagnostics.drain(..))
        .for_each(|found| library.job.report(found));
}

fn mark_calls(all: &mut [Option<Findings>], is_dispatching: bool) {
    let wanted: BTreeSet<usize> =
        all.iter().flatten().flat_map(|found| found.wants_values.iter().copied()).collect();
    // One more node stands for the choice of a routine by its name.
    let by_name = |found: &Findings| found.calls_by_name.then_some(all.len());
    let edges = all.iter().map(|found| {
        found.iter().flat_map(|f| f.calls.iter().map(|call| call.0).chain(by_name(f))).collect()
    });
    let edges: Vec<Vec<usize>> = edges.chain([(0..all.len()).collect()]).collect();
    for cycle in rekindle_middle::graph::components(&edges) {
        for &index in &cycle {
            let Some(Some(Findings { procedure, .. })) = all.get_mut(index) else { continue };
            procedure.is_recursive = cycle.len() > 1 || edges[index].contains(&index);
            procedure.is_dispatched = is_dispatching;
            procedure.gives_value |= is_dispatching || wanted.contains(&index);
        }
    }
}

fn functions(all: &[Option<Findings>], bindings: &[(Trigger, Vec<Action>)]) -> [Vec<String>; 2] {
    let mut names: BTreeSet<_> =
        all.iter().flatten().flat_map(|found| found.functions.iter().cloned()).collect();
    for (trigger, actions) in bindings {
        for action in actions {
            if let Action::Function(name) = action {
                names.insert((
                    usize::from(matches!(trigger, Trigger::Enter(_) | Trigger::Validate(_))),
                    name.clone(),
                ));
            }
        }
    }
    [0, 1].map(|registry| {
        names.iter().filter(|name| name.0 == registry).map(|name| name.1.clone()).collect()
    })
}
