//! One procedure as a method: its names, parameters and declarations.

use rekindle_base::source::Sources;
use rekindle_rust::build::{self, call, method, path, string};
use rekindle_rust::flow::{self, Label, Node};
use rekindle_rust::methods::Method;
use rekindle_rust::{Names, marker};
use syn::{Expr, FnArg, Ident, Pat, Type, parse_quote};

use super::Globals;
use crate::jpl::analysis::ir::{Kind, Local, Procedure, Stmt};

/// The runtime's functions, and the variables that statements need for themselves.
const RESERVED: &str = "compare counting divide fixed loops_to_leave padded power shortest unless_blank \
    arguments others returned retvar";

pub(super) struct Emitter<'a> {
    pub globals: &'a Globals<'a>,
    pub sources: &'a Sources,
    pub procedure: &'a Procedure,
    pub names: Vec<Ident>,
    /// The parameters that are not simply their variables.
    parameter_names: Vec<Ident>,
    parameter_is_read: Vec<bool>,
    /// By variable, over both rounds. The first round learns these so that the second can use them.
    pub mentions: Vec<usize>,
    is_changed: Vec<bool>,
    is_declared: Vec<bool>,
    /// The open loops: how to go round, how to leave, and the step.
    pub loops: Vec<(Label, Label, Vec<Node>)>,
    /// Statements that must come before the one being written.
    pub preparations: Vec<syn::Stmt>,
    /// The names that they give to values.
    pub spare_text: Ident,
    pub spare_number: Ident,
    pub is_in_choice: bool,
    pub may_abort: bool,
    pub calls_unknown: bool,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        globals: &'a Globals,
        sources: &'a Sources,
        procedure: &'a Procedure,
    ) -> Self {
        let (mut scope, count) = (Names::reserving(RESERVED), procedure.locals.len());
        let name = |local: &Local| scope.value(local.name.split("$$").next().unwrap_or_default());
        let names: Vec<Ident> = procedure.locals.iter().map(name).collect();
        let parameter_name = |&(local, is_same): &(usize, bool)| match is_same {
            true => names[local].clone(),
            false => scope.value(&format!("given_{}", names[local])),
        };
        Self {
            globals,
            sources,
            procedure,
            parameter_names: procedure.parameters.iter().map(parameter_name).collect(),
            parameter_is_read: vec![false; procedure.parameters.len()],
            names,
            mentions: vec![0; count],
            is_changed: vec![false; count],
            is_declared: vec![false; count],
            loops: Vec::new(),
            preparations: Vec::new(),
            spare_text: scope.value("text"),
            spare_number: scope.value("value"),
            is_in_choice: false,
            may_abort: false,
            calls_unknown: false,
        }
    }

    pub(super) fn method(&mut self, name: Ident) -> Method {
        let comment = |statement: &Stmt| {
            if let Stmt::Comment(text) = statement { Some(text.clone()) } else { None }
        };
        let heading: Vec<String> = self.procedure.body.iter().map_while(comment).collect();
        let statements = &self.procedure.body[heading.len()..];
        self.sequence(statements);
        self.is_declared.fill(false);
        let mut body = self.opening();
        body.extend(self.sequence(statements));
        if self.procedure.gives_value {
            body.push(Node::give(call("Ok", [build::float(0.0)]), None));
        }
        Method {
            attributes: marker::documentation(&heading),
            parameters: self.signature(),
            is_entry: true,
            ..Method::new(name, flow::structure(body))
        }
    }

    fn opening(&mut self) -> Vec<Node> {
        let procedure = self.procedure;
        let own = [
            procedure.is_recursive.then(|| parse_quote!(let _depth = Depth::enter()?;)),
            procedure.is_open.then(|| parse_quote!(let mut others = Variable::others();)),
            procedure.tracks_retvar.then(|| parse_quote!(let mut retvar = String::new();)),
        ];
        let first = procedure.body.iter().find_map(|statement| match statement {
            Stmt::Do(_, span) => Some(self.sources.place(*span)),
            Stmt::Comment(_) => None,
        });
        let mut nodes: Vec<Node> =
            own.into_iter().flatten().map(|own| Node::Do(Box::new(own), first)).collect();
        for (index, local) in procedure.locals.iter().enumerate() {
            if local.is_hoisted || local.is_dynamic {
                nodes.extend(self.declaration(index));
            }
        }
        nodes
    }

    fn signature(&self) -> Vec<FnArg> {
        let all = (0..self.parameter_names.len()).map(|position| self.typed_parameter(position));
        let tuple = |last: Vec<(Pat, Type)>| {
            let (names, types): (Vec<_>, Vec<_>) = last.into_iter().unzip();
            (parse_quote!((#(#names),*)), parse_quote!((#(#types),*)))
        };
        let all = super::gathered(all.collect(), tuple);
        all.into_iter().map(|(name, kind)| parse_quote!(#name: #kind)).collect()
    }

    fn typed_parameter(&self, position: usize) -> (Pat, Type) {
        let ((local, is_same), name) =
            (self.procedure.parameters[position], &self.parameter_names[position]);
        let is_read =
            if is_same { self.mentions[local] > 0 } else { self.parameter_is_read[position] };
        let name = if is_read { name.clone() } else { build::ident(&format!("_{name}")) };
        match self.procedure.takes_number(position) {
            true if self.is_changed[local] => (parse_quote!(mut #name), parse_quote!(f64)),
            true => (parse_quote!(#name), parse_quote!(f64)),
            false => (parse_quote!(#name), parse_quote!(&str)),
        }
    }

    pub(super) fn parameter(&mut self, position: usize) -> Expr {
        self.parameter_is_read[position] = true;
        build::variable(&self.parameter_names[position])
    }

    pub(super) fn mention(&mut self, local: usize) -> Expr {
        self.mentions[local] += 1;
        build::variable(&self.names[local])
    }

    pub(super) fn change(&mut self, local: usize) -> Expr {
        self.is_changed[local] = true;
        self.mention(local)
    }

    fn is_parameter(&self, local: usize) -> bool {
        self.procedure.parameters.contains(&(local, true))
    }

    /// Whether a variable is a parameter of type `&str` that never needs a copy.
    pub(super) fn is_borrowed(&self, local: usize) -> bool {
        self.procedure.locals[local].kind == Kind::String
            && !self.is_changed[local]
            && self.is_parameter(local)
    }

    /// The `let` of a variable, if it needs one and has not had it.
    pub(super) fn declaration(&mut self, index: usize) -> Option<Node> {
        let (local, name) = (&self.procedure.locals[index], &self.names[index]);
        if std::mem::replace(&mut self.is_declared[index], true)
            || self.mentions[index] == 0
            || local.is_loop_index
        {
            return None;
        }
        let (count, size) = local.shape.unwrap_or((1, None));
        let whole = |number: usize| build::int(number as i128);
        let argument = self.is_parameter(index).then(|| build::variable(name));
        let value = match local.kind {
            Kind::Number | Kind::String if self.is_borrowed(index) => return None,
            Kind::Number if argument.is_some() => return None,
            Kind::Number if local.is_array => {
                call("Numbers::new", [string(&local.name), whole(count)])
            }
            Kind::Number if local.shows_blank => path("BLANK"),
            Kind::Number => parse_quote!(0.0_f64),
            Kind::String => argument
                .map_or_else(|| call("String::new", []), |text| method(text, "to_owned", [])),
            Kind::Variable if local.is_dynamic => {
                call("Variable::undeclared", [string(&local.name)])
            }
            Kind::Variable => {
                let calls = [
                    ("occurrences", (count > 1).then(|| whole(count))),
                    ("size", size.map(whole)),
                    ("holding", argument),
                ];
                let calls = calls.into_iter().filter_map(|(name, value)| Some((name, value?)));
                calls.fold(call("Variable::new", [string(&local.name)]), |made, (name, value)| {
                    method(made, name, [value])
                })
            }
        };
        let pattern =
            if self.is_changed[index] { parse_quote!(mut #name) } else { parse_quote!(#name) };
        Some(Node::Do(Box::new(build::bind(pattern, value)), None))
    }
}

impl Procedure {
    pub(super) fn takes_number(&self, position: usize) -> bool {
        let (local, is_same) = self.parameters[position];
        is_same && self.locals[local].kind == Kind::Number
    }
}
