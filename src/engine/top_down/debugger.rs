//! The debugger: it watches the ports of a real search, and hands control back at those that the user wants to see.
//!
//! It can join a machine that has been running compiled code. The clauses that are under way then go on as code, and
//! each call that they make is handed to the interpreter.

use super::machine::{Machine, Remark, Request, Yield};
use super::ports::{Boxes, Passage, PortEvent};
use super::program::Form;
use super::selected::{GoalId, GoalKind};
use super::setup::{Execution, Setup};
use crate::builtins::{DebugMode, Port};
use crate::engine::{Abort, Context, Incompleteness};
use crate::kb::ClauseId;
use crate::logic::{Functor, Query};

/// What the user asks for at a port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steering {
    Creep,
    Skip,
    Up,
    Leap,
    Retry,
    Fail,
    NoDebug,
    Abort,
}

/// How many ports and moves pass between looks at the limits.
const POLL_EVERY: u32 = 256;

#[derive(Default)]
pub struct Debugger {
    pub boxes: Boxes,
    /// The port at which it has handed control back.
    pub passage: Option<Passage>,
    /// While skipping, the depth below which nothing is shown.
    pub skips_below: Option<usize>,
    events: u32,
}

impl Debugger {
    pub fn new(boxes: Boxes) -> Debugger {
        Debugger { boxes, ..Debugger::default() }
    }

    /// As [`Machine::run`].
    pub fn run(
        &mut self,
        machine: &mut Machine,
        cx: &mut Context,
        query: &Query,
        other_bytes: usize,
    ) -> Result<Yield, Abort> {
        loop {
            self.events = self.events.wrapping_add(1);
            // A move inside a goal that counts as one step does much work.
            if self.events.is_multiple_of(POLL_EVERY) || !machine.is_stepping() {
                machine.poll(cx, other_bytes + self.boxes.bytes())?;
                if machine.has_output() {
                    return Ok(Yield::Request(Request::Output));
                }
            }
            match self.boxes.next(machine, cx, query) {
                PortEvent::Port(passage) if self.shows(cx, machine, passage) => {
                    (self.passage, self.skips_below) = (Some(passage), None);
                    return Ok(Yield::Request(Request::Port));
                }
                PortEvent::Move(made) if let Some(result) = machine.yielded(cx, made) => return result,
                PortEvent::Port(_) | PortEvent::Move(_) => {}
            }
        }
    }

    fn shows(&self, cx: &Context, machine: &Machine, passage: Passage) -> bool {
        let (invocation, debugging) = (&self.boxes[passage], &machine.runtime.debugging);
        match (self.skips_below, debugging.mode) {
            (_, DebugMode::Off) => false,
            (Some(depth), _) => invocation.depth <= depth,
            (None, DebugMode::Trace) => true,
            (None, DebugMode::Debug) => invocation
                .predicate
                .is_some_and(|own| debugging.spied.contains(&cx.kb.modules().owner(cx.terms, own).functor)),
        }
    }

    /// Does what the user has asked for at the present port.
    pub fn steer(&mut self, machine: &mut Machine, steering: Steering) {
        let Some(passage) = self.passage.take() else { return };
        let depth = self.boxes[passage].depth;
        machine.runtime.debugging.mode = DebugMode::Trace;
        match (steering, passage.port) {
            (Steering::Skip, Port::Call | Port::Redo) => self.skips_below = Some(depth),
            (Steering::Creep | Steering::Skip, _) | (Steering::Fail, Port::Fail) => {}
            (Steering::Up, _) => self.skips_below = Some(depth - 1),
            (Steering::Leap, _) => machine.runtime.debugging.mode = DebugMode::Debug,
            (Steering::NoDebug, _) => machine.runtime.debugging.mode = DebugMode::Off,
            (Steering::Retry, _) => self.boxes.retry(machine, passage),
            (Steering::Fail, _) => {
                machine.remark(Remark::MadeToFail);
                crate::engine::note_incompleteness(&mut machine.incompleteness, Incompleteness::Steered);
                self.boxes.fail(machine, passage);
            }
            (Steering::Abort, _) => {
                machine.give_up(Incompleteness::Steered);
                self.boxes = Boxes::default();
            }
        }
    }
}

impl Machine {
    /// A machine whose ports can be watched from its first goal on.
    pub fn for_debugging(cx: &mut Context, query: &Query, setup: Setup) -> Machine {
        let mut machine = Machine::new(cx, query, Setup { execution: Execution::Stepwise, ..setup });
        machine.become_stepwise();
        machine.begin_watching(cx, query);
        machine
    }

    fn become_stepwise(&mut self) {
        (self.program.setup.execution, self.program.setup.opens_meta_calls) = (Execution::Stepwise, true);
        self.keeps_parents = true;
    }

    /// Makes the ports of the goals that it calls from now on fit to be watched.
    pub fn begin_debugging(&mut self, cx: &Context, query: &Query) {
        self.become_stepwise();
        self.stacks.trail_everything();
        let values = self.stacks.heap.arguments(self.head).to_vec();
        for (wanted, value) in query.wanted(cx.terms).iter().zip(values) {
            let value = self.stacks.heap.deref(value).shared();
            if let Some(variable) = wanted.as_variable().filter(|_| value.is_variable()) {
                self.watching().name(value, cx.terms.text(query.0.names()[variable.index()]).to_owned());
            }
        }
        self.watching();
    }

    /// Goes back to compiled code, and to collecting garbage.
    pub fn end_debugging(&mut self, cx: &Context) {
        if !cx.kb.has_askables() {
            self.program.setup.execution = Execution::Compiled;
        }
        self.program.setup.opens_meta_calls = false;
        (self.watching, self.stacks.watched, self.next_collection) = (None, 0, self.stacks.heap.len());
    }

    /// Whether a library predicate is resolved step by step, so that the goals which it calls back have ports.
    pub(super) fn opens(&self, cx: &Context, predicate: Functor, caller: Option<ClauseId>) -> bool {
        self.program.setup.opens_library
            || self.program.setup.opens_meta_calls
                && match cx.kb.row(cx.terms, predicate) {
                    Some(row) => !row.roles.is_empty(),
                    None => caller.is_some_and(ClauseId::is_library),
                }
    }

    /// Whether the steps of this clause are only taken for the sake of what it calls back.
    pub(super) fn hides_clause(&self, id: ClauseId) -> bool {
        id.is_library() && !self.program.setup.opens_library
    }

    pub(super) fn has_ports(&mut self, cx: &Context, GoalId(node): GoalId, kind: GoalKind) -> bool {
        let Some(goal) = self.goal(node).filter(|goal| !goal.ends_catch()) else { return false };
        if matches!(kind, GoalKind::Disjunction | GoalKind::Conditional | GoalKind::Commit(_)) {
            return false;
        } else if !self.program.setup.opens_meta_calls {
            return true;
        }
        let site = &self.program.sites[goal.site];
        let is_hidden = site.is_written && site.clause.is_some_and(|id| self.hides_clause(id));
        let Some((id, form)) = self.procedure_of(cx, goal.term) else { return !is_hidden };
        match cx.kb.row(cx.terms, self.program.procedure(id).functor) {
            Some(row) if row.is_private || row.steers_debugger() => false,
            None if matches!(form, Form::Library) => self.program.setup.opens_library,
            _ => !is_hidden,
        }
    }
}
