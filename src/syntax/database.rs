//! Clauses as the terms that `assert/1` takes and `clause/2` gives.

use super::{Dialect, Parser};
use crate::logic::{Clause, Connective, Functor, Symbol, Term, Terms, conjuncts, is_conditional, symbol};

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
    let unnamed =
        vec![symbol::ANONYMOUS; if term.is_ground() { 0 } else { terms.variable_bound(&[term]) as usize }];
    let mut letters = (0..).flat_map(|round| {
        ('A'..='Z').map(move |c| if round == 0 { c.to_string() } else { format!("{c}{round}") })
    });
    // Sharing can make a term exponentially larger than it is, so its variables are not counted.
    let names: Vec<Symbol> = unnamed.iter().zip(&mut letters).map(|(_, name)| terms.symbol(&name)).collect();
    let Some((head, body)) = rule else { return Clause::new(term, &[], &names) };
    let respelled = Parser::new("", terms).in_dialect(Dialect::Stored).body(body);
    Clause::new(head, &respelled.unwrap_or_else(|_| conjuncts(terms, body)), &names).written_with(terms, body)
}

/// A body with Prolog's own connectives, which is what a meta-interpreter looks for.
pub fn body_as_prolog(terms: &mut Terms, clause: &Clause) -> Term {
    enum Task {
        Visit(Term),
        Join(Symbol, usize),
    }
    let (mut tasks, mut done) =
        (clause.body().iter().rev().map(|&goal| Task::Visit(goal)).collect::<Vec<_>>(), Vec::new());
    while let Some(task) = tasks.pop() {
        let (goal, name) = match task {
            Task::Join(name, count) => {
                let parts = done.split_off(done.len() - count);
                (terms.compound(name, &parts), None)
            }
            Task::Visit(goal) => match Connective::of(terms, goal) {
                Some(Connective::And) => (goal, Some(symbol::COMMA)),
                Some(Connective::Not) => (goal, Some(clause.negation())),
                Some(Connective::Or) => (goal, Some(symbol::OR)),
                _ => (
                    goal,
                    terms.functor(goal).map(|functor| functor.name).filter(|_| is_conditional(terms, goal)),
                ),
            },
        };
        match name {
            Some(name) => {
                tasks.push(Task::Join(name, terms.arguments(goal).len()));
                tasks.extend(terms.arguments(goal).iter().rev().map(|&part| Task::Visit(part)));
            }
            None => done.push(goal),
        }
    }
    terms.join(symbol::COMMA, &done)
}
