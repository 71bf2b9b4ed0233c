//! Writes the IR as `syn` nodes.
//!
//! A front end writes its own declarations, and asks here for the types, expressions and
//! procedures in them.

mod expression;
mod procedure;
mod sequence;
mod statement;

use std::collections::{BTreeSet, HashMap, HashSet};

use quote::{ToTokens, quote};
use rekindle_middle::ir::{
    Builtin, Form, Mutability, Scope, Symbol, Type, TypeArgument, Unit, VarId,
};
use syn::punctuated::Punctuated;
use syn::{GenericArgument, Ident, parse_quote};

use crate::names::{Namer, Names};
use crate::{build, declare};

/// Writes the code of one module.
pub struct Emitter<'a> {
    pub unit: &'a Unit,
    names: &'a Namer,
    /// The module's types and constants.
    scope: Scope,
    /// Symbols that are written as other symbols.
    aliases: HashMap<Symbol, Symbol>,
    /// The first name of each builtin that was written, after its module.
    imports: BTreeSet<(&'static str, &'static str)>,
    named_types: HashSet<Symbol>,
    /// The module in which the unit's types lie, if the code is written for another.
    home: Option<Ident>,
    /// Whether the procedure at hand gives a `Result`.
    is_fallible: bool,
    enclosing: Vec<sequence::Enclosing>,
    label_names: Names,
    /// The variants of each of the procedure's dispatchers.
    choices: HashMap<usize, Vec<Ident>>,
}

impl<'a> Emitter<'a> {
    pub fn new(unit: &'a Unit, names: &'a Namer, scope: Scope) -> Self {
        Self {
            unit,
            names,
            scope,
            aliases: HashMap::new(),
            imports: BTreeSet::new(),
            named_types: HashSet::new(),
            home: None,
            is_fallible: false,
            enclosing: Vec::new(),
            label_names: Names::default(),
            choices: HashMap::new(),
        }
    }

    /// Writes each key of `aliases` with the name of its value.
    #[must_use]
    pub fn with_aliases(self, aliases: HashMap<Symbol, Symbol>) -> Self {
        Self { aliases, ..self }
    }

    /// Writes the unit's types with `module` before them.
    #[must_use]
    pub fn outside(self, module: Ident) -> Self {
        Self { home: Some(module), ..self }
    }

    pub fn name(&self, symbol: Symbol) -> &'a Ident {
        &self.names[self.aliases.get(&symbol).copied().unwrap_or(symbol)]
    }

    pub fn var_name(&self, var: VarId) -> &'a Ident {
        self.name(self.unit[var].name)
    }

    /// Whether anything that was written so far names this type.
    pub fn has_named(&self, kind: Symbol) -> bool {
        self.named_types.contains(&kind)
    }

    /// Whether anything that was written so far needs `builtin` to be imported.
    pub fn has_used(&self, builtin: Builtin) -> bool {
        self.imports.contains(&(builtin.module, builtin.head()))
    }

    /// The names from `module` that the code written so far needs, in order.
    pub fn imports_from(&self, module: &str) -> impl Iterator<Item = &'static str> {
        self.imports.iter().filter(move |(own, _)| *own == module).map(|(_, name)| *name)
    }

    /// The path of a builtin: in full, if a name from the source hides it.
    pub fn path(&mut self, builtin: Builtin) -> syn::Path {
        if builtin.module.is_empty() {
            return build::path_of(builtin.path);
        }
        if self.names.has_item(self.scope, builtin.head()) {
            return build::path_of(&format!("{}::{}", builtin.module, builtin.path));
        }
        self.imports.insert((builtin.module, builtin.head()));
        build::path_of(builtin.path)
    }

    pub fn kind(&mut self, kind: &Type) -> syn::Type {
        match kind {
            Type::Builtin(builtin, arguments) if builtin.form == Form::Macro => {
                let path = self.path(*builtin);
                let arguments: Vec<_> =
                    arguments.iter().map(|one| self.macro_argument(one)).collect();
                parse_quote!(#path!(#(#arguments),*))
            }
            Type::Builtin(builtin, arguments) => {
                let path = self.path(*builtin);
                let arguments: Punctuated<_, _> =
                    arguments.iter().map(|one| self.type_argument(one)).collect();
                declare::with_arguments(path, &arguments)
            }
            Type::Named(name) => {
                self.named_types.insert(*name);
                let name = self.name(*name);
                self.home
                    .as_ref()
                    .map_or_else(|| declare::named(name), |module| parse_quote!(#module::#name))
            }
            Type::This => declare::named(&build::ident("Self")),
            Type::Reference(mutability, target) => {
                let target = self.kind(target);
                let mutability = (*mutability == Mutability::Mutable).then(|| quote!(mut));
                parse_quote!(&#mutability #target)
            }
            Type::Inferred => parse_quote!(_),
        }
    }

    fn type_argument(&mut self, argument: &TypeArgument) -> GenericArgument {
        match argument {
            TypeArgument::Type(kind) => GenericArgument::Type(self.kind(kind)),
            TypeArgument::Value(value) | TypeArgument::Setting(_, value) => {
                GenericArgument::Const(self.expression(value))
            }
        }
    }

    fn macro_argument(&mut self, argument: &TypeArgument) -> proc_macro2::TokenStream {
        let value = self.type_argument(argument).into_token_stream();
        let TypeArgument::Setting(name, _) = argument else { return value };
        let name = self.path(*name);
        quote!(#name = #value)
    }
}
