//! Seeded, stratified programs with shuffled bodies have the same answers in all three systems.

use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{Folder, seeded};
use crate::systems::{self, saved};

/// Predicates of one stratum may use each other, and deny only those of a lower one.
const STRATA: [&[(&str, usize)]; 4] =
    [&[("e", 2), ("f", 1), ("none", 1)], &[("p", 2), ("q", 1)], &[("r", 2), ("s", 0)], &[("t", 1)]];
const QUERIES: [&str; 7] = ["e(X,Y)", "f(X)", "p(X,Y)", "q(X)", "r(X,Y)", "s", "t(X)"];

fn atom(strata: &[&[(&'static str, usize)]], arguments: &'static [&str]) -> BoxedStrategy<String> {
    (select(strata.concat()), [select(arguments), select(arguments)])
        .prop_map(|((name, arity), arguments)| {
            if arity == 0 { name.to_owned() } else { format!("{name}({})", arguments[..arity].join(",")) }
        })
        .boxed()
}

/// A goal that binds neither X nor Y, and is no help in binding them.
fn test(stratum: usize, computes: bool) -> BoxedStrategy<String> {
    let lower = |arguments| atom(&STRATA[..stratum], arguments);
    let relation = || {
        (select(&["X", "Y"][..]), select(&["<", ">=", "=", "\\=", "=\\="][..]), select(&["X", "Y", "2"][..]))
            .prop_map(|(a, is, b)| format!("{a} {is} {b}"))
    };
    let sum = if computes { "V is (X*2-Y) mod 3 & f(V)" } else { "X+Y < 5" };
    prop_oneof![
        3 => lower(&["X", "Y", "1", "_"]).prop_map(|atom| format!("~{atom}")),
        2 => relation(),
        1 => (lower(&["X", "Y"]), relation()).prop_map(|(atom, relation)| format!("~({atom} ; {relation})")),
        1 => (lower(&["X", "_"]), relation()).prop_map(|(atom, relation)| format!("~({relation} & {atom})")),
        1 => (atom(&STRATA[..=stratum], &["X", "Y", "_"]), relation()).prop_map(|(atom, relation)| format!("({atom} ; {relation})")),
        1 => Just(sum.to_owned()),
    ]
    .boxed()
}

/// Unless it `computes`, a rule may leave a variable of its head to range over the constants.
fn rule(stratum: usize, computes: bool) -> impl Strategy<Value = String> {
    let head = atom(&STRATA[stratum..=stratum], &["X", "Y", "X", "Y", "3"]);
    let atoms = prop::collection::vec(atom(&STRATA[..=stratum], &["X", "Y", "X", "Y", "Z", "0", "_"]), 0..3);
    let tests = prop::collection::vec(test(stratum, computes), 0..3);
    (head, atoms, tests, any::<bool>()).prop_flat_map(move |(head, atoms, tests, safe)| {
        let safe = safe || computes || tests.concat().contains(['<', '=']);
        let unbound = ["X", "Y"].into_iter().filter(|variable| !atoms.concat().contains(variable));
        let range = |variable| {
            if safe || !head.contains(variable) {
                format!("e({variable},_)")
            } else {
                format!("~none({variable})")
            }
        };
        let body = [unbound.map(range).collect(), atoms.clone(), tests].concat();
        Just(body).prop_shuffle().prop_map(move |body| format!("{head} <- {}.\n", body.join(" & ")))
    })
}

fn program() -> impl Strategy<Value = String> {
    any::<bool>().prop_flat_map(|computes| {
        let facts = prop::collection::vec(atom(&[&STRATA[0][..2]], &["0", "1", "2", "3"]), 4..12);
        let rules = [1, 2, 3].map(|stratum| prop::collection::vec(rule(stratum, computes), 1..4));
        (facts, rules).prop_map(|(facts, rules)| {
            // Every predicate is mentioned, and every constant stands as an argument.
            let anchor = "anchor(0,1,2,3,5) <- e(X,X) & f(X) & p(X,X) & q(X) & r(X,X) & s & t(X).\n";
            format!("{}.\n{}{anchor}", facts.join(". "), rules.concat().concat())
        })
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    #[ignore = "needs swipl and clingo"]
    fn the_three_systems_agree(kb in program()) {
        let folder = Folder::new();
        let (prolog, clingo) = (saved(&folder, &kb, "pl").unwrap(), saved(&folder, &kb, "lp").unwrap());
        let (ours, complete) = systems::ponens(&folder, &QUERIES);
        let mut theirs = systems::prolog(&folder, &QUERIES);
        // Beyond Datalog, Prolog may give an answer once for each proof.
        theirs.iter_mut().filter(|_| kb.contains(" is ")).for_each(Vec::dedup);
        prop_assert_eq!(&theirs, &systems::clingo(&folder, &QUERIES), "{}{}", prolog, clingo);
        for ((ours, mut theirs), complete) in ours.into_iter().zip(theirs).zip(complete) {
            // Where a variable ranges over the constants, ponens may say that its list lacks some.
            theirs.retain(|answer| complete || ours.contains(answer));
            prop_assert_eq!(theirs, ours, "{}", prolog);
        }
    }
}
