//! What a CALL's arguments and a pointer's target may reach, and how long they are.

use crate::sandbox;

const CALLEES: &str = "END PROGRAM MAIN.
    PROGRAM-ID. SHOW. DATA DIVISION. LINKAGE SECTION. 01 GIVEN PIC X ANY LENGTH. 01 OTHER-ONE PIC X.
    PROCEDURE DIVISION USING GIVEN OTHER-ONE. DISPLAY '[' GIVEN ']'. END PROGRAM SHOW.
    PROGRAM-ID. FILL-UP. DATA DIVISION. LINKAGE SECTION. 01 GIVEN PIC X(6).
    PROCEDURE DIVISION USING GIVEN. MOVE '5fresh' TO GIVEN. END PROGRAM FILL-UP.";

fn run(data: &str, procedure: &str) -> rekindle_tests::Outcome {
    let source = format!(
        "PROGRAM-ID. MAIN. DATA DIVISION. WORKING-STORAGE SECTION. {data}\nPROCEDURE DIVISION.\n{procedure}.\n{CALLEES}"
    );
    sandbox().with("main.cbl", source).rekindle("run main.cbl")
}

#[test]
fn positions_are_checked_in_a_record_that_goes_by_address() {
    let data = |sharing| {
        format!(
            "01 STORE {sharing}. 05 BIN PIC X OCCURS 3. 05 TILL PIC X(4). 01 I PIC 9 VALUE 4. 01 P POINTER."
        )
    };
    let uses = [
        ("EXTERNAL", "CALL 'SHOW' USING BIN (I) I", "subscript 4"),
        ("", "CALL 'SHOW' USING BIN (I) STORE", "subscript 4"),
        ("EXTERNAL", "CALL 'SHOW' USING TILL (I:2) I", "from 4 has length 2"),
        ("", "SET P TO ADDRESS OF BIN (I)", "subscript 4"),
    ];
    for (sharing, statement, cause) in uses {
        let fault = run(&data(sharing), statement).failure();
        assert!(fault.contains("main.cbl:3") && fault.contains(cause), "{statement}: {fault}");
    }
    let inside = "MOVE 'abcdefg' TO STORE CALL 'SHOW' USING TILL (I - 2:2) BIN (I - 1)";
    assert_eq!(run(&data("EXTERNAL"), inside).success(), "[ef]\n");
}

#[test]
fn a_group_that_varies_has_its_present_length_and_all_its_room() {
    for sharing in ["", "EXTERNAL"] {
        let data = format!(
            "01 NOTE-TEXT {sharing}. 05 USED PIC 9. 05 LETTER PIC X OCCURS 1 TO 5 DEPENDING USED.
             01 WHO PIC X(4) VALUE 'SHOW'."
        );
        let procedure = "MOVE '2older' TO NOTE-TEXT CALL 'SHOW' USING NOTE-TEXT WHO
            CALL 'FILL-UP' USING NOTE-TEXT MOVE 4 TO USED CALL WHO USING NOTE-TEXT WHO";
        assert_eq!(run(&data, procedure).success(), "[2ol]\n[4fres]\n");
    }
}

#[test]
fn allocate_gives_a_record_its_own_value_too() {
    let data = "01 TAG PIC X(4) BASED VALUE 'leaf'. 01 DEPTH PIC 99 COMP-3 BASED VALUE 12.
        01 PAIR BASED VALUE 'ab'. 05 FILLER PIC XX. 01 ROW PIC 9 OCCURS 2 BASED VALUE 7.";
    let procedure = "ALLOCATE TAG INITIALIZED ALLOCATE DEPTH INITIALIZED ALLOCATE PAIR INITIALIZED
        ALLOCATE ROW INITIALIZED DISPLAY TAG DEPTH PAIR ROW (2) ' ' FUNCTION HEX-OF (DEPTH)";
    assert_eq!(run(data, procedure).success(), "leaf12ab7 012F\n");
}

#[test]
fn unstring_fills_a_receiver_whose_length_varies() {
    let data = "01 ROW PIC X(9) VALUE ALL '.'. 01 WIDTH PIC 9 VALUE 2.
        01 STRIP. 05 CELL PIC X OCCURS 1 TO 9 DEPENDING WIDTH.";
    let procedure = "UNSTRING 'oakelm' INTO ROW (WIDTH:WIDTH + 1) STRIP DISPLAY ROW STRIP";
    assert_eq!(run(data, procedure).success(), ".oak.....el\n");
}

#[test]
fn a_condition_named_like_a_method_of_rust_keeps_its_meaning() {
    let data = "01 STATE PIC 9 VALUE 2. 88 IS-SOME VALUE 1. 88 IS-NONE VALUE 0. 88 IS-OK VALUE 3. 88 IS-ERR VALUE 4.";
    let procedure = "IF NOT IS-SOME AND NOT IS-OK DISPLAY 'neither' END-IF";
    assert_eq!(run(data, procedure).success(), "neither\n");
}
