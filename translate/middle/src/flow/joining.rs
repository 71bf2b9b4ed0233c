//! Making one condition of two.

use crate::ir::{Condition, Expr, Junction};

impl Condition {
    /// An `if let` can be neither negated nor joined.
    pub(super) fn binds(&self) -> bool {
        matches!(*self.test, Expr::Matches(..))
    }

    pub(super) fn negated(self) -> Self {
        Self { test: Box::new(self.test.negated()), ..self }
    }

    /// `self || next`, where a test that starts both is written once if nothing is called.
    pub(super) fn or_else(mut self, next: Self) -> Self {
        if let Expr::Logic(start, Junction::And, first) = &*self.test
            && let Expr::Logic(same_start, Junction::And, second) = &*next.test
            && start == same_start
            && !(self.test.calls_anything() || next.test.calls_anything())
        {
            let either = first.clone().or(*second.clone());
            *self.test = start.clone().and(either);
            return self;
        }
        self.joined(Junction::Or, next)
    }

    pub(super) fn joined(self, junction: Junction, next: Self) -> Self {
        if self.test == next.test && !next.test.calls_anything() {
            return self;
        }
        let Self { test, mut places, allows_ranges } = self;
        let before = test.junctions();
        let within = next.test.junctions();
        let allows_ranges = allows_ranges && next.allows_ranges;
        let test = if allows_ranges {
            test.join_as_range(junction, *next.test)
        } else {
            test.join(junction, *next.test)
        };
        // A range takes the place of its first test, and leaves one junction fewer.
        let junctions = test.junctions();
        for (count, place) in next.places.into_iter().filter(|_| junctions > before) {
            let count = (junctions - within + count).max(before + 1);
            places.pop_if(|last| last.0 == count);
            places.push((count, place));
        }
        Self { test: Box::new(test), places, allows_ranges }
    }
}
