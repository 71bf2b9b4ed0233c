//! What `check --json` prints.

use std::collections::{BTreeMap, BTreeSet};

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::job::{Job, Reading};
use serde_json::{Value, json};

use super::tally::Stock;
use crate::application::{Application, Member, Message, Role};

/// It changes only if a key is removed or takes another meaning.
const VERSION: u32 = 1;

pub(super) fn of_program(job: &Job, diagnostics: &[Diagnostic], translates: bool) -> Value {
    let message = |one| message_json(&Message::of(one, &job.sources));
    let source = |reading: &Reading| {
        let [dialect, format] = reading.names();
        let file = job.sources[reading.file].path_in_messages();
        json!({ "file": file, "dialect": dialect, "format": format })
    };
    json!({
        "version": VERSION,
        "ok": translates,
        "sources": job.readings.iter().map(source).collect::<Value>(),
        "diagnostics": diagnostics.iter().map(message).collect::<Value>(),
    })
}

pub(super) fn of_application(application: &Application, stock: &Stock<'_>) -> Value {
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
