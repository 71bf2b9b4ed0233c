//! Operations as nodes for the structurer.

use std::ops::RangeInclusive;

use rekindle_base::diagnostic::Diagnostic;
use rekindle_base::source::Span;
use rekindle_rust::build;
use rekindle_rust::flow::{Condition, Head, Loop, Node};
use syn::parse::Parser;
use syn::{Expr, Pat, parse_quote};

use super::Emitter;
use super::number::{Tier, symbol};
use crate::analysis::{Form, truth};
use crate::checked::{Access, Count, Num, Op, Operator, Pattern, Repeat, Term, Use};

fn binding(text: &str) -> Pat {
    Pat::parse_single.parse_str(text).unwrap_or_else(|_| unreachable!("`{text}` is a pattern"))
}

fn pattern(pattern: &Pattern) -> Pat {
    let range = |range: &RangeInclusive<i64>| {
        let [first, last] = [range.start(), range.end()].map(|end| build::int((*end).into()));
        if range.start() == range.end() {
            quote::quote!(#first)
        } else {
            quote::quote!(#first..=#last)
        }
    };
    let cases: Vec<_> = match pattern {
        Pattern::Numbers(ranges) => ranges.iter().map(range).collect(),
        Pattern::Texts(texts) => texts
            .iter()
            .map(|text| quote::ToTokens::into_token_stream(build::byte_string(text)))
            .collect(),
        Pattern::Other => vec![quote::quote!(_)],
    };
    parse_quote!(#(#cases)|*)
}

/// The first statement that directly follows an unconditional transfer.
fn first_dead_statement(ops: &[Op]) -> Option<Span> {
    let (mut is_dead, mut at) = (false, None);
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

impl Emitter<'_> {
    pub(super) fn sequence(&mut self, ops: &[Op]) -> Vec<Node> {
        let (outer, place) = (std::mem::take(&mut self.out), self.place);
        ops.iter().for_each(|op| self.op(op));
        if let Some(span) = first_dead_statement(ops) {
            self.job.report(Diagnostic::unreachable(span));
        }
        self.place = place;
        std::mem::replace(&mut self.out, outer)
    }

    pub(super) fn run(&mut self, expression: Expr) {
        self.out.push(Node::run(expression, self.place));
    }

    fn test(&mut self, test: &Term) -> Condition {
        Condition::new(self.effect(test, &[]), self.place)
    }

    fn op(&mut self, op: &Op) {
        self.start_statement();
        match op {
            Op::At(span) => self.place = Some(self.job.sources.place(*span)),
            Op::Comment(text) => self.out.push(Node::Comment(text.clone())),
            Op::Run(term) => {
                let effect = self.effect(term, &[]);
                self.run(effect);
            }
            Op::Let { pattern, value, guarded } => {
                if let Term::Number(number) = value {
                    self.locals.insert(pattern.clone(), self.shape(number, true));
                }
                let statement = build::bind(binding(pattern), self.effect(value, guarded));
                self.out.push(Node::Do(Box::new(statement), self.place));
            }
            Op::Set { target, value } => self.store(target, None, value),
            Op::Update { target, operator, value } => self.store(target, Some(*operator), value),
            Op::Fill { target, value } => {
                let store = self.changing(std::slice::from_ref(target), None, true, |this| {
                    match truth(value, this.unit.data[target.item].size.min(8)) {
                        Some(truth) if this.is_flag(target.item) => build::assign(
                            this.data(target, Use::FieldMut, false),
                            build::boolean(truth),
                        ),
                        _ => build::method(
                            this.data(target, Use::BytesMut, true),
                            "set",
                            [this.constant(value)],
                        ),
                    }
                });
                self.run(store);
            }
            Op::Initialize(target) => {
                self.op(&Op::Run(Term::Data(target.clone(), Use::FieldMut).dot("initialize", [])))
            }
            Op::SetCondition { condition, inline, .. }
                if self.is_flag(self.unit.data[*condition].item) =>
            {
                inline.iter().for_each(|op| self.op(op));
            }
            Op::SetCondition { condition, owner, .. } => {
                let owner = self.changing(owner.as_slice(), None, false, |this| {
                    owner.as_ref().map(|owner| this.data(owner, Use::FieldMut, true))
                });
                let setter = self.unit.names.setter(*condition).to_string();
                self.run(build::method(owner.unwrap_or_else(|| build::path("self")), &setter, []));
            }
            Op::CheckNumeric(operand) if self.unit.storage.form(operand.item) == Form::Bytes => {
                self.op(&Op::Run(
                    Term::UNIT.dot("check_numeric", [Term::Data(operand.clone(), Use::Field)]),
                ));
            }
            Op::CheckNumeric(_) => {}
            Op::Rebase { record, pointer } => {
                let placed = build::method(
                    super::place::unit_field("memory"),
                    "based",
                    [self.term(pointer)],
                );
                let handle = self.handle(*record);
                self.run(build::assign(handle, placed));
            }
            Op::If(Term::Truth(truth), then, otherwise) => {
                let (taken, skipped) = if *truth { (then, otherwise) } else { (otherwise, then) };
                let nodes = self.sequence(taken);
                self.out.extend(nodes);
                self.comments_of(skipped);
            }
            Op::If(test, then, otherwise)
                if let Some((flag, truth)) = self.only_sets_flag(then)
                    && let Some((other, opposite)) = self.only_sets_flag(otherwise)
                    && (flag.item == other.item && truth != opposite)
                    && !matches!(test, Term::IsSome(..)) =>
            {
                let value = self.effect(test, &[]);
                let value = if truth { value } else { build::not(value) };
                let flag = self.data(flag, Use::FieldMut, false);
                self.run(build::assign(flag, value));
            }
            Op::If(test, then, otherwise) => {
                let branch =
                    Node::If(self.test(test), self.sequence(then), self.sequence(otherwise));
                self.out.push(branch);
            }
            Op::Match(value, arms) => {
                let value = Box::new(self.term(value));
                let arms =
                    arms.iter().map(|(case, body)| (pattern(case), self.sequence(body))).collect();
                self.out.push(Node::Match(value, self.place, arms));
            }
            Op::Loop(repeat, body) => self.repeat(repeat, body, &[]),
            Op::Count(count) if self.unit.storage.form(count.counter) == Form::Counter => {
                self.count(count)
            }
            Op::Count(count) => {
                count.start.iter().for_each(|op| self.op(op));
                self.repeat(&Repeat::While(count.goes_on.clone()), &count.body, &count.advance);
            }
            Op::Label(label) => self.out.push(Node::Label(label.clone())),
            Op::Jump(label) => self.out.push(Node::Goto(label.clone())),
            Op::GoTo(paragraph) => self.go_to(*paragraph),
            Op::AlteredGoTo(paragraph) => self.altered_go_to(*paragraph),
            Op::Alter { paragraph, target } => self.alter(*paragraph, Some(*target)),
            Op::EnterSegment(segment) => self.enter_segment(*segment),
            Op::Perform(range) => self.perform(*range),
            Op::ExitProgram => self.exit_program(),
            Op::StopRun => self.stop_run(),
            Op::Fail(message) => self.stop(build::call("Stop::fault", [build::string(message)])),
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
                Some((target, truth(value, self.unit.data[target.item].size)?))
            }
            _ => None,
        }
    }

    /// Keeps the comments of statements that are not written.
    pub(super) fn comments_of(&mut self, ops: &[Op]) {
        for op in ops {
            op.walk(&mut |op| {
                self.out.extend(if let Op::Comment(text) = op {
                    Some(Node::Comment(text.clone()))
                } else {
                    None
                })
            });
        }
    }

    fn store(&mut self, target: &Access, operator: Option<Operator>, value: &Num) {
        let is_plain = self.is_plain_integer(target.item);
        if let Num::Binary(left, step @ (Operator::Add | Operator::Subtract), amount) = value
            && matches!(&**left, Num::Item(own) if own.item == target.item)
            && (is_plain && operator.is_none() && self.shape(amount, true).tier <= Tier::Integer)
        {
            return self.store(target, Some(*step), amount);
        }
        if let Some(operator) = operator {
            let whole =
                Num::Binary(Box::new(Num::Item(target.clone())), operator, Box::new(value.clone()));
            let fits = match is_plain {
                true => matches!(operator, Operator::Add | Operator::Subtract),
                false => {
                    self.shape(&whole, true).tier <= Tier::Quotient
                        && self.shape(value, true).tier < Tier::Quotient
                }
            };
            if !fits {
                return self.store(target, None, &whole);
            }
        }
        let value = if is_plain { Term::Whole(value.clone()) } else { Term::Number(value.clone()) };
        let store = self.changing(std::slice::from_ref(target), Some(&value), true, |this| {
            let value = this.term(&value);
            let place = this.data(target, Use::FieldMut, operator.is_none() && !is_plain);
            match operator {
                Some(operator) => build::binary(place, &format!("{}=", symbol(operator)), value),
                None if is_plain => build::assign(place, value),
                None => build::method(place, "set", [value]),
            }
        });
        self.run(store);
    }

    fn repeat(&mut self, repeat: &Repeat, body: &[Op], advance: &[Op]) {
        let head = match repeat {
            Repeat::Forever | Repeat::While(Term::Truth(true)) => Head::Forever,
            Repeat::While(test) => Head::While(self.test(test)),
            Repeat::Each(name, count) => {
                let range = if count.integer().is_some_and(|count| count < 1) {
                    // Clippy takes `0..0` for a mistake.
                    parse_quote!([(); 0])
                } else if name == "_" {
                    build::until(build::int(0), self.limit(count))
                } else {
                    build::through(build::int(1), self.limit(count))
                };
                Head::For(Box::new(binding(name)), Box::new(range), self.place)
            }
        };
        let mut body = self.sequence(body);
        body.extend(self.sequence(advance));
        self.out.push(Loop::new("perform", head).around(body));
    }

    /// The end of a range, with its type spelt out if Rust would infer too small a one.
    fn limit(&mut self, number: &Num) -> Expr {
        number
            .integer()
            .filter(|&limit| i32::try_from(limit).is_err())
            .map_or_else(|| self.whole(number), typed)
    }

    fn count(&mut self, count: &Count) {
        let body = self.sequence(&count.body);
        let (name, usage) =
            (self.unit.names.field(count.counter), self.counters.remove(&count.counter));
        let (mut first, mut bound) = (self.limit(&count.first), self.limit(&count.bound));
        if let (Some(true), Some(start)) = (usage, count.first.integer()) {
            first = typed(start);
        }
        let mut range = match (count.step > 0, count.includes_bound) {
            (true, true) => build::through(first, bound),
            (true, false) => build::until(first, bound),
            (false, includes_bound) => {
                if !includes_bound {
                    bound = self.limit(&count.bound.clone().combine(Operator::Add, Num::int(1)));
                }
                build::method(build::through(bound, first), "rev", [])
            }
        };
        if count.step > 1 {
            range = build::method(range, "step_by", [build::int(count.step.into())]);
        }
        let variable = if usage.is_some() { parse_quote!(#name) } else { parse_quote!(_) };
        self.out.push(
            Loop::new(
                &format!("each {name}"),
                Head::For(Box::new(variable), Box::new(range), self.place),
            )
            .around(body),
        );
    }
}

fn typed(value: i64) -> Expr {
    let digits =
        syn::LitInt::new(&format!("{}_i64", value.unsigned_abs()), proc_macro2::Span::call_site());
    if value < 0 { parse_quote!(-#digits) } else { parse_quote!(#digits) }
}
