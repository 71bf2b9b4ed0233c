use super::{outline, program};

pub(super) const REPORT: &str = "\
PROGRAM-ID. SALES.
ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
SELECT LISTING ASSIGN TO 'sales.txt'.
DATA DIVISION. FILE SECTION.
FD LISTING REPORT IS R.
WORKING-STORAGE SECTION.
01 DEPOT PIC 9. 01 AMOUNT PIC 999V99. 01 N PIC 99.
REPORT SECTION.
RD R CONTROLS FINAL DEPOT PAGE 12 FIRST DETAIL 3
   LAST DETAIL 9 FOOTING 10.
01 TYPE PH LINE 1. 02 COLUMN 1 PIC X(4) VALUE 'PAGE'.
   02 COLUMN 6 PIC Z9 SOURCE PAGE-COUNTER.
01 SALE TYPE DE LINE PLUS 1.
   02 COLUMN 1 PIC 9 SOURCE DEPOT GROUP INDICATE.
   02 COLUMN 5 PIC ZZ9.99 SOURCE AMOUNT.
01 TYPE CF DEPOT LINE PLUS 1 NEXT GROUP PLUS 1.
   02 COLUMN 1 PIC 9 SOURCE DEPOT.
   02 PART COLUMN 4 PIC ZZZ9.99 SUM AMOUNT.
01 TYPE CF FINAL LINE PLUS 2.
   02 WHOLE COLUMN 3 PIC Z,ZZ9.99 SUM PART.
01 TYPE PF LINE 12. 02 COLUMN 1 PIC X(3) VALUE 'END'.
PROCEDURE DIVISION.
    OPEN OUTPUT LISTING INITIATE R
    PERFORM VARYING N FROM 1 BY 1 UNTIL N > 11
        COMPUTE DEPOT = N / 4 COMPUTE AMOUNT = N * 1.25
        GENERATE SALE
    END-PERFORM
    TERMINATE R CLOSE LISTING STOP RUN.
";

pub(super) const DEBUGGING: &str = "\
PROGRAM-ID. WATCH.
SOURCE-COMPUTER. DESK WITH DEBUGGING MODE.
DATA DIVISION. WORKING-STORAGE SECTION.
01 A PIC 9. 01 B PIC X(9). 88 BLANK-B VALUE SPACE.
PROCEDURE DIVISION. DECLARATIVES.
SPY SECTION. USE FOR DEBUGGING ON A STEP.
    DISPLAY DEBUG-ITEM.
END DECLARATIVES.
MAIN SECTION.
FIRST-PART. MOVE A TO B. ADD 1 TO A. GO STEP.
STEP. EVALUATE TRUE WHEN BLANK-B STOP RUN WHEN OTHER
    STRING 'x' B (1:2) DELIMITED SIZE INTO B
    UNSTRING B DELIMITED ALL 'x' INTO B
    INSPECT B REPLACING LEADING 'x' BY 'y' AFTER 'z'.
";

fn assert_holds(outline: &str, parts: &[&str]) {
    for part in parts {
        assert!(outline.contains(part), "no `{part}` in:\n{outline}");
    }
}

#[test]
fn a_report_becomes_records_and_paragraphs() {
    let program = program(REPORT);
    assert_holds(
        &outline::procedure(&program),
        &[
            "GENERATE-R-SALE: perform CHECK-CONTROLS-OF-R; PART/R-CONTROL-FOOTING-1/R += AMOUNT; perform PRINT-R-SALE.",
            "{WHOLE/R-CONTROL-FOOTING-0/R += PART/R-CONTROL-FOOTING-1/R; perform PRINT-R-CONTROL-FOOTING-1; PART/R-CONTROL-FOOTING-1/R := 0}",
            "PRINT-R-SALE: if (R-HAS-BODY and LINE-COUNTER/R > 8) {perform NEW-PAGE-OF-R}",
            "perform Varying {DEPOT = (N / 4); AMOUNT = (N * 1.25); perform GENERATE-R-SALE}; perform TERMINATE-R",
        ],
    );
    assert_eq!(program.data.files[0].records[0].picture.as_ref().unwrap().text, "X(10)");
}

#[test]
fn a_debugging_section_runs_on_changes_and_entries() {
    assert_holds(
        &outline::procedure(&program(DEBUGGING)),
        &[
            "FIRST-PART: B := A. A += 1; if DEBUG-IS-ON {DEBUG-ITEM := Space; DEBUG-NAME := <A>; DEBUG-LINE := <    10>; DEBUG-CONTENTS := A; perform SPY}.",
            "DEBUG-CAUSE := Space; DEBUG-CAUSE-LINE := <    10>; go STEP. STEP: if DEBUG-IS-ON {",
        ],
    );
}

#[test]
fn without_debugging_mode_its_sections_are_left_out() {
    let outline = outline::procedure(&program(&DEBUGGING.replace(" WITH DEBUGGING MODE", "")));
    assert!(
        outline.starts_with("FIRST-PART: B := A. A += 1. go STEP.") && !outline.contains("DEBUG"),
        "{outline}"
    );
}
