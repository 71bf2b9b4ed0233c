//! Dispatchers: a `match` in a loop, over an enum named after the source's labels.

use std::collections::HashMap;

use super::blocks::Block;
use super::{Dispatcher, Findings, sequence};
use crate::ir::{Expr, Head, Label, Loop, Node, Pattern, Selector, Statement};

impl Selector {
    pub(super) fn declarations(&self, first: Option<usize>) -> [Node; 2] {
        [Statement::Choices(self.clone()), Statement::Selector(self.clone(), first)]
            .map(|statement| Node::of(statement, None))
    }

    /// For each label, the jump that reaches it by way of the dispatcher at `head`.
    pub(super) fn jumps_by(&self, head: &Label) -> HashMap<Label, Vec<Node>> {
        let jump = |(choice, label): (usize, &Label)| {
            let select = Node::of(Statement::Select(self.clone(), choice), None);
            (label.clone(), vec![select, Node::Goto(head.clone())])
        };
        self.choices.iter().enumerate().map(jump).collect()
    }

    /// The `match`, given an arm for each label.
    pub(super) fn choose(&self, arms: Vec<Vec<Node>>) -> Node {
        let patterns = (0..).map(|choice| Pattern::Choice(self.clone(), choice));
        Node::Match(Box::new(Expr::Selected(self.clone())), None, patterns.zip(arms).collect())
    }
}

/// One dispatcher over all of `blocks`, starting at the first. It suits any graph.
pub(super) fn general(blocks: Vec<Block>, findings: &mut Findings) -> Vec<Node> {
    let entries: Vec<Label> = blocks.iter().map(|block| block.label.clone()).collect();
    let selector = Selector { number: findings.dispatchers.len(), choices: entries.clone().into() };
    let statements = blocks.iter().map(|block| sequence::weight(&block.body, usize::MAX)).sum();
    let why = "its jumps would nest too deeply as blocks and loops";
    findings.dispatchers.push(Dispatcher { entries, statements, why });

    let repeat = Loop::new("dispatch", Head::Forever);
    let jumps = selector.jumps_by(&repeat.again);
    let arm = |mut block: Block| {
        sequence::replace_jumps(&mut block.body, &mut |label| jumps.get(label).cloned());
        block.body
    };
    let choice = selector.choose(blocks.into_iter().map(arm).collect());
    let mut nodes = Vec::from(selector.declarations(Some(0)));
    nodes.push(repeat.around(vec![choice]));
    nodes
}
