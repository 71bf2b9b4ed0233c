//! Rewrites correct structure into the structure that a person would write.

use std::collections::VecDeque;

use super::same;
use super::sequence::{replace_jumps, weight};
use crate::ir::{
    Condition, Head, Junction, Label, Loop, Node, Pattern, Statement, diverges, jumps_to, last_node,
};

/// Past this depth a labelled `break` reads better than yet another `if`.
const DEEPEST_FOLD: usize = 12;
/// A remainder this short goes inside an `if` rather than after an early `return` or `continue`.
const SHORT_REST: usize = 2;
/// The most tests that are joined into one condition.
const MOST_JOINED: usize = 8;

/// The jumps that mean the same as falling off the end of a sequence.
#[derive(Clone, Default)]
struct Tail {
    /// Ends of blocks. A jump to one needs a label, so it is worth nesting to be rid of it.
    blocks: Vec<Label>,
    /// `return`, `continue` or `break`, which read well as a guard clause.
    jump: Option<Node>,
}

impl Tail {
    fn of(jump: Node) -> Self {
        Self { blocks: Vec::new(), jump: Some(jump) }
    }

    fn ends_block(&self, node: &Node) -> bool {
        matches!(node, Node::Goto(label) if self.blocks.contains(label))
    }

    fn holds(&self, node: &Node) -> bool {
        self.ends_block(node) || self.jump.as_ref().is_some_and(|jump| is_same_jump(jump, node))
    }
}

fn is_same_jump(a: &Node, b: &Node) -> bool {
    matches!((a, b), (Node::Return, Node::Return))
        || matches!((a, b), (Node::Goto(a), Node::Goto(b)) if a == b)
}

/// Whether some path through `sequence` ends with a jump that `test` accepts.
fn ends_with(sequence: &[Node], test: &impl Fn(&Node) -> bool) -> bool {
    let Some(last) = last_node(sequence) else { return false };
    if matches!(last, Node::If(..) | Node::Match(..)) {
        return last.children().iter().any(|body| ends_with(body, test));
    }
    test(last)
}

pub(super) fn function(body: Vec<Node>) -> Vec<Node> {
    let tail = Tail::of(Node::Return);
    // Nesting exposes more needless jumps, which the second round removes.
    sequence(sequence(body, &tail, 0), &tail, 0)
}

fn sequence(nodes: Vec<Node>, tail: &Tail, depth: usize) -> Vec<Node> {
    let mut tidy = Tidy { done: Vec::new(), rest: nodes.into(), tail, depth };
    while let Some(node) = tidy.rest.pop_front() {
        tidy.node(node);
    }
    tidy.done
}

struct Tidy<'a> {
    done: Vec<Node>,
    rest: VecDeque<Node>,
    tail: &'a Tail,
    depth: usize,
}

impl Tidy<'_> {
    fn node(&mut self, node: Node) {
        match node {
            Node::Goto(_) | Node::Return if self.next().is_none() && self.tail.holds(&node) => {}
            Node::If(condition, then, otherwise) => self.branch(condition, then, otherwise),
            Node::Block(label, body) => self.block(label, body),
            Node::Loop(repeat) => self.repeat(*repeat),
            Node::Match(value, place, mut arms) => {
                let tail = self.tail_here();
                for (_, body) in &mut arms {
                    *body = sequence(std::mem::take(body), &tail, self.depth + 1);
                }
                self.done.push(Node::Match(value, place, arms));
            }
            Node::Do(..)
            | Node::Leave(..)
            | Node::Comment(_)
            | Node::Label(_)
            | Node::Goto(_)
            | Node::Return => self.done.push(node),
        }
    }

    fn next(&self) -> Option<&Node> {
        self.rest.iter().find(|node| !node.is_comment())
    }

    /// The tail of the node that is being tidied.
    fn tail_here(&self) -> Tail {
        match self.next() {
            None => self.tail.clone(),
            Some(jump) if self.tail.holds(jump) => self.tail.clone(),
            Some(jump @ (Node::Goto(_) | Node::Return)) => Tail::of(jump.clone()),
            Some(_) => Tail::default(),
        }
    }

    fn put_back(&mut self, nodes: Vec<Node>) {
        for node in nodes.into_iter().rev() {
            self.rest.push_front(node);
        }
    }

    fn block(&mut self, label: Label, mut body: Vec<Node>) {
        let mut tail = self.tail_here();
        let onward = tail.jump.clone().or_else(|| tail.blocks.first().cloned().map(Node::Goto));
        if let Some(onward) = onward {
            replace_jumps(&mut body, &mut |to| (*to == label).then(|| vec![onward.clone()]));
            if diverges(&body) {
                self.rest.retain(Node::is_comment);
            }
            return self.put_back(body);
        }
        tail.blocks.push(label.clone());
        let mut body = sequence(body, &tail, self.depth);
        let first = body.iter().position(|n| jumps_to(std::slice::from_ref(n), &label));
        let Some(first) = first else { return self.put_back(body) };
        // A `let` that the jumps' statements use stays in scope when it moves out.
        self.done.extend(body.drain(..first));
        self.done.push(Node::Block(label, body));
    }

    fn repeat(&mut self, repeat: Loop) {
        let Loop { mut head, mut body, again, end } = repeat;
        let tail = self.tail_here();
        replace_jumps(&mut body, &mut |label| {
            tail.holds(&Node::Goto(label.clone())).then(|| vec![Node::Goto(end.clone())])
        });
        body = sequence(body, &Tail::of(Node::Goto(again.clone())), self.depth + 1);
        let first = body.iter().position(|node| !node.is_comment()).unwrap_or(0);
        if matches!(head, Head::Forever)
            && let Some(Node::If(condition, then, otherwise)) = body.get(first)
            && let ([exit], [], false) = (&then[..], &otherwise[..], condition.binds())
            && (is_same_jump(exit, &Node::Goto(end.clone())) || tail.holds(exit))
        {
            head = Head::While(condition.clone().negated());
            self.done.extend(body.drain(..=first).take(first));
        }
        let runs_once = diverges(&body) && !jumps_to(&body, &again);
        match head {
            Head::Forever if runs_once => self.put_back(vec![Node::Block(end, body)]),
            Head::While(condition) if runs_once => {
                self.put_back(vec![Node::Block(end, vec![Node::If(condition, body, Vec::new())])]);
            }
            Head::Forever | Head::While(_) | Head::For(..) => {
                self.done.push(Node::Loop(Box::new(Loop { head, body, again, end })));
            }
        }
    }

    fn branch(&mut self, mut condition: Condition, mut then: Vec<Node>, mut otherwise: Vec<Node>) {
        if otherwise.is_empty() {
            condition = self.join_guards(condition, &then);
        }
        if otherwise.is_empty() && !condition.binds() && self.rest_is_the_guard(&then) {
            let guard = std::mem::replace(&mut self.rest, then.into());
            condition = condition.negated();
            then = guard.into();
        } else if self.next().is_some() && self.depth < DEEPEST_FOLD {
            if self.should_take_rest(&then, &otherwise) {
                otherwise.extend(self.rest.drain(..));
            } else if !condition.binds() && self.should_take_rest(&otherwise, &then) {
                then.extend(self.rest.drain(..));
            }
        }
        let tail = self.tail_here();
        then = sequence(then, &tail, self.depth + 1);
        otherwise = sequence(otherwise, &tail, self.depth + 1);
        self.finish_branch(condition, then, otherwise);
    }

    /// Takes in the `if`s that follow, for as long as they make the same jump and nothing else.
    fn join_guards(&mut self, mut condition: Condition, then: &[Node]) -> Condition {
        while let ([jump], Some(Node::If(next, next_then, next_otherwise))) =
            (then, self.rest.front())
            && matches!(&next_then[..], [next_jump] if is_same_jump(jump, next_jump))
            && next_otherwise.is_empty()
            && !(condition.binds() || next.binds())
            && condition.test.junctions() < MOST_JOINED
        {
            condition = condition.joined(Junction::Or, next.clone());
            self.rest.pop_front();
        }
        condition
    }

    /// Whether both ways out of a test leave, and the one that is written second is the aside.
    fn rest_is_the_guard(&self, then: &[Node]) -> bool {
        let Some(last) = self.rest.iter().rfind(|node| !node.is_comment()) else { return false };
        if !diverges(then) || self.tail.holds(last) {
            return false;
        }
        let own = weight(then, usize::MAX);
        let carries_on = last_node(then).is_some_and(|jump| self.tail.holds(jump));
        let limit = if carries_on { own.max(SHORT_REST + 1) } else { own / 2 };
        weight(&self.rest, limit) <= limit && last.diverges()
    }

    /// Whether what follows an `if` should move into `other`, to spare the jump that ends `leaver`.
    fn should_take_rest(&self, leaver: &[Node], other: &[Node]) -> bool {
        if !diverges(leaver) || diverges(other) {
            return false;
        }
        if ends_with(leaver, &|jump| self.tail.ends_block(jump)) {
            return true;
        }
        let limit = SHORT_REST + weight(leaver, usize::MAX);
        last_node(leaver).is_some_and(|jump| self.tail.holds(jump))
            && weight(&self.rest, limit) <= limit
            && !self.rest.back().is_some_and(|last| matches!(last, Node::Leave(..)))
    }

    fn finish_branch(
        &mut self,
        mut condition: Condition,
        mut then: Vec<Node>,
        mut otherwise: Vec<Node>,
    ) {
        let is_idle = |body: &[Node]| last_node(body).is_none();
        if let Some(Node::If(next, next_then, _)) = last_node(&otherwise)
            && otherwise.iter().filter(|node| !node.is_comment()).count() == 1
            && !(condition.binds() || next.binds())
            && same::are_alike(&then, next_then)
        {
            same::keep_comments(&mut then, next_then);
            condition = condition.or_else(next.clone());
            let (comments, chained) =
                otherwise.into_iter().partition::<Vec<_>, _>(Node::is_comment);
            same::keep_comments(&mut then, &comments);
            otherwise = match chained.into_iter().next() {
                Some(Node::If(_, _, rest)) => rest,
                _ => Vec::new(),
            };
        }
        if !is_idle(&then) && !condition.binds() && same::are_alike(&then, &otherwise) {
            same::keep_comments(&mut then, &otherwise);
            otherwise.clear();
            self.put_back(std::mem::take(&mut then));
        }
        let is_guard = |body: &[Node]| diverges(body) && weight(body, 8) <= 8;
        let reads_backwards = (is_idle(&then) && !is_idle(&otherwise))
            || (is_guard(&otherwise) && !diverges(&then) && otherwise.len() < then.len());
        if reads_backwards && !condition.binds() {
            condition = condition.negated();
            std::mem::swap(&mut then, &mut otherwise);
        }
        if is_idle(&otherwise) || diverges(&then) {
            self.put_back(std::mem::take(&mut otherwise));
        }
        if then.is_empty() && otherwise.is_empty() && !condition.binds() {
            if condition.test.calls_anything() {
                let place = condition.places.first().map(|(_, place)| *place);
                self.done.push(Node::of(Statement::Let(Pattern::Any, *condition.test), place));
            }
            return;
        }
        if otherwise.is_empty()
            && let [Node::If(inner, inner_then, inner_otherwise), after @ ..] = &mut then[..]
            && after.iter().all(Node::is_comment)
            && inner_otherwise.is_empty()
            && !(condition.binds() || inner.binds())
        {
            condition = condition.joined(Junction::And, inner.clone());
            self.put_back(after.to_vec());
            then = std::mem::take(inner_then);
        }
        self.done.push(Node::If(condition, then, otherwise));
    }
}
