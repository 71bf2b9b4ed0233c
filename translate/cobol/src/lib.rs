//! COBOL, in stages:
//!
//! 1. `syntax` reads the text, with its copybooks, into a tree.
//! 2. `link` gathers the programs of the run unit, and `data` lays out their items.
//! 3. `lower` resolves and checks each statement, giving the `checked` program.
//! 4. `analysis` decides how each item is stored, and which paragraphs make up each method.
//! 5. `emit` writes the Rust.

mod analysis;
mod apart;
mod ast;
mod check;
mod checked;
mod copybook;
mod data;
mod desugar;
mod emit;
mod inventory;
mod layout;
mod link;
pub mod member;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod visit;

pub use apart::{programs_in, translate_apart};
pub use copybook::records;
pub use text::Routine;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::job::Job;
use rekindle_base::options::Language;
use rekindle_rust::FrontEnd;
use rekindle_rust::Package;

pub const FRONT_END: FrontEnd =
    FrontEnd { language: Language::Cobol, looks_like: text::looks_like, translate };

fn translate(job: &mut Job) -> Option<Package> {
    let mut linker = link::Linker::new(job);
    let mut programs = Vec::new();
    // Lowering a program links what it calls, so the list grows meanwhile.
    while programs.len() < linker.programs.len() && !linker.job.diagnostics.is_full() {
        programs.push(check::program(&mut linker, data::ProgramId(programs.len())));
    }
    let main = linker.programs.iter().position(|program| !program.is_function);
    // The syntax trees go now, so that the Rust can have their memory.
    let data = { linker }.data;
    data.excess_storage().into_iter().for_each(|excess| job.report(excess));
    if main.is_none() && !job.diagnostics.has_errors() {
        let path = job.sources[job.inputs[0]].path.display();
        job.report(Diagnostic::unplaced(format!("{path} holds no program to run")));
    }
    let main = data::ProgramId(main.filter(|_| !job.diagnostics.has_errors())?);
    let storage = analysis::Storage::of(&data, &programs, job.options.plain);
    Some(emit::package(job, &data, &programs, &storage, main))
}
