//! The abducibles: which atoms may be assumed, and what replaces a variable that nothing binds.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::AbducibleKind;
use crate::analysis::any_subterm;
use crate::analysis::index::ClauseIndex;
use crate::explain::Workspace;
use crate::logic::{Functor, Substitution, Term, Terms, Variable, symbol};

/// The name of a Skolem constant, which is invented where no known individual will do.
pub const WITNESS: &str = "something";

/// Whether an invented individual occurs in `atoms`.
pub fn has_witness(terms: &Terms, atoms: &[Term]) -> bool {
    let arguments: Vec<Term> = atoms.iter().flat_map(|&atom| terms.arguments(atom)).copied().collect();
    any_subterm(terms, &arguments, |part| part.as_name().is_some_and(|name| terms.text(name) == WITNESS))
}

#[derive(Default)]
pub struct Abducibles {
    pub kind: AbducibleKind,
    declared: FxHashMap<Functor, Declared>,
    query: Vec<Term>,
    /// Present once a variable has ranged over them.
    constants: Option<Rc<[Term]>>,
    /// Whether the search skipped a branch that might have given a set of facts.
    pub gave_up: bool,
    /// Whether a missing fact had a variable that nothing binds.
    pub lacked_values: bool,
}

/// The assumables of one predicate.
#[derive(Default)]
struct Declared {
    all: Vec<Term>,
    ground: FxHashSet<Term>,
    open: Vec<Term>,
}

impl Abducibles {
    pub fn new(space: &Workspace, kind: AbducibleKind, query: &[Term]) -> Abducibles {
        let mut declared: FxHashMap<Functor, Declared> = FxHashMap::default();
        for atom in space.kb.assumables().map(|clause| clause.head) {
            let Some(functor) = space.terms.functor(atom) else { continue };
            let entry = declared.entry(functor).or_default();
            entry.all.push(atom);
            if atom.is_ground() {
                entry.ground.insert(atom);
            } else {
                entry.open.push(atom);
            }
        }
        Abducibles { kind, declared, query: query.to_vec(), ..Abducibles::default() }
    }

    /// The most general instances of `goal` that may be assumed, as far as can be told before they are ground.
    pub fn instances(&mut self, space: &mut Workspace, index: &mut ClauseIndex, goal: Term) -> Vec<Term> {
        let Some(functor) = space.terms.functor(goal) else { return Vec::new() };
        if self.kind == AbducibleKind::MissingFacts {
            let heads = index.candidates(space.kb, space.terms, goal);
            let is_covered = heads.iter().any(|&id| space.terms.is_instance(goal, space.kb.clause(id).head));
            // A fact for a predicate of the library would replace it.
            let is_library =
                space.kb.own_definition(functor).is_none() && space.kb.definition(functor).is_some();
            if is_covered || is_library || goal == Term::name(symbol::FALSE) {
                return Vec::new();
            }
            // If its rules have compound terms in their heads, later goals could bind it in infinitely many ways.
            let arguments = |&id| space.terms.arguments(space.kb.clause(id).head);
            let mut in_heads = space.kb.rules_for(functor).iter().flat_map(arguments);
            let is_unbounded = !goal.is_ground()
                && in_heads.any(|argument| argument.is_open_compound())
                && !self.admits(space, index, goal);
            self.lacked_values |= is_unbounded;
            return Vec::from_iter((!is_unbounded).then_some(goal));
        }
        let Some(declared) = self.declared.get(&functor) else { return Vec::new() };
        if declared.ground.contains(&goal) {
            return vec![goal];
        }
        let apart = space.terms.variable_bound(&[goal]);
        let instance = |&pattern: &Term| {
            let pattern = space.terms.shift(pattern, apart);
            Some(Substitution::unifier(space.terms, pattern, goal)?.apply(space.terms, goal))
        };
        if goal.is_ground() { &declared.open } else { &declared.all }.iter().filter_map(instance).collect()
    }

    /// Whether an instance of one of the [`instances`](Self::instances) may be assumed.
    pub fn admits(&self, space: &mut Workspace, index: &mut ClauseIndex, atom: Term) -> bool {
        self.kind == AbducibleKind::Assumables || index.matching(space.kb, space.terms, atom).next().is_none()
    }

    /// The constants that a variable of an assumable ranges over.
    pub fn constants(&mut self, space: &mut Workspace) -> Rc<[Term]> {
        Rc::clone(self.constants.get_or_insert_with(|| match space.kb.constants(space.terms, &self.query) {
            none if none.is_empty() => [space.terms.name(WITNESS)].into(),
            constants => constants.into(),
        }))
    }

    pub fn has_ranged(&self) -> bool {
        self.constants.is_some()
    }

    /// Invents individuals for `variables`, unless a clause matches one of the `atoms` in which they occur.
    /// In that case the clause's own individuals have been tried, and a new one is unlikely to be what is missing.
    pub fn witnesses(
        &mut self,
        space: &mut Workspace,
        index: &mut ClauseIndex,
        atoms: &[Term],
        variables: &[Variable],
    ) -> Option<Substitution> {
        self.lacked_values = true;
        for &atom in atoms {
            let is_concerned = space.terms.variables(&[atom]).iter().any(|v| variables.contains(v));
            if is_concerned && !self.admits(space, index, atom) {
                return None;
            }
        }
        let mut unifier = Substitution::default();
        for (&variable, number) in variables.iter().zip(1..) {
            let witness =
                space.terms.name(&if number == 1 { WITNESS.into() } else { format!("{WITNESS}{number}") });
            unifier.unify(space.terms, Term::variable(variable), witness);
        }
        Some(unifier)
    }
}
