//! Divides the lines among the main line and the subroutines, each of which becomes a method.
//!
//! A subroutine is all that its first line leads to. Where it runs on into another, that is a tail
//! call. Where it goes to code that can never `RETURN`, no open `GOSUB` matters any more, so it
//! escapes to the main line. Other shared lines are written out in each.

use std::collections::{BTreeMap, BTreeSet};

use rekindle_base::diagnostic::Diagnostic;

use super::{Checked, Graph, spread, too_tangled};
use crate::basic::syntax::ast::Statement;

/// This few statements are written out again rather than shared.
const FEW: usize = 8;
/// The most lines in all procedures together.
const MOST_LINES: usize = 200_000;
const DEEPEST_GOSUB: usize = 20;

#[derive(Debug, Default)]
pub(crate) struct Procedure {
    /// `None` for the main line.
    pub entry: Option<usize>,
    pub lines: BTreeSet<usize>,
    /// The lines of the main line that a call of this one may end at.
    pub escapes: BTreeSet<usize>,
}

/// How control gets from one line to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passage {
    Jump,
    TailCall,
    Escape,
}

#[derive(Debug, Default)]
pub(crate) struct Procedures {
    pub main: Procedure,
    pub subroutines: BTreeMap<usize, Procedure>,
    /// `GOSUB`s may nest past the limit, so they are counted.
    pub counts_depth: bool,
    /// For each subroutine that the main line runs on into, the `RETURN`s that would then fail.
    pub stray_returns: BTreeMap<usize, Vec<usize>>,
    /// The lines that can never `RETURN`, and lead to more than a few others.
    is_far: Vec<bool>,
    is_tail_entry: Vec<bool>,
    /// The strongly connected part that each line is in.
    cycle: Vec<usize>,
}

impl Procedures {
    pub(crate) fn passage(&self, within: &Procedure, from: usize, to: usize) -> Passage {
        if within.entry.is_some() && self.is_far[to] {
            Passage::Escape
        } else if self.is_tail_entry[to] && self.cycle[from] != self.cycle[to] {
            Passage::TailCall
        } else {
            Passage::Jump
        }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Procedure> {
        std::iter::once(&self.main).chain(self.subroutines.values())
    }

    /// Whether a fault needs to be told that the `RETURN` at `at` ran, and not another.
    pub(crate) fn must_note(&self, at: usize) -> bool {
        self.stray_returns.values().any(|returns| returns.len() > 1 && returns.contains(&at))
    }

    fn find_stray_returns(&mut self, checked: &Checked, graph: &Graph) {
        let count = checked.lines.len();
        for &from in &self.main.lines {
            for &to in &graph.successors[from] {
                if self.passage(&self.main, from, to) != Passage::TailCall {
                    continue;
                }
                self.stray_returns.entry(to).or_insert_with(|| {
                    let is_reached = spread(count, [to], |at| graph.successors[at].clone());
                    let is_return =
                        |at: usize| matches!(checked.lines[at].statement, Statement::Return);
                    (0..count).filter(|&at| is_reached[at] && is_return(at)).collect()
                });
            }
        }
    }

    fn gather(&self, graph: &Graph, entry: Option<usize>, starts: &[usize]) -> Procedure {
        let mut procedure = Procedure { entry, ..Procedure::default() };
        let mut pending = starts.to_vec();
        if let Some(entry) = entry.filter(|&entry| self.is_far[entry]) {
            procedure.escapes.insert(entry);
            return procedure;
        }
        while let Some(at) = pending.pop() {
            if !procedure.lines.insert(at) {
                continue;
            }
            for &next in &graph.successors[at] {
                match self.passage(&procedure, at, next) {
                    Passage::Jump => pending.push(next),
                    Passage::Escape => _ = procedure.escapes.insert(next),
                    Passage::TailCall => {}
                }
            }
            if entry.is_none() {
                let callees = graph.callees[at].iter().map(|callee| &self.subroutines[callee]);
                pending.extend(callees.flat_map(|callee| &callee.escapes));
            }
        }
        procedure
    }

    /// Says whether the procedures are within the limit of size.
    fn gather_all(&mut self, graph: &Graph, entries: &BTreeSet<usize>) -> bool {
        let mut total = 0;
        for &entry in entries {
            let procedure = self.gather(graph, Some(entry), &[entry]);
            total += procedure.lines.len();
            if total > MOST_LINES * 10 {
                return false;
            }
            self.subroutines.insert(entry, procedure);
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for entry in entries.iter().rev() {
                let callees =
                    self.subroutines[entry].lines.iter().flat_map(|&at| &graph.callees[at]);
                let inner: Vec<usize> =
                    callees.flat_map(|c| self.subroutines[c].escapes.clone()).collect();
                let escapes = &mut self.subroutines.entry(*entry).or_default().escapes;
                inner.into_iter().for_each(|line| has_grown |= escapes.insert(line));
            }
        }
        self.main = self.gather(graph, None, &graph.starts);
        true
    }

    /// The first lines of stretches that several procedures run on into.
    fn shared_tails(&self, checked: &Checked, graph: &Graph) -> Vec<usize> {
        let mut owners = vec![0; checked.lines.len()];
        self.all().flat_map(|procedure| &procedure.lines).for_each(|&at| owners[at] += 1);
        let mut loop_end = 0;
        let is_join = |&at: &usize| {
            let is_in_loop = at <= loop_end && at > 0;
            loop_end = loop_end.max(checked.partners.get(&at).copied().unwrap_or(0));
            let is_joined = graph.predecessors[at].iter().any(|&from| owners[from] < owners[at]);
            is_joined && !is_in_loop && graph.can_return[at] && leads_far(checked, graph, at)
        };
        (0..owners.len()).filter(is_join).collect()
    }
}

pub(super) fn divide(checked: &Checked, graph: &Graph) -> Result<Procedures, Box<Diagnostic>> {
    let count = checked.lines.len();
    let is_far: Vec<bool> =
        (0..count).map(|at| !graph.can_return[at] && leads_far(checked, graph, at)).collect();
    let callers = graph.callers();
    let far_lines = (0..count).filter(|&at| is_far[at]);
    let may_escape =
        spread(count, far_lines, |at| [&graph.predecessors[at][..], &callers[at]].concat());
    let mut cycle = vec![0; count];
    for (number, members) in
        rekindle_middle::graph::components(&graph.successors).into_iter().enumerate()
    {
        members.into_iter().for_each(|at| cycle[at] = number);
    }
    let can_be_tail =
        |at: usize| graph.can_return[at] && !may_escape[at] && graph.handlers.is_empty();
    let is_tail_entry = (0..count).map(|at| !callers[at].is_empty() && can_be_tail(at)).collect();
    let counts_depth = nests_too_deep(graph);
    let mut procedures =
        Procedures { counts_depth, is_far, is_tail_entry, cycle, ..Procedures::default() };
    let mut entries: BTreeSet<usize> = graph.callees.iter().flatten().copied().collect();
    if !procedures.gather_all(graph, &entries) {
        return Err(too_tangled(checked));
    }
    for at in procedures.shared_tails(checked, graph) {
        let is_entered =
            graph.predecessors[at].iter().any(|&p| procedures.cycle[p] != procedures.cycle[at]);
        if can_be_tail(at) && is_entered {
            procedures.is_tail_entry[at] = true;
            entries.insert(at);
        }
    }
    let fits = procedures.gather_all(graph, &entries)
        && procedures.all().map(|procedure| procedure.lines.len()).sum::<usize>() <= MOST_LINES;
    if !fits {
        return Err(too_tangled(checked));
    }
    procedures.find_stray_returns(checked, graph);
    Ok(procedures)
}

/// Whether `start` leads to more than a few statements, or to a `GOSUB`.
fn leads_far(checked: &Checked, graph: &Graph, start: usize) -> bool {
    const FEW_REMARKS: usize = 100;
    let (mut seen, mut pending, mut statements) = (BTreeSet::new(), vec![start], 0);
    while let Some(at) = pending.pop() {
        if seen.insert(at) {
            statements += usize::from(checked.lines[at].statement.acts());
            if statements > FEW || seen.len() > FEW_REMARKS || !graph.callees[at].is_empty() {
                return true;
            }
            pending.extend(&graph.successors[at]);
        }
    }
    false
}

/// Whether `GOSUB`s that can all still return may nest past the limit.
fn nests_too_deep(graph: &Graph) -> bool {
    let count = graph.successors.len();
    let mut entries: Vec<usize> = graph.callees.iter().flatten().copied().collect();
    for _ in 0..DEEPEST_GOSUB {
        let onward =
            |at: usize| graph.successors[at].iter().copied().filter(|&to| graph.can_return[to]);
        let running = spread(count, entries.into_iter().filter(|&at| graph.can_return[at]), onward);
        entries =
            (0..count).filter(|&at| running[at]).flat_map(|at| graph.callees[at].clone()).collect();
    }
    !entries.is_empty()
}
