//! The types of variables.

use std::collections::HashMap;

use super::{Builtin, Expr, Symbol};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Builtin(Builtin, Vec<TypeArgument>),
    /// One that the program declares or imports.
    Named(Symbol),
    /// That of the program whose procedure this is.
    This,
    Reference(Mutability, Box<Type>),
    /// Whatever the value that it is bound to has.
    Inferred,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeArgument {
    Type(Type),
    Value(Expr),
    /// A setting of a type that is a macro: a constant that names it, and its value.
    Setting(Builtin, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutability {
    Shared,
    Mutable,
}

impl Builtin {
    /// The type of this row, with no arguments.
    pub fn plain(self) -> Type {
        Type::Builtin(self, Vec::new())
    }

    /// The type of this row, over `elements` and then `sizes`.
    pub fn over(
        self,
        elements: impl IntoIterator<Item = Type>,
        sizes: impl IntoIterator<Item = i128>,
    ) -> Type {
        let sizes = sizes.into_iter().map(|size| TypeArgument::Value(Expr::int(size)));
        Type::Builtin(self, elements.into_iter().map(TypeArgument::Type).chain(sizes).collect())
    }
}

impl Type {
    pub fn reference(self, mutability: Mutability) -> Self {
        Self::Reference(mutability, Box::new(self))
    }

    /// The same type, with each key of `names` replaced by its value.
    pub fn renamed(&self, names: &HashMap<Symbol, Symbol>) -> Self {
        let argument = |argument: &TypeArgument| match argument {
            TypeArgument::Type(kind) => TypeArgument::Type(kind.renamed(names)),
            TypeArgument::Value(_) | TypeArgument::Setting(..) => argument.clone(),
        };
        match self {
            Self::Builtin(builtin, arguments) => {
                Self::Builtin(*builtin, arguments.iter().map(argument).collect())
            }
            Self::Named(name) => Self::Named(*names.get(name).unwrap_or(name)),
            Self::Reference(mutability, target) => target.renamed(names).reference(*mutability),
            Self::This | Self::Inferred => self.clone(),
        }
    }
}
