//! `:trace` and `:tree`.

use crate::commands::table::{Action, action};
use crate::engine::Engine;
use crate::logic::Query;
use crate::outcome::{Done, Host, Outcome, Problem};
use crate::session::Session;
use crate::syntax::{Parsed, Parser, SyntaxError};
use crate::trace;

/// The action of a command that searches.
pub fn search(run: impl FnOnce(&mut Session, &mut dyn Host) -> Done + 'static) -> Parsed<Action> {
    action(|session, host| session.searching(host, run))
}

/// A query that must begin on the command's own line.
pub fn query(parser: &mut Parser) -> Parsed<Query> {
    optional_query(parser)?.ok_or_else(|| SyntaxError::new(parser.span(), "a query must follow"))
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
    search(move |session, host| {
        let engine = procedure(word, session);
        if engine == Engine::BottomUp {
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
        trace::trace_top_down(&mut session.tracing(host), &query, engine)
    })
}

/// The engine that a command names, or else the one that is set.
pub fn procedure(word: Option<&str>, session: &Session) -> Engine {
    let named = |word| if word == "sld" { Engine::TopDown } else { Engine::BottomUp };
    word.map_or(session.settings.options.engine, named)
}

pub fn tree(parser: &mut Parser) -> Parsed<Action> {
    let query = query(parser)?;
    search(move |session, host| trace::draw_tree(&mut session.tracing(host), &query))
}
