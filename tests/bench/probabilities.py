#!/usr/bin/env python3
"""Times :predict beside ProbLog with its SDD compiler (pip install problog pysdd).

    tests/bench/probabilities.py target/release/ponens [NAME...] [--alone] [--keep FOLDER]

Times are seconds of CPU, with the start of each program. --alone leaves ProbLog out, and adds sizes that it does not
finish. The exit status is 1 if a probability differs, or if ponens is less than 10 times as fast.
"""

import argparse
import itertools
import json
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

PATIENCE = 60


def belief_network(nodes: int, values: int, reach: int) -> list[str]:
    """Each node has up to three parents among the `reach` before it. The lines are in no helpful order."""
    chance, lines = random.Random(nodes), []
    for node in range(nodes):
        earlier = range(max(0, node - reach), node)
        parents = chance.sample(earlier, min(node, chance.randint(1, 5 - values)))
        for row in itertools.product(range(values), repeat=len(parents)):
            if values == 2:
                head = f"0.{chance.randint(10, 90)}::n{node}"
                body = [("" if value else "\\+ ") + f"n{parent}" for parent, value in zip(parents, row, strict=True)]
            else:
                cuts = [0, *sorted(chance.sample(range(1, 100), values - 1)), 100]
                head = "; ".join(f"{(cuts[v + 1] - cuts[v]) / 100}::n{node}({v})" for v in range(values))
                body = [f"n{parent}({value})" for parent, value in zip(parents, row, strict=True)]
            lines.append(f"{head} :- {', '.join(body)}." if body else f"{head}.")
    chance.shuffle(lines)
    value = "" if values == 2 else "(0)"
    lines += [f"evidence(n{node}{value})." for node in range(nodes - 3, nodes)]
    return lines + [f"query(n{node}{value})." for node in (0, nodes // 3, nodes // 2)]


def grid(side: int, both_ways: bool) -> list[str]:
    cells = itertools.product(range(side), repeat=2)
    pairs = [((x, y), to) for x, y in cells for to in ((x + 1, y), (x, y + 1)) if max(to) < side]
    return [
        *(f"0.6::edge(n{a}_{b}, n{c}_{d})." for (a, b), (c, d) in pairs),
        "link(X, Y) :- edge(X, Y).",
        *["link(X, Y) :- edge(Y, X)."] * both_ways,
        "path(X, Y) :- link(X, Y).",
        "path(X, Y) :- link(X, Z), path(Z, Y).",
        f"query(path(n0_0, n{side - 1}_{side - 1})).",
    ]


def smokers(people: int) -> list[str]:
    """Each newcomer befriends two others, and prefers those who have many friends."""
    chance, friends = random.Random(people), [(0, 1)]
    for person in range(2, people):
        others: set[int] = set()
        while len(others) < 2:
            others.add(chance.choice(chance.choice(friends)))
        friends += [(person, other) for other in sorted(others)]
    return [
        *(f"person(p{person})." for person in range(people)),
        *(f"friend(p{a}, p{b}). friend(p{b}, p{a})." for a, b in friends),
        "0.3::stress(X) :- person(X).",
        "0.2::influences(X, Y) :- person(X), person(Y).",
        "smokes(X) :- stress(X).",
        "smokes(X) :- friend(X, Y), influences(Y, X), smokes(Y).",
        "0.4::asthma(X) :- smokes(X).",
        "evidence(smokes(p2)). evidence(asthma(p3), false).",
        "query(smokes(X)) :- person(X).",
    ]


def chain(steps: int, first_reading: int) -> list[str]:
    """A hidden Markov model, with a reading at each step from `first_reading` on."""
    chance = random.Random(steps)
    return [
        "0.5::rain(0).",
        "0.7::rain(T) :- T > 0, S is T - 1, rain(S).",
        "0.3::rain(T) :- T > 0, S is T - 1, \\+ rain(S).",
        "0.9::umbrella(T) :- rain(T).",
        "0.2::umbrella(T) :- \\+ rain(T).",
        *(
            f"evidence(umbrella({step}), {chance.choice(['true', 'false'])})."
            for step in range(first_reading, steps + 1)
        ),
        f"query(rain({steps // 2})). query(rain({steps})).",
    ]


def walk(steps: int, places: int) -> list[str]:
    """A walk on a ring, with a step to the left, to the right, or none."""
    return [
        "at(0, 0).",
        "0.3::move(T, P, -1); 0.2::move(T, P, 0); 0.5::move(T, P, 1).",
        f"at(T, P) :- T > 0, S is T - 1, at(S, Q), move(T, Q, D), P is (Q + D) mod {places}.",
        f"query(at({steps}, _)).",
    ]


BESIDE = {
    "network-40": lambda: belief_network(40, 2, 8),
    "network-3-values-9": lambda: belief_network(9, 3, 5),
    "grid-7": lambda: grid(7, False),
    "grid-both-ways-4": lambda: grid(4, True),
    "smokers-11": lambda: smokers(11),
    "chain-200": lambda: chain(200, 200),
}
ALONE = {
    "network-100": lambda: belief_network(100, 2, 12),
    "network-200": lambda: belief_network(200, 2, 8),
    "network-3-values-80": lambda: belief_network(80, 3, 6),
    "grid-12": lambda: grid(12, False),
    "grid-both-ways-7": lambda: grid(7, True),
    "smokers-14": lambda: smokers(14),
    "smokers-18": lambda: smokers(18),
    "chain-10000-readings": lambda: chain(10_000, 1),
    "walk-100": lambda: walk(100, 8),
}


def timed(*command: str) -> tuple[float, str | None]:
    """The CPU time, and the output unless that took too long."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE, PATIENCE))

    before = spent()
    done = subprocess.run(command, capture_output=True, text=True, check=False, preexec_fn=limit)
    return spent() - before, done.stdout if done.returncode >= 0 else None


def ponens(binary: str, path: Path) -> tuple[float, dict[str, float]]:
    seconds, output = timed(binary, "--json", str(path), "-e", ":set time off", "-e", ":predict")
    rows = [row for line in (output or "").splitlines() for row in json.loads(line).get("rows", [])]
    return seconds, {row["atom"].replace(" ", ""): row["probability"] for row in rows}


def problog(path: Path) -> tuple[float, dict[str, float] | None]:
    seconds, output = timed(sys.executable, "-m", "problog", "-k", "sdd", str(path))
    if output is None:
        return seconds, None
    rows = (line.rsplit(":", 1) for line in output.splitlines())
    return seconds, {atom.replace(" ", ""): float(value) for atom, value in rows}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("names", nargs="*", help="the beginnings of the names of the programs to run")
    parser.add_argument("--alone", action="store_true")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the programs")
    arguments, has_failed = parser.parse_args(), False
    with tempfile.TemporaryDirectory() as scratch:
        for name, lines in (BESIDE | ALONE if arguments.alone else BESIDE).items():
            if not name.startswith(tuple(arguments.names or [""])):
                continue
            path = (arguments.keep or Path(scratch)) / f"{name}.pl"
            path.write_text("\n".join(lines()) + "\n")
            seconds, ours = ponens(arguments.binary, path)
            report, faults = f"{name:22} ponens {seconds:7.3f}", [] if ours else ["no result"]
            if not arguments.alone:
                slower, theirs = problog(path)
                report += f"   ProbLog {'' if theirs else '>'}{slower:.2f}   {slower / seconds:.0f} times"
                faults += ["too slow"] * (slower < 10 * seconds)
                faults += [f"{atom} differs" for atom, p in (theirs or {}).items() if abs(ours.get(atom, 9) - p) > 1e-6]
            print(report, *faults, flush=True)
            has_failed |= bool(faults)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
