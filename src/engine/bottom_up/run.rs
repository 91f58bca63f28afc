//! One query on one network.

use super::compile::compile;
use super::evaluation::{Evaluation, Pause};
use super::network::{Extent, Network};
use super::storage::Relation;
use crate::analysis::ProgramAnalysis;
use crate::engine::{Abort, Context, Incompleteness, Proof};
use crate::host::Stop;
use crate::logic::{Functor, Query, Term, Terms, Variable};

pub struct Run {
    /// A private network, if the work may not end or depends on replies. Otherwise the session's network is used.
    own: Option<Box<Network>>,
    pub evaluation: Evaluation,
}

/// A closed query goes on for this long after its answer, so that a small model is finished and can be kept.
const FINISHING: u64 = 1 << 16;

impl Run {
    /// Begins a run that can be paused.
    pub fn apart(
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        query: &Query,
        extent: Extent,
        proving: bool,
    ) -> Result<Run, Stop> {
        let mut network =
            if proving || analysis.whole.asks { Network::witnessing() } else { Network::default() };
        let answers = compile(&mut network, (cx.terms, cx.kb, &cx.budget), analysis, query, extent)?;
        let evaluation = Evaluation::new(&network, analysis, answers, true);
        Ok(Run { own: Some(Box::new(network)), evaluation })
    }

    /// Answers a query whose model is finite, on the session's network. Returns what cut it short, if anything.
    pub fn shared(
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        query: &Query,
        extent: Extent,
    ) -> Result<(Run, Option<Abort>), Stop> {
        let mut network = std::mem::take(&mut cx.cache.network);
        let mut outcome = Run::finish(cx, &mut network, analysis, query, extent);
        if let Ok((run, Some(Abort::Stop(Stop::Memory)))) = &outcome
            && run.evaluation.inherited * 8 > run.evaluation.bytes
        {
            // Memory that earlier queries still hold must not be what stops this one.
            network = Network::default();
            outcome = Run::finish(cx, &mut network, analysis, query, extent);
        }
        match &mut outcome {
            Ok((run, Some(Abort::Stop(Stop::Memory)))) => run.own = Some(Box::new(network)),
            _ => cx.cache.network = network,
        }
        outcome
    }

    fn finish(
        cx: &mut Context,
        network: &mut Network,
        analysis: &ProgramAnalysis,
        query: &Query,
        extent: Extent,
    ) -> Result<(Run, Option<Abort>), Stop> {
        let answers = compile(network, (cx.terms, cx.kb, &cx.budget), analysis, query, extent)?;
        let mut evaluation = Evaluation::new(network, analysis, answers, false);
        let abort = loop {
            let is_settled = query.is_closed() && !network.relation(answers).is_empty();
            match evaluation.run(cx, network, analysis, if is_settled { FINISHING } else { u64::MAX }, 0) {
                Ok(Pause::Answers) => {}
                Ok(_) => break None,
                Err(abort) => break Some(abort).filter(|_| !is_settled),
            }
        };
        Ok((Run { own: None, evaluation }, abort))
    }

    pub fn resume(
        &mut self,
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        fuel: u64,
        other_bytes: usize,
    ) -> Result<Pause, Abort> {
        match &mut self.own {
            Some(network) => self.evaluation.run(cx, network, analysis, fuel, other_bytes),
            None => Ok(Pause::Finished),
        }
    }

    fn network<'a>(&'a self, cx: &'a Context) -> &'a Network {
        self.own.as_deref().unwrap_or(&cx.cache.network)
    }

    /// The values of the query's variables. For a shared run, they last only until the next.
    pub fn answers<'a>(&'a self, cx: &'a Context) -> &'a Relation {
        self.network(cx).relation(self.evaluation.answers)
    }

    pub fn incompleteness(&self, cx: &Context) -> Vec<Incompleteness> {
        self.evaluation.incompleteness(self.network(cx))
    }
}

/// The query for all of a predicate.
pub fn general_query(terms: &mut Terms, predicate: Functor) -> Query {
    let variables: Vec<Term> = (0..predicate.arity).map(Variable).map(Term::variable).collect();
    let atom = terms.compound(predicate.name, &variables);
    Query::internal(terms, &variables, &[atom])
}

/// The instances of a Datalog atom that hold, unless this engine cannot be sure of them all.
pub fn instances(
    cx: &mut Context,
    analysis: &ProgramAnalysis,
    atom: Term,
) -> Result<Option<Vec<Term>>, Stop> {
    let variables: Vec<Term> = cx.terms.variables(&[atom]).into_iter().map(Term::variable).collect();
    let query = Query::internal(cx.terms, &variables, &[atom]);
    let run = match Run::shared(cx, analysis, &query, Extent::Demanded)? {
        (_, Some(Abort::Stop(stop))) => return Err(stop),
        (run, None) if run.evaluation.ranging.is_empty() && run.incompleteness(cx).is_empty() => run,
        _ => return Ok(None),
    };
    let count = run.answers(cx).len();
    let rows = run.answers(cx).rows(0..count).to_vec();
    let instance =
        |number: usize| cx.terms.instantiate(atom, &rows[number * variables.len()..][..variables.len()]);
    Ok(Some((0..count).map(instance).collect()))
}

/// A proof of a closed query, unless this engine finds none.
pub fn prove(
    cx: &mut Context,
    analysis: &ProgramAnalysis,
    query: &Query,
    extent: Extent,
) -> Result<Option<Proof>, Abort> {
    let mut run = Run::apart(cx, analysis, query, extent, true)?;
    run.resume(cx, analysis, u64::MAX, 0)?;
    Ok(run.own.and_then(|network| network.proof(cx, run.evaluation.answers)))
}
