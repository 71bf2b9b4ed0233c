use rekindle_macros::cobol;
use rekindle_runtime::Host;
use rekindle_runtime::cobol::{Alphanumeric, Field, Packed, Text, Zoned};
use rust_decimal::Decimal;

use crate::printed;

cobol!(mod dues, file = "legacy/dues.cbl", include = ["legacy/common"]);

fn harbour() -> dues::Instance {
    let mut dues = dues::Instance::new(&Host::captured());
    dues.unit.register("port-rate", |arguments, unit| {
        let (port, rate): (&mut Text<2>, &mut Zoned<4, 2>) = arguments.records(unit)?;
        assert!(*port != "??", "the port is unknown");
        *rate = if *port == "NO" { "1.25" } else { "250" }.parse()?;
        Ok(())
    });
    dues
}

fn landed_at(port: &str) -> dues::Shipment {
    let mut shipment = dues::Shipment::default();
    shipment.stage.set("L");
    shipment.tonnes = Decimal::new(1001, 1).try_into().unwrap();
    shipment.port_count.set(1);
    shipment.ports[1].set(port);
    shipment
}

#[test]
fn a_subprogram_takes_its_records_and_calls_rust_without_allocating() {
    let (mut dues, mut shipment, mut amount) = (harbour(), landed_at("NO"), Packed::default());
    let allocated = allocation_counter::measure(|| {
        assert_eq!(dues.run(&mut shipment, &mut amount).unwrap(), 0);
    });
    assert_eq!(Decimal::try_from(amount), Ok(Decimal::new(12513, 2)));
    assert_eq!(allocated.count_total, 0);
}

#[test]
fn exit_program_returns_and_each_instance_keeps_its_own_data() {
    let (mut one, other) = (harbour(), harbour());
    for _ in 0..2 {
        assert_eq!(one.run(&mut Default::default(), &mut Default::default()).unwrap(), 4);
    }
    assert_eq!([one.calls_made, other.calls_made], [2, 0]);
}

#[test]
fn faults_name_the_statement_and_leave_the_instance_usable() {
    let mut dues = harbour();
    let mut call = |mut shipment| dues.run(&mut shipment, &mut Default::default());
    let mut beyond = landed_at("NO");
    beyond.port_count.set(7);
    let fault = call(beyond).unwrap_err().to_string();
    assert!(fault.starts_with("dues.cbl:17: ") && fault.contains('7'), "{fault}");
    let refused = call(landed_at("SE")).unwrap_err();
    assert_eq!(refused.to_string(), "dues.cbl:17: the number does not fit");
    assert_eq!(call(landed_at("??")).unwrap_err().to_string(), "dues.cbl:17: the port is unknown");
    assert_eq!(call(landed_at("NO")).unwrap(), 0);
}

#[test]
fn a_called_program_keeps_its_data_through_a_fault() {
    cobol! { mod berths {
        PROGRAM-ID. OFFICE.
        PROCEDURE DIVISION.
            CALL "ALLOT".
        END PROGRAM OFFICE.
        PROGRAM-ID. ALLOT.
        DATA DIVISION.
        WORKING-STORAGE SECTION.
        01 TAKEN PIC 9 VALUE 0.
        01 QUAY.
           05 BERTH PIC X OCCURS 1.
        PROCEDURE DIVISION.
            ADD 1 TO TAKEN
            MOVE "X" TO BERTH (TAKEN).
        END PROGRAM ALLOT.
    } }
    let mut office = berths::Instance::new(&Host::captured());
    office.run().unwrap();
    assert!(office.run().unwrap_err().message().starts_with("subscript 2 "));
    assert!(office.allot().unwrap_err().message().starts_with("subscript 3 "));
}

#[test]
fn every_program_of_the_source_is_a_method() {
    let mut pair = dues::halve::Pair { whole: 85.try_into().unwrap(), ..Default::default() };
    assert_eq!(harbour().halve(&mut pair).unwrap(), 1);
    assert_eq!(pair.half, 42);
}

#[test]
fn a_whole_program_runs_on_the_callers_host_and_stop_run_gives_its_status() {
    cobol! { mod stamp {
        IDENTIFICATION DIVISION.
        PROGRAM-ID. STAMP.
        ENVIRONMENT DIVISION.
        INPUT-OUTPUT SECTION.
        FILE-CONTROL.
            SELECT JOURNAL ASSIGN TO "stamp.txt" ORGANIZATION LINE SEQUENTIAL.
        DATA DIVISION.
        FILE SECTION.
        FD JOURNAL.
        01 JOURNAL-LINE.
           05 STAMPED-ON PIC X(8).
           05 VESSEL     PIC X(8).
        PROCEDURE DIVISION.
            OPEN OUTPUT JOURNAL
            ACCEPT STAMPED-ON FROM DATE YYYYMMDD
            ACCEPT VESSEL
            DISPLAY "STAMPED " VESSEL
            WRITE JOURNAL-LINE
            MOVE 12 TO RETURN-CODE
            STOP RUN.
    } }
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let host = Host::captured().with_clock("1985-06-01").with_directory(folder);
    let journal = || std::fs::read_to_string(folder.join("stamp.txt")).unwrap();
    assert_eq!(stamp::run_on(&host.clone().with_input("ORION\n")).unwrap(), 12);
    assert_eq!(
        (printed(&host), journal()),
        ("STAMPED ORION   \n".into(), "19850601ORION\n".into())
    );

    let mut instance = stamp::Instance::new(&host.with_input("VEGA\n"));
    assert_eq!(instance.run().unwrap(), 12);
    instance.close().unwrap();
    assert_eq!(journal(), "19850601VEGA\n");
}

#[test]
fn an_initial_program_starts_afresh_and_an_entry_is_a_method() {
    cobol! { mod tally {
        PROGRAM-ID. TALLY IS INITIAL.
        DATA DIVISION.
        WORKING-STORAGE SECTION.
        01 TOTAL PIC 99 VALUE 10.
        LINKAGE SECTION.
        01 AMOUNT PIC 99.
        PROCEDURE DIVISION USING AMOUNT.
            ADD AMOUNT TO TOTAL
            MOVE TOTAL TO AMOUNT
            GOBACK.
        ENTRY "DOUBLE-UP" USING AMOUNT.
            ADD AMOUNT TO AMOUNT
            GOBACK.
    } }
    let (mut tally, mut amount) = (tally::Instance::new(&Host::captured()), Zoned::default());
    tally.run(&mut amount).unwrap();
    tally.run(&mut amount).unwrap();
    tally.double_up(&mut amount).unwrap();
    assert_eq!(amount, 40);
}

#[test]
fn endless_recursion_is_a_fault_even_from_a_small_stack() {
    cobol!(mod endless, r#"PROGRAM-ID. ENDLESS RECURSIVE. PROCEDURE DIVISION. CALL "ENDLESS"."#);
    let call = || endless::Instance::new(&Host::captured()).run().unwrap_err();
    let fault = std::thread::Builder::new().stack_size(64 << 10).spawn(call).unwrap().join();
    assert!(fault.unwrap().message().contains("without finishing"));
}

#[test]
fn options_reach_the_translator() {
    cobol!(mod order, r#"
       PROGRAM-ID. LETTERS.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01 LETTER PIC X VALUE "A".
       PROCEDURE DIVISION.
       >>IF PORT = "OSLO"
      D    IF LETTER < "1" DISPLAY "LETTERS FIRST".
       >>END-IF
    "#, format = fixed, dialect = "gnucobol", debugging_lines = true, ebcdic_order = true,
    define = "PORT=OSLO");
    let host = Host::captured();
    order::run_on(&host).unwrap();
    assert_eq!(printed(&host), "LETTERS FIRST\n");
}
