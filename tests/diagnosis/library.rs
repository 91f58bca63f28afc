//! Explanations of programs that use the library, or that are procedural.

use insta::assert_snapshot;

use crate::common::session;
use crate::{expected, result, sets, shown};

const BAR: &str = "likes(kim, [tea, rum]). ok(1). n(5).
    drinks(P, D) <- likes(P, L) & member(D, L).
    small(X) <- n(X) & between(1, 3, X).
    all(L) <- maplist(ok, L).
    never <- n(5) & fail.";

#[test]
fn whynot_stops_at_the_library_and_goes_through_closures() {
    assert_snapshot!(shown(
        BAR,
        ":whynot drinks(kim, gin)\n:whynot small(5)\n:whynot never\n:whynot all([1, 3])\n"
    ));
}

#[test]
fn no_fact_for_the_library_is_ever_missing() {
    let missing = |query: &str| sets(&result(BAR, &format!(":whynot {query}\n"), "whynot")["missing"]);
    assert_eq!(missing("member(a, [b])"), expected(&[]));
    assert_eq!(missing("ok(X) & member(X, [2, 3])"), expected(&["ok(2)", "ok(3)"]));
    assert_eq!(missing("call(ok, 2)"), expected(&["ok(2)"]));
}

#[test]
fn assumptions_are_made_through_the_library() {
    let kb = "assumable ok(X). row --> [X], { ok(X) }.
        false <- member(X, [a, b]) & maplist(ok, [X, c]). false <- phrase((row, row), [d, e]).";
    let conflicts = sets(&result(kb, ":conflicts\n", "conflicts")["sets"]);
    assert_eq!(conflicts, expected(&["ok(a) ok(c)", "ok(b) ok(c)", "ok(d) ok(e)"]));
}

#[test]
fn a_procedural_clause_is_named_and_not_run() {
    let kb = "assumable ok. false <- ok & write(effect). good <- ok. run(G) <- call(G).
        count(N) <- ! & N is N + 1.";
    let run = session(kb, &[], ":whynot false\n:whynot count(1)\n:conflicts\n:diagnoses\nask good\n");
    assert_eq!(run.stdout, "");
    assert_snapshot!(run.stderr);
}

#[test]
fn false_needs_a_clause_of_its_own() {
    assert!(shown("assumable ok.", ":conflicts\n").contains("no clause says what cannot be"));
}
