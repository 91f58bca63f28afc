//! Models and the bottom-up trace, where a program uses the library or is procedural.

use insta::assert_snapshot;

use crate::{json, transcript_on};

#[test]
fn a_built_in_is_never_an_atom_without_clauses() {
    let commands = [":minimal", ":entails p", ":trace bu"];
    let bodies = ["q & !", "q & write(q)", "(q -> q ; q)", "between(1, 2, 1)", "call(r, a)", "shell(a, b)"];
    let transcript = |body: &&str| transcript_on(&format!("q. r(a). p <- {body}."), &commands);
    assert_snapshot!(bodies.iter().map(transcript).collect::<String>());
}

#[test]
fn fail_is_false_in_every_interpretation() {
    assert_eq!(json("p <- fail.", ":models\n", "models")["models"], "2");
    assert!(!transcript_on("p.", &[":models"]).contains("false is read"));
}

#[test]
fn the_bottom_up_trace_computes_the_librarys_goals() {
    let kb = "n(1). n(2). has([a]).
        odd(X) <- n(X) & ~member(X, [2, 4]).
        item(X) <- has(L) & member(X, L).
        square(Y) <- Y is X * X & between(2, 3, X).
        big(X) <- n(X) & between(5, 6, X).
        show <- write(hi).";
    let pure = kb.replace("show <- write(hi).", "");
    let mixed = "n(1). p(X) <- (n(X) ; member(X, [2])).";
    assert_snapshot!(
        transcript_on(&pure, &[":trace bu"])
            + &transcript_on(kb, &[":trace bu item(a)", ":step bu"])
            + &transcript_on(mixed, &[":trace bu"])
            + &transcript_on("p(L) <- member(a, L).", &[":trace bu"])
    );
}
