//! The typed calls of an embedded run unit: one for each entry of each outermost program.

use quote::quote;
use rekindle_rust::interface::Call;
use rekindle_rust::{Names, build};
use syn::visit_mut::VisitMut;
use syn::{Ident, Type, parse_quote};

use super::Emitter;
use crate::data::{ItemId, Kind};

impl Emitter<'_> {
    pub(super) fn calls(&self, names: &mut Names) -> Vec<Call> {
        let (unit, is_main) = (self.unit, self.id == self.unit.main);
        let entries = self.program.entries.iter().filter(|_| unit.data[self.id].parent.is_none());
        let call = |(number, entry): (usize, &crate::checked::Entry)| {
            let title = if number == 0 { &self.program.name } else { &entry.name };
            let mut variables = Names::default();
            let parameter = |&item: &ItemId| {
                (variables.variable(unit.data[item].title()), self.type_from_root(item))
            };
            let parameters: Vec<(Ident, Type)> = entry.parameters.iter().map(parameter).collect();
            let passed = parameters.iter().map(|(name, _)| name);
            let arguments = quote!([#(rekindle_runtime::cobol::by_reference(#passed)),*]);
            let (module, kind) = (unit.names.module(self.id), unit.names.program(self.id));
            let entry = build::int(number as i128);
            Call {
                about: format!("Calls `{}`, and gives its RETURN-CODE.", title.escape_debug()),
                name: if is_main && number == 0 {
                    build::ident("run")
                } else {
                    names.method(title)
                },
                parameters,
                value: None,
                body: if is_main {
                    parse_quote!(Program::call_from_rust(&mut self.program, #entry, #arguments))
                } else {
                    parse_quote! {
                        self.program.unit.call_entry::<#module::#kind>(#entry, #arguments)?;
                        Ok(self.program.unit.return_code.to_i64() as i32)
                    }
                },
            }
        };
        entries.enumerate().map(call).collect()
    }

    /// A parameter's type, as the root module writes it.
    fn type_from_root(&self, item: ItemId) -> Type {
        let mut kind = self.item_type(item);
        if self.id != self.unit.main && self.unit.data[item].kind == Kind::Group {
            let names = &self.unit.names;
            Qualifier { module: names.module(self.id), name: names.kind(item) }
                .visit_type_mut(&mut kind);
        }
        parse_quote!(&mut #kind)
    }
}

struct Qualifier<'a> {
    module: &'a Ident,
    name: &'a Ident,
}

impl VisitMut for Qualifier<'_> {
    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        syn::visit_mut::visit_path_mut(self, path);
        if path.is_ident(self.name) {
            path.segments.insert(0, self.module.clone().into());
        }
    }
}
