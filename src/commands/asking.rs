//! `ask`, `:more`, `:count` and `:stats`.

use crate::commands::table::{Action, search, showing};
use crate::engine::Engine;
use crate::outcome::{Count, Done, Host, Outcome, Problem, Verdict};
use crate::session::Session;
use crate::session::results::Results;
use crate::syntax::{Parsed, Parser};
use crate::trace;

pub fn ask(parser: &mut Parser) -> Parsed<Action> {
    let query = parser.query()?;
    search(move |session, host| {
        let query = session.linked(&query);
        if session.traces_by_engine(&query) && !session.has_choice_below(&query) {
            return trace::trace_by_engine(&mut session.tracing(host), &query);
        }
        let is_switch = query.body().len() == 1 && session.final_switch(&query).is_some();
        let options =
            if is_switch { session.settings.with_engine(Engine::Prolog) } else { session.settings.options };
        let options = session.debugged(host, options);
        let answers = session.answer(host, &query, options)?;
        let is_no = answers.verdict == Verdict::No && answers.notes.is_empty();
        session.present_answers(host, answers);
        // A note would change what recorded scripts hold, and a notice does not.
        if is_no && let Some(advice) = session.wording().misspelt_constant(&query) {
            host.show(&Outcome::notice(advice));
        }
        Ok(())
    })
}

pub fn more(_: &mut Parser) -> Parsed<Action> {
    search(show_more)
}

pub fn count(parser: &mut Parser) -> Parsed<Action> {
    let query = parser.query()?;
    search(move |session, host| {
        let query = session.linked(&query);
        let results = session.find(host, &query, session.settings.options, None)?;
        let (count, complete) = match &results {
            Results::Search(search) if let Some(total) = search.total => {
                (total, search.incompleteness.is_empty())
            }
            Results::Explained(explained) => {
                let distinct: rustc_hash::FxHashSet<_> =
                    explained.answers.iter().map(|answer| &answer.0).collect();
                (distinct.len(), explained.complete || query.is_closed() && !distinct.is_empty())
            }
            results => (results.len(), results.is_complete()),
        };
        let mut notes = session.notes(&query, &results);
        if query.is_closed() && !query.0.names().is_empty() && count > 0 {
            notes.push("_ is left out of answers; name the variables to count their values".to_owned());
        }
        let query = session.wording().query_code(&query);
        host.show(&Outcome::Count(Count { query, count, complete, notes: notes.clone() }));
        // Standard output gets only the number, so the notes go out as notices.
        if !host.is_json() {
            notes.iter().for_each(|note| host.show(&Outcome::notice(format!("note: {note}"))));
        }
        Ok(())
    })
}

pub fn stats(_: &mut Parser) -> Parsed<Action> {
    showing(|session| {
        session
            .asking
            .statistics
            .clone()
            .map_or(Outcome::message("nothing has been asked yet"), Outcome::Stats)
    })
}

fn show_more(session: &mut Session, host: &mut dyn Host) -> Done {
    let Some(mut last) = session.asking.last.take() else {
        return Err(Problem::new("there is no query to go on with").hint("ask one first"));
    };
    let batch = session.settings.batch(host);
    let done = match &mut last.results {
        Results::Search(search) => {
            session.continue_search(host, search, Some(last.given.saturating_add(batch)))
        }
        Results::Explained(_) => Ok(()),
        Results::Stepped(..) => {
            Err(Problem::new("this answer was found by stepping").hint(":next goes on to another"))
        }
        Results::Gone => Err(gone(session, &last.query)),
    };
    if done.is_ok() {
        let answers = session.next_batch(&mut last, batch);
        session.present_answers(host, answers);
    } else if matches!(last.results, Results::Search(_)) {
        // A search that ended in an error must not pass for a complete one.
        last.results = Results::Gone;
    }
    session.asking.last = Some(last);
    done
}

pub(crate) fn gone(session: &Session, query: &crate::logic::Query) -> Problem {
    Problem::new("the answers to the last query are no longer kept")
        .hint(format!("ask it again: ask {}", session.wording().query_code(query)))
}
