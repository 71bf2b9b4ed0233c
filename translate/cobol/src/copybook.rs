//! A copybook on its own, for Rust code that wants only its records.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::job::Job;
use rekindle_base::options::Dialect;
use rekindle_rust::Module;

use super::syntax;
use super::{check, emit, link};
use crate::ast;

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
            job.report(Diagnostic::unplaced(format!("{path} describes no data")));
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
    let is_nps = job.options.dialect == Some(Dialect::Nps);
    let mut linker = link::Linker::new(job);
    linker.add(program, None, file, is_nps);
    let copybook = check::copybook(&mut linker);
    let data = linker.data;
    (!job.diagnostics.has_errors()).then(|| emit::copybook::module(job, &data, &copybook))
}
