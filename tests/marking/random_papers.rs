//! On random programs, for every kind of question: the key earns full marks, a spoiled key does not, and part marks
//! never fall as more of an answer is right.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::common::seeded;
use crate::{marks, sheet};

/// The atom `p0` has the clauses whose head is 0, and so on. A body has only later atoms, so each search ends.
#[derive(Clone, Debug)]
struct Rules(Vec<(usize, Vec<usize>)>);

const ATOMS: usize = 6;

fn rules() -> impl Strategy<Value = Rules> {
    let rule = |(head, body): (usize, Vec<Index>)| {
        let mut body = Vec::from_iter(body.iter().map(|own| head + 1 + own.index(ATOMS - head - 1)));
        body.sort();
        body.dedup();
        (head, body)
    };
    // The first clauses give `p0` a proof and a dead end.
    let sure = [(0, vec![1, 2]), (0, vec![5]), (1, vec![3]), (2, vec![]), (3, vec![])];
    vec((0..ATOMS - 1, vec(any::<Index>(), 0..3)).prop_map(rule), 0..4)
        .prop_flat_map(move |more| Just([&sure[..], &more].concat()).prop_shuffle())
        .prop_map(Rules)
}

fn atoms(body: &[usize]) -> String {
    Vec::from_iter(body.iter().map(|atom| format!("p{atom}"))).join(" & ")
}

impl Rules {
    fn text(&self) -> String {
        let clause = |(head, body): &(usize, Vec<usize>)| match body.is_empty() {
            true => format!("p{head}.\n"),
            false => format!("p{head} <- {}.\n", atoms(body)),
        };
        self.0.iter().map(clause).collect()
    }

    /// The search tree below `goals`, worked out without the program's help.
    fn outline(&self, goals: &[usize], depth: usize, lines: &mut Vec<String>) {
        lines.push(format!("{}yes <- {}", "   ".repeat(depth), atoms(goals)));
        for (_, body) in self.0.iter().filter(|rule| goals.first() == Some(&rule.0)) {
            self.outline(&[body, &goals[1..]].concat(), depth + 1, lines);
        }
    }
}

/// The points and the status of each of `works`, as the answer to the only question.
fn scores(assignment: &str, works: &[String]) -> Vec<(f64, String)> {
    let works = Vec::from_iter(works.iter().map(|work| format!("Question 1\n{work}")));
    let score = |marks: &serde_json::Value| {
        (marks["points"].as_f64().unwrap(), marks["questions"][0]["status"].as_str().unwrap().to_owned())
    };
    marks(assignment, &works).iter().map(score).collect()
}

fn key_of(assignment: &str) -> Vec<String> {
    let sheet = sheet(assignment, &["--key"]);
    let lines = sheet.split("\nQuestion 1").nth(1).unwrap().lines().skip(1);
    lines.filter(|line| !line.is_empty() && !line.starts_with('%')).map(String::from).collect()
}

/// `pieces`, joined by `join`, are a right answer. With each further piece the answer is more right, and with the
/// piece `spoiler` in place of one it is wrong.
fn check_growth(
    paper: &str,
    pieces: &[String],
    join: impl Fn(&[String]) -> String,
    spoiler: &str,
    place: Index,
) -> Result<(), TestCaseError> {
    let mut works = Vec::from_iter((1..=pieces.len()).map(|count| join(&pieces[..count])));
    let spoil = |at: usize| join(&[&pieces[..at], &[spoiler.to_owned()], &pieces[at + 1..]].concat());
    works.extend([spoil(place.index(pieces.len())), spoil(pieces.len() - 1)]);
    let [whole, partial] =
        ["whole", "partial"].map(|scheme| scores(&format!(":set marks {scheme}\n{paper}"), &works));
    let context = format!("{paper}\n{works:#?}\n{partial:?}");
    let (full, spoiled) = (pieces.len() - 1, pieces.len());
    for (at, ((points, status), part)) in whole.iter().zip(&partial).enumerate() {
        prop_assert!(
            status != "set_aside" && *status == part.1 && (status == "right") == (at == full),
            "{}",
            context
        );
        prop_assert!(
            if at == full { [*points, part.0] == [10.0; 2] } else { *points == 0.0 && part.0 < 10.0 },
            "{}",
            context
        );
    }
    prop_assert!(partial[..=full].windows(2).all(|pair| pair[0].0 < pair[1].0), "{}", context);
    let without_last = full.checked_sub(1).map_or(0.0, |before| partial[before].0);
    prop_assert!(partial[spoiled + 1].0 <= without_last, "a wrong piece earns something: {}", context);
    // The clauses of a definition are worth different amounts, wherever they stand.
    let is_definition = paper.contains(" define ");
    prop_assert!(is_definition || partial[spoiled].0 <= partial[spoiled + 1].0, "{}", context);
    Ok(())
}

fn lines(pieces: &[String]) -> String {
    pieces.join("\n")
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn derivations(rules in rules(), place: Index, is_cited: bool) {
        for (kind, spoiler) in [("prove p0", "yes <- alien"), ("fail p0", "yes <- alien"), ("bottomup", "C = {alien}")] {
            let paper = format!("{}:question 1 10 {kind}\n{}", rules.text(), if is_cited { ":require citations" } else { "" });
            check_growth(&paper, &key_of(&paper), lines, spoiler, place)?;
        }
    }

    #[test]
    fn trees(rules in rules(), place: Index, is_prolog: bool) {
        let paper = format!(":set engine {}\n{}:question 1 10 tree p0", if is_prolog { "prolog" } else { "auto" }, rules.text());
        let mut outline = Vec::new();
        rules.outline(&[0], 0, &mut outline);
        prop_assume!(outline.len() < 60);
        prop_assert_eq!(&scores(&paper, &[lines(&key_of(&paper))])[0].1, "right");
        let works = Vec::from_iter((1..=outline.len()).map(|count| lines(&outline[..count])));
        let found = scores(&format!(":set marks partial\n{paper}"), &works);
        prop_assert!(found.windows(2).all(|pair| pair[0].0 < pair[1].0) && found[found.len() - 1].0 == 10.0, "{}\n{:?}", paper, found);
        *place.get_mut(&mut outline) += " alien";
        let spoiled = lines(&outline).replace("<-  alien", "<- alien").replace(" alien", " & alien").replace("<- &", "<-");
        prop_assert_eq!(&scores(&paper, std::slice::from_ref(&spoiled))[0].1, "wrong", "{}", spoiled);
    }

    #[test]
    fn completions_and_minimal_models(rules in rules(), place: Index) {
        let paper = format!("{}:question 1 10 completion", rules.text());
        let key = key_of(&paper);
        let found = scores(&format!(":set marks partial\n{paper}"), &Vec::from_iter((1..=key.len()).map(|count| lines(&key[..count]))));
        prop_assert!(found.windows(2).all(|pair| pair[0].0 < pair[1].0) && found[key.len() - 1].0 == 10.0, "{}\n{:?}", paper, found);
        let mut spoiled = key.clone();
        let (atom, formula) = place.get(&key).split_once(" ↔ ").unwrap();
        *place.get_mut(&mut spoiled) = format!("{atom} ↔ ¬({formula})");
        prop_assert_eq!(&scores(&paper, &[lines(&spoiled)])[0].1, "wrong");
        let paper = format!("{}:question 1 10 minimal", rules.text());
        let model = Vec::from_iter(key_of(&paper)[0].trim_matches(['{', '}']).split(", ").map(String::from));
        check_growth(&paper, &model, |atoms| format!("{{{}}}", atoms.join(", ")), "p5", place)?;
    }

    #[test]
    fn answers(values in vec(1..6_u8, 1..6), place: Index, ending in 0..3_usize) {
        let facts: String = values.iter().map(|value| format!("v({value}). ")).collect();
        let mut pieces = Vec::from_iter(values.iter().map(|value| format!("X = {value}")));
        let mut distinct = pieces.clone();
        distinct.sort();
        distinct.dedup();
        check_growth(&format!("{facts}\n:question 1 10 answers v(X)"), &distinct, lines, "X = 0", place)?;
        let last = ["", "v(X) :- X > 0.", "v(X) :- w(X). w(X) :- w(X), v(X)."][ending];
        pieces.extend([None, Some("error"), Some("loops")][ending].map(String::from));
        let paper = format!(":set engine prolog\n:set depth 1000\n{facts}{last}\n:question 1 10 answers v(X)");
        prop_assert_eq!(&key_of(&paper), &pieces);
        check_growth(&paper, &pieces, lines, "X = 0", place)?;
    }

    #[test]
    fn choices(keys in proptest::sample::subsequence(vec!["a", "b", "c", "d"], 1..=4), place: Index) {
        let paper = format!("% (a) one (b) two (c) three (d) four (e) five\n:question 1 10 choice {}", keys.join(", "));
        let pieces = Vec::from_iter(key_of(&paper)[0].split(", ").map(String::from));
        check_growth(&paper, &pieces, |picks| picks.join(", "), "e", place)?;
    }

    /// The key has a clause for each range of numbers, and each range has a test.
    #[test]
    fn definitions(factors in vec(2..9_i32, 1..5), place: Index, is_prolog: bool) {
        let clause = |(range, factor): (usize, &i32)| format!("f(X, Y) :- X // 10 =:= {range}, Y is {factor} * X.");
        let clauses = Vec::from_iter(factors.iter().enumerate().map(clause));
        let tests: String = (0..clauses.len()).map(|range| format!(":test f({range}5, Y)\n").replace("(0", "(")).collect();
        let engine = if is_prolog { "prolog" } else { "auto" };
        let paper = format!(":set engine {engine}\n:question 1 10 define f/2\n{tests}{}", lines(&clauses));
        prop_assert_eq!(&scores(&paper, &[lines(&key_of(&paper))])[0].1, "right");
        check_growth(&paper, &clauses, lines, "f(0, 0).", place)?;
    }
}

#[test]
fn part_marks_follow_the_rule_of_each_kind() {
    let kb = ":set marks partial\na <- b. b <- c. c <- d. d. v(1). v(2). v(3).\nup(X, Y) <- e(X, Y). up(X, Y) <- e(X, Z) & up(Z, Y). e(k, l). e(l, m).";
    for (question, work, points) in [
        ("prove a", "yes <- a", 0.0),
        ("prove a", "yes <- a\nyes <- b\nyes <- c\nyes <- d", 9.0),
        ("prove a", "yes <- a\nyes <- b\nyes <- d\nyes <-", 3.0),
        ("answers v(X)", "1, 2", 8.0),
        ("answers v(X)", "1, 2, 4", 6.0),
        ("answers v(X)\n:set engine prolog", "1, 3, 2", 4.0),
        ("tree a", "yes <- a\n yes <- b\n  yes <- c\n  yes <- d", 4.8),
        ("choice a, b, c", "a, b", 8.0),
        ("choice a, b, c", "a, b, d", 4.0),
        ("unify f(X), f(Y)", "{X/k, Y/k}", 6.0),
        ("model", "{d}", 0.0),
    ] {
        assert_eq!(
            scores(&format!("{kb}\n:question 1 12 {question}"), &[work.into()])[0].0,
            points,
            "{question}: {work}"
        );
    }
    let (base, second) = ("up(X, Y) :- e(X, Y).\n", "up(X, Y) :- e(X, Z), e(Z, Y).");
    let found = scores(
        &format!("{kb}\n:question 1 12 define up/2"),
        &["up(k, l).".into(), base.into(), format!("{base}{second}")],
    );
    assert!(
        found[0].0 == 0.0 && 0.0 < found[1].0 && found[1].0 < found[2].0 && found[2].0 < 12.0,
        "{found:?}"
    );
}
