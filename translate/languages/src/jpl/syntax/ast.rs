//! The syntax tree.

use std::rc::Rc;

use rekindle_base::source::Span;

use super::{Hole, Line};

#[derive(Debug)]
pub(crate) struct Statement {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Comment(String),
    /// A command, and the text after its word.
    Simple(Command, Line),
    If(Line, Vec<Statement>, Vec<Statement>),
    While(Line, Vec<Statement>),
    For(Box<Header>, Vec<Statement>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Atch,
    Break,
    Call,
    Cat,
    Jpl,
    Load,
    Math,
    Msg,
    Next,
    Parms,
    Return,
    Retvar,
    System,
    Unload,
    Vars,
}

/// `for index = start while (test) step step`.
#[derive(Debug)]
pub(crate) struct Header {
    pub index: Line,
    pub start: Line,
    pub test: Line,
    pub step: Line,
    /// Expansions that the body might change. Each is kept on entry, in a variable of this name,
    /// which `test` and `step` expand instead.
    pub captures: Vec<(String, Rc<Hole>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    /// As it is written.
    Number(String),
    /// Without its quotes and escapes.
    Quoted(Line),
    Read(Box<Reference>),
    /// An expansion that stands as a whole operand.
    Hole(Rc<Hole>),
    /// With a sign, which is a minus if true.
    Signed(bool, Box<Expr>),
    Not(Box<Expr>),
    Group(Box<Expr>),
    /// The operator is spelt as in Rust.
    Binary(&'static str, Box<Expr>, Box<Expr>),
    Date(Box<Expr>),
    Sum(Box<Reference>),
    Abort(Box<Expr>),
}

#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub base: Base,
    pub subscript: Option<Expr>,
    pub part: Option<(Expr, Option<Expr>)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Base {
    Name(String),
    Numbered(Expr),
    /// Counted from the current field.
    Relative(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Precision {
    pub width: usize,
    pub decimals: usize,
}

impl Precision {
    pub(crate) const USUAL: Self = Self { width: 0, decimals: 2 };
}

/// One variable of a `vars`.
#[derive(Debug)]
pub(crate) struct Declaration {
    pub name: String,
    pub occurrences: Option<Expr>,
    pub size: Option<Expr>,
    pub span: Span,
}
