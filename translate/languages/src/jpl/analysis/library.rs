//! The procedures of a program, found by name and parsed once.

use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::job::Job;
use rekindle_base::source::{FileId, Span};

use crate::jpl::syntax;
use crate::jpl::syntax::ast::{Kind, Statement};
use crate::screen::Screen;

const SUFFIXES: [&str; 1] = ["jpl"];

pub(super) struct Library<'j> {
    pub job: &'j mut Job,
    pub screen: Option<Screen>,
    /// Each field and LDB entry that has a name.
    pub fields: HashMap<String, usize>,
    pub routines: Vec<Routine>,
    by_file: HashMap<FileId, usize>,
    by_name: HashMap<(FileId, String), Result<usize, String>>,
}

pub(super) struct Routine {
    pub file: FileId,
    pub body: Rc<[Statement]>,
    pub errors: Vec<Diagnostic>,
}

/// The folders that `SMPATH` lists, parted by bars or semicolons as well as in the system's way.
fn search_path() -> Vec<PathBuf> {
    let listed = std::env::var("SMPATH").unwrap_or_default();
    let folders = listed.split(['|', ';']).flat_map(std::env::split_paths);
    [PathBuf::from(".")]
        .into_iter()
        .chain(folders)
        .filter_map(|folder| std::path::absolute(folder).ok())
        .collect()
}

impl<'j> Library<'j> {
    pub(super) fn new(job: &'j mut Job, screen: Option<Screen>) -> Self {
        let fields = screen.iter().flat_map(|screen| screen.fields.iter().zip(0..));
        let fields =
            fields.filter_map(|(field, index)| Some((field.name.clone()?, index))).collect();
        Self {
            job,
            screen,
            fields,
            routines: Vec::new(),
            by_file: HashMap::new(),
            by_name: HashMap::new(),
        }
    }

    pub(super) fn add(&mut self, file: FileId) -> usize {
        *self.by_file.entry(file).or_insert_with(|| {
            let (body, errors) = syntax::parse(file, &self.job.sources[file]);
            let is_idle = body.iter().all(|statement| matches!(statement.kind, Kind::Comment(_)));
            if is_idle && errors.is_empty() && self.job.inputs.first() == Some(&file) {
                self.job.report(Diagnostic::no_statements(file));
            }
            self.routines.push(Routine { file, body: body.into(), errors });
            self.routines.len() - 1
        })
    }

    /// The routine that a name written at `span` means.
    pub(super) fn routine(&mut self, name: &str, span: Span) -> Result<usize, Diagnostic> {
        let key = (span.file, name.to_owned());
        if !self.by_name.contains_key(&key) {
            let found = self.find(span.file, name).map(|file| self.add(file));
            self.by_name.insert(key.clone(), found);
        }
        let help = "routines are looked for beside their caller, under -I, in the current directory and along SMPATH";
        self.by_name[&key]
            .clone()
            .map_err(|message| Problem::MissingProgram.error(span, message).about(name).help(help))
    }

    fn find(&mut self, from: FileId, name: &str) -> Result<FileId, String> {
        let sources = &mut self.job.sources;
        let is_called = |&&file: &&FileId| {
            [sources[file].name(), sources[file].stem()].iter().any(|own| own == name)
        };
        if let Some(&named) = self.job.inputs.iter().find(is_called) {
            return Ok(named);
        }
        let along_path = |sources: &mut rekindle_base::source::Sources| {
            let names = [name.to_owned(), format!("{name}.jpl")];
            let paths = search_path()
                .into_iter()
                .flat_map(|folder| names.clone().map(|name| folder.join(name)));
            paths.into_iter().find_map(|path| sources.find(from, path.to_str()?, &[]))
        };
        let path = sources.find(from, name, &SUFFIXES).or_else(|| along_path(sources));
        sources.read(&path.ok_or_else(|| format!("cannot find the routine `{name}`"))?)
    }

    /// Adds every routine that a name from data might mean.
    pub(super) fn add_neighbours(&mut self) {
        let mut paths = self.job.sources.neighbours(self.job.inputs[0], &SUFFIXES);
        for folder in search_path().iter().skip(1) {
            paths.extend(self.job.sources.files_in(folder, &SUFFIXES));
        }
        for path in paths {
            if let Ok(file) = self.job.sources.read(&path) {
                self.add(file);
            }
        }
    }
}
