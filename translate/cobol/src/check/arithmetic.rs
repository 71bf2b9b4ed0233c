//! ADD, SUBTRACT, MULTIPLY, DIVIDE and COMPUTE.

use rekindle_base::diagnostic::Problem;
use rekindle_middle::ir::{Builtin, Junction};

use super::Checker;
use super::locals::FITS;
use crate::ast::{self, Combine, Handlers, Rounding};
use crate::builtins::numbers;
use crate::checked::{Access, Binding, Num, Op, Operator, Term, Use};
use crate::data::Kind;

/// A target, how it is rounded, and the operand that is stored in it or combined with it.
type Outcome = (Access, Rounding, Num);

impl Checker<'_> {
    pub(super) fn arithmetic(&mut self, statement: &ast::Arithmetic) -> Option<()> {
        let value = self.number(&statement.value);
        let targets = self.each(&statement.targets, |this, target| {
            Some((this.result_field(&target.item, statement.combine)?, target.rounding))
        });
        let remainder =
            statement.remainder.as_ref().map(|item| self.result_field(item, Combine::Assign));
        let (Some(mut value), Some(targets)) = (value, targets) else {
            self.block(&statement.size_error.on);
            self.block(&statement.size_error.not_on);
            return None;
        };
        if statement.size_error.is_written() {
            check_powers(&mut value);
        }
        if self.conventions.statements.counts_execution_errors {
            let combined = targets.iter().filter(|_| statement.combine != Combine::Assign);
            let mut operands: Vec<Access> = combined.map(|(target, _)| target.clone()).collect();
            value.accept(&mut |operand: &Access, _| operands.push(operand.clone()));
            operands.retain(|operand| self.kind(operand).is_zoned());
            self.out.extend(operands.into_iter().map(Op::CheckNumeric));
        }
        if let (Some(remainder), [(quotient, rounding)], Num::Binary(dividend, _, divisor)) =
            (remainder, &targets[..], &value)
        {
            let division = [(**dividend).clone(), (**divisor).clone()];
            return self.divide(
                division,
                (quotient.clone(), *rounding),
                remainder?,
                &statement.size_error,
            );
        }
        let earlier = targets[..targets.len().saturating_sub(1)].iter().map(|(target, _)| target);
        if targets.len() > 1
            && (!matches!(value, Num::Item(_)) || self.is_changed_by(&value, earlier))
        {
            value = self.hold("value", value);
        }
        let outcomes =
            targets.into_iter().map(|(target, rounding)| (target, rounding, value.clone()));
        self.results(outcomes.collect(), statement.combine, &statement.size_error)
    }

    pub(super) fn result_field(
        &mut self,
        reference: &ast::Reference,
        combine: Combine,
    ) -> Option<Access> {
        let access = self.access(reference)?;
        match self.kind(&access) {
            Kind::Number(_) | Kind::IndexName => Some(access),
            Kind::EditedNumber { .. } if combine == Combine::Assign => Some(access),
            _ => self.error(
                Problem::Operand,
                reference.span,
                format!("`{}` is not numeric", reference.name.text),
            ),
        }
    }

    /// Stores each result, and then runs the SIZE ERROR phrase that applies.
    pub(super) fn results(
        &mut self,
        outcomes: Vec<Outcome>,
        combine: Combine,
        size_error: &Handlers,
    ) -> Option<()> {
        if !size_error.is_written() {
            for outcome in outcomes {
                self.out.push(self.plain_store(outcome, combine));
            }
            return Some(());
        }
        let mut attempts: Vec<Term> =
            outcomes.into_iter().map(|outcome| self.checked_store(outcome, combine)).collect();
        let fits = match attempts.len() {
            0 => Term::Truth(true),
            1 => attempts.remove(0),
            _ => {
                self.out.push(Op::bind_as(Binding::Mutable(FITS), attempts.remove(0)));
                for attempt in attempts {
                    self.out.push(Op::Fold(FITS, Junction::And, attempt));
                }
                FITS.term()
            }
        };
        self.handle(fits.negated(), size_error)
    }

    /// Runs `handlers.on` if `failed` holds, and otherwise `handlers.not_on`.
    pub(super) fn handle(&mut self, failed: Term, handlers: &Handlers) -> Option<()> {
        let (on, not_on) = (self.block(&handlers.on), self.block(&handlers.not_on));
        self.emit(Op::If(failed, on, not_on))
    }

    fn plain_store(&self, (target, rounding, value): Outcome, combine: Combine) -> Op {
        let is_exact = rounding == Rounding::Truncation || *self.kind(&target) == Kind::IndexName;
        match operator(combine) {
            Some(operator) if is_exact => Op::Update { target, operator, value },
            None if is_exact => Op::Set { target, value },
            _ => Op::Run(self.rounded_store(
                (target, rounding, value),
                combine,
                [numbers::SET_IF_DEFINED, numbers::SET_ROUNDED],
            )),
        }
    }

    /// A term that stores the result if it fits, and says whether it did.
    fn checked_store(&mut self, outcome: Outcome, combine: Combine) -> Term {
        if *self.kind(&outcome.0) == Kind::IndexName {
            self.out.push(self.plain_store(outcome, combine));
            return Term::Truth(true);
        }
        self.rounded_store(outcome, combine, [numbers::TRY_SET, numbers::TRY_SET_ROUNDED])
    }

    fn rounded_store(
        &self,
        (target, rounding, value): Outcome,
        combine: Combine,
        [cut, round]: [Builtin; 2],
    ) -> Term {
        let value = match operator(combine) {
            Some(operator) => Num::Item(target.clone()).combine(operator, value),
            None => value,
        };
        let scale = Term::Number(Num::int(self.scale(&target)));
        let target = Term::Data(target, Use::FieldMut);
        let mode = match rounding {
            Rounding::Truncation => return target.dot(cut, [Term::Number(value)]),
            Rounding::NearestAwayFromZero => return target.dot(round, [Term::Number(value)]),
            Rounding::NearestEven => numbers::NEAREST_EVEN,
            Rounding::NearestTowardZero => numbers::NEAREST_TOWARD_ZERO,
            Rounding::AwayFromZero => numbers::AWAY_FROM_ZERO,
            Rounding::TowardGreater => numbers::TOWARD_GREATER,
            Rounding::TowardLesser => numbers::TOWARD_LESSER,
            Rounding::Prohibited => numbers::PROHIBITED,
        };
        target.dot(cut, [Term::Typed(value).dot(numbers::ROUNDED, [scale, Term::constant(mode)])])
    }

    pub(super) fn scale(&self, access: &Access) -> i32 {
        match self.kind(access) {
            Kind::Number(number) => number.scale,
            Kind::EditedNumber { scale, .. } => *scale,
            _ => 0,
        }
    }

    /// DIVIDE with REMAINDER, which is what is left by the quotient before it is rounded.
    fn divide(
        &mut self,
        [dividend, divisor]: [Num; 2],
        (quotient, rounding): (Access, Rounding),
        remainder: Access,
        size_error: &Handlers,
    ) -> Option<()> {
        let ratio = dividend.clone().combine(Operator::Divide, divisor.clone());
        // `%` gives zero for a divisor of zero, where the remainder must stay as it is.
        let mut left = if self.scale(&quotient) == 0
            && divisor.integer().is_some_and(|divisor| divisor != 0)
        {
            dividend.combine(Operator::Remainder, divisor)
        } else {
            let cut = Num::Truncated(Box::new(ratio.clone()), self.scale(&quotient));
            dividend.combine(Operator::Subtract, cut.combine(Operator::Multiply, divisor))
        };
        if self.is_changed_by(&left, std::iter::once(&quotient)) {
            left = self.hold("remainder", left);
        }
        let outcomes = [(quotient, rounding, ratio), (remainder, Rounding::Truncation, left)];
        if !size_error.is_written() {
            return self.results(outcomes.into(), Combine::Assign, size_error);
        }
        let [quotient, remainder] =
            outcomes.map(|outcome| self.checked_store(outcome, Combine::Assign));
        self.out.push(Op::bind_as(Binding::Mutable(FITS), quotient));
        self.out.push(Op::when(FITS.term(), vec![Op::Fold(FITS, Junction::And, remainder)]));
        self.handle(FITS.term().negated(), size_error)
    }
}

/// Zero to the power of zero is 1, unless a SIZE ERROR phrase is there to hear of it.
fn check_powers(number: &mut Num) {
    let may_be_zero = |side: &Num| !matches!(side, Num::Literal(literal) if literal.units != 0);
    match number {
        Num::Binary(left, operator, right) => {
            if matches!(operator, Operator::Power) && may_be_zero(left) && may_be_zero(right) {
                *operator = Operator::CheckedPower;
            }
            check_powers(left);
            check_powers(right);
        }
        Num::Negate(operand) => check_powers(operand),
        _ => {}
    }
}

fn operator(combine: Combine) -> Option<Operator> {
    match combine {
        Combine::Assign => None,
        Combine::Add => Some(Operator::Add),
        Combine::Subtract => Some(Operator::Subtract),
        Combine::Multiply => Some(Operator::Multiply),
        Combine::Divide => Some(Operator::Divide),
    }
}
