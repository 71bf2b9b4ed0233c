//! The one solver for facts that flow along a graph, and the analyses of the IR that use it.

mod liveness;
mod set;

use std::collections::BTreeSet;

use crate::graph::{self, Edges};

pub use liveness::{Liveness, VarSpace};
pub use set::Set;

/// What is known at a node. It only ever grows, and cannot grow for ever.
pub trait Fact: Clone {
    /// Takes in what holds on one more path, and says whether that changed anything.
    fn join(&mut self, other: &Self) -> bool;
}

impl Fact for bool {
    fn join(&mut self, other: &Self) -> bool {
        *other && !std::mem::replace(self, true)
    }
}

/// `None` is a node that no path has reached.
impl<F: Fact> Fact for Option<F> {
    fn join(&mut self, other: &Self) -> bool {
        match (self.as_mut(), other) {
            (_, None) => false,
            (Some(own), Some(other)) => own.join(other),
            (None, Some(_)) => {
                self.clone_from(other);
                true
            }
        }
    }
}

impl<T: Clone + Ord> Fact for BTreeSet<T> {
    fn join(&mut self, other: &Self) -> bool {
        let before = self.len();
        self.extend(other.iter().cloned());
        self.len() > before
    }
}

/// Where a node sends what follows from its fact.
pub struct Onward<'a, F> {
    facts: &'a mut [F],
    ranks: &'a [usize],
    pending: &'a mut BTreeSet<usize>,
}

impl<F: Fact> Onward<'_, F> {
    pub fn send(&mut self, to: usize, fact: &F) {
        if self.facts[to].join(fact) {
            self.pending.insert(self.ranks[to]);
        }
    }
}

/// Runs `step` on each node with its fact, and again whenever that grows, until none does. `edges`
/// only choose the order. To go backwards, give them reversed.
pub fn solve<F: Fact>(
    edges: &Edges,
    facts: &mut [F],
    mut step: impl FnMut(usize, F, &mut Onward<'_, F>),
) {
    let order = graph::forward_order(edges);
    let mut ranks = vec![0; order.len()];
    for (rank, &node) in order.iter().enumerate() {
        ranks[node] = rank;
    }
    let mut pending: BTreeSet<usize> = (0..order.len()).collect();
    let mut next = 0;
    // Whole sweeps, so that the start of a loop waits for all that leads back to it.
    while let Some(&rank) = pending.range(next..).next().or(pending.first()) {
        pending.remove(&rank);
        next = rank + 1;
        let node = order[rank];
        step(
            node,
            facts[node].clone(),
            &mut Onward { facts, ranks: &ranks, pending: &mut pending },
        );
    }
}

/// The same, where each node changes its fact by `transfer` and sends that along all its edges.
pub fn along<F: Fact>(edges: &Edges, facts: &mut [F], mut transfer: impl FnMut(usize, &mut F)) {
    solve(edges, facts, |node, mut fact, onward| {
        transfer(node, &mut fact);
        for &next in &edges[node] {
            onward.send(next, &fact);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_node_learns_of_just_those_that_lead_to_it() {
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let count = random.usize(1..80);
            let mut successors =
                |_| (0..random.usize(..3)).map(|_| random.usize(..count)).collect();
            let edges: Edges = (0..count).map(&mut successors).collect();
            let mut facts = vec![Set::default(); count];
            along(&edges, &mut facts, |node, fact| fact.insert(node));
            for (from, successors) in edges.iter().enumerate() {
                let reached = graph::spread(count, successors.clone(), |node| edges[node].clone());
                let learnt: Vec<bool> = facts.iter().map(|fact| fact.contains(from)).collect();
                assert_eq!(learnt, reached, "seed {seed}");
            }
        }
    }
}
