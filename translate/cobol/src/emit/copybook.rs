//! The record types of a copybook, with no program around them.

use rekindle_middle::ir::Expr;
use rekindle_rust::{Emitter, Module, Namer, build};
use syn::{Ident, ImplItem, Item, parse_quote};

use super::{declarations, runtime_import};
use crate::build::{Built, Declaration, Given};
use crate::data::{ItemId, Kind, ProgramId};

pub(crate) fn copybook(given: Given<'_>, built: Built) -> Module {
    let names = Namer::of(&built.unit.symbols);
    let mut emitter = Emitter::new(&built.unit, &names, built.catalogue[ProgramId(0)].module);
    let program = &built.programs[0];
    let mut items = Vec::new();
    for (record, spans) in &program.layouts {
        let types =
            program.records.iter().filter(|(own, _)| own == record).flat_map(|(_, types)| types);
        for declaration in types {
            items.extend(declarations::items(&mut emitter, declaration));
        }
        let item = &given.data[*record];
        let Some(name) = built.catalogue.kind(*record) else { continue };
        if item.kind == Kind::Group {
            let length = used_length(given, &built, &emitter, *record);
            items.push(layout(emitter.name(name), &mut emitter, spans, length));
        } else if item.name.is_some() && item.has_storage() {
            let alias = Declaration::Alias {
                name,
                kind: built.catalogue.item_type(given, *record),
                comments: item.comments.clone(),
            };
            items.extend(declarations::items(&mut emitter, &alias));
        }
    }
    Module { imports: vec![runtime_import()], items, ..Module::default() }
}

/// `impl Layout`, by which the record is read from files and written to them.
fn layout(name: &Ident, emitter: &mut Emitter<'_>, spans: &Expr, length: Option<ImplItem>) -> Item {
    let spans = emitter.expression(spans);
    parse_quote! {
        impl rekindle_runtime::cobol::Layout for #name {
            fn spans() -> Vec<Span> { Vec::from(#spans) }
            #length
        }
    }
}

/// For a record that ends in a table whose count it also holds.
fn used_length(
    Given { data, .. }: Given<'_>,
    built: &Built,
    emitter: &Emitter<'_>,
    record: ItemId,
) -> Option<ImplItem> {
    let (table, count) = data.variable_tail(record)?;
    let mut way: Vec<ItemId> = data.ancestry(count).collect();
    if way.pop() != Some(record) || way.iter().any(|&item| !data[item].has_storage()) {
        return None;
    }
    let fields = way.iter().rev().map(|&item| emitter.var_name(built.catalogue.var(item)));
    let table = &data[table];
    let [offset, size, most] =
        [table.offset, table.size, table.occurs.as_ref()?.most].map(|n| build::int(n.into()));
    Some(parse_quote! {
        fn used_length(&self) -> usize {
            #offset + #size * self #(.#fields)*.to_i64().clamp(0, #most) as usize
        }
    })
}
