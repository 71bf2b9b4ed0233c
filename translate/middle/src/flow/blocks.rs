//! A sequence as a graph of blocks.

use std::collections::{HashMap, HashSet};

use super::{Findings, sequence};
use crate::graph::{Edges, postorder};
use crate::ir::{Label, Node, diverges};

/// The nodes from one label to the next. Control leaves only by a jump, never by falling through.
#[derive(Debug)]
pub(super) struct Block {
    pub label: Label,
    pub body: Vec<Node>,
}

/// Cuts a sequence into the blocks that can run. The first is the entry, which no jump names; the
/// label that comes with them stands for the end of the sequence.
pub(super) fn of(nodes: Vec<Node>, findings: &mut Findings) -> (Vec<Block>, Label) {
    let wanted: HashSet<Label> = sequence::targets(&nodes).into_iter().collect();
    let mut blocks = Vec::new();
    let mut open = Block { label: Label::fresh("start"), body: Vec::new() };
    let mut close = |mut block: Block, next: &Label| {
        drop_dead_tail(&mut block.body, findings);
        if !diverges(&block.body) {
            block.body.push(Node::Goto(next.clone()));
        }
        blocks.push(block);
    };
    for node in nodes {
        let Node::Label(label) = node else {
            open.body.push(node);
            continue;
        };
        if wanted.contains(&label) {
            let next = Block { label: label.clone(), body: Vec::new() };
            close(std::mem::replace(&mut open, next), &label);
        }
    }
    let exit = Label::fresh(open.label.name());
    close(open, &exit);
    skip_bare_jumps(&mut blocks);
    (reachable(blocks, findings).into_iter().flat_map(split_at_jumps).collect(), exit)
}

/// Ends a block after each node that may jump, so that what follows a cycle's last jump back is
/// no part of the cycle.
fn split_at_jumps(Block { label, body }: Block) -> Vec<Block> {
    let last = body.iter().rposition(|node| !node.is_comment()).unwrap_or(0);
    let is_final_jump = matches!(body.get(last), Some(Node::Goto(_) | Node::Return));
    let in_scope = sequence::locals_in_use(&body);
    let mut blocks = Vec::new();
    let mut open = Block { label, body: Vec::new() };
    for (index, node) in body.into_iter().enumerate() {
        let has_sequel = index + usize::from(is_final_jump) < last && !in_scope[index];
        let splits = has_sequel && !sequence::targets(std::slice::from_ref(&node)).is_empty();
        open.body.push(node);
        if splits {
            let next = Block { label: Label::fresh(open.label.name()), body: Vec::new() };
            open.body.push(Node::Goto(next.label.clone()));
            blocks.push(std::mem::replace(&mut open, next));
        }
    }
    blocks.push(open);
    blocks
}

/// Drops what follows a node that never completes, all but its comments.
pub(super) fn drop_dead_tail(sequence: &mut Vec<Node>, findings: &mut Findings) {
    if let Some(end) = sequence.iter().position(Node::diverges) {
        let dead = sequence.split_off(end + 1);
        sequence.extend(comments_of_dead(&dead, findings));
    }
}

fn comments_of_dead(dead: &[Node], findings: &mut Findings) -> Vec<Node> {
    findings.unreachable.extend(dead.iter().find_map(Node::place));
    let mut comments = Vec::new();
    for node in dead {
        node.walk(&mut |node| comments.extend(node.is_comment().then(|| node.clone())));
    }
    comments
}

/// Sends a jump to a block that only jumps or returns straight to where that leads.
fn skip_bare_jumps(blocks: &mut [Block]) {
    let mut onward: HashMap<Label, Node> = HashMap::new();
    for block in blocks.iter().rev() {
        let next = match &block.body[..] {
            [Node::Goto(next)] => onward.get(next).unwrap_or(&block.body[0]).clone(),
            [Node::Return] => Node::Return,
            _ => continue,
        };
        onward.insert(block.label.clone(), next);
    }
    for block in blocks {
        sequence::replace_jumps(&mut block.body, &mut |label| {
            Some(vec![onward.get(label)?.clone()])
        });
    }
}

fn reachable(blocks: Vec<Block>, findings: &mut Findings) -> Vec<Block> {
    let mut is_live = vec![false; blocks.len()];
    for block in postorder(&edges(&blocks)) {
        is_live[block] = true;
    }
    let mut live: Vec<Block> = Vec::new();
    for (block, is_live) in blocks.into_iter().zip(is_live) {
        match live.last_mut() {
            Some(before) if !is_live => before.body.extend(comments_of_dead(&block.body, findings)),
            _ => live.push(block),
        }
    }
    live
}

/// The jumps among `blocks`. Jumps to other labels leave the graph.
pub(super) fn edges(blocks: &[Block]) -> Edges {
    let index: HashMap<&Label, usize> = blocks.iter().map(|block| &block.label).zip(0..).collect();
    let successors = |block: &Block| {
        sequence::targets(&block.body)
            .iter()
            .filter_map(|label| index.get(label).copied())
            .collect()
    };
    blocks.iter().map(successors).collect()
}
