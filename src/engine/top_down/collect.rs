//! When the heap is collected, and what keeps a cell alive.

use super::machine::{Machine, Next};
use super::stacks::FRAME;
use crate::logic::heap::Cell;

/// The cells that may be built between two collections, however little is alive. They fit a processor's cache.
pub const NURSERY: usize = if cfg!(test) { 16 } else { 1 << 17 };

impl Machine {
    /// To be called between goals, where only so many registers are in use.
    #[inline(always)]
    pub(super) fn collect_if_due(&mut self, registers: usize) {
        if self.stacks.heap.len() > self.next_collection {
            self.collect(registers);
        }
    }

    #[inline(never)]
    fn collect(&mut self, registers: usize) {
        // A watched machine knows variables and goals by their addresses.
        if self.watching.is_some() {
            self.next_collection = usize::MAX;
            return;
        }
        if !matches!(self.next, Next::Goals) {
            self.goals = Cell::NIL;
        }
        let stacks = &mut self.stacks;
        self.steps.truncate(stacks.state.steps as usize);
        stacks.heap.unlink_woken(stacks.state.suspended);
        let top = stacks.frames_top();
        let mut roots = [
            &mut stacks.registers[..registers],
            &mut stacks.frames[FRAME..FRAME + top],
            &mut stacks.saved[..stacks.saved_top as usize],
            std::slice::from_mut(&mut self.head),
            std::slice::from_mut(&mut self.goals),
        ];
        let states =
            stacks.history.iter().chain([&stacks.state]).flat_map(|state| [state.suspended, state.deferred]);
        let others = states.chain(self.steps.iter().map(|step| step.goal));
        let cells = stacks.heap.mark(roots.iter().flat_map(|cells| cells.iter().copied()).chain(others));
        roots.iter_mut().flat_map(|roots| roots.iter_mut()).for_each(|root| *root = cells.cell(*root));
        self.steps.iter_mut().for_each(|step| step.goal = cells.cell(step.goal));

        // Backtracking need not unbind a variable that is newer than the choice.
        let (choices, mut newest) = (&stacks.choices, 0);
        let trail = stacks.heap.compact(&cells, |place, address| {
            while choices.get(newest + 1).is_some_and(|choice| choice.trail as usize <= place) {
                newest += 1;
            }
            address < choices[newest].cells
        });
        for choice in &mut stacks.choices {
            (choice.cells, choice.trail) = (cells.height(choice.cells), trail.height(choice.trail));
        }
        for state in stacks.history.iter_mut().chain([&mut stacks.state]) {
            (state.suspended, state.deferred) = (cells.cell(state.suspended), cells.cell(state.deferred));
            state.opaque_trail = trail.height(state.opaque_trail);
        }
        stacks.heap.boundary = stacks.newest().cells;

        // The more is alive, the longer until the next time, so that collecting takes a bounded share of the work.
        let work = stacks.heap.len() + top + stacks.saved_top as usize + stacks.choices.len() * 2;
        let room = usize::try_from(self.runtime.room / 16).unwrap_or(usize::MAX);
        self.next_collection = stacks.heap.len() + NURSERY + (work * 3).min(room).max(work / 4);
        stacks.heap.fuel -= work as i64 / 32;
    }
}
