//! The calls that led to an error.
//!
//! Compiled code keeps no arguments, and no caller whose last call is running. So the search is made again, as a dry
//! run that is watched. Its values are shown only if nothing could make it differ, and it ends in the same error.

use crate::engine::top_down::{Boxes, Machine, Move, Passage, PortEvent};
use crate::engine::{Abort, Context, EngineError, Search};
use crate::logic::{Term, Terms, symbol};
use crate::outcome::{Backtrace, Caller, Code, Port};
use crate::syntax::Printer;

/// The replay may take the time limit divided by this.
const REPLAY_SHARE: u32 = 4;

/// How many ports and moves a pure query gets. Prolog may never come to the error that logic found.
const MOST_PURE_EVENTS: usize = 1 << 21;

/// A goal that is longer than this has each of its long arguments cut.
const LONGEST_GOAL: usize = 70;

/// The calls that led to the `error` in which a search has ended, if it was not the query's own goal that threw.
pub fn backtrace(cx: &mut Context, search: &Search, error: &EngineError) -> Option<Backtrace> {
    let (EngineError::Uncaught { .. } | EngineError::Arithmetic { .. }) = error else { return None };
    cx.budget = cx.budget.renewed().share(REPLAY_SHARE);
    let found = replayed(cx, search, error).or_else(|| as_written(cx, search))?;
    (found.calls.len() > 1).then_some(found)
}

fn replayed(cx: &mut Context, search: &Search, error: &EngineError) -> Option<Backtrace> {
    let (mut replay, mut latest, mut is_unwinding) = (search.replay(cx)?, None, false);
    loop {
        match replay.next(cx, &search.query)? {
            _ if search.prolog.is_none() && replay.events > MOST_PURE_EVENTS => return None,
            PortEvent::Port(passage) if passage.port == Port::Exception && !is_unwinding => {
                let (boxes, machine) = (&replay.boxes, &mut replay.machine);
                let thrower = boxes.goal_now(machine, cx, passage).0;
                (latest, is_unwinding) = (Some((thrower, callers(boxes, machine, cx, passage))), true);
            }
            PortEvent::Move(Move::Resolved(_)) => is_unwinding = false,
            PortEvent::Move(Move::Aborted) => break,
            PortEvent::Port(_) | PortEvent::Move(_) => {}
        }
    }
    let Abort::Error(EngineError::Uncaught { clause, ball, .. }) = replay.machine.abort() else {
        return None;
    };
    let (thrower, found) = latest.filter(|_| is_unwinding)?;
    let formal = |ball: Term| cx.terms.as_pair(ball, symbol::ERROR).map_or(ball, |parts| parts.0);
    let is_same = match *error {
        EngineError::Uncaught { ball: first, .. } => formal(first) == formal(ball),
        EngineError::Arithmetic { clause: first, goal, .. } => (first, goal) == (clause, thrower),
        _ => false,
    };
    is_same.then_some(found)
}

/// The goal of a passage and its callers, as they are now bound.
pub fn callers(boxes: &Boxes, machine: &mut Machine, cx: &mut Context, passage: Passage) -> Backtrace {
    let mut found = Backtrace { has_values: true, ..Backtrace::default() };
    let count = boxes[passage].depth;
    for (_, caller) in boxes.callers(passage).enumerate().filter(|&(place, _)| Backtrace::keeps(place, count))
    {
        let (goal, names) = boxes.goal_now(machine, cx, caller);
        let (depth, clause) =
            (Some(boxes[caller].depth), boxes[caller].written_in.map(|id| cx.kb.number(id)));
        found.calls.push(Caller { goal: brief_goal(cx.terms, goal, &names), depth, clause });
    }
    Backtrace { omitted: count - found.calls.len(), ..found }
}

/// The calls that compiled code was still to return to, as their clauses have them.
fn as_written(cx: &Context, search: &Search) -> Option<Backtrace> {
    let calls = search.prolog.as_ref()?.machine.calls_at_throw();
    let caller = |(_, &(clause, goal))| {
        let names = Option::map_or(clause, search.query.0.names(), |id| cx.kb.clause(id).names());
        let goal = Code(Printer::new(cx.terms).named(names).goal(goal));
        Caller { goal, depth: None, clause: clause.map(|id| cx.kb.number(id)) }
    };
    let kept = calls.iter().enumerate().filter(|&(place, _)| Backtrace::keeps(place, calls.len()));
    let kept: Vec<Caller> = kept.map(caller).collect();
    Some(Backtrace { omitted: calls.len() - kept.len(), calls: kept, has_values: false })
}

/// A goal in about a line.
pub(super) fn brief_goal(terms: &Terms, goal: Term, names: &[String]) -> Code {
    Code(Printer::new(terms).named_by(names).goal_within(goal, LONGEST_GOAL))
}
