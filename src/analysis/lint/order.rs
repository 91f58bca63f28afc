//! A negation or a test that stands before the goal that binds its variable. ponens waits there, and Prolog does not.

use rustc_hash::FxHashMap;

use super::{Finding, Whole, poll, rules};
use crate::analysis::Locals;
use crate::builtins::{Builtin, Literal, is_dif};
use crate::host::{Budget, Stop};
use crate::kb::{ClauseId, KnowledgeBase};
use crate::logic::{Terms, Variable};

pub fn find(
    kb: &KnowledgeBase,
    terms: &mut Terms,
    whole: &Whole,
    budget: &Budget,
) -> Result<Vec<Finding>, Stop> {
    let mut findings = Vec::new();
    for (step, id) in rules(kb).into_iter().enumerate() {
        poll(budget, step)?;
        if !kb.clause(id).names().is_empty() {
            findings.extend(too_early(kb, terms, whole, id));
        }
    }
    Ok(findings)
}

fn too_early(kb: &KnowledgeBase, terms: &Terms, whole: &Whole, id: ClauseId) -> Option<Finding> {
    let clause = kb.clause(id);
    let traits = whole.analysis.traits(terms.functor(clause.head)?);
    // The place of the first goal that can bind each variable.
    let mut binders: FxHashMap<Variable, usize> = FxHashMap::default();
    for (place, &goal) in clause.body().iter().enumerate() {
        let bound = match kb.literal(terms, goal) {
            Literal::Builtin(Builtin::Is) => terms.arguments(goal)[0],
            Literal::Not(_)
            | Literal::Builtin(Builtin::Compare(_) | Builtin::TypeTest(_) | Builtin::Different) => {
                continue;
            }
            _ => goal,
        };
        terms
            .variables(&[bound])
            .into_iter()
            .for_each(|variable| _ = binders.entry(variable).or_insert(place));
    }
    let (locals, in_head) = (Locals::of_clause(terms, clause), terms.variables(&[clause.head]));
    // A caller binds what a recursion or a computation is to test. Only a look-up is also asked with variables.
    let is_looked_up = |binder: usize| {
        let predicate = terms.functor(clause.body()[binder]).and_then(|functor| kb.own_definition(functor));
        traits.is_datalog() && predicate.is_some_and(|known| !whole.analysis.is_recursive(known.functor))
    };
    clause.body().iter().enumerate().find_map(|(place, &goal)| {
        let awaited = match kb.literal(terms, goal) {
            Literal::Builtin(Builtin::Different) if is_dif(terms, terms.functor(goal)?) => return None,
            Literal::Not(_) | Literal::Builtin(Builtin::Different) => locals.shared(terms, goal),
            Literal::Builtin(builtin) => terms.variables(builtin.inputs(terms, goal)),
            _ => return None,
        };
        let late = awaited.into_iter().filter_map(|variable| Some((*binders.get(&variable)?, variable)));
        let (binder, variable) = late
            .filter(|&(binder, variable)| {
                binder > place && (!in_head.contains(&variable) || is_looked_up(binder))
            })
            .max()?;
        Some(Finding::TooEarly { clause: id, place, variable, binder, is_pure: !traits.procedural })
    })
}
