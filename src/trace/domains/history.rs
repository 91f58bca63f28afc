//! A log as a tree of propagations. Each begins with a constraint, a choice or a binding, in the state that another left.

use crate::builtins::clpfd::log::{Event, Log, Milestone};

#[derive(Default)]
pub struct Propagation<'a> {
    pub parent: usize,
    pub events: &'a [Event],
    /// Whether the domains are consistent after it. Absent if an error, a limit or the end of the log broke it off.
    pub holds: Option<bool>,
    /// The most that the search came to from here, with no further propagation.
    pub milestone: Option<Milestone>,
    pub children: usize,
    /// Whether it only tests or computes, as `N #> 0` and `M #= N - 1` do in a clause once `N` is known.
    pub is_arithmetic: bool,
}

/// In depth-first order, after a root that does nothing.
pub struct History<'a> {
    pub log: &'a Log,
    pub propagations: Vec<Propagation<'a>>,
}

impl Propagation<'_> {
    pub fn is_choice(&self) -> bool {
        matches!(self.events.first(), Some(Event::Chosen { .. }))
    }
}

fn is_arithmetic(log: &Log, events: &[Event]) -> bool {
    match events {
        [Event::Posted(id), ..] => log.constraints[id.0].variables.is_empty(),
        [Event::Created { variable }, Event::Posted(id), rest @ ..] => {
            let fixes = |event: &Event| matches!(event, Event::Narrowed { variable: own, to, .. } if own == variable && to.min() == to.max());
            log.constraints[id.0].variables.len() == 1
                && !log.names.is_in_query(*variable)
                && rest.iter().any(fixes)
        }
        _ => false,
    }
}

/// Drops the branches that are all arithmetic and lead nowhere, where the search has others. They are clauses that did
/// not apply, and say nothing about the domains.
fn without_guards(mut all: Vec<Propagation>) -> Vec<Propagation> {
    let mut matters: Vec<bool> =
        all.iter().map(|own| !own.is_arithmetic || own.milestone.is_some()).collect();
    let mut goes_on: Vec<bool> = all.iter().map(|own| own.milestone.is_some()).collect();
    for (at, own) in all.iter().enumerate().skip(1).rev() {
        goes_on[own.parent] |= matters[at];
        matters[own.parent] |= matters[at];
    }
    let (mut kept, mut places) = (all.drain(..1).collect::<Vec<_>>(), vec![Some(0)]);
    for (own, &matters) in all.into_iter().zip(&matters[1..]) {
        let parent = places[own.parent].filter(|_| matters || !goes_on[own.parent]);
        places.push(parent.map(|_| kept.len()));
        if let Some(parent) = parent {
            kept[parent].children += 1;
            kept.push(Propagation { parent, ..own });
        }
    }
    kept
}

impl<'a> History<'a> {
    pub fn of(log: &'a Log) -> History<'a> {
        let (mut all, mut start) = (vec![Propagation { holds: Some(true), ..Propagation::default() }], 0);
        for (at, event) in log.events.iter().enumerate() {
            let newest = all.len() - 1;
            match *event {
                Event::Began { after } => {
                    all.push(Propagation { parent: after.0, ..Propagation::default() });
                    start = at + 1;
                }
                Event::Reached { after, milestone } => {
                    all[after.0].milestone = all[after.0].milestone.max(Some(milestone))
                }
                Event::Settled | Event::Failed => all[newest].holds = Some(matches!(event, Event::Settled)),
                _ if all[newest].holds.is_none() => all[newest].events = &log.events[start..=at],
                _ => {}
            }
        }
        all.iter_mut().for_each(|own| own.is_arithmetic = is_arithmetic(log, own.events));
        History { log, propagations: without_guards(all) }
    }

    /// Whether a propagation only goes on from the one before it, so that the two are one node of the tree.
    pub fn continues(&self, at: usize) -> bool {
        self.propagations.get(at).is_some_and(|own| {
            let parent = &self.propagations[own.parent];
            at == own.parent + 1
                && !own.is_choice()
                && parent.children == 1
                && parent.milestone < Some(Milestone::Best)
        })
    }
}
