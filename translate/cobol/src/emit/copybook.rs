//! The record types of a copybook, with no program around them.

use rekindle_base::job::Job;
use rekindle_rust::{Module, build, marker};
use syn::{Expr, ImplItem, Item, parse_quote};

use super::{Emitter, Unit};
use crate::analysis::Storage;
use crate::check::Copybook;
use crate::checked::Term;
use crate::data::{Data, ItemId, Kind, ProgramId};

pub(crate) fn module(job: &mut Job, data: &Data, copybook: &Copybook) -> Module {
    let (programs, id) = (std::slice::from_ref(&copybook.program), ProgramId(0));
    let storage = Storage::of(data, programs, false);
    let mut unit = Unit::new(data, programs, &storage, id);
    unit.setters.extend(copybook.setters.iter().map(|(name, store)| (*name, &store[..])));
    let mut emitter = Emitter::new(&unit, job, id);
    let mut items = vec![parse_quote!(
        use rekindle_runtime::cobol::*;
    )];
    for (record, spans) in &copybook.layouts {
        emitter.declare(*record, &mut items);
        let item = &data[*record];
        if item.kind == Kind::Group {
            items.push(emitter.layout(*record, spans));
        } else if let Some(name) = item.name.as_ref().filter(|_| item.has_storage()) {
            let (attrs, kind) = (marker::documentation(&item.comments), emitter.item_type(*record));
            let name = match storage.is_shared(*record) {
                true => unit.names.kind(*record).clone(),
                false => unit.names.new_type(data, id, name),
            };
            items.push(parse_quote!(#(#attrs)* pub type #name = #kind;));
        }
    }
    Module { items, ..Module::default() }
}

impl Emitter<'_> {
    /// `impl Layout`, by which the record is read from files and written to them.
    fn layout(&mut self, record: ItemId, spans: &[Term]) -> Item {
        let name = self.unit.names.kind(record);
        let spans = build::array(spans.iter().map(|span| self.term(span)).collect::<Vec<_>>());
        let length = self.used_length(record);
        parse_quote! {
            impl rekindle_runtime::cobol::Layout for #name {
                fn spans() -> Vec<Span> { Vec::from(#spans) }
                #length
            }
        }
    }

    /// For a record that ends in a table whose count it also holds.
    fn used_length(&self, record: ItemId) -> Option<ImplItem> {
        let (data, names) = (self.unit.data, &self.unit.names);
        let (table, count) = data.variable_tail(record)?;
        let mut way: Vec<ItemId> = data.ancestry(count).collect();
        if way.pop() != Some(record) || way.iter().any(|&item| !data[item].has_storage()) {
            return None;
        }
        let fields = way.iter().rev().map(|&item| names.field(item));
        let table = &data[table];
        let [offset, size, most]: [Expr; 3] =
            [table.offset, table.size, table.occurs.as_ref()?.most].map(|n| build::int(n.into()));
        Some(parse_quote! {
            fn used_length(&self) -> usize {
                #offset + #size * self #(.#fields)*.to_i64().clamp(0, #most) as usize
            }
        })
    }
}
