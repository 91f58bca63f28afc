//! Large ground terms that stay on the heap through backtracking, so that reading a global variable copies nothing.
//!
//! Backtracking does not cut the heap back below them. What else it leaves there is garbage, and is collected.

use rustc_hash::FxHashMap;

use super::{Cell, Heap, Record};
use crate::logic::Symbol;

/// A smaller term is as quickly copied.
const LEAST_BYTES: u64 = 1024;

#[derive(Default)]
pub(super) struct Pinned {
    pub terms: FxHashMap<Symbol, Cell>,
    /// For each global variable that has been [assigned](Heap::assign), a reference to the cell that has its value.
    pub places: FxHashMap<Symbol, Cell>,
    /// Whether an [argument](Heap::set_argument_untrailed) has been pinned. It may be needed as long as the heap is.
    pub has_arguments: bool,
    /// A reference to the cell that leads to [the constraints](Heap::constraints).
    pub constraints: Option<Cell>,
    /// The height of the heap that holds them all.
    pub height: usize,
}

impl Pinned {
    pub fn roots(&self) -> impl Iterator<Item = &Cell> {
        self.terms.values().chain(self.places.values()).chain(&self.constraints)
    }

    pub fn roots_mut(&mut self) -> impl Iterator<Item = &mut Cell> {
        self.terms.values_mut().chain(self.places.values_mut()).chain(&mut self.constraints)
    }
}

impl Heap {
    /// As [`load`](Self::load), but a large ground term is built only once, until `key` is [unpinned](Self::unpin).
    #[inline]
    pub fn load_pinned(&mut self, key: Symbol, record: &Record) -> Cell {
        if record.bytes() < LEAST_BYTES {
            return self.load(record);
        } else if let Some(&term) = self.pinned.terms.get(&key) {
            return term;
        }
        let term = self.load(record);
        if !term.is_compound() || self.any_variable(term).is_some() {
            return term;
        }
        self.pinned.terms.insert(key, term.ground_if(true));
        self.pinned.height = self.cells.len();
        term.ground_if(true)
    }

    #[inline]
    pub fn unpin(&mut self, key: Symbol) {
        if self.pinned.height > 0 {
            self.pinned.terms.remove(&key);
            self.pinned.places.remove(&key);
            if !self.pinned.has_arguments && self.pinned.roots().next().is_none() {
                self.pinned.height = 0;
            }
        }
    }
}
