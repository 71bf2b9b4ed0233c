use rekindle_base::diagnostic::Severity;
use rekindle_rust::trial::Trial;

const PAYROLL: &str = include_str!("../../../../samples/chaprola/payroll/payroll.chp");

/// The Rust, if the source translates, and each message after its line.
fn outcome(name: &str, source: &str) -> (Option<String>, Vec<String>) {
    let trial = Trial::of(super::translate, name, source);
    (trial.rust.clone(), trial.lines(|_| true))
}

fn rust(source: &str) -> String {
    let (rust, messages) = outcome("test.chp", source);
    rust.unwrap_or_else(|| panic!("{messages:?}"))
}

fn messages(source: &str) -> Vec<String> {
    outcome("test.chp", source).1
}

#[test]
fn each_mistake_has_one_message_at_its_line() {
    let cases = [
        ("MOVE 4999 1 3", "1: 3 characters from 4999 run past the end of the primary record"),
        ("STOP\nMOVE R1 0 R2", "2: there is no such position"),
        ("PRINT 0 1001", "1: 1001 characters from 5001 run past the end of the user buffer"),
        ("MOVE 1 5001\n10 STOP", "1: expected a length"),
        ("MOVE 1 5001 -2", "1: a length must be from 0 to 5000"),
        ("GOTO 20", "1: no statement has the number 20"),
        ("2000 STOP", "1: a statement number is from 1 to 1999"),
        ("5 STOP\n5 STOP", "2: two statements have the number 5"),
        ("STOP 5 RETURN", "1: the command before this number is complete"),
        ("IF EOF STOP\nSTOP", "1: no semicolon ends this IF"),
        ("IF R1 = 2 STOP ;", "1: expected LT, LE, EQ, NE, GE or GT"),
        ("LET R1 = R2 + R3 * 2", "1: the command before this sign is complete"),
        ("LET R1000 = 1", "1: the registers are R1 to R999"),
        ("LET R1 = 1E999", "1: this number is too large"),
        ("INSERT 256 5001", "1: a character code must be from 1 to 255"),
        ("FIND R1 FROM 1 4 USING 9", "1: FIND searches the secondary file"),
        ("PUT R1 INTO 1 5 G 0", "1: expected the format I, F, E or D"),
        ("OPEN PARTS 8", "1: expected a file's name in quotation marks"),
        ("WRITE 0", "1: records count from 1"),
        ("MOOVE 1 2 3", "1: this is not a Chaprola command"),
        ("MOVE “AB” 1 2", "1: this line has a typographic quotation mark"),
        ("MOVE \"AB 1 2", "1: this text has no closing quotation mark"),
        (".remark", "1: a comment's period needs a blank on each side"),
    ];
    for (source, wanted) in cases {
        let (rust, messages) = outcome("test.chp", source);
        let is_wanted = matches!(&messages[..], [only] if only.starts_with(wanted));
        assert!(rust.is_none() && is_wanted, "{source}: {messages:?}");
    }
}

#[test]
fn doubtful_source_translates_with_a_message() {
    let tangle = format!("IF EOF GOTO 2 ;\n1 {0}2 {0}GOTO 1", "READ 1\n".repeat(20));
    let cases = [
        ("MOVE \"café\" 1 4", "1: only 4 of this text's 5 characters are used"),
        ("MOVE \"ABSENT\" 6047 8", "1: there is no procedure ABSENT"),
        ("MOVE \"ABSENT\" 6031 8", "1: there is no display ABSENT"),
        ("MOVE 1 6031 24", "1: this procedure's name is not known"),
        ("", "1: this procedure has no commands"),
        ("STOP\nPRINT 0 1", "2: nothing reaches this code"),
        (&tangle, "2: this part needs a dispatcher"),
    ];
    for (source, wanted) in cases {
        rust(source);
        assert!(messages(source)[0].starts_with(wanted), "{source}: {:?}", messages(source));
    }
}

#[test]
fn untidy_sources_give_the_same_rust() {
    let clean = "10 MOVE \"A ; . B\" 5001 7 . note\nIF R1 LT 2 LET R1 = R1 - -1\nGOTO 10 ;\n";
    let each = |line: &dyn Fn(usize, &str) -> String| -> String {
        clean.lines().enumerate().map(|(number, text)| line(number, text) + "\n").collect()
    };
    let forms = [
        clean.replace('\n', "\r"),
        clean.trim_end().replace('\n', " \r\n\r\n"),
        "10\tmove \"A ; . B\"\t5001 7 . note\nif r1\n lt 2 let r1=r1--1 goto 10;".to_owned(),
        each(&|number, text| format!("{:06} {text}", number * 10)),
        each(&|number, text| format!("{text:72}PAY{number:05}")),
    ];
    for form in forms {
        assert_eq!(rust(&form), rust(clean), "{form}");
    }
}

#[test]
fn a_statement_number_is_not_the_length_of_a_deleted_file() {
    for numbered in ["5 . again\nREAD 1", "5\nREAD 1", "5 ; READ 1"] {
        let rust = rust(&format!("OPEN \"-OLD\"\n{numbered}\nGOTO 5"));
        assert!(rust.find("delete(\"OLD\")").unwrap() < rust.find("loop {").unwrap(), "{rust}");
    }
}

#[test]
fn every_comment_arrives() {
    let source = ". c1\n\n. c2\nCALL 5 . c3\nIF EOF . c4\nSTOP\n. c5\n; . c6\nGOTO 9\n. c7\n\
                  READ 1 . c8\n. c9\n5 . c10\nRETURN . c11\n9 STOP\n. c12\n";
    let rust = rust(source);
    assert!((1..=12).all(|number| rust.contains(&format!(" c{number}\n"))), "{rust}");
    assert!(rust.starts_with("//! c1\n") && rust.contains("/// c10\n    fn sub_5"), "{rust}");
}

#[test]
fn calls_are_counted_and_registers_traced_only_where_it_can_matter() {
    let chain = |depth: u32| -> String {
        let subroutines = (1..depth).map(|n| format!("{n} CALL {}\nRETURN\n", n + 1));
        format!("CALL 1\nSTOP\n{}{depth} RETURN", subroutines.collect::<String>())
    };
    assert!(!rust(&chain(9)).contains("deeper") && rust(&chain(10)).contains("deeper"));
    let traced = rust("LET R1 = 1\nDEBUG ON\nLET R2 = 2\nDEBUG OFF\nLET R3 = 3");
    assert_eq!(traced.matches(".trace(").count(), 1, "{traced}");
}

#[test]
fn the_content_shows_the_language() {
    assert!(outcome("payroll.txt", PAYROLL).0.is_some());
    assert!(!super::syntax::looks_like("10 LET R1 = 2\n20 PRINT R1\n30 GOTO 10\n"));
    assert!(!super::syntax::looks_like("MOVE 1 TO TOTAL.\nSTOP RUN.\n"));
}

#[test]
fn size_is_limited_and_nesting_is_not() {
    assert!(messages(&"READ 1\n".repeat(20_001))[0].contains("limit of 20000 statements"));
    let nested = rust(&("IF EOF READ 1\n".repeat(300) + ";"));
    assert!(nested.lines().all(|line| line.len() - line.trim_start().len() < 100));
    let calls: String = (1..=400).map(|number| format!("CALL {number}\n")).collect();
    let body: String = (1..=400).map(|number| format!("{number} READ 1\n")).collect();
    assert!(messages(&format!("{calls}{body}GOTO 1"))[0].contains("limit of 60000 statements"));
}

#[test]
fn a_long_stretch_without_jumps_is_cut_into_parts() {
    let rust =
        rust(&format!("1 READ 1\n{}IF EOF STOP ;\nGOTO 1", "LET R1 = R1 + 1\n".repeat(1100)));
    assert!(rust.contains("self.run_part_1()?;") && rust.contains("fn run_part_5(&mut self) {"));
    assert_eq!(rust.matches("self.r1 += 1.0;").count(), 1100);
}

#[test]
fn mutated_sources_translate_or_are_refused() {
    let mut random = fastrand::Rng::with_seed(7);
    let words: Vec<&str> = PAYROLL.split_inclusive([' ', '\n']).collect();
    let oddities = ["\"", ";", ".", "-", "é", "\0", "1E308 ", "R0 ", "NOT ", "\n", "0 ", "“"];
    let mut accepted = 0;
    for _ in 0..300 {
        let mut words = words.clone();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (random.usize(..words.len()), random.usize(..words.len()));
            match random.u8(..8) {
                0 => words.truncate(at + 1),
                1..4 => words[at] = oddities[other % oddities.len()],
                _ => words[at] = words[other],
            }
        }
        let (rust, messages) = outcome("test.chp", &words.concat());
        assert!(rust.is_some() || !messages.is_empty());
        accepted += usize::from(rust.is_some());
    }
    assert!(accepted > 10);
}

#[test]
fn the_later_dialect_gets_one_error_and_a_slip_does_not_pass_for_it() {
    let errors = |source: &str| {
        Trial::of(super::translate, "p.chp", source).lines(|kind| kind == Severity::Error)
    };
    for source in ["// Sums\nLET total = 0\nPRINT \"x\"\n", "MOVE \"Hi\" U.1 2\nPRINT 0\n"] {
        let errors = errors(source);
        assert_eq!(errors.len(), 1, "{errors:?}");
        assert!(errors[0].starts_with("1: this is the 2026 dialect"), "{errors:?}");
    }
    assert!(!errors("LET R1 = 1\nEND\n")[0].contains("dialect"));
    assert_eq!(errors(". OPEN PRIMARY, U.1\nMOVE \"U.S. // END\" 5001 9 . P.S. //\n"), [""; 0]);
}
