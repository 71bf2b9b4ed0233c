//! The members of a language whose programs share their state when they run together. Each is
//! translated as a main program, with all that it runs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rekindle_base::job::Job;
use rekindle_base::options::Language;
use rekindle_rust::print::Printed;

use super::discover::Source;
use super::{Detail, Member, Part, Survey, identity};
use crate::front_ends;
use crate::linking::guarded;
use crate::parallel::in_parallel;

impl Survey<'_> {
    pub(super) fn together(&self, language: Language, sources: &[&Source]) -> Vec<Member> {
        let mut wave: Vec<PathBuf> = sources.iter().map(|source| source.path.clone()).collect();
        let mut known: HashSet<PathBuf> = wave.iter().map(|path| identity(path)).collect();
        let mut members = Vec::new();
        while !wave.is_empty() {
            self.expect(wave.len());
            let translated = in_parallel(wave, |path| self.run_unit(&path, language));
            let callees = translated.iter().flat_map(|member| &member.calls);
            wave = callees
                .filter(|&path| known.insert(path.clone()))
                .map(|path| shortened(path))
                .collect();
            members.extend(translated);
        }
        members
    }

    fn run_unit(&self, path: &Path, language: Language) -> Member {
        let mut job =
            Job::among(self.search.files.clone(), &self.search.options_for(path, language));
        job.add_input(path);
        let mut member = Member::new(path, language);
        guarded(&mut job, |job| translate(&mut member, job, self.detail));
        member.conclude(job, self.detail);
        self.step();
        member
    }
}

fn translate(member: &mut Member, job: &mut Job, detail: Detail) {
    let package = front_ends::translate(job);
    for path in job.sources.files().iter().map(|file| &file.path).filter(|path| path.is_file()) {
        let other = member.identify(path);
        let is_toml = path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("toml"));
        if is_toml || job.options.screens.contains(path) {
            member.copies.insert(other, path.clone());
        } else if other != member.identity {
            member.calls.insert(other);
        }
    }
    let Some(package) = package else { return };
    member.features.clone_from(&package.features);
    member.name.clone_from(&package.name);
    if detail == Detail::Rust {
        let part = |(name, printed): (String, Printed)| Part {
            module: name.trim_end_matches(".rs").to_owned(),
            printed,
            ..Part::default()
        };
        member.parts = package.print_executable(&job.sources).into_iter().map(part).collect();
    }
}

/// A path from the working directory, where it lies within that.
fn shortened(path: &Path) -> PathBuf {
    path.strip_prefix(identity(Path::new("."))).unwrap_or(path).to_owned()
}
