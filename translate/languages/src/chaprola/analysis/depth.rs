//! Finds the routines that could open a tenth CALL. Most programs have none, and count nothing.

use super::Routine;

const MOST_OPEN_CALLS: u8 = 9;

pub(super) fn count_where_needed(routines: &mut [Routine]) {
    let mut deepest = vec![None; routines.len()];
    let mut pending = vec![(0, 0)];
    while let Some((index, depth)) = pending.pop() {
        if deepest[index] < Some(depth) {
            deepest[index] = Some(depth);
            let Routine { callees, successors, .. } = &routines[index];
            pending.extend(successors.iter().map(|&next| (next, depth)));
            pending.extend(callees.iter().map(|&callee| (callee, MOST_OPEN_CALLS.min(depth + 1))));
        }
    }
    let mut callers = vec![Vec::new(); routines.len()];
    let mut pending = Vec::new();
    for (index, routine) in routines.iter_mut().enumerate() {
        routine.can_be_ninth = deepest[index] == Some(MOST_OPEN_CALLS);
        pending.extend((routine.can_be_ninth && !routine.callees.is_empty()).then_some(index));
        routine.callees.iter().chain(&routine.successors).for_each(|&to| callers[to].push(index));
    }
    // The main line knows its count.
    while let Some(index) = pending.pop() {
        if index > 0 && !std::mem::replace(&mut routines[index].counts_calls, true) {
            pending.extend(&callers[index]);
        }
    }
}
