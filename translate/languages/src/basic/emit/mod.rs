//! From analysed programs to Rust.

mod assign;
mod constants;
mod control;
mod expr;
mod fields;
mod guards;
mod io;
mod locals;
mod loops;
mod program;
mod stores;
mod typed;

use std::collections::{BTreeMap, BTreeSet};

use rekindle_base::job::Job;
use rekindle_base::source::{Place, Sources};
use rekindle_rust::flow::Node;
use rekindle_rust::interface::Interface;
use rekindle_rust::{Module, Names, Package, build};
use syn::{Expr, Ident, parse_quote};

use super::analysis::{Analysis, Procedure};
use super::link::Unit;
use super::syntax::ast::{Name, Variable};
use typed::Kind;

/// Writes the statements of one program.
struct Emitter<'a> {
    analysis: &'a Analysis<'a>,
    sources: &'a Sources,
    procedure: &'a Procedure,
    /// The line being written, or `None` within a function.
    at: Option<usize>,
    /// What has been written for the sequence that is open.
    nodes: Vec<Node>,
    /// The variables of the `for` loops that are open.
    counters: Vec<(Name, Kind)>,
    /// The fields that hold loops' limits and steps.
    loop_fields: BTreeMap<String, Kind>,
    /// The lines whose text has been kept as a comment already.
    commented: BTreeSet<usize>,
    /// The temporaries of the line being written.
    temporaries: Names,
}

impl Emitter<'_> {
    fn place_of(&self, at: usize) -> Place {
        let line = &self.analysis.checked.lines[at];
        Place { number: Some(line.number.into()), ..self.sources.place(line.span) }
    }

    fn place(&self) -> Option<Place> {
        self.at.map(|at| self.place_of(at))
    }

    fn number(&self, at: usize) -> u16 {
        self.analysis.checked.lines[at].number
    }

    fn run(&mut self, expression: Expr) {
        self.nodes.push(Node::run(expression, self.place()));
    }

    /// The nodes that `write` adds, as a sequence of their own.
    fn nested(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Node> {
        let outer = std::mem::take(&mut self.nodes);
        write(self);
        std::mem::replace(&mut self.nodes, outer)
    }

    /// Works out `value` now, and gives the local that holds it.
    fn temporary(&mut self, name: &str, value: Expr) -> Expr {
        let name = self.temporaries.value(name);
        self.nodes.push(Node::Do(Box::new(build::bind(parse_quote!(#name), value)), self.place()));
        build::variable(&name)
    }

    fn field_name(&self, variable: Variable) -> String {
        field_name(self.analysis, variable)
    }

    fn field(&self, variable: Variable) -> Expr {
        build::own(&self.field_name(variable))
    }

    fn kind_of(&self, variable: Variable) -> Kind {
        if self.analysis.values.integers.contains(&variable) { Kind::Integer } else { Kind::Real }
    }
}

fn field_name(analysis: &Analysis, variable: Variable) -> String {
    let has_namesake = |name| analysis.checked.variables.contains_key(&Variable::Number(name));
    match variable {
        Variable::Array(name) if has_namesake(name) => format!("{}_array", name.lower_case()),
        Variable::Number(name) | Variable::Array(name) => name.lower_case(),
        Variable::Text(name) => format!("{}_text", name.lower_case()),
    }
}

/// `self.service.name(arguments)`.
fn ask(service: &str, name: &str, arguments: impl IntoIterator<Item = Expr>) -> Expr {
    build::method(build::own(service), name, arguments)
}

/// A literal, raw where that spares escaping its quotes.
fn quoted(bytes: &[u8]) -> Expr {
    let text = String::from_utf8_lossy(bytes);
    let is_plain = bytes.iter().all(|byte| (b' '..=b'~').contains(byte));
    let raw =
        (is_plain && text.contains('"') && !text.contains("\"#")).then(|| format!("r#\"{text}\"#"));
    raw.and_then(|raw| syn::parse_str(&raw).ok()).unwrap_or_else(|| build::text(bytes))
}

pub(super) fn package(units: &[Unit], analyses: &[Analysis], job: &mut Job) -> Package {
    let (mut kinds, mut files) = (Names::default(), Names::reserving("main lib source_map"));
    let titles: Vec<String> = units.iter().map(|unit| title(&job.sources, unit)).collect();
    let kind = |title: &String| match program::IMPORTS
        .split(' ')
        .chain(["Bytes", "Number", "Quoted"])
        .any(|name| name.eq_ignore_ascii_case(title))
    {
        true => kinds.kind(&format!("{title} program")),
        false => kinds.kind(title),
    };
    let kinds: Vec<Ident> = titles.iter().map(kind).collect();
    let homes: Vec<Ident> = titles[1..].iter().map(|title| files.value(title)).collect();
    let linked =
        units.iter().zip(&kinds).enumerate().filter(|(_, (unit, _))| !unit.names.is_empty());
    let library = build::array(linked.map(|(number, (unit, kind))| {
        let home = number.checked_sub(1).map(|number| &homes[number]).into_iter();
        let names = build::borrow(build::array(unit.names.iter().map(|name| build::string(name))));
        let lines = unit.start_numbers.iter().map(|&line| build::int(line.into()));
        let load = parse_quote!(|host| Box::new(#(#home::)* #kind::new(host)));
        build::call("Linked::new", [names, build::borrow(build::array(lines)), load])
    }));
    let mut modules: Vec<Module> = Vec::new();
    for (analysis, kind) in analyses.iter().zip(&kinds) {
        let library = modules.is_empty().then_some(&library);
        let module = program::module(analysis, kind, library, &job.sources, &mut job.diagnostics);
        let name = modules.len().checked_sub(1).map(|number| homes[number].to_string());
        modules.push(Module { name: name.unwrap_or_default(), ..module });
    }
    let (root, kind) = (modules.remove(0), &kinds[0]);
    let start = parse_quote!(|host| #kind::new(host).run());
    Package {
        programs: 1,
        name: titles[0].clone(),
        root,
        modules,
        start,
        features: ["basic"].into(),
        interface: interface(kind, &analyses[0]),
    }
}

/// Each run from Rust starts afresh but for `COM`, as one that is chained to does.
fn interface(kind: &Ident, main: &Analysis) -> Interface {
    let mut interface = Interface::new(kind);
    let common = main.checked.common.iter().map(|&variable| field_name(main, variable));
    let common: Vec<Ident> = common.map(|name| build::ident(&name)).collect();
    let mutable = (!common.is_empty()).then(<syn::Token![mut]>::default);
    let renew: Vec<syn::Stmt> = parse_quote! {
        let #mutable fresh = #kind::new(self.boundary.host());
        #(std::mem::swap(&mut fresh.#common, &mut self.program.#common);)*
        self.program = fresh;
    };
    interface.calls[0].body.splice(..0, renew);
    interface
}

/// The program's file name, as far as its first suffix.
fn title(sources: &Sources, unit: &Unit) -> String {
    let name = sources[unit.checked.file].name();
    name.split('.').find(|part| !part.is_empty()).unwrap_or("program").to_owned()
}
