//! What `check` says of programs that parse, and the limits on what they grow to.

use rekindle_base::job::Job;
use rekindle_base::stack::on_deep_stack;
use rekindle_rust::stages::{Alone, Parsed};

use crate::source::Source;

/// The first line of each message. `data` starts the working storage.
fn titles(before: &str, data: &str, procedure: &str) -> Vec<String> {
    let text = format!(
        "PROGRAM-ID. P.\n{before}\nWORKING-STORAGE SECTION.\n{data}\nPROCEDURE DIVISION.\n{procedure}\n"
    );
    let check = || {
        let mut job = Job::of_text("no-such-folder/main.cbl", &text, &Default::default());
        Box::new(Source::parse(&mut job)).check(&mut job, &mut Alone);
        let messages = job.diagnostics.into_sorted();
        let shown = messages.iter().map(|message| message.render(&job.sources, false));
        shown.map(|message| message.lines().next().unwrap().to_owned()).collect()
    };
    on_deep_stack(check).unwrap()
}

fn assert_only(titles: &[String], start: &str, part: &str) {
    let is_it = matches!(titles, [title] if title.starts_with(start) && title.contains(part));
    assert!(is_it, "{part}: {titles:#?}");
}

#[test]
fn what_has_no_effect_or_loses_data_gets_a_warning() {
    let table = "10 T PIC X OCCURS 1 TO 5 DEPENDING N.";
    let cases = [
        (format!("01 N PIC 9. 01 G. {table} 10 Z PIC X."), "", "more data follows"),
        (format!("01 N PIC 9. 01 G. 05 E OCCURS 2. {table}"), "", "more data follows"),
        ("01 V PIC X(3) VALUE 'ABCD'.".into(), "", "cut to the 3 bytes"),
        ("01 A. 05 B PIC X. 01 C. 05 D PIC X.".into(), "MOVE CORR A TO C.", "also in `A`"),
    ];
    for (data, procedure, cause) in cases {
        assert_only(&titles("", &data, procedure), "warning", cause);
    }
    let view = format!("01 N PIC 9. 01 G. 05 A PIC X(9). 05 B REDEFINES A. {table} 05 Z PIC X.");
    assert_eq!(titles("", &format!("{view} 01 V PIC X VALUE 'A  '."), ""), [""; 0]);

    let file = |select: &str, description: &str| {
        let before = format!(
            "SPECIAL-NAMES. ALPHABET IBM IS EBCDIC ALPHABET OWN IS NATIVE.
            FILE-CONTROL. SELECT F ASSIGN 'f' INDEXED RECORD KEY K {select}.
            FILE SECTION. FD F {description}. 01 K PIC X."
        );
        titles(&before, "", "")
    };
    assert_only(&file("COLLATING SEQUENCE IBM", ""), "warning", "SEQUENCE has no effect");
    assert_only(&file("", "CODE-SET IBM"), "warning", "REKINDLE_FORMAT");
    assert_only(&file("", "EXTERNAL AS 'LOG'"), "warning", "the name in its FD");
    assert_eq!(file("COLLATING SEQUENCE OWN", "CODE-SET OWN"), [""; 0]);
}

#[test]
fn what_cannot_be_carried_out_is_an_error() {
    let cases = [
        ("01 G. 05 X PIC X EXTERNAL.", "", "only a record"),
        ("01 G. 05 X PIC X BASED.", "", "only a record"),
        ("01 C PIC 9(4) COMP BLANK WHEN ZERO.", "", "only for USAGE DISPLAY"),
        ("01 A PIC XX.", "INSPECT A REPLACING ALL 'ab' BY 'c'.", "size of 1"),
        ("01 A PIC XX.", "INSPECT A CONVERTING 'abc' TO A.", "size of 2"),
        ("01 A PIC X.", "INSPECT A REPLACING ALL 'a' BY 'b' CONVERTING A TO A.", "`CONVERTING`"),
        ("01 A PIC 9(18)P(20) COMP-5.", "DISPLAY FUNCTION HIGHEST-ALGEBRAIC(A).", "no such limit"),
    ];
    for (data, procedure, cause) in cases {
        assert_only(&titles("", data, procedure), "error", cause);
    }
}

#[test]
fn nested_functions_are_lowered_once() {
    let nested = format!("COMPUTE A = {}B{}.", "FUNCTION MAX(".repeat(60), " 1)".repeat(60));
    assert_only(&titles("", "01 A PIC 9.", &nested), "error", "`B` is not declared");
}

#[test]
fn what_multiplies_a_source_has_a_limit() {
    let long = format!("'{}'", "x".repeat(8000));
    let squared = (0..5)
        .map(|n| format!("78 C{} VALUE LENGTH OF A({}). ", n + 1, format!("C{n} ").repeat(100)));
    let cases = [
        (format!("78 C VALUE {long}."), format!("DISPLAY {}.", "C ".repeat(20_000))),
        (format!("78 C0 VALUE 1. {}", String::from_iter(squared)), String::new()),
        (String::new(), format!("IF A = 1 CONTINUE. DISPLAY {}1.", "1+".repeat(1001))),
        (String::new(), format!("IF {long} = A {} CONTINUE. ", "OR A ".repeat(490)).repeat(40)),
        (String::new(), format!("MOVE {long} TO {}.", "A ".repeat(20_000))),
        (format!("SCREEN SECTION. 01 S. {}", "05 FROM A. ".repeat(4000)), "DISPLAY S.".into()),
        (
            "01 T. 05 N PIC 9 OCCURS 2.".into(),
            format!("DISPLAY FUNCTION SUM({}).", "N(ALL) ".repeat(51)),
        ),
    ];
    for (data, procedure) in cases {
        let titles = titles("", &format!("01 A PIC X. {data}"), &procedure);
        assert!(titles[0].starts_with("error") && titles[0].contains("limit"), "{titles:#?}");
    }
}
