//! COBOL. Each source goes through these stages by itself:
//!
//! 1. `text`, `syntax` and `desugar` read it, with its copybooks, into an `ast`. `data` lays out
//!    its items, and `source` keeps the two together.
//! 2. `check` resolves and checks each statement, giving the `checked` program, and `summary` says
//!    what the rest of the application must know of that.
//! 3. The application is linked, elsewhere.
//! 4. `storage` decides how each item is stored, and `plan` which paragraphs make up each method.
//!    `build` makes the IR.
//! 5. The IR's flow is structured.
//! 6. `emit` writes the Rust.

mod ast;
mod build;
mod builtins;
mod check;
mod checked;
mod conventions;
mod copybook;
mod data;
mod desugar;
mod emit;
mod inventory;
mod layout;
mod plan;
mod source;
mod storage;
mod summary;
mod syntax;
mod text;
mod visit;

use std::sync::Arc;

use rekindle_base::inventory::Inventory;
use rekindle_base::job::Job;
use rekindle_base::options::{Dialect, Language, Stage};
use rekindle_base::source::Sources;
use rekindle_middle::summary::{Signature, Summary};
use rekindle_rust::stages::{Checked, Parsed, Placement, Stages, Surroundings, Written};
use rekindle_rust::{FrontEnd, Way};

use data::ProgramId;
use source::Source;
use storage::{Storage, Usage};

pub use copybook::records;

pub const FRONT_END: FrontEnd = FrontEnd {
    language: Language::Cobol,
    looks_like: text::looks_like,
    way: Way::Apart(Stages { routines: text::routines, parse: |job| Box::new(Source::parse(job)) }),
};

impl Parsed for Source {
    fn signatures(&self) -> Vec<Arc<Signature>> {
        self.signatures.clone()
    }

    fn dialect_of_callees(&self) -> Option<Dialect> {
        self.data.conventions.of_callees
    }

    fn check(
        mut self: Box<Self>,
        job: &mut Job,
        around: &mut dyn Surroundings,
    ) -> (Summary, Box<dyn Checked>) {
        let ids = (0..self.programs.len()).map(ProgramId);
        let programs: Vec<_> = ids.map(|id| check::program(&mut self, id, job, around)).collect();
        if let Some(excess) = self.data.excess_storage() {
            job.report(excess);
        }
        job.diagnostics.apply_codes(self.data.conventions.codes);
        job.dump(Stage::Checked, || format!("{programs:#?}\n"));
        let usage = Usage::of(&self.data, &programs);
        let summary = summary::of(&self, &programs, &usage);
        // The syntax trees go now, so that the Rust can have their memory.
        let Source { data, callees, .. } = *self;
        (summary, Box::new(CheckedSource { data, programs, usage, callees }))
    }
}

struct CheckedSource {
    data: data::Data,
    programs: Vec<checked::Program>,
    usage: Usage,
    callees: source::Callees,
}

impl Checked for CheckedSource {
    fn inventory(&self, sources: &Sources) -> Inventory {
        inventory::of(&self.data, &self.programs, sources)
    }

    fn write(self: Box<Self>, job: &mut Job, placement: Placement<'_>) -> Written {
        let Self { mut data, programs, mut usage, callees } = *self;
        let mut copied = Vec::new();
        if placement.root.is_none() {
            copied = emit::copied_records(&mut data, &job.sources);
            // Its type is then the same, whatever a program does with it.
            usage.observed.extend(copied.iter().map(|copied| copied.record));
        }
        let storage = Storage::of(&data, &programs, usage, placement.decision, job.options.plain);
        let given = build::Given {
            id: placement.source,
            data: &data,
            programs: &programs,
            storage: &storage,
            callees: &callees,
            is_alone: placement.decision.is_alone,
        };
        let built = build::source(given, job);
        emit::source(given, built, &copied, placement)
    }
}
