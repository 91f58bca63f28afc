//! The lines of an assignment. `ponens sheet` and `ponens grade` read them, and a session mostly just checks them.

use crate::commands::table::{Action, action};
use crate::exercises::assignment::{Question, QuestionOption};
use crate::outcome::{Outcome, Problem};
use crate::syntax::{Parsed, Parser};

fn nothing() -> Parsed<Action> {
    action(|session, host| {
        if !session.files.is_reading() {
            host.show(&Outcome::notice(
                "this belongs in the file of an assignment, for ponens sheet and ponens grade",
            ));
        }
        Ok(())
    })
}

pub fn question(parser: &mut Parser) -> Parsed<Action> {
    Question::read(parser).and_then(|_| nothing())
}

pub fn test(parser: &mut Parser) -> Parsed<Action> {
    QuestionOption::test(parser).and_then(|_| nothing())
}

pub fn forbid(parser: &mut Parser) -> Parsed<Action> {
    QuestionOption::forbid(parser).and_then(|_| nothing())
}

pub fn require(parser: &mut Parser) -> Parsed<Action> {
    QuestionOption::require(parser).and_then(|_| nothing())
}

/// In a file, loading has dealt with it already. At the prompt, it goes to another section of the last file.
pub fn section(parser: &mut Parser) -> Parsed<Action> {
    let title = parser.rest_of_line().0.to_owned();
    action(move |session, host| {
        if session.files.is_reading() {
            return Ok(());
        }
        let unloaded = || Problem::new("no file has been loaded").hint(":load FILE loads one");
        let path = session.files.latest.clone().ok_or_else(unloaded)?;
        let text = session.files.read_text(host, &path, session.settings.limits.memory)?;
        session.load_section(host, &path, &text, Some(&title))
    })
}
