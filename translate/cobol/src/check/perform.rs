//! PERFORM in all its forms.

use rekindle_middle::ir::Label;

use super::Checker;
use crate::ast::{self, Combine, PerformBody, Relation};
use crate::checked::{Access, Count, Num, Op, Operator, Repeat, Term};

/// One VARYING or AFTER phrase.
struct Phrase {
    counter: Access,
    first: Num,
    step: Num,
    start: Vec<Op>,
    advance: Vec<Op>,
    until: Test,
}

/// A condition, after the operations that must run each time before it.
#[derive(Clone)]
struct Test(Vec<Op>, Term);

impl Test {
    fn leave(self, end: &Label) -> Vec<Op> {
        let Self(mut before, test) = self;
        before.push(Op::when(test, vec![Op::Jump(end.clone())]));
        before
    }

    /// Whether it is like `1 = 0`, which is how COBOL-85 says "for ever".
    fn never_holds(&self) -> bool {
        let Term::Compare(left, relation, right) = &self.1 else { return false };
        let (Term::Typed(left), Term::Number(right)) = (&**left, &**right) else { return false };
        left.integer().zip(right.integer()).is_some_and(|(left, right)| match *relation {
            Relation::Equal => left != right,
            Relation::NotEqual => left == right,
            Relation::Less => left >= right,
            Relation::Greater => left <= right,
            Relation::LessOrEqual | Relation::GreaterOrEqual => false,
        })
    }

    /// Repeats `body` until the test holds, making the test first.
    fn before(self, body: Vec<Op>) -> Vec<Op> {
        if self.never_holds() {
            return vec![Op::Loop(Repeat::Forever, body)];
        }
        if self.0.is_empty() {
            return vec![Op::Loop(Repeat::While(self.1.negated()), body)];
        }
        let end = Label::fresh("perform");
        vec![Op::Loop(Repeat::Forever, [self.leave(&end), body].concat()), Op::Label(end)]
    }

    /// The same, making the test between `body` and `advance`.
    fn after(self, mut body: Vec<Op>, advance: Vec<Op>) -> Vec<Op> {
        let end = Label::fresh("perform");
        body.extend(self.leave(&end).into_iter().chain(advance));
        vec![Op::Loop(Repeat::Forever, body), Op::Label(end)]
    }
}

impl Checker<'_> {
    pub(super) fn perform(&mut self, statement: &ast::Perform) -> Option<()> {
        let (body, end) = match &statement.body {
            PerformBody::Inline(statements) => {
                self.exits.performs.push([None, None]);
                let mut body = self.block(statements);
                let [end, cycle] = self.exits.performs.pop()?;
                body.extend(cycle.map(Op::Label));
                (Some(body), end)
            }
            PerformBody::Range { first, last } => (
                self.range(first, last.as_ref())
                    .map(|range| self.entering(range.first, Op::Perform(range))),
                None,
            ),
        };
        let ops = match &statement.repeat {
            ast::Repeat::Once => body?,
            ast::Repeat::Forever => vec![Op::Loop(Repeat::Forever, body?)],
            ast::Repeat::Times(count) => {
                vec![Op::Loop(Repeat::Each(None, self.whole(count)?), body?)]
            }
            ast::Repeat::Until { condition, test_after: false } => {
                self.test(condition)?.before(body?)
            }
            ast::Repeat::Until { condition, test_after: true } => {
                self.test(condition)?.after(body?, Vec::new())
            }
            ast::Repeat::Varying { loops, test_after } => {
                let phrases = self.each(loops, Self::phrase)?;
                if *test_after {
                    testing_after(phrases, body?)
                } else {
                    self.testing_before(phrases, body?)
                }
            }
        };
        self.out.extend(ops.into_iter().chain(end.map(Op::Label)));
        Some(())
    }

    fn test(&mut self, condition: &ast::Condition) -> Option<Test> {
        let (before, test) = self.capture(|this| this.condition(condition));
        Some(Test(before, test?))
    }

    fn phrase(&mut self, varying: &ast::Varying) -> Option<Phrase> {
        let counter = self.result_field(&varying.item, Combine::Add);
        let (mut start, first) = self.capture(|this| this.number(&varying.from));
        let (mut advance, step) = self.capture(|this| this.number(&varying.by));
        let until = self.test(&varying.until)?;
        let (counter, first, step) = (counter?, first?, step?);
        start.push(Op::Set { target: counter.clone(), value: first.clone() });
        advance.push(match step.integer() {
            Some(step @ ..0) => Op::Update {
                target: counter.clone(),
                operator: Operator::Subtract,
                value: Num::int(-i128::from(step)),
            },
            _ => {
                Op::Update { target: counter.clone(), operator: Operator::Add, value: step.clone() }
            }
        });
        Some(Phrase { counter, first, step, start, advance, until })
    }

    /// Each inner counter starts again after the outer one has advanced, as the standard has it.
    fn testing_before(&self, mut phrases: Vec<Phrase>, mut body: Vec<Op>) -> Vec<Op> {
        if let [only] = &phrases[..]
            && let Some((bound, includes_bound, step)) = self.bound(only)
            && let Some(Phrase { counter, first, start, advance, until, .. }) = phrases.pop()
        {
            let (counter, goes_on) = (counter.item, until.1.negated());
            let count = Count {
                counter,
                first,
                bound,
                includes_bound,
                step,
                start,
                goes_on,
                advance,
                body,
            };
            return vec![Op::Count(Box::new(count))];
        }
        let starts: Vec<Op> = phrases.iter().flat_map(|phrase| phrase.start.clone()).collect();
        let mut restart = Vec::new();
        for (depth, phrase) in phrases.into_iter().enumerate().rev() {
            // Its FROM may be the counter outside it, which has since started again too.
            let is_stale = depth > 1 && !matches!(phrase.first, Num::Literal(_));
            let afresh = if is_stale { phrase.start.clone() } else { Vec::new() };
            body.extend(
                phrase.advance.into_iter().chain(std::mem::replace(&mut restart, phrase.start)),
            );
            body = [afresh, phrase.until.before(body)].concat();
        }
        [starts, body].concat()
    }

    /// Where a loop that steps evenly towards a limit stops, whether it runs there too, and its step.
    fn bound(&self, phrase: &Phrase) -> Option<(Num, bool, i64)> {
        let Test(before, Term::Compare(left, relation, right)) = &phrase.until else { return None };
        let (Term::Typed(Num::Item(tested)), Term::Number(bound)) = (&**left, &**right) else {
            return None;
        };
        let is_simple =
            before.is_empty() && phrase.start.len() == 1 && phrase.counter.subscripts.is_empty();
        if !is_simple || tested.item != phrase.counter.item || !self.kind(tested).is_integer() {
            return None;
        }
        let step = phrase.step.integer()?;
        let includes_bound = match (*relation, step) {
            (Relation::Greater, 1..) | (Relation::Less, -1) => true,
            (Relation::GreaterOrEqual, 1..) | (Relation::LessOrEqual, -1) => false,
            (Relation::Equal, 1) if phrase.first.integer()? <= bound.integer()? => false,
            _ => return None,
        };
        // A range that is plainly empty would be taken for a mistake.
        let ends = phrase.first.integer().zip(bound.integer());
        let is_empty = ends.is_some_and(|(first, bound)| {
            if first == bound { !includes_bound } else { (first > bound) == (step > 0) }
        });
        (!is_empty).then(|| (bound.clone(), includes_bound, step))
    }
}

fn testing_after(phrases: Vec<Phrase>, body: Vec<Op>) -> Vec<Op> {
    let wrap =
        |body, phrase: Phrase| [phrase.start, phrase.until.after(body, phrase.advance)].concat();
    phrases.into_iter().rev().fold(body, wrap)
}
