//! Every tree that `:how` draws is a proof, and every derivation of one ends in the answer.

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::Value;

use crate::engine::properties::program::{
    Atom, Clause, Features, Goal, PREDICATES, conjunction, program, query, variables,
};
use crate::engine::properties::reference::{Assignment, Model, assignments, fits};
use crate::engine::properties::{Toplevel, row};
use crate::seeded;

struct Checker<'a> {
    clauses: &'a [Clause],
    model: Model,
}

/// Whether a node's text is this atom under the assignment.
fn is_instance(node: &Value, atom: &Atom, assignment: &Assignment) -> bool {
    let text = node["atom"].as_str().unwrap();
    let row: Vec<u8> = text.chars().filter_map(|c| c.to_digit(10)).map(|digit| digit as u8).collect();
    text.starts_with(PREDICATES[atom.predicate].0)
        && row.len() == atom.arguments.len()
        && fits(atom, assignment, &row)
}

impl Checker<'_> {
    /// Whether a node follows from its children by the clause that it cites, and they from theirs.
    fn is_proof(&self, node: &Value) -> bool {
        let Some(number) = node["clause"].as_u64() else { return false };
        let (clause, children) = (&self.clauses[number as usize - 1], node["children"].as_array().unwrap());
        assignments().any(|assignment| {
            is_instance(node, &clause.head, &assignment)
                && self.are_premises(&clause.body, children, &assignment)
        }) && self.are_proofs(children)
    }

    fn are_proofs(&self, nodes: &[Value]) -> bool {
        nodes.iter().all(|node| node["remark"].is_string() || self.is_proof(node))
    }

    /// Whether the nodes are the goals, one for one, with one branch taken of each disjunction.
    fn are_premises(&self, goals: &[Goal], nodes: &[Value], assignment: &Assignment) -> bool {
        let Some((goal, rest)) = goals.split_first() else { return nodes.is_empty() };
        if let Goal::Or(left, right) = goal {
            return [left, right]
                .iter()
                .any(|branch| self.are_premises(&[branch, rest].concat(), nodes, assignment));
        }
        let Some((node, others)) = nodes.split_first() else { return false };
        let is_it = match goal {
            Goal::Atom(atom) => node["clause"].is_u64() && is_instance(node, atom, assignment),
            Goal::Not(_) => node["remark"] == "negation as failure",
            _ => node["remark"] == "built in",
        };
        is_it
            && self.model.satisfies(std::slice::from_ref(goal), assignment)
            && self.are_premises(rest, others, assignment)
    }
}

const FEATURES: Features = Features { arithmetic: true, ranging: false };

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn how_draws_a_proof_of_every_answer(clauses in program(FEATURES), queries in vec(query(FEATURES), 3), forced: bool) {
        let (mut toplevel, checker) = (Toplevel::new(forced), Checker { clauses: &clauses, model: Model::of(clauses.iter()) });
        clauses.iter().for_each(|clause| drop(toplevel.run(&clause.to_string())));
        for engine in ["auto", "bu", "sld\n:set depth 3\n:set time 0.01"] {
            toplevel.run(&format!(":engine {engine}\n:set steps off"));
            for query in &queries {
                let answers = toplevel.outcome(&format!("ask {}", conjunction(query)), "answers");
                for (number, answer) in (1..4).zip(answers["answers"].as_array().unwrap()) {
                    let root = toplevel.outcome(&format!(":how {number}"), "proof")["proof"].clone();
                    let is_of_query = root["remark"].as_str().is_some_and(|remark| remark.starts_with("the query"));
                    let roots = if is_of_query { root["children"].as_array().unwrap().clone() } else { vec![root] };
                    let gives_answer = |assignment: &Assignment| variables(query).into_iter().map(|v| assignment[usize::from(v)]).eq(row(answer));
                    let follows = assignments().filter(gives_answer).any(|assignment| checker.are_premises(query, &roots, &assignment));
                    prop_assert!(follows && checker.are_proofs(&roots), "{engine}: {answer} of {}: {roots:?}", conjunction(query));
                }
                if let Some(last) = answers["answers"].as_array().unwrap().last().filter(|_| !engine.starts_with("sld")) {
                    let derivation = toplevel.outcome(":derivation", "derivation");
                    let end = &derivation["steps"].as_array().unwrap().last().unwrap()["answer_clause"];
                    let values: Vec<&str> = last.as_object().unwrap().values().map(|value| value.as_str().unwrap()).collect();
                    let head = if values.is_empty() { "yes".to_owned() } else { format!("yes({})", values.join(", ")) };
                    prop_assert!(end["head"] == head && end["goals"] == serde_json::json!([]), "{engine}: {derivation}");
                }
            }
        }
    }
}
