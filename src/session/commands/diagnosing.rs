//! Not built yet.

use crate::session::table::Action;
use crate::syntax::{Parsed, Parser, SyntaxError};

pub fn whynot(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn conflicts(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub fn diagnoses(parser: &mut Parser) -> Parsed<Action> {
    Err(SyntaxError::new(parser.span(), "not built yet"))
}

pub struct Explanation {
    pub answer: crate::logic::Term,
    pub assumed: Vec<crate::logic::Term>,
}

pub struct Explanations {
    pub found: Vec<Explanation>,
    pub doubts: Vec<crate::engine::Doubt>,
    pub notes: Vec<String>,
    pub complete: bool,
}

impl crate::session::Session {
    pub(in crate::session) fn abduce(
        &mut self,
        _: &mut dyn crate::session::Host,
        _: &crate::logic::Query,
    ) -> Result<Explanations, crate::session::Problem> {
        Err(crate::session::Problem::new("not built yet"))
    }
}
