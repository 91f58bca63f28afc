//! The proof of an answer. Searches record nothing, so the procedure that found the answer is run again with recording
//! on.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Method, Search, Strategy, race};
use crate::analysis::ProgramAnalysis;
use crate::engine::bottom_up::{Counters, Extent, WellFoundedModel};
use crate::engine::runner::Runner;
use crate::engine::top_down::{Deepening, Execution, Machine, Setup, Yield};
use crate::engine::{Abort, Context, Declined, Justification, Proof, ProofResult};
use crate::logic::{Clause, Query, Term, symbol};

impl Search {
    /// The proof of answer `number`, counting from 0.
    pub fn proof(&self, cx: &mut Context, number: usize) -> ProofResult {
        self.proof_within(cx, number, None)
    }

    /// The same, but a depth-first search keeps no steps below so many `levels`, and so needs no memory for them.
    pub fn proof_within(&self, cx: &mut Context, number: usize, levels: Option<usize>) -> ProofResult {
        let levels = levels.and_then(|levels| levels.try_into().ok());
        let Some(&(_, strategy)) = self.found_by.iter().rfind(|run| run.0 <= number) else { return Ok(None) };
        if self.prolog.is_some() {
            return self.prolog_proof(cx, number, levels);
        }
        if strategy == Strategy::Counters {
            let counters = Counters::decide(cx, &self.query)?;
            return Ok(counters.and_then(|counters| counters.proof(cx, &self.query)));
        }
        let (answer, analysis) = (self.found.row(number), &self.analysis);
        if !matches!(strategy, Strategy::Deepening | Strategy::Tabling) {
            // It is sure to end, since it did before.
            cx.budget = cx.budget.untimed();
        }
        if matches!(
            strategy,
            Strategy::DepthFirst | Strategy::SldOnly | Strategy::Untabled | Strategy::Deepening
        ) {
            return self.top_down_proof(cx, strategy, answer, levels);
        }
        let body = self.query.instance(cx.terms, answer);
        if strategy == Strategy::Tabling {
            // The answer's variables are numbered after the query's own.
            let mut open = cx.terms.variables(&body);
            open.retain(|variable| variable.index() >= self.query.0.names().len());
            let open: Vec<Term> = open.into_iter().map(Term::variable).collect();
            let instance = Query::internal(cx.terms, &open, &body);
            return prove_untabled(cx, analysis, &instance);
        }
        let instance = Query(Clause::new(Term::name(symbol::YES), &body, self.query.0.names()));
        match strategy {
            Strategy::WellFounded => WellFoundedModel::new(cx, analysis, &self.query).prove(cx, &instance),
            // Magic sets are quicker, but with function symbols they may not end even where the whole model is finite.
            _ if self.method == Method::BottomUp && !analysis.whole.is_datalog() => {
                race::prove(cx, analysis, &instance, Extent::Whole)
            }
            _ => race::prove(cx, analysis, &instance, Extent::Demanded),
        }
    }

    fn top_down_proof(
        &self,
        cx: &mut Context,
        strategy: Strategy,
        answer: &[Term],
        levels: Option<u32>,
    ) -> ProofResult {
        let setup = Setup {
            execution: Execution::Recorded,
            levels,
            opens_library: self.options.opens_library,
            ..strategy.setup(self.method, self.options, &self.analysis)
        };
        let (target, ordered) = (cx.terms.compound(symbol::YES, answer), self.method == Method::TopDown);
        let proof = if strategy == Strategy::Deepening {
            let mut deepening = Deepening::new(cx, &self.query, setup, ordered, Some(target));
            run_to(cx, &mut deepening, target)?.then_some(deepening.proof).flatten()
        } else {
            let mut machine = Machine::new(cx, &self.query, setup);
            run_to(cx, &mut machine, target)?.then(|| machine.proof(cx))
        };
        proof.map_or(Ok(None), |proof| complete(cx, &self.analysis, proof))
    }
}

/// Runs until the answer is `target`, and says whether it came. A question that has no reply fails.
fn run_to(cx: &mut Context, runner: &mut dyn Runner, target: Term) -> Result<bool, Abort> {
    loop {
        match runner.run(cx, u64::MAX, 0)? {
            Yield::Answer(found) if found == target => return Ok(true),
            Yield::Question(asked) => _ = cx.cache.declined.insert(asked.question, Declined::Fail),
            Yield::Exhausted => return Ok(false),
            Yield::Answer(_) | Yield::Request(_) | Yield::OutOfFuel => {}
        }
    }
}

/// A proof of a query that tabling answered, which leaves the variables of its head free. Tables keep no proofs,
/// so a fair procedure that does is used.
fn prove_untabled(cx: &mut Context, analysis: &Rc<ProgramAnalysis>, query: &Query) -> ProofResult {
    let is_ground = query.body().iter().all(|goal| goal.is_ground());
    if is_ground
        && analysis.whole.suits_bottom_up()
        && let Ok(Some(proof)) = race::prove(cx, analysis, query, Extent::Demanded)
    {
        return Ok(Some(proof));
    }
    let (setup, target) =
        (Setup { execution: Execution::Recorded, ..Setup::default() }, cx.terms.canonical(query.0.head));
    let mut deepening = Deepening::new(cx, query, setup, false, Some(target));
    Ok(run_to(cx, &mut deepening, target)?.then_some(deepening.proof).flatten())
}

/// Fills in the proofs of the goals that were delegated to the bottom-up engine, or answered from a table.
fn complete(cx: &mut Context, analysis: &Rc<ProgramAnalysis>, mut proof: Proof) -> ProofResult {
    let mut proved: FxHashMap<Term, usize> = FxHashMap::default();
    for at in 0..proof.inferences.len() {
        let atom = proof.inferences[at].atom;
        let justification = proof.inferences[at].justification;
        if !matches!(justification, Justification::Derived | Justification::Tabled) {
            continue;
        }
        if let Some(earlier) = proved.insert(atom, at) {
            proof.inferences[at] = proof.inferences[earlier].clone();
            continue;
        }
        let query = Query::of_goal(cx.terms, atom);
        let part = match justification {
            Justification::Tabled => prove_untabled(cx, analysis, &query)?,
            _ => race::prove(cx, analysis, &query, Extent::Demanded)?,
        };
        let Some(part) = part else { return Ok(None) };
        proof.graft(at, part);
    }
    Ok(Some(proof))
}
