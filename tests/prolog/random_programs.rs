//! Seeded programs with cuts, conditionals, negation, exceptions and the database run as in SWI-Prolog.

use proptest::prelude::*;
use proptest::sample::select;

use crate::common::seeded;
use crate::systems::differences;

/// `p0` to `p3`. Each calls only those before it, so every program ends.
const LEVELS: usize = 4;
/// `note` adds a bounded number of facts, and `first` and `count` recurse.
const FIXED: &str = "
:- dynamic d/1.
d(1). d(a). d(f(2)).
note(Where, X) :- count(d(_), N), ( N > 5 -> true ; Where == front -> asserta(d(X)) ; assertz(d(X)) ).
count(Goal, N) :- findall(x, Goal, Xs), length(Xs, N).
first([X|_], X) :- nonvar(X), !.
first([_|Xs], X) :- first(Xs, X).
say(X) :- show_term(said, X).
";

fn variable() -> impl Strategy<Value = String> {
    select(&["X", "Y", "Z", "W"][..]).prop_map(str::to_owned)
}

pub fn term() -> BoxedStrategy<String> {
    let leaf = prop_oneof![3 => variable(), 2 => select(&["1", "2", "a", "[]", "_", "1.5"][..]).prop_map(str::to_owned)];
    let inner = leaf.boxed();
    prop_oneof![
        6 => inner.clone(),
        1 => inner.clone().prop_map(|a| format!("f({a})")),
        1 => (inner.clone(), inner).prop_map(|(a, b)| format!("[{a}|{b}]")),
    ]
    .boxed()
}

/// In a template, `$1` and `$2` stand for terms, and `$V` for a variable.
pub fn filled(templates: Vec<String>) -> impl Strategy<Value = String> {
    (select(templates), term(), term(), variable())
        .prop_map(|(template, a, b, v)| template.replace("$1", &a).replace("$2", &b).replace("$V", &v))
}

fn simple_goal(level: usize) -> BoxedStrategy<String> {
    let of = |templates: &str| filled(templates.split(" | ").map(str::to_owned).collect());
    let calls = (0..level).map(|lower| format!("p{lower}($1, $2)")).chain(["d($V)".to_owned()]);
    prop_oneof![
        6 => filled(calls.collect()),
        3 => Just("!".to_owned()),
        4 => of("member($V, [1, 2, $1]) | between(1, 3, $V) | $V = $1 | first([$1, $2, b], $V) | true"),
        2 => of("$1 = $2 | $1 \\= $2 | $V == $1 | var($V) | nonvar($V) | atomic($V) | fail"),
        2 => of("say($1)"),
        2 => of("note(front, $1) | note(back, $1) | retract(d($1)) | clause(d($1), true) | retractall(d(f($1)))"),
        1 => of("throw(ball($1)) | ( number(X) -> $V is 2 // (X - 1) ; true ) | ( number($V), $V > 1 ) | functor($V, _, _)"),
    ]
    .boxed()
}

fn goal(level: usize) -> impl Strategy<Value = String> {
    let templates = "($A, $B) | ($A, $B, $C) | ($A ; $B) | ($A -> $B ; $C) | ($A -> $B) | ($A *-> $B ; $C) | \\+ ($A) \
        | call(($A)) | once(($A)) | ignore(($A)) | forall(($A), ($B)) | findall($1, ($A), $V) | catch(($A), ball($1), ($B)) \
        | catch(($A, $B), error(_, _), ($C)) | ($A ; $B ; $C) | ($A, $B ; $C)";
    simple_goal(level).prop_recursive(3, 10, 3, move |inner| {
        (filled(templates.split(" | ").map(str::to_owned).collect()), [inner.clone(), inner.clone(), inner])
            .prop_map(|(template, [a, b, c])| template.replace("$A", &a).replace("$B", &b).replace("$C", &c))
    })
}

fn predicate(level: usize) -> impl Strategy<Value = String> {
    let clause = (term(), term(), prop::collection::vec(goal(level), 0..4)).prop_map(move |(a, b, body)| {
        format!("p{level}({a}, {b}){}{}.\n", if body.is_empty() { "" } else { " :- " }, body.join(", "))
    });
    prop::collection::vec(clause, 1..5).prop_map(|clauses| clauses.concat())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    #[ignore = "needs swipl"]
    fn answers_output_and_errors_agree(predicates in (0..LEVELS).map(predicate).collect::<Vec<_>>()) {
        let modes = ["A, B", "1, B", "A, a", "A, A", "f(A), [B|C]"];
        let calls = (0..LEVELS).flat_map(|level| modes.map(|mode| format!("p{level}({mode})")));
        let goals: Vec<String> = calls.chain(["d(A)".to_owned()]).collect();
        let found = differences(&(FIXED.to_owned() + &predicates.concat()), &goals.iter().map(String::as_str).collect::<Vec<_>>(), "");
        prop_assert!(found.is_empty(), "{}\n{}", predicates.concat(), found[0]);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    /// Indexing skips the other clauses where the first is sure to reach its cut, which depends on how it is called.
    #[test]
    #[ignore = "needs swipl"]
    fn a_cut_after_the_head_commits_only_once_the_head_has_matched(
        clauses in prop::collection::vec(([term(), term(), term()], any::<bool>()), 2..7),
        calls in prop::collection::vec([term(), term(), term()], 30),
    ) {
        let clauses = clauses.iter().enumerate().map(|(number, (head, cuts))| {
            format!("p({}) :- {}write({number}).\n", head.join(", "), if *cuts { "!, " } else { "" })
        });
        let callers = calls.iter().enumerate().map(|(number, goal)| format!("c({number}) :- p({}), fail.\n", goal.join(", ")));
        let program: String = clauses.chain(callers).collect();
        let found = differences(&program, &["between(0, 29, N), \\+ c(N), write(/)"], "");
        prop_assert!(found.is_empty(), "{program}\n{}", found[0]);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Clauses that stay as they are for long enough get compiled, and the next change must put that code aside.
    #[test]
    #[ignore = "needs swipl"]
    fn asserted_clauses_run_the_same_however_often_they_are_called(
        rounds in prop::collection::vec(([term(), term()], goal(0), 0..4_usize), 1..6),
    ) {
        let rounds = rounds.iter().map(|([a, b], body, change)| {
            let change = ["assertz(C)", "asserta(C)", "assertz(C), retract((q(_, _) :- _))", "assertz(C), assertz(C)"][*change];
            format!("round :- C = (q({a}, {b}) :- {body}), {change}, warm.\n")
        });
        let program = format!(
            "{FIXED}:- dynamic q/2.\nq(warm, warm) :- !.\n{}
            warm :- asserta((q(warm, warm) :- !)), forall(between(1, 20000, _), q(warm, warm)).",
            rounds.collect::<String>(),
        );
        let found = differences(&program, &["round, catch(q(A, B), ball(E), true)", "round, catch(q(1, B), ball(E), true)"], "");
        prop_assert!(found.is_empty(), "{program}\n{}", found[0]);
    }
}

/// Every kind of part that compiled code treats in its own way: narrow and wide structures, lists, and constants that
/// take several cells or are too large to build in parts.
fn nested_term() -> impl Strategy<Value = String> {
    let long = format!("{:?}", Vec::from_iter(0..30));
    let constants = ["1", "a", "[]", "_", "1.5", "123456789012345678901234567890", &long].map(str::to_owned);
    prop_oneof![3 => variable(), 1 => select(constants.to_vec())].prop_recursive(3, 12, 3, |inner| {
        let shapes =
            ["f($A)", "g($A, $B)", "[$A|$B]", "[$A, $B]", "h($A, $B, $C)", "w($A, _, a, $B, X, $C, Y)"];
        (select(shapes.to_vec()), [inner.clone(), inner.clone(), inner])
            .prop_map(|(shape, [a, b, c])| shape.replace("$A", &a).replace("$B", &b).replace("$C", &c))
    })
}

/// `N` stands in no term: where the place is also an argument, SWI-Prolog loses solutions, as of `arg(X, g(X, Y), a)`.
fn clause_of_nested_terms() -> impl Strategy<Value = String> {
    let goals = "$V = $1 | $1 = $2 | same($V, $1) | same($1, $2) | ( $V = $1 -> true ; $V = $2 ) | ! \
        | arg(1, $V, $1) | arg(2, $1, $V) | arg(N, $1, $2) | arg($V, $1, T) | arg(3, $1, $2) | functor($1, $V, W) | functor($V, Z, W) \
        | functor($V, g, 2) | functor($1, f, $V) | functor($V, W, W) | functor(T, g, 2), arg(1, T, $V), same(T, $1)";
    let goal = (select(goals.split(" | ").collect::<Vec<_>>()), nested_term(), nested_term(), variable())
        .prop_map(|(goal, a, b, v)| goal.replace("$1", &a).replace("$2", &b).replace("$V", &v));
    (nested_term(), nested_term(), prop::collection::vec(goal, 0..4)).prop_map(|(a, b, body)| {
        format!("p({a}, {b}, [X, Y, Z, W, N]) :- {}.\n", [body, vec!["true".into()]].concat().join(", "))
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    #[ignore = "needs swipl"]
    fn nested_terms_are_matched_built_and_taken_apart_alike(
        clauses in prop::collection::vec(clause_of_nested_terms(), 1..6),
        calls in prop::collection::vec([nested_term(), nested_term()], 12),
    ) {
        let callers = calls.iter().map(|[a, b]| format!("c([X, Y, Z, W], R) :- p({a}, {b}, R).\n"));
        let program = format!("same(X, X).\n{}{}", clauses.concat(), callers.collect::<String>());
        let mut goals = vec!["p(A, B, R)".to_owned(), "p(A, A, R)".to_owned(), "c(V, R)".to_owned()];
        goals.extend(calls.iter().map(|[a, b]| format!("p({a}, {b}, R)")));
        let found = differences(&program, &goals.iter().map(String::as_str).collect::<Vec<_>>(), "");
        prop_assert!(found.is_empty(), "{program}\n{}", found[0]);
    }
}

/// A rule over the tabled `t0` and `t1`, the plain `plain`, and the edges `e`. Most make one recursive call.
fn tabled_rule() -> impl Strategy<Value = String> {
    let bodies = "e(X, Y) | $A(X, Z), e(Z, Y) | e(X, Z), $A(Z, Y) | $A(Y, X) | e(X, Z), $A(Z, W), e(W, Y) \
        | $A(X, Z), $B(Z, Y) | ($A(X, Y) ; e(Y, X)) | $A(X, Y), X < Y | $A(X, Z), Z < 6, Y is Z + 1";
    let called = || select(&["t0", "t1", "plain"][..]);
    (select(&["t0", "t1"][..]), select(bodies.split(" | ").collect::<Vec<_>>()), called(), called()).prop_map(
        |(head, body, a, b)| format!("{head}(X, Y) :- {}.\n", body.replace("$A", a).replace("$B", b)),
    )
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    #[ignore = "needs swipl"]
    fn tables_have_the_same_answers(
        rules in prop::collection::vec(tabled_rule(), 1..5),
        edges in prop::collection::vec((1..7, 1..7), 1..9),
    ) {
        let mut program = ":- table t0/2, t1/2, least(_, _, min).\n:- discontiguous t0/2, t1/2.\n\
            plain(X, Y) :- t1(X, Y).\nleast(X, Y, 1) :- e(X, Y).\n\
            least(X, Y, N) :- e(X, Z), least(Z, Y, M), N is M + Z.\n".to_owned() + &rules.concat();
        program += "t0(1, 2).\nt1(X, Y) :- e(X, Y), X < 3.\n";
        program.extend(edges.iter().map(|(from, to)| format!("e({from}, {to}).\n")));
        let goals = ["setof(Y, t0(1, Y), L)", "setof(X-Y, t1(X, Y), L)", "setof(X, t0(X, 3), L)", "setof(X-Y, t0(X, Y), L)", "setof(X-Y-N, least(X, Y, N), L)"];
        let found = differences(&program, &goals, "");
        prop_assert!(found.is_empty(), "{program}\n{}", found[0]);
    }
}
