//! Looking for variables in a term: the occurs check and its kin.

use rustc_hash::FxHashSet;

use super::{Cell, Entered, Heap};

/// Large terms that were found to be ground. Without them, a loop that adds to a list and checks it each time
/// round would take quadratic time.
#[derive(Default)]
pub(super) struct GroundTerms {
    terms: FxHashSet<Cell>,
    /// Each term, with the place on the trail of a marker that was left when it was found. Once backtracking has
    /// removed the marker, the term may have a variable again.
    found: Vec<(Cell, usize)>,
}

/// A ground term is remembered if finding that out took more steps than this.
const WORTH_REMEMBERING: usize = 24;

impl Heap {
    /// Whether `part`, an unbound variable or a compound term, is `term` or stands inside it.
    #[inline(never)]
    pub fn occurs(&mut self, part: Cell, term: Cell) -> bool {
        let part = part.shared();
        self.find_open(term, |found| found == part).is_some()
    }

    /// The first unbound variable of a term.
    #[inline]
    pub fn any_variable(&mut self, term: Cell) -> Option<Cell> {
        self.find_open(term, Cell::is_variable)
    }

    /// The unbound variables of a term, each once, in order of first occurrence.
    pub fn variables(&mut self, term: Cell) -> Vec<Cell> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        self.find_open(term, |part| {
            found.extend((part.is_variable() && seen.insert(part)).then_some(part));
            false
        });
        found
    }

    /// The leftmost variable or compound term that `is_it`, outside the terms that are known to be ground.
    #[inline(always)]
    fn find_open(&mut self, term: Cell, mut is_it: impl FnMut(Cell) -> bool) -> Option<Cell> {
        let root = self.deref(term).shared();
        if !root.is_compound() {
            return Some(root).filter(|root| root.is_variable() && is_it(*root));
        }
        self.forget_undone();
        let (mut pending, mut entered) = (std::mem::take(&mut self.pending), Entered::new());
        let (mut next, mut is_ground) = (Some(root), true);
        while let Some(cell) = next {
            let cell = self.deref(cell);
            if (cell.is_variable() || cell.is_compound()) && is_it(cell) {
                next = Some(cell);
                break;
            }
            is_ground &= !cell.is_variable();
            if cell.is_compound()
                && (self.ground.found.is_empty() || !self.ground.terms.contains(&cell))
                && entered.enter(cell)
            {
                for &argument in self.arguments(cell).iter().rev() {
                    if !argument.is_immediate() {
                        pending.push(argument);
                    }
                }
            }
            next = pending.pop();
        }
        pending.clear();
        self.pending = pending;
        self.fuel -= entered.steps as i64 / 2;
        if next.is_none() && is_ground && entered.steps > WORTH_REMEMBERING {
            self.ground.terms.insert(root);
            self.ground.found.push((root, self.trail.len()));
            self.trail.push(0);
        }
        next
    }

    #[inline(always)]
    fn forget_undone(&mut self) {
        while let Some((term, _)) = self.ground.found.pop_if(|found| self.trail.get(found.1) != Some(&0)) {
            self.ground.terms.remove(&term);
        }
    }
}
