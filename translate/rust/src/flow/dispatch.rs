//! Dispatchers: a `match` in a loop, over an enum named after the source's labels.

use std::collections::HashMap;

use syn::{Expr, Ident, parse_quote};

use super::graph::Block;
use super::node::{self, Head, Label, Loop, Node};
use super::{Dispatcher, Findings};
use crate::{Names, build};

/// The enum and the variable that say where a dispatcher goes next.
pub(super) struct Selector {
    kind: Ident,
    variable: Ident,
    variants: Vec<(Label, Ident)>,
}

impl Selector {
    /// `earlier` is the number of dispatchers that the function already has.
    pub(super) fn new(labels: &[Label], earlier: usize) -> Self {
        let (kind, variable) = match earlier {
            0 => ("Resume".to_owned(), "resume".to_owned()),
            _ => (format!("Resume{}", earlier + 1), format!("resume_{}", earlier + 1)),
        };
        let variants = Names::variants(labels.iter().map(Label::name));
        let variants = labels.iter().cloned().zip(variants).collect();
        Self { kind: build::ident(&kind), variable: build::ident(&variable), variants }
    }

    pub(super) fn declarations(&self, first: Option<Expr>) -> [Node; 2] {
        let Self { kind, variable, variants } = self;
        let (variants, first) = (variants.iter().map(|(_, variant)| variant), first.into_iter());
        [parse_quote!(enum #kind { #(#variants),* }), parse_quote!(let mut #variable #(= #first)*;)]
            .map(|statement| Node::Do(Box::new(statement), None))
    }

    pub(super) fn first(&self) -> Expr {
        self.value(&self.variants[0].1)
    }

    fn value(&self, variant: &Ident) -> Expr {
        build::path(&format!("{}::{variant}", self.kind))
    }

    /// For each label, the jump that reaches it by way of the dispatcher at `head`.
    pub(super) fn jumps_by(&self, head: &Label) -> HashMap<Label, Vec<Node>> {
        let jump = |(label, variant): &(Label, Ident)| {
            let select = build::assign(build::variable(&self.variable), self.value(variant));
            (label.clone(), vec![Node::run(select, None), Node::Goto(head.clone())])
        };
        self.variants.iter().map(jump).collect()
    }

    /// The `match`, given an arm for each label.
    pub(super) fn choose(&self, arms: Vec<Vec<Node>>) -> Node {
        let kind = &self.kind;
        let patterns = self.variants.iter().map(|(_, variant)| parse_quote!(#kind::#variant));
        Node::Match(Box::new(build::variable(&self.variable)), None, patterns.zip(arms).collect())
    }
}

/// One dispatcher over all of `blocks`, starting at the first. It suits any graph.
pub(super) fn general(blocks: Vec<Block>, findings: &mut Findings) -> Vec<Node> {
    let entries: Vec<Label> = blocks.iter().map(|block| block.label.clone()).collect();
    let selector = Selector::new(&entries, findings.dispatchers.len());
    let statements = blocks.iter().map(|block| node::weight(&block.body, usize::MAX)).sum();
    let why = "its jumps would nest too deeply as blocks and loops";
    findings.dispatchers.push(Dispatcher { entries, statements, why });

    let repeat = Loop::new("dispatch", Head::Forever);
    let jumps = selector.jumps_by(&repeat.again);
    let arm = |mut block: Block| {
        node::replace_jumps(&mut block.body, &mut |label| jumps.get(label).cloned());
        block.body
    };
    let choice = selector.choose(blocks.into_iter().map(arm).collect());
    let mut nodes = Vec::from(selector.declarations(Some(selector.first())));
    nodes.push(repeat.around(vec![choice]));
    nodes
}
