//! `:check`.

use crate::analysis::lint::{self, Finding};
use crate::commands::table::{Action, action};
use crate::engine::Engine;
use crate::host::Stop;
use crate::outcome::{Check, DiagnosisOutcome, Mistake, Outcome, Problem, mistake_kind as kind};
use crate::session::Session;
use crate::session::settings::Prompt;
use crate::syntax::{Parsed, Parser, hint_for_prolog};

/// How many mistakes of one kind are listed, as text and as JSON.
const MOST_OF_A_KIND: usize = 10;
const MOST_OF_A_KIND_IN_JSON: usize = 1000;

pub fn check(_: &mut Parser) -> Parsed<Action> {
    action(|session, host| {
        let budget = session.budget();
        let (mut findings, stop) = lint::check(&session.kb, &mut session.terms, &budget);
        findings.sort_by_key(kind);
        let most = if host.is_json() { MOST_OF_A_KIND_IN_JSON } else { MOST_OF_A_KIND };
        let mut check = Check { clauses: session.kb.len(), count: findings.len(), ..Check::default() };
        for alike in findings.chunk_by(|a, b| kind(a) == kind(b)) {
            let mistake = |finding| Mistake { kind: kind(finding), problem: described(session, finding) };
            check.mistakes.extend(alike.iter().take(most).map(mistake));
            if let Some(next) = alike.get(most) {
                check.notes.push(format!("not listed: {} more {}", alike.len() - most, kind(next).plural()));
            }
        }
        check.complete = stop.is_none();
        check.notes.extend(stop.map(|stop| match stop {
            Stop::Interrupted => "the check was interrupted".to_owned(),
            _ => "the check was cut short by a limit, which :set can raise".to_owned(),
        }));
        host.show(&Outcome::Diagnosis(DiagnosisOutcome::Check(check)));
        Ok(())
    })
}

/// A finding, with a hint that suits the engine and the prompt in use.
fn described(session: &Session, finding: &Finding) -> Problem {
    let mut problem = session.wording().describe(finding);
    if session.settings.options.engine == Engine::Prolog
        && matches!(finding, Finding::LeftRecursion { is_unbounded: false, .. })
    {
        problem = problem.hint("begin the body with an atom that is not recursive, or declare the predicate with :- table; :engine auto copes too");
    }
    if session.settings.prompt == Prompt::Prolog {
        problem.hint = problem.hint.as_deref().map(hint_for_prolog);
    }
    problem
}
