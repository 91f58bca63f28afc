#!/usr/bin/env python3
"""Times what only a toplevel does: asking again, telling and asking again, small queries, and Ctrl-C.

    tests/bench/interactive.py target/release/ponens

Each figure is the time from sending a line to reading its result: the median of five fresh processes.
"""

import random
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

sys.dont_write_bytecode = True
from workloads import WORKLOADS, write

RUNS = 5
FACTS = 1_000_000


class Toplevel:
    def __init__(self, binary: str, *arguments: str | Path):
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            [binary, *arguments], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True, bufsize=1
        )
        self.run(":count true")

    def run(self, *lines: str) -> float:
        """Sends lines that each print one line, and gives the seconds until the last has."""
        began = time.perf_counter()
        for line in lines:
            self.process.stdin.write(line + "\n")
            self.process.stdout.readline()
        return time.perf_counter() - began

    def interrupt(self, line: str, after: float) -> float:
        self.process.stdin.write(line + "\n")
        time.sleep(after)
        began = time.perf_counter()
        self.process.send_signal(signal.SIGINT)
        result = self.process.stdout.readline()
        assert result.startswith("at least"), result
        return time.perf_counter() - began

    def close(self) -> None:
        self.process.communicate()


def measure(binary: str, folder: Path, run: int) -> dict[str, float]:
    figures = {}
    count = ":count path(X,Y)"
    top = Toplevel(binary, folder / "closure/kb.pon")
    figures["closure: the first count"] = top.run(count)
    figures["closure: counting again"] = top.run(count)
    figures["closure: telling one edge, and counting"] = top.run(f"edge({run + 10},{2000 + run}).", count)
    top.close()
    for engine in ("auto", "sld"):
        top = Toplevel(binary, folder / "facts.pon", "--engine", engine)
        queries = [f":count link({n * 997},Y) & link(X,{n})" for n in range(1001)]
        figures[f"a million facts, {engine}: the first query"] = top.run(queries[0])
        figures[f"a million facts, {engine}: 1,000 more"] = top.run(*queries[1:])
        top.close()
    top = Toplevel(binary, folder / "facts.pon", "--session", folder / f"kept{run}.ron")
    figures["a million facts, kept: one tell"] = top.run("link(a,b).")
    top.close()
    top = Toplevel(binary, folder / "bound/kb.pon")
    figures["Ctrl-C in a large closure"] = top.interrupt(count, 0.5 + run / 10)
    top.close()
    return figures


def main() -> None:
    binary, times = str(Path(sys.argv[1]).resolve()), defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in ("closure", "bound"):
            write(WORKLOADS[name](random.Random(1), 1), folder / name)
        (folder / "facts.pon").write_text("".join(f"link({n},{n * 7 % FACTS}).\n" for n in range(FACTS)))
        for run in range(RUNS):
            for name, seconds in measure(binary, folder, run).items():
                times[name].append(seconds)
    for name, seconds in times.items():
        print(f"{name:44}{statistics.median(seconds) * 1000:9.2f} ms")


if __name__ == "__main__":
    main()
