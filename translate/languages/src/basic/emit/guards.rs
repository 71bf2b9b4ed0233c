//! Writes an arm that holds only an `if` as an arm with a guard.

use rekindle_rust::{build, marker};
use syn::visit_mut::VisitMut;
use syn::{Arm, Expr, ExprMatch, Pat, Stmt, parse_quote};

/// No two arms of BASIC's take the same value, so one whose guard fails comes to the empty last.
pub(super) fn form(statements: &mut [Stmt]) {
    statements.iter_mut().for_each(|statement| Former.visit_stmt_mut(statement));
}

struct Former;

impl VisitMut for Former {
    fn visit_expr_match_mut(&mut self, choice: &mut ExprMatch) {
        syn::visit_mut::visit_expr_match_mut(self, choice);
        let is_place = matches!(*choice.expr, Expr::Path(_) | Expr::Field(_) | Expr::Index(_));
        if let [arms @ .., Arm { pat: Pat::Wild(_), body, .. }] = &mut choice.arms[..]
            && matches!(&**body, Expr::Block(last) if last.block.stmts.is_empty())
        {
            arms.iter_mut().for_each(|arm| guard(arm, is_place));
        }
    }
}

/// A guard may not change the place that is being matched.
fn guard(arm: &mut Arm, is_on_place: bool) {
    let may_change = |part: &Expr| match part {
        Expr::Reference(borrow) => borrow.mutability.is_some(),
        _ => build::own_method(part).is_some(),
    };
    if let Expr::Block(body) = &mut *arm.body
        && let [first, Stmt::Expr(Expr::If(only), _)] = &mut body.block.stmts[..]
        && let Some(places) = marker::on_arm(first)
        && only.else_branch.is_none()
        && !matches!(*only.cond, Expr::Let(_))
        && !(is_on_place && build::contains(&only.cond, &may_change))
    {
        let pattern = &arm.pat;
        let mut guarded: Arm = parse_quote!(#places #pattern if true => {},);
        if let Pat::Guard(guard) = &mut guarded.pat {
            std::mem::swap(&mut guard.guard, &mut only.cond);
        }
        *guarded.body = build::block_expression(std::mem::take(&mut only.then_branch.stmts));
        *arm = guarded;
    }
}
