//! One query on one network.

use super::compile::compile;
use super::evaluation::{Evaluation, Pause};
use super::network::{Extent, Network};
use super::storage::Relation;
use crate::analysis::ProgramAnalysis;
use crate::engine::{Abort, Context, Incompleteness, Proof};
use crate::host::Stop;
use crate::logic::{Functor, Query, Term, Terms, Variable};

#[derive(Default)]
pub struct Run {
    network: Network,
    pub evaluation: Evaluation,
    pub extent: Extent,
    /// Whether the network is the session's, which has none until [`give_back`](Self::give_back).
    pub is_shared: bool,
}

impl Run {
    /// Begins a run on the session's network. The query's model must be finite.
    pub fn shared(
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        query: &Query,
        extent: Extent,
    ) -> Result<Run, Stop> {
        let answers = compile(&mut cx.cache.network, (cx.terms, cx.kb, &cx.budget), analysis, query, extent)?;
        let network = std::mem::take(&mut cx.cache.network);
        let evaluation = Evaluation::new(&network, analysis, answers, false);
        Ok(Run { network, evaluation, extent, is_shared: true })
    }

    /// Begins a run on a network of its own, since the work may not end or depends on replies.
    pub fn private(
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        query: &Query,
        extent: Extent,
        is_proving: bool,
    ) -> Result<Run, Stop> {
        let mut network =
            if is_proving || analysis.whole.asks { Network::witnessing() } else { Network::default() };
        let answers = compile(&mut network, (cx.terms, cx.kb, &cx.budget), analysis, query, extent)?;
        let evaluation = Evaluation::new(&network, analysis, answers, true);
        Ok(Run { network, evaluation, extent, is_shared: false })
    }

    /// Runs until something happens or `fuel` is spent. The caller holds `other_bytes` besides.
    pub fn resume(
        &mut self,
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        fuel: u64,
        other_bytes: usize,
    ) -> Result<Pause, Abort> {
        self.evaluation.run(cx, &mut self.network, analysis, fuel, other_bytes)
    }

    /// Whether it derives only part of some predicate that could be derived whole.
    pub fn is_restricted(&self) -> bool {
        self.extent == Extent::Demanded && self.evaluation.is_restricted(&self.network)
    }

    /// Whether some variable ranges over the constants.
    pub fn ranges(&self) -> bool {
        self.network.domain.is_some()
    }

    pub fn is_proving(&self) -> bool {
        self.network.witnesses.is_some()
    }

    /// The values of the query's variables.
    pub fn answers(&self) -> &Relation {
        self.network.relation(self.evaluation.answers)
    }

    pub fn incompleteness(&self) -> Vec<Incompleteness> {
        self.evaluation.incompleteness(&self.network)
    }

    pub fn proof(&self, cx: &mut Context) -> Option<Proof> {
        self.network.proof(cx, self.evaluation.answers)
    }

    /// Leaves the network to later queries, if it is the session's.
    pub fn give_back(self, cx: &mut Context) {
        if self.is_shared {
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
        self.is_shared = loser.is_shared && self.evaluation.unfinished().is_empty();
        match self.network.recent.back_mut() {
            // The next run of the query asks for the loser's extent, and should find these answers.
            Some(root) if self.is_shared => root.extent = loser.extent,
            _ => loser.give_back(cx),
        }
        self
    }
}

/// The query for all of a predicate.
pub fn general_query(terms: &mut Terms, predicate: Functor) -> Query {
    let variables: Vec<Term> = (0..predicate.arity).map(Variable).map(Term::variable).collect();
    let atom = terms.compound(predicate.name, &variables);
    Query::internal(terms, &variables, &[atom])
}
