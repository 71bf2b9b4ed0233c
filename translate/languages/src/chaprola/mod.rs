//! The Chaprola front end.
//!
//! `syntax` reads each procedure and checks what is constant in it, `analysis` links procedures
//! and divides their statements into routines, and `emit` writes those as methods of one struct.

mod analysis;
mod emit;
mod syntax;
#[cfg(test)]
mod tests;

use rekindle_base::job::Job;
use rekindle_base::options::Language;
use rekindle_rust::{FrontEnd, Package, Way};

pub const FRONT_END: FrontEnd = FrontEnd {
    language: Language::Chaprola,
    looks_like: syntax::looks_like,
    way: Way::Together(translate),
};

fn translate(job: &mut Job) -> Option<Package> {
    let program = analysis::program(job)?;
    Some(emit::package(&program, job))
}
