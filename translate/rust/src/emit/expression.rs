//! Expressions.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use rekindle_middle::ir::{
    Arm, Call, Expr, Form, Home, Invoke, Junction, Literal, Mutability, Operator, Reach, Receiver,
    Relation, VarId,
};
use syn::{parse_quote, token};

use super::Emitter;
use crate::build;

impl Emitter<'_> {
    /// The value of an expression, or the data that it names.
    pub fn expression(&mut self, expression: &Expr) -> syn::Expr {
        let written = self.receiver(expression);
        if self.unit.reach(expression) == Reach::Direct { written } else { build::deref(written) }
    }

    fn expressions(&mut self, expressions: &[Expr]) -> Vec<syn::Expr> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    /// The same, to take a field of, to index or to call a method on. Rust follows any reference there.
    fn receiver(&mut self, expression: &Expr) -> syn::Expr {
        match expression {
            Expr::Literal(value) => literal(value),
            Expr::Var(var) => self.variable(*var),
            Expr::This => build::path("self"),
            Expr::Member(whole, member) => {
                build::field(self.receiver(whole), self.var_name(*member))
            }
            Expr::Index(whole, index) => build::index(self.receiver(whole), self.expression(index)),
            Expr::View(whole, getter, mutability) => {
                let suffix = if *mutability == Mutability::Mutable { "_mut" } else { "" };
                build::method(self.receiver(whole), &format!("{}{suffix}", self.name(*getter)), [])
            }
            Expr::Contents(boxed) => self.receiver(boxed),
            Expr::Constant(name) => build::variable(self.name(*name)),
            Expr::Variant(kind, variant) => {
                build::path(&format!("{}::{}", self.name(*kind), self.name(*variant)))
            }
            Expr::Selected(selector) => {
                build::variable(&super::statement::selector_variable(selector))
            }
            Expr::Call(call) => self.call(call),
            Expr::Invoke(invoke) => self.invoke(invoke),
            Expr::Try(call) => build::attempt(self.expression(call)),
            Expr::Return(Some(value)) => build::return_value(Some(self.expression(value))),
            Expr::Return(None) => build::return_value(self.is_fallible.then(build::ok)),
            Expr::Negate(operand) => build::negative(self.expression(operand)),
            Expr::Binary(left, operator, right) => build::binary(
                self.expression(left),
                operator_sign(*operator),
                self.expression(right),
            ),
            Expr::Compare(left, relation, right) => build::binary(
                self.expression(left),
                relation_sign(*relation),
                self.expression(right),
            ),
            Expr::Within(value, range) => build::method(
                self.expression(range),
                "contains",
                [build::borrow(self.expression(value))],
            ),
            Expr::Not(test) => build::logical_not(self.expression(test)),
            Expr::Logic(first, Junction::And, second) => {
                build::and(self.expression(first), self.expression(second))
            }
            Expr::Logic(first, Junction::Or, second) => {
                build::or(self.expression(first), self.expression(second))
            }
            Expr::Matches(pattern, value) => {
                build::matches(self.pattern(pattern), self.expression(value))
            }
            Expr::Match(value, arms) => {
                let value = self.expression(value);
                build::choice(value, arms.iter().map(|arm| self.valued_arm(arm)).collect())
            }
            Expr::Borrow(_, data) if self.unit.reach(data) == Reach::Lent => self.receiver(data),
            Expr::Borrow(Mutability::Shared, data) => build::borrow(self.expression(data)),
            Expr::Borrow(Mutability::Mutable, data) => build::borrow_mut(self.expression(data)),
            Expr::Cast(value, kind) => syn::Expr::Cast(syn::ExprCast {
                attrs: Vec::new(),
                expr: Box::new(self.expression(value)),
                as_token: token::As::default(),
                ty: Box::new(self.kind(kind)),
            }),
            Expr::Array(elements) => build::array(self.expressions(elements)),
            Expr::Repeat(element, count) => {
                let element = self.expression(element);
                let count = build::int(*count as i128);
                parse_quote!([#element; #count])
            }
            Expr::Tuple(elements) => build::tuple(self.expressions(elements)),
            Expr::Until(first, end) => build::until(self.expression(first), self.expression(end)),
            Expr::Through(first, last) => {
                build::through(self.expression(first), self.expression(last))
            }
            Expr::Closure(parameters, body) => {
                let parameters =
                    parameters.iter().map(|&var| self.var_name(var)).collect::<Vec<_>>();
                build::closure_of(&parameters, self.expression(body))
            }
        }
    }

    fn variable(&self, var: VarId) -> syn::Expr {
        match self.unit[var].home {
            Home::Field | Home::Member | Home::Shared => {
                build::field(build::path("self"), self.var_name(var))
            }
            Home::Local | Home::Parameter => build::variable(self.var_name(var)),
        }
    }

    fn call(&mut self, Call { builtin, kind, arguments }: &Call) -> syn::Expr {
        let kind = kind.as_ref().map(|kind| self.kind(kind));
        if let Form::Method | Form::Field = builtin.form {
            let receiver = self.receiver(&arguments[0]);
            let arguments = self.expressions(&arguments[1..]);
            return match kind {
                _ if builtin.form == Form::Field => {
                    build::field(receiver, &build::ident(builtin.path))
                }
                Some(kind) => build::method_of(receiver, builtin.path, &kind, arguments),
                None => build::method(receiver, builtin.path, arguments),
            };
        }
        let mut path = self.path(*builtin);
        if let Some((last, kind)) = path.segments.last_mut().zip(kind) {
            last.arguments = syn::PathArguments::AngleBracketed(parse_quote!(::<#kind>));
        }
        let arguments = self.expressions(arguments);
        match builtin.form {
            Form::Macro => {
                let tokens = arguments.iter().map(ToTokens::to_token_stream);
                parse_quote!(#path!(#(#tokens),*))
            }
            Form::Function => build::call_of(build::path_expression(path), arguments),
            _ => build::path_expression(path),
        }
    }

    fn invoke(&mut self, Invoke { procedure, owner, arguments }: &Invoke) -> syn::Expr {
        let callee = &self.unit[*procedure];
        let name = self.name(callee.name);
        let arguments: Vec<_> =
            arguments.iter().map(|argument| self.own_argument(argument)).collect();
        if callee.receiver == Receiver::None {
            return build::call_of(build::variable(name), arguments);
        }
        build::method(self.receiver(owner), &name.to_string(), arguments)
    }

    /// The parameter's type is known, so Rust borrows a reference anew by itself.
    fn own_argument(&mut self, argument: &Expr) -> syn::Expr {
        match argument {
            Expr::Borrow(_, data)
                if matches!(**data, Expr::Var(_)) && self.unit.reach(data) == Reach::Held =>
            {
                self.receiver(data)
            }
            _ => self.expression(argument),
        }
    }

    fn valued_arm(&mut self, Arm { pattern, guard, before, value }: &Arm) -> syn::Arm {
        let pattern = self.pattern(pattern);
        let guard = guard.iter().map(|guard| self.expression(guard)).collect::<Vec<_>>();
        let mut arm: syn::Arm = parse_quote!(#pattern #(if #guard)* => (),);
        let mut statements: Vec<_> =
            before.iter().map(|statement| self.statement(statement)).collect();
        *arm.body = self.expression(value);
        if !statements.is_empty() {
            statements.push(syn::Stmt::Expr(*arm.body, None));
            *arm.body = build::block_expression(statements);
        }
        arm
    }
}

pub(super) fn literal(value: &Literal) -> syn::Expr {
    match value {
        Literal::Int(value) => build::int(*value),
        Literal::Long(value) => {
            let digits =
                syn::LitInt::new(&format!("{}_i64", value.unsigned_abs()), Span::call_site());
            if *value < 0 { parse_quote!(-#digits) } else { parse_quote!(#digits) }
        }
        Literal::Decimal { units, scale } => {
            let places = *scale as usize;
            let mut digits = format!("{units:0width$}", width = places + 1);
            if places > 0 {
                digits.insert(digits.len() - places, '.');
            }
            syn::Expr::Verbatim(digits.parse::<TokenStream>().unwrap_or_default())
        }
        Literal::Float(value) => crate::real(*value),
        Literal::Truth(value) => build::boolean(*value),
        Literal::Byte(value) => build::byte(*value),
        Literal::Text(text) => build::string(text),
        Literal::Bytes(bytes) => build::byte_string(bytes),
    }
}

pub(super) fn operator_sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => "%",
        Operator::Both => "&",
        Operator::Either => "|",
    }
}

fn relation_sign(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "==",
        Relation::NotEqual => "!=",
        Relation::Less => "<",
        Relation::LessOrEqual => "<=",
        Relation::Greater => ">",
        Relation::GreaterOrEqual => ">=",
    }
}
