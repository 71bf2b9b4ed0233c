//! Writes a built source as Rust.

mod copied;
mod copybook;
mod declarations;
mod interface;
mod program;

use std::collections::BTreeSet;

use quote::quote;
use rekindle_middle::summary::RoutineId;
use rekindle_rust::stages::{Placement, ProgramModule, Written};
use rekindle_rust::{Emitter, Module, Namer, Names, build};
use syn::{Ident, Item, parse_quote};

use crate::build::{Built, Given, RUNTIME_TYPES};
use crate::data::ProgramId;
use copied::Sharing;

pub(crate) use copied::{Copied, copied_records};
pub(crate) use copybook::copybook;

/// The type of the program `name`, which is the first of its module to be named.
pub(crate) fn program_type(name: &str) -> Ident {
    Names::reserving(RUNTIME_TYPES).kind(name)
}

fn runtime_import() -> Item {
    parse_quote!(
        use rekindle_runtime::cobol::*;
    )
}

/// Writes the module of a program that no other holds.
struct Writer<'a> {
    given: Given<'a>,
    built: &'a Built,
    names: &'a Namer,
    placement: &'a Placement<'a>,
    outermost: ProgramId,
    emitter: Emitter<'a>,
}

/// Stage 6.
pub(crate) fn source(
    given: Given<'_>,
    mut built: Built,
    copied: &[Copied],
    placement: Placement<'_>,
) -> Written {
    let sharings: Vec<Sharing> =
        copied.iter().filter_map(|copied| Sharing::of(copied, given.data, &mut built)).collect();
    let names = Namer::of(&built.unit.symbols);
    let mut written = Written::default();
    for outermost in
        (0..given.programs.len()).map(ProgramId).filter(|&id| given.data[id].parent.is_none())
    {
        let emitter = Emitter::new(&built.unit, &names, built.catalogue[outermost].module);
        let writer = Writer {
            given,
            built: &built,
            names: &names,
            placement: &placement,
            outermost,
            emitter,
        };
        written.programs.push(writer.module(&sharings));
    }
    written.features.insert("cobol");
    written.features.extend(given.programs.iter().flat_map(|program| &program.features));
    written.recurs = !placement.decision.recursive.is_empty()
        || built.programs.iter().any(|program| program.checks_depth);
    written
}

impl Writer<'_> {
    fn routine(&self) -> RoutineId {
        RoutineId { source: self.given.id, number: self.outermost.0 }
    }

    fn is_root(&self, routine: RoutineId) -> bool {
        self.placement.root.is_some_and(|root| root.main == routine)
    }

    fn module(mut self, sharings: &[Sharing]) -> ProgramModule {
        let data = self.given.data;
        let mut items = self.program_imports();
        let mut shared = Vec::new();
        let inner = (self.outermost.0 + 1..self.given.programs.len()).map(ProgramId);
        for id in
            [self.outermost].into_iter().chain(inner.take_while(|&id| data[id].parent.is_some()))
        {
            let program = &self.built.programs[id.0];
            let mut declarations = Vec::from_iter(&program.statics);
            for (record, types) in &program.records {
                let sharing = sharings.iter().find(|sharing| sharing.copied.record == *record);
                declarations.extend(
                    types.iter().filter(|kind| !sharing.is_some_and(|sharing| sharing.takes(kind))),
                );
                shared.extend(sharing.map(|sharing| (sharing, types)));
            }
            for declaration in declarations.into_iter().chain(&program.state) {
                items.extend(declarations::items(&mut self.emitter, declaration));
            }
            items.push(self.program_impl(id));
        }
        let routine = self.routine();
        let records = shared
            .into_iter()
            .map(|(sharing, types)| sharing.record(types, data, self.names, &self.emitter));
        let callees = self.built.catalogue.imports.get(&self.outermost).into_iter().flatten();
        ProgramModule {
            routine,
            kind: self.emitter.name(self.built.catalogue[self.outermost].kind).clone(),
            records: records.collect(),
            calls: self.calls(),
            callees: self.callees_from_outside(),
            imports: callees
                .map(|(callee, _)| self.placement.modules[callee].clone())
                .collect::<BTreeSet<_>>(),
            module: Module {
                name: self.placement.modules[&routine].clone(),
                comments: self.given.programs[self.outermost.0].comments.clone(),
                imports: vec![runtime_import()],
                items,
            },
        }
    }

    /// The path from this module to the type of a program that no other holds.
    fn path_to(&self, routine: RoutineId, name: &str) -> syn::Path {
        let kind = program_type(name);
        let module = build::ident(&self.placement.modules[&routine]);
        if self.is_root(self.routine()) {
            parse_quote!(#module::#kind)
        } else if self.is_root(routine) {
            parse_quote!(super::#kind)
        } else {
            parse_quote!(super::#module::#kind)
        }
    }

    fn program_imports(&self) -> Vec<Item> {
        let mut imports = Vec::new();
        for &(routine, symbol) in
            self.built.catalogue.imports.get(&self.outermost).into_iter().flatten()
        {
            let title = self.given.name_of(routine);
            let path = self.path_to(routine, title);
            let name = self.emitter.name(symbol);
            let alias = (*name != program_type(title)).then(|| quote!(as #name));
            imports.push(parse_quote!(use #path #alias;));
        }
        imports
    }
}
