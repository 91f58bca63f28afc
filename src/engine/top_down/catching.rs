//! `catch/3` on a watched machine, where its goal and its recovery are steps like any other.
//!
//! The frame and the choice are those that `exceptions` looks for. A goal that nobody sees removes the frame again.

use super::goal::Goal;
use super::machine::{Machine, Move};
use super::program::Form;
use super::selected::GoalId;
use super::stacks::Alternative;
use crate::builtins::{Control, Operation};
use crate::engine::{Context, Justification};
use crate::logic::heap::Cell;

/// How many registers the choice of an open catch saves.
const SAVED: usize = 5;

impl Goal {
    /// Whether it only marks where the goal of its parent, a `catch/3`, ends.
    pub(super) fn ends_catch(&self) -> bool {
        self.term == self.parent && self.parent.is_compound()
    }
}

impl Machine {
    /// Replaces the selected goal, if it is a `catch/3`, by the goal that it guards.
    pub(super) fn open_catch(&mut self, cx: &Context) -> Option<Move> {
        let goal = self.next_goal().filter(|_| self.dialect() == super::Dialect::Prolog)?;
        let term = self.stacks.heap.deref(goal.term);
        let (_, Form::Control(Control::Operation(Operation::Catch))) = self.procedure_of(cx, term)? else {
            return None;
        };
        let heap = &self.stacks.heap;
        let &[guarded, catcher, recovery] = heap.arguments(term) else { return None };
        if !heap.is_callable_body(guarded) || !heap.is_callable_body(recovery) {
            return None;
        }
        let saved: [Cell; SAVED] = [
            Cell::count(goal.site.0 as usize),
            catcher,
            recovery,
            goal.node,
            Cell::count(heap.trail().len()),
        ];
        self.stacks.registers[..saved.len()].copy_from_slice(&saved);
        self.stacks.allocate(0);
        self.stacks.push_choice(Alternative::Catch, saved.len());
        let made = self.resolved(goal, Justification::Builtin, usize::MAX);
        self.push_goal(Goal { term: goal.node, ..self.child_of(goal) });
        self.push_called(goal, guarded);
        Some(made)
    }

    fn push_called(&mut self, catch: Goal, called: Cell) {
        let like = Goal { barrier: self.stacks.choices.len() as u32, ..self.child_of(catch) };
        self.push_conjunction(called, self.program.sites[catch.site].parts[0], like);
    }

    /// Passes the goal that [ends a catch](Goal::ends_catch).
    pub(super) fn close_catch(&mut self, end: Goal) {
        let newest = self.stacks.newest();
        if matches!(newest.alternative, Alternative::Catch) && newest.frame == self.stacks.frame {
            self.stacks.pop_choice();
        }
        self.stacks.deallocate();
        self.goals = end.next;
    }

    /// Whether this choice of a `catch/3` was made here, and not by compiled code.
    pub(super) fn is_open_catch(&self, choice: u32) -> bool {
        let saved = |choice: u32| self.stacks.choices[choice as usize].saved as usize;
        saved(choice) - saved(choice - 1) == SAVED
    }

    /// An open catch has taken an exception. Makes its recovery the next step of that goal.
    pub(super) fn recover(&mut self) -> Option<Move> {
        let (catch, recovery) = (self.goal(self.stacks.get(3))?, self.stacks.get(2));
        let made = self.resolved(catch, Justification::Caught, self.stacks.get(4).as_count());
        self.push_called(catch, recovery);
        if let Some(watching) = &mut self.watching {
            watching.caught = Some(GoalId(catch.node));
        }
        Some(made)
    }

    /// The `catch/3` that took the last exception.
    pub fn caught(&self) -> Option<GoalId> {
        self.watching.as_ref()?.caught
    }
}
