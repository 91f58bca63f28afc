//! A query whose model is finite. It is answered bottom-up on the session's network, unless top-down does better.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::schedule::{Finder, Portfolio, setup};
use super::{Method, Pulled, Search, State};
use crate::analysis::ProgramAnalysis;
use crate::engine::bottom_up::{Competitor, Extent, Relation, Run};
use crate::engine::top_down::{Machine, Setup, Yield};
use crate::engine::{Abort, Context, EngineError, Incompleteness};
use crate::host::Budget;
use crate::logic::{Query, Term, symbol};

/// Up to this many answers of a finished run are sorted.
const SORTED: usize = 10_000;
/// The work that a top-down search is allowed after bottom-up ended in an error or was incomplete.
const SECOND_OPINION: u64 = 1 << 20;

/// What a depth-first step costs, in rows visited bottom-up; and how many bytes held count as one row.
const ROWS_PER_STEP: u64 = 6;
const BYTES_PER_ROW: u64 = 2;
/// The most steps between two looks at its memory.
const TURN: u64 = 1 << 12;

/// Depth-first search as the competitor of a long bottom-up run. It wins where a few answers are wanted out of very many,
/// or where bottom-up would store what it can forget. Its answers are held back until then.
pub struct DepthFirst {
    query: Query,
    setup: Setup,
    /// Absent until its first turn, and after it has given up.
    machine: Option<Machine>,
    progress: Progress,
    answers: Relation,
    wanted: usize,
    steps: u64,
    /// What it had cost when the present bottom-up run began.
    earlier_cost: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Running,
    Enough,
    Exhausted,
    /// It met something that only bottom-up, with its second opinion, should judge.
    GaveUp,
}

impl DepthFirst {
    fn bytes(&self) -> usize {
        self.machine.as_ref().map_or(0, Machine::bytes) + self.answers.bytes()
    }

    /// Memory counts, so that a left recursion soon loses its share.
    fn cost(&self) -> u64 {
        self.steps * ROWS_PER_STEP + self.bytes() as u64 / BYTES_PER_ROW
    }

    fn turn(&mut self, cx: &mut Context, other_bytes: usize) -> Progress {
        let machine = self.machine.get_or_insert_with(|| Machine::new(cx, &self.query, self.setup.clone()));
        let yielded = machine.run(cx, TURN, other_bytes + self.answers.bytes());
        self.steps = machine.work();
        match yielded {
            _ if !machine.incompleteness.is_empty() => Progress::GaveUp,
            Ok(Yield::Answer(answer)) if answer.is_ground() => {
                self.answers.insert(cx.terms.arguments(answer));
                if self.answers.len() >= self.wanted { Progress::Enough } else { Progress::Running }
            }
            Ok(Yield::Exhausted) => Progress::Exhausted,
            Ok(Yield::OutOfFuel) => Progress::Running,
            // Bottom-up will notice a limit or an interrupt for itself.
            Ok(Yield::Answer(_) | Yield::Question(_) | Yield::Request(_)) | Err(_) => Progress::GaveUp,
        }
    }

    fn has_won(&self) -> bool {
        matches!(self.progress, Progress::Enough | Progress::Exhausted)
    }
}

impl Competitor for DepthFirst {
    fn catch_up(&mut self, cx: &mut Context, work: u64, other_bytes: usize) -> ControlFlow<()> {
        while self.progress == Progress::Running && self.cost() <= self.earlier_cost.saturating_add(work) {
            self.progress = self.turn(cx, other_bytes);
        }
        if self.progress == Progress::GaveUp {
            (self.machine, self.answers) = (None, Relation::new(0));
        }
        if self.has_won() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Search {
    /// The competitor for a bottom-up run that is to find `wanted` answers, or all if that is 0. If it won the last
    /// batch, it goes first, for as long again as it has run.
    fn competitor(
        &self,
        cx: &mut Context,
        analysis: &Rc<ProgramAnalysis>,
        leader: Option<Box<DepthFirst>>,
        wanted: usize,
    ) -> Option<Box<DepthFirst>> {
        // One more answer shows that the batch is not the last.
        let wanted = match wanted {
            _ if self.query.is_closed() => 1,
            0 => usize::MAX,
            _ => wanted.saturating_add(1),
        };
        if let Some(mut leader) = leader {
            (leader.wanted, leader.progress, leader.earlier_cost) =
                (wanted, Progress::Running, leader.cost());
            _ = leader.catch_up(cx, leader.cost(), 0);
            leader.earlier_cost = leader.cost();
            return Some(leader);
        }
        // To find all the answers of a recursion, it would do all that bottom-up does, and much of it many times.
        let is_recursive =
            || (0..analysis.graph.predicates.len()).any(|node| analysis.graph.is_recursive(node));
        let may_win =
            self.method == Method::Demand && self.total.is_none() && (wanted < usize::MAX || !is_recursive());
        may_win.then(|| {
            Box::new(DepthFirst {
                query: self.query.clone(),
                setup: setup(Finder::Unaided, self.method, self.options, analysis),
                machine: None,
                progress: Progress::Running,
                answers: Relation::new(self.query.wanted(cx.terms).len()),
                wanted,
                steps: 0,
                earlier_cost: 0,
            })
        })
    }

    fn take_depth_first(&mut self, cx: &Context, winner: Box<DepthFirst>) -> Pulled {
        (self.method, self.effort.depth_first_steps) = (Method::DepthFirstWon, winner.steps);
        let is_exhausted = winner.progress == Progress::Exhausted;
        let mut rows: Vec<&[Term]> =
            (self.found.len()..winner.answers.len()).map(|at| winner.answers.row(at)).collect();
        if is_exhausted && rows.len() <= SORTED {
            rows.sort_unstable_by(|a, b| cx.terms.compare_rows(a, b));
        }
        rows.into_iter().for_each(|row| self.add(row, Finder::Unaided));
        if is_exhausted {
            self.total = Some(self.found.len());
            return Pulled::Ended;
        }
        self.state = State::Shared(Extent::Demanded, Some(winner));
        Pulled::Enough
    }

    pub(super) fn pull_shared(
        &mut self,
        cx: &mut Context,
        extent: Extent,
        leader: Option<Box<DepthFirst>>,
        wanted: usize,
        timed: &Budget,
    ) -> Result<Pulled, EngineError> {
        let Some(analysis) = self.analysis.clone() else { return Ok(Pulled::Ended) };
        let mut competitor = self.competitor(cx, &analysis, leader, wanted);
        if let Some(winner) = competitor.take_if(|competitor| competitor.has_won()) {
            return Ok(self.take_depth_first(cx, winner));
        }
        let beside = competitor.as_deref_mut().map(|competitor| competitor as _);
        let (run, abort) = match Run::shared(cx, &analysis, &self.query, extent, beside) {
            Ok(outcome) => outcome,
            Err(stop) => return Ok(self.stop(stop)),
        };
        if self.total.is_none() {
            self.effort.derived = Some((run.atoms(), run.evaluation.rounds));
        }
        match competitor {
            Some(winner) if winner.has_won() => return Ok(self.take_depth_first(cx, winner)),
            Some(loser) => (self.method, self.effort.depth_first_steps) = (Method::Demand, loser.steps),
            None => {}
        }
        if run.extent != extent {
            self.method = Method::WholeWon;
        }
        let (total, is_first) = (run.answers(cx).len(), self.total.is_none() && self.found.is_empty());
        let (incompleteness, is_settled) = (run.incompleteness(cx), self.query.is_closed() && total > 0);
        let is_erroneous = matches!(abort, Some(Abort::Error(_)));
        if is_first
            && extent == Extent::Demanded
            && !is_settled
            && (is_erroneous || abort.is_none() && !incompleteness.is_empty())
        {
            // Top-down may hand goals to the network, which would then no longer have these answers.
            let kept = std::mem::take(&mut cx.cache.network);
            let is_last_hope = total == 0 && incompleteness.iter().any(Incompleteness::is_ranged);
            // Top-down is not sure to end, so the time limit applies again.
            cx.budget = if self.is_timed { timed.clone() } else { timed.renewed() };
            let second = self.second_opinion(cx, analysis, is_last_hope && timed.limits.time.is_some());
            cx.cache.network = kept;
            match second {
                Some(second) if second.has_ended() && second.incompleteness.is_empty() => *self = second,
                Some(mut second)
                    if !is_erroneous
                        && second.found.iter().any(|row| !run.answers(cx).contains(row))
                        && total <= SORTED =>
                {
                    second.add_others(cx, &run, &incompleteness);
                    *self = second;
                }
                _ => {}
            }
            if self.method == Method::SecondOpinion {
                return Ok(Pulled::Ended);
            }
        }
        (self.total, self.ranging) = (Some(total.max(self.found.len())), run.evaluation.ranging.clone());
        self.note(&incompleteness);
        let is_stopped = match abort {
            Some(Abort::Error(error)) => return Err(error),
            Some(Abort::Stop(stop)) => matches!(self.stop(stop), Pulled::Ended),
            None => false,
        };
        let (answers, finder) = (run.answers(cx), Finder::BottomUp(extent));
        if total <= SORTED && wanted > 0 {
            let mut rows: Vec<&[Term]> = answers.iter().collect();
            rows.sort_unstable_by(|a, b| cx.terms.compare_rows(a, b));
            rows.into_iter().for_each(|row| self.add(row, finder));
        } else {
            let most = if is_stopped { wanted.min(SORTED) } else { wanted };
            (0..total.min(most.saturating_add(1))).for_each(|number| self.add(answers.row(number), finder));
        }
        if self.found.len() < total && !is_stopped {
            self.state = State::Shared(extent, None);
            return Ok(Pulled::Enough);
        }
        Ok(Pulled::Ended)
    }

    /// A short top-down search of the same query. If it `is_patient`, it goes on until it has an answer.
    fn second_opinion(
        &self,
        cx: &mut Context,
        analysis: Rc<ProgramAnalysis>,
        is_patient: bool,
    ) -> Option<Search> {
        let method = Method::SecondOpinion;
        let state = State::Racing(Portfolio::new(method, self.options, Rc::clone(&analysis)));
        let mut second = Search {
            method,
            state,
            analysis: Some(analysis),
            ..Search::blank(cx, &self.query, self.options)
        };
        let wanted = if self.query.is_closed() { 1 } else { usize::MAX };
        second.pull_within(cx, wanted, SECOND_OPINION).ok()?;
        if is_patient {
            second.pull(cx, 1).ok()?;
        }
        Some(second)
    }

    /// Ends a second opinion that is incomplete too, with those answers of the bottom-up `run` that it does not cover.
    fn add_others(&mut self, cx: &mut Context, run: &Run, causes: &[Incompleteness]) {
        if !self.has_ended() {
            self.note(causes);
        }
        self.state = State::Ended;
        let open = self.found.iter().filter(|row| row.iter().any(|value| !value.is_ground()));
        let general: Vec<Term> = open.map(|row| cx.terms.compound(symbol::YES, row)).collect();
        for row in Vec::from_iter(run.answers(cx).iter().map(<[Term]>::to_vec)) {
            let answer = cx.terms.compound(symbol::YES, &row);
            if !general.iter().any(|&pattern| cx.terms.is_instance(answer, pattern)) {
                self.add(&row, Finder::BottomUp(Extent::Demanded));
            }
        }
    }
}
