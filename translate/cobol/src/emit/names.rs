//! The Rust name of every program, item, file and condition-name.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use rekindle_rust::{Names, build};
use syn::Ident;

use crate::analysis::Storage;
use crate::checked::Program;
use crate::data::{ConditionId, Data, FileId, ItemId, Kind, ProgramId, Section};

/// The runtime's types that generated code may name, which a type of the same name would hide.
pub(super) const RUNTIME_TYPES: &str = "Advance Arguments Based Binary Callee Chars Class Collation Comp6 Compact \
    DecimalComma Double File Float HeapTable Int Key Large Leading LeadingSeparate Linage Mode \
    NativeBinary Packed Phrase Pointer Program Relation Rounding RunUnit SharedFile Signed SignedBinary \
    SignedNativeBinary SignedPacked SignedZoned SortFile SortKey Span Spot Table Text TrailingSeparate Unsigned Zoned";

/// The program's own fields, and the variables and functions that its statements use. A parameter
/// or a loop counter is a variable too, so no record may have one of these names.
const RUNTIME_VALUES: &str = "unit local jump a all arguments at b ended following last to by_address by_content by_reference by_value counts \
    delimiter delimiter_all digits entry first first_bytes fits found joined magnitude nth omitted operand outcome \
    overflowed part piece pieces pointer position remainder rest status subject text value whole";

/// The methods that statements call on a record or on the program.
const RUNTIME_METHODS: &str = "after as_bytes before between call compare convert count enter fill \
    guard initialize is_alphabetic is_in is_numeric length perform replace reset run set set_right \
    start start_among string tally text text_mut to_vec unit unstring view view_mut";

/// Modules that the crate has already, or that generated code names.
const RUNTIME_MODULES: &str = "main lib source_map function rekindle_runtime std core";

#[derive(Debug, Default)]
pub(super) struct Catalogue {
    fields: HashMap<ItemId, Ident>,
    types: HashMap<ItemId, Ident>,
    files: HashMap<FileId, Ident>,
    conditions: HashMap<ConditionId, [Ident; 2]>,
    programs: Vec<Ident>,
    modules: HashMap<ProgramId, Ident>,
    /// The names that each program's fields and methods, and each module's types, have taken.
    values: Vec<Names>,
    methods: Vec<Names>,
    module_types: HashMap<ProgramId, RefCell<Names>>,
    /// The types that the source has named, by module; and the programs, which any may import.
    own_types: HashSet<(Option<ProgramId>, String)>,
    /// The methods that the source has given to each group.
    own_methods: HashSet<(ItemId, String)>,
    wrappers: RefCell<HashMap<ItemId, Ident>>,
}

impl Catalogue {
    pub(super) fn of(
        data: &Data,
        programs: &[Program],
        storage: &Storage,
        main: ProgramId,
    ) -> Self {
        let mut catalogue = Self::default();
        let mut modules = Names::reserving(RUNTIME_MODULES);
        let ids = || (0..programs.len()).map(ProgramId);
        for id in ids() {
            let name = &programs[id.0].name;
            if data[id].parent.is_none() {
                catalogue.modules.insert(
                    id,
                    if id == main { build::ident("main") } else { modules.value(name) },
                );
                catalogue.module_types.insert(id, Names::reserving(RUNTIME_TYPES).into());
            }
            let kind = catalogue.new_type(data, id, name);
            catalogue.own_types.insert((None, kind.to_string()));
            catalogue.programs.push(kind);
        }
        for id in ids() {
            // A contained program also has handles for what it uses of its container's.
            let mut values = data[id]
                .parent
                .map_or_else(Names::default, |parent| catalogue.values[parent.0].clone());
            let (mut variables, mut methods) =
                (Names::reserving(RUNTIME_VALUES), Names::reserving(RUNTIME_METHODS));
            values.reserve("unit local jump");
            for &file in &data[id].files {
                catalogue.files.insert(file, values.value(&data[file].control.name.text));
            }
            let mut scope = Scope { data, storage, variables: &mut variables };
            catalogue.members(&data[id].records, &mut values, &mut methods, &mut scope);
            catalogue.values.push(values);
            catalogue.methods.push(methods);
        }
        catalogue
    }

    fn members(
        &mut self,
        items: &[ItemId],
        values: &mut Names,
        methods: &mut Names,
        scope: &mut Scope<'_>,
    ) {
        let (data, mut fillers) = (scope.data, 0);
        for &id in items {
            let item = &data[id];
            let is_variable = scope.storage.form(id) == crate::analysis::Form::Counter
                || (item.section == Section::Linkage
                    && item.parent.is_none()
                    && !scope.storage.is_shared(id));
            fillers += usize::from(item.name.is_none());
            let parts = item
                .overlays
                .and_then(|base| data[base].name.as_ref())
                .map(|base| format!("{base}-PARTS"));
            let field = match &item.name {
                name if item.is_member_overlay() => {
                    methods.getter(name.as_deref().or(parts.as_deref()).unwrap_or("PARTS"))
                }
                Some(name) if is_variable => scope.variables.variable(name),
                Some(name) => values.value(name),
                None if item.kind == Kind::Group => values.value(&format!("GROUP-{fillers}")),
                // INITIALIZE passes over a field whose name starts with an underscore.
                None => quote::format_ident!("_{}", values.value(&format!("FILLER-{fillers}"))),
            };
            if item.kind == Kind::Group || !item.has_storage() || scope.storage.is_shared(id) {
                let named = data
                    .ancestry(id)
                    .find_map(|above| data[above].name.as_deref())
                    .unwrap_or("FILLER");
                let name = item.name.clone().or(parts).unwrap_or_else(|| format!("{named}-PART"));
                let kind = self.new_type(data, item.program, &name);
                self.own_types.insert((data.nesting(item.program).last(), kind.to_string()));
                self.types.insert(id, kind);
            }
            if let Some(group) = item.parent.filter(|_| item.is_member_overlay()) {
                self.own_methods
                    .extend([(group, field.to_string()), (group, format!("{field}_mut"))]);
            }
            self.fields.insert(id, field);
            for &condition in &item.conditions {
                let name = &data[condition].syntax.name.text;
                let pair = [methods.method(name), methods.method(&format!("SET-{name}"))];
                if let Some(group) = item.parent {
                    self.own_methods.extend(pair.iter().map(|method| (group, method.to_string())));
                }
                self.conditions.insert(condition, pair);
            }
            if !item.children.is_empty() {
                let is_method = |&child: &ItemId| {
                    !data[child].conditions.is_empty() || data[child].is_member_overlay()
                };
                let reserved =
                    if item.children.iter().any(is_method) { RUNTIME_METHODS } else { "" };
                self.members(
                    &item.children,
                    &mut Names::default(),
                    &mut Names::reserving(reserved),
                    scope,
                );
            }
        }
    }

    /// A type's name that is new to the module of `program`.
    pub(super) fn new_type(&self, data: &Data, program: ProgramId, name: &str) -> Ident {
        let outermost = data.nesting(program).last().unwrap_or(program);
        self.module_types[&outermost].borrow_mut().kind(name)
    }

    /// Whether `name` means a type from the source, in the module of `program`.
    pub(super) fn hides(&self, data: &Data, program: ProgramId, name: &str) -> bool {
        name.starts_with(char::is_uppercase)
            && [None, data.nesting(program).last()]
                .into_iter()
                .any(|module| self.own_types.contains(&(module, name.to_owned())))
    }

    pub(super) fn has_method(&self, group: ItemId, name: &str) -> bool {
        self.own_methods.contains(&(group, name.to_owned()))
    }

    /// The struct that carries the VALUE of a shared record.
    pub(super) fn wrapper(&self, data: &Data, record: ItemId) -> Ident {
        let new =
            || self.new_type(data, data[record].program, &format!("{}-CELL", self.kind(record)));
        self.wrappers.borrow_mut().entry(record).or_insert_with(new).clone()
    }

    /// An item's field, or the method that views it if it redefines a member of its group.
    pub(super) fn field(&self, item: ItemId) -> &Ident {
        &self.fields[&item]
    }

    /// The type of a group, of an overlay or of a shared record.
    pub(super) fn kind(&self, item: ItemId) -> &Ident {
        &self.types[&item]
    }

    pub(super) fn file(&self, file: FileId) -> &Ident {
        &self.files[&file]
    }

    pub(super) fn test(&self, condition: ConditionId) -> &Ident {
        &self.conditions[&condition][0]
    }

    pub(super) fn setter(&self, condition: ConditionId) -> &Ident {
        &self.conditions[&condition][1]
    }

    pub(super) fn program(&self, program: ProgramId) -> &Ident {
        &self.programs[program.0]
    }

    /// The module of a program that no other contains.
    pub(super) fn module(&self, program: ProgramId) -> &Ident {
        &self.modules[&program]
    }

    /// The names that a program's further fields, and further methods, must avoid.
    pub(super) fn taken(&self, program: ProgramId) -> (Names, Names) {
        (self.values[program.0].clone(), self.methods[program.0].clone())
    }
}

struct Scope<'a> {
    data: &'a Data,
    storage: &'a Storage,
    /// The program's parameters and loop counters.
    variables: &'a mut Names,
}
