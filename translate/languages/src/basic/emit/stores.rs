//! Which stores of a finished method nothing reads, as rustc would judge if their fields were
//! locals. The program's own graph cannot tell: structuring drops tests, and methods share lines.

use std::collections::HashMap;

use syn::visit::Visit;
use syn::{Expr, Lifetime, Stmt};

use super::locals::{field_name, stored_place};
use crate::basic::analysis::Scalars;
use crate::basic::syntax::ast::Name;

pub(super) struct Stores {
    /// The variables that are somewhere given a value that nothing reads.
    pub wasted: Scalars,
    /// Those that may be read before they are given any.
    pub early: Scalars,
}

impl Stores {
    /// `names` has the variable that each field stands for.
    pub(super) fn of(statements: &[Stmt], names: &HashMap<String, Name>) -> Self {
        let none = Scalars::default();
        let (scopes, heads) = (Vec::new(), Vec::new());
        let mut walk = Walk { names, scopes, heads, loops: 0, wasted: none };
        loop {
            let before = walk.heads.clone();
            (walk.loops, walk.wasted) = (0, none);
            let early = walk.statements(statements, none);
            if walk.heads == before {
                return Self { wasted: walk.wasted, early };
            }
        }
    }
}

/// Goes backwards. Each method takes what is live after a node, and gives what is live before it.
struct Walk<'a> {
    names: &'a HashMap<String, Name>,
    scopes: Vec<Scope<'a>>,
    /// What is live at the top of each loop, from all passes so far.
    heads: Vec<Scalars>,
    /// How many loops this pass has met.
    loops: usize,
    wasted: Scalars,
}

/// A loop or a block, with what is live at its top and after it.
struct Scope<'a> {
    label: Option<&'a syn::Label>,
    again: Scalars,
    end: Scalars,
}

impl<'a> Walk<'a> {
    fn statements(&mut self, statements: &'a [Stmt], after: Scalars) -> Scalars {
        statements.iter().rfold(after, |live, statement| match statement {
            Stmt::Expr(expression, _) => self.expression(expression, live),
            Stmt::Local(syn::Local { init: Some(init), .. }) => live | self.reads(&init.expr),
            _ => live,
        })
    }

    fn expression(&mut self, expression: &'a Expr, after: Scalars) -> Scalars {
        match expression {
            Expr::If(branch) => {
                let otherwise = branch.else_branch.as_ref();
                otherwise.map_or(after, |(_, otherwise)| self.expression(otherwise, after))
                    | self.statements(&branch.then_branch.stmts, after)
                    | self.reads(&branch.cond)
            }
            Expr::Match(choice) => {
                let arms = choice.arms.iter();
                arms.fold(self.reads(&choice.expr), |live, arm| {
                    live | self.expression(&arm.body, after)
                })
            }
            Expr::Block(inner) if inner.label.is_none() => {
                self.statements(&inner.block.stmts, after)
            }
            Expr::Block(inner) => {
                let scope = Scope { label: inner.label.as_ref(), again: after, end: after };
                self.within(scope, &inner.block)
            }
            Expr::Loop(repeat) => {
                self.repeat(&repeat.label, Scalars::default(), &repeat.body, after)
            }
            Expr::While(repeat) => {
                self.repeat(&repeat.label, after | self.reads(&repeat.cond), &repeat.body, after)
            }
            Expr::ForLoop(repeat) => {
                self.repeat(&repeat.label, after, &repeat.body, after) | self.reads(&repeat.expr)
            }
            Expr::Break(jump) => self.scope(jump.label.as_ref()).map_or(after, |scope| scope.end),
            Expr::Continue(jump) => {
                self.scope(jump.label.as_ref()).map_or(after, |scope| scope.again)
            }
            Expr::Return(_) => self.reads(expression),
            _ => {
                let stored: Scalars = stored_place(expression)
                    .and_then(|place| self.name(place))
                    .into_iter()
                    .collect();
                self.wasted |= stored - after;
                match expression {
                    Expr::Assign(store) if stored != Scalars::default() => {
                        (after - stored) | self.reads(&store.right)
                    }
                    _ => after | self.reads(expression),
                }
            }
        }
    }

    /// `at_test` is live at the top, whatever the body does.
    fn repeat(
        &mut self,
        label: &'a Option<syn::Label>,
        at_test: Scalars,
        body: &'a syn::Block,
        end: Scalars,
    ) -> Scalars {
        let number = self.loops;
        self.loops += 1;
        self.heads.resize(self.heads.len().max(self.loops), Scalars::default());
        let again = self.heads[number] | at_test;
        self.heads[number] = again | self.within(Scope { label: label.as_ref(), again, end }, body);
        self.heads[number]
    }

    fn within(&mut self, scope: Scope<'a>, body: &'a syn::Block) -> Scalars {
        let after = scope.again;
        self.scopes.push(scope);
        let live = self.statements(&body.stmts, after);
        self.scopes.pop();
        live
    }

    fn scope(&self, label: Option<&Lifetime>) -> Option<&Scope<'a>> {
        let mut scopes = self.scopes.iter();
        scopes.rfind(|scope| label.is_none() || scope.label.map(|own| &own.name) == label)
    }

    fn name(&self, place: &Expr) -> Option<Name> {
        self.names.get(&field_name(place)?.to_string()).copied()
    }

    fn reads(&self, expression: &Expr) -> Scalars {
        struct Reads<'w, 'a>(&'w Walk<'a>, Scalars);
        impl Visit<'_> for Reads<'_, '_> {
            fn visit_expr(&mut self, expression: &Expr) {
                self.0.name(expression).into_iter().for_each(|name| self.1.insert(name));
                syn::visit::visit_expr(self, expression);
            }
        }
        let mut reads = Reads(self, Scalars::default());
        reads.visit_expr(expression);
        reads.1
    }
}
