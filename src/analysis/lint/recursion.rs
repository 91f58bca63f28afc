//! Left recursion: a cycle of clauses, each reached by the first goal of the one before, on the way round
//! which no argument gets smaller.

use rustc_hash::FxHashMap;

use super::{Finding, WholeProgram, poll};
use crate::analysis::index::ClauseIndex;
use crate::analysis::{Cycle, Dependencies, any_subterm};
use crate::builtins::{Builtin, Literal};
use crate::host::Stop;
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Clause, Polarity, Term, Terms, conjuncts, disjuncts, is_conditional, symbol};

/// How many of the first rules of a predicate are searched for a cut.
const MOST_GUARDS: usize = 50;

pub fn find(whole: &WholeProgram, terms: &mut Terms, findings: &mut Vec<Finding>) -> Result<(), Stop> {
    let (kb, ids, index) = (whole.kb, &whole.rules, &mut ClauseIndex::default());
    // The rules are the first nodes, and each different first goal is one more.
    let mut uses: Vec<Vec<(usize, ())>> = vec![Vec::new(); ids.len()];
    let mut nodes = FxHashMap::default();
    for (node, &id) in ids.iter().enumerate() {
        poll(whole.budget, node)?;
        if is_guarded(whole, terms, id) {
            continue;
        }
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

    for mut members in Dependencies::components_of(&uses).0.into_iter().filter(|members| members.len() > 1) {
        members.sort_unstable();
        let clauses: Vec<ClauseId> = members.iter().filter_map(|&n| ids.get(n).copied()).collect();
        let mut predicates = clauses.iter().filter_map(|&id| terms.functor(kb.clause(id).head));
        let is_unbounded = predicates.any(|predicate| whole.analysis.traits(predicate).unbounded);
        findings.push(Finding::LeftRecursion { clauses, is_unbounded });
    }
    Ok(())
}

/// Whether Prolog has its own reason not to loop in this clause: a table, or a cut in an earlier clause. `p :- p` in a
/// procedural program is how `repeat` is written.
fn is_guarded(whole: &WholeProgram, terms: &Terms, id: ClauseId) -> bool {
    let (kb, clause) = (whole.kb, whole.kb.clause(id));
    let Some(predicate) = terms.functor(clause.head).and_then(|functor| kb.definition(functor)) else {
        return false;
    };
    let has_cut = |&earlier: &ClauseId| kb.clause(earlier).body().contains(&Term::name(symbol::CUT));
    predicate.is_tabled()
        || whole.analysis.whole.procedural
            && (clause.body() == [clause.head] && predicate.clauses().len() > 1 && !clause.head.is_compound()
                || predicate.rules().iter().take_while(|&&other| other < id).take(MOST_GUARDS).any(has_cut))
}

/// Whether a cycle through a negation may leave a query open. It cannot if each negation takes a term apart, and a
/// procedural program has Prolog's reading in any case.
pub fn may_loop(whole: &WholeProgram, terms: &Terms, Cycle(links): &Cycle) -> bool {
    let (kb, graph) = (whole.kb, &whole.analysis.graph);
    let Some(&(first, _)) = links.first() else { return false };
    let members = graph.component(first).map_or(&[][..], |component| &graph.components[component]);
    let mut is_open = false;
    for &id in members.iter().flat_map(|&node| kb.rules_for(graph.predicates[node])) {
        kb.each_atom(terms, kb.clause(id).body(), |goal, functor, polarity| {
            is_open |= polarity == Polarity::Negative
                && graph.component(functor) == graph.component(first)
                && !shrinks(terms, kb.clause(id).head, goal);
        });
    }
    is_open && !whole.analysis.traits(first).procedural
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
            _ if is_conditional(terms, goal) => pending.push(terms.arguments(goal)[0]),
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
