use rekindle_base::options::Options;

use super::{messages, outline, parse_with, source, titles};

#[test]
fn one_run_reports_each_fault_once() {
    let text = source(
        "01 A PICTUER X.\n01 B PIC 9 VALUE.",
        "IF A = THEN MOVE 1 TOO B ELSE GO X END-IF\nPERFORM UNTIL A DISPLAY A.\nDISPALY A.\nSTOP RUN.",
    );
    let expected = [
        "error: expected a clause of a data description, or a period, found `PICTUER`",
        "error: expected a literal, found a period",
        "error: expected a name or a literal, found `THEN`",
        "error: expected `TO`, found `TOO`",
        "error: expected a statement, found `DISPALY`",
    ];
    assert_eq!(titles(&text), expected);
    assert!(messages(&text)[4].contains("did you mean `DISPLAY`?"));
    assert_eq!(
        titles(&source("", "PERFORM UNTIL A DISPLAY A.")),
        ["error: expected `END-PERFORM`, found a period"]
    );
}

#[test]
fn slips_that_mainframes_pass_are_warnings() {
    let text = "       PROGRAM-ID. P\n       DATA DIVISION.\n       WORKING-STORAGE SECTION.\n       01 A PIC 9\n       01 B PIC 9.
       PROCEDURE DIVISION.\n           MOVE 1 TO A\n       SECOND.\n           IF A = 1 GO X.\n           END-IF.\n           GO Y";
    let (unit, messages) = parse_with(text, &[], &Options::default());
    assert!(
        messages.len() == 5 && messages.iter().all(|message| message.starts_with("warning")),
        "{messages:#?}"
    );
    assert_eq!(outline::procedure(&unit.programs[0]), "A := 1. SECOND: if A = 1 {go X}. go Y.");
}

#[test]
fn a_stray_section_or_division_is_passed() {
    for word in ["FD", "SELECT", "01", "(", "MOVE", "END", "RD"] {
        for header in ["SECTION", "DIVISION"] {
            let stray = format!("{word} {header} .");
            assert!(!titles(&source(&stray, &stray)).is_empty(), "{stray}");
        }
    }
}

#[test]
fn the_cause_is_named() {
    let card = |line: &str| {
        format!(
            "000100 PROGRAM-ID. P.\n000200 PROCEDURE DIVISION.\n000300{line:>72}\n000400     GO X."
        )
    };
    let cases = [
        (card("DISPLAY 'TOO FAR TO THE RIGHT'."), "past column 72, where"),
        (card("MOVE A TO (B)."), "past column 72, where"),
        (source("", "DISPLAY “QUOTED”."), "typographic quote"),
        (source("", "COMPUTE A = B – C."), "not ASCII"),
        (source("01 STRING PIC X.", ""), "--dialect nps"),
        (source("", "IF A GO X. GO Y END-IF."), "a period ends all of them"),
    ];
    for (text, cause) in cases {
        let messages = messages(&text);
        assert!(
            messages.iter().any(|message| message.starts_with("error") && message.contains(cause)),
            "{messages:#?}"
        );
    }
}

#[test]
fn an_error_in_a_copybook_shows_both_places() {
    let (_, messages) =
        parse_with(&source("", "COPY BOOK."), &[("book.cpy", "MOVE 1.")], &Options::default());
    assert!(
        ["book.cpy", "main.cbl", "copied in here"].iter().all(|part| messages[0].contains(part)),
        "{messages:?}"
    );
}

#[test]
fn what_is_not_translated_gets_one_message() {
    let text = source(
        "COPY DFHAID. EXEC SQL INCLUDE SQLCA END-EXEC.",
        "EXEC CICS SEND MAP('A') END-EXEC\nEXEC SQL SELECT A || B INTO :C END-EXEC\nMOVE 1.",
    );
    let refusal = "error: this program uses EXEC SQL (in 2 places) and EXEC CICS, which rekindle does not translate";
    assert_eq!(titles(&text), [refusal, "error: expected `TO`, found a period"]);
}
