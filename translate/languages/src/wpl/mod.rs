//! Apple Writer's Word Processing Language.

mod analysis;
mod emit;
mod syntax;
#[cfg(test)]
mod tests;

use rekindle_base::job::Job;
use rekindle_base::options::Language;
use rekindle_rust::{FrontEnd, Package, Way};

pub const FRONT_END: FrontEnd = FrontEnd {
    language: Language::Wpl,
    looks_like: syntax::looks_like,
    way: Way::Together(translate),
};

fn translate(job: &mut Job) -> Option<Package> {
    let chain = analysis::link(job);
    (!job.diagnostics.has_errors()).then(|| emit::package(&chain, job))
}
