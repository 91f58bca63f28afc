//! Arc consistency at work. A search is run with a log of its constraints, and that is then replayed as a trace or a tree.

mod history;
mod replay;
mod steps;
mod tree;

use self::history::History;
use super::{Effects, Environment, is_procedural};
use crate::builtins::clpfd::log::{Event, Log};
use crate::engine::top_down::{Machine, Move};
use crate::engine::{Abort, Engine, EngineError, Incompleteness, prolog_setup};
use crate::logic::Query;
use crate::outcome::{Code, Done, Outcome, Problem, counted};

/// The most events in a log, whatever is set, and how many are allowed for each step of a trace.
const MOST_EVENTS: usize = 400_000;
const EVENTS_PER_STEP: usize = 200;
/// How much work a query may do before its first constraint, and still have its labelling drawn unasked.
const TRIAL: u64 = 1 << 18;
const POLL_EVERY: u64 = 1 << 10;

/// When a search has done enough.
#[derive(Clone, Copy)]
struct Enough {
    events: usize,
    choices: usize,
    answers: usize,
    work_without_constraints: u64,
}

enum Ending {
    /// The search is exhausted, or has given the answers that were wanted.
    Finished,
    OutOfRoom,
    Aborted(Abort),
}

struct Run {
    log: Log,
    ending: Ending,
    incompleteness: Vec<Incompleteness>,
}

fn run(env: &mut dyn Environment, query: &Query, enough: Enough) -> Run {
    let (budget, setup) = (env.budget(), prolog_setup(Engine::Prolog));
    let mut machine = Machine::with_log(&mut env.context_within(&budget), query, setup, enough.events);
    let (mut seen, mut choices, mut answers, mut bytes, mut next_poll) = (0, 0, 0, 0, 0);
    let ending = loop {
        let cx = &mut env.context_within(&budget);
        if machine.work() >= next_poll {
            next_poll = machine.work() + POLL_EVERY;
            if let Err(stop) = machine.poll(cx, bytes) {
                break Ending::Aborted(stop.into());
            }
        }
        match machine.advance_with_log(cx) {
            Move::Answer if answers + 1 >= enough.answers => break Ending::Finished,
            Move::Answer => answers += 1,
            Move::Exhausted => break Ending::Finished,
            Move::Aborted => break Ending::Aborted(machine.abort()),
            Move::Request(_) => break Ending::Aborted(EngineError::Unrepeatable.into()),
            Move::Question(question) => {
                let inquiry = machine.inquiry(cx, question);
                env.inquire(&inquiry, query);
            }
            _ => {}
        }
        let events = machine.runtime.constraints.log.as_ref().map_or(&[][..], |log| &log.events);
        for event in &events[seen..] {
            choices += usize::from(matches!(event, Event::Chosen { .. }));
            bytes += event.bytes();
        }
        seen = events.len();
        if seen >= enough.events
            || choices > enough.choices
            || seen == 0 && machine.work() > enough.work_without_constraints
        {
            break Ending::OutOfRoom;
        }
    };
    let log = machine.runtime.constraints.log.take().map_or_else(|| Log::new(0), |log| *log);
    Run { log, ending, incompleteness: machine.incompleteness }
}

impl Run {
    /// Why the search did not end, unless that is an error in the program.
    fn notes(&self, env: &dyn Environment, query: &Query) -> Vec<String> {
        let in_words = |&cause: &Incompleteness| env.wording().incompleteness_in_words(cause, Some(query));
        let stop = match self.ending {
            Ending::Aborted(Abort::Stop(stop)) => Some(in_words(&Incompleteness::Stopped(stop))),
            Ending::Aborted(Abort::Error(EngineError::Unrepeatable)) => Some(
                "it stops here, since a search that is only shown reads no input and loads no file"
                    .to_owned(),
            ),
            _ => None,
        };
        self.incompleteness.iter().map(in_words).chain(stop).collect()
    }

    fn error(self, env: &dyn Environment, query: &Query) -> Done {
        match self.ending {
            Ending::Aborted(Abort::Error(error)) if !matches!(error, EngineError::Unrepeatable) => {
                Err(env.wording().engine_problem(error, Some(query)))
            }
            _ => Ok(()),
        }
    }

    fn require_constraints(self, env: &dyn Environment, query: &Query) -> Result<Run, Problem> {
        if !self.log.constraints.is_empty() {
            return Ok(self);
        }
        let details = self.notes(env, query).into_iter().map(Code).collect();
        self.error(env, query)?;
        let problem = Problem::new("this query posts no constraint, so it has no domains to show");
        Err(Problem {
            details,
            ..problem.hint("constraints such as X in 1..3 need :- use_module(library(clpfd))")
        })
    }
}

/// Shows what each constraint takes from the domains, and then the answers.
pub fn trace_domains(env: &mut dyn Environment, query: &Query, effects: Effects) -> Done {
    let most = env.extent().steps.unwrap_or(usize::MAX);
    let events = most.saturating_mul(EVENTS_PER_STEP).clamp(MOST_EVENTS / 10, MOST_EVENTS);
    let answers = if query.is_closed() { 1 } else { env.batch() };
    let enough = Enough { events, choices: most, answers, work_without_constraints: u64::MAX };
    let run = run(env, query, enough).require_constraints(env, query)?;
    let (mut trace, is_cut) = steps::trace(env.terms(), &History::of(&run.log), most);
    trace.query = env.wording().query_code(query);
    trace.notes = match run.ending {
        _ if is_cut => vec![env.extent().cut_note()],
        Ending::OutOfRoom => {
            vec!["the trace stops here, since no more of the propagation is kept".to_owned()]
        }
        _ => run.notes(env, query),
    };
    env.present(Outcome::Domains(trace));
    match (effects, env.options().engine) {
        (Effects::Done, _) => run.error(env, query),
        (Effects::Run, Engine::Prolog) => env.answer_below_figure(query, Engine::Prolog),
        (Effects::Run, _) => env.answer_below_figure(query, Engine::Auto),
    }
}

/// Draws the labelling, and says whether it did. Unless that `is_asked_for`, a query that labels nothing is left alone.
pub fn draw_labelling(env: &mut dyn Environment, query: &Query, is_asked_for: bool) -> Result<bool, Problem> {
    if !is_asked_for && !is_procedural(&mut env.context(), query) {
        return Ok(false);
    }
    let most = env.extent().nodes.unwrap_or(usize::MAX);
    let work_without_constraints = if is_asked_for { u64::MAX } else { TRIAL };
    let run = run(
        env,
        query,
        Enough { events: MOST_EVENTS, choices: most, answers: usize::MAX, work_without_constraints },
    );
    if !is_asked_for && !run.log.has_labelled {
        return Ok(false);
    }
    let run = run.require_constraints(env, query)?;
    let is_finished = matches!(run.ending, Ending::Finished) && run.incompleteness.is_empty();
    let (mut tree, is_cut) = tree::tree(env.terms(), &History::of(&run.log), most, is_finished);
    tree.query = env.wording().query_code(query);
    let stops = "the tree stops before the search does";
    match run.ending {
        _ if is_cut && tree.nodes.len() >= most => tree
            .notes
            .push(format!("{stops}, to keep within {}; :set nodes draws more", counted(most, "node"))),
        _ if is_cut => tree.notes.push(format!("{stops}, at the greatest depth that is drawn")),
        Ending::OutOfRoom => tree.notes.push(format!("{stops}, since no more of the propagation is kept")),
        _ => tree.notes.extend(run.notes(env, query)),
    }
    env.present(Outcome::Labelling(tree));
    run.error(env, query).map(|()| true)
}
