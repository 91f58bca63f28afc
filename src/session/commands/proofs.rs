//! Not built yet.

use crate::session::table::Action;
use crate::syntax::{Parsed, Parser, SyntaxError};

pub fn derivation(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn mirror(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn how(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}
