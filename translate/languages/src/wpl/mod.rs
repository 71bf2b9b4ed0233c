//! Apple Writer's Word Processing Language.

mod analysis;
mod emit;
mod syntax;
#[cfg(test)]
mod tests;

use rekindle_base::job::Job;
use rekindle_base::options::Language;
use rekindle_rust::FrontEnd;
use rekindle_rust::Package;

pub const FRONT_END: FrontEnd =
    FrontEnd { language: Language::Wpl, looks_like: syntax::looks_like, translate };

fn translate(job: &mut Job) -> Option<Package> {
    let chain = analysis::link(job);
    (!job.diagnostics.has_errors()).then(|| emit::package(&chain, job))
}
