//! What each engine answers where it is easy to be wrong, to hang, or to do needless work.

mod portfolio;

use serde_json::{Value, json};

use crate::common::session;

const ENGINES: [&str; 3] = ["auto", "bu", "sld"];

fn outcomes(kb: &str, engine: &str, input: &str, kind: &str) -> Vec<Value> {
    session(kb, &["--json", "--engine", engine], input).json(kind)
}

fn verdicts(kb: &str, engine: &str, input: &str) -> String {
    let all = outcomes(kb, engine, input, "answers");
    all.iter().map(|answers| answers["verdict"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_goal_that_waits_for_ever_is_unknown_and_named() {
    for engine in ENGINES {
        let found = outcomes("q(a). p <- ~q(Who) & Who \\= b.", engine, "ask p\n", "answers");
        assert_eq!(found[0]["verdict"], "unknown");
        assert!(
            found[0]["notes"][0]
                .as_str()
                .unwrap()
                .contains("(2) p ← ~q(Who) ∧ Who \\= b cannot be decided, because nothing binds Who")
        );
        assert_eq!(
            verdicts(
                "q(a). p <- ~q(X) & X \\= b & never. safe <- ~big(_). big(X) <- X > 1.",
                engine,
                "ask p\nask safe\n"
            ),
            "no unknown"
        );
    }
}

#[test]
fn the_constants_do_not_stand_for_all_terms() {
    for engine in ENGINES {
        assert_eq!(
            verdicts("nat(s(0)). any(X). g <- any(X) & X \\= 0.", engine, "ask g\nask ~g\n"),
            "unknown unknown"
        );
    }
}

#[test]
fn an_error_counts_only_if_the_rest_of_the_body_holds() {
    let kb = "v(a). v(0). v(4). big(X) <- X > 3 & v(X) & number(X). half(Y) <- Y is 8/X & v(X) & number(X) & X > 0.";
    for engine in ENGINES {
        let found = outcomes(kb, engine, "ask big(X) & half(Y)\n", "answers");
        assert_eq!(found[0]["answers"], json!([{"X": "4", "Y": "2"}]), "{engine}");
    }
}

#[test]
fn a_left_recursive_grammar_is_decided() {
    let kb = "e(A,C) <- e(A,[+|B]) & t(B,C). e(A,B) <- t(A,B). t([n|R],R).";
    assert_eq!(verdicts(kb, "auto", "ask e([n,+,n,+,n],[])\nask e([n,+,+],[])\n"), "yes no");
}

#[test]
fn a_loop_through_negation_leaves_open_only_what_depends_on_it() {
    let kb = "a <- ~b. b <- ~a. c <- ~d. e <- a. e <- c. f <- a & d.";
    assert_eq!(verdicts(kb, "auto", "ask a\nask e\nask f\n"), "unknown yes no");
}

#[test]
fn endless_duplicates_end_at_the_time_limit() {
    let found = outcomes(
        "p(a,_). p(X,N) <- p(X,N). p(X,N) <- p(X,N).",
        "sld",
        ":set time 0.2\nask p(X,_)\n",
        "answers",
    );
    assert_eq!((&found[0]["answers"], &found[0]["complete"]), (&json!([{"X": "a"}]), &json!(false)));
}

#[test]
fn more_goes_on_where_the_last_batch_ended() {
    for engine in ENGINES {
        let found = outcomes(
            "n(1). n(2). n(3).",
            engine,
            ":set answers 2\nask n(X)\n:count n(X) & n(Y)\n:more\n",
            "answers",
        );
        assert_eq!(
            (&found[0]["answers"], &found[0]["complete"]),
            (&json!([{"X": "1"}, {"X": "2"}]), &json!(false))
        );
        assert_eq!((&found[1]["answers"], &found[1]["complete"]), (&json!([{"X": "3"}]), &json!(true)));
    }
}

#[test]
fn what_was_derived_is_kept_until_it_depends_on_a_retraction() {
    let kb = "e(1,2). e(2,3). e(3,4). other(a). p(X,Y) <- e(X,Y). p(X,Z) <- p(X,Y) & e(Y,Z).";
    let input = ["", "", "e(4,5).", ":retract 4", ":retract 1"]
        .map(|change| format!("{change}\n:count p(X,Y)\n:stats\n"));
    let found = outcomes(kb, "auto", &input.concat(), "stats");
    let work: Vec<_> = found.iter().map(|stats| json!([stats["answers"], stats["atoms_derived"]])).collect();
    assert_eq!(json!(work), json!([[6, 6], [6, 0], [10, 4], [10, 0], [6, 6]]));
}

#[test]
fn a_search_that_ran_out_of_memory_leaves_nothing_that_is_trusted() {
    let facts: String = (0..400).map(|n| format!("n({n}). ")).collect();
    let kb = format!("{facts} c(X,Y,Z) <- n(X) & n(Y) & n(Z) & Z < 4. gap <- n(X) & ~c(X,X,3).");
    let run = session(
        &kb,
        &["--engine", "bu"],
        ":set memory 4M\n:count c(X,Y,Z)\n:set memory 2G\nask gap\n:count c(X,Y,Z)\n",
    );
    let lines: Vec<&str> = run.stdout.lines().collect();
    assert!(lines[1].starts_with("at least") && lines[3..] == ["no", "640000"], "{lines:?}");
}

#[test]
fn long_bodies_chains_and_disjunctions_are_answered() {
    const N: usize = 20_000;
    let joined = |item: fn(usize) -> String, separator| (0..N).map(item).collect::<Vec<_>>().join(separator);
    let programs = [
        format!("top <- {}. e(a,a).", joined(|n| format!("e(X{n},X{})", n + 1), " & ")),
        format!("top <- {} & X0 = a.", joined(|n| format!("X{n} = X{}", n + 1), " & ")),
        format!("top <- ({}) & X >= {N} - 1.", joined(|n| format!("X = {n}"), " ; ")),
        format!("top <- p({N}). p(0). {}", joined(|n| format!("p({}) <- p({n}).", n + 1), " ")),
        format!("top <- ~p{N}. {}", joined(|n| format!("p{} <- ~p{n}.", n + 1), " ")),
    ];
    for (number, kb) in programs.iter().enumerate() {
        ENGINES
            .iter()
            .for_each(|engine| assert_eq!(verdicts(kb, engine, "ask top\n"), "yes", "{engine}, {number}"));
    }
}

#[test]
fn only_questions_that_can_matter_are_put() {
    let kb = "askable up(S). sw(s1). sw(s2). on(S) <- up(S) & sw(S). lit <- on(s1) & ~on(s2). lit <- on(s9). dark <- up(s3).";
    for engine in ["auto", "bu"] {
        let run = session(kb, &["--engine", engine], "ask lit\nyes\nno\n");
        assert_eq!(run.stdout, "Is up(s1) true?\nIs up(s2) true?\nyes\n", "{engine}");
    }
}

#[test]
fn unknown_leaves_it_to_the_clauses_and_fail_is_not_kept() {
    for engine in ENGINES {
        let input = "ask wet\nfail\nask wet\nunknown\nask wet\n:forget\nask wet\nno.\n:undo\nask wet\n";
        assert_eq!(
            verdicts("askable rain. rain <- storm. storm. wet <- rain.", engine, input),
            "no yes yes no unknown",
            "{engine}"
        );
    }
}

#[test]
fn each_why_goes_one_rule_up() {
    for engine in ENGINES {
        let kb = "askable up(S). on(S) <- up(S). lit <- on(s1).";
        let run = session(kb, &["--engine", engine], "ask lit\nwhy\nwhy.\nwhy\nyes\n:how\n");
        let shown: Vec<&str> = run.stderr.lines().filter_map(|line| line.strip_prefix("    ")).collect();
        assert_eq!(shown, ["(1) on(S) ← up(S)", "(2) lit ← on(s1)", "lit"], "{engine}");
        assert!(run.stdout.contains("up(s1)    you told me"), "{}", run.stdout);
    }
}

#[test]
fn a_test_on_a_variable_that_a_fact_left_open_is_never_false_for_want_of_constants() {
    let tests = ["X \\= tea", "~drink(X)", "~(X = tea)", "likes(Y,tea) & X \\= Y & X \\= tea & Y \\= tea"];
    for (engine, test) in ["auto", "bu"].into_iter().flat_map(|engine| tests.map(|test| (engine, test))) {
        let kb = format!("likes(X,tea). drink(tea). other <- likes(X,tea) & {test}. t(tea) <- other.");
        assert_eq!(verdicts(&kb, engine, "ask other\nask ~other\nask t(Y)\n"), "yes no yes", "{test}");
        assert_eq!(verdicts(&kb, engine, &format!("ask likes(X,tea) & {test}\n")), "unknown", "{test}");
        assert_eq!(outcomes(&kb, engine, "ask other\n:how\n", "proof").len(), 1);
    }
    for engine in ENGINES {
        for test in ["X > 100", "number(X) & X < 0", "~atomic(X)"] {
            let kb = format!("any(X). n(0). g <- any(X) & {test}.");
            assert_eq!(verdicts(&kb, engine, "ask g\nask ~g\n"), "unknown unknown", "{engine}: {test}");
        }
        // Here the comparison meets only values that a fact supplies.
        let kb = "likes(X,tea). n(2). score(P,N) <- likes(P,tea) & n(N). top <- score(_,N) & N > 3.";
        assert_eq!(verdicts(kb, engine, "ask top\n"), "no");
    }
}

#[test]
fn auto_finds_what_top_down_proves_where_ranging_falls_short() {
    let kb = "p(X,Z). p(X,Z) <- p(X,Y). q(Y,Y) <- p(Y,X).";
    let input = "ask p(X,g(b)) & q(g(b),X)\n:how\n";
    assert_eq!(outcomes(kb, "auto", input, "answers")[0]["answers"], json!([{"X": "g(b)"}]));
    assert_eq!(outcomes(kb, "auto", input, "proof").len(), 1);
}

#[test]
fn a_loop_through_a_nested_negation_is_answered_in_full() {
    let found = outcomes("q(a). q(a) <- q(X) & ~(~q(X)).", "auto", "ask q(X)\n:how\n", "answers");
    assert_eq!((&found[0]["answers"], &found[0]["complete"]), (&json!([{"X": "a"}]), &json!(true)));
    // A position is won if some move leaves the other player only moves to positions that are won.
    let game = "win(X) <- win(Y) & never(X,Y). win(X) <- move(X,Y) & ~(move(Y,Z) & ~win(Z)).
                move(1,2). move(2,3). move(3,4). move(5,6). move(6,5).";
    assert_eq!(
        verdicts(game, "auto", "ask win(1)\nask win(2)\nask win(3)\nask win(5)\n"),
        "yes no yes unknown"
    );
}

#[test]
fn a_variable_that_stands_only_inside_one_negation_is_local_to_it() {
    let kb = "height(oak,20). height(elm,31). z(a,b).
              tallest(T) <- height(T,A) & ~(height(Other,Big) & Big > A).
              none <- ~z(b,Any). called <- call(~z(b,Any)). some <- ~z(a,Any).";
    for engine in ENGINES {
        assert_eq!(outcomes(kb, engine, "ask tallest(T)\n", "answers")[0]["answers"], json!([{"T": "elm"}]));
        assert_eq!(verdicts(kb, engine, "ask none\nask some\n"), "yes no", "{engine}");
    }
    for engine in ["auto", "bu"] {
        assert_eq!(verdicts(kb, engine, "ask called\nask call(~z(b,_))\nask call(~z(a,_))\n"), "yes yes no");
    }
}

#[test]
fn deeply_nested_connectives_are_answered() {
    let nested =
        |level: &str| format!("q(1). p(X) <- q(X) & {}q(X){}.", level.repeat(10_000), ")".repeat(10_000));
    for level in ["(r(X) ; q(X) & ", "~(q(_) & "] {
        assert_eq!(verdicts(&nested(level), "bu", "ask p(1)\nask p(2)\n"), "yes no");
    }
}

#[test]
fn c_is_not_called_a_fixed_point_while_consequences_are_missing() {
    let is_fixed_point = |kb| session(kb, &[], ":trace bu\n").stdout.contains("fixed point");
    assert!(is_fixed_point("likes(X,tea). person(ann). guest(X) <- person(X) & likes(X,tea) & X \\= tea."));
    assert!(!is_fixed_point("next(X,s(X)). count(z). count(Y) <- count(X) & next(X,Y)."));
    assert!(!is_fixed_point("next(X,Y) <- Y is X+1. count(0). count(Y) <- count(X) & next(X,Y) & Y < 5."));
    assert!(!is_fixed_point("likes(X,tea). other <- likes(X,tea) & X \\= tea."));
}
