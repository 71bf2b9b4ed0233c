//! `LET`, `MAT` assignments and `CONVERT`.

use rekindle_rust::build;
use syn::BinOp;

use super::Emitter;
use super::typed::{Kind, Typed};
use crate::basic::analysis::varies;
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{Expr, MatrixValue, Operator, Target, Text, Value, Variable};

/// Whether working out `expr` borrows `array`, or the whole program.
fn borrows(expr: &Expr, array: Variable) -> bool {
    varies(expr) || Part::Number(expr).mentions(array)
}

impl Target {
    /// Whether its subscripts must be worked out in a statement of their own.
    pub(super) fn has_awkward_subscripts(&self) -> bool {
        matches!(self, Self::Element(_, all) if all.iter().any(|one| borrows(one, self.variable())))
    }
}

impl Emitter<'_> {
    /// A number's place. With `settles`, its subscripts are worked out now.
    fn number_place(&mut self, target: &Target, settles: bool) -> syn::Expr {
        let variable = self.field(target.variable());
        let Target::Element(_, subscripts) = target else { return variable };
        let subscript = self.subscript(subscripts);
        if settles || target.has_awkward_subscripts() {
            build::index(variable, self.temporary("index", subscript))
        } else {
            build::index(variable, subscript)
        }
    }

    /// The argument through which the runtime fills `target`.
    pub(super) fn destination(&mut self, target: &Target) -> syn::Expr {
        let variable = self.field(target.variable());
        match (target, target.subscripts()) {
            (Target::Number(_) | Target::Element(..), _) => {
                build::borrow_mut(self.number_place(target, false))
            }
            (_, []) => build::borrow_mut(variable),
            (Target::Text(..), [first]) => {
                build::method(variable, "window_from", [self.number_of(first)])
            }
            (Target::Text(..), positions) => {
                build::method(variable, "window", self.numbers(positions))
            }
            (Target::Matrix(..), bounds) => build::method(
                variable,
                "reshape",
                self.numbers(bounds).into_iter().chain([build::int(1)]).take(2),
            ),
        }
    }

    pub(super) fn store(&mut self, target: &Target, value: Typed) {
        let place = self.number_place(target, false);
        self.run(build::assign(place, value.into_kind(self.kind_of(target.variable()))));
    }

    pub(super) fn store_text(&mut self, target: &Target, value: syn::Expr) {
        let positions = self.numbers(target.subscripts());
        let method = ["set", "set_from", "set_part"][positions.len()];
        self.run(build::method(
            self.field(target.variable()),
            method,
            positions.into_iter().chain([value]),
        ));
    }

    pub(super) fn assignment(&mut self, targets: &[Target], value: &Value) {
        match (targets, value) {
            ([target, ..], Value::Text(text)) => self.assign_text(target, text),
            ([target], Value::Number(number)) => self.assign_number(target, number),
            (_, Value::Number(number)) => self.assign_several(targets, number),
            ([], _) => {}
        }
    }

    fn assign_text(&mut self, target: &Target, text: &Text) {
        let mut value = self.text_argument(text);
        if let Text::Variable(name, positions) = text {
            let source = Variable::Text(*name);
            if positions.len() == 2 && target.subscripts().len() < 2 {
                value = build::method(self.field(source), "trimmed_part", self.numbers(positions));
            }
            value = match (source == target.variable(), positions.len()) {
                (true, 0) => build::method(self.field(source), "clone", []),
                (true, _) => build::method(value, "copied", []),
                (false, _) => value,
            };
        }
        self.store_text(target, value);
    }

    fn assign_number(&mut self, target: &Target, number: &Expr) {
        let place = self.number_place(target, false);
        let value = self.copied(number).into_kind(self.kind_of(target.variable()));
        if value == place && matches!(target, Target::Number(_)) {
            return;
        }
        let Some((operator, mut operand)) = as_update(&place, &value) else {
            return self.run(build::assign(place, value));
        };
        // An element is borrowed before the operand is worked out.
        let array = self.field(target.variable());
        let needs_program = |e: &syn::Expr| *e == array || build::own_method(e).is_some();
        if matches!(target, Target::Element(..)) && build::contains(&operand, &needs_program) {
            operand = self.temporary("operand", operand);
        }
        self.run(build::binary(place, operator, operand));
    }

    fn assign_several(&mut self, targets: &[Target], number: &Expr) {
        let is_stored =
            |part: Part| targets.iter().any(|target| part.variable() == Some(target.variable()));
        let settles = |target: &Target| {
            target.subscripts().iter().any(|one| Part::Number(one).any(is_stored))
        };
        let places: Vec<_> =
            targets.iter().map(|target| self.number_place(target, settles(target))).collect();
        let mut value = self.copied(number);
        if number.constant().is_none() {
            value.0 = self.temporary("value", value.0);
        }
        for (target, place) in targets.iter().zip(places) {
            self.run(build::assign(
                place,
                value.clone().into_kind(self.kind_of(target.variable())),
            ));
        }
    }

    pub(super) fn matrix_assignment(&mut self, target: &Target, value: &MatrixValue) {
        let array = |name: &_| self.field(Variable::Array(*name));
        let (method, values) = match value {
            MatrixValue::Zeros => ("set_zeros", None),
            MatrixValue::Ones => ("set_ones", None),
            MatrixValue::Identity => ("set_identity", None),
            MatrixValue::Copy(name) => ("set", Some(build::method(array(name), "copied", []))),
            MatrixValue::Inverse(name) => ("set", Some(build::method(array(name), "inverse", []))),
            MatrixValue::Transpose(name) => {
                ("set", Some(build::method(array(name), "transposed", [])))
            }
            MatrixValue::Scaled(factor, name) => {
                ("set", Some(build::method(array(name), "times", [self.number_of(factor)])))
            }
            MatrixValue::Binary(left, operator, right) => {
                let sign = match operator {
                    Operator::Add => "+",
                    Operator::Subtract => "-",
                    _ => "*",
                };
                (
                    "set",
                    Some(build::binary(
                        build::borrow(array(left)),
                        sign,
                        build::borrow(array(right)),
                    )),
                )
            }
        };
        let array = match target.subscripts() {
            [] => self.field(target.variable()),
            _ => self.destination(target),
        };
        self.run(build::method(array, method, values));
    }

    pub(super) fn conversion(&mut self, value: &Value, target: &Target, otherwise: Option<u16>) {
        match (value, otherwise) {
            (Value::Number(number), _) => {
                self.store_text(target, build::call("decimal_text", [self.number_of(number)]))
            }
            (Value::Text(text), None) => {
                self.store(
                    target,
                    Typed(build::call("Real::converted", [self.text_argument(text)]), Kind::Real),
                );
            }
            (Value::Text(text), Some(line)) => {
                let found = build::call("number_in", [self.text_argument(text)]);
                let store = self
                    .nested(|this| this.store(target, Typed(build::path("number"), Kind::Real)));
                let leave = self.nested(|this| this.jump(this.analysis.checked.position(line)));
                self.branch(build::matches(syn::parse_quote!(Some(number)), found), store, leave);
            }
        }
    }
}

/// The operator and the operand, if `value` is `place` combined with something.
fn as_update(place: &syn::Expr, value: &syn::Expr) -> Option<(&'static str, syn::Expr)> {
    let syn::Expr::Binary(syn::ExprBinary { left, op, right, .. }) = value else { return None };
    let (operator, commutes) = match op {
        BinOp::Add(_) => ("+=", true),
        BinOp::Mul(_) => ("*=", true),
        BinOp::Sub(_) => ("-=", false),
        BinOp::Div(_) => ("/=", false),
        BinOp::Rem(_) => ("%=", false),
        _ => return None,
    };
    let operand = if **left == *place {
        right
    } else {
        Some(left).filter(|_| commutes && **right == *place)?
    };
    Some((operator, (**operand).clone()))
}
