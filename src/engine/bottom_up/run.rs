//! One query on one network.

use std::ops::ControlFlow;

use super::compile::compile;
use super::evaluation::{Evaluation, Pause};
use super::network::{Extent, Network};
use super::rival::{Rival, TURN};
use super::storage::Relation;
use crate::analysis::ProgramAnalysis;
use crate::engine::{Abort, Context, Incompleteness, Proof};
use crate::host::Stop;
use crate::logic::{Functor, Query, Term, Terms, Variable};

pub struct Run {
    /// Absent once it has gone back to the session.
    pub(super) own: Option<Box<Network>>,
    pub evaluation: Evaluation,
    /// It becomes whole if the rival wins.
    pub extent: Extent,
    pub(super) rival: Option<Rival>,
    /// The network that the run began with, if the rival has won.
    pub(super) outrun: Option<Box<Network>>,
    /// What the loser of the two did.
    pub(super) lost_work: u64,
    pub(super) lost_atoms: usize,
}

/// Another procedure for the same query, which takes turns with a shared run that has grown long.
pub trait Competitor {
    /// Goes on until it has done as much as `work` in all, and breaks if it has won.
    fn catch_up(&mut self, cx: &mut Context, work: u64, other_bytes: usize) -> ControlFlow<()>;
}

/// A closed query goes on for this long after its answer, so that a small model is finished and can be kept.
const FINISHING: u64 = 1 << 17;

/// A run is left alone for some milliseconds, and for about as long again as its facts took to load.
const HEAD_START: u64 = 1 << 20;
const HEAD_START_PER_FACT: u64 = 32;

/// What compiling a handed goal costs for each rule, in the units of [`Evaluation::work`].
const COMPILING: u64 = 200;

impl Run {
    fn new(network: Network, evaluation: Evaluation, extent: Extent) -> Run {
        let own = Some(Box::new(network));
        Run { own, evaluation, extent, rival: None, outrun: None, lost_work: 0, lost_atoms: 0 }
    }

    /// Begins a run on a network of its own, since the work may not end or depends on replies.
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
        let mut run = Run::new(network, evaluation, extent);
        // Where the whole model may be infinite, deriving it would mostly take half of the work for nothing.
        if extent == Extent::Demanded && !analysis.whole.asks && !analysis.whole.unbounded {
            // Unless it is for a proof, it is itself the rival of a search that has grown long.
            run.expect_rival(query, if proving { run.head_start() } else { TURN / 8 });
        }
        Ok(run)
    }

    fn head_start(&self) -> u64 {
        HEAD_START + HEAD_START_PER_FACT * self.evaluation.facts as u64
    }

    fn expect_rival(&mut self, query: &Query, head_start: u64) {
        self.evaluation.patience = Some(head_start);
        if self.own.as_ref().is_some_and(|network| self.evaluation.is_restricted(network)) {
            self.rival = Some(Rival::new(query, head_start));
        }
    }

    /// Answers a query whose model is finite, on the session's network. Returns what cut it short, if anything but the
    /// competitor did.
    pub fn shared(
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        query: &Query,
        extent: Extent,
        mut competitor: Option<&mut (dyn Competitor + 'static)>,
    ) -> Result<(Run, Option<Abort>), Stop> {
        let (run, abort) = Run::finish(cx, analysis, query, extent, competitor.as_deref_mut())?;
        let is_out_of_memory = matches!(abort, Some(Abort::Stop(Stop::Memory)));
        if is_out_of_memory && run.evaluation.inherited * 8 > run.evaluation.bytes {
            // Memory that earlier queries still hold must not be what stops this one.
            drop(run);
            return Run::finish(cx, analysis, query, extent, competitor);
        }
        Ok((run, abort))
    }

    fn finish(
        cx: &mut Context,
        analysis: &ProgramAnalysis,
        query: &Query,
        extent: Extent,
        mut competitor: Option<&mut (dyn Competitor + 'static)>,
    ) -> Result<(Run, Option<Abort>), Stop> {
        let answers = compile(&mut cx.cache.network, (cx.terms, cx.kb, &cx.budget), analysis, query, extent)?;
        let network = std::mem::take(&mut cx.cache.network);
        // Where a variable ranges, another procedure would give other answers.
        competitor.take_if(|_| network.domain.is_some());
        let evaluation = Evaluation::new(&network, analysis, answers, false);
        let mut run = Run::new(network, evaluation, extent);
        let head_start = run.head_start();
        if extent == Extent::Demanded {
            run.expect_rival(query, head_start);
        }
        run.evaluation.patience.take_if(|_| run.rival.is_none() && competitor.is_none());
        let abort = loop {
            if query.is_closed() && !run.answers(cx).is_empty() {
                run.dismiss_rival();
                // The answer stands whatever happens now.
                _ = run.resume(cx, analysis, FINISHING, 0);
                break None;
            }
            match run.resume(cx, analysis, TURN, 0) {
                Ok(Pause::Answers | Pause::OutOfFuel) => {}
                Ok(Pause::Finished | Pause::Question(_)) => break None,
                Err(abort) => break Some(abort),
            }
            if let (Some(competitor), Some(work)) =
                (&mut competitor, run.evaluation.work.checked_sub(head_start))
                && competitor.catch_up(cx, work, run.bytes()).is_break()
            {
                // A relation that is left half derived would be taken up by later queries that need little of it.
                run.own
                    .iter_mut()
                    .for_each(|network| network.forget(run.evaluation.unfinished(), Vec::new()));
                break None;
            }
        };
        run.dismiss_rival();
        if !matches!(abort, Some(Abort::Stop(Stop::Memory))) {
            run.give_back(cx);
        }
        Ok((run, abort))
    }

    /// Leaves the session a network: the winning rival's if that is finished, or else the one that it had.
    fn give_back(&mut self, cx: &mut Context) {
        match self.outrun.take() {
            Some(outrun) if !self.evaluation.unfinished().is_empty() => cx.cache.network = *outrun,
            outrun => {
                cx.cache.network = *self.own.take().unwrap_or_default();
                if let (Some(outrun), Some(root)) = (outrun, cx.cache.network.recent.back_mut()) {
                    // It is what the same query should find next time.
                    root.extent = Extent::Demanded;
                    cx.cache.network.handed_work = outrun.handed_work;
                }
            }
        }
    }

    fn running_rival(&self) -> Option<&Run> {
        self.rival.as_ref().and_then(Rival::run)
    }

    /// The rival's work counts too, as do its atoms and its memory.
    pub fn work(&self) -> u64 {
        self.evaluation.work + self.lost_work + self.running_rival().map_or(0, Run::work)
    }

    pub fn atoms(&self) -> usize {
        self.evaluation.atoms + self.lost_atoms + self.running_rival().map_or(0, Run::atoms)
    }

    pub fn bytes(&self) -> usize {
        self.evaluation.bytes + self.running_rival().map_or(0, Run::bytes)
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
    let (run, abort) = Run::shared(cx, analysis, &query, Extent::Demanded, None)?;
    cx.cache.network.handed_work += run.work() + COMPILING * run.evaluation.rules() as u64;
    match abort {
        Some(Abort::Stop(stop)) => return Err(stop),
        None if run.evaluation.ranging.is_empty() && run.incompleteness(cx).is_empty() => {}
        _ => return Ok(None),
    }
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
