//! Unification on the heap, with the occurs check.

use smallvec::SmallVec;

use super::{Cell, Entered, Heap, Tag, WIDE};
use crate::logic::{Term, Terms};

/// So many parts of a stored term are built level by level, which is the order in which a trace names variables.
/// The rest are copied whole, since that keeps their sharing.
const LEVEL_BY_LEVEL: usize = 256;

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
            a.tag_number() == b.tag_number() && !a.is_immediate() && self.unify_arguments(a, b)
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

    /// Of two pointers with the same tag. It goes from left to right, the order in which a trace lists bindings. Most
    /// unifications end before they meet a second pair of pointers, and need no stack.
    #[inline(never)]
    fn unify_arguments(&mut self, a: Cell, b: Cell) -> bool {
        let places = match a.tag() {
            Tag::List => 0..2,
            Tag::Structure if self.at(a.address()) != self.at(b.address()) => return false,
            Tag::Structure => 1..self.at(a.address()).as_functor().arity as usize + 1,
            _ => return self.block(a) == self.block(b),
        };
        if places.end >= WIDE as usize {
            self.fuel -= places.end as i64 / 4;
        }
        for place in places {
            let (left, right) = (self.at(a.address() + place), self.at(b.address() + place));
            let (left, right) = (self.deref(left), self.deref(right));
            if left == right {
            } else if left.is_variable() || right.is_variable() {
                if !self.unify_variable(left, right) {
                    return false;
                }
            } else {
                return left.tag_number() == right.tag_number()
                    && !left.is_immediate()
                    && self.unify_nested(a, b);
            }
        }
        true
    }

    /// The same, at any depth.
    #[inline(never)]
    fn unify_nested(&mut self, mut a: Cell, mut b: Cell) -> bool {
        let (mut entered, mut rest) = (Entered::new(), [0; 3]);
        self.pairs.clear();
        let unifies = 'blocks: loop {
            let (left, right) = (a.address() as u32, b.address() as u32);
            let arguments = match a.tag() {
                Tag::List => [left, right, 2],
                Tag::Structure if self.at(a.address()) == self.at(b.address()) => {
                    [left + 1, right + 1, self.at(a.address()).as_functor().arity]
                }
                Tag::Big if self.block(a).len() > 64 && !entered.enter_large((left, right)) => [0; 3],
                Tag::Float | Tag::Big if self.block(a) == self.block(b) => [0; 3],
                _ => break false,
            };
            if left != right && entered.enter((left, right)) {
                if rest[2] > 0 {
                    self.pairs.push(rest);
                }
                rest = arguments;
                entered.steps += (rest[2] / WIDE) as usize;
            }
            loop {
                while rest[2] == 0 {
                    let Some(outer) = self.pairs.pop() else { break 'blocks true };
                    rest = outer;
                }
                (a, b) = (self.at(rest[0] as usize), self.at(rest[1] as usize));
                rest = [rest[0] + 1, rest[1] + 1, rest[2] - 1];
                (a, b) = (self.deref(a), self.deref(b));
                if a == b {
                } else if a.is_variable() || b.is_variable() {
                    if !self.unify_variable(a, b) {
                        break 'blocks false;
                    }
                } else if a.tag_number() != b.tag_number() || a.is_immediate() {
                    break 'blocks false;
                } else {
                    break;
                }
            }
        };
        self.fuel -= entered.steps as i64 / 2;
        unifies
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
