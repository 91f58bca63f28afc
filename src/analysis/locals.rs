//! The variables that mean "there is none", which a negation or a `\=` does not wait for.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Builtin, Clause, Literal, Term, Terms, Variable};

/// Each such variable of a clause, with the goal that it belongs to.
#[derive(Default)]
pub struct Locals(FxHashMap<Variable, Term>);

impl Locals {
    pub fn of_clause(terms: &Terms, clause: &Clause) -> Locals {
        let mut owners = clause.local_variables(terms);
        let is_anonymous =
            |variable: &Variable| terms.text(clause.names()[variable.index()]).starts_with('_');
        let mut occurrences = None;
        // `X \= f(_)` is the negation of `X = f(_)`.
        terms.walk(clause.body(), |goal| match Literal::of(terms, goal) {
            Literal::Builtin(Builtin::Different) => {
                for variable in terms.variables(&[goal]).into_iter().filter(is_anonymous) {
                    if occurrences.get_or_insert_with(|| clause.occurrences(terms))[variable.index()] == 1 {
                        owners.insert(variable, goal);
                    }
                }
                false
            }
            literal => matches!(literal, Literal::And | Literal::Or | Literal::Not(_)),
        });
        Locals(owners)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, variable: Variable) -> bool {
        self.0.contains_key(&variable)
    }

    /// Those that belong to `goal`, or to a negation inside it.
    pub fn of(&self, terms: &Terms, goal: Term) -> Vec<Variable> {
        if self.is_empty() {
            return Vec::new();
        }
        let mut inside = FxHashSet::default();
        terms.walk(&[goal], |part| part.is_open_compound() && inside.insert(part));
        let mut variables = terms.variables(&[goal]);
        variables.retain(|variable| self.0.get(variable).is_some_and(|owner| inside.contains(owner)));
        variables
    }
}
