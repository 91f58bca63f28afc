//! Mutants of keys, marked under the engine `prolog` and judged by SWI-Prolog.

use regex::Regex;

use crate::common::{Folder, Run};
use crate::marks;

/// A key has a clause on each line, and two spaces after the comma between two goals.
struct Exercise {
    predicate: &'static str,
    key: &'static str,
    tests: &'static [&'static str],
    /// Only SWI-Prolog is asked these.
    others: &'static [&'static str],
}

const GIVEN: &str = "link(a, b). link(b, c). link(c, d). link(a, e).\n";

#[rustfmt::skip]
const EXERCISES: &[Exercise] = &[
    Exercise {
        predicate: "total/2",
        key: "total([], 0).\ntotal([H|T], N) :- total(T, M),  N is M + H.",
        tests: &["total([], X)", "total([4, 2, 7], X)"],
        others: &["total([5], X)", "total([1, 2, 3, 4], X)"],
    },
    Exercise {
        predicate: "fact/2",
        key: "fact(0, 1).\nfact(N, F) :- N > 0,  M is N - 1,  fact(M, G),  F is N * G.",
        tests: &["fact(0, X)", "fact(4, X)"],
        others: &["fact(1, X)", "fact(2, X)", "fact(5, X)"],
    },
    Exercise {
        predicate: "rev/2",
        key: "rev([], []).\nrev([H|T], R) :- rev(T, S),  append(S, [H], R).",
        tests: &["rev([a, b, c], X)"],
        others: &["rev([a], X)", "rev([b, c, d, e], X)"],
    },
    Exercise {
        predicate: "way/2",
        key: "way(X, Y) :- link(X, Y).\nway(X, Y) :- link(X, Z),  way(Z, Y).",
        tests: &["way(a, X)"],
        others: &["way(b, X)", "way(d, X)"],
    },
    Exercise {
        predicate: "upto/3",
        key: "upto(A, B, []) :- A > B.\nupto(A, B, [A|T]) :- A =< B,  C is A + 1,  upto(C, B, T).",
        tests: &["upto(2, 5, X)", "upto(3, 2, X)"],
        others: &["upto(1, 1, X)", "upto(1, 4, X)"],
    },
    Exercise {
        predicate: "bigs/2",
        key: "bigs([], []).\nbigs([H|T], [H|U]) :- H > 4,  !,  bigs(T, U).\nbigs([_|T], U) :- bigs(T, U).",
        tests: &["bigs([4, 7, 5, 1], X)"],
        others: &["bigs([5], X)", "bigs([3, 4, 6], X)"],
    },
    Exercise {
        predicate: "fib/2",
        key: "fib(0, 0).\nfib(1, 1).\nfib(N, F) :- N > 1,  A is N - 1,  B is N - 2,  fib(A, X),  fib(B, Y),  F is X + Y.",
        tests: &["fib(1, X)", "fib(6, X)"],
        others: &["fib(2, X)", "fib(3, X)", "fib(7, X)"],
    },
    Exercise {
        predicate: "at/3",
        key: "at(1, [X|_], X).\nat(N, [_|T], X) :- N > 1,  M is N - 1,  at(M, T, X).",
        tests: &["at(3, [a, b, c, d], X)"],
        others: &["at(1, [a, b], X)", "at(2, [c, d, e], X)"],
    },
];

/// The key with a clause dropped, with two neighbouring goals swapped, or with a number off by one.
fn mutants(key: &str) -> Vec<String> {
    let (clauses, mut all) = (Vec::from_iter(key.lines()), Vec::new());
    for (place, clause) in clauses.iter().enumerate() {
        let with = |new: &str| [&clauses[..place], &[new], &clauses[place + 1..]].concat().join("\n");
        all.push(with(""));
        let Some((head, body)) = clause.trim_end_matches('.').split_once(" :- ") else { continue };
        let goals = Vec::from_iter(body.split(",  "));
        for at in 1..goals.len() {
            let mut swapped = goals.clone();
            swapped.swap(at - 1, at);
            all.push(with(&format!("{head} :- {}.", swapped.join(", "))));
        }
    }
    for number in Regex::new(r"\b\d+\b").unwrap().find_iter(key) {
        let value: i32 = number.as_str().parse().unwrap();
        all.extend(
            [value - 1, value + 1]
                .map(|other| format!("{}{other}{}", &key[..number.start()], &key[number.end()..])),
        );
    }
    all
}

/// For each query, SWI-Prolog's answers as facts, or that it threw or did not end.
fn swi_prolog(program: &str, queries: &[&str]) -> Vec<String> {
    let folder = Folder::new();
    let judge = "judge(Q) :- catch(call_with_inference_limit(findall(Q, Q, All), 200000, Ending), _, Ending = error),\n\
        (Ending == (!) -> sort(All, Set), forall(member(A, Set), format('~q. ', [A])) ; write(failed)), nl.\n";
    folder.write("p.pl", format!("{GIVEN}{judge}{program}\n"));
    let goal = Vec::from_iter(queries.iter().map(|query| format!("\\+ \\+ judge({query})"))).join(", ");
    let run = Run::of(folder.command("swipl").args(["-g", &goal, "-t", "halt", "p.pl"]), "");
    let lines = Vec::from_iter(run.stdout.lines().map(String::from));
    assert_eq!(lines.len(), queries.len(), "{program}\n{}", run.all());
    lines
}

#[test]
#[ignore = "needs SWI-Prolog"]
fn mutants_of_keys_are_judged_as_swi_prolog_judges_them() {
    let mut counts = [0; 3];
    for Exercise { predicate, key, tests, others } in EXERCISES {
        let queries = [*tests, *others].concat();
        let expected = swi_prolog(key, &queries);
        assert!(!expected.contains(&"failed".to_owned()), "{key}");
        let mut works = mutants(key);
        works.push(expected[..tests.len()].concat());
        let lines: String = tests.iter().map(|test| format!(":test {test}\n")).collect();
        let assignment = format!(
            ":set engine prolog\n:set depth 10000\n{GIVEN}:question 1 1 define {predicate}\n{lines}{key}"
        );
        for (work, marks) in works.iter().zip(marks(&assignment, &works)) {
            let (found, mark) = (swi_prolog(work, &queries), &marks["questions"][0]);
            let (kind, statuses) = match (found[..tests.len()] == expected[..tests.len()], found == expected)
            {
                (false, _) => (0, &["wrong"][..]),
                (true, false) => (1, &["wrong", "set_aside"][..]),
                (true, true) => (2, &["right"][..]),
            };
            assert!(statuses.contains(&mark["status"].as_str().unwrap()), "{work}\n{found:?}\n{mark}");
            counts[kind] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count >= 5), "{counts:?}");
}
