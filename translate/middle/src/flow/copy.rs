//! Spares a cycle its dispatcher by writing a short way into it twice.

use std::collections::{BTreeSet, HashMap};

use super::blocks::{self, Block};
use super::sequence;
use crate::graph::{self, Edges};
use crate::ir::{Label, Node};

/// This many statements are copied however small the cycle is; a sixth of a larger one is, too.
const ALWAYS_WORTH: usize = 16;
const LONGEST_COPY: usize = 60;
/// The most statements that are copied in one function.
const BUDGET: usize = 400;
const MOST_ENTRIES: usize = 8;

/// Gives cycles one entry where that takes few copies. `copied` counts the statements.
pub(super) fn side_entries(blocks: &mut Vec<Block>, copied: &mut usize) {
    let mut has_copied = true;
    while has_copied && *copied < BUDGET {
        let edges = blocks::edges(blocks);
        let predecessors = graph::reversed(&edges);
        let mut cycles = graph::components(&edges).into_iter().filter(|members| members.len() > 1);
        let found = cycles
            .find_map(|members| Some((way_in(blocks, &edges, &predecessors, &members)?, members)));
        has_copied = found.is_some();
        if let Some(((weight, stretch), members)) = found {
            *copied += weight;
            duplicate(blocks, &stretch, &members);
        }
    }
}

/// The lightest set of blocks that lies between all but one of a cycle's entries and that one.
fn way_in(
    blocks: &[Block],
    edges: &Edges,
    predecessors: &Edges,
    members: &[usize],
) -> Option<(usize, BTreeSet<usize>)> {
    let is_member = |block: &usize| members.binary_search(block).is_ok();
    let entries: Vec<usize> =
        members.iter().copied().filter(|&at| !predecessors[at].iter().all(is_member)).collect();
    if !(2..=MOST_ENTRIES).contains(&entries.len()) {
        return None;
    }
    let weight = |&block: &usize| sequence::weight(&blocks[block].body, usize::MAX);
    let limit = (members.iter().map(weight).sum::<usize>() / 6).clamp(ALWAYS_WORTH, LONGEST_COPY);
    let stretch_before = |&head: &usize| {
        let mut stretch = BTreeSet::new();
        let mut pending = entries.clone();
        let mut total = 0;
        while let Some(block) = pending.pop().filter(|_| total <= limit) {
            if block != head && is_member(&block) && stretch.insert(block) {
                // The jump that ends a block mostly vanishes.
                total += weight(&block).saturating_sub(1).max(1);
                pending.extend(&edges[block]);
            }
        }
        (total <= limit).then_some((total, stretch))
    };
    // The head need not be an entry: two entries may soon meet.
    members
        .iter()
        .take(LONGEST_COPY)
        .chain(&entries)
        .filter_map(stretch_before)
        .min_by_key(|&(total, _)| total)
}

/// Sends what enters `stretch` from outside the cycle to a copy, which goes before the cycle.
fn duplicate(blocks: &mut Vec<Block>, stretch: &BTreeSet<usize>, members: &[usize]) {
    let fresh = |&at: &usize| (blocks[at].label.clone(), Label::fresh(blocks[at].label.name()));
    let labels: HashMap<Label, Label> = stretch.iter().map(fresh).collect();
    let copy = |&at: &usize| Block {
        label: labels[&blocks[at].label].clone(),
        body: blocks[at].body.clone(),
    };
    let mut copies: Vec<Block> = stretch.iter().map(copy).collect();
    for block in &mut copies {
        drop_comments(&mut block.body);
    }
    let outside =
        blocks.iter_mut().enumerate().filter(|(at, _)| members.binary_search(at).is_err());
    for block in outside.map(|(_, block)| block).chain(&mut copies) {
        sequence::replace_jumps(&mut block.body, &mut |label| {
            Some(vec![Node::Goto(labels.get(label)?.clone())])
        });
    }
    blocks.splice(members[0]..members[0], copies);
}

/// The author's comments stay with the original.
fn drop_comments(sequence: &mut Vec<Node>) {
    sequence.retain(|node| !node.is_comment());
    for body in sequence.iter_mut().flat_map(Node::children_mut) {
        drop_comments(body);
    }
}
