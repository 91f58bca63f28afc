//! Decides a built-in on stored terms, for everything but the engines' compiled code.

use super::Builtin;
use crate::logic::arithmetic::{ArithmeticError, evaluate};
use crate::logic::{Substitution, Term, Terms};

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
    let [a, b] = [0, 1].map(|at| terms.arguments(goal).get(at).copied().unwrap_or(Term::NONE));
    Ok(match builtin {
        Builtin::True => test(true),
        Builtin::Equal => unify(terms, a, b),
        Builtin::Different if a != b && Substitution::unifier(terms, a, b).is_some() => Decision::Waits,
        Builtin::Different => test(a != b),
        Builtin::Is if !b.is_ground() => Decision::Waits,
        Builtin::Is => {
            let number = terms.number(value(terms, b)?);
            unify(terms, a, number)
        }
        Builtin::Compare(_) if !goal.is_ground() => Decision::Waits,
        Builtin::Compare(how) => test(how.holds(value(terms, a)?.compare(&value(terms, b)?))),
        Builtin::TypeTest(type_test) => type_test.decide(terms, a).map_or(Decision::Waits, test),
    })
}
