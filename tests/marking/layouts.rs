//! Finding each answer in files as students lay them out.

use crate::answers::{WET, check};
use crate::{marks, statuses};

const PROGRAMS: &str =
    ":question 1 1 define one/1\n:test one(X)\none(1).\n:question 2 1 define two/1\n:test two(X)\ntwo(2).";
const MIXED: &str =
    "p <- q. q.\n:question 1 1 minimal\n:question 2 1 answers p\n:question 3 1 define r/0\nr <- p.";
const PARTS: &str = "p. a <- p.\n:question 1a 1 answers p\n:question 1b 1 minimal\n:question 2 1 prove a";

/// Each text is handed in by itself, under this name.
#[track_caller]
fn expect(assignment: &str, name: &str, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(statuses(assignment, &[(name, text)]), *expected, "{text}");
    }
}

#[test]
fn modules_keep_their_own_helpers() {
    let first = ":- module(first, [one/1]).\none(X) :- call(helper, X).\nhelper(1).";
    let second = ":- module(second, [two/1]).\n:- use_module(first).\ntwo(X) :- one(Y), helper(Z), G = helper(Z), G, X is Y + Z - 4.\nhelper(5).";
    assert_eq!(statuses(PROGRAMS, &[("first.pl", first), ("second.pl", second)]), "right right");
    expect(
        PROGRAMS,
        "work.pl",
        &[(":- module(hw, []).\nuser:one(1).\ntwo(X) :- hw:up(X).\nhw:up(2).", "right right")],
    );
}

#[test]
fn the_names_in_a_program_say_what_it_answers() {
    let cases = [
        ("one(1).\ntwo(2).", "right right"),
        (
            "/* Ann's work */\n:- module(hw, [one/1]).\ntwo(X) :- one(Y), up(Y, X).\none(1).\nup(X, Y) :- Y is X + 1.",
            "right right",
        ),
        ("% The first.\none(1).", "right blank"),
        ("one(1).\ntwo(3).", "right wrong"),
        ("one(1).\ntow(2).", "right set_aside"),
        ("one(1).\ntwo(2, 2).", "right set_aside"),
        ("one(1).\n% two(2).", "right set_aside"),
        ("two(X :- X = 2.\none(1).", "right set_aside"),
        ("one(X) :- h(X).\nh(1.\ntwo(2).", "set_aside right"),
        ("% Question 2\none(1).\n% Question 1\ntwo(2).", "right right"),
        (
            "% Question 1\none(X) :- fail, X = 0.\n% Question 2 needs this too\none(1).\ntwo(2).",
            "right right",
        ),
        ("h(1).\n% Q1\none(X) :- h(X).\n% Q2\ntwo(2).", "right right"),
    ];
    expect(PROGRAMS, "work.pl", &cases);
    expect(PROGRAMS, "work.txt", &[("Ann Lee\n1. one(1).\n2. two(2).", "right right")]);
}

#[test]
fn a_files_name_never_overrules_its_clauses() {
    expect(
        PROGRAMS,
        "exercise2.pl",
        &[("one(1).", "right blank"), ("one(1). two(2).", "right right"), ("deux(2).", "set_aside wrong")],
    );
    assert_eq!(statuses(PROGRAMS, &[("q2.pl", "one(1)."), ("rest.pl", "two(2).")]), "right right");
    assert_eq!(statuses(PROGRAMS, &[("a.pl", "one(X) :- h(X)."), ("utils.pl", "h(1).")]), "right blank");
    assert_eq!(statuses(PROGRAMS, &[("q1.pl", "one(1)."), ("q2.pl", "one(7). two(2).")]), "right right");
    assert_eq!(
        statuses(PROGRAMS, &[("new.pl", "one(1). two(2)."), ("old.pl", "one(7). two(2).")]),
        "set_aside right"
    );
    assert_eq!(
        statuses(MIXED, &[("ex1.pl", "r :- p."), ("notes.txt", "Q1 {p, q}\nQ2 yes")]),
        "right right right"
    );
}

#[test]
fn written_answers_may_stand_in_comments() {
    let cases = [
        ("% Question 1\n% {p, q}\n% Question 2\n% yes\n% Question 3\nr :- p.", "right right right"),
        ("%% Q1: {p, q}\n%% Q2: yes\nr :- p.", "right right right"),
        ("/* Question 1\n   {p, q}\n\n   Question 2\n   no */\nr :- p.", "right wrong right"),
        ("/*\n * Q1\n * {p, q}\n */\nr :- p. /* Q2: yes */", "right right right"),
        ("% Q1\n% ------\n% Q2\n%%%%\n% Q3\n", "blank blank blank"),
        ("% Q1\n% see the photo\n% Q2\n% Q3\n% r :- p.", "set_aside blank set_aside"),
        ("% The model is {p, q}, and p follows.\nr :- p.", "set_aside set_aside right"),
        ("r :- p.", "blank blank right"),
        ("r :- p.  % the model is {p, q}", "set_aside set_aside right"),
        ("% Q3\nr :- p.\n% The model is {p, q}", "set_aside set_aside right"),
    ];
    expect(MIXED, "work.pl", &cases);
    expect(MIXED, "work.txt", &[("Q1\n% {p}\n{p, q}\nQ2\n% yes\nno\nQ3\nr <- p.", "right set_aside right")]);
}

#[test]
fn an_answer_is_blank_only_if_nothing_might_be_it() {
    let cases = [
        ("Name: Ann\nQ2 yes", "blank right blank"),
        ("{p, q}\nQ2 yes", "set_aside right blank"),
        ("Q1 {p, q}\nQ2 yes\nr :- p.", "right right set_aside"),
        ("Q1 {p, q}\nAufgabe 2\nyes", "right set_aside blank"),
    ];
    expect(MIXED, "work.txt", &cases);
    assert_eq!(
        statuses(MIXED, &[("a.txt", "Q1\nQ2 yes\nQ3\n"), ("b.pdf", "%PDF-1.7")]),
        "set_aside right set_aside"
    );
}

#[test]
fn headings_with_letters_and_bare_numbers() {
    let proof = "yes <- a\nyes <- p\nyes <-";
    let works = [
        "1a) yes\n1b) {a, p}\n2)\n",
        "1(a) yes\n1(b) {a, p}\n2. ",
        "1.a yes\n1.b {a, p}\nQ2\n",
        "(1a) yes\n(1b) {a, p}\n2:\n",
        "Question 1\n(a) yes\n(b) {a, p}\nQuestion 2\n",
        "Q1 a) yes\nb)\n{a, p}\nQ2\n",
        "## 1\nPart a\nyes\nPart b: {a, p}\n## 2\n",
        "1.\na. yes\nb. {a, p}\n2.\n",
        "1 (a) yes\n(b) {a, p}\nProblem 2\n",
    ];
    for (found, work) in marks(PARTS, &works.map(|work| format!("{work}{proof}"))).iter().zip(works) {
        assert_eq!(found["points"], 3, "{work}\n{found}");
    }
    expect(
        PARTS,
        "w.txt",
        &[("1a) yes\n1b) {a, p}\n2)\n1. yes <- a\n2. yes <- p\n3. yes <-", "right right right")],
    );
    let cases = [
        ("Question 1\n(a) yes  (b) {a, p}", "right set_aside blank"),
        ("Q1a: yes,   Q1b: {a, p}", "right set_aside blank"),
        ("Answer to question 1a: yes\n=== 1b ===\n{a, p}\n[2]\nyes <- a", "right right set_aside"),
    ];
    expect(PARTS, "w.txt", &cases);
    expect(PARTS, "w.txt", &[("Question 1\nyes\n{a, p}", "set_aside set_aside set_aside")]);
    let two = "a <- p. p.\n:question 1 1 prove a\n:question 2 1 bottomup\n:question 3 1 answers a";
    expect(two, "w.txt", &[("1. yes <- a\n2. yes <- p\n3. yes <-", "set_aside set_aside set_aside")]);
    let choices = ":question 1a 1 choice b\n:question 1b 1 choice a";
    expect(
        choices,
        "w.txt",
        &[("Q1a\n(b)\nQ1b\n(a)", "right right"), ("Question 1\n(a) b\n(b) (a)", "right right")],
    );
}

#[test]
fn an_interpretation_in_words_or_as_a_row() {
    let right = [
        "tap is true, and wet, rain, hose, cold and snow are false",
        "Only tap is true.",
        "Tap is true; everything else is false.",
        "True: tap | False: wet, rain",
        "tap wet rain | T F F",
        "tap  T | wet  F",
        "All atoms are true.",
        "cold and snow are false, the rest are true",
    ];
    let others = [
        ("tap and rain are true", "wrong wet ← rain"),
        ("tap rain | 1 1", "wrong wet ← rain"),
        ("rain is false", "wrong"),
        ("rain and wet are false", "set_aside"),
        ("tap is true and false", "set_aside"),
        ("tap = true, rain, wet = false", "set_aside"),
        ("tap wet | T F | T T", "set_aside"),
        ("T F F F F F", "set_aside"),
        ("tap is probably true", "set_aside"),
    ];
    check(WET, "model", &[&right.map(|answer| (answer, "right"))[..], &others].concat());
    let assignment = "p <- q. q. r <- s.\n:question 1 1 minimal";
    let cases = [
        ("T T F F", "right"),
        ("T T T F", "wrong"),
        ("| p | q | r | s |\n|---|---|---|---|\n| T | T | F | F |", "right"),
    ];
    expect(
        assignment,
        "w.txt",
        &[&cases[..], &[("p | q | r | s\n--+---+---+--\nT | T | F | F", "right")]].concat(),
    );
}

#[test]
fn a_table_needs_no_outer_bars() {
    let cases = [
        ("yes <- a | query\nyes <- b | 1\nyes <- | 2", "right"),
        (
            "step | answer clause | clause\n--- | --- | ---\n0 | yes <- a |\n1 | yes <- b | a <- b\n2 | yes <- | b",
            "right",
        ),
        ("yes <- a | query\nyes <- c | 1\nyes <- | 2", "wrong"),
    ];
    expect("a <- b. b.\n:question 1 1 prove a", "w.txt", &cases);
    let table = "| Clause | C |\n|---|---|\n| - | {} |\n| b. | {b} |\n| a <- b | {a, b} |";
    expect(
        "a <- b. b.\n:question 1 1 bottomup",
        "w.txt",
        &[(table, "right"), (&table.replace("{b}", "{a}"), "wrong")],
    );
    expect("a <- b. b.\n:question 1 1 bottomup", "w.txt", &[("{} | start\n{b} | 2\n{a, b} | 1", "right")]);
    expect(
        "a <- (c ; b). b.\n:question 1 1 prove a",
        "w.txt",
        &[("yes <- a\nyes <- c | b\nyes <- b\nyes <-", "right")],
    );
}

#[test]
fn an_answer_under_a_derivation_must_be_its_own() {
    let (kb, steps) = ("p(X) <- q(X). q(a). q(c).", "yes(W) <- p(W) | yes(W) <- q(W) | yes(a) <-");
    let right = [" | W = a", " | Answer: a", " | so p(a)", " | W = a ; | W = c.", "    so W = a"];
    let wrong = [
        " | W = b",
        " | W = c",
        " | {W/b}",
        " | Answer: b",
        " | so p(b)",
        " | We get W = b in the end.",
        "    so W = b",
    ];
    for (endings, status) in [(&right[..], "right"), (&wrong, "set_aside")] {
        let works = Vec::from_iter(endings.iter().map(|ending| format!("{steps}{ending}")));
        check(kb, "prove p(W)", &Vec::from_iter(works.iter().map(|work| (work.as_str(), status))));
    }
    let cases = [("<- p(W) | <- q(W) | □ | W = a", "right"), ("<- p(W) | <- q(W) | □ | W = b", "set_aside")];
    check(kb, "prove p(W)", &cases);
    check(kb, "prove p(W)", &[("yes(V) <- p(V) | yes(V) <- q(V) | yes(a) <- | W = b", "set_aside")]);
}

#[test]
fn c_may_hold_negations() {
    let cases = [
        ("{} | {~r} | {~r, ~q} | {~r, ~q, p}", "right"),
        ("{} | {¬r} | {¬r, -q} | {¬r, ¬q, p}", "right"),
        ("{} | {p}", "right"),
        ("{} | {~p}", "wrong p has a proof"),
    ];
    check("p <- ~q. q <- r.", "bottomup", &cases);
}

#[test]
fn a_long_chain_of_equations_is_one_unifier() {
    let names = |from: usize, to: usize| Vec::from_iter((from..to).map(|number| format!("X{number}")));
    let all = names(0, 5001);
    let assignment =
        format!(":question 1 1 unify f({}), f({})", names(0, 5000).join(", "), names(1, 5001).join(", "));
    let links = Vec::from_iter(all.windows(2).map(|pair| pair.join(" = ")));
    let found = marks(&assignment, &[all.join(" = "), links.join(", "), links[1..].join("\n")]);
    assert_eq!(Vec::from_iter(found.iter().map(|marks| marks["points"].clone())), [1, 1, 0]);
}

#[test]
fn the_points_in_a_heading_are_no_part_of_its_number() {
    let questions: String = (1..=12).map(|name| format!(":question {name} 2 answers p({name})\n")).collect();
    let assignment = format!("p(1).\n{questions}");
    let key = crate::sheet(&assignment, &["--key"]);
    assert!(key.contains("Question 1 (2 points)"));
    assert_eq!(crate::statuses(&assignment, &[("a.txt", &key)]), ["right"; 12].join(" "));
}
