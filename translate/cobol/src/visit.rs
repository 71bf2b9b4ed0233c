//! Walking the checked program.

use rekindle_middle::ir::Effect;

use super::checked::{Access, Num, Op, Program, Repeat, Term, Use};

impl Program {
    /// Calls `visit` on every operation of its paragraphs.
    pub(super) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Op)) {
        for op in self.paragraphs.iter().flat_map(|paragraph| &paragraph.body) {
            op.walk(visit);
        }
    }
}

impl Op {
    /// The sequences nested in this operation.
    pub(super) fn bodies(&self) -> Vec<&[Self]> {
        match self {
            Self::If(_, then, otherwise) => vec![then, otherwise],
            Self::Match(_, arms) => arms.iter().map(|(_, body)| &body[..]).collect(),
            Self::Loop(_, body) | Self::SetCondition { inline: body, .. } => vec![body],
            Self::Count(count) => vec![&count.start, &count.body, &count.advance],
            _ => Vec::new(),
        }
    }

    /// Calls `visit` on this operation and every one within it.
    pub(super) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for op in self.bodies().into_iter().flatten() {
            op.walk(visit);
        }
    }

    /// Shows `visitor` what this operation itself uses, apart from the sequences in it.
    pub(super) fn accept(&self, visitor: &mut impl Visitor) {
        match self {
            Self::Run(term)
            | Self::Let { value: term, .. }
            | Self::Fold(_, _, term)
            | Self::If(term, ..)
            | Self::Match(term, _)
            | Self::Loop(Repeat::While(term), _)
            | Self::Rebase { pointer: term, .. } => visitor.term(term),
            Self::Loop(Repeat::Each(_, count), _) => count.accept(visitor),
            Self::Count(count) => visitor.term(&count.goes_on),
            Self::Set { target, value } | Self::Update { target, value, .. } => {
                target.accept(Use::FieldMut, visitor);
                value.accept(visitor);
            }
            Self::Fill { target, .. } => target.accept(Use::BytesMut, visitor),
            Self::Initialize(target) => target.accept(Use::FieldMut, visitor),
            Self::CheckNumeric(operand) => operand.accept(Use::Shown, visitor),
            _ => {}
        }
    }
}

pub(super) trait Visitor: Sized {
    fn access(&mut self, access: &Access, usage: Use);

    fn term(&mut self, term: &Term) {
        term.accept(self);
    }
}

impl<F: FnMut(&Access, Use)> Visitor for F {
    fn access(&mut self, access: &Access, usage: Use) {
        self(access, usage);
    }
}

impl Access {
    pub(super) fn accept(&self, usage: Use, visitor: &mut impl Visitor) {
        visitor.access(self, usage);
        for position in self.positions() {
            position.accept(visitor);
        }
    }

    /// Whether it takes the running program to tell if a subscript or a part is in range.
    pub(super) fn has_varying_position(&self) -> bool {
        self.positions().any(|position| position.integer().is_none())
    }

    /// Its subscripts and reference modification.
    pub(super) fn positions(&self) -> impl Iterator<Item = &Num> {
        let part = self.part.iter().flat_map(|part| std::iter::once(&part.0).chain(&part.1));
        self.subscripts.iter().chain(part)
    }
}

impl Num {
    pub(super) fn accept(&self, visitor: &mut impl Visitor) {
        match self {
            Self::Literal(_) | Self::Local(_) => {}
            Self::Item(access) => access.accept(Use::Field, visitor),
            Self::Negate(operand)
            | Self::Absolute(operand)
            | Self::Widened(operand)
            | Self::Root(operand)
            | Self::Truncated(operand, _) => operand.accept(visitor),
            Self::Binary(left, _, right) => {
                left.accept(visitor);
                right.accept(visitor);
            }
            Self::Extreme(_, list) => {
                for number in list {
                    number.accept(visitor);
                }
            }
            Self::Integer(term) | Self::Exact(term, ..) | Self::Wide(term) => visitor.term(term),
        }
    }

    pub(super) fn reads(&self, test: impl Fn(&Access) -> bool) -> bool {
        let mut found = false;
        self.accept(&mut |access: &Access, _| found |= test(access));
        found
    }
}

impl Term {
    /// Shows `visitor` the parts of this term.
    pub(super) fn accept(&self, visitor: &mut impl Visitor) {
        match self {
            Self::Data(access, usage) => access.accept(*usage, visitor),
            Self::Number(number) | Self::Whole(number) | Self::Typed(number) => {
                number.accept(visitor)
            }
            Self::Condition(_, Some(owner)) => owner.accept(Use::Field, visitor),
            Self::Equals(access, _) => access.accept(Use::Bytes, visitor),
            Self::Call(_, terms)
            | Self::Program(_, _, terms)
            | Self::Array(terms)
            | Self::Tuple(terms) => {
                for term in terms {
                    visitor.term(term);
                }
            }
            Self::Compare(left, _, right)
            | Self::Logic(left, _, right)
            | Self::Index(left, right) => {
                visitor.term(left);
                visitor.term(right);
            }
            Self::Not(term)
            | Self::Try(term)
            | Self::Borrow(term)
            | Self::BorrowMut(term)
            | Self::Closure(_, term)
            | Self::IsSome(_, term) => visitor.term(term),
            Self::Constant(_)
            | Self::Int(_)
            | Self::Byte(_)
            | Self::Str(_)
            | Self::ByteString(_)
            | Self::Truth(_)
            | Self::Local(_)
            | Self::Static(_)
            | Self::Condition(_, None)
            | Self::File(_)
            | Self::RunUnit
            | Self::Host
            | Self::Memory => {}
        }
    }

    /// Whether this very term hands the run unit to another program.
    pub(super) fn is_call(&self) -> bool {
        matches!(self, Self::Program(builtin, ..) | Self::Call(builtin, _) if builtin.has(Effect::Calls))
    }

    pub(super) fn changes_data(&self) -> bool {
        let mut changes = false;
        self.accept(&mut |_: &Access, usage: Use| changes |= usage.changes());
        changes
    }
}
