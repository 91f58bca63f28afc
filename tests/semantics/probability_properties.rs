//! Random programs, against an enumeration of their worlds and against ProbLog.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::Value;

use crate::common::{Folder, Run, seeded};

const PREDICATES: usize = 4;
const CONSTANTS: usize = 2;
const MOST_WORLDS: usize = 3000;

/// A predicate, and its argument: a constant, or else the variable X or Y.
type Atom = (usize, usize);

#[derive(Clone, Debug)]
struct Rule {
    /// Each with its weight in tenths. A rule that has none is certain.
    heads: Vec<(Atom, Option<u32>)>,
    body: Vec<(Atom, bool)>,
}

#[derive(Clone, Debug)]
struct Program {
    rules: Vec<Rule>,
    evidence: Vec<(Atom, bool)>,
}

/// Two predicates may call each other, and negate only those of a lower pair.
fn stratum(atom: Atom) -> usize {
    atom.0 / 2
}

fn text((predicate, argument): Atom) -> String {
    format!("p{predicate}({})", ["a", "b", "X", "Y"][argument])
}

fn rule() -> impl Strategy<Value = Rule> {
    let atom = || (0..PREDICATES, 0..CONSTANTS + 2);
    let weights = prop_oneof![
        Just(vec![]),
        vec(0..=10_u32, 1),
        vec(1..10_u32, 1),
        vec(0..=5_u32, 2),
        Just(vec![2, 3, 5])
    ];
    (vec(atom(), 3), weights, vec((atom(), any::<bool>()), 0..3)).prop_map(|(atoms, weights, mut body)| {
        let heads = (0..weights.len().max(1)).map(|at| (atoms[at], weights.get(at).copied()));
        let heads: Vec<_> = heads.collect();
        let lowest = heads.iter().map(|head| stratum(head.0)).min().unwrap();
        for (atom, is_positive) in &mut body {
            atom.0 %= 2 * lowest + 2;
            *is_positive |= stratum(*atom) == lowest;
        }
        Rule { heads, body }
    })
}

fn program() -> impl Strategy<Value = Program> {
    (vec(rule(), 2..9), vec(((0..PREDICATES, 0..CONSTANTS), any::<bool>()), 0..3))
        .prop_map(|(rules, evidence)| Program { rules, evidence })
        .prop_filter("its worlds can be listed", |program| program.world_count() <= MOST_WORLDS as f64)
}

impl Rule {
    fn variables(&self) -> Vec<usize> {
        let arguments = self.heads.iter().map(|head| head.0.1).chain(self.body.iter().map(|goal| goal.0.1));
        arguments.filter(|&argument| argument >= CONSTANTS).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn instances(&self) -> Vec<Rule> {
        let variables = self.variables();
        let instance = |values: usize| {
            let ground = |(predicate, argument): Atom| {
                (
                    predicate,
                    variables.iter().position(|&own| own == argument).map_or(argument, |at| values >> at & 1),
                )
            };
            let heads = self.heads.iter().map(|&(atom, weight)| (ground(atom), weight)).collect();
            Rule { heads, body: self.body.iter().map(|&(atom, sign)| (ground(atom), sign)).collect() }
        };
        (0..1 << variables.len()).map(instance).collect()
    }

    /// Each head that may be chosen, or none, with its weight.
    fn outcomes(&self) -> Vec<(Option<Atom>, f64)> {
        let mut tenths: Vec<_> =
            self.heads.iter().map(|&(atom, weight)| (Some(atom), weight.unwrap_or(10))).collect();
        tenths.push((None, 10 - tenths.iter().map(|one| one.1).sum::<u32>()));
        tenths
            .into_iter()
            .filter(|one| one.1 > 0)
            .map(|(atom, weight)| (atom, f64::from(weight) / 10.0))
            .collect()
    }

    fn source(&self) -> String {
        let head = |&(atom, weight): &(Atom, Option<u32>)| {
            weight.map_or(String::new(), |tenths| format!("{tenths}/10::")) + &text(atom)
        };
        // The first atom binds a variable where it can, so that some calls are not ground.
        let first = self.body.first().filter(|goal| goal.1).map(|goal| text(goal.0));
        let domains =
            self.variables().into_iter().map(|own| format!("thing({})", ["X", "Y"][own - CONSTANTS]));
        let rest = self.body.iter().skip(usize::from(first.is_some()));
        let rest = rest
            .map(|&(atom, is_positive)| format!("{}{}", if is_positive { "" } else { "\\+ " }, text(atom)));
        let body: Vec<String> = first.into_iter().chain(domains).chain(rest).collect();
        let heads = self.heads.iter().map(head).collect::<Vec<_>>().join("; ");
        if body.is_empty() { format!("{heads}.\n") } else { format!("{heads} :- {}.\n", body.join(", ")) }
    }
}

fn ground_atoms() -> impl Iterator<Item = Atom> {
    (0..PREDICATES).flat_map(|predicate| (0..CONSTANTS).map(move |constant| (predicate, constant)))
}

impl Program {
    fn world_count(&self) -> f64 {
        self.rules.iter().flat_map(Rule::instances).map(|rule| rule.outcomes().len() as f64).product()
    }

    /// The model of each world, with its weight.
    fn worlds(&self) -> Vec<(BTreeSet<Atom>, f64)> {
        let rules: Vec<_> =
            self.rules.iter().flat_map(Rule::instances).map(|rule| (rule.outcomes(), rule.body)).collect();
        let world = |mut number: usize| {
            let (mut weight, mut chosen, mut model) = (1.0, Vec::new(), BTreeSet::new());
            for (outcomes, body) in &rules {
                let (head, own) = outcomes[number % outcomes.len()];
                (weight, number) = (weight * own, number / outcomes.len());
                chosen.extend(head.map(|head| (head, body)));
            }
            for level in 0..PREDICATES / 2 {
                while let Some(&(head, _)) = chosen.iter().find(|(head, body)| {
                    let holds = |(atom, is_positive): &(Atom, bool)| model.contains(atom) == *is_positive;
                    stratum(*head) == level && !model.contains(head) && body.iter().all(holds)
                }) {
                    model.insert(head);
                }
            }
            (model, weight)
        };
        (0..self.world_count() as usize).map(world).collect()
    }

    fn source(&self) -> String {
        let mut source: String = self.rules.iter().map(Rule::source).collect();
        source.push_str("thing(a). thing(b). 0.5::spare.\n");
        source.extend((0..PREDICATES).map(|predicate| format!("p{predicate}(_) :- fail.\n")));
        source.extend(
            self.evidence.iter().map(|&(atom, value)| format!("evidence({}, {value}).\n", text(atom))),
        );
        source.extend(ground_atoms().map(|atom| format!("query({}).\n", text(atom))));
        source
    }
}

fn rows(object: &Value) -> BTreeMap<String, f64> {
    let row = |row: &Value| (row["atom"].as_str().unwrap().to_owned(), row["probability"].as_f64().unwrap());
    object["rows"].as_array().unwrap().iter().map(row).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_probability_is_the_weight_of_the_worlds(program in program()) {
        let (folder, worlds) = (Folder::new(), program.worlds());
        folder.write("p.pl", program.source());
        let asks: String = ground_atoms().map(|atom| format!("ask {}\n", text(atom))).collect();
        let run = folder.ponens(&["--json", "p.pl"], &format!("{asks}:predict\n:worlds p3(a)\n:how p3(a)\n"));
        for (atom, answers) in ground_atoms().zip(run.json("answers")) {
            let count = worlds.iter().filter(|world| world.0.contains(&atom)).count();
            let verdict = if count == 0 { "no" } else if count == worlds.len() { "yes" } else { "unknown" };
            prop_assert_eq!(&answers["verdict"], verdict, "{} in\n{}", text(atom), program.source());
        }
        prop_assert!(run.json("answers").len() >= ground_atoms().count());
        let weight = |wanted: &[(Atom, bool)]| -> f64 {
            let agrees = |model: &BTreeSet<Atom>| wanted.iter().chain(&program.evidence).all(|(atom, value)| model.contains(atom) == *value);
            worlds.iter().filter(|world| agrees(&world.0)).map(|world| world.1).sum()
        };
        if weight(&[]) == 0.0 {
            prop_assert!(run.json("probabilities").is_empty() && run.stdout.contains("impossible"), "{:?}", run);
            return Ok(());
        }
        let (found, expected) = (rows(&run.json("probabilities")[0]), |atom| weight(&[(atom, true)]) / weight(&[]));
        for atom in ground_atoms() {
            prop_assert!((found[&text(atom)] - expected(atom)).abs() < 1e-9, "{} in\n{}{:?}", text(atom), program.source(), found);
        }
        if let Some(table) = run.json("worlds").first().filter(|table| table["notes"] == serde_json::json!([])) {
            let holding = table["worlds"].as_array().unwrap().iter().filter(|world| world["values"][0] == true);
            let sum: f64 = holding.filter_map(|world| world["posterior"].as_f64()).sum();
            prop_assert!((sum - expected((3, 0))).abs() < 1e-9, "{}{}", program.source(), table);
        }
        // No explanation outweighs the query; and if all are given, they cover it.
        let Some(how) = run.json("explanations").pop() else {
            // With no choice below it, it has a proof or none.
            let is_proved = !run.json("proof").is_empty();
            prop_assert!(worlds.iter().all(|world| world.0.contains(&(3, 0)) == is_proved));
            return Ok(());
        };
        let weights: Vec<f64> = how["explanations"].as_array().unwrap().iter().map(|one| one["posterior"].as_f64().unwrap()).collect();
        prop_assert!(weights.is_sorted_by(|a, b| a + 1e-6 >= *b) && weights.iter().all(|&one| one <= expected((3, 0)) + 1e-9), "{}", how);
        prop_assert!(weights.len() == 5 || weights.iter().sum::<f64>() >= expected((3, 0)) - 1e-9, "{}", how);
    }

    /// Recursions that are larger than those above: linear ones, which are solved, and one that is iterated.
    #[test]
    fn reachability_is_weighed_as_by_listing_the_graphs(edges in vec((0..6_usize, 0..6_usize, 1..10_u32), 4..12), shape in 0..3_usize) {
        let step = ["edge(X, Z), path(Z, Y)", "path(X, Z), edge(Z, Y)", "path(X, Z), path(Z, Y)"][shape];
        let mut source: String = edges.iter().map(|(from, to, tenths)| format!("0.{tenths}::edge({from}, {to}).\n")).collect();
        source.push_str(&format!("path(X, Y) :- edge(X, Y).\npath(X, Y) :- {step}.\n"));
        let found = rows(&crate::json(&source, "predict path(0, Y)", "probabilities"));
        let mut expected = [0.0; 6];
        for graph in 0..1_u32 << edges.len() {
            let has = |at: usize| graph >> at & 1 == 1;
            let weight: f64 = (0..).zip(&edges).map(|(at, edge)| f64::from(if has(at) { edge.2 } else { 10 - edge.2 }) / 10.0).product();
            let mut reached = [false; 6];
            for (at, &(from, to, _)) in edges.iter().enumerate().cycle().take(6 * edges.len()) {
                reached[to] |= has(at) && (from == 0 || reached[from]);
            }
            (0..6).filter(|&node| reached[node]).for_each(|node| expected[node] += weight);
        }
        for (node, expected) in expected.into_iter().enumerate() {
            let probability = found.get(&format!("path(0, {node})")).copied().unwrap_or(0.0);
            prop_assert!((probability - expected).abs() < 1e-9, "{} in\n{}{:?}", node, source, found);
        }
    }
}

/// Prints a line of JSON for each file: its probabilities, or the name of its error.
const ORACLE: &str = "
import json, sys
from problog import get_evaluatable
from problog.errors import ProbLogError
from problog.program import PrologFile
for path in sys.argv[1:]:
    try:
        found = get_evaluatable('sdd').create_from(PrologFile(path)).evaluate()
        print(json.dumps({str(atom): value for atom, value in found.items()}))
    except ProbLogError as error:
        print(json.dumps(type(error).__name__))
";

#[test]
#[ignore = "needs ProbLog and PySDD"]
fn problog_gives_the_same_probabilities() {
    let (folder, mut runner) = (Folder::new(), TestRunner::new(seeded(100)));
    let names: Vec<String> = (0..runner.config().cases).map(|number| format!("{number}.pl")).collect();
    for name in &names {
        folder.write(name, program().new_tree(&mut runner).unwrap().current().source());
    }
    // Its packages may lie in the real home.
    let mut python = std::process::Command::new("python3");
    let oracle = Run::of(python.current_dir(folder.path()).args(["-c", ORACLE]).args(&names), "");
    assert_eq!(oracle.stdout.lines().count(), names.len(), "{}", oracle.stderr);
    for (name, line) in names.iter().zip(oracle.stdout.lines()) {
        let run = folder.ponens(&["--json", name, "-e", ":predict"], "");
        let context = format!("{}{line}\n{}", folder.read(name), run.stdout);
        match serde_json::from_str::<BTreeMap<String, f64>>(line) {
            Ok(theirs) => {
                let ours = rows(run.json("probabilities").first().expect(&context));
                assert!(ours.iter().all(|(atom, value)| (theirs[atom] - value).abs() < 1e-7), "{context}");
            }
            Err(_) => assert!(
                line.contains("InconsistentEvidence") && run.stdout.contains("impossible"),
                "{context}"
            ),
        }
    }
}
