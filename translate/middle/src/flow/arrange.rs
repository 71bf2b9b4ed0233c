//! Lays out blocks that form no cycle, so that each jump leaves a labelled block.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use super::blocks::{self, Block};
use super::{Findings, MOST_NESTING, dispatch, sequence};
use crate::graph::{self, Edges};
use crate::ir::{Head, Label, Node, last_node};

/// A branch this small moves to its jump even when it is most of what is left.
const SMALL_BRANCH: usize = 4;

pub(super) fn acyclic(blocks: Vec<Block>, findings: &mut Findings) -> Vec<Node> {
    let edges = blocks::edges(&blocks);
    let ways_in: Vec<usize> = graph::reversed(&edges).iter().map(Vec::len).collect();
    let dominators = graph::dominators(&edges);
    let order = source_like_order(&edges, &ways_in);
    let mut weights: Vec<usize> =
        blocks.iter().map(|b| sequence::weight(&b.body, usize::MAX)).collect();
    let mut dominated = vec![Vec::new(); blocks.len()];
    for &block in order[1..].iter().rev() {
        weights[dominators[block]] += weights[block];
        dominated[dominators[block]].push(block);
    }
    let sole = blocks.iter().zip(0..).filter(|&(_, index)| ways_in[index] == 1);
    let sole_jumps = sole.map(|(block, index)| (block.label.clone(), index)).collect();
    let blocks = blocks.into_iter().map(Some).collect();
    Layout { blocks, dominated, weights, sole_jumps, findings }.subtree(0)
}

/// A topological order that departs from the source's only where it must.
fn source_like_order(edges: &Edges, ways_in: &[usize]) -> Vec<usize> {
    let mut waiting = ways_in.to_vec();
    let mut order = Vec::new();
    let mut ready = BinaryHeap::from([Reverse(0)]);
    while let Some(Reverse(block)) = ready.pop() {
        order.push(block);
        for &next in &edges[block] {
            waiting[next] -= 1;
            if waiting[next] == 0 {
                ready.push(Reverse(next));
            }
        }
    }
    order
}

struct Layout<'a> {
    /// `None` once placed.
    blocks: Vec<Option<Block>>,
    /// Each block's children in the dominator tree, the last in order first.
    dominated: Vec<Vec<usize>>,
    /// The statements in each block and in all that it dominates.
    weights: Vec<usize>,
    /// The blocks that exactly one jump leads to.
    sole_jumps: HashMap<Label, usize>,
    findings: &'a mut Findings,
}

impl Layout<'_> {
    /// A block and everything that it dominates.
    fn subtree(&mut self, root: usize) -> Vec<Node> {
        let mut placed = Vec::new();
        let mut pending = vec![root];
        while let Some(index) = pending.pop() {
            let Some(mut block) = self.blocks[index].take() else { continue };
            let follower = match last_node(&block.body) {
                Some(Node::Goto(label)) => self.sole_jumps.get(label).copied(),
                _ => None,
            };
            // The only way out of a loop reads best after it.
            let is_loop =
                matches!(&block.body[..], [Node::Loop(l)] if matches!(l.head, Head::Forever));
            if !(is_loop && self.dominated[index].len() == 1) {
                // Moving only the lighter side keeps guard clauses short and nesting logarithmic.
                let limit = (self.weights[index] / 2).max(SMALL_BRANCH);
                sequence::replace_jumps(&mut block.body, &mut |label| {
                    let target = *self.sole_jumps.get(label)?;
                    let moves = Some(target) != follower && self.weights[target] <= limit;
                    moves.then(|| self.subtree(target))
                });
            }
            placed.push(block);
            pending.append(&mut self.dominated[index]);
            pending.extend(follower);
        }
        nest(placed, self.findings)
    }
}

/// Joins blocks whose jumps all lead forward, with the smallest labelled block before each label.
fn nest(mut blocks: Vec<Block>, findings: &mut Findings) -> Vec<Node> {
    if nesting(&blocks) > MOST_NESTING {
        return dispatch::general(blocks, findings);
    }
    let labels: HashSet<Label> = blocks.iter().map(|block| block.label.clone()).collect();
    // Each finished node comes after the serial number of the first statement in it.
    let mut nodes: Vec<(usize, Node)> = Vec::new();
    let mut first_jump: HashMap<Label, usize> = HashMap::new();
    let mut serial = 0;
    for Block { label, body } in blocks.drain(..) {
        if let Some(first) = first_jump.get(&label) {
            let from = nodes.partition_point(|(start, _)| start <= first) - 1;
            let start = nodes[from].0;
            let inner = nodes.drain(from..).map(|(_, node)| node).collect();
            nodes.push((start, Node::Block(label, inner)));
        }
        for node in body {
            let targets = sequence::targets(std::slice::from_ref(&node));
            for target in targets.into_iter().filter(|target| labels.contains(target)) {
                first_jump.entry(target).or_insert(serial);
            }
            nodes.push((serial, node));
            serial += 1;
        }
    }
    nodes.into_iter().map(|(_, node)| node).collect()
}

/// How deep `nest` would go, counting only jumps that pass over a block.
fn nesting(blocks: &[Block]) -> usize {
    let predecessors = graph::reversed(&blocks::edges(blocks));
    // The first block and the depth of each outermost nest so far.
    let mut nests: Vec<(usize, usize)> = Vec::new();
    for (block, from) in predecessors.iter().enumerate() {
        if let Some(&first) = from.first().filter(|&&first| first + 1 < block) {
            let at = nests.partition_point(|&(start, _)| start <= first) - 1;
            let start = nests[at].0;
            let deepest = nests.drain(at..).map(|(_, depth)| depth).max().unwrap_or(0);
            nests.push((start, deepest + 1));
        }
        nests.push((block, 0));
    }
    nests.iter().map(|&(_, depth)| depth).max().unwrap_or(0)
}
