//! Every built-in keeps the limits, whatever it is given.
//!
//! The clock here moves on each time that it is read, so a search has time for a fixed amount of counted work. A built-in
//! that did not count its work would not come back from these arguments, or would fill the memory.

use std::cell::Cell;
use std::time::Duration;

use crate::builtins::{BUILTINS, Kind};
use crate::host::Clock;
use crate::logic::{Random, conjuncts};
use crate::outcome::{Host, Outcome};
use crate::session::Session;
use crate::syntax::{Parser, Printer, Source};

thread_local! {
    static READINGS: Cell<u64> = const { Cell::new(0) };
}

const MAKERS: &str = "
doubled(0, _, Leaf, Leaf) :- !.
doubled(N, Name, Leaf, Term) :- M is N - 1, doubled(M, Name, Leaf, Part), Term =.. [Name, Part, Part].
copies(0, _, []) :- !.
copies(N, Item, [Item|Rest]) :- M is N - 1, copies(M, Item, Rest).
long_name(Ending, Name) :- format(atom(Name), '~*c~w', [200000, 97, Ending]).
huge(goals, T) :- doubled(60, ',', true, T).
huge(branches, T) :- doubled(60, ;, fail, T).
huge(rule, (k :- T)) :- doubled(60, ',', k, T).
huge(inner_rule, (k :- findall(a, T, _))) :- doubled(60, ;, k(_), T).
huge(open, T) :- doubled(60, f, _, T).
huge(sum, T) :- N is 7 ** 30000, doubled(60, -, N, T).
huge(lists, T) :- doubled(60, '[|]', [], T).
huge(trees, L) :- doubled(60, -, a, T), copies(100, T, L).
huge(number, N) :- N is 1 << 200000.
huge(count, 1000000000000).
huge(numbers, L) :- N is 1 << 200000, copies(2000, N, L).
huge(name, A) :- long_name(a, A).
huge(names, L) :- long_name(a, A), long_name(b, B), copies(1000, A, As), copies(1000, B, Bs), append(Bs, As, L).
huge(wide, L) :- functor(T, f, 5000), copies(2000, T, L).
";

const KINDS: [&str; 14] = [
    "goals",
    "branches",
    "rule",
    "inner_rule",
    "open",
    "sum",
    "lists",
    "trees",
    "number",
    "count",
    "numbers",
    "name",
    "names",
    "wide",
];

/// The last answers, as JSON.
#[derive(Default)]
struct Latest(serde_json::Value);

impl Host for Latest {
    fn show(&mut self, outcome: &Outcome) {
        if let Outcome::Answers(answers) = outcome {
            self.0 = serde_json::to_value(answers).unwrap();
        }
    }
}

/// A session in which a search may read the clock so many times.
fn limited(readings: u64, program: &str) -> Session {
    let mut session = Session::default();
    session.watch.clock = Clock(|| Duration::from_millis(READINGS.replace(READINGS.get() + 1)));
    run(&mut session, &format!(":set memory 40M\n{program}"));
    session.settings.limits.time = Some(Duration::from_millis(readings));
    session
}

fn run(session: &mut Session, text: &str) -> serde_json::Value {
    let mut latest = Latest::default();
    session.enter(&mut latest, Source::new("test", text));
    latest.0
}

fn assert_stops(session: &mut Session, query: &str, limit: &str) {
    let answers = run(session, query);
    assert!(
        answers["complete"] == false && answers["notes"].to_string().contains(limit),
        "{query}: {answers}"
    );
}

/// The example of each row, with one argument replaced. `PROPTEST_CASES` asks for more of them.
#[test]
fn each_built_in_comes_back_from_huge_and_shared_arguments() {
    let (mut random, rounds) = (Random::new(384), crate::seeded(1).cases.min(40));
    let mut below = |bound: usize| (random.float() * bound as f64) as usize;
    for kind in KINDS {
        let answers =
            run(&mut limited(30, MAKERS), &format!("ask huge({kind}, _Huge), huge({kind}, _Other), !."));
        assert_eq!(answers["verdict"], "yes", "making {kind} leaves no time for the built-in");
    }
    for row in BUILTINS.iter().filter(|row| !row.is_private && row.arity > 0) {
        let mut session = limited(60, MAKERS);
        if row.needs_import() {
            run(&mut session, ":- use_module(library(clpfd)).");
        }
        let mut parser = Parser::new(row.example, &mut session.terms);
        let (example, names) = (parser.term().unwrap(), parser.names().to_vec());
        let (terms, printer) = (&session.terms, Printer::new(&session.terms).named(&names));
        let is_it = |&goal: &_| {
            terms.functor(goal).is_some_and(|own| (terms.text(own.name), own.arity) == (row.name, row.arity))
        };
        let usual: Vec<String> = match conjuncts(terms, example).into_iter().find(is_it) {
            Some(goal) => terms.arguments(goal).iter().map(|&argument| printer.operand(argument)).collect(),
            None => vec!["_".to_owned(); row.arity as usize],
        };
        // The library's clauses count their work as any do, so they get fewer tries.
        for _ in 0..rounds * if matches!(row.kind, Kind::Clauses) { 1 } else { 3 } {
            let (mut arguments, kind) = (usual.clone(), KINDS[below(KINDS.len())]);
            arguments[below(usual.len())] = "_Other".to_owned();
            arguments[below(usual.len())] = "_Huge".to_owned();
            let name = row.name.replace('\\', "\\\\");
            let query = format!(
                "ask huge({kind}, _Huge), huge({kind}, _Other), '{name}'({}), !.",
                arguments.join(", ")
            );
            let before = READINGS.get();
            run(&mut session, &query);
            let (readings, bytes) = (READINGS.get() - before, session.terms.bytes() + session.kb.bytes());
            assert!(readings < 200 && bytes < 40 << 20, "{query}: {readings} readings, {bytes} bytes");
        }
    }
}

#[test]
fn one_long_call_ends_at_the_time_limit() {
    let gcd = "X is gcd(7 ** 110000, 11 ** 90000 + 2)";
    let session = &mut limited(60, &format!("{MAKERS} pure(X) <- {gcd}."));
    for engine in ["sld", "bu", "prolog"] {
        assert_stops(session, &format!(":engine {engine}\nask pure(X)."), "time");
    }
    for goal in [
        "functor(_T, f, 5000), length(_L, 1000), maplist(=(_T), _L)",
        "huge(sum, _T), _ is _T",
        "huge(names, _L), append([_L, _L, _L, _L], _M), msort(_M, _)",
        "huge(numbers, _L), with_output_to(atom(_), write(_L))",
    ] {
        assert_stops(session, &format!("ask {goal}."), "time");
    }
}

#[test]
fn an_answer_that_repeats_a_long_name_is_cut() {
    let answers = run(&mut limited(60, MAKERS), "ask huge(names, Names).");
    assert!(answers.to_string().len() < 2000 && answers["notes"].to_string().contains("cut short"));
}

#[test]
fn a_body_of_shared_goals_counts_as_it_is_written_out() {
    let session = &mut limited(1000, MAKERS);
    assert_stops(session, "ask huge(rule, _Rule), assertz(_Rule).", "memory");
    let caught =
        run(session, ":set memory off\nask huge(rule, _Rule), catch(assertz(_Rule), error(E, _), true).");
    assert!(caught["answers"].to_string().contains("resource_error(clause_body)"), "{caught}");
    run(session, "ask doubled(10, ',', a, _Body), assertz((k :- _Body)).");
    assert_eq!(session.kb.clause(session.kb.clauses().next_back().unwrap()).body().len(), 1024);
}

#[test]
fn questions_do_not_lift_the_time_limit() {
    let datalog = "p(Y). s(Z). askable s(X).
        r(X) <- p(_) & (p(1) ; p(X) & (Z \\= b ; q(Z) & r(_))).
        q([]) <- (s(Y) ; s(2) & X \\= []).\n:reply s(2), yes";
    assert_stops(&mut limited(100, datalog), "ask r(X).", "time");
    let session = &mut limited(30, "askable s(X). from(N) <- s(N) ; M is N + 1 & from(M).");
    assert_stops(session, "ask from(0) & 1 = 2.", "time");
    assert_stops(session, "ask repeat, read(_), fail.", "time");
}

/// The clock allows a fixed amount of work, which quadratic work would exceed many times over.
#[test]
fn a_lexicon_and_a_long_global_value_take_linear_work() {
    let lexicon: String = (0..3000).map(|n| format!("n --> [w{n}]. d --> [the, w{n}].\n")).collect();
    let session = &mut limited(100, &lexicon);
    for goal in [
        "forall(between(0, 2999, I), (atom_concat(w, I, W), phrase(n, [W]), phrase(d, [the, W|_], _)))",
        "numlist(1, 5000, L), nb_setval(k, L), forall(between(1, 5000, _), nb_getval(k, [1|_]))",
    ] {
        assert_eq!(run(session, &format!("ask \\+ \\+ ({goal}).\n"))["verdict"], "yes", "{goal}");
    }
}

#[test]
fn a_long_global_value_outlasts_backtracking_and_collection() {
    let goal = "forall(between(1, 20, N), (
        Last is N * 100, findall(f(I), between(1, Last, I), L), nb_setval(k, L), nb_setval(open, [_|L]),
        forall(between(1, 3, _), (nb_getval(k, Same), numlist(1, 500, _), Same == L, nb_getval(open, [a|_]))),
        nb_getval(open, [b|L])))";
    assert_eq!(run(&mut limited(10_000, ""), &format!("ask \\+ \\+ {goal}."))["verdict"], "yes");
}
