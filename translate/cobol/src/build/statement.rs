//! Operations as nodes.

use std::ops::RangeInclusive;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;
use rekindle_middle::ir::{self, Condition, Expr, Junction, Literal, Node, Statement};

use super::Builder;
use super::borrow::Change;
use super::number::operator_of;
use super::shape::Tier;
use crate::builtins::{numbers, run_unit, texts};
use crate::checked::{Access, Binding, Constant, Local, Num, Op, Operator, Pattern, Term, Use};
use crate::data::ConditionId;
use crate::storage::{Form, truth};

fn pattern(pattern: &Pattern) -> ir::Pattern {
    let range = |range: &RangeInclusive<i64>| match (*range.start(), *range.end()) {
        (first, last) if first == last => ir::Pattern::int(first),
        (first, last) => ir::Pattern::Through(first.into(), last.into()),
    };
    let text = |text: &Vec<u8>| ir::Pattern::Literal(Literal::Bytes(text.clone()));
    match pattern {
        Pattern::Numbers(ranges) => ir::Pattern::Either(ranges.iter().map(range).collect()),
        Pattern::Texts(texts) => ir::Pattern::Either(texts.iter().map(text).collect()),
        Pattern::Other => ir::Pattern::Any,
    }
}

/// The first statement that directly follows an unconditional transfer.
fn first_dead_statement(ops: &[Op]) -> Option<Span> {
    let mut is_dead = false;
    let mut at = None;
    for op in ops {
        match op {
            Op::At(span) => at = Some(*span),
            Op::Comment(_) => {}
            Op::Label(_) => is_dead = false,
            _ if is_dead => return at,
            _ => is_dead = matches!(op, Op::GoTo(_) | Op::ExitProgram | Op::StopRun),
        }
    }
    None
}

impl Builder<'_> {
    pub(super) fn sequence(&mut self, ops: &[Op]) -> Vec<Node> {
        let outer = std::mem::take(&mut self.out);
        let place = self.place;
        self.ops(ops);
        if let Some(span) = first_dead_statement(ops) {
            self.job.report(Diagnostic::unreachable(span));
        }
        self.place = place;
        std::mem::replace(&mut self.out, outer)
    }

    pub(super) fn ops(&mut self, ops: &[Op]) {
        for op in ops {
            self.start_statement();
            self.op(op);
        }
    }

    pub(super) fn add(&mut self, statement: Statement) {
        self.out.push(Node::of(statement, self.place));
    }

    pub(super) fn run(&mut self, expression: Expr) {
        self.add(Statement::Evaluate(expression));
    }

    fn run_term(&mut self, term: &Term) {
        let effect = self.effect(term, &[]);
        self.run(effect);
    }

    pub(super) fn test(&mut self, test: &Term) -> Condition {
        Condition::new(self.effect(test, &[]), self.place)
    }

    fn op(&mut self, op: &Op) {
        match op {
            Op::At(span) => self.place = Some(self.job.sources.place(*span)),
            Op::Comment(text) => self.out.push(Node::Comment(text.clone())),
            Op::Run(term) => self.run_term(term),
            Op::Let { binding, value, guarded } => self.bind(binding, value, guarded),
            Op::Fold(local, junction, test) => {
                let operator = if *junction == Junction::And {
                    ir::Operator::Both
                } else {
                    ir::Operator::Either
                };
                let test = self.effect(test, &[]);
                let held = Expr::Var(self.local(*local));
                self.add(Statement::Update(held, operator, test));
            }
            Op::Set { target, value } => self.set(target, value),
            Op::Update { target, operator, value } => self.update(target, *operator, value),
            Op::Fill { target, value } => self.fill(target, value),
            Op::Initialize(target) => {
                self.run_term(&Term::Data(target.clone(), Use::FieldMut).dot(texts::INITIALIZE, []))
            }
            Op::SetCondition { condition, owner, inline, .. } => {
                self.set_condition(*condition, owner.as_ref(), inline)
            }
            Op::CheckNumeric(operand) => {
                if self.storage.form(operand.item) == Form::Bytes {
                    self.run_term(
                        &Term::RunUnit.dot(
                            run_unit::CHECK_NUMERIC,
                            [Term::Data(operand.clone(), Use::Field)],
                        ),
                    );
                }
            }
            Op::Rebase { record, pointer } => {
                let placed = self.memory().dot(run_unit::BASED, [self.term(pointer)]);
                let handle = self.handle(*record);
                self.add(Statement::Assign(handle, placed));
            }
            Op::If(test, then, otherwise) => self.branch(test, then, otherwise),
            Op::Match(value, arms) => {
                let value = Box::new(self.term(value));
                let arms =
                    arms.iter().map(|(case, body)| (pattern(case), self.sequence(body))).collect();
                self.out.push(Node::Match(value, self.place, arms));
            }
            Op::Loop(repeat, body) => self.repeat(repeat, body, &[]),
            Op::Count(count) => self.count(count),
            Op::Label(label) => self.out.push(Node::Label(label.clone())),
            Op::Jump(label) => self.out.push(Node::Goto(label.clone())),
            Op::GoTo(paragraph) => self.go_to(*paragraph),
            Op::AlteredGoTo(paragraph) => self.altered_go_to(*paragraph),
            Op::Alter { paragraph, target } => self.alter(*paragraph, Some(*target)),
            Op::EnterSegment(segment) => self.enter_segment(*segment),
            Op::Perform(range) => self.perform(*range),
            Op::ExitProgram => self.exit_program(),
            Op::StopRun => self.stop_run(),
            Op::Fail(message) => self.stop(run_unit::STOP_FAULT.call([Expr::string(message)])),
        }
    }

    fn bind(&mut self, binding: &Binding, value: &Term, guarded: &[Access]) {
        if let (Binding::One(local), Term::Number(number)) = (binding, value) {
            self.shapes.insert(*local, self.shape(number, true));
        }
        let mut all = |locals: &[Local]| {
            locals.iter().map(|&local| ir::Pattern::Bind(self.local(local))).collect()
        };
        let pattern = match binding {
            Binding::Tuple(locals) => ir::Pattern::Tuple(all(locals)),
            Binding::Array(locals) => ir::Pattern::Array(all(locals)),
            Binding::One(local) => ir::Pattern::Bind(self.local(*local)),
            Binding::Mutable(local) => ir::Pattern::BindMutable(self.local(*local)),
        };
        let value = self.effect(value, guarded);
        self.add(Statement::Let(pattern, value));
    }

    fn fill(&mut self, target: &Access, value: &Constant) {
        let store = self.changing(std::slice::from_ref(target), None, Change::Store, |this| {
            if this.is_flag(target.item)
                && let Some(truth) = truth(value, this.data[target.item].size)
            {
                return Statement::Assign(this.data(target, Use::FieldMut), Expr::truth(truth));
            }
            Statement::Evaluate(
                this.data(target, Use::BytesMut).dot(texts::SET, [this.constant(value)]),
            )
        });
        self.add(store);
    }

    fn set_condition(&mut self, condition: ConditionId, owner: Option<&Access>, inline: &[Op]) {
        let Some(setter) = self.catalogue.setter(condition) else { return self.ops(inline) };
        let owner = owner.map_or(Expr::This, |owner| {
            self.changing(std::slice::from_ref(owner), None, Change::Other, |this| {
                this.data(owner, Use::FieldMut)
            })
        });
        self.run(setter.invoke_on(owner, []));
    }

    fn branch(&mut self, test: &Term, then: &[Op], otherwise: &[Op]) {
        if let Term::Truth(truth) = test {
            let (taken, skipped) = if *truth { (then, otherwise) } else { (otherwise, then) };
            let nodes = self.sequence(taken);
            self.out.extend(nodes);
            self.comments_of(skipped);
        } else if let Some((flag, truth)) = self.only_sets_flag(then)
            && let Some((other, opposite)) = self.only_sets_flag(otherwise)
            && (flag.item == other.item && truth != opposite)
            && !matches!(test, Term::IsSome(..))
        {
            let value = self.effect(test, &[]);
            let flag = self.data(flag, Use::FieldMut);
            self.add(Statement::Assign(flag, if truth { value } else { value.negated() }));
        } else {
            let branch = Node::If(self.test(test), self.sequence(then), self.sequence(otherwise));
            self.out.push(branch);
        }
    }

    /// The `bool` that `ops` set and its new value, if they do nothing else.
    fn only_sets_flag<'o>(&self, ops: &'o [Op]) -> Option<(&'o Access, bool)> {
        let mut ops = ops.iter().filter(|op| !matches!(op, Op::At(_)));
        match (ops.next()?, ops.next()) {
            (Op::SetCondition { inline, .. }, None) => self.only_sets_flag(inline),
            (Op::Fill { target, value }, None)
                if self.is_flag(target.item) && target.subscripts.is_empty() =>
            {
                Some((target, truth(value, self.data[target.item].size)?))
            }
            _ => None,
        }
    }

    /// Keeps the comments of statements that are not written.
    pub(super) fn comments_of(&mut self, ops: &[Op]) {
        for op in ops {
            op.walk(&mut |op| {
                if let Op::Comment(text) = op {
                    self.out.push(Node::Comment(text.clone()));
                }
            });
        }
    }

    fn set(&mut self, target: &Access, value: &Num) {
        let is_plain = self.is_plain_integer(target.item);
        if let Num::Binary(left, step @ (Operator::Add | Operator::Subtract), amount) = value
            && matches!(&**left, Num::Item(own) if own.item == target.item)
            && (is_plain && self.shape(amount, true).tier <= Tier::Integer)
        {
            return self.update(target, *step, amount);
        }
        let store = if self.is_total(value) { numbers::SET } else { numbers::SET_IF_DEFINED };
        let (place, value) = self.operands_of_store(target, value);
        if is_plain {
            self.add(Statement::Assign(place, value))
        } else {
            self.run(place.dot(store, [value]))
        }
    }

    fn update(&mut self, target: &Access, operator: Operator, value: &Num) {
        let whole =
            Num::Binary(Box::new(Num::Item(target.clone())), operator, Box::new(value.clone()));
        let fits = if self.is_plain_integer(target.item) {
            matches!(operator, Operator::Add | Operator::Subtract)
        } else {
            self.shape(&whole, true).tier <= Tier::Quotient
                && self.shape(value, true).tier < Tier::Quotient
        };
        let Some(operator) = operator_of(operator).ok().filter(|_| fits) else {
            return self.set(target, &whole);
        };
        let (place, value) = self.operands_of_store(target, value);
        self.add(Statement::Update(place, operator, value));
    }

    /// The target of a numeric store, and the value in the form that it takes.
    fn operands_of_store(&mut self, target: &Access, value: &Num) -> (Expr, Expr) {
        let value = if self.is_plain_integer(target.item) {
            Term::Whole(value.clone())
        } else {
            Term::Number(value.clone())
        };
        self.changing(std::slice::from_ref(target), Some(&value), Change::Store, |this| {
            let value = this.term(&value);
            (this.data(target, Use::FieldMut), value)
        })
    }
}
