//! One step from a state: its first goal that need not wait is selected.

use rustc_hash::FxHashSet;

use super::goal::{Goal, Subgoal};
use super::network::{Claim, Node};
use super::oracle::Negation;
use super::tabling::{Gap, Search, State};
use super::{AbducibleKind, Interruption};
use crate::analysis::Procedural;
use crate::analysis::calls::{Provider, unfold};
use crate::builtins::{Builtin, Decision, Literal, decide};
use crate::engine::EngineError;
use crate::explain::Workspace;
use crate::kb::Askability;
use crate::logic::{Functor, Substitution, Term, Terms, Variable, conjuncts, disjuncts, symbol};

/// How many missing facts with variables of their own an answer may wait for. Recursion can add them for ever.
const MOST_LOOSE: usize = 6;

/// The result of one step on a goal.
pub(super) enum Move {
    Wait,
    Fail,
    Call(Subgoal),
    Bind(Substitution),
    Grant(Claim),
    /// It is replaced by any one of these conjunctions.
    Branch(Subgoal, Vec<Term>),
    /// It is replaced by this conjunction, under any one of the unifiers.
    Solved(Subgoal, Vec<Substitution>, Term),
    /// It holds where this goal does not.
    Deny(Subgoal, Term),
}

impl Search {
    pub(super) fn advance(&mut self, space: &mut Workspace, state: State) -> Result<(), Interruption> {
        let Some((head, after)) = space.terms.as_pair(state.term, symbol::CONS) else { return Ok(()) };
        let (mut gap, none) = (Gap { state, before: vec![head], after }, Substitution::default());
        while let Some((item, after)) = space.terms.as_pair(gap.after, symbol::CONS) {
            gap.after = after;
            let chosen = match Goal::decode(space.terms, item) {
                Goal::Prove(goal) => {
                    self.consider(space, &gap, goal).map_err(|e| self.needing(e, state.table, goal))?
                }
                Goal::Assume(atom) if !atom.is_ground() => Move::Wait,
                Goal::Assume(atom) if self.abducibles.admits(space, &mut self.index, atom) => {
                    Move::Grant(Claim::Atom(atom))
                }
                Goal::Assume(_) => Move::Fail,
            };
            match chosen {
                Move::Wait => {
                    gap.before.push(item);
                    continue;
                }
                Move::Fail => {}
                Move::Call(goal) => return self.call(space, gap, goal),
                Move::Bind(unifier) => self.fill(space.terms, &gap, &[], &unifier, Node::TRUE),
                Move::Grant(claim) => {
                    let premise = self.network.hypothesise(claim);
                    self.fill(space.terms, &gap, &[], &none, premise);
                }
                Move::Deny(goal, inner) => self.deny(space, gap, goal, inner),
                Move::Solved(goal, unifiers, then) => {
                    let parts = Vec::from_iter(
                        (then != Term::name(symbol::TRUE)).then(|| goal.part(space.terms, then)),
                    );
                    for unifier in unifiers.iter().rev() {
                        self.step(space)?;
                        self.fill(space.terms, &gap, &parts, unifier, Node::TRUE);
                    }
                }
                Move::Branch(goal, branches) => {
                    for &branch in branches.iter().rev() {
                        let parts = conjuncts(space.terms, branch).into_iter();
                        let parts: Vec<Term> = parts.map(|part| goal.part(space.terms, part)).collect();
                        self.fill(space.terms, &gap, &parts, &none, Node::TRUE);
                    }
                }
            }
            return Ok(());
        }
        self.conclude(space, gap)
    }

    pub(super) fn provider(&mut self, space: &Workspace, predicate: Functor) -> Provider {
        *self.providers.entry(predicate).or_insert_with(|| Provider::of(space.kb, space.terms, predicate))
    }

    fn consider(&mut self, space: &mut Workspace, gap: &Gap, goal: Subgoal) -> Result<Move, Interruption> {
        if self.abducibles.kind == AbducibleKind::Outcomes
            && let Some(chosen) = self.consider_in_worlds(space, gap, goal)?
        {
            return Ok(chosen);
        }
        let clause = self.sources.clause(goal);
        let error = match space.kb.literal(space.terms, goal.term) {
            Literal::Atom(_) if space.kb.askability(space.terms, goal.term) == Askability::Waits => {
                return Ok(Move::Wait);
            }
            Literal::Atom(predicate) => match self.provider(space, predicate) {
                Provider::Procedure => {
                    return Err(EngineError::Procedural(Procedural { clause, predicate }).into());
                }
                Provider::Lacking => {
                    return Err(EngineError::Lacking(Procedural { clause, predicate }).into());
                }
                Provider::Closure => {
                    let closure = space.terms.arguments(goal.term)[0];
                    let unused = space.terms.variable_bound(&[gap.state.term]);
                    match unfold(space.terms, goal.term, unused) {
                        Some(inner) => return Ok(Move::Branch(goal, vec![inner])),
                        None if closure.is_variable() => return Ok(Move::Wait),
                        None => EngineError::Uncallable { clause, goal: closure },
                    }
                }
                Provider::Library
                    if self.abducibles.kind == AbducibleKind::MissingFacts
                        && guesses(space.terms, gap, goal) =>
                {
                    self.abducibles.lacked_values = true;
                    return Ok(Move::Fail);
                }
                _ => return Ok(Move::Call(goal)),
            },
            Literal::And | Literal::Or => return Ok(Move::Branch(goal, disjuncts(space.terms, goal.term))),
            Literal::Call(inner) => return Ok(Move::Branch(goal, vec![inner])),
            Literal::Not(_) if !goal.is_closed(space.terms) => return Ok(Move::Wait),
            Literal::Not(inner) => {
                let inner = space.terms.canonical(inner);
                return Ok(match self.oracle.negation(space, self.abducibles.kind, inner)? {
                    Negation::Holds => Move::Bind(Substitution::default()),
                    Negation::Depends => Move::Grant(Claim::Denial(inner)),
                    Negation::Fails => Move::Fail,
                });
            }
            Literal::Builtin(builtin) => match decide(space.terms, builtin, goal.term) {
                Ok(Decision::Holds(unifier)) => return Ok(Move::Bind(unifier)),
                Ok(Decision::Fails) => return Ok(Move::Fail),
                Ok(Decision::Waits) if builtin == Builtin::Different && goal.is_closed(space.terms) => {
                    return Ok(Move::Fail);
                }
                Ok(Decision::Waits) => return Ok(Move::Wait),
                Err(error) => EngineError::Arithmetic { clause, goal: goal.term, error },
            },
            Literal::Uncallable if goal.term.is_variable() => return Ok(Move::Wait),
            Literal::Uncallable => EngineError::Uncallable { clause, goal: goal.term },
        };
        // Do not suggest facts that would lead to an error.
        if self.abducibles.kind == AbducibleKind::MissingFacts { Ok(Move::Fail) } else { Err(error.into()) }
    }

    /// Deals with a state whose goals all wait: `gap.before` holds them, after the head.
    fn conclude(&mut self, space: &mut Workspace, mut gap: Gap) -> Result<(), Interruption> {
        let (count, mut seen) = (gap.before.len(), FxHashSet::default());
        let mut waiting = gap.before.split_off(1);
        waiting.retain(|&goal| seen.insert(goal));
        let goals: Vec<Goal> = waiting.iter().map(|&goal| Goal::decode(space.terms, goal)).collect();
        let head = if self.is_root(gap.state.table) || goals.is_empty() { &[][..] } else { &gap.before };
        let live = bindable(space.terms, head, &goals);
        gap.before.extend(waiting);
        if gap.before.len() < count {
            self.fill(space.terms, &gap, &[], &Substitution::default(), Node::TRUE);
            return Ok(());
        }
        let assumed: Vec<Term> = goals
            .iter()
            .filter_map(|goal| if let Goal::Assume(atom) = *goal { Some(atom) } else { None })
            .collect();
        let mut loose = 0;
        for &atom in &assumed {
            let (bindable, stranded): (Vec<Variable>, Vec<Variable>) =
                space.terms.variables(&[atom]).into_iter().partition(|variable| live.contains(variable));
            match (self.abducibles.kind, &stranded[..]) {
                (_, []) | (AbducibleKind::Outcomes, _) => {}
                (AbducibleKind::Assumables, &[variable, ..]) => return self.range(space, &gap, variable),
                (AbducibleKind::MissingFacts, _) if bindable.is_empty() => {
                    if let Some(unifier) =
                        self.abducibles.witnesses(space, &mut self.index, &assumed, &stranded)
                    {
                        self.fill(space.terms, &gap, &[], &unifier, Node::TRUE);
                    }
                    return Ok(());
                }
                (AbducibleKind::MissingFacts, _) => loose += 1,
            }
        }
        let is_stranded =
            |goal: &&Goal| !goal.variables(space.terms).iter().any(|variable| live.contains(variable));
        match goals.iter().find(is_stranded) {
            Some(&Goal::Prove(goal)) => self.oracle.cause(self.sources.floundered(space.terms, goal)),
            _ if loose > MOST_LOOSE => self.abducibles.gave_up = true,
            _ => self.answer(gap.state),
        }
        Ok(())
    }

    /// Tries each constant for a variable of an assumption.
    fn range(&mut self, space: &mut Workspace, gap: &Gap, variable: Variable) -> Result<(), Interruption> {
        for &constant in self.abducibles.constants(space).iter().rev() {
            self.step(space)?;
            if let Some(unifier) = Substitution::unifier(space.terms, Term::variable(variable), constant) {
                self.fill(space.terms, gap, &[], &unifier, Node::TRUE);
            }
        }
        Ok(())
    }
}

/// Whether a goal of the library would make up lists without end for a missing fact, as `member(gin, Drinks)` would.
/// It has few answers if its last argument is given, as in `member(Drink, [tea, rum])`, or if it is `between`.
fn guesses(terms: &Terms, gap: &Gap, goal: Subgoal) -> bool {
    let own = terms.variables(&[goal.term]);
    let is_concerned = |&item: &Term| matches!(Goal::decode(terms, item), Goal::Assume(atom) if terms.variables(&[atom]).iter().any(|v| own.contains(v)));
    terms.arguments(goal.term).last().is_some_and(|last| !last.is_ground())
        && terms.functor(goal.term).is_some_and(|functor| terms.text(functor.name) != "between")
        && gap.before[1..].iter().any(is_concerned)
}

/// The variables that a caller may yet bind: those of the head, and those of the goals that they may wake.
fn bindable(terms: &Terms, head: &[Term], goals: &[Goal]) -> FxHashSet<Variable> {
    let mut live: FxHashSet<Variable> = terms.variables(head).into_iter().collect();
    let mut asleep: Vec<Vec<Variable>> = goals
        .iter()
        .filter(|goal| matches!(goal, Goal::Prove(_)))
        .map(|goal| goal.variables(terms))
        .collect();
    while let Some(woken) = asleep.iter().position(|variables| variables.iter().any(|v| live.contains(v))) {
        live.extend(asleep.swap_remove(woken));
    }
    live
}
