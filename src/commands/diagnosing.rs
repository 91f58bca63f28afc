//! Reasoning with assumables: the explanations that `ask` gives, `:conflicts` and `:diagnoses`.

use crate::commands::table::{Action, action};
use crate::engine::Incompleteness;
use crate::explain::Workspace;
use crate::explain::abduction::{self, Dialogue, Explanation, Findings, Purpose, Reach, Setback, Shortfall};
use crate::logic::{Functor, Query, Term, symbol};
use crate::outcome::{Code, DiagnosisOutcome, Sets, counted};
use crate::outcome::{Outcome, Problem};
use crate::session::settings::Batch;
use crate::session::{Host, Session};
use crate::syntax::{Parsed, Parser, Printer};

/// How many members of a set a note names.
const MOST_NAMED: usize = 20;
const CONTRADICTORY: &str = "false follows with no assumption at all, so the clauses contradict each other; :how false shows the proof";

/// The answers to a query, each with a minimal and consistent set of assumptions.
pub(crate) struct Explanations {
    pub found: Vec<Explanation>,
    pub incompleteness: Vec<Incompleteness>,
    pub notes: Vec<String>,
    pub complete: bool,
}

pub fn conflicts(_: &mut Parser) -> Parsed<Action> {
    action(|session, host| {
        session.searching(host, |session, host| {
            let (query, reach) = (
                Query::of_goal(&mut session.terms, Term::name(symbol::FALSE)),
                session.reach(host, Reach::USUAL),
            );
            let findings = session.with_replies(host, &query, |space| {
                abduction::abduce(space, &query, Purpose::Proofs, Dialogue::Open, reach)
            })?;
            let mut sets = session.sets(host, &findings, "conflicts");
            if findings.found.first().is_some_and(|conflict| conflict.assumed.is_empty()) {
                sets.notes.push(CONTRADICTORY.into());
            }
            host.show(&Outcome::Diagnosis(DiagnosisOutcome::Conflicts(sets)));
            Ok(())
        })
    })
}

pub fn diagnoses(_: &mut Parser) -> Parsed<Action> {
    action(|session, host| {
        session.searching(host, |session, host| {
            let (query, reach) = (
                Query::of_goal(&mut session.terms, Term::name(symbol::FALSE)),
                session.reach(host, Reach::USUAL),
            );
            let found = session
                .with_replies(host, &query, |space| abduction::diagnoses(space, Dialogue::Open, reach))?;
            let mut sets = session.sets(host, &found.findings, "diagnoses");
            let smallest = found.findings.found.first().map_or(usize::MAX, |set| set.assumed.len());
            if !found.are_sure {
                sets.notes.push("there may be other conflicts, which these sets do not meet".into());
            } else if !sets.complete && found.complete_below > smallest {
                let most = found.complete_below - 1;
                sets.notes.push(format!("every diagnosis of at most {} is listed", counted(most, "fault")));
            }
            host.show(&Outcome::Diagnosis(DiagnosisOutcome::Diagnoses(sets)));
            Ok(())
        })
    })
}

impl Session {
    /// Explains `query`. The explanations of `false` are the conflicts, which cannot be consistent.
    pub(crate) fn abduce(&mut self, host: &mut dyn Host, query: &Query) -> Result<Explanations, Problem> {
        let is_false = query.body() == [Term::name(symbol::FALSE)];
        let purpose = if is_false { Purpose::Proofs } else { Purpose::Explanations };
        let reach = self.reach(host, Reach::USUAL);
        let findings = self.with_replies(host, query, |space| {
            abduction::abduce(space, query, purpose, Dialogue::Open, reach)
        })?;
        let mut notes =
            self.findings_in_words(&findings, if is_false { "conflicts" } else { "explanations" });
        if findings.found.is_empty() && findings.is_complete() && !findings.contradictory {
            notes.extend(self.refuted_proof(query));
        }
        Ok(Explanations {
            complete: findings.is_complete(),
            found: findings.found,
            incompleteness: findings.incompleteness,
            notes,
        })
    }

    /// For a query with no explanation: a set of assumptions that proves it, and so must be inconsistent.
    pub(super) fn refuted_proof(&mut self, query: &Query) -> Option<String> {
        let proofs =
            abduction::abduce(&mut self.workspace(), query, Purpose::Proofs, Dialogue::Closed, Reach::GLANCE);
        let proof = proofs.ok()?.found.into_iter().next()?;
        Some(format!(
            "assuming {} would prove it, but false would follow too",
            self.set_in_words(&proof.assumed)
        ))
    }

    pub(super) fn workspace(&mut self) -> Workspace<'_> {
        Workspace { budget: self.budget(), terms: &mut self.terms, kb: &mut self.kb, cache: &mut self.cache }
    }

    /// `usual`, unless the user has said how many answers to give.
    pub(super) fn reach(&self, host: &dyn Host, usual: Reach) -> Reach {
        match self.settings.answers {
            Batch::Auto => usual.wanting(self.batch(host)),
            Batch::Of(count) => usual.wanting(count).widened(count),
            Batch::All => Reach::ALL,
        }
    }

    /// Does `work`, and does it again after each question that it needs a reply to.
    fn with_replies<T>(
        &mut self,
        host: &mut dyn Host,
        query: &Query,
        work: impl Fn(&mut Workspace) -> Result<T, Setback>,
    ) -> Result<T, Problem> {
        loop {
            match work(&mut self.workspace()) {
                Ok(done) => return Ok(done),
                Err(Setback::Ask(inquiry)) => self.inquire(host, &inquiry, query),
                Err(Setback::Error(error)) => return Err(self.engine_problem(error, Some(query))),
                Err(Setback::Stop(stop)) => {
                    return Err(Problem::new(
                        self.incompleteness_in_words(Incompleteness::Stopped(stop), None),
                    ));
                }
            }
        }
    }

    pub(super) fn codes(&self, atoms: &[Term]) -> Vec<Code> {
        let code = |&atom: &Term| {
            let mut text = String::new();
            Printer::new(&self.terms).write_value(&mut text, atom);
            Code(text)
        };
        atoms.iter().map(code).collect()
    }

    pub(super) fn set_in_words(&self, atoms: &[Term]) -> String {
        let text = Printer::new(&self.terms).goals(&atoms[..atoms.len().min(MOST_NAMED)]).join(", ");
        format!("{{{text}{}}}", if atoms.len() > MOST_NAMED { ", …" } else { "" })
    }

    fn sets(&self, host: &dyn Host, findings: &Findings, noun: &str) -> Sets {
        let mut notes: Vec<String> =
            findings.incompleteness.iter().map(|&cause| self.incompleteness_in_words(cause, None)).collect();
        notes.extend(self.findings_in_words(findings, noun));
        if !self.kb.has_assumables() {
            notes.push("nothing is assumable yet, as in: assumable ok_fuse.".into());
        } else if self.kb.definition(Functor::new(symbol::FALSE, 0)).is_none() {
            notes.push("no clause says what cannot be, as in: false <- dark & lit.".into());
        }
        let sets = findings.found.iter().map(|set| self.codes(&set.assumed)).collect();
        Sets { sets, complete: findings.is_complete(), notes, shown: self.batch(host) }
    }

    /// What there is to say of some sets, besides the doubts.
    pub(super) fn findings_in_words(&self, findings: &Findings, noun: &str) -> Vec<String> {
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
