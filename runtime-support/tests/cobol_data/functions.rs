//! Intrinsic functions. Unless a test says otherwise, GnuCOBOL 3.1.2 displays the same.

use rekindle_runtime::Host;
use rekindle_runtime::cobol::function::*;
use rekindle_runtime::cobol::{Exact, Field, Numeric, Signed, Value, Wide, dec};

use crate::shown;

macro_rules! displays {
    ($($result:expr => $expected:literal,)*) => {
        $(assert_eq!(shown($result), $expected, "{}", stringify!($result));)*
    };
}

#[test]
fn irrational_results_have_96_digits() {
    displays! {
        sqrt(2) => "1.41421356237309504880168872420969807856967187537694807317667973799073247846210703885038753432764",
        sin(1) => ".841470984807896506652502321630298999622563060798371065672751709991910404391239668948639743543053",
        tan(1) => "1.55740772465490223050697480745836017308725077238152003838394660569886139715172728955509996520224",
        acos(-1) => "3.14159265358979323846264338327950288419716939937510582097494459230781640628620899862803482534212",
        log10(2) => ".301029995663981195213738894724493026768189881462108541310427461127108189274424509486927252118186",
        exp(50) => "5184705528587072464087.45332293348538482746910058384640190405693380685688479379539848009038870409",
        (sqrt(dec!(0.25)), log10(1000), cos(0), exp10(2)) => "00000000.5000000003000000001000000100",
        (sqrt(-1), log(0), asin(2)) => "000000000000000000000000000",
    }
}

#[test]
fn irrational_functions_undo_each_other_and_agree_with_f64() {
    let random = &mut fastrand::Rng::with_seed(1);
    let float = |number: Wide| number.to_string().parse::<f64>().unwrap();
    for _ in 0..100 {
        let x = Value::new(random.i128(-999_999..1_000_000) | 1, random.i32(4..12)).wide();
        let (positive, unit) = (abs(x), x / 100);
        for (back, start) in [
            (log(exp(x)), x),
            (tan(atan(x)), x),
            (sin(asin(unit)), unit),
            (cos(acos(unit)), unit),
            (sqrt(positive).pow(2), positive),
        ] {
            assert!(abs(back - start) < Value::new(1, 85), "{start} came back as {back}");
        }
        let near =
            |ours, theirs: f64| (float(ours) - theirs).abs() <= 1e-12 * theirs.abs().max(1.0);
        assert!(near(sin(x), float(x).sin()) && near(cos(x), float(x).cos()), "{x}");
        assert!(near(exp(x), float(x).exp()) && near(log(positive), float(positive).ln()), "{x}");
    }
}

#[test]
fn arithmetic_and_statistics() {
    let field = Signed::<5, 2>::new(dec!(-1.5));
    displays! {
        (integer(field), integer_part(field), integer(7.value() / 2)) => "-000000002-000000001000000003",
        (abs(field), sign(field), fraction_part(field)) => "+001.50-000000001-00000000.5",
        factorial(25) => "15511210043330985984000000",
        annuity(0, 4) => "0000000.25",
        annuity(dec!(0.1), 3).truncated(12) => "00000000.402114803625",
        present_value(dec!(0.1), [100, 100]) => "173.55371900826446280991735537190082644627",
        mean([1, 2, 4]) => "2.33333333333333333333333333333333333333",
        (median([4, 1, 2, 9]), midrange([1, 2]), range([1, 5])) => "00000000300000001.5000000004",
        (variance([1, 2]), standard_deviation([1, 2])) => "0000000.2500000000.5",
        (max([field, Signed::new(1)]), ord_max([3, 3, 1]), ord_min([2, 1])) => "+001.00000000001000000002",
    }
}

#[test]
fn numval_reads_only_well_formed_text() {
    for (text, values, errors) in [
        ("12.5-", "-12.5 -12.5 -12.5", [0, 0, 0]),
        ("12CR", "-12 -12 0", [0, 0, 3]),
        ("- $ 1,234.50", "0 -1234.50 0", [3, 0, 3]),
        ("1.5 E +2", "0 0 150", [5, 5, 0]),
        ("1,2.3,4", "0 0 0", [2, 6, 2]),
        ("12 C ", "0 0 0", [5, 5, 4]),
        ("1E+12345", "0 0 0", [2, 2, 8]),
        ("+1+", "0 0 0", [3, 3, 3]),
        ("- ", "0 0 0", [3, 3, 3]),
    ] {
        assert_eq!(format!("{} {} {}", numval(text), numval_c(text), numval_f(text)), values);
        let tests = [test_numval(text), test_numval_c(text), test_numval_f(text)];
        assert_eq!(tests.map(Numeric::to_i64), errors, "{text}");
    }
    assert_eq!(
        Notation::PLAIN.decimal_comma().currency("EUR").numval_c("EUR 1.234,5"),
        dec!(1234.5)
    );
}

#[test]
fn text_functions() {
    displays! {
        (upper_case("a1"), lower_case("B"), reverse("xyz"), char(66), ord("A")) => "A1bzyxA000000066",
        ("[", trim(" a b "), trim_leading(" c "), trim_trailing(" d "), trim("  "), "]") => "[a bc  d]",
        substitute("aabca", [(b"a", b"x"), (b"bc", b"-")]) => "xx-x",
        substitute_case("aAb", [(b"A", b"zz")]) => "zzzzb",
        (max_text(["ab", "b"]), min_text(["ab", "b"]), locale_compare("a", "b")) => "bab<",
        (hex_of("J"), bit_of("J"), hex_to_char("4a"), bit_to_char("01001010")) => "4A01001010JJ",
    }
    let long = "ab".repeat(200);
    assert_eq!(substitute(&long, [(b"a", b"cd")]), "cdb".repeat(200));
    assert_eq!(upper_case(concatenate((&long, "c"))), long.to_uppercase() + "C");
    for text in [0, 255, 256, 257].map(|length| &long[..length]) {
        assert_eq!(trim(text).as_bytes(), text.as_bytes());
        assert_eq!(upper_case(text).as_bytes(), text.to_uppercase().as_bytes());
        assert!(reverse(text).as_bytes().iter().copied().eq(text.bytes().rev()));
    }
}

#[test]
fn dates_and_times() {
    let host = Host::captured().with_clock("1985-06-01T09:30:05.25");
    displays! {
        (integer_of_date(20240229), integer_of_day(2024060)) => "000154557000154557",
        (date_of_integer(150000), day_of_integer(150000), date_of_integer(0)) => "20110908201125100000000",
        (test_date_yyyymmdd(20230229), test_day_yyyyddd(2023366)) => "000000003000000002",
        (year_to_yyyy(21, 20, 2000), day_to_yyyyddd(99001, -10, 2000)) => "000001921001899001",
        (current_date(&host), seconds_past_midnight(&host)) => "1985060109300525+0000000034205",
        combined_datetime(150000, 3600) => "150000.036",
        formatted_date("YYYY-Www-D", 150000) => "2011-W36-4",
        formatted_date("YYYYMMDD", 0) => "        ",
        formatted_time("hh:mm:ss.ss+hh:mm", dec!(3661.5), -300) => "01:01:01.50-05:00",
        formatted_datetime("YYYY-MM-DDThh:mm:ssZ", 150000, 5, 60) => "2011-09-07T23:00:05Z",
        integer_of_formatted_date("YYYY-Www-D", "2020-W53-7") => "000153405",
        seconds_from_formatted_time("hhmmss.ss", "010101.25") => "0003661.25",
        test_formatted_datetime("YYYYMMDD", "20240230") => "000000007",
        test_formatted_datetime("YYYY-MM-DD", "1600-12-01") => "000000004",
        test_formatted_datetime("YYYYMMDD", "200701011") => "000000009",
        test_formatted_datetime("hhmmssZ ", "101010Z  ") => "000000000",
        integer_of_formatted_date("YYYYMMDDThhmmss", "20070101") => "000148289",
        (locale_date(20240229), locale_time_from_seconds(3700)) => "02/29/2401:01:40",
    }
    for days in (1..=3_067_671).step_by(997).chain([3_067_671]) {
        assert_eq!(integer_of_date(date_of_integer(days)), days);
        assert_eq!(integer_of_formatted_date("YYYYWwwD", formatted_date("YYYYWwwD", days)), days);
    }
}

#[test]
fn random_numbers_follow_their_seed() {
    let (host, mut random) = (Host::captured(), Random::default());
    displays! {
        random.next(&host) => "0.8401877171547095",
        random.seeded(42) => "0.03346994800189042",
        random.next(&host) => "0.3299642076389697",
        Random::default().next(&host.with_seed(42)) => "0.03346994800189042",
    }
}
