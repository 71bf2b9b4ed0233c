//! Writes a program as one struct, with a module for each procedure after the first.

mod command;
mod fields;
mod parts;
mod routine;

use std::collections::BTreeSet;

use quote::quote;
use rekindle_base::job::Job;
use rekindle_rust::declare::implementation;
use rekindle_rust::interface::Interface;
use rekindle_rust::{Mentions, Module, Names, Package, build};
use syn::visit::Visit;
use syn::{Ident, ImplItem, Item, parse_quote};

use super::analysis::{Display, Program, Unit};
use super::syntax::Register;
use command::Commands;
use fields::Fields;

/// What generated code may import from the runtime's root, and from its module for Chaprola.
const COMMON_IMPORTS: &str = "Host Result Stop";
const OWN_IMPORTS: &str = "Calls Field Format Machine Procedure Program \
    at character digits divide primary secondary system until_stop user";

pub(super) fn package(program: &Program, job: &mut Job) -> Package {
    let name = job.sources[program.units[0].procedure.file].stem();
    let kind = Names::reserving(OWN_IMPORTS).kind(&name);
    let mut method_names = Names::reserving("run machine");
    let mut module_names =
        Names::reserving("main lib screens source_map std core rekindle_runtime");
    let (mut registers, mut entries, mut modules) = (BTreeSet::new(), Vec::new(), Vec::new());
    let mut main = (Vec::new(), Vec::new());
    for unit in &program.units {
        let (own_name, is_main) = (&unit.procedure.name, entries.is_empty());
        let entry = if is_main { build::ident("run") } else { method_names.method(own_name) };
        let mut commands = Commands {
            fields: Fields::of(&unit.procedure, &program.displays),
            registers: &mut registers,
        };
        let methods = routine::methods(unit, &entry, &mut commands, &mut method_names, job);
        let constants = commands.fields.constants(&methods);
        entries.push((own_name, entry));
        if is_main {
            main = (constants, methods);
            continue;
        }
        let mut items = vec![parse_quote!(use super::#kind;)];
        items.extend(constants.into_iter().chain([implementation(&kind, methods)]));
        modules.push(module(module_names.value(own_name).to_string(), unit, items));
    }
    let (mut items, methods) = main;
    let (structure, new) = state(&kind, &registers);
    items.push(structure);
    items.push(implementation(&kind, std::iter::once(new).chain(methods).collect()));
    items.push(as_program(&kind, &entries));
    let mut features = BTreeSet::from(["chaprola"]);
    let start = if program.displays.is_empty() {
        quote!(rekindle_runtime::chaprola::start)
    } else {
        features.insert("forms");
        modules.push(screens(&program.displays));
        quote!(screens::start)
    };
    Package {
        programs: 1,
        name,
        root: module(String::new(), &program.units[0], items),
        modules,
        start: parse_quote!(|host| #start(&mut #kind::new(host))),
        features,
        interface: Interface::run_by(&kind, parse_quote!(#start(&mut self.program))),
    }
}

/// The module that builds the forms, and starts a program that has them.
fn screens(displays: &[Display]) -> Module {
    let mut names = Names::default();
    let (mut entries, mut builders) = (Vec::new(), Vec::new());
    for display in displays {
        let builder = names.value(&format!("{} form", display.screen.name));
        let name = display.screen.name.to_uppercase();
        let length = build::int(display.record_length().into());
        entries.push(quote!(Screen::new(#name, #builder, #length)));
        builders.push(display.screen.builder(&builder));
    }
    let head: syn::File = parse_quote! {
        use rekindle_runtime::chaprola::{Program, Screen, start_with_screens};
        use rekindle_runtime::form::Form;
        use rekindle_runtime::{Host, Result};

        pub fn start(program: &mut impl Program) -> Result<()> {
            start_with_screens(program, &[#(#entries),*])
        }
    };
    let items = head.items.into_iter().chain(builders).collect();
    Module { name: "screens".to_owned(), items, ..Module::default() }
}

/// The struct, and its `new`.
fn state(kind: &Ident, registers: &BTreeSet<Register>) -> (Item, ImplItem) {
    let rest = (!registers.is_empty()).then(|| quote!(, ..Self::default()));
    let registers = registers.iter().map(|&register| command::register_name(register));
    let structure = parse_quote! {
        #[derive(Default)]
        pub struct #kind {
            pub machine: Machine,
            #(pub #registers: f64,)*
        }
    };
    let new = parse_quote! {
        pub fn new(host: &Host) -> Self {
            Self { machine: Machine::new(host) #rest }
        }
    };
    (structure, new)
}

fn as_program(kind: &Ident, entries: &[(&String, Ident)]) -> Item {
    let entries = entries.iter().map(|(name, method)| quote!((#name, Self::#method)));
    parse_quote! {
        impl Program for #kind {
            const PROCEDURES: &[(&str, Procedure<Self>)] = &[#(#entries),*];

            fn machine(&mut self) -> &mut Machine {
                &mut self.machine
            }
        }
    }
}

/// A module of `items`, headed by the imports that they need.
fn module(name: String, unit: &Unit, items: Vec<Item>) -> Module {
    let mentions = Mentions::of(&items, Visit::visit_item);
    let import = |(from, offered)| mentions.import(from, offered);
    let sources =
        [("rekindle_runtime::chaprola", OWN_IMPORTS), ("rekindle_runtime", COMMON_IMPORTS)];
    let items = sources.into_iter().filter_map(import).chain(items).collect();
    Module { name, comments: unit.procedure.heading.clone(), items, ..Module::default() }
}
