//! `:whynot` on a procedural query, which has no logical reading to explain, but only a run.

use super::whynot::{failed_test, no_clauses, no_match};
use crate::analysis::near_predicates;
use crate::engine::Context;
use crate::engine::top_down::GoalKind;
use crate::explain::whynot::closest;
use crate::host::Budget;
use crate::logic::Query;
use crate::outcome::{Caller, Cited, CutRow, FailedCallRow, FailedCalls, WhyNot};
use crate::session::Session;
use crate::trace::{self, Commitment, FailedCall};

pub(super) fn add_failed_calls(session: &mut Session, whynot: &mut WhyNot, query: &Query, budget: Budget) {
    let (failures, has_ended) = trace::failures(&mut Context { budget, ..session.context() }, query);
    let failed = failures.calls.into_iter().map(|call| {
        let remark = why_it_failed(session, &call);
        let clause = call.written_in.map(|id| session.kb.number(id));
        FailedCallRow { call: Caller { goal: call.text, depth: Some(call.depth), clause }, remark }
    });
    let failed = failed.collect();
    let cuts: Vec<CutRow> = failures.cuts.into_iter().map(|cut| cut_row(session, cut)).collect();
    if !has_ended {
        whynot
            .notes
            .push("the run could not be followed to its end, so these are its failures so far".into());
    } else if cuts.is_empty() {
        whynot.notes.push("no cut (!) took a choice away".into());
    }
    whynot.complete = has_ended;
    whynot.calls = Some(FailedCalls { failed, omitted: failures.omitted, cuts });
}

fn why_it_failed(session: &mut Session, call: &FailedCall) -> String {
    let Some(predicate) = session.terms.functor(call.goal) else { return String::new() };
    let is_builtin = session.kb.row(&session.terms, predicate).is_some();
    match (call.kind, call.committed_to) {
        (_, Some(id)) => format!("it failed after the cut in clause {}", session.kb.number(id)),
        (GoalKind::Negation, _) => "the goal that it negates succeeds".into(),
        (GoalKind::Tabled, _) => "its table has no answer".into(),
        _ if call.was_entered || is_builtin && predicate.arity == 0 => String::new(),
        _ if is_builtin => {
            failed_test(session, call.goal).unwrap_or("it is built in, and has no such answer".into())
        }
        _ if session.kb.definition(predicate).is_none() => {
            no_clauses(session, &near_predicates(&session.kb, &session.terms, predicate))
        }
        _ => {
            let cx = session.context();
            let closest = closest(&cx, cx.kb.clauses_for(predicate), call.goal);
            no_match(session, &closest)
        }
    }
}

fn cut_row(session: &Session, Commitment { clause, call, has_failed }: Commitment) -> CutRow {
    let remark = match (call, has_failed) {
        (Some(call), true) => format!("committed {call} to this way, which then failed"),
        (Some(call), false) => format!("kept {call} from giving other answers"),
        (None, _) => "the cut in the query kept the goals before it from giving other answers".into(),
    };
    CutRow { clause: clause.map(|id| Cited::new(&session.kb, &session.terms, id)), remark }
}
