//! The trace of a top-down search, in the order that is set.

use rustc_hash::FxHashSet;

use super::tracer::{Gamma, Sight, Tracer};
use crate::commands::table::Done;
use crate::engine::{Abort, Engine, Incompleteness, SearchOrder};
use crate::host::Budget;
use crate::logic::{Query, Term};
use crate::outcome::Outcome;
use crate::outcome::{TopDownEvent, TopDownStep, TopDownTrace, counted};
use crate::session::{Host, Session};
use crate::syntax::Printer;

/// A trace that is being made.
struct Log {
    trace: TopDownTrace,
    budget: Budget,
    answers: FxHashSet<Term>,
    wanted: usize,
    /// How many more γs may be shown.
    room: usize,
    bytes: usize,
    is_incomplete: bool,
    has_assumed: bool,
}

/// How one depth-first pass ended.
#[derive(PartialEq, Eq)]
enum Pass {
    Finished,
    /// It left branches that are longer than its bound.
    Bounded,
    OutOfRoom,
}

impl Session {
    /// `ask` with its steps shown, by the engine that is set.
    pub(crate) fn trace_by_engine(&mut self, host: &mut dyn Host, query: &Query) -> Done {
        match self.settings.options.engine {
            Engine::BottomUp => self.trace_bottom_up(host, Some(query), false),
            engine => self.trace_top_down(host, query, engine),
        }
    }

    /// Shows the search, and then the answers. Where the trace does not get them all, `engine` does.
    pub(crate) fn trace_top_down(&mut self, host: &mut dyn Host, query: &Query, engine: Engine) -> Done {
        let (wanted, room) =
            (if query.is_closed() { 1 } else { self.batch(host) }, self.settings.steps.unwrap_or(usize::MAX));
        let trace = TopDownTrace { query: self.query_code(query), ..TopDownTrace::default() };
        let mut log = Log {
            trace,
            budget: self.budget(),
            answers: FxHashSet::default(),
            wanted,
            room,
            bytes: 0,
            is_incomplete: false,
            has_assumed: false,
        };
        let mut bounds = (self.settings.options.search != SearchOrder::Depth).then_some(1..);
        let ending = loop {
            match self.pass(host, query, bounds.as_mut().and_then(Iterator::next), &mut log) {
                Ok(Pass::Bounded) => {}
                ending => break ending,
            }
        };
        let notes = &mut log.trace.notes;
        match ending {
            Ok(Pass::OutOfRoom) => notes.push(self.cut_note()),
            Err(Abort::Stop(stop)) => {
                notes.push(self.incompleteness_in_words(Incompleteness::Stopped(stop), Some(query)))
            }
            _ => {}
        }
        if log.has_assumed {
            notes.push(
                "the trace assumes freely; the answers below keep only minimal, consistent assumptions"
                    .to_owned(),
            );
        }
        self.present(host, Outcome::Derivation(log.trace));
        if let Err(Abort::Error(error)) = ending {
            return Err(self.engine_problem(error, Some(query)));
        }
        let is_whole = matches!(ending, Ok(Pass::Finished)) && !log.is_incomplete;
        self.answer_below_figure(host, query, if is_whole { Engine::TopDown } else { engine })
    }

    pub(super) fn cut_note(&self) -> String {
        let most = self.settings.steps.unwrap_or_default();
        format!(
            "cut after {}; :set steps {} shows more, and :set steps off shows all",
            counted(most, "step"),
            most.saturating_mul(5)
        )
    }

    /// Gives the answers, and leaves the trace as what `:export` draws.
    pub(super) fn answer_below_figure(&mut self, host: &mut dyn Host, query: &Query, engine: Engine) -> Done {
        let answers = self.answer(host, query, self.with_engine(engine))?;
        self.present_below_figure(host, Outcome::Answers(answers));
        Ok(())
    }

    pub(super) fn present_below_figure(&mut self, host: &mut dyn Host, outcome: Outcome) {
        let figure = self.figure.take();
        self.present(host, outcome);
        self.figure = figure;
    }

    /// Searches depth-first, no deeper than `bound`. Breadth-first order is the last level of each such pass.
    fn pass(
        &mut self,
        host: &mut dyn Host,
        query: &Query,
        bound: Option<usize>,
        log: &mut Log,
    ) -> Result<Pass, Abort> {
        let (search, select) = (self.settings.options.search, self.settings.options.select);
        let mut tracer = Tracer::new(&mut self.context_within(&log.budget), query, select);
        let level = bound.filter(|_| search == SearchOrder::Breadth);
        if let Some(bound) = bound.filter(|_| level.is_none()) {
            log.remark(format!("derivations of at most {}:", counted(bound, "step")));
        }
        if level.is_none_or(|level| level == 1) {
            log.trace.steps.push(tracer.present().step());
        }
        let mut ending = Pass::Finished;
        loop {
            tracer.bytes = log.bytes;
            let sight = self.watch(host, &mut tracer, &mut log.budget)?;
            log.is_incomplete |= !tracer.incompleteness().is_empty();
            log.has_assumed |= tracer.has_assumed;
            let outer = tracer.path.iter().take_while(|gamma| gamma.nesting == 0).count() - 1;
            let is_outer_gamma = matches!(sight, Sight::Gamma { .. }) && tracer.present().nesting == 0;
            let steps = match level {
                None => tracer.steps(&sight),
                Some(level) if outer + usize::from(!is_outer_gamma) != level => Vec::new(),
                Some(level) => log
                    .coming_from(&tracer.path[level - 1])
                    .into_iter()
                    .chain(
                        tracer.steps(&sight).into_iter().filter(|step| step.nesting > 0 || !step.is_back()),
                    )
                    .collect(),
            };
            if steps.iter().any(TopDownStep::is_gamma) {
                let Some(room) = log.room.checked_sub(1) else { return Ok(Pass::OutOfRoom) };
                (log.room, log.bytes) = (room, log.bytes + tracer.present().bytes() * 2);
            }
            log.trace.steps.extend(steps);
            match sight {
                Sight::Exhausted => return Ok(ending),
                Sight::Answer(answer) if log.answers.insert(answer) => {
                    if !query.is_closed() {
                        log.remark(format!(
                            "answer: {}",
                            self.bindings_in_words(query, self.terms.arguments(answer))
                        ));
                    }
                    if log.answers.len() >= log.wanted {
                        return Ok(Pass::Finished);
                    }
                }
                _ if is_outer_gamma && Some(outer) == bound && !tracer.machine.is_at_end() => {
                    tracer.machine.abandon();
                    ending = Pass::Bounded;
                    if level.is_none() {
                        log.trace.steps.push(TopDownStep {
                            nesting: 0,
                            event: TopDownEvent::DeadEnd { reason: "cut off at the bound".to_owned() },
                        });
                    }
                }
                _ => {}
            }
        }
    }

    /// `X = a, Y = b`.
    pub(crate) fn bindings_in_words(&self, query: &Query, answer: &[Term]) -> String {
        let printer = Printer::new(&self.terms);
        let binding = |(&variable, &value)| {
            format!("{} = {}", printer.named(query.0.names()).term(variable), printer.goal(value))
        };
        query.wanted(&self.terms).iter().zip(answer).take(20).map(binding).collect::<Vec<_>>().join(", ")
    }
}

impl Log {
    fn remark(&mut self, text: String) {
        self.trace.steps.push(TopDownStep { nesting: 0, event: TopDownEvent::Remark { text } });
    }

    /// The return to `gamma`, unless it is the one that was shown last.
    fn coming_from(&self, gamma: &Gamma) -> Option<TopDownStep> {
        let last =
            self.trace.steps.iter().rev().filter(|step| step.nesting == 0).find_map(|step| {
                match &step.event {
                    TopDownEvent::Gamma { index, answer_clause, .. }
                    | TopDownEvent::Back { index, answer_clause } => Some((*index, answer_clause.text())),
                    _ => None,
                }
            });
        (last != Some((gamma.index, gamma.answer_clause.text()))).then(|| gamma.back())
    }
}
