//! `:trace` and `:tree`.

use crate::commands::table::{Action, action};
use crate::engine::Engine;
use crate::logic::Query;
use crate::outcome::{Outcome, Problem};
use crate::syntax::{Parsed, Parser, SyntaxError};
use crate::trace;

/// A query that must begin on the command's own line.
pub fn query(parser: &mut Parser) -> Parsed<Query> {
    if parser.at_line_end() {
        Err(SyntaxError::new(parser.span(), "a query must follow"))
    } else {
        parser.query()
    }
}

pub fn optional_query(parser: &mut Parser) -> Parsed<Option<Query>> {
    (!parser.at_line_end()).then(|| parser.query()).transpose()
}

pub fn trace(parser: &mut Parser) -> Parsed<Action> {
    let word = parser.keyword(&["sld", "bu", "rounds", "on", "off"]);
    if let Some(word @ ("on" | "off")) = word {
        return action(move |session, host| {
            session.settings.tracing = word == "on";
            host.show(&Outcome::message(format!("trace: {word}")));
            Ok(())
        });
    }
    let query = optional_query(parser)?;
    action(move |session, host| {
        session.searching(host, |session, host| {
            let is_bottom_up =
                word.map_or(session.settings.options.engine == Engine::BottomUp, |word| word != "sld");
            if is_bottom_up {
                return trace::trace_bottom_up(
                    &mut session.tracing(host),
                    query.as_ref(),
                    word == Some("rounds"),
                );
            }
            let Some(query) = query.or_else(|| session.asking.last.as_ref().map(|last| last.query.clone()))
            else {
                return Err(Problem::new("a top-down trace needs a query")
                    .hint("write :trace sld QUERY; :trace bu needs none"));
            };
            let engine = if word.is_some() { Engine::TopDown } else { session.settings.options.engine };
            trace::trace_top_down(&mut session.tracing(host), &query, engine)
        })
    })
}

pub fn tree(parser: &mut Parser) -> Parsed<Action> {
    let query = query(parser)?;
    action(move |session, host| {
        session.searching(host, |session, host| trace::draw_tree(&mut session.tracing(host), &query))
    })
}
