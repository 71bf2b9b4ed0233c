//! The loops of an inline or a repeated PERFORM.

use rekindle_middle::ir::{Expr, Head, Literal, Loop, Pattern};
use rekindle_rust::prelude;

use super::Builder;
use crate::checked::{Count, Num, Op, Operator, Repeat, Term};
use crate::storage::Form;

impl Builder<'_> {
    pub(super) fn repeat(&mut self, repeat: &Repeat, body: &[Op], advance: &[Op]) {
        let head = match repeat {
            Repeat::Forever | Repeat::While(Term::Truth(true)) => Head::Forever,
            Repeat::While(test) => Head::While(self.test(test)),
            Repeat::Each(counter, count) => {
                let range = if count.integer().is_some_and(|count| count < 1) {
                    // Clippy takes `0..0` for a mistake.
                    Expr::Repeat(Box::new(Expr::Tuple(Vec::new())), 0)
                } else if counter.is_none() {
                    Expr::int(0).until(self.limit(count))
                } else {
                    Expr::int(1).through(self.limit(count))
                };
                let counter =
                    counter.map_or(Pattern::Any, |counter| Pattern::Bind(self.local(counter)));
                Head::For(Box::new(counter), Box::new(range), self.place)
            }
        };
        let mut body = self.sequence(body);
        body.extend(self.sequence(advance));
        self.out.push(Loop::new("perform", head).around(body));
    }

    /// The end of a range, with its type spelt out if Rust would infer too small a one.
    fn limit(&mut self, number: &Num) -> Expr {
        match number.integer() {
            Some(limit) if i32::try_from(limit).is_err() => Expr::Literal(Literal::Long(limit)),
            _ => self.whole(number),
        }
    }

    pub(super) fn count(&mut self, count: &Count) {
        if self.storage.form(count.counter) != Form::Counter {
            self.ops(&count.start);
            return self.repeat(&Repeat::While(count.goes_on.clone()), &count.body, &count.advance);
        }
        let body = self.sequence(&count.body);
        let needs_type = self.counters.remove(&count.counter);
        let first = match count.first.integer() {
            Some(first) if needs_type == Some(true) => Expr::Literal(Literal::Long(first)),
            _ => self.limit(&count.first),
        };
        let range = self.range(first, count);
        let variable =
            needs_type.map_or(Pattern::Any, |_| Pattern::Bind(self.catalogue.var(count.counter)));
        let head = Head::For(Box::new(variable), Box::new(range), self.place);
        self.out.push(
            Loop::new(&format!("each {}", self.data[count.counter].title()), head).around(body),
        );
    }

    fn range(&mut self, first: Expr, count: &Count) -> Expr {
        let range = match (count.step > 0, count.includes_bound) {
            (true, true) => first.through(self.limit(&count.bound)),
            (true, false) => first.until(self.limit(&count.bound)),
            (false, true) => self.limit(&count.bound).through(first).dot(prelude::REV, []),
            (false, false) => {
                let last = count.bound.clone().combine(Operator::Add, Num::int(1));
                self.limit(&last).through(first).dot(prelude::REV, [])
            }
        };
        if count.step > 1 { range.dot(prelude::STEP_BY, [Expr::int(count.step)]) } else { range }
    }
}
