//! Decides which paragraphs make up each method.
//!
//! A PERFORM returns when its own last paragraph completes, whatever other PERFORMs are open. So
//! each range is a function over the paragraphs that its first one leads to. Ranges with the same
//! last paragraph form a family, whose members pass control on by tail calls rather than repeat
//! code. A jump from which the last paragraph cannot be reached never returns: it belongs to the
//! family of the main line, which has no last paragraph.

mod paragraphs;
mod segments;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use rekindle_middle::graph::{self, Edges};
use rekindle_middle::procedures::{Arrival, Division, Meeting};

use crate::checked::{Program, Range};
use paragraphs::completes;

pub(crate) use paragraphs::{Effects, Profile};

/// In a main line this heavy, a short ending that is jumped to from afar becomes a method.
const HEAVY_MAIN_LINE: usize = 60;
const SHORT_ENDING: usize = 4;
/// Endings that lie deeper than this only cost some code that never runs.
const MOST_ROUNDS: usize = 6;

#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub procedures: Vec<Procedure>,
    /// How each PERFORM is made: `Transfer::Tail` is here an ordinary call.
    pub performs: HashMap<Range, Transfer>,
    /// The procedure for each of the program's entries.
    pub entries: Vec<usize>,
    /// Procedures that are entered by abandoning every open PERFORM, since a call would pile up.
    pub resumed: BTreeSet<usize>,
    /// Procedures that may be active more than once.
    pub recursive: BTreeSet<usize>,
    /// Paragraphs with statements that nothing reaches.
    pub unreachable: Vec<usize>,
    /// Whether each paragraph's statements stand in some procedure.
    pub is_placed: Vec<bool>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Procedure {
    pub entry: usize,
    /// The paragraph whose completion returns.
    pub exit: Option<usize>,
    pub parts: Vec<Part>,
    /// What going to a paragraph that is not among the parts means.
    pub outside: BTreeMap<usize, Transfer>,
    pub never_returns: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Part {
    Inline(usize),
    /// The paragraphs from `first` to `last` are another procedure, after which `next` follows.
    Call {
        first: usize,
        last: usize,
        procedure: usize,
        next: Option<usize>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transfer {
    Return,
    /// Call this procedure, then return.
    Tail(usize),
    /// Go on in this procedure, which never returns.
    Escape(usize),
}

struct Planner<'a> {
    pub program: &'a Program,
    pub profiles: Vec<Profile>,
    pub plan: Plan,
    /// Procedures by their first paragraph and the last of their family.
    pub keys: HashMap<(usize, Option<usize>), usize>,
    /// The weight that may still be written before copies outweigh a dispatcher.
    budget: usize,
}

impl Plan {
    /// Gives `None` where ranges overlap so much that one dispatcher over all paragraphs is better.
    pub(crate) fn of(program: &Program) -> Option<Self> {
        let mut profiles = Profile::all(program);
        let weight: usize = profiles.iter().map(|profile| profile.weight + 1).sum();
        let mut rounds = 0;
        // A paragraph that ends by performing an ending is itself one, which may end others.
        let mut planner = loop {
            let mut planner = Planner::of_performs(program, profiles, 30 * weight + 1000)?;
            rounds += 1;
            if rounds == MOST_ROUNDS || !planner.find_more_endings() {
                break planner;
            }
            profiles = planner.profiles;
        };
        planner.plan.entries =
            program.entries.iter().map(|entry| planner.procedure(entry.paragraph, None)).collect();
        planner.main_family()?;
        planner.extract_segments();
        let inline = planner.plan.procedures.iter().flat_map(Procedure::inline);
        if inline.map(|paragraph| planner.profiles[paragraph].weight).sum::<usize>()
            > 3 * weight + 200
        {
            return None;
        }
        planner.find_cycles();
        planner.keep_unreachable();
        Some(planner.plan)
    }
}

impl Procedure {
    pub(crate) fn starts_part(&self, paragraph: usize) -> bool {
        let first = |&(Part::Inline(first) | Part::Call { first, .. }): &Part| first;
        self.parts.binary_search_by_key(&paragraph, first).is_ok()
    }

    pub(crate) fn inline(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().filter_map(|part| {
            if let Part::Inline(paragraph) = part { Some(*paragraph) } else { None }
        })
    }
}

impl<'a> Planner<'a> {
    fn of_performs(program: &'a Program, profiles: Vec<Profile>, budget: usize) -> Option<Self> {
        let mut families: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for range in profiles.iter().flat_map(|profile| &profile.performs) {
            families.entry(range.last).or_default().insert(range.first);
        }
        let mut planner =
            Self { program, profiles, plan: Plan::default(), keys: HashMap::new(), budget };
        for (last, firsts) in families {
            planner.performed_family(last, firsts)?;
        }
        Some(planner)
    }

    /// Marks the paragraphs that a PERFORM which never returns keeps from completing. Gives whether
    /// there were any.
    fn find_more_endings(&mut self) -> bool {
        let escapes = self
            .plan
            .performs
            .iter()
            .filter(|(_, transfer)| matches!(transfer, Transfer::Escape(_)));
        let endless: HashSet<Range> = escapes.map(|(range, _)| *range).collect();
        let mut has_found = false;
        for (profile, paragraph) in self.profiles.iter_mut().zip(&self.program.paragraphs) {
            if profile.completes && !endless.is_empty() && !completes(&paragraph.body, &endless) {
                (profile.completes, has_found) = (false, true);
            }
        }
        has_found
    }

    fn procedure(&mut self, entry: usize, exit: Option<usize>) -> usize {
        *self.keys.entry((entry, exit)).or_insert_with(|| {
            self.plan.procedures.push(Procedure {
                entry,
                exit,
                never_returns: exit.is_none(),
                ..Procedure::default()
            });
            self.plan.procedures.len() - 1
        })
    }

    fn successors(&self, paragraph: usize, exit: Option<usize>) -> impl Iterator<Item = usize> {
        let profile = &self.profiles[paragraph];
        let falls = profile.completes
            && exit != Some(paragraph)
            && !self.program.paragraphs[paragraph].is_last;
        profile.jumps.iter().copied().chain(falls.then_some(paragraph + 1))
    }

    /// What `starts` lead to, by way of the paragraphs that `enters` accepts.
    fn reach(
        &self,
        starts: &[usize],
        exit: Option<usize>,
        enters: impl Fn(usize) -> bool,
    ) -> BTreeSet<usize> {
        let (mut pending, mut reached) = (starts.to_vec(), BTreeSet::new());
        while let Some(paragraph) = pending.pop() {
            if reached.insert(paragraph) {
                pending.extend(self.successors(paragraph, exit).filter(|&next| enters(next)));
            }
        }
        reached
    }

    fn performed_family(&mut self, last: usize, firsts: BTreeSet<usize>) -> Option<()> {
        let reached = self.reach(&Vec::from_iter(firsts.clone()), Some(last), |_| true);
        let list = Vec::from_iter(reached);
        let predecessors = graph::reversed(&self.edges(&list, Some(last)));
        let end = list.binary_search(&last).ok().filter(|_| self.profiles[last].completes);
        let returns = graph::spread(list.len(), end, |at| predecessors[at].iter().copied());
        let returning: BTreeSet<usize> =
            (0..list.len()).filter(|&at| returns[at]).map(|at| list[at]).collect();
        for &first in &firsts {
            let transfer = match returning.contains(&first) {
                true => Transfer::Tail(self.procedure(first, Some(last))),
                false => Transfer::Escape(self.procedure(first, None)),
            };
            self.plan.performs.insert(Range { first, last }, transfer);
        }
        self.family(&returning, &firsts & &returning, Some(last))
    }

    fn main_family(&mut self) -> Option<()> {
        let mut entries: BTreeSet<usize> =
            self.keys.keys().filter(|(_, exit)| exit.is_none()).map(|(entry, _)| *entry).collect();
        let members = self.reach(&Vec::from_iter(entries.clone()), None, |_| true);
        if members.iter().map(|&member| self.profiles[member].weight).sum::<usize>()
            > HEAVY_MAIN_LINE
        {
            let far = members.iter().flat_map(|&from| {
                self.profiles[from].jumps.iter().filter(move |to| to.abs_diff(from) >= SHORT_ENDING)
            });
            entries.extend(far.filter(|&&target| self.is_short_ending(target)));
        }
        self.family(&members, entries, None)
    }

    fn is_short_ending(&self, first: usize) -> bool {
        let window = first..first + SHORT_ENDING + 1;
        let reached = self.reach(&[first], None, |next| window.contains(&next));
        reached
            .iter()
            .flat_map(|&paragraph| self.successors(paragraph, None))
            .all(|next| window.contains(&next))
    }

    /// The graph of the paragraphs in `list`, which is in order, by their places there.
    fn edges(&self, list: &[usize], exit: Option<usize>) -> Edges {
        let place = |paragraph: usize| list.binary_search(&paragraph).ok();
        list.iter().map(|&from| self.successors(from, exit).filter_map(place).collect()).collect()
    }

    /// Plans a procedure for each of `entries`, and for each place where two of them meet.
    fn family(
        &mut self,
        members: &BTreeSet<usize>,
        entries: BTreeSet<usize>,
        exit: Option<usize>,
    ) -> Option<()> {
        let list = Vec::from_iter(members.iter().copied());
        let edges = self.edges(&list, exit);
        let entries = entries.iter().filter_map(|entry| list.binary_search(entry).ok()).collect();
        let division = Division::of(&edges, entries, |part, meeting| {
            let is_idle = part.iter().all(|&member| self.profiles[list[member]].weight == 0);
            if meeting == Meeting::Shared && is_idle { Arrival::Copy } else { Arrival::TailCall }
        });
        for &head in &division.heads {
            let entry = list[head];
            let own: BTreeSet<usize> =
                division.members(head).into_iter().map(|member| list[member]).collect();
            self.budget = self.budget.checked_sub(
                own.iter().map(|&paragraph| self.profiles[paragraph].weight + 1).sum(),
            )?;
            let beyond: BTreeSet<usize> = own
                .iter()
                .flat_map(|&from| self.successors(from, exit))
                .filter(|to| !own.contains(to))
                .collect();
            let transfer = |to: usize| match exit.is_some() && members.contains(&to) {
                true => (to, Transfer::Tail(self.procedure(to, exit))),
                false => (to, Transfer::Escape(self.procedure(to, None))),
            };
            let outside = beyond.into_iter().map(transfer).collect();
            let procedure = self.procedure(entry, exit);
            self.plan.procedures[procedure].outside = outside;
            self.plan.procedures[procedure].parts = own.into_iter().map(Part::Inline).collect();
        }
        Some(())
    }

    /// Each procedure that this one passes control to, and whether it is for good.
    fn callees(&self, procedure: &Procedure) -> Vec<(usize, bool)> {
        let performs = procedure.inline().flat_map(|paragraph| &self.profiles[paragraph].performs);
        let transfers =
            performs.map(|range| &self.plan.performs[range]).chain(procedure.outside.values());
        let transfers = transfers.filter_map(|transfer| match *transfer {
            Transfer::Return => None,
            Transfer::Tail(callee) => Some((callee, false)),
            Transfer::Escape(callee) => Some((callee, true)),
        });
        let calls = procedure.parts.iter().filter_map(|part| match *part {
            Part::Call { procedure, .. } => Some((procedure, false)),
            Part::Inline(_) => None,
        });
        transfers.chain(calls).collect()
    }

    fn find_cycles(&mut self) {
        let callees: Vec<_> =
            self.plan.procedures.iter().map(|procedure| self.callees(procedure)).collect();
        let edges = |keeps: &dyn Fn(usize, bool) -> bool| -> Vec<Vec<usize>> {
            callees
                .iter()
                .map(|all| {
                    all.iter()
                        .filter(|&&(to, escapes)| keeps(to, escapes))
                        .map(|&(to, _)| to)
                        .collect()
                })
                .collect()
        };
        for cycle in graph::components(&edges(&|_, _| true)) {
            let inner = cycle.iter().flat_map(|&member| &callees[member]);
            let escapes = inner.filter(|(to, escapes)| *escapes && cycle.binary_search(to).is_ok());
            self.plan.resumed.extend(escapes.map(|(to, _)| to));
        }
        let calls = edges(&|to, escapes| !(escapes && self.plan.resumed.contains(&to)));
        self.plan.recursive = graph::on_cycles(&calls).collect();
    }

    /// A paragraph that nothing reaches is still written, as a method, if it has no jumps.
    fn keep_unreachable(&mut self) {
        let mut is_placed = vec![false; self.profiles.len()];
        for paragraph in self.plan.procedures.iter().flat_map(Procedure::inline) {
            is_placed[paragraph] = true;
        }
        for (paragraph, profile) in self.profiles.iter().enumerate() {
            if !is_placed[paragraph] && profile.weight > 0 {
                self.plan.unreachable.push(paragraph);
                is_placed[paragraph] = profile.jumps.is_empty();
                let alone = Procedure {
                    entry: paragraph,
                    exit: Some(paragraph),
                    parts: vec![Part::Inline(paragraph)],
                    ..Procedure::default()
                };
                if is_placed[paragraph] {
                    self.plan.procedures.push(alone);
                }
            }
        }
        self.plan.is_placed = is_placed;
    }
}
