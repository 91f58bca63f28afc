//! The clauses of each predicate.

use smallvec::SmallVec;

use super::ClauseId;
use crate::logic::{Clause, Functor, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredicateId(u32);

impl PredicateId {
    const NONE: PredicateId = PredicateId(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub struct Predicate {
    pub functor: Functor,
    pub(super) clauses: SmallVec<[ClauseId; 4]>,
    pub(super) rules: SmallVec<[ClauseId; 4]>,
    pub(super) epoch: u32,
    pub(super) askables: u32,
    pub(super) assumables: u32,
    /// The predicate of the same name and another arity.
    namesake: PredicateId,
}

impl Predicate {
    /// In the order told.
    #[inline]
    pub fn clauses(&self) -> &[ClauseId] {
        &self.clauses
    }

    /// The clauses that are not ground facts.
    pub fn rules(&self) -> &[ClauseId] {
        &self.rules
    }

    /// Stays the same for as long as the only change is new ground facts at the end of the clauses.
    pub fn epoch(&self) -> u32 {
        self.epoch
    }

    pub fn is_askable(&self) -> bool {
        self.askables > 0
    }

    pub fn is_assumable(&self) -> bool {
        self.assumables > 0
    }

    pub fn is_defined(&self) -> bool {
        !self.clauses.is_empty() || self.is_askable() || self.is_assumable()
    }

    #[inline]
    pub(super) fn push(&mut self, id: ClauseId, clause: &Clause) {
        self.clauses.push(id);
        if !clause.is_ground_fact() {
            self.rules.push(id);
            self.epoch += 1;
        }
    }
}

/// Predicates are found through their symbol's number, which needs no hashing.
#[derive(Default)]
pub(super) struct Predicates {
    pub all: Vec<Predicate>,
    by_symbol: Vec<PredicateId>,
}

impl Predicates {
    #[inline]
    pub fn find(&self, functor: Functor) -> Option<PredicateId> {
        let mut id = *self.by_symbol.get(functor.name.index())?;
        loop {
            let predicate = self.all.get(id.index())?;
            if predicate.functor.arity == functor.arity {
                return Some(id);
            }
            id = predicate.namesake;
        }
    }

    pub fn named(&self, name: Symbol) -> impl Iterator<Item = &Predicate> {
        let first = self.by_symbol.get(name.index()).and_then(|id| self.all.get(id.index()));
        std::iter::successors(first, |predicate| self.all.get(predicate.namesake.index()))
    }

    #[inline]
    pub fn intern(&mut self, functor: Functor) -> PredicateId {
        if let Some(id) = self.find(functor) {
            return id;
        }
        if self.by_symbol.len() <= functor.name.index() {
            self.by_symbol.resize(functor.name.index() + 1, PredicateId::NONE);
        }
        let id = PredicateId(self.all.len() as u32);
        let namesake = std::mem::replace(&mut self.by_symbol[functor.name.index()], id);
        let (clauses, rules) = Default::default();
        self.all.push(Predicate { functor, clauses, rules, epoch: 0, askables: 0, assumables: 0, namesake });
        id
    }
}
