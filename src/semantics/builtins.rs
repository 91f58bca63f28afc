//! The truth of a built-in, which is the same in every interpretation.

use crate::builtins::{Builtin, Decision, Literal, decide};
use crate::kb::KnowledgeBase;
use crate::logic::{Term, Terms};

/// The built-in under any negations, and whether their number is odd.
fn unwrap_negations(kb: &KnowledgeBase, terms: &Terms, mut goal: Term) -> Option<(Builtin, Term, bool)> {
    let mut negated = false;
    loop {
        match kb.literal(terms, goal) {
            Literal::Not(inner) => (goal, negated) = (inner, !negated),
            Literal::Builtin(builtin) => return Some((builtin, goal, negated)),
            _ => return None,
        }
    }
}

/// Whether `goal` is a built-in, perhaps negated.
pub fn is_computed(kb: &KnowledgeBase, terms: &Terms, goal: Term) -> bool {
    unwrap_negations(kb, terms, goal).is_some()
}

/// Whether a ground goal is a true built-in, or the negation of a false one.
/// A comparison is false of whatever has no numeric value.
pub fn compute(kb: &KnowledgeBase, terms: &mut Terms, goal: Term) -> bool {
    let Some((builtin, goal, negated)) = unwrap_negations(kb, terms, goal) else { return false };
    matches!(decide(terms, builtin, goal), Ok(Decision::Holds(_))) != negated
}
