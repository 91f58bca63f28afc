//! The connectives of a clause body, and the one way to walk over them.

use super::{Functor, Symbol, Term, Terms, View, preorder, symbol};

/// The most goals and connectives in a body that a program makes. Storing a clause cannot be broken off.
pub const MOST_BODY_PARTS: u32 = 2_000_000;

/// A goal that is made of other goals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Not,
    Call,
}

impl Connective {
    #[inline]
    pub fn of(terms: &Terms, goal: Term) -> Option<Connective> {
        Connective::named(terms.functor(goal)?)
    }

    #[inline]
    pub fn named(functor: Functor) -> Option<Connective> {
        match (functor.name, functor.arity) {
            (symbol::AND | symbol::COMMA, 2) => Some(Connective::And),
            (symbol::OR, 2) => Some(Connective::Or),
            (symbol::NOT | symbol::NOT_PROVABLE | symbol::NOT_WORD, 1) => Some(Connective::Not),
            (symbol::CALL, 1) => Some(Connective::Call),
            _ => None,
        }
    }
}

/// Whether a goal stands under a negation, at any depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Polarity {
    Positive,
    Negative,
}

/// Visits `goals` and the goals inside their connectives, outermost first and from left to right.
///
/// Each goal is visited with a state, such as its polarity. For a connective, `visit` returns the state to visit its
/// operands with, or `None` to skip them.
#[inline]
pub fn walk_body<S: Copy>(
    terms: &Terms,
    goals: &[Term],
    start: S,
    mut visit: impl FnMut(Term, Option<Connective>, S) -> Option<S>,
) {
    let mut pending = Vec::new();
    for &goal in goals {
        let mut next = Some((goal, start));
        while let Some((goal, state)) = next {
            let connective = Connective::of(terms, goal);
            if let (Some(inner), Some(_)) = (visit(goal, connective, state), connective) {
                pending.extend(terms.arguments(goal).iter().rev().map(|&operand| (operand, inner)));
            }
            next = pending.pop();
        }
    }
}

/// Visits each goal of a body that has no goal written inside it. `call(X)` is such a goal if `X` is a variable.
#[inline]
pub fn each_leaf(terms: &Terms, goals: &[Term], mut visit: impl FnMut(Term, Polarity)) {
    walk_body(terms, goals, Polarity::Positive, |goal, connective, polarity| match connective {
        Some(Connective::Not) => Some(Polarity::Negative),
        Some(Connective::And | Connective::Or) => Some(polarity),
        Some(Connective::Call) if !terms.arguments(goal)[0].is_variable() => Some(polarity),
        Some(Connective::Call) | None => {
            visit(goal, polarity);
            None
        }
    });
}

/// `goals` and the goals inside their connectives and conditionals, outermost first and from left to right.
pub fn body_parts<'a>(terms: &'a Terms, goals: &'a [Term]) -> impl Iterator<Item = Term> {
    let operands = |&goal: &Term| if is_control(terms, goal) { terms.arguments(goal) } else { &[] };
    preorder(goals.iter().copied(), move |goal| operands(goal).iter().copied())
}

/// Whether `goal` is a connective or a conditional.
pub fn is_control(terms: &Terms, goal: Term) -> bool {
    Connective::of(terms, goal).is_some() || is_conditional(terms, goal)
}

impl Terms {
    /// `goals` under a connective or the arrow of a conditional. Several under a negation are a conjunction.
    pub fn connect(&mut self, connective: Symbol, goals: &[Term]) -> Term {
        if Connective::named(Functor::new(connective, 1)) != Some(Connective::Not) {
            return self.join(connective, goals);
        }
        let denied = self.join(symbol::AND, goals);
        self.compound(connective, &[denied])
    }
}

/// The parts of a conjunction, however it is bracketed.
pub fn conjuncts(terms: &Terms, goal: Term) -> Vec<Term> {
    let mut found = Vec::new();
    let mut pending = vec![goal];
    while let Some(term) = pending.pop() {
        match terms.view(term) {
            View::Compound(symbol::AND | symbol::COMMA, &[left, right]) => pending.extend([right, left]),
            _ => found.push(term),
        }
    }
    found
}

/// The branches of a disjunction, however it is bracketed. Joined by `;` again, they mean the same.
///
/// So a bracket that limits the reach of an if-then stays one branch, as the first does in `(a -> b ; c) ; d`.
pub fn disjuncts(terms: &Terms, goal: Term) -> Vec<Term> {
    let mut found = Vec::new();
    let mut pending = vec![goal];
    while let Some(term) = pending.pop() {
        match terms.as_pair(term, symbol::OR) {
            Some((left, right)) if has_conditional_branch(terms, left) => {
                found.push(left);
                pending.push(right);
            }
            Some((left, right)) => pending.extend([right, left]),
            None => found.push(term),
        }
    }
    found
}

fn has_conditional_branch(terms: &Terms, mut goal: Term) -> bool {
    while let Some((branch, rest)) = terms.as_pair(goal, symbol::OR) {
        if is_conditional(terms, branch) {
            return true;
        }
        goal = rest;
    }
    is_conditional(terms, goal)
}

/// Whether `goal` is `Condition -> Then` or `Condition *-> Then`.
pub fn is_conditional(terms: &Terms, goal: Term) -> bool {
    matches!(terms.view(goal), View::Compound(symbol::THEN | symbol::SOFT_THEN, [_, _]))
}
