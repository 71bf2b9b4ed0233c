//! Expressions other than arithmetic.

use rekindle_rust::build;
use syn::{BinOp, Expr, Type, parse_quote};

use super::Emitter;
use super::number::Tier;
use super::place::unit_field;
use crate::analysis::truth;
use crate::ast::Figurative;
use crate::checked::{Constant, Term, Use};
use crate::data::{FileId, ProgramId};

/// `first || second`, as one comparison if it is like `A GREATER THAN B OR EQUAL TO B`.
fn either(first: Expr, second: Expr) -> Expr {
    if let (Expr::Binary(a), Expr::Binary(b)) = (&first, &second)
        && (a.left == b.left && a.right == b.right)
        && let Some(operator) = match (a.op, b.op) {
            (BinOp::Gt(_), BinOp::Eq(_)) | (BinOp::Eq(_), BinOp::Gt(_)) => Some(">="),
            (BinOp::Lt(_), BinOp::Eq(_)) | (BinOp::Eq(_), BinOp::Lt(_)) => Some("<="),
            (BinOp::Lt(_), BinOp::Gt(_)) | (BinOp::Gt(_), BinOp::Lt(_)) => Some("!="),
            _ => None,
        }
    {
        return build::binary((*a.left).clone(), operator, (*a.right).clone());
    }
    build::or(first, second)
}

impl Emitter<'_> {
    pub(super) fn constant(&self, constant: &Constant) -> Expr {
        match constant {
            Constant::Text(text) => self.text(text),
            Constant::All(text) => build::call("all", [self.text(text)]),
            Constant::Figurative(Figurative::Zero) => build::path("ZEROS"),
            Constant::Figurative(Figurative::Space) => build::path("SPACES"),
            Constant::Figurative(Figurative::HighValue) => build::path("HIGH_VALUES"),
            Constant::Figurative(Figurative::LowValue) => build::path("LOW_VALUES"),
            Constant::Figurative(Figurative::Quote) => build::path("QUOTES"),
        }
    }

    /// A literal, which shows its letters whatever its bytes are.
    fn text(&self, bytes: &[u8]) -> Expr {
        let Some(charset) = self.unit.data.encoded.get(bytes) else { return build::text(bytes) };
        let page = build::ident(&format!("{charset:?}"));
        let letters = build::string(&charset.decode(bytes));
        parse_quote!(encoded!(#page, #letters))
    }

    /// A path into the runtime, in full if a type from the source hides its first name.
    pub(super) fn runtime_path(&self, path: &str) -> Expr {
        let first = path.split("::").next().unwrap_or(path);
        match self.unit.names.hides(self.unit.data, self.id, first) {
            true => build::path(&format!("rekindle_runtime::cobol::{path}")),
            false => build::path(path),
        }
    }

    /// The receiver of one of the runtime's methods. A record's own method, from a condition-name
    /// or a REDEFINES, would hide one of that name.
    fn receiver_for(&mut self, receiver: &Term, method: &str) -> Expr {
        let expression = self.receiver(receiver);
        match receiver {
            Term::Data(access, usage)
                if access.part.is_none() && self.unit.names.has_method(access.item, method) =>
            {
                build::method(expression, if usage.changes() { "text_mut" } else { "text" }, [])
            }
            _ => expression,
        }
    }

    pub(super) fn term(&mut self, term: &Term) -> Expr {
        self.untangled(term, false).unwrap_or_else(|| self.expression(term, false))
    }

    fn receiver(&mut self, term: &Term) -> Expr {
        self.untangled(term, true).unwrap_or_else(|| self.expression(term, true))
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Expr> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    /// Writes `term` as it stands, whatever the statement borrows.
    pub(super) fn expression(&mut self, term: &Term, is_receiver: bool) -> Expr {
        match term {
            Term::Data(access, usage) => self.data(access, *usage, is_receiver),
            Term::Number(number) => self.number(number, true),
            Term::Whole(number) => self.whole(number),
            Term::Typed(number) if is_receiver => self.receiver_of(number, true),
            Term::Typed(number) => self.number(number, true),
            Term::Constant(value) => self.constant(value),
            Term::Int(value) => build::int((*value).into()),
            Term::Byte(value) => build::byte(*value),
            Term::Str(text) => build::string(text),
            Term::ByteString(bytes) => build::byte_string(bytes),
            Term::Truth(value) => build::boolean(*value),
            Term::Name(name) => self.runtime_path(name),
            Term::File(file) => self.file(*file),
            Term::Unit(field) => field.map_or_else(|| build::own("unit"), unit_field),
            Term::Condition(condition, owner) => {
                let owner = owner.as_ref().map_or_else(
                    || build::path("self"),
                    |owner| self.data(owner, Use::Field, true),
                );
                build::method(owner, &self.unit.names.test(*condition).to_string(), [])
            }
            Term::Equals(access, value) if self.is_flag(access.item) => {
                let flag = self.data(access, Use::Field, false);
                if truth(value, self.unit.data[access.item].size) == Some(true) {
                    flag
                } else {
                    build::not(flag)
                }
            }
            Term::Equals(access, value) => {
                build::binary(self.data(access, Use::Bytes, false), "==", self.constant(value))
            }
            Term::Program(method, program, arguments) => build::method_of(
                build::own("unit"),
                method,
                &self.imported(*program),
                self.terms(arguments),
            ),
            Term::Method(receiver, method, arguments) => {
                build::method(self.receiver_for(receiver, method), method, self.terms(arguments))
            }
            Term::Call(function, arguments) => {
                build::call_of(self.runtime_path(function), self.terms(arguments))
            }
            Term::Binary(left, operator, right) => self.binary(left, operator, right),
            Term::Not(test) => build::not(self.term(test)),
            Term::Try(call) => build::attempt(self.term(call)),
            Term::Borrow(value) => build::borrow(self.term(value)),
            Term::BorrowMut(value) => build::borrow_mut(self.term(value)),
            Term::Array(elements) => build::array(self.terms(elements)),
            Term::Tuple(elements) => build::tuple(self.terms(elements)),
            Term::Closure(parameters, body) => build::closure(parameters, self.term(body)),
            Term::IsSome(name, value) => {
                let name = build::ident(name);
                build::matches(parse_quote!(Some(#name)), self.term(value))
            }
        }
    }

    fn binary(&mut self, left: &Term, operator: &str, right: &Term) -> Expr {
        let first = match (left, right) {
            _ if operator == "[]" => self.receiver(left),
            // Rust would take two bare integers for `i32`s.
            (Term::Typed(a), Term::Number(b))
                if [a, b].iter().all(|n| self.shape(n, true).tier == Tier::Untyped) =>
            {
                self.receiver(left)
            }
            (Term::Typed(a), Term::Number(b))
                if b.integer().is_some_and(|b| i32::try_from(b).is_err())
                    && self.shape(a, true).tier == Tier::Integer =>
            {
                self.receiver(left)
            }
            (Term::Call(function, _), _) if function == "Chars::new" => {
                build::deref(self.term(left))
            }
            _ => self.term(left),
        };
        let second = self.term(right);
        match operator {
            "[]" => build::index(first, second),
            "&&" => build::and(first, second),
            "||" => either(first, second),
            "==" | "!=" | "<" | "<=" | ">" | ">="
                if let Expr::Reference(lent) = &second
                    && matches!(*lent.expr, Expr::Index(_) | Expr::Unary(_)) =>
            {
                build::binary(first, operator, (*lent.expr).clone())
            }
            _ => build::binary(first, operator, second),
        }
    }

    fn file(&mut self, file: FileId) -> Expr {
        let field = build::field(build::path("self"), self.unit.names.file(file));
        if !self.unit.storage.is_shared_file(file) {
            return field;
        }
        self.files.insert(file);
        build::index(unit_field("files"), field)
    }

    /// The name by which this module knows a program that it calls.
    fn imported(&self, program: ProgramId) -> Type {
        let (path, unit) = (self.program_type(program), self.unit);
        if matches!(&path, Type::Path(path) if path.path.get_ident().is_some()) {
            return path;
        }
        let (here, mut imports) =
            (unit.data.nesting(self.id).last().unwrap_or(self.id), unit.imports.borrow_mut());
        let (name, _) = imports.entry((here, program)).or_insert_with(|| {
            let name = unit.names.new_type(unit.data, here, &unit.programs[program.0].name);
            let alias = (name != *unit.names.program(program)).then(|| quote::quote!(as #name));
            let import = parse_quote!(use #path #alias;);
            (name, import)
        });
        parse_quote!(#name)
    }

    /// The path to a program's type from this one's module.
    pub(super) fn program_type(&self, program: ProgramId) -> Type {
        let module_of = |program| self.unit.data.nesting(program).last().unwrap_or(program);
        let (here, there) = (module_of(self.id), module_of(program));
        let (module, name) = (self.unit.names.module(there), self.unit.names.program(program));
        match (here == self.unit.main, there == self.unit.main) {
            _ if program == self.id => parse_quote!(Self),
            _ if here == there => parse_quote!(#name),
            (true, _) => parse_quote!(#module::#name),
            (_, true) => parse_quote!(super::#name),
            _ => parse_quote!(super::#module::#name),
        }
    }
}
