#!/usr/bin/env python3
"""Times each benchmark as rekindle builds it, beside hand-written Rust and GnuCOBOL where they apply.

A benchmark is a folder with one program, its `stdout`, and optionally `stdin`, `files/` and
`hand.rs`. Every run's output is checked. Run `cargo build --release` first.
"""

import argparse
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
SUFFIXES = (".cbl", ".bas", ".jpl", ".wpl")

# For each contender: its best wall time in seconds, and its peak memory in megabytes.
Result = dict[str, tuple[float, float]]


def main_program(folder: Path) -> Path:
    sources = sorted(path for path in folder.iterdir() if path.suffix in SUFFIXES)
    return next((path for path in sources if folder.name.endswith(path.stem)), sources[0])


def build(folder: Path, rekindle: Path, into: Path) -> list[Path]:
    source = main_program(folder)
    commands: dict[str, list[str | Path]] = {"rekindle": [rekindle, "build", source]}
    if (folder / "hand.rs").exists():
        commands["hand"] = ["rustc", "--edition=2024", "-Copt-level=3", folder / "hand.rs"]
    if source.suffix == ".cbl" and shutil.which("cobc"):
        commands["cobc"] = ["cobc", "-x", "-O2", source]
    for name, command in commands.items():
        subprocess.run([*command, "-o", into / name], check=True)
    return [into / name for name in commands]


def run_once(executable: Path, folder: Path) -> tuple[float, float]:
    typed = (folder / "stdin").read_bytes() if (folder / "stdin").exists() else b""
    with tempfile.TemporaryDirectory() as work:
        if (folder / "files").is_dir():
            shutil.copytree(folder / "files", work, dirs_exist_ok=True)
        # A child of this process starts with its memory, so GNU time reads the peak instead.
        meter = ["time", "-f", "%M"] if shutil.which("time") else []
        started = time.perf_counter()
        done = subprocess.run([*meter, executable], cwd=work, input=typed, capture_output=True, check=True)
        seconds = time.perf_counter() - started
    if done.stdout.split() != (folder / "stdout").read_bytes().split():
        sys.exit(f"{folder.name}: {executable.name} printed the wrong result")
    return seconds, int(done.stderr.split()[-1]) / 1024 if meter else math.nan


def measure(folder: Path, rekindle: Path, runs: int) -> Result:
    with tempfile.TemporaryDirectory() as built:
        executables = build(folder, rekindle, Path(built))
        rounds = [[run_once(executable, folder) for executable in executables] for _ in range(runs)]
    return {executable.name: min(times) for executable, times in zip(executables, zip(*rounds))}


def ratio(result: Result, slower: str, faster: str) -> float | None:
    return result[slower][0] / result[faster][0] if slower in result and faster in result else None


def row(name: str, result: Result) -> str:
    seconds, megabytes = result["rekindle"]
    of_hand, over_cobc = ratio(result, "rekindle", "hand"), ratio(result, "cobc", "rekindle")
    cells = [name, f"{seconds:.3f}", f"{of_hand:.2f}" if of_hand else "", f"{over_cobc:.0f}" if over_cobc else ""]
    cells += [f"{megabytes:.0f}", f"{result['cobc'][1]:.0f}" if over_cobc else ""]
    return "| " + " | ".join(cells) + " |"


def chart(results: dict[str, Result]) -> str:
    """Bars for the speed-up over GnuCOBOL on a log scale, with a mark for hand-written Rust's."""
    shown = {name: result for name, result in results.items() if "cobc" in result}
    left, decade, step = 90, 170, 24
    bottom = 34 + step * len(shown)
    parts = [f'<rect width="660" height="{bottom + 26}" fill="#fff"/>']
    parts.append(f'<text x="{left}" y="18">Times faster than GnuCOBOL -O2: rekindle (bar), hand-written Rust (mark)</text>')
    for power in range(4):
        x = left + power * decade
        parts.append(f'<path d="M{x} 28V{bottom}" stroke="#ccc"/><text x="{x}" y="{bottom + 16}" text-anchor="middle">{10**power}</text>')
    for index, (name, result) in enumerate(shown.items()):
        y, speed_up = 34 + index * step, ratio(result, "cobc", "rekindle") or 1
        width = math.log10(speed_up) * decade
        parts.append(f'<text x="{left - 8}" y="{y + 13}" text-anchor="end">{name.removeprefix("cobol-")}</text>')
        parts.append(f'<rect x="{left}" y="{y}" width="{width:.0f}" height="18" fill="#b7410e"/>')
        parts.append(f'<text x="{left + 5}" y="{y + 13}" fill="#fff">{speed_up:.0f}</text>')
        if by_hand := ratio(result, "cobc", "hand"):
            parts.append(f'<path d="M{left + math.log10(by_hand) * decade:.0f} {y - 1}v20" stroke="#000" stroke-width="3"/>')
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="660" height="{bottom + 26}" font-family="sans-serif" font-size="13">'
    return "\n".join([head, *parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only benchmarks whose name holds one of these")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--chart", type=Path, help="write an SVG chart here")
    options = parser.parse_args()
    rekindle = Path(os.environ.get("REKINDLE", HERE.parents[1] / "target/release/rekindle")).resolve()
    folders = sorted(path.parent for path in HERE.glob("*/stdout"))
    print("| Benchmark | Seconds | Multiple of hand-written | Times faster than GnuCOBOL | MB | GnuCOBOL's MB |")
    print("|---|--:|--:|--:|--:|--:|")
    results: dict[str, Result] = {}
    for folder in folders:
        if not options.words or any(word in folder.name for word in options.words):
            results[folder.name] = measure(folder, rekindle, options.runs)
            print(row(folder.name, results[folder.name]), flush=True)
    for language in sorted({name.split("-")[0] for name in results}):
        own = [result for name, result in results.items() if name.startswith(language)]
        for what, pair in ("of hand-written", ("rekindle", "hand")), ("faster than GnuCOBOL", ("cobc", "rekindle")):
            if ratios := [value for result in own if (value := ratio(result, *pair))]:
                print(f"{language}: geometric mean {statistics.geometric_mean(ratios):.2f} times {what}")
    if options.chart:
        options.chart.write_text(chart(results))


main()
