//! HP 2000/Access BASIC.

mod analysis;
mod emit;
mod link;
mod syntax;
mod typed_line;

pub use syntax::{LAST_LINE, split_number};
pub use typed_line::TypedLine;
#[cfg(test)]
mod tests;

use rekindle_base::job::Job;
use rekindle_base::options::Language;
use rekindle_rust::Package;
use rekindle_rust::{FrontEnd, Way};

pub const FRONT_END: FrontEnd = FrontEnd {
    language: Language::Basic,
    looks_like: syntax::looks_like,
    way: Way::Together(translate),
};

fn translate(job: &mut Job) -> Option<Package> {
    let units = link::gather(job)?;
    let analyses =
        units.iter().map(|unit| analysis::analyse(&unit.checked, &unit.starts, job.options.plain));
    match analyses.collect::<Result<Vec<_>, _>>() {
        Ok(analyses) => Some(emit::package(&units, &analyses, job)),
        Err(error) => {
            job.report(*error);
            None
        }
    }
}
