#!/usr/bin/env python3
"""Runs the programs of constraints/ under ponens, SWI-Prolog's clpfd and GNU Prolog's solver, and prints times and ratios.

    tests/bench/constraints.py target/release/ponens [--runs 3] [--peers swipl,gprolog] [PROGRAM...]

Each program has a goal bench(Result). A time is the processor time of the whole process, the best of the runs, less
that of a program that only loads the library. Exits 1 where the results disagree.
"""

import argparse
import sys
import tempfile
from math import inf
from pathlib import Path

import top_down

PROGRAMS = Path(__file__).parent / "constraints"
# GNU Prolog lacks their constraints, or integers as large as theirs.
BEYOND_GPROLOG = {"both_ways", "digits", "known", "latin", "resources", "tour"}
# The few goals that the two libraries spell differently.
CLPFD = """:- use_module(library(clpfd)).
within(Xs, Low, High) :- Xs ins Low..High.
different(Xs) :- all_different(Xs).
in_order(Xs) :- label(Xs).
first_fail(Xs) :- labeling([ff], Xs).
least(Cost, Xs) :- labeling([min(Cost)], Xs).
equal_if(Truth, A, B) :- Truth #<==> A #= B.
at_most_if(Truth, A, B) :- Truth #<==> A #=< B.
"""
GNU = """within(Xs, Low, High) :- fd_domain(Xs, Low, High).
different(Xs) :- fd_all_different(Xs).
in_order(Xs) :- fd_labeling(Xs).
first_fail(Xs) :- fd_labeling(Xs, [variable_method(ff)]).
least(Cost, Xs) :- fd_minimize(fd_labeling(Xs), Cost).
equal_if(Truth, A, B) :- Truth #<=> A #= B.
at_most_if(Truth, A, B) :- Truth #<=> A #=< B.
"""
# The least time that is believed, since starting a process varies by about as much.
RESOLUTION = 0.001
top_down.LIMIT = 120


def times(name: str, text: str, options: argparse.Namespace, folder: Path) -> dict[str, tuple[float, str]]:
    commands = {}
    for system in ["ponens", *options.peers]:
        program = folder / f"{name}_{system}.pl"
        program.write_text((GNU if system == "gprolog" else CLPFD) + text)
        if system != "gprolog" or name not in BEYOND_GPROLOG:
            commands[system] = top_down.command(system, program, options.ponens, folder)
    best = {system: top_down.measure(argv) for system, argv in commands.items() if argv}
    # The systems take turns, so that a busy moment does not fall on one of them alone.
    for system in list(best) * (options.runs - 1):
        best[system] = min(best[system], top_down.measure(commands[system]))
    return best


def main() -> int:
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("ponens")
    cli.add_argument("programs", nargs="*", metavar="PROGRAM")
    cli.add_argument("--peers", default="swipl,gprolog", type=lambda names: list(filter(None, names.split(","))))
    cli.add_argument("--runs", type=int, default=3)
    options, agree = cli.parse_intermixed_args(), True
    ratios: dict[str, list[float]] = {peer: [] for peer in options.peers}
    print("| Program | ponens |" + "".join(f" {peer} | Times faster |" for peer in options.peers))
    with tempfile.TemporaryDirectory() as folder:
        start = times("start", "bench(0).", options, Path(folder))
        for name in options.programs or sorted(program.stem for program in PROGRAMS.glob("*.pl")):
            best = times(name, (PROGRAMS / f"{name}.pl").read_text(), options, Path(folder))
            net = {system: max(time - start[system][0], RESOLUTION) for system, (time, _) in best.items() if time < inf}
            row = f"| {name} | {net['ponens']:.3f} s |"
            for peer in options.peers:
                if peer in net:
                    ratios[peer].append(net[peer] / net["ponens"])
                row += f" {net[peer]:.3f} s | {ratios[peer][-1]:.1f} |" if peer in net else " | |"
            if len({best[system][1] for system in net}) > 1:
                agree, row = False, f"{row} DISAGREE: {best}"
            print(row, flush=True)
    top_down.print_means(ratios)
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
