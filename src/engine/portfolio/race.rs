//! A bottom-up run that gets rivals once it has grown long. All then have equal time, and the first to finish gives all
//! the answers. Depth-first search wins where few answers are wanted out of many, or where bottom-up would store too much.

use std::rc::Rc;

use super::scheduler::{Scheduler, slice};
use super::shares::can_derive_whole;
use super::{Method, Strategy};
use crate::analysis::ProgramAnalysis;
use crate::engine::bottom_up::{Extent, Relation, Run, Storage};
use crate::engine::runner::Runner;
use crate::engine::top_down::Yield;
use crate::engine::{Abort, Context, ProofResult};
use crate::host::Stop;
use crate::logic::{Query, Term};

pub struct Race {
    pub scheduler: Scheduler,
    /// Depth-first search wins once it has so many answers, or is exhausted. They are held back until then.
    pub wanted: usize,
    pub answers: Relation,
}

pub enum Winner {
    /// With what cut it short, if anything did.
    BottomUp(Box<Run>, Option<Abort>),
    /// With how its last turn ended.
    DepthFirst(Yield),
}

/// Bottom-up runs alone for some milliseconds, and for about as long again as its facts took to load.
const HEAD_START: u64 = 1 << 20;
const HEAD_START_PER_FACT: u64 = 32;
/// A closed query goes on for this long after its answer, so that a small model is finished and can be kept.
const FINISHING: u64 = 1 << 17;
/// The work of compiling one rule for a delegated goal, in rows.
const COMPILING: u64 = 200;

impl Race {
    /// `width` is the number of values in an answer of depth-first search.
    pub fn new(analysis: &Rc<ProgramAnalysis>, width: usize) -> Race {
        let scheduler =
            Scheduler { method: Method::Demand, analysis: Rc::clone(analysis), ..Scheduler::default() };
        Race { scheduler, wanted: usize::MAX, answers: Relation::new(width) }
    }

    /// Answers a query whose model is finite, on the session's network.
    pub fn shared(
        &mut self,
        cx: &mut Context,
        query: &Query,
        extent: Extent,
    ) -> Result<Option<Winner>, Stop> {
        let run = Run::new(cx, &self.scheduler.analysis, query, extent, Storage::Shared)?;
        match self.finish(cx, query, run) {
            // Memory that earlier queries still hold must not be what stops this one.
            Some(Winner::BottomUp(run, Some(Abort::Stop(Stop::Memory))))
                if run.evaluation.inherited * 8 > run.evaluation.bytes =>
            {
                drop(run);
                let run = Run::new(cx, &self.scheduler.analysis, query, extent, Storage::Shared)?;
                Ok(self.finish(cx, query, run))
            }
            winner => Ok(winner),
        }
    }

    fn finish(&mut self, cx: &mut Context, query: &Query, mut run: Run) -> Option<Winner> {
        let (main, scheduler) = (Strategy::BottomUp(run.extent), &mut self.scheduler);
        let is_shared = run.storage == Storage::Shared;
        scheduler.storage = if is_shared { Storage::Private } else { run.storage };
        // Where a variable ranges, depth-first search would give other answers.
        scheduler.retain(|_| !run.ranges());
        if run.is_restricted() && (is_shared || can_derive_whole(&scheduler.analysis)) {
            scheduler.waiting.push(Strategy::WholeRival);
        }
        let head_start = slice(HEAD_START + HEAD_START_PER_FACT * run.evaluation.facts as u64);
        let rivals = scheduler.waiting.len() + scheduler.entries.len();
        run.evaluation.patience = (rivals > 0).then_some(head_start);
        // If depth-first search won the last batch, it goes first, for as long again as it has run.
        let start =
            scheduler.get(Strategy::SldOnly).map_or(0, |sld| 2 * sld.weighted_time + sld.usage.bytes as u64);
        (scheduler.head_start, scheduler.joining_time) = (scheduler.work + head_start, start + head_start);
        scheduler.add(main, run, start);
        let is_answered = |run: &Run| query.is_closed() && !run.answers().is_empty();
        let (winner, turn) = loop {
            if is_answered(scheduler.runner(main)?.bottom_up()?) {
                break (main, Ok(Yield::Exhausted));
            } else if let Err(stop) = scheduler.admit(cx, query) {
                break (main, Err(stop.into()));
            }
            match scheduler.turn(cx, query, main, self.answers.bytes())? {
                (_, Ok(Yield::OutOfFuel)) => {}
                (sld, Ok(Yield::Answer(answer))) if answer.is_ground() => {
                    if self.answers.insert(cx.terms.arguments(answer)) && self.answers.len() >= self.wanted {
                        break (sld, Ok(Yield::OutOfFuel));
                    }
                }
                (sld, Ok(Yield::Answer(_))) => scheduler.remove(sld),
                (_, Err(Abort::Stop(Stop::Memory))) if scheduler.evict().is_some() => {}
                (strategy, turn) => break (if turn.is_ok() { strategy } else { main }, turn),
            }
            if !self.answers.is_empty() && scheduler.get(Strategy::SldOnly).is_none() {
                self.answers = Relation::new(0);
            }
        };
        let mut take = |strategy| scheduler.runner(strategy).and_then(Runner::bottom_up).map(std::mem::take);
        let (mut run, mut whole) =
            (take(main)?, take(Strategy::WholeRival).filter(|_| winner == Strategy::WholeRival));
        scheduler.retain(|strategy| strategy == winner && winner == Strategy::SldOnly);
        if winner == Strategy::SldOnly {
            run.abandon(cx);
            return turn.ok().map(Winner::DepthFirst);
        }
        if let Err(Abort::Stop(Stop::Memory)) = turn {
            // A network that has filled the memory is not kept.
            run.storage = Storage::Private;
        }
        let best = whole.as_mut().unwrap_or(&mut run);
        if is_shared && is_answered(best) {
            let atoms = best.evaluation.atoms;
            // The answer stands whatever happens now.
            _ = best.run(cx, FINISHING, 0);
            scheduler.counts.add_derived(best, atoms);
        }
        let run = if let Some(whole) = whole { whole.supersede(cx, run) } else { run };
        Some(Winner::BottomUp(Box::new(run), turn.err()))
    }
}

/// The instances of a Datalog atom that hold, unless bottom-up cannot be sure of them all.
pub fn instances(
    cx: &mut Context,
    analysis: &Rc<ProgramAnalysis>,
    atom: Term,
) -> Result<Option<Vec<Term>>, Stop> {
    let variables: Vec<Term> = cx.terms.variables(&[atom]).into_iter().map(Term::variable).collect();
    let (query, mut race) = (Query::internal(cx.terms, &variables, &[atom]), Race::new(analysis, 0));
    let Some(Winner::BottomUp(run, abort)) = race.shared(cx, &query, Extent::Demanded)? else {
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
pub fn prove(cx: &mut Context, analysis: &Rc<ProgramAnalysis>, query: &Query, extent: Extent) -> ProofResult {
    let run = Run::new(cx, analysis, query, extent, Storage::Witnessed)?;
    match Race::new(analysis, 0).finish(cx, query, run) {
        Some(Winner::BottomUp(run, abort)) => abort.map_or_else(|| Ok(run.proof(cx)), Err),
        _ => Ok(None),
    }
}
