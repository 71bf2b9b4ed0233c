//! JYACC JPL.
//!
//! Colon expansion makes a line's meaning depend on data, so `syntax` settles only the blocks and
//! leaves each command's text for `analysis`, which parses it knowing what each variable can hold.

mod analysis;
mod emit;
mod syntax;
#[cfg(test)]
mod tests;

use rekindle_base::job::Job;
use rekindle_base::options::Language;
use rekindle_rust::{FrontEnd, Package, Way};

use crate::screen;

pub const FRONT_END: FrontEnd = FrontEnd {
    language: Language::Jpl,
    looks_like: syntax::looks_like,
    way: Way::Together(translate),
};

fn translate(job: &mut Job) -> Option<Package> {
    let mut screens = screen::read_all(job)?.into_iter();
    let screen = screens.next();
    if let Some(second) = screens.next() {
        let message = "a JPL program has one screen, as no command can open another";
        job.report(rekindle_base::diagnostic::Diagnostic::error(second.span, message));
    }
    let program = analysis::program(job, screen)?;
    Some(emit::package(&program, &job.sources))
}
