//! The stock of an application, for a person.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use rekindle_base::diagnostic::Problem;

use super::tally::Stock;
use crate::application::{Application, Member, Message, Role, Status, counted};
use crate::console;

/// The most lines in a list of the summary, and the most names on a line. The JSON has them all.
const MOST_LINES: usize = 50;
const MOST_NAMES: usize = 5;

/// A program that does not translate, with the first reason.
pub(crate) fn refusal(application: &Application, member: &Member, role: &Role) -> String {
    let mut errors: Vec<&Message> =
        member.messages.iter().filter(|message| message.is_error()).collect();
    // Other errors in such a program mostly follow from this one.
    errors.sort_by_key(|error| error.kind != Problem::Embedded);
    let mut errors = errors.into_iter();
    let Some(first) = errors.next() else {
        return format!("{}: needs {}", member.path.display(), names(application, &role.blockers));
    };
    let place =
        if first.place.is_some() { first.location() } else { member.path.display().to_string() };
    let is_copied = first.place.as_ref().is_some_and(|place| place.file != member.path);
    let within = if is_copied { format!(", in {}", member.name) } else { String::new() };
    let more =
        Some(errors.count()).filter(|&more| more > 0).map(|more| format!(" (and {more} more)"));
    format!("{place}{within}: {}{}", first.text, more.unwrap_or_default())
}

pub(crate) fn names<'a>(
    application: &Application,
    members: impl IntoIterator<Item = &'a usize>,
) -> String {
    let mut names = members.into_iter().map(|&at| application.members[at].name.as_str());
    let first = names.by_ref().take(MOST_NAMES).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

pub(super) fn summary(application: &Application, stock: &Stock<'_>) -> String {
    let total = application.members.len();
    let mut text = format!(
        "{}, {}: {} translate, {} do not\n",
        counted(total, "program"),
        counted(stock.lines, "line"),
        stock.translating,
        total - stock.translating,
    );
    let mut section = |title: &str, lines: Vec<String>| {
        if !lines.is_empty() {
            let _ = write!(text, "\n{title}\n");
        }
        lines
            .iter()
            .take(MOST_LINES)
            .for_each(|line| _ = writeln!(text, "  {}", console::printable(line)));
        if lines.len() > MOST_LINES {
            let _ =
                writeln!(text, "  and {} more; --json lists them all", lines.len() - MOST_LINES);
        }
    };
    let missing = |missing: &BTreeMap<&str, BTreeSet<usize>>| {
        missing
            .iter()
            .map(|(name, users)| format!("{name}, for {}", names(application, users)))
            .collect()
    };
    let placed = |message: &Message| format!("{}: {}", message.location(), message.text);
    let with =
        |wanted: fn(&Role) -> bool| application.programs().filter(move |(_, role)| wanted(role));
    let listed = |(member, role): (&Member, &Role)| {
        format!("{}{}", member.path.display(), if role.binary.is_some() { " (main)" } else { "" })
    };
    section("Translate", with(|role| role.status == Status::Translates).map(listed).collect());
    let refused = with(|role| role.status != Status::Translates);
    section(
        "Do not translate",
        refused.map(|(member, role)| refusal(application, member, role)).collect(),
    );
    let causes = stock.causes.iter().map(|cause| {
        format!(
            "{:>4}  {} ({})",
            cause.blocks.len(),
            cause.text,
            application.members[cause.example.0].name
        )
    });
    section("Causes, by the number of programs that each blocks", causes.collect());
    let mut readings: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (at, member) in application.members.iter().enumerate() {
        if let Some(reading) = member.reading {
            readings.entry(reading.to_string()).or_default().push(at);
        }
    }
    let read = readings
        .iter()
        .map(|(reading, members)| format!("{reading}: {}", names(application, members)));
    section("COBOL is read as", read.collect());
    section("Missing copybooks", missing(&stock.missing_copybooks));
    section("Missing callees", missing(&stock.missing_callees));
    let paths = stock.uncalled.iter().map(|&at| application.members[at].path.display().to_string());
    section("Subprograms that nothing calls", paths.collect());
    section(
        "Unreachable code",
        stock.unreachable.iter().map(|(_, message)| message.location()).collect(),
    );
    section("Dispatchers", stock.dispatchers.iter().map(|(_, message)| placed(message)).collect());
    section("Other warnings", stock.warnings.iter().map(|(_, message)| placed(message)).collect());
    text
}
