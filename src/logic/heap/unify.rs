//! Unification on the heap, with the occurs check.

use smallvec::SmallVec;

use super::{Cell, Entered, Heap, Tag};
use crate::logic::{Term, Terms};

impl Heap {
    /// After a failure, some variables may be left bound until the next [`undo`](Self::undo).
    #[inline(always)]
    pub fn unify(&mut self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        if a == b {
            true
        } else if a.is_variable() || b.is_variable() {
            self.unify_variable(a, b)
        } else {
            a.tag() == b.tag() && !a.is_immediate() && self.unify_blocks(a, b)
        }
    }

    /// Unifies with a constant that fits one cell.
    #[inline(always)]
    pub fn unify_immediate(&mut self, cell: Cell, constant: Cell) -> bool {
        let cell = self.deref(cell);
        if cell.is_variable() {
            self.bind(cell, constant);
            return true;
        }
        cell == constant
    }

    /// Whether the terms unify. Nothing stays bound.
    pub fn can_unify(&mut self, a: Cell, b: Cell) -> bool {
        self.tentatively(|heap, _| heap.unify(a, b))
    }

    /// The variables that unifying would bind or alias, unless it would fail. Nothing stays bound.
    pub fn unifier_variables(&mut self, a: Cell, b: Cell) -> Option<Vec<Cell>> {
        self.tentatively(|heap, start| {
            heap.unify(a, b).then(|| {
                let bound = heap.trail[start..].iter().filter(|&&address| address != 0);
                let touched =
                    bound.flat_map(|&address| [Cell::reference(address as usize), heap.at(address as usize)]);
                touched.filter(|cell| cell.is_variable()).collect()
            })
        })
    }

    /// Of two dereferenced cells, at least one of which is a variable.
    #[inline(always)]
    fn unify_variable(&mut self, a: Cell, b: Cell) -> bool {
        // The younger of two variables is bound to the older, which mostly spares the trail.
        let binds_first = a.is_variable() && (!b.is_variable() || a.address() > b.address());
        let (variable, value) = if binds_first { (a, b) } else { (b, a) };
        if value.is_compound() && !variable.is_new() && self.occurs(variable, value) {
            return false;
        }
        self.bind(variable, value.shared());
        true
    }

    /// Of two pointers with the same tag. It goes from left to right, the order in which a trace lists bindings.
    #[inline(never)]
    fn unify_blocks(&mut self, a: Cell, b: Cell) -> bool {
        let (mut next, mut entered) = (Some((a, b)), Entered::new());
        self.equations.clear();
        while let Some((a, b)) = next {
            let (a, b) = (self.deref(a), self.deref(b));
            if a == b {
            } else if a.is_variable() || b.is_variable() {
                if !self.unify_variable(a, b) {
                    break;
                }
            } else if a.tag() != b.tag() || a.is_immediate() {
                break;
            } else if !a.is_compound() {
                if self.block(a) != self.block(b) {
                    break;
                }
            } else if a.tag() == Tag::Structure && self.at(a.address()) != self.at(b.address()) {
                break;
            } else if entered.enter((a, b)) {
                let first = usize::from(a.tag() == Tag::Structure);
                for offset in (first + 1..self.block(a).len()).rev() {
                    self.equations.push((self.at(a.address() + offset), self.at(b.address() + offset)));
                }
                next = Some((self.at(a.address() + first), self.at(b.address() + first)));
                continue;
            }
            next = self.equations.pop();
        }
        self.fuel -= entered.steps as i64 / 2;
        next.is_none()
    }

    /// Unifies `arguments` with those of a stored term, building only the parts of it that get bound to a variable.
    /// `values` is as for [`import`](Self::import).
    pub fn unify_stored(
        &mut self,
        terms: &Terms,
        stored: Term,
        arguments: &[Cell],
        values: &mut [Cell],
    ) -> bool {
        let mut compounds: SmallVec<[(Term, Cell); 8]> = SmallVec::new();
        let mut pairs = terms.arguments(stored).iter().zip(arguments);
        let mut unifies =
            pairs.all(|(&term, &cell)| self.unify_part(terms, term, cell, values, &mut compounds));
        let (mut at, mut entered) = (0, Entered::new());
        while unifies && let Some(&(term, cell)) = compounds.get(at) {
            at += 1;
            let (mut cell, Some(functor)) = (self.deref(cell), terms.functor(term)) else { continue };
            if cell.is_variable() {
                let variable = std::mem::replace(&mut cell, self.most_general(functor));
                self.bind(variable, cell);
            }
            unifies = self.functor(cell) == Some(functor)
                && (!entered.enter((term, cell))
                    || terms.arguments(term).iter().enumerate().all(|(place, &part)| {
                        self.unify_part(terms, part, self.arguments(cell)[place], values, &mut compounds)
                    }));
        }
        self.fuel -= at as i64 / 2;
        unifies
    }

    #[inline(always)]
    fn unify_part(
        &mut self,
        terms: &Terms,
        term: Term,
        cell: Cell,
        values: &mut [Cell],
        compounds: &mut SmallVec<[(Term, Cell); 8]>,
    ) -> bool {
        match term.as_variable() {
            Some(variable) if values[variable.index()] == Cell::NONE => {
                values[variable.index()] = cell.shared()
            }
            Some(variable) => return self.unify(cell.shared(), values[variable.index()]),
            None if term.is_open_compound() || term.is_compound() && !self.deref(cell).is_variable() => {
                compounds.push((term, cell))
            }
            None => {
                // A ground term needs no occurs check.
                let (value, cell) = (self.import(terms, term, &mut []), self.deref(cell));
                return self.unify(cell.new_if(cell.is_variable()), value);
            }
        }
        true
    }
}
