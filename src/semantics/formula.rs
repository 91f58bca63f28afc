//! All the ground instances of a theory, as one propositional formula in conjunctive normal form.
//!
//! Built-ins are computed away. A disjunction in a body gets a proposition that is defined to be equivalent
//! to it, which keeps the formula linear in the instances and leaves the number of models as it was.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Theory, compute, tuples};
use crate::builtins::Literal;
use crate::host::{Meter, Stop};
use crate::kb::KnowledgeBase;
use crate::logic::{Fold, Term, Terms, conjuncts, disjuncts};

/// A proposition, or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signed(u32);

impl Signed {
    /// What is true when `proposition` has `value`.
    pub const fn new(proposition: usize, value: bool) -> Signed {
        Signed((proposition as u32) << 1 | value as u32)
    }

    pub fn proposition(self) -> usize {
        self.0 as usize >> 1
    }

    pub fn value(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn opposite(self) -> Signed {
        Signed(self.0 ^ 1)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) type Disjunction = SmallVec<[Signed; 4]>;

pub struct Formula {
    /// Proposition `n` is atom `n`. The defined propositions follow.
    pub atoms: Vec<Term>,
    pub(super) propositions: usize,
    pub(super) disjunctions: Vec<Disjunction>,
    size: usize,
}

impl Formula {
    pub fn of(
        theory: &Theory,
        terms: &mut Terms,
        atoms: Vec<Term>,
        meter: &mut Meter,
    ) -> Result<Formula, Stop> {
        let truth = Signed::new(atoms.len(), true);
        let mut known: FxHashMap<Term, Signed> =
            atoms.iter().enumerate().map(|(place, &atom)| (atom, Signed::new(place, true))).collect();
        let mut formula = Formula { propositions: atoms.len() + 1, atoms, disjunctions: Vec::new(), size: 0 };
        formula.require([truth]);
        for clause in theory.premises.iter().map(|premise| &premise.clause) {
            for values in tuples(theory.universe.constants.iter().copied(), clause.names().len()) {
                let mut parts = Disjunction::new();
                for (place, goal) in clause.atoms().into_iter().enumerate() {
                    let goal = terms.instantiate(goal, &values);
                    let part = formula.encode(theory.kb, terms, &mut known, goal);
                    parts.push(if place == 0 { part } else { part.opposite() });
                }
                meter.spend_holding(parts.len(), || terms.bytes() + formula.bytes() + known.len() * 16)?;
                if !parts.contains(&truth) {
                    formula.require(parts.into_iter().filter(|&part| part != truth.opposite()));
                }
            }
        }
        Ok(formula)
    }

    /// Roughly the memory that it takes, with the tables that a search builds on it.
    pub(super) fn bytes(&self) -> usize {
        self.disjunctions.len() * 48 + self.size * 12 + self.propositions * 64
    }

    fn require(&mut self, parts: impl IntoIterator<Item = Signed>) {
        let mut parts: Disjunction = parts.into_iter().collect();
        parts.sort_unstable();
        parts.dedup();
        if parts.windows(2).all(|pair| pair[0] != pair[1].opposite()) {
            self.size += parts.len();
            self.disjunctions.push(parts);
        }
    }

    /// What is true exactly when the ground `goal` is.
    fn encode(
        &mut self,
        kb: &KnowledgeBase,
        terms: &mut Terms,
        known: &mut FxHashMap<Term, Signed>,
        goal: Term,
    ) -> Signed {
        if let Some(&signed) = known.get(&goal) {
            return signed;
        }
        let mut fold = Fold::new([goal]);
        while let Some(goal) = fold.next(|or, parts| self.define(or, parts)) {
            match kb.literal(terms, goal) {
                _ if let Some(&signed) = known.get(&goal) => fold.leaf(signed),
                Literal::Call(inner) => fold.visit(inner),
                Literal::And => fold.branch(false, conjuncts(terms, goal)),
                Literal::Or => fold.branch(true, disjuncts(terms, goal)),
                _ => fold.leaf(Signed::new(self.atoms.len(), compute(kb, terms, goal))),
            }
        }
        known.insert(goal, fold.values[0]);
        fold.values[0]
    }

    /// A new proposition that is equivalent to the disjunction, or else the conjunction, of `parts`.
    fn define(&mut self, or: bool, parts: &[Signed]) -> Signed {
        // A conjunction is false exactly when the disjunction of the opposites is true.
        let parts = parts.iter().map(|&part| if or { part } else { part.opposite() });
        let any = Signed::new(self.propositions, or);
        self.propositions += 1;
        parts.clone().for_each(|part| self.require([part.opposite(), any]));
        self.require(parts.chain([any.opposite()]));
        Signed::new(any.proposition(), true)
    }
}
