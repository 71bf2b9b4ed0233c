#![expect(clippy::disallowed_methods, reason = "tests lay out sources")]

mod data;
mod errors;
mod limits;
mod lowering;
mod outline;
mod statements;
mod text;

use rekindle_base::job::Job;
use rekindle_base::options::Options;

use super::ast::{Program, SourceUnit};

/// The tree of `source`, and its messages as they are shown. `copybooks` are put beside it.
fn parse_with(
    source: &str,
    copybooks: &[(&str, &str)],
    options: &Options,
) -> (SourceUnit, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in copybooks {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let mut job = Job::of_text(folder.path().join("main.cbl").to_str().unwrap(), source, options);
    let file = job.inputs[0];
    let unit = super::parse(&mut job, file);
    let messages = job.diagnostics.into_sorted();
    (unit, messages.iter().map(|message| message.render(&job.sources, false)).collect())
}

fn messages(source: &str) -> Vec<String> {
    parse_with(source, &[], &Options::default()).1
}

/// The first line of each message.
fn titles(source: &str) -> Vec<String> {
    messages(source).iter().map(|message| message.lines().next().unwrap().to_owned()).collect()
}

/// The first program of a source that has nothing wrong with it.
fn program(source: &str) -> Program {
    let (mut unit, messages) = parse_with(source, &[], &Options::default());
    assert!(messages.is_empty(), "{}", messages.join("\n"));
    unit.programs.remove(0)
}

fn source(data: &str, procedure: &str) -> String {
    format!(
        "PROGRAM-ID. P.\nDATA DIVISION.\nWORKING-STORAGE SECTION.\n{data}\nPROCEDURE DIVISION.\n{procedure}\n"
    )
}

/// The outline of a procedure division with no data.
fn parsed(procedure: &str) -> String {
    outline::procedure(&program(&source("", procedure)))
}
