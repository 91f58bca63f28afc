#!/usr/bin/env python3
"""Times :conflicts and :diagnoses on a ripple-carry adder of 20 bits, which has 100 assumable gates.

    tests/bench/diagnosis.py target/release/ponens

Each scenario sticks some gates at the wrong value and tells the outputs that result. The single and double
faults that ponens lists are compared with a simulation. The exit status is 1 if they differ, or if a
scenario takes a second or more.
"""

import itertools
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

BITS = 20
RUNS = 5
TABLES = {"and": lambda a, b: a & b, "or": lambda a, b: a | b, "xor": lambda a, b: a ^ b}
RULES = """assumable ok(G).
val(G,V) <- gate(G,Kind,A,B) & val(A,X) & val(B,Y) & table(Kind,X,Y,V) & ok(G).
val(G,0) <- gate(G,and,A,B) & (val(A,0) ; val(B,0)) & ok(G).
val(G,1) <- gate(G,or,A,B) & (val(A,1) ; val(B,1)) & ok(G).
false <- seen(G,V) & val(G,W) & V \\= W.
"""


class Gate(NamedTuple):
    name: str
    kind: str
    left: str
    right: str


def adder() -> list[Gate]:
    gates = []
    for n in range(BITS):
        gates += [
            Gate(f"x{n}", "xor", f"a{n}", f"b{n}"),
            Gate(f"s{n}", "xor", f"x{n}", f"c{n}"),
            Gate(f"g{n}", "and", f"a{n}", f"b{n}"),
            Gate(f"p{n}", "and", f"x{n}", f"c{n}"),
            Gate(f"c{n + 1}", "or", f"g{n}", f"p{n}"),
        ]
    return gates


GATES = adder()
OUTPUTS = [f"s{n}" for n in range(BITS)] + [f"c{BITS}"]


def simulate(inputs: dict[str, int], inverted=(), unknown=()) -> dict[str, int | None]:
    """The value of each wire; None where the gates that are not `unknown` leave it open."""
    wires: dict[str, int | None] = dict(inputs)
    for name, kind, left, right in GATES:
        options = [(0, 1) if wires[wire] is None else (wires[wire],) for wire in (left, right)]
        values = {TABLES[kind](a, b) for a, b in itertools.product(*options)}
        is_open = name in unknown or len(values) > 1
        wires[name] = None if is_open else values.pop() ^ (name in inverted)
    return wires


def small_diagnoses(inputs: dict[str, int], seen: dict) -> set[frozenset[str]]:
    found: set[frozenset[str]] = set()
    for size in (0, 1, 2):
        for faults in itertools.combinations([gate.name for gate in GATES], size):
            wires = simulate(inputs, unknown=faults)
            atoms = frozenset(f"ok({name})" for name in faults)
            if all(wires[out] in (None, seen[out]) for out in OUTPUTS) and not any(d <= atoms for d in found):
                found.add(atoms)
    return found


def knowledge_base(inputs: dict[str, int], seen: dict) -> str:
    facts = [f"table({kind},{a},{b},{f(a, b)})." for kind, f in TABLES.items() for a in (0, 1) for b in (0, 1)]
    facts += [f"gate({','.join(gate)})." for gate in GATES]
    facts += [f"val({wire},{value})." for wire, value in inputs.items()]
    facts += [f"seen({out},{seen[out]})." for out in OUTPUTS]
    return RULES + "\n".join(facts) + "\n"


def run(binary: str, name: str, a: int, b: int, faults: list[str]) -> bool:
    inputs = {"c0": 0} | {f"{x}{n}": value >> n & 1 for x, value in (("a", a), ("b", b)) for n in range(BITS)}
    seen = simulate(inputs, inverted=faults)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "adder.pon")
        path.write_text(knowledge_base(inputs, seen))
        command = [binary, str(path), "--json", "-e", ":conflicts", "-e", ":diagnoses"]
        times = []
        for _ in range(RUNS):
            began = time.perf_counter()
            output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
            times.append(time.perf_counter() - began)
    results = {result["kind"]: result for result in map(json.loads, output.splitlines())}
    small = {frozenset(atoms) for atoms in results["diagnoses"]["sets"] if len(atoms) <= 2}
    agrees, seconds = small == small_diagnoses(inputs, seen), statistics.median(times)
    counts = [f"{len(results[k]['sets'])}{'' if results[k]['complete'] else '+'}" for k in ("conflicts", "diagnoses")]
    print(f"{name:<30}{counts[0]:>10}{counts[1]:>10}{len(small):>10}{seconds:>9.3f}{'' if agrees else '  WRONG'}")
    return agrees and seconds < 1


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    rng, ones = random.Random(1), 2**BITS - 1
    scenarios = [
        ("one fault", rng.getrandbits(BITS), rng.getrandbits(BITS), ["x7"]),
        ("two faults", rng.getrandbits(BITS), rng.getrandbits(BITS), ["g3", "x15"]),
        ("two faults, a carry all along", ones, 1, ["c9", "s19"]),
        ("six faults", rng.getrandbits(BITS), rng.getrandbits(BITS), ["x1", "c5", "g8", "c12", "x15", "c19"]),
    ]
    print(f"{'scenario':<30}{'conflicts':>10}{'diagnoses':>10}{'size 1-2':>10}{'seconds':>9}")
    passed = [run(sys.argv[1], *scenario) for scenario in scenarios]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
