//! Built-ins on stored terms.

use crate::logic::arithmetic::{ArithmeticError, evaluate};
use crate::logic::{Builtin, Substitution, Term, Terms};

pub enum Decision {
    Holds(Substitution),
    Fails,
    /// It cannot be decided until more of its variables are bound.
    Waits,
}

pub fn decide(terms: &mut Terms, builtin: Builtin, goal: Term) -> Result<Decision, ArithmeticError> {
    let test = |holds: bool| if holds { Decision::Holds(Substitution::default()) } else { Decision::Fails };
    let unify =
        |terms: &Terms, a, b| Substitution::unifier(terms, a, b).map_or(Decision::Fails, Decision::Holds);
    let value = |terms: &Terms, expression| evaluate(terms, expression, Term::variable);
    Ok(match (builtin, terms.arguments(goal)) {
        (Builtin::True, _) => test(true),
        (Builtin::Equal, &[a, b]) => unify(terms, a, b),
        (Builtin::Different, &[a, b]) if a == b => test(false),
        (Builtin::Different, &[a, b]) if Substitution::unifier(terms, a, b).is_none() => test(true),
        (Builtin::Is, &[result, expression]) if expression.is_ground() => {
            let number = terms.number(value(terms, expression)?);
            unify(terms, result, number)
        }
        (Builtin::Compare(comparison), &[a, b]) if goal.is_ground() => {
            test(comparison.holds(value(terms, a)?.compare(&value(terms, b)?)))
        }
        (Builtin::Number, &[a]) if !a.is_variable() => test(terms.is_number(a)),
        (Builtin::Atomic, &[a]) if !a.is_variable() => test(a.is_constant()),
        _ => Decision::Waits,
    })
}
