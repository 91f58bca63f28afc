//! Answering with assumables: the minimal, consistent sets of assumptions that explain a query.

use crate::engine::Incompleteness;
use crate::explain::Workspace;
use crate::explain::abduction::{
    self, AbductionLimits, Dialogue, Explanation, Findings, Interruption, Purpose, Shortfall,
};
use crate::host::Budget;
use crate::logic::{Functor, Query, symbol};
use crate::outcome::{Host, Problem, Sets};
use crate::session::Session;
use crate::session::results::Explained;
use crate::session::settings::Batch;

pub const CONTRADICTORY: &str = "false follows with no assumption at all, so the clauses contradict each other; :how false shows the proof";

impl Session {
    /// The answers to a query, each with a minimal and consistent set of assumptions.
    pub(super) fn abduce(&mut self, host: &mut dyn Host, query: &Query) -> Result<Explained, Problem> {
        let (purpose, limits) =
            (Purpose::of(query), self.settings.abduction_limits(host, AbductionLimits::USUAL));
        let findings = self.with_replies(host, query, |space| {
            abduction::abduce(space, query, purpose, Dialogue::Open, limits)
        })?;
        let noun = if purpose == Purpose::Proofs { "conflicts" } else { "explanations" };
        let mut notes = self.wording().causes_in_words(&findings.incompleteness, Some(query));
        notes.extend(self.findings_in_words(&findings, noun));
        if findings.found.is_empty() && findings.is_complete() && !findings.contradictory {
            notes.extend(self.refuted_proof(query, self.budget()));
        }
        let complete = findings.is_complete();
        let answer = |found: Explanation| (self.terms.arguments(found.answer).to_vec(), found.assumed);
        Ok(Explained { answers: findings.found.into_iter().map(answer).collect(), notes, complete })
    }

    /// For a query with no explanation: a set of assumptions that proves it, and so must be inconsistent.
    pub(crate) fn refuted_proof(&mut self, query: &Query, budget: Budget) -> Option<String> {
        let mut space = Workspace { budget, ..self.workspace() };
        let limits = AbductionLimits::QUICK.timed();
        let proofs = abduction::abduce(&mut space, query, Purpose::Proofs, Dialogue::Closed, limits);
        let proof = proofs.ok()?.found.into_iter().next()?;
        Some(format!(
            "assuming {} would prove it, but false would follow too",
            self.wording().set_in_words(&proof.assumed)
        ))
    }

    pub(crate) fn workspace(&mut self) -> Workspace<'_> {
        Workspace { budget: self.budget(), terms: &mut self.terms, kb: &mut self.kb, cache: &mut self.cache }
    }

    /// Does `work`, and does it again after each question that it needs a reply to.
    pub(crate) fn with_replies<T>(
        &mut self,
        host: &mut dyn Host,
        query: &Query,
        work: impl Fn(&mut Workspace) -> Result<T, Interruption>,
    ) -> Result<T, Problem> {
        let budget = self.budget();
        loop {
            match work(&mut Workspace { budget: budget.clone(), ..self.workspace() }) {
                Ok(done) => return Ok(done),
                Err(Interruption::Ask(inquiry)) => self.inquire(host, &inquiry, query),
                Err(Interruption::Error(error)) => {
                    return Err(self.wording().engine_problem(error, Some(query)));
                }
                Err(Interruption::Stop(stop)) => {
                    return Err(Problem::new(
                        self.wording().incompleteness_in_words(Incompleteness::Stopped(stop), None),
                    ));
                }
            }
        }
    }

    pub(crate) fn sets(&self, host: &dyn Host, findings: &Findings, noun: &str) -> Sets {
        let mut notes = self.wording().causes_in_words(&findings.incompleteness, None);
        notes.extend(self.findings_in_words(findings, noun));
        if !self.kb.has_assumables() {
            notes.push("nothing is assumable yet, as in: assumable ok_fuse.".into());
        } else if self.kb.own_definition(Functor::new(symbol::FALSE, 0)).is_none() {
            notes.push("no clause says what cannot be, as in: false <- dark & lit.".into());
        }
        let sets = findings.found.iter().map(|set| self.wording().codes(&set.assumed)).collect();
        Sets { sets, complete: findings.is_complete(), notes, shown: self.settings.batch(host) }
    }

    /// What there is to say of some sets, besides the doubts.
    pub(crate) fn findings_in_words(&self, findings: &Findings, noun: &str) -> Vec<String> {
        let mut notes = Vec::new();
        let was_stopped =
            findings.incompleteness.iter().any(|cause| matches!(cause, Incompleteness::Stopped(_)));
        let advice = if was_stopped || self.settings.answers == Batch::All {
            ""
        } else {
            " (:set answers off looks further)"
        };
        notes.extend(findings.shortfall.filter(|_| !(was_stopped && findings.found.is_empty())).map(
            |shortfall| match shortfall {
                Shortfall::MoreExist => format!("more {noun} exist; these are the smallest found{advice}"),
                Shortfall::MoreMayExist => {
                    format!("more {noun} may exist; these are the smallest found{advice}")
                }
                Shortfall::Unfinished => {
                    format!("the search did not end, so more {noun} may exist, and smaller ones{advice}")
                }
            },
        ));
        if findings.ranged {
            notes.push("a variable of an assumable had no value, so it ranged over the constants".into());
        }
        if findings.contradictory {
            notes.push(CONTRADICTORY.into());
        }
        notes
    }
}
