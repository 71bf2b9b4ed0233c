//! What is known of a program before it runs.
//!
//! Lines are named by their position in the program. Each step uses those before it:
//!
//! 1. `declare` makes the interpreter's own checks, and sizes the variables.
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

pub(super) use declare::{Checked, check};
pub(super) use loops::{Form, Loop};
pub(super) use procedures::{Passage, Procedure, Procedures};
pub(super) use range::{Ranges, remainder, varies};
pub(super) use scalars::Scalars;
pub(super) use trace::Graph;
pub(super) use values::Values;

use std::collections::BTreeMap;

use super::syntax::ast::Name;
use crate::diagnostic::Diagnostic;

pub(super) struct Analysis<'a> {
    pub checked: &'a Checked,
    pub graph: Graph,
    pub procedures: Procedures,
    /// By the position of the `FOR`.
    pub loops: BTreeMap<usize, Loop>,
    pub stores: liveness::Stores,
    pub values: Values,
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
    let (stores, values) = if is_plain || !graph.handlers.is_empty() {
        (
            liveness::Stores { wasted: Name::all().collect(), early: Scalars::default() },
            Values::unknown(checked),
        )
    } else {
        let stores = liveness::choose_native_loops(checked, &graph, &procedures, &mut loops);
        (stores, values::bound(checked, &graph, &loops))
    };
    Ok(Analysis { checked, graph, procedures, loops, stores, values })
}

/// Marks all that `edges` lead to from `seeds`, the seeds included.
fn spread<I: IntoIterator<Item = usize>>(
    count: usize,
    seeds: impl IntoIterator<Item = usize>,
    mut edges: impl FnMut(usize) -> I,
) -> Vec<bool> {
    let (mut reached, mut pending): (_, Vec<usize>) =
        (vec![false; count], seeds.into_iter().collect());
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut reached[at], true) {
            pending.extend(edges(at));
        }
    }
    reached
}

/// Refuses a program whose subroutines share so much code that following each would take too long.
fn too_tangled(checked: &Checked) -> Box<Diagnostic> {
    let message = "the subroutines of this program share too much code to be translated";
    Box::new(Diagnostic::error(checked.lines[0].span, message))
}
