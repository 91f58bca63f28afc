//! Clauses as the terms that `assert/1` takes and `clause/2` gives.

use super::{Dialect, Parser};
use crate::logic::{
    Clause, Connective, Fold, Functor, Symbol, Term, Terms, View, conjuncts, is_conditional, symbol,
};

/// Whether a knowledge base can hold a fact with this functor.
pub fn can_head_clause(terms: &Terms, functor: Functor) -> bool {
    let is_notation = matches!(
        (terms.text(functor.name), functor.arity),
        (":-" | "<-" | "-->" | "[|]", 2) | (":-" | "?-", 1)
    );
    !is_notation && !terms.is_reserved(functor)
}

/// The clause for a fact or for `Head :- Body`, whose variables are numbered in order. They are named `A`, `B`, ….
pub fn clause_of_term(terms: &mut Terms, term: Term) -> Clause {
    let rule = terms.as_pair(term, symbol::NECK);
    let count = if term.is_ground() { 0 } else { terms.variable_bound(&[term]) as usize };
    let letters = (0..).flat_map(|round| {
        ('A'..='Z').map(move |c| if round == 0 { c.to_string() } else { format!("{c}{round}") })
    });
    // Sharing can make a term exponentially larger than it is, so its variables are not counted.
    let names: Vec<Symbol> = letters.take(count).map(|name| terms.symbol(&name)).collect();
    let Some((head, body)) = rule else { return Clause::new(term, &[], &names) };
    Clause::new(head, &respelled_body(terms, body), &names).written_with(terms, body)
}

/// The parts of a body, with every connective in its one spelling.
pub fn respelled_body(terms: &mut Terms, body: Term) -> Vec<Term> {
    let respelled = Parser::new("", terms).in_dialect(Dialect::Stored).body(body);
    respelled.unwrap_or_else(|_| conjuncts(terms, body))
}

/// A body with Prolog's own connectives, which is what a meta-interpreter looks for.
pub fn body_as_prolog(terms: &mut Terms, clause: &Clause) -> Term {
    let mut fold = Fold::new(clause.body().iter().copied());
    while let Some(goal) = fold.next(|name, parts| terms.compound(name, parts)) {
        let parts = terms.arguments(goal).iter().copied();
        match (Connective::of(terms, goal), terms.view(goal)) {
            (Some(Connective::And), _) => fold.branch(symbol::COMMA, parts),
            (Some(Connective::Not), _) => fold.branch(clause.negation(), parts),
            (Some(Connective::Or), _) => fold.branch(symbol::OR, parts),
            (_, View::Compound(arrow, _)) if is_conditional(terms, goal) => fold.branch(arrow, parts),
            _ => fold.leaf(goal),
        }
    }
    terms.join(symbol::COMMA, &fold.values)
}
