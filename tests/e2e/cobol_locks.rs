//! Two processes on one COBOL file.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use rekindle_tests::{Outcome, Sandbox};

use crate::sandbox;

/// Opens a file of each organisation as its argument says, and keeps them until its input ends.
const OPENER: &str = r#"
IDENTIFICATION DIVISION.
PROGRAM-ID. OPENER.
ENVIRONMENT DIVISION.
INPUT-OUTPUT SECTION.
FILE-CONTROL.
    SELECT PLAIN ASSIGN "plain" FILE STATUS PLAIN-STATUS.
    SELECT SLOTS ASSIGN "slots" ORGANIZATION RELATIVE FILE STATUS SLOTS-STATUS.
    SELECT KEYED ASSIGN "keyed" ORGANIZATION INDEXED RECORD KEY KEYED-RECORD
        FILE STATUS KEYED-STATUS.
DATA DIVISION.
FILE SECTION.
FD PLAIN. 01 PLAIN-RECORD PIC XX.
FD SLOTS. 01 SLOTS-RECORD PIC XX.
FD KEYED. 01 KEYED-RECORD PIC XX.
WORKING-STORAGE SECTION.
01 PLAIN-STATUS PIC XX.
01 SLOTS-STATUS PIC XX.
01 KEYED-STATUS PIC XX.
01 TASK PIC X(6).
PROCEDURE DIVISION.
    ACCEPT TASK FROM COMMAND-LINE
    EVALUATE TASK
        WHEN "output"
            OPEN OUTPUT PLAIN SLOTS KEYED
            IF PLAIN-STATUS = "00"
                WRITE PLAIN-RECORD FROM "AA"
                WRITE SLOTS-RECORD FROM "BB"
                WRITE KEYED-RECORD FROM "CC"
            END-IF
        WHEN "update"
            OPEN I-O PLAIN SLOTS KEYED
        WHEN "input"
            OPEN INPUT PLAIN SLOTS KEYED
            IF PLAIN-STATUS = "00"
                READ PLAIN
                READ SLOTS
                READ KEYED
                DISPLAY PLAIN-RECORD SLOTS-RECORD KEYED-RECORD " " WITH NO ADVANCING
            END-IF
    END-EVALUATE
    DISPLAY PLAIN-STATUS " " SLOTS-STATUS " " KEYED-STATUS
    ACCEPT TASK ON EXCEPTION CONTINUE END-ACCEPT
    STOP RUN.
"#;

const OPENED: &str = "00 00 00\n";
const READ: &str = "AABBCC 00 00 00\n";
const REFUSED: &str = "61 61 61\n";

fn opener(sandbox: &Sandbox, task: &str) -> Command {
    let mut command = Command::new(sandbox.path("opener.exe"));
    command.arg(task).current_dir(sandbox.path(""));
    command
}

/// A process that has printed `expected`, and still has the files open.
fn holding(sandbox: &Sandbox, task: &str, expected: &str) -> Child {
    let mut command = opener(sandbox, task);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, expected);
    child
}

#[test]
fn two_processes_share_a_file_only_for_reading() {
    let sandbox = sandbox().with("opener.cbl", OPENER);
    sandbox.rekindle("build opener.cbl --dev -o opener.exe").success();
    let try_each = || {
        ["output", "update", "input"]
            .map(|task| Outcome::of(&mut opener(&sandbox, task), "").success())
    };

    let mut writer = holding(&sandbox, "output", OPENED);
    assert_eq!(try_each(), [REFUSED; 3]);
    assert!(writer.wait().unwrap().success());

    let mut reader = holding(&sandbox, "input", READ);
    assert_eq!(try_each(), [REFUSED, REFUSED, READ]);
    assert!(reader.wait().unwrap().success());

    let mut updater = holding(&sandbox, "update", OPENED);
    assert_eq!(try_each(), [REFUSED; 3]);
    updater.kill().and_then(|()| updater.wait()).unwrap();
    holding(&sandbox, "input", READ).wait().unwrap();
}
