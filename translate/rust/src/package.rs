//! What a front end gives back, and the Rust files that it becomes.

use std::collections::BTreeSet;
use std::fmt::Write;

use rekindle_base::source::Sources;
use syn::{Expr, Item};

use super::interface::Interface;
use super::marker;
use super::print::{self, Mapping, Printed};

/// The Rust for one run unit: a main program and all that it calls or chains to.
#[derive(Debug)]
pub struct Package {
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
    pub interface: Interface,
    /// How many of its types can call one another, which rustc must be told of if they are many.
    pub programs: usize,
}

#[derive(Debug, Default)]
pub struct Module {
    /// A valid identifier other than `main`, `lib` and `source_map`. The root's is not used.
    pub name: String,
    /// The comments that head the source.
    pub comments: Vec<String>,
    /// What it takes from the runtime, where other imports may have to follow.
    pub imports: Vec<Item>,
    pub items: Vec<Item>,
}

impl Module {
    pub fn print(self) -> Printed {
        self.print_with("")
    }

    /// `attributes` are whole lines, which go between the comments and the items.
    pub(super) fn print_with(self, attributes: &str) -> Printed {
        let mut heading = marker::heading(&self.comments);
        if !heading.is_empty() {
            heading.push('\n');
        }
        heading += attributes;
        if !self.imports.is_empty() {
            heading = print::items_after(heading, self.imports).text;
        }
        Printed { imports_end: heading.len(), ..print::items_after(heading, self.items) }
    }
}

/// The text of `source_map.rs`, in the form that `rekindle_runtime::SourceMap` describes. Each
/// Rust file comes with an expression for its name.
pub fn source_map<'a>(
    files: impl IntoIterator<Item = (String, &'a [Mapping])>,
    sources: &Sources,
) -> String {
    const ENTRIES_A_LINE: usize = 6;
    let mut legacy_names: Vec<String> = Vec::new();
    let mut tables = String::new();
    for (name, places) in files {
        let _ = write!(tables, "        ({name}, \"");
        for (count, mapping) in places.iter().enumerate() {
            tables.push_str(if count % ENTRIES_A_LINE == 0 { "\n            " } else { " " });
            let _ = write!(tables, "{}:{}=", mapping.line, mapping.column);
            let Some(place) = mapping.place else { continue };
            let legacy = sources.files()[place.file as usize].name_in_faults();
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
