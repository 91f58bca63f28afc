//! `:trace` and `:tree`.

use crate::builtins::Switch;
use crate::commands::table::{Action, action, search};
use crate::engine::Engine;
use crate::logic::{Query, Term};
use crate::outcome::{Outcome, Problem};
use crate::session::Session;
use crate::syntax::{Parsed, Parser};
use crate::trace::{self, Effects};

/// A query that must begin on the command's own line.
pub fn query(parser: &mut Parser) -> Parsed<Query> {
    optional_query(parser)?.ok_or_else(|| parser.error("a query must follow"))
}

pub fn optional_query(parser: &mut Parser) -> Parsed<Option<Query>> {
    (!parser.at_line_end()).then(|| parser.query()).transpose()
}

/// Takes a number, if it is all that is left on the line. A negative one counts as 0.
pub fn lone_number(parser: &mut Parser) -> Option<usize> {
    let start = parser.position();
    if !parser.at_line_end()
        && let Some(number) = parser.primary().ok().and_then(Term::as_small).filter(|_| parser.at_line_end())
    {
        return Some(usize::try_from(number).unwrap_or(0));
    }
    if parser.position() != start {
        parser.seek(start);
    }
    None
}

pub fn trace(parser: &mut Parser) -> Parsed<Action> {
    let word = parser.keyword(&["sld", "bu", "rounds", "ports", "domains", "on", "off"]);
    if let Some(word @ ("on" | "off")) = word {
        return action(move |session, host| {
            session.settings.tracing = word == "on";
            session.debugging().switch(Switch::NoTrace);
            host.show(&Outcome::message(format!("trace: {word}")));
            Ok(())
        });
    }
    let query = optional_query(parser)?;
    search(move |session, host| {
        let (engine, query) = (procedure(word, session), query.map(|query| session.linked(&query)));
        if engine == Engine::BottomUp {
            return trace::trace_bottom_up(
                &mut session.tracing(host),
                query.as_ref(),
                word == Some("rounds"),
            );
        }
        let effects = if query.is_some() { Effects::Run } else { Effects::Done };
        let Some(query) = query.or_else(|| session.asking.last.as_ref().map(|last| last.query.clone()))
        else {
            return Err(Problem::new("a top-down trace needs a query")
                .hint("write :trace sld QUERY; :trace bu needs none"));
        };
        session.refuse_choices(&query)?;
        match word {
            Some("domains") => trace::trace_domains(&mut session.tracing(host), &query, effects),
            Some("ports") => trace::trace_ports(&mut session.tracing(host), &query, effects),
            _ => trace::trace_top_down(&mut session.tracing(host), &query, engine, effects),
        }
    })
}

/// The engine that a command names, or else the one that is set.
pub fn procedure(word: Option<&str>, session: &Session) -> Engine {
    let named =
        |word| if matches!(word, "sld" | "ports" | "domains") { Engine::TopDown } else { Engine::BottomUp };
    word.map_or(session.settings.options.engine, named)
}

pub fn tree(parser: &mut Parser) -> Parsed<Action> {
    let start = parser.position();
    let word = parser.keyword(&["sld", "domains"]);
    // Alone, the word is the query.
    if word.is_some() && parser.at_line_end() {
        parser.seek(start);
    }
    let (word, query) = (word.filter(|_| parser.position() != start), query(parser)?);
    search(move |session, host| {
        let query = session.linked(&query);
        session.refuse_choices(&query)?;
        let env = &mut session.tracing(host);
        if word != Some("sld") && trace::draw_labelling(env, &query, word.is_some())? {
            return Ok(());
        }
        trace::draw_tree(env, &query)
    })
}
