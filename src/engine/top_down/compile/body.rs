//! Calls, cuts and branches.

use super::Compiler;
use super::goals::{Goal, Inline, Kind};
use super::registers::Variables;
use crate::engine::top_down::instruction::{Address, FAIL, Instruction, Register};
use crate::engine::top_down::machine::Dialect;
use crate::engine::top_down::program::{Form, ProcedureId};
use crate::logic::heap::Sharing;
use crate::logic::{Term, Variable};

fn variables(goals: &[Goal]) -> Variables {
    goals.iter().fold(Variables::NONE, |all, goal| all | goal.variables)
}

fn always_fails(goals: &[Goal]) -> bool {
    goals.last().is_some_and(|goal| matches!(goal.kind, Kind::Fail))
}

impl Compiler<'_> {
    /// Finds what the first call among `goals` wants in its registers.
    pub(super) fn look_ahead(&mut self, mut goals: &[Goal]) {
        self.wanted.clear();
        while let Some(goal) = goals.iter().find(|goal| goal.calls) {
            goals = match &goal.kind {
                Kind::If { first, second, .. } | Kind::Either { first, second, .. } => {
                    if first.iter().any(|goal| goal.calls) { first } else { second }
                }
                _ => return self.wanted.extend(self.terms.arguments(self.program.sites[goal.site].goal)),
            };
        }
    }

    /// `after` has the variables that are needed after these goals. With `is_last`, they end the clause.
    pub(super) fn sequence(&mut self, goals: &[Goal], after: Variables, is_last: bool) -> Option<()> {
        let mut live = vec![after; goals.len()];
        (1..goals.len()).rev().for_each(|place| live[place - 1] = live[place] | goals[place].variables);
        for (place, goal) in goals.iter().enumerate() {
            let (live, is_last) = (live[place], is_last && place + 1 == goals.len());
            let is_last = is_last && !self.must_return(goal);
            if place == 0 || goals[place - 1].calls {
                self.look_ahead(&goals[place..]);
            }
            self.now.keep_only(live | goal.variables);
            self.begin_goal(goal.site);
            // These have no look of their own at what has woken. In logic, the order makes no difference.
            let may_follow_binding = goals[..place].last().is_none_or(|before| !before.binds_nothing());
            if may_follow_binding && self.program.dialect == Dialect::Prolog && self.may_fail_unwoken(goal) {
                self.emit(Instruction::Wake);
            }
            match &goal.kind {
                Kind::Call(procedure) => self.call(goal, *procedure, live, is_last)?,
                Kind::Inline(inline) => self.inline(goal, *inline, live)?,
                Kind::Fail => {
                    self.emit(Instruction::Fail);
                    return Some(());
                }
                Kind::NeckCut => self.emit(Instruction::NeckCut),
                Kind::Cut(barrier) | Kind::LocalCut(barrier) => {
                    let barrier = self.fetch(*barrier)?;
                    self.emit(Instruction::Cut { barrier, is_local: matches!(goal.kind, Kind::LocalCut(_)) });
                }
                Kind::Gather => self.emit(Instruction::Gather),
                Kind::CheckBound => self.check_bound(goal, after | variables(goals.get(place + 2..)?))?,
                Kind::If { tests, first, second } => {
                    self.branch(goal, Some(tests), None, [first, second], live, is_last)?
                }
                Kind::Either { barrier, first, second } => {
                    self.branch(goal, None, *barrier, [first, second], live, is_last)?
                }
            }
            if is_last && matches!(goal.kind, Kind::Call(_) | Kind::If { .. } | Kind::Either { .. }) {
                return Some(());
            }
        }
        if is_last {
            self.emit(if self.now.has_frame { Instruction::DeallocateProceed } else { Instruction::Proceed });
        }
        Some(())
    }

    /// Whether it is `fail`, or unifies something that exists already.
    fn may_fail_unwoken(&self, goal: &Goal) -> bool {
        let sides = self.terms.arguments(self.program.sites[goal.site].goal);
        match (&goal.kind, sides) {
            (Kind::Inline(Inline::Unify | Inline::Is), &[left, right]) => {
                self.first_occurrence(left, right).is_none()
            }
            (kind, _) => matches!(kind, Kind::Fail),
        }
    }

    /// A last call leaves no trace of its clause, which an error inside the library has to name.
    fn must_return(&self, goal: &Goal) -> bool {
        let Kind::Call(procedure) = goal.kind else { return false };
        self.program.dialect == Dialect::Prolog
            && self.program.sites[goal.site].is_users
            && matches!(self.program.procedure(procedure).form, Form::Library)
    }

    fn check_bound(&mut self, goal: &Goal, later: Variables) -> Option<()> {
        for variable in (goal.variables & (later | self.in_head)).iter() {
            let from = self.fetch(variable)?;
            self.emit(Instruction::CheckBound { from, is_needed_later: later.contains(variable) });
        }
        Some(())
    }

    fn branch(
        &mut self,
        goal: &Goal,
        tests: Option<&[Goal]>,
        barrier: Option<Variable>,
        [first, second]: [&[Goal]; 2],
        live: Variables,
        is_last: bool,
    ) -> Option<()> {
        // Where the branches join, each variable must be in the same place whichever was taken.
        let joins = !is_last && !always_fails(first);
        if joins {
            for variable in ((goal.variables & live) - self.now.defined).iter() {
                self.fetch(variable)?;
            }
            if goal.calls {
                self.store(live);
            }
        }
        let (before, start, first_place) = (self.now.clone(), self.label(), self.program.places.len());
        match tests {
            Some(tests) => self.sequence(tests, live | variables(first) | variables(second), false)?,
            None => {
                let saved = self.now.registers.iter().map(|entry| entry.1 + 1).max().unwrap_or(0);
                self.emit(Instruction::Try { otherwise: FAIL, saved });
            }
        }
        let (guards, guard_places) =
            (start as usize..self.program.code.len(), first_place..self.program.places.len());
        if let Some(barrier) = barrier {
            let to = self.define(barrier)?;
            self.emit(Instruction::KeepChoice { to });
        }
        self.sequence(first, if joins { live } else { Variables::NONE }, is_last)?;
        let jump = joins.then(|| {
            self.emit(Instruction::Jump(FAIL));
            self.program.code.len() - 1
        });
        let otherwise: Address = self.label();
        self.program.else_branches.extend((barrier.is_some() && !always_fails(second)).then_some(otherwise));
        self.program.code[guards]
            .iter_mut()
            .filter_map(Instruction::otherwise_mut)
            .for_each(|target| *target = otherwise);
        self.program.places[guard_places].iter_mut().for_each(|place| place.otherwise = otherwise);
        self.now = before.clone();
        self.sequence(second, live, is_last)?;
        if let Some(jump) = jump {
            self.program.code[jump] = Instruction::Jump(self.label());
            self.now = before;
            self.now.shared = self.now.shared | goal.variables;
            self.now.keep_only(if goal.calls { Variables::NONE } else { live });
        }
        Some(())
    }

    fn call(&mut self, goal: &Goal, procedure: ProcedureId, live: Variables, is_last: bool) -> Option<()> {
        let source = self.program.sites[goal.site].goal;
        self.share_repeated(source);
        if !is_last {
            self.store(live);
        }
        self.wanted.clear();
        let mut pending: Vec<(Register, Term, Variables)> = (0..=Register::MAX)
            .zip(self.terms.arguments(source))
            .map(|(to, &term)| (to, term, Variables::of(self.terms, &[term])))
            .collect();
        while !pending.is_empty() {
            let needed_by_others = |at: usize| {
                pending
                    .iter()
                    .enumerate()
                    .filter(|other| other.0 != at)
                    .fold(Variables::NONE, |all, other| all | other.1.2)
            };
            let is_ready = |&at: &usize| {
                let (to, term, _) = pending[at];
                self.now.occupant(to).is_none_or(|variable| {
                    term == Term::variable(variable) || !needed_by_others(at).contains(variable)
                })
            };
            match (0..pending.len()).find(is_ready) {
                Some(at) => {
                    let (to, term, _) = pending.remove(at);
                    self.put(to, term)?;
                    if !is_last {
                        self.store(live);
                    }
                }
                // The arguments form a cycle, which one extra move breaks.
                None => {
                    let (from, to) = (pending[0].0, self.temporary()?);
                    self.emit(Instruction::Move { to, from, share: Sharing::Unchanged });
                    self.now.assign(self.now.occupant(from)?, to);
                    self.now.release(to);
                }
            }
        }
        (0..self.terms.arguments(source).len()).for_each(|register| self.now.release(register as Register));
        let kept = self.slots.iter().enumerate().filter(|slot| (live & self.now.stored).contains(*slot.1));
        self.program.places[self.place as usize].live_slots = kept.fold(0, |set, slot| set | 1 << slot.0);
        self.now.keep_only(Variables::NONE);
        self.now.shared = self.now.shared | goal.variables;
        self.emit(match (is_last, self.now.has_frame) {
            (false, _) => Instruction::Call(procedure),
            (true, false) => Instruction::Execute(procedure),
            (true, true) => Instruction::DeallocateExecute(procedure),
        });
        Some(())
    }

    /// Puts an argument in its register, whose old content no other argument needs.
    fn put(&mut self, to: Register, term: Term) -> Option<()> {
        let evicted = self.now.occupant(to);
        self.now.hold(to);
        match term.as_variable() {
            Some(variable) => match (self.now.register(variable), self.now.sharing(variable)) {
                (Some(from), Sharing::Unchanged) if from == to => {}
                (Some(from), share) => self.emit(Instruction::Move { to, from, share }),
                (None, _) => {
                    let is_defined = self.now.defined.contains(variable);
                    self.bring(variable, is_defined, to);
                    if !is_defined {
                        self.share_in_place(variable, to);
                    }
                    self.now.registers.retain(|entry| entry.1 != to);
                    self.now.assign(variable, to);
                }
            },
            None => drop(self.build(term, Some(to))?),
        }
        self.now.registers.retain(|entry| Some(entry.0) != evicted || term == Term::variable(entry.0));
        Some(())
    }
}
