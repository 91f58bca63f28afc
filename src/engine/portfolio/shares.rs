//! How a portfolio's time and memory are shared out.
//!
//! While depth-first search may simply end, the others together get about a tenth of its time, and little memory. Where
//! there is a sign that it does much needless work, bottom-up gets half of the time; where there is one that it will not
//! end, the others get most of it. In both cases they get whatever memory there is.

use rustc_hash::FxHashSet;

use super::schedule::Finder;
use crate::analysis::ProgramAnalysis;
use crate::engine::Context;
use crate::logic::{Functor, Term, Terms};

/// What may be expected of depth-first search.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Outlook {
    #[default]
    MayEnd,
    /// It keeps repeating its calls, or the clauses are [relational](is_relational).
    Wasteful,
    /// It has been cut at the depth limit, or the query reaches a left recursion.
    Endless,
}

impl Finder {
    /// The time that a unit of its work takes, in steps of compiled depth-first search.
    pub(super) fn cost(self) -> u64 {
        if matches!(self, Finder::Deepening | Finder::Tabling) { 10 } else { 1 }
    }

    /// Its share of the time is inversely proportional to this. The `leader` found the latest answer.
    pub(super) fn weight(self, outlook: Outlook, leader: Finder) -> u64 {
        match (outlook, self) {
            (Outlook::MayEnd, Finder::DepthFirst | Finder::Unaided) => 1,
            (Outlook::MayEnd, _) if self == leader => 4,
            (Outlook::MayEnd, Finder::Deepening | Finder::Tabling) => 48,
            (Outlook::MayEnd, _) => 24,
            // The sign may mislead, so this is about an even split: a row is quicker to visit than a step is to make.
            (Outlook::Wasteful, Finder::DepthFirst | Finder::Unaided) => 4,
            (Outlook::Wasteful, Finder::Deepening) if self != leader => 192,
            (Outlook::Wasteful, Finder::Deepening | Finder::Tabling) => 32,
            (Outlook::Wasteful, _) => 1,
            (Outlook::Endless, Finder::DepthFirst | Finder::Unaided) => 16,
            (Outlook::Endless, Finder::BottomUp(_)) if self == leader => 1,
            (Outlook::Endless, _) if self == leader => 2,
            (Outlook::Endless, Finder::Deepening) => 8,
            (Outlook::Endless, Finder::Tabling) => 4,
            (Outlook::Endless, _) => 2,
        }
    }
}

/// The memory beyond which a rival waits, beside a depth-first search that has made `steps` and holds `bytes`. It grows
/// with the square of the steps: a search of a second hardly notices it, and one that goes on is still overtaken.
pub fn allowance(cx: &Context, steps: u64, bytes: usize) -> u64 {
    const LEAST: u64 = 1 << 19;
    let earned = (steps >> 16).saturating_pow(2).saturating_add(LEAST);
    earned.min(cx.budget.most_bytes() / 12) + (bytes / 16 + cx.kb.bytes()) as u64
}

/// Whether the body of every clause binds all its variables. Such clauses describe relations, and were seldom written
/// with the order of a depth-first search in mind, as those are that take a list apart or count down.
pub fn is_relational(analysis: &ProgramAnalysis) -> bool {
    analysis.whole.suits_bottom_up() && !analysis.whole.not_range_restricted
}

/// Whether some predicate that is searched top-down calls itself first of all, perhaps through others, on nothing smaller.
pub fn has_left_recursion(cx: &Context, analysis: &ProgramAnalysis) -> bool {
    /// A chain of so many first calls is taken for a cycle.
    const LONGEST: usize = 16;
    let first_call = |id| {
        let (clause, terms) = (cx.kb.clause(id), &*cx.terms);
        let goal = *clause.body().first()?;
        let (caller, callee) = (terms.functor(clause.head)?, terms.functor(goal)?);
        let is_searched = analysis.is_recursive(caller) && !analysis.is_recursive_datalog(caller);
        (is_searched && takes_nothing_apart(terms, clause.head, goal)).then_some((caller, callee))
    };
    let mut calls: Vec<(Functor, Functor)> = analysis.graph.rules(cx.kb).filter_map(first_call).collect();
    for _ in 0..LONGEST {
        let callers: FxHashSet<Functor> = calls.iter().map(|call| call.0).collect();
        calls.retain(|call| callers.contains(&call.1));
    }
    !calls.is_empty()
}

/// Whether each argument of the goal is one of the head's, or has only new variables. A constant that replaces another
/// is progress, as from one state of an automaton to the next.
fn takes_nothing_apart(terms: &Terms, head: Term, goal: Term) -> bool {
    let (given, variables) = (terms.arguments(head), terms.variables(&[head]));
    terms.arguments(goal).iter().enumerate().all(|(at, argument)| {
        let is_new = || terms.variables(&[*argument]).iter().all(|variable| !variables.contains(variable));
        let fits =
            argument.as_variable().is_some() || given.get(at).is_none_or(|own| own.as_variable().is_some());
        given.get(at) == Some(argument) || fits && (given.contains(argument) || is_new())
    })
}
