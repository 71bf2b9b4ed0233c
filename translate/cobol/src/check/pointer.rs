//! SET, ALLOCATE and FREE: indexes, pointers and the records that they place.

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;

use super::Checker;
use super::locals::{POINTER, TEXT};
use super::operand::Operand;
use crate::ast::{self, Combine, Expr};
use crate::builtins::{run_unit, texts};
use crate::checked::{Access, Num, Op, Operator, Term, Use};
use crate::data::{ItemId, Kind, Section};

impl Checker<'_> {
    pub(super) fn is_pointer(&self, operand: &Operand) -> bool {
        matches!(operand, Operand::Pointer(_))
            || matches!(operand, Operand::Data(access) if *self.kind(access) == Kind::Pointer)
    }

    pub(super) fn pointer_value(&mut self, operand: Operand, span: Span) -> Option<Term> {
        match operand {
            Operand::Pointer(pointer) => Some(pointer),
            Operand::Data(access) if *self.kind(&access) == Kind::Pointer => {
                Some(Term::Data(access, Use::Field))
            }
            _ if self.numeric(&operand).is_some_and(|number| number.integer() == Some(0)) => {
                Some(Term::call(run_unit::NULL, []))
            }
            _ => self.error(Problem::Operand, span, "a pointer, an address or NULL is needed here"),
        }
    }

    pub(super) fn address_of(&mut self, reference: &ast::Reference) -> Option<Access> {
        let access = self.access(reference)?;
        if self.has_bytes(&access) {
            Some(access)
        } else {
            self.error(Problem::Operand, reference.span, "this has no address")
        }
    }

    /// A record that has no storage of its own.
    fn based_record(&mut self, reference: &ast::Reference) -> Option<ItemId> {
        let item = self.item(reference)?;
        let (root, declared) = (self.data().root(item), &self.data()[item]);
        let is_based = declared.section == Section::Linkage && declared.offset == 0;
        let message = format!("`{}` is not a BASED or LINKAGE record", reference.name.text);
        if is_based { Some(root) } else { self.error(Problem::Operand, reference.span, message) }
    }

    pub(super) fn set(&mut self, targets: &[Expr], value: &Expr) -> Option<()> {
        let source = self.operand(value)?;
        self.each(targets, |this, target| this.set_one(target, source.clone())).map(drop)
    }

    pub(super) fn set_one(&mut self, target: &Expr, source: Operand) -> Option<()> {
        match target {
            Expr::AddressOf(reference, span) => {
                let (record, pointer) =
                    (self.based_record(reference)?, self.pointer_value(source, *span)?);
                self.emit(Op::Rebase { record, pointer })
            }
            Expr::Reference(reference) => {
                let access = self.access(reference)?;
                self.store(source, access, reference.span)
            }
            other => self.error(Problem::Operand, other.span(), "this cannot be set"),
        }
    }

    pub(super) fn set_by(
        &mut self,
        targets: &[ast::Reference],
        amount: &Expr,
        is_down: bool,
    ) -> Option<()> {
        let (mut value, accesses) = (self.number(amount)?, self.each(targets, Self::access)?);
        if accesses.len() > 1 && self.is_changed_by(&value, accesses.iter()) {
            value = self.hold("value", value);
        }
        let operator = if is_down { Operator::Subtract } else { Operator::Add };
        for (reference, target) in targets.iter().zip(accesses) {
            let op = if *self.kind(&target) == Kind::Pointer {
                let distance = Num::int(0).combine(operator, value.clone());
                Op::Run(
                    Term::Data(target, Use::FieldMut)
                        .dot(run_unit::ADVANCE, [Term::Number(distance)]),
                )
            } else {
                Op::Update {
                    target: self.result_field(reference, Combine::Add)?,
                    operator,
                    value: value.clone(),
                }
            };
            self.out.push(op);
        }
        Some(())
    }

    pub(super) fn allocate(&mut self, statement: &ast::Allocate, span: Span) -> Option<()> {
        let record =
            statement.item.as_ref().map_or(Some(None), |item| self.based_record(item).map(Some))?;
        let size = match (record, &statement.characters) {
            (Some(record), _) => Num::int(self.data()[record].extent()),
            (None, Some(characters)) => self.number(characters)?,
            (None, None) => {
                return self.error(
                    Problem::Syntax,
                    span,
                    "ALLOCATE needs a record or a number of characters",
                );
            }
        };
        self.out
            .push(Op::bind(POINTER, Term::Memory.dot(run_unit::ALLOCATE, [Term::Number(size)])));
        if let Some(fill) = &statement.fill {
            let fill = match self.operand(fill)? {
                constant @ (Operand::Constant(_) | Operand::Literal(..)) => {
                    self.source(constant, span)?
                }
                // It may lie in the very memory that is to be changed.
                other => {
                    let text = self.characters(other, Use::Bytes, span)?;
                    self.out.push(Op::bind(TEXT, text.dot(texts::TO_VEC, [])));
                    TEXT.term()
                }
            };
            self.out.push(Op::Run(Term::Memory.dot(run_unit::FILL, [POINTER.term(), fill])));
        }
        if let Some(record) = record {
            self.out.push(Op::Rebase { record, pointer: POINTER.term() });
            if statement.is_initialized && statement.fill.is_none() {
                self.out.push(Op::Run(
                    Term::Data(Access::of(record), Use::BytesField).dot(texts::RESET, []),
                ));
                self.restore_own_value(record, span)?;
            }
        }
        let Some(reference) = &statement.returning else { return Some(()) };
        self.set_one(&Expr::Reference(reference.clone()), Operand::Pointer(POINTER.term()))
    }

    pub(super) fn free(&mut self, operand: &Expr) -> Option<()> {
        let target = match operand {
            Expr::Reference(reference) => {
                let item = self.item(reference)?;
                let is_pointer = self.data()[item].kind == Kind::Pointer;
                if is_pointer {
                    operand.clone()
                } else {
                    Expr::AddressOf(Box::new(reference.clone()), reference.span)
                }
            }
            address => address.clone(),
        };
        let pointer = self
            .operand(&target)
            .and_then(|pointer| self.pointer_value(pointer, operand.span()))?;
        self.out.push(Op::Run(Term::Memory.dot(run_unit::FREE, [pointer])));
        self.set_one(&target, Operand::Pointer(Term::call(run_unit::NULL, [])))
    }
}
