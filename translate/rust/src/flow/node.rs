//! The tree that front ends build and the structurer rewrites.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rekindle_base::source::Place;
use syn::visit::Visit;
use syn::{BinOp, Expr, Ident, Pat, Stmt};

use crate::{bounds, build};

/// A jump target. Its name becomes a Rust label or a dispatcher's variant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    name: Rc<str>,
    /// Tells apart labels that share a name. It never shows in the Rust.
    serial: usize,
}

impl Label {
    /// The label that equals every other one made from `name`.
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), serial: 0 }
    }

    /// A label that equals no other.
    pub fn fresh(name: &str) -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(1);
        Self { name: name.into(), serial: NEXT.fetch_add(1, Ordering::Relaxed) }
    }

    pub fn name(&self) -> &str {
        &self.name
    }
}

#[derive(Clone, Debug)]
pub enum Node {
    /// A statement after which control goes on.
    Do(Box<Stmt>, Option<Place>),
    /// An expression that never completes, such as `return Err(..)`.
    Leave(Box<Expr>, Option<Place>),
    Comment(String),
    Label(Label),
    Goto(Label),
    /// Returns from the function normally.
    Return,
    If(Condition, Vec<Node>, Vec<Node>),
    /// The arms must cover every value.
    Match(Box<Expr>, Option<Place>, Vec<(Pat, Vec<Node>)>),
    Loop(Box<Loop>),
    /// Within the body, a jump to the label leaves the block.
    Block(Label, Vec<Node>),
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub head: Head,
    pub body: Vec<Node>,
    /// Within the body, a jump here is `continue`.
    pub again: Label,
    /// Within the body, a jump here is `break`.
    pub end: Label,
}

#[derive(Clone, Debug)]
pub enum Head {
    Forever,
    While(Condition),
    For(Box<Pat>, Box<Expr>, Option<Place>),
}

/// A test, which may be several source statements' tests joined.
///
/// Tests get negated by turning `<` into `>=`, so their operands must be totally ordered.
#[derive(Clone, Debug)]
pub struct Condition {
    pub test: Box<Expr>,
    /// Each part's place, after the number of `&&` and `||` operators that come before it.
    pub places: Vec<(usize, Place)>,
    /// Its variables can be asked for in a range of literals, and that cannot fault.
    allows_ranges: bool,
}

impl Condition {
    pub fn new(test: Expr, place: Option<Place>) -> Self {
        let places = place.map(|place| (0, place)).into_iter().collect();
        Self { test: Box::new(test), places, allows_ranges: false }
    }

    /// Lets it and a test that it is joined with become one test of a range.
    pub fn allowing_ranges(self, allows_ranges: bool) -> Self {
        Self { allows_ranges, ..self }
    }

    /// An `if let` can be neither negated nor joined.
    pub(super) fn binds(&self) -> bool {
        matches!(*self.test, Expr::Let(_))
    }

    pub(super) fn negated(self) -> Self {
        Self { test: Box::new(build::not(*self.test)), ..self }
    }

    /// `self || next`, where a test that starts both is written once if nothing is called.
    pub(super) fn or_else(mut self, next: Self) -> Self {
        if let (Expr::Binary(a), Expr::Binary(b)) = (&*self.test, &*next.test)
            && matches!((a.op, b.op), (BinOp::And(_), BinOp::And(_)))
            && a.left == b.left
            && [a, b].iter().all(|test| build::discard(Expr::Binary((*test).clone())).is_none())
        {
            let either = build::or((*a.right).clone(), (*b.right).clone());
            *self.test = build::and((*a.left).clone(), either);
            return self;
        }
        self.joined(false, next)
    }

    /// By `&&` if `is_all`, else by `||`.
    pub(super) fn joined(self, is_all: bool, next: Self) -> Self {
        if self.test == next.test && build::discard((*next.test).clone()).is_none() {
            return self;
        }
        let Self { test, mut places, allows_ranges } = self;
        let [before, within] = [&test, &next.test].map(|test| build::logical_operators(test));
        let allows_ranges = allows_ranges && next.allows_ranges;
        let test = match (allows_ranges, is_all) {
            (true, _) => bounds::joined(*test, is_all, *next.test),
            (false, true) => build::and(*test, *next.test),
            (false, false) => build::or(*test, *next.test),
        };
        // A range takes the place of its first test, and leaves one operator fewer.
        let operators = build::logical_operators(&test);
        for (count, place) in next.places.into_iter().filter(|_| operators > before) {
            let count = (operators - within + count).max(before + 1);
            places.pop_if(|last| last.0 == count);
            places.push((count, place));
        }
        Self { test: Box::new(test), places, allows_ranges }
    }
}

impl Loop {
    /// A loop whose label, if it needs one, is `name`.
    pub fn new(name: &str, head: Head) -> Self {
        Self { head, body: Vec::new(), again: Label::fresh(name), end: Label::fresh(name) }
    }

    pub fn around(self, body: Vec<Node>) -> Node {
        Node::Loop(Box::new(Self { body, ..self }))
    }
}

impl Node {
    /// The statement `expression;`.
    pub fn run(expression: Expr, place: Option<Place>) -> Self {
        Self::Do(Box::new(build::statement(expression)), place)
    }

    /// The statement `return value;`.
    pub fn give(value: Expr, place: Option<Place>) -> Self {
        Self::Leave(Box::new(build::return_value(Some(value))), place)
    }

    pub fn is_comment(&self) -> bool {
        matches!(self, Self::Comment(_))
    }

    pub fn children(&self) -> Vec<&Vec<Self>> {
        match self {
            Self::If(_, then, otherwise) => vec![then, otherwise],
            Self::Match(_, _, arms) => arms.iter().map(|(_, body)| body).collect(),
            Self::Loop(repeat) => vec![&repeat.body],
            Self::Block(_, body) => vec![body],
            _ => Vec::new(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Vec<Self>> {
        match self {
            Self::If(_, then, otherwise) => vec![then, otherwise],
            Self::Match(_, _, arms) => arms.iter_mut().map(|(_, body)| body).collect(),
            Self::Loop(repeat) => vec![&mut repeat.body],
            Self::Block(_, body) => vec![body],
            _ => Vec::new(),
        }
    }

    /// Calls `visit` on this node and every node within it, in source order.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.children().into_iter().flatten().for_each(|child| child.walk(visit));
    }

    pub(super) fn place(&self) -> Option<Place> {
        let first = |condition: &Condition| condition.places.first().map(|(_, place)| *place);
        match self {
            Self::Do(_, place) | Self::Leave(_, place) | Self::Match(_, place, _) => *place,
            Self::If(condition, ..) => first(condition),
            Self::Loop(repeat) => match &repeat.head {
                Head::Forever => None,
                Head::While(condition) => first(condition),
                Head::For(_, _, place) => *place,
            },
            _ => None,
        }
    }

    /// Whether control never gets past this node, as rustc would judge it.
    pub(super) fn diverges(&self) -> bool {
        match self {
            Self::Leave(..) | Self::Goto(_) | Self::Return => true,
            Self::Do(..) | Self::Comment(_) | Self::Label(_) => false,
            Self::If(..) | Self::Match(..) => self.children().iter().all(|body| diverges(body)),
            Self::Loop(repeat) => {
                matches!(repeat.head, Head::Forever) && !jumps_to(&repeat.body, &repeat.end)
            }
            Self::Block(label, body) => diverges(body) && !jumps_to(body, label),
        }
    }
}

/// The last node that is not a comment.
pub(super) fn last(sequence: &[Node]) -> Option<&Node> {
    sequence.iter().rfind(|node| !node.is_comment())
}

/// Whether control never gets past a sequence that holds no dead code.
pub(super) fn diverges(sequence: &[Node]) -> bool {
    last(sequence).is_some_and(Node::diverges)
}

pub(super) fn jumps_to(sequence: &[Node], label: &Label) -> bool {
    sequence.iter().any(|node| match node {
        Node::Goto(target) => target == label,
        _ => node.children().iter().any(|body| jumps_to(body, label)),
    })
}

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
        node.children_mut().into_iter().for_each(|body| replace_jumps(body, replacement));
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
    #[derive(Default)]
    struct Mentions(Vec<Ident>);
    impl Visit<'_> for Mentions {
        fn visit_ident(&mut self, name: &Ident) {
            self.0.push(name.clone());
        }
    }
    let mut in_use = vec![false; sequence.len()];
    // For each local, the first node that is not yet marked as within its use.
    let mut declared: HashMap<Ident, usize> = HashMap::new();
    for (index, node) in sequence.iter().enumerate() {
        let mut mentions = Mentions::default();
        if !declared.is_empty() {
            node.walk(&mut |node| match node {
                Node::Do(statement, _) => mentions.visit_stmt(statement),
                Node::Leave(value, _) | Node::Match(value, ..) => mentions.visit_expr(value),
                Node::If(condition, ..) => mentions.visit_expr(&condition.test),
                Node::Loop(repeat) => match &repeat.head {
                    Head::While(Condition { test: value, .. }) | Head::For(_, value, _) => {
                        mentions.visit_expr(value)
                    }
                    Head::Forever => {}
                },
                _ => {}
            });
        }
        for name in mentions.0.drain(..) {
            declared
                .entry(name)
                .and_modify(|from| in_use[std::mem::replace(from, index)..index].fill(true));
        }
        if let Node::Do(statement, _) = node
            && let Stmt::Local(local) = &**statement
        {
            mentions.visit_pat(&local.pat);
            declared.extend(mentions.0.into_iter().map(|name| (name, index)));
        }
    }
    in_use
}
