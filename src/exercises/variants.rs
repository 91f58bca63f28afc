//! Whether two lists of atoms are the same but for their order and the names of their variables.
//!
//! That is as hard as graph isomorphism. A backtracking search pairs atoms of the same shape, and keeps the
//! renaming one to one; the usual case, the same order, needs no search.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::checker::{Checked, Checker};
use crate::logic::{Term, Variable, symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClauseMatch {
    Same,
    /// The same, but that an atom which is there several times is written less often.
    Merged,
    Different,
}

/// Each atom once, in order, with how often it occurs.
pub fn tally(atoms: &[Term]) -> Vec<(Term, usize)> {
    let mut counts: FxHashMap<Term, usize> = FxHashMap::default();
    atoms.iter().for_each(|&atom| *counts.entry(atom).or_default() += 1);
    atoms.iter().filter_map(|atom| counts.remove_entry(atom)).collect()
}

/// Pairs of variables, one to one, in the order made.
#[derive(Default)]
struct Renaming {
    forth: IndexMap<Variable, Variable, FxBuildHasher>,
    back: IndexSet<Variable, FxBuildHasher>,
}

impl Renaming {
    fn pair(&mut self, from: Variable, to: Variable) -> bool {
        match self.forth.get(&from) {
            Some(&known) => known == to,
            None => self.back.insert(to) && self.forth.insert(from, to).is_none(),
        }
    }

    fn undo(&mut self, mark: usize) {
        self.forth.truncate(mark);
        self.back.truncate(mark);
    }
}

impl Checker<'_> {
    pub fn clause_match(&mut self, expected: &[Term], written: &[Term]) -> Checked<ClauseMatch> {
        self.spend(1 + expected.len())?;
        if written.len() > expected.len() {
            return Ok(ClauseMatch::Different);
        }
        let (wanted, given) = (tally(expected), tally(written));
        if wanted.len() != given.len()
            || !(self.is_renamed_in_order(expected, written) || self.pair_up(&wanted, &given)?)
        {
            return Ok(ClauseMatch::Different);
        }
        Ok(if written.len() < expected.len() { ClauseMatch::Merged } else { ClauseMatch::Same })
    }

    fn is_renamed_in_order(&mut self, expected: &[Term], written: &[Term]) -> bool {
        let terms = &mut *self.cx.terms;
        let mut shape = |atoms: &[Term]| {
            let whole = terms.compound(symbol::AND, atoms);
            terms.canonical(whole)
        };
        expected.iter().any(|atom| !atom.is_ground()) && shape(expected) == shape(written)
    }

    fn pair_up(&mut self, wanted: &[(Term, usize)], given: &[(Term, usize)]) -> Checked<bool> {
        let terms = &mut *self.cx.terms;
        let mut by_shape: FxHashMap<Term, Vec<(Vec<Variable>, usize)>> = FxHashMap::default();
        for &(atom, count) in wanted {
            by_shape.entry(terms.canonical(atom)).or_default().push((terms.variables(&[atom]), count));
        }
        let mut atoms = Vec::new();
        for &(atom, count) in given {
            let Some(candidates) = by_shape.get(&terms.canonical(atom)) else { return Ok(false) };
            atoms.push((terms.variables(&[atom]), count, candidates));
        }
        let mut renaming = Renaming::default();
        // For each atom that is paired, its candidate and the size of the renaming before it.
        let mut chosen: Vec<(usize, usize)> = Vec::new();
        let mut next = 0;
        while let Some((variables, count, candidates)) = atoms.get(chosen.len()) {
            self.spend(1 + variables.len())?;
            let mark = renaming.forth.len();
            let (tried, mark) = match candidates.get(next) {
                Some((others, most))
                    if count <= most && variables.iter().zip(others).all(|(&a, &b)| renaming.pair(a, b)) =>
                {
                    chosen.push((std::mem::take(&mut next), mark));
                    continue;
                }
                Some(_) => (next, mark),
                None if let Some(last) = chosen.pop() => last,
                None => return Ok(false),
            };
            renaming.undo(mark);
            next = tried + 1;
        }
        Ok(true)
    }
}
