//! What must be known of a whole program before any of it is written.

mod depth;
mod displays;
mod link;
mod routines;
mod tracing;

pub(super) use displays::Display;
pub(super) use link::{DISPLAY_NAME, PROCEDURE_NAME};
pub(super) use routines::Routine;

use rekindle_base::job::Job;

use super::syntax::Procedure;

#[derive(Debug)]
pub(super) struct Program {
    /// The main procedure first.
    pub units: Vec<Unit>,
    /// The one to start with first.
    pub displays: Vec<Display>,
}

/// A procedure, with what is known of it.
#[derive(Debug)]
pub(super) struct Unit {
    pub procedure: Procedure,
    /// The main line first.
    pub routines: Vec<Routine>,
    /// For each statement, whether DEBUG may be on there.
    pub is_traced: Vec<bool>,
}

/// Reads and checks the main procedure and all that it can switch to.
pub(super) fn program(job: &mut Job) -> Option<Program> {
    let procedures = link::procedures(job)?;
    let displays = displays::find(&procedures, job)?;
    let traced = tracing::statements(&procedures);
    let unit = |(procedure, is_traced)| {
        let mut routines = routines::divide(&procedure, &mut job.diagnostics)?;
        depth::count_where_needed(&mut routines);
        Some(Unit { procedure, routines, is_traced })
    };
    let units = procedures.into_iter().zip(traced).map(unit).collect::<Option<_>>()?;
    Some(Program { units, displays })
}
