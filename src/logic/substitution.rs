//! Substitutions, and applying them.

use rustc_hash::FxHashMap;

use super::{Fold, Term, Terms, Variable};

/// Bindings of variables. A value may hold variables that are bound in turn, but never in a cycle.
#[derive(Clone, Debug, Default)]
pub struct Substitution(FxHashMap<Variable, Term>);

impl Substitution {
    pub fn get(&self, variable: Variable) -> Option<Term> {
        self.0.get(&variable).copied()
    }

    pub(super) fn bind(&mut self, variable: Variable, value: Term) {
        self.0.insert(variable, value);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Follows bindings until `term` is not a bound variable.
    pub fn resolve(&self, mut term: Term) -> Term {
        while let Some(value) = term.as_variable().and_then(|variable| self.get(variable)) {
            term = value;
        }
        term
    }

    /// As [`resolve`](Self::resolve), and binds each variable on the way straight to the result.
    /// Without that, a long chain of equations would take quadratic time.
    pub(super) fn resolve_for_good(&mut self, mut term: Term) -> Term {
        let end = self.resolve(term);
        while let Some(value) = term.as_variable().and_then(|variable| self.0.get_mut(&variable)) {
            term = std::mem::replace(value, end);
        }
        end
    }

    /// Makes every later look-up a single step.
    pub fn shorten(&mut self) {
        for variable in self.0.keys().copied().collect::<Vec<_>>() {
            self.resolve_for_good(Term::variable(variable));
        }
    }

    /// `term` with no bound variable left in it.
    pub fn apply(&self, terms: &mut Terms, term: Term) -> Term {
        if self.is_empty() {
            return term;
        }
        terms.rebuild(term, true, |variable| self.resolve(Term::variable(variable)))
    }

    pub fn apply_all(&self, terms: &mut Terms, items: &[Term]) -> Vec<Term> {
        items.iter().map(|&item| self.apply(terms, item)).collect()
    }
}

impl Terms {
    /// Replaces every variable of `term` at once.
    pub fn replace(&mut self, term: Term, value_of: impl FnMut(Variable) -> Term) -> Term {
        self.rebuild(term, false, value_of)
    }

    /// Replaces variable `n` by `values[n]`.
    pub fn instantiate(&mut self, term: Term, values: &[Term]) -> Term {
        self.replace(term, |variable| {
            values.get(variable.index()).copied().unwrap_or(Term::variable(variable))
        })
    }

    /// Renames apart, by adding `offset` to the number of each variable.
    pub fn shift(&mut self, term: Term, offset: u32) -> Term {
        self.replace(term, |variable| Term::variable(Variable(variable.0 + offset)))
    }

    /// Numbers the variables in order of first occurrence, so that variants become identical.
    pub fn canonical(&mut self, term: Term) -> Term {
        let mut numbers = FxHashMap::default();
        self.replace(term, |variable| {
            let next = Variable(numbers.len() as u32);
            Term::variable(*numbers.entry(variable).or_insert(next))
        })
    }

    /// One more than the highest variable number in `roots`.
    pub fn variable_bound(&self, roots: &[Term]) -> u32 {
        self.variables(roots).iter().map(|variable| variable.0 + 1).max().unwrap_or(0)
    }

    /// Maps the variables of `root` from left to right; with `again`, also those inside their values.
    fn rebuild(&mut self, root: Term, again: bool, mut value_of: impl FnMut(Variable) -> Term) -> Term {
        if root.is_ground() {
            return root;
        }
        let (mut fold, mut known) = (Fold::new([root]), FxHashMap::default());
        while let Some(term) = fold.next(|term, arguments| {
            let built = self.functor(term).map_or(term, |functor| self.compound(functor.name, arguments));
            if term != root {
                known.insert(term, built);
            }
            built
        }) {
            match term.as_variable().map(&mut value_of) {
                Some(value) if again && value.is_open_compound() => fold.visit(value),
                Some(value) => fold.leaf(value),
                None if term.is_ground() => fold.leaf(term),
                None if let Some(&built) = known.get(&term) => fold.leaf(built),
                None => fold.branch(term, self.arguments(term).iter().copied()),
            }
        }
        fold.values[0]
    }
}
