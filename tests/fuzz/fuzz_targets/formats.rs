//! Pictures, and the formats and expressions that are parsed while a program runs. The first byte
//! chooses a parser; a line feed parts a format from the text that it is applied to.

#![no_main]

use rekindle_runtime::cobol::function;
use rekindle_runtime::{Host, chaprola, jpl};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, rest @ ..] = input else { return };
    let whole = String::from_utf8_lossy(rest);
    let (format, text) = whole.split_once('\n').unwrap_or((&whole, ""));
    let number = text.parse::<i64>().unwrap_or(1);
    let host = Host::captured();
    rekindle_fuzz::allowing_faults(|| match choice % 12 {
        0 => picture(format),
        1 => _ = (function::numval(format), function::test_numval(format)),
        2 => _ = (function::numval_c(format), function::numval_f(format)),
        3 => _ = function::formatted_date(format, number),
        4 => _ = function::formatted_time(format, number, number / 100),
        5 => _ = function::test_formatted_datetime(format, text),
        6 => _ = function::integer_of_formatted_date(format, text),
        7 => _ = function::seconds_from_formatted_time(format, text),
        8 => _ = jpl::Jpl::new(&host).math(format, &mut []),
        9 => _ = jpl::Jpl::new(&host).test(format, &[]),
        10 => _ = jpl::Jpl::new(&host).text(format, &[]),
        _ => _ = chaprola_number(&host, format, number as u8),
    });
});

fn picture(picture: &str) {
    let program = format!(
        "IDENTIFICATION DIVISION.\nPROGRAM-ID. P.\nDATA DIVISION.\nWORKING-STORAGE SECTION.\n\
         01 A PIC {picture}.\nPROCEDURE DIVISION.\nMOVE 1 TO A.\nDISPLAY A.\n"
    );
    rekindle_fuzz::check("main.cbl", program.as_bytes());
}

fn chaprola_number(host: &Host, text: &str, places: u8) -> rekindle_runtime::Result<()> {
    use chaprola::Format::{Dollars, Exponent, Fixed, ZeroFilled};
    let (mut machine, field) = (chaprola::Machine::new(host), chaprola::user(1, 40));
    machine.set(field, text);
    let value = machine.get(field)?;
    for format in [ZeroFilled, Fixed(places), Exponent(places), Dollars(places)] {
        machine.put(field, value, format);
    }
    Ok(())
}
