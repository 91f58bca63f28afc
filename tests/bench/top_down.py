#!/usr/bin/env python3
"""Runs the programs of prolog/ under ponens, `swipl -O` and GNU Prolog's native code, and prints times and ratios.

    tests/bench/top_down.py target/release/ponens [--runs 3] [--peers swipl,gprolog] [--held-out] [PROGRAM...]

Each program has a goal bench(Result). A time is the processor time of the whole process, the best of the runs;
GNU Prolog's compiling is not counted. Exits 1 where the results disagree.
"""

import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from math import inf
from pathlib import Path
from statistics import geometric_mean

# GNU Prolog has no big integers and no tabling.
BEYOND_GPROLOG = {"bignums", "tabling"}
# It has no collector either, so it needs room for all the garbage.
GPROLOG_ROOM = {"GLOBALSZ": "1500000", "LOCALSZ": "200000", "TRAILSZ": "200000", "MAX_ATOM": "1000000"}
# Seconds for one run. A peer that takes more is not run again, and is left out of its mean.
LIMIT = 20
MAIN = "bench(R), write(R), nl"


def command(system: str, program: Path, ponens: str, folder: Path) -> list[str] | None:
    if system == "ponens":
        return [ponens, str(program), "-e", ":set time off", "-e", "ask bench(R)"]
    if not shutil.which(system) or system == "gprolog" and program.stem in BEYOND_GPROLOG:
        return None
    if system == "swipl":
        return ["swipl", "-O", "-g", MAIN, "-t", "halt", str(program)]
    source, binary = folder / program.name, folder / program.stem
    source.write_text(f"{program.read_text()}\n:- initialization(({MAIN})).\n")
    subprocess.run(["gplc", "--no-top-level", "-o", binary, source], check=True, capture_output=True)
    return [str(binary)]


def measure(argv: list[str]) -> tuple[float, str]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    try:
        done = subprocess.run(
            argv, check=False, capture_output=True, text=True, env=os.environ | GPROLOG_ROOM, timeout=LIMIT
        )
    except subprocess.TimeoutExpired:
        return inf, "none"
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = re.search(r"-?\d+", done.stdout)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, result[0] if result else "none"


def print_means(ratios: dict[str, list[float]]) -> None:
    for peer, found in ratios.items():
        if found:
            print(f"{peer}: geometric mean {geometric_mean(found):.2f}, worst {min(found):.2f}")


def main() -> int:
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("ponens")
    cli.add_argument("programs", nargs="*", metavar="PROGRAM")
    cli.add_argument("--peers", default="swipl,gprolog")
    cli.add_argument("--held-out", action="store_true", help="run those of held_out/, on which nothing is tuned")
    cli.add_argument("--runs", type=int, default=3)
    options = cli.parse_intermixed_args()
    peers, agree = list(filter(None, options.peers.split(","))), True
    programs = Path(__file__).parent / ("held_out" if options.held_out else "prolog")
    ratios: dict[str, list[float]] = {peer: [] for peer in peers}
    print("| Program | ponens |" + "".join(f" {peer} | Times faster |" for peer in peers))
    with tempfile.TemporaryDirectory() as folder:
        for program in [programs / f"{name}.pl" for name in options.programs] or sorted(programs.glob("*.pl")):
            commands = {name: command(name, program, options.ponens, Path(folder)) for name in ["ponens", *peers]}
            best = {name: measure(argv) for name, argv in commands.items() if argv}
            # The systems take turns, so that a busy moment does not fall on one of them alone.
            for name in list(best) * (options.runs - 1):
                if best[name][0] < inf:
                    best[name] = min(best[name], measure(commands[name]))
            row = f"| {program.stem} | {best['ponens'][0]:.2f} s |"
            for peer in peers:
                if peer not in best:
                    row += " | |"
                    continue
                if best[peer][0] == inf:
                    row += f" over {LIMIT} s | |"
                    del best[peer]
                    continue
                ratios[peer].append(best[peer][0] / best["ponens"][0])
                row += f" {best[peer][0]:.2f} s | {ratios[peer][-1]:.1f} |"
            if len({result for _, result in best.values()}) > 1:
                agree, row = False, f"{row} DISAGREE: {best}"
            print(row, flush=True)
    print_means(ratios)
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
