//! `library(clpfd)`: what a user sees of it, and random problems against brute force and against SWI-Prolog.

mod problems;

use serde_json::{Value, json};

use self::problems::{Dice, Problem};
use crate::common::{Folder, session};
use crate::systems::in_swi_prolog;

const IMPORT: &str = ":- use_module(library(clpfd)).\n";

fn asked(program: &str, query: &str) -> Value {
    let run = session(&format!("{IMPORT}{program}"), &["--json"], &format!("ask {query}.\n"));
    run.json("answers").pop().unwrap_or_else(|| panic!("{query}: {}", run.all()))
}

fn shown(program: &str, commands: &str) -> String {
    session(&format!("{IMPORT}{program}"), &[], commands).all()
}

fn problems(usual: u64) -> impl Iterator<Item = Problem> {
    let count = std::env::var("PROPTEST_CASES").map_or(usual, |cases| cases.parse().unwrap());
    (0..count).map(|seed| Problem::new(&mut Dice::new(seed)))
}

/// What each goal writes.
fn written_by(goals: &[String]) -> Vec<String> {
    let clauses: String = goals.iter().map(|goal| format!("try :- ( ( {goal} ) -> nl ), fail.\n")).collect();
    let folder = Folder::new();
    folder.write("p.pl", format!("{IMPORT}:- dynamic found/1.\n{clauses}"));
    let run = folder.ponens(&["p.pl", "--json", "-e", ":set time 600", "-e", "ask \\+ try"], "");
    let output = run.json("answers").pop().map(|result| result["output"].clone()).unwrap_or_default();
    let lines: Vec<String> = output.as_str().unwrap_or_default().lines().map(str::to_owned).collect();
    assert_eq!(lines.len(), goals.len(), "{:?}: {}", goals.get(lines.len()), run.all());
    lines
}

/// The constraints come before the domains, after them, and after the values, and so meet every state of a variable.
#[test]
fn random_problems_have_the_solutions_that_brute_force_finds() {
    let (mut goals, mut expected) = (Vec::new(), Vec::new());
    for problem in problems(200) {
        let (Problem { domains, constraints, options, .. }, all) = (&problem, "[A, B, C, D]");
        let solutions = format!("{:?}", problem.solutions()).replace(' ', "");
        for (goal, tidy) in [
            (format!("{domains}, {constraints}, label({all})"), "="),
            (format!("{constraints}, {domains}, labeling([{options}], {all})"), "msort"),
            (format!("{domains}, label({all}), {constraints}"), "="),
            (format!("{domains}, {constraints}, {}", problem.generator()), "="),
            (format!("findall({all}, ({domains}, {constraints}), [{all}]), label({all})"), "="),
        ] {
            // Inside findall/3 the goal would not be compiled.
            goals.push(format!("{goal}, assertz(found({all})), fail ; findall(S, retract(found(S)), L), call({tidy}, L, M), print(M)"));
            expected.push(solutions.clone());
        }
    }
    assert!(expected.iter().filter(|solutions| solutions.len() > 2).count() > expected.len() / 3);
    for ((goal, found), expected) in goals.iter().zip(written_by(&goals)).zip(expected) {
        assert_eq!(found, expected, "{goal}");
    }
}

/// The domains after propagation, and then the answers in order.
#[test]
#[ignore = "needs swipl"]
fn random_problems_propagate_as_far_as_in_swi_prolog_and_label_in_its_order() {
    let goals: Vec<String> = problems(300)
        .flat_map(|Problem { domains, constraints, options, .. }| {
            let values = "forall(member(X, [A, B, C, D]), ( fd_dom(X, R), findall(Y, ( Y in R, indomain(Y) ), L), write(L), write(' ') ))";
            let answers = format!("findall([A, B, C, D], labeling([{options}], [A, B, C, D]), L), write(L)");
            [values.to_owned(), answers].map(|shown| format!("\\+ \\+ ( {domains}, {constraints} -> {shown} ; write([]) )"))
        })
        .collect();
    let theirs = in_swi_prolog(IMPORT, &goals.iter().map(String::as_str).collect::<Vec<_>>(), "");
    let theirs =
        theirs.split("\n=== ").skip(1).map(|own| own.lines().nth(1).unwrap().split('<').next().unwrap());
    let results: Vec<(String, &str)> = written_by(&goals).into_iter().zip(theirs).collect();
    let sets = |text: &str| -> Vec<Vec<i128>> {
        let values =
            |list: &str| list.split(['[', ',', ']']).filter_map(|value| value.parse().ok()).collect();
        text.split_whitespace().map(values).collect()
    };
    let mut faults = Vec::new();
    for (goals, results) in goals.chunks(2).zip(results.chunks(2)) {
        let [ours, theirs] = [sets(&results[0].0), sets(results[0].1)];
        if !ours.iter().zip(&theirs).all(|(ours, theirs)| ours.iter().all(|value| theirs.contains(value))) {
            faults.push(format!("weaker: {}\n{:?}", goals[0].split(" -> ").next().unwrap(), results[0]));
        }
        // Where the domains choose the next variable, stronger propagation may choose another.
        let is_fixed = goals[1].contains("[leftmost");
        if is_fixed && results[1].0 != results[1].1 {
            faults.push(format!("order: {}\n{:?}", goals[1], results[1]));
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn a_global_constraint_checks_values_that_arrive_together() {
    for constraint in ["all_different(L)", "all_distinct(L)", "circuit(L)", "serialized(L, [1, 1, 1, 1])"] {
        let values = "length(M, 4), maplist(between(1, 4), M), L = M";
        let goal = format!("length(L, 4), {constraint}, aggregate_all(count, ({values}), N), print(N)");
        assert_eq!(
            written_by(&[goal]),
            [if constraint == "circuit(L)" { "6" } else { "24" }],
            "{constraint}"
        );
    }
}

#[test]
fn an_answer_shows_what_is_left_under_the_names_of_the_query() {
    for (query, line) in [
        ("X in 1..9, X #> 6", "X in 7..9\nyes"),
        ("X #> Y, Y in 1..3, Z = X", "Z = X, X in 2..sup, Y in 1..3, X #> Y\nyes"),
        (
            "length(L, 2), L ins 0..1 \\/ 5, all_different(L)",
            "L = [_A, _B], _A in 0..1\\/5, _B in 0..1\\/5, all_different([_A, _B])\nyes",
        ),
        ("X = 1, _Y in 1..3, _Z #> _Y", "X = 1\nyes"),
        ("X in 1..3, Y in 5..6, X #< Y, dif(X, 1)", "X in 1..3, Y in 5..6, dif(X, 1)\nyes"),
    ] {
        let text = shown("", &format!("ask {query}.\n"));
        assert!(text.contains(line), "{text}");
    }
    assert_eq!(asked("", "X in 1..9, X #> 6")["constraints"], json!([["_1 in 7..9"]]));
    assert_eq!(
        asked("", "_X #< _Y, _X in 1..2, copy_term(_X, C, Goals)")["answers"][0]["Goals"],
        "[_1 in 1..2, _2 in 2..sup, _1 #< _2]"
    );
}

#[test]
fn the_verdict_is_yes_only_if_values_were_found() {
    let program = "hidden :- X #< Y, Y #< X.\nfine :- X #< Y, Y #< 0, X * X #= 49.";
    for (query, verdict) in [
        ("hidden", "unknown"),
        ("fine", "yes"),
        ("[A, B, C] ins 1..2, all_different([A, B, C])", "unknown"),
        ("X in 1..2, dif(X, 1), dif(X, 2)", "unknown"),
        ("X in 1..2, dif(X, 1)", "yes"),
        ("X in 1..2, freeze(X, fail)", "unknown"),
        (
            "findall(X, X in 1..2, [_A]), copy_term(_A, _B), copy_term(_A, _C), all_different([_A, _B, _C])",
            "unknown",
        ),
        ("X * X + Y * Y #= Z * Z, X #> 0, Y #> X", "yes"),
        ("X * X #= 2 * Y * Y, Y #> 0", "unknown"),
        ("hidden ; fine", "yes"),
    ] {
        assert_eq!(asked(program, query)["verdict"], verdict, "{query}");
    }
}

#[test]
fn the_names_and_operators_come_with_the_import() {
    let plain = |commands| session("room(X) <- in(X, _).", &[], commands).all();
    assert!(plain("ask room(X).\n").contains("no"));
    for query in ["ask X #= 1 + 2.\n", "ask X in 1..3.\n", "ask all_different([X]).\n", "ask label([1]).\n"] {
        assert!(plain(query).contains("use_module(library(clpfd))"), "{}", plain(query));
    }
    assert!(plain("ask use_module(library(clpfd)).\nask X #= 1 + 2.\n").contains("X = 3"));
    assert!(
        plain(":- use_module(library(clpfd)).\n:undo\nask X #= 1 + 2.\n").contains("`#=` is not an operator")
    );
    assert!(plain("ask fd_domain(X, 1, 3).\n").contains("X in 1..3"));
    assert_eq!(
        asked("sum(mine, b, c).", "sum(X, _, _), fd_domain(Y, 1, 1)")["answers"],
        json!([{"X": "mine", "Y": "1"}])
    );
}

#[test]
fn a_session_and_a_saved_file_keep_the_import() {
    let folder = Folder::new();
    folder.write("p.pl", format!("{IMPORT}p(X) :- X in -3.. -1 \\/ 2..sup, #\\ X #> -3."));
    folder.ponens(&["--session", "s.ponens", "p.pl", "-e", ":save q.pl", "-e", ":save q.pon"], "");
    for start in [&["--session", "s.ponens"][..], &["q.pl"], &["q.pon"]] {
        let run = folder.ponens(&[start, &["-e", "ask p(X), Y #= X * X"]].concat(), "");
        assert!(run.stdout.contains("X = -3, Y = 9"), "{start:?}: {}", run.all());
    }
}

#[test]
fn the_other_engines_and_tables_refuse_constraints() {
    assert!(
        shown("p(X) :- X #> 1.", ":engine bu\nask p(X).\n").contains("a pure program, with no constraints")
    );
    assert!(shown("p(X) :- X #> 1.", ":models\n").contains("X #> 1 in clause (1) has no logical reading"));
    let tabled = ":- table open/1, fib/2.\nopen(X) :- X #> 1.\nfib(0, 1). fib(1, 1).
fib(N, F) :- N #> 1, A #= N - 1, B #= N - 2, F #= G + H, fib(A, G), fib(B, H).";
    assert!(shown(tabled, "ask open(X).\n").contains("free_of_attvar"));
    assert_eq!(asked(tabled, "F #> 0, F #< _, fib(80, F)")["answers"][0]["F"], "37889062373143906");
}

#[test]
fn the_names_of_other_systems_mean_what_they_stand_for() {
    for (theirs, ours) in [
        (
            "domain(L, 0, 2), count(1, L, #>=, 2), label(L)",
            "L ins 0..2, label(L), include(==(1), L, [_, _|_])",
        ),
        (
            "L ins 0..2, (A #< B #=> C #= 1) #<=> (C #= 0 #<= A #= 0), label(L)",
            "L ins 0..2, (A #< B #==> C #= 1) #<==> (A #= 0 #==> C #= 0), label(L)",
        ),
        (
            "L ins 0..2, minimum(A, [B, C]), maximum(2, L), label(L)",
            "L ins 0..2, label(L), A =:= min(B, C), max_list(L, 2)",
        ),
        ("L ins 0..2, A #\\= B, labeling([maximize(A + B - C)], L)", "L = [1, 2, 0]"),
        ("L ins 0..2, A #\\= B, maximize(label(L), A + B - C)", "L = [1, 2, 0]"),
        ("L ins 0..2, A #> B, minimize(labeling([down], L), A)", "L = [1, 0, 2]"),
        ("[A, B] ins 1..2, C in 1..3, all_different(L), contracting(L), A = 1", "L = [1, 2, 3]"),
        (
            "fd_domain_bool(A), fd_domain([B, C], [1, 3]), fd_all_different(L), fd_labeling(L)",
            "member(L, [[0, 1, 3], [0, 3, 1]])",
        ),
        (
            "fd_domain(L, 1, 2), fd_element(A, [2, 1], B), fd_labeling(L, [value_method(max)])",
            "L ins 1..2, A #\\= B, labeling([down], L)",
        ),
        ("fd_domain(L, 1, 3), C #< 3, fd_labelingff(L)", "L ins 1..3, C #< 3, labeling([ff, enum], L)"),
        ("fd_domain(L, 1, 3), fd_maximize(fd_labeling(L), B)", "L = [1, 3, 1]"),
        ("fd_domain(L, 1, 3), A #> C, fd_minimize(fd_labeling(L), A)", "L = [2, 1, 1]"),
    ] {
        let found = written_by(
            &[theirs, ours].map(|goal| format!("L = [A, B, C], findall(L, ({goal}), All), print(All)")),
        );
        assert!(found[0] == found[1] && found[0] != "[]", "{theirs}: {found:?}");
    }
}

#[test]
fn constraints_outlast_collection_and_leave_nothing_behind() {
    let program = "count(0, S, S) :- !.
count(N, Before, S) :- After #= Before + Step, Step in 0..5, Step #\\= 2, Step #> 4, M #= N - 1, count(M, After, S).
churn(0) :- !.
churn(N) :- X #= Y + 1, Y #= Z * 2, Z = N, X > 0, M is N - 1, churn(M).";
    let commands = ":set time 100\n:set memory 12M\nask [A, B] ins 1..9, A #< B, A #\\= 7, churn(60000), count(5000, 0, S), B #< 9, A #> 5.\n";
    let text = shown(program, commands);
    assert!(text.contains("A = 6, S = 25000, B in 7..8"), "{text}");
}
