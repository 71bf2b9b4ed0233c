//! The range of values that an expression can take.
//!
//! Rounding never changes the order of two numbers, so working out the ends of a range in the
//! HP's own arithmetic gives exact ends.

use std::rc::Rc;

use rekindle_runtime::basic::real;

use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{Expr, Function, HUGE, Name, Operator, Relation, TINY};

const LARGEST: f64 = 1.701_411_631_780_596_3e38;
/// Up to here every whole number is exact.
const LARGEST_EXACT: f64 = 8_388_608.0;
/// Up to here no quotient of whole numbers is rounded to a whole number.
const LARGEST_DIVIDEND: f64 = 2_097_152.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    pub least: f64,
    pub most: f64,
    pub is_whole: bool,
    pub may_be_undefined: bool,
}

impl Range {
    pub(super) const NONE: Self = Self::whole(f64::INFINITY, f64::NEG_INFINITY);
    pub(super) const ANY: Self = Self { is_whole: false, ..Self::whole(-LARGEST, LARGEST) };
    pub(super) const UNSET: Self = Self { may_be_undefined: true, ..Self::NONE };
    pub(super) const UNKNOWN: Self = Self { may_be_undefined: true, ..Self::ANY };

    pub(super) const fn whole(least: f64, most: f64) -> Self {
        Self { least, most, is_whole: true, may_be_undefined: false }
    }

    fn between(ends: &[f64], is_whole: bool) -> Self {
        // An overflow gives the largest positive number, whatever its sign.
        if ends.iter().any(|&end| end < -LARGEST) {
            return Self { is_whole, ..Self::ANY };
        }
        let point = |&end: &f64| real(end).get().map_or(Self::ANY, |end| Self::whole(end, end));
        Self { is_whole, ..ends.iter().map(point).fold(Self::NONE, Self::join) }
    }

    fn is_empty(self) -> bool {
        self.least > self.most
    }

    /// Whether Rust's integers give the same results for these values.
    pub(crate) fn is_small_whole(self) -> bool {
        self.is_whole && self.least >= -LARGEST_EXACT && self.most <= LARGEST_EXACT
    }

    pub(super) fn defined(self) -> Self {
        Self { may_be_undefined: false, ..self }
    }

    pub(super) fn join(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            most: self.most.max(other.most),
            is_whole: self.is_whole && other.is_whole,
            may_be_undefined: self.may_be_undefined || other.may_be_undefined,
        }
    }

    /// As `join`, but an end that moves goes on to a round number, so that loops settle.
    pub(super) fn widened(self, other: Self) -> Self {
        const STOPS: [f64; 9] =
            [-1.0, 0.0, 1.0, 16.0, 128.0, 1024.0, 16384.0, 131_072.0, LARGEST_DIVIDEND];
        let stop = |end: f64| STOPS.into_iter().find(|&stop| stop >= end).unwrap_or(LARGEST);
        let mut joined = self.join(other);
        if joined.most > self.most && !self.is_empty() {
            joined.most = stop(joined.most);
        }
        if joined.least < self.least && !self.is_empty() {
            joined.least = -stop(-joined.least);
        }
        joined
    }

    /// Whether `self relation other` may hold only because their difference overflowed, which makes
    /// it positive.
    pub(super) fn may_pass_by_overflow(self, relation: Relation, other: Self) -> bool {
        matches!(relation, Relation::Greater | Relation::AtLeast)
            && self.least < -HUGE
            && other.most > HUGE
    }

    /// With the tiny numbers that may count as equal to its ends.
    fn blurred(self) -> Self {
        let is_tiny = |end: f64| end != 0.0 && end.abs() < TINY;
        let least = if is_tiny(self.least) { -TINY } else { self.least };
        let most = if is_tiny(self.most) { TINY } else { self.most };
        Self { least, most, ..self }
    }

    /// The values for which `relation` can hold with some value of `other`.
    pub(super) fn limited(self, relation: Relation, other: Self) -> Self {
        let other = other.blurred();
        let (least, most) = match (relation, self.is_whole) {
            (Relation::Unequal, _) => return self,
            (Relation::Equal, _) => (other.least, other.most),
            (Relation::Less, true) => (-LARGEST, other.most.ceil() - 1.0),
            (Relation::Greater, true) => (other.least.floor() + 1.0, LARGEST),
            (Relation::Less | Relation::AtMost, _) => (-LARGEST, other.most),
            (Relation::Greater | Relation::AtLeast, _) => (other.least, LARGEST),
        };
        let (least, most) =
            if self.is_whole { (least.ceil(), most.floor()) } else { (least, most) };
        let limited = Self { least: self.least.max(least), most: self.most.min(most), ..self };
        if limited.is_empty() {
            Self { may_be_undefined: self.may_be_undefined, ..Self::NONE }
        } else {
            limited
        }
    }

    pub(super) fn combined(self, operator: Operator, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::NONE;
        }
        let is_whole = self.is_whole && other.is_whole;
        let corners = |apply: fn(f64, f64) -> f64| {
            [self.least, self.most].map(|a| [other.least, other.most].map(|b| apply(a, b))).concat()
        };
        match operator {
            Operator::Add => Self::between(&corners(|a, b| a + b), is_whole),
            Operator::Subtract => Self::between(&corners(|a, b| a - b), is_whole),
            Operator::Multiply => Self::between(&corners(|a, b| a * b), is_whole),
            Operator::Min => Self::between(&corners(f64::min), is_whole),
            Operator::Max => Self::between(&corners(f64::max), is_whole),
            Operator::Divide if other.least > 0.0 || other.most < 0.0 => {
                Self::between(&corners(|a, b| a / b), false)
            }
            Operator::Power if other.least == 2.0 && other.most == 2.0 => self
                .applied(Function::Abs)
                .combined(Operator::Multiply, self.applied(Function::Abs)),
            Operator::Divide | Operator::Power => Self::ANY,
            Operator::Compare(_) | Operator::And | Operator::Or => Self::whole(0.0, 1.0),
        }
    }

    fn applied(self, function: Function) -> Self {
        match function {
            _ if self.is_empty() => Self::NONE,
            Function::Abs => {
                let least = self.least.max(-self.most).max(0.0);
                Self { least, most: self.most.max(-self.least), ..self }
            }
            Function::Int => Self::whole(self.least.floor(), self.most.floor()),
            Function::Rnd => Self::between(&[0.0, 1.0 - 1.0 / LARGEST_EXACT], false),
            Function::Sin | Function::Cos | Function::Atn => Self::between(&[-2.0, 2.0], false),
            Function::Exp | Function::Log | Function::Sqr | Function::Tan => Self::ANY,
            Function::Sgn => Self::whole(-1.0, 1.0),
            Function::Brk | Function::Typ | Function::Itm | Function::Tim => {
                Self::whole(0.0, 366.0)
            }
            Function::Rec => Self::whole(1.0, 32768.0),
            Function::Sys => Self::whole(-1e9, 1e9),
        }
    }
}

/// The range of every variable at one point of a program.
#[derive(Clone, Copy)]
pub(crate) struct Ranges<'a> {
    /// Where each name's range is among `scalars`.
    pub(super) slots: &'a [usize],
    pub(super) scalars: &'a Rc<[Range]>,
    pub(super) arrays: &'a [Range],
}

impl Ranges<'_> {
    pub(crate) fn variable(self, name: Name) -> Range {
        self.scalars[self.slots[name.index()]]
    }

    pub(crate) fn of(self, expr: &Expr) -> Range {
        if let Some((dividend, divisor)) = remainder(expr) {
            let (dividend, divisor) = (self.of(dividend), self.of(divisor));
            if Self::divides_exactly(dividend, divisor) {
                return if dividend.is_empty() {
                    Range::NONE
                } else {
                    Range::whole(0.0, divisor.most - 1.0)
                };
            }
            let quotient = dividend.combined(Operator::Divide, divisor).applied(Function::Int);
            return dividend
                .combined(Operator::Subtract, quotient.combined(Operator::Multiply, divisor));
        }
        match expr {
            Expr::Literal(numeral) => {
                Range::between(&[numeral.value], numeral.value.fract() == 0.0)
            }
            Expr::Variable(name) => self.variable(*name).defined(),
            Expr::Element(name, _) => self.arrays[name.index()],
            Expr::Parameter(_) | Expr::Defined(..) => Range::ANY,
            Expr::Negate(operand) => {
                Range::whole(0.0, 0.0).combined(Operator::Subtract, self.of(operand))
            }
            Expr::Binary(left, operator, right) => {
                self.of(left).combined(*operator, self.of(right))
            }
            Expr::Call(function, argument) => self.of(argument).applied(*function),
            Expr::Not(_) | Expr::CompareTexts(..) => Range::whole(0.0, 1.0),
            Expr::Len(_) | Expr::Num(_) | Expr::Pos(..) => Range::whole(0.0, 255.0),
        }
    }

    /// Whether `INT(dividend/divisor)` is the same as Euclid's division of integers.
    pub(crate) fn divides_exactly(dividend: Range, divisor: Range) -> bool {
        let is_modest =
            |r: Range| r.is_whole && r.least >= -LARGEST_DIVIDEND && r.most <= LARGEST_DIVIDEND;
        is_modest(dividend) && is_modest(divisor) && divisor.least >= 1.0
    }
}

/// The `X` and `M` of `X-INT(X/M)*M` or `X-M*INT(X/M)`, if working them out once is enough.
pub(crate) fn remainder(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let Expr::Binary(dividend, Operator::Subtract, product) = expr else { return None };
    let Expr::Binary(left, Operator::Multiply, right) = &**product else { return None };
    let ((Expr::Call(Function::Int, quotient), divisor)
    | (divisor, Expr::Call(Function::Int, quotient))) = (&**left, &**right)
    else {
        return None;
    };
    let Expr::Binary(same, Operator::Divide, by) = &**quotient else { return None };
    (same == dividend && **by == *divisor && !varies(expr)).then_some((dividend, divisor))
}

/// Whether working out `expr` may change something, or give another value the next time.
pub(crate) fn varies(expr: &Expr) -> bool {
    use Function::{Brk, Rnd, Sys, Tim, Typ};
    Part::Number(expr).any(|part| {
        matches!(part, Part::Number(Expr::Defined(..) | Expr::Call(Rnd | Brk | Sys | Tim | Typ, _)))
    })
}
