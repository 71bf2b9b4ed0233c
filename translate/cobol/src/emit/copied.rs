//! The records that a project's programs take from copybooks, written so that they can be shared.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::PathBuf;

use rekindle_base::files::{identity, stem};
use rekindle_base::source::Sources;
use rekindle_middle::dump;
use rekindle_middle::ir::{Expr, Node, Scope, Sort, Symbol, Type, Unit};
use rekindle_rust::stages::{SharedMethod, SharedRecord, SharedType};
use rekindle_rust::{Emitter, Namer, print};
use xxhash_rust::xxh3::xxh3_128;

use super::declarations;
use crate::build::{Built, Declaration, RUNTIME_TYPES, Value};
use crate::data::{Data, ItemId, Kind};
use crate::inventory::copybook_of;

/// A record that is in a copybook, or whose fields are.
pub(crate) struct Copied {
    pub record: ItemId,
    copybook: PathBuf,
    start: u32,
    /// The record's own name if the copybook gives it, else the copybook's.
    title: String,
    /// The program's comments on it.
    comments: Vec<String>,
}

/// Each is left with only the copybook's comments.
pub(crate) fn copied_records(data: &mut Data, sources: &Sources) -> Vec<Copied> {
    let records: Vec<ItemId> =
        data.scopes.iter().flat_map(|scope| &scope.records).copied().collect();
    records.into_iter().filter_map(|record| Copied::of(record, data, sources)).collect()
}

impl Copied {
    fn of(record: ItemId, data: &mut Data, sources: &Sources) -> Option<Self> {
        let file =
            copybook_of(data, record, sources).filter(|_| data[record].kind == Kind::Group)?;
        let source = &sources[file];
        let is_whole = data[record].span.file == file;
        // Comments before a COPY come with the first entry that it brings.
        let first = if is_whole { record } else { *data[record].children.first()? };
        let start = if data[first].span.file == file { data[first].span.start } else { 0 };
        let mut comments =
            if is_whole { Vec::new() } else { std::mem::take(&mut data[record].comments) };
        let before = source.text.get(..start as usize).unwrap_or_default();
        let foreign = data[first].comments.iter().rposition(|line| !before.contains(line.trim()));
        comments.extend(data[first].comments.drain(..foreign.map_or(0, |last| last + 1)));
        let title = if is_whole { data[record].title().to_owned() } else { stem(&source.path) };
        Some(Self { record, copybook: identity(&source.path), start, title, comments })
    }
}

/// A copied record whose types need nothing of their program.
pub(super) struct Sharing<'a> {
    pub copied: &'a Copied,
    scope: Scope,
    /// For each of its types, the name that it has in any program.
    aliases: HashMap<Symbol, Symbol>,
}

impl<'a> Sharing<'a> {
    pub(super) fn of(copied: &'a Copied, data: &Data, built: &mut Built) -> Option<Self> {
        let records = &built.programs[data[copied.record].program.0].records;
        let (_, types) = records.iter().find(|(record, _)| *record == copied.record)?;
        if types.iter().any(|declaration| needs_static(&built.unit, declaration)) {
            return None;
        }
        let symbols = &mut built.unit.symbols;
        let scope = symbols.scope(&copied.title, &[RUNTIME_TYPES]);
        let mut aliases = HashMap::new();
        let mut pending = vec![(copied.record, copied.title.as_str())];
        while let Some((id, above)) = pending.pop() {
            let name =
                data[id].name.as_deref().map(|name| if id == copied.record { above } else { name });
            if let Some(own) = built.catalogue.kind(id) {
                let title =
                    match (name, data[id].overlays.and_then(|base| data[base].name.as_ref())) {
                        (Some(name), _) => name.to_owned(),
                        (None, Some(base)) => format!("{base}-PARTS"),
                        (None, None) => format!("{above}-PART"),
                    };
                aliases.insert(own, symbols.declare(scope, Sort::Type, &title));
            }
            pending.extend(
                data[id].children.iter().rev().map(|&child| (child, name.unwrap_or(above))),
            );
        }
        Some(Self { copied, scope, aliases })
    }

    /// Whether a declaration leaves its program's module.
    pub(super) fn takes(&self, declaration: &Declaration) -> bool {
        self.aliases.contains_key(&declaration.name())
    }

    /// `program` has written all of the module that the record leaves.
    pub(super) fn record(
        &self,
        types: &[Declaration],
        data: &Data,
        names: &Namer,
        program: &Emitter<'_>,
    ) -> SharedRecord {
        let Copied { record, copybook, start, comments, .. } = self.copied;
        let mut shared = SharedRecord {
            copybook: copybook.clone(),
            start: *start,
            comments: comments.clone(),
            ..SharedRecord::default()
        };
        let mut emitter =
            Emitter::new(program.unit, names, self.scope).with_aliases(self.aliases.clone());
        let mut shape = String::new();
        for declaration in types.iter().filter(|declaration| self.takes(declaration)) {
            let mut comments = declaration.comments();
            // What it redefines is the program's affair.
            if let Some(base) = data[*record].overlays.filter(|_| shared.types.is_empty()) {
                comments = &comments[..comments.len() - 1];
                shared.comments.push(format!(
                    "{} is another view of {}.",
                    data[*record].title(),
                    data[base].title()
                ));
            }
            let name = emitter.name(declaration.name()).to_string();
            if program.has_named(declaration.name()) {
                shared.imports.push((name.clone(), program.name(declaration.name()).to_string()));
            }
            let text =
                print::items(vec![declarations::item(&mut emitter, declaration, comments)]).text;
            let methods = declaration.methods().iter().map(|&id| {
                let method = &program.unit[id];
                let meaning = xxh3_128(dump::procedure(program.unit, method).as_bytes());
                SharedMethod {
                    name: emitter.name(method.name).to_string(),
                    meaning,
                    text: print::method(emitter.method(id)),
                }
            });
            shared.types.push(SharedType { name, text, methods: methods.collect() });
            self.describe(declaration, &emitter, &mut shape);
        }
        SharedRecord { shape: xxh3_128(shape.as_bytes()), ..shared }
    }

    /// Adds all that a declaration means, but for its methods, to `shape`.
    fn describe(&self, declaration: &Declaration, emitter: &Emitter<'_>, shape: &mut String) {
        let unit = emitter.unit;
        let kind = |kind: &Type| dump::kind(unit, &kind.renamed(&self.aliases));
        let _ = writeln!(shape, "{}", emitter.name(declaration.name()));
        if let Declaration::Alias { kind: own, .. } = declaration {
            let _ = writeln!(shape, "= {}", kind(own));
        }
        let Declaration::Struct(structure) = declaration else { return };
        for field in &structure.fields {
            let _ =
                writeln!(shape, "{}: {}", emitter.var_name(field.var), kind(&unit[field.var].kind));
            if let Some(Value::Plain(value) | Value::Number(value) | Value::Text(value)) =
                &field.value
            {
                let _ = writeln!(shape, "= {}", dump::expression(unit, value));
            }
            for view in &field.views {
                let _ = writeln!(shape, "as {}: {}", emitter.name(view.getter), kind(&view.kind));
            }
        }
    }
}

/// Whether one of its conditions needs the program's alphabet.
fn needs_static(unit: &Unit, declaration: &Declaration) -> bool {
    let mut found = false;
    for &method in declaration.methods() {
        Node::walk_expressions(&unit[method].body, &mut |expression| {
            found |= matches!(expression, Expr::Constant(name) if unit.symbols[*name].sort == Sort::Constant);
        });
    }
    found
}
