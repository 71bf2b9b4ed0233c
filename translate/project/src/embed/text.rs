//! Prints a translation, its inner modules and its source map as one file.

use std::fmt::Write;

use rekindle_base::job::Job;
use rekindle_rust::print::{Mapping, Printed};
use rekindle_rust::{Package, source_map};

use super::instance;
use crate::front_ends;

/// What stands between a module's braces.
pub(super) struct ModuleText {
    /// The first line is blank, so that an opening `mod name {` can share it and move no line.
    pub text: String,
    pub features: Vec<&'static str>,
}

pub(super) fn program(job: &mut Job) -> Option<ModuleText> {
    let mut package = front_ends::translate(job)?;
    let additions = instance::items(&package);
    package.root.items.extend(additions);
    let Package { root, modules, features, .. } = package;
    let mut file = File::new();
    file.add(root.print());
    for module in modules {
        file.add_line(&format!("pub mod {} {{", module.name));
        file.add(module.print());
        file.add_line("}");
    }
    let map = source_map([("file!()".to_owned(), &file.places[..])], &job.sources);
    let _ = write!(file.text, "mod source_map {{\n{map}}}\n");
    Some(ModuleText { text: file.text, features: features.into_iter().collect() })
}

#[cfg(not(feature = "cobol"))]
pub(super) fn records(job: &mut Job) -> Option<ModuleText> {
    job.report(front_ends::left_out(rekindle_base::options::Language::Cobol));
    None
}

#[cfg(feature = "cobol")]
pub(super) fn records(job: &mut Job) -> Option<ModuleText> {
    let mut file = File::new();
    file.add(rekindle_cobol::records(job)?.print());
    Some(ModuleText { text: file.text, features: vec!["cobol"] })
}

struct File {
    text: String,
    lines: usize,
    places: Vec<Mapping>,
}

impl File {
    fn new() -> Self {
        Self { text: "\n".to_owned(), lines: 1, places: Vec::new() }
    }

    fn add_line(&mut self, line: &str) {
        let _ = writeln!(self.text, "{line}");
        self.lines += 1;
    }

    fn add(&mut self, part: Printed) {
        let moved = |mapping: Mapping| Mapping { line: mapping.line + self.lines, ..mapping };
        self.places.extend(part.places.into_iter().map(moved));
        self.lines += part.text.lines().count();
        self.text += &part.text;
        self.places.push(Mapping { line: self.lines + 1, column: 0, place: None });
    }
}
