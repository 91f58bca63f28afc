//! Looking for variables in a term: the occurs check and its kin.
//!
//! Each look marks the pointers to the parts that it finds [ground](Heap::is_open_compound), and later ones pass them
//! by. So a loop that adds to a large term and checks it each time round stays linear.

use rustc_hash::FxHashSet;

use super::{Cell, Entered, GroundMarks, Heap, Tag, WIDE};

/// A step into a compound term.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    /// The arguments to go on with afterwards.
    next: u32,
    end: u32,
    /// The address of the pointer that led there.
    pointer: u32,
    /// How many parts had been found open before.
    open: u32,
}

impl Heap {
    /// Whether a dereferenced cell is a compound term that may have a variable in it.
    #[inline(always)]
    pub fn is_open_compound(&self, cell: Cell) -> bool {
        cell.is_open_compound(self.ground_marks)
    }

    /// Whether an unbound variable is `term` or stands inside it.
    #[inline(never)]
    pub fn occurs(&mut self, variable: Cell, term: Cell) -> bool {
        let variable = variable.shared();
        self.find_variable(term, |found| found == variable).is_some()
    }

    /// The first unbound variable of a term.
    #[inline]
    pub fn any_variable(&mut self, term: Cell) -> Option<Cell> {
        self.find_variable(term, |_| true)
    }

    /// The unbound variables of a term, each once, in order of first occurrence.
    pub fn variables(&mut self, term: Cell) -> Vec<Cell> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        self.find_variable(term, |variable| {
            // Most terms have a few, and need no set.
            let (first, _) = found.split_at(found.len().min(16));
            if !first.contains(&variable) && (found.len() < 16 || seen.insert(variable)) {
                found.push(variable);
            }
            false
        });
        found
    }

    /// Where the arguments of a compound term begin and end.
    #[inline(always)]
    fn span(&mut self, term: Cell) -> (usize, usize) {
        if term.is(Tag::List) {
            return (term.address(), term.address() + 2);
        }
        let count = self.at(term.address()).as_functor().arity;
        if count >= WIDE {
            self.fuel -= i64::from(count / 4);
        }
        (term.address() + 1, term.address() + 1 + count as usize)
    }

    /// The leftmost unbound variable that `is_it`.
    #[inline(always)]
    fn find_variable(&mut self, term: Cell, mut is_it: impl FnMut(Cell) -> bool) -> Option<Cell> {
        let root = self.deref(term).shared();
        if !self.is_open_compound(root) {
            return Some(root).filter(|&root| root.is_variable() && is_it(root));
        }
        // Where the marks are ignored, even a ground part must be remembered, or sharing would make the walk exponential.
        let mut open = u32::from(self.ground_marks == GroundMarks::Ignored);
        let ((mut next, mut end), mut entered) = (self.span(root), Entered::new());
        self.visits.clear();
        let found = 'walk: loop {
            while next < end {
                let (mut address, mut cell) = (next, self.at(next));
                next += 1;
                while cell.is_variable() {
                    if cell.address() != address {
                        (address, cell) = (cell.address(), self.at(cell.address()));
                    } else if is_it(cell) {
                        break 'walk Some(cell);
                    } else {
                        open += 1;
                        break;
                    }
                }
                if !self.is_open_compound(cell) {
                    continue;
                }
                if entered.enter_unless(cell, open == 0) {
                    self.visits.push(Visit {
                        next: next as u32,
                        end: end as u32,
                        pointer: address as u32,
                        open,
                    });
                    (next, end) = self.span(cell);
                } else {
                    open += 1;
                }
            }
            let Some(visit) = self.visits.pop() else { break None };
            if visit.open == open && self.ground_marks == GroundMarks::Trusted {
                // Backtracking may unbind a variable inside the term, so it must take the mark away.
                self.overwrite(visit.pointer as usize, self.at(visit.pointer as usize).ground_if(true));
            }
            (next, end) = (visit.next as usize, visit.end as usize);
        };
        self.fuel -= entered.steps as i64 / 2;
        found
    }
}
