//! Turns fields into locals where one method has them to itself.

use std::collections::BTreeMap;

use rekindle_rust::{Mentions, build};
use syn::visit::Visit;
use syn::visit_mut::VisitMut;
use syn::{BinOp, Block, Expr, Ident, Member, Pat, Stmt, parse_quote};

/// How a field is used.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Uses {
    pub all: usize,
    /// As the whole left side of `=`.
    pub assigned: usize,
    /// In any way that needs `mut`.
    pub changed: usize,
    /// Within statements that store into it.
    pub in_own_stores: usize,
}

pub(super) type Usage = BTreeMap<String, Uses>;

pub(super) fn field_name(expression: &Expr) -> Option<&Ident> {
    let Expr::Field(syn::ExprField { base, member: Member::Named(name), .. }) = expression else {
        return None;
    };
    matches!(&**base, Expr::Path(base) if base.path.is_ident("self")).then_some(name)
}

/// The left side of an assignment of any kind.
pub(super) fn stored_place(expression: &Expr) -> Option<&Expr> {
    use BinOp::{AddAssign, DivAssign, MulAssign, RemAssign, SubAssign};
    match expression {
        Expr::Assign(assign) => Some(&assign.left),
        Expr::Binary(update) => matches!(
            update.op,
            AddAssign(_) | SubAssign(_) | MulAssign(_) | DivAssign(_) | RemAssign(_)
        )
        .then_some(&update.left),
        _ => None,
    }
}

#[derive(Default)]
struct Counter {
    usage: Usage,
    storing: Option<Ident>,
}

impl Visit<'_> for Counter {
    fn visit_expr(&mut self, expression: &Expr) {
        let changes = |name: &Ident| {
            ["set", "window", "reshape"].iter().any(|verb| name.to_string().starts_with(verb))
        };
        let changed = stored_place(expression).or(match expression {
            Expr::Reference(borrow) if borrow.mutability.is_some() => Some(&borrow.expr),
            Expr::MethodCall(call) if changes(&call.method) => Some(&call.receiver),
            _ => None,
        });
        let whole = changed
            .map(|place| if let Expr::Index(element) = place { &element.expr } else { place });
        if let Some(name) = whole.and_then(field_name) {
            let uses = self.usage.entry(name.to_string()).or_default();
            uses.changed += 1;
            uses.assigned += usize::from(matches!(expression, Expr::Assign(_)) && whole == changed);
        }
        if let Some(name) = field_name(expression) {
            let uses = self.usage.entry(name.to_string()).or_default();
            uses.all += 1;
            uses.in_own_stores += usize::from(self.storing.as_ref() == Some(name));
        }
        let stored = stored_place(expression).and_then(field_name);
        self.storing = stored.cloned().or(self.storing.take());
        syn::visit::visit_expr(self, expression);
        self.storing.take_if(|_| stored.is_some());
    }
}

pub(super) fn usage(statements: &[Stmt]) -> Usage {
    let mut counter = Counter::default();
    statements.iter().for_each(|statement| counter.visit_stmt(statement));
    counter.usage
}

fn binding(name: &str, is_mutable: bool) -> Pat {
    let name = build::ident(name);
    if is_mutable { parse_quote!(mut #name) } else { parse_quote!(#name) }
}

/// `let name = value;` for the top of a method.
pub(super) fn declaration(name: &str, uses: Uses, value: Expr) -> Stmt {
    build::bind(binding(name, uses.changed > 0), value)
}

/// Declares each of `wanted` at its first assignment, if every use comes after that in the same
/// block. Gives those that it could declare.
pub(super) fn declare_numbers(statements: &mut Vec<Stmt>, wanted: Usage) -> Vec<String> {
    struct Declarer {
        wanted: Usage,
        declared: Vec<String>,
    }
    impl VisitMut for Declarer {
        fn visit_block_mut(&mut self, block: &mut Block) {
            let mut here = usage(&block.stmts);
            here.retain(|name, uses| {
                self.wanted.get(name).is_some_and(|wanted| wanted.all == uses.all)
            });
            if here.is_empty() {
                return;
            }
            for statement in &mut block.stmts {
                let own = usage(std::slice::from_ref(statement));
                if let Stmt::Expr(Expr::Assign(assign), _) = statement
                    && let Some(name) = field_name(&assign.left).map(Ident::to_string)
                    && let Some(uses) = here.get(&name).filter(|_| own[&name].all == 1)
                {
                    let value = std::mem::replace(&mut *assign.right, Expr::PLACEHOLDER);
                    *statement = build::bind(binding(&name, uses.changed > 1), value);
                    self.wanted.remove(&name);
                    self.declared.push(name);
                }
                here.retain(|name, _| !own.contains_key(name));
            }
            syn::visit_mut::visit_block_mut(self, block);
        }
    }
    let (mut body, mut declarer) =
        (build::block(std::mem::take(statements)), Declarer { wanted, declared: Vec::new() });
    declarer.visit_block_mut(&mut body);
    *statements = body.stmts;
    declarer.declared
}

/// Writes each `self.name` of `locals` as `name`, and the counter of a `for` that is unused as `_`.
pub(super) fn rename(statements: &mut [Stmt], locals: &[String]) {
    struct Renamer<'a>(&'a [String]);
    impl VisitMut for Renamer<'_> {
        fn visit_expr_mut(&mut self, expression: &mut Expr) {
            if let Expr::ForLoop(repeat) = expression
                && let Pat::Ident(counter) = &*repeat.pat
                && !Mentions::of([&repeat.body], Visit::visit_block).has(&counter.ident.to_string())
            {
                *repeat.pat = parse_quote!(_);
            }
            match field_name(expression).filter(|name| self.0.iter().any(|local| *name == local)) {
                Some(name) => *expression = build::variable(name),
                None => syn::visit_mut::visit_expr_mut(self, expression),
            }
        }
    }
    statements.iter_mut().for_each(|statement| Renamer(locals).visit_stmt_mut(statement));
}
