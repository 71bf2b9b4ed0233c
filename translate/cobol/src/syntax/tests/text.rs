use rekindle_base::options::{Dialect, Format, Options};

use super::{outline, parse_with, parsed, program, source};
use crate::ast::Assign;
use crate::text::looks_like;

/// Lines from column 7 on, with sequence numbers and a deck's name.
fn cards(lines: &[&str]) -> String {
    let lines = [" PROGRAM-ID. P.", " PROCEDURE DIVISION."].iter().chain(lines);
    lines.zip(1..).map(|(line, number)| format!("{number:06}{line:66}DECK0001\n")).collect()
}

fn copied(procedure: &str, copybooks: &[(&str, &str)]) -> String {
    let (unit, messages) = parse_with(&source("", procedure), copybooks, &Options::default());
    assert_eq!(messages, [""; 0]);
    outline::procedure(&unit.programs[0])
}

#[test]
fn continued_lines_are_joined() {
    let open = format!("{:>63}", "DISPLAY \"ab");
    let halved = format!("{:>66}", "\"x\"");
    let text =
        cards(&[&open, "* between", "-    \"cd\" TO", "-       TAL", &halved, "-    \"\"y\"."]);
    assert_eq!(outline::procedure(&program(&text)), "// between; show <ab   cd> TOTAL <x\\\"y>.");
}

#[test]
fn the_format_is_detected() {
    let long = "L".repeat(70);
    let sources = [
        format!(
            "       PROGRAM-ID. P.\n       PROCEDURE DIVISION.\n           DISPLAY A '{long}'."
        ),
        format!("    PROGRAM-ID. P.\n    PROCEDURE DIVISION.\n    DISPLAY A '{long}'."),
        format!(
            "000100 PROGRAM-ID. P.\n       >>SOURCE FORMAT IS FREE\nPROCEDURE DIVISION. DISPLAY A '{long}'."
        ),
        format!(
            "CBL APOST\nCHG001 PROGRAM-ID. P.\n\tPROCEDURE DIVISION.\n      /\n       EJECT\n\t\t\tDISPLAY A '{}'\n\t& '{}'.",
            &long[..50],
            &long[50..]
        ),
    ];
    for text in sources {
        assert_eq!(outline::procedure(&program(&text)), format!("show A <{long}>."), "{text}");
        assert!(looks_like(&text));
    }
    assert!(!looks_like("10 PRINT \"PROCEDURE DIVISION\"\n20 END"));
}

#[test]
fn every_comment_is_in_its_place() {
    let text = "*> head\nPROGRAM-ID. P.\nAUTHOR. ACME's\n  yard office.\nDATA DIVISION. WORKING-STORAGE SECTION.
        *> above\n01 A PIC 9. *> beside\n01 B PIC 9.\nPROCEDURE DIVISION.\n*> why\nMAIN.\nIF A = 1 *> test
        GO X\n*> otherwise\nELSE GO Y\n*> last\nEND-IF.\n*> foot";
    let program = program(text);
    assert_eq!(program.comments, [" head", " AUTHOR. ACME's", " yard office."]);
    assert_eq!(program.data.working_storage[0].comments, [" above", " beside"]);
    assert_eq!(program.procedure.sections[0].paragraphs[0].comments, [" why"]);
    assert_eq!(
        outline::procedure(&program),
        "MAIN: // test; if A = 1 {go X} else {// otherwise; go Y; // last}. // foot."
    );
}

#[test]
fn debugging_lines_are_comments_until_asked_for() {
    let text = cards(&["D    GO X", "     GO Y."]);
    assert_eq!(outline::procedure(&program(&text)), "//    GO X; go Y.");
    let (unit, _) =
        parse_with(&text, &[], &Options { debugging_lines: true, ..Options::default() });
    assert_eq!(outline::procedure(&unit.programs[0]), "go X; go Y.");
}

#[test]
fn copy_replaces_words_and_parts_of_words() {
    let books =
        [("Step.cpy", "MOVE :T:-IN TO OLD-OUT A OF B (1) AB."), ("lib/step.cpy", "GO FAR.")];
    let replacing =
        "==:T:== BY ==WS== LEADING ==OLD== BY ==NEW== A OF B (1) BY C TRAILING ==B== BY ====";
    assert_eq!(
        copied(&format!("COPY STEP REPLACING {replacing}."), &books),
        "NEW-OUT C A := WS-IN."
    );
    assert_eq!(copied("COPY STEP IN LIB. GO ON-WARD.", &books), "go FAR. go ON-WARD.");
    assert_eq!(
        copied("COPY screenio. DISPLAY 1.", &[("screenio.cpy", "GO MINE.")]),
        "go MINE. show 1."
    );
}

#[test]
fn replacing_sees_debugging_lines_that_are_not_compiled() {
    let book = [("book.cpy", "           GO A.\n      D    GO B.\n      D    GO C.\n")];
    assert_eq!(
        copied("COPY BOOK REPLACING ==A. GO B.== BY ==Z.==.", &book),
        "go Z. //    GO B.|    GO C.."
    );
}

#[test]
fn screenio_is_built_in() {
    let text = source(
        "COPY screenio.",
        "DISPLAY COB-COLOR-RED COB-SCR-F3 COB-SCR-ESC COB-SCR-ALT-WHEEL-DOWN COB-ALLOW-RIGHT-UP.",
    );
    assert_eq!(outline::procedure(&program(&text)), "show 4 1003 2005 2093 256.");
}

#[test]
fn replace_lasts_until_the_next_one() {
    let text = "REPLACE ==A== BY ==B==. GO A. REPLACE ALSO ==C== BY ==D==. DISPLAY A C.
        REPLACE LAST OFF. DISPLAY A C. REPLACE OFF. GO A.";
    assert_eq!(parsed(text), "go B. show B D. show B C. go A.");
}

#[test]
fn directives_choose_what_is_compiled() {
    let text = ">>DEFINE CONSTANT LEVEL AS 3\n>>IF LEVEL > 5 OR OTHER IS DEFINED\nGO A.\n>>IF LEVEL = 3\nGO B.\n>>END-IF
        >>ELIF LEVEL NOT < 2\nDISPLAY LEVEL.\n>>ELSE\nGO C.\n>>END-IF";
    assert_eq!(parsed(text), "show 3.");
}

#[test]
fn nps_is_detected_by_its_marks() {
    let text = " IDENTIFICATION DIVISION. PROGRAM-ID. STOCK LIST. AUTHOR. THE YARD. ENVIRONMENT DIVISION.
        FILE-CONTROL. SELECT CARDS ASSIGN B:CARD.FIL ORGANIZATION RELATIVE ACCESS RANDOM RELATIVE KEY.
        DATA DIVISION. WORKING-STORAGE SECTION. 01 STRING PIC X. 01 KEY PIC 9.
        PROCEDURE DIVISION. SORT.\n:DISPLAY 1\n/\n MOVE KEY TO STRING GO SORT.";
    let (unit, messages) = parse_with(text, &[], &Options::default());
    assert!(std::ptr::eq(unit.conventions, crate::conventions::Conventions::of(Dialect::Nps)));
    assert_eq!(messages, Vec::<String>::new());
    assert!(
        matches!(&unit.programs[0].environment.files[0].assign, Assign::Path(path) if path == "B:CARD.FIL")
    );
    assert_eq!(outline::procedure(&unit.programs[0]), "SORT: //DISPLAY 1; STRING := KEY; go SORT.");
}

#[test]
fn nps_code_can_start_right_after_a_sequence_number() {
    let options = Options {
        dialect: Some(Dialect::Nps),
        format: Some(Format::Fixed),
        debugging_lines: true,
        ..Options::default()
    };
    let (unit, messages) = parse_with(
        "000010PROGRAM-ID. P.\n000020PROCEDURE DIVISION.\n000030:GO A.\n000040DISPLAY 1 FROM.",
        &[],
        &options,
    );
    assert_eq!(outline::procedure(&unit.programs[0]), "go A. show 1.");
    assert!(messages[0].contains("expected a statement, found `FROM`"), "{messages:?}");
}
