//! When the debugger joins a Prolog search and when it leaves, and how such a search is made again.

use super::{PrologRun, Search, prolog_setup};
use crate::analysis::ProgramAnalysis;
use crate::builtins::{DebugMode, Switch};
use crate::engine::top_down::{
    Boxes, Debugger, Machine, Move, PortEvent, Remark, Request, Role, Setup, Steering,
};
use crate::engine::{Context, DebuggerUse, Engine, Options};
use crate::logic::Query;

/// A search that has done no more work than this is replayed when it calls `trace`, so that every caller has a box.
const MOST_WORK_CAUGHT_UP: u64 = 1 << 16;

/// A search that has done more work than this is not replayed for the callers of an error.
const MOST_WORK_REPLAYED: u64 = 1 << 22;

/// Whether an earlier query has left the debugger so that it watches this one. That then runs as Prolog.
pub(super) fn is_debugged_from_start(cx: &Context, query: &Query, options: Options) -> bool {
    let debugging = &cx.cache.runtime.debugging;
    // Spy points leave a pure query alone, unless it can reach one.
    let is_spied = |&flat: &_| debugging.spied.contains(&cx.kb.modules().owner(cx.terms, flat).functor);
    let is_apart =
        |analysis: ProgramAnalysis| !analysis.whole.calls && !analysis.graph.predicates.iter().any(is_spied);
    options.debugger == DebuggerUse::AsLeft
        && debugging.is_watching()
        && (debugging.mode == DebugMode::Trace
            || options.engine == Engine::Prolog
            || !ProgramAnalysis::of(cx.kb, cx.terms, query).is_ok_and(is_apart))
}

/// A search that is being made again, with its ports watched. It reads what the first run read, and shows nothing.
pub struct Replay {
    pub machine: Machine,
    pub boxes: Boxes,
    input: std::vec::IntoIter<Option<String>>,
    pub events: usize,
}

impl Replay {
    fn new(mut machine: Machine, input: Vec<Option<String>>) -> Replay {
        machine.runtime.has_read_clock = false;
        Replay { machine, boxes: Boxes::default(), input: input.into_iter(), events: 0 }
    }

    /// `None` at a limit, and once it may go otherwise than the first run did.
    pub fn next(&mut self, cx: &mut Context, query: &Query) -> Option<PortEvent> {
        self.events += 1;
        if self.events.is_multiple_of(64) {
            self.machine.poll(cx, self.boxes.bytes()).ok()?;
        }
        let event = self.boxes.next(&mut self.machine, cx, query);
        match event {
            _ if self.machine.runtime.has_read_clock => return None,
            PortEvent::Move(Move::Request(Request::Input)) => {
                self.machine.runtime.input.supply(self.input.next()?.as_deref())
            }
            PortEvent::Move(Move::Request(Request::Switch(_) | Request::Report(..))) => {}
            PortEvent::Move(Move::Request(_) | Move::Question(_) | Move::Exhausted) => return None,
            PortEvent::Port(_) | PortEvent::Move(_) => {}
        }
        Some(event)
    }
}

impl PrologRun {
    /// There is none if it has done more than so much work, or what cannot be done again.
    fn replay(&self, cx: &mut Context, query: &Query, setup: Setup, most_work: u64) -> Option<Replay> {
        let input = self.input.clone().filter(|_| {
            self.revision == cx.kb.revision()
                && self.machine.work() <= most_work
                && !self.machine.remarks.iter().any(|remark| matches!(remark, Remark::BottomUp(_)))
        })?;
        let mut machine = Machine::for_debugging(cx, query, setup);
        machine.runtime = self.runtime.clone();
        Some(Replay::new(machine, input))
    }

    pub(super) fn debugged_setup(&self, options: Options) -> Setup {
        Setup { opens_library: options.opens_library, ..self.setup.clone() }
    }

    /// Puts a watched machine in the place of this one, by a replay up to the switch that has just been called.
    fn catch_up(&mut self, cx: &mut Context, query: &Query, options: Options) -> Option<Boxes> {
        let mut replay = self.replay(cx, query, self.debugged_setup(options), MOST_WORK_CAUGHT_UP)?;
        let mut switches = 0;
        while switches < self.switches {
            match replay.next(cx, query)? {
                PortEvent::Move(Move::Request(Request::Switch(_))) => switches += 1,
                PortEvent::Move(Move::Aborted) => return None,
                PortEvent::Port(_) | PortEvent::Move(_) => {}
            }
        }
        replay.machine.runtime = std::mem::take(&mut self.machine.runtime);
        self.machine = replay.machine;
        Some(replay.boxes)
    }

    /// The program has called `trace` or one of its kin.
    pub(super) fn follow_switch(
        &mut self,
        cx: &mut Context,
        query: &Query,
        options: Options,
        switch: Switch,
    ) {
        let is_watching = self.machine.runtime.debugging.is_watching();
        self.switches += 1;
        match (&mut self.debugger, switch) {
            (Some(debugger), Switch::Trace) => debugger.skips_below = None,
            (Some(_), Switch::NoTrace | Switch::NoDebug) if !is_watching => self.end_debugging(cx),
            (Some(_), _) => {}
            (None, _) if !is_watching || options.debugger == DebuggerUse::Never => {}
            (None, _) => {
                let boxes = self.catch_up(cx, query, options).unwrap_or_else(|| {
                    self.machine.begin_debugging(cx, query);
                    Boxes::default()
                });
                self.debugger = Some(Debugger::new(boxes));
            }
        }
    }

    fn end_debugging(&mut self, cx: &Context) {
        self.debugger = None;
        self.machine.end_debugging(cx);
    }
}

impl Search {
    /// Does what the user has asked for at the port where it has stopped.
    pub fn steer(&mut self, cx: &Context, steering: Steering) {
        let Some(run) = &mut self.prolog else { return };
        let Some(debugger) = &mut run.debugger else { return };
        debugger.steer(&mut run.machine, steering);
        if matches!(steering, Steering::Retry | Steering::Fail) {
            (self.is_repeatable, run.input) = (false, None);
        } else if !run.machine.runtime.debugging.is_watching() {
            run.end_debugging(cx);
        }
    }

    /// Runs on with no debugger, whatever the program calls.
    pub fn dismiss_debugger(&mut self, cx: &Context) {
        self.options.debugger = DebuggerUse::Never;
        if let Some(run) = &mut self.prolog {
            run.end_debugging(cx);
        }
    }

    /// A dry run of this search as Prolog, unless that would take long or is known to go otherwise.
    pub fn replay(&self, cx: &mut Context) -> Option<Replay> {
        let setup = Setup { role: Role::DryRun, ..prolog_setup(self.options.engine) };
        match &self.prolog {
            Some(run) => run.replay(cx, &self.query, setup, MOST_WORK_REPLAYED),
            None if self.counts.depth_first_steps > MOST_WORK_REPLAYED => None,
            None => Some(Replay::new(Machine::for_debugging(cx, &self.query, setup), Vec::new())),
        }
    }
}
