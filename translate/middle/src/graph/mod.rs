//! Directed graphs, whose nodes are numbered from 0.

mod body;

pub use body::{Body, Step};

/// The successors of each node.
pub type Edges = Vec<Vec<usize>>;

pub fn reversed(edges: &Edges) -> Edges {
    let mut predecessors = vec![Vec::new(); edges.len()];
    for (from, successors) in edges.iter().enumerate() {
        for &to in successors {
            predecessors[to].push(from);
        }
    }
    predecessors
}

fn visit_from(root: usize, edges: &Edges, seen: &mut [bool], order: &mut Vec<usize>) {
    if std::mem::replace(&mut seen[root], true) {
        return;
    }
    let mut stack = vec![(root, edges[root].iter())];
    while let Some((block, successors)) = stack.last_mut() {
        if let Some(&next) = successors.find(|&&next| !seen[next]) {
            seen[next] = true;
            stack.push((next, edges[next].iter()));
        } else {
            order.push(*block);
            stack.pop();
        }
    }
}

/// The nodes that node 0 reaches, each after those that it leads to first.
pub fn postorder(edges: &Edges) -> Vec<usize> {
    let mut order = Vec::new();
    visit_from(0, edges, &mut vec![false; edges.len()], &mut order);
    order
}

/// For each of `count` nodes, whether it is among `seeds` or `edges` lead to it from one.
pub fn spread<I: IntoIterator<Item = usize>>(
    count: usize,
    seeds: impl IntoIterator<Item = usize>,
    mut edges: impl FnMut(usize) -> I,
) -> Vec<bool> {
    let mut reached = vec![false; count];
    let mut pending = Vec::from_iter(seeds);
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut reached[at], true) {
            pending.extend(edges(at));
        }
    }
    reached
}

/// Every node, each before those that it leads to, as far as cycles allow.
pub fn forward_order(edges: &Edges) -> Vec<usize> {
    let mut order = Vec::new();
    let mut seen = vec![false; edges.len()];
    for root in 0..edges.len() {
        visit_from(root, edges, &mut seen, &mut order);
    }
    order.reverse();
    order
}

/// The nodes that can reach themselves.
pub fn on_cycles(edges: &Edges) -> impl Iterator<Item = usize> {
    let is_cycle = |part: &Vec<usize>| part.len() > 1 || edges[part[0]].contains(&part[0]);
    components(edges).into_iter().filter(is_cycle).flatten()
}

/// The strongly connected components, each sorted, and each before those that it leads to.
pub fn components(edges: &Edges) -> Vec<Vec<usize>> {
    let predecessors = reversed(edges);
    let mut seen = vec![false; edges.len()];
    let component = |&root: &usize| {
        let mut members = Vec::new();
        visit_from(root, &predecessors, &mut seen, &mut members);
        members.sort_unstable();
        members
    };
    forward_order(edges).iter().map(component).filter(|members| !members.is_empty()).collect()
}

/// Each node's immediate dominator, by the method of Cooper, Harvey and Kennedy. Node 0 is the
/// entry, is its own dominator, and must reach all the others.
pub fn dominators(edges: &Edges) -> Vec<usize> {
    let order = postorder(edges);
    let predecessors = reversed(edges);
    let mut rank = vec![0; edges.len()];
    for (position, &block) in order.iter().enumerate() {
        rank[block] = position;
    }
    let mut dominator = vec![usize::MAX; edges.len()];
    dominator[0] = 0;
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &block in order.iter().rev().skip(1) {
            // Latest first, so that a long run of jumps to one exit walks the tree once.
            let known = predecessors[block].iter().rev().filter(|&&p| dominator[p] != usize::MAX);
            let common = known.copied().reduce(|mut a, mut b| {
                while a != b {
                    if rank[a] < rank[b] { a = dominator[a] } else { b = dominator[b] }
                }
                a
            });
            has_changed |= common != Some(dominator[block]);
            dominator[block] = common.unwrap_or(0);
        }
    }
    dominator
}
