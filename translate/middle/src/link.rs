//! Works out, from summaries alone, what programs must agree on.
//!
//! Rust lets a value have one owner. A record that more than one name can reach lives in the run
//! unit's memory instead, behind a handle, and so must any parameter that it is passed as.

use std::collections::{BTreeSet, HashMap};

use crate::dataflow;
use crate::graph::{self, Edges};
use crate::summary::{Call, Callee, RecordId, Routine, RoutineId, SourceId, Summary};

/// A source that is to be linked.
pub struct Member<'a> {
    pub id: SourceId,
    pub summary: &'a Summary,
    /// Programs can run together only if this is the same for both.
    pub group: usize,
}

/// What the application settles for one source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decision {
    pub shared: BTreeSet<RecordId>,
    /// Its routines that may be active more than once, by number.
    pub recursive: BTreeSet<usize>,
    /// It is one program, and no other ever runs with it.
    pub is_alone: bool,
}

/// One decision for each member. A call of a source that is no member counts for nothing.
pub fn link(members: &[Member<'_>]) -> Vec<Decision> {
    let routines = Routines::of(members);
    let mut decisions = vec![Decision::default(); members.len()];
    let mut records = Records::default();
    for (member, decision) in members.iter().zip(&mut decisions) {
        decision.is_alone = routines.groups[&member.group].len() == 1;
        for &record in &member.summary.shared {
            records.seed(Claim::Shared(member.id, record));
        }
        for &record in &member.summary.addressed {
            records.seed(Claim::Addressed(member.id, record));
        }
    }
    let places: HashMap<SourceId, usize> =
        members.iter().map(|member| member.id).zip(0..).collect();
    for (id, routine) in routines.recursive(members) {
        decisions[places[&id.source]].recursive.insert(id.number);
        for &record in &routine.lasting {
            records.seed(Claim::Shared(id.source, record));
        }
    }
    for &(id, routine, group) in &routines.all {
        records.add_routine(id, routine);
        for call in &routine.calls {
            records.add_call(id.source, group, call, &routines);
        }
        records.imply(Claim::OverlapsByName(group), Claim::TakesHandles(id));
    }
    for (source, record) in records.shared() {
        decisions[places[&source]].shared.insert(record);
    }
    decisions
}

struct Routines<'a> {
    /// Each with its group.
    all: Vec<(RoutineId, &'a Routine, usize)>,
    numbers: HashMap<RoutineId, usize>,
    groups: HashMap<usize, Vec<usize>>,
}

impl<'a> Routines<'a> {
    fn of(members: &[Member<'a>]) -> Self {
        let mut routines =
            Self { all: Vec::new(), numbers: HashMap::new(), groups: HashMap::new() };
        for member in members {
            let group = routines.groups.entry(member.group).or_default();
            for (number, routine) in member.summary.routines.iter().enumerate() {
                let id = RoutineId { source: member.id, number };
                routines.numbers.insert(id, routines.all.len());
                group.push(routines.all.len());
                routines.all.push((id, routine, member.group));
            }
        }
        routines
    }

    fn recursive(&self, members: &[Member<'_>]) -> Vec<(RoutineId, &'a Routine)> {
        // A call by name leads to one more node, which leads to every program of its group.
        let mut edges: Edges = vec![Vec::new(); self.all.len()];
        let mut anywhere = HashMap::new();
        for member in members {
            anywhere.entry(member.group).or_insert_with(|| {
                edges.push(self.groups[&member.group].clone());
                edges.len() - 1
            });
        }
        for (&(_, routine, group), callees) in self.all.iter().zip(&mut edges) {
            callees.extend(routine.calls.iter().filter_map(|call| match call.callee {
                Callee::Known(callee) => self.numbers.get(&callee),
                Callee::ByName | Callee::Missing => anywhere.get(&group),
            }));
        }
        let cyclic = graph::on_cycles(&edges).filter_map(|node| self.all.get(node));
        cyclic
            .filter(|(_, routine, _)| routine.may_recur)
            .map(|&(id, routine, _)| (id, routine))
            .collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Claim {
    Shared(SourceId, RecordId),
    /// A pointer to it may outlive the call that passed it.
    Addressed(SourceId, RecordId),
    /// Its parameters are addresses, all or none.
    TakesHandles(RoutineId),
    /// Some call by name in this group passes arguments that overlap.
    OverlapsByName(usize),
}

/// Claims, and which follow from which.
#[derive(Default)]
struct Records {
    numbers: HashMap<Claim, usize>,
    holds: Vec<bool>,
    implies: Edges,
}

impl Records {
    fn number(&mut self, claim: Claim) -> usize {
        if let Some(&known) = self.numbers.get(&claim) {
            return known;
        }
        let number = self.holds.len();
        self.numbers.insert(claim, number);
        self.holds.push(false);
        self.implies.push(Vec::new());
        if let Claim::Addressed(source, record) = claim {
            self.imply(claim, Claim::Shared(source, record));
        }
        number
    }

    fn seed(&mut self, claim: Claim) {
        let number = self.number(claim);
        self.holds[number] = true;
    }

    fn imply(&mut self, cause: Claim, effect: Claim) {
        let cause = self.number(cause);
        let effect = self.number(effect);
        self.implies[cause].push(effect);
    }

    fn add_routine(&mut self, id: RoutineId, routine: &Routine) {
        for &parameter in routine.parameters.iter().flatten() {
            self.imply(Claim::Shared(id.source, parameter), Claim::TakesHandles(id));
            self.imply(Claim::TakesHandles(id), Claim::Shared(id.source, parameter));
        }
    }

    fn add_call(&mut self, caller: SourceId, group: usize, call: &Call, routines: &Routines<'_>) {
        let Callee::Known(callee) = call.callee else {
            if call.overlaps {
                self.seed(Claim::OverlapsByName(group));
            }
            return;
        };
        let Some(&number) = routines.numbers.get(&callee) else { return };
        if call.overlaps || call.omits_argument {
            self.seed(Claim::TakesHandles(callee));
        }
        for parameters in &routines.all[number].1.parameters {
            for (reference, &parameter) in call.references.iter().zip(parameters) {
                let Some(reference) = reference else { continue };
                self.imply(
                    Claim::Shared(caller, reference.record),
                    Claim::Shared(callee.source, parameter),
                );
                if !reference.is_temporary {
                    self.imply(
                        Claim::Addressed(callee.source, parameter),
                        Claim::Addressed(caller, reference.record),
                    );
                }
            }
        }
    }

    fn shared(mut self) -> impl Iterator<Item = (SourceId, RecordId)> {
        dataflow::along(&self.implies, &mut self.holds, |_, _| {});
        self.numbers.into_iter().filter_map(move |(claim, number)| {
            let Claim::Shared(source, record) = claim else { return None };
            self.holds[number].then_some((source, record))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::summary::Reference;

    /// A source of one program, whose parameters are records 0 and 1, and whose record 2 lasts.
    fn program(calls: Vec<Call>) -> Summary {
        let routine = Routine {
            parameters: vec![vec![0, 1]],
            may_recur: true,
            lasting: vec![2],
            calls,
            ..Routine::default()
        };
        Summary { routines: vec![routine], ..Summary::default() }
    }

    fn call(source: usize, records: [RecordId; 2]) -> Call {
        Call {
            callee: Callee::Known(RoutineId { source: SourceId(source), number: 0 }),
            references: records
                .map(|record| Some(Reference { record, is_temporary: false }))
                .into(),
            overlaps: records[0] == records[1],
            omits_argument: false,
        }
    }

    fn shared(summaries: &[Summary], groups: &[usize]) -> Vec<Vec<RecordId>> {
        let member =
            |at: usize| Member { id: SourceId(at), summary: &summaries[at], group: groups[at] };
        let members: Vec<_> = (0..summaries.len()).map(member).collect();
        link(&members).into_iter().map(|decision| Vec::from_iter(decision.shared)).collect()
    }

    #[test]
    fn a_kept_address_goes_up_the_calls_and_handles_go_down() {
        let mut chain = [
            program(vec![call(1, [2, 3]), call(2, [2, 4])]),
            program(Vec::new()),
            program(Vec::new()),
        ];
        assert_eq!(shared(&chain, &[0; 3]), [[], [], []]);
        chain[1].addressed.insert(0);
        assert_eq!(shared(&chain, &[0; 3]), [vec![2], vec![0, 1], vec![0, 1]]);
    }

    #[test]
    fn a_call_by_name_bears_only_on_its_own_group() {
        let by_name = Call { callee: Callee::ByName, ..call(0, [3, 3]) };
        let all = [program(vec![by_name]), program(Vec::new()), program(Vec::new())];
        assert_eq!(shared(&all, &[0, 0, 1]), [vec![0, 1, 2], vec![0, 1], vec![]]);
    }
}
