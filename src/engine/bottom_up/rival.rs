//! Restricting a query to its demand can cost more than it saves, as when a wide predicate is called in many ways. No
//! test of the clauses tells when, so a demanded run that grows long gets a rival that derives each predicate whole.
//! The two then do equal work, and the first to finish gives the answers.

use super::evaluation::Pause;
use super::network::Extent;
use super::run::Run;
use crate::analysis::ProgramAnalysis;
use crate::engine::{Abort, Context};
use crate::host::Stop;
use crate::logic::Query;

pub struct Rival {
    query: Query,
    /// The work that the demanded run does alone.
    head_start: u64,
    run: Option<Box<Run>>,
}

/// The work of one turn.
pub const TURN: u64 = 1 << 16;

impl Rival {
    pub fn new(query: &Query, head_start: u64) -> Rival {
        Rival { query: query.clone(), head_start, run: None }
    }

    pub fn run(&self) -> Option<&Run> {
        self.run.as_deref()
    }

    fn is_due(&self, other_work: u64) -> bool {
        other_work > self.head_start + self.run().map_or(0, Run::work)
    }
}

impl Run {
    /// Runs until something happens or `fuel` is spent. The caller holds `other_bytes` besides.
    pub fn resume(
        &mut self,
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        fuel: u64,
        other_bytes: usize,
    ) -> Result<Pause, Abort> {
        let end = self.work().saturating_add(fuel);
        while self.work() < end {
            let fuel = (end - self.work()).min(if self.rival.is_some() { TURN } else { u64::MAX });
            if self.rival.as_ref().is_some_and(|rival| rival.is_due(self.evaluation.work)) {
                match self.rivals_turn(cx, analysis, fuel, other_bytes) {
                    Ok(Some(pause)) => return Ok(pause),
                    Ok(None) => {}
                    // The error may lie in a part of the model that the query does not need.
                    Err(Abort::Error(_) | Abort::Stop(Stop::Memory)) => self.dismiss_rival(),
                    Err(abort) => return Err(abort),
                }
                continue;
            }
            let rivals_bytes = self.bytes() - self.evaluation.bytes;
            let Some(network) = &mut self.own else { return Ok(Pause::Finished) };
            match self.evaluation.run(cx, network, analysis, fuel, other_bytes + rivals_bytes) {
                Ok(Pause::OutOfFuel) => {}
                Err(Abort::Stop(Stop::Memory)) if rivals_bytes > 0 => self.dismiss_rival(),
                paused => return paused,
            }
        }
        Ok(Pause::OutOfFuel)
    }

    /// If the rival wins, this run takes over its relations, and says why it paused.
    fn rivals_turn(
        &mut self,
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        fuel: u64,
        other_bytes: usize,
    ) -> Result<Option<Pause>, Abort> {
        let Some(Rival { query, run, .. }) = &mut self.rival else { return Ok(None) };
        let Some(run) = run else {
            let is_proving = self.own.as_ref().is_some_and(|network| network.witnesses.is_some());
            let mut whole = Run::apart(cx, analysis, query, Extent::Whole, is_proving)?;
            whole.evaluation.patience = Some(TURN);
            *run = Some(Box::new(whole));
            return Ok(None);
        };
        let pause = run.resume(cx, analysis, fuel, other_bytes + self.evaluation.bytes)?;
        let has_won = match pause {
            Pause::Answers => query.is_closed(),
            Pause::Finished => true,
            Pause::OutOfFuel | Pause::Question(_) => false,
        };
        if !has_won {
            return Ok(None);
        }
        if !run.incompleteness(cx).is_empty() {
            self.dismiss_rival();
            return Ok(None);
        }
        std::mem::swap(&mut self.evaluation, &mut run.evaluation);
        self.outrun = std::mem::replace(&mut self.own, run.own.take());
        self.extent = Extent::Whole;
        self.dismiss_rival();
        Ok(Some(pause))
    }

    pub(super) fn dismiss_rival(&mut self) {
        if let Some(loser) = self.rival.take().and_then(|rival| rival.run) {
            (self.lost_work, self.lost_atoms) = (loser.evaluation.work, loser.evaluation.atoms);
        }
    }
}
