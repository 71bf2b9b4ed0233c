//! A copybook on its own, for Rust code that wants only its records.

use rekindle_base::diagnostic::Problem;
use rekindle_base::job::Job;
use rekindle_base::options::Dialect;
use rekindle_middle::link::Decision;
use rekindle_middle::summary::SourceId;
use rekindle_rust::Module;

use crate::build::{self, Given};
use crate::conventions::Conventions;
use crate::source::Source;
use crate::storage::{Storage, Usage};
use crate::{ast, check, emit, summary, syntax};

/// The record types of the job's files.
pub fn records(job: &mut Job) -> Option<Module> {
    let files = std::mem::take(&mut job.inputs);
    let mut program = ast::Program::default();
    // The program's own type is never written, so its name must leave the records theirs.
    program.name.text = "THE-COPYBOOK-ITSELF".to_owned();
    for &file in &files {
        let copybook = syntax::parse_copybook(job, file);
        let mut entries = copybook.data.linkage;
        program.encoded.extend(copybook.encoded);
        if entries.is_empty() && !job.diagnostics.has_errors() {
            let path = job.sources[file].path_in_messages();
            job.report(Problem::NoProgram.unplaced(format!("{path} describes no data")));
        }
        // Many copybooks leave the level 1 entry to the program that copies them.
        let loose = entries.iter().take_while(|entry| !matches!(entry.level, 1 | 77)).count();
        let children: Vec<_> = entries.drain(..loose).collect();
        if let Some(span) = children.first().map(|first| first.span) {
            let name = Some(ast::Name { text: job.sources[file].stem().to_uppercase(), span });
            let record = ast::DataEntry { level: 1, name, children, span, ..Default::default() };
            program.data.linkage.push(record);
        }
        program.data.linkage.extend(entries);
    }
    let file = *files.first().filter(|_| !job.diagnostics.has_errors())?;
    let mut source =
        Source::new(file, Conventions::of(job.options.dialect.unwrap_or(Dialect::Gnucobol)));
    source.add(program, None, job);
    let programs = [check::copybook(&mut source, job)];
    if job.diagnostics.has_errors() {
        return None;
    }
    let usage = Usage::of(&source.data, &programs);
    let decision =
        Decision { shared: summary::of(&source, &programs, &usage).shared, ..Decision::default() };
    let storage = Storage::of(&source.data, &programs, usage, &decision, false);
    let Source { data, callees, .. } = &source;
    let given = Given {
        id: SourceId(0),
        data,
        programs: &programs,
        storage: &storage,
        callees,
        is_alone: true,
    };
    Some(emit::copybook(given, build::source(given, job)))
}
