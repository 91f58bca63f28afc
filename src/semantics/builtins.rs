//! The truth of a built-in, which is the same in every interpretation.

use crate::kb::KnowledgeBase;
use crate::logic::arithmetic::evaluate;
use crate::logic::{Builtin, Literal, Term, Terms};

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
    let value = |terms: &Terms, expression| evaluate(terms, expression, Term::variable).ok();
    let holds = match (builtin, terms.arguments(goal)) {
        (Builtin::Equal, [a, b]) => a == b,
        (Builtin::Different, [a, b]) => a != b,
        (Builtin::Is, &[a, b]) => value(terms, b).is_some_and(|number| terms.number(number) == a),
        (Builtin::Compare(comparison), &[a, b]) => {
            value(terms, a).zip(value(terms, b)).is_some_and(|(a, b)| comparison.holds(a.compare(&b)))
        }
        (Builtin::Number, &[a]) => terms.is_number(a),
        (Builtin::Atomic, [a]) => a.is_constant(),
        _ => builtin == Builtin::True,
    };
    holds != negated
}
