//! Expressions other than arithmetic.

use rekindle_middle::ir::{
    self, Builtin, Expr, Junction, Literal, Mutability, Pattern, Reach, Relation, Sort, Type, Yield,
};
use rekindle_middle::summary::RoutineId;
use rekindle_rust::prelude;

use super::place::text_of;
use super::shape::Tier;
use super::{Builder, Holding};
use crate::ast::Figurative;
use crate::builtins::{run_unit, texts};
use crate::checked::{Access, Constant, Local, Term, Use};
use crate::data::{ConditionId, FileId, ProgramId};
use crate::storage::truth;

/// What an expression is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Value,
    /// A method is called on it, so Rust must know its type.
    Receiver,
}

/// `first || second`, as one comparison if it is like `A GREATER THAN B OR EQUAL TO B`.
fn either(first: Expr, second: Expr) -> Expr {
    use Relation::{Equal, Greater, Less};
    if let Expr::Compare(left, one, right) = &first
        && let Expr::Compare(other_left, other, other_right) = &second
        && (left == other_left && right == other_right)
    {
        let relation = match (one, other) {
            (Greater, Equal) | (Equal, Greater) => Relation::GreaterOrEqual,
            (Less, Equal) | (Equal, Less) => Relation::LessOrEqual,
            (Less, Greater) | (Greater, Less) => Relation::NotEqual,
            _ => return first.or(second),
        };
        return Expr::Compare(left.clone(), relation, right.clone());
    }
    first.or(second)
}

impl Builder<'_> {
    pub(super) fn constant(&self, constant: &Constant) -> Expr {
        match constant {
            Constant::Text(text) => self.text(text),
            Constant::All(text) => texts::ALL.call([self.text(text)]),
            Constant::Figurative(Figurative::Zero) => texts::ZEROS.constant(),
            Constant::Figurative(Figurative::Space) => texts::SPACES.constant(),
            Constant::Figurative(Figurative::HighValue) => texts::HIGH_VALUES.constant(),
            Constant::Figurative(Figurative::LowValue) => texts::LOW_VALUES.constant(),
            Constant::Figurative(Figurative::Quote) => texts::QUOTES.constant(),
        }
    }

    /// A literal, which shows its letters whatever its bytes are.
    fn text(&self, bytes: &[u8]) -> Expr {
        match self.data.encoded.get(bytes) {
            Some(&charset) => texts::ENCODED.call([
                Expr::Constant(self.catalogue.page(charset)),
                Expr::string(charset.decode(bytes)),
            ]),
            None => Expr::text(bytes),
        }
    }

    pub(super) fn term(&mut self, term: &Term) -> Expr {
        self.untangled(term, Role::Value)
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Expr> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    /// `term` as it stands, whatever the statement borrows.
    pub(super) fn expression(&mut self, term: &Term, role: Role) -> Expr {
        match term {
            Term::Data(access, usage) => self.data(access, *usage),
            Term::Typed(number) if role == Role::Receiver => self.typed_number(number, true),
            Term::Number(number) | Term::Typed(number) => self.number(number, true),
            Term::Whole(number) => self.whole(number),
            Term::Constant(value) => self.constant(value),
            Term::Int(value) => Expr::int(*value),
            Term::Byte(value) => Expr::Literal(Literal::Byte(*value)),
            Term::Str(text) => Expr::string(text),
            Term::ByteString(bytes) => Expr::Literal(Literal::Bytes(bytes.clone())),
            Term::Truth(value) => Expr::truth(*value),
            Term::Local(local) if self.lent.contains(local) => {
                let data = Expr::Var(self.local_as(*local, Holding::Reference));
                if role == Role::Receiver { data } else { data.borrow(Mutability::Shared) }
            }
            Term::Local(local) => Expr::Var(self.local(*local)),
            Term::Static(number) => Expr::Constant(self.catalogue[self.author].statics[*number]),
            Term::File(file) => self.file(*file),
            Term::RunUnit => self.run_unit(),
            Term::Host => self.run_unit().dot(run_unit::HOST, []),
            Term::Memory => self.memory(),
            Term::Condition(condition, owner) => self.condition(*condition, owner.as_ref()),
            Term::Equals(access, value) if self.is_flag(access.item) => {
                let flag = self.data(access, Use::Field);
                if truth(value, self.data[access.item].size) == Some(true) {
                    flag
                } else {
                    flag.negated()
                }
            }
            Term::Equals(access, value) => {
                self.data(access, Use::Bytes).compare(Relation::Equal, self.constant(value))
            }
            Term::Program(method, program, arguments) => {
                let kind = self.program_type(*program);
                let arguments = std::iter::once(self.run_unit()).chain(self.terms(arguments));
                method.call_for(kind, arguments)
            }
            Term::Call(builtin, arguments)
                if builtin.result == Yield::Place && role == Role::Value =>
            {
                self.call(*builtin, arguments).borrow(Mutability::Shared)
            }
            Term::Call(builtin, arguments) => self.call(*builtin, arguments),
            Term::Compare(left, relation, right) => self.comparison(left, *relation, right),
            Term::Logic(first, Junction::And, second) => self.term(first).and(self.term(second)),
            Term::Logic(first, Junction::Or, second) => either(self.term(first), self.term(second)),
            Term::Index(whole, index) => self.untangled(whole, Role::Receiver).at(self.term(index)),
            Term::Not(test) => self.term(test).negated(),
            Term::Try(call) => self.term(call).attempt(),
            Term::Borrow(value) => self.term(value).borrow(Mutability::Shared),
            Term::BorrowMut(value) => self.term(value).borrow(Mutability::Mutable),
            Term::Array(elements) => Expr::Array(self.terms(elements)),
            Term::Tuple(elements) => Expr::Tuple(self.terms(elements)),
            Term::Closure(parameters, body) => self.closure(parameters, body),
            Term::IsSome(local, value) => {
                let found =
                    Pattern::Builtin(prelude::SOME, vec![Pattern::Bind(self.local(*local))]);
                self.term(value).matches(found)
            }
        }
    }

    fn call(&mut self, builtin: Builtin, arguments: &[Term]) -> Expr {
        let (ir::Form::Method, [receiver, arguments @ ..]) = (builtin.form, arguments) else {
            return builtin.call(self.terms(arguments));
        };
        let mut subject = self.untangled(receiver, Role::Receiver);
        if let Term::Data(access, usage) = receiver
            && access.part.is_none()
            && self.catalogue.hides(access.item, builtin)
        {
            subject = text_of(
                subject,
                if usage.changes() { Mutability::Mutable } else { Mutability::Shared },
            );
        }
        subject.dot(builtin, self.terms(arguments))
    }

    fn condition(&mut self, condition: ConditionId, owner: Option<&Access>) -> Expr {
        let Some(test) = self.catalogue.test(condition) else {
            unreachable!("a condition that is tested has a body")
        };
        test.invoke_on(owner.map_or(Expr::This, |owner| self.data(owner, Use::Field)), [])
    }

    fn closure(&mut self, parameters: &[Local], body: &Term) -> Expr {
        let outer = self.lent.len();
        self.lent.extend(parameters);
        let body = self.term(body);
        self.lent.truncate(outer);
        let parameters = parameters.iter().map(|&local| self.local_as(local, Holding::Reference));
        Expr::Closure(parameters.collect(), Box::new(body))
    }

    fn comparison(&mut self, left: &Term, relation: Relation, right: &Term) -> Expr {
        let needs_type = match (left, right) {
            // Rust would take two bare integers for `i32`s.
            (Term::Typed(first), Term::Number(second)) => match self.shape(first, true).tier {
                Tier::Untyped => self.shape(second, true).tier == Tier::Untyped,
                Tier::Integer => {
                    second.integer().is_some_and(|limit| i32::try_from(limit).is_err())
                }
                _ => false,
            },
            _ => matches!(left, Term::Call(..)),
        };
        let first = self.untangled(left, if needs_type { Role::Receiver } else { Role::Value });
        let second = match self.term(right) {
            // Text of no fixed size can be compared where it lies.
            Expr::Borrow(_, data)
                if matches!(*data, Expr::Index(..)) || self.unit.reach(&data) == Reach::Held =>
            {
                *data
            }
            second => second,
        };
        first.compare(relation, second)
    }

    fn file(&mut self, file: FileId) -> Expr {
        let field = Expr::Var(self.catalogue.file(file));
        if !self.storage.is_shared_file(file) {
            return field;
        }
        self.files.insert(file);
        self.run_unit().dot(run_unit::FILES, []).at(field)
    }

    /// The type by which this module knows a program that it calls.
    fn program_type(&mut self, routine: RoutineId) -> Type {
        let here = self.data.outermost(self.id);
        let own = (routine.source == self.given.id).then_some(ProgramId(routine.number));
        match own {
            Some(program) if program == self.id => return Type::This,
            Some(program) if self.data.outermost(program) == here => {
                return Type::Named(self.catalogue[program].kind);
            }
            _ => {}
        }
        let module = self.catalogue[here].module;
        let imports = self.catalogue.imports.entry(here).or_default();
        if let Some((_, name)) = imports.iter().find(|(known, _)| *known == routine) {
            return Type::Named(*name);
        }
        let name = self.unit.symbols.declare(module, Sort::Type, self.given.name_of(routine));
        imports.push((routine, name));
        Type::Named(name)
    }
}
