//! Writes a structured tree as Rust statements.

use proc_macro2::Span;
use syn::{Arm, Expr, Lifetime, Pat, Stmt, token};

use super::node::{Condition, Head, Label, Loop, Node};
use crate::{Names, build, marker};

pub(super) fn function(body: Vec<Node>) -> Vec<Stmt> {
    Lowering::default().sequence(body)
}

#[derive(Default)]
struct Lowering {
    scopes: Vec<Scope>,
    label_names: Names,
}

/// A loop or a labelled block that is being written.
struct Scope {
    end: Label,
    /// `None` for a block.
    again: Option<Label>,
    /// Set once a jump needs it.
    lifetime: Option<Lifetime>,
}

impl Lowering {
    fn sequence(&mut self, nodes: Vec<Node>) -> Vec<Stmt> {
        // Most have a marker of their place.
        let mut statements = Vec::with_capacity(2 * nodes.len());
        for node in nodes {
            match &node {
                Node::If(condition, ..) => statements.extend(marker::test_below(&condition.places)),
                Node::Loop(repeat) if let Head::While(condition) = &repeat.head => {
                    statements.extend(marker::test_below(&condition.places));
                }
                _ => statements.extend(node.place().map(marker::place)),
            }
            statements.push(match node {
                Node::Do(statement, _) => *statement,
                Node::Comment(text) => marker::comment(&text),
                Node::Leave(..) | Node::Goto(_) | Node::Return => {
                    build::statement(self.expression(node))
                }
                _ => Stmt::Expr(self.expression(node), None),
            });
        }
        statements
    }

    fn block(&mut self, nodes: Vec<Node>) -> syn::Block {
        build::block(self.sequence(nodes))
    }

    fn expression(&mut self, node: Node) -> Expr {
        match node {
            Node::Leave(expression, _) => *expression,
            Node::Goto(label) => self.jump(&label),
            Node::Return => build::return_value(None),
            Node::If(condition, then, otherwise) => {
                Expr::If(self.branch(condition, then, otherwise))
            }
            Node::Match(value, _, arms) => Expr::Match(syn::ExprMatch {
                attrs: Vec::new(),
                match_token: token::Match::default(),
                expr: value,
                brace_token: token::Brace::default(),
                arms: arms.into_iter().map(|(pattern, body)| self.arm(pattern, body)).collect(),
            }),
            Node::Loop(repeat) => self.repeat(*repeat),
            Node::Block(end, body) => {
                let (label, block) = self.scope(end, None, body);
                Expr::Block(syn::ExprBlock { attrs: Vec::new(), label, block })
            }
            Node::Do(..) | Node::Comment(_) | Node::Label(_) => unreachable!("not an expression"),
        }
    }

    fn branch(
        &mut self,
        condition: Condition,
        then: Vec<Node>,
        mut otherwise: Vec<Node>,
    ) -> syn::ExprIf {
        let then_branch = self.block(then);
        let comments = otherwise.iter().take_while(|node| node.is_comment()).count();
        let is_chain = otherwise.len() == comments + 1;
        let tail = match otherwise.pop_if(|last| is_chain && matches!(last, Node::If(..))) {
            Some(Node::If(condition, then, rest)) => {
                let marker = marker::test_above(&condition.places);
                otherwise.extend(then);
                let mut chained = self.branch(condition, otherwise, rest);
                chained.then_branch.stmts.splice(..0, marker);
                Some(Expr::If(chained))
            }
            _ if otherwise.is_empty() => None,
            _ => Some(build::block_expression(self.sequence(otherwise))),
        };
        syn::ExprIf {
            attrs: Vec::new(),
            if_token: token::If::default(),
            cond: condition.test,
            then_branch,
            else_branch: tail.map(|tail| (token::Else::default(), Box::new(tail))),
        }
    }

    fn arm(&mut self, pat: Pat, mut body: Vec<Node>) -> Arm {
        let place = body.first().and_then(Node::place);
        let short = match &body[..] {
            [Node::Leave(..) | Node::Goto(_) | Node::Return] => {
                body.pop().map(|n| self.expression(n))
            }
            [Node::Do(statement, _)] => match &**statement {
                Stmt::Expr(expression, _) if build::is_unit(expression) => Some(expression.clone()),
                _ => None,
            },
            _ => None,
        };
        let attrs = place.filter(|_| short.is_some()).map(marker::arm_place).into_iter().collect();
        let body = Box::new(short.unwrap_or_else(|| build::block_expression(self.sequence(body))));
        let (fat_arrow_token, comma) = (token::FatArrow::default(), Some(token::Comma::default()));
        Arm { attrs, pat, fat_arrow_token, body, comma }
    }

    fn repeat(&mut self, Loop { head, body, again, end }: Loop) -> Expr {
        let (label, body) = self.scope(end, Some(again), body);
        let attrs = Vec::new();
        match head {
            Head::Forever => {
                Expr::Loop(syn::ExprLoop { attrs, label, loop_token: token::Loop::default(), body })
            }
            Head::While(Condition { test: cond, .. }) => {
                let while_token = token::While::default();
                Expr::While(syn::ExprWhile { attrs, label, while_token, cond, body })
            }
            Head::For(pat, expr, _) => {
                let (for_token, in_token) = (token::For::default(), token::In::default());
                Expr::ForLoop(syn::ExprForLoop {
                    attrs,
                    label,
                    for_token,
                    pat,
                    in_token,
                    expr,
                    body,
                })
            }
        }
    }

    fn scope(
        &mut self,
        end: Label,
        again: Option<Label>,
        body: Vec<Node>,
    ) -> (Option<syn::Label>, syn::Block) {
        self.scopes.push(Scope { end, again, lifetime: None });
        let block = self.block(body);
        let name = self.scopes.pop().and_then(|scope| scope.lifetime);
        (name.map(|name| syn::Label { name, colon_token: token::Colon::default() }), block)
    }

    fn jump(&mut self, target: &Label) -> Expr {
        let innermost = self.scopes.len().wrapping_sub(1);
        let is_target =
            |scope: &Scope| scope.end == *target || scope.again.as_ref() == Some(target);
        let Some(index) = self.scopes.iter().rposition(is_target) else {
            unreachable!("a jump to `{}`, which is in no enclosing sequence", target.name());
        };
        let scope = &mut self.scopes[index];
        let label = (index != innermost || scope.again.is_none()).then(|| {
            let name = || format!("'{}", self.label_names.value(scope.end.name()));
            let lifetime = scope.lifetime.clone().ok_or_else(name);
            let lifetime = lifetime.unwrap_or_else(|name| Lifetime::new(&name, Span::call_site()));
            scope.lifetime.insert(lifetime).clone()
        });
        let attrs = Vec::new();
        if scope.end == *target {
            Expr::Break(syn::ExprBreak {
                attrs,
                break_token: token::Break::default(),
                label,
                expr: None,
            })
        } else {
            Expr::Continue(syn::ExprContinue {
                attrs,
                continue_token: token::Continue::default(),
                label,
            })
        }
    }
}
