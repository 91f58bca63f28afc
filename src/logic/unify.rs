//! Unification of stored terms, with the occurs check.

use rustc_hash::FxHashSet;

use super::{Substitution, Term, Terms, Variable};

/// Why two terms do not unify.
#[derive(Clone, Copy, Debug)]
pub enum Mismatch {
    Clash(Term, Term),
    Occurs(Variable, Term),
}

/// One equation of a unification, and what became of it.
#[derive(Clone, Copy, Debug)]
pub enum UnifyStep {
    Identical(Term),
    Decompose(Term, Term),
    Bind(Variable, Term),
}

impl Substitution {
    /// The most general unifier of two terms, if they have one.
    pub fn unifier(terms: &Terms, a: Term, b: Term) -> Option<Substitution> {
        let mut unifier = Substitution::default();
        unifier.unify(terms, a, b).then_some(unifier)
    }

    /// Extends this substitution to unify `a` and `b`. After a failure it is of no further use.
    pub fn unify(&mut self, terms: &Terms, a: Term, b: Term) -> bool {
        self.unify_watching(terms, a, b, |_| {}).is_ok()
    }

    pub fn unify_watching(
        &mut self,
        terms: &Terms,
        a: Term,
        b: Term,
        mut watch: impl FnMut(UnifyStep),
    ) -> Result<(), Mismatch> {
        let mut equations = vec![(a, b)];
        let mut decomposed = FxHashSet::default();
        while let Some((a, b)) = equations.pop() {
            let (a, b) = (self.resolve_for_good(a), self.resolve_for_good(b));
            let binding = a.as_variable().map(|v| (v, b)).or(b.as_variable().map(|v| (v, a)));
            if a == b {
                watch(UnifyStep::Identical(a));
            } else if let Some((variable, value)) = binding {
                if self.occurs(terms, variable, value) {
                    return Err(Mismatch::Occurs(variable, value));
                }
                watch(UnifyStep::Bind(variable, value));
                self.bind(variable, value);
            } else if !a.is_compound() || terms.functor(a) != terms.functor(b) {
                return Err(Mismatch::Clash(a, b));
            } else if decomposed.insert((a, b)) {
                watch(UnifyStep::Decompose(a, b));
                equations
                    .extend(terms.arguments(a).iter().copied().zip(terms.arguments(b).iter().copied()).rev());
            }
        }
        Ok(())
    }

    fn occurs(&self, terms: &Terms, variable: Variable, term: Term) -> bool {
        if !term.is_open_compound() {
            return false;
        }
        let mut pending = vec![term];
        let mut entered = FxHashSet::default();
        while let Some(term) = pending.pop() {
            let term = self.resolve(term);
            if term == Term::variable(variable) {
                return true;
            }
            if term.is_open_compound() && entered.insert(term) {
                pending.extend(terms.arguments(term));
            }
        }
        false
    }
}

impl Terms {
    /// Whether `term` is an instance of `pattern`. `values` holds the pattern's variables by number,
    /// with [`Term::NONE`] for those still free, and receives what they match.
    pub fn matches(&self, pattern: Term, term: Term, values: &mut [Term]) -> bool {
        let mut pairs: smallvec::SmallVec<[(Term, Term); 8]> = smallvec::smallvec![(pattern, term)];
        let mut entered = FxHashSet::default();
        while let Some((pattern, term)) = pairs.pop() {
            if let Some(variable) = pattern.as_variable() {
                let value = &mut values[variable.index()];
                if *value == Term::NONE {
                    *value = term;
                } else if *value != term {
                    return false;
                }
            } else if pattern.is_ground() {
                if pattern != term {
                    return false;
                }
            } else if self.functor(pattern) != self.functor(term) {
                return false;
            } else if pairs.is_empty() || entered.insert((pattern, term)) {
                pairs.extend(
                    self.arguments(pattern).iter().copied().zip(self.arguments(term).iter().copied()),
                );
            }
        }
        true
    }

    pub fn is_instance(&self, term: Term, pattern: Term) -> bool {
        self.matches(pattern, term, &mut vec![Term::NONE; self.variable_bound(&[pattern]) as usize])
    }
}
