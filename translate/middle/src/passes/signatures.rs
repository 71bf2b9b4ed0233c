//! Settles which procedures can end the program, and which parameters each needs.
//!
//! A front end writes each call of a procedure inside a `Try`, and names a parameter of its entry
//! wherever it likes. This runs after `flow`, which may have dropped such code.

use std::collections::{BTreeSet, HashMap};

use crate::dataflow::{self, Fact};
use crate::graph::{self, Edges};
use crate::ir::{Expr, Failure, Home, Node, Procedure, Type, Unit, VarId, Visibility};

/// What a procedure, or any that it calls, asks of its callers.
#[derive(Clone, Default)]
struct Needs {
    fails: bool,
    parameters: BTreeSet<VarId>,
}

impl Fact for Needs {
    fn join(&mut self, other: &Self) -> bool {
        self.fails.join(&other.fails) | self.parameters.join(&other.parameters)
    }
}

pub fn signatures(unit: &mut Unit) {
    let mut callees: Edges = Vec::new();
    let mut needs = Vec::new();
    for procedure in &unit.procedures {
        let (own, called) = survey(unit, procedure);
        needs.push(own);
        callees.push(called);
    }
    dataflow::along(&graph::reversed(&callees), &mut needs, |procedure, needs| {
        // Its callers give it these themselves.
        needs.parameters.retain(|var| !unit.procedures[procedure].parameters.contains(var));
    });
    let entries = unit.procedure_ids().filter(|&id| unit[id].visibility == Visibility::Entry);
    let is_reached =
        graph::spread(callees.len(), entries.map(|id| id.index()), |at| callees[at].clone());

    for ((procedure, needs), is_reached) in
        unit.procedures.iter_mut().zip(&mut needs).zip(is_reached)
    {
        if procedure.failure == Failure::Unsettled {
            procedure.failure = if needs.fails { Failure::Possible } else { Failure::Never };
        }
        needs.fails = procedure.failure == Failure::Possible;
        needs.parameters.retain(|var| !procedure.parameters.contains(var));
        if procedure.visibility == Visibility::Entry {
            needs.parameters.clear();
        } else if !is_reached {
            procedure.visibility = Visibility::Kept;
        }
    }
    // They keep the order in which their entry takes them.
    let declared = unit.procedures.iter().flat_map(|procedure| &procedure.parameters);
    let ranks: HashMap<VarId, usize> = declared.copied().zip(0..).collect();
    let mut added: Vec<Vec<VarId>> = Vec::new();
    for (procedure, needs) in unit.procedures.iter_mut().zip(&needs) {
        let mut parameters = Vec::from_iter(needs.parameters.iter().copied());
        parameters.sort_by_key(|var| ranks.get(var));
        procedure.parameters.extend(&parameters);
        added.push(parameters);
    }
    let argument = |&var: &VarId| match unit.vars[var.index()].kind {
        Type::Reference(mutability, _) => Expr::Var(var).borrow(mutability),
        Type::Builtin(..) | Type::Named(_) | Type::This | Type::Inferred => Expr::Var(var),
    };
    let extras: Vec<Vec<Expr>> =
        added.iter().map(|vars| vars.iter().map(argument).collect()).collect();
    for procedure in &mut unit.procedures {
        Node::walk_expressions_mut(&mut procedure.body, &mut |expression| {
            if let Expr::Try(call) = expression
                && let Expr::Invoke(invoke) = &**call
                && !needs[invoke.procedure.index()].fails
            {
                *expression = std::mem::replace(&mut **call, Expr::This);
            }
            if let Expr::Invoke(invoke) = expression {
                invoke.arguments.extend(extras[invoke.procedure.index()].iter().cloned());
            }
        });
    }
}

/// What a procedure's own body needs, and the procedures that it calls.
fn survey(unit: &Unit, procedure: &Procedure) -> (Needs, Vec<usize>) {
    let mut needs = Needs { fails: procedure.failure == Failure::Possible, ..Needs::default() };
    let may_fail = procedure.failure == Failure::Unsettled;
    let mut callees = Vec::new();
    Node::walk_expressions(&procedure.body, &mut |expression| {
        if let Expr::Invoke(invoke) = expression {
            callees.push(invoke.procedure.index());
        } else if let Expr::Try(call) = expression {
            needs.fails |= may_fail && !matches!(**call, Expr::Invoke(_));
        } else if let Expr::Return(Some(_)) = expression {
            needs.fails |= may_fail;
        } else if let Expr::Var(var) = expression
            && unit[*var].home == Home::Parameter
        {
            needs.parameters.insert(*var);
        }
    });
    callees.sort_unstable();
    callees.dedup();
    (needs, callees)
}
