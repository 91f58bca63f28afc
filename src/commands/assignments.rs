//! `:question` and `:test`, which `ponens sheet` and `ponens grade` read, and a session only checks.

use crate::commands::table::{Action, action};
use crate::exercises::assignment::{Question, question};
use crate::outcome::Outcome;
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
    question::query(parser).and_then(|_| nothing())
}
