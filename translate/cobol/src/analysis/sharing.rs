//! Finds the records and files that more than one name can reach.
//!
//! Rust lets a value have one owner. A record that is EXTERNAL, used by a contained program,
//! pointed to, or passed twice in one CALL lives in the run unit's memory instead, behind a handle.

use std::collections::HashSet;

use crate::checked::{Access, CallSite, Program};
use crate::data::{Data, FileId, ItemId, ProgramId, Section, UNBOUNDED_BYTES};

/// More parameters than this would make every method's signature too long to read.
const MOST_PARAMETERS: usize = 6;

#[derive(Debug, Default)]
pub(super) struct Sharing {
    pub records: HashSet<ItemId>,
    pub files: HashSet<FileId>,
    /// Records whose address is taken. One that is a parameter must outlive the call.
    pub addressed: HashSet<ItemId>,
    /// Programs that may be active more than once.
    pub recursive: HashSet<ProgramId>,
}

fn parameters(program: &Program) -> impl Iterator<Item = ItemId> {
    program.entries.iter().flat_map(|entry| entry.parameters.iter().copied())
}

impl Sharing {
    /// Adds what follows from the declarations and the calls to what the statements showed.
    pub(super) fn complete(&mut self, data: &Data, programs: &[Program]) {
        self.find_recursion(programs);
        for (program, id) in programs.iter().zip((0..).map(ProgramId)) {
            let is_recursive = self.recursive.contains(&id);
            let takes_handles =
                program.entries.len() > 1 || parameters(program).count() > MOST_PARAMETERS;
            for &record in
                data[id].records.iter().filter(|&&record| data[record].overlays.is_none())
            {
                let is_shared = match data[record].section {
                    Section::Linkage => {
                        // A short argument for a vast parameter must not be padded on each call.
                        takes_handles
                            || data[record].extent() > UNBOUNDED_BYTES / 2
                            || parameters(program).all(|parameter| parameter != record)
                    }
                    Section::Working | Section::File(_) => {
                        is_recursive || data[record].external.is_some()
                    }
                    _ => false,
                };
                self.records.extend(is_shared.then_some(record));
            }
            self.files.extend(
                data[id]
                    .files
                    .iter()
                    .filter(|&&file| is_recursive || data[file].description.is_external),
            );
        }
        let calls: Vec<&CallSite> = programs.iter().flat_map(|program| &program.calls).collect();
        for call in &calls {
            self.separate_arguments(call, data, programs);
        }
        loop {
            let before = self.records.len() + self.addressed.len();
            self.records.extend(&self.addressed);
            calls.iter().for_each(|call| self.follow(call, data, programs));
            for program in programs {
                if parameters(program).any(|parameter| self.records.contains(&parameter)) {
                    self.records.extend(parameters(program));
                }
            }
            if self.records.len() + self.addressed.len() == before {
                return;
            }
        }
    }

    fn find_recursion(&mut self, programs: &[Program]) {
        // A call by a name held in data leads to one more node, which leads to every program.
        let anywhere = programs.len();
        let callees = |program: &Program| {
            program
                .calls
                .iter()
                .filter(|call| !call.is_routine)
                .map(|call| call.callee.map_or(anywhere, |id| id.0))
                .collect()
        };
        let edges: Vec<Vec<usize>> =
            programs.iter().map(callees).chain([(0..anywhere).collect()]).collect();
        let cycles = rekindle_middle::graph::components(&edges)
            .into_iter()
            .filter(|cycle| cycle.len() > 1 || edges[cycle[0]].contains(&cycle[0]));
        let members = cycles
            .flatten()
            .filter(|&id| programs.get(id).is_some_and(|program| program.is_recursive));
        self.recursive = members.map(ProgramId).collect();
    }

    /// Arguments that cannot be borrowed apart go by address; overlapping ones arrive that way too.
    fn separate_arguments(&mut self, call: &CallSite, data: &Data, programs: &[Program]) {
        let references: Vec<&Access> = call.references.iter().flatten().collect();
        let mut overlaps = false;
        for (at, a) in references.iter().enumerate() {
            for b in references[..at].iter().filter(|b| data.root(a.item) == data.root(b.item)) {
                overlaps |= data.overlap(a.item, b.item);
                if data.overlap(a.item, b.item) || !are_separate_fields(data, a.item, b.item) {
                    self.records.insert(data.root(a.item));
                }
            }
        }
        for (program, id) in programs.iter().zip((0..).map(ProgramId)) {
            if (call.callee == Some(id) || call.is_by_name())
                && (overlaps || (call.omits_argument && call.callee.is_some()))
            {
                self.records.extend(parameters(program));
            }
        }
    }

    fn follow(&mut self, call: &CallSite, data: &Data, programs: &[Program]) {
        let Some(callee) = call.callee.map(|callee| &programs[callee.0]) else { return };
        for (at, reference) in call.references.iter().enumerate() {
            let Some(record) = reference.as_ref().map(|reference| data.root(reference.item)) else {
                continue;
            };
            for &parameter in callee.entries.iter().filter_map(|entry| entry.parameters.get(at)) {
                if self.records.contains(&record) {
                    self.records.insert(parameter);
                }
                if self.addressed.contains(&parameter) && data[record].section != Section::Temporary
                {
                    self.addressed.insert(record);
                }
            }
        }
    }
}

/// Whether two items of one record are reached through plain fields all the way.
fn are_separate_fields(data: &Data, a: ItemId, b: ItemId) -> bool {
    let is_plain = |item| {
        data.ancestry(item).all(|step| data[step].has_storage() && data[step].occurs.is_none())
    };
    is_plain(a) && is_plain(b) && data[data.root(a)].extent() <= super::storage::LARGEST_INLINE
}
