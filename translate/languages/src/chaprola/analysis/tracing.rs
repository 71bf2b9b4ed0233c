//! Finds where DEBUG may be on, so that only the assignments there carry a line to note them.

use crate::chaprola::syntax::{Action, Command, Procedure};

/// For each statement of each procedure, whether DEBUG may be on when it runs.
pub(super) fn statements(procedures: &[Procedure]) -> Vec<Vec<bool>> {
    let flood_all = |starts_on| procedures.iter().map(move |procedure| flood(procedure, starts_on));
    let ends_on = |(is_on, procedure): (Vec<bool>, &Procedure)| {
        procedure
            .statements
            .iter()
            .zip(is_on)
            .any(|(s, on)| on && matches!(s.command, Command::Stop))
    };
    // What is left on stays on for the next record, in whichever procedure.
    let starts_on = flood_all(false).zip(procedures).any(ends_on);
    flood_all(starts_on).collect()
}

fn flood(procedure: &Procedure, starts_on: bool) -> Vec<bool> {
    let after = |test: fn(&Command) -> bool| {
        let found = procedure.statements.iter().enumerate().filter(move |(_, s)| test(&s.command));
        found.map(|(at, _)| at + 1)
    };
    let mut pending: Vec<usize> =
        after(|c| matches!(c, Command::Do(Action::Debug(true)))).collect();
    pending.extend(starts_on.then_some(0));
    let mut after_calls: Vec<usize> =
        after(|command| matches!(command, Command::Call(_))).collect();
    let mut is_on = vec![false; procedure.statements.len()];
    while let Some(at) = pending.pop() {
        if std::mem::replace(&mut is_on[at], true) {
            continue;
        }
        match procedure.statements[at].command {
            Command::Do(Action::Debug(false)) => {}
            Command::Call(target) => pending.push(target),
            Command::Return => pending.append(&mut after_calls),
            _ => pending.extend(procedure.successors(at)),
        }
    }
    is_on
}
