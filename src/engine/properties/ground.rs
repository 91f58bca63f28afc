//! Propositional knowledge bases: the answers against all models, and each traced step against the definition.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::Value;

use super::Toplevel;
use crate::seeded;

const ATOMS: u8 = 7;

type Clause = (u8, Vec<u8>);

fn name(atom: u8) -> String {
    char::from(b'a' + atom).to_string()
}

fn clauses() -> impl Strategy<Value = Vec<Clause>> {
    vec((0..ATOMS, vec(0..ATOMS, 0..3)), 1..13)
}

fn told(clauses: &[Clause]) -> Toplevel {
    let mut toplevel = Toplevel::new(clauses.len().is_multiple_of(2));
    for (head, body) in clauses {
        toplevel.run(&format!(
            "{} <- {} .",
            name(*head),
            body.iter().copied().map(name).collect::<Vec<_>>().join(" & ")
        ));
    }
    toplevel
}

fn is_in_every_model(clauses: &[Clause], atom: u8) -> bool {
    let holds = |interpretation: u8, atom: u8| interpretation >> atom & 1 == 1;
    let is_model = |&i: &u8| {
        clauses.iter().all(|(head, body)| holds(i, *head) || !body.iter().all(|&atom| holds(i, atom)))
    };
    (0..1 << ATOMS).filter(is_model).all(|model| holds(model, atom))
}

fn texts(list: &Value) -> Vec<String> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap().to_owned()).collect()
}

fn cited<'a>(clauses: &'a [Clause], reason: &Value) -> &'a Clause {
    &clauses[reason["clause"]["number"].as_u64().unwrap() as usize - 1]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn an_atom_is_derived_exactly_if_it_is_in_every_model(clauses in clauses()) {
        let mut toplevel = told(&clauses);
        for engine in ["auto", "bu", "sld", "sld\n:set search breadth", "sld\n:set search depth\n:set select rightmost"] {
            toplevel.run(&format!(":engine {engine}"));
            for atom in 0..ATOMS {
                let (answers, complete) = toplevel.ask(&name(atom));
                prop_assert!(complete && answers.is_empty() != is_in_every_model(&clauses, atom), "{engine}: {}", name(atom));
            }
        }
    }

    #[test]
    fn each_traced_gamma_resolves_the_selected_atom_of_the_one_before(
        clauses in clauses(),
        select in prop::sample::select(vec!["leftmost", "rightmost"]),
        search in prop::sample::select(vec!["depth", "breadth", "deepening"]),
    ) {
        let mut toplevel = told(&clauses);
        toplevel.run(&format!(":set select {select}\n:set search {search}"));
        let (trace, mut before) = (toplevel.outcome(":trace sld a", "derivation"), (0, Vec::new()));
        for step in trace["steps"].as_array().unwrap().iter().filter(|step| step["index"].is_u64()) {
            let now = (step["index"].as_u64().unwrap(), texts(&step["answer_clause"]["goals"]));
            if step["event"] == "gamma" && now.0 > 0 {
                let (head, body) = cited(&clauses, &step["reason"]);
                let at = if select == "leftmost" { 0 } else { before.1.len() - 1 };
                prop_assert_eq!(before.1.splice(at..=at, body.iter().copied().map(name)).collect::<Vec<_>>(), [name(*head)]);
                prop_assert_eq!(&(before.0 + 1, before.1), &now);
            }
            before = now;
        }
        if trace["notes"] == serde_json::json!([]) {
            prop_assert_eq!(before.1.is_empty(), is_in_every_model(&clauses, 0));
        }
    }

    #[test]
    fn each_traced_c_adds_the_head_of_the_first_selectable_clause(clauses in clauses()) {
        let (trace, mut c) = (told(&clauses).outcome(":trace bu", "consequences"), BTreeSet::new());
        let selectable = |c: &BTreeSet<u8>| clauses.iter().find(|(head, body)| !c.contains(head) && body.iter().all(|atom| c.contains(atom)));
        for step in &trace["steps"].as_array().unwrap()[1..] {
            let clause = cited(&clauses, &step["added"][0]["reason"]);
            prop_assert_eq!(Some(clause), selectable(&c));
            c.insert(clause.0);
            prop_assert_eq!(texts(&step["set"]), c.iter().copied().map(name).collect::<Vec<_>>());
        }
        prop_assert_eq!(selectable(&c), None);
    }
}
