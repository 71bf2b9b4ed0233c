//! The typed calls of an embedded program: one for each procedure.

use rekindle_rust::build;
use rekindle_rust::interface::{Call, Interface};
use syn::{FnArg, Ident, ImplItem, ItemImpl, Pat, parse_quote};

use super::Globals;

impl Globals<'_> {
    pub(super) fn interface(&self, kind: &Ident, implementation: &ItemImpl) -> Interface {
        let mut interface = Interface::new(kind);
        let functions = implementation.items.iter().filter_map(|member| match member {
            ImplItem::Fn(function) => Some(&function.sig),
            _ => None,
        });
        let own = functions.filter(|function| self.methods.contains(&Some(function.ident.clone())));
        for (function, procedure) in own.zip(self.program.procedures.iter().flatten()) {
            let parameter = |input: &FnArg| match input {
                FnArg::Typed(typed) if let Pat::Ident(name) = &*typed.pat => {
                    Some((name.ident.clone(), (*typed.ty).clone()))
                }
                FnArg::Typed(tuple) => Some((build::ident("arguments"), (*tuple.ty).clone())),
                FnArg::Receiver(_) => None,
            };
            let parameters: Vec<_> = function.inputs.iter().filter_map(parameter).collect();
            let (name, arguments) = (&function.ident, parameters.iter().map(|(name, _)| name));
            let body = parse_quote!(self.program.#name(#(#arguments),*));
            interface.calls.push(Call {
                about: format!("Runs the procedure `{name}`."),
                name: name.clone(),
                value: Some(if procedure.gives_value {
                    parse_quote!(f64)
                } else {
                    parse_quote!(())
                }),
                parameters,
                body,
            });
            interface.recurs |= procedure.is_recursive;
        }
        interface
    }
}
