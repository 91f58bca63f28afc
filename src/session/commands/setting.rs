//! Not built yet.

use crate::session::table::Action;
use crate::syntax::{Parsed, Parser, SyntaxError};

pub fn engine(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn set(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}
