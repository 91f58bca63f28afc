//! Shallow backtracking (Carlsson): a clause gets its choice point only at its neck, once its head and its tests hold.
//!
//! Until then, nothing changes but the registers, the heap and the trail, so only those are noted. A clause that fails
//! before its neck, or that has a cut there, never has a choice point.

use super::instruction::Address;
use super::program::Program;
use super::selection::Selection;
use super::stacks::{Alternative, Stacks};

/// A choice that has not been pushed, though its registers are saved. There is none outside the emulator.
#[derive(Default)]
pub struct ShallowChoice {
    /// As in [`Alternative::Compiled`]. It is 0 where there is no such choice.
    untried: u64,
    selection: u32,
    arity: u32,
    cells: u32,
    trail: u32,
    /// What the heap's boundary was before.
    boundary: u32,
}

impl Stacks {
    #[inline(always)]
    pub fn has_shallow_choice(&self) -> bool {
        self.shallow.untried != 0
    }

    /// Gives the first of the `candidates` of selection `number`, and leaves the others as a choice.
    #[inline(always)]
    pub fn try_first(&mut self, number: u32, selection: &Selection, candidates: u64) -> Address {
        if candidates & candidates.wrapping_sub(1) != 0 {
            let (choice, cells) = (&mut self.shallow, self.heap.len() as u32);
            (choice.selection, choice.arity) = (number, selection.arity as u32);
            (choice.cells, choice.trail) = (cells, self.heap.trail().len() as u32);
            choice.boundary = std::mem::replace(&mut self.heap.boundary, self.watched | cells);
            self.save_registers(selection.arity);
            self.leave_others(selection, candidates);
        }
        selection.first_of(candidates)
    }

    #[inline(always)]
    fn leave_others(&mut self, selection: &Selection, candidates: u64) {
        self.shallow.untried = candidates & (candidates - 1);
        if (candidates ^ self.shallow.untried) & selection.shallow == 0 {
            self.push_shallow_choice();
        }
    }

    #[inline(always)]
    fn drop_shallow_choice(&mut self) {
        (self.shallow.untried, self.heap.boundary) = (0, self.shallow.boundary);
    }

    #[inline(always)]
    pub fn cut_at_neck(&mut self) {
        if self.has_shallow_choice() { self.drop_shallow_choice() } else { self.cut(self.barrier) }
    }

    /// Returns to the shallow choice, and gives the clause to go on with.
    #[inline(always)]
    pub fn retry_shallow(&mut self, program: &Program) -> Address {
        let ShallowChoice { untried, selection, cells, trail, .. } = self.shallow;
        let selection = &program.selections[selection as usize];
        self.heap.fuel -= 1;
        self.heap.undo(trail as usize, cells as usize);
        self.load_registers(self.saved_top, selection.arity);
        if untried & (untried - 1) == 0 {
            self.drop_shallow_choice();
        } else {
            self.leave_others(selection, untried);
        }
        selection.first_of(untried)
    }

    /// From here on, the clause may change more than a shallow choice restores.
    #[inline(always)]
    pub fn pass_neck(&mut self) {
        if self.has_shallow_choice() {
            self.push_shallow_choice();
        }
    }

    /// Makes it the choice point that it stood for.
    #[inline(never)]
    fn push_shallow_choice(&mut self) {
        // With room assured, the usual case makes no call and so saves no registers.
        if self.choices.len() == self.choices.capacity() {
            return self.grow_and_push();
        }
        let ShallowChoice { untried, selection, arity, cells, trail, .. } = self.shallow;
        self.shallow.untried = 0;
        self.push_saved_choice(Alternative::Compiled { selection, untried }, arity as usize, cells, trail);
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self) {
        self.choices.reserve(1);
        self.push_shallow_choice()
    }
}
