//! Declarations for data items: structs for groups, aliases for overlays, and methods for level 88.

use rekindle_middle::ir::{Expr, Node, ProcedureId};

use super::declarations::View;
use super::{Builder, Declaration, Field, Struct, Value, number};
use crate::ast::Figurative;
use crate::checked::{Constant, Initial};
use crate::data::{ItemId, Kind};
use crate::storage::{Form, truth};

impl Builder<'_> {
    /// What an item starts as, unless that is its type's default.
    fn starting_value(&self, id: ItemId) -> Option<Value> {
        let item = &self.data[id];
        let Some(initial) = self.definitions.values.get(&id) else {
            return (item.kind == Kind::IndexName).then(|| Value::Plain(Expr::int(1)));
        };
        match (initial, &item.kind) {
            (Initial::Number(literal), Kind::EditedNumber { .. }) => {
                Some(Value::Number(number::literal(*literal)))
            }
            (Initial::Number(literal), _) => {
                (literal.units != 0).then(|| Value::Plain(number::literal(*literal)))
            }
            (Initial::Text(text), _) if self.is_flag(id) => {
                truth(text, item.size)?.then(|| Value::Plain(Expr::truth(true)))
            }
            (Initial::Text(Constant::Figurative(Figurative::Space)), Kind::Text { .. }) => None,
            (Initial::Text(text), Kind::Number(_)) => Some(Value::Text(self.constant(text))),
            (Initial::Text(text), _) => Some(Value::Plain(self.constant(text))),
        }
    }

    /// The author's comments on an item, with those of its condition-names that are not methods.
    fn comments(&self, id: ItemId) -> Vec<String> {
        let item = &self.data[id];
        let mut comments = item.comments.clone();
        for &condition in &item.conditions {
            if self.catalogue.test(condition).is_none() {
                comments.extend_from_slice(&self.data[condition].syntax.comments);
            }
        }
        comments
    }

    /// The same, unless it is a group, whose comments are on its struct.
    fn field_comments(&self, id: ItemId) -> Vec<String> {
        if self.data[id].kind == Kind::Group { Vec::new() } else { self.comments(id) }
    }

    /// The field for an item, or for the handle of a shared one.
    pub(super) fn field(&mut self, id: ItemId) -> Field {
        let var = self.catalogue.var(id);
        self.unit[var].comments = self.field_comments(id);
        let value = self.starting_value(id).filter(|_| !self.storage.is_shared(id));
        Field { value, ..Field::of(var) }
    }

    /// The fields for those of `items` that have storage. A loop counter has none, so its comments
    /// go to the next field, or else are left in `comments`.
    pub(super) fn fields(&mut self, items: &[ItemId], comments: &mut Vec<String>) -> Vec<Field> {
        let mut fields: Vec<Field> = Vec::new();
        for &id in items {
            let item = &self.data[id];
            if let Some(base) = item.overlays.filter(|_| item.is_member_overlay()) {
                let base = self.catalogue.var(base);
                if let Some(base) = fields.iter_mut().rfind(|field| field.var == base) {
                    let kind = self.catalogue.item_type(self.given, id);
                    base.views.push(View {
                        getter: self.catalogue.getter(id),
                        kind,
                        remarks: self.field_comments(id),
                    });
                }
            } else if self.storage.form(id) == Form::Counter {
                comments.extend(self.comments(id));
            } else if item.has_storage() {
                fields.push(Field { remarks: std::mem::take(comments), ..self.field(id) });
            }
        }
        fields
    }

    /// The types that a record and the items under it need.
    pub(super) fn types_of(&mut self, record: ItemId) -> Vec<Declaration> {
        let mut types = Vec::new();
        self.declare(record, &mut types);
        if let Some((name, var)) = self.catalogue.wrapper(record) {
            let fields = vec![Field { value: self.starting_value(record), ..Field::of(var) }];
            let wrapper = Struct {
                name,
                comments: Vec::new(),
                is_laid_out: true,
                fields,
                methods: Vec::new(),
            };
            types.push(Declaration::Struct(wrapper));
        }
        types
    }

    fn declare(&mut self, id: ItemId, types: &mut Vec<Declaration>) {
        let item = &self.data[id];
        let Some(name) = self.catalogue.kind(id) else { return };
        let mut comments = self.comments(id);
        if let Some(base) = item.overlays.or(item.parent.filter(|_| item.is_renaming)) {
            comments.push(format!("Another view of {}.", self.data[base].title()));
        }
        if self.catalogue.alias(self.given, id).is_some() {
            types.push(Declaration::Alias {
                name,
                kind: self.catalogue.item_type(self.given, id),
                comments,
            });
        } else if item.kind == Kind::Group {
            let mut trailing = Vec::new();
            let fields = self.fields(&item.children, &mut trailing);
            comments.append(&mut trailing);
            let is_laid_out = self.storage.form(id) == Form::Bytes;
            let methods = self.condition_methods(&item.children);
            types.push(Declaration::Struct(Struct {
                name,
                comments,
                is_laid_out,
                fields,
                methods,
            }));
            for &child in &item.children {
                self.declare(child, types);
            }
        }
    }

    /// The methods for the condition-names of `members`, on whatever has those as its fields.
    pub(super) fn condition_methods(&mut self, members: &[ItemId]) -> Vec<ProcedureId> {
        let data = self.data;
        let mut methods = Vec::new();
        self.place = None;
        for &condition in members.iter().flat_map(|&member| &data[member].conditions) {
            if let Some(test) = self.catalogue.test(condition) {
                let value = self.term(self.definitions.tests[&condition]);
                self.unit[test].body = vec![Node::give(value, None)];
                methods.push(test);
            }
            if let Some(setter) = self.catalogue.setter(condition) {
                self.unit[setter].body = self.sequence(self.definitions.setters[&condition]);
                methods.push(setter);
            }
        }
        methods
    }

    pub(super) fn is_flag(&self, item: ItemId) -> bool {
        self.storage.form(item) == Form::Flag
    }
}
