//! The one successful derivation of an answer, alone or beside its bottom-up reading.

use super::bottom_up::set;
use super::tracer::{Gamma, answer_clause, reason, unifier};
use crate::engine::{Derivation, Justification, Proof};
use crate::logic::Query;
use crate::outcome::Problem;
use crate::outcome::{Code, Derived, Growth, Mirror, MirrorRow, Reason, TopDownTrace};
use crate::session::Session;
use crate::syntax::Printer;

/// A γ, with the inference that resolves it.
type Resolved = (Gamma, Option<usize>);

impl Session {
    /// Each γ that a proof gives, and whether they reach the answer.
    fn gammas(&mut self, query: &Query, proof: &Proof) -> Result<(Vec<Resolved>, bool), Problem> {
        let (budget, most) = (self.budget(), self.settings.steps.unwrap_or(usize::MAX));
        let mut derivation =
            Derivation::new(&self.kb, &self.terms, query, proof, self.settings.options.select);
        let (mut gammas, mut justification, mut bytes) = (Vec::new(), None, 0);
        while gammas.len() <= most {
            budget.check(bytes).map_err(|stop| self.abort_problem(stop.into(), Some(query)))?;
            let snapshot = derivation.snapshot(&self.terms);
            let reason = justification.map_or(Reason::default(), |justification| {
                reason(&self.kb, &self.terms, justification, unifier(&self.terms, &snapshot))
            });
            let gamma = Gamma {
                nesting: 0,
                index: gammas.len(),
                answer_clause: answer_clause(&self.terms, &snapshot),
                reason,
                goal: None,
            };
            let used = derivation.step(&mut self.terms);
            bytes += gamma.bytes() * 2;
            gammas.push((gamma, used));
            let Some(used) = used else { return Ok((gammas, true)) };
            justification = Some(proof.inferences[used].justification);
        }
        Ok((gammas, false))
    }

    pub(crate) fn derivation_of(&mut self, query: &Query, proof: &Proof) -> Result<TopDownTrace, Problem> {
        let (gammas, is_whole) = self.gammas(query, proof)?;
        let notes = (!is_whole).then(|| self.cut_note()).into_iter().collect();
        Ok(TopDownTrace {
            query: self.query_code(query),
            steps: gammas.iter().map(|gamma| gamma.0.step()).collect(),
            notes,
        })
    }

    pub(crate) fn mirror_of(&mut self, query: &Query, proof: &Proof) -> Result<Mirror, Problem> {
        let (gammas, true) = self.gammas(query, proof)? else {
            let most = self.settings.steps.unwrap_or_default();
            return Err(Problem::new(format!("the derivation has more than {most} steps"))
                .hint(":set steps off lifts that limit"));
        };
        let (mut atoms, mut known, mut rows) = (Vec::new(), rustc_hash::FxHashSet::default(), Vec::new());
        for (gamma, used) in gammas.into_iter().rev() {
            let inference = used.map(|used| &proof.inferences[used]);
            let is_atom = |justification| {
                matches!(
                    justification,
                    Justification::Clause(_) | Justification::Reply | Justification::Assumption
                )
            };
            let added = inference
                .filter(|inference| is_atom(inference.justification) && known.insert(inference.atom));
            atoms.extend(added.map(|inference| inference.atom));
            let added = added.map(|inference| Derived {
                atom: Code(Printer::new(&self.terms).goal(inference.atom)),
                reason: reason(&self.kb, &self.terms, inference.justification, None),
            });
            let growth = Growth { added: added.into_iter().collect(), set: set(&self.terms, &atoms) };
            rows.push(MirrorRow { index: gamma.index, answer_clause: gamma.answer_clause, growth });
        }
        let is_open = atoms.iter().any(|atom| !atom.is_ground());
        Ok(Mirror {
            rows,
            notes: is_open
                .then(|| "an atom of C with a variable stands for any instance of it".to_owned())
                .into_iter()
                .collect(),
        })
    }
}
