//! One query on one network.

use std::rc::Rc;

use super::compile::compile;
use super::evaluation::Evaluation;
use super::network::{Extent, Network};
use super::storage::Relation;
use crate::analysis::ProgramAnalysis;
use crate::engine::runner::{Runner, Usage};
use crate::engine::top_down::Yield;
use crate::engine::{Abort, Context, Incompleteness, Proof};
use crate::host::Stop;
use crate::logic::Query;

#[derive(Default)]
pub struct Run {
    analysis: Rc<ProgramAnalysis>,
    network: Network,
    pub evaluation: Evaluation,
    pub extent: Extent,
    pub storage: Storage,
}

/// Which network a run uses.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Storage {
    /// The session's, which it holds until [`Run::give_back`]. The query's model must be finite.
    Shared,
    /// Its own, since the work may not end or depends on replies.
    #[default]
    Private,
    /// Its own, which remembers how each row was derived.
    Witnessed,
}

impl Run {
    pub fn new(
        cx: &mut Context,
        analysis: &Rc<ProgramAnalysis>,
        query: &Query,
        extent: Extent,
        storage: Storage,
    ) -> Result<Run, Stop> {
        let is_witnessed = storage == Storage::Witnessed || analysis.whole.asks;
        let mut own = if is_witnessed { Network::witnessing() } else { Network::default() };
        let network = if storage == Storage::Shared { &mut cx.cache.network } else { &mut own };
        let answers = compile(network, (cx.terms, cx.kb, &cx.budget), analysis, query, extent)?;
        let evaluation = Evaluation::new(network, analysis, answers, storage != Storage::Shared);
        Ok(Run {
            analysis: Rc::clone(analysis),
            network: std::mem::take(network),
            evaluation,
            extent,
            storage,
        })
    }

    /// Whether it derives only part of some predicate that could be derived whole.
    pub fn is_restricted(&self) -> bool {
        self.extent == Extent::Demanded && self.evaluation.is_restricted(&self.network)
    }

    /// Whether some variable ranges over the constants.
    pub fn ranges(&self) -> bool {
        self.network.domain.is_some()
    }

    /// The values of the query's variables.
    pub fn answers(&self) -> &Relation {
        self.network.relation(self.evaluation.answers)
    }

    pub fn proof(&self, cx: &mut Context) -> Option<Proof> {
        self.network.proof(cx, self.evaluation.answers)
    }

    /// Leaves the network to later queries, if it is the session's.
    pub fn give_back(self, cx: &mut Context) {
        if self.storage == Storage::Shared {
            cx.cache.network = self.network;
        }
    }

    /// Gives the network back without its unfinished relations, which later queries would otherwise have to finish.
    pub fn abandon(mut self, cx: &mut Context) {
        if self.evaluation.work > 0 {
            self.network.forget(self.evaluation.unfinished(), Vec::new());
        }
        self.give_back(cx);
    }

    /// Takes the place of a run of the same query. The session keeps this run's network only if it is finished.
    pub fn supersede(mut self, cx: &mut Context, loser: Run) -> Run {
        let is_kept = loser.storage == Storage::Shared && self.evaluation.unfinished().is_empty();
        match self.network.recent.back_mut() {
            // The next run of the query asks for the loser's extent, and should find these answers.
            Some(root) if is_kept => (root.extent, self.storage) = (loser.extent, Storage::Shared),
            _ => loser.give_back(cx),
        }
        self
    }
}

impl Runner for Run {
    fn run(&mut self, cx: &mut Context, fuel: u64, other_bytes: usize) -> Result<Yield, Abort> {
        self.evaluation.run(cx, &mut self.network, &self.analysis, fuel, other_bytes)
    }

    fn usage(&self) -> Usage {
        Usage { work: self.evaluation.work, bytes: self.evaluation.bytes }
    }

    fn incompleteness(&self) -> Vec<Incompleteness> {
        self.evaluation.incompleteness(&self.network)
    }

    fn rows(&self) -> Option<&Relation> {
        Some(self.answers())
    }

    fn bottom_up(&mut self) -> Option<&mut Run> {
        Some(self)
    }
}
