//! `:conflicts` and `:diagnoses`.

use crate::commands::table::{Action, search};
use crate::explain::abduction::{self, AbductionLimits, Dialogue, Purpose};
use crate::logic::{Query, Term, symbol};
use crate::outcome::{DiagnosisOutcome, Outcome, counted};
use crate::session::CONTRADICTORY;
use crate::syntax::{Parsed, Parser};

pub fn conflicts(_: &mut Parser) -> Parsed<Action> {
    search(|session, host| {
        let query = Query::of_goal(&mut session.terms, Term::name(symbol::FALSE));
        let limits = session.settings.abduction_limits(host, AbductionLimits::USUAL);
        let findings = session.with_replies(host, &query, |space| {
            abduction::abduce(space, &query, Purpose::Proofs, Dialogue::Open, limits)
        })?;
        let mut sets = session.sets(host, &findings, "conflicts");
        if findings.found.first().is_some_and(|conflict| conflict.assumed.is_empty()) {
            sets.notes.push(CONTRADICTORY.into());
        }
        host.show(&Outcome::Diagnosis(DiagnosisOutcome::Conflicts(sets)));
        Ok(())
    })
}

pub fn diagnoses(_: &mut Parser) -> Parsed<Action> {
    search(|session, host| {
        let query = Query::of_goal(&mut session.terms, Term::name(symbol::FALSE));
        let limits = session.settings.abduction_limits(host, AbductionLimits::USUAL);
        let found = session
            .with_replies(host, &query, |space| abduction::diagnoses(space, Dialogue::Open, limits))?;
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
}
