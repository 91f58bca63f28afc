//! A term as the body of a clause or query. Only its goals are respelled: an argument keeps its own functors.

use super::{Dialect, Parsed, Parser, SyntaxError};
use crate::logic::{
    Clause, Connective, Fold, Symbol, Term, View, conjuncts, disjuncts, is_conditional, symbol, walk_body,
};

impl Parser<'_> {
    /// The parts of a body, with every connective in its one spelling.
    pub(super) fn body(&mut self, body: Term) -> Parsed<Vec<Term>> {
        let mut fold = Fold::new(conjuncts(self.terms, body));
        while let Some(goal) = fold.next(|connective, parts| self.terms.connect(connective, parts)) {
            match (Connective::of(self.terms, goal), self.terms.view(goal)) {
                (Some(Connective::And), _) => fold.branch(symbol::AND, conjuncts(self.terms, goal)),
                (Some(Connective::Or), _) => fold.branch(symbol::OR, disjuncts(self.terms, goal)),
                // `~(a, b)` is the negation of a conjunction.
                (
                    _,
                    View::Compound(name @ (symbol::NOT | symbol::NOT_PROVABLE | symbol::NOT_WORD), parts),
                ) if self.negates(name, parts) => {
                    fold.branch(symbol::NOT, parts.iter().flat_map(|&part| conjuncts(self.terms, part)))
                }
                (_, View::Compound(name, parts)) if is_conditional(self.terms, goal) => {
                    fold.branch(name, parts.iter().copied())
                }
                (_, View::Compound(name, parts @ [_, _]))
                    if self.notation().operators.is_declared("|") && self.terms.text(name) == "|" =>
                {
                    fold.branch(symbol::OR, parts.iter().copied())
                }
                (_, View::Compound(name, &[_, right]))
                    if let Some(&at) = self.bracketed_arrows.get(&goal)
                        && self.dialect != Dialect::Stored
                        && !self.terms.is_number(right) =>
                {
                    let message = format!(
                        "this `{}` makes no rule: in a body it is an ordinary atom",
                        self.terms.text(name)
                    );
                    self.warnings
                        .push(SyntaxError::new(at, message).hint("give the inner rule a clause of its own"));
                    fold.leaf(goal);
                }
                (_, View::Compound(symbol::CONS, _)) if self.names_files(goal) => {
                    let consult = self.terms.symbol("consult");
                    fold.leaf(self.terms.compound(consult, &[goal]));
                }
                // SWI-Prolog's `$` is a cut that also asks for a check of determinism.
                (_, View::Name(name)) if self.dialect == Dialect::Prolog && self.terms.text(name) == "$" => {
                    fold.leaf(Term::name(symbol::CUT))
                }
                _ if self.is_procedural(goal) => fold.leaf(goal),
                (_, View::Variable(_)) => fold.leaf(self.terms.compound(symbol::CALL, &[goal])),
                // A program can assert a goal that could not be typed, such as the number in `\+ 1`.
                _ if self.dialect == Dialect::Stored => fold.leaf(goal),
                _ => {
                    self.check_atom(goal)?;
                    fold.leaf(goal);
                }
            }
        }
        Ok(fold.values.into_vec())
    }

    /// `not(In, Out)` is a predicate of the program's own, such as a logic gate.
    fn negates(&self, name: Symbol, parts: &[Term]) -> bool {
        let are_atoms = || parts.iter().all(|&part| self.terms.functor(part).is_some());
        parts.len() == 1 || self.dialect == Dialect::Textbook && (name != symbol::NOT_WORD || are_atoms())
    }

    /// Whether `goal` is a cut, or `X^Goal` where the `^` cannot be a mistake for "and".
    fn is_procedural(&self, goal: Term) -> bool {
        match self.terms.view(goal) {
            View::Name(name) => name == symbol::CUT,
            View::Compound(name, &[left, right]) if self.terms.text(name) == "^" => {
                let quantifies = left.is_variable() || self.terms.as_pair(left, symbol::CONS).is_some();
                quantifies && !right.is_variable()
            }
            _ => false,
        }
    }

    /// Whether `list` is Prolog's way to load files: `[family, 'notes.pl']`.
    pub(super) fn names_files(&self, list: Term) -> bool {
        self.terms.items(list).is_some_and(|items| !items.iter().any(|&item| self.terms.is_number(item)))
    }

    /// A variable that stands as a goal and nowhere else is a proposition written with a capital.
    pub(super) fn check_called_variables(&self, clause: &Clause) -> Parsed<()> {
        if clause.names().is_empty() || self.dialect != Dialect::Textbook {
            return Ok(());
        }
        let mut called = Vec::new();
        walk_body(self.terms, clause.body(), (), |goal, connective, ()| {
            if connective != Some(Connective::Call) {
                return Some(());
            }
            called.extend(self.terms.arguments(goal)[0].as_variable());
            None
        });
        let occurrences = if called.is_empty() { Vec::new() } else { clause.occurrences(self.terms) };
        match called.iter().find(|variable| occurrences[variable.index()] == 1) {
            Some(variable) if self.find(&["call"]) == self.span() => {
                Err(self.variable_as_atom(clause.names()[variable.index()]))
            }
            _ => Ok(()),
        }
    }
}
