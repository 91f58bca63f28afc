//! What cannot be carried over to another system is refused by name, and no file is written.

use crate::common::Folder;
use crate::systems::saved;

fn refusals(extension: &str, knowledge_bases: &[&str]) -> String {
    let refusal = |kb: &&str| {
        let folder = Folder::new();
        let message = saved(&folder, kb, extension).unwrap_err();
        assert!(!folder.path().join(format!("out.{extension}")).exists());
        format!("{kb}\n    {message}\n")
    };
    knowledge_bases.iter().map(refusal).collect()
}

#[test]
fn by_prolog() {
    let messages = refusals(
        "pl",
        &[
            "askable up(S).",
            "assumable ok(X).",
            "p(Y) <- Y is X+1.",
            "p <- ~q(X) & X > 1.",
            "next(X,Y) <- Y is X+1. p(Y) <- next(Z,Y).",
            "p <- ~(p & q).",
            "p <- ~p. run(G) <- call(G).",
            "p('.'(a,b)).",
            "askable up. hello <- up & write(hi).",
        ],
    );
    insta::assert_snapshot!(messages);
}

#[test]
fn by_clingo() {
    let messages = refusals(
        "lp",
        &[
            "askable up(S).",
            "p <- ~q. q <- ~p.",
            "nat(s(X)) <- nat(X). nat(z).",
            "nat(N) <- nat(M) & N is M+1. nat(0).",
            "tree(leaf). tree(node(L,R)) <- tree(L) & tree(R).",
            "first([H|_],H).",
            "price(2.5).",
            "n(3000000000).",
            "half(Y) <- n(X) & Y is X/2.",
            "p(Y) <- n(X) & Y is 2**X.",
            "p(Y) <- n(X) & Y is sqrt(X).",
            "p('B'). p(\"B\").",
            "n(1+2). p(Y) <- n(X) & Y is X.",
            "p(X) <- n(X) & atomic(X).",
            "run(G) <- goal(G) & call(G).",
            "p <- ~(q & ~(r & s)).",
            "p <- q & !.",
            "hello <- write(hi).",
            "p(X) <- member(X, [a]).",
            "p <- call(q, a).",
        ],
    );
    insta::assert_snapshot!(messages);
}

#[test]
fn a_body_that_would_swamp_the_translation() {
    let wide = format!("p <- {}.", vec!["(a ; b)"; 60].join(" & "));
    let deep = format!("p <- {}q{}.", "~(".repeat(3000), ")".repeat(3000));
    let long = format!("p(X) <- {}.", vec!["q(X)"; 50_000].join(" & "));
    for (kb, cause) in [(wide, "multiply out"), (deep, "nest"), (long, "goals")] {
        for extension in ["pl", "lp"] {
            assert!(saved(&Folder::new(), &kb, extension).unwrap_err().contains(cause));
        }
    }
}

#[test]
fn deep_and_long_terms_are_not_refused() {
    let kb = format!("p({}z{}, [{}]).", "s(".repeat(9000), ")".repeat(9000), vec!["a"; 100_000].join(","));
    for extension in ["pl", "lp"] {
        assert_eq!(
            saved(&Folder::new(), &kb, extension).unwrap().matches("a, ").count(),
            if extension == "pl" { 99_999 } else { 100_000 }
        );
    }
}
