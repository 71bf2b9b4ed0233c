//! HP 2000/Access BASIC.

mod analysis;
mod emit;
mod link;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;

use crate::job::Job;
use crate::options::Language;
use crate::pipeline::FrontEnd;
use crate::rust::Package;

pub(crate) const FRONT_END: FrontEnd =
    FrontEnd { language: Language::Basic, looks_like: syntax::looks_like, translate };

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
