//! The commands that do not jump, and the tests.

use std::collections::BTreeSet;
use std::f64::consts;

use syn::{Expr, Ident};

use super::fields::Fields;
use crate::chaprola::syntax::{Action, Field, Format, Register, Source, Test, Value};
use crate::rust::build;

/// The record number that, by convention, means the end of the file.
const APPEND: Value = Value::Number(32000.0);
/// The decimal places that a float always keeps of a number below ten.
const MOST_EXACT_PLACES: usize = 14;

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
            Value::Number(value) => number(value),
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

/// A float. Clippy refuses one that looks like a constant cut short, such as 3.14, but a quotient
/// of two exact numbers is rounded once, and so is the very same value.
fn number(value: f64) -> Expr {
    use consts::*;
    let circle = [PI, TAU, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, FRAC_PI_6, FRAC_PI_8];
    let inverses = [FRAC_1_PI, FRAC_2_PI, FRAC_2_SQRT_PI, FRAC_1_SQRT_2, SQRT_2];
    let logarithms = [E, LN_2, LN_10, LOG2_10, LOG2_E, LOG10_2, LOG10_E];
    let constants = [&circle[..], &inverses, &logarithms, &[EULER_GAMMA, GOLDEN_RATIO]].concat();
    let places = value.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let scale = 10_u64.pow(places.min(MOST_EXACT_PLACES) as u32) as f64;
    if places < 2 || constants.iter().all(|near| (near - value.abs()).abs() * scale >= 1.0) {
        return build::float(value);
    }
    // A power of two scales any float exactly.
    let scale = if places > MOST_EXACT_PLACES { (1_u64 << 54) as f64 } else { scale };
    build::binary(build::float((value * scale).round()), "/", build::float(scale))
}

#[cfg(test)]
mod tests {
    use quote::ToTokens;

    use super::*;

    #[test]
    fn a_number_near_a_constant_keeps_its_value() {
        for text in ["3.14", "6.28318", "0.30103", "3.141592653589793", "0.3183098861837907"] {
            let written = number(text.parse().unwrap()).to_token_stream().to_string();
            let (dividend, divisor) = written.split_once(" / ").unwrap();
            let quotient = dividend.parse::<f64>().unwrap() / divisor.parse::<f64>().unwrap();
            assert_eq!(quotient.to_string(), text);
        }
    }
}
