//! The names that finished code uses. Structuring drops code, so only the result can tell.

use std::collections::HashSet;

use syn::visit::Visit;
use syn::{Ident, Item, parse_quote};

use super::build;

/// The first name of each path, and each method's name after a full stop.
#[derive(Default)]
pub struct Mentions(HashSet<String>);

impl Mentions {
    /// Those in `nodes`; `visit` is the method of [`Visit`] for their type.
    pub fn of<'a, T: 'a>(
        nodes: impl IntoIterator<Item = &'a T>,
        visit: fn(&mut Self, &'a T),
    ) -> Self {
        let mut found = Self::default();
        nodes.into_iter().for_each(|node| visit(&mut found, node));
        found
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    pub fn add(&mut self, name: &str) {
        self.0.insert(name.to_owned());
    }

    /// The `use` of those of `offered`, which blanks part, that are mentioned.
    pub fn import(&self, from: &str, offered: &str) -> Option<Item> {
        let from = build::path(from);
        let names = offered.split_whitespace().filter(|name| self.has(name));
        match &names.map(build::ident).collect::<Vec<Ident>>()[..] {
            [] => None,
            [name] => Some(parse_quote!(use #from::#name;)),
            names => Some(parse_quote!(use #from::{#(#names),*};)),
        }
    }
}

impl Visit<'_> for Mentions {
    fn visit_path(&mut self, path: &syn::Path) {
        self.0.extend(path.segments.first().map(|segment| segment.ident.to_string()));
        syn::visit::visit_path(self, path);
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.0.insert(format!(".{}", call.method));
        syn::visit::visit_expr_method_call(self, call);
    }
}
