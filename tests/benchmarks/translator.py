#!/usr/bin/env python3
"""Times the translator on generated COBOL, and rustc on what it writes.

Run `cargo build --release` first.
"""

import os
import random
import resource
import subprocess
import tempfile
import time
from pathlib import Path

REKINDLE = Path(os.environ.get("REKINDLE", Path(__file__).parent / "../../target/release/rekindle")).resolve()
LINES_A_PART = 50

RECORD = """\
01 ACCOUNT-{n}.
   05 HOLDER-{n}   PIC X(20) VALUE "HOLDER {n}".
   05 KIND-{n}     PIC X VALUE "S".
      88 SAVINGS-{n} VALUE "S".
   05 BALANCE-{n}  PIC S9(9)V99 COMP-3 VALUE {a}.
   05 RATE-{n}     PIC V9(4) VALUE .0{b}.
   05 MONTHS-{n}   PIC S9(7)V99 COMP-3 OCCURS 12.
01 LINE-{n}.
   05 TITLE-{n}    PIC X(24).
   05 AMOUNT-{n}   PIC Z({c})9.99-.
01 CHARGE-{n}      PIC S9(7)V99 COMP-3.
"""
PARAGRAPHS = """\
*Charges account {n} for a year.
CHARGE-ACCOUNT-{n}.
    PERFORM VARYING I FROM 1 BY 1 UNTIL I > 12
        COMPUTE CHARGE-{n} ROUNDED =
            BALANCE-{n} * RATE-{n} / 12
        MOVE CHARGE-{n} TO MONTHS-{n} (I)
        ADD CHARGE-{n} TO BALANCE-{n}
    END-PERFORM
    IF SAVINGS-{n} AND BALANCE-{n} > {a}
        SUBTRACT {b} FROM BALANCE-{n}
    ELSE
        MOVE "C" TO KIND-{n}
    END-IF
    EVALUATE KIND-{n}
        WHEN "S"
            ADD 1 TO SAVERS
        WHEN "C"
            ADD BALANCE-{n} TO TOTAL
                ON SIZE ERROR DISPLAY "TOO MUCH"
            END-ADD
        WHEN OTHER
            MOVE ZERO TO BALANCE-{n}
    END-EVALUATE
    PERFORM SHOW-ACCOUNT-{n} THRU SHOWN-{n}.
SHOW-ACCOUNT-{n}.
    IF BALANCE-{n} = ZERO
        GO TO SHOWN-{n}.
    MOVE SPACES TO TITLE-{n}
    STRING HOLDER-{n} DELIMITED BY "  "
        " OWES" DELIMITED BY SIZE
        INTO TITLE-{n}
    INSPECT TITLE-{n} REPLACING ALL "0" BY "O"
    MOVE BALANCE-{n} TO AMOUNT-{n}
    DISPLAY LINE-{n}
    MOVE BALANCE-{n} TO LAST-BALANCE.
SHOWN-{n}.
    EXIT.

"""
HEAD = """\
IDENTIFICATION DIVISION.
PROGRAM-ID. LARGE.
DATA DIVISION.
WORKING-STORAGE SECTION.
01 I PIC 99 COMP.
01 SAVERS PIC 9(9).
01 TOTAL PIC S9(15)V99 COMP-3.
01 LAST-BALANCE PIC S9(9)V99.
"""


def program(lines: int) -> str:
    chance = random.Random(1)
    parts = [
        {"n": n, "a": chance.randrange(99999), "b": chance.randrange(100, 999), "c": chance.randrange(3, 12)}
        for n in range(lines // LINES_A_PART)
    ]
    text = HEAD + "".join(RECORD.format(**part) for part in parts) + "PROCEDURE DIVISION.\nMAIN-LINE.\n"
    text += "".join(f"    PERFORM CHARGE-ACCOUNT-{part['n']}\n" for part in parts)
    text += "    DISPLAY SAVERS TOTAL LAST-BALANCE\n    STOP RUN.\n"
    text += "".join(PARAGRAPHS.format(**part) for part in parts)
    return "".join(" " * (6 if line.startswith("*") else 7) + line + "\n" for line in text.splitlines())


def seconds(*arguments: str | Path) -> float:
    started = time.perf_counter()
    subprocess.run([REKINDLE, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def check_application(folder: Path, programs: int, lines: int) -> None:
    """Each program copies one shared record, and all but every tenth call the next."""
    folder.mkdir()
    (folder / "SHARED.cpy").write_text("       01 BRANCH.\n          05 SORT-CODE PIC 9(6).\n")
    text = program(lines).replace("01 SAVERS", "COPY SHARED.\n       01 SAVERS")
    for number in range(1, programs + 1):
        ending = f'CALL "P{number + 1}" GOBACK' if number % 10 else "GOBACK"
        (folder / f"P{number}.cbl").write_text(text.replace("LARGE", f"P{number}").replace("STOP RUN", ending))
    taken = seconds("check", folder)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"{programs:,} programs of {lines:,} lines: checked in {taken:.1f} s and {megabytes:.0f} MB", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        # First, since the peak memory is that of every child so far.
        check_application(Path(work, "application"), 1_000, 1_000)
        source, built = Path(work, "large.cbl"), Path(work, "large")
        for lines in 4_000, 40_000, 400_000:
            source.write_text(program(lines))
            rates = (f"{verb} {lines / min(seconds(verb, source) for _ in range(3)):,.0f}" for verb in ("check", "translate"))
            print(f"{lines:,} lines, in lines a second:", ", ".join(rates), flush=True)
        output = ["-o", str(built)]
        for lines, verb, flags in (100, "run", []), (5_000, "build", ["--dev", *output]), (5_000, "build", output):
            # The first program warms the cache with the runtime; the second is in no cache.
            for mark in 0, time.time_ns():
                source.write_text(program(lines if mark else 100).replace("TOO MUCH", str(mark)))
                taken = seconds(verb, source, *flags)
            again = seconds(verb, source, *flags)
            print(f"{lines:,} lines, {verb} {'--dev' * ('--dev' in flags)}: {taken:.2f} s, unchanged {again:.3f} s")


if __name__ == "__main__":
    main()
