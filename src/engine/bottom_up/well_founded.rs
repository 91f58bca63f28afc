//! The well-founded model of function-free clauses with a cycle through negation, by Van Gelder's alternating fixed
//! point.
//!
//! Each pass decides the negations in the cycle from the result of the pass before. Negating an underestimate gives an
//! overestimate, and the reverse. The two estimates converge, and the atoms that stay between them are undefined.
//! An atom under two negations is read from the earlier estimate of the same kind as the one being made.

use super::compile::compile;
use super::evaluation::{Evaluation, Pause};
use super::network::{Extent, Network, NodeId};
use super::run::general_query;
use super::storage::Relation;
use crate::analysis::ProgramAnalysis;
use crate::engine::{Abort, Context, Incompleteness, Proof};
use crate::logic::{Functor, Polarity, Query};

/// The rows of each predicate whose negation is in question, and then the answers to the query.
type Estimate = Vec<Relation>;

pub struct WellFoundedModel {
    denied: Vec<Functor>,
    lower: Estimate,
    upper: Estimate,
    pub work: u64,
}

impl WellFoundedModel {
    pub fn new(cx: &Context, analysis: &ProgramAnalysis, query: &Query) -> WellFoundedModel {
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
        WellFoundedModel { denied, lower, upper: Vec::new(), work: 0 }
    }

    /// Two more passes. Returns whether the estimates have settled, or `None` if this method cannot decide the query.
    pub fn narrow(
        &mut self,
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        query: &Query,
    ) -> Result<Option<bool>, Abort> {
        let Some(upper) = self.pass(cx, analysis, query, false)? else { return Ok(None) };
        let is_same =
            |old: &Estimate, new: &Estimate| old.iter().map(Relation::len).eq(new.iter().map(Relation::len));
        let is_steady = is_same(&self.upper, &upper);
        self.upper = upper;
        let Some(lower) = self.pass(cx, analysis, query, true)? else { return Ok(None) };
        let is_settled = is_steady && is_same(&self.lower, &lower);
        self.lower = lower;
        Ok(Some(is_settled))
    }

    /// After convergence: the answers that hold, and the reason if some other is undefined.
    pub fn take_answers(&mut self, cx: &mut Context) -> Option<(Relation, Option<Incompleteness>)> {
        let answers = self.lower.pop()?;
        let is_partial = self.upper.last()?.len() > answers.len();
        Some((answers, is_partial.then(|| self.undefined_atom(cx)).flatten()))
    }

    fn undefined_atom(&self, cx: &mut Context) -> Option<Incompleteness> {
        self.denied.iter().zip(self.lower.iter().zip(&self.upper)).find_map(|(functor, (lower, upper))| {
            let open = upper.iter().find(|row| !lower.contains(row))?;
            Some(Incompleteness::NegativeLoop(cx.terms.compound(functor.name, open)))
        })
    }

    pub fn bytes(&self) -> usize {
        self.lower.iter().chain(&self.upper).map(Relation::bytes).sum()
    }

    /// A proof of a closed `instance` of the query. Its negations are those of the last upper estimate, and so hold.
    pub fn prove(
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        query: &Query,
        instance: &Query,
    ) -> Result<Option<Proof>, Abort> {
        let mut model = WellFoundedModel::new(cx, analysis, query);
        while model.narrow(cx, analysis, query)? == Some(false) {}
        let mut network = model.stand_in(Network::witnessing(), true);
        let answers = evaluate(cx, &mut network, analysis, instance, &mut 0)?;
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

    fn pass(
        &mut self,
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        query: &Query,
        from_upper: bool,
    ) -> Result<Option<Estimate>, Abort> {
        let mut network = self.stand_in(Network::default(), from_upper);
        let mut estimate = Vec::new();
        for wanted in self.denied.iter().map(Some).chain([None]) {
            let query = wanted.map_or(query.clone(), |&functor| general_query(cx.terms, functor));
            let Some(answers) = evaluate(cx, &mut network, analysis, &query, &mut self.work)? else {
                return Ok(None);
            };
            let mut rows = Relation::new(network.relation(answers).arity);
            copy(network.relation(answers), &mut rows);
            estimate.push(rows);
        }
        Ok(Some(estimate))
    }
}

fn copy(from: &Relation, to: &mut Relation) {
    from.iter().for_each(|row| _ = to.insert(row));
}

/// The node of all the answers, unless one rests on a variable that nothing binds.
fn evaluate(
    cx: &mut Context,
    network: &mut Network,
    analysis: &ProgramAnalysis,
    query: &Query,
    work: &mut u64,
) -> Result<Option<NodeId>, Abort> {
    let answers = compile(network, (cx.terms, cx.kb, &cx.budget), analysis, query, Extent::Whole)?;
    let mut evaluation = Evaluation::new(network, analysis, answers, false);
    while let Pause::Answers = evaluation.run(cx, network, analysis, u64::MAX, 0)? {}
    *work += evaluation.work;
    cx.poll(0, Default::default())?;
    Ok((evaluation.ranging.is_empty() && evaluation.incompleteness(network).is_empty()).then_some(answers))
}
