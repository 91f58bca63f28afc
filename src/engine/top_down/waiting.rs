//! Goals that wait for a variable to be bound: suspending them, waking them, and those that are left at an answer.
//!
//! They hang on [their variables](crate::logic::heap::Suspension). There is one way to wake them: they are put in front of
//! the interpreter's list. Compiled code is interrupted for that before its next call, test, choice, cut or effect.

use super::call_site::CallSiteId;
use super::goal::Goal;
use super::instruction::{Address, RESUME_INTERRUPTED};
use super::machine::{Dialect, Machine, Move, Next};
use crate::builtins::{Builtin, Literal, is_dif};
use crate::engine::{Context, Incompleteness};
use crate::logic::heap::{Cell, Exporter, Suspension};
use crate::logic::{Term, Terms, Variable, symbol};

/// The goals that are left on an answer. They have its variables.
#[derive(Clone, Default)]
pub struct Residue {
    pub goals: Vec<Term>,
    /// Whether there may be no values that make them true. New constants satisfy any number of `dif/2`.
    pub is_undecided: bool,
    pub has_constraints: bool,
    /// Whether it is undecided because no values were found for its constraints.
    pub is_unsolved: bool,
}

impl Machine {
    /// Sets a goal of the list aside until one of `variables` is bound.
    pub(super) fn suspend(&mut self, goal: Goal, variables: &[Cell]) {
        self.stacks.keep_ancestors();
        self.suspend_term(goal.term, goal.node, variables);
    }

    /// `node` is `[]` for a goal that the library has suspended.
    pub(super) fn suspend_term(&mut self, term: Cell, node: Cell, variables: &[Cell]) {
        // A trace shows which of two variables is bound to the other, and waiting must not change that.
        let keeps_age = node != Cell::NIL;
        let suspension =
            self.stacks.heap.suspend(term, node, self.stacks.state.suspended, variables, keeps_age);
        self.stacks.state_mut().suspended = suspension.0;
        if let Some(watching) = &mut self.watching {
            variables
                .iter()
                .for_each(|&variable| watching.hand_name_on(variable, self.stacks.heap.deref(variable)));
        }
    }

    fn goal_of(&self, suspension: Suspension) -> Goal {
        self.goal(suspension.context(&self.stacks.heap)).unwrap_or(Goal {
            node: suspension.0,
            term: suspension.goal(&self.stacks.heap),
            next: Cell::NIL,
            parent: if self.is_stepping() { Goal::ORPHAN } else { Goal::HIDDEN },
            site: CallSiteId::UNKNOWN,
            barrier: self.stacks.choices.len() as u32,
            lineage: self.stacks.lineage,
        })
    }

    /// The height of the heap where the present search began.
    fn search_floor(&self) -> usize {
        self.stacks.choices[self.stacks.state.search as usize].cells as usize
    }

    /// Puts the goals whose variables have been bound in front of the list.
    #[inline]
    pub(super) fn wake(&mut self) {
        let has_deferred = self.stacks.state.deferred != Cell::NIL && !self.stacks.state.is_opaque;
        if self.stacks.heap.must_wake() || has_deferred {
            self.push_awoken();
        }
    }

    fn push_awoken(&mut self) {
        let mut awoken = self.stacks.heap.take_awoken();
        if !self.stacks.state.is_opaque {
            let deferred = std::mem::replace(&mut self.stacks.state_mut().deferred, Cell::NIL);
            awoken.extend(self.stacks.heap.items(deferred).0.into_iter().map(Suspension));
        }
        if self.dialect() == Dialect::Logic {
            // The longest waiting goes first, and a negation leaves the goals outside it alone.
            awoken.retain(|suspension| suspension.0.address() >= self.search_floor());
            awoken.sort_unstable();
        }
        let must_be_seen = self.stacks.state.is_opaque
            && self.program.setup.execution == super::Execution::Recorded
            && self.dialect() == Dialect::Logic;
        let mut goals = Vec::new();
        for suspension in awoken {
            let goal = self.goal_of(suspension);
            if must_be_seen && goal.parent != Goal::HIDDEN {
                let deferred = self.stacks.heap.list(&[suspension.0], self.stacks.state.deferred);
                self.stacks.state_mut().deferred = deferred;
            } else if suspension.is_asleep(&self.stacks.heap) {
                suspension.wake(&mut self.stacks.heap);
                goals.push(goal);
            }
        }
        let newest = self.stacks.heap.sleeping(self.stacks.state.suspended).next();
        self.stacks.state_mut().suspended = newest.map_or(Cell::NIL, |newest| newest.0);
        for goal in goals.into_iter().rev() {
            self.push_goal(goal);
        }
    }

    /// Leaves compiled code for the interpreter's list, which is empty so far. Once that is done, the code goes on as it
    /// was, at the address that `resume` then is.
    pub(super) fn interrupt(&mut self, resume: Cell) -> Move {
        let stacks = &mut self.stacks;
        let registers = stacks.heap.list(&stacks.registers[..self.program.registers_used], Cell::NIL);
        stacks.allocate(3);
        (*stacks.slot(0), *stacks.slot(1), *stacks.slot(2)) =
            (registers, Cell::count(stacks.barrier as usize), resume);
        (stacks.continuation, self.goals) = (RESUME_INTERRUPTED, Cell::NIL);
        self.go_to(Next::Goals)
    }

    /// The address at which the code that made this frame by an [interruption](Self::interrupt) goes on, once that is known.
    pub(super) fn resumption(&self, frame: u32) -> Option<Address> {
        self.stacks.heap.deref(self.stacks.slot_of(frame, 2)).as_small()?.try_into().ok()
    }

    pub(super) fn resume_interrupted(&mut self) -> Move {
        let stacks = &mut self.stacks;
        let (mut rest, barrier, resume) = (*stacks.slot(0), *stacks.slot(1), *stacks.slot(2));
        for register in &mut stacks.registers {
            let &[saved, later] = stacks.heap.arguments(rest) else { break };
            (*register, rest) = (saved, later);
        }
        stacks.barrier = barrier.as_count() as u32;
        stacks.deallocate();
        self.go_to(Next::Code(self.stacks.heap.deref(resume).as_count() as u32))
    }

    /// Whether some goal of the present search waits.
    pub(super) fn has_sleepers(&self) -> bool {
        Suspension::of(self.stacks.state.suspended)
            .is_some_and(|newest| newest.0.address() >= self.search_floor())
    }

    /// The goals that wait in the present search, the longest waiting first. In Prolog, a negation has those outside it too.
    pub(super) fn sleepers(&self) -> Vec<Goal> {
        let floor = if self.dialect() == Dialect::Logic { self.search_floor() } else { 0 };
        let own =
            self.stacks.heap.sleeping(self.stacks.state.suspended).take_while(|own| own.0.address() >= floor);
        let mut goals: Vec<Goal> = own.map(|suspension| self.goal_of(suspension)).collect();
        goals.reverse();
        goals
    }

    /// The goals that the present search has left on `answer`, or on variables that nothing can bind any more.
    fn goals_left(&mut self, answer: Cell) -> Vec<Cell> {
        let floor = self.search_floor();
        let heap = &mut self.stacks.heap;
        let mut left = heap.suspensions_within(answer);
        left.extend(heap.sleeping(self.stacks.state.suspended).take_while(|own| own.0.address() >= floor));
        left.sort_unstable();
        left.dedup();
        heap.fuel -= left.len() as i64;
        left.into_iter().map(|suspension| suspension.goal(heap)).collect()
    }

    fn is_dif(&self, terms: &Terms, goal: Cell) -> bool {
        self.stacks.heap.functor(goal).is_some_and(|functor| is_dif(terms, functor))
    }

    /// Whether a table would lose something by keeping only the term `answer`.
    pub(super) fn is_constrained(&mut self, cx: &mut Context, answer: Cell) -> bool {
        let floor = Some(self.search_floor());
        !self.stacks.heap.suspensions_within(answer).is_empty()
            || !self.helper(cx).constraint_network(answer, floor).goals.is_empty()
            || self.has_sleepers()
                && self.goals_left(answer).into_iter().any(|goal| !self.is_dif(cx.terms, goal))
    }

    /// What is left on the answer that has just been found.
    pub fn residue(&mut self, cx: &mut Context) -> Residue {
        let (mut left, floor) = (self.goals_left(self.head), Some(self.search_floor()));
        let roots =
            left.iter().fold(self.head, |all, &goal| self.stacks.heap.compound(symbol::AND, &[all, goal]));
        let mut network = self.helper(cx).constraint_network(roots, floor);
        if !network.goals.is_empty() {
            let variables = self.stacks.heap.list(&network.variables, Cell::NIL);
            left = self.goals_left(variables);
        } else if left.is_empty() {
            return Residue::default();
        }
        let sides = |&goal: &Cell| self.stacks.heap.as_pair(goal, self.stacks.heap.functor(goal)?.name);
        let difs: Vec<_> =
            left.iter().filter(|&&goal| self.is_dif(cx.terms, goal)).filter_map(sides).collect();
        let is_waiting = difs.len() < left.len();
        let is_unsolved =
            !is_waiting && !network.goals.is_empty() && !self.helper(cx).can_satisfy(&network, &difs);
        if !is_waiting && !is_unsolved {
            // Constraints that can be met, and that the answer is not connected with, say nothing about it.
            network = self.helper(cx).constraint_network(roots, None);
        }
        let mut exporter = Exporter::default();
        exporter.export(&mut self.stacks.heap, cx.terms, self.head);
        Residue {
            is_undecided: is_waiting || is_unsolved,
            has_constraints: !network.goals.is_empty(),
            is_unsolved,
            goals: network
                .goals
                .into_iter()
                .chain(left)
                .map(|goal| exporter.export(&mut self.stacks.heap, cx.terms, goal))
                .collect(),
        }
    }

    /// `A \= B` as the negation that it is, so that the goals which unifying wakes have their say. Nothing, if it wakes none.
    pub(super) fn as_negation(&mut self, goal: Goal) -> Option<Cell> {
        (self.dialect() == Dialect::Prolog).then_some(())?;
        let heap = &mut self.stacks.heap;
        let &[a, b] = heap.arguments(goal.term) else { return None };
        let equation = heap.would_wake(a, b).then(|| heap.compound(symbol::EQUAL, &[a, b]))?;
        Some(heap.compound(symbol::NOT_PROVABLE, &[equation]))
    }

    /// The first variable of a goal, as written, that it waits for; and an unbound variable in its value.
    pub(super) fn awaited(&mut self, cx: &Context, goal: Goal) -> Option<(Variable, Cell)> {
        let (site, heap) =
            (Some(&self.program.sites[goal.site]).filter(|site| site.is_written)?, &mut self.stacks.heap);
        let mut pending = match (Literal::of(cx.terms, site.source), cx.terms.arguments(site.source)) {
            (Literal::Builtin(Builtin::Is), &[_, expression]) => {
                vec![(expression, *heap.arguments(goal.term).get(1)?)]
            }
            _ => vec![(site.source, goal.term)],
        };
        while let Some((written, cell)) =
            pending.pop().filter(|_| site.shared.as_ref().is_none_or(|shared| !shared.is_empty()))
        {
            match written.as_variable() {
                Some(variable) if site.shared.as_ref().is_some_and(|shared| !shared.contains(&variable)) => {}
                Some(variable) if let Some(unbound) = heap.any_variable(cell) => {
                    return Some((variable, unbound));
                }
                _ if written.is_open_compound() => {
                    pending.extend(
                        cx.terms
                            .arguments(written)
                            .iter()
                            .copied()
                            .zip(heap.arguments(cell).iter().copied())
                            .rev(),
                    );
                }
                _ => {}
            }
        }
        None
    }

    /// Why a branch that has only waiting goals left cannot be decided.
    pub(super) fn floundering(&mut self, cx: &Context) -> Option<Incompleteness> {
        let sleepers = self.sleepers();
        self.stacks.heap.fuel -= sleepers.len() as i64;
        let goal = *sleepers.first()?;
        let variable = self.awaited(cx, goal).map(|(variable, _)| variable);
        let site = &self.program.sites[goal.site];
        Some(Incompleteness::Floundered { clause: site.clause, goal: site.source, variable })
    }
}
