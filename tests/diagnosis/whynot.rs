//! `:whynot`, one behaviour at a time.

use insta::assert_snapshot;

use crate::{Atoms, expected, result, sets, shown};

const FAMILY: &str = "parent(ann,bob). parent(ann,eve). parent(dan,cy). age(bob,12).
grand(X,Y) <- parent(X,Z) & parent(Z,Y).
adult(P) <- A+1 > 18 & age(P,A).
childless(P) <- ~parent(P,_).
known(P) <- (adult(P) ; parnet(P,_) & age(P,_)).";

fn missing(kb: &str, query: &str) -> Vec<Atoms> {
    sets(&result(kb, &format!(":whynot {query}\n"), "whynot")["missing"])
}

#[test]
fn each_clause_shows_how_far_it_gets() {
    let kb = "lit <- bulb & live. live <- mains & switch. live <- battery. bulb. mains.";
    assert_snapshot!(shown(kb, ":whynot lit\n:whynot bulb\n"));
}

#[test]
fn variables_tests_negations_and_disjunctions_are_explained() {
    assert_snapshot!(shown(
        FAMILY,
        ":whynot grand(ann,cy)\n:whynot childless(ann)\n:whynot known(bob)\n:whynot 1+1 = 2\n"
    ));
}

#[test]
fn a_loop_and_a_repeat_are_shown_once() {
    assert_snapshot!(shown("a <- b. a <- c. b <- a. c <- b.", ":whynot a\n"));
}

#[test]
fn a_deep_tree_goes_on_below() {
    let kb: String = (0..10).map(|n| format!("p{n} <- p{}.\n", n + 1)).collect();
    assert_snapshot!(shown(&kb, ":whynot p0\n"));
}

#[test]
fn replies_and_open_questions_are_shown_and_nothing_is_asked() {
    let kb =
        "askable plugged, filled, age(P) = A. boils <- plugged & filled. adult(P) <- age(P) = A & A >= 18.";
    assert_snapshot!(shown(
        kb,
        ":whynot boils\nask boils\nyes\nno\n:whynot boils\nask adult(kim)\n12\n:whynot adult(kim)\n"
    ));
}

#[test]
fn assumptions_are_shown() {
    let kb = "assumable ok_fuse, ok_lamp. power <- ok_fuse. glow <- power & ok_lamp. read <- power & book.";
    assert_snapshot!(shown(kb, ":whynot glow\n:whynot read\ntell false <- glow.\n:whynot glow\n"));
}

#[test]
fn known_individuals_fill_the_gaps_and_one_is_invented_only_for_want_of_any() {
    assert_eq!(
        missing(FAMILY, "grand(ann,cy)"),
        expected(&["parent(bob,cy)", "parent(eve,cy)", "parent(ann,dan)"])
    );
    assert_eq!(missing(FAMILY, "grand(zed,amy)"), expected(&["parent(zed,something) parent(something,amy)"]));
}

#[test]
fn facts_that_would_defeat_a_negation_are_left_out_and_those_that_repair_one_are_added() {
    assert_eq!(missing("q <- a & ~b. b <- a. q <- c.", "q"), expected(&["c"]));
    assert_eq!(missing("q <- ~stuck. stuck <- ~oiled.", "q"), expected(&["oiled"]));
}

#[test]
fn a_search_that_is_cut_off_is_unknown() {
    let found = result("far(X) <- far(s(X)).", ":set depth 50\n:whynot far(0)\n", "whynot");
    assert_eq!((&found["verdict"], &found["complete"]), (&"unknown".into(), &false.into()));
}

#[test]
fn a_huge_failure_gives_a_short_report() {
    let mut kb: String = (0..20_000).map(|n| format!("p{n} <- p{} & q.\n", n + 1)).collect();
    kb += &format!("q. wide <- {} & p0.", vec!["q"; 20_000].join(" & "));
    assert_eq!(missing(&kb, "wide"), expected(&["p20000"]));
    assert!(shown(&kb, ":whynot wide\n").lines().count() < 220);
}

#[test]
fn a_goal_that_misses_an_assumable_cites_no_clause() {
    assert_eq!(missing("assumable ok(a).", "ok(b)"), expected(&["ok(b)"]));
    assert_eq!(result("assumable p(1). askable p(Z).", ":whynot p(X)\n", "whynot")["kind"], "whynot");
    assert_snapshot!(shown(
        "assumable ok(a,b). ok(c,b). ok(d,d). ok(e,e).",
        ":whynot ok(a,c)\n:whynot ok(f,b)\n"
    ));
}

#[test]
fn an_assumption_that_clashes_with_a_negation_is_not_blamed() {
    let kb =
        "assumable a, c, ok(X). clash <- a & ~b. b <- a. lacks <- a & ~c & d. mixed <- ok(1) & ~ok(2) & d.";
    assert_snapshot!(shown(kb, ":whynot clash\n:whynot lacks\n:whynot mixed\n"));
}

#[test]
fn only_a_variable_that_is_local_in_its_clause_is_local_in_the_tree() {
    let kb = "p(a). local <- ~p(X). waits <- ~p(X) & X \\= b.";
    let last = |query| result(kb, &format!(":whynot {query}\n"), "whynot")["reasons"][2]["verdict"].clone();
    assert_eq!((last("local"), last("waits")), ("no".into(), "unknown".into()));
}
