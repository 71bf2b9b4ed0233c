//! A formula's short cuts against the same expression in `Wide`.

use fastrand::Rng;
use rekindle_runtime::cobol::*;

use super::arithmetic::units;

fn agrees<F: Field + Exact>(quick: impl Numeric, wide: Wide) {
    let [mut a, mut b] = [[F::new(1); 4]; 2];
    assert_eq!(a[0].try_set(quick), b[0].try_set(wide), "{wide:?}");
    assert_eq!(a[1].try_set_rounded(quick), b[1].try_set_rounded(wide), "{wide:?}");
    a[2].set(quick);
    b[2].set(wide);
    a[3].set_rounded(quick);
    b[3].set_rounded(wide);
    let units = |fields: [F; 4]| fields.map(|field| field.value().units());
    assert_eq!(units(a), units(b), "{wide:?}");
}

/// Mostly small round numbers, whose results fall on the very edge of a digit.
fn operand(random: &mut Rng) -> Value {
    let most = [1, 2, 2, 4, 9, 19][random.usize(..6)];
    Value::new(units(random, most), [0, 0, 1, 2, 7, -2][random.usize(..6)])
}

#[test]
fn formulas_store_what_wide_arithmetic_stores() {
    let mut random = Rng::with_seed(21);
    for _ in 0..4000 {
        let [a, b, c, d] = [(); 4].map(|()| operand(&mut random));
        let (n, x) = (random.i64(-4..40), Double::from_f64((random.f64() - 0.3) * 50.0));
        macro_rules! check {
            ($start:ident: $($expression:expr;)*) => {$({
                let wide = { fn $start(x: impl Numeric) -> Wide { x.wide() } $expression };
                let quick = { fn $start<N: Numeric>(x: N) -> Formula<N> { x.formula() } $expression };
                agrees::<Signed<18>>(quick, wide);
                agrees::<Signed<11, 2>>(quick, wide);
                agrees::<Unsigned<18, 9>>(quick, wide);
                agrees::<Signed<4, -2>>(quick, wide);
                assert_eq!(quick.to_i64(), wide.to_i64());
            })*};
        }
        check! { start:
            start(a) / b * c;
            start(a) / b * b;
            start(a) / b / c - d;
            start(a) / b + start(c) / d;
            -(start(a) * b * c) / d;
            start(a) * b - start(c) * d;
            start(a) * (start(b) / 1200 + 1).pow(n);
            start(a) / (start(1) - (start(b) / c + 1).pow(-n));
            start(a).pow(n % 5) + start(b).pow(2);
            start(x) * a / b;
        }
        for square in [a, b * b] {
            agrees::<Signed<13, 4>>(square.formula().sqrt() * c, function::sqrt(square) * c);
        }
    }
}
