//! Where control can go from each line.
//!
//! Most of that is plain from the text. But a file statement goes to whichever `IF END` ran last,
//! and `NEXT` to whichever `FOR` on its variable is active. So each subroutine is followed with the
//! facts that may hold, and is summed up by what it does to them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rekindle_base::diagnostic::Diagnostic;

use super::{Checked, Scalars, spread, too_tangled};
use crate::basic::syntax::ast::{Expr, Name, Statement};

/// The most facts that are carried from line to line, in all.
const MOST_WORK: usize = 60_000_000;

#[derive(Debug, Default)]
pub(crate) struct Graph {
    pub starts: Vec<usize>,
    /// Within a subroutine: a `GOSUB` that returns leads to the next line.
    pub successors: Vec<Vec<usize>>,
    pub predecessors: Vec<Vec<usize>>,
    pub callees: Vec<Vec<usize>>,
    /// For a file statement, the lines that an end of file may go to. For a `NEXT`, the `FOR`s
    /// that it may carry on.
    pub resolved: Vec<BTreeSet<usize>>,
    /// For a `NEXT`, each `FOR` on its variable that may have been the last to run.
    pub last_heads: Vec<BTreeSet<usize>>,
    /// For a `NEXT`, each line that leads to it, with each `FOR` that may be active on that way.
    /// A start or a `GOSUB` counts as coming from the `NEXT` itself.
    pub arrivals: Vec<BTreeSet<(usize, usize)>>,
    /// The lines that `IF ERROR` names.
    pub handlers: BTreeSet<usize>,
    pub is_reached: Vec<bool>,
    /// Control may pass to the next line without a jump.
    pub falls_through: Vec<bool>,
    /// Some path leads from the line to a `RETURN`.
    pub can_return: Vec<bool>,
}

/// Something that one statement sets and another consults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Loop(Name),
    /// `None` stands for a file whose number is computed.
    Trap(Option<i32>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Setting {
    /// Whatever it was when the subroutine was called.
    Inherited,
    /// The active `FOR`, or the trap's line.
    At(usize),
    Finished(usize),
}

type Facts = Rc<BTreeSet<(Slot, Setting)>>;

#[derive(Default)]
struct Subroutine {
    on_entry: Facts,
    on_return: Option<Facts>,
    callers: BTreeSet<usize>,
}

struct Tracer<'a> {
    checked: &'a Checked,
    graph: Graph,
    /// By first line. The main line is filed past the last line.
    subroutines: BTreeMap<usize, Subroutine>,
    stale: BTreeSet<usize>,
    work: usize,
}

pub(super) fn trace(checked: &Checked, starts: &[usize]) -> Result<Graph, Box<Diagnostic>> {
    let count = checked.lines.len();
    let handler = |(_, statement): (usize, &Statement)| match *statement {
        Statement::IfError(line) => Some(checked.position(line)),
        _ => None,
    };
    let graph = Graph {
        starts: starts.to_vec(),
        successors: vec![Vec::new(); count],
        predecessors: vec![Vec::new(); count],
        callees: vec![Vec::new(); count],
        resolved: vec![BTreeSet::new(); count],
        last_heads: vec![BTreeSet::new(); count],
        arrivals: vec![BTreeSet::new(); count],
        handlers: checked.statements().filter_map(handler).collect(),
        is_reached: vec![false; count],
        falls_through: vec![false; count],
        can_return: Vec::new(),
    };
    let slot = |(_, statement): (usize, &Statement)| match statement {
        Statement::For(head) => Some((Slot::Loop(head.variable), Setting::Inherited)),
        Statement::IfEnd(file, _) => Some((trap_of(file), Setting::Inherited)),
        _ => None,
    };
    let inherited: Facts = Rc::new(checked.statements().filter_map(slot).collect());
    let subroutines = BTreeMap::from([(count, Subroutine::default())]);
    let mut tracer =
        Tracer { checked, graph, subroutines, stale: BTreeSet::from([count]), work: 0 };
    while let Some(entry) = tracer.stale.pop_first() {
        if entry == count {
            tracer.follow(entry, starts, &Facts::default());
        } else {
            tracer.follow(entry, &[entry], &inherited);
        }
        if tracer.work > MOST_WORK {
            return Err(too_tangled(checked));
        }
    }
    let mut graph = tracer.graph;
    for (at, successors) in graph.successors.iter().enumerate() {
        successors.iter().for_each(|&next| graph.predecessors[next].push(at));
    }
    let returns =
        checked.statements().filter(|(_, s)| matches!(s, Statement::Return)).map(|(at, _)| at);
    graph.can_return = spread(count, returns, |at| graph.predecessors[at].clone());
    Ok(graph)
}

fn trap_of(file: &Expr) -> Slot {
    Slot::Trap(file.constant().map(|number| number.round() as i32))
}

fn settings(facts: &Facts, slot: Slot) -> impl Iterator<Item = Setting> {
    facts.range((slot, Setting::Inherited)..=(slot, Setting::Finished(usize::MAX))).map(|&(_, s)| s)
}

/// `facts`, with what they inherit taken from `outer`.
fn within(facts: &Facts, outer: &Facts) -> Facts {
    let expand = |&(slot, setting): &(Slot, Setting)| {
        let inherits = setting == Setting::Inherited;
        let own = (!inherits).then_some(setting);
        settings(outer, slot).filter(move |_| inherits).chain(own).map(move |found| (slot, found))
    };
    Rc::new(facts.iter().flat_map(expand).collect())
}

fn with(facts: &Facts, slot: Slot, settings: impl IntoIterator<Item = Setting>) -> Facts {
    let kept =
        facts.iter().copied().filter(|&(other, _)| other != slot || slot == Slot::Trap(None));
    Rc::new(kept.chain(settings.into_iter().map(|setting| (slot, setting))).collect())
}

/// Says whether `facts` grew.
fn merge(facts: &mut Facts, more: &Facts) -> bool {
    let grows = !Rc::ptr_eq(facts, more) && !more.is_subset(facts);
    if grows {
        Rc::make_mut(facts).extend(more.iter());
    }
    grows
}

impl Tracer<'_> {
    fn follow(&mut self, entry: usize, starts: &[usize], first: &Facts) {
        let mut known: BTreeMap<usize, Facts> =
            starts.iter().map(|&at| (at, first.clone())).collect();
        let mut pending: BTreeSet<usize> = starts.iter().copied().collect();
        starts.iter().for_each(|&start| self.arrive(entry, start, start, first));
        while let Some(at) = pending.pop_first().filter(|_| self.work <= MOST_WORK) {
            let facts = known[&at].clone();
            self.graph.is_reached[at] = true;
            let mut onward = self.step(entry, at, &facts);
            if self.checked.lines[at].statement.acts() {
                onward.extend(self.graph.handlers.iter().map(|&handler| (handler, facts.clone())));
            }
            for (next, facts) in onward {
                self.work += facts.len() + 10;
                self.arrive(entry, at, next, &facts);
                if !self.graph.successors[at].contains(&next) {
                    self.graph.successors[at].push(next);
                }
                let is_new = !known.contains_key(&next);
                if merge(known.entry(next).or_insert_with(|| facts.clone()), &facts) || is_new {
                    pending.insert(next);
                }
            }
        }
    }

    fn arrive(&mut self, entry: usize, from: usize, to: usize, facts: &Facts) {
        let Statement::Next(name) = self.checked.lines[to].statement else { return };
        let facts = within(facts, &self.subroutines[&entry].on_entry);
        for setting in settings(&facts, Slot::Loop(name)) {
            if let Setting::At(head) = setting {
                self.graph.arrivals[to].insert((from, head));
            }
        }
    }

    fn step(&mut self, entry: usize, at: usize, facts: &Facts) -> Vec<(usize, Facts)> {
        let checked = self.checked;
        let jump = |line: &u16| (checked.position(*line), facts.clone());
        let statement = &checked.lines[at].statement;
        let (mut jumps, next): (Vec<_>, Option<Facts>) = match statement {
            Statement::End | Statement::Chain { result: None, .. } => (Vec::new(), None),
            Statement::Return => {
                let own = self.subroutines.entry(entry).or_default();
                if own.on_return.is_none() | merge(own.on_return.get_or_insert_default(), facts) {
                    self.stale.extend(&own.callers);
                }
                (Vec::new(), None)
            }
            Statement::Goto(selector, lines) => {
                (lines.iter().map(jump).collect(), selector.as_ref().map(|_| facts.clone()))
            }
            Statement::Gosub(selector, lines) => {
                let mut after = selector.as_ref().map(|_| facts.clone());
                for returned in lines.iter().filter_map(|&line| self.call(entry, at, line, facts)) {
                    merge(after.get_or_insert_default(), &returned);
                }
                (Vec::new(), after)
            }
            Statement::If(_, line) | Statement::Convert(_, _, Some(line)) => {
                (vec![jump(line)], Some(facts.clone()))
            }
            Statement::IfEnd(file, line) => (
                Vec::new(),
                Some(with(facts, trap_of(file), [Setting::At(checked.position(*line))])),
            ),
            Statement::For(head) => {
                let [active, finished] = [Setting::At(at), Setting::Finished(at)]
                    .map(|setting| with(facts, Slot::Loop(head.variable), [setting]));
                (vec![(checked.partners[&at] + 1, finished)], Some(active))
            }
            Statement::Next(name) => self.next(entry, at, Slot::Loop(*name), facts),
            _ => (Vec::new(), Some(facts.clone())),
        };
        if let Some(file) = statement.trapped_file().map(trap_of) {
            for &(slot, setting) in within(facts, &self.subroutines[&entry].on_entry).iter() {
                if let (Slot::Trap(trapped), Setting::At(line)) = (slot, setting)
                    && (slot == file || trapped.is_none() || file == Slot::Trap(None))
                {
                    self.graph.resolved[at].insert(line);
                    jumps.push((line, facts.clone()));
                }
            }
        }
        self.graph.falls_through[at] |= next.is_some();
        jumps.extend(next.map(|facts| (at + 1, facts)));
        jumps
    }

    /// The facts after a `GOSUB`, if it is known to return.
    fn call(&mut self, caller: usize, at: usize, line: u16, facts: &Facts) -> Option<Facts> {
        let entry = self.checked.position(line);
        let actual = within(facts, &self.subroutines[&caller].on_entry);
        if !self.graph.callees[at].contains(&entry) {
            self.graph.callees[at].push(entry);
        }
        let callee = self.subroutines.entry(entry).or_default();
        if callee.callers.is_empty() | merge(&mut callee.on_entry, &actual) {
            self.stale.insert(entry);
        }
        callee.callers.insert(caller);
        Some(within(callee.on_return.as_ref()?, facts))
    }

    fn next(
        &mut self,
        entry: usize,
        at: usize,
        slot: Slot,
        facts: &Facts,
    ) -> (Vec<(usize, Facts)>, Option<Facts>) {
        let (mut jumps, mut finished) = (Vec::new(), Vec::new());
        for setting in settings(&within(facts, &self.subroutines[&entry].on_entry), slot) {
            let (Setting::At(head) | Setting::Finished(head)) = setting else { continue };
            self.graph.last_heads[at].insert(head);
            finished.push(Setting::Finished(head));
            if setting == Setting::At(head) {
                self.graph.resolved[at].insert(head);
                jumps.push((head + 1, with(facts, slot, [setting])));
            }
        }
        (jumps, Some(with(facts, slot, finished)))
    }
}

impl Graph {
    /// For each line, all that `own` gives for the lines that can run between it and a `RETURN`.
    pub(super) fn until_return(&self, own: impl Fn(usize) -> Scalars) -> Vec<Scalars> {
        let mut sets = vec![Scalars::default(); self.successors.len()];
        let callers = self.callers();
        let mut pending: BTreeSet<usize> =
            (0..sets.len()).filter(|&at| self.can_return[at]).collect();
        while let Some(at) = pending.pop_last() {
            let onward = self.successors[at].iter().chain(&self.callees[at]);
            let set = onward.fold(own(at), |set, &next| set | sets[next]);
            if std::mem::replace(&mut sets[at], set) != set {
                let earlier = self.predecessors[at].iter().chain(&callers[at]);
                pending.extend(earlier.filter(|&&earlier| self.can_return[earlier]));
            }
        }
        sets
    }

    /// For each first line of a subroutine, the `RETURN`s that may end it.
    pub(super) fn returns_of_entries(&self, checked: &Checked) -> Vec<Vec<usize>> {
        let mut returns = vec![Vec::new(); self.successors.len()];
        for &entry in self.callees.iter().flatten().collect::<BTreeSet<_>>() {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![entry]);
            while let Some(at) = pending.pop() {
                if self.can_return[at] && seen.insert(at) {
                    pending.extend(&self.successors[at]);
                }
            }
            seen.retain(|&at| matches!(checked.lines[at].statement, Statement::Return));
            returns[entry].extend(seen);
        }
        returns
    }

    /// For each line, the `GOSUB`s that name it.
    pub(super) fn callers(&self) -> Vec<Vec<usize>> {
        let mut callers = vec![Vec::new(); self.callees.len()];
        for (at, callees) in self.callees.iter().enumerate() {
            callees.iter().for_each(|&entry| callers[entry].push(at));
        }
        callers
    }
}
