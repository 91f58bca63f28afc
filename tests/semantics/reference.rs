//! Random function-free knowledge bases, and their meaning by brute force. Nothing here uses the product.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

pub type Set = BTreeSet<String>;

#[derive(Clone, Debug)]
pub struct Atom {
    pub name: &'static str,
    pub arguments: Vec<&'static str>,
}

/// The body is a conjunction of disjunctions.
#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Atom,
    pub body: Vec<Vec<Atom>>,
}

#[derive(Clone, Debug)]
pub struct Program(pub Vec<Rule>);

/// The values of X and Y.
pub const ASSIGNMENTS: [[&str; 2]; 4] = [["a", "a"], ["a", "b"], ["b", "a"], ["b", "b"]];

impl Atom {
    pub fn under(&self, [x, y]: [&str; 2]) -> String {
        let value = |argument: &&'static str| match *argument {
            "X" => x,
            "Y" => y,
            constant => constant,
        };
        let arguments: Vec<&str> = self.arguments.iter().map(value).collect();
        if arguments.is_empty() {
            self.name.into()
        } else {
            format!("{}({})", self.name, arguments.join(", "))
        }
    }

    pub fn text(&self) -> String {
        self.under(["X", "Y"])
    }
}

impl Rule {
    pub fn text(&self) -> String {
        let part =
            |atoms: &Vec<Atom>| format!("({})", atoms.iter().map(Atom::text).collect::<Vec<_>>().join(" ; "));
        format!("{} <- {} .\n", self.head.text(), self.body.iter().map(part).collect::<Vec<_>>().join(" & "))
    }

    pub fn holds(&self, truths: &Set) -> bool {
        ASSIGNMENTS.iter().all(|&values| {
            let holds = |atom: &Atom| truths.contains(&atom.under(values));
            holds(&self.head) || !self.body.iter().all(|part| part.iter().any(holds))
        })
    }
}

impl Program {
    pub fn text(&self) -> String {
        format!(":constants a, b\n{}", self.0.iter().map(Rule::text).collect::<String>())
    }

    pub fn atoms(&self) -> Set {
        let written = self.0.iter().flat_map(|rule| rule.body.iter().flatten().chain([&rule.head]));
        let general = written
            .map(|atom| Atom { name: atom.name, arguments: ["X", "Y"][..atom.arguments.len()].into() });
        general.flat_map(|atom| ASSIGNMENTS.map(|values| atom.under(values))).collect()
    }

    /// The interpretation whose true atoms are those of the set bits.
    pub fn interpretation(atoms: &Set, bits: u32) -> Set {
        atoms
            .iter()
            .enumerate()
            .filter(|(place, _)| bits >> place & 1 == 1)
            .map(|(_, atom)| atom.clone())
            .collect()
    }

    pub fn models(&self) -> Vec<Set> {
        let atoms = self.atoms();
        let all = (0..1 << atoms.len()).map(|bits| Program::interpretation(&atoms, bits));
        all.filter(|truths| self.0.iter().all(|rule| rule.holds(truths))).collect()
    }

    /// What is true in every model.
    pub fn consequences(&self) -> Set {
        self.models().into_iter().reduce(|a, b| &a & &b).unwrap()
    }
}

pub fn proposition() -> BoxedStrategy<Atom> {
    let names = select(&["p", "q", "r", "s", "t", "u", "v", "w", "x", "y"][..]);
    names.prop_map(|name| Atom { name, arguments: Vec::new() }).boxed()
}

pub fn relation() -> BoxedStrategy<Atom> {
    let predicate = select(&[("p", 0), ("q", 0), ("f", 1), ("g", 1), ("e", 2)][..]);
    let arguments = vec(select(&["a", "b", "X", "X", "Y"][..]), 2);
    (predicate, arguments)
        .prop_map(|((name, arity), all)| Atom { name, arguments: all[..arity].into() })
        .boxed()
}

/// `widest` is the most atoms in one disjunction.
pub fn program_of(atom: BoxedStrategy<Atom>, clauses: usize, widest: usize) -> BoxedStrategy<Program> {
    let part = prop_oneof![4 => vec(atom.clone(), 1), 1 => vec(atom.clone(), 1..=widest)];
    vec((atom, vec(part, 0..=2)).prop_map(|(head, body)| Rule { head, body }), 1..=clauses)
        .prop_map(Program)
        .boxed()
}

pub fn program() -> impl Strategy<Value = Program> {
    prop_oneof![program_of(proposition(), 14, 3), program_of(relation(), 7, 2)]
}

pub fn set_of(list: &serde_json::Value) -> Set {
    list.as_array().unwrap().iter().map(|atom| atom.as_str().unwrap().to_owned()).collect()
}

pub fn braces(set: &Set) -> String {
    format!("{{{}}}", set.iter().cloned().collect::<Vec<_>>().join(", "))
}
