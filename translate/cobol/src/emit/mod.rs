//! Writes the checked programs as Rust.

pub(super) mod apart;
mod borrow;
pub(super) mod copybook;
mod data;
mod interface;
mod names;
mod number;
mod place;
mod procedure;
mod program;
mod statement;
mod term;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap};

use rekindle_base::job::Job;
use rekindle_base::source::Place;
use rekindle_rust::flow::Node;
use rekindle_rust::interface::Interface;
use rekindle_rust::{Module, Names, Package, build};
use syn::parse_quote;

use super::analysis::Storage;
use super::checked::{Initial, Op, Program, Term};
use super::data::{ConditionId, Data, FileId, ItemId, ProgramId};
use names::Catalogue;

/// What is known of the whole run unit.
struct Unit<'a> {
    data: &'a Data,
    programs: &'a [Program],
    storage: &'a Storage,
    names: Catalogue,
    values: HashMap<ItemId, &'a Initial>,
    /// The body of each condition-name that is a method.
    tests: HashMap<ConditionId, &'a Term>,
    /// The body of each `set_` method that some program calls.
    setters: HashMap<ConditionId, &'a [Op]>,
    /// For each module and each program that it calls in another: the name there, and the `use`.
    imports: RefCell<BTreeMap<(ProgramId, ProgramId), (syn::Ident, syn::Item)>>,
    /// Some PERFORM may start again before it has finished.
    checks_depth: Cell<bool>,
    main: ProgramId,
}

/// Writes one program.
struct Emitter<'a> {
    unit: &'a Unit<'a>,
    job: &'a mut Job,
    id: ProgramId,
    program: &'a Program,
    /// The sequence that is being written, and the statement that it has reached.
    out: Vec<Node>,
    place: Option<Place>,
    borrows: borrow::Borrows,
    flow: procedure::Flow,
    /// The shape of each number that a `let` holds.
    locals: HashMap<String, number::Shape>,
    /// Loop counters that the body reads, and whether it needs their type spelt out.
    counters: HashMap<ItemId, bool>,
    /// The shared records and files that the program uses.
    records: BTreeSet<ItemId>,
    files: BTreeSet<FileId>,
}

pub(super) fn package(
    job: &mut Job,
    data: &Data,
    programs: &[Program],
    storage: &Storage,
    main: ProgramId,
) -> Package {
    let unit = Unit::new(data, programs, storage, main);
    let (mut calls, mut call_names) = (Vec::new(), Names::reserving("run"));
    let mut modules: BTreeMap<ProgramId, Module> = BTreeMap::new();
    for id in (0..programs.len()).map(ProgramId) {
        let outermost = data.nesting(id).last().unwrap_or(id);
        let module = modules.entry(outermost).or_insert_with(|| unit.empty_module(outermost));
        let emitter = Emitter::new(&unit, job, id);
        calls.extend(emitter.calls(&mut call_names));
        module.items.extend(emitter.items());
    }
    unit.add_imports(&mut modules);
    let recurs = unit.checks_depth.get()
        || (0..programs.len()).any(|id| storage.is_recursive(ProgramId(id)));
    Package {
        interface: Interface { kind: unit.names.program(main).clone(), calls, recurs },
        name: programs[main.0].name.clone(),
        root: modules.remove(&main).unwrap_or_default(),
        modules: modules.into_values().collect(),
        start: build::path(&format!("{}::start", unit.names.program(main))),
        features: programs
            .iter()
            .flat_map(|program| program.features.iter().copied())
            .chain(["cobol"])
            .collect(),
    }
}

impl<'a> Unit<'a> {
    fn new(data: &'a Data, programs: &'a [Program], storage: &'a Storage, main: ProgramId) -> Self {
        let values = programs
            .iter()
            .flat_map(|program| &program.values)
            .map(|(item, value)| (*item, value))
            .collect();
        let tests = programs
            .iter()
            .flat_map(|program| &program.conditions)
            .map(|(name, test)| (*name, test))
            .collect();
        let mut setters = HashMap::new();
        for op in programs
            .iter()
            .flat_map(|program| &program.paragraphs)
            .flat_map(|paragraph| &paragraph.body)
        {
            op.walk(&mut |op| {
                if let Op::SetCondition { condition, store, .. } = op {
                    setters.insert(*condition, &store[..]);
                }
            });
        }
        Self {
            data,
            programs,
            storage,
            names: Catalogue::of(data, programs, storage, main),
            values,
            tests,
            setters,
            imports: RefCell::default(),
            checks_depth: Cell::new(false),
            main,
        }
    }

    fn add_imports(&self, modules: &mut BTreeMap<ProgramId, Module>) {
        for ((module, _), (_, import)) in self.imports.take().into_iter().rev() {
            modules.entry(module).and_modify(|module| module.items.insert(1, import));
        }
    }

    fn empty_module(&self, outermost: ProgramId) -> Module {
        Module {
            name: self.names.module(outermost).to_string(),
            comments: self.programs[outermost.0].comments.clone(),
            items: vec![parse_quote!(
                use rekindle_runtime::cobol::*;
            )],
        }
    }
}

impl<'a> Emitter<'a> {
    fn new(unit: &'a Unit<'a>, job: &'a mut Job, id: ProgramId) -> Self {
        Self {
            unit,
            job,
            id,
            program: &unit.programs[id.0],
            out: Vec::new(),
            place: None,
            borrows: borrow::Borrows::default(),
            flow: procedure::Flow::default(),
            locals: HashMap::new(),
            counters: HashMap::new(),
            records: BTreeSet::new(),
            files: BTreeSet::new(),
        }
    }
}
