//! Resolving the first goal of the list, whatever kind of goal it is.

use super::call_site::CallSiteId;
use super::decide::Decided;
use super::goal::Goal;
use super::instruction::{LEAVE_OPAQUE, MOST_ARGUMENTS, RESUME};
use super::machine::{Dialect, Failure, Machine, Move, Next, Remark};
use super::program::{Form, ProcedureId};
use super::record::Step;
use super::stacks::Alternative;
use super::subsidiary::Flaw;
use crate::builtins::{Builtin, Control};
use crate::engine::{Context, EngineError, Justification};
use crate::logic::heap::Cell;
use crate::logic::{Connective, Functor, symbol};

impl Machine {
    pub(super) fn interpret(&mut self, cx: &mut Context) -> Move {
        self.stacks.heap.fuel -= 1;
        self.wake();
        self.collect_if_due(0);
        match self.goal(self.goals) {
            None => self.proceed(),
            Some(end) if self.keeps_parents && end.ends_catch() => {
                self.close_catch(end);
                Move::Resolved(Justification::Builtin)
            }
            Some(_) if self.stacks.state.length >= self.bound => {
                self.abandon_branch(Flaw::Bound, Failure::Bound)
            }
            Some(goal) => self.execute(cx, goal),
        }
    }

    /// What a goal calls. `None` if it is a variable, a number or a string.
    #[inline(always)]
    pub(super) fn procedure_of(&mut self, cx: &Context, term: Cell) -> Option<(ProcedureId, Form)> {
        let id = self.program.id(cx.kb, cx.terms, self.stacks.heap.functor(term)?);
        Some((id, self.program.procedure(id).form))
    }

    pub(super) fn execute(&mut self, cx: &mut Context, mut goal: Goal) -> Move {
        if goal.term.is_variable() {
            // A variable that has been bound since is called as by `call/1`, so a cut in it is local.
            (goal.term, goal.barrier) = (self.stacks.heap.deref(goal.term), self.stacks.choices.len() as u32);
        }
        let called = self.procedure_of(cx, goal.term);
        let awaited = self.blockers(cx, goal, called.map(|called| called.1));
        if !awaited.is_empty() {
            self.suspend(goal, &awaited);
            self.goals = goal.next;
            return Move::Idle;
        }
        let Some((procedure, form)) = called else { return self.uncallable(cx, goal, goal.term) };
        let (functor, trail) = (self.program.procedure(procedure).functor, self.stacks.heap.trail().len());
        match (form, self.dialect()) {
            _ if goal.site == CallSiteId::SOFT_CUT => {
                self.stacks.choices[goal.barrier as usize].alternative = Alternative::Nothing;
                self.resolved(goal, Justification::Builtin, trail)
            }
            (Form::Connective(Connective::And), _) => {
                self.goals = goal.next;
                self.push_conjunction(goal.term, goal.site, goal);
                Move::Idle
            }
            (Form::Connective(Connective::Or), _) => self.enter_disjunction(cx, goal),
            (Form::Connective(Connective::Not), _) => self.enter_negation(cx, goal),
            (Form::Connective(Connective::Call) | Form::Control(Control::Call | Control::Phrase), _) => {
                self.call_goal(cx, goal, form)
            }
            (Form::Library, Dialect::Prolog) if functor == Functor::new(symbol::COLON, 2) => {
                self.call_goal(cx, goal, form)
            }
            (Form::Logical(Builtin::Different), _) if let Some(term) = self.as_negation(goal) => {
                self.enter_negation(cx, Goal { term, ..goal })
            }
            (Form::Logical(builtin), _) => match self.decide(cx, goal, builtin) {
                Decided::Holds => self.resolved(goal, Justification::Builtin, trail),
                Decided::Fails => Move::Failed(Failure::Test),
                Decided::Flawed(flaw) => self.pass(goal, flaw),
                Decided::Thrown(made) => made,
            },
            (Form::Control(_) | Form::Function(_), Dialect::Logic) => {
                self.refuse_procedural(functor, goal.site)
            }
            (Form::Control(Control::Cut), _) => {
                self.stacks.cut(goal.barrier);
                self.resolved(goal, Justification::Builtin, trail)
            }
            (Form::Control(Control::Then | Control::SoftThen), _) => self.enter_disjunction(cx, goal),
            (Form::World, _) => self.look_up(cx, goal, functor),
            (Form::Undefined, _) if let Some(made) = self.redirect(cx, goal, functor) => made,
            (Form::Undefined, Dialect::Prolog) if self.runtime.unknown_is_error => {
                let mut call = self.helper(cx);
                let culprit = call.indicator(functor);
                let exception = call.error("existence_error", &["procedure"], &[culprit]);
                self.raise(cx, exception, None, goal.site)
            }
            (Form::Undefined, _) => {
                let known = self.remarks.len();
                self.remark(Remark::Undefined(functor));
                if self.remarks.len() > known && self.active_catch().is_some() {
                    self.remark(Remark::NothingThrown);
                }
                Move::Failed(Failure::NoClause)
            }
            (Form::Askable | Form::Clauses | Form::Library, _)
                if self.is_resolved_here(cx, goal, form, functor) =>
            {
                self.resolve(cx, goal, procedure)
            }
            (
                Form::Askable
                | Form::Clauses
                | Form::Library
                | Form::Function(_)
                | Form::Control(Control::Operation(_))
                | Form::Lacking,
                _,
            ) => self.call_out(goal, procedure),
        }
    }

    /// Whether the interpreter itself resolves a goal with its clauses, and does not call their code.
    fn is_resolved_here(&self, cx: &Context, goal: Goal, form: Form, functor: Functor) -> bool {
        let setup = &self.program.setup;
        let is_step = self.is_stepping() && setup.levels.is_none_or(|levels| goal.lineage.depth() < levels);
        functor.arity as usize > MOST_ARGUMENTS
            || matches!(form, Form::Askable)
            || is_step
                && (!matches!(form, Form::Library)
                    || self.opens(cx, functor, self.program.sites[goal.site].clause))
    }

    /// Calls compiled code, which returns to the goals after this one.
    fn call_out(&mut self, goal: Goal, procedure: ProcedureId) -> Move {
        self.stacks.lineage = goal.lineage;
        if self.is_stepping() {
            let (marker, trail) = (self.stacks.choices.len(), self.stacks.heap.trail().len() as u32);
            self.stacks.push_choice(Alternative::Opaque { has_succeeded: false }, 0);
            self.stacks.allocate(2);
            (*self.stacks.slot(0), *self.stacks.slot(1)) = (goal.node, Cell::count(marker));
            self.stacks.continuation = LEAVE_OPAQUE;
            let state = self.stacks.state_mut();
            (state.is_opaque, state.opaque_trail) = (true, trail);
        } else if goal.next != Cell::NIL {
            self.stacks.allocate(1);
            *self.stacks.slot(0) = goal.next;
            self.stacks.continuation = RESUME;
        }
        self.load_call(procedure, goal.term, goal.site);
        Move::Idle
    }

    /// A goal that counts as one step has succeeded.
    pub(super) fn leave_opaque(&mut self, cx: &Context) -> Move {
        let (node, marker) = (*self.stacks.slot(0), self.stacks.slot(1).as_count());
        self.stacks.deallocate();
        self.stacks.choices[marker].alternative = Alternative::Opaque { has_succeeded: true };
        if marker + 1 == self.stacks.choices.len() {
            self.stacks.pop_choice();
        }
        self.stacks.state_mut().is_opaque = false;
        let Some(goal) = self.goal(node) else { return Move::Failed(Failure::Test) };
        let justification = match self.procedure_of(cx, goal.term) {
            Some((_, Form::Clauses)) => Justification::Omitted,
            Some((_, Form::Library)) => Justification::Library,
            _ => Justification::Builtin,
        };
        self.resolved(goal, justification, self.stacks.state.opaque_trail as usize)
    }

    /// Drops the selected goal as resolved. The bindings that did it begin at `trail`.
    #[inline]
    pub(super) fn resolved(&mut self, goal: Goal, justification: Justification, trail: usize) -> Move {
        (self.goals, self.next) = (goal.next, Next::Goals);
        if self.is_stepping() {
            self.stacks.state_mut().length += 1;
            self.watching.iter_mut().for_each(|watching| watching.trail = trail);
            if self.program.setup.execution == super::Execution::Recorded && goal.parent != Goal::HIDDEN {
                self.steps.truncate(self.stacks.state.steps as usize);
                self.steps.push(Step { goal: goal.node, justification });
                self.stacks.state_mut().steps += 1;
            }
        }
        Move::Resolved(justification)
    }

    /// Leaves a choice that comes back to `goal`. The registers after the first are saved with it, up to `count`.
    pub(super) fn push_choice_for(&mut self, goal: Goal, alternative: Alternative, count: usize) {
        self.stacks.set(0, goal.node);
        self.stacks.push_choice(alternative, count);
    }

    pub(super) fn uncallable(&mut self, cx: &mut Context, goal: Goal, culprit: Cell) -> Move {
        if self.dialect() == Dialect::Prolog {
            let exception = self.helper(cx).type_error("callable", culprit);
            return self.raise(cx, exception, None, goal.site);
        }
        let (clause, culprit) =
            (self.program.sites[goal.site].clause, self.stacks.heap.export(cx.terms, culprit));
        self.pass(goal, Flaw::Error(EngineError::Uncallable { clause, goal: culprit }))
    }

    /// `call/N`, `phrase/2,3` and `Module:Goal`: the goal is replaced by the one that it calls.
    fn call_goal(&mut self, cx: &mut Context, goal: Goal, form: Form) -> Move {
        let heap = &mut self.stacks.heap;
        let given = smallvec::SmallVec::<[Cell; 8]>::from_slice(heap.arguments(goal.term));
        let called = match (form, heap.functor(given[0])) {
            (Form::Control(Control::Phrase), _) => match self.helper(cx).phrase(&given) {
                Ok(called) => called,
                Err(exception) if self.dialect() == Dialect::Prolog => {
                    return self.raise(cx, exception, None, goal.site);
                }
                Err(_) => return self.uncallable(cx, goal, given[0]),
            },
            (Form::Library, _) => goal.term,
            (_, Some(closure)) if given.len() > 1 => {
                let arguments = [heap.arguments(given[0]), &given[1..]].concat();
                heap.compound(closure.name, &arguments)
            }
            _ => given[0],
        };
        let called = match self.without_module(cx, called) {
            Ok(called) => called,
            Err(exception) => return self.raise(cx, exception, None, goal.site),
        };
        if self.dialect() == Dialect::Prolog && !self.stacks.heap.is_callable_body(called) {
            return self.uncallable(cx, goal, called);
        }
        let made = self.resolved(goal, Justification::Builtin, self.stacks.heap.trail().len());
        let like = Goal { barrier: self.stacks.choices.len() as u32, ..self.child_of(goal) };
        self.push_conjunction(called, self.program.sites[goal.site].parts[0], like);
        made
    }

    fn enter_disjunction(&mut self, cx: &mut Context, goal: Goal) -> Move {
        match self.watching.as_mut().and_then(|watching| watching.chosen.take()) {
            Some(list) => self.try_listed(cx, goal, list, 0),
            None => self.take_branch(goal, (goal.term, goal.site), 0, true),
        }
    }

    pub(super) fn retry_branch(&mut self, goal: Goal, number: u32) -> Move {
        self.take_branch(
            goal,
            (self.stacks.get(1), CallSiteId(self.stacks.get(2).as_count() as u32)),
            number,
            true,
        )
    }

    /// The first branch of a disjunction, and the rest of it.
    pub(super) fn split_disjunction(
        &self,
        (term, site): (Cell, CallSiteId),
    ) -> ((Cell, CallSiteId), Option<(Cell, CallSiteId)>) {
        match (self.stacks.heap.as_pair(term, symbol::OR), self.program.sites[site].parts) {
            (Some((first, rest)), parts) => ((first, parts[0]), Some((rest, parts[1]))),
            (None, _) => ((term, site), None),
        }
    }

    /// Replaces a disjunction by the first of the `remaining` branches. With `onward`, the others are left as a choice.
    pub(super) fn take_branch(
        &mut self,
        goal: Goal,
        remaining: (Cell, CallSiteId),
        number: u32,
        onward: bool,
    ) -> Move {
        let (((branch, site), rest), barrier) =
            (self.split_disjunction(remaining), self.stacks.choices.len() as u32);
        let rest = rest.filter(|_| onward);
        if let Some((rest, site)) = rest {
            self.stacks.set(1, rest);
            self.stacks.set(2, Cell::count(site.0 as usize));
            self.push_choice_for(goal, Alternative::Branch(number + 1), 3);
        }
        let made = self.resolved(goal, Justification::Branch(number), self.stacks.heap.trail().len());
        let (like, heap) = (self.child_of(goal), &self.stacks.heap);
        let arrow = [symbol::THEN, symbol::SOFT_THEN]
            .into_iter()
            .find_map(|arrow| Some((arrow, heap.as_pair(branch, arrow)?)));
        let Some((arrow, (condition, then))) = arrow.filter(|_| self.dialect() == Dialect::Prolog) else {
            self.push_conjunction(branch, site, like);
            return made;
        };
        // `If -> Then` is `If, !, Then`, with a cut that reaches no further than the disjunction.
        let parts = self.program.sites[site].parts;
        self.push_conjunction(then, parts[1], like);
        if arrow == symbol::THEN {
            self.push_goal(Goal { term: Cell::name(symbol::CUT), site: parts[0], barrier, ..like });
        } else if rest.is_some() {
            self.push_goal(Goal {
                term: Cell::name(symbol::TRUE),
                site: CallSiteId::SOFT_CUT,
                barrier,
                ..like
            });
        }
        self.push_conjunction(
            condition,
            parts[0],
            Goal { barrier: self.stacks.choices.len() as u32, ..like },
        );
        made
    }
}
