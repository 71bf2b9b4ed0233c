//! `impl Program`, through which the run unit makes, enters and cancels a program.

use quote::{ToTokens, quote};
use rekindle_middle::ir::ProcedureId;
use rekindle_rust::build;
use syn::{Expr, Ident, ImplItem, Item, Stmt, parse_quote};

use super::Writer;
use crate::builtins::types;
use crate::checked::Entry;
use crate::data::ProgramId;

/// A `Callee` for each entry of the program whose type is `kind`.
fn callees<'n>(kind: &impl ToTokens, entries: impl Iterator<Item = &'n str>) -> Vec<Expr> {
    let mut callees = vec![parse_quote!(Callee::of::<#kind>())];
    for (number, name) in (0..).zip(entries).skip(1) {
        let number = build::int(number);
        callees.push(parse_quote!(Callee::of::<#kind>().entry(#number, #name)));
    }
    callees
}

impl Writer<'_> {
    pub(super) fn program_impl(&mut self, id: ProgramId) -> Item {
        let program = &self.given.programs[id.0];
        let title = &program.name;
        let mut members: Vec<ImplItem> = vec![parse_quote!(const NAME: &str = #title;)];
        let traits = [
            ("IS_INITIAL", program.is_initial),
            ("TAKES_PARM", program.takes_parm),
            ("IS_RECURSIVE", self.given.storage.is_recursive(id)),
            ("IS_CONTAINED", self.given.data[id].parent.is_some()),
        ];
        for (name, _) in traits.into_iter().filter(|(_, holds)| *holds) {
            let name = build::ident(name);
            members.push(parse_quote!(const #name: bool = true;));
        }
        let contained = (0..self.given.programs.len())
            .map(ProgramId)
            .filter(|&inner| self.given.data[inner].parent == Some(id));
        let lists = [
            ("CONTAINED", contained.flat_map(|inner| self.own_callees(id, inner)).collect()),
            ("CALLEES", if id == self.outermost { self.listed_callees() } else { Vec::new() }),
            (
                "NESTED_CALLEES",
                program
                    .nested_callees
                    .iter()
                    .flat_map(|&nested| self.own_callees(id, nested))
                    .collect(),
            ),
        ];
        for (name, callees) in lists.into_iter().filter(|(_, callees)| !callees.is_empty()) {
            let name = build::ident(name);
            members.push(parse_quote!(const #name: &[Callee] = &[#(#callees),*];));
        }
        if let Some(charset) = self.given.data[id].charset {
            let kind = self.emitter.path(types::CHARSET);
            let page = build::ident(&format!("{charset:?}"));
            members.push(parse_quote!(const CHARSET: Option<#kind> = Some(#kind::#page);));
        }
        members.push(parse_quote!(
            fn unit(&mut self) -> &mut RunUnit {
                &mut self.unit
            }
        ));
        members.push(self.enter(id));
        let name = self.emitter.name(self.built.catalogue[id].kind);
        Item::Impl(syn::ItemImpl { items: members, ..parse_quote!(impl Program for #name {}) })
    }

    fn entry_names(&self, id: ProgramId) -> impl Iterator<Item = &str> {
        self.given.programs[id.0].entries.iter().map(|entry| entry.name.as_str())
    }

    /// Those of a program of this module, as `writer` writes them.
    fn own_callees(&self, writer: ProgramId, id: ProgramId) -> Vec<Expr> {
        let name = self.emitter.name(self.built.catalogue[id].kind);
        callees(&if id == writer { quote!(Self) } else { quote!(#name) }, self.entry_names(id))
    }

    /// The programs that a call by name can reach, if this is the main program of a run unit.
    fn listed_callees(&self) -> Vec<Expr> {
        let Some(root) = self.placement.root.filter(|root| root.main == self.routine()) else {
            return Vec::new();
        };
        let mut all = Vec::new();
        for (routine, signature) in root.listed {
            let kind = if *routine == root.main {
                parse_quote!(Self)
            } else {
                self.path_to(*routine, &signature.name)
            };
            all.extend(callees(&kind, signature.entries.iter().map(|entry| entry.name.as_str())));
        }
        all
    }

    /// This module's program, as a project's library lists it.
    pub(super) fn callees_from_outside(&self) -> Vec<String> {
        let module = &self.placement.modules[&self.routine()];
        let own = format!(
            "Callee::of::<{module}::{}>()",
            self.emitter.name(self.built.catalogue[self.outermost].kind)
        );
        let others = self.entry_names(self.outermost).enumerate().skip(1);
        let others = others.map(|(number, name)| format!("{own}.entry({number}, {name:?})"));
        [own.clone()].into_iter().chain(others).collect()
    }

    fn enter(&self, id: ProgramId) -> ImplItem {
        let entries = &self.given.programs[id.0].entries;
        let methods = &self.built.programs[id.0].entries;
        let mut bodies: Vec<_> = entries
            .iter()
            .zip(methods)
            .map(|(entry, &method)| self.entering(entry, method))
            .collect();
        let mut body = bodies.remove(0);
        let is_plain = bodies.is_empty() && entries[0].parameters.is_empty();
        if !bodies.is_empty() {
            let numbers = (1..).map(build::int).take(bodies.len());
            body = parse_quote!(match arguments.entry() { #(#numbers => { #(#bodies)* })* _ => { #(#body)* } });
        }
        let arguments = build::ident(if is_plain { "_" } else { "arguments" });
        build::with_body(
            parse_quote!(fn enter(&mut self, #arguments: &mut Arguments) -> Result<()> {}),
            body,
        )
    }

    /// Takes an entry's parameters from the arguments, and calls its method.
    fn entering(&self, entry: &Entry, method: ProcedureId) -> Vec<Stmt> {
        let method = self.emitter.name(self.built.unit[method].name);
        let name = |&item| self.emitter.var_name(self.built.catalogue.var(item));
        let names: Vec<&Ident> = entry.parameters.iter().map(name).collect();
        match entry.parameters.first() {
            None => parse_quote!(self.#method()),
            Some(&first) if self.given.storage.is_shared(first) => {
                let numbers = (1..).map(build::int).take(names.len());
                parse_quote!(#(self.#names = arguments.address(#numbers, &mut self.unit);)* self.#method())
            }
            Some(_) => {
                parse_quote!(let (#(#names,)*) = arguments.records(&self.unit)?; self.#method(#(#names),*))
            }
        }
    }
}
