//! A Rust expression with its kind of number, and the conversions between kinds.

use std::f64::consts;

use rekindle_runtime::basic::real;

use crate::basic::syntax::ast::{Numeral, Relation};
use crate::rust::build;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Integer,
    Real,
    /// A literal `f64`, which the runtime takes wherever it takes a `Real`.
    Fraction,
    Truth,
}

#[derive(Clone)]
pub(super) struct Typed(pub syn::Expr, pub Kind);

impl Typed {
    /// Anything that converts to a `Real`, and that can be a subscript.
    pub(super) fn number(self) -> syn::Expr {
        self.numeric().0
    }

    pub(super) fn numeric(self) -> Self {
        match self.1 {
            Kind::Truth => Self(build::call("i32::from", [self.0]), Kind::Integer),
            _ => self,
        }
    }

    pub(super) fn real(self) -> syn::Expr {
        match self {
            Self(syn::Expr::Call(call), _) if *call.func == build::path("floor") => {
                build::call("int", call.args)
            }
            Self(value, Kind::Real) => value,
            Self(value, _) => build::call("real", [value]),
        }
    }

    /// For a value that is known to be small and whole.
    pub(super) fn integer(self) -> syn::Expr {
        match self.numeric() {
            Self(value, Kind::Integer) => value,
            Self(value, _) => build::call("floor", [value]),
        }
    }

    pub(super) fn into_kind(self, kind: Kind) -> syn::Expr {
        if kind == Kind::Integer { self.integer() } else { self.real() }
    }

    /// `self operator other`, where at least one side is made a `Real` unless both are integers.
    pub(super) fn compared(self, relation: Relation, other: Self) -> syn::Expr {
        let (left, right) = (self.numeric(), other.numeric());
        match (left.1, right.1) {
            (Kind::Integer, Kind::Integer) => match (relation, right.0) {
                // Among integers, `a <= b - 1` is `a < b`.
                (_, syn::Expr::Binary(sum))
                    if *sum.right == build::int(1)
                        && let Some(symbol) = without_one(relation, sum.op) =>
                {
                    build::binary(left.0, symbol, *sum.left)
                }
                (_, right) => build::binary(left.0, symbol(relation), right),
            },
            (Kind::Real, _) | (_, Kind::Real) => build::binary(left.0, symbol(relation), right.0),
            _ => build::binary(left.real(), symbol(relation), right.0),
        }
    }
}

fn without_one(relation: Relation, operator: syn::BinOp) -> Option<&'static str> {
    match (relation, operator) {
        (Relation::AtMost, syn::BinOp::Sub(_)) => Some("<"),
        (Relation::Greater, syn::BinOp::Sub(_)) => Some(">="),
        (Relation::AtLeast, syn::BinOp::Add(_)) => Some(">"),
        (Relation::Less, syn::BinOp::Add(_)) => Some("<="),
        _ => None,
    }
}

pub(super) fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "==",
        Relation::Unequal => "!=",
        Relation::Less => "<",
        Relation::AtMost => "<=",
        Relation::Greater => ">",
        Relation::AtLeast => ">=",
    }
}

/// The numeral as written, unless Rust would read another number or clippy would take it for a
/// careless copy of a constant.
pub(super) fn plain_float(numeral: &Numeral) -> Option<f64> {
    const FAMOUS: [f64; 19] = [
        consts::E,
        consts::FRAC_1_PI,
        consts::FRAC_1_SQRT_2,
        consts::FRAC_2_PI,
        consts::FRAC_2_SQRT_PI,
        consts::FRAC_PI_2,
        consts::FRAC_PI_3,
        consts::FRAC_PI_4,
        consts::FRAC_PI_6,
        consts::FRAC_PI_8,
        consts::LN_10,
        consts::LN_2,
        consts::LOG10_2,
        consts::LOG10_E,
        consts::LOG2_10,
        consts::LOG2_E,
        consts::PI,
        consts::SQRT_2,
        consts::TAU,
    ];
    let written: f64 = numeral.digits.parse().ok().filter(|written| *written < 2e38)?;
    let is_famous = FAMOUS.iter().any(|famous| (written / famous - 1.0).abs() < 0.002);
    (!is_famous && real(written).get() == Some(numeral.value.abs()))
        .then_some(written.copysign(numeral.value))
}
