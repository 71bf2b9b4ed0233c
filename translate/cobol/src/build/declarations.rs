//! The types and statics that a program declares.

use rekindle_middle::ir::{Expr, ProcedureId, Symbol, Type, VarId};

pub(crate) enum Declaration {
    Static { name: Symbol, kind: Type, value: Expr },
    Alias { name: Symbol, kind: Type, comments: Vec<String> },
    Struct(Struct),
    Enum(Enum),
}

pub(crate) struct Struct {
    pub name: Symbol,
    pub comments: Vec<String>,
    /// Its fields lie as the original's bytes do.
    pub is_laid_out: bool,
    pub fields: Vec<Field>,
    pub methods: Vec<ProcedureId>,
}

pub(crate) struct Field {
    pub var: VarId,
    /// The comments of the loop counters before it, which have no fields.
    pub remarks: Vec<String>,
    pub value: Option<Value>,
    pub views: Vec<View>,
}

/// What a field starts as.
pub(crate) enum Value {
    /// One of the field's own kind.
    Plain(Expr),
    /// A number that the field edits.
    Number(Expr),
    /// The characters of a numeric field.
    Text(Expr),
}

/// An item that redefines a field.
pub(crate) struct View {
    pub getter: Symbol,
    pub kind: Type,
    pub remarks: Vec<String>,
}

pub(crate) struct Enum {
    pub name: Symbol,
    pub variants: Vec<Symbol>,
    /// The altered paragraph whose targets these are, of which the first is as written. Without
    /// one, they are the paragraphs that control can be sent to.
    pub altered: Option<String>,
}

impl Field {
    pub(super) fn of(var: VarId) -> Self {
        Self { var, remarks: Vec::new(), value: None, views: Vec::new() }
    }
}

impl Declaration {
    pub(crate) fn name(&self) -> Symbol {
        match self {
            Self::Static { name, .. }
            | Self::Alias { name, .. }
            | Self::Struct(Struct { name, .. })
            | Self::Enum(Enum { name, .. }) => *name,
        }
    }

    pub(crate) fn comments(&self) -> &[String] {
        match self {
            Self::Alias { comments, .. } | Self::Struct(Struct { comments, .. }) => comments,
            Self::Static { .. } | Self::Enum(_) => &[],
        }
    }

    pub(crate) fn methods(&self) -> &[ProcedureId] {
        if let Self::Struct(structure) = self { &structure.methods } else { &[] }
    }
}
