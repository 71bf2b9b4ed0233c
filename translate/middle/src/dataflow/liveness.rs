//! Which variables hold a value that may yet be read.

use std::collections::HashMap;

use super::{Set, along};
use crate::graph::{self, Body};
use crate::ir::{Access, ProcedureId, Unit, Use, VarId};

/// The variables that an analysis follows, numbered densely so that sets of them are small.
#[derive(Debug, Default)]
pub struct VarSpace {
    vars: Vec<VarId>,
    numbers: HashMap<VarId, usize>,
}

impl VarSpace {
    pub fn number(&self, var: VarId) -> Option<usize> {
        self.numbers.get(&var).copied()
    }

    pub fn members(&self, set: &Set) -> impl Iterator<Item = VarId> {
        set.iter().map(|number| self.vars[number])
    }
}

impl FromIterator<VarId> for VarSpace {
    fn from_iter<I: IntoIterator<Item = VarId>>(vars: I) -> Self {
        let mut vars = Vec::from_iter(vars);
        vars.sort_unstable();
        vars.dedup();
        Self { numbers: vars.iter().copied().zip(0..).collect(), vars }
    }
}

pub struct Liveness {
    /// For each step of the body, what is live once it is done.
    pub after: Vec<Set>,
}

impl Liveness {
    /// Nothing is live once the body is left. `across` turns what is live after a call into what
    /// is live before it.
    pub fn of(
        unit: &Unit,
        body: &Body<'_>,
        space: &VarSpace,
        across: impl Fn(ProcedureId, &mut Set),
    ) -> Self {
        let mut accesses = vec![Vec::new(); body.steps.len()];
        for (step, found) in body.steps.iter().zip(&mut accesses) {
            step.accesses(unit, &mut |access| found.push(access));
        }
        let mut after = vec![Set::default(); body.steps.len()];
        along(&graph::reversed(&body.edges), &mut after, |step, live| {
            for &access in accesses[step].iter().rev() {
                match access {
                    Access::Invoke(procedure) => across(procedure, live),
                    Access::Var(var, usage) => match (space.number(var), usage) {
                        (None, _) => {}
                        (Some(number), Use::Overwrite) => live.remove(number),
                        (Some(number), Use::Read | Use::Update) => live.insert(number),
                    },
                }
            }
        });
        Self { after }
    }

    /// What may be read before the body gives it a value.
    pub fn at_entry(&self) -> &Set {
        &self.after[Body::ENTRY]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Condition, Expr, Head, Home, Loop, Node, Statement, Type};

    crate::builtins! {
        in "";
        SET Method "set" (Overwrite Value) -> Nothing;
        APPEND Method "append" (Update Value) -> Nothing;
        SHOW Function "show" (Value) -> Nothing [Acts];
    }

    #[test]
    fn only_a_store_to_the_whole_on_every_path_ends_a_life() {
        let mut unit = Unit::default();
        let scope = unit.symbols.scope("", &[]);
        let names = ["stored", "appended", "element", "one_arm", "both_arms", "in_loop", "itself"];
        let vars = names.map(|name| unit.add_own(scope, name, Type::Inferred, Home::Field));
        let [stored, appended, element, one_arm, both_arms, in_loop, itself] = vars.map(Expr::Var);
        let set = |target: &Expr| Node::run(SET.call([target.clone(), Expr::int(1)]), None);
        let test = || Condition::new(SHOW.call([]), None);
        let nodes = [
            set(&stored),
            Node::run(APPEND.call([appended, Expr::int(1)]), None),
            set(&element.at(Expr::int(1))),
            Node::If(test(), vec![set(&one_arm), set(&both_arms)], vec![set(&both_arms)]),
            Loop::new("repeat", Head::While(test())).around(vec![set(&in_loop)]),
            Node::of(Statement::Assign(itself.clone(), itself.negative()), None),
            Node::run(SHOW.call(vars.map(Expr::Var)), None),
        ];
        let space = VarSpace::from_iter(vars);
        let liveness = Liveness::of(&unit, &Body::of(&nodes), &space, |_, _| {});
        let live: Vec<_> =
            space.members(liveness.at_entry()).map(|var| names[var.index()]).collect();
        assert_eq!(live, ["appended", "element", "one_arm", "in_loop", "itself"]);
    }
}
