//! How other Rust code calls a program that is embedded in it.

use syn::{Expr, Ident, Stmt, Type, parse_quote};

use super::build;

/// What the `Instance` of an embedded module holds and offers.
#[derive(Debug)]
pub struct Interface {
    /// The type in the root module, with a `new(&Host)`, that `Instance` has as `self.program`.
    pub kind: Ident,
    pub calls: Vec<Call>,
    /// Whether the program can recur deeper than the caller's stack may allow.
    pub recurs: bool,
}

/// A method of `Instance`.
#[derive(Debug)]
pub struct Call {
    pub about: String,
    pub name: Ident,
    pub parameters: Vec<(Ident, Type)>,
    /// What the body gives inside its `Result`, unless that is an exit status.
    pub value: Option<Type>,
    /// It reaches the host as `self.boundary.host()`.
    pub body: Vec<Stmt>,
}

impl Interface {
    /// For a program that is only ever run whole, by its own `run`.
    pub fn new(kind: &Ident) -> Self {
        Self::run_by(kind, parse_quote!(self.program.run()))
    }

    /// The same, where `run` is a `Result<()>` that runs it.
    pub fn run_by(kind: &Ident, run: Expr) -> Self {
        let run = Call {
            about: "Runs the program on its data as it is, and gives the exit status.".to_owned(),
            name: build::ident("run"),
            parameters: Vec::new(),
            value: None,
            body: parse_quote!(#run?; Ok(0)),
        };
        Self { kind: kind.clone(), calls: vec![run], recurs: false }
    }
}
