//! Two tests of one value against literals, written as one test of a range.

use syn::{BinOp, Expr, Lit, UnOp};

use super::build;

/// `first && second` if `is_all`, else `first || second`, where that is a test of a range.
pub fn range_test(first: &Expr, is_all: bool, second: &Expr) -> Option<Expr> {
    let bound =
        |test: &Expr| Bound::of(if is_all { test.clone() } else { build::not(test.clone()) });
    let (mut low, mut high) = (bound(first)?, bound(second)?);
    if high.is_lower {
        std::mem::swap(&mut low, &mut high);
    }
    let (least, is_whole) = literal(&low.limit)?;
    let is_range = low.is_lower && low.is_inclusive && !high.is_lower && low.value == high.value;
    if !is_range || !literal(&high.limit).is_some_and(|most| least < most.0 && is_whole == most.1) {
        return None;
    }
    let range = if high.is_inclusive { build::through } else { build::until };
    let test = build::method(range(low.limit, high.limit), "contains", [build::borrow(low.value)]);
    Some(if is_all { test } else { build::not(test) })
}

/// Joins two chains of tests, of which the two that meet may become one [`range_test`].
pub fn joined(left: Expr, is_all: bool, right: Expr) -> Expr {
    let (mut tests, mut later) = (Vec::new(), Vec::new());
    links(left, is_all, &mut tests);
    links(right, is_all, &mut later);
    if let Some(range) = range_test(&tests[tests.len() - 1], is_all, &later[0]) {
        tests.pop();
        later[0] = range;
    }
    let join = if is_all { build::and } else { build::or };
    tests.into_iter().chain(later).reduce(join).unwrap_or(Expr::PLACEHOLDER)
}

fn links(test: Expr, is_all: bool, found: &mut Vec<Expr>) {
    match test {
        Expr::Binary(chain)
            if matches!((chain.op, is_all), (BinOp::And(_), true) | (BinOp::Or(_), false)) =>
        {
            links(*chain.left, is_all, found);
            links(*chain.right, is_all, found);
        }
        test => found.push(test),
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
        let Expr::Binary(syn::ExprBinary { left, op, right, .. }) = test else { return None };
        let (is_lower, is_inclusive) = match op {
            BinOp::Ge(_) => (true, true),
            BinOp::Gt(_) => (true, false),
            BinOp::Le(_) => (false, true),
            BinOp::Lt(_) => (false, false),
            _ => return None,
        };
        let (value, limit, is_lower) = match literal(&right) {
            Some(_) => (*left, *right, is_lower),
            None => (*right, *left, !is_lower),
        };
        is_steady(&value).then_some(Self { value, limit, is_lower, is_inclusive })
    }
}

/// Whether reading it once is as good as reading it twice: a variable, or a conversion of one.
fn is_steady(value: &Expr) -> bool {
    match value {
        Expr::Path(_) | Expr::Field(_) => true,
        Expr::MethodCall(call) => {
            ["defined", "number"].iter().any(|name| call.method == name)
                && call.args.is_empty()
                && is_steady(&call.receiver)
        }
        _ => false,
    }
}

/// A number's value, and whether it is written as an integer.
fn literal(number: &Expr) -> Option<(f64, bool)> {
    match number {
        Expr::Unary(syn::ExprUnary { op: UnOp::Neg(_), expr, .. }) => {
            literal(expr).map(|(value, is_whole)| (-value, is_whole))
        }
        Expr::Lit(syn::ExprLit { lit: Lit::Int(n), .. }) => Some((n.base10_parse().ok()?, true)),
        Expr::Lit(syn::ExprLit { lit: Lit::Float(n), .. }) => Some((n.base10_parse().ok()?, false)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_two_ends_of_one_range_are_merged() {
        let parse = |text: &str| syn::parse_str::<Expr>(text).unwrap();
        let shown =
            |test: Expr| crate::print::items(vec![syn::parse_quote!(const T: bool = #test;)]).text;
        for (left, is_all, right, wanted) in [
            ("a || x < 1", false, "x > 8 || b", "a || !(1..=8).contains(&x) || b"),
            ("9.5 > self.x", true, "self.x >= -1.0", "(-1.0..9.5).contains(&self.x)"),
            ("x > 1", true, "x < 8", "x > 1 && x < 8"),
            ("x >= 1", true, "y < 8", "x >= 1 && y < 8"),
            ("x >= 8", true, "x < 1", "x >= 8 && x < 1"),
            ("x >= 1", true, "x < 8.5", "x >= 1 && x < 8.5"),
            ("x >= 1", false, "x < 8", "x >= 1 || x < 8"),
            ("f() >= 1", true, "f() < 8", "f() >= 1 && f() < 8"),
        ] {
            assert_eq!(shown(joined(parse(left), is_all, parse(right))), shown(parse(wanted)));
        }
    }
}
