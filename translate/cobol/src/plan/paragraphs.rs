//! A profile of each paragraph: where control can go from it, and what it changes.

use std::collections::{BTreeSet, HashSet};

use crate::checked::{Access, Op, Program, Range, Repeat, Term, Use};
use crate::data::{Data, ItemId};
use crate::visit::Visitor;

#[derive(Debug, Default)]
pub(crate) struct Profile {
    pub jumps: BTreeSet<usize>,
    pub performs: BTreeSet<Range>,
    /// Whether control may reach its end.
    pub completes: bool,
    /// The number of source statements.
    pub weight: usize,
}

impl Profile {
    pub(crate) fn of(body: &[Op], program: &Program) -> Self {
        let mut profile = Self { completes: completes(body, &HashSet::new()), ..Self::default() };
        for op in body {
            op.walk(&mut |op| match op {
                Op::GoTo(target) => _ = profile.jumps.insert(*target),
                Op::AlteredGoTo(altered) => {
                    profile.jumps.extend(program.alterations[altered].iter().flatten())
                }
                Op::Perform(range) => _ = profile.performs.insert(*range),
                _ => {}
            });
            op.walk(&mut |op| {
                profile.weight +=
                    usize::from(!matches!(op, Op::At(_) | Op::Comment(_) | Op::Label(_)))
            });
        }
        profile
    }

    pub(crate) fn all(program: &Program) -> Vec<Self> {
        program.paragraphs.iter().map(|paragraph| Self::of(&paragraph.body, program)).collect()
    }
}

/// Whether control may reach the end of `body`, where performing an `endless` range never returns.
/// Errs towards yes: any label is taken to be reached.
pub(crate) fn completes(body: &[Op], endless: &HashSet<Range>) -> bool {
    body.iter().fold(true, |is_reached, op| match op {
        Op::Label(_) => true,
        Op::Jump(_)
        | Op::GoTo(_)
        | Op::ExitProgram
        | Op::StopRun
        | Op::Fail(_)
        | Op::Loop(Repeat::Forever, _) => false,
        Op::If(..) | Op::Match(..) => {
            is_reached && op.bodies().into_iter().any(|body| completes(body, endless))
        }
        Op::Perform(range) => is_reached && !endless.contains(range),
        _ => is_reached,
    })
}

/// What some operations may change.
#[derive(Debug, Default)]
pub(crate) struct Effects {
    pub changed: HashSet<ItemId>,
    /// It calls another program, which may change whatever that one can reach.
    pub calls: bool,
    /// It has a STOP RUN or a GOBACK.
    pub stops: bool,
}

impl Effects {
    pub(crate) fn of(body: &[Op]) -> Self {
        let mut effects = Self::default();
        for op in body {
            op.walk(&mut |op| {
                effects.stops |= matches!(op, Op::StopRun | Op::ExitProgram);
                op.accept(&mut effects);
            });
        }
        effects
    }

    pub(crate) fn touch(&self, item: ItemId, data: &Data) -> bool {
        self.changed.iter().any(|&changed| data.overlap(changed, item))
    }
}

impl Visitor for Effects {
    fn access(&mut self, access: &Access, usage: Use) {
        if usage.changes() {
            self.changed.insert(access.item);
        }
    }

    fn term(&mut self, term: &Term) {
        self.calls |= term.is_call();
        term.accept(self);
    }
}
