//! `:trace ports`: all the ports of a dry run, and then the answers.

use super::search_order::Log;
use super::tracer::tracer_machine;
use crate::builtins::{Builtin, Literal};
use crate::engine::top_down::{Boxes, Machine, Move, Passage, PortEvent};
use crate::engine::{Abort, Context, Engine, EngineError, Options};
use crate::logic::Query;
use crate::outcome::{Cited, Code, Done, Port, TopDownEvent, TopDownStep};
use crate::trace::{Effects, Environment, is_procedural};

/// Shows the ports that Prolog's search passes, and then the answers.
pub fn trace_ports(env: &mut dyn Environment, query: &Query, effects: Effects) -> Done {
    let options = env.options();
    let is_prolog = options.engine == Engine::Prolog || is_procedural(&mut env.context(), query);
    let as_prolog = if is_prolog { options } else { Options { engine: Engine::Prolog, ..options } };
    let mut machine = tracer_machine(&mut env.context(), query, as_prolog);
    let (mut log, mut was_hasty) = (Log::new(env, query), false);
    let ending = follow(env, query, &mut machine, &mut log, &mut was_hasty);
    if matches!(ending, Ok(false)) {
        log.trace.notes.push(env.extent().cut_note());
    }
    if !is_prolog && (was_hasty || !matches!(ending, Ok(true))) {
        let note = "the ports follow Prolog, where no goal waits and no loop is pruned; the answers below follow logic";
        log.trace.notes.push(note.to_owned());
    }
    let effects = if is_prolog { effects } else { Effects::Run };
    log.finish_as_prolog(env, query, &machine, ending.err(), effects)
}

/// A port as a line of a trace.
pub fn port_step(
    boxes: &mut Boxes,
    machine: &mut Machine,
    cx: &mut Context,
    passage: Passage,
) -> TopDownStep {
    let (port, goal) = (passage.port, Code(boxes.text(machine, cx, passage)));
    let clause =
        boxes[passage].clause.filter(|_| port == Port::Exit).map(|id| Cited::new(cx.kb, cx.terms, id));
    TopDownStep { nesting: 0, event: TopDownEvent::Port { port, depth: boxes[passage].depth, goal, clause } }
}

/// Says whether there was room for the whole search. It `was_hasty` if a negation or `\=` was called on a variable,
/// where logic would have waited.
fn follow(
    env: &mut dyn Environment,
    query: &Query,
    machine: &mut Machine,
    log: &mut Log,
    was_hasty: &mut bool,
) -> Result<bool, Abort> {
    let (budget, mut boxes, mut calls) = (env.budget(), Boxes::default(), 0);
    loop {
        let most = env.extent().steps;
        let cx = &mut env.context_within(&budget);
        machine.poll(cx, log.bytes)?;
        match boxes.next(machine, cx, query) {
            PortEvent::Port(passage) => {
                if passage.port == Port::Call {
                    let goal = boxes.goal(machine, cx, passage).0;
                    let literal = cx.kb.literal(cx.terms, goal);
                    *was_hasty |= !goal.is_ground()
                        && matches!(literal, Literal::Not(_) | Literal::Builtin(Builtin::Different));
                }
                calls += usize::from(matches!(passage.port, Port::Call | Port::Redo));
                if most.is_some_and(|most| calls > most) {
                    return Ok(false);
                }
                let step = port_step(&mut boxes, machine, cx, passage);
                if let TopDownEvent::Port { goal, .. } = &step.event {
                    log.bytes += 3 * goal.0.len() + 300;
                }
                log.trace.steps.push(step);
            }
            PortEvent::Move(Move::Answer) => {
                let answer = machine.answer(cx);
                if log.answer(env, query, answer) {
                    return Ok(true);
                }
            }
            PortEvent::Move(Move::Question(question)) => {
                let inquiry = machine.inquiry(cx, question);
                env.inquire(&inquiry, query);
            }
            PortEvent::Move(Move::Request(_)) => return Err(EngineError::Unrepeatable.into()),
            PortEvent::Move(Move::Aborted) => return Err(machine.abort()),
            PortEvent::Move(Move::Exhausted) => return Ok(true),
            PortEvent::Move(_) => {}
        }
    }
}
