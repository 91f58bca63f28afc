#!/usr/bin/env python3
"""Runs pure queries of many shapes under `auto`, `bu` and `sld`, and prints how far `auto` is from the better one.

    tests/bench/engines.py target/release/ponens [--runs 3] [SHAPE...]

Each figure is the whole process: the best of the runs. A ratio of times is the median of the runs' ratios. An engine
that gives no complete count within the time limit is left out. Exits 1 where the counts disagree.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

sys.dont_write_bytecode = True
from compare import measure, times_as_long
from workloads import pairs

LIMIT = 8


class Shape(NamedTuple):
    clauses: str
    query: str


def facts(name: str, rows: Iterable[tuple[int, ...]]) -> str:
    return "".join(f"{name}({','.join(map(str, row))}).\n" for row in rows)


def shapes(rng: random.Random) -> dict[str, Shape]:
    graph = facts("edge", pairs(rng, 3000, 9000))
    ladder = facts("edge", [(n, n + step) for n in range(1500) for step in (1, 2)])
    tree = facts("parent", [(n, rng.randrange(n)) for n in range(1, 100_000)])
    tables = "".join(facts(name, pairs(rng, 20_000, 40_000)) for name in "rst")
    items = facts("item", [(n, rng.randrange(1, 60)) for n in range(1, 121)])
    words = facts("word", [(n, rng.randrange(4)) for n in range(160)])
    digits = facts("digit", [(n,) for n in range(10)])
    others = facts("differ", [(a, b) for a in range(4) for b in range(4) if a != b])
    borders = " & ".join(f"differ(C{n},C{m})" for n in range(1, 19) for m in range(max(n - 2, 0), n))
    return {
        "count": Shape("down(0). down(N) <- N > 0 & M is N-1 & down(M).", "down(10000000)"),
        "reverse": Shape(
            "app([],L,L). app([H|T],L,[H|R]) <- app(T,L,R). rev([],[]). rev([H|T],R) <- rev(T,S) & app(S,[H],R).",
            f"rev({list(range(5000))},[First|_])",
        ),
        "queens": Shape(
            """safe([],_,_). safe([Y|T],X,D) <- X =\\= Y+D & X =\\= Y-D & E is D+1 & safe(T,X,E).
            place([],Q,Q). place([H|T],A,Q) <- select(X,[H|T],R) & safe(A,X,1) & place(R,[X|A],Q).""",
            f"place({list(range(11))},[],Q)",
        ),
        "money": Shape(
            f"""{digits} sum([S,E,N,D,M,O,R,Y]) <- {" & ".join(f"digit({c})" for c in "SENDMOR")} & S > 0 & M > 0 &
            Y is (D+E) mod 10 & 1000*(S+M) + 100*(E+O) + 10*(N+R) + D+E =:= 10000*M + 1000*O + 100*N + 10*E + Y.""",
            "sum(L)",
        ),
        "slow sort": Shape(
            "sorted([_]). sorted([A,B|T]) <- A =< B & sorted([B|T]). slow(L,S) <- permutation(L,S) & sorted(S).",
            f"slow({list(range(10, 0, -1))},S)",
        ),
        "hanoi": Shape(
            "moves(0,_,_,_,L,L). moves(N,A,B,C,L,R) <- N > 0 & M is N-1 & moves(M,A,C,B,L,[A-B|K]) & moves(M,C,B,A,K,R).",
            "moves(20,a,b,c,_L,[])",
        ),
        "primes": Shape(
            """no_factor(N,D) <- D*D > N. no_factor(N,D) <- D*D =< N & N mod D =\\= 0 & E is D+1 & no_factor(N,E).
            prime(N) <- between(2,200000,N) & no_factor(N,2).""",
            "prime(N)",
        ),
        "fibonacci": Shape(
            "fib(0,1). fib(1,1). fib(N,F) <- N > 1 & A is N-1 & B is N-2 & fib(A,X) & fib(B,Y) & F is X+Y.",
            "fib(3000,F)",
        ),
        "takeuchi": Shape(
            """tak(X,Y,Z,Z) <- X =< Y. tak(X,Y,Z,A) <- X > Y & P is X-1 & Q is Y-1 & R is Z-1 &
            tak(P,Y,Z,B) & tak(Q,Z,X,C) & tak(R,X,Y,D) & tak(B,C,D,A).""",
            "tak(27,18,9,A)",
        ),
        "colouring": Shape(f"{others} map(C0,C18) <- {borders}.", "map(A,B)"),
        "ancestors": Shape(f"{tree} up(X,Y) <- parent(X,Y). up(X,Z) <- parent(X,Y) & up(Y,Z).", "up(X,Y)"),
        "one source": Shape(f"{graph} path(X,Y) <- edge(X,Y). path(X,Z) <- edge(X,Y) & path(Y,Z).", "path(7,Y)"),
        "unreachable": Shape(
            f"""{graph} path(X,Y) <- edge(X,Y). path(X,Z) <- path(X,Y) & edge(Y,Z).
            apart(X,Y) <- edge(X,_) & edge(_,Y) & ~path(X,Y).""",
            "apart(X,Y)",
        ),
        "distances": Shape(f"{ladder} far(1500,0). far(X,N) <- edge(X,Y) & far(Y,M) & N is M+1.", "far(0,N)"),
        "hops": Shape(f"{graph} hops(7,0). hops(Y,N) <- hops(X,M) & edge(X,Y) & M < 300 & N is M+1.", "hops(X,N)"),
        "unlucky join": Shape(f"{tables} row(f(A,D)) <- r(A,B) & t(C,D) & s(B,C).", "row(R)"),
        "subset sums": Shape(
            f"{items} sum(0,0). sum(I,T) <- item(I,W) & J is I-1 & sum(J,S) & (T = S ; T is S+W).", "sum(120,T)"
        ),
        "ambiguous grammar": Shape(
            f"{words} span(I,J,W) <- word(I,W) & J is I+1. span(I,K,W) <- span(I,J,W) & span(J,K,_).", "span(0,J,W)"
        ),
    }


def main() -> int:
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("ponens", type=Path)
    cli.add_argument("shapes", nargs="*", metavar="SHAPE")
    cli.add_argument("--runs", type=int, default=3)
    options = cli.parse_intermixed_args()
    known, agree = shapes(random.Random(1)), True
    print("| Shape | The better engine | `auto` | Times the time | Times the memory |")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.shapes or known:
            Path(folder, "kb.pon").write_text(known[name].clauses)
            line = [str(options.ponens.resolve()), "kb.pon", "-e", f":count {known[name].query}", "--engine"]
            rows = measure({e: [*line, e] for e in ("auto", "bu", "sld")}, Path(folder), options.runs, LIMIT)
            counts = {row["answers"] for row in rows.values()} - {None}
            auto = rows.pop("auto")
            agree &= counts == {auto["answers"]}
            better, best = min(rows.items(), key=lambda row: row[1]["seconds"])
            figures = [f"{row['seconds']:.2f} s, {row['mib']:.0f} MiB" for row in (best, auto)]
            ratios = [f"{times_as_long(auto, best):.2f}", f"{auto['mib'] / max(best['mib'], 1e-9):.2f}"]
            print(f"| {name} | `{better}`: " + " | ".join([*figures, *ratios]) + " |", flush=True)
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
