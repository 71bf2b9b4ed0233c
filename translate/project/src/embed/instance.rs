//! What every embedded program offers: `run`, `run_on` and `Instance`.

use quote::quote;
use rekindle_rust::interface::{Call, Interface};
use rekindle_rust::{Names, Package};
use syn::{ImplItem, Item, parse_quote};

pub(super) fn items(package: &Package) -> Vec<Item> {
    let Package { name, start, interface: Interface { kind, calls, recurs }, .. } = package;
    let about = format!(
        " The program `{}`, whose data lasts from one call to the next.",
        name.escape_debug()
    );
    let methods = calls.iter().map(|call| method(call, *recurs));
    let taken: Vec<String> = calls.iter().map(|call| call.name.to_string()).collect();
    let close = Names::reserving(&taken.join(" ")).method("close");
    let (host, fault) = (quote!(rekindle_runtime::Host), quote!(rekindle_runtime::Fault));
    let file: syn::File = parse_quote! {
        /// Runs the program on the process's console, with no arguments, and gives its exit status.
        pub fn run() -> std::result::Result<i32, #fault> {
            run_on(&#host::standard().with_arguments(std::iter::empty::<&str>()))
        }

        /// Runs the program on `host`, and gives its exit status.
        pub fn run_on(host: &#host) -> std::result::Result<i32, #fault> {
            rekindle_runtime::Boundary::on_deep_stack(|| host.run(&source_map::MAP, #start))
        }

        #[doc = #about]
        pub struct Instance {
            program: #kind,
            boundary: rekindle_runtime::Boundary,
        }

        impl Instance {
            /// The program as it is before its first statement.
            pub fn new(host: &#host) -> Self {
                let boundary = rekindle_runtime::Boundary::new(host, &source_map::MAP);
                Self { program: #kind::new(host), boundary }
            }

            #(#methods)*

            /// Closes the files that the program left open. Dropping does too, but hides a failure.
            pub fn #close(self) -> std::result::Result<(), #fault> {
                self.boundary.call(|| {
                    drop(self.program);
                    Ok(())
                })
            }
        }

        impl std::ops::Deref for Instance {
            type Target = #kind;

            fn deref(&self) -> &#kind {
                &self.program
            }
        }

        impl std::ops::DerefMut for Instance {
            fn deref_mut(&mut self) -> &mut #kind {
                &mut self.program
            }
        }
    };
    file.items
}

fn method(call: &Call, recurs: bool) -> ImplItem {
    let Call { about, name, parameters, value, body } = call;
    let (way, value) = match value {
        Some(value) => (quote!(call), quote!(#value)),
        None => (quote!(run), quote!(i32)),
    };
    let mut guarded = quote!(self.boundary.#way(|| { #(#body)* }));
    if recurs {
        guarded = quote!(rekindle_runtime::Boundary::on_deep_stack(|| #guarded));
    }
    let parameters = parameters.iter().map(|(name, kind)| quote!(#name: #kind));
    let about = format!(" {about}");
    parse_quote! {
        #[doc = #about]
        #[inline]
        pub fn #name(&mut self #(, #parameters)*) -> std::result::Result<#value, rekindle_runtime::Fault> {
            #guarded
        }
    }
}
