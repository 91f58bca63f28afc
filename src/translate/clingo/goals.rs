//! The goals of one rule as clingo's literals.

use super::syntax::{Place, Syntax};
use crate::builtins::{Builtin, Comparison, TypeTest};
use crate::logic::{Term, TermKind, Variable};
use crate::translate::rules::Goal;

/// In clingo's order of terms the numbers come first, so whatever is at most this is a number.
const LAST_NUMBER: i32 = i32::MAX;

pub struct Goals<'a> {
    pub syntax: Syntax<'a>,
    /// The name of the predicate that holds of every constant.
    pub constant: &'a str,
    /// The variables that range over the constants.
    pub unbound: &'a [Variable],
}

impl Goals<'_> {
    /// The literals of `goals`, under `depth` negations. They must also bind `wanted`, and need not bind `bound`.
    pub fn conjunction(
        &self,
        goals: &[Goal],
        wanted: &[Variable],
        bound: &[Variable],
        depth: usize,
    ) -> Result<Vec<String>, String> {
        let (terms, mut here) = (self.syntax.terms, wanted.to_vec());
        here.extend(goals.iter().flat_map(|goal| goal.outer_variables(terms)));
        let ranging =
            self.unbound.iter().filter(|variable| here.contains(variable) && !bound.contains(variable));
        let mut literals: Vec<String> =
            ranging.map(|&variable| format!("{}({})", self.constant, self.name(variable))).collect();
        for goal in goals {
            // clingo would compare a name with a number, where we have no answer.
            if let Goal::Builtin(Builtin::Compare(_), _) = goal {
                let ranging = goal
                    .outer_variables(terms)
                    .into_iter()
                    .filter(|variable| self.unbound.contains(variable));
                literals.extend(ranging.map(|variable| format!("{} <= {LAST_NUMBER}", self.name(variable))));
            }
            literals.push(self.literal(goal, depth)?);
            literals.extend(self.syntax.definitions()?);
        }
        Ok(literals)
    }

    fn name(&self, variable: Variable) -> &str {
        &self.syntax.variables[variable.index()]
    }

    fn literal(&self, goal: &Goal, depth: usize) -> Result<String, String> {
        match goal {
            Goal::Atom(_, atom) => self.syntax.atom(*atom),
            Goal::Builtin(builtin, goal) => self.builtin(*builtin, *goal),
            Goal::Call(_) => Err("clingo cannot call a variable".to_owned()),
            Goal::Not(denied, awaited) => {
                let is_simple =
                    |variable: &Variable| awaited.contains(variable) || self.name(*variable) == "_";
                match &denied[..] {
                    [] => Ok("#false".to_owned()),
                    [only @ (Goal::Atom(..) | Goal::Builtin(..))]
                        if only.outer_variables(self.syntax.terms).iter().all(is_simple) =>
                    {
                        Ok(format!("not {}", self.literal(only, depth)?))
                    }
                    _ if depth > 0 => {
                        Err("in clingo, a negation inside another must stand before one atom".to_owned())
                    }
                    _ => Ok(format!(
                        "#false : {}",
                        self.conjunction(denied, &[], awaited, depth + 1)?.join(", ")
                    )),
                }
            }
        }
    }

    fn builtin(&self, builtin: Builtin, goal: Term) -> Result<String, String> {
        let side = |side: usize, place| self.syntax.term(self.syntax.terms.arguments(goal)[side], place);
        let (left, relation, right) = match builtin {
            Builtin::True => return Ok("#true".to_owned()),
            Builtin::TypeTest(test) if test == TypeTest(TermKind::is_number) => {
                return Ok(format!("{} <= {LAST_NUMBER}", side(0, Place::Data)?));
            }
            Builtin::TypeTest(_) => {
                return Err(format!("clingo has nothing like {}/1", self.syntax.terms.name_of(goal)));
            }
            Builtin::Equal => (Place::Data, "=", Place::Data),
            Builtin::Different => (Place::Data, "!=", Place::Data),
            Builtin::Is => (Place::Data, "=", Place::Expression),
            Builtin::Compare(comparison) => (Place::Expression, relation(comparison), Place::Expression),
        };
        Ok(format!("{} {relation} {}", side(0, left)?, side(1, right)?))
    }
}

fn relation(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Less => "<",
        Comparison::Greater => ">",
        Comparison::AtMost => "<=",
        Comparison::AtLeast => ">=",
        Comparison::Same => "=",
        Comparison::Other => "!=",
    }
}
