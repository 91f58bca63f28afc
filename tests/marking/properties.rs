//! Every key earns full marks, other right answers do, and a spoiled one does not.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::common::{Folder, seeded};
use crate::{marks, sheet};

type Set = BTreeSet<String>;

fn exercise(topic: &str, level: u8, seed: u32) -> String {
    let flags = ["exercise", "--level", &level.to_string(), "--seed", &seed.to_string(), "--topic", topic];
    Folder::new().ponens(&flags[..if topic.is_empty() { 5 } else { 7 }], "").stdout
}

/// The clauses of a propositional exercise, read without the program's help.
fn rules(text: &str) -> Vec<(String, Vec<String>)> {
    let rule = |clause: &str| match clause.split_once(" <- ") {
        Some((head, body)) => (head.to_owned(), body.split(" & ").map(String::from).collect()),
        None => (clause.to_owned(), Vec::new()),
    };
    text.lines()
        .filter(|line| !line.starts_with('%'))
        .filter_map(|line| line.strip_suffix('.'))
        .map(rule)
        .collect()
}

/// The heads that are false in `set` though their bodies are true.
fn forced(rules: &[(String, Vec<String>)], set: &Set) -> Vec<String> {
    let fires =
        rules.iter().filter(|rule| !set.contains(&rule.0) && rule.1.iter().all(|atom| set.contains(atom)));
    fires.map(|rule| rule.0.clone()).collect()
}

/// The sets from `start` to a model, with one atom added at a time.
fn growth(rules: &[(String, Vec<String>)], start: Set, choices: &[Index]) -> Vec<Set> {
    let mut sets = vec![start];
    while let (mut set, options) = (sets[sets.len() - 1].clone(), forced(rules, &sets[sets.len() - 1]))
        && !options.is_empty()
    {
        set.insert(choices[sets.len() % choices.len()].get(&options).clone());
        sets.push(set);
    }
    sets
}

fn braces(set: &Set) -> String {
    format!("{{{}}}", Vec::from_iter(set.iter().cloned()).join(", "))
}

/// What follows `kind` in its question.
fn subject<'a>(text: &'a str, kind: &str) -> &'a str {
    text.lines()
        .find_map(|line| line.split_once(&format!(" {kind} ")).filter(|_| line.starts_with(':')))
        .unwrap()
        .1
}

fn are_right(assignment: &str, work: &str) -> Vec<bool> {
    marks(assignment, &[work])[0]["questions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|mark| mark["status"] == "right")
        .collect()
}

/// `answer` with one thing changed that no right answer could have.
fn spoiled(answer: &[&str], index: Index) -> String {
    let mut lines = Vec::from_iter(answer.iter().map(|&line| line.to_owned()));
    let line = &mut lines[index.index(answer.len())];
    *line = match line.as_str() {
        "yes" => "no".into(),
        "no" => "yes".into(),
        none if none.starts_with("none") => "{}".into(),
        set if set.contains('{') && !set.contains('/') => set.replacen('{', "{alien, ", 1),
        bound if bound.contains(['/', '=']) && !bound.contains('←') => {
            let (variable, rest) = bound.split_at(bound.find(['/', '=']).unwrap() + 1);
            format!("{variable}alien+{rest}")
        }
        clause => clause.replacen('←', "← alien ∧", 1),
    };
    lines.join("\n")
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_key_earns_full_marks_and_a_spoiled_one_does_not(
        topic in select(&["", "top-down", "bottom-up", "models", "unification", "datalog"][..]),
        level in 1..=3_u8,
        seed: u32,
        index: Index,
    ) {
        let assignment = exercise(topic, level, seed);
        let key = sheet(&assignment, &["--key"]);
        prop_assert!(!are_right(&assignment, &key).contains(&false), "{}", key);
        let spoil = |part: &str| {
            let lines: Vec<&str> = part.lines().filter(|line| !line.is_empty() && !line.starts_with('%')).collect();
            format!("Question {}\n{}\n", lines[0], spoiled(&lines[1..], index))
        };
        let work: String = key.split("\nQuestion ").skip(1).map(spoil).collect();
        prop_assert!(!are_right(&assignment, &work).contains(&true), "{}", work);
    }

    #[test]
    fn any_derivation_earns_the_points_of_the_question_that_it_answers(
        level in 1..=3_u8,
        seed: u32,
        choices in vec(any::<(Index, Index)>(), 40),
    ) {
        let assignment = exercise("top-down", level, seed);
        let rules = rules(&assignment);
        let is_stuck = |body: &[String]| body.iter().any(|atom| rules.iter().all(|rule| rule.0 != *atom));
        let mut body = vec![subject(&assignment, "prove").to_owned()];
        let mut work = format!("yes <- {}\n", body[0]);
        for (selection, choice) in choices {
            if body.is_empty() || is_stuck(&body) {
                break;
            }
            let atom = body.remove(selection.index(body.len()));
            body.extend(choice.get(&Vec::from_iter(rules.iter().filter(|rule| rule.0 == atom))).1.clone());
            work += &format!("yes :- {}.\n", if body.is_empty() { "true".into() } else { body.join(", ") });
        }
        let found = are_right(&assignment, &format!("Q1\n{work}Q2\n{work}"));
        prop_assert_eq!(&found[..2], [body.is_empty(), is_stuck(&body)], "{}", work);
    }

    #[test]
    fn any_order_of_adding_atoms_earns_the_points(level in 1..=3_u8, seed: u32, choices in vec(any::<Index>(), 9)) {
        let assignment = exercise("bottom-up", level, seed);
        let rules = rules(&assignment);
        let sets = growth(&rules, Set::new(), &choices);
        prop_assert!(rules.iter().any(|rule| !sets[sets.len() - 1].contains(&rule.0)), "every clause fires");
        let lines = Vec::from_iter(sets.iter().map(braces));
        let work = format!("Q1\n{}\nQ2\n", lines.join("\n"));
        prop_assert_eq!(&are_right(&assignment, &format!("{work}{}", lines.join("\n")))[..2], [true, true]);
        prop_assert!(!are_right(&assignment, &format!("{work}{}", lines[..lines.len() - 1].join("\n")))[1], "one step short");
    }

    #[test]
    fn any_interpretation_earns_the_points_of_the_questions_that_it_answers(
        level in 1..=3_u8,
        seed: u32,
        atoms in vec(any::<Index>(), 1..6),
        is_closed: bool,
    ) {
        let assignment = exercise("models", level, seed);
        let rules = rules(&assignment);
        let all: Vec<&String> = rules.iter().flat_map(|rule| rule.1.iter().chain([&rule.0])).collect();
        let closure = |set| growth(&rules, set, &atoms).pop().unwrap();
        let set: Set = atoms.iter().skip(1).map(|index| (*index.get(&all)).clone()).collect();
        let set = if is_closed { closure(set) } else { set };
        let is_model = forced(&rules, &set).is_empty();
        let expected = [!is_model, is_model, set == closure(Set::new()), is_model && !set.contains(subject(&assignment, "countermodel"))];
        let work: String = (1..=4).map(|number| format!("Q{number}. {}\n", braces(&set))).collect();
        prop_assert_eq!(are_right(&assignment, &work), expected, "{}", work);
    }
}

#[test]
fn a_unification_exercise_has_a_near_miss_for_the_occurs_check() {
    for level in 1..=3 {
        let key = sheet(&exercise("unification", level, 5), &["--key"]);
        assert!(key.contains("inside its own value") && key.contains("\n{"), "{key}");
    }
}
