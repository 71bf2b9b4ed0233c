//! The commands that do not jump, and the tests.

use std::collections::BTreeSet;

use rekindle_rust::{build, real};
use syn::{Expr, Ident};

use super::fields::Fields;
use crate::chaprola::syntax::{Action, Field, Format, Register, Source, Test, Value};

/// The record number that, by convention, means the end of the file.
const APPEND: Value = Value::Number(32000.0);

pub(super) struct Commands<'a> {
    pub fields: Fields,
    /// Those that the program has used so far.
    pub registers: &'a mut BTreeSet<Register>,
}

pub(super) fn register_name(Register(number): Register) -> Ident {
    build::ident(&format!("r{number}"))
}

fn machine<const N: usize>(method: &str, arguments: [Expr; N]) -> Expr {
    build::method(build::own("machine"), method, arguments)
}

fn fallible<const N: usize>(method: &str, arguments: [Expr; N]) -> Expr {
    build::attempt(machine(method, arguments))
}

impl Commands<'_> {
    /// `None` where the register is given its own value.
    pub(super) fn assignment(&mut self, register: Register, source: &Source) -> Option<Expr> {
        let target = Value::Register(register);
        let place = self.value(target);
        let value = match *source {
            Source::Value(value) if value == target => return None,
            Source::Value(value) => self.value(value),
            Source::Get(field) => fallible("get", [self.field(field)]),
            Source::Find { field, key } => fallible("find", [self.field(field), self.field(key)]),
            Source::Arithmetic(left, '/', right @ (Value::Register(_) | Value::Number(0.0))) => {
                build::attempt(build::call("divide", [self.value(left), self.value(right)]))
            }
            Source::Arithmetic(left, '-', right) if left == right => build::float(0.0),
            Source::Arithmetic(left, '/', right) if left == right => build::float(1.0),
            Source::Arithmetic(value, '*', Value::Number(-1.0))
            | Source::Arithmetic(Value::Number(-1.0), '*', value) => {
                build::negative(self.value(value))
            }
            Source::Arithmetic(own, operator, other)
            | Source::Arithmetic(other, operator @ ('+' | '*'), own)
                if own == target =>
            {
                return Some(build::binary(place, &format!("{operator}="), self.value(other)));
            }
            Source::Arithmetic(left, operator, right) => {
                build::binary(self.value(left), &operator.to_string(), self.value(right))
            }
        };
        Some(build::assign(place, value))
    }

    /// The line that notes an assignment in the debug file.
    pub(super) fn trace(&mut self, register: Register, line: u32) -> Expr {
        let name = build::string(&format!("R{}", register.0));
        fallible("trace", [build::int(line.into()), name, self.value(Value::Register(register))])
    }

    pub(super) fn action(&mut self, action: &Action) -> Expr {
        match *action {
            Action::Debug(is_on) => machine("set_debug", [build::boolean(is_on)]),
            Action::Insert(code, field) => {
                machine("set", [self.field(field), self.character(code)])
            }
            Action::Move(from, to) => machine("copy", [self.field(from), self.field(to)]),
            Action::MoveText(ref text, to) => machine("set", [self.field(to), build::string(text)]),
            Action::MoveBlanks(field) => machine("clear", [self.field(field)]),
            Action::Open(ref name, length) => {
                fallible("open", [build::string(name), self.value(length)])
            }
            Action::Define(ref name, length) => {
                fallible("define", [build::string(name), self.value(length)])
            }
            Action::Delete(ref name) => machine("delete", [build::string(name)]),
            Action::Print(line) => fallible("print", [self.field(line)]),
            Action::Pause(prompt) => fallible("pause", [self.field(prompt)]),
            Action::Ask(prompt) => fallible("ask", [self.field(prompt)]),
            Action::Put { value, field, format, digits } => {
                machine("put", [self.field(field), self.value(value), self.format(format, digits)])
            }
            Action::Read(record) => fallible("read", [self.value(record)]),
            Action::Write(APPEND) => fallible("append", []),
            Action::Write(record) => fallible("write", [self.value(record)]),
        }
    }

    pub(super) fn test(&mut self, test: &Test) -> Expr {
        match *test {
            Test::Compare(left, operator, right) => {
                build::binary(self.value(left), operator, self.value(right))
            }
            Test::Equal(left, right) => machine("are_equal", [self.field(left), self.field(right)]),
            Test::EqualText(ref text, field) => {
                machine("holds", [self.field(field), build::string(text)])
            }
            Test::Legal(field) => machine("is_legal", [self.field(field)]),
            Test::Blank(field) => machine("is_blank", [self.field(field)]),
            Test::Eof => machine("is_at_end", []),
            Test::OpenFailed => machine("has_open_failed", []),
            Test::Not(ref test) => build::not(self.test(test)),
        }
    }

    fn value(&mut self, value: Value) -> Expr {
        match value {
            Value::Number(value) => real(value),
            Value::Register(register) => {
                self.registers.insert(register);
                build::field(build::path("self"), &register_name(register))
            }
        }
    }

    fn field(&mut self, field: Field) -> Expr {
        match field {
            Field::Fixed(columns) => self.fields.expression(columns),
            Field::Computed { position, length } => {
                build::attempt(build::call("at", [self.value(position), self.value(length)]))
            }
        }
    }

    fn character(&mut self, code: Value) -> Expr {
        match code {
            Value::Number(code) => build::text(&[code as u8]),
            Value::Register(_) => build::attempt(build::call("character", [self.value(code)])),
        }
    }

    fn format(&mut self, format: Format, digits: Value) -> Expr {
        let constructor = match (format, digits) {
            (Format::Integer, Value::Number(1.0)) => return build::path("Format::ZeroFilled"),
            (Format::Integer, Value::Number(_)) => return build::path("Format::Integer"),
            (Format::Integer, Value::Register(_)) => "Format::integer",
            (Format::Fixed, _) => "Format::Fixed",
            (Format::Exponent, _) => "Format::Exponent",
            (Format::Dollars, _) => "Format::Dollars",
        };
        let digits = match digits {
            Value::Number(count) => build::int(count as i128),
            Value::Register(_) => build::attempt(build::call("digits", [self.value(digits)])),
        };
        build::call(constructor, [digits])
    }
}
