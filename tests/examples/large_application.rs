//! Writes a COBOL application of 1,000 programs and a million lines, to measure `rekindle check` on.
//!
//! ```sh
//! cargo run -p rekindle-tests --example large_application -- FOLDER [PROGRAMS]
//! ```
//!
//! One program in five is a subprogram. Each program copies four of 100 copybooks and calls three
//! subprograms, which call others in turn.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

const COPYBOOKS: usize = 100;
const PARAGRAPHS: usize = 52;

fn main() -> io::Result<()> {
    let mut arguments = env::args().skip(1);
    let folder = PathBuf::from(arguments.next().ok_or_else(|| io::Error::other("name a folder"))?);
    let count =
        arguments.next().map_or(Ok(1000), |count| count.parse()).map_err(io::Error::other)?;
    fs::create_dir_all(folder.join("copybooks"))?;
    fs::create_dir_all(folder.join("programs"))?;
    for number in 0..COPYBOOKS {
        fs::write(folder.join(format!("copybooks/BOOK{number}.cpy")), fixed(&copybook(number)))?;
    }
    (0..count).try_for_each(|number| {
        fs::write(
            folder.join(format!("programs/P{number}.cbl")),
            fixed(&program(number, count / 5)),
        )
    })
}

fn fixed(text: &str) -> String {
    text.lines().map(|line| format!("       {line}\n")).collect()
}

fn copybook(book: usize) -> String {
    let mut text = format!(
        "01 B{book}-RECORD.\n  05 B{book}-KIND PIC X.\n    88 B{book}-IS-OPEN VALUE \"O\".\n"
    );
    for field in 0..8 {
        let _ = writeln!(text, "  05 B{book}-NAME-{field} PIC X({}).", 8 + field);
        let _ = writeln!(text, "  05 B{book}-SUM-{field} PIC S9(9)V99 COMP-3 VALUE 0.");
    }
    text
}

fn program(number: usize, subprograms: usize) -> String {
    let books = [0, 1, 2, 3].map(|at| (number * 7 + at * 25) % COPYBOOKS);
    let mut text = format!(
        "IDENTIFICATION DIVISION.\nPROGRAM-ID. P{number}.\nENVIRONMENT DIVISION.\nINPUT-OUTPUT SECTION.\n\
         FILE-CONTROL.\n    SELECT JOURNAL ASSIGN TO \"JOURNAL{}\".\nDATA DIVISION.\nFILE SECTION.\nFD JOURNAL.\n\
         01 JOURNAL-LINE PIC X(150).\nWORKING-STORAGE SECTION.\n01 TALLY-AREA.\n  05 PASSES PIC 9(9) VALUE 0.\n\
         01 STEP PIC 99.\n01 RATES.\n  05 RATE PIC 9V999 OCCURS 12 VALUE 1.025.\n01 SHOWN PIC Z(8)9.99-.\n",
        number % 50
    );
    books.iter().for_each(|book| _ = writeln!(text, "COPY BOOK{book}."));
    (0..PARAGRAPHS).for_each(|at| _ = writeln!(text, "01 TOTAL-{at} PIC S9(11)V99 VALUE 0."));
    text += match number < subprograms {
        true => {
            "LINKAGE SECTION.\n01 CALLER-AREA.\n  05 CALLS PIC 9(9).\nPROCEDURE DIVISION USING CALLER-AREA.\n"
        }
        false => "PROCEDURE DIVISION.\n",
    };
    text += "MAIN-LINE.\n    OPEN OUTPUT JOURNAL\n";
    (0..PARAGRAPHS).for_each(|at| _ = writeln!(text, "    PERFORM WORK-{at} THRU WORK-{at}-EXIT"));
    text += "    CLOSE JOURNAL\n";
    let below = if number < subprograms { number / 4 } else { subprograms };
    for callee in (1..=3).filter_map(|turn| (number * turn + turn).checked_rem(below)) {
        let _ = writeln!(text, "    CALL \"P{callee}\" USING TALLY-AREA");
    }
    text += "    GOBACK.\n";
    for at in 0..PARAGRAPHS {
        let (a, b, field) = (books[at % 4], books[(at + 1) % 4], (at + number) % 8);
        let _ = writeln!(
            text,
            "WORK-{at}.\n    IF B{a}-IS-OPEN AND PASSES > {number}\n        GO TO WORK-{at}-EXIT\n    END-IF\n    \
             MOVE B{a}-NAME-{field} TO B{b}-NAME-{field}\n    PERFORM VARYING STEP FROM 1 BY 1 UNTIL STEP > 12\n        \
             COMPUTE TOTAL-{at} ROUNDED =\n            B{a}-SUM-{field} * RATE (STEP) + {at}\n    END-PERFORM\n    \
             EVALUATE B{b}-KIND\n        WHEN \"A\" ADD TOTAL-{at} TO B{b}-SUM-{field}\n        \
             WHEN OTHER MOVE TOTAL-{at} TO SHOWN\n    END-EVALUATE\n    ADD 1 TO PASSES\n    \
             WRITE JOURNAL-LINE FROM B{a}-RECORD.\nWORK-{at}-EXIT.\n    EXIT."
        );
    }
    text
}
