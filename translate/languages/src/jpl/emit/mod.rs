//! The checked program as Rust: one struct, with a method for each procedure.

mod interface;
mod procedure;
mod screen;
mod statements;
mod values;

use std::collections::{BTreeMap, BTreeSet};

use quote::quote;
use rekindle_base::source::Sources;
use rekindle_rust::{Module, Names, Package, build, methods};
use syn::{Expr, Ident, ImplItem, Item, ItemImpl, parse_quote};

use super::analysis::ir::{Procedure, Program};
use procedure::Emitter;

/// What the runtime's `jpl` and `form` modules bring into scope.
const TYPES: &str = "Arguments Attached Count Depth Jpl Number Numbers Operand Text TextVariable Variable \
    Colour Event Field FieldId Form Key Style";

/// Clippy objects to a method with more parameters.
const MOST_PARAMETERS: usize = 6;

/// The names that every procedure shares.
struct Globals<'a> {
    program: &'a Program,
    methods: Vec<Option<Ident>>,
    fields: Vec<Ident>,
}

pub(super) fn package(program: &Program, sources: &Sources) -> Package {
    let mut method_names = Names::reserving("run handle run_routine run_function");
    let methods = program
        .procedures
        .iter()
        .map(|procedure| Some(method_names.method(&procedure.as_ref()?.name)));
    let mut constants = Names::reserving("BLANK EXIT CALLED_FUNCTIONS ATTACHED_FUNCTIONS");
    let fields = program.screen.iter().flat_map(|screen| screen.fields.iter().zip(1..));
    let fields = fields.map(|(field, number)| {
        constants.constant(field.name.as_ref().unwrap_or(&format!("field {number}")))
    });
    let globals = Globals { program, methods: methods.collect(), fields: fields.collect() };

    let name = globals.procedure(0).name.clone();
    let kind = Names::reserving(TYPES).kind(&name);
    let mut implementation: ItemImpl = parse_quote!(impl #kind {});
    implementation.items = globals.members(sources);
    let interface = globals.interface(&kind, &implementation);
    let mut items = globals.preamble();
    items.push(parse_quote! {
        pub struct #kind {
            /// The console and the screen, and where Rust functions are registered.
            pub jpl: Jpl,
        }
    });
    items.push(Item::Impl(implementation));
    items.extend(program.screen.iter().map(|screen| screen.builder(&build::ident("screen"))));
    Package {
        programs: 1,
        name,
        root: Module { items, ..Module::default() },
        modules: Vec::new(),
        interface,
        start: parse_quote!(|host| #kind::new(host).run()),
        features: BTreeSet::from_iter(
            ["jpl"].into_iter().chain(program.screen.as_ref().map(|_| "forms")),
        ),
    }
}

/// Parameters or arguments, with the last ones gathered into a tuple if there are too many.
fn gathered<T>(mut all: Vec<T>, tuple: impl FnOnce(Vec<T>) -> T) -> Vec<T> {
    if all.len() > MOST_PARAMETERS {
        let last = tuple(all.split_off(MOST_PARAMETERS - 1));
        all.push(last);
    }
    all
}

/// A call without its `?`.
fn unchecked(call: Expr) -> Expr {
    if let Expr::Try(attempt) = call { *attempt.expr } else { call }
}

impl Globals<'_> {
    fn procedure(&self, index: usize) -> &Procedure {
        self.program.procedures[index]
            .as_ref()
            .unwrap_or_else(|| unreachable!("what is called is kept"))
    }

    /// `self.name(..)?`. `argument` is given a position, and whether a number is needed there.
    fn call(&self, index: usize, mut argument: impl FnMut(usize, bool) -> Expr) -> Expr {
        let (procedure, name) =
            (self.procedure(index), self.methods[index].iter().map(Ident::to_string));
        let arguments =
            (0..procedure.parameters.len()).map(|at| argument(at, procedure.takes_number(at)));
        let arguments = gathered(arguments.collect(), build::tuple);
        build::attempt(build::method(build::path("self"), &name.collect::<String>(), arguments))
    }

    /// A call with the words of `arguments`, from the one at `first`.
    fn call_with_words(&self, index: usize, first: usize) -> Expr {
        self.call(index, |position, is_number| {
            let word = build::method(
                build::path("arguments"),
                "get",
                [build::int((first + position) as i128)],
            );
            if is_number { build::method(word, "number", []) } else { word }
        })
    }

    fn shows_screen(&self) -> bool {
        self.program.screen.as_ref().is_some_and(crate::screen::Screen::is_visible)
    }

    fn preamble(&self) -> Vec<Item> {
        let used = [
            ("Event", self.shows_screen()),
            ("FieldId", !self.fields.is_empty()),
            ("Form", self.program.screen.is_some()),
            ("Key", self.shows_screen()),
        ];
        let forms: Vec<Ident> =
            used.iter().filter(|used| used.1).map(|used| build::ident(used.0)).collect();
        let mut items: Vec<Item> = Vec::new();
        items.extend(
            (!forms.is_empty()).then(|| parse_quote!(use rekindle_runtime::form::{#(#forms),*};)),
        );
        items.push(parse_quote!(
            use rekindle_runtime::jpl::*;
        ));
        items.push(parse_quote!(
            use rekindle_runtime::{Host, Result};
        ));
        let lists =
            [("CALLED_FUNCTIONS", "register_call"), ("ATTACHED_FUNCTIONS", "register_attached")];
        for ((list, register), names) in
            lists.into_iter().zip(&self.program.functions).filter(|(_, names)| !names.is_empty())
        {
            let (list, about) = (
                build::ident(list),
                format!(" The functions that must be supplied with `Jpl::{register}`."),
            );
            items.push(parse_quote!(#[doc = #about] pub const #list: &[&str] = &[#(#names),*];));
        }
        items.extend(self.fields.iter().zip(0..).map(|(name, index)| {
            let index = build::int(index);
            parse_quote!(pub const #name: FieldId = FieldId::new(#index);)
        }));
        items
    }

    fn members(&self, sources: &Sources) -> Vec<ImplItem> {
        let (mut bodies, mut may_abort, mut calls_unknown) = (Vec::new(), false, false);
        let procedures = || self.program.procedures.iter().flatten();
        for (procedure, name) in procedures().zip(self.methods.iter().flatten()) {
            let mut emitter = Emitter::new(self, sources, procedure);
            bodies.push(emitter.method(name.clone()));
            (may_abort, calls_unknown) =
                (may_abort || emitter.may_abort, calls_unknown || emitter.calls_unknown);
        }
        let jpl: Expr = match self.program.screen {
            Some(_) => parse_quote!(Jpl::with_form(host, screen(host))),
            None => parse_quote!(Jpl::new(host)),
        };
        let mut members =
            vec![parse_quote!(pub fn new(host: &Host) -> Self { Self { jpl: #jpl } })];
        if self.shows_screen() {
            members.extend(self.keyboard_loop());
        } else {
            members.push(self.plain_run(may_abort));
        }
        for (mut member, procedure) in methods::finish(bodies, &[]).into_iter().zip(procedures()) {
            if let (ImplItem::Fn(function), true) = (&mut member, procedure.gives_value) {
                function.sig.output = parse_quote!(-> Result<f64>);
            }
            members.push(member);
        }
        members.extend(self.procedure(0).is_dispatched.then(|| self.dispatcher()));
        members.extend(calls_unknown.then(|| {
            parse_quote! {
                #[track_caller]
                fn run_function(&mut self, command: &str) -> Result<f64> {
                    match command.trim_start().strip_prefix("jpl ") {
                        Some(routine) => self.run_routine(routine),
                        None => self.jpl.call(command),
                    }
                }
            }
        }));
        members
    }

    fn plain_run(&self, may_abort: bool) -> ImplItem {
        let main = unchecked(self.call_with_words(0, 0));
        let arguments = (!self.procedure(0).parameters.is_empty())
            .then(|| quote!(let arguments = self.jpl.arguments();));
        let body: syn::Block = match (may_abort, self.procedure(0).gives_value) {
            (true, _) => {
                parse_quote!({ #arguments let outcome = #main; self.jpl.top_level(outcome) })
            }
            (false, true) => parse_quote!({ #arguments #main.map(drop) }),
            (false, false) => parse_quote!({ #arguments #main }),
        };
        parse_quote!(pub fn run(&mut self) -> Result<()> #body)
    }

    fn dispatcher(&self) -> ImplItem {
        let mut routines = BTreeMap::new();
        for (index, procedure) in self.program.procedures.iter().enumerate() {
            if let Some(procedure) = procedure {
                routines
                    .entry(procedure.name.to_lowercase())
                    .or_insert_with(|| unchecked(self.call_with_words(index, 1)));
            }
        }
        let (names, calls) = (routines.keys(), routines.values());
        parse_quote! {
            /// Runs the routine that the first word of `command` names.
            #[track_caller]
            pub fn run_routine(&mut self, command: &str) -> Result<f64> {
                let arguments = Arguments::split(command);
                match arguments.routine().as_str() {
                    #(#names => #calls,)*
                    _ => Err(arguments.unknown_routine()),
                }
            }
        }
    }
}
