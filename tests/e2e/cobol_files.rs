//! COBOL's source forms, files and linking. `forms.out` is GnuCOBOL 3.1.2's output.

use crate::sandbox;

#[test]
fn files_are_named_described_and_sorted_as_in_gnucobol() {
    let sandbox = sandbox().with("forms.cob", include_str!("cobol_files/forms.cob"));
    assert_eq!(sandbox.rekindle("run forms.cob").success(), include_str!("cobol_files/forms.out"));
    assert_eq!(sandbox.read("lines.txt"), b"\na\nab\n");
    assert_eq!(sandbox.read("listing.txt"), b"a   ");
    assert_eq!(sandbox.read("LPT1"), b"b\n");
    assert_eq!(sandbox.read("plain.dat"), b"c   ");
}

#[test]
fn text_past_column_72_is_code_unless_the_source_parses_only_without_it() {
    let tails = [("'code'", "leftcode\n"), ("a remark, isn't it?", "left\n")];
    for (tail, printed) in tails {
        let line = format!("{:72}{tail}", "           DISPLAY 'left'");
        let program =
            format!("       PROGRAM-ID. WIDE.\n       PROCEDURE DIVISION.\n{line}\n           .\n");
        assert_eq!(sandbox().with("w.cbl", program).rekindle("run w.cbl").success(), printed);
    }
}

#[test]
fn the_margins_are_told_from_code_that_looks_like_them() {
    let start = "       PROGRAM-ID. MARGINS.
       DATA DIVISION. WORKING-STORAGE SECTION. 01 TOTAL-01 PIC 9.
       PROCEDURE DIVISION.";
    let ending_at_80 = format!("{:>80}\n           .", "DISPLAY TOTAL-01");
    for code in
        [&ending_at_80, "ADD        DISPLAY 0.", "           GO TO P2.\nP2.        DISPLAY 0."]
    {
        let sandbox = sandbox().with("m.cbl", format!("{start}\n{code}\n"));
        assert_eq!(sandbox.rekindle("run m.cbl").success(), "0\n", "{code}");
    }
}

#[test]
fn a_continued_literal_is_padded_by_its_bytes() {
    let program = "       PROGRAM-ID. ACCENTS.
       PROCEDURE DIVISION.
           DISPLAY 'éé
      -    '|'.";
    let printed = sandbox().with("a.cbl", program).rekindle("run a.cbl").success();
    assert_eq!(printed, format!("éé{:48}|\n", ""));
}

#[test]
fn programs_are_found_whose_names_are_in_a_table_or_put_together() {
    let program = "program-id. menu.
data division. working-storage section.
01 choices value '1ADDER2TIMER'. 05 occurs 2. 10 pic 9. 10 choice pic x(5).
01 rule-name. 05 pic x(4) value 'RULE'. 05 rule-number pic 99 value 7.
01 built pic x(10).
01 verb pic x(4) value 'OPEN'.
procedure division.
    call choice(2)
    call rule-name
    string 'DO-' verb delimited size into built
    call built.";
    let sandbox = sandbox().with("menu.cob", program).with("other.cob", "program-id. other. ?");
    for name in ["TIMER", "RULE07", "DO-OPEN"] {
        let callee = format!("program-id. {name}.\nprocedure division. display '{name}' goback.");
        sandbox.write(&format!("{name}.cob"), callee);
    }
    assert_eq!(sandbox.rekindle("run menu.cob").success(), "TIMER\nRULE07\nDO-OPEN\n");
}

#[test]
fn nps_takes_drives_any_letter_case_and_apostrophes_in_its_headings() {
    let program = "IDENTIFICATION DIVISION.
PROGRAM-ID. BOB'S COPIER.
ENVIRONMENT DIVISION.
CONFIGURATION SECTION.
SOURCE-COMPUTER. BOB'S 8080.
OBJECT-COMPUTER. 8080.
INPUT-OUTPUT SECTION.
FILE-CONTROL. SELECT CARDS ASSIGN B:CARD.FIL. SELECT COPIES ASSIGN A:COPY.FIL.
DATA DIVISION.
FILE SECTION.
FD CARDS. 01 CARD PIC XX.
FD COPIES. 01 CARD-COPY PIC XX.
PROCEDURE DIVISION.
BEGIN. OPEN INPUT CARDS. OPEN OUTPUT COPIES. READ CARDS END STOP RUN.
    MOVE CARD TO CARD-COPY. WRITE CARD-COPY. CLOSE COPIES. STOP RUN.";
    let sandbox = sandbox().with("c.cbl", program).with("card.fil", "AB\r\n");
    sandbox.rekindle("run c.cbl").success();
    assert_eq!(sandbox.read("COPY.FIL"), b"AB\r\n");
}
