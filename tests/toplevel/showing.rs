//! How traces, trees, proofs and stepping look.

use crate::common::session;

const BIRDS: &str =
    "flies(X) <- ~odd(X) & bird(X). odd(X) <- penguin(X). bird(tux). bird(tweety). penguin(tux).";

fn shown(kb: &str, input: &str) -> String {
    session(kb, &[], input).all()
}

#[test]
fn a_negation_waits_and_its_search_is_indented() {
    insta::assert_snapshot!(shown(
        BIRDS,
        ":trace sld flies(Who)\n:derivation\n:tree flies(Who)\n:trace rounds\n"
    ));
}

#[test]
fn what_is_too_long_is_cut_with_a_note() {
    let input = ":set steps 3\n:set nodes 6\n:set levels 2\n:set answers 1\n:trace sld n(s(s(s(s(0)))))\n:how\n:trace bu\n:tree n(X)\n";
    insta::assert_snapshot!(shown("n(0). n(s(X)) <- n(X).", input));
}

#[test]
fn a_repeated_subproof_is_drawn_once() {
    insta::assert_snapshot!(shown("a <- b & c. b <- d. c <- d & 1 < 2. d <- (x ; e). e.", "ask a\n:how\n"));
}

#[test]
fn an_illegal_move_is_refused_and_the_state_stays() {
    let top_down = ":step sld flies(W)\n:choose 2\n:choose 9\n:back\n:choose 1\n:select 1\n:select 3\n:choose 4\n:choose 2\n:how\n:run\n:how\n";
    let bottom_up =
        ":step bu\n:choose 4\n:choose 1\n:select 1\n:choose 3 2\n:derivation\nbird(polly).\n:next\n";
    insta::assert_snapshot!(shown(BIRDS, &format!("{top_down}{bottom_up}")));
}
