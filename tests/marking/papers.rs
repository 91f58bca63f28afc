//! What papers ask besides derivations and programs: sections, trees, choices, essays, citations and completions.

use insta::assert_snapshot;

use crate::answers::check;
use crate::common::{Folder, session};
use crate::{PROLOG_SAMPLE, marks, sheet, statuses};

const SECTIONS: &str = "base.\n:section One\np <- base.\n:question 1 1 minimal\n\
    :section Two\n:set engine prolog\nq(2). q(1).\n:question 2 1 answers q(X)\n:question 3 1 answers p\n\
    :section\nq(2). q(1).\n:question 4 1 answers q(X)\n:clear\nother.\n:question 5 1 minimal\n:clear\n";

#[test]
fn each_section_has_its_own_clauses_and_settings() {
    let work = "Q1 {base, p}\nQ2 1, 2\nQ3 no\nQ4 1, 2\nQ5 {other}";
    assert_eq!(statuses(SECTIONS, &[("w.txt", work)]), "right wrong right right right");
    let operators = ":section\n:- op(700, xfx, in).\np(a in b).\n:question 1 1 answers p(X)\n\
        :section\nin(c, d). p(in(c, d)).\n:question 2 1 answers p(X)";
    let key = sheet(operators, &["--key"]);
    assert!(key.contains("X = a in b") && key.contains("X = in(c, d)"), "{key}");
}

#[test]
fn a_later_line_changes_no_earlier_key() {
    for command in [":clear", ":clear p", ":retract 1"] {
        let assignment = format!("p. q.\n:question 1 1 answers p\n{command}\nr.\n:question 2 1 answers p");
        assert_eq!(statuses(&assignment, &[("w.txt", "Q1 yes\nQ2 no")]), "right right", "{command}");
    }
    let (first, second, work) =
        ("q(2). q(1).\n:question 1 1 answers q(X)", ":question 2 1 answers q(X)", "Q1 1, 2\nQ2 1, 2");
    assert_eq!(
        statuses(&format!("{first}\n:set engine prolog\n{second}"), &[("w.txt", work)]),
        "right wrong"
    );
    assert_eq!(
        statuses(&format!("{first}\n{second}\n:set engine prolog"), &[("w.txt", work)]),
        "wrong wrong"
    );
}

#[test]
fn no_section_shows_the_key_of_another() {
    let assignment = "e(a).\nsecret(X) <- e(X).\n:section\n:question 1 1 define secret/1\n:section\n:question 2 1 minimal\n\
        :section\n:question 3 1 define some/1\n:test some(L)\nsome(L) :- findall(X, helper(X), L).\nhelper(X) :- e(X).";
    let plain = sheet(assignment, &[]);
    assert!(
        plain.matches("e(a).").count() == 1 && !plain.contains("secret(") && !plain.contains("helper("),
        "{plain}"
    );
    assert_eq!(statuses(assignment, &[("w.txt", &sheet(assignment, &["--key"]))]), "right right right");
}

#[test]
fn a_predicate_may_be_asked_for_in_two_sections_and_given_in_a_third() {
    let assignment = ":section\n:question 1 1 define n/1\nn(1).\n:section\n:question 2 1 define n/1\nn(2).\n\
        :section\nn(1).\n:question 3 1 answers n(X)";
    assert_eq!(statuses(assignment, &[("w.txt", "Q1\nn(1).\nQ2\nn(2).\nQ3 1")]), "right right right");
    assert_eq!(statuses(assignment, &[("w.txt", "Q2\nn(2).")]), "blank right blank");
    assert_eq!(statuses(assignment, &[("w.txt", &sheet(assignment, &[]))]), "blank blank blank");
}

#[test]
fn a_session_loads_one_section_at_a_time() {
    let run = session(
        &SECTIONS.replace(":clear\n", ""),
        &[],
        "ask other\nask p\n:section one\nask p & base\nask other\n:section 9",
    );
    let verdicts = Vec::from_iter(run.stdout.lines().filter(|line| ["yes", "no"].contains(line)));
    assert_eq!(verdicts, ["yes", "no", "yes", "no"], "{}", run.all());
    assert!(
        run.stderr.contains("this is section 1 (One)") && run.stderr.contains("they are 1 (One), 2 (Two), 3"),
        "{}",
        run.all()
    );
}

#[test]
fn the_prolog_sample_can_be_handed_out_and_in_in_every_format() {
    assert_snapshot!(sheet(PROLOG_SAMPLE, &["--key"]));
    for format in ["txt", "md", "tex", "html"] {
        let name = format!("work.{format}");
        let blank = statuses(PROLOG_SAMPLE, &[(&name, &sheet(PROLOG_SAMPLE, &["--out", &name]))]);
        assert_eq!(blank, ["blank"; 11].join(" "), "{format}");
        let key =
            statuses(PROLOG_SAMPLE, &[(&name, &sheet(PROLOG_SAMPLE, &["--key", "--ascii", "--out", &name]))]);
        assert_eq!(key, ["right"; 10].join(" ") + " set_aside", "{format}");
    }
}

#[test]
fn every_kind_can_be_practised_and_only_a_first_try_counts() {
    let folder = Folder::new();
    folder.write("a.pon", PROLOG_SAMPLE);
    let typed = "Town = wells\nTown = frome\nTown = frome\nTown = frome\nTown = wells\nloops\n\
        yes(T) <- way(wells, T)\n yes(T) <- road(wells, T)\n  yes(frome) <-\n yes(T) <- road(wells, Z), way(Z, T)\n  \
        yes(T) <- way(frome, T)\n   yes(T) <- road(frome, T)\n   yes(T) <- road(frome, Z), way(Z, T)\nb\na\n\
        total([], 0).\ntotal([H|T], S) :- total(T, R), S is H + R.\npick(X, L, R) :- select(X, L, R).\n:back\n:skip\n\
        show(_).\n:back\nshow(L) :- maplist(writeln, L).\n\
        yes <- flies\nyes <- bird & ~heavy\nyes <- bird & ~heavy  (1)\nyes <- ~heavy  (4)\nyes <-\n\
        flies <-> plane v (bird & ~heavy)\nheavy <-> ostrich\nbird\n~plane\n~ostrich\nIt is about proof.\n\n";
    let run = folder.ponens(&[], &format!(":practice a.pon\n{typed}"));
    assert_eq!(run.status, Some(0), "{}", run.all());
    assert_snapshot!(run.stdout);
}

#[test]
fn the_key_assumes_what_ask_does() {
    let kb =
        "assumable rain(Day). day(mon). wet(D) <- day(D) & rain(D). false <- rain(tue). dry <- rain(tue).";
    check(
        kb,
        "answers wet(mon)",
        &[("yes", "right"), ("Yes, assuming rain(mon).", "right"), ("no", "set_aside")],
    );
    check(kb, "answers wet(D)", &[("D = mon", "right"), ("D = tue", "wrong")]);
    check(kb, "answers dry", &[("no", "right"), ("yes", "wrong")]);
}

#[test]
fn a_choice_is_read_as_students_write_it() {
    let kb =
        "% Bottom-up is\n% (a) unsound,\n% (b) complete for every definite clause program,\n% (c) sound.";
    let right = [
        "b",
        "(b)",
        "B.",
        "Answer: b)",
        "The answer is (b), because it reaches the fixed point",
        "b | It derives all.",
        "(b) complete for every definite clause program",
        "% b",
        "b - a fixed point is reached",
    ];
    let others = [
        ("a", "wrong picks a"),
        ("b and c", "wrong picks c"),
        ("not b", "set_aside"),
        ("b - c is not", "set_aside"),
        ("b - true | c - false", "set_aside"),
        ("b or c", "set_aside"),
        ("b?", "set_aside"),
        ("a proof exists", "set_aside"),
        ("complete", "set_aside"),
        ("b | On second thoughts (c)", "set_aside"),
        ("", "blank"),
    ];
    check(kb, "choice b", &[&right.map(|answer| (answer, "right"))[..], &others].concat());
    check(
        kb,
        "choice b, c",
        &[
            ("c, b", "right"),
            ("(b) and (c)", "right"),
            ("b | c", "right"),
            ("b", "wrong leaves out"),
            ("a, b, c", "wrong"),
        ],
    );
    check(
        "",
        "choice true",
        &[
            ("T", "right"),
            ("Yes, since it is.", "right"),
            ("It is false.", "wrong"),
            ("not true", "wrong"),
            ("true or false", "set_aside"),
        ],
    );
    check(
        "% Is it sound or complete?",
        "choice sound",
        &[("Sound.", "right"), ("complete", "wrong"), ("both", "set_aside")],
    );
    let assignment = format!("{kb}\n:question 1 1 choice b");
    let in_one_line = "% Is it (a) sound or (b) complete?\n:question 1 1 choice b";
    let bold = sheet(in_one_line, &[]).replace("(b) complete", "**(b) complete**");
    assert_eq!(statuses(in_one_line, &[("w.txt", &bold)]), "set_aside");
    let ticked = sheet(&assignment, &[]).replace("program,", "program,  <--");
    assert_eq!(statuses(&assignment, &[("w.txt", &ticked)]), "set_aside");
}

#[test]
fn an_essay_goes_to_a_person() {
    check(
        "",
        "essay",
        &[("yes", "set_aside"), ("% All that is proved is true.", "set_aside"), ("", "blank")],
    );
}

#[test]
fn citations_can_be_required() {
    let cases = [
        ("yes <- a | yes <- b  (1) | yes <- ~c  by clause 2 | yes <-", "right"),
        ("yes <- a  (1) | yes <- b  (2) | yes <- ~c | yes <-", "right"),
        ("yes <- a | yes <- b  % clause 1 | yes <- ~c  % b <- ~c | yes <-", "right"),
        ("yes <- a | by clause 1 | yes <- b | by clause 2 | yes <- ~c | yes <-", "right"),
        ("yes <- a | yes <- b  (1) | yes <- ~c | yes <-", "wrong does not name the clause"),
        ("yes <- a | yes <- b  by clause 2 | yes <- ~c  by clause 1 | yes <-", "wrong"),
        ("yes <- a | yes <- b  by the first rule | yes <- ~c  (2) | yes <-", "set_aside"),
    ];
    check("a <- b. b <- ~c.", "prove a\n:require citations", &cases);
    check(
        "a <- b. b.",
        "prove a\n:require citations",
        &[("yes <- a | yes <- b  by a <- b | yes <-  by fact b", "right")],
    );
    let cases = [
        ("{} | {b}  (2) | {a, b}  (1)", "right"),
        ("{}  (2) | {b}  (1) | {a, b}", "right"),
        ("{} | {b}  (2) | {a, b}", "wrong does not name the clause"),
        ("{} | {b}  by clause 1 | {a, b}  by clause 1", "wrong cites clause 1"),
    ];
    check("a <- b. b.", "bottomup\n:require citations", &cases);
}

#[test]
fn a_search_tree_in_any_layout() {
    let assignment = "a <- b & c. a <- d. b. b <- e. c. d.\n:question 1 1 tree a";
    let outline =
        "yes <- a\n  yes <- b & c\n    yes <- c\n      yes <-\n    yes <- e & c\n  yes <- d\n    yes <-";
    let cases = [
        (outline.to_owned(), "right"),
        (outline.replace("  ", "\t").replace("yes <- ", "?- ").replace("yes <-", "□"), "right"),
        (outline.replace("yes <- ", "").replace("yes <-", "success").replace("e & c", "e, c\n      fail"), "right"),
        (outline.replace("yes", "- yes"), "right"),
        ("yes <- a\n  yes <- d\n    yes <-\n  yes <- b & c\n    yes <- e & c  (dead end)\n    yes <- c\n      yes <-".into(), "right"),
        ("g0: yes <- a\ng1: yes <- b & c\ng2: yes <- c\ng3: yes <-\ng2: yes <- e & c\ng1: yes <- d\ng2: yes <-".into(), "right"),
        (outline.replace("\n    yes <- e & c", ""), "unfinished"),
        (outline.replace("e & c", "e & c\n      yes <- c"), "wrong"),
        (outline.replace("e & c", "e & c  success"), "wrong"),
        (outline.replace("    yes <- e", "  yes <- e"), "wrong"),
        ("yes <- a\n  yes <- b & c\n    yes <- b\n      yes <-\n      yes <- e\n  yes <- d\n    yes <-".into(), "wrong"),
        (outline.replace("  ", ""), "set_aside"),
        ("    yes <- a\n    /      \\\nyes <- b & c    yes <- d".into(), "set_aside"),
    ];
    for (work, status) in cases {
        assert_eq!(statuses(assignment, &[("w.txt", &work)]), status, "{work}");
    }
}

#[test]
fn a_tree_of_goal_lists_must_have_the_right_answers() {
    let assignment = "p(1). p(2). q(2). r(X) :- p(X), q(X).\n:question 1 1 tree r(X)";
    for (work, status) in [
        ("r(X)\n p(X), q(X)\n  q(1)  fail\n  q(2)\n   success", "right"),
        ("r(X)\n p(X), q(X)\n  X = 1: q(1)\n  X = 2: q(2)\n   success {X/2}", "right"),
        ("r(X)\n p(X), q(X)\n  q(1)\n  q(2)\n   success X = 1", "set_aside"),
        (
            "yes(X) <- r(X)\n yes(X) <- p(X), q(X)\n  yes(1) <- q(1)\n  yes(2) <- q(2)\n   yes(2) <- success",
            "right",
        ),
    ] {
        assert_eq!(statuses(assignment, &[("w.txt", work)]), status, "{work}");
    }
}

#[test]
fn a_tree_may_be_pasted_from_the_prompt() {
    let kb = "m(X, [X|_]). m(X, [_|T]) :- m(X, T). p :- p. p :- q, fail. q.\n\
        f(X) :- m(X, [1, 2, 3]), X > 1, !, \\+ m(X, [5]). f(9). g(X) :- (X > 0 -> true ; fail), member(X, [1, 1]).";
    for query in ["f(X)", "g(1)", "p", "m(X, [a, b]), \\+ m(X, [a])"] {
        let assignment = format!("{kb}\n:question 1 1 tree {query}");
        let mut works = [&[][..], &["--ascii"]]
            .map(|flags| session(kb, flags, &format!(":tree {query}")).stdout)
            .to_vec();
        works.push(sheet(&assignment, &["--key"]));
        assert!(marks(&assignment, &works).iter().all(|marks| marks["points"] == 1), "{query}");
    }
    let (assignment, start) = (
        ":set engine prolog\nk(1) :- !. k(2).\n:question 1 1 tree k(X)",
        "yes(X) <- k(X)\n yes(1) <- !\n  yes(1) <-",
    );
    for (ending, status) in [("", "right"), ("\n yes(2) <-  pruned", "right"), ("\n yes(2) <-", "wrong")] {
        assert_eq!(statuses(assignment, &[("w.txt", &format!("{start}{ending}"))]), status);
    }
    let backwards = "yes(X) <- k(X)\n yes(2) <-\n yes(1) <-";
    assert_eq!(statuses(&assignment.replace(" :- !", ""), &[("w.txt", backwards)]), "wrong");
}

#[test]
fn clarks_completion() {
    let kb = "p <- q & ~r. p <- s. q. assumable ok. t(a, X) <- u(X, Y) & ~u(Y, _) & ~X = b. t(Z, Z) <- (ok ; ~(q & s)).";
    assert_snapshot!(
        session(kb, &[], ":completion\n:completion t/2\n:completion ok\nc <- !.\n:completion").all()
    );
    let cases = [
        ("p <-> s v (~r & q) | q | ~r | s <-> false", "right"),
        ("p iff not (not s and (r or not q)) | q ↔ true | r ↔ ⊥ | ¬s", "right"),
        ("p <-> q & ~r | q | ~r | ~s", "wrong where the true atoms are {s}"),
        ("p <-> s ; q & ~r | q", "unfinished says nothing of r"),
        ("p <- s", "set_aside"),
    ];
    check("p <- q & ~r. p <- s. q.", "completion", &cases);
    let cases = [("n(A) <-> A = 0 ∨ ∃B (A = s(B) ∧ n(B))", "right"), ("n(A) <-> A = 0", "set_aside")];
    check("n(0). n(s(X)) <- n(X).", "completion n/1", &cases);
}
