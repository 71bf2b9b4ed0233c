//! Expressions, in Rust's integers where those give the same result.

use rekindle_rust::{bounds, build};
use syn::parse_quote;

use super::typed::{Kind, Typed, plain_float, symbol};
use super::{Emitter, ask, quoted};
use crate::basic::analysis::{Ranges, remainder};
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{Expr, Function, Name, Operator, Relation, Text, Variable};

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
        if let Some(holds) = expr.constant_truth() {
            return build::boolean(holds);
        }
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
            Expr::Not(_) | Expr::Binary(..) if let Some(holds) = expr.constant_truth() => {
                Typed(build::int(holds.into()), Kind::Integer)
            }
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
        let value = if let (Some(x), Some(m)) = (dividend.constant(), divisor.constant()) {
            build::int(if operator == "%" { x.rem_euclid(m) } else { x.div_euclid(m) } as i128)
        } else if range.least >= 0.0 {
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
        // Clippy refuses a product or a quotient that an integer zero erases.
        let operand = |side: &Expr, can_erase: bool| match side.constant() {
            Some(0.0) if can_erase => Typed(build::float(0.0), Kind::Fraction),
            _ => self.typed(side).numeric(),
        };
        let a = operand(left, matches!(operator, Operator::Multiply | Operator::Divide));
        let b = operand(right, operator == Operator::Multiply);
        let is_integer = [a.1, b.1] == [Kind::Integer; 2]
            && operator != Operator::Divide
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

    fn logical(&self, left: &Expr, operator: Operator, right: &Expr) -> syn::Expr {
        let is_all = operator == Operator::And;
        if let Some(rest) = [(left, right), (right, left)]
            .into_iter()
            .find_map(|(one, rest)| (one.constant_truth() == Some(is_all)).then_some(rest))
        {
            return self.truth(rest);
        }
        let (earlier, last) = match left {
            Expr::Binary(earlier, same, last) if *same == operator => (Some(earlier), &**last),
            _ => (None, left),
        };
        let ends = self.bound_test(last).zip(self.bound_test(right));
        match (ends.and_then(|(one, other)| bounds::range_test(&one, is_all, &other)), earlier) {
            (Some(range), None) => range,
            (Some(range), Some(earlier)) => self.joined(earlier, is_all, last, range),
            (None, _) => self.joined(left, is_all, right, self.truth(right)),
        }
    }

    /// A variable against a constant. A fault within `contains` would not know its line.
    fn bound_test(&self, test: &Expr) -> Option<syn::Expr> {
        let Expr::Binary(left, Operator::Compare(relation), right) = test else { return None };
        let is_bound = matches!(
            (&**left, left.ordinary_constant(), &**right, right.ordinary_constant()),
            (Expr::Variable(_), _, _, Some(_)) | (_, Some(_), Expr::Variable(_), _)
        );
        is_bound.then(|| self.copied(left).compared(*relation, self.copied(right)))
    }

    /// `left`, and then `test`, which is that of `right`. BASIC works out both sides, so Rust may
    /// skip the right one only if that cannot show.
    fn joined(&self, left: &Expr, is_all: bool, right: &Expr, test: syn::Expr) -> syn::Expr {
        let can_show = Part::Number(right).any(|part| match part {
            Part::Number(Expr::Variable(name)) => {
                self.ranges().variable(*name).may_be_undefined
                    && !Part::Number(left).mentions(Variable::Number(*name))
            }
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
        match (is_all, can_show) {
            (true, true) => build::binary(self.truth(left), "&", test),
            (true, false) => build::and(self.truth(left), test),
            (false, true) => build::binary(self.truth(left), "|", test),
            (false, false) => build::or(self.truth(left), test),
        }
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
