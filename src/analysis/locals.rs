//! Variables that are local to a negation or a `\=`: existentially quantified inside it, and so not waited for.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtins::{Builtin, Literal};
use crate::logic::{Clause, Connective, Term, Terms, Variable, walk_body};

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
        walk_body(terms, clause.body(), (), |goal, connective, ()| {
            if Literal::of(terms, goal) == Literal::Builtin(Builtin::Different) {
                for variable in terms.variables(&[goal]).into_iter().filter(is_anonymous) {
                    if occurrences.get_or_insert_with(|| clause.occurrences(terms))[variable.index()] == 1 {
                        owners.insert(variable, goal);
                    }
                }
            }
            (connective != Some(Connective::Call)).then_some(())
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
