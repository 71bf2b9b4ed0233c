//! EVALUATE and SEARCH.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use rekindle_base::diagnostic::Problem;
use rekindle_base::source::Span;
use rekindle_middle::ir::{Junction, Label};
use rekindle_rust::prelude;

use super::Checker;
use super::locals::{ENTRY, FOUND};
use super::operand::Operand;
use crate::ast::{self, Condition, Expr, Object, Relation};
use crate::builtins::texts;
use crate::checked::{Access, Base, Constant, Num, Op, Operator, Pattern, Repeat, Term, Use};
use crate::data::{ItemId, Kind, Symbol};

/// A longer chain of `else if` would nest too deeply for rustc, so its branches jump to the end.
const LONGEST_CHAIN: usize = 100;
/// Text up to this size is matched against padded patterns.
const WIDEST_MATCHED_TEXT: u64 = 12;

enum Subject {
    Test(Term),
    Value(Operand),
}

/// A branch: what must run before its test, the test, and its body.
type Branch = (Vec<Op>, Term, Vec<Op>);

fn chain(branches: Vec<Branch>, other: Vec<Op>) -> Vec<Op> {
    if branches.len() <= LONGEST_CHAIN {
        let link = |otherwise, (mut before, test, body): Branch| {
            before.push(Op::If(test, body, otherwise));
            before
        };
        return branches.into_iter().rev().fold(other, link);
    }
    let (end, mut ops) = (Label::fresh("evaluate"), Vec::new());
    for (before, test, mut body) in branches {
        body.push(Op::Jump(end.clone()));
        ops.extend(before.into_iter().chain([Op::when(test, body)]));
    }
    ops.extend(other.into_iter().chain([Op::Label(end)]));
    ops
}

impl Checker<'_> {
    pub(super) fn evaluate(&mut self, statement: &ast::Evaluate) -> Option<()> {
        let subjects = self.each(&statement.subjects, |this, subject| match subject {
            ast::Subject::Truth(truth) => Some(Subject::Test(Term::Truth(*truth))),
            ast::Subject::Condition(condition) => this.condition(condition).map(Subject::Test),
            ast::Subject::Value(value) => this.operand(value).map(Subject::Value),
        });
        let bodies: Vec<Vec<Op>> =
            statement.branches.iter().map(|branch| self.block(&branch.body)).collect();
        let (other, mut subjects) = (self.block(&statement.other), subjects?);
        if let [Subject::Value(subject)] = &subjects[..]
            && let Some((value, patterns)) = self.patterns(subject, &statement.branches)
        {
            let arms = patterns.into_iter().zip(bodies).chain([(Pattern::Other, other)]);
            return self.emit(Op::Match(value, arms.collect()));
        }
        let tests = |at: usize| {
            statement
                .branches
                .iter()
                .flat_map(|b| &b.whens)
                .any(|row| matches!(row.get(at), Some(Object::Range { .. })))
        };
        for (at, subject) in subjects.iter_mut().enumerate() {
            if let (Subject::Value(Operand::Number(value)), true) = (subject, tests(at)) {
                *value = self.hold("subject", value.clone());
            }
        }
        let branches =
            self.each(statement.branches.iter().zip(bodies), |this, (branch, body)| {
                let (mut before, test) = this.capture(|this| {
                    this.short_circuit(&branch.whens, Junction::Or, |this, row| {
                        this.row(&subjects, row, branch.span)
                    })
                });
                before.insert(0, Op::At(branch.span));
                Some((before, test?, body))
            })?;
        self.out.extend(chain(branches, other));
        Some(())
    }

    fn row(&mut self, subjects: &[Subject], objects: &[Object], span: Span) -> Option<Term> {
        let agree = |subject: &Term, object: Term| match (subject.clone(), object) {
            (Term::Truth(a), Term::Truth(b)) => Term::Truth(a == b),
            (Term::Truth(true), test) | (test, Term::Truth(true)) => test,
            (Term::Truth(false), test) | (test, Term::Truth(false)) => test.negated(),
            (subject, object) => subject.compare(Relation::Equal, object),
        };
        self.short_circuit(subjects.iter().zip(objects), Junction::And, |this, pair| match pair {
            (_, Object::Any) => Some(Term::Truth(true)),
            (Subject::Test(subject), Object::Truth(truth)) => {
                Some(agree(subject, Term::Truth(*truth)))
            }
            (Subject::Test(subject), Object::Condition(condition)) => {
                Some(agree(subject, this.condition(condition)?))
            }
            (Subject::Value(_), Object::Condition(condition)) => this.condition(condition),
            (Subject::Value(subject), Object::Range { range, is_negated }) => {
                // GnuCOBOL takes a condition-name here, whatever the subject.
                let test = match &range.first {
                    Expr::Reference(name) if matches!(this.symbol(name)?, Symbol::Condition(_)) => {
                        this.condition(&Condition::Bare {
                            operand: range.first.clone(),
                            implied: None,
                        })?
                    }
                    _ => this.within(subject, range)?,
                };
                Some(if *is_negated { test.negated() } else { test })
            }
            _ => this.error(Problem::Operand, span, "this object does not suit its subject"),
        })
    }

    /// The value and the patterns of a `match`, if each object is a literal and none repeats.
    fn patterns(
        &mut self,
        subject: &Operand,
        branches: &[ast::Branch],
    ) -> Option<(Term, Vec<Pattern>)> {
        let Operand::Data(access) = subject else { return None };
        let ranges = |branch: &ast::Branch| -> Option<Vec<ast::ValueRange>> {
            let range = |row: &Vec<Object>| match &row[..] {
                [Object::Range { range, is_negated: false }] => Some((**range).clone()),
                _ => None,
            };
            branch.whens.iter().map(range).collect()
        };
        let branches: Vec<_> = branches
            .iter()
            .map(ranges)
            .collect::<Option<_>>()
            .filter(|all: &Vec<_>| all.len() > 1)?;
        match self.kind(access).clone() {
            kind if kind.is_integer() && self.data()[access.item].size <= 18 => {
                Some((Term::Whole(Num::Item(access.clone())), number_patterns(&branches)?))
            }
            Kind::Text { .. } if self.program_collation().is_none() => {
                let size = self
                    .length(access)
                    .integer()
                    .filter(|&size| size as u64 <= WIDEST_MATCHED_TEXT)?;
                let patterns = text_patterns(&branches, size as usize)?;
                Some((Term::Data(access.clone(), Use::Bytes).dot(texts::AS_BYTES, []), patterns))
            }
            _ => None,
        }
    }

    /// A table, given without its own subscript, and its first index.
    fn searched(&mut self, reference: &ast::Reference) -> Option<(ItemId, ItemId)> {
        let table = self.item(reference)?;
        let index =
            self.data()[table].occurs.as_ref().and_then(|occurs| occurs.indexes.first().copied());
        let message = format!("`{}` needs an OCCURS clause with INDEXED BY", reference.name.text);
        index
            .map(|index| (table, index))
            .or_else(|| self.error(Problem::Subscript, reference.span, message))
    }

    pub(super) fn search(&mut self, statement: &ast::Search) -> Option<()> {
        let (searched, at_end) = (self.searched(&statement.table), self.block(&statement.at_end));
        if statement.is_all {
            return self.search_all(statement, searched?, at_end);
        }
        let end = Label::fresh("search");
        let leaving = |body: Vec<Op>| [body, vec![Op::Jump(end.clone())]].concat();
        let (whens, lowered) = self.capture(|this| {
            this.each(&statement.whens, |this, (condition, body)| {
                let (test, body) = (this.condition(condition), this.block(body));
                this.emit(Op::when(test?, leaving(body)))
            })
        });
        let ((table, mut index), mut counters) = (lowered.and(searched)?, Vec::new());
        if let Some(varying) = &statement.varying {
            let also = self.result_field(varying, ast::Combine::Add)?;
            match self.data()[table].occurs.as_ref()?.indexes.contains(&also.item) {
                true => index = also.item,
                false => counters.push(also),
            }
        }
        let is_past = Term::Typed(Num::Item(Access::of(index)))
            .compare(Relation::Greater, Term::Number(self.entries(table)));
        let advance = |target| Op::Update { target, operator: Operator::Add, value: Num::int(1) };
        let advances = std::iter::once(Access::of(index)).chain(counters).map(advance);
        let body = std::iter::once(Op::when(is_past, leaving(at_end))).chain(whens).chain(advances);
        self.out.extend([Op::Loop(Repeat::Forever, body.collect()), Op::Label(end)]);
        Some(())
    }

    fn search_all(
        &mut self,
        statement: &ast::Search,
        (table, index): (ItemId, ItemId),
        at_end: Vec<Op>,
    ) -> Option<()> {
        let span = statement.table.span;
        let [(condition, body)] = &statement.whens[..] else {
            return self.error(Problem::Syntax, span, "SEARCH ALL has one WHEN");
        };
        let mut tests = Vec::new();
        let (lowered, body) =
            (self.key_tests(condition, table, &mut tests, span), self.block(body));
        lowered?;
        let outer = tests.first().map(|(key, _)| {
            key.subscripts.split_last().map_or(&[][..], |(_, outer)| outer).to_vec()
        })?;
        let mut order: Option<Term> = None;
        for (key, descends) in self.data()[table].occurs.as_ref()?.keys.clone() {
            let Some((_, wanted)) = tests.iter().find(|(tested, _)| tested.item == key) else {
                continue;
            };
            let (key, collation) = (
                Access { base: Some((table, Base::Lent(ENTRY))), ..Access::of(key) },
                self.program_collation(),
            );
            let next = self.ordering(Operand::Data(key), wanted.clone(), collation, span)?;
            order = Some(then_by(order, next, descends));
        }
        let entries = Term::Data(Access { subscripts: outer, ..Access::of(table) }, Use::Field);
        let found = entries.dot(
            texts::SEARCH_ALL,
            [Term::Number(self.entries(table)), Term::Closure(vec![ENTRY], Box::new(order?))],
        );
        let point = Op::Set { target: Access::of(index), value: FOUND.term().counted() };
        self.emit(Op::If(
            Term::IsSome(FOUND, Box::new(found)),
            [vec![point], body].concat(),
            at_end,
        ))
    }

    /// Adds each key that a SEARCH ALL tests, with the value that it wants.
    fn key_tests(
        &mut self,
        condition: &Condition,
        table: ItemId,
        tests: &mut Vec<(Access, Operand)>,
        span: Span,
    ) -> Option<()> {
        let sides = match condition {
            Condition::And(all) => {
                return self
                    .each(all, |this, one| this.key_tests(one, table, tests, span))
                    .map(drop);
            }
            Condition::Compare(test) if test.relation == Relation::Equal => {
                Some((self.operand(&test.left)?, self.operand(&test.right)?))
            }
            Condition::Bare { operand: Expr::Reference(name), .. }
                if let Symbol::Condition(named) = self.symbol(name)? =>
            {
                let value = self.data()[named].syntax.values.first()?.first.clone();
                Some((
                    Operand::Data(self.access_to(self.data()[named].item, name)?),
                    self.operand(&value)?,
                ))
            }
            _ => None,
        };
        let keys = &self.data()[table].occurs.as_ref()?.keys;
        let is_key = |access: &Access| {
            access.part.is_none() && keys.iter().any(|(key, _)| *key == access.item)
        };
        match sides {
            Some((Operand::Data(key), wanted)) if is_key(&key) => tests.push((key, wanted)),
            Some((wanted, Operand::Data(key))) if is_key(&key) => tests.push((key, wanted)),
            _ => {
                return self.error(
                    Problem::Operand,
                    span,
                    "SEARCH ALL can test only whether the table's keys equal values",
                );
            }
        }
        Some(())
    }
}

/// An ordering by the keys so far, and then by `next`.
pub(super) fn then_by(so_far: Option<Term>, next: Term, descends: bool) -> Term {
    let next = if descends { next.dot(prelude::REVERSE, []) } else { next };
    match so_far {
        Some(first) => first.dot(prelude::THEN_WITH, [Term::Closure(Vec::new(), Box::new(next))]),
        None => next,
    }
}

fn number_patterns(branches: &[Vec<ast::ValueRange>]) -> Option<Vec<Pattern>> {
    let whole = |value: &Expr| match value {
        Expr::Number(number) => number.integer(),
        Expr::Figurative(ast::Figurative::Zero, _) => Some(0),
        _ => None,
    };
    let (mut all, mut patterns) = (Vec::new(), Vec::new());
    for branch in branches {
        let bounds = |range: &ast::ValueRange| {
            Some((whole(&range.first)?, whole(range.last.as_ref().unwrap_or(&range.first))?))
        };
        let mut spans: Vec<(i64, i64)> = branch.iter().map(bounds).collect::<Option<_>>()?;
        spans.sort_unstable();
        let mut merged: Vec<RangeInclusive<i64>> = Vec::new();
        for &(first, last) in &spans {
            match merged.last_mut() {
                Some(before) if before.end().checked_add(1) == Some(first) => {
                    *before = *before.start()..=last
                }
                _ => merged.push(first..=last),
            }
        }
        all.extend(spans);
        patterns.push(Pattern::Numbers(merged));
    }
    all.sort_unstable();
    let are_apart = all.iter().all(|(first, last)| first <= last)
        && all.windows(2).all(|pair| pair[0].1 < pair[1].0);
    are_apart.then_some(patterns)
}

fn text_patterns(branches: &[Vec<ast::ValueRange>], size: usize) -> Option<Vec<Pattern>> {
    let mut seen = BTreeSet::new();
    let mut padded = |range: &ast::ValueRange| {
        let constant = match (&range.first, &range.last) {
            (Expr::Text(text, _), None) if text.len() <= size => Constant::Text(text.clone()),
            (Expr::Figurative(ast::Figurative::Space, _), None) => super::operand::SPACE,
            _ => return None,
        };
        Some(constant.filling(size)).filter(|text| seen.insert(text.clone()))
    };
    branches
        .iter()
        .map(|branch| branch.iter().map(&mut padded).collect::<Option<_>>().map(Pattern::Texts))
        .collect()
}
