//! Sideways information passing: the order in which a body's goals bind variables, whatever their written order.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Compiler;
use super::normalise::{Callee, Goal, NormalisedRule, Role};
use crate::builtins::Builtin;
use crate::logic::{Term, Variable, symbol};

pub type Bound = FxHashSet<Variable>;

/// The lowest rank goes first, and among equals the goal written first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Test,
    FactsChecked,
    FactsLookedUp,
    Negation,
    RulesChecked,
    RulesLookedUp,
    Computation,
    FactsScanned,
    RulesScanned,
    /// It may put a question to the user.
    Asking,
    /// The callee needs more arguments than are bound. A call with none bound ranks later.
    Unready {
        readiness: Readiness,
        is_open: bool,
    },
    /// It cannot run at all yet.
    Waiting,
}

/// Whether a callee's clauses can run with the arguments that are bound; the worst case among them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Readiness {
    Runs,
    /// A variable of its head has to range over the constants.
    Ranges,
    /// A goal waits for a variable that nothing binds.
    Waits,
}

/// The goals of a body that are still to be placed.
pub struct Agenda {
    ranked: BTreeSet<(Rank, usize)>,
    ranks: Vec<Rank>,
    goals_of: FxHashMap<Variable, Vec<usize>>,
    pub bound: Bound,
}

/// Bounds on the analysis of whether a call can run: the depth of callees, and the length of a body.
const MOST_DEPTH: usize = 12;
const MOST_GOALS: usize = 48;

impl Agenda {
    pub fn new(compiler: &mut Compiler, normalised: &NormalisedRule, bound: Bound) -> Agenda {
        let ranks: Vec<Rank> =
            normalised.goals.iter().map(|goal| compiler.rank(goal, &bound, MOST_DEPTH)).collect();
        let mut goals_of: FxHashMap<Variable, Vec<usize>> = FxHashMap::default();
        for (at, goal) in normalised.goals.iter().enumerate() {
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

    pub fn bind(&mut self, compiler: &mut Compiler, normalised: &NormalisedRule, variables: &[Variable]) {
        let fresh = variables.iter().filter(|&&variable| self.bound.insert(variable));
        let touched: BTreeSet<usize> =
            fresh.filter_map(|variable| self.goals_of.get(variable)).flatten().copied().collect();
        for at in touched {
            if self.ranked.remove(&(self.ranks[at], at)) {
                self.ranks[at] = compiler.rank(&normalised.goals[at], &self.bound, MOST_DEPTH);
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
                return if self.traits(callee).asks { Rank::Asking } else { Rank::Negation };
            }
            Role::Test(_) | Role::Fails(_) => return Rank::Waiting,
            Role::Holds(callee) => callee,
        };
        let known = self.adornment(goal, bound);
        let is_keyed = known.contains(&true);
        match (self.has_rules(callee), is_ready, is_keyed) {
            (true, ..)
                if let readiness @ (Readiness::Ranges | Readiness::Waits) =
                    self.readiness(callee, &known, depth) =>
            {
                Rank::Unready { readiness, is_open: !is_keyed }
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
    fn readiness(&mut self, callee: Callee, known: &[bool], depth: usize) -> Readiness {
        if !self.traits(callee).not_range_restricted || depth == 0 {
            return Readiness::Runs;
        }
        if let Some(predicate) = self.askable(callee) {
            let is_ground = !known.contains(&false) || predicate.name == symbol::EQUAL && known[0];
            return if is_ground { Readiness::Runs } else { Readiness::Waits };
        }
        if let Some(&readiness) = self.readiness.get(&(callee, known.to_vec())) {
            return readiness;
        }
        self.readiness.insert((callee, known.to_vec()), Readiness::Runs);
        let normalised_rules = self.normalised_rules(callee);
        let short = normalised_rules.iter().filter(|normalised| normalised.goals.len() <= MOST_GOALS);
        let readiness = short
            .map(|normalised| self.try_out(normalised, known, depth - 1))
            .max()
            .unwrap_or(Readiness::Runs);
        self.readiness.insert((callee, known.to_vec()), readiness);
        readiness
    }

    fn try_out(&mut self, normalised: &NormalisedRule, known: &[bool], depth: usize) -> Readiness {
        let mut bound: Bound =
            self.terms.variables(&super::known_only(&normalised.head, known)).into_iter().collect();
        let (mut left, mut worst): (Vec<&Goal>, _) = (normalised.goals.iter().collect(), Readiness::Runs);
        while let Some((rank, at)) = left.iter().map(|goal| self.rank(goal, &bound, depth)).zip(0..).min() {
            match rank {
                Rank::Waiting => return Readiness::Waits,
                Rank::Unready { readiness, .. } => worst = worst.max(readiness),
                _ => {}
            }
            bound.extend(&left.remove(at).variables);
        }
        let is_bound = normalised.head.iter().all(|&argument| self.is_bound(argument, &bound));
        worst.max(if is_bound { Readiness::Runs } else { Readiness::Ranges })
    }
}
