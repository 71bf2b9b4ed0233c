//! Transfers of control: GO TO, ALTER, PERFORM, and the ways out of a program.

use std::collections::BTreeMap;
use std::rc::Rc;

use rekindle_middle::ir::{
    Expr, Home, Label, Node, Pattern, ProcedureId, Sort, Statement, Symbol, Type, VarId,
};
use rekindle_rust::prelude;

use super::{Builder, Enum};
use crate::builtins::run_unit;
use crate::checked::{Op, Range};
use crate::plan::{Plan, Transfer};

/// How control moves within the program that is being built.
#[derive(Default)]
pub(super) struct Flow {
    pub scheme: Scheme,
    /// The method for each of the plan's procedures, or else for each paragraph.
    pub methods: Vec<ProcedureId>,
    pub labels: Vec<Label>,
    /// The plan's procedure that is being built.
    pub current: usize,
    /// It is the entry method itself, so leaving the program is a plain return.
    pub is_entry: bool,
    /// The enum and the variant of each procedure that is resumed at, or else of each paragraph.
    pub places: BTreeMap<usize, (Symbol, Symbol)>,
    /// By altered paragraph.
    switches: BTreeMap<usize, Switch>,
    /// What all this adds to the program's module and its struct.
    pub enums: Vec<Enum>,
    pub fields: Vec<VarId>,
    pub checks_depth: bool,
}

#[derive(Clone, Default)]
pub(super) enum Scheme {
    /// No paragraph is being built yet.
    #[default]
    Unsettled,
    /// PERFORMs are calls.
    Planned(Rc<Plan>),
    /// One method runs all the paragraphs, and a field says where a GO TO wants it to go on.
    Dispatched { perform: ProcedureId, jump: VarId },
}

/// Where a GO TO that ALTER changes leads.
struct Switch {
    field: VarId,
    kind: Symbol,
    /// One for each target.
    variants: Vec<Symbol>,
}

impl Builder<'_> {
    /// Gives the enum's name and its variants.
    pub(super) fn declare_enum<'t>(
        &mut self,
        title: &str,
        variants: impl IntoIterator<Item = &'t str>,
        altered: Option<String>,
    ) -> (Symbol, Vec<Symbol>) {
        let symbols = &mut self.unit.symbols;
        let name = symbols.declare(self.catalogue[self.id].module, Sort::Type, title);
        let scope = symbols.scope(&symbols.key(name), &[]);
        let variants: Vec<_> = variants
            .into_iter()
            .map(|title| symbols.declare(scope, Sort::Variant, title))
            .collect();
        self.flow.enums.push(Enum { name, variants: variants.clone(), altered });
        (name, variants)
    }

    /// Declares an enum and a field for each GO TO that ALTER changes.
    pub(super) fn declare_switches(&mut self) {
        let paragraphs = &self.program.paragraphs;
        for (&paragraph, targets) in
            self.program.alterations.iter().filter(|(_, targets)| targets.len() > 1)
        {
            let altered = &paragraphs[paragraph].name;
            let title = format!("{altered}-TARGET");
            let targets = targets
                .iter()
                .map(|target| target.map_or("UNSET", |target| &paragraphs[target].name));
            let (kind, variants) = self.declare_enum(&title, targets, Some(altered.clone()));
            let name =
                self.unit.symbols.declare(self.catalogue[self.id].fields, Sort::Value, &title);
            let field = self.unit.add_var(name, Type::Named(kind), Home::Field);
            self.flow.fields.push(field);
            self.flow.switches.insert(paragraph, Switch { field, kind, variants });
        }
    }

    pub(super) fn altered_go_to(&mut self, paragraph: usize) {
        let targets = &self.program.alterations[&paragraph];
        let mut bodies: Vec<_> =
            targets.iter().map(|target| self.sequence(target.map(Op::GoTo).as_slice())).collect();
        let Some(switch) = self.flow.switches.get(&paragraph) else {
            return self.out.append(&mut bodies[0]);
        };
        let patterns =
            switch.variants.iter().map(|&variant| Pattern::Variant(switch.kind, variant));
        self.out.push(Node::Match(
            Box::new(Expr::Var(switch.field)),
            self.place,
            patterns.zip(bodies).collect(),
        ));
    }

    /// Points an altered GO TO at `target`, or else back at the one that is written.
    pub(super) fn alter(&mut self, paragraph: usize, target: Option<usize>) {
        let targets = &self.program.alterations[&paragraph];
        if let Some(switch) = self.flow.switches.get(&paragraph)
            && let Some(choice) =
                targets.iter().position(|known| target.is_none() || *known == target)
        {
            self.add(Statement::Assign(
                Expr::Var(switch.field),
                Expr::Variant(switch.kind, switch.variants[choice]),
            ));
        }
    }

    pub(super) fn enter_segment(&mut self, segment: u8) {
        for &paragraph in self.program.alterations.keys() {
            if self.program.paragraphs[paragraph].segment == segment {
                self.alter(paragraph, None);
            }
        }
    }

    pub(super) fn invoke(&self, method: usize) -> Expr {
        self.flow.methods[method].invoke([])
    }

    /// A variant of the enum of places.
    pub(super) fn place_named(&self, key: usize) -> Expr {
        let (kind, variant) = self.flow.places[&key];
        Expr::Variant(kind, variant)
    }

    /// The same, as `Stop::Jump` carries it.
    pub(super) fn place_number(&self, key: usize) -> Expr {
        Expr::Cast(Box::new(self.place_named(key)), Box::new(prelude::USIZE.plain()))
    }

    pub(super) fn stop(&mut self, stop: Expr) {
        self.out.push(Node::give(prelude::ERR.call([stop]), self.place));
    }

    pub(super) fn exit_program(&mut self) {
        if self.flow.is_entry {
            self.out.push(Node::Return);
        } else {
            self.stop(run_unit::STOP_RETURN.constant());
        }
    }

    pub(super) fn stop_run(&mut self) {
        if self.flow.is_entry
            && self.given.is_alone
            && self.program.entries[0].parameters.is_empty()
        {
            self.out.push(Node::Return);
        } else {
            self.stop(self.run_unit().dot(run_unit::STOP_RUN, []));
        }
    }

    pub(super) fn check_depth(&mut self) {
        self.flow.checks_depth = true;
        self.run(self.run_unit().dot(run_unit::CHECK_DEPTH, []).attempt());
    }

    fn transfer(&mut self, transfer: Transfer, plan: &Plan) {
        match transfer {
            Transfer::Return => self.out.push(Node::Return),
            Transfer::Tail(procedure) => {
                self.run(self.invoke(procedure).attempt());
                self.out.push(Node::Return);
            }
            Transfer::Escape(procedure) if plan.resumed.contains(&procedure) => {
                self.stop(run_unit::STOP_JUMP.call([self.place_number(procedure)]));
            }
            Transfer::Escape(procedure) => {
                self.out.push(Node::give(self.invoke(procedure), self.place))
            }
        }
    }

    pub(super) fn go_to(&mut self, paragraph: usize) {
        match self.flow.scheme.clone() {
            Scheme::Planned(plan) => {
                match plan.procedures[self.flow.current].outside.get(&paragraph) {
                    Some(&transfer) => self.transfer(transfer, &plan),
                    None => self.out.push(Node::Goto(self.flow.labels[paragraph].clone())),
                }
            }
            Scheme::Dispatched { jump, .. } => {
                self.add(Statement::Assign(
                    Expr::Var(jump),
                    prelude::SOME.call([self.place_named(paragraph)]),
                ));
                self.out.push(Node::Return);
            }
            Scheme::Unsettled => unreachable!("only a paragraph has a GO TO"),
        }
    }

    pub(super) fn perform(&mut self, range: Range) {
        match self.flow.scheme.clone() {
            Scheme::Planned(plan) => match plan.performs[&range] {
                Transfer::Tail(procedure) => self.run(self.invoke(procedure).attempt()),
                escape => self.transfer(escape, &plan),
            },
            Scheme::Dispatched { perform, .. } => {
                let ends = [range.first, range.last].map(|paragraph| self.place_named(paragraph));
                self.run(perform.invoke(ends).attempt());
            }
            Scheme::Unsettled => unreachable!("only a paragraph has a PERFORM"),
        }
    }
}
