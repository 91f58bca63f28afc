//! Two rewritings of recursive predicates, without which `path(a, Y)` would still build the whole closure.

use rustc_hash::FxHashSet;

use super::normalise::{Callee, Citation, Goal, NormalisedRule, Role};
use super::{Compiler, known_only};
use crate::logic::{Functor, Term, Variable};

impl Compiler<'_> {
    fn is_plain_recursion(&self, predicate: Functor) -> bool {
        let traits = self.analysis.traits(predicate);
        // A proof must cite the clauses as they were written.
        self.network.witnesses.is_none()
            && traits.is_datalog()
            && !traits.unstratified
            && !traits.not_range_restricted
            && self.analysis.is_only_self_recursive(predicate)
    }

    /// The places of the goals that reach `predicate`, also from inside a disjunction.
    fn recursive_goals(&self, normalised: &NormalisedRule, predicate: Functor) -> Vec<usize> {
        let reaches = |goal: &Goal| match goal.role {
            Role::Holds(Callee::Part(_)) => {
                self.kb.called_predicates(self.terms, &[goal.written]).contains(&predicate)
            }
            role => matches!(role, Role::Holds(Callee::Predicate(called)) if called == predicate),
        };
        (0..normalised.goals.len()).filter(|&at| reaches(&normalised.goals[at])).collect()
    }

    pub(super) fn exits(&mut self, predicate: Functor) -> Vec<NormalisedRule> {
        let normalised_rules = self.normalised_rules(Callee::Predicate(predicate));
        normalised_rules
            .iter()
            .filter(|normalised| self.recursive_goals(normalised, predicate).is_empty())
            .cloned()
            .collect()
    }

    /// Where the only recursion is `p(X,Z) ← p(X,Y) ∧ p(Y,Z)`, the same relation by single steps.
    pub(super) fn linearised(&mut self, callee: Callee, known: &[bool]) -> Option<Vec<NormalisedRule>> {
        let Callee::Predicate(predicate) = callee else { return None };
        if predicate.arity != 2 || !self.is_plain_recursion(predicate) {
            return None;
        }
        let is_transitivity = |normalised: &NormalisedRule| {
            let [a, b] = &normalised.goals[..] else { return false };
            let chains = |first: &Goal, second: &Goal| {
                let (x, y, z) = (normalised.head[0], first.arguments[1], normalised.head[1]);
                first.arguments == [x, y]
                    && second.arguments == [y, z]
                    && x != z
                    && first.variables.len() + second.variables.len() == 4
            };
            let is_own = |goal: &Goal| matches!(goal.role, Role::Holds(Callee::Predicate(called)) if called == predicate);
            is_own(a) && is_own(b) && (chains(a, b) || chains(b, a))
        };
        let normalised_rules = self.normalised_rules(Callee::Predicate(predicate));
        normalised_rules
            .iter()
            .all(|normalised| {
                is_transitivity(normalised) || self.recursive_goals(normalised, predicate).is_empty()
            })
            .then_some(())?;
        let ([x, y, z], step) = ([0, 1, 2].map(Variable).map(Term::variable), Callee::Exits(predicate));
        // The recursive call keeps the argument that is known.
        let (first, second) = if known == [false, true] { (step, callee) } else { (callee, step) };
        let bodies =
            [vec![Goal::on(step, &[x, z])], vec![Goal::on(first, &[x, y]), Goal::on(second, &[y, z])]];
        Some(bodies.map(|goals| NormalisedRule::plain(vec![x, z], goals, Citation::Fact)).into())
    }

    /// For each normalised rule, its recursive goal if it has one; but only if each passes the unknown arguments
    /// straight through, as in `p(X,Z) ← e(X,Y) ∧ p(Y,Z)` with `X` known.
    ///
    /// The answers to a call are then the exits from all the calls that it leads to (Kemp, Ramamohanarao and
    /// Somogyi's context transformation). That is done for each call apart, so it pays where there is one call,
    /// or where each step is an answer anyway.
    pub(super) fn tail_calls(
        &mut self,
        predicate: Functor,
        known: &[bool],
        is_one_call: bool,
    ) -> Option<Vec<Option<usize>>> {
        if !known.contains(&false) || !self.is_plain_recursion(predicate) {
            return None;
        }
        let (mut calls, mut steps, mut exits) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        for normalised in self.normalised_rules(Callee::Predicate(predicate)).iter() {
            let call = match self.recursive_goals(normalised, predicate)[..] {
                [] => None,
                [at] if self.passes_through(normalised, at, known) => Some(at),
                _ => return None,
            };
            let called = normalised
                .goals
                .iter()
                .filter_map(|goal| if let Role::Holds(callee) = goal.role { Some(callee) } else { None });
            if call.is_some() { &mut steps } else { &mut exits }
                .extend(called.filter(|&callee| callee != Callee::Predicate(predicate)));
            calls.push(call);
        }
        (is_one_call
            || steps.is_subset(&exits)
            || self.kb.rules_for(predicate).iter().any(|&id| self.is_reflexive(id)))
        .then_some(calls)
    }

    /// Whether the head is like `p(X,X)`.
    fn is_reflexive(&self, id: crate::kb::ClauseId) -> bool {
        matches!(self.terms.arguments(self.kb.clause(id).head), [a, b] if a == b)
    }

    fn passes_through(&self, normalised: &NormalisedRule, at: usize, known: &[bool]) -> bool {
        let (call, unknown) = (&normalised.goals[at], known.iter().map(|known| !known).collect::<Vec<_>>());
        if !matches!(call.role, Role::Holds(Callee::Predicate(_))) {
            return false;
        }
        let passed = known_only(&normalised.head, &unknown);
        let others =
            || normalised.goals.iter().enumerate().filter(|other| other.0 != at).map(|other| other.1);
        let binders = others().filter(|goal| matches!(goal.role, Role::Holds(Callee::Predicate(_))));
        let given: FxHashSet<Term> = binders
            .flat_map(|goal| goal.arguments.iter().copied())
            .chain(known_only(&normalised.head, known))
            .collect();
        let is_elsewhere = |term: Term| {
            given.contains(&term)
                || others().any(|goal| goal.variables.iter().any(|&v| Term::variable(v) == term))
        };
        passed == known_only(&call.arguments, &unknown)
            && self.terms.variables(&passed).len() == passed.len()
            && !passed.iter().any(|&term| is_elsewhere(term))
            && known_only(&call.arguments, known).iter().all(|term| term.is_ground() || given.contains(term))
    }
}
