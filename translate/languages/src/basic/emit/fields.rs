//! Where a program keeps its variables: in the fields of its struct, or in one method's locals.

use std::collections::BTreeMap;

use quote::quote;
use rekindle_rust::methods::Method;
use rekindle_rust::{build, marker};
use syn::{Ident, ImplItem, Item, parse_quote};

use super::Emitter;
use super::locals::{self, Usage};
use super::stores::Stores;
use super::typed::Kind;
use crate::basic::analysis::{Analysis, Form};
use crate::basic::syntax::ast::Variable;

const SERVICES: [&str; 6] = ["Terminal", "System", "Files", "Data", "Loops", "Gosubs"];

impl Emitter<'_> {
    fn type_of(&self, variable: Variable) -> (Ident, proc_macro2::TokenStream) {
        let is_integer = self.kind_of(variable) == Kind::Integer;
        let bounds = self.analysis.checked.variables[&variable]
            .iter()
            .map(|&bound| build::int(bound.into()));
        let name = match variable {
            Variable::Number(_) => {
                return (build::ident(if is_integer { "i32" } else { "Real" }), quote!());
            }
            Variable::Text(_) => "Text",
            Variable::Array(_) => {
                if bounds.len() == 1 {
                    "Vector"
                } else {
                    "Matrix"
                }
            }
        };
        let element = is_integer.then(|| quote!(, i32));
        (build::ident(name), quote!(<#(#bounds),* #element>))
    }

    /// Makes locals of the variables that allow it, and takes them out of `usages`.
    pub(super) fn localise(&self, methods: &mut [Method], usages: &mut [Usage]) {
        let Analysis { checked, loops, .. } = self.analysis;
        let scalars = checked.variables.keys().filter_map(|&variable| match variable {
            Variable::Number(name) => Some((self.field_name(variable), name)),
            _ => None,
        });
        let scalars = scalars.collect();
        let mut users: BTreeMap<String, usize> = BTreeMap::new();
        usages
            .iter()
            .flat_map(Usage::keys)
            .for_each(|name| *users.entry(name.clone()).or_default() += 1);
        let mirrored = loops.iter().filter(|(_, this)| this.form == Form::Mirrored);
        let mirrored: Vec<_> =
            mirrored.filter_map(|(&at, _)| Some(checked.loop_head(at)?.1.variable)).collect();
        for (number, (method, usage)) in methods.iter_mut().zip(usages).enumerate() {
            // A subroutine that calls itself shares its variables with the inner call.
            let keeps_fields =
                self.analysis.keeps_fields || (number > 0 && self.analysis.procedures.counts_depth);
            let stores = Stores::of(&method.statements, &scalars);
            let own =
                |name: &str| usage.get(name).copied().filter(|_| users[name] == 1 && !keeps_fields);
            let (mut numbers, mut declarations, mut names) = (Usage::new(), Vec::new(), Vec::new());
            numbers.extend(
                self.loop_fields.keys().filter_map(|name| Some((name.clone(), own(name)?))),
            );
            for &variable in
                checked.variables.keys().filter(|variable| !checked.common.contains(variable))
            {
                let name = self.field_name(variable);
                match (variable, own(&name)) {
                    (Variable::Number(scalar), Some(uses))
                        if stores.wasted.contains(scalar)
                            || mirrored.contains(&scalar)
                            || uses.all == uses.in_own_stores => {}
                    (Variable::Number(scalar), Some(uses)) => {
                        if number == 0
                            && stores.early.contains(scalar)
                            && self.kind_of(variable) == Kind::Real
                        {
                            declarations.push(locals::declaration(
                                &name,
                                uses,
                                build::path("Real::UNDEFINED"),
                            ));
                            names.push(name);
                        } else {
                            numbers.insert(name, uses);
                        }
                    }
                    (_, Some(uses)) if number == 0 => {
                        let (kind, sizes) = self.type_of(variable);
                        declarations.push(locals::declaration(
                            &name,
                            uses,
                            parse_quote!(#kind::#sizes::new()),
                        ));
                        names.push(name);
                    }
                    _ => {}
                }
            }
            names.extend(locals::declare_numbers(&mut method.statements, numbers));
            locals::rename(&mut method.statements, &names);
            method.statements.splice(..0, declarations);
            usage.retain(|name, _| !names.contains(name));
        }
    }

    /// The struct, and its `new`.
    pub(super) fn structure(
        &self,
        kind: &Ident,
        usages: &[Usage],
        is_first: bool,
    ) -> (Item, ImplItem) {
        let checked = self.analysis.checked;
        let uses = |name: &str| -> Vec<_> {
            usages.iter().filter_map(|usage| usage.get(name).copied()).collect()
        };
        let (mut fields, mut values, mut defaults) = (Vec::new(), Vec::new(), Vec::new());
        for service in
            SERVICES.into_iter().filter(|&s| s == "Terminal" || !uses(&s.to_lowercase()).is_empty())
        {
            let (name, kind) = (build::ident(&service.to_lowercase()), build::ident(service));
            // Only the first program of a chain starts the session, so another may never use it.
            let public = (!is_first && uses(&name.to_string()).is_empty()).then(|| quote!(pub));
            fields.push(quote!(#public #name: #kind));
            match service {
                "Data" => values.push(quote!(#name: Data::new(DATA))),
                "Loops" | "Gosubs" => defaults.push(name),
                _ => values.push(quote!(#name: #kind::new(host))),
            }
        }
        let others = checked.variables.keys().filter(|variable| !checked.common.contains(variable));
        let variables = checked.common.iter().chain(others).map(|&variable| {
            let (kind, sizes) = self.type_of(variable);
            (self.field_name(variable), quote!(#kind #sizes), checked.common.contains(&variable))
        });
        let bounds = self.loop_fields.iter().map(|(name, &kind)| {
            (name.clone(), if kind == Kind::Integer { quote!(i32) } else { quote!(Real) }, false)
        });
        for (name, kind, is_common) in variables.chain(bounds) {
            let uses = uses(&name);
            // One that nothing reads is public, so that it is kept without a warning.
            let public = (is_common || uses.iter().all(|uses| uses.all == uses.assigned))
                .then(|| quote!(pub));
            if is_common || !uses.is_empty() {
                defaults.push(build::ident(&name));
                let name = build::ident(&name);
                fields.push(quote!(#public #name: #kind));
            }
        }
        let derive = (!defaults.is_empty()).then(|| quote!(#[derive(Default)]));
        values.extend(derive.as_ref().map(|_| quote!(..Self::default())));
        let layout = (values.len() <= 2).then(marker::one_line);
        let new = parse_quote!(pub fn new(host: &Host) -> Self { #layout Self { #(#values),* } });
        (parse_quote!(#derive pub struct #kind { #(#fields),* }), new)
    }
}
