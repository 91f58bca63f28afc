//! One name with two numbers of arguments, which Prolog programs often have on purpose.

use super::QUICK_CHECK_CLAUSES;
use super::likely_mistakes::SAMPLE;
use crate::analysis::calls::called;
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Functor, Terms};

/// Whether two predicates of one name look deliberate, and not like a clause with an argument too few.
pub fn are_meant_as_two(kb: &KnowledgeBase, terms: &Terms, both: [Functor; 2]) -> bool {
    let first_clauses =
        |functor| kb.clauses_for(functor).iter().take(QUICK_CHECK_CLAUSES).map(|&id| kb.clause(id));
    let has_body = |functor| first_clauses(functor).any(|clause| !clause.body().is_empty());
    let is_dynamic = |functor| kb.own_definition(functor).is_some_and(|predicate| predicate.is_dynamic());
    let is_record = |clause: &Clause| {
        clause.is_ground_fact() && !terms.arguments(clause.head).iter().any(|argument| argument.is_compound())
    };
    let is_called = |functor| {
        kb.clauses().take(SAMPLE).any(|id| called(kb, terms, kb.clause(id).body()).contains(&functor))
    };
    // ProbLog's `evidence` takes one argument or two.
    kb.has_choices() && terms.text(both[0].name) == "evidence"
        || both.into_iter().all(has_body)
        || both.into_iter().any(is_dynamic)
        || is_wrapper_of(kb, terms, both[0], both[1])
        || is_wrapper_of(kb, terms, both[1], both[0])
        || !both.into_iter().flat_map(first_clauses).all(is_record) && both.into_iter().all(is_called)
}

/// Whether the one clause of `caller` passes any arguments on to its namesake `helper`.
pub fn is_wrapper_of(kb: &KnowledgeBase, terms: &Terms, caller: Functor, helper: Functor) -> bool {
    let &[only] = kb.clauses_for(caller) else { return false };
    let clause = kb.clause(only);
    caller.name == helper.name
        && terms.arguments(clause.head).iter().all(|argument| argument.is_variable())
        && called(kb, terms, clause.body()).contains(&helper)
}
