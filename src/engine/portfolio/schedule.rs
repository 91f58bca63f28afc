//! An algorithm portfolio: several procedures take turns on one query, so that it is answered if any of them can answer
//! it.
//!
//! Depth-first search is the quickest on ordinary programs, and gets most of the work. Iterative deepening finds an
//! answer behind an infinite branch. Tabling ends on left recursion, and repeats no goal. Bottom-up on demand also ends
//! where a body is written in an unlucky order. Turns are dealt by work done and never by the clock, so the answers come
//! in the same order on every run.

use std::rc::Rc;

use super::shares::{Outlook, allowance, has_left_recursion, is_relational};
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
    /// Depth-first, and no goal is handed to the bottom-up engine.
    Unaided,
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
    outlook: Outlook,
    /// The work of the goals that depth-first search has handed to the bottom-up engine.
    handed_work: u64,
    /// The amount of work at which the portfolio gives up.
    deadline: Option<u64>,
}

struct Runner {
    finder: Finder,
    procedure: Procedure,
    /// The time that it has had, times its weight. The runner with the least goes next.
    debt: u64,
    /// The memory of the terms that it has stored, which outlast it.
    term_bytes: usize,
}

enum Procedure {
    DepthFirst(Box<Machine>),
    Deepening(Box<Deepening>),
    /// With how many of its answers have been taken.
    BottomUp(Box<Run>, usize),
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
const TURN: u64 = 1 << 14;
/// The work of handed goals that makes a search long, however few its own steps.
const COSTLY_HANDING: u64 = 1 << 19;
/// The least work that bottom-up gets after top-down has seen all that the depth limit allows.
const OVERTIME: u64 = 1 << 21;

/// A search that finds a new answer in fewer steps than this is not wasteful, whatever its calls are.
const FRUITFUL: u64 = 64;

pub fn setup(finder: Finder, method: Method, options: Options, analysis: &Rc<ProgramAnalysis>) -> Setup {
    let setup = Setup { analysis: Some(Rc::clone(analysis)), ..Setup::default() };
    match finder {
        _ if method == Method::TopDown => Setup { select: options.select, ..setup },
        Finder::Unaided => setup,
        Finder::Tabling => Setup { tables_recursion: true, ..setup },
        _ => Setup { hands_off: true, ..setup },
    }
}

impl Portfolio {
    pub fn new(method: Method, options: Options, analysis: Rc<ProgramAnalysis>) -> Box<Portfolio> {
        let mut waiting = match method {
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
        let graph = &analysis.graph;
        let is_recursive = (0..graph.predicates.len()).any(|node| graph.is_recursive(node));
        waiting.retain(|&finder| finder != Finder::Tabling || is_recursive);
        Box::new(Portfolio { analysis, waiting, ..Portfolio::default() })
    }

    fn admit(&mut self, cx: &mut Context, search: &Search) -> Result<(), Stop> {
        let (query, is_ordered) = (&search.query, search.method == Method::TopDown);
        let is_long = self.work >= HEAD_START || self.handed_work >= COSTLY_HANDING;
        if is_long && !self.waiting.is_empty() && has_left_recursion(cx, &self.analysis) {
            self.outlook = Outlook::Endless;
        }
        while let Some(finder) = self.waiting.pop_if(|_| self.runners.is_empty() || is_long) {
            let setup = Setup {
                samples_calls: finder == Finder::DepthFirst && !self.waiting.is_empty(),
                ..setup(finder, search.method, search.options, &self.analysis)
            };
            let procedure = match finder {
                Finder::BottomUp(extent) => {
                    Procedure::BottomUp(Box::new(Run::apart(cx, &self.analysis, query, extent, false)?), 0)
                }
                Finder::Deepening => {
                    Procedure::Deepening(Box::new(Deepening::new(cx, query, setup, is_ordered, None)))
                }
                Finder::WellFoundedModel => {
                    Procedure::WellFoundedModel(WellFoundedModel::new(cx, &self.analysis, query))
                }
                _ => Procedure::DepthFirst(Box::new(Machine::new(cx, query, setup))),
            };
            self.runners.push(Runner { finder, procedure, debt: 0, term_bytes: 0 });
        }
        Ok(())
    }

    /// The runner that is owed most, among those that may take more memory.
    fn next(&self, cx: &Context) -> Option<usize> {
        let first = self.runners.first().filter(|first| first.finder == Finder::DepthFirst);
        let most_bytes = first.map_or(u64::MAX, |first| {
            allowance(cx, first.procedure.work() + self.handed_work, first.procedure.bytes())
        });
        let may_run = |runner: &Runner| match (runner.finder, self.outlook) {
            (Finder::DepthFirst, _) => true,
            // Its open choices are what it holds in place of the other's handed goals.
            (Finder::Unaided, _) => {
                let earned = self.handed_work.saturating_mul(8).min(cx.budget.most_bytes() / 4);
                runner.procedure.bytes() as u64 <= most_bytes.saturating_add(earned)
            }
            (_, Outlook::Wasteful | Outlook::Endless) => true,
            _ => (runner.procedure.bytes() + runner.term_bytes) as u64 <= most_bytes,
        };
        (0..self.runners.len())
            .filter(|&at| may_run(&self.runners[at]))
            .min_by_key(|&at| self.runners[at].debt)
    }

    /// Handing goals off can cost far more than solving them. Once it has cost much, a search that does not do so joins in.
    fn count_handed_work(&mut self, work: u64) {
        let before = self.handed_work;
        self.handed_work += work;
        if before < COSTLY_HANDING && self.handed_work >= COSTLY_HANDING && !self.analysis.whole.asks {
            self.waiting.push(Finder::Unaided);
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
            Procedure::BottomUp(run, _) => run.work(),
            Procedure::WellFoundedModel(well_founded) => well_founded.work,
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Procedure::DepthFirst(machine) => machine.bytes(),
            Procedure::Deepening(deepening) => deepening.machine.bytes(),
            Procedure::BottomUp(run, _) => run.bytes(),
            Procedure::WellFoundedModel(well_founded) => well_founded.bytes(),
        }
    }

    fn machine(&self) -> Option<&Machine> {
        match self {
            Procedure::DepthFirst(machine) => Some(machine),
            Procedure::Deepening(deepening) => Some(&deepening.machine),
            Procedure::BottomUp(..) | Procedure::WellFoundedModel(_) => None,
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
            let next = portfolio.next(cx);
            let Some(at) = next.filter(|_| portfolio.deadline.is_none_or(|end| portfolio.work < end)) else {
                return Ok(Pulled::Ended);
            };
            let is_alone = portfolio.runners.len() == 1;
            let turn = self.turn(cx, &mut portfolio, at);
            if let Some(machine) = portfolio.runners.first().and_then(|first| first.procedure.machine()) {
                match &turn {
                    Ok(Turn::Finished(causes)) => self.note_looping(cx, machine, causes),
                    Err(Abort::Stop(stop)) => {
                        self.note_looping(cx, machine, &[Incompleteness::Stopped(*stop)])
                    }
                    _ => {}
                }
            }
            match turn {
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
        let is_alone = portfolio.runners.len() == 1;
        let weight = if is_alone { 1 } else { finder.cost() * finder.weight(portfolio.outlook, leader) };
        let (term_bytes, handed_work) = (cx.terms.bytes(), cx.cache.network.handed_work);
        let all_bytes: usize = portfolio.runners.iter().map(|runner| runner.procedure.bytes()).sum();
        let runner = &mut portfolio.runners[at];
        let (before, fuel, others) = (
            runner.procedure.work(),
            TURN / weight,
            all_bytes - runner.procedure.bytes() + self.found.bytes(),
        );
        let yielded = match &mut runner.procedure {
            Procedure::DepthFirst(machine) if finder != Finder::DepthFirst => {
                let yielded = machine.run(cx, fuel, others);
                self.effort.depth_first_steps += machine.work() - before;
                match yielded {
                    // Errors are for the first search to report. A table, for one, is made apart from its caller, which
                    // might have decided what it cannot.
                    Err(Abort::Error(_)) => return Ok(Turn::Useless),
                    _ if !machine.incompleteness.is_empty() => return Ok(Turn::Useless),
                    yielded => yielded,
                }
            }
            Procedure::DepthFirst(machine) => {
                let yielded = machine.run(cx, fuel, others);
                self.effort.depth_first_steps += machine.work() - before;
                if cx.cache.network.handed_work != handed_work {
                    self.effort.handed_off = machine.handed_goals();
                }
                if machine.incompleteness.contains(&Incompleteness::Depth) {
                    portfolio.outlook = Outlook::Endless;
                } else if portfolio.outlook != Outlook::Endless {
                    let repeats =
                        machine.is_repeating() && machine.work() > FRUITFUL * self.found.len() as u64;
                    let is_wasteful = repeats || is_relational(&portfolio.analysis);
                    portfolio.outlook = if is_wasteful { Outlook::Wasteful } else { Outlook::MayEnd };
                }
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
                let extent = run.extent;
                let paused = run.resume(cx, &portfolio.analysis, fuel, others);
                if run.extent != extent {
                    // Its rival has won, and numbers the answers differently.
                    *taken = 0;
                }
                self.effort.derived = Some((run.atoms(), run.evaluation.rounds));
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
        let handed_work = cx.cache.network.handed_work.saturating_sub(handed_work);
        runner.debt += work * weight + handed_work * weight / finder.cost();
        runner.term_bytes += cx.terms.bytes().saturating_sub(term_bytes);
        portfolio.work += work;
        if finder == Finder::DepthFirst && matches!(self.method, Method::Fair(_)) {
            portfolio.count_handed_work(handed_work);
        }
        Ok(match yielded? {
            Yield::Answer(answer) => {
                self.add(cx.terms.arguments(answer), finder);
                Turn::Continues
            }
            Yield::Question(inquiry) => Turn::Question(inquiry),
            Yield::OutOfFuel | Yield::Request(_) => Turn::Continues,
            Yield::Exhausted => Turn::Finished(portfolio.runners[at].procedure.incompleteness(cx)),
        })
    }
}
