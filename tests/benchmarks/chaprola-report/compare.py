#!/usr/bin/env python3
"""Times report.chp beside hand.rs over a million orders, and shows its memory at two sizes.

Usage: compare.py REKINDLE. The data is too large to keep, so it is made afresh from a seed.
Needs Linux, whose /proc gives a process's own peak memory.
"""

import filecmp
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
PARTS, ORDERS, RUNS, MOST_RATIO = 20_000, 1_000_000, 7, 2.0
REPORT = ["./report", "--primary", "ORDERS"]


def write_data(orders: int) -> None:
    draw = random.Random(7).randrange
    with open("PARTS.DA", "w") as file:
        for part in range(PARTS):
            price = draw(5, 99999) / 100
            file.write(f"PN-{part * 7:07} {f'Fitting {part}':19} {price:8.2f}\n")
    with open("ORDERS.DA", "w") as file:
        for order in range(orders):
            part = draw(PARTS) * 7 + (draw(50) == 0)
            file.write(f"{order:08} PN-{part:07} {draw(1, 400):4}\n")
        file.write(f"{'TOTAL':24}\n")


def processor_seconds(command: list[str], output: str) -> float:
    with open(output, "wb") as file:
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=file).pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return usage.ru_utime + usage.ru_stime


def peak_kilobytes() -> int:
    """Read while the report is still running, up to its last lines."""
    peak = 0
    with subprocess.Popen(REPORT, stdout=subprocess.PIPE) as child:
        assert child.stdout
        while child.stdout.read(1 << 16):
            found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text())
            peak = int(found[1]) if found else peak
    return peak


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    rekindle = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as work:
        os.chdir(work)
        subprocess.run([rekindle, "build", HERE / "report.chp", "-o", "report"], check=True)
        subprocess.run(["rustc", "--edition=2024", "-Copt-level=3", HERE / "hand.rs"], check=True)
        for orders in ORDERS // 10, ORDERS:
            write_data(orders)
            print(f"{orders:>9,} orders: peak memory {peak_kilobytes():,} KB")
        contenders = (REPORT, "ours.txt"), (["./hand"], "hand.txt")
        rounds = [[processor_seconds(*one) for one in contenders] for _ in range(RUNS)]
        if not filecmp.cmp("ours.txt", "hand.txt", shallow=False):
            sys.exit("the two reports differ")
    ours, hand = map(min, zip(*rounds))
    print(f"rekindle {ours:.3f} s, by hand {hand:.3f} s: {ours / hand:.2f} times")
    return int(ours > MOST_RATIO * hand)


sys.exit(main())
