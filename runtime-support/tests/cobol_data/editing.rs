//! Edited fields against an editor that follows the standard's rules one character at a time.

use fastrand::Rng;
use rekindle_runtime::cobol::*;

use crate::arithmetic::units;

/// Edits `units`, which are at the picture's scale. The picture has no repeat counts.
fn plainly_edited(picture: &str, units: i128) -> String {
    let floating = "+-$".chars().find(|symbol| picture.matches(*symbol).count() > 1);
    let is_digit = |symbol: char| "9Z*".contains(symbol) || Some(symbol) == floating;
    let count = picture.matches(is_digit).count() - usize::from(floating.is_some());
    let units = units % 10_i128.pow(count as u32);
    let fill = if picture.contains('*') { '*' } else { ' ' };
    let printed = picture.chars().filter(|symbol| !"VP".contains(*symbol));
    if units == 0 && !picture.contains('9') {
        return printed
            .map(|symbol| if (symbol, fill) == ('.', '*') { '.' } else { fill })
            .collect();
    }
    let sign = |symbol| match (symbol, units < 0) {
        ('+' | '-', true) => '-',
        ('-' | 'C' | 'R', false) => ' ',
        _ => symbol,
    };
    let digits = format!("{:0count$}", units.abs());
    let (mut digits, mut out) = (digits.chars(), String::new());
    let (mut suppressing, mut significant) = (false, false);
    for symbol in picture.chars() {
        let starts_floating = Some(symbol) == floating && !suppressing && !significant;
        let digit = (is_digit(symbol) && !starts_floating).then(|| digits.next().unwrap());
        suppressing |= is_digit(symbol) && !significant && symbol != '9';
        if !significant && ("9.V".contains(symbol) || digit.is_some_and(|digit| digit != '0')) {
            (significant, suppressing) = (true, false);
            if let Some(floating) = floating {
                out.pop();
                out.push(sign(floating));
            }
        }
        match symbol {
            'V' | 'P' => {}
            _ if suppressing => out.push(fill),
            'B' => out.push(' '),
            _ => out.push(digit.unwrap_or(sign(symbol))),
        }
    }
    out
}

macro_rules! check {
    ($random:ident: $($picture:literal $scale:literal),*) => {$({
        let (units, mut field) = (units($random, $picture.len() as u32), <edited!($picture)>::default());
        field.set(Value::new(units, $scale));
        assert_eq!(field.to_string(), plainly_edited($picture, units), "{units} in {}", $picture);
        let mut again = field;
        again.set(field.value());
        assert_eq!(again, field);
    })*};
}

#[test]
fn pictures_agree_with_the_plain_editor() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..1500 {
        check!(random: "9999/9999" 0, "ZZ,ZZ9.99" 2, "$$$,$$9.99CR" 2, "-Z,ZZZ,ZZ9.99" 2, "ZZZ.ZZ" 2);
        check!(random: "+++,+++.++" 2, "---9" 0, "$**,***.**CR" 2, "**9.99-" 2, "$ZZZ+" 0, "+$$$$" 0);
        check!(random: "99B99B00" 0, "ZZ/ZZ/ZZ" 0, "ZZVZZ" 2, "ZZZPP" -2, "VPP99-" 4, "$.$$" 2, ".ZZ" 2);
        check!(random: "-,---,---,---,---,---,--9.9999" 4, "$$B$$9" 0, "Z" 0, "+9" 0, "0ZZ9" 0);
    }
}

#[test]
fn clauses_change_the_symbols() {
    assert_eq!(<edited!("Z.ZZ9,9(2)", decimal_comma)>::new(dec!(1234.5)), "1.234,50");
    assert_eq!(<edited!("F(4)9DB", currency = b'F')>::new(-12), "  F12DB");
    assert_eq!(<edited!("99.99", blank_when_zero)>::new(dec!(0.001)), SPACES);
    assert_eq!(<edited!("+9.9")>::new(dec!(-0.01)), "+0.0");
}

#[test]
fn a_size_error_leaves_an_edited_field_alone() {
    let mut field = <edited!("$$9.9")>::new(1);
    assert!(!field.try_set_rounded(dec!(99.95)));
    assert_eq!(field, " $1.0");
    assert!(field.try_set(dec!(99.95)));
    assert_eq!(field, "$99.9");
    field.set_text(" 2.5");
    assert_eq!(field, " $2.5");
}

#[test]
fn text_is_edited_around_insertions() {
    let mut field = <edited_text!("X(2)BX0/99")>::default();
    assert_eq!(field, "    0/");
    field.set("abcd");
    assert_eq!(field, "ab c0/d");
    field.set(all("xy"));
    assert_eq!(field, "xy x0/yx");
}
