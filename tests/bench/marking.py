#!/usr/bin/env python3
"""Times `ponens grade` on a made-up class that has answered the ten questions of the sample assignment.

    tests/bench/marking.py target/release/ponens [--students 300] [--runs 3] [--page]

About a third of the answers are wrong. The run reads Moodle's zip, and writes a gradebook and a zip of feedback. A time
is the best of the runs. Exits 1 unless the right answers, and no others, earn their points. `--page` does the same
in the built page, in Chromium.
"""

import argparse
import csv
import json
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

ASSIGNMENT = Path(__file__).parents[2] / "sessions" / "assignments" / "family.pon"
IN_PAGE = Path(__file__).parents[1] / "web" / "marking-speed.mjs"
START = "yes(W) <- grandparent(ada, W)\nyes(W) <- parent(ada, Y) & parent(Y, W)\n"
BASE = "ancestor(A, B) :- parent(A, B).\n"
# Answers beside the key's, by question.
ALSO_RIGHT = {
    4: ["cy, ben"],
    7: ["X = ada, Y = eldest(ada)"],
    9: [
        BASE + "ancestor(A, B) :- parent(C, B), ancestor(A, C).",
        BASE + "ancestor(A, B) :- ancestor(A, C), ancestor(C, B).",
    ],
    10: ["size(L, N) :- count(L, 0, N).\ncount([], N, N).\ncount([_|T], A, N) :- B is A + 1, count(T, B, N)."],
}
WRONG = {
    1: [START + "yes(di) <-", START],
    2: [START + "yes(W) <- parent(di, W)"],
    3: ["{}\n{grandparent(ada, di)}"],
    4: ["Child = ben", "ben, cy, di"],
    5: ["{parent(ada, ben), parent(ada, cy), parent(ben, di)}"],
    6: ["{}"],
    7: ["{X/ada, Y/eldest(X)}", "none"],
    8: ["{X/Y, Y/eldest(Y)}"],
    9: [
        BASE,
        BASE + "ancestor(A, B) :- parent(A, C), parent(C, B).",
        BASE + "ancestor(A, B) :- parent(C, A), ancestor(C, B).",
        BASE + "ancestor(A, B) :- parent(A, C), parent(C, B).\n"
        "ancestor(A, B) :- parent(A, C), parent(C, D), parent(D, B).",
    ],
    10: ["size([], 0).\nsize([_|T], N) :- size(T, M), N = M + 1.", "size([], 0).\nsize([_|T], N) :- size(T, N)."],
}


def keys(ponens: str) -> list[str]:
    sheet = subprocess.run([ponens, "sheet", "--key", ASSIGNMENT], check=True, capture_output=True, text=True).stdout
    return re.split(r"(?m)^Question .*\n", sheet)[1:]


def write_class(download: zipfile.ZipFile, students: int, key: list[str]) -> list[list[bool]]:
    """Returns, for each student, which answers are right."""
    chance, rights = random.Random(1), []
    for student in range(students):
        right = [chance.random() < 2 / 3 for _ in key]
        text = ""
        for number, is_right in enumerate(right, 1):
            answers = [key[number - 1], *ALSO_RIGHT.get(number, [])] if is_right else WRONG[number]
            text += f"Question {number}\n{chance.choice(answers)}\n\n"
        download.writestr(f"Student {student:05}_{student + 1}_assignsubmission_file/work.txt", text)
        rights.append(right)
    return rights


def earned(gradebook: str) -> list[list[bool]]:
    rows = csv.DictReader(gradebook.splitlines())
    return [[row[f"Q{number}"] not in ("", "0") for number in WRONG] for row in rows]


def grade_in_page(work: Path) -> tuple[float, float, list[list[bool]]]:
    """Returns the elapsed time, the page's longest pause, and which answers earned points."""
    run = json.loads(subprocess.run(["node", IN_PAGE, ASSIGNMENT, work], check=True, capture_output=True).stdout)
    return run["seconds"], run["pause"], earned(run["gradebook"])


def grade(ponens: str, work: Path, feedback: Path) -> tuple[float, float, list[list[bool]]]:
    """Returns the elapsed time, the processor time, and which answers earned points."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    argv = [ponens, "grade", "--csv", "--feedback", str(feedback), str(ASSIGNMENT), str(work)]
    done = subprocess.run(argv, check=False, capture_output=True, text=True)
    elapsed, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    return elapsed, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, earned(done.stdout)


def main() -> int:
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("ponens")
    cli.add_argument("--students", type=int, default=300)
    cli.add_argument("--runs", type=int, default=3)
    cli.add_argument("--page", action="store_true")
    options = cli.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with zipfile.ZipFile(folder / "work.zip", "w", zipfile.ZIP_DEFLATED) as download:
            rights = write_class(download, options.students, keys(options.ponens))
        runs = [grade(options.ponens, folder / "work.zip", folder / f"back{run}.zip") for run in range(options.runs)]
        paged = [grade_in_page(folder / "work.zip") for _ in range(options.runs if options.page else 0)]
    elapsed, processor = min(run[0] for run in runs), min(run[1] for run in runs)
    print(f"{options.students} submissions: {elapsed:.2f} s elapsed, {processor:.2f} s of processor time")
    if paged:
        elapsed, pause = min(run[0] for run in paged), max(run[1] for run in paged)
        print(f"in the page: {elapsed:.2f} s elapsed, and it paused for at most {pause:.2f} s")
    if any(run[2] != rights for run in runs + paged):
        print("the marks are not those that the answers deserve")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
