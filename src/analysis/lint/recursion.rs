//! Left recursion: a cycle of clauses, each reached by the first goal of the one before, on the way round
//! which no argument gets smaller.

use rustc_hash::FxHashMap;

use super::{Finding, poll, rules};
use crate::analysis::index::ClauseIndex;
use crate::analysis::{Dependencies, ProgramAnalysis, any_subterm};
use crate::builtins::{Builtin, Literal};
use crate::host::{Budget, Stop};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Term, Terms, conjuncts, disjuncts};

pub fn find(kb: &KnowledgeBase, terms: &mut Terms, budget: &Budget) -> Result<Vec<Finding>, Stop> {
    let (ids, index) = (rules(kb), &mut ClauseIndex::default());
    // The rules are the first nodes, and each different first goal is one more.
    let mut uses: Vec<Vec<(usize, ())>> = vec![Vec::new(); ids.len()];
    let mut nodes = FxHashMap::default();
    for (node, &id) in ids.iter().enumerate() {
        poll(budget, node)?;
        for goal in first_atoms(kb, terms, kb.clause(id)) {
            let has_rules = terms.functor(goal).is_some_and(|functor| !kb.rules_for(functor).is_empty());
            if !has_rules || shrinks(terms, kb.clause(id).head, goal) {
                continue;
            }
            let goal_node = *nodes.entry(terms.canonical(goal)).or_insert(uses.len());
            if goal_node == uses.len() {
                let reached = index.matching(kb, terms, goal).filter_map(|id| ids.binary_search(&id).ok());
                uses.push(reached.map(|rule| (rule, ())).collect());
            }
            uses[node].push((goal_node, ()));
        }
    }
    let (mut findings, mut analysis) = (Vec::new(), None);
    for mut members in Dependencies::components_of(&uses).0.into_iter().filter(|members| members.len() > 1) {
        members.sort_unstable();
        let clauses: Vec<ClauseId> = members.iter().filter_map(|&n| ids.get(n).copied()).collect();
        let analysis = analysis.get_or_insert_with(|| ProgramAnalysis::of_all(kb, terms));
        let mut predicates = clauses.iter().filter_map(|&id| terms.functor(kb.clause(id).head));
        let is_unbounded = predicates.any(|predicate| analysis.traits(predicate).unbounded);
        findings.push(Finding::LeftRecursion { clauses, is_unbounded });
    }
    Ok(findings)
}

/// The atoms that depth-first search may come to first: one for each branch of a disjunction.
fn first_atoms(kb: &KnowledgeBase, terms: &Terms, clause: &Clause) -> Vec<Term> {
    let is_idle =
        |goal| matches!(kb.literal(terms, goal), Literal::Builtin(Builtin::True | Builtin::Different));
    let first = |goals: &[Term]| goals.iter().copied().find(|&goal| !is_idle(goal));
    let mut pending = Vec::from_iter(first(clause.body()));
    let mut atoms = Vec::new();
    while let Some(goal) = pending.pop() {
        match kb.literal(terms, goal) {
            Literal::Atom(_) => atoms.push(goal),
            Literal::Or => pending.extend(disjuncts(terms, goal)),
            Literal::And => pending.extend(first(&conjuncts(terms, goal))),
            _ => {}
        }
    }
    atoms
}

/// Whether an argument of `goal` is a proper part of an argument of `head`, as a list's tail is.
fn shrinks(terms: &Terms, head: Term, goal: Term) -> bool {
    let parts: Vec<Term> = terms.arguments(head).iter().flat_map(|&a| terms.arguments(a)).copied().collect();
    any_subterm(terms, &parts, |part| {
        !terms.arguments(head).contains(&part) && terms.arguments(goal).contains(&part)
    })
}
