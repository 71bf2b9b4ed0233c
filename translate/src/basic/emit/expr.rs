//! Expressions, in Rust's integers where those give the same result.

use syn::parse_quote;

use super::typed::{Kind, Typed, plain_float, symbol};
use super::{Emitter, ask, quoted};
use crate::basic::analysis::{Ranges, remainder};
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{Expr, Function, Name, Operator, Relation, Text, Variable};
use crate::rust::build;

impl Emitter<'_> {
    pub(super) fn ranges(&self) -> Ranges<'_> {
        self.analysis.values.at(self.at)
    }

    fn is_small_whole(&self, expr: &Expr) -> bool {
        self.ranges().of(expr).is_small_whole()
    }

    pub(super) fn scalar(&self, name: Name) -> Typed {
        match self.counters.iter().find(|(counter, _)| *counter == name) {
            Some(&(_, kind)) => Typed(build::path(&name.lower_case()), kind),
            None => Typed(self.field(Variable::Number(name)), self.kind_of(Variable::Number(name))),
        }
    }

    /// As `typed`, with the check that an operator would make and a plain copy would not.
    pub(super) fn copied(&self, expr: &Expr) -> Typed {
        match (expr, self.typed(expr)) {
            (Expr::Variable(name), Typed(value, Kind::Real))
                if self.ranges().variable(*name).may_be_undefined =>
            {
                Typed(build::method(value, "defined", []), Kind::Real)
            }
            (_, typed) => typed,
        }
    }

    pub(super) fn number_of(&self, expr: &Expr) -> syn::Expr {
        self.typed(expr).number()
    }

    pub(super) fn numbers(&self, exprs: &[Expr]) -> Vec<syn::Expr> {
        exprs.iter().map(|expr| self.number_of(expr)).collect()
    }

    pub(super) fn subscript(&self, subscripts: &[Expr]) -> syn::Expr {
        match subscripts {
            [only] => self.number_of(only),
            _ => build::tuple(self.numbers(subscripts)),
        }
    }

    pub(super) fn truth(&self, expr: &Expr) -> syn::Expr {
        match self.copied(expr) {
            Typed(test, Kind::Truth) => test,
            number => number.compared(Relation::Unequal, Typed(build::int(0), Kind::Integer)),
        }
    }

    pub(super) fn typed(&self, expr: &Expr) -> Typed {
        let integer = |name, texts: &[&Text]| {
            Typed(
                build::call(name, texts.iter().map(|text| self.text_argument(text))),
                Kind::Integer,
            )
        };
        match expr {
            Expr::Literal(numeral) if self.is_small_whole(expr) => {
                Typed(build::int(numeral.value as i128), Kind::Integer)
            }
            Expr::Literal(numeral) => match (plain_float(numeral), &numeral.digits) {
                (Some(value), _) => Typed(build::float(value), Kind::Fraction),
                (None, digits) => Typed(parse_quote!(const { Real::of(#digits) }), Kind::Real),
            },
            Expr::Variable(name) => self.scalar(*name),
            Expr::Parameter(name) => Typed(build::path(&name.lower_case()), Kind::Real),
            Expr::Element(name, subscripts) => {
                let array = Variable::Array(*name);
                Typed(
                    build::index(self.field(array), self.subscript(subscripts)),
                    self.kind_of(array),
                )
            }
            Expr::Negate(operand) => {
                let Typed(value, kind) = self.copied_if_negated(operand);
                Typed(build::negative(value), kind)
            }
            Expr::Not(operand) => Typed(build::not(self.truth(operand)), Kind::Truth),
            Expr::Binary(left, operator, right) => self.binary(expr, left, *operator, right),
            Expr::CompareTexts(left, relation, right) => {
                Typed(self.text_test(left, *relation, right), Kind::Truth)
            }
            Expr::Call(function, argument) => self.call(expr, *function, argument),
            Expr::Defined(name, argument) => {
                let method = format!("fn_{}", name.lower_case());
                Typed(
                    build::method(build::path("self"), &method, [self.copied(argument).real()]),
                    Kind::Real,
                )
            }
            Expr::Len(text) => integer("len", &[text]),
            Expr::Num(text) => integer("num", &[text]),
            Expr::Pos(text, wanted) => integer("pos", &[text, wanted]),
        }
    }

    /// Two minus signs cancel and leave a plain copy.
    fn copied_if_negated(&self, operand: &Expr) -> Typed {
        match operand {
            Expr::Negate(inner) => {
                let Typed(value, kind) = self.copied(inner).numeric();
                Typed(build::negative(value), kind)
            }
            _ => self.typed(operand).numeric(),
        }
    }

    /// Euclid's quotient or remainder, if both operands are integers that allow it.
    fn euclid(
        &self,
        dividend: &Expr,
        divisor: &Expr,
        operator: &str,
        function: &str,
    ) -> Option<Typed> {
        let range = self.ranges().of(dividend);
        if !Ranges::divides_exactly(range, self.ranges().of(divisor))
            || divisor.constant() == Some(1.0)
        {
            return None;
        }
        let (Typed(left, Kind::Integer), Typed(right, Kind::Integer)) =
            (self.typed(dividend), self.typed(divisor))
        else {
            return None;
        };
        let value = if range.least >= 0.0 {
            build::binary(left, operator, right)
        } else {
            build::call(function, [left, right])
        };
        Some(Typed(value, Kind::Integer))
    }

    fn binary(&self, whole: &Expr, left: &Expr, operator: Operator, right: &Expr) -> Typed {
        if let Some(typed) =
            remainder(whole).and_then(|(x, m)| self.euclid(x, m, "%", "i32::rem_euclid"))
        {
            return typed;
        }
        let sign = match operator {
            Operator::And | Operator::Or => {
                return Typed(self.logical(left, operator, right), Kind::Truth);
            }
            Operator::Compare(relation @ (Relation::Equal | Relation::Unequal)) => {
                // A fault within `!=` would not know its line, and either test may get negated.
                return Typed(
                    self.copied(left).compared(relation, self.copied(right)),
                    Kind::Truth,
                );
            }
            Operator::Compare(relation) => {
                return Typed(self.typed(left).compared(relation, self.typed(right)), Kind::Truth);
            }
            Operator::Power => {
                return Typed(
                    build::call("power", [left, right].map(|e| self.number_of(e))),
                    Kind::Real,
                );
            }
            Operator::Min => "min",
            Operator::Max => "max",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Add => "+",
            Operator::Subtract => "-",
        };
        let (a, b) = (self.typed(left).numeric(), self.typed(right).numeric());
        // Clippy refuses a product of integers that is always zero.
        let is_erased = operator == Operator::Multiply
            && [left, right].iter().any(|side| side.constant() == Some(0.0));
        let is_integer = [a.1, b.1] == [Kind::Integer; 2]
            && operator != Operator::Divide
            && !is_erased
            && self.is_small_whole(whole);
        let kind = if is_integer { Kind::Integer } else { Kind::Real };
        let value = match (operator, left.constant(), right.constant()) {
            (Operator::Min | Operator::Max, ..) if is_integer => {
                build::call(&format!("i32::{sign}"), [a.0, b.0])
            }
            (Operator::Min | Operator::Max, ..) => build::call(sign, [a.0, b.0]),
            (Operator::Add | Operator::Subtract, _, Some(0.0))
            | (Operator::Multiply, _, Some(1.0))
                if is_integer =>
            {
                a.0
            }
            (Operator::Add, Some(0.0), _) | (Operator::Multiply, Some(1.0), _) if is_integer => b.0,
            (Operator::Multiply, _, Some(-1.0)) if is_integer => build::negative(a.0),
            (Operator::Multiply, Some(-1.0), _) if is_integer => build::negative(b.0),
            _ if is_integer || a.1 == Kind::Real || b.1 == Kind::Real => {
                build::binary(a.0, sign, b.0)
            }
            _ => build::binary(a.real(), sign, b.0),
        };
        Typed(value, kind)
    }

    /// BASIC works out both sides, so Rust may skip the right one only if that cannot show.
    fn logical(&self, left: &Expr, operator: Operator, right: &Expr) -> syn::Expr {
        let can_show = Part::Number(right).any(|part| match part {
            Part::Number(Expr::Variable(name)) => self.ranges().variable(*name).may_be_undefined,
            Part::Number(Expr::Call(function, _)) => {
                !matches!(function, Function::Abs | Function::Int | Function::Sgn)
            }
            Part::Number(Expr::Binary(_, Operator::Divide, divisor)) => {
                divisor.constant().is_none_or(|by| by == 0.0)
            }
            Part::Number(
                Expr::Element(..) | Expr::Defined(..) | Expr::Binary(_, Operator::Power, _),
            ) => true,
            Part::Text(Text::Variable(_, positions)) => !positions.is_empty(),
            Part::Text(Text::Chr(_)) => true,
            _ => false,
        });
        if !can_show {
            match left {
                Expr::Binary(earlier, same, last) if *same == operator => {
                    if let Some(test) = self.range_test(last, operator, right) {
                        let join = if operator == Operator::And { build::and } else { build::or };
                        return join(self.truth(earlier), test);
                    }
                }
                _ => {
                    if let Some(test) = self.range_test(left, operator, right) {
                        return test;
                    }
                }
            }
        }
        let (left, right) = (self.truth(left), self.truth(right));
        match (operator, can_show) {
            (Operator::And, true) => build::binary(left, "&", right),
            (Operator::And, false) => build::and(left, right),
            (_, true) => build::binary(left, "|", right),
            (_, false) => build::or(left, right),
        }
    }

    /// `X>=1 AND X<=8`, or `X<1 OR X>8`, as a test of a range.
    fn range_test(&self, low: &Expr, operator: Operator, high: &Expr) -> Option<syn::Expr> {
        let end = |test: &Expr| {
            let Expr::Binary(variable, Operator::Compare(relation), bound) = test else {
                return None;
            };
            let relation = if operator == Operator::Or { relation.negated() } else { *relation };
            bound.constant().map(|_| {
                (
                    self.typed(variable),
                    relation,
                    self.typed(bound),
                    matches!(**variable, Expr::Variable(_)),
                )
            })
        };
        let (mut low, mut high) = (end(low)?, end(high)?);
        if high.1 == Relation::AtLeast {
            std::mem::swap(&mut low, &mut high);
        }
        let (
            (Typed(value, kind), Relation::AtLeast, Typed(first, bound), true),
            (same, relation, last, _),
        ) = (low, high)
        else {
            return None;
        };
        let is_comparable = bound == last.1
            && (bound == Kind::Integer || (bound, kind) == (Kind::Fraction, Kind::Real));
        let range = match relation {
            _ if same.0 != value || !is_comparable => return None,
            Relation::AtMost => build::through(first, last.0),
            Relation::Less => build::until(first, last.0),
            _ => return None,
        };
        let test = build::method(range, "contains", [build::borrow(value)]);
        Some(if operator == Operator::Or { build::not(test) } else { test })
    }

    fn call(&self, whole: &Expr, function: Function, argument: &Expr) -> Typed {
        if let (Function::Int, Expr::Binary(dividend, Operator::Divide, divisor)) =
            (function, argument)
            && let Some(quotient) = self.euclid(dividend, divisor, "/", "i32::div_euclid")
        {
            return quotient;
        }
        let Typed(value, kind) = self.typed(argument).numeric();
        let name = format!("{function:?}").to_lowercase();
        match function {
            Function::Int if kind == Kind::Integer => Typed(value, kind),
            Function::Int if self.is_small_whole(whole) => {
                Typed(build::call("floor", [value]), Kind::Integer)
            }
            Function::Abs if kind == Kind::Integer => Typed(build::call("i32::abs", [value]), kind),
            Function::Sgn => Typed(build::call(&name, [value]), Kind::Integer),
            Function::Rnd => Typed(ask("system", &name, [value]), Kind::Real),
            Function::Sys => {
                Typed(build::call("real", [ask("system", &name, [value])]), Kind::Real)
            }
            Function::Brk | Function::Tim => Typed(ask("system", &name, [value]), Kind::Integer),
            Function::Itm | Function::Rec => Typed(ask("files", &name, [value]), Kind::Integer),
            Function::Typ => {
                let found = match argument.constant().map(f64::round) {
                    Some(0.0) => ask("data", "kind", []),
                    Some(_) => ask("files", "kind", [value]),
                    None => ask("files", "typ", [value, build::borrow(build::own("data"))]),
                };
                Typed(found, Kind::Integer)
            }
            _ => Typed(build::call(&name, [value]), Kind::Real),
        }
    }

    fn text(&self, text: &Text) -> syn::Expr {
        match text {
            Text::Literal(bytes) => quoted(bytes),
            Text::Variable(name, positions) => {
                let variable = self.field(Variable::Text(*name));
                match positions.len() {
                    0 => variable,
                    1 => build::method(variable, "part_from", self.numbers(positions)),
                    _ => build::method(variable, "part", self.numbers(positions)),
                }
            }
            Text::Chr(code) => build::call("chr", [self.number_of(code)]),
            Text::Upper(inner) => build::call("ups", [self.text_argument(inner)]),
        }
    }

    pub(super) fn text_argument(&self, text: &Text) -> syn::Expr {
        match text {
            Text::Variable(_, positions) if positions.is_empty() => build::borrow(self.text(text)),
            _ => self.text(text),
        }
    }

    fn text_test(&self, left: &Text, relation: Relation, right: &Text) -> syn::Expr {
        match (left, right) {
            (Text::Literal(bytes), Text::Literal(_)) => build::binary(
                build::call("Chars", [build::byte_string(bytes)]),
                symbol(relation),
                self.text(right),
            ),
            (Text::Literal(_), _) => self.text_test(right, relation.mirrored(), left),
            _ => build::binary(self.text(left), symbol(relation), self.text(right)),
        }
    }
}
