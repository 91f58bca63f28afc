//! Unification on the heap, with the occurs check.

use smallvec::SmallVec;

use super::{Cell, Entered, Heap, WIDE};
use crate::logic::{Term, Terms};

/// So many parts of a stored term are built level by level, which is the order in which a trace names variables.
/// The rest are copied whole, since that keeps their sharing.
const LEVEL_BY_LEVEL: usize = 256;

/// Unification recurses so far, and puts off what lies deeper.
const MOST_LEVELS: usize = 64;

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
            a.tag_number() == b.tag_number() && !a.is_immediate() && self.unify_pointers(a, b)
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

    /// Whether unifying the terms would wake a goal, which might then fail.
    pub fn would_wake(&mut self, a: Cell, b: Cell) -> bool {
        self.tentatively(|heap, _| heap.unify(a, b) && heap.must_wake())
    }

    /// The variables that unifying would bind, and those in their values, unless it would fail. Nothing stays bound.
    pub fn unifier_variables(&mut self, a: Cell, b: Cell) -> Option<Vec<Cell>> {
        self.tentatively(|heap, start| {
            heap.unify(a, b).then(|| {
                let mut variables = heap.bound_since(start);
                // Binding one of these can make the occurs check fail.
                let values = heap.list(&variables, Cell::NIL);
                variables.extend(heap.variables(values));
                variables
            })
        })
    }

    /// Of two dereferenced cells, at least one of which is a variable.
    #[inline(always)]
    fn unify_variable(&mut self, a: Cell, b: Cell) -> bool {
        // The younger of two variables is bound to the older, which mostly spares the trail.
        let binds_first = a.is_variable() && (!b.is_variable() || a.address() > b.address());
        let (variable, value) = if binds_first { (a, b) } else { (b, a) };
        if self.is_open_compound(value) && !variable.is_new() && self.occurs(variable, value) {
            return false;
        }
        self.bind(variable, value.shared());
        true
    }

    /// Of two pointers with the same tag.
    #[inline(always)]
    fn unify_pointers(&mut self, a: Cell, b: Cell) -> bool {
        self.unified.steps = 0;
        let unifies = self.unify_arguments(a, b, MOST_LEVELS);
        // So short a walk has put nothing off and remembered nothing.
        if self.unified.steps < MOST_LEVELS / 8 { unifies } else { self.finish_unifying(unifies) }
    }

    #[inline(never)]
    fn finish_unifying(&mut self, mut unifies: bool) -> bool {
        while let Some((a, b)) = self.equations.pop() {
            unifies = unifies && self.unify_arguments(a, b, MOST_LEVELS);
        }
        self.fuel -= std::mem::take(&mut self.unified).steps as i64 / 2;
        unifies
    }

    /// It goes from left to right, the order in which a trace lists bindings.
    #[inline(never)]
    fn unify_arguments(&mut self, mut a: Cell, mut b: Cell, levels: usize) -> bool {
        'terms: loop {
            let Some([left, right, count]) = self.paired_arguments(a, b) else {
                return !a.is_compound() && self.is_same_number(a, b);
            };
            self.unified.steps += count / WIDE as usize;
            if left == right || !self.unified.enter((left, right)) {
                return true;
            }
            let (mut younger, mut older) = (left.max(right), left.min(right));
            let end = younger + count;
            while younger < end {
                let (own, place) = (self.at(younger), younger);
                b = self.deref(self.at(older));
                (younger, older) = (younger + 1, older + 1);
                // The commonest case: a variable that was made with its term.
                if own == Cell::reference(place)
                    && (b.is_immediate() || b.is_variable() && b.address() < place)
                {
                    self.bind(Cell::reference(place), b);
                    continue;
                }
                a = self.deref(own);
                if a == b {
                } else if a.is_variable() || b.is_variable() {
                    if !self.unify_variable(a, b) {
                        return false;
                    }
                } else if a.tag_number() != b.tag_number() || a.is_immediate() {
                    return false;
                } else if younger == end {
                    continue 'terms;
                } else if levels == 0 {
                    self.equations.push((a, b));
                } else if !self.unify_arguments(a, b, levels - 1) {
                    return false;
                }
            }
            return true;
        }
    }

    #[inline(never)]
    fn is_same_number(&mut self, a: Cell, b: Cell) -> bool {
        let length = self.block(a).len();
        self.unified.steps += length / 8;
        length > 64 && !self.unified.enter_large((a.address(), b.address())) || self.block(a) == self.block(b)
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
            if cell.is_variable() && at > LEVEL_BY_LEVEL {
                let built = self.import(terms, term, values);
                unifies = self.unify(cell, built);
                continue;
            } else if cell.is_variable() {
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
