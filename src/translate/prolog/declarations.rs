//! The directives that a pure program and a procedural one both need.

use super::syntax;
use crate::logic::{DoubleQuotes, Functor, Terms};
use crate::syntax::can_head_clause;

pub const RENAMED: &str = "Prolog keeps these names for itself, so here:";
pub const REDEFINED: &str = "These are the knowledge base's own, and not Prolog's.";

pub fn operators(terms: &Terms) -> impl Iterator<Item = String> {
    terms.operators.declarations().map(|(name, operator)| {
        format!(":- op({}, {}, {}).", operator.priority, operator.specifier.name(), syntax::operand(name))
    })
}

/// For the queries that follow. The clauses were written with strings as strings.
pub fn double_quotes(terms: &Terms) -> Option<String> {
    let flag = terms.operators.double_quotes;
    (flag != DoubleQuotes::String).then(|| format!(":- set_prolog_flag(double_quotes, {}).", flag.name()))
}

/// The directive that makes a predicate false while it has no clauses. ponens refuses it for a few, such as `<-`.
pub fn dynamic(terms: &Terms, functor: Functor, indicator: &str) -> String {
    if can_head_clause(terms, functor) {
        format!(":- dynamic {indicator}.")
    } else {
        format!(":- catch(dynamic({indicator}), _, true).")
    }
}

pub fn redefinition(name: &str, arity: u32) -> String {
    format!(":- redefine_system_predicate({}).", syntax::general(name, arity, |_| "_".to_owned()))
}
