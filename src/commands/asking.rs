//! `ask`, `:more`, `:count` and `:stats`.

use crate::commands::table::{Action, Done, action};
use crate::engine::{BottomUpObstacle, Method, Search};
use crate::outcome::{Count, Statistics};
use crate::outcome::{Outcome, Problem};
use crate::session::answering::Findings;
use crate::session::{Host, Session};
use crate::syntax::{Parsed, Parser};

pub fn ask(parser: &mut Parser) -> Parsed<Action> {
    let query = parser.query()?;
    action(move |session, host| {
        session.searching(host, |session, host| {
            if session.settings.tracing {
                return session.trace_by_engine(host, &query);
            }
            let answers = session.answer(host, &query, session.settings.options)?;
            session.present(host, Outcome::Answers(answers));
            Ok(())
        })
    })
}

pub fn more(_: &mut Parser) -> Parsed<Action> {
    action(|session, host| session.searching(host, Session::more))
}

pub fn count(parser: &mut Parser) -> Parsed<Action> {
    let query = parser.query()?;
    action(move |session, host| {
        session.searching(host, |session, host| {
            let findings = session.find(host, &query, session.settings.options, None)?;
            let (count, complete) = match &findings {
                Findings::Search(search) if let Some(total) = search.total => {
                    (total, search.incompleteness.is_empty())
                }
                Findings::Explained(explained) => {
                    let distinct: rustc_hash::FxHashSet<_> =
                        explained.answers.iter().map(|answer| &answer.0).collect();
                    (distinct.len(), explained.complete || query.is_closed() && !distinct.is_empty())
                }
                findings => (findings.len(), findings.is_complete()),
            };
            let mut notes = session.notes(&query, &findings);
            if query.is_closed() && !query.0.names().is_empty() && count > 0 {
                notes.push("_ is left out of answers; name the variables to count their values".to_owned());
            }
            host.show(&Outcome::Count(Count {
                query: session.query_code(&query),
                count,
                complete,
                notes: notes.clone(),
            }));
            // The number stands alone on standard output.
            if !host.is_json() {
                notes.iter().for_each(|note| host.show(&Outcome::notice(format!("note: {note}"))));
            }
            Ok(())
        })
    })
}

pub fn stats(_: &mut Parser) -> Parsed<Action> {
    action(|session, host| {
        let statistics = session.asking.statistics.clone().map(Outcome::Stats);
        host.show(&statistics.unwrap_or(Outcome::message("nothing has been asked yet")));
        Ok(())
    })
}

impl Session {
    fn more(&mut self, host: &mut dyn Host) -> Done {
        let Some(mut last) = self.asking.last.take() else {
            return Err(Problem::new("there is no query to go on with").hint("ask one first"));
        };
        let batch = self.batch(host);
        let done = match &mut last.findings {
            Findings::Search(search) => self.pursue(host, search, Some(last.given.saturating_add(batch))),
            Findings::Explained(_) => Ok(()),
            Findings::Stepped(..) => {
                Err(Problem::new("this answer was found by stepping").hint(":next goes on to another"))
            }
            Findings::Gone => Err(self.gone(&last.query)),
        };
        if done.is_ok() {
            let answers = self.next_batch(&mut last, batch);
            self.present(host, Outcome::Answers(answers));
        } else if matches!(last.findings, Findings::Search(_)) {
            // A search that ended in an error must not pass for a complete one.
            last.findings = Findings::Gone;
        }
        self.asking.last = Some(last);
        done
    }

    pub(crate) fn gone(&self, query: &crate::logic::Query) -> Problem {
        Problem::new("the answers to the last query are no longer kept")
            .hint(format!("ask it again: ask {}", self.query_code(query)))
    }

    pub(crate) fn statistics(&self, search: &Search) -> Statistics {
        const FUNCTION_FREE: &str =
            "the clauses that the query reaches are function-free, so only what it demands was derived";
        let (engine, reason) = match search.method {
            Method::Counters => {
                ("bu", "the clauses that the query reaches are propositional, so each was used at most once")
            }
            Method::BottomUp => ("bu", "you chose it with :engine bu"),
            Method::TopDown => ("sld", "you chose it"),
            Method::Demand => ("bu", FUNCTION_FREE),
            Method::SecondOpinion => ("sld", "bottom-up met a goal that it could not decide"),
            Method::Fair(BottomUpObstacle::FunctionSymbols) => {
                ("sld", "the query reaches function symbols, so the search was a fair one")
            }
            Method::Fair(BottomUpObstacle::Counting) => {
                ("sld", "the query reaches a recursion that makes new numbers, so the search was a fair one")
            }
            Method::Fair(BottomUpObstacle::OnlyBuiltins) => ("sld", "the query has only built-ins"),
            Method::Fair(BottomUpObstacle::Call) => {
                ("sld", "the query reaches call/1, so the search was a fair one")
            }
            Method::Fair(BottomUpObstacle::Unstratified) => {
                ("sld", "the query reaches a cycle through negation, which bottom-up cannot run")
            }
            Method::Fair(BottomUpObstacle::Questions) => {
                ("sld", "the query reaches askables, which are best asked in the order of a proof")
            }
        };
        let (effort, some) = (search.effort, |count: u64| (count > 0).then_some(count));
        Statistics {
            query: self.query_code(&search.query),
            engine,
            reason,
            answers: Some(search.total.unwrap_or(search.found.len())),
            depth_first_steps: some(effort.depth_first_steps),
            deepening_steps: some(effort.deepening_steps),
            handed_to_bottom_up: some(effort.handed_off as u64),
            atoms_derived: effort.derived.map(|derived| derived.0),
            rounds: effort.derived.and_then(|derived| some(derived.1 as u64)),
        }
    }
}
