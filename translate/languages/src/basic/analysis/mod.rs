//! What is known of a program before it runs.
//!
//! Lines are named by their position in the program. Each step uses those before it:
//!
//! 1. `declare` makes the interpreter's own checks, and sizes the variables. `warnings` adds to them.
//! 2. `trace` finds where control can go, following `IF END` traps and stray `NEXT`s.
//! 3. `procedures` divides the lines among the main line and the subroutines.
//! 4. `loops` finds the `FOR` loops that behave as they look.
//! 5. `liveness` finds which values are used again, and so which loops can be Rust's own.
//! 6. `values` finds the range of each number, and so which can be integers.

mod declare;
mod liveness;
mod loops;
mod procedures;
mod range;
mod scalars;
mod trace;
mod values;
mod warnings;

pub(super) use declare::{Checked, check};
pub(super) use loops::{Form, Loop};
pub(super) use procedures::{Passage, Procedure, Procedures};
pub(super) use range::{Ranges, remainder, varies};
pub(super) use scalars::Scalars;
pub(super) use trace::Graph;
pub(super) use values::Values;

use std::collections::{BTreeMap, BTreeSet};

use rekindle_base::diagnostic::Diagnostic;
use rekindle_middle::graph::spread;

use super::syntax::ast::Statement;

pub(super) struct Analysis<'a> {
    pub checked: &'a Checked,
    pub graph: Graph,
    pub procedures: Procedures,
    /// By the position of the `FOR`.
    pub loops: BTreeMap<usize, Loop>,
    /// Nothing is proved, so every variable is a field.
    pub keeps_fields: bool,
    pub values: Values,
}

impl Analysis<'_> {
    /// Whether the line `from` jumps to the `NEXT` at `next` from outside its loop. That `NEXT` is
    /// written again at the jump, so that the jump is no second way into the loop.
    pub(super) fn is_stray(&self, from: usize, next: usize) -> bool {
        let (head, graph) = (self.checked.partners[&next], &self.graph);
        let is_written_here = |procedure: &Procedure| {
            !procedure.lines.contains(&from)
                || self.procedures.passage(procedure, from, next) == Passage::Jump
        };
        matches!(self.checked.lines[from].statement, Statement::Goto(..) | Statement::If(..))
            && !(head..=next).contains(&from)
            && self.loops[&head].form == Form::Listed
            && graph.handlers.is_empty()
            && self.procedures.all().all(is_written_here)
    }

    /// The `FOR`s that a `NEXT` may carry on: after one stray jump, or when reached any other way.
    pub(super) fn heads_at(&self, next: usize, stray: Option<usize>) -> Vec<usize> {
        let arrivals = self.graph.arrivals[next].iter();
        let meant = arrivals
            .filter(|&&(from, _)| stray.map_or(!self.is_stray(from, next), |stray| stray == from));
        Vec::from_iter(meant.map(|&(_, head)| head).collect::<BTreeSet<_>>())
    }
}

/// `starts` are the lines at which a run can begin, the usual one first. With `is_plain`
/// nothing is proved, which gives the translation that tests compare the usual one with.
pub(super) fn analyse<'a>(
    checked: &'a Checked,
    starts: &[usize],
    is_plain: bool,
) -> Result<Analysis<'a>, Box<Diagnostic>> {
    let graph = trace::trace(checked, starts)?;
    let procedures = procedures::divide(checked, &graph)?;
    let mut loops = loops::classify(checked, &graph);
    if is_plain {
        loops.values_mut().for_each(|this| this.form = Form::Listed);
    }
    // A trapped error can leave any statement half done, so nothing can be claimed.
    let keeps_fields = is_plain || !graph.handlers.is_empty();
    let values = if keeps_fields {
        Values::unknown(checked)
    } else {
        liveness::choose_native_loops(checked, &graph, &procedures, &mut loops);
        values::bound(checked, &graph, &loops)
    };
    Ok(Analysis { checked, graph, procedures, loops, keeps_fields, values })
}

/// Refuses a program whose subroutines share so much code that following each would take too long.
fn too_tangled(checked: &Checked) -> Box<Diagnostic> {
    let message = "the subroutines of this program share too much code to be translated";
    Box::new(Diagnostic::error(checked.lines[0].span, message))
}
