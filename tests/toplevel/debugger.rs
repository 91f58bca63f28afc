//! The debugger from a pipe and from a script, the callers of an error, and `:whynot` on procedural queries.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::Value;

use crate::common::{Folder, Run, seeded};
use crate::showing::procedural_program;

/// `combine/3` lacks the case in which the second list runs out first.
const SORT: &str = "merge_sort([], []).
merge_sort([X], [X]).
merge_sort([A, B|T], S) :- split([A, B|T], L, R), merge_sort(L, SL), merge_sort(R, SR), combine(SL, SR, S).
split([], [], []).
split([X|T], [X|L], R) :- split(T, R, L).
combine([], L, L).
combine([X|Xs], [Y|Ys], [X|Zs]) :- X =< Y, !, combine(Xs, [Y|Ys], Zs).
combine([X|Xs], [Y|Ys], [Y|Zs]) :- combine([X|Xs], Ys, Zs).
";

const MEAN: &str = "report(L) :- mean(L, M), write(M).
mean(L, M) :- sum_list(L, S), length(L, N), divide(S, N, M), nl.
divide(A, B, C) :- C is A / B.
down(0) :- !, report([]).
down(N) :- M is N - 1, down(M).
";

fn run(program: &str, flags: &[&str], input: &str) -> Run {
    let folder = Folder::new();
    folder.write("p.pl", program);
    folder.ponens(&[&["--prolog", "p.pl"], flags].concat(), input)
}

/// Runs a script, whose replies can steer the debugger.
fn replayed(program: &str, script: &str, flags: &[&str]) -> Run {
    let folder = Folder::new();
    folder.write("p.pl", program);
    folder.write("s.pon", format!(":engine prolog\n:set steps off\n:load p.pl\n{script}"));
    folder.ponens(&[flags, &["-e", ":replay s.pon"]].concat(), "")
}

fn steering(commands: &[&str]) -> String {
    commands.iter().map(|command| format!("%> debugger: {command}\n")).collect()
}

#[test]
fn a_pipe_gets_the_ports_and_the_output_in_order() {
    let program = "q(1). q(2).
        p(L) :- findall(X, q(X), L), write(half), forall(member(Y, L), Y > 0), !.
        part :- read(X), inner(X), Y is X + 1, write(Y), notrace, q(_).
        inner(X) :- write(before), trace, q(X).
        late :- get_time(_), inner(X), q(X), X > 1.";
    let input = "trace, p(L).\nq(1).\npart.\n2.\nlate.\ntrace.\nq(3).\nnotrace.\nspy(q), leash(-exit).\np(L).\n\
        debugging.\nnodebug.\nq(1).\nnospyall, debug.\nspy(zork).\nleash(cal).\n\
        :set steps 2\ntrace, between(1, 9, X), trace, X > 8.\n";
    insta::assert_snapshot!(run(program, &[], input).all());
}

#[test]
fn a_wrong_merge_sort_is_stepped_through() {
    let keys =
        ["creep", "skip", "creep", "skip", "creep", "skip", "creep", "skip", "retry", "creep", "goals", "up"];
    let script =
        format!("ask trace, merge_sort([2, 1], S).\n{}", steering(&[&keys[..], &["abort"]].concat()));
    insta::assert_snapshot!(replayed(SORT, &script, &[]).all());
}

#[test]
fn effects_happen_once_and_outlast_an_abort() {
    let program = "go :- assertz(seen(1)), write(once), trace, assertz(seen(2)), assertz(seen(3)).";
    let script = format!("ask go.\n{}ask findall(X, seen(X), L).\n", steering(&["creep", "abort"]));
    let shown = replayed(program, &script, &[]).stdout;
    assert!(shown.contains("L = [1, 2]") && shown.contains("unknown"), "{shown}");
    assert_eq!(shown.lines().filter(|line| *line == "once").count(), 1, "{shown}");
}

#[test]
fn a_retry_inside_a_catch_is_still_caught() {
    let program = "odd :- flag(n, N, N + 1), ( N > 0 -> throw(again) ; true ).";
    let script =
        format!("ask trace, catch(odd, E, true).\n{}", steering(&["creep", "skip", "retry", "leap"]));
    let shown = replayed(program, &script, &[]).all();
    assert!(shown.contains("E = again"), "{shown}");
}

#[test]
fn an_error_shows_its_callers() {
    let program = format!(
        "{MEAN}asked :- read(L), write(working), assertz(tried(L)), report(L).
        timed :- get_time(T), atom_length(a, _), report([]), write(T).
        rethrown :- catch(report([]), other, true).
        ratio(L, R) :- length(L, N), divide(1, N, R).
        long :- numlist(1, 500, L), sum(L, a, _).
        sum(L, A, S) :- foldl(plus, L, A, S)."
    );
    let input = "down(300).\nasked.\n[].\nfindall(L, tried(L), Ls).\ntimed.\nrethrown.\nlong.\nX is foo.\n\
        :engine auto\nratio([], R).\n";
    insta::assert_snapshot!(run(&program, &[], input).all());
}

#[test]
fn the_callers_have_the_random_numbers_of_the_real_run() {
    let program = "go :- X is random(1000000000), write(X), use(X).\nuse(X) :- throw(no), write(X).";
    let run = run(program, &["--json"], "go.\n");
    let (output, error) = (run.json("output").remove(0), run.json("error").remove(0));
    assert_eq!(
        error["backtrace"]["calls"][1]["goal"],
        format!("use({})", output["output"].as_str().unwrap())
    );
}

#[test]
fn a_script_records_an_error_without_its_callers() {
    let folder = Folder::new();
    folder.write("p.pl", MEAN);
    let run = folder.ponens(&["p.pl"], ":record s.pon\nask report([]).\n");
    assert!(run.all().contains("divide(0, 0, ") && !folder.read("s.pon").contains("divide(0, 0, "));
}

#[test]
fn why_a_procedural_query_fails() {
    let program = format!(
        "{SORT}first(X) :- member(X, [1, 2]), !.
        size(N, small) :- N < 10, !, smal(N).
        size(_, large).
        count(0) :- !, \\+ first(_).
        count(N) :- N > 0, M is N - 1, count(M).
        loop :- ( first(3) ; loop ), !."
    );
    let input = ":whynot merge_sort([3, 1, 2], S)\nfirst(X), X > 1.\n:whynot\n:whynot size(3, S)\n:whynot count(40)\n\
        :whynot first(1)\n:set memory 3M\n:whynot loop\n";
    insta::assert_snapshot!(run(&program, &[], input).stdout);
}

#[test]
fn help_and_messages_are_in_words() {
    let input = "help(append/3).\nhelp(apend).\napropos(keysort).\napropos(qqq).\n\
        catch(_ is 1 / 0, _E, print_message(error, _E)).\n\
        print_message(warning, error(type_error(list, a), context(f/1, 'in the second row'))).\n\
        print_message(error, error(mine(1), _)), print_message(silent, a), print_message(warning, low).\n\
        print_message(informational, format('~w done', [half])), debug(a, 'no', []), debug(a), debug(a, '~w', [yes]).\n\
        :set prompt ponens\nhelp(nl).\nhelp(kim).\ndebug.\n";
    insta::assert_snapshot!(run("", &[], input).all());
}

#[test]
fn a_program_keeps_its_own_debug_and_spy() {
    let input = "assertz(debug), debug, retract(debug), \\+ debug, spy(Who).\nhelp(me).\n";
    let shown = run("spy(kim). help(me).", &[], input).stdout;
    assert_eq!(shown, "Who = kim\nyes (1 answer)\nyes\n");
}

#[test]
fn a_stray_trace_changes_no_mark() {
    let folder = Folder::new();
    folder.write(
        "a.pon",
        "e(a, b). e(b, a). e(b, c).\n:question 1 4 define way/2\nway(X, Y) <- e(X, Y).\n\
        way(X, Y) <- e(X, Z) & way(Z, Y).\n:test way(a, Y)\n",
    );
    let mark = |stray: &str| {
        folder.write("kim.pl", format!("way(X, Y) :- {stray}way(X, Z), e(Z, Y).\nway(X, Y) :- e(X, Y).\n"));
        let run = folder.ponens(&["grade", "a.pon", "kim.pl", "--csv"], "");
        assert!(!run.all().contains("Call"), "{}", run.all());
        run.stdout
    };
    let clean = mark("");
    assert!(clean.contains(",4"), "{clean}");
    assert_eq!(mark("trace, spy(e/2), "), clean);
}

fn answers(run: &Run) -> Vec<Vec<String>> {
    let rows =
        |answers: &Value| answers["answers"].as_array().unwrap().iter().map(Value::to_string).collect();
    run.json("answers").iter().map(rows).collect()
}

/// Each port with its depth and its predicate.
fn ports(derivation: &Value) -> Vec<String> {
    let steps = derivation["steps"].as_array().unwrap().iter().filter(|step| step["event"] == "port");
    let name = |step: &Value| step["goal"].as_str().unwrap().chars().take(1).collect::<String>();
    steps.map(|step| format!("{} {} {}", step["port"], step["depth"], name(step))).collect()
}

proptest! {
    #![proptest_config(seeded(30))]

    /// Reading the clock keeps the search from being replayed, so the debugger must break into compiled code.
    #[test]
    fn the_debugger_has_the_answers_of_compiled_code(kb in procedural_program(), after in "[abc]") {
        let breaking = format!("p0(X) :- member(X, [a, b, c]), ( X == {after} -> trace ; notrace ).");
        let input = ":set steps off\np2(A).\n:trace ports p2(A)\ntrace, p2(A).\nspy(p0), p2(A).\n";
        let whole = run(&kb, &["--json"], input);
        let broken = run(&kb.replace("p0(a). p0(b). p0(c).", &breaking), &["--json"], "get_time(_), p2(A).\n");
        let (found, traces) = ([answers(&whole), answers(&broken)].concat(), whole.json("derivation"));
        prop_assert!(found.len() == 5 && found.iter().all(|own| *own == found[0]), "{:?}", found);
        prop_assert_eq!(ports(&traces[0]), ports(&traces[1]));
    }

    /// A retry may find an answer again, but no steering loses one or makes one up.
    #[test]
    fn steering_keeps_the_answers(
        kb in procedural_program(),
        keys in vec(prop::sample::select(&["creep", "creep", "creep", "creep", "retry", "skip", "up"][..]), 0..25),
        last in prop::sample::select(&["creep", "leap", "nodebug"][..]),
    ) {
        let script = format!("ask p2(A).\nask trace, p2(A).\n{}{}", steering(&keys), steering(&[last]));
        let found = answers(&replayed(&kb, &script, &["--json"]));
        prop_assert_eq!(BTreeSet::from_iter(&found[0]), BTreeSet::from_iter(&found[1]));
    }
}
