//! Arithmetic against exact fractions of big integers.

use fastrand::Rng;
use num_bigint::{BigInt, Sign};
use rekindle_runtime::cobol::*;

pub fn ten_to(exponent: i32) -> BigInt {
    BigInt::from(10).pow(exponent.max(0) as u32)
}

/// Up to `most` digits, with many runs of nines and zeros, and often near 2^63.
pub fn units(random: &mut Rng, most: u32) -> i128 {
    let digit =
        |random: &mut Rng| [0, 9, 5, random.i128(0..10), random.i128(0..10)][random.usize(..5)];
    let magnitude = match random.u32(0..=most) {
        19 => i128::from(i64::MAX) + random.i128(-2..3),
        count => (0..count).fold(0, |sum, _| sum * 10 + digit(random)),
    };
    if random.bool() { magnitude } else { -magnitude }
}

fn value(random: &mut Rng, digits: u32) -> Value {
    Value::new(units(random, digits), random.i32(-2..8))
}

#[derive(Clone, Debug)]
struct Fraction(BigInt, BigInt);

impl Fraction {
    fn of(value: Value) -> Self {
        Self(value.units() * ten_to(-value.scale()), ten_to(value.scale()))
    }

    fn plus(&self, other: &Self) -> Self {
        Self(&self.0 * &other.1 + &other.0 * &self.1, &self.1 * &other.1)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self(-&other.0, other.1.clone()))
    }

    fn times(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0, &self.1 * &other.1)
    }

    fn over(&self, other: &Self) -> Self {
        Self(&self.0 * &other.1, &self.1 * &other.0)
    }

    fn sign(&self) -> Sign {
        self.0.sign() * self.1.sign()
    }

    fn units(&self, scale: i32, round: bool) -> BigInt {
        let tenths = &self.0 * ten_to(scale + 1) / (&self.1 * ten_to(-scale - 1));
        let half = BigInt::from_biguint(tenths.sign(), if round { 5_u8 } else { 0 }.into());
        (tenths + half) / 10
    }

    fn cut(&self, scale: i32) -> Self {
        Self(self.units(scale, false) * ten_to(-scale), ten_to(scale))
    }
}

/// Stores `result` in all four ways in a field that holds from `least` to `most` units.
fn check_field<F: Field + Exact>(result: impl Numeric, exact: &Fraction, least: i128, most: i128) {
    let scale = F::default().value().scale();
    let before = F::new(Value::new(1, scale));
    for round in [false, true] {
        let (mut checked, mut cut) = (before, before);
        let stored = if round { checked.try_set_rounded(result) } else { checked.try_set(result) };
        if round {
            cut.set_rounded(result)
        } else {
            cut.set(result)
        }
        let expected = if exact.1 == BigInt::ZERO {
            (false, BigInt::from(1), BigInt::from(1))
        } else {
            let units = exact.units(scale, round);
            let units = if least == 0 { units.magnitude().clone().into() } else { units };
            let fits = (least.into()..=most.into()).contains(&units);
            let wrapped = if least == -most - 1 {
                ((&units - least) & BigInt::from(most - least)) + least
            } else {
                &units % (BigInt::from(most) + 1)
            };
            (fits, if fits { units } else { 1.into() }, wrapped)
        };
        let got = (stored, checked.value().units().into(), cut.value().units().into());
        assert_eq!(got, expected, "{exact:?} in {}, {round}", std::any::type_name::<F>());
    }
}

fn check(random: &mut Rng, result: impl Numeric, exact: &Fraction) {
    let nines = |digits| 10_i128.pow(digits) - 1;
    match random.u8(..10) {
        0 => check_field::<Signed<5, 2>>(result, exact, -nines(5), nines(5)),
        1 => check_field::<Signed<18, 6>>(result, exact, -nines(18), nines(18)),
        2 => check_field::<Unsigned<9>>(result, exact, 0, nines(9)),
        3 => check_field::<SignedZoned<38, 20>>(result, exact, -nines(38), nines(38)),
        4 => check_field::<Packed<20, -3>>(result, exact, 0, nines(20)),
        5 => check_field::<SignedBinary<3, 5>>(result, exact, -nines(3), nines(3)),
        6 => check_field::<Int<i16>>(result, exact, -32768, 32767),
        7 => check_field::<Int<u64>>(result, exact, 0, u64::MAX.into()),
        8 => check_field::<SignedNativeBinary<18, 2>>(
            result,
            exact,
            i64::MIN.into(),
            i64::MAX.into(),
        ),
        _ => check_field::<Compact<7>>(result, exact, 0, 0xFF_FFFF),
    }
}

#[test]
fn every_operator_stores_its_exact_result() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..4000 {
        let (a, b, c, long) =
            (value(random, 19), value(random, 18), value(random, 6), value(random, 38));
        let (x, y, z, big) =
            (Fraction::of(a), Fraction::of(b), Fraction::of(c), Fraction::of(long));
        check(random, long, &big);
        check(random, a + b, &x.plus(&y));
        check(random, a - b, &x.minus(&y));
        check(random, a * b, &x.times(&y));
        check(random, a / b, &x.over(&y));
        check(random, long / c, &big.over(&z));
        check(random, c / long, &z.over(&big));
        let small = value(random, 9);
        check(random, c - small / c, &z.minus(&Fraction::of(small).over(&z)));
        check(
            random,
            c - (small / c).truncated(1) * c,
            &match z.sign() {
                Sign::NoSign => z.over(&z),
                _ => z.minus(&Fraction::of(small).over(&z).cut(1).times(&z)),
            },
        );
        check(random, long.wide() * long * a - b, &big.times(&big).times(&x).minus(&y));
        check(random, long.wide() * long / (a * b), &big.times(&big).over(&x.times(&y)));
    }
}

#[test]
fn remainders_comparisons_and_whole_parts_agree() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..4000 {
        let (a, b, long) = (value(random, 24), value(random, 20), value(random, 38));
        let (x, y, big) = (Fraction::of(a), Fraction::of(b), Fraction::of(long));
        assert_eq!(a.compare(long) as i8, x.minus(&big).sign() as i8 - 1);
        assert_eq!(long.wide().compare(b) as i8, big.minus(&y).sign() as i8 - 1);
        let whole = big.units(0, false).clamp(i64::MIN.into(), i64::MAX.into());
        assert_eq!(BigInt::from(long.to_i64()), whole);
        if b == 0 {
            assert!(a % b == 0 && a.modulo(b) == 0 && a.wide().modulo(b) == 0);
            continue;
        }
        let left = x.minus(&x.over(&y).cut(0).times(&y));
        let floored =
            if left.sign() * y.sign() == Sign::Minus { left.plus(&y) } else { left.clone() };
        check(random, a % b, &left);
        check(random, a.wide() % b, &left);
        check(random, a.modulo(b), &floored);
        check(random, a.wide().modulo(b), &floored);
    }
}

#[test]
fn assignment_operators_have_room_for_any_operand() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..3000 {
        let start = SignedPacked::<30, 12>::new(value(random, 20));
        let operand = Value::new(units(random, 38), random.i32(-5..38));
        let mut fields = [start; 4];
        fields[0] += operand;
        fields[1] -= operand;
        fields[2] *= operand;
        fields[3] /= operand;
        let (x, y) = (Fraction::of(start.value()), Fraction::of(operand));
        let quotient = if operand == 0 { x.clone() } else { x.over(&y) };
        for (field, exact) in fields.iter().zip([x.plus(&y), x.minus(&y), x.times(&y), quotient]) {
            assert_eq!(BigInt::from(field.value().units()), exact.units(12, false) % ten_to(30));
        }
    }
}

#[test]
fn long_division_is_exact_at_the_edges_of_limbs() {
    let random = &mut Rng::with_seed(4);
    let mut number = |limbs: usize| {
        (0..limbs).fold((0.wide(), BigInt::ZERO), |(wide, big), _| {
            let limb = [0, 1, u64::MAX, 1 << 63, random.u64(..)][random.usize(..5)];
            (wide * Value::new(1 << 64, 0) + Value::from(limb), (big << 64) + limb)
        })
    };
    for round in 0..3000 {
        let ((a, x), (b, y)) = (number(7), number(2 + round % 3));
        if b != 0 {
            assert_eq!((a % b).to_string(), (&x % &y).to_string());
            assert_eq!((a / b).truncated(0).to_string(), (&x / &y).to_string());
            assert!(function::sqrt(b * b) == b);
        }
    }
}

#[test]
fn each_rounding_mode_follows_the_standard() {
    let inputs = [dec!(2.49), dec!(2.5), dec!(3.50), dec!(-2.5), dec!(-2.501), dec!(3.00)];
    for (mode, expected) in [
        (Rounding::AwayFromZero, "3 3 4 -3 -3 3"),
        (Rounding::NearestAwayFromZero, "2 3 4 -3 -3 3"),
        (Rounding::NearestEven, "2 2 4 -2 -3 3"),
        (Rounding::NearestTowardZero, "2 2 3 -2 -3 3"),
        (Rounding::Prohibited, "NaN NaN NaN NaN NaN 3"),
        (Rounding::TowardGreater, "3 3 4 -2 -2 3"),
        (Rounding::TowardLesser, "2 2 3 -3 -3 3"),
        (Rounding::Truncation, "2 2 3 -2 -2 3"),
    ] {
        assert_eq!(inputs.map(|x| x.rounded(0, mode).to_string()).join(" "), expected);
    }
}

#[test]
fn a_quotient_in_further_arithmetic_is_cut_at_38_places() {
    assert_eq!((1.wide() / 3 * 3).to_string(), format!("0.{}", "9".repeat(38)));
}

#[test]
fn powers_are_exact_or_a_size_error() {
    let stored = |result: Wide| {
        let mut field = Signed::<18, 8>::default();
        field.try_set(result).then(|| field.to_string())
    };
    assert_eq!(stored(dec!(1.005).wide().pow(360)).unwrap(), "6.02257521");
    assert_eq!(stored((-2).wide().pow(-3)).unwrap(), "-0.12500000");
    assert_eq!(stored(16.wide().pow(dec!(0.25))).unwrap(), "2.00000000");
    assert_eq!(stored(dec!(0.5).wide().pow(i64::MAX)).unwrap(), "0.00000000");
    assert_eq!(stored(2.wide().pow(i64::MAX)), None);
    assert_eq!(stored((-8).wide().pow(dec!(0.5))), None);
    assert_eq!(stored(0.wide().pow(0)).unwrap(), "1.00000000");
    assert_eq!(stored(0.wide().checked_pow(0)), None);
}
