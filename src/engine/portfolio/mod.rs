//! The search for a query's answers: which procedure runs, and what is known when it stops.

mod debugging;
mod fair;
mod finite;
mod found;
mod prolog;
mod proving;
mod race;
mod scheduler;
mod shares;

use std::rc::Rc;

use self::fair::Portfolio;
use self::found::Found;
pub use self::prolog::{PrologRun, prolog_setup};
use self::race::Race;
pub use self::race::instances;
#[cfg(test)]
pub use self::scheduler::LONGEST_SLICE;
use self::shares::can_derive_whole;
use super::bottom_up::{Counters, Extent, Ranging, Relation, Run};
use super::context::note_incompleteness;
use super::top_down::{Machine, Recursion, Request, Setup};
use super::{Context, Declined, Engine, EngineError, Incompleteness, Options, UserQuestion};
use crate::analysis::{Impurity, Procedural, ProgramAnalysis};
use crate::host::Stop;
use crate::kb::ClauseId;
use crate::logic::{Query, Term, symbol};

/// Which procedure answers a query, and why.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Bottom-up by counting, since the clauses are propositional.
    #[default]
    Counters,
    /// The user chose it.
    BottomUp,
    TopDown,
    /// Bottom-up on demand, since the clauses are function-free and their model is finite.
    Demand,
    /// It began on demand, but deriving each predicate whole ended first.
    WholeWon,
    /// It began on demand, but depth-first search had the answers first.
    DepthFirstWon,
    /// Bottom-up could not decide some goal, and top-down did better.
    TopDownFallback,
    /// Depth-first, with fairer searches beside it once it has run for a while.
    Fair(BottomUpObstacle),
    /// With the goal that makes the query procedural, unless the user chose the engine.
    Prolog(Option<Procedural>),
}

/// What keeps `auto` from simply working bottom-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BottomUpObstacle {
    FunctionSymbols,
    Counting,
    Call,
    Unstratified,
    Questions,
    /// There is no predicate, so a variable need not range over constants.
    OnlyBuiltins,
}

/// A procedure that can find an answer, and find its proof again.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    Counters,
    BottomUp(Extent),
    /// Bottom-up on whole predicates, beside bottom-up on demand, since magic sets can cost more than they save.
    WholeRival,
    WellFounded,
    /// Under `auto`, it delegates recursive Datalog goals to the bottom-up engine.
    DepthFirst,
    /// Depth-first, and delegates nothing.
    SldOnly,
    /// Depth-first without the declared tables, where they have left a goal undecided.
    Untabled,
    Deepening,
    /// Depth-first, with every recursive predicate tabled.
    Tabling,
    Prolog,
}

const DEMANDED: Strategy = Strategy::BottomUp(Extent::Demanded);

impl Strategy {
    /// The setup of a top-down machine that follows it.
    fn setup(self, method: Method, options: Options, analysis: &Rc<ProgramAnalysis>) -> Setup {
        let ignores_tables = self == Strategy::Untabled;
        let setup = Setup { analysis: Some(Rc::clone(analysis)), ignores_tables, ..Setup::default() };
        match self {
            _ if method == Method::TopDown => Setup { select: options.select, ..setup },
            Strategy::SldOnly => setup,
            Strategy::Tabling => Setup { recursion: Recursion::Tabled, ..setup },
            _ => Setup { recursion: Recursion::Delegated, ..setup },
        }
    }

    fn is_bottom_up(self) -> bool {
        matches!(self, Strategy::BottomUp(_) | Strategy::WholeRival | Strategy::WellFounded)
    }
}

/// The work done so far, by the losers too.
#[derive(Clone, Copy, Debug, Default)]
pub struct WorkCounts {
    /// Of all the depth-first searches, with tables or without.
    pub depth_first_steps: u64,
    pub deepening_steps: u64,
    /// The goals that a top-down search delegated to the bottom-up engine.
    pub delegated_goals: usize,
    /// The atoms derived bottom-up, and in how many rounds; absent if that engine did not run.
    pub derived: Option<(usize, usize)>,
}

impl WorkCounts {
    /// Counts what `run` has derived since it had so many `atoms`.
    fn add_derived(&mut self, run: &Run, atoms: usize) {
        let earlier = self.derived.map_or(0, |derived| derived.0);
        self.derived = Some((earlier + run.evaluation.atoms - atoms, run.evaluation.rounds));
    }
}

/// Why [`Search::pull`] handed control back.
pub enum Pulled {
    Enough,
    /// It goes on once this has a reply, or is declined.
    Question(UserQuestion),
    Request(Request),
    Ended,
}

type PullResult = Result<Pulled, EngineError>;
type SolveResult = Result<Solution, EngineError>;

pub struct Search {
    pub query: Query,
    pub method: Method,
    options: Options,
    /// Empty if the query was propositional, or was run as Prolog from the start.
    analysis: Rc<ProgramAnalysis>,
    state: State,
    /// Whether the time limit applies even where the search is sure to end.
    is_timed: bool,
    /// The values of the query's variables in each answer, in the order found.
    pub found: Found,
    pub prolog: Option<Box<PrologRun>>,
    /// The memory that the caller holds for this search, which counts towards the limit.
    pub held_bytes: usize,
    /// Whether making the search again would do the same, as it must to find a proof.
    pub is_repeatable: bool,
    /// The length of the undo history before its first change, so that all its changes can be undone as one step.
    pub undo_floor: Option<usize>,
    /// The procedure that found each sequence of answers, with the number of the first of them.
    found_by: Vec<(usize, Strategy)>,
    /// How many answers there are, where that is known before they are all in `found`.
    pub total: Option<usize>,
    pub incompleteness: Vec<Incompleteness>,
    pub ranging: Vec<Ranging>,
    /// The clause that a top-down search kept coming back to, when a limit ended it.
    pub looping: Option<ClauseId>,
    pub counts: WorkCounts,
}

enum State {
    /// The answers are rows of the session's network, unless a depth-first search has given those so far.
    Finite(Option<Box<Race>>),
    Portfolio(Box<Portfolio>),
    Prolog,
    /// An error that was met while looking ahead.
    Failing(EngineError),
    Ended,
}

/// The work spent on learning whether a batch of answers is the last.
const LOOKAHEAD: u64 = 1 << 17;

impl Search {
    pub fn new(cx: &mut Context, query: &Query, options: Options) -> Result<Search, EngineError> {
        let mut search = Search::blank(cx, query, options);
        if options.engine == Engine::Prolog || debugging::is_debugged_from_start(cx, query, options) {
            search.become_prolog(cx, None, 0);
            return Ok(search);
        }
        match if options.engine == Engine::TopDown { Ok(None) } else { Counters::decide(cx, query) } {
            Ok(Some(counters)) => {
                search.counts.derived = Some((counters.derived(), 0));
                if counters.holds {
                    search.add(&[], Strategy::Counters);
                }
                return Ok(search);
            }
            Err(stop) => return Ok(Search { incompleteness: vec![Incompleteness::Stopped(stop)], ..search }),
            Ok(None) => {}
        }
        let analysis = match ProgramAnalysis::of(cx.kb, cx.terms, query) {
            Err(Impurity::Procedural(cause)) if options.engine != Engine::BottomUp => {
                search.become_prolog(cx, Some(cause), 0);
                return Ok(search);
            }
            analysis => Rc::new(analysis?),
        };
        let traits = analysis.whole;
        let obstacles = [
            (traits.unstratified && !traits.calls, BottomUpObstacle::Unstratified),
            (traits.calls, BottomUpObstacle::Call),
            (traits.structured, BottomUpObstacle::FunctionSymbols),
            (traits.unbounded, BottomUpObstacle::Counting),
            (traits.asks, BottomUpObstacle::Questions),
            (analysis.graph.predicates.is_empty(), BottomUpObstacle::OnlyBuiltins),
        ];
        search.method = match options.engine {
            Engine::TopDown | Engine::Prolog => Method::TopDown,
            Engine::BottomUp => {
                analysis.refuse_bottom_up(cx.kb, cx.terms, query).map(|()| Method::BottomUp)?
            }
            Engine::Auto => {
                obstacles.iter().find(|entry| entry.0).map_or(Method::Demand, |entry| Method::Fair(entry.1))
            }
        };
        search.analysis = analysis;
        search.state = match search.method {
            Method::Demand => State::Finite(None),
            Method::BottomUp if can_derive_whole(&search.analysis) => State::Finite(None),
            _ => State::Portfolio(Portfolio::new(&search)),
        };
        Ok(search)
    }

    fn blank(cx: &Context, query: &Query, options: Options) -> Search {
        let (found, state) = (Found::Set(Relation::new(query.wanted(cx.terms).len())), State::Ended);
        let (found_by, total, incompleteness, ranging, counts) = Default::default();
        Search {
            query: query.clone(),
            method: Method::Counters,
            options,
            analysis: Rc::default(),
            state,
            is_timed: false,
            found,
            prolog: None,
            held_bytes: 0,
            is_repeatable: true,
            undo_floor: None,
            found_by,
            total,
            incompleteness,
            ranging,
            looping: None,
            counts,
        }
    }

    /// Whether no more answers will be found.
    pub fn has_ended(&self) -> bool {
        matches!(self.state, State::Ended)
    }

    /// Whether the user chose its engine.
    pub fn was_chosen(&self) -> bool {
        self.options.engine != Engine::Auto
    }

    /// Searches until `wanted` answers have been found in all.
    pub fn pull(&mut self, cx: &mut Context, wanted: usize) -> PullResult {
        self.pull_within(cx, wanted, u64::MAX)
    }

    /// Makes the time limit apply even where the search is sure to end.
    pub fn timed(self) -> Search {
        Search { is_timed: true, ..self }
    }

    /// As [`pull`](Self::pull), with nobody to put a question to.
    pub fn pull_unasked(&mut self, cx: &mut Context, most: usize) -> Result<(), EngineError> {
        self.pull_with_output(cx, most, |_| {})
    }

    /// The same, and shows `written` what a Prolog program writes.
    pub fn pull_with_output(
        &mut self,
        cx: &mut Context,
        most: usize,
        mut written: impl FnMut(&str),
    ) -> Result<(), EngineError> {
        let mut unasked = Vec::new();
        let ending = loop {
            let pulled = self.pull(cx, most);
            if let Some(run) = &self.prolog {
                written(&run.machine.runtime.output.pending);
            }
            match pulled {
                Ok(Pulled::Question(UserQuestion { question, .. })) => {
                    cx.cache.declined.insert(question, Declined::Nobody);
                    unasked.push(question);
                }
                // The search is not committed, so it has no effects.
                Ok(Pulled::Request(request)) if let Some(run) = &mut self.prolog => {
                    let runtime = &mut run.machine.runtime;
                    (runtime.output.pending, runtime.output.pending_errors) = Default::default();
                    match request {
                        Request::Output | Request::Report(..) => {}
                        Request::Save => runtime.streams.files.report_saving(Ok(())),
                        _ => runtime.input.supply(None),
                    }
                }
                ending => break ending,
            }
        };
        unasked.iter().for_each(|question| _ = cx.cache.declined.remove(question));
        ending.map(drop)
    }

    /// Searches to the end, but leaves the answers uncopied where the bottom-up engine has their [`total`](Self::total).
    pub fn count(&mut self, cx: &mut Context) -> PullResult {
        self.pull(cx, if matches!(self.state, State::Finite(..)) { 0 } else { usize::MAX })
    }

    /// Goes on a little, asking nothing, to learn whether there is an answer after the first `given`.
    pub fn look_ahead(&mut self, cx: &mut Context, given: usize) {
        // In Prolog, the next answer could have effects.
        if self.prolog.is_none()
            && let Err(error) = self.pull_within(cx, given.saturating_add(1), LOOKAHEAD)
        {
            self.state = State::Failing(error);
        }
    }

    fn pull_within(&mut self, cx: &mut Context, wanted: usize, fuel: u64) -> PullResult {
        if self.found.len() >= wanted.max(1) {
            return Ok(Pulled::Enough);
        }
        let budget = cx.budget.clone();
        let is_sure_to_end = self.analysis.whole.is_datalog() && !self.analysis.whole.unstratified;
        let is_timed = self.is_timed
            || matches!(self.method, Method::TopDown | Method::TopDownFallback | Method::Prolog(_));
        if !is_timed && is_sure_to_end {
            cx.budget = budget.untimed();
        }
        let before = self.found.len();
        let pulled = match std::mem::replace(&mut self.state, State::Ended) {
            State::Finite(race) => self.pull_finite(cx, race, wanted, &budget),
            State::Portfolio(portfolio) => self.pull_portfolio(cx, portfolio, wanted, fuel, &budget),
            State::Prolog => self.pull_prolog(cx, wanted),
            State::Failing(error) => Err(error),
            State::Ended => Ok(Pulled::Ended),
        };
        cx.budget = budget;
        // A goal that was built at run time has turned out to be procedural.
        if let Err(EngineError::Procedural(cause)) = pulled {
            self.become_prolog(cx, Some(cause), before);
            return if fuel == u64::MAX { self.pull(cx, wanted) } else { Ok(Pulled::Enough) };
        }
        let is_decided = |number| self.residue(number).is_none_or(|residue| !residue.is_undecided);
        if self.query.is_closed() && (0..self.found.len()).any(is_decided) {
            (self.state, self.incompleteness) = (State::Ended, Vec::new());
        }
        pulled
    }

    fn add(&mut self, answer: &[Term], strategy: Strategy) {
        if self.found.insert(answer) && self.found_by.last().is_none_or(|last| last.1 != strategy) {
            self.found_by.push((self.found.len() - 1, strategy));
        }
    }

    fn note(&mut self, causes: &[Incompleteness]) {
        causes.iter().for_each(|&cause| note_incompleteness(&mut self.incompleteness, cause));
    }

    /// Keeps the clause that `machine` was busy with, if a limit is among the `causes` that ended its search.
    fn note_looping(&mut self, cx: &Context, machine: Option<&Machine>, causes: &[Incompleteness]) {
        if self.looping.is_none() && causes.iter().any(Incompleteness::is_limit) {
            self.looping = machine.and_then(|machine| machine.looping_clause(cx.kb, cx.terms));
        }
    }

    pub fn stop(&mut self, stop: Stop) -> Pulled {
        self.state = State::Ended;
        self.incompleteness.insert(0, Incompleteness::Stopped(stop));
        Pulled::Ended
    }
}

/// What a search found.
pub struct Solution {
    /// Instances of the query's head.
    pub answers: Vec<Term>,
    pub incompleteness: Vec<Incompleteness>,
}

/// Up to `most` answers to a query, with no question put to the user.
pub fn solve(cx: &mut Context, query: &Query, options: Options, most: usize) -> SolveResult {
    solution(Search::new(cx, query, options)?, cx, most)
}

/// As [`solve`] with the default engine, but not even a query that is sure to end may overrun the time limit.
pub fn solve_in_time(cx: &mut Context, query: &Query, most: usize) -> SolveResult {
    solution(Search::new(cx, query, Options::default())?.timed(), cx, most)
}

fn solution(mut search: Search, cx: &mut Context, most: usize) -> SolveResult {
    search.pull_unasked(cx, most)?;
    let answers = search.found.iter().take(most).map(|row| cx.terms.compound(symbol::YES, row)).collect();
    Ok(Solution { answers, incompleteness: search.incompleteness })
}
