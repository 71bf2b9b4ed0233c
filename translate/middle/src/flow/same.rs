//! Branches that do the same thing, which a reader and clippy would rather see once.

use crate::ir::{Effect, Head, Label, Node};

/// Whether two sequences differ only in their comments, their places and their own labels.
pub(super) fn are_alike(a: &[Node], b: &[Node]) -> bool {
    Likeness::default().sequences(a, b)
}

/// Gives `kept` the comments that only `dropped` has.
pub(super) fn keep_comments(kept: &mut Vec<Node>, dropped: &[Node]) {
    let known = comments(kept);
    let mut more = comments(dropped);
    more.retain(|comment| !known.contains(comment));
    let at = kept.iter().take_while(|node| node.is_comment()).count();
    kept.splice(at..at, more.into_iter().map(Node::Comment));
}

fn comments(sequence: &[Node]) -> Vec<String> {
    let mut found = Vec::new();
    for node in sequence {
        node.walk(&mut |node| {
            if let Node::Comment(text) = node {
                found.push(text.clone());
            }
        });
    }
    found
}

#[derive(Default)]
struct Likeness<'a> {
    /// The labels of loops and blocks that stand at the same place on each side.
    twins: Vec<(&'a Label, &'a Label)>,
}

impl<'a> Likeness<'a> {
    fn sequences(&mut self, a: &'a [Node], b: &'a [Node]) -> bool {
        let [mut a, mut b] = [a, b].map(|side| side.iter().filter(|node| !node.is_comment()));
        a.all(|a| b.next().is_some_and(|b| self.nodes(a, b))) && b.next().is_none()
    }

    fn nodes(&mut self, a: &'a Node, b: &'a Node) -> bool {
        let heads_agree = match (a, b) {
            (Node::Do(a, _), Node::Do(b, _)) => a == b,
            (Node::Leave(a, a_place), Node::Leave(b, b_place)) => {
                // A fault names the statement that made it.
                a == b && (a_place == b_place || !a.has(Effect::Faults))
            }
            (Node::Return, Node::Return) => true,
            (Node::Goto(a), Node::Goto(b)) => a == b || self.twins.contains(&(a, b)),
            (Node::If(a, ..), Node::If(b, ..)) => a.test == b.test,
            (Node::Match(a, _, a_arms), Node::Match(b, _, b_arms)) => {
                a == b && a_arms.iter().map(|arm| &arm.0).eq(b_arms.iter().map(|arm| &arm.0))
            }
            (Node::Block(a, _), Node::Block(b, _)) => {
                self.twins.push((a, b));
                true
            }
            (Node::Loop(a), Node::Loop(b)) => {
                self.twins.extend([(&a.again, &b.again), (&a.end, &b.end)]);
                match (&a.head, &b.head) {
                    (Head::Forever, Head::Forever) => true,
                    (Head::While(a), Head::While(b)) => a.test == b.test,
                    (Head::For(a, a_range, _), Head::For(b, b_range, _)) => {
                        a == b && a_range == b_range
                    }
                    _ => false,
                }
            }
            _ => false,
        };
        heads_agree && a.children().into_iter().zip(b.children()).all(|(a, b)| self.sequences(a, b))
    }
}
