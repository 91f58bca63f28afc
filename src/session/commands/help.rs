//! Not built yet.

use crate::session::table::Action;
use crate::syntax::{Parsed, Parser, SyntaxError};

pub fn help(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn quit(_: &mut Parser) -> Parsed<Action> {
    crate::session::table::action(|session, _| {
        session.has_quit = true;
        Ok(())
    })
}
