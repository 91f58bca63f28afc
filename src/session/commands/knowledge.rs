//! Not built yet.

use crate::session::table::Action;
use crate::syntax::{Parsed, Parser, SyntaxError};

pub fn list(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn retract(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn clear(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn undo(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn redo(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn constants(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn forget(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}
