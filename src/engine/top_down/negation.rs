//! Negation as failure, by a subsidiary search on the same stacks; and the end of a branch.

use super::machine::{Failure, Machine, Move};
use super::procedure::END;
use super::stacks::{Alternative, Choice, Flaw, Goal};
use crate::engine::{Context, Justification};

impl Machine {
    pub(super) fn enter_negation(&mut self, cx: &Context, goal: Goal) -> Move {
        self.choices.push(Choice {
            state: self.now,
            sizes: self.sizes(),
            alternative: Alternative::Negation { flaw: END },
        });
        let parent = self.now.goal;
        (self.now.goal, self.now.waiting, self.now.taint) = (END, 0, END);
        self.now.negation = self.choices.len() as u32 - 1;
        self.push_operand(cx, goal, parent);
        Move::Entered
    }

    /// The subsidiary search found no proof.
    pub(super) fn leave_negation(&mut self, goal: Goal, flaw: u32) -> Move {
        match self.flaws.get(flaw as usize) {
            None => self.resolved(goal, Justification::Negation),
            Some(Flaw::Bound) => self.cut(Flaw::Bound, Failure::Bound),
            Some(flaw) => self.pass(goal, flaw.clone()),
        }
    }

    /// No goal is left to select.
    pub(super) fn finish(&mut self, cx: &Context) -> Move {
        if let Some(flaw) = self.flaws.get(self.now.taint as usize) {
            return self.cut(flaw.clone(), Failure::Tainted);
        }
        if self.now.waiting > 0
            && let Some(cause) = self.floundering(cx)
        {
            return self.cut(Flaw::Incompleteness(cause), Failure::Floundered);
        }
        let negation = self.now.negation as usize;
        let Some(&choice) = self.choices.get(negation) else { return Move::Answer };
        self.choices.truncate(negation);
        self.restore(&choice);
        Move::Failed(Failure::Refuted)
    }
}
