//! The symbol, variable or procedure of every program, item, file and condition-name.
//!
//! Of two things that want one name the first gets it, and embedding code uses these names. So the
//! order in which they are declared here must not change.

use std::collections::{HashMap, HashSet};

use rekindle_middle::ir::{
    Builtin, Failure, Home, Mutability, Procedure, ProcedureId, Receiver, Scope, ScopeRules, Sort,
    Symbol, Type, Unit, VarId, Visibility,
};
use rekindle_middle::summary::RoutineId;
use rekindle_runtime::encoding::Charset;
use rekindle_rust::{plain_spelling, prelude};

use super::{Definitions, Given};
use crate::builtins::types;
use crate::data::{ConditionId, Data, FileId, ItemId, Kind, ProgramId, Section};
use crate::storage::Form;

/// The runtime's types that no type from the source is named as. One that takes the name of any
/// other makes the Rust give that one's whole path.
pub(crate) const RUNTIME_TYPES: &str = "Advance Arguments Based Binary Callee Chars Class Collation Comp6 Compact \
    DecimalComma Double File Float HeapTable Int Key Large Leading LeadingSeparate Linage Mode \
    NativeBinary Packed Phrase Pointer Program Relation Rounding RunUnit SharedFile Signed SignedBinary \
    SignedNativeBinary SignedPacked SignedZoned SortFile SortKey Span Spot Table Text TrailingSeparate Unsigned Zoned";

const OWN_FIELDS: &str = "unit local jump";

/// The variables and functions that statements use, which no parameter or loop counter may hide.
const OWN_VALUES: &str = "a all arguments at b ended following last to by_address by_content by_reference by_value counts \
    delimiter delimiter_all digits entry first first_bytes fits found joined magnitude nth omitted operand outcome \
    overflowed part piece pieces pointer position remainder rest status subject text typed value whole";

/// The methods of a record or a program that none from the source is named as. One that takes the
/// name of any other makes the Rust call that one on the record's text.
const RUNTIME_METHODS: &str = "after as_bytes before between call compare convert count enter fill \
    guard initialize is_alphabetic is_in is_numeric length perform replace reset run set set_right \
    start start_among string tally text text_mut to_vec unit unstring view view_mut";

#[derive(Default)]
pub(crate) struct Catalogue {
    programs: Vec<ProgramNames>,
    /// Of each item but those that have a getter.
    vars: HashMap<ItemId, VarId>,
    getters: HashMap<ItemId, Symbol>,
    /// Of each group, overlay and shared record.
    types: HashMap<ItemId, Symbol>,
    /// The struct that carries the VALUE of a shared record, and its one field.
    wrappers: HashMap<ItemId, (Symbol, VarId)>,
    files: HashMap<FileId, VarId>,
    tests: HashMap<ConditionId, ProcedureId>,
    setters: HashMap<ConditionId, ProcedureId>,
    /// The name of each code page that a literal is in.
    pages: HashMap<Charset, Symbol>,
    /// What tells each handle from the others of its program.
    keys: HashMap<VarId, String>,
    /// The methods that the source has given to each group.
    own_methods: HashSet<(ItemId, String)>,
    /// For each program that no other holds, those of other modules that it or its own call.
    pub imports: HashMap<ProgramId, Vec<(RoutineId, Symbol)>>,
}

pub(crate) struct ProgramNames {
    pub kind: Symbol,
    /// The types and statics of the module that it is in.
    pub module: Scope,
    pub(super) fields: Scope,
    pub(super) methods: Scope,
    /// Its parameters, loop counters and locals.
    pub(super) variables: Scope,
    pub run_unit: VarId,
    /// Its LOCAL-STORAGE.
    pub(super) local: VarId,
    pub(super) statics: Vec<Symbol>,
}

impl std::ops::Index<ProgramId> for Catalogue {
    type Output = ProgramNames;

    fn index(&self, id: ProgramId) -> &ProgramNames {
        &self.programs[id.0]
    }
}

/// Where the members of a group, or the records of a program, get their names.
#[derive(Clone, Copy)]
struct Holder {
    fields: Scope,
    methods: Scope,
}

struct Cataloguer<'a> {
    given: Given<'a>,
    definitions: &'a Definitions<'a>,
    unit: &'a mut Unit,
    catalogue: Catalogue,
}

impl Catalogue {
    pub(super) fn of<'a>(
        given: Given<'a>,
        definitions: &'a Definitions<'a>,
        unit: &'a mut Unit,
    ) -> Self {
        let mut cataloguer = Cataloguer { given, definitions, unit, catalogue: Self::default() };
        let ids = (0..given.programs.len()).map(ProgramId);
        let mut types: Vec<(Scope, Symbol)> = Vec::new();
        for id in ids.clone() {
            let name = &given.programs[id.0].name;
            let symbols = &mut cataloguer.unit.symbols;
            let module = match given.data[id].parent {
                Some(parent) => types[parent.0].0,
                None => symbols.scope(name, &[RUNTIME_TYPES]),
            };
            types.push((module, symbols.declare(module, Sort::Type, name)));
        }
        for (id, (module, kind)) in ids.zip(types) {
            cataloguer.program(id, module, kind);
        }
        cataloguer.give_types();
        cataloguer.name_pages();
        cataloguer.catalogue
    }

    pub(crate) fn var(&self, item: ItemId) -> VarId {
        self.vars[&item]
    }

    /// The method that views an item which redefines a member of its group.
    pub(super) fn getter(&self, item: ItemId) -> Symbol {
        self.getters[&item]
    }

    pub(crate) fn kind(&self, item: ItemId) -> Option<Symbol> {
        self.types.get(&item).copied()
    }

    pub(super) fn wrapper(&self, record: ItemId) -> Option<(Symbol, VarId)> {
        self.wrappers.get(&record).copied()
    }

    pub(super) fn file(&self, file: FileId) -> VarId {
        self.files[&file]
    }

    pub(super) fn test(&self, condition: ConditionId) -> Option<ProcedureId> {
        self.tests.get(&condition).copied()
    }

    pub(super) fn setter(&self, condition: ConditionId) -> Option<ProcedureId> {
        self.setters.get(&condition).copied()
    }

    pub(super) fn page(&self, charset: Charset) -> Symbol {
        self.pages[&charset]
    }

    pub(super) fn key(&self, handle: VarId) -> &str {
        &self.keys[&handle]
    }

    /// Whether a condition-name or a REDEFINES gives `group` a method that hides `builtin`.
    pub(super) fn hides(&self, group: ItemId, builtin: Builtin) -> bool {
        self.own_methods.contains(&(group, builtin.path.to_owned()))
            && !RUNTIME_METHODS.split_whitespace().any(|reserved| reserved == builtin.path)
    }
}

/// `BASE-PARTS`, for a FILLER that redefines `BASE`.
fn parts_title(data: &Data, item: ItemId) -> Option<String> {
    let base = data[data[item].overlays?].name.as_ref()?;
    Some(format!("{base}-PARTS"))
}

impl Cataloguer<'_> {
    fn program(&mut self, id: ProgramId, module: Scope, kind: Symbol) {
        let data = self.given.data;
        let program = &self.given.programs[id.0];
        let symbols = &mut self.unit.symbols;
        // A contained program also has handles for what it uses of its container's.
        let inherits = data[id].parent.map(|parent| self.catalogue[parent].fields);
        let fields = symbols.open(ScopeRules {
            key: program.name.clone(),
            reserved: vec![OWN_FIELDS],
            inherits,
        });
        let methods = symbols.scope(&program.name, &[RUNTIME_METHODS]);
        let variables = symbols.scope(&program.name, &[OWN_FIELDS, OWN_VALUES]);
        let statics = program
            .statics
            .iter()
            .map(|one| symbols.declare(module, Sort::Constant, &one.name))
            .collect();
        let run_unit = self.unit.add_own(fields, "unit", types::RUN_UNIT.plain(), Home::Field);
        let local = self.unit.add_own(fields, "local", Type::Inferred, Home::Field);
        self.catalogue.programs.push(ProgramNames {
            kind,
            module,
            fields,
            methods,
            variables,
            run_unit,
            local,
            statics,
        });
        for &file in &data[id].files {
            self.file(file, fields);
        }
        self.members(&data[id].records, Holder { fields, methods });
        self.give_keys(id);
    }

    fn give_keys(&mut self, id: ProgramId) {
        let Catalogue { files, vars, keys, .. } = &mut self.catalogue;
        let program = &self.given.data[id];
        let files = program.files.iter().map(|file| files[file]);
        let mut counts: HashMap<String, usize> = HashMap::new();
        for var in files.chain(program.records.iter().map(|record| vars[record])) {
            if self.unit[var].home == Home::Shared {
                let spelling = plain_spelling(&self.unit.symbols[self.unit[var].name].source);
                let count =
                    *counts.entry(spelling.clone()).and_modify(|count| *count += 1).or_insert(1);
                keys.insert(var, if count == 1 { spelling } else { format!("{spelling}#{count}") });
            }
        }
    }

    fn file(&mut self, id: FileId, fields: Scope) {
        let file = &self.given.data[id];
        let name = self.unit.symbols.declare(fields, Sort::Value, &file.control.name.text);
        let plain = if file.description.is_sort { types::SORT_FILE } else { types::FILE }.plain();
        let var = if self.given.storage.is_shared_file(id) {
            self.unit.add_var(name, types::SHARED_FILE.over([plain], []), Home::Shared)
        } else {
            self.unit.add_var(name, plain, Home::Field)
        };
        self.unit[var].span = Some(file.control.name.span);
        self.unit[var].comments = [&file.control.comments[..], &file.description.comments].concat();
        self.catalogue.files.insert(id, var);
    }

    fn members(&mut self, items: &[ItemId], holder: Holder) {
        let data = self.given.data;
        let mut fillers = 0;
        for &id in items {
            let item = &data[id];
            fillers += usize::from(item.name.is_none());
            let name = if item.is_member_overlay() {
                self.getter(id, holder)
            } else {
                self.var(id, holder, fillers)
            };
            if item.kind == Kind::Group || !item.has_storage() || self.given.storage.is_shared(id) {
                self.own_type(id);
            }
            for &condition in &item.conditions {
                self.condition(condition, holder);
            }
            if !item.children.is_empty() {
                let key = self.unit.symbols.key(name);
                let fields = self.unit.symbols.scope(&key, &[]);
                let methods = self.unit.symbols.scope(&key, &[RUNTIME_METHODS]);
                self.members(&item.children, Holder { fields, methods });
            }
        }
    }

    fn getter(&mut self, id: ItemId, holder: Holder) -> Symbol {
        let item = &self.given.data[id];
        let title = item.name.clone().or_else(|| parts_title(self.given.data, id));
        let title = title.as_deref().unwrap_or("PARTS");
        self.note_methods(id, [title, &format!("{title}-MUT")]);
        let getter = self.unit.symbols.declare(holder.methods, Sort::Getter, title);
        self.catalogue.getters.insert(id, getter);
        getter
    }

    /// `fillers` counts those of its group so far.
    fn var(&mut self, id: ItemId, holder: Holder, fillers: usize) -> Symbol {
        let item = &self.given.data[id];
        let home = self.home(id);
        let symbols = &mut self.unit.symbols;
        let name = match &item.name {
            Some(name) if matches!(home, Home::Local | Home::Parameter) => {
                symbols.declare(self.catalogue[item.program].variables, Sort::Variable, name)
            }
            Some(name) => symbols.declare(holder.fields, Sort::Value, name),
            None if item.kind == Kind::Group => {
                symbols.declare(holder.fields, Sort::Value, &format!("GROUP-{fillers}"))
            }
            None => symbols.declare(holder.fields, Sort::Filler, &format!("FILLER-{fillers}")),
        };
        let var = self.unit.add_var(name, Type::Inferred, home);
        self.unit[var].span = Some(item.span);
        self.catalogue.vars.insert(id, var);
        name
    }

    fn home(&self, id: ItemId) -> Home {
        let item = &self.given.data[id];
        match item.section {
            _ if self.given.storage.form(id) == Form::Counter => Home::Local,
            _ if item.parent.is_some() => Home::Member,
            _ if self.given.storage.is_shared(id) => Home::Shared,
            Section::Linkage => Home::Parameter,
            Section::Local => Home::Member,
            _ => Home::Field,
        }
    }

    fn own_type(&mut self, id: ItemId) {
        let data = self.given.data;
        let title = data[id].name.clone().or_else(|| parts_title(data, id)).unwrap_or_else(|| {
            let named = data.ancestry(id).find_map(|above| data[above].name.as_deref());
            format!("{}-PART", named.unwrap_or("FILLER"))
        });
        let module = self.catalogue[data[id].program].module;
        self.catalogue.types.insert(id, self.unit.symbols.declare(module, Sort::Type, &title));
    }

    fn condition(&mut self, id: ConditionId, holder: Holder) {
        let condition = &self.given.data[id];
        let title = &condition.syntax.name.text;
        let setter_title = format!("SET-{title}");
        self.note_methods(condition.item, [title, &setter_title]);
        let [test, setter] = [title, &setter_title].map(|title| Procedure {
            failure: Failure::Never,
            visibility: Visibility::Entry,
            ..Procedure::new(self.unit.symbols.declare(holder.methods, Sort::Method, title))
        });
        if !self.definitions.tests.contains_key(&id) {
            return;
        }
        let comments = condition.syntax.comments.clone();
        let test = Procedure {
            comments,
            receiver: Receiver::Reads,
            result: Some(prelude::BOOL.plain()),
            ..test
        };
        self.catalogue.tests.insert(id, self.unit.add_procedure(test));
        if self.definitions.setters.contains_key(&id)
            && self.given.storage.form(condition.item) != Form::Flag
        {
            self.catalogue.setters.insert(id, self.unit.add_procedure(setter));
        }
    }

    /// Notes that the group which holds `member` has methods that are named after these.
    fn note_methods(&mut self, member: ItemId, titles: [&str; 2]) {
        if let Some(group) = self.given.data[member].parent {
            self.catalogue.own_methods.extend(titles.map(|title| (group, plain_spelling(title))));
        }
    }

    fn name_pages(&mut self) {
        let symbols = &mut self.unit.symbols;
        let scope = symbols.scope("", &[]);
        for &charset in self.given.data.encoded.values() {
            let declare = || symbols.declare(scope, Sort::Own, &format!("{charset:?}"));
            self.catalogue.pages.entry(charset).or_insert_with(declare);
        }
    }

    /// Gives each item's variable its type, now that every group has a name.
    fn give_types(&mut self) {
        for id in (0..self.given.data.items.len()).map(ItemId) {
            let Some(&var) = self.catalogue.vars.get(&id) else { continue };
            let kind = self.catalogue.item_type(self.given, id);
            self.unit[var].kind = match self.unit[var].home {
                Home::Shared => types::BASED.over([self.wrapped(id, kind)], []),
                Home::Parameter => kind.reference(Mutability::Mutable),
                Home::Field | Home::Member | Home::Local => kind,
            };
        }
    }

    /// A shared record that has a VALUE is the one field of a struct, which carries the value.
    fn wrapped(&mut self, id: ItemId, kind: Type) -> Type {
        let item = &self.given.data[id];
        let has_value = self.definitions.values.contains_key(&id) || item.kind == Kind::IndexName;
        if !has_value || item.section == Section::Linkage || item.external.is_some() {
            return kind;
        }
        let title = format!("{}-CELL", self.unit.symbols[self.catalogue.types[&id]].source);
        let name =
            self.unit.symbols.declare(self.catalogue[item.program].module, Sort::Type, &title);
        let scope = self.unit.symbols.scope(&self.unit.symbols.key(name), &[]);
        let value = self.unit.add_own(scope, "value", kind, Home::Member);
        self.catalogue.wrappers.insert(id, (name, value));
        Type::Named(name)
    }
}
