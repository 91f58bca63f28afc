//! An algorithm portfolio: several procedures take turns on one query, so that it is answered if any of them can answer
//! it.
//!
//! Depth-first search is the quickest on ordinary programs, and gets most of the work. Iterative deepening
//! finds an answer behind an infinite branch. Bottom-up on demand ends on left recursion. Turns are dealt by
//! work done and never by the clock, so the answers come in the same order on every run.

use std::rc::Rc;

use super::{Method, Pulled, Search, State};
use crate::analysis::ProgramAnalysis;
use crate::engine::bottom_up::{Extent, Pause, Relation, Run, WellFoundedModel};
use crate::engine::top_down::{Deepening, Machine, Setup, Yield};
use crate::engine::{Abort, Context, EngineError, Incompleteness, Options, SearchOrder, UserQuestion};
use crate::host::Stop;

/// The procedure that found an answer, and can find its proof again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Finder {
    Counters,
    BottomUp(Extent),
    DepthFirst,
    Deepening,
    WellFoundedModel,
    /// Depth-first, with every recursive predicate tabled.
    Tabling,
    Prolog,
}

#[derive(Default)]
pub struct Portfolio {
    analysis: Rc<ProgramAnalysis>,
    runners: Vec<Runner>,
    /// Those that have not begun yet, the first last.
    waiting: Vec<Finder>,
    /// The work that has been done, by all together.
    work: u64,
    /// Whether depth-first search has been cut at the depth limit, and so can never be complete.
    is_lost_in_depth: bool,
    /// The amount of work at which the portfolio gives up.
    deadline: Option<u64>,
}

struct Runner {
    finder: Finder,
    procedure: Procedure,
    /// The work that it has done, times its weight. The runner with the least goes next.
    debt: u64,
}

enum Procedure {
    DepthFirst(Box<Machine>),
    Deepening(Box<Deepening>),
    /// With how many of its answers have been taken.
    BottomUp(Run, usize),
    WellFoundedModel(WellFoundedModel),
}

/// What came of one turn.
enum Turn {
    Continues,
    Question(UserQuestion),
    Finished(Vec<Incompleteness>),
    /// It can find no more answers that are certain.
    Useless,
}

/// The work that depth-first search does alone, and that of one turn.
const HEAD_START: u64 = 1 << 16;
const TURN: u64 = 1 << 15;
/// The least work that bottom-up gets after top-down has seen all that the depth limit allows.
const OVERTIME: u64 = 1 << 21;

pub fn setup(method: Method, options: Options, analysis: &Rc<ProgramAnalysis>) -> Setup {
    let setup = Setup { analysis: Some(Rc::clone(analysis)), ..Setup::default() };
    if method == Method::TopDown {
        Setup { select: options.select, ..setup }
    } else {
        Setup { hands_off: true, ..setup }
    }
}

impl Portfolio {
    pub fn new(method: Method, options: Options, analysis: Rc<ProgramAnalysis>) -> Box<Portfolio> {
        let waiting = match method {
            Method::BottomUp => vec![Finder::BottomUp(Extent::Whole)],
            Method::TopDown if options.search == SearchOrder::Depth => vec![Finder::DepthFirst],
            Method::TopDown => vec![Finder::Deepening],
            Method::Fair(_) if analysis.whole.suits_bottom_up() => {
                vec![
                    Finder::Deepening,
                    Finder::Tabling,
                    Finder::BottomUp(Extent::Demanded),
                    Finder::DepthFirst,
                ]
            }
            Method::Fair(_) if analysis.whole.is_datalog() && !analysis.whole.asks => {
                vec![Finder::Deepening, Finder::WellFoundedModel, Finder::DepthFirst]
            }
            Method::Fair(_) => vec![Finder::Deepening, Finder::Tabling, Finder::DepthFirst],
            _ => vec![Finder::Deepening, Finder::DepthFirst],
        };
        Box::new(Portfolio { analysis, waiting, ..Portfolio::default() })
    }

    fn admit(&mut self, cx: &mut Context, search: &Search) -> Result<(), Stop> {
        let (query, is_ordered) = (&search.query, search.method == Method::TopDown);
        while let Some(finder) = self.waiting.pop_if(|_| self.runners.is_empty() || self.work >= HEAD_START) {
            let setup = setup(search.method, search.options, &self.analysis);
            let procedure = match finder {
                Finder::BottomUp(extent) => {
                    Procedure::BottomUp(Run::apart(cx, &self.analysis, query, extent, false)?, 0)
                }
                Finder::Deepening => {
                    Procedure::Deepening(Box::new(Deepening::new(cx, query, setup, is_ordered, None)))
                }
                Finder::WellFoundedModel => {
                    Procedure::WellFoundedModel(WellFoundedModel::new(cx, &self.analysis, query))
                }
                _ => Procedure::DepthFirst(Box::new(Machine::new(
                    cx,
                    query,
                    Setup { tables_recursion: finder == Finder::Tabling, ..setup },
                ))),
            };
            self.runners.push(Runner { finder, procedure, debt: 0 });
        }
        Ok(())
    }

    /// The more weight, the less of the work. The `leader` is the one that found the latest answer.
    fn weight(&self, finder: Finder, leader: Finder) -> u64 {
        match (finder, self.is_lost_in_depth) {
            _ if self.runners.len() == 1 => 1,
            (Finder::DepthFirst, true) => 8,
            _ if leader == finder => 1,
            (Finder::DepthFirst, false) => 2,
            (Finder::BottomUp(_) | Finder::Tabling, false) => 200,
            (Finder::Deepening, false) => 100,
            _ => 2,
        }
    }

    /// Removes a runner whose search ended incomplete, and the runners that could do no better.
    fn retire(&mut self, at: usize, incompleteness: &[Incompleteness]) {
        let finder = self.runners.remove(at).finder;
        let is_datalog = self.analysis.whole.is_datalog();
        let is_bottom_up = |finder: Finder| matches!(finder, Finder::BottomUp(_) | Finder::WellFoundedModel);
        let may_help = |other: Finder| match is_bottom_up(finder) {
            true => !is_datalog,
            false => {
                (is_bottom_up(other) || other == Finder::Tabling)
                    && incompleteness.contains(&Incompleteness::Depth)
            }
        };
        self.runners.retain(|runner| may_help(runner.finder));
        self.waiting.retain(|&other| may_help(other));
        if !is_bottom_up(finder) && !is_datalog {
            self.deadline = Some(self.work + self.work.max(OVERTIME));
        }
    }
}

impl Procedure {
    fn work(&self) -> u64 {
        match self {
            Procedure::DepthFirst(machine) => machine.work(),
            Procedure::Deepening(deepening) => deepening.work(),
            Procedure::BottomUp(run, _) => run.evaluation.work,
            Procedure::WellFoundedModel(well_founded) => well_founded.work,
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Procedure::DepthFirst(machine) => machine.bytes(),
            Procedure::Deepening(deepening) => deepening.machine.bytes(),
            Procedure::BottomUp(run, _) => run.evaluation.bytes,
            Procedure::WellFoundedModel(well_founded) => well_founded.bytes(),
        }
    }

    fn incompleteness(&self, cx: &Context) -> Vec<Incompleteness> {
        match self {
            Procedure::DepthFirst(machine) => machine.incompleteness.clone(),
            Procedure::Deepening(deepening) => deepening.machine.incompleteness.clone(),
            Procedure::BottomUp(run, _) => run.incompleteness(cx),
            Procedure::WellFoundedModel(_) => Vec::new(),
        }
    }
}

impl Search {
    pub(super) fn portfolio(
        &mut self,
        cx: &mut Context,
        mut portfolio: Box<Portfolio>,
        wanted: usize,
        fuel: u64,
    ) -> Result<Pulled, EngineError> {
        let (end, wanted) =
            (portfolio.work.saturating_add(fuel), if self.query.is_closed() { 1 } else { wanted });
        let pulled = loop {
            if self.found.len() >= wanted || portfolio.work >= end {
                break Pulled::Enough;
            }
            if let Err(stop) = portfolio.admit(cx, self) {
                return Ok(self.stop(stop));
            }
            let next = (0..portfolio.runners.len()).min_by_key(|&at| portfolio.runners[at].debt);
            let Some(at) = next.filter(|_| portfolio.deadline.is_none_or(|end| portfolio.work < end)) else {
                return Ok(Pulled::Ended);
            };
            let is_alone = portfolio.runners.len() == 1;
            match self.turn(cx, &mut portfolio, at) {
                Ok(Turn::Continues) => {}
                Ok(Turn::Question(inquiry)) => break Pulled::Question(inquiry),
                Ok(Turn::Finished(incompleteness)) if incompleteness.is_empty() => {
                    self.incompleteness.clear();
                    return Ok(Pulled::Ended);
                }
                Ok(Turn::Finished(incompleteness)) => {
                    self.note(&incompleteness);
                    portfolio.retire(at, &incompleteness);
                }
                Ok(Turn::Useless) => drop(portfolio.runners.remove(at)),
                Err(Abort::Error(error)) => return Err(error),
                Err(Abort::Stop(Stop::Memory)) if !is_alone => {
                    let largest = (0..portfolio.runners.len())
                        .max_by_key(|&at| portfolio.runners[at].procedure.bytes());
                    portfolio.runners.remove(largest.unwrap_or(at));
                    self.note(&[Incompleteness::Stopped(Stop::Memory)]);
                }
                Err(Abort::Stop(stop)) => {
                    self.incompleteness.retain(|cause| !matches!(cause, Incompleteness::Stopped(_)));
                    self.note(&portfolio.runners[0].procedure.incompleteness(cx));
                    return Ok(self.stop(stop));
                }
            }
        };
        self.state = State::Racing(portfolio);
        Ok(pulled)
    }

    /// Takes the answers from the finished well-founded model. No other search can do better.
    fn accept(&mut self, cx: &mut Context, portfolio: &mut Portfolio, at: usize) -> Turn {
        let Procedure::WellFoundedModel(well_founded) = portfolio.runners.remove(at).procedure else {
            return Turn::Continues;
        };
        let rows = well_founded.answers().into_iter().flat_map(Relation::iter);
        rows.for_each(|row| self.add(row, Finder::WellFoundedModel));
        self.incompleteness = well_founded.cause(cx).into_iter().collect();
        self.well_founded = Some(well_founded);
        (portfolio.runners, portfolio.waiting) = Default::default();
        Turn::Continues
    }

    fn turn(&mut self, cx: &mut Context, portfolio: &mut Portfolio, at: usize) -> Result<Turn, Abort> {
        let leader = self.finders.last().map_or(Finder::DepthFirst, |last| last.1);
        let finder = portfolio.runners[at].finder;
        let weight = portfolio.weight(finder, leader);
        let all_bytes: usize = portfolio.runners.iter().map(|runner| runner.procedure.bytes()).sum();
        let runner = &mut portfolio.runners[at];
        let (before, fuel, others) = (
            runner.procedure.work(),
            TURN / weight,
            all_bytes - runner.procedure.bytes() + self.found.bytes(),
        );
        let yielded = match &mut runner.procedure {
            Procedure::DepthFirst(machine) if finder == Finder::Tabling => {
                match machine.run(cx, fuel, others) {
                    // A table is made apart from its caller, which might have decided what it cannot.
                    Err(Abort::Error(_)) => return Ok(Turn::Useless),
                    _ if !machine.incompleteness.is_empty() => return Ok(Turn::Useless),
                    yielded => yielded,
                }
            }
            Procedure::DepthFirst(machine) => {
                let yielded = machine.run(cx, fuel, others);
                (self.effort.depth_first_steps, self.effort.handed_off) =
                    (machine.work(), machine.handed_goals());
                portfolio.is_lost_in_depth |= machine.incompleteness.contains(&Incompleteness::Depth);
                yielded
            }
            Procedure::Deepening(deepening) => {
                let yielded = deepening.run(cx, fuel, others);
                self.effort.deepening_steps = deepening.work();
                yielded
            }
            Procedure::WellFoundedModel(well_founded) => {
                let is_settled = match well_founded.narrow(cx, &portfolio.analysis, &self.query) {
                    Ok(Some(is_settled)) => is_settled,
                    Ok(None) | Err(Abort::Error(_)) => return Ok(Turn::Useless),
                    Err(abort) => return Err(abort),
                };
                if is_settled {
                    return Ok(self.accept(cx, portfolio, at));
                }
                Ok(Yield::OutOfFuel)
            }
            Procedure::BottomUp(run, taken) => {
                let paused = run.resume(cx, &portfolio.analysis, fuel, others);
                self.effort.derived = Some((run.evaluation.atoms, run.evaluation.rounds));
                // Top-down can answer with a variable, so bottom-up joins it only where the constants stand for all terms.
                let is_inexact = run.incompleteness(cx).iter().any(Incompleteness::is_ranged);
                if self.method != Method::BottomUp && (is_inexact || matches!(paused, Err(Abort::Error(_)))) {
                    return Ok(Turn::Useless);
                }
                self.ranging.clone_from(&run.evaluation.ranging);
                let answers = run.answers(cx);
                (std::mem::replace(taken, answers.len())..answers.len())
                    .for_each(|number| self.add(answers.row(number), finder));
                paused.map(|pause| match pause {
                    Pause::Question(inquiry) => Yield::Question(inquiry),
                    Pause::Finished => Yield::Exhausted,
                    Pause::Answers | Pause::OutOfFuel => Yield::OutOfFuel,
                })
            }
        };
        let work = runner.procedure.work() - before + 1;
        runner.debt += work * weight;
        portfolio.work += work;
        Ok(match yielded? {
            Yield::Answer(answer) => {
                self.add(cx.terms.arguments(answer), finder);
                Turn::Continues
            }
            Yield::Question(inquiry) => Turn::Question(inquiry),
            Yield::OutOfFuel | Yield::Request(_) => Turn::Continues,
            Yield::Exhausted => Turn::Finished(runner.procedure.incompleteness(cx)),
        })
    }
}
