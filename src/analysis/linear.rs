//! Linear recursion, for which a table's clauses need only be joined with the answers that are new.

use super::{Dependencies, any_subterm};
use crate::builtins::{Control, Kind};
use crate::kb::KnowledgeBase;
use crate::logic::{Functor, Term, Terms, symbol};

/// Whether each clause in the recursion of `functor` makes at most one recursive call, which is a plain goal of a
/// body that has no cut. It is false wherever a goal could be called that the clauses do not show.
pub fn is_linear(kb: &KnowledgeBase, terms: &Terms, functor: Functor) -> bool {
    let graph = Dependencies::of_predicates(kb, terms, [functor]);
    let mentions = |body: &[Term], name| {
        any_subterm(terms, body, |term| terms.functor(term).is_some_and(|own| own.name == name))
    };
    let hides_calls = |&predicate: &Functor| {
        kb.row(terms, predicate).is_some_and(|row| {
            matches!(row.kind, Kind::Control(Control::Call | Control::Phrase | Control::Operation(_)))
        })
    };
    if graph.predicates.iter().any(hides_calls)
        || graph.rules(kb).any(|id| mentions(kb.clause(id).body(), symbol::CALL))
    {
        return false;
    }
    let component = graph.component_of[0];
    let is_recursive = |called: Functor| graph.component(called) == Some(component);
    let mut rules = graph.components[component].iter().flat_map(|&node| kb.rules_for(graph.predicates[node]));
    rules.all(|&id| {
        let (body, mut calls) = (kb.clause(id).body(), 0);
        kb.each_atom(terms, body, |_, called, _| calls += usize::from(is_recursive(called)));
        let is_plain = body.iter().any(|&goal| terms.functor(goal).is_some_and(is_recursive));
        calls == 0 || calls == 1 && is_plain && !mentions(body, symbol::CUT)
    })
}
