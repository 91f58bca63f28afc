//! For a predicate with few clauses, which of them may match a goal, worked out from its arguments at once.

use super::code::{MOST_ARGUMENTS, MOST_REGISTERS};
use super::heap::{Cell, Heap};
use super::procedure::{ANY, Candidate, key, stored_key};
use crate::kb::Predicate;
use crate::logic::{Functor, Terms, symbol};

/// A bit for each candidate of a procedure.
pub type Candidates = u32;

const MOST_CANDIDATES: usize = 24;

pub struct Switch {
    /// The stamp of the knowledge base that it is known to suit. Absent for a procedure that has no switch.
    pub stamp: Option<u64>,
    pub functor: Functor,
    pub has_only_facts: bool,
    all: Candidates,
    columns: Vec<Column>,
}

/// An argument in which some head has more than a variable.
struct Column {
    argument: usize,
    /// The candidates for each outermost symbol, and for any other.
    cases: Vec<(u32, Candidates)>,
    otherwise: Candidates,
}

impl Default for Switch {
    fn default() -> Self {
        Switch {
            stamp: None,
            functor: Functor::new(symbol::TRUE, 0),
            has_only_facts: true,
            all: 0,
            columns: Vec::new(),
        }
    }
}

impl Switch {
    pub fn new(
        terms: &Terms,
        predicate: &Predicate,
        candidates: &[Candidate],
        registers: usize,
        stamp: u64,
    ) -> Switch {
        let (functor, is_plain) = (predicate.functor, !predicate.is_askable() && !predicate.is_assumable());
        if !is_plain
            || candidates.len() > MOST_CANDIDATES
            || functor.arity as usize > MOST_ARGUMENTS
            || registers > MOST_REGISTERS
        {
            return Switch::default();
        }
        let column = |argument: usize| {
            let keys: Vec<u32> = candidates
                .iter()
                .map(|candidate| stored_key(terms, terms.arguments(candidate.head)[argument]))
                .collect();
            let fitting = |wanted: u32| {
                (0..)
                    .zip(&keys)
                    .filter(|&(_, &key)| key == wanted || key == ANY)
                    .map(|(bit, _)| 1 << bit)
                    .sum()
            };
            let cases: Vec<_> =
                keys.iter().filter(|&&key| key != ANY).map(|&key| (key, fitting(key))).collect();
            (!cases.is_empty()).then(|| Column { argument, cases, otherwise: fitting(ANY) })
        };
        let (all, columns) =
            ((1 << candidates.len()) - 1, (0..functor.arity as usize).filter_map(column).collect());
        Switch { stamp: Some(stamp), functor, has_only_facts: predicate.rules().is_empty(), all, columns }
    }

    #[inline(always)]
    pub fn candidates(&self, heap: &Heap, terms: &Terms, arguments: &[Cell; MOST_ARGUMENTS]) -> Candidates {
        let mut left = self.all;
        for column in &self.columns {
            let cell = arguments[column.argument % MOST_ARGUMENTS];
            if !cell.is_variable() {
                let key = key(cell, || heap.words(terms, cell));
                left &=
                    column.cases.iter().find(|case| case.0 == key).map_or(column.otherwise, |case| case.1);
                if left & left.wrapping_sub(1) == 0 {
                    break;
                }
            }
        }
        left
    }
}
