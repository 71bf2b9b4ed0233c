//! The programs of one source, parsed and with their data laid out.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use rekindle_base::diagnostic::Problem;
use rekindle_base::job::Job;
use rekindle_base::options::Stage;
use rekindle_base::source::FileId;
use rekindle_middle::summary::{Entry, Parameter, RoutineId, RoutineName, Signature};

use crate::conventions::Conventions;
use crate::data::{self, Data, ProgramId, Scope, Symbol};
use crate::{ast, syntax};

/// The programs that statements name, in the order of their first use.
pub(crate) type Callees = Vec<(RoutineId, Arc<Signature>)>;

pub(crate) struct Source {
    pub file: FileId,
    pub data: Data,
    /// By `ProgramId`, each without its data entries and nested programs.
    pub programs: Vec<Arc<ast::Program>>,
    pub signatures: Vec<Arc<Signature>>,
    /// Outermost programs and their entries, by key.
    pub by_name: HashMap<RoutineName, (ProgramId, usize)>,
    pub callees: Callees,
    /// The keys of the literals that could be programs' names.
    pub literals: BTreeSet<String>,
}

/// The name by which other programs call this one.
pub(crate) fn call_name(program: &ast::Program) -> &str {
    program.external_name.as_deref().unwrap_or(&program.name.text)
}

/// The ENTRY statements of a program, which stand at the top level of their sentences.
fn entry_statements(program: &ast::Program) -> impl Iterator<Item = (&str, &[ast::Parameter])> {
    let paragraphs = program.procedure.sections.iter().flat_map(|section| &section.paragraphs);
    let statements = paragraphs.flat_map(|paragraph| paragraph.sentences.iter().flatten());
    statements.filter_map(|statement| match &statement.kind {
        ast::StatementKind::Entry { name, using } => Some((name.text.as_str(), &using[..])),
        _ => None,
    })
}

impl Source {
    pub(crate) fn new(file: FileId, conventions: &'static Conventions) -> Self {
        Self {
            file,
            data: Data::new(conventions),
            programs: Vec::new(),
            signatures: Vec::new(),
            by_name: HashMap::new(),
            callees: Vec::new(),
            literals: BTreeSet::new(),
        }
    }

    /// Reads the job's one input.
    pub(crate) fn parse(job: &mut Job) -> Self {
        let file = job.inputs[0];
        let unit = syntax::parse(job, file);
        job.dump(Stage::Syntax, || format!("{:#?}\n", unit.programs));
        let mut source = Self::new(file, unit.conventions);
        for program in unit.programs {
            source.add(program, None, job);
        }
        source
    }

    pub(crate) fn add(
        &mut self,
        mut program: ast::Program,
        parent: Option<ProgramId>,
        job: &mut Job,
    ) {
        let id = data::declare(
            &mut self.data,
            &mut program,
            Scope::inside(parent),
            &mut job.diagnostics,
        );
        if program.name.text.is_empty() {
            program.name.text = job.sources[self.file].stem();
        }
        let signature = self.signature(id, &program);
        for (number, entry) in signature.entries.iter().enumerate().filter(|_| parent.is_none()) {
            let key = RoutineName::key(&entry.name, program.is_function);
            let (first, _) = *self.by_name.entry(key).or_insert((id, number));
            if first != id {
                let message = format!("another program is called `{}`", entry.name);
                let twice = Problem::Duplicate.error(program.name.span, message);
                job.report(twice.related(self.programs[first.0].name.span, "that one is here"));
            }
        }
        let nested = std::mem::take(&mut program.nested);
        self.programs.push(Arc::new(program));
        self.signatures.push(Arc::new(signature));
        for inner in nested {
            self.add(inner, Some(id), job);
        }
    }

    fn signature(&self, id: ProgramId, program: &ast::Program) -> Signature {
        let parameter = |name: &ast::Name, is_by_value: bool| -> Option<Parameter> {
            let Symbol::Item(item) = *self.data.candidates(id, &name.text, &[]).first()? else {
                return None;
            };
            Some(self.data.as_parameter(item, is_by_value))
        };
        let entry = |(name, using): (&str, &[ast::Parameter])| Entry {
            name: name.to_owned(),
            parameters: using.iter().map(|one| parameter(&one.name, one.by_value)).collect(),
        };
        let own = (call_name(program), &program.procedure.using[..]);
        Signature {
            name: call_name(program).to_owned(),
            span: program.name.span,
            is_function: program.is_function,
            is_contained: self.data[id].parent.is_some(),
            entries: [own].into_iter().chain(entry_statements(program)).map(entry).collect(),
            result: program.procedure.returning.as_ref().and_then(|name| parameter(name, false)),
        }
    }

    /// The programs directly inside `caller`, then the COMMON ones inside each that contains it.
    pub(crate) fn visible_nested(&self, caller: ProgramId) -> Vec<ProgramId> {
        let mut visible = Vec::new();
        for container in self.data.nesting(caller) {
            let family = (container.0 + 1..self.programs.len()).map(ProgramId);
            for id in family.take_while(|&id| self.data[id].parent.is_some()) {
                let is_open = container == caller || self.programs[id.0].is_common || id == caller;
                if self.data[id].parent == Some(container) && is_open {
                    visible.push(id);
                }
            }
        }
        visible
    }
}
