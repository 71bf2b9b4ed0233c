//! Every statement with every kind of operand in each of its places. Whatever `check` accepts,
//! rustc must accept too. `CROSSING_SEED` chooses the other operands differently.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use rekindle_tests::{Outcome, Sandbox};

use crate::mutants::TYPE_CHECKER;
use crate::sandbox;

/// `$` is a place for text, `#` one for a number, and `@` one for a pointer.
const STATEMENTS: &str = "
    MOVE $ TO $
    MOVE # TO # $
    MOVE CORRESPONDING $ TO GROUP-%
    ADD # # TO # ROUNDED
    ADD # TO # GIVING # # ON SIZE ERROR CONTINUE END-ADD
    SUBTRACT # FROM #
    MULTIPLY # BY # NOT ON SIZE ERROR DISPLAY 'fits' END-MULTIPLY
    DIVIDE # INTO # GIVING # REMAINDER #
    DIVIDE # BY # GIVING # ROUNDED REMAINDER # ON SIZE ERROR DISPLAY 'big' END-DIVIDE
    COMPUTE # ROUNDED MODE TRUNCATION = - # ** # / (# + 1)
    COMPUTE # = FUNCTION MOD (# #) + FUNCTION MAX (# #) + FUNCTION ABS (#)
    COMPUTE # = FUNCTION NUMVAL ($) + FUNCTION LENGTH ($) + FUNCTION INTEGER (#)
    COMPUTE # = FUNCTION SQRT (#) + FUNCTION SUM (# #) + FUNCTION ORD ($)
    MOVE FUNCTION TRIM ($) TO $
    MOVE FUNCTION CONCATENATE ($ $) (#:#) TO $ $
    MOVE FUNCTION SUBSTITUTE ($ $ $) TO $
    MOVE FUNCTION MIN ($ $) TO $
    DISPLAY FUNCTION HEX-OF ($) FUNCTION CHAR (#) LENGTH OF $
    DISPLAY $ # UPON SYSERR
    DISPLAY $ UPON ENVIRONMENT-NAME
    ACCEPT $
    ACCEPT $ FROM DATE
    ACCEPT $ FROM ENVIRONMENT $ ON EXCEPTION DISPLAY 'unset' END-ACCEPT
    ACCEPT # FROM ARGUMENT-NUMBER
    SET ENVIRONMENT $ TO $
    INITIALIZE $
    INITIALIZE $ REPLACING ALPHANUMERIC BY $ NUMERIC BY #
    INITIALIZE $ WITH FILLER ALL TO VALUE
    INSPECT $ TALLYING # FOR ALL $ BEFORE $
    INSPECT $ TALLYING # FOR LEADING $ # FOR CHARACTERS AFTER $
    INSPECT $ REPLACING FIRST $ BY $ AFTER $
    INSPECT $ REPLACING ALL $ BY $ CHARACTERS BY $ BEFORE $
    INSPECT $ CONVERTING $ TO $ BEFORE $
    STRING $ DELIMITED $ $ DELIMITED SIZE INTO $
    STRING $ DELIMITED SIZE INTO $ POINTER # ON OVERFLOW DISPLAY 'full' END-STRING
    UNSTRING $ INTO $ $
    UNSTRING $ DELIMITED ALL $ OR $ INTO $ DELIMITER $ COUNT # POINTER # TALLYING #
    IF $ = $ OR # < # DISPLAY 'yes' END-IF
    IF $ NUMERIC AND $ NOT ALPHABETIC AND # POSITIVE DISPLAY 'yes' END-IF
    EVALUATE $ WHEN $ THRU $ DISPLAY 'in' WHEN 'a' DISPLAY 'a' END-EVALUATE
    EVALUATE # WHEN 1 DISPLAY 'one' WHEN 2 DISPLAY 'two' END-EVALUATE
    EVALUATE $ WHEN 'a' DISPLAY 'one' WHEN 'b' DISPLAY 'two' END-EVALUATE
    PERFORM # TIMES DISPLAY 'again' END-PERFORM
    PERFORM VARYING # FROM # BY # UNTIL # > # DISPLAY 'step' END-PERFORM
    GO TO LAST-ONE DEPENDING ON #
    DISPLAY CELL-% (#) TEXT-% (#:#) TEXT-% (#:)
    SEARCH CELL-% VARYING # WHEN CELL-% (AT-%) = $ DISPLAY 'found' END-SEARCH
    SEARCH ALL CELL-% WHEN CELL-% (AT-%) = $ DISPLAY 'found' END-SEARCH
    SET # TO #
    SET # UP BY #
    SET @ TO ADDRESS OF $
    SET ADDRESS OF LOOSE-% TO @
    ALLOCATE # CHARACTERS INITIALIZED TO $ RETURNING @
    FREE @
    CALL 'INNER' USING $ BY CONTENT $ BY VALUE #
    CALL 'INNER' USING $ $ RETURNING #
    CALL $ USING $ BY VALUE @ ON EXCEPTION DISPLAY 'absent' END-CALL
    CALL 'CBL_TOUPPER' USING $ BY VALUE #
    CANCEL $
    READ DECK INTO $ AT END DISPLAY 'end' END-READ
    WRITE CARD FROM $ AFTER # LINES
    CONTINUE AFTER # SECONDS
    IF 1 = 2 STOP RUN RETURNING # END-IF";

/// The sort of place that each operand suits. `%` is the number of the statement.
const OPERANDS: [(char, &str); 3] = [
    (
        '$',
        "TEXT-%|LONG-%|RIGHT-%|SLASHED-%|GROUP-%|MEMBER-%|VIEW-%|VARYING-%|CELL-% (AT-%)|CELL-% (SMALL-%)|\
         TEXT-% (2:3)|TEXT-% (SMALL-%:SMALL-%)|LONG-% (SMALL-% + 1:)|GROUP-% (SMALL-%:1)|SHARED-% (SMALL-%)|\
         LOOSE-%|GIVEN|GIVEN (SMALL-%:)|CARD|'a'|X'00'|SPACES|ALL 'ab'|FUNCTION UPPER-CASE (TEXT-%)|\
         FUNCTION REVERSE (TEXT-%) (SMALL-%:1)",
    ),
    (
        '#',
        "SMALL-%|COUNT-%|SIGNED-%|SEPARATE-%|PACKED-%|BINARY-%|NATIVE-%|WIDE-%|SCALED-%|FLOAT-%|EDITED-%|\
         AT-%|INNER-NUMBER-%|TALLY-% (SMALL-%)|SHARED-NUMBER-%|RETURN-CODE|2|-1.5|ZERO|5000000000|\
         LENGTH OF VARYING-%|FUNCTION LENGTH (GIVEN)|FUNCTION RANDOM",
    ),
    ('@', "POINTER-%|SHARED-POINTER-%|NULL|ADDRESS OF SHARED-% (SMALL-%)|ADDRESS OF LOOSE-%"),
];

/// Each statement has data of its own, so that no other's use of an item decides how it is stored.
const RECORDS: &str = "
    01 TEXT-% PIC X(6).
    01 LONG-% PIC X(5000).
    01 RIGHT-% PIC X(4) JUSTIFIED.
    01 SLASHED-% PIC XX/XX.
    01 GROUP-%. 05 MEMBER-% PIC X(3). 05 VIEW-% REDEFINES MEMBER-% PIC X. 05 INNER-NUMBER-% PIC 99.
    01 VARYING-%. 05 COUNT-% PIC 9. 05 FILLER PIC X OCCURS 1 TO 9 DEPENDING COUNT-%.
    01 TABLE-%. 05 CELL-% PIC XX OCCURS 5 ASCENDING CELL-% INDEXED AT-%. 05 TALLY-% PIC 99 OCCURS 5.
    01 OUTSIDE-% EXTERNAL. 05 SHARED-% PIC X OCCURS 5. 05 SHARED-NUMBER-% PIC 9. 05 SHARED-POINTER-% POINTER.
    01 LOOSE-% PIC X(4) BASED.
    01 SMALL-% PIC 9.
    01 SIGNED-% PIC S9(3)V99.
    01 SEPARATE-% PIC S99 SIGN LEADING SEPARATE.
    01 PACKED-% PIC S9(7) COMP-3.
    01 BINARY-% PIC S9(18) COMP.
    01 NATIVE-% PIC 9(4) COMP-5.
    01 WIDE-% PIC S9(30)V9(8).
    01 SCALED-% PIC 99PP.
    01 FLOAT-% COMP-2.
    01 EDITED-% PIC -ZZ9.9.
    01 POINTER-% POINTER.";

fn operands(sort: char) -> Vec<&'static str> {
    OPERANDS.iter().filter(|(own, _)| *own == sort).flat_map(|(_, list)| list.split('|')).collect()
}

fn is_place(letter: char) -> bool {
    OPERANDS.iter().any(|(sort, _)| *sort == letter)
}

fn crossed(random: &mut Rng) -> Vec<String> {
    let mut statements = Vec::new();
    for template in STATEMENTS.trim().lines() {
        for (tested, _) in template.match_indices(is_place) {
            for operand in OPERANDS.iter().flat_map(|(_, list)| list.split('|')) {
                let mut statement = String::new();
                for (at, letter) in template.char_indices() {
                    // The first operands of a sort are data, which suits any of its places.
                    let data = operands(letter).len() * 2 / 3;
                    match letter {
                        _ if at == tested => statement += operand,
                        _ if is_place(letter) => {
                            statement += operands(letter)[random.usize(..data.max(1))]
                        }
                        _ => statement.push(letter),
                    }
                }
                statements.push(statement);
            }
        }
    }
    statements
}

/// A program whose statement number `n`, from 0, stands in line `n + FIRST_LINE`.
fn program(statements: &[String]) -> String {
    let mut data = String::new();
    let mut procedure = String::new();
    for (number, statement) in statements.iter().enumerate() {
        let is_used = |record: &&str| {
            record.split([' ', '.']).any(|name| name.ends_with('%') && statement.contains(name))
        };
        let records: String = RECORDS.lines().filter(is_used).collect();
        data += &records.replace('%', &number.to_string());
        let _ = writeln!(procedure, "P-{number}. {}.", statement.replace('%', &number.to_string()));
    }
    format!(
        "PROGRAM-ID. CROSSING. ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
         SELECT DECK ASSIGN 'deck'. DATA DIVISION. FILE SECTION. FD DECK. 01 CARD PIC X(9).
         WORKING-STORAGE SECTION. {data}
         LINKAGE SECTION. 01 GIVEN PIC X ANY LENGTH. PROCEDURE DIVISION USING GIVEN.\n{procedure}\
         LAST-ONE. GOBACK.
         PROGRAM-ID. INNER. DATA DIVISION. LINKAGE SECTION. 01 A PIC X ANY LENGTH. 01 B PIC X(3).
         PROCEDURE DIVISION USING A B. MOVE A TO B. END PROGRAM INNER. END PROGRAM CROSSING."
    )
}

const FIRST_LINE: u64 = 5;

/// Those of `statements` that `check` has no error for.
fn accepted(sandbox: &Sandbox, mut statements: Vec<String>) -> Vec<String> {
    loop {
        sandbox.write("crossing.cbl", program(&statements));
        let checked = sandbox.rekindle("check crossing.cbl --format free --json");
        let findings: serde_json::Value =
            serde_json::from_str(&checked.stdout).expect(&checked.stderr);
        let errors = findings["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|one| one["severity"] == "error");
        let lines: BTreeSet<u64> = errors.filter_map(|error| error["line"].as_u64()).collect();
        if lines.is_empty() {
            assert_eq!(findings["ok"], true, "{findings:#}");
            return statements;
        }
        for line in lines.iter().rev() {
            let number =
                line.checked_sub(FIRST_LINE).filter(|&number| number < statements.len() as u64);
            statements.remove(number.unwrap_or_else(|| panic!("{findings:#}")) as usize);
        }
    }
}

#[test]
fn rustc_accepts_whatever_check_accepts() {
    let seed = std::env::var("CROSSING_SEED").map_or(1, |seed| seed.parse().unwrap());
    let sandbox = sandbox();
    let all = crossed(&mut Rng::with_seed(seed));
    let statements: Vec<String> =
        all.chunks(150).flat_map(|some| accepted(&sandbox, some.to_vec())).collect();
    for template in STATEMENTS.trim().lines() {
        let start = template.split(is_place).next().unwrap();
        assert!(statements.iter().any(|statement| statement.starts_with(start)), "{template}");
    }
    println!("{} of {} statements were accepted", statements.len(), all.len());
    let rustc = sandbox.script("type-checker", TYPE_CHECKER);
    let mut findings = String::new();
    for some in statements.chunks(400) {
        sandbox.write("crossing.cbl", program(some));
        let mut build =
            sandbox.command("build --dev --format free crossing.cbl -o built".split(' '));
        let built = Outcome::of(build.env("RUSTC", &rustc), "");
        if !built.stderr.contains("type-checked") {
            findings.extend(built.stderr.split("\n\n").filter(|message| message.contains("error")));
        }
    }
    assert!(findings.is_empty(), "{findings}");
}
