//! The system routines that a CALL can name.

use super::{Arguments, RunUnit};
use crate::Result;

/// Gives the routine's RETURN-CODE.
type Routine = fn(&mut Arguments<'_, '_>, &mut RunUnit) -> Result<i64>;

pub(super) fn find(name: &str) -> Option<Routine> {
    const ROUTINES: &[(&str, Routine)] = &[("CBL_TOUPPER", to_upper)];
    ROUTINES.iter().find(|(known, _)| *known == name).map(|(_, routine)| *routine)
}

fn to_upper(arguments: &mut Arguments<'_, '_>, unit: &mut RunUnit) -> Result<i64> {
    let (text,): (&mut crate::cobol::Chars,) = arguments.records(unit)?;
    text.as_bytes_mut().make_ascii_uppercase();
    Ok(0)
}
