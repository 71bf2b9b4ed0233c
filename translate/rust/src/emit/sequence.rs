//! Structured control flow.

use proc_macro2::Span;
use rekindle_middle::ir::{Condition, Expr, Head, Label, Loop, Node, Pattern, Statement, Yield};
use syn::{Lifetime, Stmt, token};

use super::Emitter;
use crate::{build, marker};

/// A loop or a labelled block that is being written.
pub(super) struct Enclosing {
    end: Label,
    /// `None` for a block.
    again: Option<Label>,
    /// Set once a jump needs it.
    lifetime: Option<Lifetime>,
}

/// What the end of a sequence is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Statement,
    /// The procedure's value, so that a `return` there is written as that value.
    Value,
}

impl Emitter<'_> {
    pub(super) fn sequence(&mut self, nodes: &[Node], end: End) -> Vec<Stmt> {
        // Most have a marker of their place.
        let mut statements = Vec::with_capacity(2 * nodes.len());
        let valued =
            nodes.iter().rposition(|node| !node.is_comment()).filter(|_| end == End::Value);
        for (at, node) in nodes.iter().enumerate() {
            if Some(at) != valued {
                self.add(node, End::Statement, &mut statements);
            }
        }
        // Any comments that trail the value have gone before it.
        if let Some(at) = valued {
            self.add(&nodes[at], End::Value, &mut statements);
        }
        statements
    }

    fn add(&mut self, node: &Node, end: End, statements: &mut Vec<Stmt>) {
        statements.extend(match node {
            Node::If(condition, ..) => marker::test_below(&condition.places),
            Node::Loop(repeat) if let Head::While(condition) = &repeat.head => {
                marker::test_below(&condition.places)
            }
            _ => node.place().map(marker::place),
        });
        statements.push(match node {
            Node::Do(statement, _) => self.statement(statement),
            Node::Comment(text) => marker::comment(text),
            Node::Leave(..) | Node::Goto(_) | Node::Return if end == End::Statement => {
                build::statement(self.control(node, end))
            }
            _ => Stmt::Expr(self.control(node, end), None),
        });
    }

    fn control(&mut self, node: &Node, end: End) -> syn::Expr {
        match node {
            Node::Leave(leave, _) => match &**leave {
                Expr::Return(Some(value)) if end == End::Value => self.expression(value),
                _ => self.expression(leave),
            },
            Node::Goto(label) => self.jump(label),
            Node::Return if end == End::Value => build::ok(),
            Node::Return => self.expression(&Expr::Return(None)),
            Node::If(condition, then, otherwise) => {
                syn::Expr::If(self.branch(condition, &[], then, otherwise, end))
            }
            Node::Match(value, _, arms) => {
                let value = self.expression(value);
                build::choice(
                    value,
                    arms.iter().map(|(pattern, body)| self.arm(pattern, body, end)).collect(),
                )
            }
            Node::Loop(repeat) => self.repeat(repeat),
            Node::Block(label, body) => {
                let (label, block) = self.enclose(label, None, body, end);
                syn::Expr::Block(syn::ExprBlock { attrs: Vec::new(), label, block })
            }
            Node::Do(..) | Node::Comment(_) | Node::Label(_) => unreachable!("not an expression"),
        }
    }

    /// `comments` stood between an `else` and this `if`.
    fn branch(
        &mut self,
        condition: &Condition,
        comments: &[Node],
        then: &[Node],
        otherwise: &[Node],
        end: End,
    ) -> syn::ExprIf {
        let test = self.expression(&condition.test);
        let mut statements = self.sequence(comments, End::Statement);
        statements.extend(self.sequence(then, end));
        let tail = match otherwise {
            [] => None,
            [comments @ .., Node::If(condition, then, rest)]
                if comments.iter().all(Node::is_comment) =>
            {
                let mut chained = self.branch(condition, comments, then, rest, end);
                chained.then_branch.stmts.splice(..0, marker::test_above(&condition.places));
                Some(syn::Expr::If(chained))
            }
            _ => Some(build::block_expression(self.sequence(otherwise, end))),
        };
        syn::ExprIf {
            attrs: Vec::new(),
            if_token: token::If::default(),
            cond: Box::new(test),
            then_branch: build::block(statements),
            else_branch: tail.map(|tail| (token::Else::default(), Box::new(tail))),
        }
    }

    fn arm(&mut self, pattern: &Pattern, body: &[Node], end: End) -> syn::Arm {
        let pat = self.pattern(pattern);
        let short = match body {
            [only @ (Node::Leave(..) | Node::Goto(_) | Node::Return)] => {
                Some(self.control(only, end))
            }
            [Node::Do(statement, _)] if self.is_bare_arm(statement) => {
                match self.statement(statement) {
                    Stmt::Expr(expression, _) => Some(expression),
                    _ => None,
                }
            }
            _ => None,
        };
        let place = body.first().and_then(Node::place).filter(|_| short.is_some());
        syn::Arm {
            attrs: Vec::from_iter(place.map(marker::arm_place)),
            pat,
            fat_arrow_token: token::FatArrow::default(),
            body: Box::new(
                short.unwrap_or_else(|| build::block_expression(self.sequence(body, end))),
            ),
            comma: Some(token::Comma::default()),
        }
    }

    /// Whether a statement surely has no value, so that its arm needs no braces.
    fn is_bare_arm(&self, statement: &Statement) -> bool {
        match statement {
            Statement::Assign(..) | Statement::Update(..) | Statement::Select(..) => true,
            Statement::Evaluate(value) => self.gives_nothing(value),
            Statement::Let(..) | Statement::Choices(_) | Statement::Selector(..) => false,
        }
    }

    fn gives_nothing(&self, value: &Expr) -> bool {
        match value {
            Expr::Try(call) => self.gives_nothing(call),
            Expr::Call(call) => call.builtin.result == Yield::Nothing,
            Expr::Invoke(invoke) => self.unit[invoke.procedure].result.is_none(),
            _ => false,
        }
    }

    fn repeat(&mut self, Loop { head, body, again, end }: &Loop) -> syn::Expr {
        let (label, body) = self.enclose(end, Some(again), body, End::Statement);
        let attrs = Vec::new();
        match head {
            Head::Forever => syn::Expr::Loop(syn::ExprLoop {
                attrs,
                label,
                loop_token: token::Loop::default(),
                body,
            }),
            Head::While(condition) => syn::Expr::While(syn::ExprWhile {
                attrs,
                label,
                while_token: token::While::default(),
                cond: Box::new(self.expression(&condition.test)),
                body,
            }),
            Head::For(pattern, range, _) => syn::Expr::ForLoop(syn::ExprForLoop {
                attrs,
                label,
                for_token: token::For::default(),
                pat: Box::new(self.pattern(pattern)),
                in_token: token::In::default(),
                expr: Box::new(self.expression(range)),
                body,
            }),
        }
    }

    fn enclose(
        &mut self,
        exit: &Label,
        again: Option<&Label>,
        body: &[Node],
        end: End,
    ) -> (Option<syn::Label>, syn::Block) {
        self.enclosing.push(Enclosing { end: exit.clone(), again: again.cloned(), lifetime: None });
        let block = build::block(self.sequence(body, end));
        let name = self.enclosing.pop().and_then(|enclosing| enclosing.lifetime);
        (name.map(|name| syn::Label { name, colon_token: token::Colon::default() }), block)
    }

    fn jump(&mut self, target: &Label) -> syn::Expr {
        let is_target = |one: &Enclosing| one.end == *target || one.again.as_ref() == Some(target);
        let Some(index) = self.enclosing.iter().rposition(is_target) else {
            unreachable!("a jump to `{}`, which is in no enclosing sequence", target.name());
        };
        let is_innermost = index + 1 == self.enclosing.len();
        let Enclosing { end, again, lifetime } = &mut self.enclosing[index];
        let spell = || {
            Lifetime::new(&format!("'{}", self.label_names.value(end.name())), Span::call_site())
        };
        let label =
            (!is_innermost || again.is_none()).then(|| lifetime.get_or_insert_with(spell).clone());
        let attrs = Vec::new();
        if end == target {
            syn::Expr::Break(syn::ExprBreak {
                attrs,
                break_token: token::Break::default(),
                label,
                expr: None,
            })
        } else {
            syn::Expr::Continue(syn::ExprContinue {
                attrs,
                continue_token: token::Continue::default(),
                label,
            })
        }
    }
}
