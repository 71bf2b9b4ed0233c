//! Arithmetic, each expression in the form that its shape allows.

use rekindle_middle::ir::{self, Builtin, Expr, Mutability};

use super::Builder;
use super::shape::{Tier, lazy_sides, reciprocal};
use crate::builtins::{functions, numbers};
use crate::checked::{Access, Literal, Num, Operator};
use crate::data::Kind;
use crate::storage::Form;

pub(super) fn literal(literal: Literal) -> Expr {
    if literal.scale == 0 && i64::try_from(literal.units).is_ok() {
        Expr::int(literal.units)
    } else {
        decimal(literal)
    }
}

fn decimal(Literal { units, scale }: Literal) -> Expr {
    let magnitude = numbers::DECIMAL
        .call([Expr::Literal(ir::Literal::Decimal { units: units.unsigned_abs(), scale })]);
    if units < 0 { magnitude.negative() } else { magnitude }
}

/// The operator as Rust has it, or else the method that stands for it.
pub(super) fn operator_of(operator: Operator) -> Result<ir::Operator, Builtin> {
    match operator {
        Operator::Add => Ok(ir::Operator::Add),
        Operator::Subtract => Ok(ir::Operator::Subtract),
        Operator::Multiply => Ok(ir::Operator::Multiply),
        Operator::Divide => Ok(ir::Operator::Divide),
        Operator::Remainder => Ok(ir::Operator::Remainder),
        Operator::Power => Err(numbers::POWER),
        Operator::CheckedPower => Err(numbers::CHECKED_POWER),
        Operator::Modulo => Err(numbers::MODULO),
    }
}

impl Builder<'_> {
    /// Only where `is_lazy` may the result be a quotient.
    pub(super) fn number(&mut self, number: &Num, is_lazy: bool) -> Expr {
        match number {
            Num::Literal(value) => literal(*value),
            Num::Item(access) => self.path(access, Mutability::Shared),
            Num::Local(local) => Expr::Var(self.local(*local)),
            Num::Integer(term) | Num::Exact(term, ..) | Num::Wide(term) => self.term(term),
            Num::Widened(operand) => self.wide(operand),
            Num::Negate(operand) if self.shape(number, is_lazy).tier == Tier::Wide => {
                self.wide(operand).negative()
            }
            Num::Negate(operand) => self.number(operand, is_lazy).negative(),
            Num::Absolute(operand) if self.shape(operand, false).tier == Tier::Formula => {
                functions::ABS.call([self.wide(operand)])
            }
            Num::Absolute(operand) => functions::ABS.call([self.number(operand, false)]),
            Num::Extreme(function, list) => {
                let is_wide = self.shape(number, false).tier == Tier::Wide;
                let each = |one| if is_wide { self.wide(one) } else { self.value(one) };
                function.call([Expr::Array(list.iter().map(each).collect())])
            }
            Num::Root(operand) if self.shape(number, false).tier == Tier::Formula => {
                self.formula(operand).dot(numbers::ROOT, [])
            }
            Num::Root(operand) => functions::SQRT.call([self.number(operand, false)]),
            Num::Truncated(operand, scale) => {
                let is_wide = self.shape(number, false).tier == Tier::Wide;
                let value =
                    if is_wide { self.wide(operand) } else { self.typed_number(operand, true) };
                value.dot(numbers::TRUNCATED, [Expr::int(*scale)])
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
                self.number(other, false).negative()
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
            self.spell_out_counters(left);
            self.spell_out_counters(right);
        }
        let first = match (tier, operator) {
            (Tier::Wide, _) => self.wide(left),
            (Tier::Formula, _) => self.formula(left),
            (_, Operator::Modulo) => self.typed_number(left, false),
            (Tier::Exact | Tier::Quotient, _) if are_integers => self.value(left),
            _ => self.number(left, sides),
        };
        let second = match (operator, right.integer()) {
            // Clippy takes these for mistakes, if they are bare integers.
            (Operator::Multiply, Some(0)) | (Operator::Remainder, Some(1 | -1))
                if tier > Tier::Integer =>
            {
                self.typed_number(right, false)
            }
            _ => self.number(right, sides),
        };
        match operator_of(operator) {
            Ok(operator) => first.binary(operator, second),
            Err(method) => first.dot(method, [second]),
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
            _ => self.typed_number(number, false).dot(numbers::VALUE, []),
        }
    }

    fn wide(&mut self, number: &Num) -> Expr {
        self.converted(number, Tier::Wide, numbers::WIDE)
    }

    fn formula(&mut self, number: &Num) -> Expr {
        self.converted(number, Tier::Formula, numbers::FORMULA)
    }

    fn converted(&mut self, number: &Num, tier: Tier, conversion: Builtin) -> Expr {
        let value = self.typed_number(number, false);
        if self.shape(number, false).tier == tier { value } else { value.dot(conversion, []) }
    }

    /// A number to call a method on, which Rust must know the type of.
    pub(super) fn typed_number(&mut self, number: &Num, is_lazy: bool) -> Expr {
        self.spell_out_counters(number);
        match number {
            Num::Literal(value) => decimal(*value),
            _ => self.number(number, is_lazy),
        }
    }

    fn spell_out_counters(&mut self, number: &Num) {
        let mut counters = Vec::new();
        if let Num::Item(access) = number {
            counters.push(access.item);
        } else if self.shape(number, true).tier <= Tier::Integer {
            number.accept(&mut |access: &Access, _| counters.push(access.item));
        }
        counters.retain(|&item| self.storage.form(item) == Form::Counter);
        self.counters.extend(counters.into_iter().map(|counter| (counter, true)));
    }

    /// A number as an `i64`.
    pub(super) fn whole(&mut self, number: &Num) -> Expr {
        if self.shape(number, true).tier <= Tier::Integer {
            return self.number(number, true);
        }
        self.typed_number(number, true).dot(numbers::TO_INTEGER, [])
    }

    /// Whether it always has a value, as a quotient by zero has not.
    pub(super) fn is_total(&self, number: &Num) -> bool {
        match number {
            Num::Literal(_) | Num::Integer(_) => true,
            Num::Item(access) => {
                !matches!(self.data[access.item].kind, Kind::Number(own) if own.is_float())
            }
            Num::Negate(operand) | Num::Absolute(operand) => self.is_total(operand),
            Num::Binary(left, Operator::Add | Operator::Subtract | Operator::Multiply, right) => {
                self.is_total(left) && self.is_total(right)
            }
            _ => false,
        }
    }
}
