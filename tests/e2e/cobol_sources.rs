//! How COBOL sources are read, and how they find one another.

use crate::sandbox;

fn program(name: &str, data: &str, procedure: &str) -> String {
    format!(
        "PROGRAM-ID. {name}.\nDATA DIVISION.\n{data}\nPROCEDURE DIVISION{procedure}\nEND PROGRAM {name}.\n"
    )
}

fn saying(name: &str, words: &str) -> String {
    program(name, "", &format!(". DISPLAY '{words}'."))
}

#[test]
fn copy_takes_a_copybook_and_never_a_program_of_its_name() {
    let data = "WORKING-STORAGE SECTION.\n01 BERTH.\nCOPY DOCK.";
    let sandbox = sandbox()
        .with("main.cbl", program("MAIN", data, ". DISPLAY DEPTH CALL 'DOCK'."))
        .with("DOCK.cbl", saying("DOCK", "docked"));
    assert!(
        sandbox
            .rekindle("check main.cbl")
            .failure()
            .contains("DOCK.cbl is a program, not a copybook")
    );
    sandbox.write("books/dock.cpy", "05 DEPTH PIC 99 VALUE 12.\n");
    assert_eq!(sandbox.rekindle("run main.cbl -I books").success(), "12\ndocked\n");
    assert!(sandbox.rekindle("check .").success().contains("2 translate, 0 do not"));
}

#[test]
fn a_whole_program_can_still_be_copied_in_where_one_can_start() {
    let sandbox = sandbox()
        .with("main.cbl", program("MAIN", "", ". CALL 'INNER'.\nCOPY PART."))
        .with("part.cbl", saying("INNER", "inside"));
    assert_eq!(sandbox.rekindle("run main.cbl").success(), "inside\n");
}

#[test]
fn a_neighbour_is_known_only_by_what_it_declares_outermost() {
    let data = "WORKING-STORAGE SECTION. 01 WHO PIC X(5) VALUE 'GREET'.";
    let procedure = ". DISPLAY ' ' CALL WHO CALL 'HIDDEN' ON EXCEPTION DISPLAY 'unseen'.";
    let broken = ". DISPLAY ' PROGRAM-ID. ' GREET MOVE WHAT TO WHERE.\n".to_owned()
        + &saying("HIDDEN", "seen");
    let sandbox = sandbox()
        .with("main.cbl", program("MAIN", data, procedure))
        .with("a-draft.cbl", program("DRAFT", "", &broken))
        .with("hello.cbl", saying("GREET", "hello"));
    assert_eq!(sandbox.rekindle("run main.cbl").success(), " \nhello\nunseen\n");
}

#[test]
fn a_program_and_a_function_may_have_one_name() {
    let main = "PROGRAM-ID. MAIN. ENVIRONMENT DIVISION. CONFIGURATION SECTION.
        REPOSITORY. FUNCTION TWICE. PROCEDURE DIVISION. CALL 'TWICE' DISPLAY FUNCTION TWICE (4).";
    let function = "FUNCTION-ID. TWICE. DATA DIVISION. LINKAGE SECTION. 01 N PIC 9. 01 R PIC 99.
        PROCEDURE DIVISION USING N RETURNING R. COMPUTE R = 2 * N. END FUNCTION TWICE.";
    let sandbox = sandbox()
        .with("main.cbl", main)
        .with("twice.cbl", saying("TWICE", "program"))
        .with("functions.cbl", function);
    assert_eq!(sandbox.rekindle("run main.cbl").success(), "program\n08\n");
    assert!(sandbox.rekindle("check .").success().contains("3 translate, 0 do not"));
}

#[test]
fn of_two_programs_with_one_name_the_first_that_is_found_serves() {
    let sandbox = sandbox()
        .with("main.cbl", program("MAIN", "", ". CALL 'HEAD' CALL 'FOOT'."))
        .with("head.cbl", saying("HEAD", "alone"))
        .with("library.cbl", saying("HEAD", "library") + &saying("FOOT", "foot"));
    let run = sandbox.rekindle("run main.cbl");
    assert!(run.stderr.contains("another program is called `HEAD`"), "{}", run.stderr);
    assert_eq!(run.success(), "alone\nfoot\n");
}

#[test]
fn taking_the_address_of_an_entry_does_not_declare_it() {
    let data = "WORKING-STORAGE SECTION. 01 WHO PROGRAM-POINTER.";
    let sandbox = sandbox()
        .with("a.cbl", program("FIRST", data, ". SET WHO TO ENTRY 'SECOND' CALL WHO."))
        .with("b.cbl", saying("SECOND", "reached"));
    assert_eq!(sandbox.rekindle("run a.cbl").success(), "reached\n");
}

#[test]
fn a_broken_neighbour_that_only_data_names_fails_no_more_alone_than_in_its_folder() {
    let data =
        "WORKING-STORAGE SECTION. 01 WHO PIC X(6) VALUE 'SOUND'. 01 SPARE PIC X(6) VALUE 'BROKEN'.";
    let sandbox = sandbox()
        .with("main.cbl", program("MAIN", data, ". CALL WHO."))
        .with("sound.cbl", saying("SOUND", "sound"))
        .with("broken.cbl", program("BROKEN", "", ". DISPLAY NOWHERE."));
    let run = sandbox.rekindle("run main.cbl");
    assert!(run.stderr.contains("broken.cbl cannot be translated"), "{}", run.stderr);
    assert_eq!(run.success(), "sound\n");
    assert!(sandbox.rekindle("check .").stdout.contains("2 translate, 1 do"));
}

#[test]
fn a_name_in_data_reaches_only_the_nested_programs_that_the_caller_sees() {
    let data = "WORKING-STORAGE SECTION. 01 WHO PIC X(6).";
    let calls = |names: &str| -> String {
        let call = |name| {
            format!("MOVE '{name}' TO WHO CALL WHO ON EXCEPTION DISPLAY 'no {name}' END-CALL\n")
        };
        names.split(' ').map(call).collect()
    };
    let common = saying("SHARED", "shared").replacen("SHARED.", "SHARED COMMON.", 1);
    let child = program(
        "CHILD",
        data,
        &format!(". {}.\n{}", calls("SHARED OWN GRAND"), saying("GRAND", "grand")),
    );
    let family =
        format!(". {}.\n{child}{common}{}", calls("GRAND OWN CHILD"), saying("OWN", "own"));
    let printed = sandbox()
        .with("main.cbl", program("MAIN", data, &family))
        .rekindle("run main.cbl")
        .success();
    assert_eq!(printed, "no GRAND\nown\nshared\nno OWN\ngrand\n");
}

#[test]
fn an_asterisk_in_column_1_multiplies_where_it_can_and_is_else_a_comment() {
    let procedure = ".
* The first column has comments too.
COMPUTE PAY = HOURS
* RATE
** 1
* RATE is agreed each spring
IF PAY > 100
* SPECIAL
* (overtime)
DISPLAY PAY.";
    let data =
        "WORKING-STORAGE SECTION. 01 HOURS PIC 9 VALUE 8. 01 RATE PIC 99 VALUE 25. 01 PAY PIC 999.";
    let sandbox = sandbox().with("pay.cbl", program("PAY", data, procedure));
    assert_eq!(sandbox.rekindle("run pay.cbl").success(), "200\n");
}

#[test]
fn tabs_may_be_of_any_usual_width() {
    let source = "\t   PROGRAM-ID. TABS.\n\t  * A comment.\n\t   PROCEDURE DIVISION.\n\t\t   DISPLAY 'read'.\n";
    let sandbox = sandbox().with("tabs.cbl", source);
    let guessed = sandbox.rekindle("run tabs.cbl");
    assert!(guessed.stderr.contains("--tab-width 4"), "{}", guessed.stderr);
    assert_eq!(guessed.success(), "read\n");
    assert!(!sandbox.rekindle("check tabs.cbl --tab-width 4").stderr.contains("warning"));
    sandbox.rekindle("check tabs.cbl --tab-width 8").failure();
}

#[test]
fn words_in_the_margin_do_not_hide_the_one_mistake() {
    let lines = "add        DISPLAY 'x'.\n".repeat(20);
    let source = format!(
        "id     PROGRAM-ID. MARGIN.\ndata   PROCEDURE DIVISION.\n{lines}           MOVE.\n"
    );
    let errors = sandbox().with("margin.cbl", source).rekindle("check margin.cbl").failure();
    assert_eq!(errors.matches("error:").count(), 1, "{errors}");
    assert!(errors.contains("margin.cbl:23"), "{errors}");
}

#[test]
fn nps_is_told_by_its_chip_and_check_says_what_it_chose() {
    let source = |computer: &str| {
        format!(
            "000010IDENTIFICATION DIVISION.\n000020PROGRAM-ID. RATES.\n000030ENVIRONMENT DIVISION.\n\
             000040CONFIGURATION SECTION.\n000050SOURCE-COMPUTER. {computer}.\n000060DATA DIVISION.\n\
             000070WORKING-STORAGE SECTION.\n00008001 RATE-FOR-THE-SEASON PIC 99V99.\n00009001 SHOWN PIC Z9.99.\n\
             000100PROCEDURE DIVISION.\n000110ASK. ACCEPT RATE-FOR-THE-SEA. MOVE RATE-FOR-THE-SEASON TO SHOWN.\n\
             000120 DISPLAY SHOWN. GO TO ASK.\n"
        )
    };
    let sandbox = sandbox().with("rates.cbl", source("ANY"));
    let run = sandbox.rekindle_with_input("run rates.cbl", "0525\n7\n1.5\n125\n");
    assert!(run.stderr.contains("taken for `RATE-FOR-THE-SEASON`"), "{}", run.stderr);
    assert_eq!(run.stderr.matches("taken as its first").count(), 1, "{}", run.stderr);
    assert_eq!(run.success(), " 5.25\n 7.00\n 1.50\n12.50\n");
    for (computer, reading) in
        [("INTEL 8080", "nps"), ("ZILOG-Z80A", "nps"), ("IBM-370", "gnucobol")]
    {
        let text = source(computer).replace("SEA.", "SEASON.");
        let free: String = text.lines().map(|line| format!("{}\n", &line[6..])).collect();
        sandbox.write("rates.cbl", free);
        let said = sandbox.rekindle("check rates.cbl").stderr;
        assert!(
            said.contains(&format!("rates.cbl is read as COBOL, dialect {reading}, free format")),
            "{said}"
        );
    }
}

#[test]
fn a_literal_has_the_bytes_that_its_file_has_for_it() {
    let source = b"PROGRAM-ID. TOWNS. ENVIRONMENT DIVISION. CONFIGURATION SECTION.
        SPECIAL-NAMES. CURRENCY SIGN '\xA3'. DATA DIVISION. WORKING-STORAGE SECTION.
        01 PRICE PIC \xA3\xA39.99. 01 TOWN PIC X(7) VALUE 'Orl\xE9ans'.
        PROCEDURE DIVISION. MOVE 2.5 TO PRICE
        DISPLAY FUNCTION HEX-OF (PRICE (2:1)) ' ' FUNCTION HEX-OF (TOWN (4:2)).";
    let sandbox = sandbox().with("towns.cbl", source);
    assert_eq!(sandbox.rekindle("run towns.cbl").success(), "A3 E961\n");
    assert_eq!(sandbox.rekindle("run towns.cbl --encoding cp850").success(), "A3 E961\n");
    let rust = sandbox.rekindle("translate towns.cbl").success();
    assert!(rust.contains(r#"#[value(encoded!(Windows1252, "Orléans"))]"#), "{rust}");

    let source = "PROGRAM-ID. P. PROCEDURE DIVISION. DISPLAY FUNCTION HEX-OF ('é').";
    sandbox.write("wide.cbl", source);
    sandbox.write("narrow.cbl", source.chars().map(|letter| letter as u8).collect::<Vec<u8>>());
    assert_eq!(sandbox.rekindle("run narrow.cbl --charset utf-8").success(), "C3A9\n");
    assert_eq!(sandbox.rekindle("run wide.cbl").success(), "C3A9\n");
    assert_eq!(sandbox.rekindle("run wide.cbl --charset cp850").success(), "82\n");
    assert!(sandbox.rekindle("check wide.cbl --charset koi8-r").failure().contains("has no `é`"));
    sandbox.write("mixed.cbl", "PROGRAM-ID. MIXED. PROCEDURE DIVISION. CALL 'narrow' DISPLAY 'é'.");
    assert!(sandbox.rekindle("check mixed.cbl").stderr.contains("has another encoding"));
}
