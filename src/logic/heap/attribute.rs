//! The attribute of a variable, and the list of the constraints that have been posted.
//!
//! An attribute is a structure that belongs to a solver. When variables that have one are bound, the first goal to wake is
//! its hook: the name of that structure, with the list of those variables.

use super::attributed::{ATTRIBUTE, SUSPENSIONS};
use super::{Cell, Heap, Tag};
use crate::logic::symbol;

impl Heap {
    /// Of a reference.
    #[inline(always)]
    pub fn has_attribute(&self, variable: Cell) -> bool {
        variable.is_variable() && variable.is_attributed() && self.attribute(variable) != Cell::NIL
    }

    /// Of an attributed variable. It is `[]` if there is none.
    #[inline(always)]
    pub fn attribute(&self, variable: Cell) -> Cell {
        self.at(variable.address() + ATTRIBUTE)
    }

    /// Gives the attributed variable that an unbound one now is.
    pub fn put_attribute(&mut self, variable: Cell, attribute: Cell) -> Cell {
        if variable.is_attributed() {
            self.overwrite(variable.address() + ATTRIBUTE, attribute);
            return variable;
        }
        let attributed = Cell::attributed(self.len());
        self.extend([attributed, Cell::NIL, Cell::NIL, attribute]);
        self.bind(variable, attributed);
        attributed
    }

    /// Terms go on referring to a variable that is bound, and must not keep its attribute alive.
    #[inline]
    pub fn take_attribute(&mut self, variable: Cell) -> Cell {
        let attribute = self.attribute(variable);
        self.overwrite(variable.address() + ATTRIBUTE, Cell::NIL);
        attribute
    }

    /// How a solver binds one of its own variables. Only the goals that are suspended on it wake.
    #[inline]
    pub fn bind_without_hook(&mut self, variable: Cell, value: Cell) {
        self.take_attribute(variable);
        self.overwrite(variable.address(), value);
        if self.at(variable.address() + SUSPENSIONS) != Cell::NIL {
            self.awoken.push(variable);
            self.refuel(0);
        }
    }

    /// The goal that must run first, now that these variables are bound.
    pub(super) fn hook(&mut self, bound: &[Cell]) -> Option<Cell> {
        let own: smallvec::SmallVec<[Cell; 4]> =
            bound.iter().copied().filter(|&own| self.has_attribute(own)).collect();
        let name = self.functor(self.attribute(*own.first()?))?.name;
        let list = self.list(&own, Cell::NIL);
        Some(self.compound(name, &[list]))
    }

    /// Changes a cell that holds a constant, in a way that backtracking need not undo.
    #[inline(always)]
    pub fn set_untrailed(&mut self, address: usize, constant: Cell) {
        self.cells[address] = constant;
    }

    /// A list cell whose tail is the list of constraints, or `[]`.
    fn constraints_header(&self) -> Cell {
        self.pinned.constraints.map_or(Cell::NIL, |place| self.at(place.address()))
    }

    /// Notes a structure that holds until its first argument is `[]`, or none of its arguments is unbound.
    pub fn add_constraint(&mut self, constraint: Cell) {
        let header = self.constraints_header();
        let list = self
            .list(&[constraint], if header == Cell::NIL { header } else { self.at(header.address() + 1) });
        if header != Cell::NIL && header.address() >= self.boundary as usize {
            return self.overwrite(header.address() + 1, list);
        }
        // The trail would keep every earlier list alive, so each choice gets a header of its own.
        let place = *self.pinned.constraints.get_or_insert_with(|| {
            self.cells.push(Cell::NIL);
            self.pinned.height = self.cells.len();
            Cell::reference(self.cells.len() - 1)
        });
        let header = self.list(&[Cell::name(symbol::ANONYMOUS)], list);
        self.overwrite(place.address(), header);
    }

    /// The newest first. Some may no longer hold.
    pub fn constraints(&self) -> impl Iterator<Item = Cell> {
        self.each_item(self.constraints_header()).skip(1)
    }

    /// Takes those that no longer hold out of the list, so that they can be collected.
    pub(super) fn unlink_settled(&mut self) {
        let mut kept = self.constraints_header();
        while kept.is(Tag::List) {
            let mut next = self.at(kept.address() + 1);
            while next.is(Tag::List) {
                let parts = self.arguments(self.at(next.address()));
                if parts.first() != Some(&Cell::NIL)
                    && parts.iter().any(|&part| self.deref(part).is_variable())
                {
                    break;
                }
                next = self.at(next.address() + 1);
            }
            if next != self.at(kept.address() + 1) {
                self.overwrite(kept.address() + 1, next);
            }
            kept = next;
        }
    }
}
