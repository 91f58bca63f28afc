//! `catch/3` and `throw/1`.

use super::call_site::CallSiteId;
use super::instruction::{Address, LEAVE_CATCH, MOST_ARGUMENTS, RESUME_INTERRUPTED};
use super::machine::{Machine, Move, Next, Request};
use super::setup::Role;
use super::stacks::Alternative;
use crate::analysis::Procedural;
use crate::builtins::{Call, Exception};
use crate::engine::{Context, EngineError, Incompleteness};
use crate::host::Stop;
use crate::kb::ClauseId;
use crate::logic::heap::{Cell, Goals, Record};
use crate::logic::{Functor, Term, symbol};

/// How far up the calls the search for a user's clause goes.
const MOST_CALLERS: usize = 1000;

/// An exception on its way to a `catch/3`, and where it came from.
pub struct Thrown {
    ball: Record,
    blamed: Option<CallSiteId>,
    frame: u32,
    continuation: Address,
    inlined_at: Option<Address>,
}

impl Machine {
    /// What built-ins build their terms and errors with.
    pub(super) fn helper<'a>(&'a mut self, cx: &'a mut Context) -> Call<'a> {
        Call {
            heap: &mut self.stacks.heap,
            terms: cx.terms,
            runtime: &mut self.runtime,
            arguments: &self.stacks.registers,
        }
    }

    /// The choice keeps the catcher and the recovery. It catches for as long as its frame is among the continuations.
    pub(super) fn enter_catch(&mut self, cx: &mut Context) -> Move {
        self.stacks.allocate(0);
        self.stacks.continuation = LEAVE_CATCH;
        let goal = self.stacks.get(0);
        self.stacks.set(0, Cell::count(self.caller.0 as usize));
        self.stacks.push_choice(Alternative::Catch, 3);
        self.call_term(cx, goal, self.caller)
    }

    /// Goes on as `call/1` of a goal, in place of the present call.
    fn call_term(&mut self, cx: &mut Context, goal: Cell, caller: CallSiteId) -> Move {
        let site = self.program.sites[caller].parts[0];
        if let Some((procedure, form)) = self.procedure_of(cx, goal)
            && form.is_plain_call()
            && self.stacks.heap.arguments(goal).len() <= MOST_ARGUMENTS
        {
            self.load_call(procedure, goal, site);
            return Move::Idle;
        } else if let Some(made) = self.call_skeleton(cx, goal, site) {
            return made;
        }
        let called = self.stacks.heap.compound(symbol::CALL, &[goal]);
        self.only_goal(called, site, self.stacks.lineage);
        self.go_to(Next::Goals)
    }

    /// The goals whose calls are under way, from the innermost outwards.
    pub(super) fn callers(&self) -> impl Iterator<Item = CallSiteId> {
        self.stacks.continuations().map(|(frame, address)| {
            let resumed = (address == RESUME_INTERRUPTED).then(|| self.resumption(frame)).flatten();
            self.program.place(resumed.unwrap_or(address).saturating_sub(1)).site
        })
    }

    /// The nearest goal that the user wrote: that at `site`, or else one whose call is under way.
    pub(super) fn blame(&self, site: CallSiteId) -> Option<CallSiteId> {
        [site]
            .into_iter()
            .chain(self.callers())
            .take(MOST_CALLERS)
            .find(|&site| self.program.sites[site].is_users)
    }

    pub(super) fn refuse_procedural(&mut self, predicate: Functor, site: CallSiteId) -> Move {
        let clause = self.blame(site).and_then(|site| self.program.sites[site].clause);
        self.abort_with(EngineError::Procedural(Procedural { clause, predicate }))
    }

    /// The built-in `culprit`, called at `site`, has ended in an exception.
    pub(super) fn raise(
        &mut self,
        cx: &mut Context,
        exception: Exception,
        culprit: Option<Functor>,
        site: CallSiteId,
    ) -> Move {
        let ball = match exception {
            Exception::Ball(ball) => ball,
            Exception::Error(formal) => {
                let culprit = culprit.map(|functor| self.public_predicate(cx, functor, site));
                let mut call = self.helper(cx);
                let (place, message) = (culprit.map(|functor| call.indicator(functor)), call.heap.variable());
                let context = place.map_or(message, |place| call.compound("context", &[place, message]));
                call.heap.compound(symbol::ERROR, &[formal, context])
            }
            Exception::NeedsInput => return Move::Request(Request::Input),
            Exception::NeedsSaving if matches!(self.program.setup.role, Role::DryRun | Role::Tracing) => {
                self.runtime.streams.files.report_saving(Ok(()));
                return Move::Idle;
            }
            Exception::NeedsSaving => return Move::Request(Request::Save),
            Exception::OutOfMemory => return self.abort_with(Stop::Memory),
            Exception::Stopped(stop) => return self.abort_with(stop),
            Exception::Halt => return self.give_up(Incompleteness::Halted),
        };
        let (ball, blamed) = (self.stacks.heap.record(ball, Goals::Kept), self.blame(site));
        let (frame, continuation) = (self.stacks.frame, self.stacks.continuation);
        let inlined_at = if let Next::Code(at) = self.next { Some(at) } else { None };
        self.thrown = Some(Thrown { ball, blamed, frame, continuation, inlined_at });
        self.go_to(Next::Unwind)
    }

    /// Returns to the newest `catch/3`, which takes the exception or passes it on.
    pub(super) fn unwind(&mut self, cx: &mut Context) -> Move {
        let Some(thrown) = self.thrown.take() else { return self.go_to(Next::Backtrack) };
        let made = if let Some(choice) = self.active_catch() {
            let is_open = self.is_open_catch(choice);
            self.tables.abandon_from(choice);
            self.stacks.return_to(choice);
            self.stacks.deallocate();
            let (ball, catcher) = (self.stacks.heap.load(&thrown.ball), self.stacks.get(1).shared());
            if self.stacks.heap.can_unify(ball, catcher) && self.stacks.heap.unify(ball, catcher) {
                let site = CallSiteId(self.stacks.get(0).as_count() as u32);
                let recovered = is_open.then(|| self.recover()).flatten();
                return recovered.unwrap_or_else(|| self.call_term(cx, self.stacks.get(2), site));
            }
            Move::Idle
        } else {
            // Unwinding leaves the frames as they were, for `calls_at_throw`.
            (self.stacks.frame, self.stacks.continuation) = (thrown.frame, thrown.continuation);
            let site = thrown.blamed.map(|site| &self.program.sites[site]);
            let (clause, goal) = (site.and_then(|site| site.clause), site.map(|site| site.source));
            let ball = self.stacks.heap.load(&thrown.ball);
            let ball = self.stacks.heap.export(cx.terms, ball);
            self.abort_with(EngineError::Uncaught { clause, goal, ball })
        };
        self.thrown = Some(thrown);
        made
    }

    /// After an exception that nothing caught: the user's goal that threw it, and those that compiled code was to return
    /// to, each as written and with its clause.
    pub fn calls_at_throw(&self) -> Vec<(Option<ClauseId>, Term)> {
        let Some(&Thrown { blamed: Some(blamed), continuation, inlined_at, .. }) = self.thrown.as_ref()
        else {
            return Vec::new();
        };
        let sites = &self.program.sites;
        let callers =
            self.stacks.continuations().map(|(_, at)| self.program.place(at.saturating_sub(1)).site);
        let mut callers = callers.peekable();
        // At an inlined goal, the continuation may still be that of an earlier call in the same clause.
        let is_over = inlined_at.is_some_and(|at| continuation <= at);
        callers.next_if(|&site| is_over && sites[site].clause == sites[blamed].clause);
        let mut callers = callers.filter(|&site| sites[site].is_users && sites[site].is_written).peekable();
        callers.next_if_eq(&blamed);
        [blamed].into_iter().chain(callers).map(|site| (sites[site].clause, sites[site].source)).collect()
    }

    /// `functor`, or the library predicate at `site` if it is only a private part of that.
    fn public_predicate(&self, cx: &mut Context, functor: Functor, site: CallSiteId) -> Functor {
        let is_private = cx.kb.row(cx.terms, functor).is_some_and(|row| row.is_private);
        let clause = self.program.sites[site].clause.filter(|_| is_private);
        let Some(caller) = clause.and_then(|id| cx.terms.functor(cx.kb.clause(id).head)) else {
            return functor;
        };
        let name = cx.terms.text(caller.name).trim_start_matches("prolog_").to_owned();
        Functor { name: cx.terms.symbol(&name), ..caller }
    }

    /// The newest `catch/3` whose goal has not exited. Frames and choices both get older downwards.
    pub(super) fn active_catch(&self) -> Option<u32> {
        let mut frames = self.stacks.continuations().map(|(frame, _)| frame).peekable();
        let found = self.stacks.choices.iter().rposition(|choice| {
            matches!(choice.alternative, Alternative::Catch) && {
                while frames.next_if(|&frame| frame > choice.frame).is_some() {}
                frames.peek() == Some(&choice.frame)
            }
        });
        found.map(|choice| choice as u32)
    }
}
