//! Chaprola's commands, its data files and its report host.

use std::process::{Command, Stdio};

use rekindle_tests::{Outcome, Sandbox};

use crate::sandbox;

/// A sandbox in which `source` has been built.
pub fn built(source: &str) -> Sandbox {
    let sandbox = sandbox().with("prog.chp", source);
    sandbox.rekindle("build prog.chp --dev -o program.exe").success();
    sandbox
}

/// The program that was built, with space-separated `arguments`.
pub fn program(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = Command::new(sandbox.path("program.exe"));
    command.args(arguments.split_whitespace()).current_dir(sandbox.path("."));
    command
}

pub fn run(sandbox: &Sandbox, arguments: &str) -> Outcome {
    Outcome::of(&mut program(sandbox, arguments), "")
}

const BINS: &str = "A1 cleat 12\nB7 thole 03\nB7 fid   40\nD2 block 77\n";

/// Each form that the manual works through, with the line that it leaves to print.
#[test]
fn every_command_does_as_the_manual_shows() {
    let steps = [
        ("CALL 300 MOVE \"back\" 5005 4", "sub back"),
        ("GOTO 31\nMOVE \"skipped\" 5001 7\n31 MOVE \"on\" 5001 2", "on"),
        ("LET R2 = 8.5 Let R3 = 0.85E+1 IF R2 EQ R3 MOVE \"same\" 5001 4 ;", "same"),
        ("LET R4 = R2 * 3.0 PUT R4 INTO 5001 5 F 1", " 25.5"),
        ("LET R7 = 9 - R2 LET R8 = R4 * R7 LET R9 = R8 / R3 LET R6 = R9 + 2 CALL 310", "3.5"),
        ("LET R6 = 3.14159 LET R6 = R6 * -1 LET R6 = 5 - R6 CALL 310", "8.1"),
        ("IF 1 LT R2 IF R2 LE 8.5 IF R2 GE 8.5 IF 9 GT R2 IF R2 NE 0 INSERT 89 5001 ;", "Y"),
        ("IF R2 LT 8.5 INSERT 65 5001 IF R2 EQ R2 INSERT 66 5002 ; INSERT 67 5003", "  C"),
        ("MOVE \" -4.5 \" 40 6 GET R6 FROM 40 6 PUT R6 INTO 5001 4 F 1", "-4.5"),
        ("MOVE \"738b\" 40 6 IF LEGAL 40 6 GET R31 FROM 40 6 ; PUT R31 INTO 5001 3 I 0", "480"),
        ("MOVE \"1E-07\" 40 6 IF NOT LEGAL 40 6 IF NOT LEGAL 90 6 INSERT 78 5001 ;", "N"),
        ("GET R6 FROM 90 6 IF BLANK 90 30 IF BLANKS 90 1 IF NOT BLANK 38 3 CALL 310 ;", "0.0"),
        ("MOVE \"M\" 33 1 IF EQUAL \"M\" 33 1 IF NOT EQUAL \"m\" 33 1 INSERT 77 5001 ;", "M"),
        ("MOVE \"top\" 5002 3 Insert 12 5001", "\x0ctop"),
        ("MOVE \"rowlock\" 14 7 MOVE 14 -22 7 LET R5 = -25 MOVE R5 5001 4", "lock"),
        ("MOVE \"abcdef\" 5001 6 MOVE BLANKS 5002 1 MOVE BLANKS 5004 2 MOVE 14 5001 0", "a c  f"),
        ("MOVE \"7\" 6023 1 MOVE \"    4\" 6026 5 MOVE 6023 5001 8", "7      4"),
        ("MOVE \"7      2PROG    BINS    PROG\" 6023 32 MOVE 6039 5001 12", "BINS    PROG"),
        ("LET R3 = 8.219768E+3 PUT R3 INTO 5001 10 D 2", " $8,219.76"),
        ("PUT R3 INTO 1500 9 F 3 MOVE 1500 5001 9", " 8219.768"),
        ("PUT R3 INTO -410 6 I 0 MOVE -410 5001 6 PUT R3 INTO 5007 6 I 1", "  8219008219"),
        ("PUT R3 INTO 5001 9 E 2 LET R5 = 4 PUT R3 INTO 5010 11 E R5", " 8.21E+03 8.2197E+03"),
        ("OPEN \"ABSENT\" 0 IF FOERR INSERT 69 5001 ; OPEN \"BINS\" 0 IF FOERR STOP ;", "E"),
        ("OPEN \"BINS\" 11 READ 4 MOVE -4 5001 5 LET R6 = 2 READ R6 MOVE -4 5007 5", "block thole"),
        ("READ 5 IF EOF MOVE -4 5001 5 ; READ 1 IF NOT EOF MOVE -4 5007 5 ;", "thole cleat"),
        ("MOVE \"B7C3\" 60 4 FIND R6 FROM -1 2 USING 60 CALL 310", "2.0"),
        ("FIND R6 FROM -1 2 Using 62 CALL 310", "0.0"),
        ("MOVE \"cleat\" 70 5 IF EQUAL 70 -4 5 MOVE \"E5\" -1 2 WRITE 32000 ;", ""),
        ("MOVE \"E5\" 60 2 FIND R6 FROM -1 2 USING 60 CALL 310", "5.0"),
        ("MOVE \"99\" -10 2 WRITE R6 READ 1 MOVE \"00\" -10 2 WRITE 1", ""),
        (
            "OPEN \"+OLD\" 2 WRITE 7 OPEN \"+NEW\" 3 OPEN \"-NEW\" OPEN \"-GONE\" 0 OPEN \"NEW\" 3 IF FOERR CALL 300 ;",
            "sub",
        ),
    ];
    let mut source: String = steps
        .iter()
        .map(|(step, _)| format!("MOVE BLANKS 5001 30\n{step}\nPRINT 0 30\n"))
        .collect();
    source += "STOP\n300 MOVE \"sub\" 5001 3 RETURN\n310 PUT R6 INTO 5001 3 F 1 RETURN\n";
    let sandbox = built(&source).with("BINS.DA", BINS).with("OLD", "Z9\n");
    let outcome = run(&sandbox, "");
    assert_eq!(outcome.stderr, "");
    let printed = outcome.success();
    assert_eq!(printed.lines().count(), steps.len());
    for ((step, wanted), line) in steps.iter().zip(printed.lines()) {
        assert_eq!(line, format!("{wanted:30}"), "{step}");
    }
    assert_eq!(sandbox.read("BINS.DA"), (BINS.replace("12", "00") + "E5 cleat 99\n").as_bytes());
    assert_eq!(sandbox.read("OLD"), b"Z9\nA1\n");
}

#[test]
fn the_operator_and_the_print_and_debug_files() {
    let sandbox = built(
        "LET R1 = 1\nDEBUG ON\nMOVE \"Forms?\" 5001 6\nPRINT 1 6\n10 MOVE \"Rate?\" 5001 9\n\
         PRINT 2 5\nGET R2 FROM 5001 80\nCALL 20\nPRINT 0 6\nGOTO 10\n\
         20 LET R1 = R1 / R2\nDEBUG OFF\nPUT R1 INTO 5001 6 F 2\nRETURN\n",
    );
    let mut command = program(&sandbox, "--print out.txt --debug=trace.txt");
    assert_eq!(Outcome::of(&mut command, "\n-8\r\n.01").success(), "Forms?\nRate?\nRate?\nRate?\n");
    assert_eq!(sandbox.read("out.txt"), b" -0.12\n-12.50\n");
    let trace = "    7 R2 = -8.00000000000000E+00\n   11 R1 = -1.25000000000000E-01\n";
    assert_eq!(sandbox.read("trace.txt"), trace.as_bytes());
    if cfg!(target_os = "linux") {
        let full = Outcome::of(&mut program(&sandbox, "--print /dev/full"), "\n4\n").failure();
        assert!(full.contains("cannot write /dev/full"), "{full}");
    }
}

#[test]
fn a_report_runs_over_each_record_and_writes_changes_back() {
    let sandbox = built(
        "GET R1 FROM 10 2\nLET R2 = R2 + R1\nIF R1 GT 50 CALL 10 ;\nPUT R2 INTO 10 2 I 1\n\
         PUT R2 INTO 5001 3 I 0\nPRINT 0 3\nSTOP\n10 STOP\n",
    );
    for line_end in ["\n", "\r\n", ""] {
        sandbox.write("bins.da", BINS.replace('\n', line_end));
        assert_eq!(run(&sandbox, "--primary BINS --length 11").success(), " 12\n 15\n 55\n");
        let after = BINS.replace("03", "15").replace("40", "55").replace('\n', line_end);
        assert_eq!(sandbox.read("bins.da"), after.as_bytes());
    }
    sandbox.write("bins.da", BINS);
    assert_eq!(run(&sandbox, "--primary BINS --first 3 --last 3").success(), " 40\n");
    for call in ["--primary BINS --print bins.da", "--first 2", "--primary", "--entry", "BINS"] {
        assert_eq!(run(&sandbox, call).status, Some(2), "{call}");
    }
    assert!(run(&sandbox, "--help").success().contains("--primary FILE"));
    assert!(run(&sandbox, "--primary ABSENT").failure().contains("no data file ABSENT"));
    assert_eq!(sandbox.read("bins.da"), BINS.as_bytes());

    let ragged = BINS.replace("block", "bloc");
    sandbox.write("bins.da", &ragged);
    let refusal = run(&sandbox, "--primary BINS").failure();
    assert!(refusal.contains("BINS: record 4 has 10 characters, not 11"), "{refusal}");
    assert_eq!(sandbox.read("bins.da"), ragged.as_bytes());
}

#[cfg(unix)]
#[test]
fn deleting_a_link_leaves_the_file_that_it_names() {
    let sandbox = built("OPEN \"-WORK\"\nOPEN \"+WORK\" 2\nWRITE 1\n").with("BINS.DA", BINS);
    std::os::unix::fs::symlink("BINS.DA", sandbox.path("WORK")).unwrap();
    run(&sandbox, "").success();
    assert_eq!((sandbox.read("BINS.DA"), sandbox.read("WORK")), (BINS.into(), b"  \n".into()));
}

#[test]
#[cfg(target_os = "linux")]
fn defining_keeps_records_and_no_file_of_another_spelling_is_touched() {
    let sandbox = built(
        "MOVE \"new\" -1 3\nOPEN \"+LOG\" 3\nWRITE 32000\nOPEN \"STOCK\" 3\nOPEN \"+STOCK\" 3\n\
         WRITE 32000\nOPEN \"-NOTES\"\nIF NOT FOERR WRITE 1 ;\n",
    );
    for name in ["LOG.DA", "stock", "notes", "NOTES.da"] {
        sandbox.write(name, "old\n");
    }
    let ran = run(&sandbox, "");
    assert!(ran.stderr.contains("prog.chp:5: stock is not spelt STOCK"), "{}", ran.stderr);
    assert!(ran.stderr.contains("prog.chp:7: NOTES.da is not spelt NOTES"), "{}", ran.stderr);
    ran.success();
    assert_eq!(sandbox.read("LOG.DA"), b"old\nnew\n");
    assert_eq!(sandbox.read("STOCK"), b"new\n");
    assert_eq!(["stock", "notes", "NOTES.da"].map(|name| sandbox.read(name)), [b"old\n"; 3]);
}

#[test]
fn a_return_with_no_call_names_its_own_line() {
    let sandbox = built(
        "GET R1 FROM 1 1\nCALL 100\nCALL 200\nIF R1 EQ 3 GOTO 200 ;\n100 IF R1 EQ 1 GOTO 110 ;\n\
         LET R2 = 1\nRETURN\n110 LET R2 = 2\nRETURN\n200 LET R2 = 3\nRETURN\n",
    )
    .with("KEYS", "1\n2\n3\n");
    for (record, line) in [(1, 9), (2, 7), (3, 11)] {
        let said = run(&sandbox, &format!("--primary KEYS --first {record}")).failure();
        assert!(
            said.starts_with(&format!("error: prog.chp:{line}: RETURN with no CALL")),
            "{said}"
        );
    }
}

#[test]
fn one_file_in_both_roles_sees_its_own_changes() {
    let sandbox = built(
        "LET R1 = R1 + 1\nOPEN \"BINS.DA\" 0\nLET R2 = R1 - 1\nREAD R2\nMOVE -1 5001 11\n\
         MOVE 1 5013 11\nPRINT 0 23\nMOVE \"*\" 3 1\nREAD 4\nMOVE \"#\" -9 1\nWRITE 4\n",
    )
    .with("BINS.DA", BINS);
    let printed = run(&sandbox, "--primary BINS").success();
    assert_eq!(printed.lines().last(), Some("B7*fid   40 D2 block#77"));
}

#[test]
fn faults_and_warnings_name_the_line_and_the_record() {
    let cases = [
        ("GET R1 FROM 1 2", "GET found \"A1\" at 1"),
        ("LET R1 = 1 / R9", "division by zero"),
        ("LET R1 = 5995 MOVE 1 R1 7", "7 characters from 5995 run past the end of the user buffer"),
        ("IF NOT EOF IF BLANK R9 1 READ 1", "there is no position 0"),
        ("OPEN \"ABSENT\" 4 READ 1", "READ with no secondary file open; the last OPEN failed"),
        ("OPEN \"BINS\" 10", "cannot read BINS: record 1 has 11 characters, not 10"),
        ("OPEN \"BINS\" 0 WRITE R9", "WRITE of record 0"),
        (
            "OPEN \"BINS\" 0 INSERT 10 -2 WRITE 1",
            "cannot write BINS: record 1 would have a line end",
        ),
        (
            "OPEN \"BINS\" 0 FIND R1 FROM -9 4 USING 1",
            "cannot search BINS: the key ends in column 12",
        ),
        ("INSERT R9 1", "INSERT takes a code from 1 to 255"),
        ("RETURN", "RETURN with no CALL open"),
        ("OPEN \"BINS\" 0 FIND R1 FROM -4 5 USING 1", "BINS is not sorted on columns 4 to 8"),
    ];
    let keys: Vec<String> =
        (b'A'..).zip(&cases).map(|(key, _)| format!("{}1", key as char)).collect();
    let line =
        |(key, (step, _)): (&String, &(&str, &str))| format!("IF EQUAL \"{key}\" 1 2 {step} ;\n");
    let source: String = keys.iter().zip(&cases).map(line).collect();
    let sandbox = built(&source).with("BINS", BINS).with("KEYS", keys.join("\n") + "\nL1\n");
    for (number, (_, cause)) in (1..cases.len()).zip(cases) {
        let said = run(&sandbox, &format!("--primary KEYS --first {number}")).failure();
        let wanted = format!("error: prog.chp:{number}: {cause}");
        assert!(said.starts_with(&wanted), "{said}");
        assert!(said.ends_with(&format!("(record {number} of KEYS)\n")), "{said}");
    }
    let unsorted = run(&sandbox, "--primary KEYS --first 12");
    assert!(unsorted.stderr.starts_with(&format!("warning: prog.chp:12: {}", cases[11].1)));
    assert_eq!((unsorted.stderr.lines().count(), unsorted.status), (1, Some(0)));
    assert_eq!(sandbox.read("BINS"), BINS.as_bytes());
}

#[test]
fn a_killed_run_leaves_whole_records() {
    let sandbox = built(
        "OPEN \"LOG\" 4500\nIF BLANK 1 1 STOP ;\nPRINT 1 0\n\
         10 LET R1 = R1 + 1\nPUT R1 INTO -1 9 I 0\nMOVE -1 -4492 9\nWRITE 1\nWRITE 32000\nGOTO 10\n",
    )
    .with("GO", "x\n");
    for round in 0..12 {
        sandbox.write("LOG", "");
        let mut command = program(&sandbox, "--primary GO");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        std::io::Read::read_exact(child.stdout.as_mut().unwrap(), &mut [0]).unwrap();
        std::io::Write::write_all(child.stdin.as_mut().unwrap(), b"\n").unwrap();
        std::thread::sleep(std::time::Duration::from_millis(3 + round));
        child.kill().unwrap();
        child.wait().unwrap();
        // Opening the file finishes a write that the kill cut short.
        run(&sandbox, "").success();
        for record in sandbox.read("LOG").chunks(4501) {
            assert_eq!((record.len(), &record[..9]), (4501, &record[4491..4500]));
        }
    }
}
