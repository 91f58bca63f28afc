//! A bottom-up run that gets rivals once it has grown long. All then have equal time, and the first to finish gives the
//! answers.

use super::runner::{Task, Turn, WholeRival};
use super::scheduler::{Entry, Scheduler, slice};
use super::{Strategy, WorkCounts};
use crate::analysis::ProgramAnalysis;
use crate::engine::bottom_up::{Extent, Relation, Run};
use crate::engine::top_down::{Machine, Setup};
use crate::engine::{Abort, Context, Proof};
use crate::host::Stop;
use crate::logic::{Query, Term};

#[derive(Default)]
pub struct Race {
    scheduler: Scheduler,
    /// Absent if it may not take part, or has given up.
    pub sld: Option<SldRival>,
}

/// Depth-first search as a rival. It wins where a few answers are wanted out of very many, or where bottom-up would
/// store what it can forget.
pub struct SldRival {
    pub setup: Setup,
    /// It wins once it has so many answers, or is exhausted. They are held back until then.
    pub wanted: usize,
    pub answers: Relation,
    pub is_exhausted: bool,
}

/// The bottom-up run that ended a race, and what cut it short.
pub type Ending = (Run, Option<Abort>);

/// Bottom-up runs alone for some milliseconds, and for about as long again as its facts took to load.
const HEAD_START: u64 = 1 << 20;
const HEAD_START_PER_FACT: u64 = 32;

/// A closed query goes on for this long after its answer, so that a small model is finished and can be kept.
const FINISHING: u64 = 1 << 17;

/// The weight of a depth-first step, where a row visited bottom-up has 1.
const ROWS_PER_STEP: u64 = 6;
/// Depth-first search also pays for the memory that it holds, so that a left recursion soon loses its share.
const BYTES_PER_ROW: u64 = 2;

/// The work of compiling one rule for a delegated goal, in rows.
const COMPILING: u64 = 200;

impl Race {
    pub fn counts(&self) -> WorkCounts {
        self.scheduler.counts
    }

    /// Answers a query whose model is finite, on the session's network. `None` means that depth-first search won.
    pub fn shared(&mut self, cx: &mut Context, task: Task, extent: Extent) -> Result<Option<Ending>, Stop> {
        if self.resume_sld(cx, task) {
            return Ok(None);
        }
        let run = Run::shared(cx, task.analysis, task.query, extent)?;
        match self.finish(cx, task, run, true) {
            // Memory that earlier queries still hold must not be what stops this one.
            Some((run, Some(Abort::Stop(Stop::Memory))))
                if run.evaluation.inherited * 8 > run.evaluation.bytes =>
            {
                drop(run);
                let run = Run::shared(cx, task.analysis, task.query, extent)?;
                Ok(self.finish(cx, task, run, true))
            }
            ending => Ok(ending),
        }
    }

    /// If depth-first search won the last batch, it runs alone until its cost has doubled. Returns whether it won again.
    fn resume_sld(&mut self, cx: &mut Context, task: Task) -> bool {
        let cost = |race: &Race| {
            let entry = race.scheduler.get(Strategy::SldOnly)?;
            Some(entry.runner.work() * ROWS_PER_STEP + race.sld_memory_cost(entry))
        };
        let end = 2 * cost(self).unwrap_or(0);
        while cost(self).is_some_and(|cost| cost <= end) {
            if self.sld_turn(cx, task, (0, ROWS_PER_STEP)) {
                return true;
            }
        }
        false
    }

    fn finish(
        &mut self,
        cx: &mut Context,
        task: Task,
        mut run: Run,
        may_derive_whole: bool,
    ) -> Option<Ending> {
        // Where a variable ranges, depth-first search would give other answers.
        if run.ranges() {
            self.remove_sld();
        }
        let (main, is_proving) = (Strategy::BottomUp(run.extent), run.is_proving());
        let (has_whole_rival, patience) = (
            may_derive_whole && run.is_restricted(),
            slice(HEAD_START + HEAD_START_PER_FACT * run.evaluation.facts as u64),
        );
        run.evaluation.patience = (has_whole_rival || self.sld.is_some()).then_some(patience);
        let mut head_start = Some(patience);
        let start = self.scheduler.get(Strategy::SldOnly).map_or(0, |entry| entry.weighted_time);
        self.scheduler.add(main, run, start);
        let (winner, abort) = loop {
            if task.query.is_closed() && !self.scheduler.run_of(main)?.answers().is_empty() {
                break (main, None);
            }
            let now = self.scheduler.get(main)?.weighted_time;
            if let Some(head_start) = head_start.take_if(|head_start| now > start + *head_start) {
                if has_whole_rival && let Some(rival) = WholeRival::new(cx, task, is_proving) {
                    self.scheduler.add(Strategy::WholeRival, rival, start + head_start);
                }
                if let (Some(sld), None) = (&self.sld, self.scheduler.get(Strategy::SldOnly)) {
                    self.scheduler.add(
                        Strategy::SldOnly,
                        Machine::new(cx, task.query, sld.setup.clone()),
                        head_start,
                    );
                }
            }
            let next = self.scheduler.next(|entry| match entry.strategy {
                Strategy::SldOnly => {
                    (entry.weighted_time + self.sld_memory_cost(entry) <= now).then_some(ROWS_PER_STEP)
                }
                _ => Some(1),
            })?;
            let strategy = self.scheduler.entries[next.0].strategy;
            if strategy == Strategy::SldOnly {
                if self.sld_turn(cx, task, next) {
                    break (strategy, None);
                }
                continue;
            }
            match self.scheduler.turn(cx, task, next, 0) {
                Ok(Turn::Continues) => {}
                Ok(Turn::GaveUp) => self.scheduler.retain(|other| other != strategy),
                Ok(_) => break (strategy, None),
                Err(Abort::Stop(Stop::Memory)) if self.scheduler.entries.len() > 1 => {
                    self.remove_sld();
                    self.scheduler.retain(|other| other == main);
                }
                Err(abort) => break (main, Some(abort)),
            }
        };
        let mut run = self.conclude(cx, task, main, winner)?;
        // A network that has filled the memory is not kept.
        run.is_shared &= !matches!(abort, Some(Abort::Stop(Stop::Memory)));
        Some((run, abort))
    }

    /// Removes the losers, and takes out the winner if it is a bottom-up run.
    fn conclude(&mut self, cx: &mut Context, task: Task, main: Strategy, winner: Strategy) -> Option<Run> {
        let mut run = self.scheduler.run_of(main).map(std::mem::take)?;
        let mut whole = self.scheduler.run_of(winner).filter(|_| winner != main).map(std::mem::take);
        self.scheduler.retain(|strategy| strategy == winner && winner == Strategy::SldOnly);
        if winner == Strategy::SldOnly {
            run.abandon(cx);
            return None;
        }
        let is_shared = run.is_shared;
        let best = whole.as_mut().unwrap_or(&mut run);
        if is_shared && task.query.is_closed() && !best.answers().is_empty() {
            let atoms = best.evaluation.atoms;
            // The answer stands whatever happens now.
            _ = best.resume(cx, task.analysis, FINISHING, 0);
            self.scheduler.counts.add_derived(best, atoms);
        }
        let Some(mut whole) = whole else { return Some(run) };
        whole.supersede(cx, run);
        Some(whole)
    }

    /// Returns whether depth-first search has won.
    fn sld_turn(&mut self, cx: &mut Context, task: Task, next: (usize, u64)) -> bool {
        let Some(sld) = &mut self.sld else { return false };
        let turn = self.scheduler.turn(cx, task, next, sld.answers.bytes());
        let is_complete = self.scheduler.entries[next.0].incompleteness().is_empty();
        match turn {
            Ok(Turn::Continues) if is_complete => {}
            Ok(Turn::Finished) if is_complete => sld.is_exhausted = true,
            Ok(Turn::Answer(answer)) if is_complete && answer.is_ground() => {
                sld.answers.insert(cx.terms.arguments(answer));
            }
            // Bottom-up must judge anything else, and will notice a limit or an interrupt for itself.
            _ => self.remove_sld(),
        }
        self.sld.as_ref().is_some_and(|sld| sld.is_exhausted || sld.answers.len() >= sld.wanted)
    }

    fn sld_memory_cost(&self, entry: &Entry) -> u64 {
        (entry.runner.bytes() + self.sld.as_ref().map_or(0, |sld| sld.answers.bytes())) as u64 / BYTES_PER_ROW
    }

    fn remove_sld(&mut self) {
        self.sld = None;
        self.scheduler.retain(|strategy| strategy != Strategy::SldOnly);
    }
}

/// The instances of a Datalog atom that hold, unless bottom-up cannot be sure of them all.
pub fn instances(
    cx: &mut Context,
    analysis: &ProgramAnalysis,
    atom: Term,
) -> Result<Option<Vec<Term>>, Stop> {
    let variables: Vec<Term> = cx.terms.variables(&[atom]).into_iter().map(Term::variable).collect();
    let (query, mut race) = (&Query::internal(cx.terms, &variables, &[atom]), Race::default());
    let Some((run, abort)) = race.shared(cx, Task { query, analysis }, Extent::Demanded)? else {
        return Ok(None);
    };
    let work = race.scheduler.work.max(run.evaluation.work);
    cx.cache.delegated_work += work + COMPILING * run.evaluation.rules() as u64;
    let is_sure = abort.is_none() && run.evaluation.ranging.is_empty() && run.incompleteness().is_empty();
    let instances =
        is_sure.then(|| run.answers().iter().map(|row| cx.terms.instantiate(atom, row)).collect());
    run.give_back(cx);
    if let Some(Abort::Stop(stop)) = abort { Err(stop) } else { Ok(instances) }
}

/// A proof of a closed query, unless bottom-up finds none.
pub fn prove(
    cx: &mut Context,
    analysis: &ProgramAnalysis,
    query: &Query,
    extent: Extent,
) -> Result<Option<Proof>, Abort> {
    let run = Run::private(cx, analysis, query, extent, true)?;
    match Race::default().finish(cx, Task { query, analysis }, run, can_derive_whole(analysis)) {
        Some((_, Some(abort))) => Err(abort),
        ending => Ok(ending.and_then(|(run, _)| run.proof(cx))),
    }
}

/// Whether the whole model is worth trying: deriving it must ask nothing, and must not count without end.
pub fn can_derive_whole(analysis: &ProgramAnalysis) -> bool {
    !analysis.whole.asks && !analysis.whole.unbounded
}
