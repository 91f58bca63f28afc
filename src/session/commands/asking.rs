//! Not built yet.

use crate::session::table::Action;
use crate::syntax::{Parsed, Parser, SyntaxError};

pub fn ask(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn more(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn count(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn stats(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

#[derive(Default)]
pub struct Inquiry {}

impl crate::session::Session {
    /// Where a stepped derivation stands, for the prompt.
    pub fn stepping_at(&self) -> Option<String> {
        None
    }
    /// To be called after every statement: ends what a change to the knowledge base has made stale.
    pub(in crate::session) fn notice_change(&mut self, _host: &mut dyn crate::session::Host) {}
}
