//! Gives every identifier.

mod scope;

use std::collections::HashSet;

use rekindle_middle::ir::{Naming, Scope, Sort, Symbol, Symbols};
use syn::Ident;

use crate::build::ident;

pub use scope::{Names, plain_spelling};

/// The identifier of each symbol of a unit.
pub struct Namer {
    names: Vec<Ident>,
    /// The types and constants of each scope, which can hide those of the runtime.
    items: Vec<HashSet<String>>,
}

impl Namer {
    pub fn of(symbols: &Symbols) -> Self {
        let count = symbols.scopes().len();
        let mut scopes: Vec<Option<Names>> = vec![None; count];
        let mut variants = variants(symbols.namings(), count);
        let mut namer = Self { names: Vec::new(), items: vec![HashSet::new(); count] };
        for Naming { scope, sort, source } in symbols.namings() {
            let mut names = scopes[scope.index()].take().unwrap_or_else(|| {
                let rules = &symbols.scopes()[scope.index()];
                let inherited = rules.inherits.and_then(|outer| scopes[outer.index()].clone());
                let mut names = inherited.unwrap_or_default();
                for reserved in &rules.reserved {
                    names.reserve(reserved);
                }
                names
            });
            let name = match sort {
                Sort::Value => names.value(source),
                Sort::Variable => names.variable(source),
                Sort::Filler => names.filler(source),
                Sort::Method => names.method(source),
                Sort::Getter => names.getter(source),
                Sort::Type => names.kind(source),
                Sort::Constant => names.constant(source),
                Sort::Variant => {
                    variants[scope.index()].pop().unwrap_or_else(|| names.kind(source))
                }
                Sort::Own => ident(source),
            };
            if matches!(sort, Sort::Type | Sort::Constant) {
                namer.items[scope.index()].insert(name.to_string());
            }
            namer.names.push(name);
            scopes[scope.index()] = Some(names);
        }
        namer
    }

    /// Whether `scope` has a type or a constant of this name.
    pub fn has_item(&self, scope: Scope, name: &str) -> bool {
        self.items[scope.index()].contains(name)
    }
}

/// For each scope, the names of its variants, the last first.
fn variants(namings: &[Naming], scopes: usize) -> Vec<Vec<Ident>> {
    let mut sources = vec![Vec::new(); scopes];
    for naming in namings.iter().filter(|naming| naming.sort == Sort::Variant) {
        sources[naming.scope.index()].push(naming.source.as_str());
    }
    let spell = |sources: Vec<&str>| {
        if sources.is_empty() {
            Vec::new()
        } else {
            Names::variants(sources).into_iter().rev().collect()
        }
    };
    sources.into_iter().map(spell).collect()
}

impl std::ops::Index<Symbol> for Namer {
    type Output = Ident;

    fn index(&self, symbol: Symbol) -> &Ident {
        &self.names[symbol.index()]
    }
}
