//! Finds the programs that `DO` can reach, and works out the flow of each.

mod known;
mod program;
mod routines;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use rekindle_base::diagnostic::{Diagnostic, Problem, Severity};
use rekindle_base::job::Job;
use rekindle_base::source::{FileId, Span};
use rekindle_runtime::wpl::argument::{self, Transfer, program_name};

use super::syntax::template::{could_be, is_literal};
use super::syntax::{self, Command};
use program::MOST_ARMS;

pub(super) use known::Known;
pub(super) use program::Program;
pub(super) use routines::{Routine, Routines};

const MOST_PROGRAMS: usize = 256;

/// The programs of one executable, the main one first.
#[derive(Debug)]
pub(super) struct Chain {
    pub links: Vec<Link>,
}

#[derive(Debug)]
pub(super) struct Link {
    /// As `DO` knows it.
    pub name: String,
    pub program: Program,
    pub routines: Routines,
    /// The programs that each `DO` that can run may name.
    pub chains_to: BTreeMap<usize, Vec<usize>>,
}

impl Chain {
    pub(super) fn has_cycle(&self) -> bool {
        let onward = |link: &Link| link.chains_to.values().flatten().copied().collect();
        let edges: Vec<Vec<usize>> = self.links.iter().map(onward).collect();
        rekindle_middle::graph::components(&edges)
            .iter()
            .any(|c| c.len() > 1 || edges[c[0]].contains(&c[0]))
    }
}

impl Link {
    /// The statements that can run, with their indices.
    pub(super) fn live(&self) -> impl Iterator<Item = (usize, &syntax::Statement)> {
        let statement = |index| Some((index, self.program.statements.get(index)?));
        self.routines.live().into_iter().filter_map(statement)
    }

    /// Each `DO` that can run, with its argument.
    fn chainings(&self) -> Vec<(usize, Span, String)> {
        let chaining = |(index, statement): (usize, &syntax::Statement)| match &statement.command {
            Command::Do(name) => Some((index, statement.span, name.0.clone())),
            _ => None,
        };
        self.live().filter_map(chaining).collect()
    }

    /// The names that the `DO` at `index` can give, as templates.
    fn names_at(&self, index: usize, template: &str) -> Vec<String> {
        let names = self.program.known[index].expansions(template);
        names.map_or_else(|| vec![template.to_owned()], Vec::from_iter)
    }
}

struct Linker<'a> {
    job: &'a mut Job,
    links: Vec<Link>,
    /// Whether each program is surely needed, and not only a neighbour that a variable might name.
    is_needed: Vec<bool>,
    numbers: HashMap<FileId, Option<usize>>,
}

pub(super) fn link(job: &mut Job) -> Chain {
    let inputs = job.inputs.clone();
    let mut linker =
        Linker { job, links: Vec::new(), is_needed: Vec::new(), numbers: HashMap::new() };
    for file in inputs {
        linker.add(file, None);
    }
    let mut number = 0;
    while number < linker.links.len() {
        linker.follow(number);
        number += 1;
    }
    linker.settle_computed_names();
    Chain { links: linker.links }
}

impl Linker<'_> {
    /// `guessed_at` is the `DO` that might name the file, if that is the only cause to read it.
    fn add(&mut self, file: FileId, guessed_at: Option<Span>) -> Option<usize> {
        if let Some(&number) =
            self.numbers.get(&file).filter(|n| n.is_some() || guessed_at.is_some())
        {
            return number;
        }
        self.numbers.insert(file, None);
        let name = self.job.sources[file].name();
        if self.links.len() == MOST_PROGRAMS {
            let message = format!("at most {MOST_PROGRAMS} programs can be chained together");
            self.job.report(Diagnostic::unplaced(message));
            return None;
        }
        let (statements, mut diagnostics) = syntax::parse(file, &self.job.sources[file]);
        let link = analyse(file, &name, statements).map_err(|error| diagnostics.push(*error)).ok();
        if let Some(span) = guessed_at
            && diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
        {
            let message = format!("{name} has errors, so this cannot run it");
            self.job.report(Diagnostic::warning(span, message));
            return None;
        }
        diagnostics.extend(link.iter().flat_map(|link| link.program.warnings()));
        diagnostics.into_iter().for_each(|diagnostic| self.job.report(diagnostic));
        self.links.push(link?);
        self.is_needed.push(guessed_at.is_none());
        self.numbers.insert(file, Some(self.links.len() - 1));
        Some(self.links.len() - 1)
    }

    /// Adds the programs that one program's `DO` statements name, or might.
    fn follow(&mut self, number: usize) {
        let from = self.links[number].program.file;
        for (index, span, template) in self.links[number].chainings() {
            if !is_literal(&template) {
                for name in self.links[number].names_at(index, &template) {
                    for path in self.candidates(from, &name) {
                        if let Ok(file) = self.job.sources.read(&path) {
                            self.add(file, Some(span));
                        }
                    }
                }
                continue;
            }
            let guessed_at = (!self.is_needed[number]).then_some(span);
            let target = match self.locate(from, &template) {
                Ok(file) => self.add(file, guessed_at),
                Err(message) => {
                    let report =
                        if guessed_at.is_some() { Problem::warning } else { Problem::error };
                    let help = "put it beside this one, or name its folder with -I";
                    self.job.report(
                        report(Problem::MissingProgram, span, message).about(&template).help(help),
                    );
                    None
                }
            };
            self.links[number].chains_to.insert(index, target.into_iter().collect());
        }
    }

    fn locate(&mut self, from: FileId, name: &str) -> Result<FileId, String> {
        if let Some(path) = self.path_of(from, name) {
            return self.job.sources.read(&path);
        }
        let given = self.links.iter().find(|link| link.name == program_name(name));
        given.map(|link| link.program.file).ok_or_else(|| format!("cannot find the program {name}"))
    }

    fn path_of(&mut self, from: FileId, name: &str) -> Option<PathBuf> {
        let path = argument::drive(name).map_or(name, |(_, path)| path);
        let forms = [path, path.rsplit('/').next().unwrap_or(path)];
        forms.iter().find_map(|form| self.job.sources.find(from, form, &["wpl"]))
    }

    fn candidates(&mut self, from: FileId, name: &str) -> Vec<PathBuf> {
        if is_literal(name) {
            return self.path_of(from, name.trim()).into_iter().collect();
        }
        let name_of =
            |path: &Path| program_name(&path.file_name().unwrap_or_default().to_string_lossy());
        let mut paths = self.job.sources.neighbours(from, &["wpl"]);
        paths.retain(|path| could_name(name, &name_of(path)));
        // The manual advises names such as `WPL.MEMO`.
        for path in self.job.sources.neighbours_starting(from, "wpl.") {
            if could_name(name, &name_of(&path)) && self.may_be_program(&path) {
                paths.push(path);
            }
        }
        paths
    }

    /// A name in capitals is from an Apple's disk. Any other, such as `wpl.txt`, must prove itself.
    fn may_be_program(&self, path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // What is no program must not count among the sources.
        let mut aside = Job::new(&self.job.options).sources;
        !name.contains(char::is_lowercase)
            || aside.read(path).is_ok_and(|file| syntax::looks_like(&aside[file].text))
    }

    /// A variable can name any of the programs, so this waits until all are known.
    fn settle_computed_names(&mut self) {
        let saved: HashMap<String, Span> = self.links.iter().flat_map(saved_names).collect();
        let mut arms = 0;
        for number in 0..self.links.len() {
            for (index, span, template) in self.links[number].chainings() {
                let names = self.links[number].names_at(index, &template);
                if let Some(save) = names.iter().find_map(|name| saved.get(&program_name(name))) {
                    let message = "this runs a program that is written at run time, which needs an interpreter";
                    self.job.report(
                        Diagnostic::error(span, message).related(*save, "it is saved here"),
                    );
                }
                if is_literal(&template) {
                    continue;
                }
                let mut targets = BTreeMap::new();
                for (target, link) in self.links.iter().enumerate() {
                    if names.iter().any(|name| could_name(name, &link.name)) {
                        targets.entry(&link.name).or_insert(target);
                    }
                }
                arms += targets.len();
                if arms > MOST_ARMS {
                    let message =
                        format!("DO with a variable, times programs, may not pass {MOST_ARMS}");
                    return self.job.report(Diagnostic::error(span, message));
                }
                let targets = targets.into_values().collect();
                self.links[number].chains_to.insert(index, targets);
            }
        }
    }
}

fn could_name(template: &str, name: &str) -> bool {
    could_be(&program_name(template), name)
}

fn saved_names(link: &Link) -> Vec<(String, Span)> {
    let mut saved = Vec::new();
    for (index, statement) in link.live() {
        if let Command::Save(target) = &statement.command {
            let names = link.names_at(index, &target.0);
            let name = |text: &String| program_name(&Transfer::of_save(text).name);
            // Two unknown names are the same only by chance, unless the one follows the other.
            let is_run_next = matches!(
                link.program.statements[index + 1..].iter().find(|next| !next.command.is_idle()),
                Some(syntax::Statement { command: Command::Do(_), .. })
            );
            let names = names.iter().map(name).filter(|name| is_literal(name) || is_run_next);
            saved.extend(names.map(|name| (name, statement.span)));
        }
    }
    saved
}

fn analyse(
    file: FileId,
    name: &str,
    statements: Vec<syntax::Statement>,
) -> Result<Link, Box<Diagnostic>> {
    let program = Program::new(file, statements)?;
    let routines = Routines::of(&program);
    Ok(Link { name: program_name(name), program, routines, chains_to: BTreeMap::new() })
}
