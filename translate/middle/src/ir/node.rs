//! Control flow: the structure that the author wrote, with labels and jumps where the source has them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rekindle_base::source::Place;

use super::{Expr, Pattern, Statement};

/// A jump target. Its name becomes a Rust label or a dispatcher's variant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    name: Arc<str>,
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
    Do(Box<Statement>, Option<Place>),
    /// An expression that never completes, such as a `Return`.
    Leave(Box<Expr>, Option<Place>),
    Comment(String),
    Label(Label),
    Goto(Label),
    /// Returns from the procedure normally.
    Return,
    If(Condition, Vec<Node>, Vec<Node>),
    /// The arms must cover every value.
    Match(Box<Expr>, Option<Place>, Vec<(Pattern, Vec<Node>)>),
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
    For(Box<Pattern>, Box<Expr>, Option<Place>),
}

/// A test, which may be several source statements' tests joined.
#[derive(Clone, Debug)]
pub struct Condition {
    pub test: Box<Expr>,
    /// Each part's place, after the number of junctions that come before it.
    pub places: Vec<(usize, Place)>,
    /// Its variables can be asked for in a range of literals, and that cannot fault.
    pub allows_ranges: bool,
}

impl Condition {
    pub fn new(test: Expr, place: Option<Place>) -> Self {
        let places = Vec::from_iter(place.map(|place| (0, place)));
        Self { test: Box::new(test), places, allows_ranges: false }
    }

    /// Lets it and a test that it is joined with become one test of a range.
    pub fn allowing_ranges(self, allows_ranges: bool) -> Self {
        Self { allows_ranges, ..self }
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
    pub fn of(statement: Statement, place: Option<Place>) -> Self {
        Self::Do(Box::new(statement), place)
    }

    /// Works out `expression` for what it does.
    pub fn run(expression: Expr, place: Option<Place>) -> Self {
        Self::of(Statement::Evaluate(expression), place)
    }

    /// Ends the procedure with `value` as all that it gives.
    pub fn give(value: Expr, place: Option<Place>) -> Self {
        Self::Leave(Box::new(value.returned()), place)
    }

    pub fn is_comment(&self) -> bool {
        matches!(self, Self::Comment(_))
    }

    /// Calls `visit` on this node and every node within it, in source order.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for child in self.children().into_iter().flatten() {
            child.walk(visit);
        }
    }

    /// The same, to change them. The nodes within that are visited are those that `visit` leaves.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        for child in self.children_mut().into_iter().flatten() {
            child.walk_mut(visit);
        }
    }

    /// Whether control never gets past this node, as rustc would judge it.
    pub fn diverges(&self) -> bool {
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

    pub fn place(&self) -> Option<Place> {
        let first = |condition: &Condition| condition.places.first().map(|(_, place)| *place);
        match self {
            Self::Do(_, place) | Self::Leave(_, place) | Self::Match(_, place, _) => *place,
            Self::If(condition, ..) => first(condition),
            Self::Loop(repeat) => match &repeat.head {
                Head::Forever => None,
                Head::While(condition) => first(condition),
                Head::For(_, _, place) => *place,
            },
            Self::Comment(_) | Self::Label(_) | Self::Goto(_) | Self::Return | Self::Block(..) => {
                None
            }
        }
    }

    /// Calls `visit` on every expression in `nodes`, however deep.
    pub fn walk_expressions<'a>(nodes: &'a [Self], visit: &mut impl FnMut(&'a Expr)) {
        for node in nodes {
            node.walk(&mut |node| node.each_expression(&mut |expression| expression.walk(visit)));
        }
    }

    /// The same, to change them.
    pub fn walk_expressions_mut(nodes: &mut [Self], visit: &mut impl FnMut(&mut Expr)) {
        for node in nodes {
            node.walk_mut(&mut |node| {
                node.each_expression_mut(&mut |expression| expression.walk_mut(visit))
            });
        }
    }
}

/// The last node that is not a comment.
pub fn last_node(sequence: &[Node]) -> Option<&Node> {
    sequence.iter().rfind(|node| !node.is_comment())
}

/// Whether control never gets past a sequence that holds no dead code.
pub fn diverges(sequence: &[Node]) -> bool {
    last_node(sequence).is_some_and(Node::diverges)
}

pub fn jumps_to(sequence: &[Node], label: &Label) -> bool {
    sequence.iter().any(|node| {
        matches!(node, Node::Goto(target) if target == label)
            || node.children().iter().any(|body| jumps_to(body, label))
    })
}

macro_rules! parts {
    ($($children:ident $expressions:ident $iterate:ident $($mutable:ident)?;)*) => {$(
        impl Node {
            /// The sequences that are nested directly in it.
            pub fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Vec<Self>> {
                match self {
                    Self::If(_, then, otherwise) => vec![then, otherwise],
                    Self::Match(_, _, arms) => arms.$iterate().map(|(_, body)| body).collect(),
                    Self::Loop(repeat) => vec![&$($mutable)? repeat.body],
                    Self::Block(_, body) => vec![body],
                    Self::Do(..)
                    | Self::Leave(..)
                    | Self::Comment(_)
                    | Self::Label(_)
                    | Self::Goto(_)
                    | Self::Return => Vec::new(),
                }
            }

            /// Calls `visit` on each of its own outermost expressions, apart from those in its sequences.
            pub fn $expressions<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut(&'a $($mutable)? Expr)) {
                match self {
                    Self::Do(statement, _) => statement.$expressions(visit),
                    Self::Leave(value, _)
                    | Self::Match(value, ..)
                    | Self::If(Condition { test: value, .. }, ..) => visit(value),
                    Self::Loop(repeat) => match &$($mutable)? repeat.head {
                        Head::Forever => {}
                        Head::While(Condition { test: value, .. }) | Head::For(_, value, _) => visit(value),
                    },
                    Self::Comment(_) | Self::Label(_) | Self::Goto(_) | Self::Return | Self::Block(..) => {}
                }
            }
        }
    )*};
}

parts! {
    children each_expression iter;
    children_mut each_expression_mut iter_mut mut;
}
