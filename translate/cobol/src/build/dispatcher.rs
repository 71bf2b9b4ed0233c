//! Control that calls cannot express: a loop that chooses what runs next.

use rekindle_base::diagnostic::Diagnostic;
use rekindle_middle::ir::{
    Arm, Expr, Head, Home, Loop, Node, Pattern, ProcedureId, Relation, Sort, Statement, Symbol,
    Type, VarId,
};
use rekindle_rust::prelude;

use super::Builder;
use super::transfer::Scheme;
use crate::builtins::run_unit;
use crate::checked::{Local, Range};
use crate::plan::Plan;

fn forever(body: impl IntoIterator<Item = Statement>) -> Node {
    Loop::new("dispatch", Head::Forever)
        .around(body.into_iter().map(|statement| Node::of(statement, None)).collect())
}

fn is_equal(var: VarId, value: Expr) -> Option<Expr> {
    Some(Expr::Var(var).compare(Relation::Equal, value))
}

impl Builder<'_> {
    /// Declares the enum of the places that control can be sent to, each known by a key.
    fn declare_places(&mut self, keys: impl Iterator<Item = usize>, titles: Vec<&str>) -> Symbol {
        let (kind, variants) = self.declare_enum("PARAGRAPH", titles, None);
        self.flow.places = keys.zip(variants.into_iter().map(|variant| (kind, variant))).collect();
        kind
    }

    pub(super) fn declare_resumed(&mut self, plan: &Plan) {
        if plan.resumed.is_empty() {
            return;
        }
        let procedures = plan.resumed.iter().map(|&index| &plan.procedures[index]);
        let titles = procedures.clone().map(|procedure| self.title(procedure)).collect();
        self.declare_places(plan.resumed.iter().copied(), titles);
        for procedure in procedures {
            let why = "control comes back here by leaving a PERFORM that never finishes";
            self.job
                .report(Diagnostic::dispatcher(self.program.paragraphs[procedure.entry].span, why));
        }
    }

    /// Runs a procedure, and then each one that is resumed at.
    pub(super) fn start_at(&mut self, procedure: usize, plan: &Plan) {
        let first = self.invoke(procedure);
        if plan.resumed.is_empty() {
            return self.out.push(Node::give(first, None));
        }
        let [outcome, to, ended] =
            ["outcome", "to", "ended"].map(|word| self.local(Local::new(word)));
        let jumped = Pattern::Builtin(
            prelude::ERR,
            vec![Pattern::Builtin(run_unit::STOP_JUMP, vec![Pattern::Bind(to)])],
        );
        let mut arms = Vec::new();
        for &index in &plan.resumed {
            arms.push(Arm {
                guard: is_equal(to, self.place_number(index)),
                ..Arm::new(jumped.clone(), self.invoke(index))
            });
        }
        arms.push(Arm::new(Pattern::Bind(ended), Expr::Var(ended).returned()));
        let next = Expr::Match(Box::new(Expr::Var(outcome)), arms);
        self.out.push(Node::of(Statement::Let(Pattern::BindMutable(outcome), first), None));
        self.out.push(forever([Statement::Assign(Expr::Var(outcome), next)]));
    }

    /// The methods of a program that one dispatcher runs: its entries, `perform`, and one for each paragraph.
    pub(super) fn dispatched(&mut self) -> Vec<ProcedureId> {
        let paragraphs = &self.program.paragraphs;
        let why = "its PERFORM ranges overlap too much to be methods";
        self.job.report(Diagnostic::dispatcher(self.program.span, why));
        let titles =
            paragraphs.iter().map(|paragraph| paragraph.name.as_str()).chain(["END-OF-PROGRAM"]);
        let place = Type::Named(self.declare_places(0.., titles.collect()));
        self.flow.methods = paragraphs
            .iter()
            .map(|paragraph| self.declare_method(Sort::Method, &paragraph.name))
            .collect();
        let perform = self.declare_method(Sort::Own, "perform");
        let fields = self.catalogue[self.id].fields;
        let jump = self.unit.add_own(
            fields,
            "jump",
            prelude::OPTION.over([place.clone()], []),
            Home::Field,
        );
        self.flow.fields.push(jump);
        self.flow.scheme = Scheme::Dispatched { perform, jump };

        let mut methods = Vec::new();
        for (number, entry) in self.program.entries.iter().enumerate() {
            methods.push(self.declare_entry(number));
            self.perform(Range { first: entry.paragraph, last: paragraphs.len() });
            self.finish(methods[number], Vec::new());
        }
        self.dispatch(perform, jump, &place);
        methods.push(perform);
        for (at, paragraph) in paragraphs.iter().enumerate() {
            self.out = self.sequence(&paragraph.body);
            self.finish(self.flow.methods[at], paragraph.comments.clone());
        }
        methods.extend(&self.flow.methods);
        methods
    }

    /// Builds `perform`, which runs paragraphs from one until another completes.
    fn dispatch(&mut self, perform: ProcedureId, jump: VarId, place: &Type) {
        let variables = self.catalogue[self.id].variables;
        let [at, last] = ["at", "last"]
            .map(|word| self.unit.add_own(variables, word, place.clone(), Home::Local));
        let [following, to] = ["following", "to"].map(|word| self.local(Local::new(word)));
        let pattern = |key: usize| {
            let (kind, variant) = self.flow.places[&key];
            Pattern::Variant(kind, variant)
        };
        let end = self.program.paragraphs.len();
        let mut arms = Vec::new();
        for (number, paragraph) in self.program.paragraphs.iter().enumerate() {
            let next = self.place_named(if paragraph.is_last { end } else { number + 1 });
            let before = vec![Statement::Evaluate(self.invoke(number).attempt())];
            arms.push(Arm { before, ..Arm::new(pattern(number), next) });
        }
        arms.push(Arm::new(
            pattern(end),
            prelude::ERR.call([run_unit::STOP_RETURN.constant()]).returned(),
        ));
        let stays = Pattern::Builtin(prelude::NONE, Vec::new());
        let choices = vec![
            Arm::new(Pattern::Builtin(prelude::SOME, vec![Pattern::Bind(to)]), Expr::Var(to)),
            Arm {
                guard: is_equal(at, Expr::Var(last)),
                ..Arm::new(stays.clone(), Expr::Return(None))
            },
            Arm::new(stays, Expr::Var(following)),
        ];
        self.check_depth();
        self.out.push(forever([
            Statement::Let(Pattern::Bind(following), Expr::Match(Box::new(Expr::Var(at)), arms)),
            Statement::Assign(
                Expr::Var(at),
                Expr::Match(Box::new(Expr::Var(jump).dot(prelude::TAKE, [])), choices),
            ),
        ]));
        self.unit[perform].parameters = vec![at, last];
        self.finish(perform, Vec::new());
    }
}
