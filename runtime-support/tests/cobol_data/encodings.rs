//! The bytes of each usage, and what DISPLAY and MOVE make of them.

use fastrand::Rng;
use rekindle_runtime::cobol::*;

use crate::arithmetic::units;
use crate::shown;

fn check<F: Field + Exact + Record>(number: i128, bytes: &[u8]) {
    let field = F::new(Value::new(number, 0));
    assert_eq!(field.text().as_bytes(), bytes, "{number} in {}", std::any::type_name::<F>());
    assert_eq!(field.value().units(), number);
    assert!(field.is_numeric());
    assert_eq!(field.digits().to_string().parse(), Ok(number.abs()));
}

fn nibbles(text: &str) -> Vec<u8> {
    let even = format!("{}{text}", "0".repeat(text.len() % 2));
    (0..even.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&even[at..at + 2], 16).unwrap())
        .collect()
}

macro_rules! check_widths {
    ($random:ident: $($digits:literal)*) => {$({
        let number = units($random, $digits);
        let (digits, negative) = (format!("{:01$}", number.abs(), $digits), number < 0);
        let mut punched = digits.clone().into_bytes();
        punched[$digits - 1] += if negative { 0x40 } else { 0 };
        check::<Zoned<$digits>>(number.abs(), digits.as_bytes());
        check::<SignedZoned<$digits>>(number, &punched);
        check::<Comp6<$digits>>(number.abs(), &nibbles(&digits));
        check::<Packed<$digits>>(number.abs(), &nibbles(&format!("{digits}F")));
        let sign = if negative { 'D' } else { 'C' };
        check::<SignedPacked<$digits>>(number, &nibbles(&format!("{digits}{sign}")));
    })*};
}

#[test]
fn decimal_usages_hold_the_plainly_written_digits() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..300 {
        check_widths!(random: 1 2 3 4 5 7 8 9 14 15 16 17 18 19 20 31 32 33 38);
    }
    for number in (0..100_000_000).step_by(9973).chain(0..10_000) {
        check::<Zoned<8>>(number, format!("{number:08}").as_bytes());
        check::<Comp6<8>>(number, &nibbles(&format!("{number:08}")));
    }
}

#[test]
fn signs_and_binary_usages_have_gnucobols_bytes() {
    check::<SignedZoned<3, 0, Leading>>(-123, b"q23");
    check::<SignedZoned<3, 0, LeadingSeparate>>(-123, b"-123");
    check::<SignedZoned<3, 0, TrailingSeparate>>(123, b"123+");
    check::<Binary<2>>(99, &[99]);
    check::<SignedBinary<4>>(-2, &[0xFF, 0xFE]);
    check::<Binary<10>>(258, &[0, 0, 0, 0, 0, 0, 1, 2]);
    check::<SignedNativeBinary<9>>(-258, &[0xFE, 0xFE, 0xFF, 0xFF]);
    check::<Compact<5>>(65_536, &[1, 0, 0]);
    check::<Int<u16>>(258, &[2, 1]);
}

#[test]
fn display_is_as_in_gnucobol() {
    let x = dec!(-123456789.1234);
    assert_eq!(shown((Signed::<5, 2>::new(x), Unsigned::<2, 2>::new(x))), "-789.12.12");
    assert_eq!(shown(SignedZoned::<5, 2, TrailingSeparate>::new(x)), "789.12-");
    assert_eq!(shown((Signed::<2, 4>::new(x), SignedZoned::<2, -3>::new(x))), "-.0034-56000");
    assert_eq!(shown(SignedNativeBinary::<4>::new(x)), "+13035");
    assert_eq!(shown((Int::<i8>::new(x), " ", Compact::<4>::new(x))), "-021 2501");
    assert_eq!(shown((Float::new(x), " ", Double::new(x))), "-1.2345679E+8 -123456789.1234");
    assert_eq!(shown(Double::new(dec!(0.1))), "0.09999999999999999");
    assert_eq!(shown(Double::new(dec!(0.00001234))), "1.234E-5");
    assert_eq!(shown((dec!(-17.5) % 5, " ", x.wide() + 250)), "-00000002.5 -0000000123456539.1234");
}

#[test]
fn text_moves_to_numbers_as_in_gnucobol() {
    for (text, expected) in [
        (" -1.5", "-001 -001.50 -001"),
        ("1,234", "+234 +234.00 +234"),
        ("1 2", "+012 +012.00 +012"),
        ("12-", "+012 +000.00 +000"),
        ("A1", "+000 +000.00 +000"),
        ("1.2.3", "+001 +000.00 +000"),
        ("12.34X", "+012 +012.34 +000"),
        ("AB123456", "+456 +456.00 +000"),
        ("", "+000 +000.00 +000"),
    ] {
        let mut fields = <(SignedZoned<3>, SignedZoned<5, 2>, SignedPacked<3>)>::default();
        fields.0.set_text(text);
        fields.1.set_text(text);
        fields.2.set_text(text);
        assert_eq!(shown((fields.0, " ", fields.1, " ", fields.2)), expected, "{text}");
    }
}

#[test]
fn invalid_digits_survive_a_move_between_zoned_fields() {
    let source = *Chars::new(b"1 Aq").view::<SignedZoned<4>>();
    assert!(!source.is_numeric());
    assert_eq!(SignedZoned::<4>::new(source).text(), b"1 Aq");
    assert_eq!(SignedZoned::<6, 1, LeadingSeparate>::new(source).text(), b"-010A10");
    assert_eq!(Zoned::<2>::new(source).text(), b"A1");
    assert_eq!(SignedZoned::<2>::new(SignedZoned::<3>::new(-100)).text(), b"0p");
    assert_eq!(SignedZoned::<2>::new(SignedZoned::<3>::new(-100) + 0).text(), b"00");
}

#[test]
fn a_conversion_never_changes_the_number() {
    assert_eq!("-12.5".parse::<Signed<5, 2>>().unwrap().to_string(), "-12.50");
    assert_eq!("1.234".parse::<Signed<5, 2>>().unwrap_err(), NumberError::Range);
    assert_eq!("1e3".parse::<Signed<5, 2>>().unwrap_err(), NumberError::Syntax);
    assert_eq!(Unsigned::<3>::try_from(-1_i32).unwrap_err(), NumberError::Range);
    assert_eq!(u8::try_from(Packed::<5, 2>::new(255)), Ok(255));
    assert_eq!(u8::try_from(Packed::<5, 2>::new(dec!(2.5))), Err(NumberError::Range));
}

#[cfg(feature = "rust_decimal")]
#[test]
fn a_field_converts_to_and_from_rust_decimal() {
    let decimal = rust_decimal::Decimal::new(-125, 1);
    let field = SignedPacked::<5, 2>::try_from(decimal).unwrap();
    assert_eq!(field, dec!(-12.5));
    assert_eq!(rust_decimal::Decimal::try_from(field), Ok(decimal));
}

#[test]
fn a_double_is_the_nearest_towards_zero() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..2000 {
        let number = Value::new(units(random, 38).abs() + 1, random.i32(-30..60));
        let (stored, nearest) = (Double::new(number), number.to_string().parse::<f64>().unwrap());
        assert!([nearest, nearest.next_down()].contains(&stored.to_f64()), "{number}");
        assert!(stored.wide() <= number, "{number}");
        assert!(Double::from_f64(stored.to_f64().next_up()).wide() > number, "{number}");
        assert_eq!(Double::new(stored).text(), stored.text());
    }
}

#[test]
fn high_values_survive_a_move_between_packed_fields_of_one_type() {
    let key = *Text::<3>::new(HIGH_VALUES).view::<SignedPacked<5>>();
    assert!(!key.is_numeric());
    assert_eq!(*SignedPacked::<5>::new(key).text(), HIGH_VALUES);
}
