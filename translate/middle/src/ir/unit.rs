//! The variables and procedures of one module.

use rekindle_base::source::Span;

use super::{Expr, Mutability, Node, Scope, Sort, Symbol, Symbols, Type, Yield};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ProcedureId(u32);

/// The IR of what one source declares.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    pub symbols: Symbols,
    pub vars: Vec<Var>,
    pub procedures: Vec<Procedure>,
}

#[derive(Clone, Debug)]
pub struct Var {
    pub name: Symbol,
    pub kind: Type,
    pub home: Home,
    pub span: Option<Span>,
    pub comments: Vec<String>,
}

/// Where a variable lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// In the program's state, where it lasts from one call to the next.
    Field,
    /// In a record.
    Member,
    /// In one run of a procedure.
    Local,
    /// One that an entry takes, and that is passed on to each procedure that needs it.
    Parameter,
    /// In the run unit, where others reach it too. The program's state has a handle on it.
    Shared,
}

#[derive(Clone, Debug)]
pub struct Procedure {
    pub name: Symbol,
    /// The author's.
    pub comments: Vec<String>,
    /// Those that are about its parameters.
    pub remarks: Vec<String>,
    pub receiver: Receiver,
    pub parameters: Vec<VarId>,
    pub result: Option<Type>,
    pub failure: Failure,
    pub visibility: Visibility,
    pub body: Vec<Node>,
}

/// What a procedure needs of the state, or the record, that it belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    None,
    Reads,
    Changes,
}

/// Whether a procedure can end the program, and so gives a `Result`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Never,
    Possible,
    /// For `passes::signatures` to settle from the body.
    Unsettled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Private,
    /// It is called from outside, so its signature is fixed.
    Entry,
    /// Nothing calls it, but it is kept.
    Kept,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Direct,
    /// By a reference that can be passed on as it is.
    Lent,
    /// By a box, or by a reference that must be borrowed anew.
    Held,
}

impl Procedure {
    /// One that may change the state, and whose signature follows from its body.
    pub fn new(name: Symbol) -> Self {
        Self {
            name,
            comments: Vec::new(),
            remarks: Vec::new(),
            receiver: Receiver::Changes,
            parameters: Vec::new(),
            result: None,
            failure: Failure::Unsettled,
            visibility: Visibility::Private,
            body: Vec::new(),
        }
    }
}

impl Unit {
    pub fn add_var(&mut self, name: Symbol, kind: Type, home: Home) -> VarId {
        self.vars.push(Var { name, kind, home, span: None, comments: Vec::new() });
        VarId(self.vars.len() as u32 - 1)
    }

    /// A variable that the translator names with a word of its own, which `scope` reserves.
    pub fn add_own(&mut self, scope: Scope, word: &str, kind: Type, home: Home) -> VarId {
        let name = self.symbols.declare(scope, Sort::Own, word);
        self.add_var(name, kind, home)
    }

    pub fn add_procedure(&mut self, procedure: Procedure) -> ProcedureId {
        self.procedures.push(procedure);
        ProcedureId(self.procedures.len() as u32 - 1)
    }

    /// How an expression comes to the data that it names.
    #[expect(clippy::wildcard_enum_match_arm, reason = "any other expression is its own value")]
    pub fn reach(&self, data: &Expr) -> Reach {
        match data {
            Expr::Var(var) => match self[*var].kind {
                Type::Reference(Mutability::Shared, _) => Reach::Lent,
                Type::Reference(Mutability::Mutable, _) => Reach::Held,
                _ => Reach::Direct,
            },
            Expr::This | Expr::View(..) => Reach::Lent,
            Expr::Call(call) if call.builtin.result == Yield::Place => Reach::Lent,
            Expr::Contents(_) => Reach::Held,
            _ => Reach::Direct,
        }
    }

    pub fn procedure_ids(&self) -> impl Iterator<Item = ProcedureId> + use<> {
        (0..self.procedures.len() as u32).map(ProcedureId)
    }
}

macro_rules! arenas {
    ($($id:ident indexes $list:ident of $element:ty;)*) => {$(
        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::ops::Index<$id> for Unit {
            type Output = $element;

            fn index(&self, id: $id) -> &$element {
                &self.$list[id.index()]
            }
        }

        impl std::ops::IndexMut<$id> for Unit {
            fn index_mut(&mut self, id: $id) -> &mut $element {
                &mut self.$list[id.index()]
            }
        }
    )*};
}

arenas! {
    VarId indexes vars of Var;
    ProcedureId indexes procedures of Procedure;
}
