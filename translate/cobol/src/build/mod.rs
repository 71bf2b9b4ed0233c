//! Makes the IR of a checked source, and the declarations that go with it.

mod borrow;
mod catalogue;
mod declarations;
mod dispatcher;
mod loops;
mod methods;
mod number;
mod place;
mod records;
mod shape;
mod state;
mod statement;
mod term;
mod transfer;
mod types;

use std::collections::{BTreeSet, HashMap};

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::job::Job;
use rekindle_base::options::Stage;
use rekindle_base::source::Place;
use rekindle_middle::ir::{Expr, Home, Label, Mutability, Node, ProcedureId, Type, Unit, VarId};
use rekindle_middle::summary::{RoutineId, SourceId};
use rekindle_middle::{dump, flow, passes};

use crate::checked::{Initial, Local, Op, Program, Term};
use crate::data::{ConditionId, Data, FileId, ItemId, ProgramId};
use crate::source::Callees;
use crate::storage::Storage;

pub(crate) use catalogue::{Catalogue, RUNTIME_TYPES};
pub(crate) use declarations::{Declaration, Enum, Field, Struct, Value};

/// What is known of a source before its IR is made.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub id: SourceId,
    pub data: &'a Data,
    pub programs: &'a [Program],
    pub storage: &'a Storage,
    pub callees: &'a Callees,
    /// It is one program, and no other ever runs with it.
    pub is_alone: bool,
}

impl Given<'_> {
    /// The name of a program that some statement calls.
    pub(crate) fn name_of(&self, routine: RoutineId) -> &str {
        let callee = self.callees.iter().find(|(known, _)| *known == routine);
        callee.map_or("", |(_, signature)| &signature.name)
    }
}

pub(crate) struct Built {
    pub unit: Unit,
    pub catalogue: Catalogue,
    /// By `ProgramId`.
    pub programs: Vec<BuiltProgram>,
}

pub(crate) struct BuiltProgram {
    pub statics: Vec<Declaration>,
    /// Each record, with the types that it needs.
    pub records: Vec<(ItemId, Vec<Declaration>)>,
    /// Its enums, its LOCAL-STORAGE, and last its own struct.
    pub state: Vec<Declaration>,
    pub entries: Vec<ProcedureId>,
    /// For each record of a copybook, an array of the spans that are not text.
    pub layouts: Vec<(ItemId, Expr)>,
    /// Some PERFORM may start again before it has finished.
    pub checks_depth: bool,
    /// One for each paragraph.
    labels: Vec<Label>,
}

/// Terms that one program gives for data that others may declare.
struct Definitions<'a> {
    values: HashMap<ItemId, &'a Initial>,
    /// The body of each condition-name that is a method.
    tests: HashMap<ConditionId, &'a Term>,
    /// The body of each `set_` method that is wanted.
    setters: HashMap<ConditionId, &'a [Op]>,
}

impl<'a> Definitions<'a> {
    fn of(programs: &'a [Program]) -> Self {
        let mut all =
            Self { values: HashMap::new(), tests: HashMap::new(), setters: HashMap::new() };
        for program in programs {
            all.values.extend(program.values.iter().map(|(item, value)| (*item, value)));
            all.tests.extend(program.conditions.iter().map(|(name, test)| (*name, test)));
            all.setters.extend(program.setters.iter().map(|(name, store)| (*name, &store[..])));
            program.walk(&mut |op| {
                if let Op::SetCondition { condition, store, .. } = op {
                    all.setters.insert(*condition, store);
                }
            });
        }
        all
    }
}

/// Stages 4 and 5.
pub(crate) fn source(given: Given<'_>, job: &mut Job) -> Built {
    let definitions = Definitions::of(given.programs);
    let mut unit = Unit::default();
    let mut catalogue = Catalogue::of(given, &definitions, &mut unit);
    let mut programs = Vec::new();
    for id in (0..given.programs.len()).map(ProgramId) {
        programs
            .push(Builder::new(given, &definitions, &mut unit, &mut catalogue, job, id).program());
    }
    job.dump(Stage::Ir, || dump::unit(&unit));
    for (built, program) in programs.iter().zip(given.programs) {
        structure(&mut unit, built, program, job);
    }
    passes::signatures(&mut unit);
    job.dump(Stage::Structured, || dump::unit(&unit));
    Built { unit, catalogue, programs }
}

fn structure(unit: &mut Unit, built: &BuiltProgram, program: &Program, job: &mut Job) {
    let declarations = built.records.iter().flat_map(|(_, types)| types).chain(&built.state);
    for &method in declarations.flat_map(Declaration::methods) {
        for dispatcher in flow::structure(&mut unit[method].body).dispatchers {
            let first = built.labels.iter().position(|label| dispatcher.entries.contains(label));
            let span = first.map_or(program.span, |first| program.paragraphs[first].span);
            job.report(Diagnostic::dispatcher(span, dispatcher.why));
        }
    }
}

/// Builds one program.
struct Builder<'a> {
    given: Given<'a>,
    data: &'a Data,
    storage: &'a Storage,
    definitions: &'a Definitions<'a>,
    unit: &'a mut Unit,
    catalogue: &'a mut Catalogue,
    job: &'a mut Job,
    id: ProgramId,
    program: &'a Program,
    /// The program whose statics the term at hand names.
    author: ProgramId,
    /// The sequence that is being built, and the statement that it has reached.
    out: Vec<Node>,
    place: Option<Place>,
    borrows: borrow::Borrows,
    flow: transfer::Flow,
    /// The variable for each local, and for the same as a closure's parameter.
    locals: HashMap<(Local, Holding), VarId>,
    /// The parameters of the closures that the term at hand is in.
    lent: Vec<Local>,
    /// The shape of each number that a `let` holds.
    shapes: HashMap<Local, shape::Shape>,
    /// Loop counters that the body reads, and whether it needs their type spelt out.
    counters: HashMap<ItemId, bool>,
    /// The shared records and files that the program uses.
    records: BTreeSet<ItemId>,
    files: BTreeSet<FileId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holding {
    Value,
    Reference,
}

impl<'a> Builder<'a> {
    fn new(
        given: Given<'a>,
        definitions: &'a Definitions<'a>,
        unit: &'a mut Unit,
        catalogue: &'a mut Catalogue,
        job: &'a mut Job,
        id: ProgramId,
    ) -> Self {
        Self {
            given,
            data: given.data,
            storage: given.storage,
            definitions,
            unit,
            catalogue,
            job,
            id,
            program: &given.programs[id.0],
            author: id,
            out: Vec::new(),
            place: None,
            borrows: borrow::Borrows::default(),
            flow: transfer::Flow::default(),
            locals: HashMap::new(),
            lent: Vec::new(),
            shapes: HashMap::new(),
            counters: HashMap::new(),
            records: BTreeSet::new(),
            files: BTreeSet::new(),
        }
    }

    fn program(mut self) -> BuiltProgram {
        let records = &self.data[self.id].records;
        let statics = self.statics();
        let types = records.iter().map(|&record| (record, self.types_of(record))).collect();
        self.declare_switches();
        let conditions = self.condition_methods(records);
        let mut methods = self.methods();
        let entries = methods[..self.program.entries.len()].to_vec();
        self.open_entries(&entries);
        methods.extend(conditions);
        let state = self.state(methods);
        let layouts = self
            .program
            .layouts
            .iter()
            .map(|(record, spans)| (*record, self.term(spans)))
            .collect();
        let transfer::Flow { labels, checks_depth, .. } = self.flow;
        BuiltProgram { statics, records: types, state, entries, layouts, checks_depth, labels }
    }

    fn local(&mut self, local: Local) -> VarId {
        self.local_as(local, Holding::Value)
    }

    fn local_as(&mut self, local: Local, holding: Holding) -> VarId {
        *self.locals.entry((local, holding)).or_insert_with(|| {
            let word = match local.number {
                Some(number) => format!("{}_{number}", local.word),
                None => local.word.to_owned(),
            };
            let kind = match holding {
                Holding::Value => Type::Inferred,
                Holding::Reference => Type::Inferred.reference(Mutability::Shared),
            };
            self.unit.add_own(self.catalogue[self.id].variables, &word, kind, Home::Local)
        })
    }
}
