//! Statements after which control goes on, and patterns.

use quote::{format_ident, quote};
use rekindle_middle::ir::{Label, Pattern, Selector, Statement, Type};
use syn::{Ident, Pat, Stmt, parse_quote};

use super::Emitter;
use super::expression::{literal, operator_sign};
use crate::build;
use crate::names::Names;

impl Emitter<'_> {
    pub fn statement(&mut self, statement: &Statement) -> Stmt {
        match statement {
            Statement::Let(pattern, value) => {
                build::bind(self.typed_pattern(pattern), self.expression(value))
            }
            Statement::Choices(selector) => {
                let kind = selector_type(selector);
                let variants = self.choices_of(selector);
                parse_quote!(enum #kind { #(#variants),* })
            }
            Statement::Selector(selector, first) => {
                let variable = selector_variable(selector);
                let first = first.map(|choice| self.choice(selector, choice)).into_iter();
                parse_quote!(let mut #variable #(= #first)*;)
            }
            Statement::Evaluate(value) => build::statement(self.expression(value)),
            Statement::Assign(target, value) => {
                build::statement(build::assign(self.expression(target), self.expression(value)))
            }
            Statement::Update(target, operator, value) => {
                let sign = format!("{}=", operator_sign(*operator));
                build::statement(build::binary(
                    self.expression(target),
                    &sign,
                    self.expression(value),
                ))
            }
            Statement::Select(selector, choice) => {
                let variable = build::variable(&selector_variable(selector));
                build::statement(build::assign(variable, self.choice(selector, *choice)))
            }
        }
    }

    fn choices_of(&mut self, selector: &Selector) -> &[Ident] {
        let spell = || Names::variants(selector.choices.iter().map(Label::name));
        self.choices.entry(selector.number).or_insert_with(spell)
    }

    fn choice(&mut self, selector: &Selector, choice: usize) -> syn::Expr {
        build::path(&format!("{}::{}", selector_type(selector), self.choices_of(selector)[choice]))
    }

    /// A `let` gives the type of a variable that has one of its own.
    fn typed_pattern(&mut self, pattern: &Pattern) -> Pat {
        let written = self.pattern(pattern);
        let (Pattern::Bind(var) | Pattern::BindMutable(var)) = pattern else { return written };
        let kind = &self.unit[*var].kind;
        if matches!(kind, Type::Inferred | Type::Reference(..)) {
            return written;
        }
        Pat::Type(syn::PatType {
            attrs: Vec::new(),
            pat: Box::new(written),
            colon_token: syn::token::Colon::default(),
            ty: Box::new(self.kind(kind)),
        })
    }

    pub fn pattern(&mut self, pattern: &Pattern) -> Pat {
        let mut all =
            |parts: &[Pattern]| parts.iter().map(|part| self.pattern(part)).collect::<Vec<_>>();
        match pattern {
            Pattern::Any => parse_quote!(_),
            Pattern::Bind(var) | Pattern::BindMutable(var) => {
                let name = self.var_name(*var);
                let mutability = matches!(pattern, Pattern::BindMutable(_)).then(|| quote!(mut));
                parse_quote!(#mutability #name)
            }
            Pattern::Literal(value) => {
                let value = literal(value);
                parse_quote!(#value)
            }
            Pattern::Through(first, last) => {
                let [first, last] = [*first, *last].map(build::int);
                parse_quote!(#first..=#last)
            }
            Pattern::Either(cases) => {
                let cases = all(cases);
                parse_quote!(#(#cases)|*)
            }
            Pattern::Tuple(parts) => {
                let parts = all(parts);
                if let [only] = &parts[..] {
                    parse_quote!((#only,))
                } else {
                    parse_quote!((#(#parts),*))
                }
            }
            Pattern::Array(parts) => {
                let parts = all(parts);
                parse_quote!([#(#parts),*])
            }
            Pattern::Builtin(builtin, parts) => {
                let parts = all(parts);
                let path = self.path(*builtin);
                if parts.is_empty() {
                    parse_quote!(#path)
                } else {
                    parse_quote!(#path(#(#parts),*))
                }
            }
            Pattern::Variant(kind, variant) => {
                let [kind, variant] = [*kind, *variant].map(|name| self.name(name));
                parse_quote!(#kind::#variant)
            }
            Pattern::Choice(selector, choice) => {
                let value = self.choice(selector, *choice);
                parse_quote!(#value)
            }
        }
    }
}

fn selector_type(selector: &Selector) -> Ident {
    match selector.number {
        0 => build::ident("Resume"),
        earlier => format_ident!("Resume{}", earlier + 1),
    }
}

pub(super) fn selector_variable(selector: &Selector) -> Ident {
    match selector.number {
        0 => build::ident("resume"),
        earlier => format_ident!("resume_{}", earlier + 1),
    }
}
