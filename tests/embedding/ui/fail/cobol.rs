rekindle_macros::cobol! { mod payroll {
    PROGRAM-ID. PAYROLL.
    DATA DIVISION.
    WORKING-STORAGE SECTION.
    01 GROSS-PAY PIC 9(5).
    PROCEDURE DIVISION.
        ADD 1 TO GROS-PAY
        PERFORM NOWHERE.
} }

rekindle_macros::cobol!(mod lost_copybook, "PROGRAM-ID. A. DATA DIVISION. LINKAGE SECTION. COPY RATES.");

rekindle_macros::copybook!(mod bad_picture, "01 RATE PIC 9V9V9.");

fn main() {}
