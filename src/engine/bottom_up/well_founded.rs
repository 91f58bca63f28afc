//! The well-founded model of function-free clauses with a cycle through negation, by Van Gelder's alternating fixed
//! point.
//!
//! Each pass decides the negations in the cycle from the result of the pass before. Negating an underestimate gives an
//! overestimate, and the reverse. The two estimates converge, and the atoms that stay between them are undefined.
//! An atom under two negations is read from the earlier estimate of the same kind as the one being made.

use std::rc::Rc;

use super::compile::compile;
use super::evaluation::Evaluation;
use super::network::{Extent, Network, NodeId};
use super::storage::Relation;
use crate::analysis::ProgramAnalysis;
use crate::engine::runner::{Runner, Usage};
use crate::engine::top_down::Yield;
use crate::engine::{Abort, Context, Incompleteness, ProofResult};
use crate::logic::{Functor, Polarity, Query, Term, Terms};

/// The rows of each predicate whose negation is in question, and then the answers to the query.
type Estimate = Vec<Relation>;

pub struct WellFoundedModel {
    analysis: Rc<ProgramAnalysis>,
    query: Query,
    denied: Vec<Functor>,
    lower: Estimate,
    upper: Estimate,
    work: u64,
    /// Present once the estimates have converged, with the reason if some answer is undefined.
    settled: Option<Vec<Incompleteness>>,
}

impl WellFoundedModel {
    pub fn new(cx: &Context, analysis: &Rc<ProgramAnalysis>, query: &Query) -> WellFoundedModel {
        let mut denied = Vec::new();
        for clause in analysis.graph.rules(cx.kb).map(|id| cx.kb.clause(id)).chain([&query.0]) {
            cx.kb.each_atom(cx.terms, clause.body(), |_, functor, polarity| {
                let is_in_cycle = polarity == Polarity::Negative && analysis.traits(functor).unstratified;
                denied.extend(is_in_cycle.then_some(functor));
            });
        }
        denied.sort_unstable();
        denied.dedup();
        let lower = denied.iter().map(|functor| Relation::new(functor.arity as usize)).collect();
        let (analysis, query) = (Rc::clone(analysis), query.clone());
        WellFoundedModel { analysis, query, denied, lower, upper: Vec::new(), work: 0, settled: None }
    }

    /// An undefined atom, if it makes some answer undefined.
    fn undefined_atom(&self, cx: &mut Context) -> Option<Incompleteness> {
        (self.upper.last()?.len() > self.lower.last()?.len()).then_some(())?;
        self.denied.iter().zip(self.lower.iter().zip(&self.upper)).find_map(|(functor, (lower, upper))| {
            let open = upper.iter().find(|row| !lower.contains(row))?;
            Some(Incompleteness::NegativeLoop(cx.terms.compound(functor.name, open)))
        })
    }

    /// A proof of a closed `instance` of the query. Its negations are those of the last upper estimate, and so hold.
    pub fn prove(mut self, cx: &mut Context, instance: &Query) -> ProofResult {
        while let Yield::OutOfFuel = self.run(cx, u64::MAX, 0)? {}
        let mut network = self.stand_in(Network::witnessing(), true);
        let answers = self.evaluate(cx, &mut network, instance)?;
        Ok(answers.and_then(|answers| network.proof(cx, answers)))
    }

    fn stand_in(&self, mut network: Network, from_upper: bool) -> Network {
        network.fails_nested_negations = self.upper.is_empty();
        let upper = if self.upper.is_empty() { &self.lower } else { &self.upper };
        let by_parity = if from_upper { [&self.lower, upper] } else { [upper, &self.lower] };
        for (at, &functor) in self.denied.iter().enumerate() {
            let nodes = by_parity.map(|estimate| {
                let node = network.add(estimate[at].arity);
                copy(&estimate[at], &mut network.relations[node.index()]);
                node
            });
            network.stand_ins.insert(functor, nodes);
        }
        network
    }

    fn pass(&mut self, cx: &mut Context, from_upper: bool) -> Result<Option<Estimate>, Abort> {
        let (mut network, mut estimate) = (self.stand_in(Network::default(), from_upper), Vec::new());
        for at in 0..=self.denied.len() {
            let query = self.denied.get(at).map_or(self.query.clone(), |&one| general_query(cx.terms, one));
            let Some(answers) = self.evaluate(cx, &mut network, &query)? else { return Ok(None) };
            let mut rows = Relation::new(network.relation(answers).arity);
            copy(network.relation(answers), &mut rows);
            estimate.push(rows);
        }
        Ok(Some(estimate))
    }

    /// The node of all the answers, unless one rests on a variable that nothing binds.
    fn evaluate(
        &mut self,
        cx: &mut Context,
        network: &mut Network,
        query: &Query,
    ) -> Result<Option<NodeId>, Abort> {
        let answers = compile(network, (cx.terms, cx.kb, &cx.budget), &self.analysis, query, Extent::Whole)?;
        let mut evaluation = Evaluation::new(network, &self.analysis, answers, false);
        while let Yield::OutOfFuel = evaluation.run(cx, network, &self.analysis, u64::MAX, 0)? {}
        self.work += evaluation.work;
        cx.poll(0, Default::default())?;
        Ok((evaluation.ranging.is_empty() && evaluation.incompleteness(network).is_empty())
            .then_some(answers))
    }
}

impl Runner for WellFoundedModel {
    /// Two more passes. If this method cannot decide the query, it is exhausted without any rows.
    fn run(&mut self, cx: &mut Context, _: u64, _: usize) -> Result<Yield, Abort> {
        let update_is_same = |old: &mut Estimate, new: Estimate| {
            std::mem::replace(old, new).iter().map(Relation::len).eq(old.iter().map(Relation::len))
        };
        let Some(upper) = self.pass(cx, false)? else { return Ok(Yield::Exhausted) };
        let is_steady = update_is_same(&mut self.upper, upper);
        let Some(lower) = self.pass(cx, true)? else { return Ok(Yield::Exhausted) };
        if !(update_is_same(&mut self.lower, lower) && is_steady) {
            return Ok(Yield::OutOfFuel);
        }
        self.settled = Some(Vec::from_iter(self.undefined_atom(cx)));
        Ok(Yield::Exhausted)
    }

    fn usage(&self) -> Usage {
        Usage { work: self.work, bytes: self.lower.iter().chain(&self.upper).map(Relation::bytes).sum() }
    }

    fn incompleteness(&self) -> Vec<Incompleteness> {
        self.settled.clone().unwrap_or_default()
    }

    fn rows(&self) -> Option<&Relation> {
        self.settled.as_ref().and(self.lower.last())
    }
}

fn copy(from: &Relation, to: &mut Relation) {
    from.iter().for_each(|row| _ = to.insert(row));
}

/// The query for all of a predicate.
pub fn general_query(terms: &mut Terms, predicate: Functor) -> Query {
    let variables = Term::variables(0..predicate.arity as usize);
    let atom = terms.compound(predicate.name, &variables);
    Query::internal(terms, &variables, &[atom])
}
