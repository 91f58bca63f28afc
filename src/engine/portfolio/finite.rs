//! A query whose model is finite. It is answered bottom-up on the session's network, unless top-down does better.

use super::fair::Portfolio;
use super::race::{Race, Winner};
use super::shares::has_recursion;
use super::{DEMANDED, Method, PullResult, Pulled, Search, State, Strategy};
use crate::engine::bottom_up::{Extent, Relation, Run};
use crate::engine::runner::Runner;
use crate::engine::top_down::Yield;
use crate::engine::{Abort, Context, Incompleteness};
use crate::host::Budget;
use crate::logic::{Term, symbol};

/// Up to this many answers of a finished run are sorted.
const SORTED: usize = 10_000;
/// The work that a top-down search is allowed after bottom-up ended in an error or was incomplete.
const TOP_DOWN_FALLBACK_STEPS: u64 = 1 << 20;

impl Search {
    /// Finds `wanted` answers, or only their number if that is 0. `timed` is the budget with its time limit.
    pub(super) fn pull_finite(
        &mut self,
        cx: &mut Context,
        race: Option<Box<Race>>,
        wanted: usize,
        timed: &Budget,
    ) -> PullResult {
        let extent = if self.method == Method::BottomUp { Extent::Whole } else { Extent::Demanded };
        let width = self.query.wanted(cx.terms).len();
        let enough = match wanted {
            _ if self.query.is_closed() => 1,
            0 => usize::MAX,
            // One more answer shows that the batch is not the last.
            _ => wanted.saturating_add(1),
        };
        // For all the answers of a recursion, depth-first search would repeat much of what bottom-up does once.
        let is_first = race.is_none() && self.method == Method::Demand && self.total.is_none();
        let sld_may_win = is_first && (enough < usize::MAX || !has_recursion(&self.analysis));
        let mut race = race.unwrap_or_else(|| Box::new(Race::new(&self.analysis, width)));
        race.scheduler.waiting.extend(sld_may_win.then_some(Strategy::SldOnly));
        race.wanted = enough;
        let winner = race.shared(cx, &self.query, extent);
        if self.total.is_none() {
            self.counts = race.scheduler.counts;
        }
        let (run, abort) = match winner {
            Ok(Some(Winner::BottomUp(run, abort))) => (run, abort),
            Ok(Some(Winner::DepthFirst(last))) => return Ok(self.take_depth_first(cx, race, last)),
            Ok(None) => return Ok(Pulled::Ended),
            Err(stop) => return Ok(self.stop(stop)),
        };
        drop(race);
        if run.extent != extent {
            self.method = Method::WholeWon;
        } else if self.method == Method::DepthFirstWon {
            self.method = Method::Demand;
        }
        let pulled = match self.top_down_fallback(cx, &run, abort.as_ref(), timed) {
            Some(fallback) => {
                *self = fallback;
                Ok(Pulled::Ended)
            }
            None => self.take_bottom_up(cx, &run, abort, wanted),
        };
        run.give_back(cx);
        pulled
    }

    fn take_depth_first(&mut self, cx: &Context, race: Box<Race>, last: Yield) -> Pulled {
        let is_exhausted = matches!(last, Yield::Exhausted);
        self.method = Method::DepthFirstWon;
        let mut rows: Vec<&[Term]> = race.answers.iter().skip(self.found.len()).collect();
        if is_exhausted && rows.len() <= SORTED {
            rows.sort_unstable_by(|a, b| cx.terms.compare_rows(a, b));
        }
        rows.into_iter().for_each(|row| self.add(row, Strategy::SldOnly));
        if is_exhausted {
            self.total = Some(self.found.len());
            return Pulled::Ended;
        }
        self.state = State::Finite(Some(race));
        Pulled::Enough
    }

    fn take_bottom_up(&mut self, cx: &Context, run: &Run, abort: Option<Abort>, wanted: usize) -> PullResult {
        let (answers, strategy) = (run.answers(), Strategy::BottomUp(run.extent));
        let total = answers.len();
        (self.total, self.ranging) = (Some(total.max(self.found.len())), run.evaluation.ranging.clone());
        self.note(&run.incompleteness());
        let is_stopped = match abort {
            Some(Abort::Error(error)) => return Err(error),
            Some(Abort::Stop(stop)) => matches!(self.stop(stop), Pulled::Ended),
            None => false,
        };
        if total <= SORTED && wanted > 0 {
            let mut rows: Vec<&[Term]> = answers.iter().collect();
            rows.sort_unstable_by(|a, b| cx.terms.compare_rows(a, b));
            rows.into_iter().for_each(|row| self.add(row, strategy));
        } else {
            let most = if is_stopped { wanted.min(SORTED) } else { wanted };
            answers.iter().take(most.saturating_add(1)).for_each(|row| self.add(row, strategy));
        }
        if self.found.len() < total && !is_stopped {
            self.state = State::Finite(None);
            return Ok(Pulled::Enough);
        }
        Ok(Pulled::Ended)
    }

    /// A short top-down search of the same query, if bottom-up ended in an error or was incomplete, and that does better.
    fn top_down_fallback(
        &self,
        cx: &mut Context,
        run: &Run,
        abort: Option<&Abort>,
        timed: &Budget,
    ) -> Option<Search> {
        let (answers, causes) = (run.answers(), run.incompleteness());
        let is_needed = abort.map_or(!causes.is_empty(), |abort| matches!(abort, Abort::Error(_)));
        let is_first = self.total.is_none() && self.found.is_empty() && self.method != Method::BottomUp;
        if !is_first || !is_needed || self.query.is_closed() && !answers.is_empty() {
            return None;
        }
        // Top-down is not sure to end, so the time limit applies again.
        cx.budget = if self.is_timed { timed.clone() } else { timed.renewed() };
        let (method, analysis) = (Method::TopDownFallback, self.analysis.clone());
        let mut fallback = Search { method, analysis, ..Search::blank(cx, &self.query, self.options) };
        fallback.state = State::Portfolio(Portfolio::new(&fallback));
        fallback.pull_within(cx, usize::MAX, TOP_DOWN_FALLBACK_STEPS).ok()?;
        let run_until_first_answer =
            answers.is_empty() && causes.iter().any(Incompleteness::is_ranged) && timed.limits.time.is_some();
        if run_until_first_answer {
            fallback.pull(cx, 1).ok()?;
        }
        if fallback.has_ended() && fallback.incompleteness.is_empty() {
            return Some(fallback);
        }
        let has_more = fallback.found.iter().any(|row| !answers.contains(row));
        (abort.is_none() && has_more && answers.len() <= SORTED)
            .then(|| fallback.merged(cx, answers, &causes))
    }

    /// Ends a fallback that is incomplete too, and adds the bottom-up `answers` that are not instances of its own.
    fn merged(mut self, cx: &mut Context, answers: &Relation, causes: &[Incompleteness]) -> Search {
        if !self.has_ended() {
            self.note(causes);
        }
        self.state = State::Ended;
        let open = self.found.iter().filter(|row| row.iter().any(|value| !value.is_ground()));
        let general: Vec<Term> = open.map(|row| cx.terms.compound(symbol::YES, row)).collect();
        for row in answers.iter() {
            let answer = cx.terms.compound(symbol::YES, row);
            if !general.iter().any(|&pattern| cx.terms.is_instance(answer, pattern)) {
                self.add(row, DEMANDED);
            }
        }
        self
    }
}
