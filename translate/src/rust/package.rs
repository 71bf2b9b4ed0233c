//! What a front end gives back, and the Rust files that it becomes.

use std::collections::BTreeSet;
use std::fmt::Write;

use syn::{Expr, Item, parse_quote};

use super::print::{self, Printed};
use super::{build, marker};
use crate::source::Sources;

/// The Rust for one run unit: a main program and all that it calls or chains to.
#[derive(Debug)]
pub(crate) struct Package {
    /// The main program's name in the source.
    pub name: String,
    /// Becomes `main.rs`, or the module that a macro declares. Items that nothing uses must be
    /// `pub`, or rustc warns of them.
    pub root: Module,
    /// Files beside the root. They reach it and each other by `super::`.
    pub modules: Vec<Module>,
    /// A `fn(&Host) -> Result<()>`, as written in the root, that runs the main program.
    pub start: Expr,
    /// The runtime's features that the code needs.
    pub features: BTreeSet<&'static str>,
}

#[derive(Debug, Default)]
pub(crate) struct Module {
    /// A valid identifier other than `main`, `lib` and `source_map`. The root's is not used.
    pub name: String,
    /// The comments that head the source.
    pub comments: Vec<String>,
    pub items: Vec<Item>,
}

impl Module {
    fn print(self) -> Printed {
        let mut heading = marker::heading(&self.comments);
        if !heading.is_empty() {
            heading.push('\n');
        }
        print::items_after(heading, self.items)
    }
}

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
        let text = source_map(&files, sources);
        files.push(("source_map.rs".to_owned(), Printed { text, places: Vec::new() }));
        files
    }
}

/// The text of `source_map.rs`, in the form that `rekindle_runtime::SourceMap` describes.
fn source_map(files: &[(String, Printed)], sources: &Sources) -> String {
    const ENTRIES_A_LINE: usize = 6;
    let mut legacy_names: Vec<String> = Vec::new();
    let mut tables = String::new();
    for (name, printed) in files {
        let _ = write!(tables, "        ({name:?}, \"");
        for (count, mapping) in printed.places.iter().enumerate() {
            tables.push_str(if count % ENTRIES_A_LINE == 0 { "\n            " } else { " " });
            let _ = write!(tables, "{}:{}=", mapping.line, mapping.column);
            let Some(place) = mapping.place else { continue };
            let legacy = sources.files()[place.file as usize].name();
            let file =
                legacy_names.iter().rposition(|known| *known == legacy).unwrap_or_else(|| {
                    legacy_names.push(legacy);
                    legacy_names.len() - 1
                });
            let _ = write!(tables, "{file}:{}", place.line);
            let _ = place.number.iter().try_for_each(|number| write!(tables, ":{number}"));
        }
        tables.push_str("\"),\n");
    }
    format!(
        "//! Where each line of Rust came from, for the messages of run-time faults.\n\
         //! Edits that move lines make it stale; emptying the lists then loses only those places.\n\n\
         use rekindle_runtime::SourceMap;\n\n\
         pub static MAP: SourceMap = SourceMap::new(\n    &{legacy_names:?},\n    &[\n{tables}    ],\n);\n"
    )
}
