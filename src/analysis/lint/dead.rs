//! Clauses that can never fire.
//!
//! This is the bottom-up procedure on a coarser program, where each goal is taken alone: a goal may hold if
//! it matches the head of a clause that may fire, and a clause may fire if all its atoms may hold.

use rustc_hash::FxHashMap;

use super::{DeadCause, Finding, Flaw, WholeProgram, poll};
use crate::analysis::index::ClauseIndex;
use crate::builtins::{Decision, Literal, decide};
use crate::host::Stop;
use crate::kb::ClauseId;
use crate::logic::{Choice, Term, Terms};

/// A goal that no fact and no declaration supports.
struct Needed {
    /// `None` once a clause that may fire supports it.
    cause: Option<DeadCause>,
    users: Vec<ClauseId>,
}

#[derive(Default)]
struct Rule {
    /// Its goals as written, with their places among the needed.
    needs: Vec<(Term, usize)>,
    unmet: usize,
    gives: Vec<usize>,
}

pub fn find(whole: &WholeProgram, terms: &mut Terms, findings: &mut Vec<Finding>) -> Result<(), Stop> {
    let (kb, ids, index) = (whole.kb, &whole.rules, &mut ClauseIndex::default());
    let mut rules: FxHashMap<ClauseId, Rule> = FxHashMap::default();
    let mut places: FxHashMap<Term, usize> = FxHashMap::default();
    let mut needed: Vec<Needed> = Vec::new();
    for (step, (id, &goal)) in
        ids.iter().flat_map(|&id| kb.clause(id).body().iter().map(move |g| (id, g))).enumerate()
    {
        poll(whole.budget, step)?;
        let place = *places.entry(terms.canonical(goal)).or_insert(needed.len());
        if place == needed.len() {
            let (cause, givers) = support(whole, terms, index, goal);
            givers.into_iter().for_each(|giver| rules.entry(giver).or_default().gives.push(place));
            needed.push(Needed { cause, users: Vec::new() });
        }
        let rule = rules.entry(id).or_default();
        if needed[place].cause.is_some() {
            needed[place].users.push(id);
            rule.needs.push((goal, place));
            rule.unmet += 1;
        }
    }
    // A procedural clause may be run for what it does before it fails, as a loop that never ends is.
    let is_procedural = |id: ClauseId| {
        terms.functor(kb.clause(id).head).is_some_and(|functor| whole.analysis.traits(functor).procedural)
    };
    let mut firing: Vec<ClauseId> =
        ids.iter().copied().filter(|&id| rules[&id].unmet == 0 || is_procedural(id)).collect();
    while let Some(id) = firing.pop() {
        for place in std::mem::take(&mut rules.entry(id).or_default().gives) {
            needed[place].cause = None;
            for user in std::mem::take(&mut needed[place].users) {
                let rule = rules.entry(user).or_default();
                rule.unmet -= 1;
                firing.extend((rule.unmet == 0).then_some(user));
            }
        }
    }
    findings.extend(ids.iter().filter_map(|&clause| {
        let unmet =
            rules[&clause].needs.iter().filter_map(|&(goal, place)| Some((goal, needed[place].cause?)));
        let (goal, cause) = unmet.min_by_key(|&(_, cause)| cause == DeadCause::NoClauseFires)?;
        Some(Finding::In(clause, Flaw::NeverFires { goal, cause }))
    }));
    Ok(())
}

/// Why `goal` cannot hold, unless one of the rules that come with the reason fires.
fn support(
    whole: &WholeProgram,
    terms: &mut Terms,
    index: &mut ClauseIndex,
    goal: Term,
) -> (Option<DeadCause>, Vec<ClauseId>) {
    let kb = whole.kb;
    let cause = match kb.literal(terms, goal) {
        Literal::Builtin(builtin) => {
            matches!(decide(terms, builtin, goal), Ok(Decision::Fails)).then_some(DeadCause::FalseTest)
        }
        Literal::Atom(functor) if kb.row(terms, functor).is_some() || Choice::is_goal(terms, functor) => None,
        Literal::Atom(functor) if whole.changes.asserts_any || whole.changes.named.contains(&functor) => None,
        Literal::Atom(functor) => match kb.definition(functor) {
            None => Some(DeadCause::Undefined),
            Some(predicate)
                if predicate.is_askable() || predicate.is_assumable() || predicate.is_dynamic() =>
            {
                None
            }
            Some(_) => {
                let has_body = |id| (!kb.clause(id).body().is_empty()).then_some(id);
                match index.matching(kb, terms, goal).map(has_body).collect::<Option<Vec<_>>>() {
                    None => None,
                    Some(givers) if givers.is_empty() => Some(DeadCause::NoHeadMatches),
                    Some(givers) => return (Some(DeadCause::NoClauseFires), givers),
                }
            }
        },
        _ => None,
    };
    (cause, Vec::new())
}
