//! A package as the source files of an executable.

use syn::{Item, parse_quote};

use super::print::Printed;
use super::{Module, Package, build, source_map};
use crate::source::Sources;

impl Package {
    /// The files of an executable's `src` folder, `main.rs` first and `source_map.rs` last.
    pub(crate) fn print_executable(self, sources: &Sources) -> Vec<(String, Printed)> {
        let Self { mut root, modules, start, .. } = self;
        let declarations = modules.iter().map(|module| -> Item {
            let name = build::ident(&module.name);
            parse_quote!(pub mod #name;)
        });
        root.items.splice(
            ..0,
            declarations.chain([parse_quote!(
                mod source_map;
            )]),
        );
        let mut main: syn::ItemFn = parse_quote!(
            fn main() -> std::process::ExitCode {}
        );
        let run = build::call(
            "rekindle_runtime::main",
            [build::borrow(build::path("source_map::MAP")), start],
        );
        main.block.stmts.push(syn::Stmt::Expr(run, None));
        root.items.push(Item::Fn(main));
        root.name = "main".to_owned();
        let print = |module: Module| (format!("{}.rs", module.name), module.print());
        let mut files: Vec<_> = std::iter::once(root).chain(modules).map(print).collect();
        let tables = files.iter().map(|(name, printed)| (format!("{name:?}"), &printed.places[..]));
        let text = source_map(tables, sources);
        files.push(("source_map.rs".to_owned(), Printed { text, places: Vec::new() }));
        files
    }
}
