//! The Rust for a chain of programs: one struct, with a method for each program and subroutine.

mod action;
mod body;
mod routines;
mod text;

use quote::quote;
use rekindle_base::job::Job;
use rekindle_rust::interface::Interface;
use rekindle_rust::{Mentions, Module, Names, Package, build, marker, methods};
use syn::visit::Visit;
use syn::{Ident, ImplItem, Item, parse_quote};

use super::analysis::{Chain, Link};
use super::syntax::Command;
use super::syntax::template::could_be;

/// What the code may import from the runtime's `wpl` module, in the order of a `use`.
const IMPORTS: &str = "Answer Calls CommandLine Disk Document Justification Markers Pattern Printer \
    Screen Setting Variables boot compare no_such_label no_such_program number return_without_call \
    set_number until_stop";

/// How the programs fit together.
struct Plan {
    /// Each program's name for `DO`, and its method.
    names: Vec<String>,
    methods: Vec<Ident>,
    /// Where programs chain in a cycle, each one's variant of `Program`.
    variants: Option<Vec<Ident>>,
    /// Whether some program has a `CP`.
    continues: bool,
    /// Whether some program may have an `F=`, for which an insertion must count as a search.
    repeats_searches: bool,
}

pub(super) fn package(chain: &Chain, job: &mut Job) -> Package {
    let titles: Vec<&str> = chain.links.iter().map(title).collect();
    let mut names = Names::reserving("run run_chain");
    let commands =
        || chain.links.iter().flat_map(Link::live).map(|(_, statement)| &statement.command);
    let plan = Plan {
        names: chain.links.iter().map(|link| link.name.clone()).collect(),
        methods: titles.iter().map(|title| names.method(title)).collect(),
        variants: chain.has_cycle().then(|| Names::variants(titles.iter().copied())),
        continues: commands().any(|command| matches!(command, Command::ContinuePrint)),
        repeats_searches: commands().any(
            |command| matches!(command, Command::Find(argument, _) if could_be(&argument.0, "=")),
        ),
    };
    let (mut all, mut heading) = (Vec::new(), None);
    for (link, name) in chain.links.iter().zip(&plan.methods) {
        let (mut own, comments) = routines::methods(link, name, &plan, &mut names, job);
        match heading {
            None => heading = Some(comments),
            Some(_) => own[0].attributes = marker::documentation(&comments),
        }
        all.extend(own);
    }
    let mut members = methods::finish(all, &[]);
    add_run(&mut members, &plan);

    let kind = Names::reserving(&format!("{IMPORTS} New Program")).kind(titles[0]);
    let mut items = shell(&kind, &plan, members);
    items.splice(..0, imports(&items));
    Package {
        programs: 1,
        name: titles[0].to_lowercase(),
        root: Module { comments: heading.unwrap_or_default(), items, ..Module::default() },
        modules: Vec::new(),
        start: build::path("start"),
        features: ["wpl"].into(),
        interface: Interface::new(&kind),
    }
}

/// The manual has programs' names start with `WPL.`.
fn title(link: &Link) -> &str {
    link.name.strip_prefix("WPL.").unwrap_or(&link.name)
}

/// Puts `run` first. Where it would only call the main program, that method becomes `run`.
fn add_run(members: &mut Vec<ImplItem>, plan: &Plan) {
    let unwinds = Mentions::of(&*members, Visit::visit_impl_item).has("Stop");
    let caught = |ended| if unwinds { quote!(until_stop(#ended)) } else { ended };
    let boot =
        (plan.names[0] == "STARTUP").then(|| quote!(boot(&mut self.document, &mut self.printer);));
    let (methods, main) = (&plan.methods, &plan.methods[0]);
    let mut body = match &plan.variants {
        Some(variants) => {
            let first = &variants[0];
            let steps = methods.iter().map(|method| caught(quote!(self.#method())));
            quote! {
                self.next = Some(Program::#first);
                while let Some(program) = self.next.take() {
                    match program { #(Program::#variants => #steps?,)* }
                }
                Ok(())
            }
        }
        None => caught(quote!(self.#main())),
    };
    if plan.continues {
        if plan.variants.is_some() {
            members.insert(0, parse_quote!(fn run_chain(&mut self) -> Result<()> { #body }));
            body = quote!(self.run_chain());
        }
        body = quote! {
            let ended = #body;
            self.printer.finish()?;
            ended
        };
    }
    let mut run: syn::ImplItemFn = parse_quote! {
        /// Runs the program, on the document and the variables as they are.
        pub fn run(&mut self) -> Result<()> { #boot #body }
    };
    let only_calls = !(unwinds || plan.continues || plan.variants.is_some() || boot.is_some());
    let is_called = plan.names.len() > 1 && members.iter().any(|member| calls(member, main));
    match &mut members[0] {
        ImplItem::Fn(first) if only_calls && !is_called => {
            std::mem::swap(&mut first.block, &mut run.block);
            *first = run;
        }
        _ => members.insert(0, ImplItem::Fn(run)),
    }
}

fn calls(member: &ImplItem, method: &Ident) -> bool {
    let ImplItem::Fn(function) = member else { return false };
    let body = build::block_expression(function.block.stmts.clone());
    build::contains(&body, &|expression| build::own_method(expression) == Some(method))
}

fn shell(kind: &Ident, plan: &Plan, members: Vec<ImplItem>) -> Vec<Item> {
    let chains = plan.variants.as_ref();
    let next_field = chains.map(|_| {
        quote! {
            /// The program that `DO` has asked for.
            next: Option<Program>,
        }
    });
    let next_value = chains.map(|_| quote!(next: None,));
    let mut items: Vec<Item> = vec![parse_quote! {
        pub struct #kind {
            pub document: Document,
            pub vars: Variables,
            pub disk: Disk,
            pub printer: Printer,
            pub screen: Screen,
            #next_field
        }
    }];
    items.extend(chains.map(|variants| parse_quote!(pub enum Program { #(#variants),* })));
    let mut block: syn::ItemImpl = parse_quote! {
        impl #kind {
            pub fn new(host: &Host) -> Self {
                let disk = Disk::new(host);
                Self {
                    document: Document::new(&disk),
                    vars: Variables::default(),
                    printer: Printer::new(&disk),
                    screen: Screen::new(host),
                    disk,
                    #next_value
                }
            }
        }
    };
    block.items.extend(members);
    items.push(Item::Impl(block));
    items.push(parse_quote! {
        /// Runs the program as its command line says.
        pub fn start(host: &Host) -> Result<()> {
            let mut program = #kind::new(host);
            let #kind { document, printer, vars, .. } = &mut program;
            let command_line = CommandLine::apply(document, printer, vars)?;
            command_line.finish(program.run(), &mut program.document)
        }
    });
    items
}

fn imports(items: &[Item]) -> Vec<Item> {
    let mentions = Mentions::of(items, Visit::visit_item);
    let sources = [("rekindle_runtime::wpl", IMPORTS), ("rekindle_runtime", "Host Result Stop")];
    sources.into_iter().filter_map(|(from, offered)| mentions.import(from, offered)).collect()
}
