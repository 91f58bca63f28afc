//! Beginners' slips, and what `:check` says of Prolog.

use std::path::Path;

use insta::assert_snapshot;

use crate::common::{Folder, session};
use crate::{result, shown};

const FACTS: &str = "older(ada, ben). older(ben, cy). cost(pen, 4). likes(kim, tea). drinks(kim, \"rum\").\n";

/// Clauses with one slip, and a query that they leave without an answer.
const SLIPS: [(&str, &str); 11] = [
    ("elder(x, z) <- older(x, y) & older(y, z).", "elder(ada, cy)"),
    ("senior(someone) <- older(someone, _).", "senior(ada)"),
    ("twice(I, T) <- cost(I, C) & total is C * 2 & T = total.", "twice(pen, 8)"),
    ("first([h|t], h).", "first([a], a)"),
    ("steps([], 0). steps([_|T], N) <- steps(T, N) & N is N + 1.", "steps([a], 1)"),
    ("down(0). down(N) <- N > 0 & N is N - 1 & down(N).", "down(2)"),
    ("part-of(wheel, car).", "part-of(wheel, bus)"),
    ("fan(X) <- likes(X, \"tea\").", "fan(kim)"),
    ("pirate(X) <- drinks(X, rum).", "pirate(kim)"),
    ("tell likes(Sam, milk).", "~likes(ben, milk)"),
    ("grand(X, Z) <- older(X, Y). tell older(Y, Z).", "~grand(cy, ada)"),
];

fn messages(kb: &str) -> Vec<String> {
    let check = result(kb, ":check\n", "check");
    let mistakes = check["mistakes"].as_array().unwrap().iter();
    mistakes.map(|mistake| mistake["message"].as_str().unwrap().into()).collect()
}

#[test]
fn each_slip_is_named_with_the_mended_clause() {
    let check = |(clauses, _): &(&str, &str)| shown(&format!("{FACTS}{clauses}"), ":check\n");
    assert_snapshot!(SLIPS.iter().map(check).collect::<Vec<_>>().join("\n"));
}

#[test]
fn tell_and_whynot_name_it_too() {
    for (clauses, query) in SLIPS {
        let kb = format!("{FACTS}{clauses}");
        let [message] = &messages(&kb)[..] else { panic!("{clauses}: {:?}", messages(&kb)) };
        let told = session(FACTS, &[], clauses).stderr.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(told.contains(message), "{clauses}: {told}");
        let notes = result(&kb, &format!(":whynot {query}\n"), "whynot")["notes"].clone();
        let is_it = |note: &serde_json::Value| note.as_str().unwrap().contains(message);
        assert!(notes.as_array().unwrap().iter().any(is_it), "{clauses}: {notes}");
    }
}

#[test]
fn the_mended_clause_has_the_missing_answer() {
    for (clauses, query) in SLIPS.iter().filter(|(_, query)| !query.contains(['~', '-'])) {
        let kb = format!("{FACTS}{clauses}");
        let hint = result(&kb, ":check\n", "check")["mistakes"][0]["hint"].as_str().unwrap().to_owned();
        let ask = format!("ask {query}\n");
        assert_eq!(result(&kb, &ask, "answers")["verdict"], "no", "{clauses}");
        let mended = format!("{kb}\n{}.", hint.strip_prefix("write ").unwrap());
        assert_eq!(result(&mended, &ask, "answers")["verdict"], "yes", "{mended}");
    }
}

#[test]
fn a_slip_in_a_query_is_noted() {
    assert_snapshot!(shown(
        FACTS,
        "ask drinks(X, rum)\nask older-than(ada, X)\nask cost(pen, C) & C = C + 1\n"
    ));
}

#[test]
fn check_says_what_prolog_would_do() {
    let kb = "room(r1). room(r2). booked(r1). cost(pen, 4).
        free(R) :- \\+ booked(R), room(R).
        dear(I) :- C > 3, cost(I, C).
        show :- Y is X * 2, cost(_, X), write(Y).
        either(I) :- ( cost(I, C) ; room(C) ).
        report :- findall(X, rooms(X), L), apend(L, L, M), shell(log, _), print(M).
        greet :- write(hello).
        nl.";
    assert_snapshot!(shown(kb, ":check\n"));
}

#[test]
fn correct_prolog_gets_no_complaint() {
    for kb in [
        "max(X, Y, X) :- X >= Y, !. max(_, Y, Y).",
        "n(1). all(L) :- findall(X, (n(X), X > 0), L), forall(member(Y, L), writeln(Y)).",
        "twice(X, Y) :- Y is 2 * X. go(L) :- maplist(twice, [1], L), maplist([A, B]>>twice(A, B), L, _).",
        "note(X) :- assertz(seen(X)). was(X) :- seen(X).",
        ":- dynamic seen/1. was(X) :- seen(X). seen(a). seen(a).",
        "learn(Fact) :- assertz(Fact). known(X) :- told(X).",
        "rev(L, R) :- rev(L, [], R). rev([], R, R). rev([H|T], A, R) :- rev(T, [H|A], R).",
        "loop :- read(X), ( X == stop -> halt ; true ), loop.",
        "n(1). show :- n(X), write(X), nl, fail. main :- \\+ show.",
        "gcd(A, 0, A) :- !. gcd(A, B, G) :- A < B, !, gcd(B, A, G). gcd(A, B, G) :- R is A mod B, gcd(B, R, G).",
        ":- table way/2. road(a, b). way(X, Y) :- way(X, Z), road(Z, Y). way(X, Y) :- road(X, Y).",
        "even(0). even(s(N)) :- \\+ even(N).",
        "drop(_, [], []). drop(X, [Y|T], [Y|R]) :- X \\= Y, drop(X, T, R).",
        "s --> [a], t. t --> []. ok(L) :- phrase((s, t), L).",
        "d(X, X, 1). test(D) :- d(x, x, D).",
        "mark(x). mark(o). turn(x) :- mark(x).",
        "q(b). q(a). p(a) :- q(a).",
        "0.5::a. 0.5::b. evidence(a). evidence(b, false).",
        "a-b. b-c. linked(X, Y) :- X-Y.",
        "tag(n(1)). tag(n(1), a). go(X) :- tag(X), tag(X, _).",
        "is_even(N) :- N is N // 2 * 2. area(R, A) :- A is pi * R ** 2.",
    ] {
        assert_eq!(messages(kb), [""; 0], "{kb}");
        assert!(!session(kb, &[], "").stderr.contains("warning"), "{kb}");
    }
}

#[test]
fn the_benchmark_programs_get_no_complaint() {
    let programs = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/bench/prolog").read_dir().unwrap();
    for path in programs.map(|entry| entry.unwrap().path()) {
        let run = Folder::new().ponens(&[path.to_str().unwrap(), "-e", ":check"], "");
        assert!(
            run.stdout.contains("no problems") && !run.stderr.contains("warning"),
            "{path:?}: {}",
            run.all()
        );
    }
}
