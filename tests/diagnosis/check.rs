//! `:check`, and the warnings of `tell` and of a load.

use insta::assert_snapshot;

use crate::common::session;
use crate::{result, shown};

const MISTAKES: &str = "boss(Person) <- leads(Persn,_).
leads(ann,sales).
leads(bob).
rich(X) <- bos(X).
rich(X) <- leads(X,hr).
leads(ann,sales).
up <- ~down.
down <- ~up.
way(X,Z) <- way(X,Y) & leads(Y,Z).
way(X,Y) <- leads(X,Y).
small(X) <- leads(X,_) & X <= 3.
lonely <- ~leads(X,X) & X \\= bob.
hello <- shell(log, _).
";

fn kinds(kb: &str) -> Vec<String> {
    let check = result(kb, ":check\n", "check");
    check["mistakes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|mistake| mistake["kind"].as_str().unwrap().into())
        .collect()
}

#[test]
fn every_kind_of_mistake_is_explained() {
    assert_snapshot!(shown(MISTAKES, ":check\n"));
}

#[test]
fn tell_gives_the_cheap_warnings() {
    assert_snapshot!(session("", &[], MISTAKES).stderr);
}

#[test]
fn a_load_names_the_first_five_with_their_lines() {
    let stderr = session(MISTAKES, &[], "").stderr;
    let warnings: Vec<&str> = stderr.lines().filter(|line| line.starts_with("warning")).collect();
    assert!(matches!(warnings[..], [_, _, _, _, last] if last.ends_with("2 more; see :check")), "{stderr}");
    assert!(warnings.contains(&"warning: kb.pon:4: undefined bos/1"), "{stderr}");
}

#[test]
fn sound_programs_get_no_complaint() {
    for kb in [
        "app([],L,L). app([H|T],L,[H|R]) <- app(T,L,R).",
        "askable up(S). assumable ok(S). on(S) <- up(S) & ok(S). false <- on(s1).",
        "holds(true). holds(P) <- (P <= Q) & holds(Q). a <= true.",
        "q([a|b]). s(R) <- q([X|P]) & (R = [X|P] ; q([X|P]) & R = X).",
        "move(a,b). stuck(X) <- move(_,X) & ~move(X,_). never <- fail.",
    ] {
        assert_eq!(kinds(kb), [""; 0], "{kb}");
    }
}

#[test]
fn left_recursion_is_found_through_other_clauses_and_disjunctions() {
    assert_eq!(kinds("a <- b & c. b <- (c ; a). c."), ["left_recursion"]);
    assert_eq!(kinds("a <- c & a. a. c."), [""; 0]);
}

#[test]
fn an_arrow_from_another_notation_is_noticed() {
    assert_eq!(kinds("wet <= rain. rain."), ["notation"]);
}

#[test]
fn many_mistakes_of_a_kind_are_counted() {
    let kb: String = (0..500).map(|n| format!("p({n},X).\n")).collect();
    let text = shown(&kb, ":check\n");
    assert!(text.lines().count() < 40 && text.contains("490 more"), "{text}");
}

#[test]
fn a_recursion_that_makes_numbers_for_ever_is_not_said_to_be_safe() {
    let line = "road(a,b,2). road(b,c,3). far(X,Y,D) <- road(X,Y,D).";
    let (left, right) = ("far(X,Z,A) & road(Z,Y,B)", "road(X,Z,B) & far(Z,Y,A)");
    let kb = |more: &str, body: &str| format!("{line} {more} far(X,Y,D) <- {body} & D is A+B.");
    let text = shown(&kb("road(c,a,1).", left), ":check\n");
    assert!(text.contains("also makes new numbers") && !text.contains("copes"), "{text}");
    assert_eq!(kinds(&kb("road(c,a,1).", right)), ["endless_recursion"]);
    assert_eq!(kinds(&kb("", right)), [""; 0]);
    assert_eq!(kinds("nat(0). nat(N) <- N is M+1 & nat(M)."), ["goal_order", "endless_recursion"]);
    assert_eq!(kinds("len([],0). len([_|T],N) <- len(T,M) & N is M+1."), [""; 0]);
}

#[test]
fn every_argument_that_is_a_goal_is_looked_into() {
    for goal in [
        "findall(X, missing(X), _)",
        "findnsols(2, X, missing(X), _)",
        "setof(X, Y^missing(X, Y), _)",
        "distinct(missing(_))",
        "catch_with_backtrace(true, _, missing)",
        "mapargs(missing, f(a), _)",
        "maplist([X]>>missing(X), [a])",
    ] {
        assert!(shown(&format!("p <- {goal}.\n"), ":check\n").contains("undefined"), "{goal}");
    }
    assert!(!shown("p <- findnsols(2, missing(X), member(X, [a]), _).\n", ":check\n").contains("undefined"));
}
