//! How DISPLAY lays out each sort of operand.

use rekindle_base::source::Span;

use super::Checker;
use super::console::{LONGEST_TUPLE, together};
use super::function::{is_steady, runtime};
use super::operand::Operand;
use crate::ast::{self, Expr, FunctionCall, Sign};
use crate::builtins::{numbers, run_unit};
use crate::checked::{Access, Constant, Num, Term, Use};
use crate::data::Kind;

impl Checker<'_> {
    pub(super) fn shown(&mut self, expression: &Expr) -> Option<Term> {
        if let Expr::Number(number) = expression {
            return Some(Term::Constant(Constant::Text(self.as_written(number).into())));
        }
        if let Expr::Function(call) = expression
            && call.refmod.is_none()
            && call.arguments.iter().all(|argument| self.is_repeatable(argument))
            && self.declared_function(&call.name.text).is_none()
        {
            return self.shown_function(call);
        }
        let operand = self.operand(expression)?;
        if let (Expr::LengthOf(measured, _), Operand::Number(length)) = (expression, &operand)
            && matches!(&**measured, Expr::Reference(group) if group.refmod.is_none())
            && matches!(length, Num::Item(_) | Num::Binary(..))
        {
            // The length of a group that varies is shown as an index is.
            return Some(Term::Whole(length.clone()));
        }
        self.shown_operand(operand, expression.span())
    }

    /// In GnuCOBOL some functions give a result with the picture of an argument.
    fn shown_function(&mut self, call: &FunctionCall) -> Option<Term> {
        let (name, result) = (call.name.text.as_str(), self.function(call)?);
        match (name, &call.arguments[..], &result) {
            ("MAX" | "MIN" | "MEDIAN", list, Operand::Number(_))
                if list.len() <= LONGEST_TUPLE && (name != "MEDIAN" || list.len() % 2 == 1) =>
            {
                let place = runtime(&format!("ORD-{name}"), [self.numbers(list)?]);
                Some(Term::call(numbers::NTH, [place, together(self.each(list, Self::shown)?)]))
            }
            ("MEAN", [only], _) => self.shown(only),
            ("ABS" | "ABSOLUTE-VALUE", [Expr::Number(number)], _) => {
                let sign = number.sign.map(|_| Sign::Plus);
                self.shown(&Expr::Number(ast::Number { sign, ..number.clone() }))
            }
            ("ABS" | "ABSOLUTE-VALUE", _, Operand::Number(Num::Absolute(value)))
                if !matches!(**value, Num::Item(_)) =>
            {
                Some(Term::call(numbers::MAGNITUDE, [Term::Number((**value).clone())]))
            }
            ("HIGHEST-ALGEBRAIC" | "LOWEST-ALGEBRAIC", _, Operand::Number(limit))
                if limit.integer().is_some_and(|limit| limit.unsigned_abs() < 1_000_000_000) =>
            {
                Some(Term::Number(Num::Widened(Box::new(limit.clone()))))
            }
            ("TRIM" | "UPPER-CASE" | "LOWER-CASE", [argument], _) => {
                match self.capture(|this| this.operand(argument)).1? {
                    Operand::Number(_) => self.shown(argument),
                    Operand::Data(item)
                        if self.kind(&item).is_numeric() && !self.shows_its_bytes(&item) =>
                    {
                        self.shown(argument)
                    }
                    _ => self.shown_operand(result, call.span),
                }
            }
            _ => self.shown_operand(result, call.span),
        }
    }

    fn shows_its_bytes(&self, item: &Access) -> bool {
        let kind = self.kind(item);
        kind.is_zoned() && matches!(kind, Kind::Number(n) if !n.is_signed && n.scale == 0)
    }

    /// Whether an argument is one value, which can be worked out twice with no effect.
    fn is_repeatable(&self, expression: &Expr) -> bool {
        match expression {
            Expr::Reference(reference) => {
                let part = reference.refmod.iter();
                let part = part.flat_map(|part| std::iter::once(&part.start).chain(&part.length));
                reference.subscripts.iter().chain(part).all(|at| self.is_repeatable(at))
            }
            Expr::Function(call) => {
                is_steady(&call.name.text)
                    && self.declared_function(&call.name.text).is_none()
                    && call.refmod.is_none()
                    && call.arguments.iter().all(|argument| self.is_repeatable(argument))
            }
            Expr::Negate(operand, _) | Expr::LengthOf(operand, _) => self.is_repeatable(operand),
            Expr::Binary(left, _, right) => self.is_repeatable(left) && self.is_repeatable(right),
            other => !matches!(other, Expr::AllSubscript(_)),
        }
    }

    fn shown_operand(&mut self, operand: Operand, span: Span) -> Option<Term> {
        match operand {
            Operand::Data(access)
                if self.conventions.statements.displays_stored_digits
                    && matches!(self.kind(&access), Kind::Number(n) if n.is_signed || n.scale != 0)
                    && self.kind(&access).is_zoned() =>
            {
                Some(self.bytes(access, Use::Source))
            }
            Operand::Data(access) if self.kind(&access).is_numeric() => {
                Some(Term::Data(access, Use::Shown))
            }
            operand if self.is_pointer(&operand) => {
                Some(self.pointer_value(operand, span)?.dot(run_unit::SHOWN, []))
            }
            Operand::Number(number) if let Some(whole) = number.integer() => {
                Some(Term::Str(whole.to_string()))
            }
            Operand::Number(number) => Some(Term::Number(number)),
            operand => self.source(operand, span),
        }
    }

    fn as_written(&self, number: &ast::Number) -> String {
        let mut text = format!("{:0>1$}", number.digits, number.scale as usize);
        if number.scale > 0 {
            let point = if self.data()[self.scope].decimal_comma { ',' } else { '.' };
            text.insert(text.len() - number.scale as usize, point);
        }
        let sign = number.sign.map_or("", |sign| if sign == Sign::Minus { "-" } else { "+" });
        format!("{sign}{text}")
    }
}
