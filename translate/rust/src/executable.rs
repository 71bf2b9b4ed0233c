//! A package as the source files of an executable.

use rekindle_base::source::Sources;
use syn::{Item, parse_quote};

use super::print::Printed;
use super::{Module, Package, build, source_map};

impl Package {
    /// The files of an executable's `src` folder, `main.rs` first and `source_map.rs` last.
    pub fn print_executable(self, sources: &Sources) -> Vec<(String, Printed)> {
        let Self { mut root, modules, start, programs, .. } = self;
        let declarations = modules.iter().map(|module| -> Item {
            let name = build::ident(&module.name);
            parse_quote!(pub mod #name;)
        });
        root.imports.splice(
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
        let attributes = recursion_limit(programs);
        let mut files = vec![("main.rs".to_owned(), root.print_with(&attributes))];
        let print = |module: Module| (format!("{}.rs", module.name), module.print());
        files.extend(modules.into_iter().map(print));
        let tables = files.iter().map(|(name, printed)| (format!("{name:?}"), &printed.places[..]));
        let text = source_map(tables, sources);
        files.push(("source_map.rs".to_owned(), Printed { text, ..Printed::default() }));
        files
    }
}

/// What a crate of this many programs must start with. rustc follows each call from one to the
/// next, up to two steps for each, and gives up after 128.
pub fn recursion_limit(programs: usize) -> String {
    match (2 * programs + 8).next_power_of_two() {
        ..=128 => String::new(),
        limit => format!("#![recursion_limit = \"{limit}\"]\n\n"),
    }
}
