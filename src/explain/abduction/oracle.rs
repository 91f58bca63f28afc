//! What abduction leaves to the default engine: whether a goal has a proof, given some facts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{AbducibleKind, Interruption};
use crate::analysis::index::unify_apart;
use crate::analysis::program::Traits;
use crate::engine::{Incompleteness, Need, UserQuestion, note_incompleteness};
use crate::explain::Workspace;
use crate::kb::KnowledgeBase;
use crate::logic::{Functor, Term, Terms};

/// Whether the user may be asked.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Dialogue {
    Open,
    #[default]
    Closed,
}

#[derive(Clone, Copy)]
pub enum Negation {
    Holds,
    /// It fails, or it cannot be decided and that has been recorded.
    Fails,
    /// It depends on what else is assumed.
    Depends,
}

#[derive(Default)]
pub struct Oracle {
    dialogue: Dialogue,
    pub incompleteness: Vec<Incompleteness>,
    negations: FxHashMap<Term, Negation>,
    traits: FxHashMap<Functor, Traits>,
}

impl Oracle {
    pub fn new(dialogue: Dialogue) -> Oracle {
        Oracle { dialogue, ..Oracle::default() }
    }

    pub fn cause(&mut self, cause: Incompleteness) {
        note_incompleteness(&mut self.incompleteness, cause);
    }

    /// Records `incompleteness`, but returns a cause that needs a question or stops the search.
    pub fn record_incompleteness(
        &mut self,
        space: &Workspace,
        incompleteness: &[Incompleteness],
    ) -> Result<(), Interruption> {
        for &cause in incompleteness {
            match cause {
                Incompleteness::Stopped(stop) => return Err(stop.into()),
                Incompleteness::Unanswered(question)
                    if self.dialogue == Dialogue::Open && !space.cache.declined.contains_key(&question) =>
                {
                    return Err(Interruption::Ask(UserQuestion { question, needed_by: Vec::new() }));
                }
                _ => self.cause(cause),
            }
        }
        Ok(())
    }

    /// Whether `goal` has a proof once `facts` are told; `None` if that cannot be decided.
    pub fn proves(
        &mut self,
        space: &mut Workspace,
        goal: Term,
        facts: &[Term],
    ) -> Result<Option<bool>, Interruption> {
        space.budget.check(0)?;
        let solution = space.prove(goal, facts)?;
        if !solution.answers.is_empty() {
            return Ok(Some(true));
        }
        let mut recorded = self.record_incompleteness(space, &solution.incompleteness);
        if let Err(Interruption::Ask(asked)) = &mut recorded {
            asked.needed_by.extend(rules_that_need(space.kb, space.terms, goal, asked.question));
        }
        recorded.map(|()| solution.incompleteness.is_empty().then_some(false))
    }

    /// Decides the negation of `goal`, if that does not depend on the assumptions.
    pub(super) fn negation(
        &mut self,
        space: &mut Workspace,
        kind: AbducibleKind,
        goal: Term,
    ) -> Result<Negation, Interruption> {
        if let Some(&known) = self.negations.get(&goal) {
            return Ok(known);
        }
        let reachable = self.reachable(space, goal);
        let negation = if kind == AbducibleKind::Assumables && !reachable.assumes {
            if self.proves(space, goal, &[])? == Some(false) { Negation::Holds } else { Negation::Fails }
        } else if !reachable.negates
            && space.prove(goal, &[]).is_ok_and(|solution| !solution.answers.is_empty())
        {
            // Without negation, more facts never take a proof away.
            Negation::Fails
        } else {
            Negation::Depends
        };
        self.negations.insert(goal, negation);
        Ok(negation)
    }

    /// The traits of the clauses that a goal depends on.
    pub fn reachable(&mut self, space: &Workspace, goal: Term) -> Traits {
        Traits::of_goal(space.kb, space.terms, goal, &mut self.traits)
    }
}

/// A shortest chain of rules from one that has `question` in its body up to one for `goal`.
fn rules_that_need(kb: &KnowledgeBase, terms: &mut Terms, goal: Term, question: Term) -> Vec<Need> {
    // Each goal that is reached, with the rule that it stands in and the place of the goal that this was for.
    let mut reached: Vec<(Term, Option<(Need, usize)>)> = Vec::new();
    kb.each_leaf(terms, &[goal], |leaf, _, _| reached.push((leaf, None)));
    let (mut next, mut used) = (0, FxHashSet::default());
    while let Some(&(leaf, link)) = reached.get(next) {
        if unify_apart(terms, leaf, question) {
            return std::iter::successors(link, |&(_, above)| reached[above].1)
                .map(|(need, _)| need)
                .collect();
        }
        for &clause in terms.functor(leaf).map_or(&[][..], |predicate| kb.rules_for(predicate)) {
            if !used.contains(&clause) && unify_apart(terms, kb.clause(clause).head, leaf) {
                used.insert(clause);
                let need = Need { clause, goal: leaf.is_ground().then_some(leaf) };
                kb.each_leaf(terms, kb.clause(clause).body(), |below, _, _| {
                    reached.push((below, Some((need, next))))
                });
            }
        }
        next += 1;
    }
    Vec::new()
}
