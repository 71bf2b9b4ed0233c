//! Questions about sequences of nodes, and edits to them.

use std::collections::HashMap;

use crate::ir::{Expr, Label, Node, Statement, VarId};

/// The target of each jump in a sequence, in order.
pub(super) fn targets(sequence: &[Node]) -> Vec<Label> {
    let mut found = Vec::new();
    for node in sequence {
        node.walk(&mut |node| {
            if let Node::Goto(label) = node {
                found.push(label.clone());
            }
        });
    }
    found
}

/// Replaces each jump for which `replacement` gives something.
pub(super) fn replace_jumps(
    sequence: &mut Vec<Node>,
    replacement: &mut impl FnMut(&Label) -> Option<Vec<Node>>,
) {
    let mut index = 0;
    while let Some(node) = sequence.get_mut(index) {
        if let Node::Goto(label) = node
            && let Some(nodes) = replacement(label)
        {
            let count = nodes.len();
            sequence.splice(index..=index, nodes);
            index += count;
            continue;
        }
        for body in node.children_mut() {
            replace_jumps(body, replacement);
        }
        index += 1;
    }
}

/// The number of statements in a sequence, counted no further than just past `limit`.
pub(super) fn weight<'a>(sequence: impl IntoIterator<Item = &'a Node>, limit: usize) -> usize {
    let mut total = 0;
    for node in sequence.into_iter().filter(|node| !node.is_comment()) {
        total += 1;
        for body in node.children() {
            total += weight(body, limit.saturating_sub(total));
        }
        if total > limit {
            break;
        }
    }
    total
}

/// For each node, whether a `let` at or before it is used after it.
pub(super) fn locals_in_use(sequence: &[Node]) -> Vec<bool> {
    let mut in_use = vec![false; sequence.len()];
    // For each local, the first node that is not yet marked as within its use.
    let mut declared: HashMap<VarId, usize> = HashMap::new();
    for (index, node) in sequence.iter().enumerate() {
        if !declared.is_empty() {
            Node::walk_expressions(std::slice::from_ref(node), &mut |part| {
                if let Expr::Var(var) = part
                    && let Some(from) = declared.get_mut(var)
                {
                    in_use[*from..index].fill(true);
                    *from = index;
                }
            });
        }
        if let Node::Do(statement, _) = node
            && let Statement::Let(pattern, _) = &**statement
        {
            pattern.each_var(&mut |var| _ = declared.insert(var, index));
        }
    }
    in_use
}
