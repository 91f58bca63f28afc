//! Not built yet.

use crate::session::table::Action;
use crate::syntax::{Parsed, Parser, SyntaxError};

pub fn trace(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn tree(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

impl crate::session::Session {
    pub(in crate::session) fn trace_by_engine(
        &mut self,
        _: &mut dyn crate::session::Host,
        _: &crate::logic::Query,
    ) -> crate::session::table::Done {
        Err(crate::session::Problem::new("not built yet"))
    }
}
