//! Destructive assignment, which backtracking undoes: to an argument of a term, and to a global variable.

use rustc_hash::FxHashSet;

use super::{Cell, Goals, GroundMarks, Heap, Tag};
use crate::logic::Symbol;

impl Heap {
    /// Replaces an argument, counting from 0, of a dereferenced compound term. It refuses to make the term cyclic.
    pub fn set_argument(&mut self, term: Cell, place: usize, value: Cell) -> bool {
        let (address, value) = (first_argument(term) + place, self.deref(value).shared());
        let old = self.deref(self.at(address));
        let (mut pending, mut seen, mut is_ground) = (vec![value], FxHashSet::default(), true);
        while let Some(part) = pending.pop() {
            is_ground &= !part.is_variable();
            // The old value cannot lead back here, so adding to it costs only what is added.
            if !part.is_compound() || part == old || !seen.insert(part) {
                continue;
            } else if part.address() == term.address() {
                return false;
            }
            for inner in first_argument(part)..first_argument(part) + self.arguments(part).len() {
                if self.leads_through(self.at(inner), address) {
                    // It is a variable that lives in the very cell, and so would take the new value too.
                    if old == Cell::reference(address) {
                        return false;
                    }
                    self.overwrite(inner, old);
                }
                pending.push(self.deref(self.at(inner)));
                self.fuel -= 1;
            }
        }
        if !is_ground {
            self.ground_marks = GroundMarks::Ignored;
        }
        self.overwrite(address, value);
        true
    }

    /// Replaces an argument by a copy of a dereferenced `value`, and backtracking leaves both. That must be ground:
    /// its variables would be newer than the choices that it outlasts, and so their bindings would not be trailed.
    pub fn set_argument_untrailed(&mut self, term: Cell, place: usize, mut value: Cell) {
        if !value.is_immediate() {
            value = self.copy(value, Goals::Dropped);
            (self.pinned.height, self.pinned.has_arguments) = (self.len(), true);
        }
        self.cells[first_argument(term) + place] = value.shared();
    }

    fn leads_through(&self, mut cell: Cell, address: usize) -> bool {
        while cell.is_variable() && cell.address() != address && self.at(cell.address()) != cell {
            cell = self.at(cell.address());
        }
        cell.is_variable() && cell.address() == address
    }

    /// Gives a global variable this very term as its value, until it is [unpinned](Self::unpin).
    pub fn assign(&mut self, key: Symbol, value: Cell) {
        let place = match self.pinned.places.get(&key) {
            Some(place) => place.address(),
            None => {
                self.pinned.places.insert(key, Cell::reference(self.len()));
                self.push(Cell::NONE);
                self.pinned.height = self.len();
                self.len() - 1
            }
        };
        self.overwrite(place, value.shared());
    }

    /// The value that [`assign`](Self::assign) has given, unless backtracking has taken it back.
    #[inline]
    pub fn assigned(&self, key: Symbol) -> Option<Cell> {
        self.pinned
            .places
            .get(&key)
            .map(|place| self.at(place.address()))
            .filter(|&value| value != Cell::NONE)
    }
}

fn first_argument(compound: Cell) -> usize {
    compound.address() + usize::from(compound.is(Tag::Structure))
}
