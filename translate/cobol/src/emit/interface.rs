//! The typed calls of an embedded run unit: one for each entry of each outermost program.

use quote::quote;
use rekindle_rust::interface::Call;
use rekindle_rust::{Emitter, Names, build};
use syn::parse_quote;

use super::Writer;

impl Writer<'_> {
    pub(super) fn calls(&self) -> Vec<Call> {
        let Some(root) = self.placement.root else { return Vec::new() };
        let program = &self.given.programs[self.outermost.0];
        let names = &self.built.catalogue[self.outermost];
        let is_main = self.is_root(self.routine());
        let module = build::ident(&self.placement.modules[&self.routine()]);
        let kind = self.emitter.name(names.kind);
        let mut from_root = Emitter::new(&self.built.unit, self.names, names.module);
        if !is_main {
            from_root = from_root.outside(module.clone());
        }
        let mut calls = Vec::new();
        for (number, entry) in (0..).zip(&program.entries) {
            let title = if number == 0 { &program.name } else { &entry.name };
            let mut variables = Names::default();
            let mut parameters = Vec::new();
            for &item in &entry.parameters {
                let kind = from_root.kind(&self.built.catalogue.item_type(self.given, item));
                parameters.push((
                    variables.variable(self.given.data[item].title()),
                    parse_quote!(&mut #kind),
                ));
            }
            let passed = parameters.iter().map(|(name, _)| name);
            let arguments = quote!([#(rekindle_runtime::cobol::by_reference(#passed)),*]);
            let entry = build::int(number);
            let body = if is_main {
                parse_quote!(Program::call_from_rust(&mut self.program, #entry, #arguments))
            } else {
                parse_quote! {
                    self.program.unit.call_entry::<#module::#kind>(#entry, #arguments)?;
                    Ok(self.program.unit.return_code.to_i64() as i32)
                }
            };
            let about = format!("Calls `{}`, and gives its RETURN-CODE.", title.escape_debug());
            let name = if is_main && number == 0 {
                build::ident("run")
            } else {
                root.call_names.borrow_mut().method(title)
            };
            calls.push(Call { about, name, parameters, value: None, body });
        }
        calls
    }
}
