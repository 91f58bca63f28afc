//! Why a procedural query fails: the calls that failed, and the cuts that took away other ways.
//!
//! A call is to blame only if it had no answer at all, and nor had any call above it. So a test that fails on the way
//! to the right clause is left out.

use super::backtrace::brief_goal;
use crate::engine::top_down::{Boxes, GoalKind, Machine, Move, Passage, PortEvent, Role, Setup};
use crate::engine::{Context, Engine, prolog_setup};
use crate::kb::ClauseId;
use crate::logic::{Query, Term};
use crate::outcome::{Code, Port};

/// How many failed calls are kept, and how many cuts.
const MOST_CALLS: usize = 12;
const MOST_CUTS: usize = 5;

pub struct FailedCall {
    pub goal: Term,
    pub text: Code,
    pub depth: usize,
    pub kind: GoalKind,
    pub written_in: Option<ClauseId>,
    /// Whether any call was made on its behalf, or any clause had a head for it.
    pub was_entered: bool,
    /// The clause whose cut kept it from trying anything else.
    pub committed_to: Option<ClauseId>,
}

/// A cut that took choices away.
pub struct Commitment {
    pub clause: Option<ClauseId>,
    /// The call whose clause has the cut, as it was bound then. The query's own cuts have none.
    pub call: Option<Code>,
    /// Whether that call then failed.
    pub has_failed: bool,
}

/// What has failed, and what has been cut, on behalf of one call.
#[derive(Default)]
pub struct Failures {
    /// The deepest first.
    pub calls: Vec<FailedCall>,
    /// How many more calls failed.
    pub omitted: usize,
    pub cuts: Vec<Commitment>,
    was_entered: bool,
    /// The latest cut in the call's own clause.
    own_cut: Option<Commitment>,
}

impl Failures {
    fn add_call(&mut self, call: FailedCall) {
        if !self.calls.iter().any(|own| own.goal == call.goal && own.written_in == call.written_in) {
            self.calls.insert(self.calls.partition_point(|own| own.depth >= call.depth), call);
            self.omitted += self.calls.len().saturating_sub(MOST_CALLS);
            self.calls.truncate(MOST_CALLS);
        }
    }

    /// Keeps one for each clause, and those first after which a call failed.
    fn add_cut(&mut self, cut: Commitment) {
        match self.cuts.iter_mut().find(|own| own.clause == cut.clause) {
            Some(own) if cut.has_failed && !own.has_failed => *own = cut,
            Some(_) => {}
            None => self.cuts.push(cut),
        }
        if let Some(at) = self.cuts.iter().rposition(|own| own.has_failed) {
            let first_other = self.cuts.iter().position(|own| !own.has_failed).unwrap_or(at);
            self.cuts[first_other.min(at)..=at].rotate_right(1);
        }
        self.cuts.truncate(MOST_CUTS);
    }

    /// Takes over what happened inside a call that is left. Its failures count only if it `has_failed` itself.
    fn absorb(&mut self, inner: Failures, has_failed: bool) {
        let own_cut = inner.own_cut.map(|cut| Commitment { has_failed, ..cut });
        inner.cuts.into_iter().chain(own_cut).for_each(|cut| {
            self.add_cut(Commitment { has_failed: has_failed && cut.has_failed, ..cut });
        });
        if has_failed {
            self.omitted += inner.omitted;
            inner.calls.into_iter().for_each(|call| self.add_call(call));
        }
    }
}

/// What fails in a dry run of the query, up to its first answer. Also says whether that run came to its end.
pub fn failures(cx: &mut Context, query: &Query) -> (Failures, bool) {
    let setup = Setup { role: Role::DryRun, ..prolog_setup(Engine::Prolog) };
    let (mut machine, mut boxes) = (Machine::for_debugging(cx, query, setup), Boxes::default());
    // One for the query, and one for each call that control is inside.
    let (mut whole, mut open) = (Failures::default(), Vec::new());
    let mut events = 0_usize;
    let has_ended = loop {
        events += 1;
        if events.is_multiple_of(64) && machine.poll(cx, boxes.bytes() + open.len() * 256).is_err() {
            break false;
        }
        match boxes.next(&mut machine, cx, query) {
            PortEvent::Port(passage) if matches!(passage.port, Port::Call | Port::Redo) => {
                open.last_mut().unwrap_or(&mut whole).was_entered = true;
                open.push(Failures::default());
            }
            PortEvent::Port(passage) => {
                let inner = open.pop().unwrap_or_default();
                leave(&boxes, &mut machine, cx, passage, inner, open.last_mut().unwrap_or(&mut whole));
            }
            PortEvent::Move(Move::Answer | Move::Exhausted) => break true,
            PortEvent::Move(Move::Question(_) | Move::Request(_) | Move::Aborted) => break false,
            PortEvent::Move(_) => {}
        }
    };
    let own_cut = whole.own_cut.take();
    whole.absorb(Failures { own_cut, ..Failures::default() }, has_ended);
    // What has failed so far in the calls that were still under way.
    open.into_iter().for_each(|inner| whole.absorb(Failures { own_cut: None, ..inner }, true));
    (whole, has_ended)
}

fn leave(
    boxes: &Boxes,
    machine: &mut Machine,
    cx: &mut Context,
    passage: Passage,
    mut inner: Failures,
    outer: &mut Failures,
) {
    let invocation = &boxes[passage];
    let has_failed = passage.port == Port::Fail && !invocation.has_exited();
    if let GoalKind::Cut(clause) = invocation.kind
        && boxes.has_cut(machine, passage)
    {
        let call = boxes.callers(passage).nth(1).map(|caller| boxes.goal_now(machine, cx, caller));
        let call = call.map(|(goal, names)| brief_goal(cx.terms, goal, &names));
        outer.own_cut = Some(Commitment { clause, call, has_failed: false });
    } else if has_failed && inner.calls.len() == MOST_CALLS {
        inner.omitted += 1;
    } else if has_failed {
        let (goal, names) = boxes.goal(machine, cx, passage);
        inner.add_call(FailedCall {
            goal,
            text: brief_goal(cx.terms, goal, &names),
            depth: invocation.depth,
            kind: invocation.kind,
            written_in: invocation.written_in,
            was_entered: inner.was_entered || invocation.clause.is_some(),
            committed_to: inner.own_cut.as_ref().and_then(|cut| cut.clause),
        });
    }
    outer.absorb(inner, has_failed);
}
