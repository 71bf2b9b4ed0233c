//! `rekindle check`.

use serde_json::{Value, json};

use super::{Failure, Input, Result, messages};
use crate::diagnostic::{Diagnostic, Severity};
use crate::job::Job;
use crate::source::Sources;

pub(super) fn run(input: &Input, as_json: bool) -> Result<()> {
    let mut job = Job::of_paths(&input.sources, &input.options);
    let translates = job.translate().is_some();
    let diagnostics = job.diagnostics.into_sorted();
    if as_json {
        let all: Vec<Value> = diagnostics.iter().map(|one| to_json(one, &job.sources)).collect();
        super::print(&format!("{:#}\n", json!({ "ok": translates, "diagnostics": all })))?;
    } else {
        messages::show(&diagnostics, &job.sources, Severity::Note);
    }
    if translates { Ok(()) } else { Err(Failure::Reported) }
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let mut value = json!({
        "severity": diagnostic.severity.name(),
        "code": diagnostic.code,
        "message": diagnostic.message,
        "help": diagnostic.help,
    });
    if let Some(span) = diagnostic.span {
        let file = &sources[span.file];
        let line = file.line_of(span.start);
        let before = file.text.get(file.line_start(line)..span.start as usize).unwrap_or_default();
        value["file"] = json!(file.path.display().to_string());
        value["line"] = json!(line);
        value["column"] = json!(before.chars().count() + 1);
    }
    value
}
