//! `:step`, and the commands that go on with it.

use super::tracing::{lone_number, optional_query, procedure, query};
use crate::commands::table::{Action, action, search};
use crate::engine::Engine;
use crate::outcome::{Done, InView, Outcome, Problem};
use crate::syntax::{Parsed, Parser, SyntaxError};
use crate::trace::{self, Environment, StepCommand, Stepping};

pub fn step(parser: &mut Parser) -> Parsed<Action> {
    let word = parser.keyword(&["sld", "bu"]);
    let query = if word == Some("bu") { optional_query(parser)? } else { Some(query(parser)?) };
    search(move |session, host| {
        let (stepping, done) = match query.map(|query| session.linked(&query)) {
            Some(query) if procedure(word, session) != Engine::BottomUp => {
                session.refuse_choices(&query)?;
                (trace::step_top_down(&mut session.tracing(host), &query), Ok(()))
            }
            query => trace::step_bottom_up(&mut session.tracing(host), query)?,
        };
        session.asking.stepping = Some(stepping);
        done
    })
}

/// A number, which may stand in brackets as a clause's does.
fn number(parser: &mut Parser) -> Parsed<usize> {
    if parser.at_line_end() {
        return Err(parser.error("a number must follow"));
    }
    let span = parser.next_span();
    let number = parser.primary()?.as_small().and_then(|number| usize::try_from(number).ok());
    number.ok_or_else(|| SyntaxError::new(span, "expected a number"))
}

pub fn command(command: StepCommand) -> Parsed<Action> {
    stepping(move |stepping, env| stepping.execute(env, command))
}

/// The action of a command that goes on with the derivation.
fn stepping(run: impl FnOnce(&mut Stepping, &mut dyn Environment) -> Done + 'static) -> Parsed<Action> {
    search(move |session, host| {
        let Some(mut stepping) = session.asking.stepping.take() else {
            return Err(Problem::new("no derivation is being stepped through")
                .hint("begin one with :step sld QUERY or :step bu"));
        };
        let done = run(&mut stepping, &mut session.tracing(host));
        session.asking.stepping = Some(stepping);
        done
    })
}

pub fn select(parser: &mut Parser) -> Parsed<Action> {
    if parser.at_line_end() {
        return Err(parser.error("an atom or its number must follow"));
    } else if let Some(number) = lone_number(parser) {
        return command(StepCommand::Select(number));
    }
    let atom = parser.query()?;
    stepping(move |stepping, env| stepping.select_named(env, &atom))
}

pub fn choose(parser: &mut Parser) -> Parsed<Action> {
    let start = parser.position();
    if !parser.at_line_end() && parser.primary().is_ok_and(|term| term.as_small().is_none()) {
        parser.seek(start);
        let span = parser.next_span();
        return match *parser.query()?.body() {
            [atom] => command(StepCommand::Add(atom)),
            _ => Err(SyntaxError::new(span, "expected the number of a clause, or one atom")),
        };
    }
    parser.seek(start);
    let clause = number(parser)?;
    command(StepCommand::Choose(clause, if parser.at_line_end() { None } else { Some(number(parser)?) }))
}

pub fn stop(_: &mut Parser) -> Parsed<Action> {
    action(|session, host| {
        host.keep_in_view(InView::Derivation(None));
        host.show(&match session.asking.stepping.take() {
            Some(_) => Outcome::message("left the derivation"),
            None => Outcome::notice("no derivation is being stepped through"),
        });
        Ok(())
    })
}
