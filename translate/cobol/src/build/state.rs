//! A program's struct, and what each entry does to it before the first statement.

use rekindle_middle::ir::{
    Expr, Failure, Node, ProcedureId, Sort, Statement, Type, VarId, Visibility,
};
use rekindle_rust::prelude;

use super::{Builder, Declaration, Field, Struct, Value};
use crate::builtins::run_unit;
use crate::data::{FileId, ItemId, ProgramId, Section};

impl Builder<'_> {
    pub(super) fn statics(&mut self) -> Vec<Declaration> {
        let mut statics = Vec::new();
        for (number, one) in self.program.statics.iter().enumerate() {
            let name = self.catalogue[self.id].statics[number];
            statics.push(Declaration::Static {
                name,
                kind: one.kind.plain(),
                value: self.term(&one.value),
            });
        }
        statics
    }

    /// The program's enums, its LOCAL-STORAGE, and its own struct, which has `methods`.
    pub(super) fn state(&mut self, methods: Vec<ProcedureId>) -> Vec<Declaration> {
        let mut declarations: Vec<_> = self.flow.enums.drain(..).map(Declaration::Enum).collect();
        let mut comments = Vec::new();
        let mut fields = vec![Field::of(self.catalogue[self.id].run_unit)];
        fields.extend(self.file_fields());
        let lasting =
            self.own_records(|section| !matches!(section, Section::Local | Section::Linkage));
        fields.extend(self.fields(&lasting, &mut comments));
        let locals =
            self.fields(&self.own_records(|section| section == Section::Local), &mut comments);
        if self.has_locals() {
            let names = &self.catalogue[self.id];
            let name = self.unit.symbols.declare(
                names.module,
                Sort::Type,
                &format!("{}-LOCALS", self.program.name),
            );
            self.unit[names.local].kind = Type::Named(name);
            fields.push(Field::of(names.local));
            let storage = Struct {
                name,
                comments: Vec::new(),
                is_laid_out: false,
                fields: locals,
                methods: Vec::new(),
            };
            declarations.push(Declaration::Struct(storage));
        }
        for record in self.shared_records() {
            fields.push(self.field(record));
        }
        fields.extend(self.flow.fields.iter().copied().map(Field::of));
        if self.data[self.id].parent.is_some() {
            comments.splice(..0, self.program.comments.iter().cloned());
        }
        let name = self.catalogue[self.id].kind;
        declarations.push(Declaration::Struct(Struct {
            name,
            comments,
            is_laid_out: false,
            fields,
            methods,
        }));
        declarations
    }

    /// Its own files, and those of its containers that it uses.
    fn file_fields(&mut self) -> Vec<Field> {
        let mut fields = Vec::new();
        for file in &self.program.files {
            let mut field = Field::of(self.catalogue.file(file.id));
            if !self.storage.is_shared_file(file.id) {
                field.value = Some(Value::Plain(self.term(&file.declaration)));
            }
            fields.push(field);
        }
        let foreign = self.files.iter().filter(|&&file| self.data[file].program != self.id);
        fields.extend(foreign.map(|&file| Field::of(self.catalogue.file(file))));
        fields
    }

    fn own_records(&self, is_wanted: fn(Section) -> bool) -> Vec<ItemId> {
        let records = self.data[self.id].records.iter().copied();
        records
            .filter(|&record| {
                !self.storage.is_shared(record) && is_wanted(self.data[record].section)
            })
            .collect()
    }

    fn has_locals(&self) -> bool {
        self.data[self.id].records.iter().any(|&record| {
            self.data[record].section == Section::Local
                && !self.storage.is_shared(self.data.root(record))
        })
    }

    /// Its own shared records, and those of its containers that it uses.
    fn shared_records(&self) -> Vec<ItemId> {
        let own =
            self.data[self.id].records.iter().filter(|&&record| self.storage.is_shared(record));
        let foreign = self.records.iter().filter(|&&record| self.data[record].program != self.id);
        own.chain(foreign).copied().collect()
    }

    /// Gives the entries' methods their parameters, and what must happen before the first statement.
    pub(super) fn open_entries(&mut self, entries: &[ProcedureId]) {
        let prologue = self.prologue();
        for &entry in entries {
            let entry = &mut self.unit[entry];
            entry.visibility = Visibility::Entry;
            entry.failure = Failure::Possible;
            entry.body.splice(..0, prologue.iter().cloned());
        }
        let first = &mut self.unit[entries[0]];
        let references = self.program.entries[0]
            .parameters
            .iter()
            .filter(|&&item| !self.storage.is_shared(item));
        first.parameters = references.map(|&item| self.catalogue.var(item)).collect();
        if first.parameters.is_empty() {
            return;
        }
        for item in self.data[self.id].records.iter().map(|&record| &self.data[record]) {
            if item.section == Section::Linkage && item.children.is_empty() && item.has_storage() {
                first.remarks.extend_from_slice(&item.comments);
            }
        }
    }

    fn prologue(&mut self) -> Vec<Node> {
        let mut stores = Vec::new();
        if self.has_locals() {
            stores.push((self.catalogue[self.id].local, prelude::DEFAULT.call([])));
        }
        for record in self.shared_records() {
            let item = &self.data[record];
            let memory = self.memory();
            let handle = match (item.section, &item.external) {
                (Section::Linkage, _) => continue,
                (Section::Local | Section::Temporary, _) => memory.dot(run_unit::LOCAL_RECORD, []),
                (_, Some(external)) => {
                    memory.dot(run_unit::EXTERNAL_RECORD, [Expr::string(external)])
                }
                (_, None) => memory.dot(
                    run_unit::LASTING_RECORD,
                    [self.key(item.program, self.catalogue.var(record))],
                ),
            };
            stores.push((self.catalogue.var(record), handle));
        }
        for file in self.files.clone() {
            stores.push((self.catalogue.file(file), self.file_handle(file)));
        }
        stores
            .into_iter()
            .map(|(var, value)| Node::of(Statement::Assign(Expr::Var(var), value), None))
            .collect()
    }

    fn file_handle(&mut self, id: FileId) -> Expr {
        let file = &self.data[id];
        let key = if file.description.is_external {
            Expr::string(&file.control.name.text)
        } else {
            self.key(file.program, self.catalogue.file(id))
        };
        let mut arguments = vec![key];
        self.author = file.program;
        for declared in
            self.given.programs[file.program.0].files.iter().filter(|declared| declared.id == id)
        {
            arguments.push(Expr::Closure(Vec::new(), Box::new(self.term(&declared.declaration))));
        }
        self.author = self.id;
        self.run_unit().dot(run_unit::FILES, []).dot(run_unit::NAMED_FILE, arguments)
    }

    /// What the run unit knows a record or a file by. CANCEL goes by what precedes the first slash.
    fn key(&self, owner: ProgramId, handle: VarId) -> Expr {
        let mut key = String::new();
        for program in self.data.nesting(owner).map(|id| &self.given.programs[id.0]) {
            // A program may have the same name as a function.
            let mark = if program.is_function { "()" } else { "" };
            key += &format!("{}{mark}/", program.name);
        }
        Expr::string(key + self.catalogue.key(handle))
    }
}
