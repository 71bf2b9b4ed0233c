//! Translates one source of an application by itself, so that the work grows with the application
//! and not with the sum of its run units.
//!
//! A callee is read for its parameters, and then stands in as a program with no statements. What
//! the storage analysis would have learnt from the others comes and goes as [`Fact`]s.

use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::job::Job;
use rekindle_base::options::Dialect;
use rekindle_rust::Names;

use super::analysis::Storage;
use super::checked::{Access, CallSite, Entry, Op, Paragraph, Program, Term, Use};
use super::data::{Data, ItemId, ProgramId, Symbol};
use super::emit::apart::{Copied, Written, copied_records};
use super::link::{self, Linker};
use super::visit::Visitor;
use super::{check, inventory};
use crate::member::{Detail, Fact, Member, Setting, Truth};
use crate::text::Routine;

/// The names that a source can be called by, or `None` if it is no program.
pub fn programs_in(text: &str) -> Option<Vec<Routine>> {
    crate::text::looks_like(text).then(|| crate::text::routines(text))
}

pub fn translate_apart(job: &mut Job, setting: &Setting<'_>, member: &mut Member) {
    if Fact::about(setting.facts, &member.identity).any(|fact| fact.truth == Truth::IsNps) {
        job.options.dialect.get_or_insert(Dialect::Nps);
    }
    let mut linker = Linker::new(job);
    linker.neighbours = Some(setting.directory.clone());
    let own = linker.programs.len();
    let mut programs: Vec<Program> =
        (0..own).map(|id| check::program(&mut linker, ProgramId(id))).collect();
    programs.extend((own..linker.programs.len()).map(|id| stand_in(&linker, ProgramId(id))));
    let sources: Vec<PathBuf> =
        linker.files.iter().map(|&file| member.identify(&linker.job.sources[file].path)).collect();
    note_links(&linker, &programs[..own], &sources, setting, member);
    let main = linker.programs[..own].iter().position(|program| !program.is_function);
    member.can_start = main.is_some_and(|main| {
        programs[main].takes_parm
            || programs[main].entries.first().is_none_or(|own| own.parameters.is_empty())
    });
    member.name =
        programs[..own].get(main.unwrap_or(0)).map_or(&member.name, |first| &first.name).clone();
    let mut data = linker.data;
    if setting.detail >= Detail::Layouts {
        member.inventory = inventory::of(&data, &programs[..own], &job.sources);
    }
    if own == 0 && !job.diagnostics.has_errors() {
        job.report(Diagnostic::unplaced(format!("{} holds no program", member.path.display())));
    }
    member.can_start |= own == 0;
    job.report_guesses();
    forget_others_remarks(job, member);
    if job.diagnostics.has_errors() {
        return;
    }
    let copied = copied_records(&mut data, own, &job.sources);
    let storage = storage(&data, &mut programs, &sources, &copied, setting.facts);
    for (id, program) in programs.iter().enumerate() {
        let fact =
            |truth| Fact { source: sources[id].clone(), program: program.name.clone(), truth };
        let first = parameters(program).next();
        member.facts.extend(
            first.filter(|&item| storage.is_shared(item)).map(|_| fact(Truth::TakesAddresses)),
        );
        let kept = parameters(program).enumerate().filter(|&(_, item)| storage.is_addressed(item));
        member.facts.extend(kept.map(|(number, _)| fact(Truth::KeepsAddress(number))));
        member.facts.extend((data[ProgramId(0)].is_nps).then(|| fact(Truth::IsNps)));
    }
    member.features = programs
        .iter()
        .flat_map(|program| program.features.iter().copied())
        .chain(["cobol"])
        .collect();
    let module = |id: ProgramId| {
        let name = &programs[id.0].name;
        // The directory misses a name that is continued or copied in.
        let key = Routine::key(name, programs[id.0].is_function);
        setting.modules.get(&(sources[id.0].clone(), key)).cloned().unwrap_or_else(|| {
            let source = rekindle_base::files::stem(&sources[id.0]);
            Names::default().value(&format!("{name}-IN-{source}")).to_string()
        })
    };
    let written = Written::of(job, &data, &programs, &storage, own);
    if setting.detail == Detail::Rust {
        member.parts = written.parts(&data, &programs, &copied, main.map(ProgramId), &module);
    }
}

fn parameters(program: &Program) -> impl Iterator<Item = ItemId> {
    program.entries.iter().flat_map(|entry| entry.parameters.iter().copied())
}

/// A callee with only its entries. For all that is known it calls anything, its caller included.
fn stand_in(linker: &Linker<'_>, id: ProgramId) -> Program {
    let syntax = &linker.programs[id.0];
    let item = |name: &crate::ast::Name| match linker.data.candidates(id, &name.text, &[])[..] {
        [Symbol::Item(item), ..] => Some(item),
        _ => None,
    };
    let entries = std::iter::once((&syntax.name, &syntax.procedure.using[..]))
        .chain(link::entry_statements(syntax));
    let mut entries: Vec<Entry> = entries
        .map(|(name, using)| Entry {
            name: name.text.clone(),
            paragraph: 0,
            parameters: using.iter().filter_map(|parameter| item(&parameter.name)).collect(),
        })
        .collect();
    entries[0]
        .parameters
        .extend(syntax.procedure.returning.as_ref().filter(|_| syntax.is_function).and_then(item));
    let calls = vec![CallSite::default()];
    let name = link::call_name(syntax).to_owned();
    Program { name, is_function: syntax.is_function, entries, calls, ..Program::default() }
}

/// The programs that statements name, and whether any takes a name from data.
#[derive(Default)]
struct Calls {
    named: HashSet<ProgramId>,
    is_by_name: bool,
}

impl Visitor for Calls {
    fn access(&mut self, _: &Access, _: Use) {}

    fn term(&mut self, term: &Term) {
        match term {
            Term::Program(_, program, _) => _ = self.named.insert(*program),
            Term::Method(_, "program_pointer", _) => self.is_by_name = true,
            Term::Method(_, "call_named" | "try_call", arguments) => {
                self.is_by_name |= !matches!(arguments[..], [Term::Constant(_), ..]);
            }
            _ => {}
        }
        term.accept(self);
    }
}

/// Notes what the programs call, what their literals name, and what they copy.
fn note_links(
    linker: &Linker<'_>,
    own: &[Program],
    sources: &[PathBuf],
    setting: &Setting<'_>,
    member: &mut Member,
) {
    let mut calls = Calls::default();
    for program in own {
        calls.named.extend(program.calls.iter().filter_map(|call| call.callee));
        let ops = program.paragraphs.iter().flat_map(|paragraph| &paragraph.body);
        ops.for_each(|op| op.walk(&mut |op| op.accept(&mut calls)));
    }
    member.calls_by_name = calls.is_by_name;
    for (id, source) in sources.iter().enumerate().skip(own.len()) {
        let list = if calls.named.contains(&ProgramId(id)) {
            &mut member.calls
        } else {
            &mut member.mentions
        };
        list.insert(source.clone());
    }
    let named =
        linker.texts.iter().filter_map(|text| setting.directory.get(&Routine::key(text, false)));
    let named: Vec<PathBuf> = named.map(|path| member.identify(path)).collect();
    member.mentions.extend(named);
    member.mentions.retain(|path| !member.calls.contains(path) && *path != member.identity);
    let (files, input) = (&linker.job.sources, linker.job.inputs[0]);
    for file in files.files() {
        let sites =
            std::iter::successors(file.included_from, |site| files[site.file].included_from);
        if sites.last().is_some_and(|site| site.file == input) {
            member.copies.insert(member.identify(&file.path), file.path.clone());
        }
    }
}

/// Other sources speak for themselves. Only the errors in a callee's declarations matter here.
fn forget_others_remarks(job: &mut Job, member: &Member) {
    for diagnostic in std::mem::take(&mut job.diagnostics).into_sorted() {
        let message = rekindle_base::message::Message::of(&diagnostic, &job.sources);
        let origin = message
            .origin
            .as_ref()
            .map_or_else(|| member.identity.clone(), |origin| member.identify(origin));
        if origin == member.identity || (message.is_error() && member.calls.contains(&origin)) {
            job.report(diagnostic);
        }
    }
}

/// The storage analysis, over programs that are lent the statements and calls that the facts imply.
/// A copybook's record is laid out as bytes, so that its type is the same whatever a program does with it.
fn storage(
    data: &Data,
    programs: &mut [Program],
    sources: &[PathBuf],
    copied: &[Copied],
    facts: &BTreeSet<Fact>,
) -> Storage {
    let using = |item, usage| Op::Run(Term::Data(Access::of(item), usage));
    let counts: Vec<usize> = programs.iter().map(|program| program.calls.len()).collect();
    for (program, id) in programs.iter_mut().zip((0..).map(ProgramId)) {
        let records = copied.iter().filter(|copied| data[copied.record].program == id);
        let mut body: Vec<Op> = records.map(|copied| using(copied.record, Use::Bytes)).collect();
        for fact in Fact::about(facts, &sources[id.0]).filter(|fact| fact.program == program.name) {
            match fact.truth {
                Truth::TakesAddresses => {
                    program.calls.push(CallSite {
                        callee: Some(id),
                        references: Vec::new(),
                        omits_argument: true,
                        is_routine: false,
                    });
                }
                Truth::KeepsAddress(number) => {
                    body.extend(
                        parameters(program).nth(number).map(|item| using(item, Use::Address)),
                    );
                }
                Truth::IsNps => {}
            }
        }
        program.paragraphs.push(Paragraph { body, ..Paragraph::default() });
    }
    let storage = Storage::of(data, programs, false);
    for (program, count) in programs.iter_mut().zip(counts) {
        program.calls.truncate(count);
        program.paragraphs.pop();
    }
    storage
}
