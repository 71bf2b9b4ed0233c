//! INITIALIZE, INSPECT, STRING and UNSTRING.

use super::{Expr, Handlers, Reference};

#[derive(Clone, Debug)]
pub(crate) struct Initialize {
    pub targets: Vec<Reference>,
    pub with_filler: bool,
    /// `category TO VALUE`; ALL gives every category.
    pub to_value: Vec<Category>,
    pub replacing: Vec<(Category, Expr)>,
    /// Items that neither phrase covers get zeros or spaces: TO DEFAULT, or no phrase at all.
    pub to_default: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Category {
    Alphabetic,
    Alphanumeric,
    AlphanumericEdited,
    Numeric,
    NumericEdited,
    National,
}

/// Also TRANSFORM.
#[derive(Clone, Debug)]
pub(crate) struct Inspect {
    pub subject: Expr,
    pub tallying: Vec<Tally>,
    pub replacing: Vec<Replacement>,
    pub converting: Option<Conversion>,
}

#[derive(Clone, Debug)]
pub(crate) struct Tally {
    pub counter: Reference,
    pub pattern: Pattern,
    pub bounds: Bounds,
}

#[derive(Clone, Debug)]
pub(crate) struct Replacement {
    pub pattern: Pattern,
    pub by: Expr,
    pub bounds: Bounds,
}

#[derive(Clone, Debug)]
pub(crate) struct Conversion {
    pub from: Expr,
    pub to: Expr,
    pub bounds: Bounds,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Characters,
    All(Expr),
    Leading(Expr),
    Trailing(Expr),
    /// Only in REPLACING.
    First(Expr),
}

/// BEFORE INITIAL and AFTER INITIAL.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bounds {
    pub before: Option<Expr>,
    pub after: Option<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) struct StringStatement {
    /// Each source with its own delimiter; None for SIZE.
    pub sources: Vec<(Expr, Option<Expr>)>,
    pub into: Reference,
    pub pointer: Option<Reference>,
    pub overflow: Handlers,
}

#[derive(Clone, Debug)]
pub(crate) struct Unstring {
    pub source: Expr,
    pub delimiters: Vec<Delimiter>,
    pub targets: Vec<UnstringTarget>,
    pub pointer: Option<Reference>,
    pub tallying: Option<Reference>,
    pub overflow: Handlers,
}

#[derive(Clone, Debug)]
pub(crate) struct Delimiter {
    pub value: Expr,
    pub is_all: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct UnstringTarget {
    pub item: Reference,
    pub delimiter: Option<Reference>,
    pub count: Option<Reference>,
}
