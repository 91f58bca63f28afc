//! Definitions: as Prolog runs them, on queries that were not shown, and with what they may not use.

use crate::answers::{FAMILY, check};
use crate::common::Folder;
use crate::{SAMPLE, marks, refusal, sheet, statuses};

const TOTAL: &str = "total([], 0). total([H|T], N) :- total(T, M), N is M + H.";
const DEFINE_TOTAL: &str = "define total/2\n:test total([], N)\n:test total([1, 2, 3], N)";
const SWAPPED: &str = "total([], 0). | total([H|T], N) :- N is M + H, total(T, M).";
const WAY: &str = "link(a, b). link(b, c). way(X, Y) :- link(X, Y). way(X, Y) :- link(X, Z), way(Z, Y).";
const LEFT: &str = "way(X, Y) :- link(X, Y). | way(X, Y) :- way(X, Z), link(Z, Y).";

fn as_prolog(kb: &str) -> String {
    format!(":set engine prolog\n{kb}")
}

#[test]
fn what_prolog_cannot_run_is_wrong_only_under_its_engine() {
    check(TOTAL, DEFINE_TOTAL, &[(SWAPPED, "right in Prolog, the query total([1, 2, 3], N) meets an error")]);
    let undefined = "total(L, N) :- cached(L, N). | total(L, N) :- sum_list(L, N).";
    check(
        &as_prolog(TOTAL),
        DEFINE_TOTAL,
        &[(SWAPPED, "wrong meets an error"), (undefined, "wrong cached/2")],
    );
    for question in ["define way/2", "define way/2\n:test way(a, X)"] {
        check(WAY, question, &[(LEFT, "right seems never to finish")]);
        let tabled = format!(":- table way/2. | {LEFT}");
        check(&as_prolog(WAY), question, &[(LEFT, "wrong does not finish"), (&tabled, "right")]);
    }
}

#[test]
fn the_flag_chooses_the_engine_too() {
    let folder = Folder::new();
    folder.write("a.pon", format!("{TOTAL}\n:question 1 1 {DEFINE_TOTAL}"));
    folder.write("w.pl", SWAPPED.replace(" | ", "\n"));
    for (engine, points) in [("prolog", 0), ("auto", 1), ("sld", 1)] {
        let run = folder.ponens(&["grade", "--json", "--engine", engine, "a.pon", "w.pl"], "");
        assert_eq!(run.json("marks")[0]["points"], points);
        assert_eq!(run.all().contains("marked as logic"), engine == "sld");
    }
}

#[test]
fn under_prolog_a_test_shows_how_the_predicate_is_called() {
    let kb = as_prolog(&format!("{FAMILY} sib(X, Y) :- parent(P, X), parent(P, Y), X \\= Y."));
    let cases = [
        ("sib(X, Y) :- X \\= Y, parent(P, X), parent(P, Y).", "right"),
        ("sib(X, Y) :- parent(P, X), parent(P, Y), X \\= Y, !.", "set_aside it passes the tests"),
        ("sib(X, Y) :- parent(P, X), parent(P, Y).", "wrong"),
    ];
    check(&kb, "define sib/2\n:test sib(ben, cy)", &cases);
}

#[test]
fn an_answer_that_only_fits_the_tests_is_never_right() {
    let cases = [
        ("total([], 0). | total([1, 2, 3], 6).", "wrong only for the tests"),
        ("total([], 0). | total([_|_], 6).", "set_aside"),
        (
            "total([], 0). | total([A], A). | total([A, B], N) :- N is A + B. | total([A, B, C], N) :- N is A + B + C.",
            "set_aside",
        ),
        ("total(L, N) :- foldl([X, A, B]>>(B is A + X), L, 0, N).", "right"),
    ];
    check(TOTAL, DEFINE_TOTAL, &cases);
    let mut unseen = Vec::new();
    for (key, question, facts) in [
        ("pal(L) :- reverse(L, L).", "pal/1\n:test pal([a, b, a])\n:test pal([a, b])", "pal([a, b, a])."),
        ("pal(L) :- reverse(L, L).", "pal/1\n:test pal([a, b, a])", "pal(_)."),
        ("twice(X, Y) :- Y is 2 * X.", "twice/2\n:test twice(1, Y)", "twice(1, 2)."),
        ("size(W, N) :- atom_length(W, N).", "size/2\n:test size(banana, N)", "size(banana, 6)."),
        (
            "add(0, Y, Y). add(s(X), Y, s(Z)) :- add(X, Y, Z).",
            "add/3\n:test add(s(0), s(0), Z)",
            "add(s(0), s(0), s(s(0))).",
        ),
        (
            "s --> [the], n. n --> [cat]. n --> [dog].",
            "s//0\n:test phrase(s, [the, cat])",
            "s --> [the, cat].",
        ),
        (
            "p(a, 1). p(a, 2). p(b, 3). n(X, N) :- findall(Y, p(X, Y), L), length(L, N).",
            "n/2\n:test n(a, N)",
            "n(a, 2).",
        ),
        ("t(L, N) :- sum_list(L, N).", "t/2\n:test t([4, 5], N), N > 0", "t([4, 5], 9)."),
    ] {
        let found = statuses(&format!(":question 1 1 define {question}\n{key}"), &[("w.pl", facts)]);
        unseen.extend((found == "right").then_some(facts));
    }
    assert_eq!(unseen, [""; 0]);
    let found = marks(SAMPLE, &["Q10\nsize([], 0). size([a, b, c], 3)."]);
    assert_eq!(found[0]["questions"][9]["status"], "wrong");
}

#[test]
fn an_unseen_query_keeps_to_what_the_tests_share() {
    for (key, question, other) in [
        (
            "big([X], X). big([X|T], M) :- big(T, N), M is max(X, N).",
            "big/2\n:test big([3, 9, 4], M)",
            "big([], 0). big([H|T], M) :- max_list([H|T], M).",
        ),
        (
            "zip([], _, []) :- !. zip(_, [], []) :- !. zip([A|S], [B|T], [A-B|U]) :- zip(S, T, U).",
            "zip/3\n:test zip([a, b], [1, 2], Z)",
            "zip(A, B, Z) :- pairs_keys_values(Z, A, B).",
        ),
        (
            "take(0, _, []) :- !. take(_, [], []). take(N, [X|T], [X|U]) :- M is N - 1, take(M, T, U).",
            "take/3\n:test take(2, [a, b, c], L)",
            "take(N, L, P) :- length(P, N), append(P, _, L).",
        ),
        (
            "ins(X, L, S) :- msort([X|L], S).",
            "ins/3\n:test ins(3, [1, 2, 5], S)",
            "ins(X, [H|T], [H|U]) :- H < X, !, ins(X, T, U). ins(X, L, [X|L]).",
        ),
        (
            "del(_, [], []). del(X, [X|T], T) :- !. del(X, [H|T], [H|U]) :- del(X, T, U).",
            "del/3\n:test del(b, [a, b, c], L)",
            "del(X, L, R) :- selectchk(X, L, R).",
        ),
        (
            "f(N, 1) :- N < 2, !. f(N, F) :- M is N - 1, f(M, G), F is N * G.",
            "f/2\n:test f(4, F)",
            "f(1, 1). f(N, F) :- N > 1, M is N - 1, f(M, G), F is N * G.",
        ),
        (
            "other(right, left) :- !. other(_, right).",
            "other/2\n:test other(left, X)\n:test other(right, X)",
            "other(left, right). other(right, left).",
        ),
        (
            "bits(L, N) :- foldl([B, A, C]>>(C is 2 * A + B), L, 0, N).",
            "bits/2\n:test bits([1, 0, 1], N)",
            "bits(L, N) :- b(L, 0, N). b([], N, N). b([0|T], A, N) :- C is 2 * A, b(T, C, N). b([1|T], A, N) :- C is 2 * A + 1, b(T, C, N).",
        ),
    ] {
        assert_eq!(
            statuses(&format!(":question 1 1 define {question}\n{key}"), &[("w.pl", other)]),
            "right",
            "{other}"
        );
    }
}

#[test]
fn what_the_key_writes_must_be_written() {
    let cases = [
        ("show(_).", "wrong writes nothing, where it should write \"a\\n\""),
        ("show(L) :- forall(member(X, L), writeln(X)).", "right"),
        ("show(L) :- reverse(L, R), forall(member(X, R), writeln(X)).", "wrong writes \"b\\na\\n\""),
        ("show(_) :- format('a~nb~n').", "wrong"),
        ("show(L) :- forall(member(X, L), format('~w ~n', [X])).", "set_aside only in space"),
    ];
    let key = "show([]). show([H|T]) :- write(H), nl, show(T).";
    check(key, "define show/1\n:test show([a, b])\n:test show([a])", &cases);
}

#[test]
fn the_constraints_that_are_left_on_an_answer_count() {
    let kb = ":- use_module(library(clpfd)).\nsmall(X) :- X in 1..3.";
    let (same, other) = ("small(X) :- X #> 0, X #< 4.", "small(X) :- X in 5..9.");
    check(kb, "define small/1\n:test small(X)", &[(same, "right"), (other, "set_aside other constraints")]);
    check(kb, "define small/1\n:test small(X), label([X])", &[(same, "right"), (other, "wrong")]);
    assert!(refusal(&format!("{kb}\n:question 1 1 answers small(X)")).contains("constraints"));
}

#[test]
fn order_and_repeats_count_where_they_are_required() {
    let (key, question) = ("in(X, [X|_]). in(X, [_|T]) :- in(X, T).", "define in/2\n:test in(X, [a, b, a])");
    let [backwards, once] =
        ["in(X, [_|T]) :- in(X, T). | in(X, [X|_]).", "in(X, L) :- sort(L, S), member(X, S)."];
    check(key, question, &[(backwards, "right"), (once, "right")]);
    let cases = [
        (backwards, "set_aside"),
        (once, "wrong where it should give"),
        ("in(X, L) :- member(X, L).", "right"),
    ];
    check(key, &format!("{question}\n:require order"), &cases);
    check(
        key,
        "define in/2\n:test in(X, [a, b])\n:require order",
        &[(backwards, "wrong gives X = b ; X = a")],
    );
}

#[test]
fn what_is_forbidden_is_found_however_it_is_called() {
    let cases = [
        ("total(L, N) :- sum_list(L, N).", "wrong uses sum_list/2"),
        ("total(L, N) :- add(L, N). | add(L, N) :- (true -> foldl(plus, L, 0, N)).", "wrong uses foldl/4"),
        ("total(L, N) :- call(sum_list, L, N).", "wrong uses sum_list/2"),
        ("total(L, N) :- G =.. [sum_list, L, N], call(G).", "set_aside may call sum_list/2"),
        ("total(L, N) :- lists:sum_list(L, N).", "wrong uses sum_list/2"),
        ("total(L, N) :- with(sumlist, L, N). | with(G, L, N) :- call(G, L, N).", "set_aside"),
        ("total([], 0) :- !. | total([H|T], N) :- total(T, M), N is M + H.", "wrong uses the cut"),
        (
            "total(L, N) :- sum_list(L, N). | sum_list([], 0). | sum_list([H|T], N) :- sum_list(T, M), N is M + H.",
            "right",
        ),
        (
            "total(L, N) :- (L = [H|T] -> total(T, M), N is M + H ; N = 0). | unused(L) :- length(L, 2), !.",
            "right",
        ),
    ];
    check(TOTAL, &format!("{DEFINE_TOTAL}\n:forbid library, cut"), &cases);
    let cases =
        [("total(L, N) :- sum_list(L, N).", "wrong"), ("total(L, N) :- foldl(plus, L, 0, N).", "right")];
    check(TOTAL, &format!("{DEFINE_TOTAL}\n:forbid sum_list/2, sumlist/2"), &cases);
}

#[test]
fn a_line_that_would_change_nothing_is_the_lecturers_mistake() {
    for (lines, message) in [
        (format!("{DEFINE_TOTAL}\n:forbid sum_lsit/2"), "no predicate sum_lsit/2 to forbid"),
        (format!("{DEFINE_TOTAL}\n:forbid (is)/2"), "the key would be marked wrong"),
        (format!("{DEFINE_TOTAL}\n:forbid append"), "with their arity"),
        (format!("{DEFINE_TOTAL}\n:require citations"), "belongs under a question of the kind prove"),
        (format!("{DEFINE_TOTAL}\n:require speed"), "expected order or citations"),
        ("prove total([], 0)\n:require order".into(), "belongs under a question of the kind define"),
        ("prove total([], 0)\n:section\n:forbid cut".into(), "belongs under a question of the kind define"),
        ("tree total(L, 0)".into(), "the whole tree cannot be drawn"),
        ("answers between(1, inf, X)\n:set engine prolog".into(), "write limit(3, "),
        ("choice".into(), "expected the options"),
        ("completion nothing".into(), "no such predicate"),
    ] {
        let said = refusal(&format!("{TOTAL}\n:question 1 1 {lines}"));
        assert!(said.split_whitespace().collect::<Vec<_>>().join(" ").contains(message), "{said}");
    }
    assert!(refusal("% Is it (a) this, or (b) that?\n:question 1 1 choice c").contains("no option c"));
}

#[test]
fn a_students_declarations_are_kept_and_other_directives_are_not_run() {
    let key = "fib(N, F) :- go(N, 0, 1, F). go(0, A, _, A). go(N, A, B, F) :- N > 0, M is N - 1, C is A + B, go(M, B, C, F).";
    let naive = "fib(0, 0) :- !. | fib(1, 1) :- !. | fib(N, F) :- A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.";
    let memo = "fib(N, F) :- known(N, F), !. | fib(N, N) :- N < 2, !. | \
        fib(N, F) :- A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y, assertz(known(N, F)).";
    let seeded = memo.replace("fib(N, N) :- N < 2, !.", ":- assertz(known(0, 0)), assertz(known(1, 1)).");
    let infix = ":- op(700, xfx, gives). | fib(N, F) :- N gives F-_. | 0 gives 0-1. | \
        N gives B-C :- N > 0, M is N - 1, M gives A-B, C is A + B.";
    let cases = [
        (format!(":- table fib/2. | {naive}"), "right"),
        (format!(":- use_module(library(tabling)), table(fib/2). | {naive}"), "right"),
        (naive.into(), "wrong does not finish"),
        (format!(":- dynamic known/2. | {memo}"), "right"),
        (format!(":- dynamic([known/2]). | {memo}"), "right"),
        (format!(":- dynamic known/2. | {seeded}"), "set_aside which is not run"),
        (infix.into(), "right"),
        ("fib(N, F) :- thread_create(fib(N, F), _, []).".into(), "set_aside ponens does not"),
    ];
    let cases = Vec::from_iter(cases.iter().map(|case| (case.0.as_str(), case.1)));
    let kb = ":set engine prolog\n:set time 0.5";
    check(kb, &format!("define fib/2\n:test fib(1, F)\n:test fib(50, F)\n{key}"), &cases);
}

#[test]
fn prologs_answers_come_in_order_and_end_as_prologs_do() {
    let kb = as_prolog(
        "p(1). p(2). p(1). q(1). q(X) :- X > 0. r(a). r(X) :- s(X). s(X) :- s(X), p(X). l :- l. any(_).",
    );
    let right =
        ["X = 1 | X = 2 | X = 1", "X = 1 ; X = 2 ; X = 1.", "X = 1 ; X = 2 ; X = 1 ; false.", "1, 2, 1"];
    let others = [
        ("X = 1 | X = 2", "unfinished leaves out X = 1"),
        ("X = 1 | X = 2 | false.", "wrong gives another answer"),
        ("X = 2 | X = 1 | X = 1", "wrong not Prolog's answer number 1"),
        ("1, 2, 1, 1", "wrong again"),
        ("1, 2, 1 | loops", "wrong"),
        ("error", "wrong"),
    ];
    check(&kb, "answers p(X)", &[&right.map(|answer| (answer, "right"))[..], &others].concat());
    let cases = [
        ("X = 1 | error", "right"),
        ("X = 1, then an instantiation error", "right"),
        ("X = 1 ; | ERROR: >/2: Arguments are not sufficiently instantiated", "right"),
        ("X = 1 | type error", "set_aside another error"),
        ("X = 1", "unfinished"),
        ("X = 1 | no error", "set_aside"),
        ("error", "wrong"),
    ];
    check(&kb, "answers q(X)", &cases);
    let cases = [
        ("X = a | loops", "right"),
        ("X = a | It does not terminate.", "right"),
        ("X = a ; stack overflow", "right"),
        ("X = a | ERROR: Stack limit (1.0Gb) exceeded", "right"),
        ("X = a | error", "set_aside"),
        ("X = a | no", "wrong"),
    ];
    check(&kb, "answers r(X)", &cases);
    check(
        &kb,
        "answers l",
        &[("infinite loop", "right"), ("no", "wrong"), ("yes", "wrong"), ("it does not loop", "set_aside")],
    );
    check(
        &kb,
        "answers p(1)",
        &[("true ; | true.", "right"), ("true ; false.", "right"), ("false.", "wrong"), ("loops", "wrong")],
    );
    check(&kb, "answers any(X)", &[("true.", "right"), ("X = _", "right"), ("X = a", "wrong")]);
    check(FAMILY, "answers parent(ada, C)", &[("C = cy ; C = ben ; false.", "right")]);
}

#[test]
fn unseen_queries_vary_trees_orders_and_thresholds() {
    let height = "h(nil, 0). h(t(_, L, R), H) :- h(L, A), h(R, B), H is max(A, B) + 1.";
    let holds = ":- op(600, xfy, and). :- op(700, xfy, or).\nv(t). v(A and B) :- v(A), v(B). v(A or B) :- (v(A) ; v(B)).";
    let prime = "p(N) :- N > 1, M is N - 1, \\+ (between(2, M, D), N mod D =:= 0).";
    for (key, question, wrong, right) in [
        (
            height,
            "h/2\n:test h(t(a, t(b, nil, nil), nil), H)\n:test h(nil, H)",
            "h(nil, 0). h(t(_, L, _), H) :- h(L, A), H is A + 1.",
            "h(nil, 0). h(t(_, L, R), H) :- h(L, A), h(R, B), (A > B -> H is A + 1 ; H is B + 1).",
        ),
        (
            holds,
            "v/1\n:test v(t and (f or t))\n:test v(t and f)",
            "v(t). v(_ and B) :- v(B). v(A or B) :- (v(A) ; v(B)).",
            "v(E) :- e(E, 1). e(t, 1). e(f, 0). e(A and B, V) :- e(A, X), e(B, Y), V is X * Y. e(A or B, V) :- e(A, X), e(B, Y), V is max(X, Y).",
        ),
        (
            prime,
            "p/1\n:test p(7)\n:test p(8)\n:test p(2)",
            "p(2). p(N) :- N > 2, N mod 2 =:= 1.",
            "p(N) :- findall(D, (between(1, N, D), N mod D =:= 0), [_, _]).",
        ),
        (
            "l([X], X). l([_|T], X) :- l(T, X).",
            "l/2\n:test l([a, b, c], X)",
            "l(L, X) :- msort(L, S), last(S, X).",
            "l(L, X) :- reverse(L, [X|_]).",
        ),
        (
            "g(M, a) :- M >= 70, !. g(_, b).",
            "g/2\n:test g(75, G)\n:test g(20, G)",
            "g(M, a) :- M > 70, !. g(_, b).",
            "g(M, a) :- M > 69. g(M, b) :- M < 70.",
        ),
        (
            "r(L) :- reverse(L, L).",
            "r/1\n:test r([x, a, m, a, x])\n:test r([a, b, c])",
            "r([H|T]) :- last([H|T], H).",
            "r([]). r([_]). r([H|T]) :- append(M, [H], T), r(M).",
        ),
    ] {
        let assignment = format!("{key}\n:question 1 1 define {question}");
        assert_ne!(statuses(&assignment, &[("w.pl", wrong)]), "right", "{wrong}");
        assert_eq!(statuses(&assignment, &[("w.pl", right)]), "right", "{right}");
    }
}

#[test]
fn a_keys_table_and_its_store_are_its_own() {
    let assignment = as_prolog(":question 1 1 define way/2\n:test way(a, X)\n:- table way/2.\n") + WAY;
    assert!(!sheet(&assignment, &[]).contains("table"));
    assert_eq!(statuses(&assignment, &[("w.pl", &LEFT.replace(" | ", "\n"))]), "wrong");
    assert!(sheet(&assignment, &["--key"]).contains(":- table way/2."));
    let key = ":- dynamic count/1. id(N) :- (retract(count(M)) -> N is M + 1 ; N = 1), assertz(count(N)).";
    let cases = [
        (
            ":- dynamic count/1. | count(0). | id(N) :- retract(count(M)), N is M + 1, asserta(count(N)).",
            "right",
        ),
        (":- nb_setval(c, 0). | id(N) :- nb_getval(c, M), N is M + 1, nb_setval(c, N).", "set_aside not run"),
        (
            ":- initialization(start). | start :- assertz(c(0)). | id(N) :- retract(c(M)), N is M + 1, assertz(c(N)).",
            "set_aside not run",
        ),
        (":- nb_setval(c, 0), assertz(other). | id(1).", "wrong"),
    ];
    check(&as_prolog(key), "define id/1\n:test id(A), id(B)", &cases);
}
