//! Divides code that several entries reach among procedures.
//!
//! A procedure is all that its head leads to. Where it runs into another head, it ends in a tail
//! call. A cycle is never split, as the calls would pile up: each of its heads has the whole of it.

use std::collections::BTreeSet;

use crate::graph::{self, Edges};

/// Why procedures meet in a part of the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meeting {
    /// It holds an entry.
    Entry,
    /// Several procedures run into it.
    Shared,
}

/// What a procedure does that runs into such a part. The language's rule of return decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    TailCall,
    /// It has the code for itself.
    Copy,
}

#[derive(Debug)]
pub struct Division<'a> {
    edges: &'a Edges,
    /// The first node of each procedure.
    pub heads: BTreeSet<usize>,
    is_tail_called: Vec<bool>,
    /// The strongly connected part that each node is in.
    parts: Vec<usize>,
}

impl<'a> Division<'a> {
    /// `rule` is asked about each strongly connected part in which procedures meet.
    pub fn of(
        edges: &'a Edges,
        entries: BTreeSet<usize>,
        rule: impl Fn(&[usize], Meeting) -> Arrival,
    ) -> Self {
        let count = edges.len();
        let mut division = Self {
            edges,
            heads: entries,
            is_tail_called: vec![false; count],
            parts: vec![usize::MAX; count],
        };
        // For each node, up to two of the heads that come to it from outside its part.
        let mut arrivals = vec![BTreeSet::new(); count];
        for (number, part) in graph::components(edges).into_iter().enumerate() {
            for &node in &part {
                division.parts[node] = number;
            }
            let mut owners: BTreeSet<usize> =
                part.iter().flat_map(|&node| &arrivals[node]).copied().collect();
            let meeting = if part.iter().any(|node| division.heads.contains(node)) {
                Some(Meeting::Entry)
            } else {
                (owners.len() > 1).then_some(Meeting::Shared)
            };
            if meeting.is_some_and(|meeting| rule(&part, meeting) == Arrival::TailCall) {
                owners.clear();
                for &node in part.iter().filter(|&&node| !arrivals[node].is_empty()) {
                    division.heads.insert(node);
                    division.is_tail_called[node] = true;
                }
            }
            owners.extend(part.iter().filter(|node| division.heads.contains(node)));
            for &next in part.iter().flat_map(|&node| &edges[node]) {
                if division.parts[next] != number {
                    arrivals[next].extend(owners.iter().take(2));
                }
            }
        }
        division
    }

    pub fn is_tail_call(&self, from: usize, to: usize) -> bool {
        self.is_tail_called[to] && self.parts[from] != self.parts[to]
    }

    /// The nodes of the procedure that starts at `head`.
    pub fn members(&self, head: usize) -> BTreeSet<usize> {
        let mut members = BTreeSet::new();
        let mut pending = vec![head];
        while let Some(node) = pending.pop() {
            if members.insert(node) {
                pending.extend(
                    self.edges[node].iter().filter(|&&next| !self.is_tail_call(node, next)),
                );
            }
        }
        members
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_is_written_once_but_for_cycles_and_no_tail_call_comes_round() {
        for seed in 0..500 {
            let mut random = fastrand::Rng::with_seed(seed);
            let count = random.usize(1..25);
            let mut successors =
                |_| (0..random.usize(..3)).map(|_| random.usize(..count)).collect();
            let edges: Edges = (0..count).map(&mut successors).collect();
            let entries: BTreeSet<usize> = (0..3).map(|_| random.usize(..count)).collect();
            let division = Division::of(&edges, entries.clone(), |_, _| Arrival::TailCall);

            let mut copies = vec![0; count];
            let mut calls = vec![Vec::new(); count];
            for &head in &division.heads {
                for node in division.members(head) {
                    copies[node] += 1;
                    calls[head]
                        .extend(edges[node].iter().filter(|&&to| division.is_tail_call(node, to)));
                }
            }
            assert!(
                calls.iter().flatten().all(|callee| division.heads.contains(callee)),
                "seed {seed}"
            );
            assert_eq!(graph::on_cycles(&calls).count(), 0, "seed {seed}");
            let is_reached = graph::spread(count, entries, |node| edges[node].clone());
            let cyclic: Vec<usize> = graph::on_cycles(&edges).collect();
            for node in 0..count {
                assert_eq!(copies[node] > 0, is_reached[node], "seed {seed}");
                assert!(copies[node] <= 1 || cyclic.contains(&node), "seed {seed}");
            }
        }
    }
}
