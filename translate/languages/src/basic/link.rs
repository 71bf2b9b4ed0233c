//! Finds the programs that `CHAIN` can reach from the main one.

use std::collections::BTreeSet;

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::job::Job;
use rekindle_base::source::FileId;
use rekindle_runtime::basic::tools::plain_name;

use super::analysis::{self, Checked};
use super::syntax::ast::{Datum, Declaration, Statement, Text};
use super::syntax::{self, Part};

const SUFFIXES: [&str; 3] = ["bas", "bas.txt", "txt"];

/// One program of a chain.
pub(super) struct Unit {
    pub checked: Checked,
    /// What `CHAIN` may call it.
    pub names: BTreeSet<String>,
    /// Where a run of it may begin, the usual place first.
    pub starts: Vec<usize>,
    /// The line numbers that `CHAIN` may give.
    pub start_numbers: BTreeSet<u16>,
}

/// The main program first. Gives `None` after reporting an error.
pub(super) fn gather(job: &mut Job) -> Option<Vec<Unit>> {
    let mut units = vec![load(job, job.inputs[0])?];
    let start = job.options.start_line.map(|line| units[0].checked.position(line));
    if let Some(start) = start {
        units[0].starts = vec![start.min(units[0].checked.lines.len() - 1)];
    }
    // A main program that starts part of the way through is not the one that `CHAIN` means.
    let mut linker = Linker { first_named: usize::from(start.is_some()), job, units };
    let mut next = 0;
    while next < linker.units.len() {
        linker.follow_chains(next)?;
        next += 1;
    }
    for unit in &mut linker.units {
        let more = unit.start_numbers.iter().map(|&line| unit.checked.position(line));
        unit.starts.extend(more.filter(|&at| at > 0));
    }
    Some(linker.units)
}

fn load(job: &mut Job, file: FileId) -> Option<Unit> {
    let program = syntax::parse(file, &job.sources[file], &mut job.diagnostics)?;
    let checked = analysis::check(program, &mut job.diagnostics)?;
    Some(Unit { checked, names: BTreeSet::new(), starts: vec![0], start_numbers: BTreeSet::new() })
}

struct Linker<'a> {
    job: &'a mut Job,
    units: Vec<Unit>,
    first_named: usize,
}

impl Linker<'_> {
    fn follow_chains(&mut self, caller: usize) -> Option<()> {
        let from = self.units[caller].checked.file;
        for at in 0..self.units[caller].checked.lines.len() {
            let chain = &self.units[caller].checked.lines[at];
            let Statement::Chain { result, name, line } = &chain.statement else { continue };
            let (span, is_sure) = (chain.span, result.is_none());
            let line =
                line.as_ref().map(|line| line.constant().map(|number| number.round() as u16));
            let found: Vec<(String, FileId)> = if let Text::Literal(name) = name {
                let shown = String::from_utf8_lossy(name).into_owned();
                let found = plain_name(name).and_then(|name| self.find(from, name, &SUFFIXES));
                if found.is_none() && is_sure {
                    let message = format!("there is no program {shown}, so this CHAIN will fail");
                    let help =
                        "put its source beside this one, under that name and with the suffix .bas";
                    self.job.report(
                        Problem::MissingProgram.warning(span, message).about(shown).help(help),
                    );
                }
                found.into_iter().collect()
            } else {
                let names = self.possible_names(caller).into_iter();
                names.filter_map(|name| self.find(from, name, &SUFFIXES[..2])).collect()
            };
            for (name, file) in found {
                let unit = self.unit(file)?;
                unit.names.insert(name);
                let numbers = unit.checked.lines.iter().map(|line| line.number);
                let is_named =
                    |number: &u16| line.is_some_and(|line| line.is_none_or(|n| n == *number));
                unit.start_numbers.extend(numbers.filter(is_named));
            }
        }
        Some(())
    }

    /// For a name that is computed: each string in the programs so far, and each source given.
    fn possible_names(&self, caller: usize) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for (_, statement) in
            self.units[..=caller].iter().flat_map(|unit| unit.checked.statements())
        {
            statement.walk(&mut |part| {
                if let Part::Text(Text::Literal(text)) = part {
                    names.extend(plain_name(text));
                }
            });
            if let Statement::Declaration(Declaration::Data(items)) = statement {
                names.extend(items.iter().filter_map(|item| match item {
                    Datum::Text(text) => plain_name(text),
                    Datum::Number(_) => None,
                }));
            }
        }
        names.extend(self.job.inputs.iter().filter_map(|&file| self.name_of(file)));
        names
    }

    fn name_of(&self, file: FileId) -> Option<String> {
        plain_name(self.job.sources[file].name().as_bytes())
    }

    /// By its file's name, or by the name that heads its listing.
    fn find(&mut self, from: FileId, name: String, suffixes: &[&str]) -> Option<(String, FileId)> {
        let mut inputs = self.job.inputs.iter().copied();
        let given = inputs.find(|&file| self.name_of(file).as_ref() == Some(&name));
        let is_heading = |line: &String| {
            let line = line.to_uppercase();
            line.strip_prefix("NAME-").or(line.strip_prefix("NAM-")).unwrap_or(&line) == name
        };
        let file = given.or_else(|| {
            let path = self.job.sources.find(from, &name, suffixes)?;
            // A file with no suffix may be data, which must not count among the sources.
            if path.extension().is_none() {
                let mut aside = Job::new(&self.job.options).sources;
                aside.read(&path).ok().filter(|&file| syntax::looks_like(&aside[file].text))?;
            }
            let file = self.job.sources.read(&path);
            file.map_err(|message| self.job.report(Diagnostic::unplaced(message))).ok()
        });
        let mut loaded = self.units.iter().map(|unit| &unit.checked);
        let file =
            file.or_else(|| Some(loaded.find(|unit| unit.header.iter().any(is_heading))?.file))?;
        Some((name, file))
    }

    fn unit(&mut self, file: FileId) -> Option<&mut Unit> {
        let mut named = self.first_named..self.units.len();
        let Some(known) = named.find(|&at| self.units[at].checked.file == file) else {
            self.units.push(load(self.job, file)?);
            return self.units.last_mut();
        };
        self.units.get_mut(known)
    }
}
