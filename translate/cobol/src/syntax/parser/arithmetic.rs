//! The five arithmetic statements, and MOVE.

use super::statement::SIZE_ERROR;
use super::{Parsed, Parser};
use crate::ast::{
    Arithmetic, ArithmeticVerb, Combine, Corresponding, Expr, Handlers, Operator, Rounding,
    StatementKind, Target,
};

fn binary(left: Expr, operator: Operator, right: Expr) -> Expr {
    Expr::Binary(left.into(), operator, right.into())
}

impl Parser<'_> {
    pub(super) fn move_statement(&mut self) -> Parsed<StatementKind> {
        if self.at_corresponding() {
            return self.corresponding(Combine::Assign, "TO");
        }
        let source = self.operand()?;
        self.expect("TO")?;
        Ok(StatementKind::Move { source, targets: self.references()? })
    }

    fn at_corresponding(&self) -> bool {
        self.is_any(&["CORR", "CORRESPONDING"]) && !self.is_declared(self.word())
    }

    fn corresponding(&mut self, combine: Combine, preposition: &str) -> Parsed<StatementKind> {
        self.advance();
        let source = self.reference()?;
        self.expect(preposition)?;
        let (targets, size_error) = match combine {
            Combine::Assign => (self.targets()?, Handlers::default()),
            _ => (vec![self.target()?], self.handlers(SIZE_ERROR)?),
        };
        Ok(StatementKind::Corresponding(
            Corresponding { combine, source, targets, size_error }.into(),
        ))
    }

    pub(super) fn arithmetic(&mut self, verb: ArithmeticVerb) -> Parsed<StatementKind> {
        let terminator = format!("END-{}", self.previous().text);
        let statement = match verb {
            ArithmeticVerb::Add if self.at_corresponding() => {
                self.corresponding(Combine::Add, "TO")?
            }
            ArithmeticVerb::Subtract if self.at_corresponding() => {
                self.corresponding(Combine::Subtract, "FROM")?
            }
            _ => {
                let mut statement = Box::new(self.counting(|parser| parser.calculation(verb))?);
                statement.size_error = self.handlers(SIZE_ERROR)?;
                StatementKind::Arithmetic(statement)
            }
        };
        self.eat(&terminator);
        Ok(statement)
    }

    fn calculation(&mut self, verb: ArithmeticVerb) -> Parsed<Arithmetic> {
        let (value, combine, targets) = match verb {
            ArithmeticVerb::Compute => {
                let targets = self.targets()?;
                if !self.eat_any(&["EQUAL", "EQUALS"]) {
                    self.expect("=")?;
                }
                (self.expression()?, Combine::Assign, targets)
            }
            _ => self.operands_and_targets(verb)?,
        };
        let takes_remainder =
            verb == ArithmeticVerb::Divide && combine == Combine::Assign && targets.len() == 1;
        let has_remainder = takes_remainder && self.eat("REMAINDER");
        let remainder = self.parse_if(has_remainder, Self::reference)?;
        Ok(Arithmetic { value, combine, targets, remainder, size_error: Handlers::default() })
    }

    fn operands_and_targets(
        &mut self,
        verb: ArithmeticVerb,
    ) -> Parsed<(Expr, Combine, Vec<Target>)> {
        let (preposition, combine, operator) = match verb {
            ArithmeticVerb::Add => ("TO", Combine::Add, Operator::Add),
            ArithmeticVerb::Subtract => ("FROM", Combine::Subtract, Operator::Subtract),
            ArithmeticVerb::Multiply => ("BY", Combine::Multiply, Operator::Multiply),
            _ => ("INTO", Combine::Divide, Operator::Divide),
        };
        let mut value = self.operand()?;
        while matches!(combine, Combine::Add | Combine::Subtract) && self.at_operand() {
            self.count_operators(1)?;
            value = binary(value, Operator::Add, self.operand()?);
        }
        if combine == Combine::Divide && self.eat("BY") {
            value = binary(value, operator, self.operand()?);
        } else if combine != Combine::Add || !self.is("GIVING") {
            self.expect(preposition)?;
            let start = self.at;
            let second = self.operand()?;
            if !self.is("GIVING") && matches!(second, Expr::Reference(_)) {
                self.at = start;
                return Ok((value, combine, self.targets()?));
            }
            value = match combine {
                Combine::Add | Combine::Multiply => binary(value, operator, second),
                _ => binary(second, operator, value),
            };
        }
        self.expect("GIVING")?;
        Ok((value, Combine::Assign, self.targets()?))
    }

    fn targets(&mut self) -> Parsed<Vec<Target>> {
        self.list(Self::at_name, Self::target)
    }

    fn target(&mut self) -> Parsed<Target> {
        let item = self.reference()?;
        let rounding = if !self.eat("ROUNDED") {
            Rounding::Truncation
        } else if !self.at_name() && self.eat("MODE") {
            self.eat("IS");
            self.rounding_mode()?
        } else {
            self.scope.rounding.unwrap_or(Rounding::NearestAwayFromZero)
        };
        Ok(Target { item, rounding })
    }

    pub(super) fn rounding_mode(&mut self) -> Parsed<Rounding> {
        self.expect_choice(&[
            ("AWAY-FROM-ZERO", Rounding::AwayFromZero),
            ("NEAREST-AWAY-FROM-ZERO", Rounding::NearestAwayFromZero),
            ("NEAREST-EVEN", Rounding::NearestEven),
            ("NEAREST-TOWARD-ZERO", Rounding::NearestTowardZero),
            ("PROHIBITED", Rounding::Prohibited),
            ("TOWARD-GREATER", Rounding::TowardGreater),
            ("TOWARD-LESSER", Rounding::TowardLesser),
            ("TRUNCATION", Rounding::Truncation),
        ])
    }
}
