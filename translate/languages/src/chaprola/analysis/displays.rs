//! Finds and checks the screen files that a program can show.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::job::Job;
use rekindle_base::source::FileId;

use super::link::{self, DISPLAY_NAME};
use crate::chaprola::syntax::{Columns, Procedure, Region};
use crate::screen::{self, Screen};

#[derive(Debug)]
pub(crate) struct Display {
    pub screen: Screen,
    /// Where each field that has a position lies, with its name.
    pub fields: Vec<(Columns, Option<String>)>,
}

impl Display {
    /// The last column of the primary record that it shows.
    pub(crate) fn record_length(&self) -> u16 {
        let in_record = self.fields.iter().filter(|(field, _)| field.region == Region::Primary);
        in_record.map(|(field, _)| field.end() - 1).max().unwrap_or(0)
    }

    pub(crate) fn is_called(&self, name: &str) -> bool {
        link::short_name(&self.screen.name) == link::short_name(name)
    }
}

/// Those of `--screen`, the main procedure's own, and those that a menu names. The one to start
/// with comes first.
pub(super) fn find(procedures: &[Procedure], job: &mut Job) -> Option<Vec<Display>> {
    let mut displays: Vec<Display> = Vec::new();
    for screen in screen::read_all(job)? {
        if displays.iter().any(|display| display.is_called(&screen.name)) {
            let message = "another display's name starts with the same eight characters";
            job.report(Diagnostic::error(screen.span, message));
        }
        displays.push(check(screen, job));
    }
    let main = &procedures[0];
    add(&main.name, main.file, &mut displays, job);
    displays.sort_by_key(|display| !display.is_called(&main.name));
    for procedure in procedures {
        for (name, span) in link::names_moved_to(DISPLAY_NAME, procedure) {
            if let Some(name) = name.filter(|name| !add(name, procedure.file, &mut displays, job)) {
                let warning = Diagnostic::warning(span, format!("there is no display {name}"));
                job.report(warning.help("a switch to it is a fault at run time; see --screen"));
            }
        }
    }
    (!job.diagnostics.has_errors()).then_some(displays)
}

/// Reads the screen file called `name` beside `from`, if need be. Tells whether there is one.
fn add(name: &str, from: FileId, displays: &mut Vec<Display>, job: &mut Job) -> bool {
    if displays.iter().any(|display| display.is_called(name)) {
        return true;
    }
    let file = link::neighbour(&link::short_name(name), from, &["toml"], job);
    let file = file.and_then(|path| job.sources.read(&path).ok());
    let is_screen = |&file: &FileId| screen::looks_like(&job.sources[file].text);
    let Some(file) = file.filter(is_screen) else { return false };
    if let Some(mut screen) = screen::read(job, file) {
        screen.name = job.sources[file].stem();
        displays.push(check(screen, job));
    }
    true
}

fn check(screen: Screen, job: &mut Job) -> Display {
    let of_fields = screen.fields.iter().flat_map(|f| [&f.entry, &f.validation, &f.procedure]);
    let of_keys = screen.keys.iter().map(|(_, hook)| hook);
    for hook in of_fields.chain([&screen.entry]).flatten().chain(of_keys) {
        let message = "a Chaprola display has no procedures of its own";
        job.report(Diagnostic::error(hook.span, message).help("the program runs on each entry"));
    }
    let mut fields = Vec::new();
    for field in &screen.fields {
        let length = field.length * field.occurrences;
        match field.position.map(|position| Columns::at(position as i32, length)) {
            Some(Ok(columns)) => fields.push((columns, field.name.clone())),
            Some(Err(message)) => job.report(Diagnostic::error(field.span, message)),
            None if field.is_open() => job.report(
                Diagnostic::error(field.span, "what is typed in this field would be lost")
                    .help("give it a `position`: from 1 in the record, from 5001 in the buffer"),
            ),
            None => {}
        }
    }
    Display { screen, fields }
}
