//! Goals that wait for a variable to be bound.
//!
//! Binding costs nothing extra. While any goal waits, the machine searches the new part of the trail before each call.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::goal::Goal;
use super::machine::{Dialect, Machine};
use super::program::Form;
use super::stacks::{NONE, Stacks};
use crate::builtins::{Builtin, Literal};
use crate::engine::{Context, Incompleteness};
use crate::logic::Variable;
use crate::logic::heap::{Cell, Heap};

struct Watcher {
    variable: Cell,
    goal: Cell,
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

type Woken = SmallVec<[Cell; 4]>;

impl Watchers {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    fn push(&mut self, watcher: Watcher) {
        let earlier =
            self.latest.insert(watcher.variable.address() as u32, self.len() as u32).unwrap_or(NONE);
        self.all.push(Watcher { earlier, ..watcher });
    }

    /// Forgets those that backtracking has undone. It is put off until they are next needed.
    pub fn truncate(&mut self, length: u32) {
        while self.len() > length as usize
            && let Some(watcher) = self.all.pop()
        {
            match watcher.earlier {
                NONE => self.latest.remove(&(watcher.variable.address() as u32)),
                earlier => self.latest.insert(watcher.variable.address() as u32, earlier),
            };
        }
    }

    /// Forgets the goals that have woken for good, which are those after the first `kept`.
    pub fn forget_woken(&mut self, heap: &Heap, kept: u32) {
        let mut numbers = 0..;
        self.all.retain(|watcher| numbers.next() < Some(kept) || heap.deref(watcher.awake).is_variable());
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.all.iter().flat_map(|watcher| [watcher.variable, watcher.goal, watcher.awake])
    }

    pub fn relocate(&mut self, moved: impl Fn(Cell) -> Cell) {
        self.latest.clear();
        for old in std::mem::take(&mut self.all) {
            self.push(Watcher {
                variable: moved(old.variable),
                goal: moved(old.goal),
                awake: moved(old.awake),
                ..old
            });
        }
    }
}

impl Stacks {
    /// Whether something has been bound that a goal may be waiting for.
    #[inline(always)]
    pub fn must_wake(&self) -> bool {
        self.state.waiting > 0 && (self.state.scanned as usize) < self.heap.trail().len()
    }
}

impl Machine {
    /// Sets a goal aside until one of `variables` is bound.
    pub(super) fn suspend(&mut self, goal: Goal, variables: &[Cell]) {
        self.watchers.truncate(self.stacks.state.watchers);
        let (awake, trail) = (self.stacks.heap.variable(), self.stacks.heap.trail().len() as u32);
        for variable in variables {
            self.watchers.push(Watcher {
                variable: variable.shared(),
                goal: goal.node,
                awake,
                earlier: NONE,
            });
            self.stacks.watch_below(variable.address() as u32 + 1);
        }
        self.stacks.keep_ancestors();
        let state = self.stacks.state_mut();
        state.scanned = if state.waiting == 0 { trail } else { state.scanned };
        (state.waiting, state.watchers) = (state.waiting + 1, self.watchers.len() as u32);
    }

    /// Where the watchers of the present search begin. In Prolog, `dif/2` holds inside a negation too.
    fn first_watcher(&self) -> u32 {
        if self.dialect() == Dialect::Prolog {
            0
        } else {
            self.stacks.state_before(self.stacks.state.search).watchers
        }
    }

    /// Wakes the goals whose variables have been bound since the last time, and gives them, the longest waiting first.
    pub(super) fn woken(&mut self) -> Woken {
        self.watchers.truncate(self.stacks.state.watchers);
        let (first, mut numbers) = (self.first_watcher(), SmallVec::<[u32; 4]>::new());
        let spares_visible = self.stacks.state.is_opaque
            && self.program.setup.execution == super::Execution::Recorded
            && self.dialect() == Dialect::Logic;
        for place in self.stacks.state.scanned as usize..self.stacks.heap.trail().len() {
            let mut next =
                self.watchers.latest.get(&self.stacks.heap.trail()[place]).copied().unwrap_or(NONE);
            while let Some(watcher) = self.watchers.all.get(next as usize).filter(|_| next >= first) {
                let is_spared =
                    spares_visible && self.goal(watcher.goal).is_some_and(|goal| goal.parent != Goal::HIDDEN);
                if !is_spared && self.stacks.heap.deref(watcher.awake).is_variable() {
                    self.stacks.heap.bind(watcher.awake, Cell::NIL);
                    numbers.push(next);
                }
                next = watcher.earlier;
                self.stacks.heap.fuel -= 1;
            }
        }
        let trail = self.stacks.heap.trail().len() as u32;
        let state = self.stacks.state_mut();
        (state.scanned, state.waiting) = (trail, state.waiting - numbers.len() as u32);
        numbers.sort_unstable();
        numbers.into_iter().map(|number| self.watchers.all[number as usize].goal).collect()
    }

    pub(super) fn push_woken(&mut self, woken: &[Cell]) {
        for &node in woken.iter().rev() {
            self.goal(node).into_iter().for_each(|goal| _ = self.push_goal(goal));
        }
    }

    /// Puts the woken goals in front of the list.
    #[inline]
    pub(super) fn wake(&mut self) {
        if self.stacks.must_wake() {
            let woken = self.woken();
            self.push_woken(&woken);
        }
    }

    /// Decides the woken `dif/2` goals in place, as Prolog must before a cut or an effect.
    pub(super) fn constraints_hold(&mut self, cx: &mut Context) -> bool {
        self.woken().into_iter().all(|node| {
            self.goal(node).is_some_and(|goal| {
                let awaited = self.blockers(cx, goal, Some(Form::Logical(Builtin::Different)));
                if !awaited.is_empty() {
                    self.suspend(goal, &awaited);
                }
                !awaited.is_empty()
                    || matches!(self.decide(cx, goal, Builtin::Different), super::decide::Decided::Holds)
            })
        })
    }

    /// The goals that wait in the present search, the longest waiting first.
    pub(super) fn sleepers(&self) -> Vec<Goal> {
        let own = &self.watchers.all[self.first_watcher() as usize..self.stacks.state.watchers as usize];
        let asleep = own.iter().filter(|watcher| self.stacks.heap.deref(watcher.awake).is_variable());
        let mut goals: Vec<Goal> = asleep.filter_map(|watcher| self.goal(watcher.goal)).collect();
        goals.dedup_by_key(|goal| goal.node);
        goals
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
        self.stacks.heap.fuel -= i64::from(self.stacks.state.watchers - self.first_watcher());
        let goal = *self.sleepers().first()?;
        let variable = self.awaited(cx, goal).map(|(variable, _)| variable);
        let site = &self.program.sites[goal.site];
        Some(Incompleteness::Floundered { clause: site.clause, goal: site.source, variable })
    }
}
