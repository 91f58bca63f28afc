//! A history as the steps of a trace.

use super::history::History;
use super::replay::{Replay, remark};
use crate::builtins::clpfd::log::Milestone;
use crate::logic::Terms;
use crate::outcome::{Code, DomainEvent, DomainStep, DomainTrace};

/// Also says whether it was cut after `most` constraints and choices.
pub fn trace(terms: &Terms, history: &History, most: usize) -> (DomainTrace, bool) {
    let (mut replay, mut trace, mut room) = (Replay::new(terms, history.log), DomainTrace::default(), most);
    // For each propagation: what began it, and how many choices its children stand under.
    let (mut causes, mut depths) = (Vec::<Option<Code>>::new(), Vec::new());
    // Where the trail stood when the domains were last shown.
    let mut mark = 0;
    for (at, propagation) in history.propagations.iter().enumerate() {
        let mut depth = depths.get(propagation.parent).copied().unwrap_or(0);
        let mut add = |depth, event| trace.steps.push(DomainStep { depth, event });
        let undone =
            replay.return_to(propagation.parent).into_iter().rev().find_map(|own| causes[own].clone());
        mark = mark.min(replay.mark());
        if let Some(undone) = undone.filter(|_| room > 0) {
            add(depth, DomainEvent::Back { undone, domains: replay.domains(mark) });
        }
        let replayed = replay.apply(history, at, room.saturating_add(1));
        for (place, step) in replayed.steps.into_iter().enumerate() {
            let Some(less) = room.checked_sub(1) else { return (trace, true) };
            add(depth, step);
            (room, depth) = (less, depth + usize::from(place == 0 && propagation.is_choice()));
        }
        causes.push(replayed.cause);
        depths.push(depth);
        if let Some(reason) = replayed.failure {
            add(depth, DomainEvent::DeadEnd { reason: reason + &replayed.circumstances });
        } else if let Some(milestone @ (Milestone::Answer | Milestone::Undecided)) = propagation.milestone {
            add(
                depth,
                DomainEvent::Answer {
                    is_decided: milestone == Milestone::Answer,
                    domains: replay.domains(0),
                },
            );
        } else if propagation.holds.is_some() && !history.continues(at + 1) && replay.mark() > mark {
            add(depth, DomainEvent::Domains(replay.domains(mark)));
            if let Some(remark) = propagation.milestone.and_then(remark) {
                add(depth, DomainEvent::Solution { remark: remark.to_owned() });
            }
            mark = replay.mark();
        }
    }
    (trace, false)
}
