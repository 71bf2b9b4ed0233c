//! Finds the program that a source's call means.

use std::path::Path;

use rekindle_base::job::Job;
use rekindle_base::source::Finder;
use rekindle_middle::summary::{RoutineId, RoutineName, SourceId};
use rekindle_rust::stages::{Surroundings, Target};

use super::{Library, Purpose};

pub(super) struct Around<'a> {
    library: &'a Library<'a>,
    id: SourceId,
    path: &'a Path,
    finder: Finder,
    /// The sources that have given it a program, in order.
    pub found: Vec<SourceId>,
    pub missing: Vec<RoutineName>,
}

impl<'a> Around<'a> {
    pub(super) fn new(library: &'a Library<'a>, id: SourceId, path: &'a Path, job: &Job) -> Self {
        Self {
            library,
            id,
            path,
            finder: job.sources.finder().clone(),
            found: Vec::new(),
            missing: Vec::new(),
        }
    }

    /// The program or the entry of this name in `source`.
    fn declared_in(&self, source: SourceId, name: &RoutineName) -> Option<Target> {
        let signatures = self.library.signatures(source).into_iter().enumerate();
        signatures.filter(|(_, signature)| !signature.is_contained).find_map(
            |(number, signature)| {
                let entry = signature.entries.iter().position(|entry| {
                    RoutineName::key(&entry.name, signature.is_function) == *name
                })?;
                Some(Target { routine: RoutineId { source, number }, entry, signature })
            },
        )
    }

    /// What a file that is called `text` has to offer: a program of that name, or else its first.
    fn by_file(&self, text: &str, name: &RoutineName) -> Option<Target> {
        let directory = &self.library.directory;
        let home = self.path.parent().unwrap_or(Path::new("")).to_owned();
        let holds_its_kind = |path: &&Path| {
            directory.glance(path).names().iter().any(|own| own.is_function == name.is_function)
        };
        let paths = self.finder.find(&[home], text, directory.suffixes());
        let source = self.library.source(paths.iter().map(AsRef::as_ref).find(holds_its_kind)?);
        self.declared_in(source, name).or_else(|| {
            let mut signatures = self.library.signatures(source).into_iter().enumerate();
            let (number, signature) =
                signatures.find(|(_, signature)| signature.is_function == name.is_function)?;
            Some(Target { routine: RoutineId { source, number }, entry: 0, signature })
        })
    }

    fn by_directory(&self, name: &RoutineName) -> Option<Target> {
        let paths = self.library.directory.declarers_of(name, self.path);
        paths.into_iter().find_map(|path| self.declared_in(self.library.source(path), name))
    }

    fn search(&self, text: &str, name: &RoutineName) -> Option<Target> {
        let library = self.library;
        let mut at_hand =
            library.named.iter().chain(&self.found).filter(|&&source| source != self.id);
        at_hand
            .find_map(|&source| self.declared_in(source, name))
            .or_else(|| self.by_file(text, name))
            .or_else(|| self.by_directory(name))
            .or_else(|| self.declared_in(*library.learned.get(name)?, name))
    }
}

impl Surroundings for Around<'_> {
    fn source(&self) -> SourceId {
        self.id
    }

    fn may_be_main(&self) -> bool {
        let has_program = |&&source: &&SourceId| {
            self.library.signatures(source).iter().any(|one| !one.is_function)
        };
        self.library.purpose == Purpose::Project
            || self.library.named.iter().find(has_program) == Some(&self.id)
    }

    fn find(&mut self, text: &str, is_function: bool) -> Option<Target> {
        let name = RoutineName::key(text, is_function);
        let Some(target) = self.search(text, &name) else {
            self.missing.push(name);
            return None;
        };
        if target.routine.source != self.id && !self.found.contains(&target.routine.source) {
            self.found.push(target.routine.source);
        }
        Some(target)
    }

    fn known_names(&mut self) -> Vec<String> {
        self.library.directory.names().map(|name| name.text.clone()).collect()
    }
}
