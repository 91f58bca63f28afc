//! Random stratified programs over the constants 0, 1 and 2.

use std::collections::BTreeSet;
use std::fmt::{Display, Formatter, Result};

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

pub const CONSTANTS: u8 = 3;
pub const VARIABLES: u8 = 4;

/// The name, arity and stratum of each predicate. Those of stratum 0 mostly have facts.
pub const PREDICATES: &[(&str, usize, usize)] = &[
    ("d", 1, 0),
    ("e", 2, 0),
    ("g", 3, 0),
    ("p", 2, 1),
    ("q", 1, 1),
    ("r", 2, 2),
    ("s", 0, 2),
    ("t", 1, 3),
    ("u", 2, 3),
];

#[derive(Clone, Copy, Debug, derive_more::Display, PartialEq, Eq)]
pub enum Argument {
    #[display("V{_0}")]
    Variable(u8),
    Constant(u8),
    #[display("_")]
    Anonymous,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    pub predicate: usize,
    pub arguments: Vec<Argument>,
}

#[derive(Clone, Debug, derive_more::Display)]
pub enum Goal {
    Atom(Atom),
    #[display("~ ({})", conjunction(_0))]
    Not(Vec<Goal>),
    #[display("({} ; {})", conjunction(_0), conjunction(_1))]
    Or(Vec<Goal>, Vec<Goal>),
    /// `=`, `\=` or `<`.
    #[display("{_1} {_0} {_2}")]
    Test(&'static str, Argument, Argument),
    /// `A is (B + 1) mod 3`, written so that 3 does not become a constant of the program.
    #[display("{_0} is ({_1} + 1) mod (2 + 1)")]
    Next(Argument, Argument),
}

#[derive(Clone, derive_more::Display)]
#[display("{head} <- {} .", conjunction(body))]
pub struct Clause {
    pub head: Atom,
    pub body: Vec<Goal>,
}

#[derive(Clone, Copy)]
pub struct Features {
    pub arithmetic: bool,
    /// Whether a head may have a variable that its body has not.
    pub ranging: bool,
}

pub fn conjunction(goals: &[Goal]) -> String {
    goals.iter().join(" & ")
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let name = PREDICATES[self.predicate].0;
        if self.arguments.is_empty() {
            write!(f, "{name}")
        } else {
            write!(f, "{name}({})", self.arguments.iter().join(","))
        }
    }
}

impl Clause {
    pub fn is_range_restricted(&self) -> bool {
        variables_in(&self.head.arguments).is_subset(&variables(&self.body))
    }
}

impl std::fmt::Debug for Clause {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Display::fmt(self, f)
    }
}

fn variables_in(arguments: &[Argument]) -> BTreeSet<u8> {
    arguments
        .iter()
        .filter_map(|argument| if let Argument::Variable(number) = argument { Some(*number) } else { None })
        .collect()
}

pub fn variables(goals: &[Goal]) -> BTreeSet<u8> {
    let of_goal = |goal: &Goal| match goal {
        Goal::Atom(atom) => variables_in(&atom.arguments),
        Goal::Not(goals) => variables(goals),
        Goal::Or(left, right) => &variables(left) | &variables(right),
        Goal::Test(_, a, b) | Goal::Next(a, b) => variables_in(&[*a, *b]),
    };
    goals.iter().flat_map(of_goal).collect()
}

/// The variables that the goals bind, in whatever order they are written.
fn bound(goals: &[Goal]) -> BTreeSet<u8> {
    let mut found = BTreeSet::new();
    for goal in goals.iter().cycle().take(goals.len() * usize::from(VARIABLES)) {
        let is_known = |argument: &Argument| variables_in(&[*argument]).is_subset(&found);
        let more = match goal {
            Goal::Atom(atom) => variables_in(&atom.arguments),
            Goal::Or(left, right)
                if variables(std::slice::from_ref(goal))
                    .is_subset(&(&found | &(&bound(left) & &bound(right)))) =>
            {
                &bound(left) & &bound(right)
            }
            Goal::Test("=", a, b) if is_known(a) || is_known(b) => variables_in(&[*a, *b]),
            Goal::Next(a, b) if is_known(b) => variables_in(&[*a]),
            _ => BTreeSet::new(),
        };
        found.extend(more);
    }
    found
}

/// `goals`, with `d(V)` for each variable that they or `needed` leave unbound, shuffled.
fn made_safe(mut goals: Vec<Goal>, needed: BTreeSet<u8>) -> impl Strategy<Value = Vec<Goal>> {
    while let Some(&variable) = (&variables(&goals) | &needed).difference(&bound(&goals)).next() {
        goals.push(Goal::Atom(Atom { predicate: 0, arguments: vec![Argument::Variable(variable)] }));
    }
    Just(goals).prop_shuffle()
}

fn named() -> impl Strategy<Value = Argument> {
    prop_oneof![4 => (0..VARIABLES).prop_map(Argument::Variable), 1 => (0..CONSTANTS).prop_map(Argument::Constant)]
}

fn atom(
    strata: std::ops::Range<usize>,
    argument: impl Strategy<Value = Argument>,
) -> impl Strategy<Value = Atom> {
    let choices: Vec<usize> =
        (0..PREDICATES.len()).filter(|&at| strata.contains(&PREDICATES[at].2)).collect();
    (prop::sample::select(choices), vec(argument, 3)).prop_map(|(predicate, arguments)| Atom {
        predicate,
        arguments: arguments[..PREDICATES[predicate].1].to_vec(),
    })
}

fn goal(stratum: usize, depth: usize, features: Features) -> BoxedStrategy<Goal> {
    let positive =
        atom(0..stratum + 1, prop_oneof![7 => named(), 1 => Just(Argument::Anonymous)]).prop_map(Goal::Atom);
    let test = (prop::sample::select(vec!["=", "\\=", "<"]), named(), named())
        .prop_map(|(how, a, b)| Goal::Test(how, a, b));
    let mut kinds = vec![(14, positive.boxed()), (3, test.boxed())];
    if features.arithmetic {
        kinds.push((2, (named(), named()).prop_map(|(a, b)| Goal::Next(a, b)).boxed()));
    }
    if depth > 0 {
        let branch = || vec(goal(stratum, depth - 1, features), 1..3);
        kinds.push((1, (branch(), branch()).prop_map(|(left, right)| Goal::Or(left, right)).boxed()));
    }
    if depth > 0 && stratum > 0 {
        kinds.push((3, vec(goal(stratum - 1, depth - 1, features), 1).prop_map(Goal::Not).boxed()));
        kinds.push((1, vec(goal(stratum - 1, depth - 1, features), 2).prop_map(Goal::Not).boxed()));
    }
    prop::strategy::Union::new_weighted(kinds).boxed()
}

fn constant() -> impl Strategy<Value = Argument> {
    (0..CONSTANTS).prop_map(Argument::Constant)
}

pub fn fact() -> impl Strategy<Value = Clause> {
    prop_oneof![6 => atom(0..1, constant()), 1 => atom(1..4, constant())]
        .prop_map(|head| Clause { head, body: Vec::new() })
}

pub fn rule(features: Features) -> impl Strategy<Value = Clause> {
    let open = (atom(1..4, named()), prop_oneof![9 => Just(1..4), 1 => Just(5..8)]).prop_flat_map(
        move |(head, length)| {
            let needed = if features.ranging { BTreeSet::new() } else { variables_in(&head.arguments) };
            let body = vec(goal(PREDICATES[head.predicate].2, 2, features), length)
                .prop_flat_map(move |goals| made_safe(goals, needed.clone()));
            (Just(head), body)
        },
    );
    let ground = (
        atom(2..4, constant()),
        vec(atom(0..3, constant()).prop_map(Goal::Atom), 1..3),
        prop::option::of(atom(0..2, constant())),
    );
    let ground = ground.prop_map(|(head, body, denied)| {
        (head, body.into_iter().chain(denied.map(|atom| Goal::Not(vec![Goal::Atom(atom)]))).collect())
    });
    prop_oneof![8 => open, 1 => ground].prop_map(|(head, body)| Clause { head, body })
}

pub fn program(features: Features) -> impl Strategy<Value = Vec<Clause>> {
    (vec(fact(), 8..22), vec(rule(features), 3..14))
        .prop_flat_map(|(facts, rules)| Just([facts, rules].concat()).prop_shuffle())
}

pub fn query(features: Features) -> impl Strategy<Value = Vec<Goal>> {
    let single =
        atom(1..4, prop_oneof![3 => named(), 1 => constant()]).prop_map(|atom| vec![Goal::Atom(atom)]);
    prop_oneof![3 => single, 1 => vec(goal(4, 1, features), 1..3).prop_flat_map(|goals| made_safe(goals, BTreeSet::new()))]
}
