//! Negation as failure, by a subsidiary search on the same stacks; and the ways in which a branch can end.

use super::goal::Goal;
use super::instruction::FINISH;
use super::machine::{Dialect, Failure, Machine, Move, Next};
use super::stacks::Alternative;
use crate::engine::context::note_incompleteness;
use crate::engine::{Context, EngineError, Incompleteness, Justification};
use crate::logic::heap::Cell;

/// What keeps a branch from being a proof, and its failure from being a disproof.
#[derive(Clone)]
pub(super) enum Flaw {
    Incompleteness(Incompleteness),
    /// Raised only if the rest of the branch succeeds, so that the order of a body does not matter.
    Error(EngineError),
    /// Cut by this round of iterative deepening.
    Bound,
}

impl Machine {
    /// Begins a search of its own, which ends when the choice that this leaves is returned to.
    pub(super) fn enter_subsidiary(&mut self, goal: Goal, alternative: Alternative, saved: usize) {
        let search = self.stacks.choices.len() as u32;
        self.push_choice_for(goal, alternative, saved);
        (self.goals, self.stacks.continuation) = (Cell::NIL, FINISH);
        let state = self.stacks.state_mut();
        (state.search, state.taint) = (search, None);
    }

    pub(super) fn enter_negation(&mut self, cx: &mut Context, goal: Goal) -> Move {
        let inner = self.stacks.heap.arguments(goal.term)[0];
        if self.dialect() == Dialect::Prolog && !self.stacks.heap.is_callable_body(inner) {
            return self.uncallable(cx, goal, inner);
        }
        self.enter_subsidiary(goal, Alternative::Negation { flaw: None }, 1);
        let state = self.stacks.state_mut();
        (state.negations, state.is_gathering) = (state.negations + 1, true);
        let like = Goal { barrier: self.stacks.choices.len() as u32, ..self.child_of(goal) };
        self.push_conjunction(inner, self.program.sites[goal.site].parts[0], like);
        Move::Entered
    }

    /// The subsidiary search found no proof.
    pub(super) fn leave_negation(&mut self, goal: Goal, flaw: Option<u32>) -> Move {
        match flaw.map(|flaw| self.flaws[flaw as usize].clone()) {
            None => self.resolved(goal, Justification::Negation, usize::MAX),
            Some(Flaw::Bound) => self.abandon_branch(Flaw::Bound, Failure::Bound),
            Some(flaw) => self.pass(goal, flaw),
        }
    }

    /// No goal is left to select.
    pub(super) fn finish(&mut self, cx: &mut Context) -> Move {
        self.goals = Cell::NIL;
        self.wake();
        if self.goals != Cell::NIL {
            return self.go_to(Next::Goals);
        }
        let state = self.stacks.state;
        if let Some(taint) = state.taint {
            return self.abandon_branch(self.flaws[taint as usize].clone(), Failure::Tainted);
        }
        if self.dialect() == Dialect::Logic
            && self.has_sleepers()
            && let Some(cause) = self.floundering(cx)
        {
            return self.abandon_branch(Flaw::Incompleteness(cause), Failure::Floundered);
        }
        match self.stacks.choices[state.search as usize].alternative {
            Alternative::Generator { table, .. } => self.add_answer(cx, table),
            Alternative::Negation { .. } => {
                self.stacks.return_to(state.search);
                Move::Failed(Failure::Refuted)
            }
            _ => Move::Answer,
        }
    }

    fn keep(&mut self, flaw: Flaw) -> u32 {
        match (self.flaws.last(), &flaw) {
            (Some(Flaw::Incompleteness(last)), Flaw::Incompleteness(cause)) if last == cause => {}
            (Some(Flaw::Bound), Flaw::Bound) => {}
            _ => self.flaws.push(flaw),
        }
        self.flaws.len() as u32 - 1
    }

    /// From here on, the branch can no longer be a proof.
    pub(super) fn taint(&mut self, flaw: Flaw) {
        if self.stacks.state.taint.is_none() {
            self.stacks.state_mut().taint = Some(self.keep(flaw));
        }
    }

    /// Goes on without the selected goal, on a tainted branch.
    pub(super) fn pass(&mut self, goal: Goal, flaw: Flaw) -> Move {
        self.taint(flaw);
        self.stacks.state_mut().length += u32::from(self.is_stepping());
        (self.goals, self.next) = (goal.next, Next::Goals);
        Move::Passed
    }

    /// Gives up a branch that might have led to a proof.
    pub(super) fn abandon_branch(&mut self, flaw: Flaw, failure: Failure) -> Move {
        let flaw = match self.stacks.state.taint {
            Some(earlier) if failure != Failure::Bound => self.flaws[earlier as usize].clone(),
            _ => flaw,
        };
        let search = self.stacks.state.search as usize;
        match (self.stacks.choices[search].alternative, flaw) {
            (Alternative::Negation { flaw: Some(_) }, Flaw::Incompleteness(_) | Flaw::Error(_)) => {}
            (Alternative::Negation { .. }, flaw) => {
                self.stacks.choices[search].alternative =
                    Alternative::Negation { flaw: Some(self.keep(flaw)) }
            }
            (Alternative::Generator { table, .. }, flaw) => {
                _ = self.tables.all[table as usize].flaw.get_or_insert(flaw)
            }
            (_, Flaw::Incompleteness(cause)) => note_incompleteness(&mut self.incompleteness, cause),
            (_, Flaw::Bound) => self.bound_hit = true,
            (_, Flaw::Error(error)) => return self.abort_with(error),
        }
        Move::Failed(failure)
    }

    /// Ends the whole search before it is exhausted.
    pub(super) fn give_up(&mut self, cause: Incompleteness) -> Move {
        note_incompleteness(&mut self.incompleteness, cause);
        self.stacks.cut(1);
        self.next = Next::Backtrack;
        Move::Exhausted
    }
}
