//! Divides a procedure's statements into the routines that become methods.
//!
//! Only CALL opens a level and only RETURN closes one, so the code that a CALL reaches is exactly a
//! function, wherever it jumps. What is left to settle is code that several routines reach by
//! GOTO or by falling into it. That becomes a routine too, and the jump a call in tail position.
//! A loop is never split between routines, or it would use up the stack: one that several routines
//! enter at different statements is written once for each of those.

use std::collections::BTreeSet;

use rekindle_base::diagnostic::{Diagnostic, Diagnostics};

use crate::chaprola::syntax::{Command, Procedure};

const MOST_WRITTEN_STATEMENTS: usize = 60_000;

#[derive(Debug, Default)]
pub(crate) struct Routine {
    /// The statement at which it starts.
    pub head: usize,
    pub members: BTreeSet<usize>,
    /// Whether a CALL names it. Otherwise it is the main line, or shared code.
    pub is_called: bool,
    /// The routines that it calls, and those that it jumps to, which all come later in the list.
    pub callees: Vec<usize>,
    pub successors: Vec<usize>,
    /// The RETURNs that can end it.
    pub returns: BTreeSet<usize>,
    /// Whether it can run with nine CALLs open.
    pub can_be_ninth: bool,
    /// Whether it must be told how many CALLs are open.
    pub counts_calls: bool,
}

pub(super) fn divide(procedure: &Procedure, diagnostics: &mut Diagnostics) -> Option<Vec<Routine>> {
    let statements = &procedure.statements;
    let edges: Vec<Vec<usize>> = (0..statements.len()).map(|at| procedure.successors(at)).collect();
    let (is_live, is_called) = reach(procedure, &edges);
    let starts_dead = |&at: &usize| !is_live[at] && is_live[at - 1];
    for at in (1..statements.len() - 1).filter(starts_dead) {
        diagnostics.push(Diagnostic::unreachable(statements[at].span));
    }
    let mut routines = vec![Routine::default()];
    // For each statement, the routines that come to it from outside its loop.
    let mut arrivals = vec![BTreeSet::new(); statements.len()];
    arrivals[0].insert(0);
    let mut written = 0;
    for part in rekindle_middle::graph::components(&edges) {
        let entries = part.iter().copied().filter(|&at| is_called[at] || !arrivals[at].is_empty());
        let entries: Vec<usize> = entries.collect();
        let mut owners: BTreeSet<usize> =
            part.iter().flat_map(|&at| &arrivals[at]).copied().collect();
        // A shared RETURN or STOP is simply written in each routine.
        let is_last = edges[part[0]].is_empty();
        let mut new_owners = BTreeSet::new();
        if entries.iter().any(|&at| is_called[at]) || (owners.len() > 1 && !is_last) {
            for head in entries {
                new_owners.insert(routines.len());
                routines.push(Routine { head, is_called: is_called[head], ..Routine::default() });
            }
            owners.retain(|_| is_last);
        }
        owners.extend(new_owners);
        written += owners.len() * part.len();
        if written > MOST_WRITTEN_STATEMENTS {
            let message = format!(
                "subroutines enter this loop in so many places that the translation would be over \
                 the limit of {MOST_WRITTEN_STATEMENTS} statements"
            );
            diagnostics.push(Diagnostic::error(statements[part[0]].span, message));
            return None;
        }
        owners.iter().for_each(|&owner| routines[owner].members.extend(&part));
        let exits = part.iter().flat_map(|&at| &edges[at]);
        for &exit in exits.filter(|exit| part.binary_search(exit).is_err()) {
            arrivals[exit].extend(&owners);
        }
    }
    connect(&mut routines, procedure, &edges);
    Some(routines)
}

/// For each statement, whether it can run, and whether a CALL that can run names it.
fn reach(procedure: &Procedure, edges: &[Vec<usize>]) -> (Vec<bool>, Vec<bool>) {
    let (mut is_live, mut is_called) = (vec![false; edges.len()], vec![false; edges.len()]);
    let mut pending = vec![0];
    while let Some(at) = pending.pop() {
        if std::mem::replace(&mut is_live[at], true) {
            continue;
        }
        pending.extend(&edges[at]);
        if let Command::Call(target) = procedure.statements[at].command {
            is_called[target] = true;
            pending.push(target);
        }
    }
    (is_live, is_called)
}

fn connect(routines: &mut [Routine], procedure: &Procedure, edges: &[Vec<usize>]) {
    let mut headed_by = vec![0; edges.len()];
    routines.iter().enumerate().for_each(|(index, routine)| headed_by[routine.head] = index);
    for index in (0..routines.len()).rev() {
        let (earlier, later) = routines.split_at_mut(index + 1);
        let routine = &mut earlier[index];
        for &at in &routine.members {
            match procedure.statements[at].command {
                Command::Call(target) => routine.callees.push(headed_by[target]),
                Command::Return => _ = routine.returns.insert(at),
                _ => {}
            }
            let exits = edges[at].iter().filter(|exit| !routine.members.contains(exit));
            routine.successors.extend(exits.map(|&exit| headed_by[exit]));
        }
        for next in &routine.successors {
            routine.returns.extend(&later[next - index - 1].returns);
        }
    }
}
