//! The commands about models, against brute force.

use proptest::prelude::*;
use serde_json::json;

use crate::common::{seeded, session};
use crate::json;
use crate::reference::{Program, braces, program, set_of};

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_count_is_that_of_brute_force(program in program()) {
        let (found, models) = (json(&program.text(), ":models", "models"), program.models());
        prop_assert_eq!(set_of(&found["atoms"]), program.atoms());
        prop_assert_eq!(&found["interpretations"], &(1 << program.atoms().len()).to_string());
        prop_assert_eq!(&found["models"], &models.len().to_string());
        let first: std::collections::BTreeSet<_> = found["first"].as_array().unwrap().iter().map(set_of).collect();
        prop_assert_eq!(first.len(), models.len().min(16));
        prop_assert!(first.iter().all(|model| models.contains(model)));
    }

    #[test]
    fn the_minimal_model_is_the_intersection_of_all(program in program()) {
        prop_assert_eq!(set_of(&json(&program.text(), ":minimal", "minimal")["atoms"]), program.consequences());
    }

    #[test]
    fn an_interpretation_violates_the_clauses_that_are_false_in_it(program in program(), bits: u32) {
        let truths = Program::interpretation(&program.atoms(), bits);
        let violated: Vec<usize> = (1..=program.0.len()).filter(|n| !program.0[n - 1].holds(&truths)).collect();
        let found = json(&program.text(), &format!(":model {}", braces(&truths)), "model");
        prop_assert_eq!(&found["is_model"], violated.is_empty());
        prop_assert_eq!(&found["violated"], &json!(violated));
    }

    #[test]
    fn consequence_agrees_with_both_proof_procedures(program in program()) {
        let (atoms, consequences) = (program.atoms(), program.consequences());
        let input: String =
            atoms.iter().map(|atom| format!(":entails {atom}\n:engine bu\nask {atom}\n:engine sld\nask {atom}\n")).collect();
        let ground = atoms.iter().all(|atom| !atom.contains('('));
        let depth = if ground { "" } else { ":set depth 5\n" };
        let run = session(&program.text(), &["--json"], &format!("{depth}{input}"));
        let (entailed, proved) = (run.json("entails"), run.json("answers"));
        prop_assert_eq!((entailed.len(), proved.len()), (atoms.len(), 2 * atoms.len()));
        for ((atom, entailed), proved) in atoms.iter().zip(entailed).zip(proved.chunks(2)) {
            let verdict = if consequences.contains(atom) { "yes" } else { "no" };
            prop_assert_eq!(&entailed["verdict"], verdict);
            prop_assert_eq!(&proved[0]["verdict"], verdict);
            prop_assert!(proved[1]["verdict"] == verdict || !ground && proved[1]["verdict"] == "unknown");
            if verdict == "no" {
                prop_assert_eq!(set_of(&entailed["countermodel"]), consequences.clone());
            }
        }
    }

    #[test]
    fn each_procedure_is_judged_by_the_definitions(program in program(), bits: u32) {
        let (consequences, yours) = (program.consequences(), Program::interpretation(&program.atoms(), bits));
        let found = json(&program.text(), &format!(":procedures {}", braces(&yours)), "procedures");
        let found = found["procedures"].as_object().unwrap();
        prop_assert_eq!(found.keys().collect::<Vec<_>>(), ["U", "I", "X", "Y", "S", "BU", "TD", "yours"]);
        for (name, run) in found {
            let derives = set_of(&run["derives"]);
            prop_assert_eq!(&run["sound"], derives.is_subset(&consequences), "{}", name);
            prop_assert_eq!(&run["complete"], derives.is_superset(&consequences), "{}", name);
        }
        for name in ["S", "BU", "TD"] {
            prop_assert_eq!(&set_of(&found[name]["derives"]), &consequences, "{}", name);
        }
        prop_assert_eq!(set_of(&found["Y"]["derives"]), program.atoms());
        prop_assert_eq!(set_of(&found["yours"]["derives"]), yours);
        prop_assert_eq!(&found["U"]["sound"], false);
    }
}
