//! Knowledge bases that a plain change of notation would get wrong.

use crate::common::Folder;
use crate::systems::{self, answer_set, run_prolog, saved};

const ROADS: &str = "
    way(X,Z) <- way(X,Y) & road(Y,Z).  way(X,Y) <- road(X,Y).
    road(a,b). road(b,a). road(b,c). road(b,c).
    stuck(X) <- ~road(X,_) & (way(_,X) ; closed(X)).
    round_trip(X) <- ~(way(X,_Y) & ~way(_Y,X)) & way(X,_).
    apart(X,Y) <- X \\= Y & way(X,Y).
    quiet(X) <- ~road(X,c).
    quiet_town(X) <- quiet(X) & road(X,_).";

const LISTS: &str = "
    length([],0).  length([_|T],N) <- N is M+1 & length(T,M).
    fact(0,1).  fact(N,F) <- F is N*G & fact(M,G) & M is N-1 & N > 0.
    select(X,[X|T],T).  select(X,[H|T],[H|R]) <- select(X,T,R).
    perm([],[]).  perm(L,[H|T]) <- select(H,L,R) & perm(R,T).
    ordered([]).  ordered([_]).  ordered([A,B|T]) <- A =< B & ordered([B|T]).
    sort(L,S) <- perm(L,S) & ordered(S).
    other(X,L) <- X \\= b & select(X,L,_).
    same(X,X).  cyclic <- same(X,f(X)).
    sentence(S) <- expression(S,[]).
    expression(A,C) <- expression(A,B) & B = [plus,n|C].  expression([n|C],C).";

const INTERPRETER: &str = "
    prove(true).  prove(A & B) <- prove(A) & prove(B).  prove(H) <- (H <= B) & prove(B).
    lit(L) <= light(L) & live(L).  light(l1) <= true.  light(l2) <= true.  live(l2) <= true.
    twice(G) <- call(G) & G.
    n(1). n(2). n(3). atom(2).
    :- dynamic shell/1.
    picked(X) <- twice(X > 1 & ~atom(X) & n(X) ; shell(X)).";

const LIBRARY: &str = "
    n(1). n(2). n(5).  likes(kim, [tea, rum]).  s --> [a], t.  t --> [b].
    small(X) <- between(1, 3, X) & n(X).
    odd(X) <- ~member(X, [2, 4]) & n(X).
    size(N) <- likes(_, L) & length(L, N).
    apart(X, Y) <- dif(X, Y) & n(X) & n(Y) & X < 2.
    next(L) <- maplist(succ, [1, 2], L).
    total(S) <- foldl(plus, [1, 2, 3], 0, S).
    sentence(L) <- phrase(s, L).
    never(X) <- n(X) & fail.";

const PROCEDURAL: &str = r#"
    :- op(700, xfx, likes).
    :- dynamic seen/1.
    :- table fib/2.
    fib(0, 0). fib(1, 1).
    fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.
    kim likes tea.  table(t1).  table(t2).  length(mine, 4).
    max(X, Y, X) :- X >= Y, !.
    max(_, Y, Y).
    sign(N, S) <- ( N < 0 -> S = negative & write(below) ; N =:= 0 -> S = zero ; ~absent(N) & S = positive ).
    main :-
        forall(table(T), (assertz(got(T)) & ~seen(T))), findall(X-Y, (got(X), Y likes _), L), print(L), nl,
        maplist([A, B]>>(B is A^2 - -1), [1, 2], M), writeq(M-(a, b)-"s"-{x}-(-)-(likes)-(1:2)), nl,
        fib(30, F), max(F, 3, Max), sign(Max, S), length(mine, Four), format("~w ~w~n", [S, Four]),
        Goal = (table_ = table_ & ~fail), call(Goal), retract(kim likes tea), \+ kim likes _,
        phrase(integer(I), `12`), print(I), nl."#;

fn same_in_prolog(kb: &str, queries: &[&str]) {
    let folder = Folder::new();
    let program = saved(&folder, kb, "pl").unwrap();
    let (ours, _) = systems::ponens(&folder, queries);
    assert!(ours.iter().any(|answers| !answers.is_empty()));
    assert_eq!(systems::prolog(&folder, queries), ours, "{program}");
}

fn same_in_clingo(kb: &str, queries: &[&str]) {
    let folder = Folder::new();
    let program = saved(&folder, kb, "lp").unwrap();
    let (ours, _) = systems::ponens(&folder, queries);
    assert!(ours.iter().any(|answers| !answers.is_empty()));
    assert_eq!(systems::clingo(&folder, queries), ours, "{program}");
}

#[test]
fn the_programs_read_well() {
    let folder = Folder::new();
    insta::assert_snapshot!("roads.pl", saved(&folder, ROADS, "pl").unwrap());
    insta::assert_snapshot!("roads.lp", saved(&folder, ROADS, "lp").unwrap());
    insta::assert_snapshot!("lists.pl", saved(&Folder::new(), LISTS, "pl").unwrap());
}

#[test]
#[ignore = "needs swipl and clingo"]
fn left_recursion_and_negation_in_any_order() {
    let queries = [
        "way(X,Y)",
        "road(X,Y)",
        "stuck(X)",
        "round_trip(X)",
        "apart(X,Y)",
        "quiet(X)",
        "quiet_town(X)",
        "closed(X)",
    ];
    same_in_prolog(ROADS, &queries);
    same_in_clingo(ROADS, &queries);
    same_in_prolog(ROADS, &["quiet(elsewhere)", "quiet(b)"]);
}

#[test]
#[ignore = "needs swipl"]
fn lists_and_arithmetic_in_any_order() {
    let queries = [
        "length([a,b,c],N)",
        "fact(25,F)",
        "sort([3,1,2],S)",
        "other(X,[a,b,c])",
        "cyclic",
        "sentence([n,plus,n])",
        "sentence([n,n])",
    ];
    same_in_prolog(LISTS, &queries);
}

#[test]
#[ignore = "needs swipl"]
fn a_call_reaches_only_the_knowledge_base() {
    same_in_prolog(INTERPRETER, &["prove(lit(X))", "prove(light(X)&live(X))", "picked(X)"]);
}

#[test]
#[ignore = "needs swipl"]
fn a_waiting_goal_can_pass_through_a_table() {
    let kb = "edge(1,2). edge(2,3). edge(3,1). path(X,Y) <- edge(X,Y). path(X,Z) <- path(X,Y) & edge(Y,Z).
              in(X,[X|_]). in(X,[_|T]) <- in(X,T).
              far(X,Y) <- Z > 1 & Z is Y-X & path(X,Y).
              big(X) <- X > 2 & in(X,[Y]) & path(1,Y).";
    same_in_prolog(kb, &["far(X,Y)", "big(X)"]);
}

#[test]
#[ignore = "needs swipl"]
fn a_waiting_goal_outlasts_a_recursive_call_of_a_table() {
    same_in_prolog("q(1). q(2). p(X) <- q(X) & X > 1. q(Y) <- p(X) & Y is X-1.", &["p(X)", "q(X)"]);
    same_in_prolog(
        "n(0). n(Y) <- n(X) & Y is X+1 & Y < 4. maplist(a,b,c). maplist(a,b).",
        &["n(X)", "n(2)", "n(4)"],
    );
    same_in_prolog("n(0). small(X) <- X < 4. n(Y) <- small(Y) & Y \\= 3 & n(X) & Y is X+1.", &["n(X)"]);
    same_in_prolog("n(0). n(Z) <- Z is Y*1 & Z < 9 & n(X) & n(W) & Y is X+W+1.", &["n(X)"]);
}

#[test]
#[ignore = "needs swipl and clingo"]
fn a_named_variable_can_be_local_to_a_negation() {
    let kb = "h(oak,20). h(elm,31). top(T) <- h(T,A) & ~(h(O,Big) & Big > A). bare(T) <- h(T,_) & ~h(Any,T).";
    same_in_prolog(kb, &["top(T)", "bare(T)"]);
    same_in_clingo(kb, &["top(T)", "bare(T)"]);
}

#[test]
#[ignore = "needs swipl"]
fn a_guard_runs_before_the_arithmetic_that_it_guards() {
    let kb = "v(0). v(4). v(a). share(Y) <- v(X) & Y is 12/X & X > 0 & number(X).";
    same_in_prolog(kb, &["share(Y)"]);
}

#[test]
#[ignore = "needs swipl"]
fn endless_answers_come_one_at_a_time() {
    let folder = Folder::new();
    saved(&folder, "nat(0). nat(N) <- nat(M) & N is M+1. peano(z). peano(s(X)) <- peano(X).", "pl").unwrap();
    assert_eq!(
        run_prolog(&folder, "forall(limit(3, nat(N)), write(N)), forall(limit(2, peano(X)), write(X))"),
        "012zs(z)"
    );
}

#[test]
#[ignore = "needs swipl"]
fn a_loop_through_negation_is_undefined() {
    let folder = Folder::new();
    let game =
        "win(X) <- ~win(Y) & move(X,Y). move(a,b). move(b,c). move(d,d). lose(X) <- move(X,_) & ~win(X).";
    saved(&folder, game, "pl").unwrap();
    let verdicts = "forall(member(G, [win(a), win(b), win(d), lose(a), lose(d)]),
        (call_delays(G, D) -> (D == true -> writeln(yes) ; writeln(unknown)) ; writeln(no)))";
    assert_eq!(run_prolog(&folder, verdicts), "no\nyes\nunknown\nyes\nunknown\n");
}

#[test]
#[ignore = "needs swipl"]
fn every_name_that_prolog_knows_can_be_a_predicate() {
    let folder = Folder::new();
    folder.write("out.pl", "");
    let listing =
        "forall((member(M, [system, user]), predicate_property(M:H, defined), functor(H, N, A), atom(N),
        sub_atom(N, 0, 1, _, C), char_type(C, lower)), format('~w ~w~n', [N, A]))";
    let (known, ours) =
        (run_prolog(&folder, listing), ["true 0", "call 1", "is 2", "not 1", "number 1", "atomic 1"]);
    let known: Vec<&str> = known.lines().filter(|entry| !ours.contains(entry)).collect();
    assert!(known.len() > 500);
    let atom = |entry: &&str, argument| match entry.split_once(' ').unwrap() {
        (name, "0") => format!("'{name}'"),
        (name, arity) => format!("'{name}'({})", vec![argument; arity.parse().unwrap()].join(",")),
    };
    // The second body makes each predicate a tabled one.
    for body in ["base(X)", "base(X) & base(_)"] {
        let clauses = known.iter().enumerate().map(|(n, entry)| {
            let wrong = if entry.ends_with(" 0") { "base(b)".to_owned() } else { atom(entry, "b") };
            format!("tell {} <- {body}.\nright({n}) <- {} & ~{wrong}.\n", atom(entry, "X"), atom(entry, "a"))
        });
        saved(&folder, &(clauses.collect::<String>() + "base(a)."), "pl").unwrap();
        let count = run_prolog(&folder, "aggregate_all(count, right(_), N), system:write(N)");
        assert_eq!(count, known.len().to_string());
    }
    // Once it is declared, each is the knowledge base's own, and false with no clauses.
    let declared = known.iter().map(|entry| {
        let (name, arity) = entry.split_once(' ').unwrap();
        (format!("('{name}')/{arity}"), format!("wrong <- {}.\n", atom(entry, "_")))
    });
    let (indicators, rules): (Vec<String>, String) = declared.unzip();
    saved(&folder, &format!(":- dynamic [{}].\n{rules}", indicators.join(", ")), "pl").unwrap();
    assert_eq!(run_prolog(&folder, "(wrong -> system:write(yes) ; system:write(no))"), "no");
}

#[test]
#[ignore = "needs swipl"]
fn prolog_reads_back_every_kind_of_term() {
    let terms = [
        ("'B c'", "'B c'"),
        ("\"it's \\\"so\\\"\\n\"", "\"it's \\\"so\\\"\\n\""),
        ("'a\\\\b'", "'a\\\\b'"),
        ("père", "'père'"),
        ("[a,-1,2.5|t]", "[a,-1,2.5|t]"),
        ("-(1)", "-(1)"),
        ("1 - -1", "-(1,-1)"),
        ("a-(b-c)", "-(a,-(b,c))"),
        ("(a :- b)", "':-'(a,b)"),
        ("(a, b ; c)", "';'(','(a,b),c)"),
        ("a : b = c", "':'(a,=(b,c))"),
        ("{a}", "{a}"),
        ("(~a & b)", "&(~(a),b)"),
        ("table - dynamic", "-(table,dynamic)"),
        ("[is, -, '|']", "[is,-,'|']"),
        ("1.0e100", "1.0e100"),
    ];
    let folder = Folder::new();
    let kb: String = terms.iter().enumerate().map(|(n, (ours, _))| format!("t({n}, {ours}).\n")).collect();
    saved(&folder, &kb, "pl").unwrap();
    let goals: Vec<String> = terms
        .iter()
        .enumerate()
        .map(|(n, (_, theirs))| format!("(t({n}, {theirs}) -> true ; writeln({n}))"))
        .collect();
    assert_eq!(run_prolog(&folder, &goals.join(", ")), "");
}

/// A clause for each expression in X and Y, over some awkward numbers.
fn sums(numbers: &[&str], expressions: &[&str]) -> String {
    let facts = numbers.iter().map(|number| format!("n({number}).\n"));
    let rules =
        expressions.iter().enumerate().map(|(n, sum)| format!("v({n},X,Y,V) <- V is {sum} & n(X) & n(Y).\n"));
    facts.chain(rules).collect()
}

const WHOLE: [&str; 13] = [
    "X+Y",
    "X-(Y-1)",
    "X*Y",
    "-X",
    "X//Y",
    "X mod Y",
    "X rem Y",
    "X div Y",
    "abs(X-Y)",
    "min(X,Y)",
    "max(X,-Y)",
    "X**3",
    "-2**2-X^2",
];

#[test]
#[ignore = "needs swipl and clingo"]
fn arithmetic_gives_the_same_numbers() {
    let integers = ["-7", "-2", "1", "2", "4"];
    same_in_clingo(&sums(&integers, &WHOLE), &["v(N,X,Y,V)"]);
    same_in_prolog(
        &sums(
            &integers,
            &[&WHOLE[..], &["X/Y", "Y**abs(X)", "2**X", "2^X", "gcd(X,Y)", "X*10**30"]].concat(),
        ),
        &["v(N,X,Y,V)"],
    );
    let inexact = [
        "X+Y",
        "X/Y",
        "X**2",
        "round(X)",
        "integer(X)",
        "floor(X)",
        "truncate(X)",
        "sign(X)",
        "sqrt(abs(X))",
        "max(X,Y)",
    ];
    same_in_prolog(&sums(&["-2.5", "0.5", "3"], &inexact), &["v(N,X,Y,V)"]);
}

#[test]
#[ignore = "needs clingo"]
fn clingo_does_not_overflow_where_the_operands_and_the_result_fit() {
    let integers = ["-2147483647", "-1200000000", "-3", "1", "7", "1500000000", "2000000011", "2147483647"];
    let expressions =
        ["max(X,Y)", "min(X,Y)", "min(X,max(Y,-3))", "X mod Y", "X div Y", "X mod 2000000011", "X mod 7"];
    let negated = "low(X,Y) <- n(X) & n(Y) & ~(max(X,Y) > 7) & ~(n(W) & W > X & min(W,Y) =:= 1).";
    same_in_clingo(&(sums(&integers, &expressions) + negated), &["v(N,X,Y,V)", "low(X,Y)"]);
}

#[test]
#[ignore = "needs clingo"]
fn clingo_gets_a_name_for_everything() {
    let folder = Folder::new();
    let kb = "père('B c', \"x\\\"y\"). pere(not). 'is a'([a]). first(Él) <- 'is a'([Él|_]). f(1). g(X) <- X \\= h(_) & f(X) & number(X).";
    saved(&folder, kb, "lp").unwrap();
    assert_eq!(
        answer_set(&folder),
        ["f(1)", "first(a)", "g(1)", "is_a(cons(a,nil))", "pere(\"not\")", "pere2(\"Bc\",\"x\\\"y\")"]
    );
}

#[test]
fn a_procedural_program_is_written_as_it_stands() {
    insta::assert_snapshot!(saved(&Folder::new(), PROCEDURAL, "pl").unwrap());
}

#[test]
#[ignore = "needs swipl"]
fn prolog_runs_a_procedural_program_as_ponens_does() {
    let folder = Folder::new();
    saved(&folder, PROCEDURAL, "pl").unwrap();
    let ours = folder.ponens(&["kb.pon", "--json", "-e", "ask main"], "").json("answers").remove(0);
    assert_eq!(ours["verdict"], "yes");
    assert_eq!(ours["output"], run_prolog(&folder, "main"));
}

#[test]
#[ignore = "needs swipl"]
fn prolog_agrees_where_the_library_is_used() {
    same_in_prolog(
        LIBRARY,
        &["small(X)", "odd(X)", "size(N)", "apart(X,Y)", "next(L)", "total(S)", "sentence(L)", "never(X)"],
    );
}
