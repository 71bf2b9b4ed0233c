//! Two tests of one value against literals, as one test of a range.

use super::{Effect, Expr, Junction, Literal, Relation};

impl Expr {
    /// `self` joined with `next`, if together they are a test of a range.
    pub fn as_range_with(&self, junction: Junction, next: &Self) -> Option<Self> {
        let is_inside = junction == Junction::And;
        let bound =
            |test: &Self| Bound::of(if is_inside { test.clone() } else { test.clone().negated() });
        let mut low = bound(self)?;
        let mut high = bound(next)?;
        if high.is_lower {
            std::mem::swap(&mut low, &mut high);
        }
        let (least, is_whole) = literal(&low.limit)?;
        let (most, is_whole_too) = literal(&high.limit)?;
        let is_range =
            low.is_lower && low.is_inclusive && !high.is_lower && low.value == high.value;
        if !is_range || least >= most || is_whole != is_whole_too {
            return None;
        }
        let range = if high.is_inclusive {
            low.limit.through(high.limit)
        } else {
            low.limit.until(high.limit)
        };
        let test = Self::Within(Box::new(low.value), Box::new(range));
        Some(if is_inside { test } else { test.negated() })
    }

    /// Joins two chains of tests, of which the two that meet may become one test of a range.
    pub fn join_as_range(self, junction: Junction, next: Self) -> Self {
        let mut tests = self.links(junction);
        let mut later = next.links(junction);
        if let Some(range) = tests[tests.len() - 1].as_range_with(junction, &later[0]) {
            tests.pop();
            later[0] = range;
        }
        tests.append(&mut later);
        let first = tests.remove(0);
        tests.into_iter().fold(first, |chain, test| chain.join(junction, test))
    }

    fn links(self, junction: Junction) -> Vec<Self> {
        if !matches!(self, Self::Logic(_, own, _) if own == junction) {
            return vec![self];
        }
        let Self::Logic(first, _, second) = self else { return Vec::new() };
        let mut links = first.links(junction);
        links.extend(second.links(junction));
        links
    }
}

struct Bound {
    value: Expr,
    limit: Expr,
    is_lower: bool,
    is_inclusive: bool,
}

impl Bound {
    fn of(test: Expr) -> Option<Self> {
        let Expr::Compare(left, relation, right) = test else { return None };
        let (value, relation, limit) = match literal(&right) {
            Some(_) => (*left, relation, *right),
            None => (*right, relation.swapped(), *left),
        };
        let (is_lower, is_inclusive) = match relation {
            Relation::GreaterOrEqual => (true, true),
            Relation::Greater => (true, false),
            Relation::LessOrEqual => (false, true),
            Relation::Less => (false, false),
            Relation::Equal | Relation::NotEqual => return None,
        };
        is_steady(&value).then_some(Self { value, limit, is_lower, is_inclusive })
    }
}

/// Whether reading it once is as good as reading it twice: a variable, or a conversion of one.
fn is_steady(value: &Expr) -> bool {
    match value.as_call() {
        Some(call) => call.builtin.has(Effect::Converts) && call.arguments.iter().all(is_steady),
        None => matches!(value, Expr::Var(_) | Expr::Member(..)),
    }
}

/// A number's value, and whether it is written as an integer.
fn literal(number: &Expr) -> Option<(f64, bool)> {
    if let Expr::Negate(magnitude) = number {
        return literal(magnitude).map(|(value, is_whole)| (-value, is_whole));
    }
    if let Expr::Literal(Literal::Int(value)) = number {
        return Some((*value as f64, true));
    }
    if let Expr::Literal(Literal::Float(value)) = number { Some((*value, false)) } else { None }
}

#[cfg(test)]
mod tests {
    use super::Junction::{And, Or};
    use super::Relation::{Greater, GreaterOrEqual, Less};
    use super::*;
    use crate::dump;
    use crate::ir::{Home, Type, Unit};

    #[test]
    fn only_two_ends_of_one_range_are_merged() {
        let mut unit = Unit::default();
        let scope = unit.symbols.scope("", &[]);
        let [a, x, y] = ["a", "x", "y"]
            .map(|name| Expr::Var(unit.add_own(scope, name, Type::Inferred, Home::Local)));
        let float = |value| Expr::Literal(Literal::Float(value));
        let is =
            |value: &Expr, relation, limit: i32| value.clone().compare(relation, Expr::int(limit));
        let element = x.clone().at(y.clone());
        let cases = [
            (
                a.clone().or(is(&x, Less, 1)),
                Or,
                is(&x, Greater, 8).or(a),
                "((a or not (x in 1..=8)) or a)",
            ),
            (
                float(9.5).compare(Greater, x.clone()),
                And,
                x.clone().compare(GreaterOrEqual, float(-1.0)),
                "(x in -1.0..9.5)",
            ),
            (is(&x, Greater, 1), And, is(&x, Less, 8), "((x > 1) and (x < 8))"),
            (is(&x, GreaterOrEqual, 1), And, is(&y, Less, 8), "((x >= 1) and (y < 8))"),
            (is(&x, GreaterOrEqual, 8), And, is(&x, Less, 1), "((x >= 8) and (x < 1))"),
            (
                is(&x, GreaterOrEqual, 1),
                And,
                x.clone().compare(Less, float(8.5)),
                "((x >= 1) and (x < 8.5))",
            ),
            (is(&x, GreaterOrEqual, 1), Or, is(&x, Less, 8), "((x >= 1) or (x < 8))"),
            (
                is(&element, GreaterOrEqual, 1),
                And,
                is(&element, Less, 8),
                "((x[y] >= 1) and (x[y] < 8))",
            ),
        ];
        for (first, junction, second, wanted) in cases {
            assert_eq!(dump::expression(&unit, &first.join_as_range(junction, second)), wanted);
        }
    }
}
