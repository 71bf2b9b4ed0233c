//! The control-flow graph of a procedure's body, with its jumps or without.

use std::collections::HashMap;

use super::Edges;
use crate::ir::{Access, Expr, Head, Label, Node, Pattern, Statement, Unit, Use};

/// Every way in which control can leave a step is an edge.
pub struct Body<'a> {
    pub steps: Vec<Step<'a>>,
    pub edges: Edges,
}

#[derive(Clone, Copy, Debug)]
pub enum Step<'a> {
    /// Paths meet or part here, and nothing is done.
    Junction,
    Statement(&'a Statement),
    /// A test, a range or a result is worked out.
    Value(&'a Expr),
    Bind(&'a Pattern),
}

impl<'a> Body<'a> {
    pub const ENTRY: usize = 0;
    /// Where control goes back to the caller.
    pub const RETURN: usize = 1;
    /// Where it leaves by a `Try` or with a value of its own, which may end the program.
    pub const DEPARTURE: usize = 2;

    pub fn of(nodes: &'a [Node]) -> Self {
        let body = Self { steps: vec![Step::Junction; 3], edges: vec![Vec::new(); 3] };
        let mut builder = Builder { body, labels: HashMap::new(), open: Some(Self::ENTRY) };
        builder.sequence(nodes);
        builder.jump(Self::RETURN);
        builder.body
    }
}

impl Step<'_> {
    /// Calls `visit` on each thing that the step does with a variable or a procedure, in order.
    pub fn accesses(self, unit: &Unit, visit: &mut dyn FnMut(Access)) {
        match self {
            Self::Junction => {}
            Self::Statement(statement) => unit.statement_accesses(statement, visit),
            Self::Value(value) => unit.accesses(value, Use::Read, visit),
            Self::Bind(pattern) => {
                pattern.each_var(&mut |var| visit(Access::Var(var, Use::Overwrite)))
            }
        }
    }
}

struct Builder<'a> {
    body: Body<'a>,
    labels: HashMap<&'a Label, usize>,
    /// The step from which control falls to the next, if it does.
    open: Option<usize>,
}

impl<'a> Builder<'a> {
    fn add(&mut self, step: Step<'a>) -> usize {
        self.body.steps.push(step);
        self.body.edges.push(Vec::new());
        self.body.steps.len() - 1
    }

    fn jump(&mut self, to: usize) {
        if let Some(from) = self.open.take() {
            self.body.edges[from].push(to);
        }
    }

    fn enter(&mut self, step: usize) -> usize {
        self.jump(step);
        self.open = Some(step);
        step
    }

    fn append(&mut self, step: Step<'a>) -> usize {
        let added = self.add(step);
        self.enter(added)
    }

    fn at(&mut self, label: &'a Label) -> usize {
        self.labels.get(label).copied().unwrap_or_else(|| self.anew(label))
    }

    /// A copy of a loop or a block has the labels of its original, but steps of its own.
    fn anew(&mut self, label: &'a Label) -> usize {
        let added = self.add(Step::Junction);
        self.labels.insert(label, added);
        added
    }

    /// The ways out of the middle of an expression. They part before it, as it may have stored nothing yet.
    fn exits_from(&mut self, expression: &Expr) {
        let mut exits = Vec::new();
        expression.walk(&mut |part| {
            if matches!(part, Expr::Return(None)) {
                exits.push(Body::RETURN);
            } else if matches!(part, Expr::Try(_) | Expr::Return(Some(_))) {
                exits.push(Body::DEPARTURE);
            }
        });
        if !exits.is_empty() {
            exits.dedup();
            let fork = self.append(Step::Junction);
            self.body.edges[fork] = exits;
        }
    }

    fn value(&mut self, value: &'a Expr) -> usize {
        self.exits_from(value);
        self.append(Step::Value(value))
    }

    fn sequence(&mut self, nodes: &'a [Node]) {
        for node in nodes {
            self.node(node);
        }
    }

    fn node(&mut self, node: &'a Node) {
        match node {
            Node::Comment(_) => {}
            Node::Do(statement, _) => {
                statement.each_expression(&mut |expression| self.exits_from(expression));
                self.append(Step::Statement(statement));
            }
            Node::Leave(value, _) => {
                self.value(value);
                self.jump(Body::DEPARTURE);
            }
            Node::Return => self.jump(Body::RETURN),
            Node::Label(label) => {
                let step = self.at(label);
                self.enter(step);
            }
            Node::Goto(label) => {
                let step = self.at(label);
                self.jump(step);
            }
            Node::Block(label, body) => {
                let end = self.anew(label);
                self.sequence(body);
                self.enter(end);
            }
            Node::If(condition, then, otherwise) => {
                self.branches(&condition.test, [(None, &then[..]), (None, &otherwise[..])]);
            }
            Node::Match(value, _, arms) => {
                self.branches(value, arms.iter().map(|(pattern, body)| (Some(pattern), &body[..])));
            }
            Node::Loop(repeat) => {
                let again = self.anew(&repeat.again);
                let end = self.anew(&repeat.end);
                self.head(&repeat.head, again, end);
                self.sequence(&repeat.body);
                self.jump(again);
                self.open = Some(end);
            }
        }
    }

    fn branches(
        &mut self,
        value: &'a Expr,
        arms: impl IntoIterator<Item = (Option<&'a Pattern>, &'a [Node])>,
    ) {
        let fork = self.value(value);
        let end = self.add(Step::Junction);
        for (pattern, body) in arms {
            self.open = Some(fork);
            if let Some(pattern) = pattern {
                self.append(Step::Bind(pattern));
            }
            self.sequence(body);
            self.jump(end);
        }
        self.open = Some(end);
    }

    fn head(&mut self, head: &'a Head, again: usize, end: usize) {
        match head {
            Head::Forever => _ = self.enter(again),
            Head::While(condition) => {
                self.enter(again);
                let test = self.value(&condition.test);
                self.body.edges[test].push(end);
            }
            Head::For(pattern, range, _) => {
                self.value(range);
                self.enter(again);
                self.body.edges[again].push(end);
                self.append(Step::Bind(pattern));
            }
        }
    }
}
