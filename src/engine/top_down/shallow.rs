//! Shallow backtracking (Carlsson): a clause that only unifies and tests before its cut runs without a choice point.
//!
//! Until that cut, nothing changes but the registers, the heap and the trail. So only those are noted, and a whole
//! choice point is made only if the emulator has to stop on the way.

use super::instruction::Address;
use super::program::Program;
use super::selection::Selection;
use super::stacks::{Alternative, REGISTERS, Stacks, copy_registers};
use crate::logic::heap::Cell;

/// A choice that has not been pushed. There is none outside the emulator.
pub struct ShallowChoice {
    /// As in [`Alternative::Compiled`]. It is 0 where there is no such choice.
    untried: u64,
    selection: u32,
    cells: u32,
    trail: u32,
    /// What the heap's boundary was before.
    boundary: u32,
    registers: [Cell; REGISTERS],
}

impl Default for ShallowChoice {
    fn default() -> Self {
        ShallowChoice {
            untried: 0,
            selection: 0,
            cells: 0,
            trail: 0,
            boundary: 0,
            registers: [Cell::NIL; REGISTERS],
        }
    }
}

impl Stacks {
    #[inline(always)]
    pub fn has_shallow_choice(&self) -> bool {
        self.shallow.untried != 0
    }

    /// Gives the first of the `candidates` of selection `number`, and leaves the others as a choice.
    #[inline(always)]
    pub fn try_first(&mut self, number: u32, selection: &Selection, candidates: u64) -> Address {
        let untried = candidates & candidates.wrapping_sub(1);
        if untried == 0 {
        } else if (candidates ^ untried) & selection.shallow == 0 {
            self.push_choice(Alternative::Compiled { selection: number, untried }, selection.arity);
        } else {
            let (choice, cells) = (&mut self.shallow, self.heap.len() as u32);
            (choice.untried, choice.selection) = (untried, number);
            (choice.cells, choice.trail) = (cells, self.heap.trail().len() as u32);
            choice.boundary = std::mem::replace(&mut self.heap.boundary, cells);
            copy_registers(&mut choice.registers, &self.registers, selection.arity);
        }
        selection.first_of(candidates)
    }

    #[inline(always)]
    pub fn drop_shallow_choice(&mut self) {
        (self.shallow.untried, self.heap.boundary) = (0, self.shallow.boundary);
    }

    /// Returns to the shallow choice, and gives the clause to go on with.
    #[inline(always)]
    pub fn retry_shallow(&mut self, program: &Program) -> Address {
        let ShallowChoice { untried, selection: number, cells, trail, .. } = self.shallow;
        let selection = &program.selections[number as usize];
        self.heap.fuel -= 1;
        self.heap.undo(trail as usize, cells as usize);
        copy_registers(&mut self.registers, &self.shallow.registers, selection.arity);
        self.drop_shallow_choice();
        self.try_first(number, selection, untried)
    }

    /// Makes it the choice point that it stood for.
    #[inline(never)]
    pub fn push_shallow_choice(&mut self, program: &Program) {
        let ShallowChoice { untried, selection, cells, trail, .. } = self.shallow;
        let arity = program.selections[selection as usize].arity;
        self.push_choice(Alternative::Compiled { selection, untried }, arity);
        self.saved[self.saved_top - arity..self.saved_top].copy_from_slice(&self.shallow.registers[..arity]);
        self.choices.last_mut().into_iter().for_each(|choice| (choice.cells, choice.trail) = (cells, trail));
        (self.shallow.untried, self.heap.boundary) = (0, self.watched.max(cells));
    }
}
