//! Valid derivations are accepted, whoever made them; and a step that is made invalid is the one refused.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::common::{seeded, session};
use crate::grade_examples::grade;
use crate::reference::{Atom, Program, Set, braces, program, program_of, proposition};

/// Programs with what the random ones lack: lists, arithmetic, negation and calls.
const WRITTEN: &[(&str, &str)] = &[
    ("app([], L, L). app([H|T], L, [H|R]) <- app(T, L, R).", "app(X, Y, [a, b, 'C d'])"),
    ("len([], 0). len([_|T], N) <- N is M + 1 & len(T, M).", "len([a, _, c], N) & N > -1"),
    ("f(X) <- ~o(X) & b(X). b(t). b(p). o(X) <- s(X) & ~r(X). s(p). s(t). r(t).", "f(X)"),
    ("leaf(X) <- n(X) & ~e(X, _). n(a). n(b). e(a, b).", "leaf(X) & X \\= a"),
    ("p <- ~q. p <- ~r & true. q <- s ; t. t. r <- t & ~q.", "p"),
    ("both(G, H) <- G & call(H). n(1). n(2).", "both(n(X), (n(Y), \\+ X >= Y))"),
    ("a <- b. b <- a. b <- c. c <- c.", "a"),
];

const SPELLINGS: &[&[&str]] = &[&[], &["--ascii"]];

fn problem() -> impl Strategy<Value = (String, String)> {
    let random = (program(), any::<Index>())
        .prop_map(|(program, index)| (program.text(), index.get(&program.0).head.text()));
    prop_oneof![2 => random, 1 => select(WRITTEN).prop_map(|(kb, query)| (kb.into(), query.into()))]
}

/// Whether a line of a trace is a step of the main derivation.
fn is_step(line: &str) -> bool {
    line.starts_with("C = ") || line.starts_with(['γ', 'g']) && line.contains(": yes")
}

/// Grades `trace` as it is, and then with an atom that no clause has put into one step.
fn check_trace(kb: &str, flags: &[&str], trace: &str, index: Index) -> Result<bool, TestCaseError> {
    let mut lines: Vec<String> = trace.lines().map(String::from).collect();
    let steps: Vec<usize> = (0..lines.len()).filter(|&place| is_step(&lines[place])).collect();
    let found = grade(kb, flags, trace);
    prop_assert!(found["valid"] == true && found["steps"] == steps.len(), "{found}\n{trace}");
    let step = index.index(steps.len());
    let line = &mut lines[steps[step]];
    *line = match line.split_once(" ←").or(line.split_once(" <-")).filter(|_| !line.starts_with('C')) {
        Some((head, body)) if body.is_empty() || body.starts_with("  ") => format!("{head} <- alien{body}"),
        Some((head, body)) => format!("{head} <- alien &{body}"),
        None => line.replacen('{', "{alien, ", 1),
    };
    let refused = grade(kb, flags, lines.join("\n"));
    prop_assert!(refused["valid"] == false && refused["step"] == step, "{refused}\n{}", lines.join("\n"));
    Ok(found["finished"] == true)
}

/// The bodies that one step leads to, by the definition.
fn resolvents(program: &Program, body: &[String]) -> Vec<Vec<String>> {
    let mut found = Vec::new();
    for (place, atom) in body.iter().enumerate() {
        for rule in program.0.iter().filter(|rule| rule.head.text() == *atom) {
            let inner: Vec<String> = rule.body.iter().flatten().map(Atom::text).collect();
            found.push([&body[..place], &inner, &body[place + 1..]].concat());
        }
    }
    found
}

fn selectable(program: &Program, set: &Set) -> Vec<String> {
    let fires = program.0.iter().filter(|rule| !rule.holds(set));
    fires.map(|rule| rule.head.text()).collect()
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_top_down_engine_is_accepted(
        (kb, query) in problem(),
        selection in select(&["leftmost", "rightmost"][..]),
        search in select(&["depth", "breadth", "deepening"][..]),
        flags in select(SPELLINGS),
        index: Index,
    ) {
        let settings = format!(":engine sld\n:set select {selection}\n:set search {search}\n:set depth 6\n");
        let before = session(&kb, flags, &settings).stdout.len();
        let trace = session(&kb, flags, &format!("{settings}:trace sld {query}")).stdout.split_off(before);
        let finished = check_trace(&kb, &["--query", &query], &trace, index)?;
        prop_assert!(finished || trace.contains("unknown") || trace.contains("note:"), "{}", trace);
        let run = session(&kb, flags, &format!("{settings}ask {query}\n:derivation"));
        if let Some(start) = run.stdout.find("γ0:").or(run.stdout.find("g0:")) {
            prop_assert!(check_trace(&kb, &["--query", &query], &run.stdout[start..], index)?);
        }
    }

    #[test]
    fn the_bottom_up_engine_is_accepted(
        kb in prop_oneof![4 => program().prop_map(|program| program.text()), 1 => select(&WRITTEN[2..5]).prop_map(|(kb, _)| kb.to_owned())],
        mode in select(&["bu", "rounds"][..]),
        flags in select(SPELLINGS),
        padding in select(&[0, 40][..]),
        index: Index,
    ) {
        // With many atoms, the trace turns to C = C ∪ {…}.
        let kb = (0..padding).map(|n| format!("padding{n}.\n")).collect::<String>() + &kb;
        let trace = session(&kb, flags, &format!(":trace {mode}")).stdout;
        prop_assert!(check_trace(&kb, &[], &trace, index)?, "{}", trace);
    }

    #[test]
    fn any_selection_and_choice_is_accepted(
        program in program_of(proposition(), 20, 1),
        choices in vec(any::<Index>(), 1..10),
        (place, other) in (any::<Index>(), vec(proposition(), 0..3)),
    ) {
        let mut bodies = vec![vec![program.0[0].head.text()]];
        for choice in choices {
            let options = resolvents(&program, bodies.last().unwrap());
            if !options.is_empty() {
                let mut body = choice.get(&options).clone();
                let turn = choice.index(7).min(body.len());
                body.rotate_left(turn);
                bodies.push(body);
            }
        }
        let text = |bodies: &[Vec<String>]| bodies.iter().map(|body| format!("yes <- {}\n", body.join(" & "))).collect::<String>();
        let found = grade(&program.text(), &[], text(&bodies));
        let last = bodies.last().unwrap();
        let is_stuck = |atom: &String| resolvents(&program, std::slice::from_ref(atom)).is_empty();
        prop_assert_eq!(&found["valid"], true);
        prop_assert_eq!(&found["finished"], last.is_empty() || last.iter().any(is_stuck));

        // One atom gives way to any others. Repeats apart, that is a step only if the definition says so.
        let step = place.index(bodies.len());
        let mut changed = bodies[step].clone();
        changed.pop();
        changed.extend(other.iter().map(Atom::text));
        let as_set = |body: &[String]| body.iter().cloned().collect::<Set>();
        let merged = Vec::from_iter(as_set(&bodies[step]));
        let mut near = [resolvents(&program, &bodies[step]), resolvents(&program, &merged), vec![merged]].concat();
        // After an answer, a second one may begin at an earlier step, or at a resolvent of one.
        let earlier = if bodies[step].is_empty() { &bodies[..step] } else { &[] };
        let branches: Vec<_> = earlier.iter().flat_map(|body| [resolvents(&program, body), vec![body.clone()]].concat()).collect();
        near.extend(branches.iter().cloned());
        // After a dead end, the query again begins another derivation.
        near.extend((step > 0 && bodies[step].iter().any(is_stuck)).then(|| bodies[0].clone()));
        let (is_branch, is_wrong) = (branches.contains(&changed), near.iter().all(|body| as_set(body) != as_set(&changed)));
        bodies.insert(step + 1, changed);
        if is_wrong {
            prop_assert_eq!(&grade(&program.text(), &[], text(&bodies))["step"], step + 1);
        } else if is_branch {
            prop_assert_eq!(&grade(&program.text(), &[], text(&bodies))["valid"], true);
        }
    }

    #[test]
    fn any_order_of_firing_is_accepted(
        program in program_of(proposition(), 20, 2),
        choices in vec((any::<Index>(), any::<bool>()), 0..10),
        (place, other) in (any::<Index>(), proposition()),
    ) {
        let mut sets = vec![Set::new()];
        for (choice, is_round) in choices {
            let mut set = sets.last().unwrap().clone();
            let options = selectable(&program, &set);
            if !options.is_empty() {
                set.extend(if is_round { options } else { vec![choice.get(&options).clone()] });
                sets.push(set);
            }
        }
        let text = |sets: &[Set]| sets.iter().map(braces).collect::<Vec<_>>().join("\n");
        let found = grade(&program.text(), &[], text(&sets));
        prop_assert_eq!(&found["valid"], true);
        prop_assert_eq!(&found["finished"], selectable(&program, sets.last().unwrap()).is_empty());

        let step = place.index(sets.len());
        let before = if step == 0 { Set::new() } else { sets[step - 1].clone() };
        if sets[step].insert(other.text()) && !selectable(&program, &before).contains(&other.text()) {
            prop_assert_eq!(&grade(&program.text(), &[], text(&sets))["step"], step);
        }
    }
}
