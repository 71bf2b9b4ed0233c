//! A Rust expression with its kind of number, and the conversions between kinds.

use std::f64::consts;

use rekindle_runtime::basic::real;
use rekindle_rust::build;

use crate::basic::syntax::ast::{Numeral, Relation};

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
        // `a >= b + 1` and its kin, which clippy would have without the one.
        let (strict, left_adds) = match relation {
            Relation::AtLeast => (Relation::Greater, false),
            Relation::Less => (Relation::AtMost, false),
            Relation::AtMost => (Relation::Less, true),
            Relation::Greater => (Relation::AtLeast, true),
            Relation::Equal | Relation::Unequal => return left.tested(relation, right),
        };
        let are_integers = [left.1, right.1] == [Kind::Integer; 2];
        match (without_one(&left.0, left_adds), without_one(&right.0, !left_adds)) {
            (_, Some(rest)) if are_integers => left.compared(strict, Self(rest, Kind::Integer)),
            (Some(rest), _) if are_integers => Self(rest, Kind::Integer).compared(strict, right),
            _ => left.with_real_one(left_adds).tested(relation, right.with_real_one(!left_adds)),
        }
    }

    fn tested(self, relation: Relation, right: Self) -> syn::Expr {
        let left = match (self.1, right.1) {
            (Kind::Integer, Kind::Integer) | (_, Kind::Real) => self.0,
            _ => self.real(),
        };
        build::binary(left, symbol(relation), right.0)
    }

    /// If it adds one, or else takes one away, shows that the arithmetic is not of integers.
    fn with_real_one(self, adds: bool) -> Self {
        match (without_one(&self.0, adds), self.1) {
            (None, _) => self,
            (Some(_), Kind::Integer) => Self(self.real(), Kind::Real),
            (Some(rest), kind) => {
                Self(build::binary(rest, if adds { "+" } else { "-" }, build::float(1.0)), kind)
            }
        }
    }
}

/// The `x` of `x + 1` or `1 + x` if `adds`, else of `x - 1`.
fn without_one(value: &syn::Expr, adds: bool) -> Option<syn::Expr> {
    let syn::Expr::Binary(syn::ExprBinary { left, op, right, .. }) = value else { return None };
    match (op, adds) {
        (syn::BinOp::Add(_), true) | (syn::BinOp::Sub(_), false) if **right == build::int(1) => {
            Some((**left).clone())
        }
        (syn::BinOp::Add(_), true) if **left == build::int(1) => Some((**right).clone()),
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
