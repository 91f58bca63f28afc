//! Not built yet.

use crate::session::table::Action;
use crate::syntax::{Parsed, Parser, SyntaxError};

pub fn models(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn model(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn minimal(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn entails(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn procedures(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn interpret(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn eval(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn ground(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn apply(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn unify(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

#[derive(Default)]
pub struct SemanticsState {}
