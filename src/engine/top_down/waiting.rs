//! Goals that wait for a variable to be bound.

use rustc_hash::FxHashMap;

use super::heap::Cell;
use super::machine::Machine;
use super::procedure::END;
use super::stacks::{Goal, GoalId};
use crate::builtins::{Builtin, Literal};
use crate::engine::{Context, Incompleteness};
use crate::logic::{Term, Variable};

struct Watcher {
    variable: Cell,
    goal: GoalId,
    /// A variable that is bound when the goal wakes, so that backtracking puts it to sleep again.
    awake: Cell,
    /// The watcher before it on the same variable.
    earlier: u32,
}

#[derive(Default)]
pub struct Watchers {
    all: Vec<Watcher>,
    latest: FxHashMap<u32, u32>,
}

impl Watchers {
    #[inline]
    pub fn len(&self) -> usize {
        self.all.len()
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        while self.all.len() > length
            && let Some(watcher) = self.all.pop()
        {
            self.latest.insert(watcher.variable.place() as u32, watcher.earlier);
        }
    }
}

impl Machine {
    /// Sets the selected goal aside until one of `variables` is bound.
    pub(super) fn suspend(&mut self, variables: &[Cell]) {
        let (goal, awake) = (self.now.goal, self.heap.fresh());
        for &variable in variables {
            let earlier = self
                .watchers
                .latest
                .insert(variable.place() as u32, self.watchers.len() as u32)
                .unwrap_or(END);
            self.watchers.all.push(Watcher { variable, goal, awake, earlier });
        }
        self.now.goal = self.goals[goal as usize].next;
        self.now.waiting += 1;
    }

    /// Puts the goals that waited for what was bound since `trail` in front, the longest waiting first.
    #[inline(always)]
    pub(super) fn wake(&mut self, trail: usize) {
        if self.now.waiting > 0 {
            self.wake_watchers(trail);
        }
    }

    fn wake_watchers(&mut self, trail: usize) {
        let mut woken: smallvec::SmallVec<[u32; 4]> = smallvec::SmallVec::new();
        for at in trail..self.heap.trail.len() {
            let mut next = self.watchers.latest.get(&self.heap.trail[at]).copied().unwrap_or(END);
            while let Some(watcher) = self.watchers.all.get(next as usize) {
                if self.heap.resolve(watcher.awake).is_variable() {
                    self.heap.bind(watcher.awake, Term::NONE);
                    woken.push(next);
                }
                next = watcher.earlier;
                self.heap.walked += 1;
            }
        }
        woken.sort_unstable();
        for &watcher in woken.iter().rev() {
            let goal = self.goals[self.watchers.all[watcher as usize].goal as usize];
            self.push_goal(Goal { next: self.now.goal, ..goal });
            self.now.waiting -= 1;
        }
    }

    /// Where the watchers of the present search or subsidiary search begin.
    fn first_watcher(&self) -> usize {
        self.choices.get(self.now.negation as usize).map_or(0, |choice| choice.sizes.watchers as usize)
    }

    /// The goals that wait in the present search or subsidiary search, the longest waiting first.
    pub(super) fn sleepers(&self) -> Vec<GoalId> {
        let first = self.first_watcher();
        let asleep = self.watchers.all[first..]
            .iter()
            .filter(|watcher| self.heap.resolve(watcher.awake).is_variable());
        let mut goals: Vec<GoalId> = asleep.map(|watcher| watcher.goal).collect();
        goals.dedup();
        goals
    }

    /// The first variable of a goal, as written, that it waits for; and an unbound variable in its value.
    pub(super) fn awaited(&mut self, cx: &Context, goal: Goal) -> Option<(Variable, Cell)> {
        let site = &cx.cache.program.sites[goal.site as usize];
        let mut pending = match (site.literal?, cx.terms.arguments(site.source)) {
            (Literal::Builtin(Builtin::Is), &[_, expression]) => {
                vec![(expression, self.heap.arguments(cx.terms, goal.cell)[1])]
            }
            _ => vec![(site.source, goal.cell)],
        };
        while let Some((written, cell)) = pending.pop() {
            match written.as_variable() {
                Some(variable) if site.locals.contains(&variable) => {}
                Some(variable) if let Some(unbound) = self.heap.any_variable(cell) => {
                    return Some((variable, unbound));
                }
                _ if written.is_open_compound() => {
                    let parts = cx.terms.arguments(written).iter().zip(self.heap.arguments(cx.terms, cell));
                    pending.extend(parts.rev().map(|(&written, &cell)| (written, cell)));
                }
                _ => {}
            }
        }
        None
    }

    /// Why a branch that has only waiting goals left cannot be decided.
    pub(super) fn floundering(&mut self, cx: &Context) -> Option<Incompleteness> {
        let sleepers = self.sleepers();
        self.heap.walked += self.watchers.len() as u64 - self.first_watcher() as u64;
        let goal = self.goals[*sleepers.first()? as usize];
        let variable = self.awaited(cx, goal).map(|(variable, _)| variable);
        let site = &cx.cache.program.sites[goal.site as usize];
        Some(Incompleteness::Floundered { clause: site.clause, goal: site.source, variable })
    }
}
