//! Which predicates Prolog must table.
//!
//! Tabling makes a recursion end wherever it has finitely many answers, and gives each answer once. But it
//! gives no answer until it has all of them, so a recursion that needs no help is better left alone.

use rustc_hash::FxHashSet;

use super::order::Modes;
use crate::analysis::any_subterm;
use crate::logic::{Term, Terms};
use crate::translate::rules::{Program, Rule};

/// By node, whether the predicate is tabled.
pub fn tabled(program: &Program, modes: &Modes) -> Vec<bool> {
    let mut tabled = vec![false; program.rules.len()];
    for members in &program.graph.components {
        let loops = members.iter().any(|&node| program.graph.is_recursive(node));
        let endless =
            |&node: &usize| program.rules[node].iter().any(|rule| program.counts_for_ever(node, rule));
        let needs_help = loops && !members.iter().any(endless) && !shrinks(program, members);
        for &node in members {
            let gives_a_set =
                program.traits[node].is_datalog() && (program.is_datalog() || modes.is_self_sufficient(node));
            let repeats = gives_a_set && may_repeat(program.terms, &program.rules[node]);
            let is_declared =
                program.kb.own_definition(program.graph.predicates[node]).is_some_and(|own| own.is_tabled());
            // The library's recursions end by themselves, or are meant to give answers for ever.
            tabled[node] = is_declared
                || !program.is_library(node) && (needs_help || repeats || program.traits[node].unstratified);
        }
    }
    tabled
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
    whole.is_open_compound() && any_subterm(terms, terms.arguments(whole), |term| term == part)
}
