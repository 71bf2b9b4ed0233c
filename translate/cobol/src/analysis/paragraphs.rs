//! A summary of each paragraph: where control can go from it, and what it changes.

use std::collections::{BTreeSet, HashSet};

use crate::checked::{Access, Op, Program, Range, Repeat, Term, Use};
use crate::data::{Data, ItemId};
use crate::visit::Visitor;

#[derive(Debug, Default)]
pub(super) struct Summary {
    pub jumps: BTreeSet<usize>,
    pub performs: BTreeSet<Range>,
    /// Whether control may reach its end.
    pub completes: bool,
    /// The number of source statements.
    pub weight: usize,
}

impl Summary {
    pub(super) fn of(body: &[Op], program: &Program) -> Self {
        let mut summary = Self { completes: completes(body, &HashSet::new()), ..Self::default() };
        for op in body {
            op.walk(&mut |op| match op {
                Op::GoTo(target) => _ = summary.jumps.insert(*target),
                Op::AlteredGoTo(altered) => {
                    summary.jumps.extend(program.alterations[altered].iter().flatten())
                }
                Op::Perform(range) => _ = summary.performs.insert(*range),
                _ => {}
            });
            op.walk(&mut |op| {
                summary.weight +=
                    usize::from(!matches!(op, Op::At(_) | Op::Comment(_) | Op::Label(_)))
            });
        }
        summary
    }

    pub(super) fn all(program: &Program) -> Vec<Self> {
        program.paragraphs.iter().map(|paragraph| Self::of(&paragraph.body, program)).collect()
    }
}

/// Whether control may reach the end of `body`, where performing an `endless` range never returns.
/// Errs towards yes: any label is taken to be reached.
pub(super) fn completes(body: &[Op], endless: &HashSet<Range>) -> bool {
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
pub(super) struct Effects {
    pub changed: HashSet<ItemId>,
    /// It calls another program, which may change whatever that one can reach.
    pub calls: bool,
    /// It has a STOP RUN or a GOBACK.
    pub stops: bool,
}

impl Effects {
    pub(super) fn of(body: &[Op]) -> Self {
        let mut effects = Self::default();
        for op in body {
            op.walk(&mut |op| {
                effects.stops |= matches!(op, Op::StopRun | Op::ExitProgram);
                op.accept(&mut effects);
            });
        }
        effects
    }

    pub(super) fn touch(&self, item: ItemId, data: &Data) -> bool {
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
