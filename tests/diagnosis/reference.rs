//! Random stratified programs, and their models by grounding and naive iteration.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::Atoms;

const CONSTANTS: [&str; 2] = ["a", "b"];
/// Name, whether it has an argument, and stratum. Stratum 0 has no rules.
const PREDICATES: [(&str, bool, usize); 11] = [
    ("h", false, 0),
    ("i", false, 0),
    ("j", false, 0),
    ("u", true, 0),
    ("v", true, 0),
    ("p", false, 1),
    ("q", true, 1),
    ("r", false, 2),
    ("s", true, 2),
    ("goal", true, 3),
    ("false", false, 3),
];
pub const BASE: [&str; 7] = ["h", "i", "j", "u(a)", "u(b)", "v(a)", "v(b)"];

#[derive(Clone, Copy, Debug)]
struct Atom {
    predicate: usize,
    argument: &'static str,
}

impl Atom {
    fn text(self) -> String {
        let (name, unary, _) = PREDICATES[self.predicate];
        if unary { format!("{name}({})", self.argument) } else { name.into() }
    }

    fn stratum(self) -> usize {
        PREDICATES[self.predicate].2
    }
}

#[derive(Clone, Debug)]
struct Rule {
    head: Atom,
    /// Each with whether it is negated.
    body: Vec<(Atom, bool)>,
    domain_first: bool,
}

#[derive(Clone)]
pub struct Program {
    rules: Vec<Rule>,
    ground: Vec<GroundRule>,
}

/// Stratum, head and body.
type GroundRule = (usize, String, Vec<(String, bool)>);

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text())
    }
}

/// A body atom is negated with probability `negation`, where stratification allows.
pub fn programs(negation: f64) -> impl Strategy<Value = Program> {
    let atom = |range: std::ops::Range<usize>| {
        (range, prop::sample::select(&["a", "b", "X", "X", "Y"][..]))
            .prop_map(|(predicate, argument)| Atom { predicate, argument })
    };
    let rule = (atom(5..11), vec((atom(0..10), prop::bool::weighted(negation)), 1..4), any::<bool>());
    let rule = rule.prop_map(|(head, mut body, domain_first)| {
        for (atom, negated) in &mut body {
            if atom.stratum() > head.stratum() {
                atom.predicate -= 5;
            }
            *negated &= atom.stratum() < head.stratum();
        }
        Rule { head, body, domain_first }
    });
    let fact = atom(3..5).prop_map(|head| Rule {
        head: Atom { argument: "a", ..head },
        body: vec![],
        domain_first: true,
    });
    (vec(rule, 8..18), vec(fact, 0..2)).prop_map(|(rules, facts)| Program::new([rules, facts].concat()))
}

impl Program {
    fn new(rules: Vec<Rule>) -> Program {
        let mut ground = Vec::new();
        for rule in &rules {
            for (x, y) in CONSTANTS.into_iter().flat_map(|x| CONSTANTS.map(|y| (x, y))) {
                let text = |atom: Atom| atom.text().replace('X', x).replace('Y', y);
                let body = rule.body.iter().map(|&(atom, negated)| (text(atom), negated)).collect();
                ground.push((rule.head.stratum(), text(rule.head), body));
            }
        }
        ground.sort();
        ground.dedup();
        Program { rules, ground }
    }

    pub fn text(&self) -> String {
        let mut text = String::from("dom(a). dom(b).\n");
        for rule in &self.rules {
            let mut body: Vec<String> = rule
                .body
                .iter()
                .map(|&(atom, negated)| format!("{}{}", if negated { "~" } else { "" }, atom.text()))
                .collect();
            let written = rule.head.text() + &body.concat();
            for variable in ["X", "Y"].into_iter().filter(|variable| written.contains(variable)) {
                body.insert(if rule.domain_first { 0 } else { body.len() }, format!("dom({variable})"));
            }
            let arrow = if body.is_empty() { "" } else { " <- " };
            text += &format!("{}{arrow}{}.\n", rule.head.text(), body.join(" & "));
        }
        text
    }

    pub fn model(&self, facts: &Atoms) -> Atoms {
        let mut model = facts.clone();
        for stratum in 0..4 {
            loop {
                let size = model.len();
                for (_, head, body) in self.ground.iter().filter(|rule| rule.0 == stratum) {
                    if body.iter().all(|(atom, negated)| model.contains(atom) != *negated) {
                        model.insert(head.clone());
                    }
                }
                if model.len() == size {
                    break;
                }
            }
        }
        model
    }

    /// The ground atoms that match no clause.
    pub fn unmatched(&self) -> Vec<String> {
        let all = (0..10).flat_map(|predicate| CONSTANTS.map(|argument| Atom { predicate, argument }.text()));
        all.filter(|atom| self.ground.iter().all(|rule| rule.1 != *atom))
            .collect::<Atoms>()
            .into_iter()
            .collect()
    }
}

pub fn subsets(atoms: &[impl ToString]) -> Vec<Atoms> {
    let subset = |bits: u32| {
        (0..atoms.len()).filter(|at| bits >> at & 1 == 1).map(|at| atoms[at].to_string()).collect()
    };
    (0..1 << atoms.len()).map(subset).collect()
}

/// Those of `sets` that include no other, sorted.
pub fn minimal(sets: impl IntoIterator<Item = Atoms>) -> Vec<Atoms> {
    let (mut sets, mut kept) = (Vec::from_iter(sets), Vec::<Atoms>::new());
    sets.sort_by_key(Atoms::len);
    for set in sets {
        if !kept.iter().any(|smaller| smaller.is_subset(&set)) {
            kept.push(set);
        }
    }
    kept.sort();
    kept
}
