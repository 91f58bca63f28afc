//! The trace of a top-down search, in the order that is set.

use rustc_hash::FxHashSet;

use super::bottom_up::trace_bottom_up;
use super::gamma::Gamma;
use super::ports::trace_ports;
use super::tracer::{Event, Tracer, watch};
use crate::engine::top_down::Machine;
use crate::engine::{Abort, Engine, EngineError, Incompleteness, SearchOrder};
use crate::host::Budget;
use crate::logic::{Query, Term};
use crate::outcome::{Done, Outcome, TopDownEvent, TopDownStep, TopDownTrace, counted};
use crate::trace::{Effects, Environment};

/// A trace that is being made.
#[derive(Default)]
pub(super) struct Log {
    pub trace: TopDownTrace,
    /// The answers to a pure query are a set, so each is shown once.
    distinct: FxHashSet<Term>,
    answers: usize,
    /// How many γs have been shown after γ0.
    shown: usize,
    pub bytes: usize,
    is_incomplete: bool,
    has_assumed: bool,
}

/// How one depth-first pass ended.
enum Pass {
    Finished,
    /// It left branches that are longer than its bound.
    Bounded,
    OutOfRoom,
}

/// `ask` with its steps shown, by the engine that is set. The engine `prolog` shows its ports.
pub fn trace_by_engine(env: &mut dyn Environment, query: &Query) -> Done {
    match env.options().engine {
        Engine::BottomUp => trace_bottom_up(env, Some(query), false),
        Engine::Prolog => trace_ports(env, query, Effects::Run),
        engine => trace_top_down(env, query, engine, Effects::Run),
    }
}

/// Shows the search, and then the answers. Where the trace does not get them all, `engine` does.
pub fn trace_top_down(env: &mut dyn Environment, query: &Query, engine: Engine, effects: Effects) -> Done {
    let (mut log, budget, options) = (Log::new(env, query), env.budget(), env.options());
    let mut tracer = Tracer::new(&mut env.context_within(&budget), query, options);
    if tracer.is_prolog() {
        let ending = pass(env, &mut tracer, None, &mut log, &budget);
        log.trace.notes.extend(tracer.order_note(options));
        log.trace.notes.extend(matches!(ending, Ok(Pass::OutOfRoom)).then(|| env.extent().cut_note()));
        return log.finish_as_prolog(env, query, &tracer.machine, ending.err(), effects);
    }
    let mut bounds = (options.search != SearchOrder::Depth).then_some(1..);
    let ending = loop {
        match pass(env, &mut tracer, bounds.as_mut().and_then(Iterator::next), &mut log, &budget) {
            Ok(Pass::Bounded) => tracer = Tracer::new(&mut env.context_within(&budget), query, options),
            ending => break ending,
        }
    };
    let notes = &mut log.trace.notes;
    match ending {
        Ok(Pass::OutOfRoom) => notes.push(env.extent().cut_note()),
        Err(Abort::Stop(stop)) => {
            notes.push(env.wording().incompleteness_in_words(Incompleteness::Stopped(stop), Some(query)))
        }
        _ => {}
    }
    if log.has_assumed {
        notes.push(
            "the trace assumes freely; the answers below keep only minimal, consistent assumptions"
                .to_owned(),
        );
    }
    env.present(Outcome::Derivation(log.trace));
    if let Err(Abort::Error(error)) = ending {
        return Err(env.wording().engine_problem(error, Some(query)));
    }
    let is_whole = matches!(ending, Ok(Pass::Finished)) && !log.is_incomplete;
    env.answer_below_figure(query, if is_whole { Engine::TopDown } else { engine })
}

/// Searches depth-first, no deeper than `bound`. Breadth-first order is the last level of each such pass.
fn pass(
    env: &mut dyn Environment,
    tracer: &mut Tracer,
    bound: Option<usize>,
    log: &mut Log,
    budget: &Budget,
) -> Result<Pass, Abort> {
    let level = bound.filter(|_| env.options().search == SearchOrder::Breadth);
    if let Some(bound) = bound.filter(|_| level.is_none()) {
        log.remark(format!("derivations of at most {}:", counted(bound, "step")));
    }
    if level.is_none_or(|level| level == 1) {
        log.trace.steps.push(tracer.present().step());
    }
    let mut ending = Pass::Finished;
    loop {
        tracer.bytes = log.bytes;
        let event = watch(env, tracer, budget)?;
        log.is_incomplete |= !tracer.machine.incompleteness.is_empty();
        log.has_assumed |= tracer.has_assumed;
        let outer = tracer.path.iter().take_while(|gamma| gamma.nesting == 0).count() - 1;
        let is_outer_gamma = matches!(event, Event::Gamma { .. }) && tracer.present().nesting == 0;
        let steps = match level {
            None => tracer.steps(&event),
            Some(level) if outer + usize::from(!is_outer_gamma) != level => Vec::new(),
            Some(level) => log
                .coming_from(&tracer.path[level - 1])
                .into_iter()
                .chain(tracer.steps(&event).into_iter().filter(|step| step.nesting > 0 || !step.is_back()))
                .collect(),
        };
        if steps.iter().any(TopDownStep::is_gamma) {
            if Some(log.shown) == env.extent().steps {
                return Ok(Pass::OutOfRoom);
            }
            (log.shown, log.bytes) = (log.shown + 1, log.bytes + tracer.present().bytes() * 2);
        }
        log.trace.steps.extend(steps);
        match event {
            Event::Exhausted => return Ok(ending),
            Event::Answer(answer) => {
                let is_new = tracer.is_prolog() || log.distinct.insert(answer);
                if is_new && log.answer(env, &tracer.query, answer) {
                    return Ok(Pass::Finished);
                }
            }
            _ if is_outer_gamma && Some(outer) == bound && !tracer.machine.is_at_end() => {
                tracer.machine.abandon();
                ending = Pass::Bounded;
                if level.is_none() {
                    log.trace.steps.push(tracer.present().dead_end("cut off at the bound"));
                }
            }
            _ => {}
        }
    }
}

impl Log {
    pub fn new(env: &dyn Environment, query: &Query) -> Log {
        Log {
            trace: TopDownTrace { query: env.wording().query_code(query), ..TopDownTrace::default() },
            ..Log::default()
        }
    }

    /// Shows an answer, and says whether that makes enough of them.
    pub fn answer(&mut self, env: &dyn Environment, query: &Query, answer: Term) -> bool {
        if !query.is_closed() {
            let bindings = env.wording().bindings_in_words(query, env.terms().arguments(answer));
            self.remark(format!("answer: {bindings}"));
        }
        self.answers += 1;
        query.is_closed() || self.answers >= env.batch()
    }

    /// Shows the trace of a Prolog search. Only the run below it has effects, so that run also reports any error.
    pub fn finish_as_prolog(
        mut self,
        env: &mut dyn Environment,
        query: &Query,
        machine: &Machine,
        abort: Option<Abort>,
        effects: Effects,
    ) -> Done {
        let (notes, mut error) = (&mut self.trace.notes, None);
        let in_words = |&cause: &Incompleteness| env.wording().incompleteness_in_words(cause, Some(query));
        match abort {
            Some(Abort::Stop(stop)) => notes.push(in_words(&Incompleteness::Stopped(stop))),
            Some(Abort::Error(EngineError::Unrepeatable)) => {
                notes.push("the trace stops here, since a trace reads no input and loads no file".to_owned())
            }
            Some(Abort::Error(thrown)) => error = Some(thrown),
            None => {}
        }
        if effects == Effects::Done {
            notes.extend(machine.incompleteness.iter().map(in_words));
            notes.push(
                "the query is only traced, so that no effect is repeated; ask runs it again".to_owned(),
            );
        }
        env.present(Outcome::Derivation(self.trace));
        match (effects, env.options().engine) {
            (Effects::Done, _) => {
                error.map_or(Ok(()), |error| Err(env.wording().engine_problem(error, Some(query))))
            }
            (Effects::Run, Engine::BottomUp) => env.answer_below_figure(query, Engine::TopDown),
            (Effects::Run, engine) => env.answer_below_figure(query, engine),
        }
    }

    fn remark(&mut self, text: String) {
        self.trace.steps.push(TopDownStep { nesting: 0, event: TopDownEvent::Remark { text } });
    }

    /// The return to `gamma`, unless it is the one that was shown last.
    fn coming_from(&self, gamma: &Gamma) -> Option<TopDownStep> {
        let mut outer = self.trace.steps.iter().rev().filter(|step| step.nesting == 0);
        let last = outer.find_map(|step| match &step.event {
            TopDownEvent::Gamma { index, answer_clause, .. }
            | TopDownEvent::Back { index, answer_clause } => Some((*index, answer_clause.text())),
            _ => None,
        });
        (last != Some((gamma.index, gamma.answer_clause.text()))).then(|| gamma.back())
    }
}
