//! Each kind of question, answered in many ways.

use crate::marks;

pub const FAMILY: &str = "parent(ada, ben). parent(ada, cy). parent(ben, di).";
pub const WET: &str = "wet <- rain. wet <- hose & tap. tap. cold <- snow.";

/// Each answer is marked with its status, and a reason that holds the words after it. `|` is a line end.
#[track_caller]
pub fn check(kb: &str, question: &str, cases: &[(&str, &str)]) {
    let works: Vec<String> =
        cases.iter().map(|case| format!("Q1\n{}", case.0.replace(" | ", "\n"))).collect();
    let mut faults = Vec::new();
    for (marks, (answer, expected)) in
        marks(&format!("{kb}\n:question 1 1 {question}"), &works).iter().zip(cases)
    {
        let (mark, (status, words)) =
            (&marks["questions"][0], expected.split_once(' ').unwrap_or((expected, "")));
        if mark["status"] != status || !mark["reason"].as_str().unwrap().contains(words) {
            faults.push(format!("{answer}: {mark}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn derivations_must_be_those_asked_for() {
    let (kb, proof, dead_end) = ("a <- b. a <- c. b.", "yes <- a | yes <- b | yes <-", "yes <- a | yes <- c");
    let others = [
        ("yes <- b | yes <-", "wrong must be the query"),
        ("{} | {b} | {a, b}", "wrong bottom-up"),
        ("yes <- a", "unfinished"),
    ];
    check(
        kb,
        "prove a",
        &[
            &others[..],
            &[
                (proof, "right"),
                (dead_end, "wrong a proof was asked"),
                ("", "blank"),
                ("Obvious.", "set_aside"),
            ],
        ]
        .concat(),
    );
    check(kb, "fail a", &[(dead_end, "right"), (proof, "wrong a dead end was asked")]);
    check(
        kb,
        "bottomup b",
        &[("{} | {b}", "right"), ("b | a", "right"), ("{a, b}", "wrong"), (proof, "wrong")],
    );
}

#[test]
fn answers_in_any_spelling() {
    let right = [
        "C = cy | C = ben",
        "C = ben ; | C = cy.  | false.",
        "{C/ben}, {C/cy}",
        "ben and cy",
        "{cy, ben}",
        "Answers: C = ben, C = cy",
        "- parent(ada, ben) | - yes(cy)",
    ];
    check(FAMILY, "answers parent(ada, C)", &right.map(|answer| (answer, "right")));
    let others = [
        ("C = ben", "unfinished C = cy"),
        ("ben, cy, di", "wrong C = di"),
        ("no", "wrong"),
        ("yes", "unfinished"),
        ("C = ben | and cy too", "set_aside"),
        ("Z = ben", "set_aside"),
    ];
    check(FAMILY, "answers parent(ada, C)", &others);
    let pairs = [
        ("X = ada, | Y = di", "right"),
        ("(ada, di)", "right"),
        ("Y = di, X = ada", "right"),
        ("X = ada", "wrong no value for Y"),
    ];
    check(FAMILY, "answers parent(X, _Z) & parent(_Z, Y)", &pairs);
    check(
        WET,
        "answers wet",
        &[
            ("No, since it does not rain.", "right"),
            ("false.", "right"),
            ("yes", "wrong"),
            ("yes | no", "set_aside"),
        ],
    );
    check(
        "same(X, X).",
        "answers same(A, f(B))",
        &[("A = f(B)", "right"), ("A = f(Z), B = Z", "right"), ("A = f(a), B = a", "unfinished")],
    );
}

#[test]
fn interpretations_are_checked_against_the_clauses() {
    let models = [
        ("{tap}", "right"),
        ("tap, rain, wet", "right"),
        ("tap = T, wet = true, snow = F", "right"),
        ("{tap, rain}", "wrong wet ← rain"),
        ("∅", "wrong fact tap"),
        ("{tap, fog}", "wrong fog"),
        ("{tap} or {wet}", "set_aside"),
    ];
    check(WET, "model", &models);
    check(
        WET,
        "nonmodel",
        &[("{}", "right"), ("{tap, snow}", "right"), ("{tap}", "wrong"), ("no idea", "set_aside")],
    );
    check(WET, "minimal", &[("{} | {tap}", "right"), ("{tap, cold}", "wrong not minimal")]);
    check(
        WET,
        "countermodel wet",
        &[("{tap, snow, | cold}", "right"), ("{tap, wet}", "wrong is true"), ("{}", "wrong not a model")],
    );
}

#[test]
fn a_unifier_must_be_most_general() {
    let right = [
        "{X/f(Y), Z/Y}",
        "θ = {Y ↦ Z, X ↦ f(Z)}",
        "X = f(Y) | Z = Y",
        "{f(Y)/X, Y/Z}",
        "{X/f(Y)} | so the mgu is {X/f(Y), Z/Y}",
    ];
    check("", "unify p(X, Y), p(f(Y), Z)", &right.map(|answer| (answer, "right")));
    let others = [
        ("{X/f(a), Y/a, Z/a}", "wrong not most general"),
        ("{X/f(Y), Y/Z}", "wrong at once"),
        ("none", "wrong"),
        ("{}", "wrong"),
        ("hard to say", "set_aside"),
    ];
    check("", "unify p(X, Y), p(f(Y), Z)", &others);
    check(
        "",
        "unify p(X), p(f(X))",
        &[("No: occurs check", "right"), ("They don't unify.", "right"), ("{X/f(X)}", "wrong occur")],
    );
}

#[test]
fn datalog_is_compared_on_other_databases() {
    let kb = format!("{FAMILY} up(X, Y) <- parent(X, Y). up(X, Z) <- parent(X, Y) & up(Y, Z).");
    let cases = [
        ("Here is mine | ``` | up(A, B) :- up(A, C), up(C, B). | up(A, B) :- parent(A, B). | ```", "right"),
        ("parent(x, y). | up(A, B) :- parent(A, C), (B = C ; up(C, B)). | ?- up(x, Y).", "right"),
        ("up(A, B) :- parent(A, B). | up(A, B) :- parent(A, C), parent(C, B).", "wrong does not prove up("),
        ("up(ada, ben). up(ada, cy). up(ben, di). up(ada, di).", "wrong with no facts at all"),
        ("above(A, B) :- parent(A, B).", "wrong no clause for up/2"),
        ("up(A, B) :- parent(A, B.", "set_aside"),
    ];
    check(&kb, "define up/2", &cases);
    let ages =
        [("adult(P) :- age(P, N), N > 17.", "right"), ("adult(P) :- age(P, N), N > 18.", "wrong , 18)}")];
    check("age(ada, 70). age(di, 3). adult(P) <- age(P, N) & N >= 18.", "define adult/1", &ages);
}

#[test]
fn a_program_runs_apart_and_within_limits() {
    let kb = "secret(42). size([], 0). size([_|T], N) <- size(T, M) & N is M + 1.\n:set time 0.5";
    let cases = [
        ("size(L, N) :- retract(secret(_)), write(noise), length(L, N).", "right"),
        (":- halt. | :quit | size(L, N) :- secret(_), length(L, N).", "right"),
        ("size(L, N) :- length(L, M), N is M * 2.", "wrong size([d], 2)"),
        ("size(L, N) :- clause(size(L, N), true).", "wrong"),
        ("size(L, N) :- catch(size(L, N), _, size(L, N)).", "wrong does not finish"),
        ("size(_, _) :- halt.", "wrong halt"),
        ("size(L, N) :- consult('a.pon'), fail.", "wrong"),
    ];
    check(kb, "define size/2\n:test size([a, b, c, d], N)", &cases);
}

#[test]
fn a_definition_may_use_the_students_others_but_no_key() {
    let keys = "sib(X, Y) <- parent(P, X) & parent(P, Y) & X \\= Y. aunt(X, Y) <- sib(X, Z) & parent(Z, Y).";
    let assignment = format!("{FAMILY} {keys}\n:question 1 1 define sib/2\n:question 2 2 define aunt/2");
    let second = "Q2\naunt(A, B) :- parent(C, B), sib(C, A).\n";
    let found = marks(
        &assignment,
        &[format!("{second}Q1\nsib(A, B) :- parent(C, A), parent(C, B), A \\= B."), second.into()],
    );
    assert_eq!([&found[0]["points"], &found[1]["points"]], [3, 0]);
}

#[test]
fn a_library_predicate_takes_one_step_or_those_of_its_clauses() {
    let (kb, start) = ("p(X) <- member(X, [a, b]).", "yes <- p(b) | yes <- member(b, [a, b])");
    let (whole, unfolded) =
        (format!("{start} | yes <-"), format!("{start} | yes <- member(b, [b]) | yes <-"));
    check(
        kb,
        "prove p(b)",
        &[(&whole, "right"), (&unfolded, "right"), (&format!("{start} | yes <- member(b, [a])"), "wrong")],
    );
    let start = "yes <- p(c) | yes <- member(c, [a, b])";
    check(
        kb,
        "fail p(c)",
        &[
            (start, "right"),
            (&format!("{start} | yes <- member(c, [b])"), "right"),
            (&format!("{start} | yes <-"), "wrong"),
        ],
    );
}

#[test]
fn the_feedback_on_a_definition_is_the_smallest_case() {
    // No fact can be taken from a chain of three, but a ring of two shows the mistake too.
    let three = "far(X, Y) <- e(X, A) & e(A, B) & e(B, Y).";
    let cases = [
        ("far(X, Y) :- e(X, A), e(A, B), e(B, Y), X \\= B.", "wrong {e(a, a)}"),
        (
            "far(X, Y) :- e(X, Y), e(Y, Y). | far(X, Y) :- e(X, A), e(A, B), e(B, Y), X \\= B, A \\= Y. | far(X, Y) :- e(X, X), e(X, Y).",
            "wrong {e(a, b), e(b, a)}",
        ),
    ];
    check(&format!("e(p, q). {three}"), "define far/2", &cases);
    // It is right on every list with one item fewer than the test.
    let odd = "size(L, N) :- length(L, M), (M mod 2 =:= 1, M < 6, M \\= 3 -> N = 0 ; N = M).";
    check(
        "size(L, N) <- length(L, N).",
        "define size/2\n:test size([a, b, c, d, e], N)",
        &[(odd, "wrong size([e], 0)")],
    );
    let double = "double(0, 0). double(s(X), s(s(Y))) <- double(X, Y).";
    check(
        double,
        "define double/2\n:test double(s(s(s(0))), N)",
        &[("double(X, X).", "wrong double(s(0), s(0))")],
    );
}

#[test]
fn the_helpers_of_a_key_are_left_off_the_sheet() {
    let assignment = "given(X) <- data(X).\n:question 1 1 define rev/2\n:test rev([a, b], R)\nabove(_).\n\
        rev(L, R) <- given(_) & above(L) & shared(L) & onto(L, [], R).\n\
        onto([], R, R). onto([X|L], A, R) <- onto(L, [X|A], R).\ndata(1).\nshared(_).\n:question 2 1 answers shared(a)";
    let (plain, key) = (crate::sheet(assignment, &[]), crate::sheet(assignment, &["--key"]));
    for (name, is_shown) in
        [("given(X)", true), ("data(1)", true), ("shared(_)", true), ("above(_)", false), ("onto([]", false)]
    {
        assert!(plain.contains(name) == is_shown && key.contains(name), "{name}\n{plain}\n{key}");
    }
    let found = marks(assignment, &[key.as_str(), "Q1\nrev(L, R) :- onto(L, [], R)."]);
    assert_eq!([&found[0]["points"], &found[1]["points"]], [2, 0]);
}
