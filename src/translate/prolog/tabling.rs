//! Which predicates Prolog must table.
//!
//! Tabling makes a recursion end wherever it has finitely many answers, and gives each answer once. But it
//! gives no answer until it has all of them, so a recursion that needs no help is better left alone.

use rustc_hash::FxHashSet;

use super::order::Modes;
use crate::logic::{Polarity, Term, Terms};
use crate::translate::rules::{Program, Rule};

/// What is true of some rule that each predicate reaches, by node.
pub struct Recursion {
    creates: Vec<bool>,
    /// Something depends on its own negation, so that an atom can be neither true nor false.
    unstratified: Vec<bool>,
}

impl Recursion {
    pub fn of(program: &Program) -> Recursion {
        let graph = &program.graph;
        let reaching = |is_so: &dyn Fn(usize) -> bool| {
            let mut marked = vec![false; graph.predicates.len()];
            for members in &graph.components {
                let any = members
                    .iter()
                    .any(|&node| is_so(node) || graph.uses[node].iter().any(|&(used, _)| marked[used]));
                members.iter().for_each(|&node| marked[node] = any);
            }
            marked
        };
        let denies_itself = |node: usize| {
            let mut uses = graph.uses[node].iter();
            uses.any(|&(used, how)| {
                how == Polarity::Negative && graph.component_of[used] == graph.component_of[node]
            })
        };
        Recursion {
            creates: reaching(&|node| program.rules[node].iter().any(|rule| program.creates(rule))),
            unstratified: reaching(&denies_itself),
        }
    }

    pub fn is_datalog(&self) -> bool {
        !self.creates.contains(&true)
    }

    pub fn is_finite(&self, node: usize) -> bool {
        !self.creates[node]
    }

    pub fn is_unstratified(&self, node: usize) -> bool {
        self.unstratified[node]
    }

    /// By node, whether the predicate is tabled.
    pub fn tabled(&self, program: &Program, modes: &Modes) -> Vec<bool> {
        let mut tabled = vec![false; program.rules.len()];
        for members in &program.graph.components {
            let loops = members.iter().any(|&node| program.graph.is_recursive(node));
            let endless =
                |&node: &usize| program.rules[node].iter().any(|rule| program.counts_for_ever(node, rule));
            let needs_help = loops && !members.iter().any(endless) && !shrinks(program, members);
            for &node in members {
                let gives_a_set =
                    self.is_finite(node) && (self.is_datalog() || modes.is_self_sufficient(node));
                let repeats = gives_a_set && may_repeat(program.terms, &program.rules[node]);
                tabled[node] = needs_help || repeats || self.is_unstratified(node);
            }
        }
        tabled
    }
}

/// Whether an answer could have two proofs that differ in these rules.
fn may_repeat(terms: &Terms, rules: &[Rule]) -> bool {
    match rules {
        [only] => {
            let shown = terms.variables(&[only.head]);
            only.body
                .iter()
                .flat_map(|goal| goal.outer_variables(terms))
                .any(|variable| !shown.contains(&variable))
        }
        _ => rules.iter().any(|rule| !rule.body.is_empty() || !rule.head.is_ground()),
    }
}

/// Whether every recursive call takes a term apart: always in one argument, or in some while it keeps the rest.
fn shrinks(program: &Program, members: &[usize]) -> bool {
    let (mut always, mut never_grows): (Option<FxHashSet<usize>>, bool) = (None, true);
    for (node, rule) in
        members.iter().flat_map(|&node| program.rules[node].iter().map(move |rule| (node, rule)))
    {
        for call in program.recursive_calls(node, rule) {
            let (before, after) = (program.terms.arguments(rule.head), program.terms.arguments(call));
            let places = 0..before.len().min(after.len());
            let smaller: FxHashSet<usize> =
                places.filter(|&at| is_part_of(program.terms, after[at], before[at])).collect();
            never_grows &= !smaller.is_empty()
                && (0..after.len()).all(|at| smaller.contains(&at) || before.get(at) == after.get(at));
            always = Some(always.map_or(smaller.clone(), |always| &always & &smaller));
        }
    }
    never_grows || always.is_some_and(|places| !places.is_empty())
}

fn is_part_of(terms: &Terms, part: Term, whole: Term) -> bool {
    let mut found = false;
    terms.walk(terms.arguments(whole), |term| {
        found |= term == part;
        !found
    });
    found && whole.is_open_compound()
}
