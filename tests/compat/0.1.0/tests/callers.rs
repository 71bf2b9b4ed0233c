//! The macros and the modules of `Build`, used as the release's manual describes.

use rekindle_macros::{basic, chaprola, cobol, copybook, jpl, wpl};
use rekindle_runtime::basic::real;
use rekindle_runtime::cobol::{
    Alphanumeric, Arguments, Field, Record, RecordReader, RecordWriter, RunUnit, SignedPacked,
    Text, Zoned,
};
use rekindle_runtime::{Fault, Host, Result};
use rekindle_tests::Sandbox;

include!(concat!(env!("OUT_DIR"), "/built_hire.rs"));
include!(concat!(env!("OUT_DIR"), "/built_records.rs"));
include!(concat!(env!("OUT_DIR"), "/built_greet.rs"));

cobol!(
    pub mod hire,
    file = ["legacy/hire.cbl", "legacy/surcharge.cbl"],
    include = "legacy/copy",
    encoding = "cp850",
    dialect = gnucobol,
    format = free,
    debugging_lines = false,
    ebcdic_order = false,
    define = ["UNUSED=1"],
);

fn hourly_rate(arguments: &mut Arguments, unit: &mut RunUnit) -> Result<()> {
    let (boat, rate): (&mut Text<6>, &mut Zoned<4, 2>) = arguments.records(unit)?;
    *rate = if *boat == "SKIFF" { "4.25" } else { "9" }.parse()?;
    Ok(())
}

fn skiff(oars: u32) -> hire::Booking {
    let mut booking = hire::Booking {
        boat: "SKIFF".try_into().unwrap(),
        hours: 3.try_into().unwrap(),
        oars: oars.try_into().unwrap(),
        ..Default::default()
    };
    booking.crew[2].set("ANN");
    booking
}

#[test]
fn a_cobol_instance_takes_records_and_shows_its_fields() {
    let mut hire = hire::Instance::new(&Host::captured());
    hire.unit.register("HOURLY-RATE", hourly_rate);
    let mut booking = skiff(2);
    assert!(booking.booked());
    assert_eq!(hire.run(&mut booking).unwrap(), 0);
    assert!(booking.returned());
    assert_eq!(booking.price.to_string(), "14.25");
    assert_eq!(hire.hires, 1);
    assert_eq!(hire.rate.to_string(), "4.25");
    assert_eq!(String::from(hire.last_hire.last_boat), "SKIFF");
    assert_eq!(hire.last_hire.last_rower, "ANN");

    hire.hires.set(40);
    hire.run(&mut booking).unwrap();
    assert_eq!(i64::try_from(hire.hires), Ok(41));

    let mut amount: SignedPacked<5, 2> = "2.00".parse().unwrap();
    hire.surcharge(&mut amount).unwrap();
    assert_eq!(amount.to_string(), "3.50");
    hire.close().unwrap();
}

#[test]
fn a_fault_has_its_place_and_an_instance_moves_between_threads() {
    let mut hire = hire::Instance::new(&Host::captured());
    hire.unit.register("HOURLY-RATE", hourly_rate);
    let thread = std::thread::spawn(move || hire.run(&mut skiff(3)));
    let fault: Fault = thread.join().unwrap().unwrap_err();
    assert_eq!(fault.place().unwrap().to_string(), "hire.cbl:21");
}

#[test]
fn a_build_script_gives_the_same_module_under_its_options() {
    let host = Host::captured();
    let mut hire = built_hire::Instance::new(&host);
    hire.unit.register("HOURLY-RATE", hourly_rate);
    let mut booking = built_hire::Booking::default();
    booking.boat.set("PUNT");
    booking.hours.set(2);
    booking.oars.set(1);
    // Letters come before digits only in EBCDIC.
    assert_eq!(hire.run(&mut booking).unwrap(), 4);
    assert_eq!(booking.price.to_string(), "19.50");
    assert_eq!(host.output(), b"HIRING PUNT  \n");
}

#[test]
fn a_build_script_takes_a_screen() {
    let host = Host::captured().with_input("Ida<XMIT>\n");
    assert_eq!(built_greet::run_on(&host).unwrap(), 0);
    let printed = String::from_utf8(host.output()).unwrap();
    assert!(printed.contains("Welcome, Ida"), "{printed}");
}

#[test]
fn records_keep_their_bytes_and_their_files() {
    copybook!(mod records, file = "legacy/copy/booking.cpy");
    let mut booking = records::Booking::default();
    booking.boat.set("DORY");
    booking.set_returned();
    booking.hours.set(12);
    booking.price = "-7.5".parse().unwrap();
    booking.oars.set(258);
    booking.crew[1].set("JO");
    booking.jetty_no_mut().set(7);
    assert_eq!(booking.text().as_bytes(), b"DORY  R12\x00\x75\x0D\x01\x02JO    07");

    let folder = Sandbox::new("");
    let mut file = RecordWriter::create(folder.path("BOOKINGS"), "cp037,rdw").unwrap();
    file.write(&booking).unwrap();
    file.close().unwrap();
    assert_eq!(folder.read("BOOKINGS")[..8], *b"\x00\x1A\x00\x00\xC4\xD6\xD9\xE8");

    let mut file = RecordReader::open(folder.path("BOOKINGS"), "cp037,rdw").unwrap();
    let read: built_records::Booking = file.next().unwrap().unwrap();
    assert_eq!(read.text().as_bytes(), booking.text().as_bytes());
    assert_eq!(u32::try_from(*read.jetty_no()), Ok(7));
}

#[test]
fn a_whole_program_runs_on_the_host_that_it_is_given() {
    cobol!(
        mod echo,
        r#"PROGRAM-ID. ECHO.
        DATA DIVISION. WORKING-STORAGE SECTION. 01 WORD PIC X(6).
        PROCEDURE DIVISION.
            ACCEPT WORD DISPLAY WORD
            ACCEPT WORD FROM DATE DISPLAY WORD
            ACCEPT WORD FROM COMMAND-LINE DISPLAY WORD
            STOP RUN RETURNING 3."#
    );
    let host = Host::captured()
        .with_input("typed\n")
        .with_clock("1985-06-01T09:30:00")
        .with_arguments(["given"]);
    assert_eq!(echo::run_on(&host).unwrap(), 3);
    assert_eq!(host.output(), b"typed \n850601\ngiven \n");
    let _: fn() -> std::result::Result<i32, Fault> = echo::run;
}

#[test]
fn basic_shows_its_common_variables() {
    basic! { mod double {
        10 COM N,T$[8]
        20 LET N=N*2
        30 LET T$="DOUBLED"
        40 END
    } }
    let mut double = double::Instance::new(&Host::captured());
    double.n = real(21);
    double.run().unwrap();
    assert_eq!(double.n, real(42));
    assert!(double.t_text == "DOUBLED");
}

#[test]
fn jpl_procedures_are_methods_that_call_back() {
    jpl! { mod moor {
        vars jetty places
        parms jetty
        retvar places
        call free_places :jetty
        msg emsg ":jetty has :places free"
    } }
    let host = Host::captured();
    let mut program = moor::Instance::new(&host);
    program.jpl.register_call("free_places", |_, _command| Ok(5));
    program.moor("North").unwrap();
    assert_eq!(host.output(), b"North has 5 free\n");
}

#[test]
fn wpl_shows_its_document_and_variables() {
    wpl! { mod notice {
        B
        F/BOAT/$A/A
        PSX+2
    } }
    let mut notice = notice::Instance::new(&Host::captured());
    notice.document.insert("BOAT is due.").unwrap();
    notice.vars.a.set("Dory");
    notice.run().unwrap();
    assert_eq!(notice.document.text(), "Dory is due.");
    assert_eq!(notice.vars.x.to_string(), "2");
}

#[test]
fn chaprola_shows_its_registers() {
    chaprola! { mod fee {
        LET R3 = R1 * R2
        STOP
    } }
    let mut fee = fee::Instance::new(&Host::captured());
    fee.r1 = 2.5;
    fee.r2 = 4.0;
    fee.run().unwrap();
    assert_eq!(fee.r3, 10.0);
}
