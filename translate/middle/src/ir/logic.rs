//! Joining and negating tests.

use super::{Expr, Form, Junction, Literal, Relation};

impl Relation {
    /// The one that holds just when this one does not.
    pub fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The same test with its sides exchanged.
    pub fn swapped(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }
}

impl Junction {
    pub fn opposite(self) -> Self {
        if self == Self::And { Self::Or } else { Self::And }
    }
}

impl Expr {
    /// Chains to the left, so that `a && (b && c)` needs no parentheses.
    pub fn join(self, junction: Junction, next: Self) -> Self {
        if let Self::Logic(first, inner, second) = next {
            if inner == junction {
                return Self::Logic(Box::new(self.join(junction, *first)), junction, second);
            }
            return Self::Logic(
                Box::new(self),
                junction,
                Box::new(Self::Logic(first, inner, second)),
            );
        }
        Self::Logic(Box::new(self), junction, Box::new(next))
    }

    pub fn and(self, next: Self) -> Self {
        self.join(Junction::And, next)
    }

    pub fn or(self, next: Self) -> Self {
        self.join(Junction::Or, next)
    }

    /// The opposite test, with the negation pushed inward.
    #[expect(clippy::wildcard_enum_match_arm, reason = "any other test just gets a `Not`")]
    pub fn negated(self) -> Self {
        match self {
            Self::Not(test) => *test,
            Self::Literal(Literal::Truth(value)) => Self::truth(!value),
            Self::Logic(first, junction, second) => {
                first.negated().join(junction.opposite(), second.negated())
            }
            Self::Compare(left, relation, right) => Self::Compare(left, relation.opposite(), right),
            Self::Call(mut call) if let Some(opposite) = call.builtin.opposite => {
                call.builtin = opposite();
                Self::Call(call)
            }
            test => Self::Not(Box::new(test)),
        }
    }

    /// How many junctions it holds.
    pub fn junctions(&self) -> usize {
        let mut count = 0;
        self.walk(&mut |part| count += usize::from(matches!(part, Self::Logic(..))));
        count
    }

    /// Whether working it out calls anything, and so may matter even where its value does not.
    pub fn calls_anything(&self) -> bool {
        self.contains(|part| {
            matches!(part, Self::Invoke(_) | Self::View(..) | Self::Within(..))
                || matches!(part, Self::Call(call) if matches!(call.builtin.form, Form::Function | Form::Method))
        })
    }
}
