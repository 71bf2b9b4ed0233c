//! Divides a program into functions.
//!
//! A routine is everything that its first statement leads to before an `RT`. Statements that two
//! routines share are written in both, which is exact even where a subroutine jumps out of itself.
//! That fails only if calls can recur or pile up; such a program keeps a stack of calls instead.

use std::collections::{BTreeMap, BTreeSet};

use super::Program;
use crate::wpl::syntax::Command;

const MOST_OPEN_CALLS: usize = 32;
/// Routines may together be twice the program's size, and this many statements more.
const SPARE_STATEMENTS: usize = 40;

#[derive(Debug)]
pub(in crate::wpl) struct Routine {
    pub entry: usize,
    /// Its statements, and the program's end if it can reach that.
    pub members: BTreeSet<usize>,
}

#[derive(Debug)]
pub(in crate::wpl) struct Routines {
    pub main: Routine,
    pub subroutines: Vec<Routine>,
    /// Why the main routine holds everything, with a stack of calls.
    pub stack_because: Option<&'static str>,
}

impl Routines {
    pub(super) fn of(program: &Program) -> Self {
        as_functions(program).unwrap_or_else(|why| {
            let both = |index| [program.successors(index), callees(program, index)].concat();
            Self {
                main: routine(program, 0, both),
                subroutines: Vec::new(),
                stack_because: Some(why),
            }
        })
    }

    /// The statements that can run, in order.
    pub(in crate::wpl) fn live(&self) -> BTreeSet<usize> {
        self.subroutines.iter().chain([&self.main]).flat_map(|r| &r.members).copied().collect()
    }
}

fn as_functions(program: &Program) -> Result<Routines, &'static str> {
    let from = |entry| routine(program, entry, |index| program.successors(index));
    let (mut routines, mut numbers) = (vec![from(0)], BTreeMap::new());
    let (mut calls, mut size) = (Vec::<Vec<usize>>::new(), 0);
    while let Some(caller) = routines.get(calls.len()) {
        let entries: BTreeSet<usize> =
            caller.members.iter().flat_map(|&index| callees(program, index)).collect();
        for &entry in &entries {
            if size > 2 * program.end() + SPARE_STATEMENTS {
                return Err("its subroutines share much of their code");
            }
            numbers.entry(entry).or_insert_with(|| {
                routines.push(from(entry));
                size += routines[routines.len() - 1].members.len();
                routines.len() - 1
            });
        }
        calls.push(entries.iter().map(|entry| numbers[entry]).collect());
    }
    let mut depths = vec![0; routines.len()];
    for component in rekindle_middle::graph::components(&calls) {
        let caller = component[0];
        if component.len() > 1 || calls[caller].contains(&caller) {
            return Err("a subroutine can be called again before it returns");
        }
        if depths[caller] > MOST_OPEN_CALLS {
            return Err("its calls nest more than 32 deep");
        }
        calls[caller]
            .iter()
            .for_each(|&callee| depths[callee] = depths[callee].max(depths[caller] + 1));
    }
    let main = routines.remove(0);
    routines.sort_by_key(|routine| routine.entry);
    Ok(Routines { main, subroutines: routines, stack_because: None })
}

fn callees(program: &Program, index: usize) -> Vec<usize> {
    match program.statements.get(index).map(|statement| &statement.command) {
        Some(Command::Call(_)) => program.targets(index).into_iter().collect(),
        _ => Vec::new(),
    }
}

fn routine(program: &Program, entry: usize, next: impl Fn(usize) -> Vec<usize>) -> Routine {
    let (mut members, mut pending) = (BTreeSet::new(), vec![entry]);
    while let Some(index) = pending.pop() {
        if members.insert(index) && index < program.end() {
            pending.extend(next(index));
        }
    }
    Routine { entry, members }
}
