//! Gives a program's procedures their signatures.
//!
//! A front end writes each call of one procedure from another as `self.name(..)?`. Only here,
//! with all the bodies known, is it settled which ones give a `Result`; the others lose the `?`.
//! A tail call is such a call followed by `Node::Return`.

use std::collections::HashMap;

use rekindle_middle::graph::spread;
use syn::visit::Visit;
use syn::visit_mut::VisitMut;
use syn::{Attribute, Expr, FnArg, Ident, ImplItem, Stmt, Type, parse_quote};

use super::build;
use super::marker::is_marker;
use crate::flow::Structured;

/// A procedure, to become `fn name(&mut self, parameters)`.
#[derive(Debug)]
pub struct Method {
    pub name: Ident,
    pub attributes: Vec<Attribute>,
    pub parameters: Vec<FnArg>,
    /// Called from outside, so `pub` and fallible whatever the body does.
    pub is_entry: bool,
    /// Its result is used other than by `?`, so it is fallible whatever the body does.
    pub gives_result: bool,
    pub statements: Vec<Stmt>,
    pub diverges: bool,
}

impl Method {
    pub fn new(name: Ident, body: Structured) -> Self {
        Self { diverges: body.diverges, ..Self::of_statements(name, body.statements) }
    }

    /// For statements whose end control can reach.
    pub fn of_statements(name: Ident, statements: Vec<Stmt>) -> Self {
        let (attributes, parameters) = (Vec::new(), Vec::new());
        Self {
            name,
            attributes,
            parameters,
            is_entry: false,
            gives_result: false,
            statements,
            diverges: false,
        }
    }
}

/// A variable that an entry declares, and that is passed down to just the procedures that use it.
#[derive(Debug)]
pub struct Threaded {
    pub name: Ident,
    pub kind: Type,
}

/// The finished methods. One that no entry reaches is `pub`, so that it is kept without a warning.
pub fn finish(mut methods: Vec<Method>, threaded: &[Threaded]) -> Vec<ImplItem> {
    let index: HashMap<Ident, usize> = methods.iter().map(|m| m.name.clone()).zip(0..).collect();
    let facts: Vec<Facts> =
        methods.iter().map(|method| Facts::of(method, &index, threaded)).collect();
    let callees: Vec<Vec<usize>> = facts.iter().map(|facts| facts.callees.clone()).collect();
    let mut callers = vec![Vec::new(); methods.len()];
    for (caller, callees) in callees.iter().enumerate() {
        callees.iter().for_each(|&callee| callers[callee].push(caller));
    }
    let is_reached = reached(&callees, |method| methods[method].is_entry);
    let is_fallible = reached(&callers, |method| {
        methods[method].is_entry || methods[method].gives_result || facts[method].fails
    });
    let needs: Vec<Vec<bool>> = (0..threaded.len())
        .map(|variable| reached(&callers, |m| facts[m].uses[variable]))
        .collect();
    let needed_by = |method: usize| {
        threaded
            .iter()
            .zip(&needs)
            .filter(move |(_, needs)| needs[method])
            .map(|(variable, _)| variable)
    };
    let extras: Vec<Vec<Expr>> = (0..methods.len())
        .map(|method| needed_by(method).map(|variable| build::variable(&variable.name)).collect())
        .collect();
    let item = |(number, mut method): (usize, Method)| {
        let in_fallible = is_fallible[number];
        let mut mender =
            Mender { index: &index, is_fallible: &is_fallible, extras: &extras, in_fallible };
        method.statements.iter_mut().for_each(|statement| mender.visit_stmt_mut(statement));
        if in_fallible && !method.diverges {
            method.statements.push(Stmt::Expr(ok(), None));
        } else if in_fallible {
            return_by_value(&mut method.statements);
        }
        if !method.is_entry {
            let parameter =
                |Threaded { name, kind }: &Threaded| -> FnArg { parse_quote!(#name: #kind) };
            method.parameters.extend(needed_by(number).map(parameter));
        }
        let Method { name, attributes, parameters, is_entry, statements, .. } = method;
        let public = (is_entry || !is_reached[number]).then(|| quote::quote!(pub));
        let result = in_fallible.then(|| quote::quote!(-> Result<()>));
        let mut function: syn::ImplItemFn =
            parse_quote!(#public fn #name(&mut self #(, #parameters)*) #result {});
        function.attrs = attributes;
        build::with_body(function, statements)
    };
    methods.drain(..).enumerate().map(item).collect()
}

fn ok() -> Expr {
    build::call("Ok", [build::tuple([])])
}

/// The methods that can be reached along `edges` from those that `is_seed` accepts.
fn reached(edges: &[Vec<usize>], is_seed: impl Fn(usize) -> bool) -> Vec<bool> {
    let seeds = (0..edges.len()).filter(|&method| is_seed(method));
    spread(edges.len(), seeds, |method| edges[method].iter().copied())
}

/// What a method's own statements do.
struct Facts<'a> {
    index: &'a HashMap<Ident, usize>,
    threaded: &'a [Threaded],
    callees: Vec<usize>,
    fails: bool,
    uses: Vec<bool>,
}

impl<'a> Facts<'a> {
    fn of(method: &Method, index: &'a HashMap<Ident, usize>, threaded: &'a [Threaded]) -> Self {
        let uses = vec![false; threaded.len()];
        let mut facts = Self { index, threaded, callees: Vec::new(), fails: false, uses };
        method.statements.iter().for_each(|statement| facts.visit_stmt(statement));
        facts
    }
}

fn callee(expression: &Expr, index: &HashMap<Ident, usize>) -> Option<usize> {
    index.get(build::own_method(expression)?).copied()
}

impl Visit<'_> for Facts<'_> {
    fn visit_expr(&mut self, expression: &Expr) {
        self.callees.extend(callee(expression, self.index));
        match expression {
            Expr::Try(attempt) => self.fails |= callee(&attempt.expr, self.index).is_none(),
            Expr::Return(leave) => self.fails |= leave.expr.is_some(),
            Expr::Path(name) => {
                let variable = self.threaded.iter().position(|t| name.path.is_ident(&t.name));
                variable.into_iter().for_each(|variable| self.uses[variable] = true);
            }
            _ => {}
        }
        syn::visit::visit_expr(self, expression);
    }
}

struct Mender<'a> {
    index: &'a HashMap<Ident, usize>,
    is_fallible: &'a [bool],
    extras: &'a [Vec<Expr>],
    in_fallible: bool,
}

impl Mender<'_> {
    fn is_infallible_call(&self, expression: &Expr) -> bool {
        callee(expression, self.index).is_some_and(|callee| !self.is_fallible[callee])
    }
}

impl VisitMut for Mender<'_> {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        if let Expr::Try(attempt) = expression
            && self.is_infallible_call(&attempt.expr)
        {
            *expression = std::mem::replace(&mut *attempt.expr, Expr::PLACEHOLDER);
        }
        let callee = callee(expression, self.index);
        syn::visit_mut::visit_expr_mut(self, expression);
        match (expression, callee) {
            (Expr::MethodCall(call), Some(callee)) => {
                call.args.extend(self.extras[callee].iter().cloned())
            }
            (Expr::Return(leave), _) if self.in_fallible && leave.expr.is_none() => {
                leave.expr = Some(Box::new(ok()));
            }
            _ => {}
        }
    }
}

/// Writes each `return value;` in tail position as `value`.
fn return_by_value(statements: &mut Vec<Stmt>) {
    let Some(last) = statements.iter().rposition(|statement| !is_marker(statement)) else { return };
    // Comments that trail the value move before it, with its place marker still next to it.
    let trailing = statements.split_off(last + 1);
    let before = last.checked_sub(1).filter(|&at| is_marker(&statements[at])).unwrap_or(last);
    statements.splice(before..before, trailing);
    if let Some(Stmt::Expr(expression, semicolon)) = statements.last_mut() {
        *semicolon = None;
        as_value(expression);
    }
}

fn as_value(expression: &mut Expr) {
    match expression {
        Expr::Return(syn::ExprReturn { expr: Some(value), .. }) => {
            *expression = std::mem::replace(&mut **value, Expr::PLACEHOLDER);
        }
        Expr::If(branch) => {
            return_by_value(&mut branch.then_branch.stmts);
            branch.else_branch.iter_mut().for_each(|(_, otherwise)| as_value(otherwise));
        }
        Expr::Match(choice) => choice.arms.iter_mut().for_each(|arm| as_value(&mut arm.body)),
        Expr::Block(inner) => return_by_value(&mut inner.block.stmts),
        _ => {}
    }
}
