//! Reads a screen file and checks it as a whole.

use std::collections::HashMap;

use rekindle_base::diagnostic::{Diagnostic, Severity};
use rekindle_base::job::Job;
use rekindle_base::source::{FileId, Span};
use toml::de::DeTable;

use super::fields::{self, Canvas, MOST_COLUMNS, MOST_ROWS};
use super::table::Table;
use super::{Key, Screen};

const VERSION: usize = 1;
const MOST_BYTES: usize = 1 << 20;
const MOST_FIELDS: usize = 2000;

/// The screens that `--screen` names, in order. Gives `None` after reporting an error.
pub(crate) fn read_all(job: &mut Job) -> Option<Vec<Screen>> {
    let mut screens = Vec::new();
    for path in job.options.screens.clone() {
        let file = job.sources.read(&path);
        let file = file.map_err(|message| job.report(Diagnostic::unplaced(message)));
        screens.push(file.ok().and_then(|file| read(job, file)));
    }
    screens.into_iter().collect()
}

pub(crate) fn read(job: &mut Job, file: FileId) -> Option<Screen> {
    let (text, stem) = (job.sources[file].text.clone(), job.sources[file].stem());
    let (screen, errors) = match (text.len() <= MOST_BYTES).then(|| DeTable::parse(&text)) {
        Some(Ok(root)) => screen(Table::new(root.get_ref(), file, 0..0), stem, &text),
        Some(Err(error)) => {
            let range = error.span().unwrap_or_default();
            let message = format!("the screen file is not valid TOML: {}", error.message());
            (
                Screen::default(),
                vec![Diagnostic::error(Span::new(file, range.start, range.end), message)],
            )
        }
        None => {
            let message = "the screen file is over the limit of 1 MB";
            (Screen::default(), vec![Diagnostic::error(Span::new(file, 0, 0), message)])
        }
    };
    let is_sound = errors.iter().all(|error| error.severity != Severity::Error);
    errors.into_iter().for_each(|error| job.report(error));
    is_sound.then_some(screen)
}

fn screen(mut root: Table, stem: String, text: &str) -> (Screen, Vec<Diagnostic>) {
    if root.number("version", 0..=usize::MAX) != Some(VERSION) {
        let error =
            Diagnostic::error(root.span_of("version"), "a screen file must have `version = 1`");
        return (Screen::default(), vec![error.help("this rekindle reads no other version")]);
    }
    let picture = root.text("picture").unwrap_or_default();
    if picture.contains(|c: char| c.is_control() && c != '\n') {
        root.refuse("picture", "the picture holds a tab or another control character; use blanks");
    }
    if picture.lines().count() > MOST_ROWS
        || picture.lines().any(|row| row.chars().count() > MOST_COLUMNS)
    {
        root.refuse(
            "picture",
            format!("the picture is over {MOST_ROWS} rows or {MOST_COLUMNS} columns"),
        );
    }
    let comments = text.lines().map_while(|line| line.strip_prefix('#'));
    let mut screen = Screen {
        name: root.text("name").unwrap_or(stem),
        span: root.span,
        comments: comments.map(str::to_owned).collect(),
        status: root.text("status"),
        enter_transmits: root.choice("enter", &["next", "transmit"]) == Some("transmit"),
        entry: root.hook("entry"),
        ..Screen::default()
    };
    let mut canvas = Canvas::new(&picture);
    let (on_screen, entries) = (root.tables("field"), root.tables("ldb"));
    if on_screen.len() + entries.len() > MOST_FIELDS {
        root.refuse("field", format!("a screen can have at most {MOST_FIELDS} fields and entries"));
        return (screen, root.errors);
    }
    for mut table in on_screen {
        screen.fields.push(fields::on_screen(&mut table, &mut canvas));
        root.errors.extend(table.finish());
    }
    for mut table in entries {
        screen.fields.push(fields::ldb_entry(&mut table));
        root.errors.extend(table.finish());
    }
    if let Some((row, column)) = canvas.left_over().filter(|_| root.errors.is_empty()) {
        let message = format!("no field takes the underscores at row {row}, column {column}");
        let help = "an underscore in a label takes a field too, and moves each later one; \
            `row` and `column` place a field exactly";
        root.errors.push(Diagnostic::warning(root.span_of("picture"), message).help(help));
    }
    screen.picture = canvas.rows();
    root.errors.extend(repeated_names(&screen));
    for (name, hook) in root.hooks("keys") {
        match key(&name.text) {
            Some(key) if screen.keys.iter().all(|(bound, _)| *bound != key) => {
                screen.keys.push((key, hook))
            }
            Some(_) => root.errors.push(Diagnostic::error(name.span, "this key is bound twice")),
            None => root.errors.push(
                Diagnostic::error(
                    name.span,
                    format!("`{}` is not a key that can be bound", name.text),
                )
                .help("those are XMIT, EXIT, HELP, PGUP, PGDN, and PF1 to PF24"),
            ),
        }
    }
    (screen, root.finish())
}

fn repeated_names(screen: &Screen) -> Vec<Diagnostic> {
    let mut seen = HashMap::new();
    let repeated = screen.fields.iter().filter_map(|field| {
        let name = field.name.as_ref()?;
        let first = seen.insert(name, field.span)?;
        let error = Diagnostic::error(field.span, format!("two fields are named `{name}`"));
        Some(error.related(first, "the other"))
    });
    repeated.collect()
}

fn key(name: &str) -> Option<Key> {
    Some(Key::Named(match name.to_uppercase().as_str() {
        "XMIT" | "TRANSMIT" => "Transmit",
        "EXIT" | "ESC" => "Exit",
        "HELP" => "Help",
        "PGUP" => "PageUp",
        "PGDN" => "PageDown",
        name => {
            let number = name.strip_prefix('P').unwrap_or(name).strip_prefix('F')?.parse().ok()?;
            return (1..=24).contains(&number).then_some(Key::Function(number));
        }
    }))
}
