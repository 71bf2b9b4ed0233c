//! One program as a struct, with a method for each subroutine and function.

use std::collections::{BTreeMap, BTreeSet};

use quote::quote;
use rekindle_base::diagnostic::{Diagnostic, Diagnostics};
use rekindle_base::source::Sources;
use rekindle_rust::flow::{self, Node};
use rekindle_rust::methods::{self, Method};
use rekindle_rust::{Mentions, Module, Names, build, marker};
use syn::visit::Visit;
use syn::{Ident, ImplItem, Item, Stmt, parse_quote};

use super::locals::{self, Usage};
use super::{Emitter, ask, guards};
use crate::basic::analysis::{Analysis, Procedure};
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{Declaration, Expr, Statement};

/// What a translation may use of the runtime, in the order in which it is imported.
pub(super) const IMPORTS: &str = "Access Chars Common Data Datum FIRST_LINE Files Gosubs Host Linked \
    Loops Matrix Program Real Result Stop System Terminal Text Trap Vector abs atn ceiling chr cos \
    decimal_text exp floor has_passed int len log max min num number_in pos power real round run_chain \
    sgn sin sqr steps tan trapping ups whole_steps";

/// `library` is the list of linked programs, which only the main one is given.
pub(super) fn module(
    analysis: &Analysis,
    kind: &Ident,
    library: Option<&syn::Expr>,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Module {
    let mut emitter = Emitter {
        analysis,
        sources,
        procedure: &analysis.procedures.main,
        at: None,
        nodes: Vec::new(),
        counters: Vec::new(),
        loop_fields: BTreeMap::new(),
        commented: BTreeSet::new(),
        temporaries: Names::default(),
    };
    let checked = analysis.checked;
    let comments = [checked.header.clone(), emitter.opening_remarks(0)].concat();
    let is_chained = library.is_none()
        || checked.statements().any(|(_, s)| matches!(s, Statement::Chain { .. }));
    let has_traps = !analysis.graph.handlers.is_empty();
    let main = if is_chained || has_traps { "main_line" } else { "run" };
    let mut methods: Vec<Method> =
        analysis.procedures.all().map(|p| emitter.method(p, main, diagnostics)).collect();
    note_unreachable(analysis, diagnostics);
    let functions = emitter.functions();
    let mut usages: Vec<Usage> =
        methods.iter().map(|method| locals::usage(&method.statements)).collect();
    usages.extend(functions.iter().map(|function| locals::usage(&function.block.stmts)));
    emitter.localise(&mut methods, &mut usages);
    methods.iter_mut().for_each(|method| guards::form(&mut method.statements));

    let session: Stmt = parse_quote!(let _session = self.terminal.session(););
    let start: syn::Expr = if has_traps {
        parse_quote!(trapping(self, Self::main_line))
    } else {
        parse_quote!(self.main_line())
    };
    let (structure, new) = emitter.structure(kind, &usages, library.is_some());
    let mut members: Vec<ImplItem> = vec![new];
    match library {
        Some(_) if is_chained => members.push(parse_quote! {
            pub fn run(&mut self) -> Result<()> { run_chain(self.terminal.session(), self, PROGRAMS) }
        }),
        Some(_) if has_traps => members.push(parse_quote!(pub fn run(&mut self) -> Result<()> { #session #start })),
        Some(_) => methods[0].statements.insert(0, session),
        None => {}
    }
    members.extend(methods::finish(methods, &[]).into_iter().map(ending_with_its_last_call));
    members.extend(functions.into_iter().map(ImplItem::Fn));
    let mut inherent: syn::ItemImpl = parse_quote!(impl #kind {});
    inherent.items = members;

    let mut items = emitter.constants(&usages, &inherent);
    items.extend(
        library
            .filter(|_| is_chained)
            .map(|library| parse_quote!(const PROGRAMS: &[Linked] = &#library;)),
    );
    items.extend([structure, Item::Impl(inherent)]);
    if is_chained {
        let common = checked.common.iter().map(|&variable| emitter.field(variable));
        items.push(parse_quote! {
            impl Program for #kind {
                fn start(&mut self) -> Result<()> { #start }
                fn common(&mut self) -> Vec<&mut dyn Common> { vec![#(&mut #common),*] }
            }
        });
    }
    items.splice(..0, imports(&items));
    Module { comments, items, ..Module::default() }
}

/// Writes a last `print(..)?; Ok(())` as `print(..)`.
fn ending_with_its_last_call(mut method: ImplItem) -> ImplItem {
    if let ImplItem::Fn(syn::ImplItemFn { block, .. }) = &mut method
        && let [.., Stmt::Expr(syn::Expr::Try(last), Some(_)), Stmt::Expr(ok, None)] =
            &block.stmts[..]
        && *ok == build::call("Ok", [build::tuple([])])
        && matches!(&*last.expr, syn::Expr::MethodCall(call) if call.method.to_string().ends_with("_line"))
    {
        let last = Stmt::Expr((*last.expr).clone(), None);
        block.stmts.splice(block.stmts.len() - 2.., [last]);
    }
    method
}

fn note_unreachable(analysis: &Analysis, diagnostics: &mut Diagnostics) {
    let mut was_reached = true;
    for (line, &is_reached) in analysis.checked.lines.iter().zip(&analysis.graph.is_reached) {
        if is_reached || (line.statement.acts() && !matches!(line.statement, Statement::End)) {
            if was_reached && !is_reached {
                diagnostics.push(Diagnostic::unreachable(line.span));
            }
            was_reached = is_reached;
        }
    }
}

fn imports(items: &[Item]) -> Option<Item> {
    let mut mentions = Mentions::of(items, Visit::visit_item);
    if [".at_end", ".end_trap", ".left_for"].iter().any(|method| mentions.has(method)) {
        mentions.add("Trap");
    }
    mentions.import("rekindle_runtime::basic", IMPORTS)
}

impl<'a> Emitter<'a> {
    /// The remarks that come first from `entry` on.
    fn opening_remarks(&mut self, entry: usize) -> Vec<String> {
        let opening = self.analysis.checked.statements().skip(entry).take_while(|(_, s)| !s.acts());
        opening.filter_map(|(at, _)| self.comment(at)).collect()
    }

    fn method(
        &mut self,
        procedure: &'a Procedure,
        main: &str,
        diagnostics: &mut Diagnostics,
    ) -> Method {
        let (checked, graph) = (self.analysis.checked, &self.analysis.graph);
        let entry = procedure.entry.unwrap_or(graph.starts[0]);
        self.procedure = procedure;
        let has_heading = procedure.entry.is_some() && !procedure.lines.is_empty();
        let remarks = if has_heading {
            [self.unreached_before(entry), self.opening_remarks(entry)].concat()
        } else {
            Vec::new()
        };
        let is_resumable = !graph.handlers.is_empty();
        let body = self.nested(|this| {
            this.at = None;
            if procedure.lines.is_empty() {
                return this.escape(entry);
            }
            if is_resumable {
                this.jump_by_number(
                    build::path("handler"),
                    &graph.handlers.iter().copied().collect::<Vec<_>>(),
                    0,
                );
            }
            if procedure.entry.is_none() {
                this.begin_run();
            }
            if procedure.lines.first() != Some(&entry) {
                this.nodes.push(Node::Goto(this.label(entry)));
            }
            this.lines(0..checked.lines.len());
            if graph
                .is_reached
                .iter()
                .rposition(|&is| is)
                .is_some_and(|last| procedure.lines.contains(&last))
            {
                let comments = this.unreached_before(checked.lines.len());
                this.nodes.extend(comments.into_iter().map(Node::Comment));
            }
        });
        let body = flow::structure(body);
        for dispatcher in &body.findings.dispatchers {
            let mut entries =
                dispatcher.entries.iter().filter_map(|l| l.name().rsplit(' ').next()?.parse().ok());
            let span =
                checked.lines[entries.next().map_or(entry, |line| checked.position(line))].span;
            let why = format!("{}, over {} statements", dispatcher.why, dispatcher.statements);
            diagnostics.push(Diagnostic::dispatcher(span, &why));
        }
        let name = procedure.entry.map_or_else(|| main.to_owned(), |entry| self.method_name(entry));
        let mut method = Method::new(build::ident(&name), body);
        method.attributes = marker::documentation(&remarks);
        // A method that is only ever passed to `trapping` has no call to show that it is used.
        method.is_entry = procedure.entry.is_none() || is_resumable;
        let handler = if procedure.lines.is_empty() { quote!(_) } else { quote!(handler) };
        method.parameters.extend(is_resumable.then(|| parse_quote!(#handler: Option<usize>)));
        method
    }

    /// Opens the files, and goes to the line that `CHAIN` named.
    fn begin_run(&mut self) {
        let (checked, graph) = (self.analysis.checked, &self.analysis.graph);
        let is_files = |(_, s): &(usize, &Statement)| {
            matches!(s, Statement::Declaration(Declaration::Files(_)))
        };
        if let Some((at, _)) = checked.statements().find(is_files) {
            let names =
                build::borrow(build::array(checked.files.iter().map(|name| build::string(name))));
            self.nodes.push(Node::run(
                build::attempt(ask("files", "open", [names])),
                Some(self.place_of(at)),
            ));
        }
        if graph.starts.len() > 1 {
            self.jump_by_number(ask("system", "start_line", []), &graph.starts[1..], 0);
        }
    }

    fn functions(&mut self) -> Vec<syn::ImplItemFn> {
        let (checked, graph) = (self.analysis.checked, &self.analysis.graph);
        let mut called = BTreeSet::new();
        for (_, statement) in
            checked.statements().filter(|&(at, s)| graph.is_reached[at] && s.acts())
        {
            statement.walk(&mut |part| {
                called.extend(if let Part::Number(Expr::Defined(name, _)) = part {
                    Some(*name)
                } else {
                    None
                })
            });
        }
        self.at = None;
        let function = |(at, statement): (usize, &Statement)| {
            let Statement::Declaration(Declaration::Def { name, parameter, body }) = statement
            else {
                return None;
            };
            let is_used =
                Part::Number(body).any(|part| matches!(part, Part::Number(Expr::Parameter(_))));
            let parameter = build::ident(&parameter.lower_case());
            let parameter = if is_used { quote!(#parameter) } else { quote!(_) };
            // One that nothing calls is public, so that it is kept without a warning.
            let public = (!called.contains(name)).then(|| quote!(pub));
            let name = build::ident(&format!("fn_{}", name.lower_case()));
            let mut function: syn::ImplItemFn =
                parse_quote!(#public fn #name(&self, #parameter: Real) -> Real {});
            function.block.stmts =
                vec![marker::place(self.place_of(at)), Stmt::Expr(self.copied(body).real(), None)];
            Some(function)
        };
        checked.statements().filter_map(function).collect()
    }
}
