//! `rekindle check`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use serde_json::{Value, json};

use super::{Failure, Input, Result, messages};
use crate::application::stock::{EMBEDDED, Stock};
use crate::application::{Application, Detail, Member, Message, Role, Status, counted};
use crate::diagnostic::Severity;
use crate::job::Reading;

/// Of the JSON. It changes only if a key is removed or takes another meaning.
const VERSION: u32 = 1;
/// The most lines in a list of the summary, and the most names on a line. The JSON has them all.
const MOST_LINES: usize = 50;
const MOST_NAMES: usize = 5;

pub(super) fn run(input: &Input, as_json: bool) -> Result<()> {
    let check = if input.is_folder() { folder } else { program };
    if check(input, as_json)? { Ok(()) } else { Err(Failure::Reported) }
}

fn program(input: &Input, as_json: bool) -> Result<bool> {
    let mut job = input.job()?;
    let translates = job.translate().is_some();
    let diagnostics = job.diagnostics.into_sorted();
    if as_json {
        let all: Vec<Value> =
            diagnostics.iter().map(|one| message_json(&Message::of(one, &job.sources))).collect();
        let source = |reading: &Reading| {
            let [dialect, format] = reading.names();
            let file = job.sources[reading.file].path_in_messages();
            json!({ "file": file, "dialect": dialect, "format": format })
        };
        let sources: Value = job.readings.iter().map(source).collect();
        super::print(&format!(
            "{:#}\n",
            json!({ "version": VERSION, "ok": translates, "sources": sources, "diagnostics": all })
        ))?;
    } else {
        for reading in &job.readings {
            let file = messages::printable(&job.sources[reading.file].path_in_messages());
            messages::say(&format!("{file} is read as COBOL, {reading}"));
        }
        messages::show(&diagnostics, &job.sources, Severity::Note);
    }
    Ok(translates)
}

fn folder(input: &Input, as_json: bool) -> Result<bool> {
    let application = input.survey(if as_json { Detail::Layouts } else { Detail::Findings })?;
    let stock = Stock::of(&application);
    if as_json {
        super::print(&format!("{:#}\n", stock_json(&application, &stock)))?;
    } else {
        for (member, role) in application.programs() {
            let drawn = member.drawn.iter().filter(|_| role.status == Status::Fails);
            drawn.for_each(|error| messages::say(&format!("{error}\n")));
        }
        super::print(&summary(&application, &stock))?;
    }
    Ok(stock.translating == application.members.len())
}

/// A program that does not translate, with the first reason.
pub(super) fn refusal(application: &Application, member: &Member, role: &Role) -> String {
    let mut errors: Vec<&Message> =
        member.messages.iter().filter(|message| message.is_error()).collect();
    // Other errors in such a program mostly follow from this one.
    errors.sort_by_key(|error| !error.text.starts_with(EMBEDDED));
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

pub(super) fn names<'a>(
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

fn summary(application: &Application, stock: &Stock<'_>) -> String {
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
            .for_each(|line| _ = writeln!(text, "  {}", messages::printable(line)));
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

fn stock_json(application: &Application, stock: &Stock<'_>) -> Value {
    let path = |at: &usize| application.members[*at].path.display().to_string();
    let paths = |members: &BTreeSet<usize>| members.iter().map(path).collect::<Vec<_>>();
    let missing = |missing: &BTreeMap<&str, BTreeSet<usize>>| -> Value {
        missing
            .iter()
            .map(|(name, users)| json!({ "name": name, "programs": paths(users) }))
            .collect()
    };
    let of_member = |&(at, message): &(usize, &Message)| {
        let mut value = message_json(message);
        value["program"] = json!(path(&at));
        value
    };
    let program = |(member, role): (&Member, &Role)| {
        let files = member.inventory.files.iter().map(|file| {
            json!({ "name": file.assigned, "organization": file.organization.name(), "use": file.usage() })
        });
        json!({
            "file": member.path.display().to_string(),
            "name": member.name,
            "language": format!("{:?}", member.language).to_lowercase(),
            "dialect": member.reading.map(|reading| reading.names()[0]),
            "format": member.reading.map(|reading| reading.names()[1]),
            "lines": member.lines,
            "status": role.status.name(),
            "binary": role.binary,
            "calls": role.calls.iter().map(path).collect::<Value>(),
            "blocked_by": paths(&role.blockers),
            "copybooks": member.copies.values().map(|path| path.display().to_string()).collect::<Value>(),
            "files": files.collect::<Value>(),
        })
    };
    let causes = stock.causes.iter().map(|cause| {
        json!({ "cause": cause.text, "blocks": paths(&cause.blocks), "example": of_member(&cause.example) })
    });
    let members = application.members.iter().enumerate();
    let all = members.flat_map(|(at, member)| {
        member.messages.iter().map(move |message| of_member(&(at, message)))
    });
    json!({
        "version": VERSION,
        "ok": stock.translating == application.members.len(),
        "lines": stock.lines,
        "programs": application.programs().map(program).collect::<Value>(),
        "causes": causes.collect::<Value>(),
        "missing_copybooks": missing(&stock.missing_copybooks),
        "missing_callees": missing(&stock.missing_callees),
        "uncalled": stock.uncalled.iter().map(path).collect::<Value>(),
        "unreachable": stock.unreachable.iter().map(of_member).collect::<Value>(),
        "dispatchers": stock.dispatchers.iter().map(of_member).collect::<Value>(),
        "diagnostics": all.collect::<Value>(),
    })
}

fn message_json(message: &Message) -> Value {
    let mut value = json!({
        "severity": message.severity.name(),
        "code": message.code,
        "message": message.text,
        "help": message.help,
    });
    if let Some(place) = &message.place {
        value["file"] = json!(place.file.display().to_string());
        value["line"] = json!(place.line);
        value["column"] = json!(place.column);
    }
    value
}
