//! The order in which a body passes its bindings on, which does not depend on how it was written.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Compiler;
use super::draft::{Callee, Draft, Goal, Role};
use crate::logic::{Builtin, Term, Variable, symbol};

pub type Bound = FxHashSet<Variable>;

/// The lowest rank goes first, and among equals the goal written first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Test,
    FactsChecked,
    FactsLookedUp,
    Denial,
    RulesChecked,
    RulesLookedUp,
    Computation,
    FactsScanned,
    RulesScanned,
    /// It may put a question to the user.
    Asking,
    /// One of its clauses will be left with a variable that nothing binds.
    HalfReady,
    Unready,
    /// It cannot run at all yet.
    Waiting,
}

/// The goals of a body that are still to be placed.
pub struct Agenda {
    ranked: BTreeSet<(Rank, usize)>,
    ranks: Vec<Rank>,
    goals_of: FxHashMap<Variable, Vec<usize>>,
    pub bound: Bound,
}

/// How far into the callees, and in how long a body, it is worked out whether a call can run.
const MOST_DEPTH: usize = 12;
const MOST_GOALS: usize = 48;

impl Agenda {
    pub fn new(compiler: &mut Compiler, draft: &Draft, bound: Bound) -> Agenda {
        let ranks: Vec<Rank> =
            draft.goals.iter().map(|goal| compiler.rank(goal, &bound, MOST_DEPTH)).collect();
        let mut goals_of: FxHashMap<Variable, Vec<usize>> = FxHashMap::default();
        for (at, goal) in draft.goals.iter().enumerate() {
            goal.variables.iter().for_each(|&variable| goals_of.entry(variable).or_default().push(at));
        }
        Agenda { ranked: ranks.iter().copied().zip(0..).collect(), ranks, goals_of, bound }
    }

    /// Takes the best goal that can run.
    pub fn take(&mut self) -> Option<usize> {
        self.ranked.first().filter(|first| first.0 != Rank::Waiting)?;
        self.ranked.pop_first().map(|first| first.1)
    }

    pub fn left(&self) -> impl ExactSizeIterator<Item = usize> {
        self.ranked.iter().map(|entry| entry.1)
    }

    /// Whether a goal that is still to be placed has this variable.
    pub fn needs(&mut self, variable: Variable) -> bool {
        let Some(goals) = self.goals_of.get_mut(&variable) else { return false };
        while goals.pop_if(|at| !self.ranked.contains(&(self.ranks[*at], *at))).is_some() {}
        !goals.is_empty()
    }

    pub fn bind(&mut self, compiler: &mut Compiler, draft: &Draft, variables: &[Variable]) {
        let fresh = variables.iter().filter(|&&variable| self.bound.insert(variable));
        let touched: BTreeSet<usize> =
            fresh.filter_map(|variable| self.goals_of.get(variable)).flatten().copied().collect();
        for at in touched {
            if self.ranked.remove(&(self.ranks[at], at)) {
                self.ranks[at] = compiler.rank(&draft.goals[at], &self.bound, MOST_DEPTH);
                self.ranked.insert((self.ranks[at], at));
            }
        }
    }
}

impl Compiler<'_> {
    pub(super) fn is_bound(&self, term: Term, bound: &Bound) -> bool {
        match term.as_variable() {
            Some(variable) => bound.contains(&variable),
            None => {
                term.is_ground()
                    || self.terms.variables(&[term]).iter().all(|variable| bound.contains(variable))
            }
        }
    }

    /// Which arguments of a call are known.
    pub(super) fn adornment(&self, goal: &Goal, bound: &Bound) -> Vec<bool> {
        goal.arguments.iter().map(|&argument| self.is_bound(argument, bound)).collect()
    }

    fn rank(&mut self, goal: &Goal, bound: &Bound, depth: usize) -> Rank {
        let is_ready = goal.variables.iter().all(|variable| bound.contains(variable));
        let callee = match goal.role {
            Role::Solved => return Rank::Test,
            Role::Test(Builtin::Is) if self.is_bound(self.terms.arguments(goal.arguments[0])[1], bound) => {
                return Rank::Computation;
            }
            Role::Test(_) if is_ready => return Rank::Test,
            Role::Fails(callee) if is_ready => {
                return if self.traits(callee).asks { Rank::Asking } else { Rank::Denial };
            }
            Role::Test(_) | Role::Fails(_) => return Rank::Waiting,
            Role::Holds(callee) => callee,
        };
        let known = self.adornment(goal, bound);
        let is_keyed = known.contains(&true);
        match (self.has_rules(callee), is_ready, is_keyed) {
            (true, ..) if !self.can_run(callee, &known, depth) => {
                if is_keyed {
                    Rank::HalfReady
                } else {
                    Rank::Unready
                }
            }
            (true, ..) if self.traits(callee).asks => Rank::Asking,
            (false, true, _) => Rank::FactsChecked,
            (false, _, true) => Rank::FactsLookedUp,
            (false, ..) => Rank::FactsScanned,
            (true, true, _) => Rank::RulesChecked,
            (true, _, true) => Rank::RulesLookedUp,
            (true, ..) => Rank::RulesScanned,
        }
    }

    /// Whether every clause of the callee binds all its variables, given these arguments. It errs towards yes.
    fn can_run(&mut self, callee: Callee, known: &[bool], depth: usize) -> bool {
        if !self.traits(callee).needy || depth == 0 {
            return true;
        }
        if let Some(predicate) = self.askable(callee) {
            return !known.contains(&false) || predicate.name == symbol::EQUAL && known[0];
        }
        if let Some(&can) = self.runnable.get(&(callee, known.to_vec())) {
            return can;
        }
        self.runnable.insert((callee, known.to_vec()), true);
        let can = self
            .drafts(callee)
            .iter()
            .all(|draft| draft.goals.len() > MOST_GOALS || self.can_finish(draft, known, depth - 1));
        self.runnable.insert((callee, known.to_vec()), can);
        can
    }

    fn can_finish(&mut self, draft: &Draft, known: &[bool], depth: usize) -> bool {
        let mut bound: Bound =
            self.terms.variables(&super::known_only(&draft.head, known)).into_iter().collect();
        let mut left: Vec<&Goal> = draft.goals.iter().collect();
        while let Some(at) = left.iter().position(|goal| self.rank(goal, &bound, depth) < Rank::HalfReady) {
            bound.extend(&left.remove(at).variables);
        }
        left.is_empty() && draft.head.iter().all(|&argument| self.is_bound(argument, &bound))
    }
}
