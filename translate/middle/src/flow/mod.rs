//! Turns jumps into structure, for every language.
//!
//! A front end keeps the structure that the author wrote, and adds [`Node::Label`] and
//! [`Node::Goto`] where there are jumps. [`structure`] then works in stages:
//!
//! 1. `blocks` cuts each sequence that has labels into blocks, and drops what cannot run.
//! 2. `cycles` makes each strongly connected part a loop. A cycle with several entries first
//!    has a short way in written twice by `copy`, or else gets a dispatcher, for that cycle alone.
//! 3. `arrange` lays out what is left along its dominator tree, as in Ramsey's "Beyond Relooper":
//!    a block with one way in moves to its jump, and the others follow a labelled block.
//! 4. `tidy` removes the jumps that are now needless, forms `while`, and joins conditions.
//!
//! Where that would nest too deeply for rustc, `dispatch` gives one flat `match` instead.

mod arrange;
mod blocks;
mod copy;
mod cycles;
mod dispatch;
mod joining;
mod same;
mod sequence;
#[cfg(test)]
mod tests;
mod tidy;

use rekindle_base::source::Place;

use crate::ir::{Label, Node};

/// The deepest nesting of loops, or of labelled blocks, that structuring may add to a sequence.
const MOST_NESTING: usize = 60;

/// What `check` tells the user about a function's flow.
#[derive(Debug, Default)]
pub struct Findings {
    pub dispatchers: Vec<Dispatcher>,
    /// The first statement of each stretch that cannot run. Its comments are kept.
    pub unreachable: Vec<Place>,
    /// How many statements were written twice, to spare a dispatcher.
    copied: usize,
}

#[derive(Debug)]
pub struct Dispatcher {
    /// The labels that it chooses between.
    pub entries: Vec<Label>,
    /// How many statements it governs.
    pub statements: usize,
    pub why: &'static str,
}

/// Structures a procedure's body. The only jumps left lead to the start or the end of what holds them.
///
/// A `Goto` may name a label in its own sequence or in one that encloses it. To jump into a nested
/// sequence, write that construct as jumps too. A `let` is in scope as far as the next label, or
/// everywhere if it comes before every label, jump and nested sequence.
pub fn structure(body: &mut Vec<Node>) -> Findings {
    let mut findings = Findings::default();
    *body = tidy::function(resolve(std::mem::take(body), &mut findings));
    findings
}

/// Removes the labels of a sequence, after those of the sequences within it.
fn resolve(mut sequence: Vec<Node>, findings: &mut Findings) -> Vec<Node> {
    for child in sequence.iter_mut().flat_map(Node::children_mut) {
        *child = resolve(std::mem::take(child), findings);
    }
    if !sequence.iter().any(|node| matches!(node, Node::Label(_))) {
        blocks::drop_dead_tail(&mut sequence, findings);
        return sequence;
    }
    // What comes before every label and jump stays outside, so that its locals reach everywhere.
    let is_plain = |node: &&Node| matches!(node, Node::Do(..) | Node::Comment(_));
    let rest = sequence.split_off(sequence.iter().take_while(is_plain).count());
    let (blocks, exit) = blocks::of(rest, findings);
    let mut declarations = sequence;
    let body = cycles::region(blocks, 0, &mut declarations, findings);
    declarations.push(Node::Block(exit, body));
    declarations
}
