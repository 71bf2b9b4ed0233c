//! Finds the procedures that a menu can switch to, from the names that it moves to 6047.

use std::collections::HashSet;
use std::path::PathBuf;

use rekindle_base::diagnostic::{Diagnostic, Problem};
use rekindle_base::job::Job;
use rekindle_base::options::Language;
use rekindle_base::source::{FileId, Span};

use crate::chaprola::syntax::{self, Action, Columns, Command, Field, Procedure, Region};

pub(crate) const DISPLAY_NAME: Columns = Columns::system(31, 8);
pub(crate) const PROCEDURE_NAME: Columns = Columns::system(47, 8);

/// The procedures that the user named, and those that they switch to.
pub(super) fn procedures(job: &mut Job) -> Option<Vec<Procedure>> {
    let (mut files, mut procedures) = (job.inputs.clone(), Vec::new());
    let are_others_named = files.len() > 1;
    let (mut next, mut names) = (0, HashSet::new());
    while let Some(&file) = files.get(next) {
        next += 1;
        let Some(procedure) = syntax::parse(file, job) else { continue };
        for (name, span) in names_moved_to(PROCEDURE_NAME, &procedure) {
            let Some(name) = name else {
                if !are_others_named {
                    let warning = Diagnostic::warning(span, "this procedure's name is not known");
                    job.report(warning.help("name each one that it may be after the main source"));
                }
                continue;
            };
            if files.iter().any(|&file| short_name(&job.sources[file].stem()) == name) {
                continue;
            }
            let found = neighbour(&name, file, Language::Chaprola.suffixes(), job);
            match found.map(|path| job.sources.read(&path)) {
                Some(Ok(other)) if files.contains(&other) => {}
                Some(Ok(other)) => files.push(other),
                Some(Err(message)) => job.report(Diagnostic::error(span, message)),
                None => job.report(
                    Problem::MissingProgram
                        .warning(span, format!("there is no procedure {name}"))
                        .about(name.to_string())
                        .help("a switch to it is a fault at run time; -I adds a folder to search"),
                ),
            }
        }
        if !names.insert(short_name(&procedure.name)) {
            let message = "another procedure's name starts with the same eight characters";
            job.report(Diagnostic::error(Span::new(file, 0, 0), message));
        }
        procedures.push(procedure);
    }
    (!job.diagnostics.has_errors()).then_some(procedures)
}

/// The file near `from` whose [`short_name`] is `name`.
pub(super) fn neighbour(
    name: &str,
    from: FileId,
    suffixes: &[&str],
    job: &mut Job,
) -> Option<PathBuf> {
    let is_named = |path: &PathBuf| {
        path.file_stem().is_some_and(|stem| short_name(&stem.to_string_lossy()) == name)
    };
    job.sources.neighbours(from, suffixes).into_iter().find(is_named)
}

/// A file's name as the system text holds it: its first eight characters, in upper case.
pub(super) fn short_name(name: &str) -> String {
    name[..name.floor_char_boundary(PROCEDURE_NAME.length.into())].trim().to_uppercase()
}

/// What each MOVE into `slot` stores there; `None` where only a run can tell.
pub(super) fn names_moved_to(slot: Columns, procedure: &Procedure) -> Vec<(Option<String>, Span)> {
    let mut names = Vec::new();
    for statement in &procedure.statements {
        let (text, to) = match &statement.command {
            Command::Do(Action::MoveText(text, Field::Fixed(to))) => (Some(text.as_bytes()), *to),
            Command::Do(Action::Move(_, Field::Fixed(to))) => (None, *to),
            _ => continue,
        };
        if to.region != Region::System || to.end() <= slot.first || slot.end() <= to.first {
            continue;
        }
        let name = text.filter(|_| to.first <= slot.first).map(|text| {
            let stored = text.iter().take((to.end().min(slot.end()) - to.first).into());
            let name: Vec<u8> = stored.skip((slot.first - to.first).into()).copied().collect();
            short_name(&String::from_utf8_lossy(&name))
        });
        if name.as_deref() != Some("") {
            names.push((name, statement.span));
        }
    }
    names
}
