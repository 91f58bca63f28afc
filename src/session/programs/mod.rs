//! The knowledge base as a program for another system.

use super::Problem;
use crate::kb::KnowledgeBase;
use crate::logic::Terms;

/// A program that SWI-Prolog runs with the same answers.
pub fn prolog(_kb: &KnowledgeBase, _terms: &mut Terms) -> Result<String, Problem> {
    Err(Problem::new("Not built yet"))
}

/// A program whose one answer set, in clingo, holds the consequences.
pub fn clingo(_kb: &KnowledgeBase, _terms: &mut Terms) -> Result<String, Problem> {
    Err(Problem::new("Not built yet"))
}
