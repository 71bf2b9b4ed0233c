//! Finds the loops that behave as they look.
//!
//! The interpreter keeps a list of active loops, and `NEXT` looks there. A loop needs no list if
//! every way to its `NEXT` comes from its own `FOR`, past nothing that could change the list.

use std::collections::{BTreeMap, BTreeSet};

use super::{Checked, Graph, Scalars};
use crate::basic::syntax::ast::{Expr, For, Statement};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Kept in the list of active loops at run time.
    Listed,
    /// A test at the top, and a step at the bottom.
    Counted,
    /// A Rust `for`, whose variable only its body sees.
    Native,
    /// A Rust `for` that copies its variable to the field, for code elsewhere.
    Mirrored,
}

#[derive(Debug)]
pub(crate) struct Loop {
    pub form: Form,
    /// The lines from which `NEXT` can be reached without passing `FOR`.
    pub region: BTreeSet<usize>,
    /// The variables that may change within the region or the body, apart from the step itself.
    pub changed: Scalars,
}

impl Loop {
    /// Whether a limit or a step can be read afresh on each pass.
    pub(crate) fn is_steady(&self, head: &For, bound: &Expr) -> bool {
        match bound {
            Expr::Variable(name) => *name != head.variable && !self.changed.contains(*name),
            _ => bound.constant().is_some(),
        }
    }

    pub(crate) fn is_for(&self) -> bool {
        matches!(self.form, Form::Native | Form::Mirrored)
    }
}

pub(super) fn classify(checked: &Checked, graph: &Graph) -> BTreeMap<usize, Loop> {
    let callers = graph.callers();
    let own_variable =
        |at| checked.loop_head(at).map(|(_, head)| head.variable).into_iter().collect();
    let looped = graph.until_return(own_variable);
    let written = graph.until_return(|at| checked.writes(at));
    let with_callees = |at: usize, own: Scalars, sets: &[Scalars]| {
        graph.callees[at].iter().fold(own, |set, &entry| set | sets[entry])
    };
    let mut loops = BTreeMap::new();
    for (head, statement) in checked.statements() {
        let Statement::For(For { variable, .. }) = *statement else { continue };
        let next = checked.partners[&head];
        let disturbs = |at: usize| {
            let is_entry = !callers[at].is_empty() || graph.starts.contains(&at);
            is_entry
                || (at != next && with_callees(at, own_variable(at), &looped).contains(variable))
        };
        let region = region(graph, head, next, disturbs).filter(|region| {
            // The `NEXT` of a loop that was active before this one would drop it.
            region.iter().all(|&at| {
                checked.loop_head(at).is_none_or(|(other, _)| {
                    at == next || (region.contains(&other) && !(other < head && next < at))
                })
            })
        });
        let form = if region.is_some() { Form::Counted } else { Form::Listed };
        let region = region.unwrap_or_default();
        let others = region.iter().copied().chain(head + 1..next).filter(|&at| at != next);
        let changed = others.fold(Scalars::default(), |set, at| {
            with_callees(at, set | checked.writes(at), &written)
        });
        loops.insert(head, Loop { form, region, changed });
    }
    while list_neighbours(checked, graph, &mut loops) {}
    loops
}

/// `None` if some way to the `NEXT` is disturbed, or comes after the loop has ended.
fn region(
    graph: &Graph,
    head: usize,
    next: usize,
    disturbs: impl Fn(usize) -> bool,
) -> Option<BTreeSet<usize>> {
    let (mut region, mut pending) = (BTreeSet::new(), vec![next]);
    while let Some(at) = pending.pop() {
        if !region.insert(at) {
            continue;
        }
        if disturbs(at) {
            return None;
        }
        for &from in &graph.predecessors[at] {
            match from == head || from == next {
                true if at == head + 1 && !graph.handlers.contains(&at) => {}
                true => return None,
                false => pending.push(from),
            }
        }
    }
    Some(region)
}

/// Lists the loops that listed ones depend on: any whose `FOR` one of their `NEXT`s may find, and
/// any whose `NEXT` may have to drop them. Says whether there were any.
fn list_neighbours(checked: &Checked, graph: &Graph, loops: &mut BTreeMap<usize, Loop>) -> bool {
    let listed_variable = |at: usize| -> Scalars {
        let head = checked.loop_head(at).filter(|(head, _)| loops[head].form == Form::Listed);
        head.map(|(_, head)| head.variable).into_iter().collect()
    };
    let in_callees = graph.until_return(listed_variable);
    let meets_listed = |&at: &usize| {
        let set = graph.callees[at]
            .iter()
            .fold(listed_variable(at), |set, &entry| set | in_callees[entry]);
        set != Scalars::default()
    };
    let mut found = Vec::new();
    for (head, this) in loops.iter() {
        match this.form {
            Form::Listed => found.extend(&graph.last_heads[checked.partners[head]]),
            _ => found.extend(this.region.iter().any(meets_listed).then_some(*head)),
        }
    }
    found.retain(|head| loops[head].form != Form::Listed);
    for head in &found {
        loops.entry(*head).and_modify(|this| this.form = Form::Listed);
    }
    !found.is_empty()
}
