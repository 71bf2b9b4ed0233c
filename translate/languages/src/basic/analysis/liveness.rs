//! Which values are read again, and so which loops can keep their variable to themselves.

use std::collections::{BTreeMap, BTreeSet};

use super::{Checked, Form, Graph, Loop, Procedures, Scalars};
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{Expr, Name, Source, Statement, Target, Variable};

struct Liveness<'a> {
    checked: &'a Checked,
    graph: &'a Graph,
    reads: Vec<Scalars>,
    /// What each line is sure to store.
    kills: Vec<Scalars>,
    /// What a call of each line may read before storing it.
    exposed: Vec<Scalars>,
    /// What is live on the way into each line.
    live: Vec<Scalars>,
    /// For a `RETURN`, the lines that it may return to.
    returns_to: Vec<Vec<usize>>,
}

/// Makes `for` loops of the counted ones that allow it.
pub(super) fn choose_native_loops(
    checked: &Checked,
    graph: &Graph,
    procedures: &Procedures,
    loops: &mut BTreeMap<usize, Loop>,
) {
    let liveness = Liveness::of(checked, graph, loops);
    let mut entries: BTreeSet<usize> = graph.starts.iter().copied().collect();
    entries.extend(procedures.all().flat_map(|p| p.escapes.iter().copied().chain(p.entry)));
    for (&head, this) in loops.iter_mut().filter(|(_, this)| this.form == Form::Counted) {
        if entries.range(head + 1..=checked.partners[&head]).next().is_none() {
            this.form = liveness.best_form(head, this);
        }
    }
}

fn reads_variable(checked: &Checked, expr: &Expr, name: Name) -> bool {
    Part::Number(expr).any(|part| {
        part.variable() == Some(Variable::Number(name))
            || checked.read_by_function(part).contains(name)
    })
}

/// The variables that a statement stores before it reads them, as in `FOR I=1 TO I+2`.
fn read_only_once_stored(checked: &Checked, statement: &Statement) -> Scalars {
    match statement {
        Statement::For(head) => Some(head.variable)
            .filter(|&name| !reads_variable(checked, &head.start, name))
            .into_iter()
            .collect(),
        Statement::Read(Source::Data, targets) => {
            let stored = targets.iter().enumerate().filter_map(|(count, target)| {
                let Target::Number(name) = *target else { return None };
                let mut earlier = targets[..count].iter().flat_map(Target::subscripts);
                (!earlier.any(|subscript| reads_variable(checked, subscript, name))).then_some(name)
            });
            stored.collect()
        }
        _ => Scalars::default(),
    }
}

impl<'a> Liveness<'a> {
    fn of(checked: &'a Checked, graph: &'a Graph, loops: &BTreeMap<usize, Loop>) -> Self {
        let (count, common) = (checked.lines.len(), checked.common_scalars());
        let reads_of = |(at, statement): (usize, &Statement)| {
            let (direct, indirect) = checked.reads(at);
            let mut reads =
                ((direct | indirect) - read_only_once_stored(checked, statement)) | common;
            if let (Statement::Next(name), Some((head, found))) = (statement, checked.loop_head(at))
            {
                reads.insert(*name);
                for bound in [&found.limit, &found.step] {
                    match bound {
                        Expr::Variable(name) if loops[&head].is_steady(found, bound) => {
                            reads.insert(*name)
                        }
                        _ => {}
                    }
                }
            }
            reads
        };
        let kills_of = |(at, statement): (usize, &Statement)| match statement {
            Statement::Let(..) | Statement::For(_) | Statement::Convert(_, _, None) => {
                checked.writes(at)
            }
            Statement::Read(Source::Data | Source::Terminal, _)
            | Statement::Service(..)
            | Statement::Chain { .. } => checked.writes(at),
            _ => Scalars::default(),
        };
        let mut liveness = Self {
            checked,
            graph,
            reads: checked.statements().map(reads_of).collect(),
            kills: checked.statements().map(kills_of).collect(),
            exposed: Vec::new(),
            live: vec![Scalars::default(); count],
            returns_to: vec![Vec::new(); count],
        };
        liveness.solve();
        liveness.exposed = liveness.live.clone();
        for (callers, returns) in graph.callers().iter().zip(graph.returns_of_entries(checked)) {
            let sites = callers.iter().filter(|&&at| graph.falls_through[at]).map(|at| at + 1);
            returns.into_iter().for_each(|at| liveness.returns_to[at].extend(sites.clone()));
        }
        liveness.solve();
        liveness
    }

    fn after(&self, at: usize) -> Scalars {
        let onward = self.graph.successors[at].iter().chain(&self.returns_to[at]);
        onward.fold(Scalars::default(), |set, &next| set | self.live[next])
    }

    fn read_by_callees(&self, at: usize) -> Scalars {
        let exposed = if self.exposed.is_empty() { &self.live } else { &self.exposed };
        self.graph.callees[at].iter().fold(Scalars::default(), |set, &entry| set | exposed[entry])
    }

    fn solve(&mut self) {
        let mut dependents = self.graph.callers();
        for (at, dependents) in dependents.iter_mut().enumerate() {
            dependents.extend(&self.graph.predecessors[at]);
        }
        for (at, sites) in self.returns_to.iter().enumerate() {
            sites.iter().for_each(|&site| dependents[site].push(at));
        }
        let mut pending: BTreeSet<usize> = (0..self.live.len()).collect();
        while let Some(at) = pending.pop_last() {
            let live =
                self.reads[at] | self.read_by_callees(at) | (self.after(at) - self.kills[at]);
            if std::mem::replace(&mut self.live[at], live) != live {
                pending.extend(&dependents[at]);
            }
        }
    }

    fn best_form(&self, head: usize, this: &Loop) -> Form {
        let (checked, graph) = (self.checked, self.graph);
        let Statement::For(found) = &checked.lines[head].statement else { return this.form };
        let (variable, next) = (found.variable, checked.partners[&head]);
        let body = head + 1..=next;
        let is_inside = |at: &usize| body.contains(at);
        let is_closed = body
            .clone()
            .all(|at| graph.predecessors[at].iter().all(|p| *p == head || is_inside(p)));
        if !is_closed
            || !graph.is_reached[next]
            || found.always_runs() == Some(false)
            || this.changed.contains(variable)
            || self.live[next + 1].contains(variable)
            || [&found.limit, &found.step]
                .iter()
                .any(|bound| reads_variable(checked, bound, variable))
        {
            return Form::Counted;
        }
        let is_seen_outside = (head + 1..next).any(|at| {
            let exits = graph.successors[at].iter().chain(&self.returns_to[at]);
            let is_return = matches!(checked.lines[at].statement, Statement::Return);
            let exits = exits.filter(|to| is_return || !is_inside(to));
            let seen = exits.fold(self.read_by_callees(at), |set, &to| set | self.live[to]);
            (seen | checked.reads(at).1).contains(variable)
        });
        if is_seen_outside { Form::Mirrored } else { Form::Native }
    }
}
