//! Makes each cycle among a region's blocks into one block that holds a loop.

use std::collections::{HashMap, HashSet};

use super::blocks::{self, Block};
use super::{Dispatcher, Findings, MOST_NESTING, arrange, copy, dispatch, sequence};
use crate::graph::{self, Edges};
use crate::ir::{Head, Label, Loop, Node, Selector};

/// Structures blocks whose first is the entry and is named by none of their jumps. What a
/// dispatcher must declare beforehand is added to `declarations`.
pub(super) fn region(
    mut blocks: Vec<Block>,
    depth: usize,
    declarations: &mut Vec<Node>,
    findings: &mut Findings,
) -> Vec<Node> {
    if depth > MOST_NESTING {
        return dispatch::general(blocks, findings);
    }
    copy::side_entries(&mut blocks, &mut findings.copied);
    let edges = blocks::edges(&blocks);
    let predecessors = graph::reversed(&edges);
    let mut components = graph::components(&edges);
    components.sort_unstable();
    let mut slots: Vec<Option<Block>> = blocks.into_iter().map(Some).collect();
    let mut acyclic = Vec::new();
    // For each entry of a cycle with a dispatcher: that dispatcher, and the jump by way of it.
    let mut redirects: HashMap<Label, (Label, Vec<Node>)> = HashMap::new();
    // Each dispatcher here: its first block, and where its variable is declared.
    let mut selectors = Vec::new();
    for members in components {
        let mut blocks: Vec<Block> = members.iter().filter_map(|&m| slots[m].take()).collect();
        if members.len() == 1 && !edges[members[0]].contains(&members[0]) {
            acyclic.append(&mut blocks);
            continue;
        }
        let is_entry = |&at: &usize| {
            predecessors[members[at]].iter().any(|from| members.binary_search(from).is_err())
        };
        let entries: Vec<usize> = (0..members.len()).filter(is_entry).collect();
        if let [entry] = entries[..] {
            blocks.rotate_left(entry);
        } else {
            let selector = add_dispatcher(&mut blocks, &entries, findings);
            declarations.extend(selector.declarations(None));
            let head = &blocks[0].label;
            let jumps = selector.jumps_by(head).into_iter();
            redirects.extend(jumps.map(|(entry, jump)| (entry, (head.clone(), jump))));
            selectors.push((head.clone(), selector, declarations.len() - 1));
        }
        let label = blocks[0].label.clone();
        let repeat = Loop::new(label.name(), Head::Forever);
        let mut again = |to: &Label| (*to == label).then(|| vec![Node::Goto(repeat.again.clone())]);
        for block in &mut blocks {
            sequence::replace_jumps(&mut block.body, &mut again);
        }
        let body = region(blocks, depth + 1, declarations, findings);
        acyclic.push(Block { label, body: vec![repeat.around(body)] });
    }
    if !redirects.is_empty() {
        for block in &mut acyclic {
            sequence::replace_jumps(&mut block.body, &mut |label| {
                let (head, jump) = redirects.get(label)?;
                (*head != block.label).then(|| jump.clone())
            });
        }
    }
    let earlier = findings.dispatchers.len();
    let nodes = arrange::acyclic(acyclic, findings);
    // Where a flat dispatcher stands between, rustc cannot see that the variable is set in time.
    let flat: HashSet<&Label> =
        findings.dispatchers[earlier..].iter().flat_map(|flat| &flat.entries[1..]).collect();
    for (_, selector, at) in selectors.iter().filter(|(head, ..)| flat.contains(head)) {
        let [_, initialised] = selector.declarations(Some(0));
        declarations[*at] = initialised;
    }
    nodes
}

/// Gives a cycle one entry: a new first block, which chooses among the old ones.
fn add_dispatcher(blocks: &mut Vec<Block>, entries: &[usize], findings: &mut Findings) -> Selector {
    let labels: Vec<Label> = entries.iter().map(|&entry| blocks[entry].label.clone()).collect();
    let selector = Selector { number: findings.dispatchers.len(), choices: labels.clone().into() };
    let statements = blocks.iter().map(|block| sequence::weight(&block.body, usize::MAX)).sum();
    let why = "a cycle of jumps has several entries";
    findings.dispatchers.push(Dispatcher { entries: labels.clone(), statements, why });

    let arms = labels.iter().map(|label| vec![Node::Goto(label.clone())]).collect();
    let head = Block { label: Label::fresh("dispatch"), body: vec![selector.choose(arms)] };
    let jumps = selector.jumps_by(&head.label);
    blocks.insert(0, head);
    let owners = owning_entries(&blocks::edges(blocks));
    let labels: Vec<Label> = blocks.iter().map(|block| block.label.clone()).collect();
    for (block, owner) in blocks.iter_mut().zip(owners).skip(1) {
        // A jump back to the entry that dominates it is an ordinary inner loop.
        sequence::replace_jumps(&mut block.body, &mut |label| {
            jumps.get(label).filter(|_| *label != labels[owner]).cloned()
        });
    }
    selector
}

/// For each block, its dominator that lies just below block 0.
fn owning_entries(edges: &Edges) -> Vec<usize> {
    let dominators = graph::dominators(edges);
    let top: HashSet<usize> = (0..edges.len()).filter(|&block| dominators[block] == 0).collect();
    let mut owners = vec![0; edges.len()];
    for block in graph::postorder(edges).into_iter().rev() {
        owners[block] = if top.contains(&block) { block } else { owners[dominators[block]] };
    }
    owners
}
