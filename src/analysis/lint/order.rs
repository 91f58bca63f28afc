//! A negation or a test that stands before the goal that binds its variable. ponens waits there, and Prolog does not.

use rustc_hash::FxHashMap;

use super::{Finding, Flaw, WholeProgram};
use crate::analysis::Locals;
use crate::builtins::{Builtin, Literal, is_dif};
use crate::kb::ClauseId;
use crate::logic::{Terms, Variable};

pub fn too_early(whole: &WholeProgram, terms: &Terms, id: ClauseId) -> Option<Finding> {
    let kb = whole.kb;
    let clause = Some(kb.clause(id)).filter(|clause| !clause.names().is_empty())?;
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
    let (locals, in_head) = (Locals::of_clause(kb, terms, clause), terms.variables(&[clause.head]));
    // A head variable is assumed to be bound by the caller, except in a non-recursive Datalog look-up.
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
        Some(Finding::In(id, Flaw::TooEarly { place, variable, binder, is_pure: !traits.procedural }))
    })
}
