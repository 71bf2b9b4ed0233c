//! The typed form that every front end gives its programs.
//!
//! It holds no identifier and no path. A name is a [`Symbol`], which is spelt only when Rust is
//! written, and work for the runtime is a call of a [`Builtin`], whose row says what it does.

mod builtin;
mod expr;
mod logic;
mod node;
mod ranges;
mod statement;
mod symbols;
mod types;
mod unit;
mod uses;

pub use builtin::{Builtin, Effect, Form, Mode, Row, Yield};
pub use expr::{Arm, Call, Expr, Invoke, Junction, Literal, Operator, Relation};
pub use node::{Condition, Head, Label, Loop, Node, diverges, jumps_to, last_node};
pub use statement::{Pattern, Selector, Statement};
pub use symbols::{Naming, Scope, ScopeRules, Sort, Symbol, Symbols};
pub use types::{Mutability, Type, TypeArgument};
pub use unit::{
    Failure, Home, Procedure, ProcedureId, Reach, Receiver, Unit, Var, VarId, Visibility,
};
pub use uses::{Access, Use};
