//! COBOL-85 programs of our own, whose expected output is GnuCOBOL's; and faults in the source.

use std::fs;

use rekindle_tests::root;

use crate::sandbox;

/// Runs `tests/cobol/NAME.cbl`, on `NAME.in` if there is one, as it is usually translated and
/// again with no item native and no paragraph structured.
fn prints_what_gnucobol_does(name: &str) {
    let read =
        |suffix: &str| fs::read_to_string(root().join(format!("tests/cobol/{name}.{suffix}")));
    for flag in ["", "--plain"] {
        let sandbox = sandbox().with("prog.cbl", read("cbl").unwrap());
        let printed = sandbox
            .rekindle_with_input(&format!("run prog.cbl {flag}"), read("in").unwrap_or_default());
        assert_eq!(printed.success(), read("out").unwrap(), "{name} {flag}");
    }
}

macro_rules! programs {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            prints_what_gnucobol_does(stringify!($name));
        }
    )*};
}

programs!(arithmetic calls files flow moves segments text);

fn program(data: &str, procedure: &str) -> String {
    format!(
        "IDENTIFICATION DIVISION.\nPROGRAM-ID. PROG.\nDATA DIVISION.\nWORKING-STORAGE SECTION.\n\
         {data}\nPROCEDURE DIVISION.\n{procedure}\n"
    )
}

fn translation(data: &str, procedure: &str) -> String {
    sandbox().with("prog.cbl", program(data, procedure)).rekindle("translate prog.cbl").success()
}

#[test]
fn one_run_reports_every_error_with_its_line_and_a_near_name() {
    let data = "01 GROSS-PAY PIC 9(5).\n01 T. 05 N PIC 9 OCCURS 3.\n01 BAD PIC 9Q.\n01 WORD PIC X.";
    let procedure = "P. MOVE 1 TO GROS-PAY.\nMOVE 1 TO N (4).\nADD 1 TO WORD.\nMOVE N TO WORD (2:).\nPERFORM Q.";
    let said =
        sandbox().with("prog.cbl", program(data, procedure)).rekindle("check prog.cbl").failure();
    let wanted = [
        ("prog.cbl:7:", "`Q` has no meaning in a picture"),
        ("prog.cbl:10:", "did you mean `GROSS-PAY`?"),
        ("prog.cbl:11:", "subscript 4 is outside 1 to 3"),
        ("prog.cbl:12:", "`WORD` is not numeric"),
        ("prog.cbl:13:", "`N` needs one subscript"),
        ("prog.cbl:14:", "no paragraph or section `Q`"),
    ];
    for (place, cause) in wanted {
        assert!(
            said.split("\n\n").any(|one| one.contains(place) && one.contains(cause)),
            "{cause}: {said}"
        );
    }
}

#[test]
fn an_error_in_a_copybook_shows_both_places() {
    let sandbox = sandbox()
        .with("prog.cbl", program("COPY RATES.", "STOP RUN."))
        .with("Rates.cpy", "01 RATE PIC 9(0).\n");
    let said = sandbox.rekindle("check prog.cbl").failure();
    assert!(said.contains("Rates.cpy:1:") && said.contains("prog.cbl:5:"), "{said}");
}

#[test]
fn a_picture_with_no_digit_is_only_a_warning() {
    let outcome = sandbox()
        .with("prog.cbl", program("01 N PIC P VALUE 0.", "DISPLAY N."))
        .rekindle("check prog.cbl");
    assert!(outcome.stderr.contains("taken as 9"), "{}", outcome.stderr);
    outcome.success();
}

#[test]
fn a_fault_in_a_joined_condition_names_its_own_line() {
    let data = "01 T. 05 N PIC 9 OCCURS 3.\n01 I PIC 9 VALUE 7.";
    let procedure = "A. DISPLAY \"BEFORE\".\nIF I = 1 GO TO B.\nIF N (I) = 1 GO TO B.\nDISPLAY I.\nB. DISPLAY I.";
    let outcome = sandbox().with("prog.cbl", program(data, procedure)).rekindle("run prog.cbl");
    assert_eq!(outcome.stdout, "BEFORE\n");
    let said = outcome.failure();
    assert!(said.contains("prog.cbl:10: ") && said.contains('7'), "{said}");
}

#[test]
fn endless_recursion_and_the_end_of_input_stop_the_program() {
    let source = program(
        "01 N PIC 9.",
        "A. ACCEPT N. IF N = 0 GO TO A.\nB. IF N > 0 PERFORM B.\nC. DISPLAY N.",
    );
    let sandbox = sandbox().with("prog.cbl", source);
    assert!(
        sandbox.rekindle_with_input("run prog.cbl", "1\n").failure().contains("without finishing")
    );
    let ended = sandbox.rekindle_with_input("run prog.cbl", "0\n0\n");
    assert!(ended.stderr.contains("prog.cbl:7: the input has ended"), "{}", ended.stderr);
    assert_eq!(ended.success(), "");
}

#[test]
fn only_items_whose_bytes_show_keep_them() {
    let data = "01 G. 05 TOTAL PIC S9(5)V99 COMP-3.\n01 R. 05 SEEN PIC 99.\n01 I PIC 99.\n01 DONE PIC X VALUE \"N\".";
    let procedure = "PERFORM VARYING I FROM 1 BY 1 UNTIL I > 9 ADD I TO TOTAL END-PERFORM\n\
                     IF DONE = \"N\" MOVE \"Y\" TO DONE END-IF DISPLAY R TOTAL.";
    let rust = translation(data, procedure);
    for wanted in ["total: Signed<7, 2>", "seen: Zoned<2>", "done: bool", "for i in 1..=9 {"] {
        assert!(rust.contains(wanted), "{wanted}: {rust}");
    }
}

#[test]
fn a_counter_that_wraps_goes_on_until_a_performed_paragraph_stops_the_run() {
    let data = "01 I PIC 9. 01 N PIC 9 VALUE 9. 01 TURNS PIC 99.";
    let procedure = "A. PERFORM B VARYING I FROM 1 BY 1 UNTIL I > N. DISPLAY 'ENDED'. STOP RUN.\n\
                     B. ADD 1 TO TURNS. IF TURNS = 25 DISPLAY TURNS STOP RUN.";
    let sandbox = sandbox().with("prog.cbl", program(data, procedure));
    assert_eq!(sandbox.rekindle("run prog.cbl").success(), "25\n");
}

#[test]
fn every_comment_arrives_and_names_stay_text() {
    let data = "*> about data\n01 TYPE-1.\n*> about a field\n05 SELF-1 PIC X VALUE '\"'.\n*> about a flag\n88 MATCH VALUE '{'.";
    let procedure = "*> about a paragraph\nFN. DISPLAY \"{} \\\" SELF-1\n*> about a statement */\nSTOP RUN.\n\
                     LOOP. GO TO FN.\n*> about dead code\nDISPLAY 1.";
    let rust = translation(data, procedure);
    for topic in ["data", "a field", "a flag", "a paragraph", "a statement */", "dead code"] {
        assert_eq!(rust.matches(&format!(" about {topic}\n")).count(), 1, "{topic}: {rust}");
    }
    assert_eq!(
        sandbox().with("prog.cbl", program(data, procedure)).rekindle("run prog.cbl").success(),
        "{} \\\"\n"
    );
}

#[test]
fn check_says_where_a_dispatcher_is_needed() {
    // A short way into the cycle would be written twice instead.
    let long = "DISPLAY 1. ".repeat(20);
    let procedure = &format!(
        "A. ACCEPT N. IF N = 1 GO TO C.\nB. {long}\nC. {long} ACCEPT N. IF N = 1 GO TO B."
    );
    let said = sandbox()
        .with("prog.cbl", program("01 N PIC 9.", procedure))
        .rekindle("check prog.cbl")
        .stderr;
    assert!(said.contains("several entries") && said.contains("prog.cbl:8:"), "{said}");
}

#[test]
fn nps_counts_its_execution_errors_and_asks_the_operator() {
    let data = "01 RAW PIC XX VALUE 'A1'.\n01 N REDEFINES RAW PIC 99.\n01 WAY PIC 9 VALUE 3.";
    let procedure = "A. ADD 1 TO N.\nGO B C DEPENDING WAY.\nB. STOP 'CHANGE DISK'.\nC. STOP 2.\nDISPLAY 'NOT HERE'.";
    let sandbox = sandbox().with("prog.cbl", program(data, procedure));
    let outcome = sandbox.rekindle_with_input("run prog.cbl --dialect nps", "\nS\n");
    for wanted in ["prog.cbl:9: NE", "prog.cbl:10: GD", "2 EXECUTION ERROR(S)"] {
        assert!(outcome.stderr.contains(wanted), "{wanted}: {}", outcome.stderr);
    }
    let prompt = "OPERATOR ENTER A <CR> TO CONTINUE\n    OR ENTER AN \"S\" TO TERMINATE.\n";
    assert_eq!(outcome.success(), format!("CHANGE DISK\n{prompt}2\n{prompt}"));
    sandbox.write("prog.cbl", program("01 N PIC 9.", "A. MOVE 1 TO M. MOVE 1 TO N (1)."));
    let said = sandbox.rekindle("check prog.cbl --dialect nps").failure();
    assert!(said.contains("error[UD]") && said.contains("error[IS]"), "{said}");
}
