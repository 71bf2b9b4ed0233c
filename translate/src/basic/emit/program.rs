//! One program as a struct, with a method for each subroutine and function.

use std::collections::{BTreeMap, BTreeSet};

use quote::quote;
use syn::visit::Visit;
use syn::{Ident, ImplItem, Item, Stmt, parse_quote};

use super::locals::{self, Usage};
use super::stores::Stores;
use super::typed::{Kind, plain_float};
use super::{Emitter, ask, guards, quoted};
use crate::basic::analysis::{Analysis, Form, Procedure};
use crate::basic::syntax::Part;
use crate::basic::syntax::ast::{Datum, Declaration, Expr, Statement, Variable};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::flow::{self, Node};
use crate::rust::methods::{self, Method};
use crate::rust::{Mentions, Module, Names, build, marker};
use crate::source::Sources;

/// What a translation may use of the runtime, in the order in which it is imported.
pub(super) const IMPORTS: &str = "Access Chars Common Data Datum FIRST_LINE Files Gosubs Host Linked \
    Loops Matrix Program Real Result Stop System Terminal Text Trap Vector abs atn ceiling chr cos \
    decimal_text exp floor has_passed int len log max min num number_in pos power real round run_chain \
    sgn sin sqr steps tan trapping ups whole_steps";

const SERVICES: [&str; 6] = ["Terminal", "System", "Files", "Data", "Loops", "Gosubs"];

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
    Module { name: String::new(), comments, items }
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

    fn type_of(&self, variable: Variable) -> (Ident, proc_macro2::TokenStream) {
        let is_integer = self.kind_of(variable) == Kind::Integer;
        let bounds = self.analysis.checked.variables[&variable]
            .iter()
            .map(|&bound| build::int(bound.into()));
        let name = match variable {
            Variable::Number(_) => {
                return (build::ident(if is_integer { "i32" } else { "Real" }), quote!());
            }
            Variable::Text(_) => "Text",
            Variable::Array(_) => {
                if bounds.len() == 1 {
                    "Vector"
                } else {
                    "Matrix"
                }
            }
        };
        let element = is_integer.then(|| quote!(, i32));
        (build::ident(name), quote!(<#(#bounds),* #element>))
    }

    /// Makes locals of the variables that allow it, and takes them out of `usages`.
    fn localise(&self, methods: &mut [Method], usages: &mut [Usage]) {
        let Analysis { checked, loops, .. } = self.analysis;
        let scalars = checked.variables.keys().filter_map(|&variable| match variable {
            Variable::Number(name) => Some((self.field_name(variable), name)),
            _ => None,
        });
        let scalars = scalars.collect();
        let mut users: BTreeMap<String, usize> = BTreeMap::new();
        usages
            .iter()
            .flat_map(Usage::keys)
            .for_each(|name| *users.entry(name.clone()).or_default() += 1);
        let mirrored = loops.iter().filter(|(_, this)| this.form == Form::Mirrored);
        let mirrored: Vec<_> =
            mirrored.filter_map(|(&at, _)| Some(checked.loop_head(at)?.1.variable)).collect();
        for (number, (method, usage)) in methods.iter_mut().zip(usages).enumerate() {
            // A subroutine that calls itself shares its variables with the inner call.
            let keeps_fields =
                self.analysis.keeps_fields || (number > 0 && self.analysis.procedures.counts_depth);
            let stores = Stores::of(&method.statements, &scalars);
            let own =
                |name: &str| usage.get(name).copied().filter(|_| users[name] == 1 && !keeps_fields);
            let (mut numbers, mut declarations, mut names) = (Usage::new(), Vec::new(), Vec::new());
            numbers.extend(
                self.loop_fields.keys().filter_map(|name| Some((name.clone(), own(name)?))),
            );
            for &variable in
                checked.variables.keys().filter(|variable| !checked.common.contains(variable))
            {
                let name = self.field_name(variable);
                match (variable, own(&name)) {
                    (Variable::Number(scalar), Some(uses))
                        if stores.wasted.contains(scalar)
                            || mirrored.contains(&scalar)
                            || uses.all == uses.in_own_stores => {}
                    (Variable::Number(scalar), Some(uses)) => {
                        if number == 0
                            && stores.early.contains(scalar)
                            && self.kind_of(variable) == Kind::Real
                        {
                            declarations.push(locals::declaration(
                                &name,
                                uses,
                                build::path("Real::UNDEFINED"),
                            ));
                            names.push(name);
                        } else {
                            numbers.insert(name, uses);
                        }
                    }
                    (_, Some(uses)) if number == 0 => {
                        let (kind, sizes) = self.type_of(variable);
                        declarations.push(locals::declaration(
                            &name,
                            uses,
                            parse_quote!(#kind::#sizes::new()),
                        ));
                        names.push(name);
                    }
                    _ => {}
                }
            }
            names.extend(locals::declare_numbers(&mut method.statements, numbers));
            locals::rename(&mut method.statements, &names);
            method.statements.splice(..0, declarations);
            usage.retain(|name, _| !names.contains(name));
        }
    }

    /// The struct, and its `new`.
    fn structure(&self, kind: &Ident, usages: &[Usage], is_first: bool) -> (Item, ImplItem) {
        let checked = self.analysis.checked;
        let uses = |name: &str| -> Vec<_> {
            usages.iter().filter_map(|usage| usage.get(name).copied()).collect()
        };
        let (mut fields, mut values, mut defaults) = (Vec::new(), Vec::new(), Vec::new());
        for service in
            SERVICES.into_iter().filter(|&s| s == "Terminal" || !uses(&s.to_lowercase()).is_empty())
        {
            let (name, kind) = (build::ident(&service.to_lowercase()), build::ident(service));
            // Only the first program of a chain starts the session, so another may never use it.
            let public = (!is_first && uses(&name.to_string()).is_empty()).then(|| quote!(pub));
            fields.push(quote!(#public #name: #kind));
            match service {
                "Data" => values.push(quote!(#name: Data::new(DATA))),
                "Loops" | "Gosubs" => defaults.push(name),
                _ => values.push(quote!(#name: #kind::new(host))),
            }
        }
        let others = checked.variables.keys().filter(|variable| !checked.common.contains(variable));
        let variables = checked.common.iter().chain(others).map(|&variable| {
            let (kind, sizes) = self.type_of(variable);
            (self.field_name(variable), quote!(#kind #sizes), checked.common.contains(&variable))
        });
        let bounds = self.loop_fields.iter().map(|(name, &kind)| {
            (name.clone(), if kind == Kind::Integer { quote!(i32) } else { quote!(Real) }, false)
        });
        for (name, kind, is_common) in variables.chain(bounds) {
            let uses = uses(&name);
            // One that nothing reads is public, so that it is kept without a warning.
            let public = (is_common || uses.iter().all(|uses| uses.all == uses.assigned))
                .then(|| quote!(pub));
            if is_common || !uses.is_empty() {
                defaults.push(build::ident(&name));
                let name = build::ident(&name);
                fields.push(quote!(#public #name: #kind));
            }
        }
        let derive = (!defaults.is_empty()).then(|| quote!(#[derive(Default)]));
        values.extend(derive.as_ref().map(|_| quote!(..Self::default())));
        let layout = (values.len() <= 2).then(marker::one_line);
        let new = parse_quote!(pub fn new(host: &Host) -> Self { #layout Self { #(#values),* } });
        (parse_quote!(#derive pub struct #kind { #(#fields),* }), new)
    }

    /// The `IMAGE`s and the `DATA` that are used.
    fn constants(&self, usages: &[Usage], code: &syn::ItemImpl) -> Vec<Item> {
        let mentions = Mentions::of([code], Visit::visit_item_impl);
        let (mut items, mut data) = (Vec::new(), Vec::new());
        for line in &self.analysis.checked.lines {
            let name = format!("IMAGE_{}", line.number);
            match &line.statement {
                Statement::Declaration(Declaration::Image(format)) if mentions.has(&name) => {
                    let (name, format) = (build::ident(&name), quoted(format));
                    let kind = if is_bytes(&format) { quote!(&[u8]) } else { quote!(&str) };
                    items.push(parse_quote!(const #name: #kind = #format;));
                }
                Statement::Declaration(Declaration::Data(all)) => {
                    let all = build::borrow(build::array(all.iter().map(datum)));
                    data.push(build::tuple([build::int(line.number.into()), all]));
                }
                _ => {}
            }
        }
        if usages.iter().any(|usage| usage.contains_key("data")) {
            let mut constant: syn::ItemConst = parse_quote!(
                const DATA: &[(u16, &[Datum])] = &[];
            );
            *constant.expr = build::borrow(build::array(data));
            let kinds = Mentions::of([&constant], Visit::visit_item_const);
            items.splice(..0, kinds.import("Datum", "Bytes Number Quoted"));
            items.push(Item::Const(constant));
        }
        items
    }
}

fn is_bytes(literal: &syn::Expr) -> bool {
    matches!(literal, syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::ByteStr(_), .. }))
}

fn datum(datum: &Datum) -> syn::Expr {
    match datum {
        Datum::Number(numeral) => {
            build::call("Number", [build::float(plain_float(numeral).unwrap_or(numeral.value))])
        }
        Datum::Text(text) => {
            let literal = quoted(text);
            build::call(if is_bytes(&literal) { "Bytes" } else { "Quoted" }, [literal])
        }
    }
}
