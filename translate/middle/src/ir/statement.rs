//! Statements after which control goes on, and the patterns that they bind.

use std::sync::Arc;

use super::{Builtin, Expr, Label, Literal, Operator, Symbol, VarId};

#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    Evaluate(Expr),
    Let(Pattern, Expr),
    /// The target, and its new value.
    Assign(Expr, Expr),
    Update(Expr, Operator, Expr),
    /// Declares the choices that a dispatcher has.
    Choices(Selector),
    /// Declares a dispatcher's variable, with its first choice if it needs one.
    Selector(Selector, Option<usize>),
    Select(Selector, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Any,
    Bind(VarId),
    /// A variable that changes later.
    BindMutable(VarId),
    Literal(Literal),
    Through(i128, i128),
    Either(Vec<Pattern>),
    Tuple(Vec<Pattern>),
    Array(Vec<Pattern>),
    /// A variant of one of the runtime's enums, with what it holds.
    Builtin(Builtin, Vec<Pattern>),
    /// One of the program's enums, and one of its variants.
    Variant(Symbol, Symbol),
    Choice(Selector, usize),
}

/// What says where a dispatcher goes next.
#[derive(Clone, Debug)]
pub struct Selector {
    /// How many dispatchers its procedure had before it.
    pub number: usize,
    pub choices: Arc<[Label]>,
}

impl PartialEq for Selector {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Pattern {
    pub fn int(value: impl Into<i128>) -> Self {
        Self::Literal(Literal::Int(value.into()))
    }

    /// Calls `visit` on each variable that it binds.
    pub fn each_var(&self, visit: &mut impl FnMut(VarId)) {
        match self {
            Self::Bind(var) | Self::BindMutable(var) => visit(*var),
            Self::Either(parts)
            | Self::Tuple(parts)
            | Self::Array(parts)
            | Self::Builtin(_, parts) => {
                for part in parts {
                    part.each_var(visit);
                }
            }
            Self::Any
            | Self::Literal(_)
            | Self::Through(..)
            | Self::Variant(..)
            | Self::Choice(..) => {}
        }
    }
}

macro_rules! expressions {
    ($(#[$about:meta] $name:ident $($mutable:ident)?;)*) => {$(
        impl Statement {
            #[$about]
            pub fn $name<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut(&'a $($mutable)? Expr)) {
                match self {
                    Self::Evaluate(value) | Self::Let(_, value) => visit(value),
                    Self::Assign(target, value) | Self::Update(target, _, value) => {
                        visit(target);
                        visit(value);
                    }
                    Self::Choices(_) | Self::Selector(..) | Self::Select(..) => {}
                }
            }
        }
    )*};
}

expressions! {
    /// Calls `visit` on each of its outermost expressions.
    each_expression;
    /// The same, to change them.
    each_expression_mut mut;
}
