//! Arithmetic. Each expression's largest size is known, so it gets the narrowest arithmetic that
//! is exact: `i64`, 128 bits, a quotient divided once at the store, a `Formula`, or `Wide`.

use rekindle_rust::build;
use syn::{Expr, parse_quote};

use super::Emitter;
use crate::analysis::Form;
use crate::checked::{Access, Literal, Num, Operator};
use crate::data::Kind;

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

pub(super) fn literal(Literal { units, scale }: Literal) -> Expr {
    if scale == 0 && i64::try_from(units).is_ok() {
        build::int(units)
    } else {
        decimal(Literal { units, scale })
    }
}

fn decimal(Literal { units, scale }: Literal) -> Expr {
    let mut text = format!("{:01$}", units.unsigned_abs(), scale as usize + 1);
    if scale > 0 {
        text.insert(text.len() - scale as usize, '.');
    }
    let digits: proc_macro2::TokenStream = text.parse().unwrap_or_default();
    let magnitude = parse_quote!(dec!(#digits));
    if units < 0 { build::negative(magnitude) } else { magnitude }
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
fn reciprocal(divisor: &Num) -> Option<Num> {
    let Num::Literal(Literal { units, scale }) = *divisor else { return None };
    let places = (scale..=9).find(|&places| units != 0 && 10_i128.pow(places) % units == 0)?;
    Some(Num::Literal(Literal { units: 10_i128.pow(places) / units, scale: places - scale }))
}

/// Whether each side of an operator may be a lazy quotient. One that feeds anything but a sum is
/// cut at finite precision by real compilers, so it must be worked out wide.
fn lazy_sides(left: &Num, operator: Operator, right: &Num, is_lazy: bool) -> bool {
    is_lazy
        && matches!(operator, Operator::Add | Operator::Subtract)
        && !(has_quotient(left) && has_quotient(right))
}

impl Emitter<'_> {
    fn item_shape(&self, access: &Access) -> Shape {
        let is_plain = self.is_plain_integer(access.item);
        match self.unit.data[access.item].kind {
            Kind::Number(number) if number.is_float() => Shape { tier: Tier::Float, ..Shape::WIDE },
            Kind::Number(number) => {
                let digits = if self.unit.storage.form(access.item) == Form::Bytes {
                    number.capacity()
                } else {
                    number.digits
                };
                Shape::new(
                    if is_plain { Tier::Integer } else { Tier::Exact },
                    digits.into(),
                    number.scale.into(),
                )
            }
            _ => Shape::new(if is_plain { Tier::Integer } else { Tier::Exact }, 10, 0),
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
            Num::Local(name) => self.locals[name],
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
                let (inner, scale) = (self.shape(operand, true), i64::from(*scale));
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

    pub(super) fn number(&mut self, number: &Num, is_lazy: bool) -> Expr {
        match number {
            Num::Literal(value) => literal(*value),
            Num::Item(access) => self.path(access, false).value(),
            Num::Local(name) => build::path(name),
            Num::Integer(term) | Num::Exact(term, ..) | Num::Wide(term) => self.term(term),
            Num::Widened(operand) => self.wide(operand),
            Num::Negate(operand) if self.shape(number, is_lazy).tier == Tier::Wide => {
                build::negative(self.wide(operand))
            }
            Num::Negate(operand) => build::negative(self.number(operand, is_lazy)),
            Num::Absolute(operand) if self.shape(operand, false).tier == Tier::Formula => {
                build::call("function::abs", [self.wide(operand)])
            }
            Num::Absolute(operand) => build::call("function::abs", [self.number(operand, false)]),
            Num::Extreme(function, list) => {
                let is_wide = self.shape(number, false).tier == Tier::Wide;
                let each = |one| if is_wide { self.wide(one) } else { self.value(one) };
                build::call(function, [build::array(Vec::from_iter(list.iter().map(each)))])
            }
            Num::Root(operand) if self.shape(number, false).tier == Tier::Formula => {
                build::method(self.formula(operand), "sqrt", [])
            }
            Num::Root(operand) => build::call("function::sqrt", [self.number(operand, false)]),
            Num::Truncated(operand, scale) => {
                let value = if self.shape(number, false).tier == Tier::Wide {
                    self.wide(operand)
                } else {
                    self.receiver_of(operand, true)
                };
                build::method(value, "truncated", [build::int((*scale).into())])
            }
            Num::Binary(left, Operator::Divide, right)
                if !is_lazy && let Some(factor) = reciprocal(right) =>
            {
                self.number(&Num::Binary(left.clone(), Operator::Multiply, Box::new(factor)), false)
            }
            // Clippy objects to a bare integer times -1.
            Num::Binary(left, Operator::Multiply, right)
                if self.shape(number, is_lazy).tier == Tier::Integer
                    && let [(Some(-1), other), _] | [_, (Some(-1), other)] =
                        [(left.integer(), right), (right.integer(), left)] =>
            {
                build::negative(self.number(other, false))
            }
            Num::Binary(left, operator, right) => {
                self.operation(left, *operator, right, self.shape(number, is_lazy).tier, is_lazy)
            }
        }
    }

    fn operation(
        &mut self,
        left: &Num,
        operator: Operator,
        right: &Num,
        tier: Tier,
        is_lazy: bool,
    ) -> Expr {
        let sides = tier < Tier::Formula && lazy_sides(left, operator, right, is_lazy);
        let are_integers =
            [left, right].iter().all(|side| self.shape(side, sides).tier <= Tier::Integer);
        if tier == Tier::Integer && operator == Operator::Multiply {
            [left, right].iter().for_each(|side| self.spell_out_counters(side));
        }
        let first = match (tier, operator) {
            (Tier::Wide, _) => self.wide(left),
            (Tier::Formula, _) => self.formula(left),
            (_, Operator::Modulo) => self.receiver_of(left, false),
            (Tier::Exact | Tier::Quotient, _) if are_integers => self.value(left),
            _ => self.number(left, sides),
        };
        let second = match (operator, right.integer()) {
            // Clippy takes these for mistakes, if they are bare integers.
            (Operator::Multiply, Some(0)) | (Operator::Remainder, Some(1 | -1))
                if tier > Tier::Integer =>
            {
                self.receiver_of(right, false)
            }
            _ => self.number(right, sides),
        };
        match operator {
            Operator::Power => build::method(first, "pow", [second]),
            Operator::CheckedPower => build::method(first, "checked_pow", [second]),
            Operator::Modulo => build::method(first, "modulo", [second]),
            _ => build::binary(first, symbol(operator), second),
        }
    }

    /// An exact number as a `Value`.
    fn value(&mut self, number: &Num) -> Expr {
        match number {
            Num::Literal(value) => decimal(*value),
            Num::Binary(..) | Num::Exact(..) | Num::Extreme(..)
                if self.shape(number, false).tier == Tier::Exact =>
            {
                self.number(number, false)
            }
            _ => build::method(self.receiver_of(number, false), "value", []),
        }
    }

    fn wide(&mut self, number: &Num) -> Expr {
        self.converted(number, Tier::Wide, "wide")
    }

    fn formula(&mut self, number: &Num) -> Expr {
        self.converted(number, Tier::Formula, "formula")
    }

    fn converted(&mut self, number: &Num, tier: Tier, method: &str) -> Expr {
        let value = self.receiver_of(number, false);
        if self.shape(number, false).tier == tier {
            value
        } else {
            build::method(value, method, [])
        }
    }

    /// A number to call a method on, which Rust must know the type of.
    pub(super) fn receiver_of(&mut self, number: &Num, is_lazy: bool) -> Expr {
        self.spell_out_counters(number);
        match number {
            Num::Literal(value) => decimal(*value),
            Num::Item(access) => self.path(access, false).receiver(),
            _ => self.number(number, is_lazy),
        }
    }

    fn spell_out_counters(&mut self, number: &Num) {
        let mut counters = Vec::new();
        match number {
            Num::Item(access) => counters.push(access.item),
            _ if self.shape(number, true).tier <= Tier::Integer => {
                number.accept(&mut |access: &Access, _| counters.push(access.item))
            }
            _ => {}
        }
        counters.retain(|&item| self.unit.storage.form(item) == Form::Counter);
        self.counters.extend(counters.into_iter().map(|counter| (counter, true)));
    }

    /// A number as an `i64`.
    pub(super) fn whole(&mut self, number: &Num) -> Expr {
        if self.shape(number, true).tier <= Tier::Integer {
            return self.number(number, true);
        }
        build::method(self.receiver_of(number, true), "to_i64", [])
    }
}

pub(super) fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder | Operator::Modulo | Operator::Power | Operator::CheckedPower => "%",
    }
}

/// The result of an operator, if 128 bits are enough for it.
fn narrow(left: Shape, operator: Operator, right: Shape, is_lazy: bool) -> Option<Shape> {
    let (widest, scale) = (left.tier.max(right.tier), left.scale.max(right.scale));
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
