//! Procedures as functions and methods.

use std::collections::HashSet;

use quote::{format_ident, quote};
use rekindle_middle::ir::{
    Access, Expr, Failure, Node, Procedure, ProcedureId, Reach, Receiver, Use, VarId, Visibility,
    diverges,
};
use syn::{FnArg, ImplItem, Stmt, parse_quote};

use super::Emitter;
use super::sequence::End;
use crate::names::Names;
use crate::{build, marker};

impl Emitter<'_> {
    /// A procedure whose flow is structured and whose signature is settled.
    pub fn method(&mut self, id: ProcedureId) -> ImplItem {
        let procedure = &self.unit[id];
        let name = self.name(procedure.name);
        let public = (procedure.visibility != Visibility::Private).then(|| quote!(pub));
        let parameters = self.parameters(procedure);
        let result = procedure.result.as_ref().map(|result| self.kind(result));
        let result = match (procedure.failure, result) {
            (Failure::Possible, Some(value)) => quote!(-> Result<#value>),
            (Failure::Possible, None) => quote!(-> Result<()>),
            (_, Some(value)) => quote!(-> #value),
            (_, None) => quote!(),
        };
        let mut function: syn::ImplItemFn =
            parse_quote!(#public fn #name(#(#parameters),*) #result {});
        function.attrs = marker::remarks(&procedure.remarks);
        function.attrs.extend(marker::documentation(&procedure.comments));
        build::with_body(function, self.body(procedure))
    }

    /// The statements of such a procedure.
    pub fn body(&mut self, procedure: &Procedure) -> Vec<Stmt> {
        self.is_fallible = procedure.failure == Failure::Possible;
        self.label_names = Names::default();
        self.choices.clear();
        let has_value = self.is_fallible || procedure.result.is_some();
        if has_value && diverges(&procedure.body) {
            return self.sequence(&procedure.body, End::Value);
        }
        let mut statements = self.sequence(&procedure.body, End::Statement);
        if self.is_fallible {
            statements.push(Stmt::Expr(build::ok(), None));
        }
        statements
    }

    fn parameters(&mut self, procedure: &Procedure) -> Vec<FnArg> {
        let mut parameters: Vec<FnArg> = match procedure.receiver {
            Receiver::None => Vec::new(),
            Receiver::Reads => vec![parse_quote!(&self)],
            Receiver::Changes => vec![parse_quote!(&mut self)],
        };
        if procedure.parameters.is_empty() {
            return parameters;
        }
        let uses = self.uses(procedure);
        for &var in &procedure.parameters {
            let name = self.var_name(var);
            let name =
                if uses.named.contains(&var) { name.clone() } else { format_ident!("_{name}") };
            let is_own = self.unit.reach(&Expr::Var(var)) == Reach::Direct;
            let mutability = (is_own && uses.changed.contains(&var)).then(|| quote!(mut));
            let kind = self.kind(&self.unit[var].kind);
            parameters.push(parse_quote!(#mutability #name: #kind));
        }
        parameters
    }

    fn uses(&self, procedure: &Procedure) -> Uses {
        let mut uses = Uses::default();
        let mut note = |access| {
            if let Access::Var(var, usage) = access {
                uses.named.insert(var);
                if usage != Use::Read {
                    uses.changed.insert(var);
                }
            }
        };
        for node in &procedure.body {
            node.walk(&mut |node| match node {
                Node::Do(statement, _) => self.unit.statement_accesses(statement, &mut note),
                _ => node
                    .each_expression(&mut |value| self.unit.accesses(value, Use::Read, &mut note)),
            });
        }
        uses
    }
}

#[derive(Default)]
struct Uses {
    named: HashSet<VarId>,
    changed: HashSet<VarId>,
}
