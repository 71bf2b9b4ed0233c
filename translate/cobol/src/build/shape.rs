//! The size of each numeric expression, and so the narrowest arithmetic in which it is exact:
//! `i64`, 128 bits, a quotient divided once at the store, a `Formula`, or `Wide`.

use super::Builder;
use crate::checked::{Access, Literal, Num, Operator};
use crate::data::Kind;
use crate::storage::Form;

const I64_DIGITS: i64 = 18;
const I128_DIGITS: i64 = 38;
/// Each operator nests the type of a formula deeper, which costs rustc time.
const LONGEST_FORMULA: i64 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
    /// An integer literal, whose type Rust infers.
    Untyped,
    Integer,
    Exact,
    Quotient,
    /// COMP-1 or COMP-2.
    Float,
    /// What needs `Wide` at worst, but is worked out only at the store.
    Formula,
    Wide,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub tier: Tier,
    /// The most digits before the point, and the digits after it; of a quotient's numerator.
    whole: i64,
    scale: i64,
    /// All the digits of a quotient's denominator.
    below: i64,
    /// How many operators a formula has.
    steps: i64,
}

impl Shape {
    const WIDE: Self = Self::new(Tier::Wide, 0, 0);

    const fn new(tier: Tier, digits: i64, scale: i64) -> Self {
        Self { tier, whole: digits - scale, scale, below: 0, steps: 0 }
    }

    fn formula(steps: i64) -> Self {
        if steps <= LONGEST_FORMULA {
            Self { tier: Tier::Formula, steps, ..Self::WIDE }
        } else {
            Self::WIDE
        }
    }

    fn digits(self) -> i64 {
        self.whole + self.scale
    }
}

/// Whether a division stands among the terms of a sum.
fn has_quotient(number: &Num) -> bool {
    match number {
        Num::Binary(_, Operator::Divide, _) => true,
        Num::Binary(left, Operator::Add | Operator::Subtract, right) => {
            has_quotient(left) || has_quotient(right)
        }
        Num::Negate(operand) => has_quotient(operand),
        _ => false,
    }
}

/// One over a literal, if that is a short decimal.
pub(super) fn reciprocal(divisor: &Num) -> Option<Num> {
    let Num::Literal(Literal { units, scale }) = *divisor else { return None };
    let places = (scale..=9).find(|&places| units != 0 && 10_i128.pow(places) % units == 0)?;
    Some(Num::Literal(Literal { units: 10_i128.pow(places) / units, scale: places - scale }))
}

/// Whether each side of an operator may be a lazy quotient. One that feeds anything but a sum is
/// cut at finite precision by real compilers, so it must be worked out wide.
pub(super) fn lazy_sides(left: &Num, operator: Operator, right: &Num, is_lazy: bool) -> bool {
    is_lazy
        && matches!(operator, Operator::Add | Operator::Subtract)
        && !(has_quotient(left) && has_quotient(right))
}

impl Builder<'_> {
    fn item_shape(&self, access: &Access) -> Shape {
        let tier = if self.is_plain_integer(access.item) { Tier::Integer } else { Tier::Exact };
        match self.data[access.item].kind {
            Kind::Number(number) if number.is_float() => Shape { tier: Tier::Float, ..Shape::WIDE },
            Kind::Number(number) => {
                let digits = if self.storage.form(access.item) == Form::Bytes {
                    number.capacity()
                } else {
                    number.digits
                };
                Shape::new(tier, digits.into(), number.scale.into())
            }
            _ => Shape::new(tier, 10, 0),
        }
    }

    /// What `number` gives. Only where `is_lazy` may that be a quotient.
    pub(super) fn shape(&self, number: &Num, is_lazy: bool) -> Shape {
        match number {
            Num::Literal(Literal { units, scale }) => {
                let tier = if number.integer().is_some() { Tier::Untyped } else { Tier::Exact };
                Shape::new(
                    tier,
                    i64::from(units.unsigned_abs().checked_ilog10().unwrap_or(0)) + 1,
                    (*scale).into(),
                )
            }
            Num::Item(access) => self.item_shape(access),
            Num::Local(name) => self.shapes[name],
            Num::Integer(_) => Shape::new(Tier::Integer, 10, 0),
            Num::Exact(_, digits, scale) => {
                Shape::new(Tier::Exact, (*digits).into(), (*scale).into())
            }
            Num::Wide(_) | Num::Widened(_) => Shape::WIDE,
            Num::Negate(operand) => match self.shape(operand, is_lazy) {
                Shape { tier: Tier::Float, .. } => Shape::WIDE,
                Shape { tier: Tier::Formula, steps, .. } => Shape::formula(steps + 1),
                shape => shape,
            },
            Num::Absolute(operand) => match self.shape(operand, false) {
                Shape { tier: Tier::Formula, .. } => Shape::WIDE,
                shape => Shape { tier: shape.tier.max(Tier::Exact), ..shape },
            },
            Num::Extreme(_, list) => {
                let shapes = list.iter().map(|number| self.shape(number, false));
                let widest = shapes.fold(Shape::new(Tier::Exact, 0, 0), |a, b| Shape {
                    tier: a.tier.max(b.tier),
                    whole: a.whole.max(b.whole),
                    scale: a.scale.max(b.scale),
                    ..a
                });
                let fits = widest.tier == Tier::Exact && widest.digits() <= I128_DIGITS;
                if fits && !self.job.options.plain { widest } else { Shape::WIDE }
            }
            Num::Root(operand) => {
                self.widened(self.shape(operand, false), Shape::new(Tier::Exact, 0, 0))
            }
            Num::Truncated(operand, scale) => {
                let inner = self.shape(operand, true);
                let scale = i64::from(*scale);
                let shape =
                    Shape::new(Tier::Exact, inner.whole + inner.below + scale.max(0), scale);
                if inner.tier > Tier::Quotient || shape.digits() > I128_DIGITS {
                    Shape::WIDE
                } else {
                    shape
                }
            }
            Num::Binary(left, Operator::Divide, right)
                if !is_lazy && let Some(factor) = reciprocal(right) =>
            {
                self.combined(
                    self.shape(left, false),
                    Operator::Multiply,
                    self.shape(&factor, false),
                    false,
                )
            }
            Num::Binary(left, operator, right) => {
                let sides = lazy_sides(left, *operator, right, is_lazy);
                self.combined(self.shape(left, sides), *operator, self.shape(right, sides), is_lazy)
            }
        }
    }

    fn combined(&self, left: Shape, operator: Operator, right: Shape, is_lazy: bool) -> Shape {
        narrow(left, operator, right, is_lazy).unwrap_or_else(|| match operator {
            Operator::Remainder | Operator::Modulo => Shape::WIDE,
            _ => self.widened(left, right),
        })
    }

    /// The result of an operator that 128 bits are not enough for.
    fn widened(&self, left: Shape, right: Shape) -> Shape {
        if left.tier.max(right.tier) == Tier::Wide || self.job.options.plain {
            return Shape::WIDE;
        }
        // A quotient among the operands becomes a formula too.
        let steps = |side: Shape| side.steps + i64::from(side.tier == Tier::Quotient);
        Shape::formula(steps(left) + steps(right) + 1)
    }
}

/// The result of an operator, if 128 bits are enough for it.
fn narrow(left: Shape, operator: Operator, right: Shape, is_lazy: bool) -> Option<Shape> {
    let widest = left.tier.max(right.tier);
    let scale = left.scale.max(right.scale);
    let mut shape = match operator {
        _ if widest > Tier::Quotient => return None,
        Operator::Add | Operator::Subtract => {
            // The other side of a quotient is multiplied by its denominator.
            let below = left.below + right.below;
            Shape {
                tier: widest,
                whole: left.whole.max(right.whole) + below + 1,
                scale,
                below,
                steps: 0,
            }
        }
        Operator::Multiply => Shape {
            tier: widest,
            whole: left.whole + right.whole,
            scale: left.scale + right.scale,
            below: 0,
            steps: 0,
        },
        Operator::Divide if is_lazy => {
            Shape { tier: Tier::Quotient, below: right.digits().max(right.scale), ..left }
        }
        Operator::Remainder | Operator::Modulo
            if left.whole.max(right.whole) + scale <= I128_DIGITS =>
        {
            Shape { tier: Tier::Exact, whole: right.whole, scale, below: 0, steps: 0 }
        }
        _ => return None,
    };
    if shape.tier <= Tier::Integer {
        let fits = shape.digits() <= I64_DIGITS && widest == Tier::Integer;
        shape.tier = if fits { Tier::Integer } else { Tier::Exact };
    }
    (shape.digits().max(shape.scale) + shape.below.min(shape.scale.max(0)) <= I128_DIGITS)
        .then_some(shape)
}
